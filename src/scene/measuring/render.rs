//! Draws the measuring view. The measurement is cached, and reused for each size of box or ruler.

use std::ops::Range;

use rayon::prelude::*;

use super::{FINENESS, MeasureMode, Measuring, figures};
use crate::base::Progress;
use crate::base::text::{counted, grouped, readable, significant};
use crate::measure::boxes::{self, BoxOptions, SummedTable};
use crate::measure::dfa::{self, DfaOptions};
use crate::measure::hurst::{self, Prior};
use crate::measure::{
    Estimate, Uncertain, Unmeasurable, correlation, plots, ruler, series, surface,
};
use crate::picture::{Chart, Drawing, Frame, Grid, Plot, Point, Ramp, Raster};
use crate::scene::{
    Cache, Fact, Geometry, Job, PointSet, RenderError, RenderStats, Rendering, SceneError,
};

/// The side of the grid that a scene is measured on, whatever the size of the screen.
const CELLS: usize = 1200;
/// The fraction of the width that the set gets. The plot has the rest.
const SET_WIDTH: f64 = 0.56;
/// The orders q that are shown.
const MOMENTS: [f64; 11] = [-5.0, -4.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
/// At most about this many windows slide along a series.
const WINDOWS: usize = 100;

enum MeasuredData {
    Cells(SummedTable),
    Curve(Vec<Point>),
    Heights(Grid<f32>),
    Series(Vec<f64>),
    Points(Vec<Vec<f64>>),
}

struct Measured {
    data: MeasuredData,
    estimate: Estimate,
    theory: Option<f64>,
}

#[derive(Debug, thiserror::Error)]
#[error("This cannot be measured: {0}")]
struct NotMeasured(Unmeasurable);

impl From<Unmeasurable> for RenderError {
    fn from(cause: Unmeasurable) -> Self {
        match cause {
            Unmeasurable::Cancelled(cause) => cause.into(),
            _ => SceneError::about("measure", NotMeasured(cause)).into(),
        }
    }
}

fn measured(measuring: &Measuring, job: &Job<'_>) -> Result<Measured, RenderError> {
    let (making, progress) = (job.progress.part(0.0..0.8), job.progress.part(0.8..1.0));
    let mut cache = Cache::default();
    let job = &mut Job {
        progress: making,
        ..Job::new(Frame::square(CELLS, CELLS), job.cancel, &mut cache, &())
    };
    let (subject, mode) = (&*measuring.subject, measuring.mode.unwrap_or(MeasureMode::Boxes));
    let moments = if matches!(mode, MeasureMode::Generalized | MeasureMode::Multifractal) {
        MOMENTS.to_vec()
    } else {
        Vec::new()
    };
    let (mut estimate, data, theory) = match mode {
        MeasureMode::Boxes | MeasureMode::Lacunarity | MeasureMode::Generalized => {
            let measure_input = subject.set_to_measure(!moments.is_empty(), job)?;
            let (estimate, table) =
                boxes::estimate(&measure_input.set, &BoxOptions { fit: None, moments }, progress)?;
            (Estimate::Boxes(estimate), MeasuredData::Cells(table), measure_input.theory)
        }
        MeasureMode::Ruler => {
            let (theory, curve) =
                (subject.set_to_measure(false, job)?.theory, subject.curve_to_measure(job)?);
            (
                Estimate::Ruler(ruler::dimension(&curve, None, progress)?),
                MeasuredData::Curve(curve),
                theory,
            )
        }
        MeasureMode::Correlation => {
            let (PointSet { columns, window, theory }, _) = subject.points_to_measure(job)?;
            let axes: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
            let scaling = correlation::dimension(&axes, window, None, progress)?;
            (Estimate::Correlation(scaling), MeasuredData::Points(columns), theory)
        }
        MeasureMode::Surface => {
            let heights = subject.heights_to_measure(job)?;
            (
                Estimate::Surface(surface::estimate(&heights, None, progress)?),
                MeasuredData::Heights(heights),
                None,
            )
        }
        MeasureMode::Dfa | MeasureMode::Multifractal => {
            let (values, _) = subject.series_to_measure(job)?;
            let estimate =
                dfa::estimate(&values, &DfaOptions { moments, ..DfaOptions::default() }, progress)?;
            (Estimate::Dfa(estimate), MeasuredData::Series(values), None)
        }
        MeasureMode::Windows => {
            let (values, prior) = subject.series_to_measure(job)?;
            (
                Estimate::Hurst(hurst::estimate(&values, prior, None, progress)?),
                MeasuredData::Series(values),
                None,
            )
        }
    };
    estimate.compare(theory);
    Ok(Measured { data, estimate, theory })
}

/// H in windows whose length falls from half the series as `fineness` rises. All are read as the
/// whole series is, and one that cannot be measured is left out.
fn in_windows(
    values: &[f64],
    prior: Prior,
    fineness: u64,
    progress: Progress<'_>,
) -> Result<Vec<(Range<usize>, Uncertain)>, Unmeasurable> {
    let length = ((values.len() as f64 / (1.0 + fineness as f64 / 2.0).exp2()) as usize)
        .max(series::FEWEST_SAMPLES);
    let windows = series::windows(values.len(), length, (length / 4).max(values.len() / WINDOWS))?;
    let done = progress.tasks(windows.len());
    let one = |window: Range<usize>| {
        let found = hurst::estimate(
            &values[window.clone()],
            prior,
            None,
            Progress::silent(progress.cancel),
        );
        done.finish_one().map(|()| found.ok().map(|found| (window, found.hurst))).transpose()
    };
    let found: Vec<_> = windows.into_par_iter().filter_map(one).collect::<Result<_, _>>()?;
    if found.is_empty() { Err(Unmeasurable::ConstantSeries) } else { Ok(found) }
}

impl Measured {
    /// `remark` is what the status line says.
    fn stats(&self, remark: String) -> RenderStats {
        let (answer, warnings) = self.estimate.answer();
        let or_none = |text: String| if text.is_empty() { "none".to_owned() } else { text };
        let name = match self.estimate {
            Estimate::Hurst(_) => "measured_hurst",
            Estimate::Dfa(_) => "measured_alpha",
            _ => "measured_dimension",
        };
        let facts = vec![
            Fact::number(name, answer.value),
            Fact::interval("measured_interval", answer.interval),
            Fact::new(
                "theory",
                self.theory,
                or_none(self.theory.map(|theory| significant(theory, 4)).unwrap_or_default()),
            ),
            Fact::new("measure_warnings", warnings, or_none(warnings.join(" "))),
        ];
        let doubts = (!warnings.is_empty())
            .then(|| format!("  {}", counted(warnings.len() as u64, "warning")));
        RenderStats {
            facts,
            remark: Some(remark + &doubts.unwrap_or_default()),
            ..RenderStats::default()
        }
    }

    fn answer(&self) -> String {
        let theory =
            self.theory.map_or_else(String::new, |theory| format!(", in theory {theory:.3}"));
        format!("{} = {:.2}{theory}", self.estimate.symbol(), self.estimate.answer().0)
    }

    /// The index of the scale that is shown at this fineness, and its size.
    fn shown(&self, fineness: u64) -> (usize, f64) {
        let Some(scaling) = self.estimate.scaling() else { return (0, 0.0) };
        let is_curve = matches!(self.data, MeasuredData::Curve(_));
        let last = if is_curve { scaling.scales.len() } else { scaling.fitted.end } - 1;
        let shown =
            last - (last - scaling.fitted.start) * fineness as usize / FINENESS.most as usize;
        (shown, scaling.scales[shown][0])
    }

    /// The figure if it has one, the plots, and the words for the status line.
    fn view(
        &self,
        measuring: &Measuring,
        ramp: &Ramp,
        pane: Frame,
        job: &Job<'_>,
    ) -> Result<(Option<Raster>, Vec<Plot>, String), RenderError> {
        let ((shown, size), answer, columns) =
            (self.shown(measuring.fineness), self.answer(), job.frame.width);
        let fit = |first: usize| self.estimate.plot(first, ramp);
        Ok(match (&self.data, &self.estimate, measuring.mode) {
            (
                MeasuredData::Cells(table),
                Estimate::Boxes(found),
                Some(MeasureMode::Generalized),
            ) => {
                let pixels = figures::shrunk(table, ramp.vivid(0.1), pane).0;
                let orders = found.generalized.iter().filter(|(q, _)| (0.0..=2.0).contains(q));
                let orders: Vec<String> =
                    orders.map(|(q, found)| format!("D({q}) = {:.2}", found.value)).collect();
                (
                    Some(Raster::figure(pixels, ramp.backdrop())),
                    found.generalized_plot(ramp).into_iter().collect(),
                    orders.join("  "),
                )
            }
            (MeasuredData::Cells(table), Estimate::Boxes(found), Some(MeasureMode::Lacunarity)) => {
                let value = table.lacunarity(size as usize).map_or("none".to_owned(), readable);
                let words = format!("lacunarity {value} for boxes of {size}");
                (
                    Some(figures::boxes(table, size as usize, ramp, pane).0),
                    vec![found.lacunarity_plot(ramp)],
                    words,
                )
            }
            (MeasuredData::Cells(table), found, _) => {
                let (raster, count) = figures::boxes(table, size as usize, ramp, pane);
                // The figure of a stack is its shadow, which meets fewer boxes than the stack does.
                let in_stack = found
                    .scaling()
                    .filter(|_| table.size()[2] > 1)
                    .map(|scaling| scaling.scales[shown][1] as u64);
                (
                    Some(raster),
                    vec![fit(shown)],
                    format!("{} boxes  {answer}", grouped(in_stack.unwrap_or(count))),
                )
            }
            (MeasuredData::Curve(curve), ..) => {
                let (raster, steps) = figures::walked(curve, size, ramp, pane);
                let unit = measuring
                    .subject
                    .geometry()
                    .and_then(Geometry::unit)
                    .map_or_else(String::new, |unit| format!(" {unit}"));
                let [steps, size, length] = [steps, size, steps * size].map(readable);
                (
                    Some(raster),
                    vec![fit(shown)],
                    format!("{steps} rulers of {size}: length {length}{unit}  {answer}"),
                )
            }
            (MeasuredData::Points(columns), found, _) => {
                let share = found.scaling().map_or(0.0, |scaling| scaling.scales[shown][1]);
                let words = format!(
                    "{}% of pairs within {}  {answer}",
                    significant(100.0 * share, 3),
                    significant(size, 3)
                );
                (Some(figures::neighbours(columns, size, ramp, pane)), vec![fit(shown)], words)
            }
            (MeasuredData::Heights(heights), ..) => (
                Some(figures::shaded(heights, ramp, pane)),
                vec![fit(0)],
                format!("surface {answer}"),
            ),
            (MeasuredData::Series(values), Estimate::Hurst(whole), _) => {
                let windows = in_windows(
                    values,
                    Prior::Given(whole.reading),
                    measuring.fineness,
                    job.progress.part(0.9..1.0),
                )?;
                let (series, over_time) = (
                    figures::series("x", values, ramp, columns),
                    plots::over_time("H", &windows, ramp),
                );
                let words = format!(
                    "windows of {}  overall {answer}",
                    counted(windows[0].0.len() as u64, "sample")
                );
                (None, vec![series.clone(), Plot { x: series.x, ..over_time }], words)
            }
            (MeasuredData::Series(_), Estimate::Dfa(found), Some(MeasureMode::Multifractal)) => {
                let holders = || found.generalized.iter().map(|order| order.holder);
                let width = holders().fold(f64::MIN, f64::max) - holders().fold(f64::MAX, f64::min);
                (
                    None,
                    found.multifractal_plots(ramp),
                    format!("multifractal DFA  spectrum {width:.2} wide"),
                )
            }
            (MeasuredData::Series(values), found, _) => {
                let plots = vec![figures::detrended(values, size as usize, ramp, columns), fit(0)];
                (None, plots, format!("DFA  {}", found.summary()))
            }
        })
    }
}

pub(super) fn analyze(measuring: &Measuring, job: &Job<'_>) -> Result<RenderStats, RenderError> {
    measured(measuring, job).map(|measured| measured.stats(measured.answer()))
}

pub(super) fn picture(
    measuring: &Measuring,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let pane = job.frame.left_part(SET_WIDTH);
    let mut cache = std::mem::take(job.cache);
    let draw = |measured: &mut Measured| {
        let (figure, plots, words) = measured.view(measuring, ramp, pane, job)?;
        let chart = Chart::new(plots, ramp.clone());
        let drawing = match figure {
            Some(raster) => Drawing::Beside(raster, Vec::new(), chart),
            None => Drawing::Chart(chart),
        };
        Ok(Rendering { drawing, stats: measured.stats(words) })
    };
    let rendering = cache.memoized(
        (measuring.subject.clone(), measuring.mode),
        |_| measured(measuring, job),
        draw,
    );
    *job.cache = cache;
    rendering?
}
