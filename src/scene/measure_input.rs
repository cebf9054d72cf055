//! What is measured for a fractal: its set, its curve, its points, its series or its heights.

use super::kind::{Geometry, Kind};
use super::{Job, Numbers, RenderError, Unsupported};
use crate::measure::boxes::{CellSet, SetSource};
use crate::measure::hurst::{Prior, SeriesModel};
use crate::measure::ink::outline;
use crate::measure::{Data, Dataset, Measure, Method};
use crate::picture::{Drawing, Frame, Grid, Palette, Pixel, PixelMode, Point};

/// The grid that a scene is measured on, whatever the size of the screen.
pub fn measuring_frame() -> Frame {
    Frame::square(2048, 2048)
}

/// A set, as cells.
#[derive(Clone, Debug, PartialEq)]
pub struct MeasureInput {
    /// Which part of the scene it is, such as "its attractor".
    pub what: &'static str,
    pub set: CellSet,
    /// Its dimension, where that is known.
    pub theory: Option<f64>,
}

impl From<MeasureInput> for Dataset {
    fn from(MeasureInput { set, theory, .. }: MeasureInput) -> Self {
        Self { theory, ..Data::from(set).into() }
    }
}

impl MeasureInput {
    pub fn of(what: &'static str, cells: Grid<bool>) -> Self {
        Self { what, set: CellSet::new(vec![cells], SetSource::Computed), theory: None }
    }

    /// The same set, with its theoretical dimension.
    pub fn known(self, theory: Option<f64>) -> Self {
        Self { theory, ..self }
    }

    /// The pixels that are on when the kind's picture is drawn as dots.
    pub fn rendered(
        what: &'static str,
        kind: &dyn Kind,
        job: &mut Job<'_>,
    ) -> Result<Self, RenderError> {
        let frame = Frame { pixel_mode: PixelMode::Dots, ..job.frame };
        Ok(Self::drawn(
            what,
            kind.render(&Palette::default().ramp(), &mut job.within(frame))?.drawing,
            frame,
        ))
    }

    /// The pixels that are on in a picture, or in a chart's first plot.
    pub fn drawn(what: &'static str, drawing: Drawing, frame: Frame) -> Self {
        let (raster, origin) = match drawing {
            Drawing::Chart(chart) => {
                let frame = Frame { pixel_mode: PixelMode::Dots, ..frame };
                (chart.curves(&chart.plots[0], frame, Point::repeat(0.5)), SetSource::Graph)
            }
            Drawing::Raster(raster, _) | Drawing::Beside(raster, ..) => {
                (raster, SetSource::Computed)
            }
        };
        Self::of(what, raster.pixels.map(|&pixel| Pixel::is_on(pixel))).with_origin(origin)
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

    pub fn with_origin(mut self, origin: SetSource) -> Self {
        self.set.origin = origin;
        self
    }

    /// The boundary of the set.
    pub fn outlined(self) -> Self {
        Self { set: CellSet::new(outline(&self.set.pages), self.set.origin), ..self }
    }
}

impl dyn Kind {
    /// What the method measures of it, and for a set the words for which part that is.
    pub(super) fn dataset(
        &self,
        method: &Method,
        job: &mut Job<'_>,
    ) -> Result<(Dataset, Option<&'static str>), RenderError> {
        if method.measure.is_of_series() || method.measure == Measure::Surface {
            let numbers = self.exports().ok_or(Unsupported::Numbers)?.numbers(job)?;
            return Ok((values(numbers, method.measure)?.into(), None));
        }
        let geometry = self.geometry();
        if method.measure == Measure::Correlation
            && let Some(points) = geometry.map(Geometry::points).transpose()?.flatten()
        {
            return Ok((points, Some("its orbit")));
        }
        let mut input = match geometry {
            Some(geometry) => geometry.measure_input(job)?,
            None => MeasureInput::rendered("its picture", self, job)?,
        };
        let what = Some(input.what);
        if method.measure == Measure::Ruler {
            let curve = geometry.map(|geometry| geometry.curve(job)).transpose()?.flatten();
            let data = Data::Lines(vec![curve.ok_or(Unsupported::Curve)?]);
            return Ok((Dataset { theory: input.theory, ..data.into() }, what));
        }
        if let Some(geometry) = geometry.filter(|_| !method.moments.is_empty())
            && let Some(masses) = geometry.masses(job)?
        {
            input.set.masses = Some(vec![masses]);
        }
        Ok((input.into(), what))
    }
}

/// Its heights for a surface. Else its first path, its last column, or the middle row of its heights.
fn values(numbers: Numbers, measure: Measure) -> Result<Data, Unsupported> {
    let path = Prior::Given(SeriesModel::Path);
    Ok(match numbers {
        Numbers::Field(heights) if measure == Measure::Surface => Data::Heights(heights),
        _ if measure == Measure::Surface => return Err(Unsupported::Heights),
        Numbers::Paths(mut paths) => Data::series(paths.swap_remove(0), path),
        Numbers::Table(mut columns) | Numbers::Iterates(mut columns) => {
            Data::series(columns.pop().unwrap_or_default().1, Prior::Nothing)
        }
        Numbers::Field(heights) => Data::series(
            heights.row(heights.height() / 2).iter().map(|&height| height.into()).collect(),
            path,
        ),
        Numbers::Grid(_) => return Err(Unsupported::Series),
    })
}
