//! Renders the chaos game: the first hops one by one, and then the density of many points.

use std::sync::Arc;
use std::time::Duration;

use super::{Ifs, IfsColoring};
use crate::base::Cancelled;
use crate::base::text::grouped;
use crate::fractal::ifs::System;
use crate::fractal::ifs::chaos::{ChaosGame, Hits, Hop};
use crate::fractal::ifs::descent::SystemView;

use crate::picture::{
    Brush, Drawing, Frame, Grid, Label, Overlay, Pixel, PixelMode, Point, Ramp, Raster, Rgb, View,
    coverage,
};
use crate::scene::{Job, RenderObserver, RenderStats, Rendering, Tick};

/// The animation stops at this many points.
pub const MAX_PLAYED_POINTS: u64 = 100_000_000;
/// Up to this many points, the last hop is drawn and each point has its map's colour.
const SINGLE_HOPS: u64 = 48;
/// Each thread takes about this many hops between checks for cancellation and drafts.
const BATCH_HOPS: u64 = 1 << 19;

/// The number of points after one more tick, and how long that tick lasts.
pub fn next_tick(points: u64) -> Option<(u64, Duration)> {
    match points {
        0..SINGLE_HOPS => {
            Some((points + 1, Duration::from_secs_f64((2.2 / points as f64).clamp(0.04, 0.55))))
        }
        SINGLE_HOPS..MAX_PLAYED_POINTS => {
            Some(((points + (points / 22).min(1 << 21)).min(MAX_PLAYED_POINTS), Tick::FRAME))
        }
        _ => None,
    }
}

/// The hit counts so far. A request for more points continues from them.
struct ChaosCache {
    game: (Arc<System>, u64, View, Frame),
    points: u64,
    hits: Grid<Hits>,
}

/// Plays the game up to the scene's number of points, calling `on_draft` whenever a draft is due.
fn play<R>(
    scene: &Ifs,
    job: &mut Job<'_>,
    on_draft: impl Fn(&Grid<Hits>, &dyn RenderObserver),
    on_finish: impl FnOnce(&Grid<Hits>) -> R,
) -> Result<R, Cancelled> {
    let Job { frame, cancel, observer, progress, .. } = *job;
    let view = scene.placed(frame);
    let game = ChaosGame::new(&scene.system, scene.seed)
        .seen(SystemView { system: &scene.system, view: &view, frame }, cancel)?;
    let key = (Arc::clone(&scene.system), scene.seed, view, frame);
    let batch = BATCH_HOPS.max(8 * frame.area() as u64) * rayon::current_num_threads() as u64;
    job.cache.with(|kept: &mut Option<ChaosCache>| {
        let older =
            kept.take().filter(|cached| cached.game == key && cached.points <= scene.points.get());
        let cached = kept.insert(older.unwrap_or_else(|| ChaosCache {
            game: key,
            points: 0,
            hits: Grid::filled(frame.width, frame.height, Hits::default()),
        }));
        while cached.points < scene.points.get() {
            cancel.check()?;
            if cached.points > 0 && observer.wants_draft() {
                on_draft(&cached.hits, observer);
            }
            let end = (cached.points + batch).min(scene.points.get());
            game.play(cached.points..end, &mut cached.hits);
            cached.points = end;
            progress.report(end as f64 / scene.points.get() as f64);
        }
        Ok(on_finish(&cached.hits))
    })
}

/// The hits on each pixel.
pub fn counts(scene: &Ifs, job: &mut Job<'_>) -> Result<Grid<i32>, Cancelled> {
    play(scene, job, |_, _| {}, |hits| hits.map(|pixel| pixel.count as i32))
}

pub fn picture(scene: &Ifs, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    if scene.points.get() <= SINGLE_HOPS && scene.depth(job.frame) < 1.0 {
        return Ok(hops(scene, ramp, job.frame));
    }
    let frame = job.frame;
    let rendering = |hits: &Grid<Hits>| {
        let landed: u64 = hits.cells().iter().map(|pixel| u64::from(pixel.count)).sum();
        let is_sparse = landed < 2000 && landed < scene.points.get() / 50;
        let stats = if landed == 0 {
            RenderStats::lost()
        } else {
            RenderStats::with_remark(is_sparse.then(|| format!("{} in view", grouped(landed))))
        };
        Rendering { drawing: density(scene, hits, ramp, frame).into(), stats }
    };
    play(scene, job, |hits, observer| observer.draft(rendering(hits)), rendering)
}

fn density(scene: &Ifs, hits: &Grid<Hits>, ramp: &Ramp, frame: Frame) -> Raster {
    let mut counts: Vec<u32> =
        hits.cells().iter().map(|pixel| pixel.count).filter(|&count| count > 0).collect();
    let mut level_at = |percent: usize| match counts.len() {
        0 => 0.0,
        len => (*counts.select_nth_unstable(len * percent / 100).1 as f32).ln(),
    };
    // The colour scale spans a factor of at least eight, so that a uniform density looks uniform.
    // Its ends are rounded coarsely, so that most pans change no colours.
    let [high, low] = [99, 10].map(|percent| (level_at(percent) * 2.0).round() / 2.0);
    let span = (high - low).max(8f32.ln());
    let maps = scene.system.maps().len();
    let pixels = Grid::from_par_fn(hits.width(), hits.height(), |x, y| {
        let Hits { count, maps: map_bits } = hits[(x, y)];
        if count == 0 {
            return Pixel::BLANK;
        }
        let level = (1.0 - (high - (count as f32).ln()) / span).clamp(0.0, 1.0);
        let color = match scene.coloring {
            IfsColoring::Density => ramp.glow(level),
            IfsColoring::Map => {
                let visiting = (0..maps.min(32)).filter(|map| map_bits >> map & 1 == 1);
                Rgb::mean(visiting.map(|map| ramp.accent(map, maps.min(32)))).unwrap_or_default()
            }
        };
        // Fade pixels with far fewer hits than their neighbours, or they would thicken the
        // attractor and close the gaps in a fern.
        let (sum, near) = hits
            .around(x, y, 1)
            .fold((0.0, 0.0), |(sum, near), other| (sum + other.count as f32, near + 1.0));
        // Two standard deviations are added, so that sampling noise makes no holes.
        let share = (count as f32 + 2.0 * (count as f32).sqrt()) / (sum / near);
        let ink = match frame.pixel_mode {
            PixelMode::Dots => f32::from(share > 0.7),
            PixelMode::Solid => share.min(1.0).powi(2) * (0.75 + 0.25 * level),
        };
        Pixel::new(color, (ink * 255.0) as u8)
    });
    Raster::figure(coverage::haloed(pixels, frame), ramp.backdrop())
}

/// Draws the points so far, the last hop as a line, and each map's number at its fixed point.
fn hops(scene: &Ifs, ramp: &Ramp, frame: Frame) -> Rendering {
    let window = scene.placed(frame).window(frame);
    let maps = scene.system.maps();
    let color = |map: usize| ramp.accent(map, maps.len());
    let hops: Vec<Hop> = ChaosGame::new(&scene.system, scene.seed)
        .opening()
        .take(scene.points.get() as usize)
        .collect();

    let (mut raster, mut brush) = (Raster::blank(frame, ramp.backdrop()), Brush::new(frame));
    if let Some(last) = hops.last() {
        brush
            .line(&[last.from, last.to].map(|end| window.to_pixels(end)), frame.hairline())
            .paint(&mut raster, ramp.backdrop().mix(color(last.map), 0.75));
    }
    let least = if frame.pixel_mode == PixelMode::Dots { 1.0 } else { 0.5 };
    let unit = (frame.shorter_side() / 150.0).max(least);
    let mut draw_dot = |point: Point, reach: f64, color: Rgb| {
        let center = window.to_pixels(point).map(f64::round).add_scalar(reach.fract());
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
        Some(Label { position: window.to_pixels(map.fixed_point()?), text, color: color(index) })
    });
    let drawing = Drawing::Raster(raster, Overlay { labels: labels.collect(), inset: None });
    let remark = hops.last().map(|last| format!("by map {}", last.map + 1));
    Rendering { drawing, stats: RenderStats::with_remark(remark) }
}
