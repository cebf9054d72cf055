//! The status line and the facts: the current position, and the dynamics there.

use num_complex::Complex64;
use serde_json::json;

use super::{Escape, EscapeMethod, WHOLE};
use crate::base::text::{counted, grouped, rough, trimmed};
use crate::base::{Cancel, Cancelled, Decimal, FloatExp, Progress};
use crate::fractal::escape::{
    Cycle, Dynamics, Folding, Formula, OrbitEvaluator, OrbitResult, Region, complex,
};
use crate::picture::ExactPoint;
use crate::scene::{Fact, RenderStats, planar};

/// Past this many places, the status line keeps only the first and the last digits.
const MOST_PLACES: usize = 13;
/// The budget for testing whether a Julia set is connected, in machine-word multiplications.
const CONNECTION_WORK: f64 = 1e7;
/// The iterations allowed for finding the centre's cycle.
const CYCLE_ITERATIONS: u32 = 1 << 17;

pub fn status(scene: &Escape, stats: &RenderStats) -> Vec<String> {
    let places = (3.0 - scene.view.radius.log10()).max(3.0) as usize;
    let position = match &scene.c {
        Some(c) => {
            format!("c = {}", written(c, (places + 1).min(c.x.places().max(c.y.places())).max(4)))
        }
        None => written(&scene.view.center, places),
    };
    let dial = match scene.method {
        EscapeMethod::Backward => Some(counted(scene.points.get(), "point")),
        EscapeMethod::Escape => scene.limit(stats).map(|limit| {
            format!(
                "{} it{}",
                grouped(limit),
                if scene.iterations.is_some() { " fixed" } else { "" }
            )
        }),
    };
    let power = (scene.power > 2).then(|| format!("power {}", scene.power));
    [position, planar::magnification(scene.view.radius, WHOLE.into())]
        .into_iter()
        .chain(dial)
        .chain(power)
        .collect()
}

/// `−0.7436 +0.1318i`, or `−0.7436…4774 +0.1318…5139i`.
fn written(place: &ExactPoint, places: usize) -> String {
    let part = |along: &Decimal| {
        let text = along.fixed(places);
        if places > MOST_PLACES {
            format!("{}…{}", &text[..text.len() + 4 - places], &text[text.len() - 4..])
        } else {
            text
        }
    };
    let (re, im) = (part(&place.x), part(&place.y));
    format!("{re} {}{im}i", if im.starts_with('-') { "" } else { "+" }).replace('-', "−")
}

fn complex_text(number: Complex64) -> String {
    let im = trimmed(number.im, 3);
    format!("{}{}{im}i", trimmed(number.re, 3), if im.starts_with('-') { "" } else { "+" })
}

pub fn facts(scene: &Escape, stats: &RenderStats) -> Vec<Fact> {
    let power = (FloatExp::from(WHOLE) / scene.view.radius).log10();
    let mut facts = vec![Fact::new("magnification", rough(power), format!("×{}", rough(power)))];
    facts.extend(scene.limit(stats).map(|limit| Fact::count("iteration_limit", limit)));
    facts.extend(stats.facts.iter().cloned());
    if scene.formula() == Formula::QUADRATIC {
        let root =
            (0.25 - complex(scene.c.as_ref().unwrap_or(&scene.view.center).to_point())).sqrt();
        facts.extend([("fixed_alpha", 0.5 - root), ("fixed_beta", 0.5 + root)].map(
            |(name, point)| {
                let behaviour = match (2.0 * point).norm() - 1.0 {
                    ..-1e-9 => "attracts",
                    1e-9.. => "repels",
                    _ => "is neutral",
                };
                let data =
                    json!({ "point": [point.re, point.im], "attracts": behaviour == "attracts" });
                Fact::new(name, data, format!("{} {behaviour}", complex_text(point)))
            },
        ));
    }
    let whole =
        |name: &'static str, along: &Decimal| Fact::new(name, along.to_string(), along.to_string());
    facts.extend([
        whole("center_re", &scene.view.center.x),
        whole("center_im", &scene.view.center.y),
    ]);
    facts.extend(scene.c.iter().flat_map(|c| [whole("c_re", &c.x), whole("c_im", &c.y)]));
    facts
}

/// The facts that need iteration. `evaluator` must be prepared up to `limit`.
pub fn orbit_facts(
    scene: &Escape,
    evaluator: &OrbitEvaluator,
    limit: u32,
    cancel: &Cancel,
) -> Result<Vec<Fact>, Cancelled> {
    let outcome = center_outcome(evaluator, scene.bailout, limit, cancel)?;
    let inside = outcome
        .escape()
        .is_none()
        .then(|| evaluator.inside(Complex64::ZERO, CYCLE_ITERATIONS))
        .flatten();
    let mut facts = vec![match outcome.escape() {
        Some(escape) => Fact::count("dwell", escape.dwell.into()),
        None => Fact::new(
            "dwell",
            (),
            if inside.is_some() || outcome == OrbitResult::Trapped {
                "never escapes"
            } else {
                "past the limit"
            }
            .to_owned(),
        ),
    }];
    if let Some(Cycle { period, multiplier, .. }) = inside.map(|inside| inside.cycle) {
        facts.push(Fact::count("period", period));
        let text =
            format!("{}, of size {}", complex_text(multiplier), trimmed(multiplier.norm(), 4));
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

fn center_outcome(
    evaluator: &OrbitEvaluator,
    bailout: f64,
    limit: u32,
    cancel: &Cancel,
) -> Result<OrbitResult, Cancelled> {
    Ok(evaluator.dwell_workspace(bailout).trace(std::iter::once(Complex64::ZERO), limit, cancel)?
        [0])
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
    let mut evaluator = OrbitEvaluator::new(
        Region {
            dynamics: Dynamics { formula, c: None, bailout: 2.0 },
            center: c.clone(),
            pitch,
            reach: 1.0,
        },
        None,
    );
    evaluator.prepare(steps, Progress::silent(cancel))?;
    Ok((center_outcome(&evaluator, 2.0, steps, cancel)?, steps))
}
