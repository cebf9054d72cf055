//! A pen that rasterises strokes.

use std::ops::Range;

use crate::base::Cancelled;
use crate::base::text::grouped;
use crate::fractal::curve::{Budget, Pen, Stroke, Unfinished};
use crate::picture::scan::{self, Clip};
use crate::picture::{Frame, Grid, Pixel, PixelMode, Point, Rgb, View, Window, coverage};
use crate::scene::{Job, RenderError, RenderStats, SceneError};

/// The budget of turtle moves for a drawing is the larger of a minimum and an amount per pixel.
const LEAST_BUDGET: u64 = 30_000_000;
const BUDGET_PER_PIXEL: u64 = 60;
/// Filling this many samples costs as much time as one move.
const SAMPLES_PER_MOVE: usize = 4;
/// A disc of more samples than this is drawn without checking whether it is already covered.
const MAX_CHECKED_SAMPLES: usize = 150;

/// What lies on one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StrokeSample {
    Blank,
    Inside,
    /// A stroke and its tone. Where strokes cross, the higher tone wins.
    Stroke(u8),
}

/// Draws strokes on a supersampled grid. `F` gives each stroke its tone.
pub struct Plotter<F> {
    window: Window,
    clip: Clip,
    marks: Grid<StrokeSample>,
    /// The change in winding number at each sample, if the inside is to be filled.
    crossings: Option<Grid<i16>>,
    /// Where the outline of the inside began and where it has got to, in samples.
    outline: Option<[Point; 2]>,
    /// The width of the thinnest line, in samples.
    line_width: usize,
    tone: F,
}

/// The number of turtle moves that a job may use.
pub fn budget<'a>(job: &Job<'a>) -> Budget<'a> {
    Budget {
        left: LEAST_BUDGET.max(BUDGET_PER_PIXEL * job.frame.area() as u64),
        progress: job.progress,
    }
}

#[derive(Debug, thiserror::Error)]
#[error("step {step} draws over itself so often that it needs more than {} moves. Take a lower step.", grouped(*moves))]
struct OverBudget {
    step: u64,
    moves: u64,
}

/// The error for a curve that was left unfinished at this step.
pub fn unfinished_error(cause: Unfinished, step: u64, job: &Job<'_>) -> RenderError {
    match cause {
        Unfinished::Cancelled => Cancelled.into(),
        Unfinished::OverBudget => {
            SceneError::about("step", OverBudget { step, moves: budget(job).left }).into()
        }
    }
}

/// The supersampling factor. Dots are on or off, so supersampling them would only thicken a line.
pub fn supersampling(frame: Frame) -> usize {
    if frame.pixel_mode == PixelMode::Dots { 1 } else { frame.supersampling() }
}

impl<F: Fn(&Stroke) -> u8> Plotter<F> {
    pub fn new(view: &View, frame: Frame, supersampling: usize, tone: F) -> Self {
        let fine = frame.finer(supersampling);
        let line_width =
            if supersampling == 1 { 1 } else { (supersampling as f64 * frame.hairline()) as usize };
        let window = view.window(fine);
        let clip = Clip::all(fine.width, fine.height);
        Self {
            window,
            clip,
            marks: Grid::filled(fine.width, fine.height, StrokeSample::Blank),
            crossings: None,
            outline: None,
            line_width,
            tone,
        }
    }

    /// Also fills the area that the strokes wind around.
    pub fn filling(self) -> Self {
        Self {
            crossings: Some(Grid::filled(self.marks.width() + 1, self.marks.height(), 0)),
            ..self
        }
    }

    pub fn finish(mut self) -> Grid<StrokeSample> {
        if let Some([start, _]) = self.outline {
            self.extend_outline(start);
        }
        let width = self.marks.width().max(1);
        for (marks, crossings) in
            self.marks.cells_mut().chunks_mut(width).zip(self.crossings.iter().flat_map(Grid::rows))
        {
            let mut windings = 0i16;
            for (mark, &crossing) in marks.iter_mut().zip(crossings) {
                windings = windings.wrapping_add(crossing);
                *mark = (*mark).max(if windings == 0 {
                    StrokeSample::Blank
                } else {
                    StrokeSample::Inside
                });
            }
        }
        self.marks
    }

    /// Each side starts exactly where the last one ended. A gap, even of a rounding error, would let
    /// the fill run out along a row.
    fn extend_outline(&mut self, to: Point) {
        let from = std::mem::replace(&mut self.outline.get_or_insert([to; 2])[1], to);
        let Some(crossings) = &mut self.crossings else { return };
        let row = |y: f64| ((y - 0.5).ceil() as usize).min(self.clip.rows.end);
        for y in row(from.y.min(to.y))..row(from.y.max(to.y)) {
            let x = from.x + (to.x - from.x) * (y as f64 + 0.5 - from.y) / (to.y - from.y);
            let crossing = &mut crossings[(((x + 0.5) as usize).min(self.clip.columns.end), y)];
            *crossing = crossing.wrapping_add(if to.y > from.y { 1 } else { -1 });
        }
    }

    fn span(&self, center: Point, radius: f64) -> [Range<usize>; 2] {
        let middle = self.window.to_pixels(center);
        let reach = self.window.step.map(|step| radius / step.abs());
        [(0, &self.clip.columns), (1, &self.clip.rows)].map(|(axis, limit)| {
            scan::reach(middle[axis] - reach[axis], middle[axis] + reach[axis], limit)
        })
    }
}

impl<F: Fn(&Stroke) -> u8> Pen for Plotter<F> {
    fn finest(&self) -> f64 {
        0.5 * self.window.step.x * self.line_width as f64
    }

    fn needs(&self, center: Point, radius: f64) -> bool {
        let [columns, rows] = self.span(center, radius);
        let count = columns.len() * rows.len();
        count > MAX_CHECKED_SAMPLES
            || rows
                .into_iter()
                .any(|y| columns.clone().any(|x| self.marks[(x, y)] == StrokeSample::Blank))
    }

    fn stroke(&mut self, stroke: Stroke) -> usize {
        self.pass(stroke.from, stroke.to);
        let mark = StrokeSample::Stroke((self.tone)(&stroke));
        let marks = &mut self.marks;
        let mut samples = 0;
        let mut ink = |y: usize, columns: Range<usize>| {
            samples += columns.len() + 1;
            columns.for_each(|x| marks[(x, y)] = mark.max(marks[(x, y)]));
        };
        let line_width = self.line_width;
        let clip = &self.clip;
        if stroke.widths[0] > 1.4 * self.window.step.x * line_width as f64 {
            let along = (stroke.to - stroke.from).try_normalize(0.0).unwrap_or_else(Point::y) / 2.0;
            let across = Point::new(-along.y, along.x);
            let [root, tip] = stroke.widths;
            let (from, to) = (stroke.from, stroke.to);
            let outline = [
                from + across * root,
                to + across * tip,
                to + along * tip,
                to - across * tip,
                from - across * root,
            ];
            scan::shape(&outline.map(|corner| self.window.to_pixels(corner)), clip, ink);
            return samples / SAMPLES_PER_MOVE;
        }
        let [from, to] = [stroke.from, stroke.to].map(|end| self.window.to_pixels(end));
        let around = |middle: usize, limit: usize| {
            middle.saturating_sub(line_width / 2)..(middle + line_width.div_ceil(2)).min(limit)
        };
        scan::stroke(from, to, clip, |x, y| {
            around(y, clip.rows.end).for_each(|y| ink(y, around(x, clip.columns.end)));
        });
        samples / SAMPLES_PER_MOVE
    }

    fn pass(&mut self, from: Point, to: Point) {
        if self.crossings.is_some() {
            self.extend_outline(self.window.to_pixels(from));
            self.extend_outline(self.window.to_pixels(to));
        }
    }
}

/// Averages the samples into pixels. `color` maps a stroke's tone, from 0 to 1, to its colour.
pub fn pixels(
    marks: &Grid<StrokeSample>,
    frame: Frame,
    inside: Rgb,
    color: impl Fn(f32) -> Rgb,
) -> Grid<Pixel> {
    let colors: Vec<Rgb> = (0..=u8::MAX).map(|tone| color(f32::from(tone) / 255.0)).collect();
    coverage::downsampled(marks, frame, |mark| match *mark {
        StrokeSample::Blank => None,
        StrokeSample::Inside => Some(inside),
        StrokeSample::Stroke(tone) => Some(colors[usize::from(tone)]),
    })
}

/// 1 where there is a mark.
pub fn covered(marks: &Grid<StrokeSample>) -> Grid<i32> {
    marks.map(|&mark| (mark != StrokeSample::Blank).into())
}

/// Gives a stroke its tone by its position in the drawing order.
pub fn by_fraction(stroke: &Stroke) -> u8 {
    (stroke.fraction * 255.0) as u8
}

/// Statistics that say whether any stroke is in view.
pub fn stats(marks: &Grid<StrokeSample>) -> RenderStats {
    if marks.cells().iter().any(|mark| matches!(mark, StrokeSample::Stroke(_))) {
        RenderStats::default()
    } else {
        RenderStats::lost()
    }
}
