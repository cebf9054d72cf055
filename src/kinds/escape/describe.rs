//! The phrases of the status line, and the facts, that every escape-time kind has.

use num_complex::Complex64;

use crate::base::text::{grouped, rough, trimmed, with_minus_signs};
use crate::base::{Decimal, FloatExp};
use crate::picture::{ExactPoint, View};
use crate::render::escape::{EscapeStats, EscapeTime, WHOLE};
use crate::scene::{Fact, RenderStats, planar};

/// Past this many places, the status line keeps only the first and the last digits.
const MOST_PLACES: usize = 13;

fn places(view: &View) -> usize {
    (3.0 - view.radius.log10()).max(3.0) as usize
}

/// A Julia set's c or else the centre, and the magnification.
pub fn position(scene: &dyn EscapeTime) -> [String; 2] {
    let view = &scene.plane().view;
    let place =
        scene.c().map_or_else(|| written(&view.center, places(view)), |c| parameter("c", c, view));
    [place, planar::magnification(view.radius, WHOLE.into())]
}

pub fn parameter(name: &str, value: &ExactPoint, view: &View) -> String {
    let places = (places(view) + 1).min(value.x.places().max(value.y.places())).max(4);
    format!("{name} = {}", written(value, places))
}

fn limit(scene: &dyn EscapeTime, stats: &RenderStats) -> Option<u64> {
    scene
        .fixed_limit()
        .or(stats.details::<EscapeStats>().map(|details| details.iterations))
        .map(u64::from)
}

pub fn iterations(scene: &dyn EscapeTime, stats: &RenderStats) -> Option<String> {
    let fixed = if scene.plane().iterations.is_some() { " fixed" } else { "" };
    limit(scene, stats).map(|limit| format!("{} it{fixed}", grouped(limit)))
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
    with_minus_signs(&format!("{re} {}{im}i", if im.starts_with('-') { "" } else { "+" }))
}

pub fn complex_text(number: Complex64, places: usize) -> String {
    let im = trimmed(number.im, places);
    format!("{}{}{im}i", trimmed(number.re, places), if im.starts_with('-') { "" } else { "+" })
}

/// The facts, with a kind's `own` before the long coordinates.
pub fn facts(
    scene: &dyn EscapeTime,
    stats: &RenderStats,
    own: impl IntoIterator<Item = Fact>,
) -> Vec<Fact> {
    let View { center, radius, .. } = &scene.plane().view;
    let power = (FloatExp::from(WHOLE) / *radius).log10();
    let mut facts = vec![Fact::new("magnification", rough(power), format!("×{}", rough(power)))];
    facts.extend(limit(scene, stats).map(|limit| Fact::count("iteration_limit", limit)));
    facts.extend(stats.facts.iter().cloned().chain(own));
    let whole =
        |name: &'static str, along: &Decimal| Fact::new(name, along.to_string(), along.to_string());
    facts.extend([whole("center_re", &center.x), whole("center_im", &center.y)]);
    facts.extend(scene.c().into_iter().flat_map(|c| [whole("c_re", &c.x), whole("c_im", &c.y)]));
    facts
}

/// The centre's dwell, if it has one.
pub fn dwell(dwell: Option<u32>, is_trapped: bool) -> Fact {
    let otherwise = if is_trapped { "never escapes" } else { "past the limit" };
    dwell.map_or_else(
        || Fact::new("dwell", (), otherwise.to_owned()),
        |dwell| Fact::count("dwell", dwell.into()),
    )
}
