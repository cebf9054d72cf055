//! Draws the visible part of the paths as heights, increments, zeros or a trail.

use super::trail::Trail;
use super::{Fbm, PathDisplay};
use crate::base::statistics::differences;
use crate::base::{Cancel, Cancelled, FloatExp};
use crate::fractal::noise::{BrownianMotion, PathMethod, Refiner};
use crate::picture::{
    Axis, Chart, Drawing, Output, Plot, Point, Ramp, Rgb, Series, SeriesStyle, Tint,
};
use crate::scene::{Job, Rendering};

const COMPARED: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// With fewer rows of cells than this, only three of them are compared.
const ROWS_FOR_FIVE: usize = 28;
/// The most paths that are drawn. More would be unreadable.
const MOST_SHOWN: usize = 64;
/// Zooming refines a path to keep `samples` points in view, clamped to this range.
const IN_VIEW: (f64, f64) = (64.0, 2048.0);

/// The part of a path that is in view, in the units of the axes.
struct VisiblePath {
    first: f64,
    gap: f64,
    heights: Vec<f64>,
}

/// The units of relative axes, as powers of ten near span and spanᴴ. `None` for absolute axes.
fn units(scene: &Fbm, hurst: f64) -> Option<[i32; 2]> {
    let power = scene.timeline.span.log10();
    scene.timeline.is_relative().then(|| [power, power * hurst].map(|power| power.floor() as i32))
}

/// span and spanᴴ, in the units of the axes.
fn extent(scene: &Fbm, hurst: f64) -> [f64; 2] {
    let power = scene.timeline.span.log10();
    let [across, up] = units(scene, hurst).unwrap_or_default();
    [10f64.powf(power - f64::from(across)), 10f64.powf(power * hurst - f64::from(up))]
}

fn parts(
    scene: &Fbm,
    motion: BrownianMotion,
    paths: &[Vec<f64>],
    cancel: &Cancel,
) -> Result<Vec<VisiblePath>, Cancelled> {
    let timeline = &scene.timeline;
    let samples = scene.samples as f64;
    let wanted = FloatExp::from(samples.clamp(IN_VIEW.0, IN_VIEW.1)) / (timeline.span * samples);
    // A walk or a partly built path is not refined while at least four steps are in view.
    let is_plain = (motion.method == PathMethod::Walk || scene.step.is_some())
        && (timeline.span * samples).to_f64() >= 4.0;
    let levels = if is_plain || timeline.span.to_f64() >= 1.0 {
        0
    } else {
        (wanted.log10() / 2f64.log10()).ceil() as usize
    };
    if levels == 0 && !timeline.is_relative() {
        let x = timeline.axis("t");
        let first = ((x.low * samples).floor() as usize).min(scene.samples as usize - 1);
        let last = ((x.high * samples).ceil() as usize).clamp(first + 1, scene.samples as usize);
        let part = |path: &Vec<f64>| VisiblePath {
            first: first as f64 / samples,
            gap: samples.recip(),
            heights: path[first..=last].to_vec(),
        };
        return Ok(paths.iter().map(part).collect());
    }
    let refiner = Refiner::new(motion.hurst);
    let [width, height] = extent(scene, motion.hurst);
    let part = |(index, path): (usize, &Vec<f64>)| {
        let key = scene.seed ^ (index as u64 + 1).rotate_right(16);
        let stretch =
            refiner.stretch(path, key, &timeline.middle, timeline.span, levels, cancel)?;
        let [time, level] = if timeline.is_relative() {
            [0.0; 2]
        } else {
            [timeline.middle.to_f64(), stretch.level]
        };
        let hidden = ((-0.5 - stretch.first) / stretch.gap) as usize;
        let shown = stretch.heights[hidden..].iter().take(stretch.gap.recip() as usize + 3);
        let first = time + (stretch.first + hidden as f64 * stretch.gap) * width;
        Ok(VisiblePath {
            first,
            gap: stretch.gap * width,
            heights: shown.map(|rise| level + rise * height).collect(),
        })
    };
    paths.iter().enumerate().map(part).collect()
}

/// The trail of the visible parts of the first two `paths`.
pub fn trail(scene: &Fbm, paths: &[Vec<f64>], cancel: &Cancel) -> Result<Trail, Cancelled> {
    parts(scene, scene.motion(), paths, cancel)
        .map(|parts| Trail::of(&parts[0].heights, &parts[1].heights))
}

pub fn render(scene: &Fbm, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    let is_trail = scene.is_trail();
    let is_short = job.frame.output != Output::File
        && job.frame.height < ROWS_FOR_FIVE * job.frame.alignment().height;
    let exponents = match (scene.compare, is_short) {
        (false, _) => &[scene.hurst][..],
        (true, false) => &COMPARED,
        (true, true) => &[COMPARED[0], COMPARED[2], COMPARED[4]],
    };
    let motions: Vec<BrownianMotion> =
        exponents.iter().map(|&hurst| BrownianMotion { hurst, ..scene.motion() }).collect();
    let count = if is_trail { 2 } else { (scene.paths as usize).min(MOST_SHOWN) };
    let cancel = job.cancel;
    let progress = job.progress;
    let frame = job.frame;
    let make = |(motions, count): &(Vec<BrownianMotion>, usize)| {
        motions
            .iter()
            .enumerate()
            .map(|(at, motion)| motion.paths(*count, progress.nth(at, motions.len())))
            .collect::<Result<Vec<_>, _>>()
    };
    let draw = |made: &mut Vec<Vec<Vec<f64>>>| {
        if is_trail {
            return Ok(trail(scene, &made[0], cancel)?.picture(ramp, frame).into());
        }
        let plots = motions.iter().zip(made).enumerate().map(|(index, (&motion, paths))| {
            let tint = scene.compare.then(|| ramp.accent(index, exponents.len()));
            Ok(plot(
                scene,
                motion.hurst,
                &parts(scene, motion, paths, cancel)?,
                tint,
                ramp,
                frame.width,
            ))
        });
        Ok(Drawing::Chart(Chart::new(plots.collect::<Result<_, _>>()?, ramp.clone())).into())
    };
    job.cache.memoized((motions.clone(), count), make, draw)?
}

fn plot(
    scene: &Fbm,
    hurst: f64,
    parts: &[VisiblePath],
    color: Option<Rgb>,
    ramp: &Ramp,
    columns: usize,
) -> Plot {
    let line = |(index, VisiblePath { first, gap, heights }): (usize, &VisiblePath)| {
        let tint = match (parts.len(), scene.show) {
            (1, PathDisplay::Zeros) => Tint::Flat(ramp.at(0.33)),
            (1, _) => color.map_or(Tint::ByHeight, Tint::Flat),
            (count, _) => Tint::Flat(ramp.accent(index % 8, count.min(8))),
        };
        if scene.show != PathDisplay::Increments {
            return Series::thinned(heights, |at| first + at as f64 * gap, 2 * columns, tint);
        }

        Series::thinned(
            &differences(heights),
            |at| first + (at as f64 + 0.5) * gap,
            2 * columns,
            tint,
        )
    };
    let mut series: Vec<Series> = parts.iter().enumerate().map(line).collect();
    let [width, height] = extent(scene, hurst);
    let units = units(scene, hurst);
    let x = units.map_or_else(
        || scene.timeline.axis("t"),
        |[power, _]| Axis::new(format!("t − t₀, in 1e{power}"), -width / 2.0, width / 2.0),
    );
    let name = match (scene.show, units) {
        _ if scene.compare => format!("H = {hurst}"),
        (PathDisplay::Increments, None) => "ΔX(t)".to_owned(),
        (PathDisplay::Increments, Some([_, power])) => format!("ΔX(t), in 1e{power}"),
        (_, None) => "X(t)".to_owned(),
        (_, Some([_, power])) => format!("X(t) − X(t₀), in 1e{power}"),
    };
    let mut y = Axis::holding(name, &series);
    // A zoom by r shrinks the vertical axis by rᴴ. The factor leaves room for most paths.
    if scene.timeline.magnification().is_some() && scene.show != PathDisplay::Increments {
        let reach = (height * (0.9 + 2.0 * (1.0 - hurst).powi(2))).max((y.high - y.low) / 2.0);
        (y.low, y.high) =
            (f64::midpoint(y.low, y.high) - reach, f64::midpoint(y.low, y.high) + reach);
    }
    if scene.show == PathDisplay::Zeros {
        series.extend(zeros(&parts[0], &x, &y, ramp));
    }
    Plot { x, y, series }
}

/// The line y = 0, and a tick on the axis at each zero crossing.
fn zeros(
    VisiblePath { first, gap, heights }: &VisiblePath,
    x: &Axis,
    y: &Axis,
    ramp: &Ramp,
) -> [Series; 2] {
    let crossings = heights.windows(2).enumerate().filter(|(_, pair)| pair[0] * pair[1] <= 0.0);
    let times = crossings.map(|(at, pair)| {
        first + (at as f64 + pair[0].abs() / (pair[1] - pair[0]).abs().max(1e-300)) * gap
    });
    let points = times
        .flat_map(|time| {
            [Point::new(time, y.low), Point::new(time, y.low + (y.high - y.low) / 12.0)]
        })
        .collect();
    [
        Series::line(
            vec![Point::new(x.low, 0.0), Point::new(x.high, 0.0)],
            Tint::Flat(ramp.glow(1.0)),
        ),
        Series::new(points, Tint::Flat(ramp.vivid(0.75)), SeriesStyle::Bars),
    ]
}
