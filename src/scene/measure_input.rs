//! What is measured for a scene: its set, its curve, its series or its heights.

use super::kind::{Geometry, Kind};
use super::{Job, Numbers, RenderError, Unsupported};
use crate::measure::boxes::CellSet;
use crate::measure::correlation;
use crate::measure::hurst::{Prior, SeriesModel};
use crate::measure::ink::outline;
use crate::picture::{Drawing, Frame, Grid, Palette, Pixel, PixelMode, Point};

/// A set, as cells.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasureInput {
    /// Which part of the scene it is, such as "its attractor".
    pub what: &'static str,
    pub set: CellSet,
    /// Its dimension, where that is known.
    pub theory: Option<f64>,
}

/// A set, as points.
#[derive(Clone, Debug, PartialEq)]
pub struct PointSet {
    /// One for each axis. The first two show it best.
    pub columns: Vec<Vec<f64>>,
    /// Points within this many rows of each other are close only because they follow each other.
    pub window: usize,
    pub theory: Option<f64>,
}

impl MeasureInput {
    pub fn of(what: &'static str, cells: Grid<bool>) -> Self {
        Self { what, set: CellSet::of(vec![cells]), theory: None }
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
            Drawing::Raster(raster, _) | Drawing::Beside(raster, ..) => raster,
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
        Self { set: CellSet::of(outline(&self.set.pages)), ..self }
    }
}

impl dyn Kind {
    /// The set to measure for this kind. With `needs_masses`, it has its own measure if there is one.
    pub fn set_to_measure(
        &self,
        needs_masses: bool,
        job: &mut Job<'_>,
    ) -> Result<MeasureInput, RenderError> {
        let kind = self.for_measuring(job.frame);
        let Some(geometry) = kind.geometry() else {
            return MeasureInput::rendered("its picture", &*kind, job);
        };
        let mut measure_input = geometry.measure_input(job)?;
        if needs_masses && let Some(masses) = geometry.masses(job)? {
            measure_input.set.masses = Some(vec![masses]);
        }
        Ok(measure_input)
    }

    /// Points of its attractor or else the cells of its set, and which of those they are.
    pub fn points_to_measure(
        &self,
        job: &mut Job<'_>,
    ) -> Result<(PointSet, &'static str), RenderError> {
        if let Some(points) = self.geometry().map(Geometry::points).transpose()?.flatten() {
            return Ok((points, "its orbit"));
        }
        let MeasureInput { what, set, theory } = self.set_to_measure(false, job)?;
        Ok((PointSet { columns: correlation::coordinates(&set.pages), window: 0, theory }, what))
    }

    /// Its first path, its last column, or the middle row of its heights.
    pub fn series_to_measure(&self, job: &mut Job<'_>) -> Result<(Vec<f64>, Prior), RenderError> {
        let path = Prior::Given(SeriesModel::Path);
        Ok(match self.numbers_to_measure(job)? {
            Numbers::Paths(mut paths) => (paths.swap_remove(0), path),
            Numbers::Table(mut columns) | Numbers::Iterates(mut columns) => {
                (columns.pop().unwrap_or_default().1, Prior::Nothing)
            }
            Numbers::Field(heights) => (
                heights.row(heights.height() / 2).iter().map(|&height| height.into()).collect(),
                path,
            ),
            Numbers::Grid(_) => return Err(Unsupported::Series.into()),
        })
    }

    pub fn heights_to_measure(&self, job: &mut Job<'_>) -> Result<Grid<f32>, RenderError> {
        match self.numbers_to_measure(job)? {
            Numbers::Field(heights) => Ok(heights),
            _ => Err(Unsupported::Heights.into()),
        }
    }

    fn numbers_to_measure(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        self.for_measuring(job.frame).exports().ok_or(Unsupported::Numbers)?.numbers(job)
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
