//! Draws the measuring view. The measurement is cached, and reused for each size of box or ruler.

use super::{FINENESS, MeasureMode, figures};
use crate::base::Progress;
use crate::base::text::{counted, grouped, readable, significant};
use crate::measure::boxes::SummedTable;
use crate::measure::plots::{self, Medium};
use crate::measure::{
    self, Data, Dataset, Details, Estimate, Measure, Method, PointSet, Uncertain, Unmeasurable,
    series, windows,
};
use crate::picture::{Chart, Drawing, Frame, Plot, Ramp, Raster};
use crate::scene::subject::Subject;
use crate::scene::{Cache, Fact, Job, RenderError, RenderStats, Rendering, SceneError};

/// The fraction of the width that the set gets. The plot has the rest.
const SET_WIDTH: f64 = 0.56;
/// The orders q that are shown.
const MOMENTS: [f64; 11] = [-5.0, -4.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
/// At most about this many windows slide along a series.
const WINDOWS: usize = 100;

struct Measured {
    dataset: Dataset,
    estimate: Estimate,
    /// The set in which boxes were counted.
    table: Option<SummedTable>,
}

/// The figure if there is one, the plots, and the words for the status line.
type Shown = (Option<Raster>, Vec<Plot>, String);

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

impl MeasureMode {
    fn method(self) -> Method {
        let method = Method::of(match self {
            Self::Boxes | Self::Lacunarity | Self::Generalized => Measure::Boxes,
            Self::Ruler => Measure::Ruler,
            Self::Surface => Measure::Surface,
            Self::Dfa | Self::Multifractal => Measure::Dfa,
            Self::Windows => Measure::Hurst,
            Self::Correlation => Measure::Correlation,
        });
        let has_orders = matches!(self, Self::Generalized | Self::Multifractal);
        Method { moments: if has_orders { MOMENTS.to_vec() } else { Vec::new() }, ..method }
    }
}

impl Measured {
    fn new(subject: &Subject, mode: MeasureMode, job: &Job<'_>) -> Result<Self, RenderError> {
        let method = mode.method();
        let mut cache = Cache::default();
        let making = &mut Job {
            progress: job.progress.part(0.0..0.7),
            ..Job::new(job.frame, job.cancel, &mut cache, &())
        };
        let mut dataset = subject.dataset(&method, making)?.0.into_owned();
        let estimate = measure::estimate(&dataset, &method, job.progress.part(0.7..0.9))?;
        let table = match (&estimate.details, &dataset.data) {
            (Details::Boxes(found), _) => {
                Some(SummedTable::new(&found.set.pages, Progress::silent(job.cancel))?)
            }
            (Details::Correlation(_), data) => {
                dataset.data = Data::Points(PointSet::to_show(data));
                None
            }
            _ => None,
        };
        Ok(Self { dataset, estimate, table })
    }

    /// `remark` is what the status line says.
    fn stats(&self, remark: String) -> RenderStats {
        let Estimate { details, findings, theory, .. } = &self.estimate;
        let name = match details.measure() {
            Measure::Hurst => "measured_hurst",
            Measure::Dfa => "measured_alpha",
            _ => "measured_dimension",
        };
        let mut facts = Fact::of_estimate(
            [name, "measured_interval", "measure_status", "measure_adjustments", "measured_raw"],
            &self.estimate,
        );
        let doubts = findings.doubts();
        facts.extend([
            Fact::new(
                "theory",
                *theory,
                theory.map_or("none".to_owned(), |theory| significant(theory, 4)),
            ),
            Fact::sentences("measure_warnings", &doubts),
        ]);
        let warnings = (!doubts.is_empty()).then(|| counted(doubts.len() as u64, "warning"));
        let words: Vec<String> =
            [remark].into_iter().chain(findings.tally()).chain(warnings).collect();
        RenderStats { facts, remark: Some(words.join("  ")), ..RenderStats::default() }
    }

    fn answer(&self) -> String {
        let theory = self.estimate.theory.map(|theory| format!(", in theory {theory:.3}"));
        self.estimate.headline(2) + &theory.unwrap_or_default()
    }

    /// The index of the scale that is shown at this fineness, with its size and its statistic.
    fn shown(&self, fineness: u64) -> (usize, [f64; 2]) {
        let Some(scaling) = self.estimate.details.scaling() else { return (0, [0.0; 2]) };
        let is_curve = self.estimate.details.measure() == Measure::Ruler;
        let last = if is_curve { scaling.scales.len() } else { scaling.fitted.end } - 1;
        let shown =
            last - (last - scaling.fitted.start) * fineness as usize / FINENESS.most as usize;
        (shown, scaling.scales[shown])
    }

    fn boxes(
        &self,
        table: &SummedTable,
        mode: MeasureMode,
        fineness: u64,
        ramp: &Ramp,
        pane: Frame,
    ) -> Option<Shown> {
        let Details::Boxes(found) = &self.estimate.details else { return None };
        let (shown, [length, mean_count]) = self.shown(fineness);
        let side = (length / found.set.cell).round() as usize;
        if mode == MeasureMode::Generalized {
            let figure =
                Raster::figure(figures::shrunk(table, ramp.vivid(0.1), pane).0, ramp.backdrop());
            let orders = found.generalized.iter().filter(|(q, _)| (0.0..=2.0).contains(q));
            let orders: Vec<String> =
                orders.map(|(q, found)| format!("D({q}) = {:.2}", found.value)).collect();
            return Some((
                Some(figure),
                Vec::from_iter(found.generalized_plot(ramp)),
                orders.join("  "),
            ));
        }
        let (figure, count) = figures::boxes(table, side, ramp, pane);
        if mode == MeasureMode::Lacunarity {
            let value = table.lacunarity(side).map_or("none".to_owned(), readable);
            let words = format!("lacunarity {value} for boxes of {side}");
            return Some((
                Some(figure),
                Vec::from_iter(self.estimate.lacunarity_plot(ramp)),
                words,
            ));
        }
        // The figure of a stack is its shadow, which meets fewer boxes than the stack does.
        let count = if found.axes == 3 { mean_count as u64 } else { count };
        let words = format!("{} boxes  {}", grouped(count), self.answer());
        Some((Some(figure), vec![self.estimate.plot(shown, Medium::Screen, ramp)], words))
    }

    /// H in windows whose length falls from half the series as `fineness` rises.
    fn windows(
        &self,
        values: &[f64],
        fineness: u64,
        ramp: &Ramp,
        job: &Job<'_>,
    ) -> Result<Shown, Unmeasurable> {
        let length = ((values.len() as f64 / (1.0 + fineness as f64 / 2.0).exp2()) as usize)
            .max(series::FEWEST_SAMPLES);
        let step = (length / 4).max(values.len() / WINDOWS);
        let found = windows::estimates(
            &self.dataset,
            &MeasureMode::Windows.method(),
            (length, step),
            job.progress.part(0.9..1.0),
        )?;
        let at_middle = |(window, result): windows::WindowEstimate| {
            Some(((window.start + window.end) as f64 / 2.0, result.ok()?.answer()?))
        };
        let answers: Vec<(f64, Uncertain)> = found.into_iter().filter_map(at_middle).collect();
        let mut plots = vec![figures::series("x", &series::bridged(values), ramp, job.frame.width)];
        plots.extend(
            (!answers.is_empty())
                .then(|| plots::over_time("H", &answers, plots[0].x.clone(), ramp)),
        );
        Ok((
            None,
            plots,
            format!("windows of {}  overall {}", counted(length as u64, "sample"), self.answer()),
        ))
    }

    fn view(
        &self,
        mode: MeasureMode,
        fineness: u64,
        ramp: &Ramp,
        job: &Job<'_>,
    ) -> Result<Shown, Unmeasurable> {
        let (shown, [size, statistic]) = self.shown(fineness);
        let answer = self.answer();
        let pane = job.frame.left_part(SET_WIDTH);
        let fit = |first: usize| self.estimate.plot(first, Medium::Screen, ramp);
        if let Some(boxes) =
            self.table.as_ref().and_then(|table| self.boxes(table, mode, fineness, ramp, pane))
        {
            return Ok(boxes);
        }
        Ok(match (&self.dataset.data, &self.estimate.details) {
            (Data::Lines(lines), _) => {
                let (raster, steps) = figures::walked(&lines[0], size, ramp, pane);
                let unit =
                    self.estimate.unit.as_ref().map_or_else(String::new, |unit| format!(" {unit}"));
                let [steps, size, length] = [steps, size, steps * size].map(readable);
                (
                    Some(raster),
                    vec![fit(shown)],
                    format!("{steps} rulers of {size}: length {length}{unit}  {answer}"),
                )
            }
            (Data::Points(points), _) => {
                let words = format!(
                    "{}% of pairs within {}  {answer}",
                    significant(100.0 * statistic, 3),
                    significant(size, 3)
                );
                (
                    Some(figures::neighbours(&points.columns, size, ramp, pane)),
                    vec![fit(shown)],
                    words,
                )
            }
            (Data::Heights(heights), _) => (
                Some(figures::height_map(heights, ramp, pane)),
                vec![fit(0)],
                format!("surface {answer}"),
            ),
            (Data::Series(series), Details::Hurst(_)) => {
                self.windows(&series.values, fineness, ramp, job)?
            }
            (Data::Series(_), Details::Dfa(found)) if mode == MeasureMode::Multifractal => {
                let holders = || found.generalized.iter().map(|order| order.holder);
                let width = holders().fold(f64::MIN, f64::max) - holders().fold(f64::MAX, f64::min);
                (
                    None,
                    found.multifractal_plots(ramp),
                    format!("multifractal DFA  spectrum {width:.2} wide"),
                )
            }
            (Data::Series(series), _) => {
                let sums = figures::detrended(
                    &series::present(&series.values),
                    size as usize,
                    ramp,
                    job.frame.width,
                );
                (None, vec![sums, fit(0)], format!("DFA  {}", self.estimate.summary()))
            }
            (Data::Cells(_), _) => return Err(Unmeasurable::OtherData),
        })
    }
}

pub(in crate::scene) fn analyze(
    subject: &Subject,
    mode: MeasureMode,
    job: &Job<'_>,
) -> Result<RenderStats, RenderError> {
    Measured::new(subject, mode, job).map(|measured| measured.stats(measured.answer()))
}

pub(in crate::scene) fn picture(
    subject: &Subject,
    mode: MeasureMode,
    fineness: u64,
    ramp: &Ramp,
    job: &mut Job<'_>,
) -> Result<Rendering, RenderError> {
    let key = (subject.clone(), mode);
    job.cached(|cached: &mut Option<((Subject, MeasureMode), Measured)>, job| {
        cached.take_if(|(known, _)| *known != key);
        let (_, measured) = match cached {
            Some(known) => known,
            None => cached.insert((key, Measured::new(subject, mode, job)?)),
        };
        let (figure, plots, words) = measured.view(mode, fineness, ramp, job)?;
        let chart = Chart::new(plots, ramp.clone());
        let drawing = match figure {
            Some(raster) => Drawing::Beside(raster, Vec::new(), chart),
            None => Drawing::Chart(chart),
        };
        Ok(Rendering { drawing, stats: measured.stats(words) })
    })
}
