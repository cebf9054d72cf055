//! The bifurcation diagram: for each r, the density of the x that its orbit visits in the long run.

use std::ops::Range;

use rayon::prelude::*;

use super::{Logistic, plots};
use crate::base::{Cancel, Cancelled};
use crate::fractal::dynamics::logistic;
use crate::fractal::hits::Hits;
use crate::picture::{
    Axis, Bounds, Brush, Chart, Drawing, Frame, Grid, Label, Output, Overlay, Point, Ramp, Raster,
};
use crate::render::density::{self, PointSource};
use crate::scene::{AutoView, Job, RenderObserver, RenderStats, Rendering};

/// Each sweep follows this many values of r within every column, side by side to hide their latency.
const LANES: usize = 8;
/// No orbit gets more steps than this, for settling or for counting.
const MOST_STEPS: f64 = 1e6;
/// Fewer hits than this for each pixel would look like noise.
const HITS_PER_PIXEL: f64 = 40.0;

/// One pass over all columns.
struct Sweep {
    shown: Bounds,
    settling: usize,
    counted: usize,
}

impl Sweep {
    fn new(shown: Bounds, pane: Frame) -> Self {
        // The periods in a view grow with its zoom, by 2 for each factor of 4.669 in r.
        let period = shown.size().x.recip().powf(0.45).max(1.0);
        let for_density = HITS_PER_PIXEL / LANES as f64
            * pane.height as f64
            * shown.size().y.recip().powf(0.76).max(1.0);
        let most = MOST_STEPS * (200.0 / pane.width as f64).min(1.0);
        Self {
            shown,
            settling: (250.0 * period).min(most) as usize + 500,
            counted: for_density.min(most) as usize,
        }
    }

    /// The hits in one column, from the top.
    fn column(
        &self,
        column: usize,
        sweep: u64,
        frame: Frame,
        cancel: &Cancel,
    ) -> Result<Vec<u32>, Cancelled> {
        let mut counts = vec![0; frame.height];
        let Bounds { low, high } = self.shown;
        let across =
            |lane: usize| (lane as f64 + (0.5 + sweep as f64 * 0.618).fract()) / LANES as f64;
        let rs: [f64; LANES] = std::array::from_fn(|lane| {
            low.x + (high.x - low.x) * (column as f64 + across(lane)) / frame.width as f64
        });
        // The critical point is drawn to the attractor, if any point is. Past 0 to 4, it escapes.
        let mut xs = rs.map(|r| if (0.0..=4.0).contains(&r) { 0.500_000_1 } else { f64::NAN });
        let scale = frame.height as f64 / (high.y - low.y);
        for step in 0..self.settling + self.counted {
            for (x, &r) in xs.iter_mut().zip(&rs) {
                *x = logistic::step(r, *x);
            }
            for row in xs
                .iter()
                .filter(|_| step >= self.settling)
                .map(|x| (high.y - x) * scale)
                .filter(|&row| row >= 0.0)
            {
                counts.get_mut(row as u32 as usize).into_iter().for_each(|count| *count += 1);
            }
            if step % 65_536 == 0 {
                cancel.check()?;
            }
        }
        Ok(counts)
    }
}

fn accumulate<R>(
    scene: &Logistic,
    job: &mut Job<'_>,
    on_draft: impl Fn(&Grid<Hits>, &dyn RenderObserver),
    on_finish: impl FnOnce(&Grid<Hits>) -> R,
) -> Result<R, Cancelled> {
    let shown = scene.shown(job.frame);
    let pane = scene.pane(job.frame);
    let cancel = job.cancel;
    let sweep = Sweep::new(shown, pane);
    let count = |sweeps: Range<u64>, hits: &mut Grid<Hits>| {
        let columns = (0..pane.width)
            .into_par_iter()
            .map(|column| sweep.column(column, sweeps.start, pane, cancel));
        for (x, counts) in columns.collect::<Result<Vec<_>, _>>()?.iter().enumerate() {
            counts.iter().enumerate().for_each(|(y, count)| hits[(x, y)].count += count);
        }
        Ok(())
    };
    let total = if pane.is_preview() { 1 } else { 3 };
    PointSource { key: shown, total, batch: 1, count }.accumulate(
        &mut job.within(pane),
        on_draft,
        on_finish,
    )
}

/// The pixels that are hit.
pub fn hits(scene: &Logistic, job: &mut Job<'_>) -> Result<Grid<bool>, Cancelled> {
    accumulate(scene, job, |_, _| {}, |hits| hits.map(|pixel| pixel.count > 0))
}

pub fn picture(scene: &Logistic, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    let shown = scene.shown(job.frame);
    let pane = scene.pane(job.frame);
    let behaviour = scene.behaviour_stats();
    let rendering = |hits: &Grid<Hits>| {
        let mut raster = density::raster(hits, None, ramp, pane);
        draw_cursor(scene.r, shown, ramp, pane, &mut raster);
        let labels = labels(shown, ramp, pane);
        let is_lost = density::stats(hits, 0).is_lost;
        let drawing = if scene.plots {
            Drawing::Beside(
                raster,
                labels,
                Chart::new(plots::of(scene.r, scene.start, ramp), ramp.clone()),
            )
        } else {
            Drawing::Raster(raster, Overlay { labels, ..Overlay::default() })
        };
        Rendering { drawing, stats: RenderStats { is_lost, ..behaviour.clone() } }
    };
    accumulate(scene, job, |hits, observer| observer.draft(rendering(hits)), rendering)
}

fn draw_cursor(r: f64, shown: Bounds, ramp: &Ramp, pane: Frame, raster: &mut Raster) {
    let x = ((r - shown.low.x) / shown.size().x * pane.width as f64).floor() + 0.5;
    if (0.0..pane.width as f64).contains(&x) {
        let ends = [Point::new(x, 0.0), Point::new(x, pane.height as f64)];
        Brush::new(pane)
            .line(&ends, (0.6 * pane.hairline()).max(1.0))
            .paint(raster, ramp.vivid(0.75));
    }
}

/// Values of r along the bottom, and of x along the left.
fn labels(Bounds { low, high }: Bounds, ramp: &Ramp, pane: Frame) -> Vec<Label> {
    let size = pane.middle() * 2.0;
    let color = ramp.backdrop().mix(ramp.backdrop().contrasting(), 0.6);
    let [r, x] = [Axis::new("r", low.x, high.x), Axis::new("x", low.y, high.y)];
    let characters = if pane.output == Output::File {
        40.0 * size.x / size.y
    } else {
        size.x / pane.alignment().width as f64
    };
    let widest = r.ticks(6).iter().map(|tick| tick.1.len()).max().unwrap_or(1) as f64;
    let across = r
        .ticks(((characters / (widest + 5.0)) as usize).min(8))
        .into_iter()
        .filter(|tick| (0.08..0.97).contains(&r.fraction(tick.0)) || tick.1 == "4");
    let across =
        across.map(|(value, text)| (Point::new(r.fraction(value) * size.x, size.y - 1.0), text));
    let up = x.ticks(5).into_iter().filter(|tick| (0.1..0.99).contains(&x.fraction(tick.0)));
    let up = up.map(|(value, text)| (Point::new(0.0, (1.0 - x.fraction(value)) * size.y), text));
    across
        .chain(up)
        .filter(|_| characters >= 30.0)
        .map(|(position, text)| Label { position, text, color })
        .collect()
}
