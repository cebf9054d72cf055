//! Adds the map of a thin stroke that the other maps have left out, such as a fern's stem. It has too
//! few pixels to raise the overlap by what a map costs, though the eye misses it at once.

use rayon::prelude::*;

use super::polish::{Polished, THOROUGH, attractor, polished};
use super::target::{Moments, Target};
use crate::base::{Cancel, Cancelled};
use crate::fractal::ifs::Affine;
use crate::picture::{Grid, Point, pixel_center};

/// Ink is missed if the attractor comes no nearer than this many pixels.
const MISSED: f64 = 2.0;
/// A stroke is at least this fraction of the ink's side long, and holds at most this fraction of it.
const SHORTEST: f64 = 0.025;
const LARGEST: f64 = 0.03;
/// The other maps may hide most of a stroke, so it is also tried this many times as long.
const LENGTHENINGS: [f64; 5] = [1.0, 1.5, 2.3, 3.4, 5.0];

fn missed(target: &Target, maps: &[Affine]) -> Grid<bool> {
    target.levels[0].ink.far_from(&attractor(target, maps), MISSED)
}

/// The two ends of a set of points, along the direction in which it is longest.
fn ends(points: &[Point]) -> [Point; 2] {
    let Moments { mean, spread } = Moments::of(points);
    let angle = (2.0 * spread.m12).atan2(spread.m11 - spread.m22) / 2.0;
    let direction = Point::new(angle.cos(), angle.sin());
    let along = || points.iter().map(|point| (point - mean).dot(&direction));
    [along().fold(0.0, f64::min), along().fold(0.0, f64::max)].map(|far| mean + direction * far)
}

/// The maps with one more, if that takes in most of the ink that they miss, and loses no overlap.
pub fn completed(
    target: &Target,
    maps: &[Affine],
    cancel: &Cancel,
) -> Result<Option<Polished>, Cancelled> {
    let missed_ink = missed(target, maps);
    let count = missed_ink.inked().count();
    let stroke = missed_ink.components().into_iter().max_by_key(Vec::len).unwrap_or_default();
    let [start, end] = ends(&stroke.iter().map(|&(x, y)| pixel_center(x, y)).collect::<Vec<_>>());
    if (end - start).norm() < SHORTEST * target.bounds.size().max()
        || count as f64 > LARGEST * target.levels[0].count as f64
    {
        return Ok(None);
    }
    let [base, tip] = ends(&target.samples.iter().map(|sample| sample.point).collect::<Vec<_>>());
    let squeezed = |from: Point, to: Point, lengthening: f64| {
        let linear =
            (to - from) * lengthening * (tip - base).transpose() / (tip - base).norm_squared();
        Affine { linear, offset: from - linear * base }
    };
    let candidates: Vec<Affine> = LENGTHENINGS
        .iter()
        .flat_map(|&longer| [squeezed(start, end, longer), squeezed(end, start, longer)])
        .collect();
    let with = |map: &Affine| polished(target, &[maps, &[*map]].concat(), &[], THOROUGH, cancel);
    let least = polished(target, maps, &[], THOROUGH, cancel)?.overlap;
    let mut results: Vec<Polished> = candidates.par_iter().map(with).collect::<Result<_, _>>()?;
    results.retain(|result| {
        result.overlap >= least && 2 * missed(target, &result.maps).inked().count() <= count
    });
    Ok(results.into_iter().max_by(|a, b| a.overlap.total_cmp(&b.overlap)))
}
