//! The set whose dimension is measured for a scene.

use super::kind::Kind;
use super::{Job, Numbers, RenderError, Unsupported};
use crate::measure::ink::outline;
use crate::picture::{Drawing, Frame, Grid, Palette, Pixel, PixelMode, Point};

/// A set in the plane, as cells.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasureInput {
    /// Which part of the scene it is, such as "its attractor".
    pub what: &'static str,
    pub cells: Grid<bool>,
    /// Its dimension, where that is known.
    pub theory: Option<f64>,
}

impl MeasureInput {
    pub fn of(what: &'static str, cells: Grid<bool>) -> Self {
        Self { what, cells, theory: None }
    }

    /// The same set, with its theoretical dimension.
    pub fn known(self, theory: Option<f64>) -> Self {
        Self { theory, ..self }
    }

    /// The pixels that are on when the kind's picture, or its first plot, is drawn as dots.
    pub fn rendered(
        what: &'static str,
        kind: &dyn Kind,
        job: &mut Job<'_>,
    ) -> Result<Self, RenderError> {
        let frame = Frame { pixel_mode: PixelMode::Dots, ..job.frame };
        let drawing = kind.render(&Palette::default().ramp(), &mut job.within(frame))?.drawing;
        let raster = match drawing {
            Drawing::Chart(chart) => chart.curves(&chart.plots[0], frame, Point::repeat(0.5)),
            Drawing::Raster(raster, _) | Drawing::Beside(raster, _) => raster,
        };
        Ok(Self::of(what, raster.pixels.map(|&pixel| Pixel::is_on(pixel))))
    }

    /// The cells of a `Numbers::Grid` for which `is_in` holds.
    pub fn counted(what: &'static str, numbers: Numbers, is_in: impl Fn(i32) -> bool) -> Self {
        Self::of(
            what,
            if let Numbers::Grid(grid) = numbers {
                grid.map(|&count| is_in(count))
            } else {
                Grid::filled(0, 0, false)
            },
        )
    }

    /// The boundary of the set.
    pub fn outlined(self) -> Self {
        Self { cells: outline(&self.cells), ..self }
    }
}

impl dyn Kind {
    /// The set to measure for this kind.
    pub fn set_to_measure(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let kind = self.for_measuring(job.frame);
        match kind.geometry() {
            Some(geometry) => geometry.measure_input(job),
            None => MeasureInput::rendered("its picture", &*kind, job),
        }
    }

    /// The same set as one unbroken line. It is an error if it is not one.
    pub fn curve_to_measure(&self, job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        let kind = self.for_measuring(job.frame);
        let curve = kind.geometry().map(|geometry| geometry.curve(job)).transpose()?;
        Ok(curve.flatten().ok_or(Unsupported::Curve)?)
    }

    /// A measurement must not depend on the frame that the kind was last shown in.
    fn for_measuring(&self, frame: Frame) -> Box<dyn Kind> {
        let mut kind = self.boxed();
        kind.adapt(Frame { pixel_mode: PixelMode::Dots, ..frame });
        kind
    }
}
