//! Divides raw heights into land and sea, and colours them.

use rayon::prelude::*;

use crate::measure::boxes::SetSource;
use crate::picture::{Grid, Ramp, Rgb};
use crate::scene::MeasureInput;
use crate::scene::setting::{Setting, SteppedReal};

pub const SEA: SteppedReal = SteppedReal::new(0.0, 0.95, 0.05);
/// The sea level is estimated from about this many of the heights.
const SAMPLED: usize = 20_000;

pub fn sea(value: &mut f64) -> Setting<'_> {
    Setting::new("sea", value, SEA, "The fraction of the surface that lies under water.")
}

/// Normalises heights to −1 in the deepest sea, 0 at the shore and 1 on the highest peak. Land
/// heights are raised to `power`.
pub fn elevations(heights: &Grid<f32>, sea: f64, power: f64) -> Grid<f32> {
    let mut some: Vec<f32> =
        heights.cells().iter().step_by((heights.cells().len() / SAMPLED) | 1).copied().collect();
    let rank = (some.len() as f64 * sea) as usize;
    let ends = heights.cells().par_iter().with_min_len(1 << 16).map(|&height| (height, height));
    let (low, high) = ends.reduce(|| (f32::MAX, f32::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)));
    // Where heights take discrete values, put the shore midway between two of them.
    let own = *some.select_nth_unstable_by(rank, f32::total_cmp).1;
    let below =
        some[..rank].iter().copied().filter(|&height| height < own).fold(f32::MIN, f32::max);
    let shore = if sea <= 0.0 {
        low
    } else if below > f32::MIN {
        f32::midpoint(below, own)
    } else {
        own + 1e-3
    };
    Grid::from_par_fn(heights.width(), heights.height(), |x, y| match heights[(x, y)] - shore {
        depth @ ..0.0 => depth / (shore - low),
        rise => (rise / (high - shore).max(1e-30)).powf(power as f32),
    })
}

/// The dark start of the ramp is the sea, and the rest is the land.
pub fn color(elevation: f32, ramp: &Ramp) -> Rgb {
    if elevation < 0.0 {
        ramp.at(0.3 - 0.19 * (-elevation).sqrt())
    } else {
        ramp.at(0.42 + 0.66 * elevation)
    }
}

/// The contour below which the fraction `sea` of the heights lie.
pub fn coast(what: &'static str, heights: &Grid<f32>, sea: f64) -> MeasureInput {
    MeasureInput::of(what, elevations(heights, sea, 1.0).map(|&elevation| elevation >= 0.0))
        .outlined()
        .with_origin(SetSource::Contour)
}
