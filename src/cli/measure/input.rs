//! Measures one input, which is a data file or a scene.

use std::path::Path;

use super::report::{MeasureResult, Report};
use super::{Measure, MeasureArgs};
use crate::app::Setup;
use crate::base::Progress;
use crate::base::text::grouped;
use crate::cli::failure::Failure;
use crate::cli::scene_from;
use crate::formats;
use crate::formats::data::table::Remarks;
use crate::formats::data::{self, DataFile};
use crate::formats::export::png;
use crate::formats::scenes::presets;
use crate::measure::boxes::SummedAreaTable;
use crate::measure::hurst::{self, Prior, SeriesModel};
use crate::measure::scaling::Unmeasurable;
use crate::measure::{correlation, ink, ruler};
use crate::picture::{Grid, Point};
use crate::scene::{Job, Numbers, Scene};

/// The data in the form that a measure needs.
enum MeasureData {
    Series(Vec<f64>, Prior),
    /// The cells, and the width of one cell.
    Cells(Grid<bool>, f64),
    Curve(Vec<Point>),
    Coordinates(Vec<Vec<f64>>),
}

pub fn measure(
    input: &Path,
    settings: &[String],
    arguments: &MeasureArgs,
    setup: &Setup,
    job: &mut Job<'_>,
) -> Result<Report, Failure> {
    let is_file = input == "-"
        || (input.exists() && presets::unless_hidden(input).is_none())
        || data::is_named(input);
    // Box counting uses a picture's pixels, even if the picture has an embedded scene.
    let is_scene = !is_file
        || formats::holds_scenes(input)
        || ((arguments.measure != Measure::Box || !settings.is_empty())
            && png::carries_scene(input));
    let (mut remarks, mut column, mut unit, mut theory) = (Remarks::default(), None, None, None);
    let is_for_files = !arguments.column.is_empty()
        || arguments.threshold.is_some()
        || arguments.ink.is_some()
        || arguments.edges;
    let measure_data = if is_scene && is_for_files {
        return Err(Failure::FileOptionsForScene(input.to_owned()));
    } else if is_scene {
        let scene = scene_from(input, settings, setup)?;
        scene.kind().check_frame(job.frame)?;
        of_scene(&scene, arguments, &mut remarks, &mut theory, &mut job.part(0.0..0.6))?
    } else if let Some(setting) = settings.first() {
        return Err(Failure::SettingForData { input: input.to_owned(), setting: setting.clone() });
    } else {
        let mut data = DataFile::read(input, &arguments.options(), job.progress.part(0.0..0.4))?;
        let measure_data = match arguments.measure {
            Measure::Hurst => {
                data.series().map(|(series, prior)| MeasureData::Series(series, prior))
            }
            Measure::Box => data.ink().map(|(cells, width)| MeasureData::Cells(cells, width)),
            Measure::Ruler => data.curve().map(MeasureData::Curve),
            Measure::Correlation => data.coordinates().map(MeasureData::Coordinates),
        }?;
        (remarks, column, unit) = (data.remarks, data.column, data.unit);
        measure_data
    };

    let mut result = result(measure_data, arguments, &mut remarks, job.progress.part(0.6..1.0))
        .map_err(|cause| Failure::Unmeasurable {
            input: input.to_owned(),
            column: column.clone(),
            cause,
        })?;
    if let MeasureResult::Boxes(scaling)
    | MeasureResult::Ruler(scaling)
    | MeasureResult::Pairs(scaling) = &mut result
    {
        scaling.compare(theory);
    }
    Ok(Report { result, remarks, column, unit, theory })
}

fn of_scene(
    scene: &Scene,
    arguments: &MeasureArgs,
    remarks: &mut Remarks,
    theory: &mut Option<f64>,
    job: &mut Job<'_>,
) -> Result<MeasureData, Failure> {
    if arguments.measure == Measure::Hurst {
        let numbers = scene.numbers(job)?;
        let is_path = !matches!(numbers, Numbers::Table(_));
        let series = match numbers {
            Numbers::Paths(mut paths) => paths.swap_remove(0),
            Numbers::Table(mut columns) => columns.pop().unwrap_or_default().1,
            Numbers::Field(heights) => heights
                .rows()
                .nth(heights.height() / 2)
                .unwrap_or_default()
                .iter()
                .copied()
                .map(f64::from)
                .collect(),
            Numbers::Grid(_) => {
                return Err(Failure::NotASeries(scene.info().name));
            }
        };
        return Ok(MeasureData::Series(
            series,
            arguments
                .reading
                .or(is_path.then_some(SeriesModel::Path))
                .map_or(Prior::Nothing, Prior::Given),
        ));
    }
    let measure_input = scene.subject().set_to_measure(job)?;
    remarks.notes.push(format!("measured {}", measure_input.what));
    *theory = measure_input.theory.filter(|_| !arguments.outline);
    Ok(match arguments.measure {
        Measure::Ruler => MeasureData::Curve(scene.subject().curve_to_measure(job)?),
        Measure::Correlation => {
            MeasureData::Coordinates(correlation::coordinates(&measure_input.cells))
        }
        _ => MeasureData::Cells(measure_input.cells, 1.0),
    })
}

fn result(
    measure_data: MeasureData,
    arguments: &MeasureArgs,
    remarks: &mut Remarks,
    progress: Progress<'_>,
) -> Result<MeasureResult, Unmeasurable> {
    Ok(match measure_data {
        MeasureData::Series(series, prior) => {
            MeasureResult::Hurst(hurst::estimate(&series, prior, progress)?, series.len())
        }
        MeasureData::Cells(cells, width) => {
            let mut scaling = SummedAreaTable::new(&if arguments.outline {
                ink::outline(&cells)
            } else {
                cells
            })?
            .dimension(progress)?;
            scaling.scales.iter_mut().for_each(|scale| scale[0] *= width);
            scaling.line.intercept -= scaling.line.slope * width.log10();
            MeasureResult::Boxes(scaling)
        }
        MeasureData::Curve(curve) => MeasureResult::Ruler(ruler::dimension(&curve, progress)?),
        MeasureData::Coordinates(columns) if columns.len() == 1 => {
            let (scaling, embedding) =
                correlation::embedded(&columns[0], arguments.embed, arguments.delay, progress)?;
            remarks.notes.push(format!(
                "embedded in {} axes with a delay of {}",
                embedding.depth, embedding.delay
            ));
            let longest = correlation::LONGEST_EMBEDDED;
            remarks.notes.extend(
                (columns[0].len() > longest)
                    .then(|| format!("took the first {} samples", grouped(longest as u64))),
            );
            MeasureResult::Pairs(scaling)
        }
        MeasureData::Coordinates(columns) => MeasureResult::Pairs(correlation::dimension(
            &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
            0,
            progress,
        )?),
    })
}
