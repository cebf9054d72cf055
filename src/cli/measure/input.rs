//! Measures one input, which is a data file or a scene.

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::report::{Report, Row};
use super::{Measure, MeasureArgs, series};
use crate::app::Setup;
use crate::base::text::{grouped, printable};
use crate::base::{Progress, ProgressSink};
use crate::cli::failure::Failure;
use crate::cli::quiet_scene_from;
use crate::formats;
use crate::formats::data::{self, DataFile, DataSeries, Found, NamedSeries, Remarks};
use crate::formats::export::mask::MaskFile;
use crate::formats::export::png;
use crate::formats::scenes::names;
use crate::measure::boxes::{self, CellSet};
use crate::measure::{Estimate, Unmeasurable, correlation, ink, ruler, surface};
use crate::picture::{Grid, Point};
use crate::scene::{Job, PointSet, RenderObserver, Scene};

pub struct InputToMeasure<'a> {
    pub path: &'a Path,
    pub settings: &'a [String],
    pub arguments: &'a MeasureArgs,
    pub mask_file: Option<&'a MaskFile>,
}

/// The data in the form that a measure needs.
enum MeasureData {
    Series(Vec<NamedSeries>),
    /// With the dimension that it has in theory.
    Geometric(Found<Geometric>, Option<f64>),
}

enum Geometric {
    Cells(CellSet),
    Heights(Grid<f32>),
    Curve(Vec<Point>),
    /// With the number of rows within which points are not compared.
    Coordinates(Vec<Vec<f64>>, usize),
}

/// Keeps a scene's warnings, so that they stand with its result.
#[derive(Default)]
struct WarningLog(Mutex<Vec<String>>);

impl ProgressSink for WarningLog {}

impl RenderObserver for WarningLog {
    fn warning(&self, message: &str) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(message.to_owned());
    }
}

impl InputToMeasure<'_> {
    /// A row for each column and each window, or one for the whole input.
    pub fn measure(&self, setup: &Setup, job: &mut Job<'_>) -> Vec<Row> {
        let name = printable(&self.path.to_string_lossy());
        job.progress.report(0.0);
        job.observer.remark(&name);
        let row = |outcome| vec![Row { input: name.clone(), column: None, window: None, outcome }];
        let (data, progress) =
            (self.data(setup, &mut job.part(0.0..0.5)), job.progress.part(0.5..1.0));
        match data {
            Ok(MeasureData::Series(columns)) => {
                series::measure(&name, columns, self.arguments, progress)
            }
            Ok(MeasureData::Geometric(found, theory)) => row(self.report(found, theory, progress)),
            Err(failure) => row(Err(failure)),
        }
    }

    fn is_scene(&self) -> bool {
        let Self { path, settings, arguments, .. } = *self;
        let is_file =
            path == "-" || (path.exists() && names::preset(path).is_none()) || data::is_named(path);
        // These measures use a picture's pixels, even if the picture has an embedded scene.
        let wants_pixels =
            matches!(arguments.measure, Measure::Box | Measure::Surface) && settings.is_empty();
        !is_file || formats::holds_scenes(path) || (!wants_pixels && png::carries_scene(path))
    }

    fn data(&self, setup: &Setup, job: &mut Job<'_>) -> Result<MeasureData, Failure> {
        let (input, arguments) = (self.path.to_owned(), self.arguments);
        if self.is_scene() {
            if let Some(option) = arguments.file_option() {
                return Err(Failure::FileOptionForScene { input, option });
            }
            let scene = quiet_scene_from(self.path, self.settings, setup)?;
            let log = WarningLog(Mutex::new(scene.warning().into_iter().collect()));
            let named = |error: crate::scene::RenderError| {
                formats::FileError::from(error).within(self.path)
            };
            let mut data = self
                .of_scene(&scene, &mut Job { observer: &log, cache: job.cache, ..*job })
                .map_err(named)?;
            let remarks = match &mut data {
                MeasureData::Geometric(found, _) => Some(&mut found.remarks),
                MeasureData::Series(columns) => {
                    columns[0].1.as_mut().ok().map(|series| &mut series.remarks)
                }
            };
            if let Some(remarks) = remarks {
                remarks.warnings = log.0.into_inner().unwrap_or_else(PoisonError::into_inner);
                remarks.warnings.dedup();
            }
            return Ok(data);
        }
        if let Some(setting) = self.settings.first() {
            return Err(Failure::SettingForData { input, setting: setting.clone() });
        }
        let file = DataFile::read(self.path, &arguments.data(), job.progress.part(0.0..0.7))?;
        let found = match arguments.measure {
            Measure::Hurst | Measure::Dfa => return Ok(MeasureData::Series(file.series()?)),
            Measure::Box => file.mask(&arguments.boxes())?.map(|mask| Geometric::Cells(mask.set)),
            Measure::Surface => file.heights()?.map(Geometric::Heights),
            Measure::Ruler => file.curve()?.map(Geometric::Curve),
            Measure::Correlation => {
                file.coordinates()?.map(|columns| Geometric::Coordinates(columns, 0))
            }
        };
        Ok(MeasureData::Geometric(found, None))
    }

    fn of_scene(
        &self,
        scene: &Scene,
        job: &mut Job<'_>,
    ) -> Result<MeasureData, crate::scene::RenderError> {
        let (subject, arguments, mut remarks) =
            (scene.subject(), self.arguments, Remarks::default());
        scene.kind().check_frame(job.frame)?;
        let (data, theory) = match arguments.measure {
            Measure::Hurst | Measure::Dfa => {
                let (values, prior) = subject.series_to_measure(job)?;
                return Ok(MeasureData::Series(vec![(
                    String::new(),
                    Ok(DataSeries { values, prior, remarks }),
                )]));
            }
            Measure::Surface => (Geometric::Heights(subject.heights_to_measure(job)?), None),
            Measure::Correlation => {
                let (PointSet { columns, window, theory }, what) =
                    subject.points_to_measure(job)?;
                remarks.notes.push(format!("measured {what}"));
                (Geometric::Coordinates(columns, window), theory)
            }
            measure => {
                let measure_input = subject.set_to_measure(!arguments.moments().is_empty(), job)?;
                remarks.notes.push(format!("measured {}", measure_input.what));
                let data = match measure {
                    Measure::Ruler => Geometric::Curve(subject.curve_to_measure(job)?),

                    _ => Geometric::Cells(measure_input.set),
                };
                (data, measure_input.theory.filter(|_| !arguments.ink.outline))
            }
        };
        Ok(MeasureData::Geometric(Found { data, remarks, unit: None }, theory))
    }

    fn report(
        &self,
        found: Found<Geometric>,
        theory: Option<f64>,
        progress: Progress<'_>,
    ) -> Result<Report, Failure> {
        let Found { mut data, mut remarks, unit } = found;
        if let Geometric::Cells(set) = &mut data {
            if self.arguments.ink.outline {
                (set.pages, set.masses) = (ink::outline(&set.pages), None);
            }
            self.mask_file.map(|file| file.write(&set.pages)).transpose()?;
        }
        let mut estimate = self.estimate(&data, &mut remarks, progress).map_err(|cause| {
            Failure::Unmeasurable { place: printable(&self.path.to_string_lossy()), cause }
        })?;
        estimate.compare(theory);
        Ok(Report { estimate, remarks, unit, theory })
    }

    fn estimate(
        &self,
        data: &Geometric,
        remarks: &mut Remarks,
        progress: Progress<'_>,
    ) -> Result<Estimate, Unmeasurable> {
        let (arguments, fit) = (self.arguments, self.arguments.common.fit);
        Ok(match data {
            Geometric::Cells(set) => {
                Estimate::Boxes(boxes::estimate(set, &arguments.boxes(), progress)?.0)
            }
            Geometric::Heights(heights) => {
                Estimate::Surface(surface::estimate(heights, fit, progress)?)
            }
            Geometric::Curve(curve) => Estimate::Ruler(ruler::dimension(curve, fit, progress)?),
            Geometric::Coordinates(columns, _) if columns.len() == 1 => {
                let (scaling, embedding) = correlation::embedded(
                    &columns[0],
                    arguments.embedding.embed,
                    arguments.embedding.delay,
                    fit,
                    progress,
                )?;
                remarks.notes.push(format!(
                    "embedded in {} axes with a delay of {}",
                    embedding.depth, embedding.delay
                ));
                let longest = correlation::LONGEST_EMBEDDED;
                remarks.notes.extend(
                    (columns[0].len() > longest)
                        .then(|| format!("took the first {} samples", grouped(longest as u64))),
                );
                Estimate::Correlation(scaling)
            }
            Geometric::Coordinates(columns, window) => {
                let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
                Estimate::Correlation(correlation::dimension(&columns, *window, fit, progress)?)
            }
        })
    }
}
