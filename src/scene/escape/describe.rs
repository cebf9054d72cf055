//! The status line and the facts: where one is, and why the set looks as it does there.

use num_complex::Complex64;
use serde_json::json;

use super::{Escape, Method, WHOLE};
use crate::base::text::{counted, grouped, rough, trimmed};
use crate::base::{Cancel, Cancelled, Decimal, Wide};
use crate::fractal::escape::{Cycle, Dynamics, Fate, Field, Folding, Formula, Lens, complex};
use crate::picture::Place;
use crate::scene::{Fact, Findings, planar};

/// Past this many places, the status line keeps only the first and the last digits.
const MOST_PLACES: usize = 13;
/// Whether a Julia set is connected is asked with about this many products of machine words.
const CONNECTION_WORK: f64 = 1e7;
const CYCLE_PATIENCE: u32 = 1 << 17;

pub fn status(scene: &Escape, findings: &Findings) -> Vec<String> {
    let places = (3.0 - scene.view.radius.log10()).max(3.0) as usize;
    let position = match &scene.c {
        Some(c) => {
            format!("c = {}", written(c, (places + 1).min(c.x.places().max(c.y.places())).max(4)))
        }
        None => written(&scene.view.center, places),
    };
    let dial = match scene.method {
        Method::Backward => Some(counted(scene.points, "point")),
        Method::Escape => scene.limit(findings).map(|limit| {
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
fn written(place: &Place, places: usize) -> String {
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

pub fn facts(scene: &Escape, findings: &Findings) -> Vec<Fact> {
    let power = (Wide::from(WHOLE) / scene.view.radius).log10();
    let mut facts = vec![Fact::new("magnification", rough(power), format!("×{}", rough(power)))];
    facts.extend(scene.limit(findings).map(|limit| Fact::count("iteration_limit", limit)));
    facts.extend(findings.facts.iter().cloned());
    if scene.formula() == Formula::QUADRATIC {
        let root =
            (0.25 - complex(scene.c.as_ref().unwrap_or(&scene.view.center).to_point())).sqrt();
        facts.extend([("fixed_alpha", 0.5 - root), ("fixed_beta", 0.5 + root)].map(
            |(name, point)| {
                let verb = match (2.0 * point).norm() - 1.0 {
                    ..-1e-9 => "attracts",
                    1e-9.. => "repels",
                    _ => "is neutral",
                };
                let data = json!({ "point": [point.re, point.im], "attracts": verb == "attracts" });
                Fact::new(name, data, format!("{} {verb}", complex_text(point)))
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

/// The facts that take iterating. `lens` is prepared to `limit`.
pub fn found(
    scene: &Escape,
    lens: &Lens,
    limit: u32,
    cancel: &Cancel,
) -> Result<Vec<Fact>, Cancelled> {
    let fate = center_fate(lens, scene.bailout, limit, cancel)?;
    let inside =
        fate.escape().is_none().then(|| lens.inside(Complex64::ZERO, CYCLE_PATIENCE)).flatten();
    let mut facts = vec![match fate.escape() {
        Some(escape) => Fact::count("dwell", escape.dwell.into()),
        None => Fact::new(
            "dwell",
            (),
            if inside.is_some() || fate == Fate::Trapped {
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
            .map_or(Ok((fate, limit)), |c| critical_fate(scene.formula(), c, cancel))?;
        let text = match critical {
            Fate::Escaped(_) => "no, dust".to_owned(),
            Fate::Undecided if scene.c.is_some() || inside.is_none() => {
                format!("yes, as far as {} tell", counted(steps.into(), "step"))
            }
            _ => "yes, one piece".to_owned(),
        };
        facts.push(Fact::new("julia_connected", critical.escape().is_none(), text));
    }
    Ok(facts)
}

fn center_fate(lens: &Lens, bailout: f64, limit: u32, cancel: &Cancel) -> Result<Fate, Cancelled> {
    Ok(lens.dwell_tracer(bailout).trace(std::iter::once(Complex64::ZERO), limit, cancel)?[0])
}

/// What becomes of the orbit of 0, and how many steps it was given.
fn critical_fate(formula: Formula, c: &Place, cancel: &Cancel) -> Result<(Fate, u32), Cancelled> {
    let places = c.x.places().max(c.y.places());
    let steps = (CONNECTION_WORK / (100.0 + (places as f64 / 19.0).powi(2))) as u32;
    let pitch =
        if places > 16 { Decimal::new(1, -(places as i32)).to_wide() } else { Wide::from(1e-9) };
    let mut lens = Lens::new(
        Field {
            dynamics: Dynamics { formula, c: None, bailout: 2.0 },
            center: c.clone(),
            pitch,
            reach: 1.0,
        },
        None,
    );
    lens.prepare(steps, cancel)?;
    Ok((center_fate(&lens, 2.0, steps, cancel)?, steps))
}
