//! The user's own data in the explorer. It is too large for a scene file, so it cannot be saved as one.

use std::borrow::Cow;
use std::sync::Arc;

use by_address::ByAddress;

use super::SceneAction::{Flip, Zoom};
use super::measuring::{MeasureMode, height_map, shrunk};
use super::setting::Setting;
use super::timeline::Timeline;
use super::{
    Control, Controls, Fact, Family, Footprint, Job, KindInfo, MeasureInput, Numbers, RenderError,
    Rendering, Unsupported, Viewport,
};
use crate::base::Progress;
use crate::base::statistics::differences;
use crate::base::text::counted;
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::measure::boxes::{CellSet, SummedTable};
use crate::measure::hurst::{HurstEstimate, SeriesModel};
use crate::measure::{
    self, Data, Dataset, Details, Estimate, Measure, Method, Unmeasurable, series,
};
use crate::picture::{
    Axis, Chart, Drawing, Grid, Palette, PixelMode, Plot, Ramp, Raster, Series, Tint,
};

/// The simulated series that is shown for comparison has at most this many samples.
const MAX_SIMULATED_SAMPLES: usize = 1 << 20;

#[derive(Debug)]
struct Contents {
    /// A series or a set.
    main: Dataset,
    /// A map's longest curve, or a photograph's heights.
    other: Option<Dataset>,
    /// That of a series.
    estimate: Option<Estimate>,
    warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Document {
    /// Two documents have the same data if they were opened together.
    contents: ByAddress<Arc<Contents>>,
    family: Family,
    shows_spectrum: bool,
    seed: u64,
    timeline: Timeline,
}

impl Document {
    /// A series is measured at once. `warnings` are those of its reader.
    pub fn new(
        main: Dataset,
        other: Option<Dataset>,
        mut warnings: Vec<String>,
        family: Family,
        progress: Progress<'_>,
    ) -> Result<Self, Unmeasurable> {
        let (length, estimate) = match &main.data {
            Data::Series(given) => (
                series::present(&given.values).len(),
                Some(measure::estimate(&main, &Method::of(Measure::Hurst), progress)?),
            ),
            _ => (1, None),
        };
        warnings.extend(estimate.iter().flat_map(|estimate| estimate.findings.doubts()));
        let contents = ByAddress(Arc::new(Contents { main, other, estimate, warnings }));
        Ok(Self {
            contents,
            family,
            shows_spectrum: false,
            seed: 1,
            timeline: Timeline::whole([0.0, length as f64], 1),
        })
    }

    fn series(&self) -> Option<(&[f64], &Estimate, &HurstEstimate)> {
        let Contents { main, estimate, .. } = &*self.contents.0;
        match (&main.data, estimate) {
            (
                Data::Series(series),
                Some(estimate @ Estimate { details: Details::Hurst(hurst), .. }),
            ) => Some((&series.values, estimate, hurst)),
            _ => None,
        }
    }

    fn other(&self) -> Option<&Data> {
        self.contents.0.other.as_ref().map(|other| &other.data)
    }

    /// A set opens in the measuring view.
    pub(super) fn first_measure(&self) -> Option<MeasureMode> {
        match self.other() {
            _ if self.series().is_some() => None,
            Some(Data::Lines(_)) => Some(MeasureMode::Ruler),
            _ => Some(self.measures()[0]),
        }
    }

    pub(super) fn measures(&self) -> &'static [MeasureMode] {
        match self.other() {
            _ if self.series().is_some() => MeasureMode::OF_SERIES,
            Some(Data::Heights(_)) => MeasureMode::OF_HEIGHTS,
            _ => MeasureMode::OF_SETS,
        }
    }

    pub(super) fn dataset(
        &self,
        measure: Measure,
        job: &mut Job<'_>,
    ) -> Result<Cow<'_, Dataset>, RenderError> {
        let Contents { main, other, .. } = &*self.contents.0;
        Ok(Cow::Borrowed(match (measure, &main.data, other) {
            (Measure::Boxes, Data::Series(_), _) => {
                let drawing = self.render(&Palette::default().ramp(), job)?.drawing;
                return Ok(Cow::Owned(MeasureInput::drawn("its graph", drawing, job.frame).into()));
            }
            (Measure::Ruler, _, Some(curve @ Dataset { data: Data::Lines(_), .. })) => curve,
            (Measure::Ruler, ..) => return Err(Unsupported::Curve.into()),
            (Measure::Surface, _, Some(heights @ Dataset { data: Data::Heights(_), .. })) => {
                heights
            }
            (Measure::Surface, ..) => return Err(Unsupported::Heights.into()),
            _ => main,
        }))
    }

    pub(super) fn info(&self) -> KindInfo {
        KindInfo {
            name: "data",
            title: "Data",
            family: self.family,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::STROKES,
        }
    }

    pub(super) fn settings(&mut self) -> Vec<Setting<'_>> {
        if self.series().is_none() {
            return Vec::new();
        }
        std::iter::once(Setting::seed(&mut self.seed))
            .chain(self.timeline.settings("time"))
            .collect()
    }

    pub(super) fn viewport(&mut self) -> Viewport<'_> {
        if self.series().is_some() {
            Viewport::Axis(&mut self.timeline)
        } else {
            Viewport::Whole("set")
        }
    }

    pub(super) fn controls(&self) -> Vec<Control> {
        Controls::<Self>::declared(|controls| {
            if self.series().is_some() {
                let other = if self.shows_spectrum { "series" } else { "spectrum" };
                controls
                    .press(Flip, other, |data| data.shows_spectrum = !data.shows_spectrum)
                    .hint(1);
                if !self.shows_spectrum {
                    controls.reseed("new twin").hint(2);
                    controls
                        .turn_with(Zoom, "zoom", |data, sign, context| {
                            data.viewport().zoom(sign, context.frame)
                        })
                        .hint(3);
                }
            }
            controls.measure().hint(4);
        })
    }

    pub(super) fn status(&self) -> Vec<String> {
        let Some((_, estimate, HurstEstimate { reading, samples, .. })) = self.series() else {
            return Vec::new();
        };
        let mut phrases = vec![estimate.headline(3), format!("as {}", reading.name())];
        phrases.extend(
            estimate.findings.tally().into_iter().chain([counted(*samples as u64, "sample")]),
        );
        phrases.extend(estimate.answer().map(|hurst| format!("D = {:.2}", 2.0 - hurst.value)));
        phrases
    }

    pub(super) fn facts(&self) -> Vec<Fact> {
        let mut facts = Vec::new();
        if let Some((_, estimate, HurstEstimate { reading, samples, rescaled_range, dfa, .. })) =
            self.series()
        {
            facts.extend(Fact::of_estimate(
                ["hurst", "interval", "status", "adjustments", "raw"],
                estimate,
            ));
            facts.extend([
                Fact::new("treated_as", reading.name(), reading.name().to_owned()),
                Fact::count("samples", *samples as u64),
            ]);
            let classic = [("rescaled_range", rescaled_range), ("dfa", dfa)];
            facts.extend(
                classic.into_iter().filter_map(|(name, found)| Some(Fact::number(name, (*found)?))),
            );
        }
        facts.extend(
            self.warning().map(|text| Fact::new("warnings", &self.contents.0.warnings[..], text)),
        );
        facts
    }

    pub(super) fn warning(&self) -> Option<String> {
        Some(self.contents.0.warnings.join(" ")).filter(|all| !all.is_empty())
    }

    fn cells(&self) -> Result<CellSet, Unmeasurable> {
        CellSet::of(self.contents.0.main.data.clone())
    }

    pub(super) fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let plots = match (self.series(), self.other()) {
            (Some((.., hurst)), _) if self.shows_spectrum => vec![hurst.plot(ramp)],
            (Some((values, _, hurst)), _) => {
                self.plots(&series::present(values), hurst, ramp, job)?
            }
            (_, Some(Data::Heights(heights))) => {
                return Ok(height_map(heights, ramp, job.frame).into());
            }
            _ => {
                let counter = SummedTable::new(&self.cells()?.pages, job.progress)?;
                let pixels = shrunk(&counter, ramp.glow(1.0), job.frame).0;
                return Ok(Raster::figure(pixels, ramp.backdrop()).into());
            }
        };
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    /// The series, above a simulation with the same H: a path for a path, and noise for increments.
    fn plots(
        &self,
        values: &[f64],
        estimate: &HurstEstimate,
        ramp: &Ramp,
        job: &mut Job<'_>,
    ) -> Result<Vec<Plot>, RenderError> {
        let motion = BrownianMotion {
            method: PathMethod::Circulant,
            hurst: estimate.hurst.value,
            samples: values.len().min(MAX_SIMULATED_SAMPLES),
            seed: self.seed,
            step: None,
        };
        let x = self.timeline.axis("sample");
        let columns = job.frame.width;
        let progress = job.progress;
        let plot = |name: &str, all: &[f64], fraction: f32| {
            let gap = values.len() as f64 / all.len() as f64;
            let first = ((x.low / gap) as usize).min(all.len() - 2);
            let shown = &all[first..((x.high / gap) as usize + 2).clamp(first + 2, all.len())];
            let series = vec![Series::thinned(
                shown,
                |at| (first + at) as f64 * gap,
                2 * columns,
                Tint::Flat(ramp.vivid(fraction)),
            )];
            Plot { x: x.clone(), y: Axis::holding(name, &series), series }
        };
        let is_noise = estimate.reading == SeriesModel::Increments;
        let make = |_: &_| {
            let path = motion.paths(1, progress)?.swap_remove(0);
            Ok::<_, RenderError>(if is_noise { differences(&path) } else { path })
        };
        job.cache.memoized((motion, is_noise), make, |simulated: &mut Vec<f64>| {
            vec![
                plot("yours", values, 0.7),
                plot(if is_noise { "fGn" } else { "fBm" }, simulated, 0.1),
            ]
        })
    }

    pub(super) fn numbers(&self) -> Result<Numbers, RenderError> {
        Ok(match (self.series(), self.other()) {
            (Some((values, ..)), _) => {
                Numbers::Table(vec![("x", series::present(values).into_owned())])
            }
            (_, Some(Data::Heights(heights))) => Numbers::Field(heights.clone()),
            _ => {
                let pages = self.cells()?.pages;
                let depth =
                    |x: usize, y: usize| pages.iter().filter(|page| page[(x, y)]).count() as i32;
                Numbers::Grid(Grid::from_fn(pages[0].width(), pages[0].height(), depth))
            }
        })
    }
}
