//! What the theory of zᵖ + c tells about the centre.

use num_complex::Complex64;
use serde_json::json;

use super::Polynomial;
use crate::base::text::{counted, trimmed};
use crate::base::{Cancel, Cancelled, Decimal, FloatExp, Progress};
use crate::fractal::escape::{
    Cycle, Dynamics, EscapeSystem, Folding, Formula, OrbitResult, PlaneSampler, Region, complex,
};
use crate::kinds::escape::describe::{self, complex_text};
use crate::picture::ExactPoint;
use crate::scene::Fact;

/// The budget for testing whether a Julia set is connected, in machine-word multiplications.
const CONNECTION_WORK: f64 = 1e7;
/// The iterations allowed for finding the centre's cycle.
const CYCLE_ITERATIONS: u32 = 1 << 17;

/// The two fixed points of z² + c.
pub fn fixed_points(scene: &Polynomial) -> impl Iterator<Item = Fact> {
    let root =
        (0.25 - complex(scene.c.as_ref().unwrap_or(&scene.plane.view.center).to_point())).sqrt();
    let points = [("fixed_alpha", 0.5 - root), ("fixed_beta", 0.5 + root)];
    points.into_iter().filter(|_| scene.formula() == Formula::QUADRATIC).map(|(name, point)| {
        let behaviour = match (2.0 * point).norm() - 1.0 {
            ..-1e-9 => "attracts",
            1e-9.. => "repels",
            _ => "is neutral",
        };
        let data = json!({ "point": [point.re, point.im], "attracts": behaviour == "attracts" });
        Fact::new(name, data, format!("{} {behaviour}", complex_text(point, 3)))
    })
}

/// The facts that need iteration. `sampler` must be prepared up to `limit`.
pub fn of_orbit(
    scene: &Polynomial,
    sampler: &PlaneSampler,
    limit: u32,
    cancel: &Cancel,
) -> Result<Vec<Fact>, Cancelled> {
    let outcome = sampler.center_result(scene.bailout, limit, cancel)?;
    let inside = outcome
        .escape()
        .is_none()
        .then(|| sampler.inside(Complex64::ZERO, CYCLE_ITERATIONS))
        .flatten();
    let is_trapped = inside.is_some() || outcome == OrbitResult::Trapped;
    let mut facts = vec![describe::dwell(outcome.escape().map(|escape| escape.dwell), is_trapped)];
    if let Some(Cycle { period, multiplier, .. }) = inside.map(|inside| inside.cycle) {
        facts.push(Fact::count("period", period));
        let text =
            format!("{}, of size {}", complex_text(multiplier, 3), trimmed(multiplier.norm(), 4));
        facts.extend(
            (scene.folding == Folding::None)
                .then(|| Fact::new("multiplier", vec![multiplier.re, multiplier.im], text)),
        );
    }
    if scene.folding == Folding::None {
        let (critical, steps) = scene
            .c
            .as_ref()
            .map_or(Ok((outcome, limit)), |c| critical_outcome(scene.formula(), c, cancel))?;
        let text = match critical {
            OrbitResult::Escaped(_) => "no, dust".to_owned(),
            OrbitResult::Undecided if scene.c.is_some() || inside.is_none() => {
                format!("yes, as far as {} tell", counted(steps.into(), "step"))
            }
            _ => "yes, one piece".to_owned(),
        };
        facts.push(Fact::new("julia_connected", critical.escape().is_none(), text));
    }
    Ok(facts)
}

/// The result of the critical orbit (the orbit of 0), and the iteration limit that was used.
fn critical_outcome(
    formula: Formula,
    c: &ExactPoint,
    cancel: &Cancel,
) -> Result<(OrbitResult, u32), Cancelled> {
    let places = c.x.places().max(c.y.places());
    let steps = (CONNECTION_WORK / (100.0 + (places as f64 / 19.0).powi(2))) as u32;
    let pitch = if places > 16 {
        Decimal::new(1, -(places as i32)).to_float_exp()
    } else {
        FloatExp::from(1e-9)
    };
    let mut sampler = PlaneSampler::new(
        Region {
            dynamics: EscapeSystem::Power(Dynamics { formula, c: None, bailout: 2.0 }),
            center: c.clone(),
            pitch,
            reach: 1.0,
            spacing: 1.0,
        },
        None,
    );
    sampler.prepare(steps, Progress::silent(cancel))?;
    Ok((sampler.center_result(2.0, steps, cancel)?, steps))
}
