//! Two paths as the x and the y of one line.

use crate::fractal::curve::Pen;
use crate::picture::marks::Layer;
use crate::picture::{Bounds, Frame, Point, Ramp, Raster, View};
use crate::render::plotter::{self, Plotter};
use crate::render::recorder::{MOST_MARKS, VectorRecorder};
use crate::scene::planar;

pub struct Trail(pub Vec<Point>);

impl Trail {
    pub fn of(xs: &[f64], ys: &[f64]) -> Self {
        Self(xs.iter().zip(ys).map(|(&x, &y)| Point::new(x, y)).collect())
    }

    fn view(&self, frame: Frame) -> View {
        planar::view_of(Bounds::around(self.0.iter().copied()), frame)
    }

    pub fn picture(&self, ramp: &Ramp, frame: Frame) -> Raster {
        let mut pen = Plotter::new(
            &self.view(frame),
            frame,
            plotter::supersampling(frame),
            plotter::by_fraction,
        );
        pen.line(&self.0);
        Raster::figure(
            plotter::pixels(&pen.finish(), frame, ramp.backdrop(), |tone| ramp.vivid(tone)),
            ramp.backdrop(),
        )
    }

    /// The trail as vector layers, or `None` if it has too many strokes.
    pub fn layers(&self, ramp: &Ramp, frame: Frame) -> Option<Vec<Layer>> {
        if self.0.len() > MOST_MARKS {
            return None;
        }
        let mut pen = VectorRecorder::new(&self.view(frame), frame, plotter::by_fraction);
        pen.line(&self.0);
        pen.finish(None, |tone| ramp.vivid(tone))
    }
}
