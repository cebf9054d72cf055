//! A pen that records its strokes as polylines, for vector formats.

use crate::fractal::curve::{Pen, Stroke};
use crate::picture::marks::{Layer, Mark};
use crate::picture::{Frame, Point, Rgb, View, Window};

/// A picture with more strokes or pieces than this is exported as pixels instead.
pub const MOST_MARKS: usize = 400_000;
/// This many of the 256 tones share one colour, so that consecutive strokes can join into a line.
const TONES_PER_COLOR: u8 = 4;

/// Collects strokes into layers. `F` gives each stroke its tone.
pub struct VectorRecorder<F> {
    window: Window,
    frame: Frame,
    tone: F,
    /// The lines, grouped by tone.
    lines: Vec<Vec<Mark>>,
    /// Every vertex in drawing order, for filling the inside.
    outline: Vec<Point>,
}

impl<F: Fn(&Stroke) -> u8> VectorRecorder<F> {
    pub fn new(view: &View, frame: Frame, tone: F) -> Self {
        Self {
            window: view.window(frame),
            frame,
            tone,
            lines: vec![Vec::new(); 256 / usize::from(TONES_PER_COLOR)],
            outline: Vec::new(),
        }
    }

    /// The finished layers, or `None` if there were too many strokes. `color` maps a tone, from 0
    /// to 1, to its colour.
    pub fn finish(self, inside: Option<Rgb>, color: impl Fn(f32) -> Rgb) -> Option<Vec<Layer>> {
        let frame = self.frame;
        let last = (self.lines.len() - 1) as f32;
        let outline = Some(self.outline).filter(|outline| outline.len() <= MOST_MARKS)?;
        let lines = self.lines.into_iter().enumerate().filter(|(_, marks)| !marks.is_empty());
        let inside = inside.map(|color| Layer::new(vec![Mark::Area(outline)], color, frame));
        Some(
            inside
                .into_iter()
                .chain(
                    lines.map(|(tone, marks)| Layer::new(marks, color(tone as f32 / last), frame)),
                )
                .collect(),
        )
    }
}

impl<F: Fn(&Stroke) -> u8> Pen for VectorRecorder<F> {
    fn finest(&self) -> f64 {
        0.5 * self.window.step.x
    }

    fn needs(&self, center: Point, radius: f64) -> bool {
        let beyond =
            (self.window.to_pixels(center) - self.frame.middle()).abs() - self.frame.middle();
        self.outline.len() <= MOST_MARKS && beyond.max() <= radius / self.window.step.x
    }

    fn stroke(&mut self, stroke: Stroke) -> usize {
        self.pass(stroke.from, stroke.to);
        let [from, to] = [stroke.from, stroke.to].map(|end| self.window.to_pixels(end));
        let width = (f64::midpoint(stroke.widths[0], stroke.widths[1]) / self.window.step.x)
            .max(self.frame.hairline());
        let marks = &mut self.lines[usize::from((self.tone)(&stroke) / TONES_PER_COLOR)];
        match marks.last_mut() {
            Some(Mark::Line(points, own))
                if (points[points.len() - 1] - from).norm() + (*own - width).abs() < 0.01 =>
            {
                points.push(to);
            }
            _ => marks.push(Mark::Line(vec![from, to], width)),
        }
        0
    }

    fn pass(&mut self, from: Point, to: Point) {
        let start = self.outline.is_empty().then_some(from);
        self.outline.extend(start.into_iter().chain([to]).map(|end| self.window.to_pixels(end)));
    }
}
