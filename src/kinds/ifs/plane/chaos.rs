//! Renders the chaos game: the first hops one by one, and then the density of many points.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use super::{Ifs, IfsColoring};
use crate::base::Cancelled;
use crate::fractal::hits::Hits;
use crate::fractal::ifs::chaos::ChaosGame;
use crate::fractal::ifs::descent::SystemView;
use crate::fractal::ifs::{Affine, Hop};
use crate::picture::{
    Brush, Drawing, Frame, Grid, Label, Overlay, PixelMode, Point, Ramp, Raster, Rgb,
};
use crate::render::density::{self, PointSource};
use crate::scene::{Job, RenderObserver, RenderStats, Rendering, Tick};

/// The animation stops at this many points.
pub const MAX_PLAYED_POINTS: u64 = 100_000_000;
/// Up to this many points, the last hop is drawn and each point has its map's colour.
pub const SINGLE_HOPS: u64 = 99;
/// The animation takes its first hops one by one.
const SLOW_HOPS: u64 = 48;

/// The number of points after one more tick, and how long that tick lasts.
pub fn next_tick(points: u64) -> Option<(u64, Duration)> {
    match points {
        0..SLOW_HOPS => {
            Some((points + 1, Duration::from_secs_f64((2.2 / points as f64).clamp(0.04, 0.55))))
        }
        SLOW_HOPS..MAX_PLAYED_POINTS => {
            Some(((points + (points / 22).min(1 << 21)).min(MAX_PLAYED_POINTS), Tick::FRAME_TIME))
        }
        _ => None,
    }
}

/// Plays the game up to the scene's number of points, calling `on_draft` whenever a draft is due.
fn play<R>(
    scene: &Ifs,
    job: &mut Job<'_>,
    on_draft: impl Fn(&Grid<Hits>, &dyn RenderObserver),
    on_finish: impl FnOnce(&Grid<Hits>) -> R,
) -> Result<R, Cancelled> {
    let frame = job.frame;
    let view = scene.placed(job.frame);
    let game = ChaosGame::new(&scene.system, scene.seed)
        .seen(SystemView { system: &scene.system, view: &view, frame }, job.cancel)?;
    let count = |hops: Range<u64>, hits: &mut Grid<Hits>| {
        game.play(hops, hits);
        Ok(())
    };
    let key = (Arc::clone(&scene.system), scene.seed, view.clone());
    PointSource {
        key,
        total: scene.point_count(frame),
        batch: density::default_batch(frame),
        count,
    }
    .accumulate(job, on_draft, on_finish)
}

/// The hits on each pixel.
pub fn counts(scene: &Ifs, job: &mut Job<'_>) -> Result<Grid<i32>, Cancelled> {
    play(scene, job, |_, _| {}, |hits| hits.map(|pixel| pixel.count as i32))
}

pub fn picture(scene: &Ifs, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    if scene.point_count(job.frame) <= SINGLE_HOPS && scene.depth(job.frame) < 1.0 {
        return Ok(hops(scene, ramp, job.frame));
    }
    let frame = job.frame;
    let classes = (scene.coloring == IfsColoring::Map).then(|| scene.system.maps().len());
    let rendering = |hits: &Grid<Hits>| Rendering {
        drawing: density::raster(hits, classes, ramp, frame).into(),
        stats: density::stats(hits, scene.point_count(frame)),
    };
    play(scene, job, |hits, observer| observer.draft(rendering(hits)), rendering)
}

/// Draws the points so far, the last hop as a line, and each map's number at its fixed point.
fn hops(scene: &Ifs, ramp: &Ramp, frame: Frame) -> Rendering {
    let to_pixels = Affine::to_pixels(&scene.placed(frame), frame);
    let maps = scene.system.maps();
    let color = |map: usize| ramp.accent(map, maps.len());
    let hops: Vec<Hop> = ChaosGame::new(&scene.system, scene.seed)
        .opening()
        .take(scene.point_count(frame) as usize)
        .collect();

    let mut raster = Raster::blank(frame, ramp.backdrop());
    let mut brush = Brush::new(frame);
    if let Some(last) = hops.last() {
        brush
            .line(&[last.from, last.to].map(|end| to_pixels.apply(end)), frame.hairline())
            .paint(&mut raster, ramp.backdrop().mix(color(last.map), 0.75));
    }
    let least = if frame.pixel_mode == PixelMode::Dots { 1.0 } else { 0.5 };
    let unit = (frame.shorter_side() / 150.0).max(least);
    let mut draw_dot = |point: Point, reach: f64, color: Rgb| {
        let center = to_pixels.apply(point).map(f64::round).add_scalar(reach.fract());
        brush.dot(center, reach).paint(&mut raster, color);
    };
    for hop in &hops {
        draw_dot(hop.to, unit, color(hop.map));
    }
    if let Some(last) = hops.last() {
        draw_dot(last.to, 2.0 * unit, ramp.backdrop().contrasting());
    }

    let labels = maps.iter().enumerate().filter_map(|(index, map)| {
        let is_chosen = hops.last().is_some_and(|last| last.map == index);
        let text = if is_chosen { format!("[{}]", index + 1) } else { (index + 1).to_string() };
        Some(Label { position: to_pixels.apply(map.fixed_point()?), text, color: color(index) })
    });
    let drawing =
        Drawing::Raster(raster, Overlay { labels: labels.collect(), ..Overlay::default() });
    let remark = hops.last().map(|last| format!("by map {}", last.map + 1));
    Rendering { drawing, stats: RenderStats::with_remark(remark) }
}
