//! An L-system's curve, traced with each of the pens: for its picture, its measures and its exports.

use super::{LSystem, STEP, StrokeColoring};
use crate::fractal::curve::{Pen, PolylinePen, Stroke};
use crate::measure::boxes::SetSource;
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Grid, Label, Overlay, PixelMode, Point, Ramp, Raster, Rgb};
use crate::render::plotter::{self, Plotter, StrokeSample};
use crate::render::recorder::VectorRecorder;
use crate::scene::{
    Exports, Geometry, Job, Kind, MeasureInput, Numbers, RenderError, RenderStats, Rendering,
    SceneError,
};

/// The position of the fill colour on the ramp.
const INSIDE: f32 = 0.29;

impl LSystem {
    pub(super) fn picture(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Rendering, RenderError> {
        let frame = job.frame;
        let (marks, end) = self.plot(job, plotter::supersampling(job.frame))?;
        let mut pixels =
            plotter::pixels(&marks, frame, ramp.at(INSIDE), |tone| self.color(tone, ramp));
        // The dots of a cell share one colour, so a separate outline colour would muddy the fill.
        if self.fill && self.drawn >= 1.0 && frame.pixel_mode == PixelMode::Dots {
            for (at, pixel) in pixels.cells_mut().iter_mut().enumerate() {
                pixel.color = ramp.vivid(1.0 - at as f32 / frame.area() as f32);
            }
        }
        let position = self.placed(frame).window(frame).to_pixels(end);
        let turtle = (self.drawn < 1.0).then(|| Label {
            position,
            text: "●".to_owned(),
            color: ramp.backdrop().contrasting(),
        });
        let overlay = Overlay { labels: turtle.into_iter().collect(), ..Overlay::default() };
        let stats = if self.strokes(&self.curve_in(frame)) > 0.0 && self.drawn >= 1.0 {
            plotter::stats(&marks)
        } else {
            RenderStats::default()
        };
        Ok(Rendering {
            drawing: Drawing::Raster(Raster::figure(pixels, ramp.backdrop()), overlay),
            stats,
        })
    }

    /// The whole, unfilled curve at the first step whose strokes are at most two pixels long.
    fn limit(&self, frame: Frame) -> Result<Self, SceneError> {
        let frame = Frame { pixel_mode: PixelMode::Dots, ..frame };
        let curve = self.curve_in(frame);
        let pixels = curve.stroke_length() / self.placed(frame).pitch(frame).to_f64() / 2.0;
        let more = if curve.growth() > 1.0 { pixels.log(curve.growth()).ceil() as u64 } else { 0 };
        let mut limit = Self { fill: false, drawn: 1.0, ..self.clone() };
        limit.definition.step = Some((curve.step() as u64 + more).min(STEP.most));
        limit.validate().map(|_| limit)
    }

    /// Returns the turtle's final position.
    fn draw(&self, pen: &mut impl Pen, job: &Job<'_>) -> Result<Point, RenderError> {
        let curve = self.curve_in(job.frame);
        let end = curve.draw(self.strokes(&curve), pen, plotter::budget(job));
        end.map_err(|cause| plotter::unfinished_error(cause, curve.step() as u64, job))
    }

    fn tone(&self, frame: Frame) -> impl Fn(&Stroke) -> u8 {
        let bounds = self.curve_in(frame).bounds();
        let coloring = self.coloring();
        move |stroke: &Stroke| match coloring {
            StrokeColoring::Order => plotter::by_fraction(stroke),
            StrokeColoring::Height => {
                ((stroke.to.y - bounds.low.y) / bounds.size().y * 255.0) as u8
            }
            // Steps of the golden angle give consecutive colour numbers very different tones.
            StrokeColoring::Rules => (stroke.color * 158) as u8,
        }
    }

    fn color(&self, tone: f32, ramp: &Ramp) -> Rgb {
        if self.coloring() == StrokeColoring::Height { ramp.glow(tone) } else { ramp.vivid(tone) }
    }

    /// The samples, and the turtle's final position.
    fn plot(
        &self,
        job: &Job<'_>,
        supersampling: usize,
    ) -> Result<(Grid<StrokeSample>, Point), RenderError> {
        let pen =
            Plotter::new(&self.placed(job.frame), job.frame, supersampling, self.tone(job.frame));
        let mut pen = if self.fill && self.drawn >= 1.0 { pen.filling() } else { pen };
        let end = self.draw(&mut pen, job)?;
        Ok((pen.finish(), end))
    }
}

impl Geometry for LSystem {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let limit = self.limit(job.frame)?;
        Ok(MeasureInput::counted("its limit", limit.numbers(job)?, |covered| covered > 0)
            .with_origin(SetSource::Curve)
            .known(self.any_curve().dimension()))
    }

    fn curve(&self, job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        let limit = self.limit(job.frame)?;
        let mut tracer = PolylinePen {
            finest: limit.any_curve().bounds().size().max() / 4000.0,
            points: Vec::new(),
            is_broken: false,
        };
        limit.draw(&mut tracer, job)?;
        Ok((!tracer.is_broken).then_some(tracer.points))
    }
}

impl Exports for LSystem {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(Numbers::Grid(plotter::covered(&self.plot(job, 1)?.0)))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        let mut pen = VectorRecorder::new(&self.placed(job.frame), job.frame, self.tone(job.frame));
        self.draw(&mut pen, job)?;
        Ok(pen.finish((self.fill && self.drawn >= 1.0).then(|| ramp.at(INSIDE)), |tone| {
            self.color(tone, ramp)
        }))
    }
}
