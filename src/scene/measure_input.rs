//! What is measured of a scene.

use super::kind::Kind;
use super::{Job, Numbers, RenderError};
use crate::kinds::terrain::levels;
use crate::measure::ink::outline;
use crate::picture::{Drawing, Frame, Grid, Palette, Pixel, PixelMode, Point};

/// A set in the plane, as cells.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasureInput {
    /// What it is of the scene, such as "its attractor".
    pub what: &'static str,
    pub cells: Grid<bool>,
    /// Its dimension, where that is known.
    pub theory: Option<f64>,
}

impl MeasureInput {
    pub fn of(what: &'static str, cells: Grid<bool>) -> Self {
        Self { what, cells, theory: None }
    }

    pub fn known(self, theory: Option<f64>) -> Self {
        Self { theory, ..self }
    }

    /// The dots of a kind's picture, or of its first plot.
    pub fn rendered<K: Kind + ?Sized>(
        what: &'static str,
        kind: &K,
        job: &mut Job<'_>,
    ) -> Result<Self, RenderError> {
        let frame = Frame { pixel_mode: PixelMode::Dots, ..job.frame };
        let drawing = kind.render(&Palette::default().ramp(), &mut job.within(frame))?.drawing;
        let raster = match drawing {
            Drawing::Chart(chart) => {
                chart.curves(&chart.plots[0], frame.width, frame.height, Point::repeat(0.5))
            }
            Drawing::Raster(raster, _) | Drawing::Beside(raster, _) => raster,
        };
        Ok(Self::of(what, raster.pixels.map(|&pixel| Pixel::is_on(pixel))))
    }

    /// The cells that a kind's numbers count as covered, hit or inside.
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

    /// Where a kind's heights cross the level that this share of them lies under.
    pub fn coast(what: &'static str, numbers: Numbers, sea: f64) -> Self {
        let land = if let Numbers::Field(heights) = numbers {
            levels::elevations(&heights, sea, 1.0).map(|&elevation| elevation >= 0.0)
        } else {
            Grid::filled(0, 0, false)
        };
        Self::of(what, outline(&land))
    }

    pub fn outlined(self) -> Self {
        Self { cells: outline(&self.cells), ..self }
    }
}
