//! Draws the measuring view. The measurement is cached, and reused for each size of box or ruler.

use super::{FINENESS, MeasureMode, Measuring};
use crate::base::text::{grouped, readable, significant};
use crate::measure::boxes::SummedAreaTable;
use crate::measure::ruler;
use crate::measure::scaling::{Scaling, Unmeasurable};

use crate::picture::{
    Bounds, Brush, Chart, Drawing, Frame, Grid, Pixel, PixelMode, Point, Ramp, Raster, Rgb, Window,
    clear_beside_line,
};
use crate::scene::{
    Cache, Fact, Geometry, Job, RenderError, RenderStats, Rendering, SceneError, planar,
};

/// The side of the grid that a scene is measured on, whatever the size of the screen.
const CELLS: usize = 1200;
/// The fraction of the width that the set gets. The plot has the rest.
const SET_WIDTH: f64 = 0.56;
/// Boxes at least this many dots wide get a gap beside their lines, to separate them from the set.
const GAP_FROM: f64 = 8.0;

enum MeasuredSet {
    Cells(SummedAreaTable),
    Curve(Vec<Point>),
}

struct Measured {
    subject: MeasuredSet,
    scaling: Scaling,
    theory: Option<f64>,
}

#[derive(Debug, thiserror::Error)]
#[error("This cannot be measured: {0}")]
struct NotMeasured(Unmeasurable);

impl From<Unmeasurable> for RenderError {
    fn from(cause: Unmeasurable) -> Self {
        match cause {
            Unmeasurable::Cancelled(cause) => cause.into(),
            _ => SceneError::about("measure", NotMeasured(cause)).into(),
        }
    }
}

fn measured(measuring: &Measuring, job: &Job<'_>) -> Result<Measured, RenderError> {
    let (making, counting) = (job.progress.part(0.0..0.8), job.progress.part(0.8..1.0));
    let mut cache = Cache::default();
    let mut job = Job {
        progress: making,
        ..Job::new(Frame::square(CELLS, CELLS), job.cancel, &mut cache, &())
    };
    let measure_input = measuring.subject.set_to_measure(&mut job)?;
    let (mut scaling, subject) = if measuring.mode == Some(MeasureMode::Ruler) {
        let curve = measuring.subject.curve_to_measure(&job)?;
        (ruler::dimension(&curve, counting)?, MeasuredSet::Curve(curve))
    } else {
        let counter = SummedAreaTable::new(&measure_input.cells)?;
        (counter.dimension(counting)?, MeasuredSet::Cells(counter))
    };
    scaling.compare(measure_input.theory);
    Ok(Measured { subject, scaling, theory: measure_input.theory })
}

impl Measured {
    fn stats(&self, count: &str) -> RenderStats {
        let Scaling { dimension, interval, warnings, .. } = &self.scaling;
        let theory =
            self.theory.map_or_else(String::new, |theory| format!(", in theory {theory:.3}"));
        let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
        let facts = vec![
            Fact::number("measured_dimension", *dimension),
            Fact::interval("measured_interval", *interval),
            Fact::new(
                "theory",
                self.theory,
                or_none(self.theory.map(|theory| significant(theory, 4)).unwrap_or_default()),
            ),
            Fact::new("measure_warnings", &warnings[..], or_none(warnings.join(" "))),
        ];
        RenderStats {
            facts,
            remark: Some(format!(
                "{count}  D = {dimension:.2} ± {:.2}{theory}",
                interval[1] - dimension
            )),
            ..RenderStats::default()
        }
    }
}

pub(super) fn analyze(measuring: &Measuring, job: &Job<'_>) -> Result<RenderStats, RenderError> {
    Ok(measured(measuring, job)?.stats(""))
}

pub(super) fn picture(
    measuring: &Measuring,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let cell = job.frame.alignment().width;
    let width = (job.frame.width as f64 * SET_WIDTH) as usize / cell * cell;
    let pane = Frame { width: width.max(cell).min(job.frame.width), ..job.frame };
    let mut cache = std::mem::take(job.cache);
    let draw = |measured: &mut Measured| {
        let Scaling { scales, fitted, .. } = &measured.scaling;
        let last =
            if let MeasuredSet::Curve(_) = measured.subject { scales.len() } else { fitted.end }
                - 1;
        let shown =
            last - (last - fitted.start) * measuring.fineness as usize / FINENESS.most as usize;
        let size = scales[shown][0];
        let (raster, count, names) = match &measured.subject {
            MeasuredSet::Cells(counter) => {
                let (raster, count) = boxes(counter, size as usize, ramp, pane);
                (raster, format!("{} boxes", grouped(count)), ["size", "boxes"])
            }
            MeasuredSet::Curve(curve) => {
                let (raster, steps) = walked(curve, size, ramp, pane);
                let unit = measuring
                    .subject
                    .geometry()
                    .and_then(Geometry::unit)
                    .map_or_else(String::new, |unit| format!(" {unit}"));
                (
                    raster,
                    format!(
                        "{} × {} = {}{unit}",
                        readable(steps),
                        readable(size),
                        readable(steps * size)
                    ),
                    ["ruler", "steps"],
                )
            }
        };
        let chart = Chart::new(vec![measured.scaling.plot(names, shown, ramp)], ramp.clone());
        Rendering { drawing: Drawing::Beside(raster, chart), stats: measured.stats(&count) }
    };
    let rendering = cache.memoized(
        (measuring.subject.clone(), measuring.mode),
        |_| measured(measuring, job),
        draw,
    );
    *job.cache = cache;
    rendering
}

/// The set scaled to fit the frame, and the window that does so. Row y of the set lies at −y.
pub fn shrunk(counter: &SummedAreaTable, color: Rgb, frame: Frame) -> (Grid<Pixel>, Window) {
    let [width, height] = counter.size();
    let window = planar::fitted(
        Bounds { low: Point::new(0.0, -(height as f64)), high: Point::new(width as f64, 0.0) },
        frame,
    )
    .window(frame);
    let cell = |x: usize, y: usize| {
        window.to_plane(Point::new(x as f64, y as f64)).component_mul(&Point::new(1.0, -1.0))
    };
    let pixels = Grid::from_fn(frame.width, frame.height, |x, y| {
        let (from, to) = (
            cell(x, y).map(|along| along as usize),
            cell(x + 1, y + 1).map(|along| along.ceil() as usize),
        );
        if counter.within(from.into(), to.into()) > 0 { Pixel::inked(color) } else { Pixel::BLANK }
    });
    (pixels, window)
}

/// Draws the set and the boxes of one grid that contain part of it. Also returns their number.
fn boxes(counter: &SummedAreaTable, side: usize, ramp: &Ramp, frame: Frame) -> (Raster, u64) {
    let ((mut pixels, window), [width, height]) =
        (shrunk(counter, ramp.vivid(0.1), frame), counter.size());
    let places =
        (0..height).step_by(side).flat_map(|y| (0..width).step_by(side).map(move |x| (x, y)));
    let outline = |(x, y): (usize, usize)| {
        [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]
            .map(|(x, y)| window.to_pixels(Point::new(x as f64, -(y as f64))))
    };
    let outlines: Vec<[Point; 5]> = places
        .filter(|&(x, y)| counter.within([x, y], [x + side, y + side]) > 0)
        .map(outline)
        .collect();
    let (mut brush, box_width) = (Brush::new(frame), side as f64 / window.step.x);
    if frame.pixel_mode == PixelMode::Dots && box_width >= GAP_FROM {
        for ends in outlines.iter().flat_map(|corners| corners.windows(2)) {
            clear_beside_line([ends[0], ends[1]], &brush.clip, &mut pixels);
        }
    }
    // Small boxes get thin lines, or they would hide the set.
    let line_width = (box_width / 12.0).clamp(0.6, frame.hairline());
    for corners in &outlines {
        brush.line(corners, line_width);
    }
    let mut raster = Raster::figure(pixels, ramp.backdrop());
    brush.paint(&mut raster, ramp.vivid(0.7));
    (raster, outlines.len() as u64)
}

/// Draws the curve and the ruler's steps along it. Also returns the number of steps.
fn walked(curve: &[Point], length: f64, ramp: &Ramp, frame: Frame) -> (Raster, f64) {
    let window = planar::fitted(Bounds::around(curve.iter().copied()), frame).window(frame);
    let (mut raster, mut brush) = (Raster::blank(frame, ramp.backdrop()), Brush::new(frame));
    let corners: Vec<Point> = curve.iter().map(|&point| window.to_pixels(point)).collect();
    brush.line(&corners, 0.7 * frame.hairline()).paint(&mut raster, ramp.at(0.33));
    let mut vertices = Vec::new();
    let steps =
        ruler::walk(curve.iter().copied(), length, |stop| vertices.push(window.to_pixels(stop)));
    brush.line(&vertices, frame.hairline()).paint(&mut raster, ramp.backdrop().contrasting());
    (raster, steps)
}
