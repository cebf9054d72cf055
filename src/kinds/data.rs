//! The user's own data as a scene. It is too large for a scene file, so it cannot be saved as one.

use std::sync::Arc;

use super::family;
use crate::base::statistics::differences;
use crate::base::text::counted;
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::measure::boxes::SummedTable;
use crate::measure::hurst::{HurstEstimate, SeriesModel};
use crate::picture::{
    Axis, Chart, Drawing, Grid, PixelMode, Plot, Point, Ramp, Raster, Series, Tint,
};
use crate::scene::SceneAction::Flip;
use crate::scene::measuring::{MeasureMode, shaded, shrunk};
use crate::scene::setting::Setting;
use crate::scene::timeline::Timeline;
use crate::scene::{
    Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo, MeasureInput, Numbers,
    RenderError, RenderStats, Rendering, Scene, Viewport,
};

/// The simulated series that is shown for comparison has at most this many samples.
const MAX_SIMULATED_SAMPLES: usize = 1 << 20;

/// The user's data: a series with its Hurst estimate, or a set. A photograph or a height map is a set with `heights`.
#[derive(Debug)]
pub enum Dataset {
    Series {
        values: Vec<f64>,
        estimate: HurstEstimate,
    },
    Set {
        measure_input: MeasureInput,
        curve: Option<Vec<Point>>,
        heights: Option<Grid<f32>>,
        unit: Option<&'static str>,
    },
}

#[derive(Clone, Debug)]
struct SharedDataset(Arc<Dataset>);

impl PartialEq for SharedDataset {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Data {
    dataset: SharedDataset,
    warnings: Vec<String>,
    shows_spectrum: bool,
    seed: u64,
    timeline: Timeline,
}

impl Dataset {
    /// Makes a scene of the data. A set opens in the measuring view. `notes` say how the data were
    /// read.
    pub fn into_scene(self, title: &str, notes: &[String], mut warnings: Vec<String>) -> Scene {
        let (length, mode) = match &self {
            Self::Series { values, estimate } => {
                warnings.extend(estimate.warnings.iter().cloned());
                (values.len() as f64, None)
            }
            Self::Set { curve: Some(_), .. } => (1.0, Some(MeasureMode::Ruler)),
            Self::Set { heights: Some(_), .. } => (1.0, Some(MeasureMode::Surface)),
            Self::Set { .. } => (1.0, Some(MeasureMode::Boxes)),
        };
        let data = Data {
            dataset: SharedDataset(Arc::new(self)),
            warnings,
            shows_spectrum: false,
            seed: 1,
            timeline: Timeline::whole([0.0, length], 1),
        };
        let scene = Scene::new(Box::new(data)).titled(title, &notes.join("; "));
        mode.into_iter().fold(scene, Scene::measured)
    }
}

impl Data {
    fn series(&self) -> Option<(&[f64], &HurstEstimate)> {
        if let Dataset::Series { values, estimate } = &*self.dataset.0 {
            Some((values, estimate))
        } else {
            None
        }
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
        let (x, columns, progress) = (self.timeline.axis("sample"), job.frame.width, job.progress);
        let plot = |name: &str, all: &[f64], share: f32| {
            let gap = values.len() as f64 / all.len() as f64;
            let first = ((x.low / gap) as usize).min(all.len() - 2);
            let shown = &all[first..((x.high / gap) as usize + 2).clamp(first + 2, all.len())];
            let series = vec![Series::thinned(
                shown,
                |at| (first + at) as f64 * gap,
                2 * columns,
                Tint::Flat(ramp.vivid(share)),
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
}

impl Kind for Data {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "data",
            title: "Data",
            family: family::NOISE,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::STROKES,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        if self.series().is_none() {
            return Vec::new();
        }
        std::iter::once(Setting::seed(&mut self.seed))
            .chain(self.timeline.settings("time"))
            .collect()
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.series().is_some() {
            Viewport::Axis(&mut self.timeline)
        } else {
            Viewport::Whole("set")
        }
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        if self.series().is_some() {
            let other = if self.shows_spectrum { "series" } else { "spectrum" };
            controls.press(Flip, other, |data| data.shows_spectrum = !data.shows_spectrum).hint(1);
            if !self.shows_spectrum {
                controls.reseed("new twin").hint(2);
                controls.zoom().hint(3);
            }
        }
        controls.measure().hint(4);
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let Some((values, HurstEstimate { hurst, reading, .. })) = self.series() else {
            return Vec::new();
        };
        let estimate = format!("H = {hurst}");
        vec![
            estimate,
            format!("as {}", reading.name()),
            counted(values.len() as u64, "sample"),
            format!("D = {:.2}", 2.0 - hurst.value),
        ]
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        let mut facts = Vec::new();
        if let Some((values, HurstEstimate { hurst, reading, rescaled_range, dfa, .. })) =
            self.series()
        {
            facts.extend([
                Fact::number("hurst", hurst.value),
                Fact::interval("interval", hurst.interval),
                Fact::new("treated_as", reading.name(), reading.name().to_owned()),
                Fact::count("samples", values.len() as u64),
            ]);
            facts.extend(
                [("rescaled_range", rescaled_range), ("dfa", dfa)]
                    .into_iter()
                    .filter_map(|(name, found)| Some(Fact::number(name, (*found)?))),
            );
        }
        facts.extend(self.warning().map(|text| Fact::new("warnings", &self.warnings[..], text)));
        facts
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let plots = match &*self.dataset.0 {
            Dataset::Series { estimate, .. } if self.shows_spectrum => vec![estimate.plot(ramp)],
            Dataset::Series { values, estimate } => self.plots(values, estimate, ramp, job)?,
            Dataset::Set { heights: Some(heights), .. } => {
                return Ok(shaded(heights, ramp, job.frame).into());
            }
            Dataset::Set { measure_input, .. } => {
                let counter = SummedTable::new(&measure_input.set.pages, job.progress)?;
                let pixels = shrunk(&counter, ramp.glow(1.0), job.frame).0;
                return Ok(Raster::figure(pixels, ramp.backdrop()).into());
            }
        };
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    fn warning(&self) -> Option<String> {
        (!self.warnings.is_empty()).then(|| self.warnings.join(" "))
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Geometry for Data {
    fn measures(&self) -> &'static [MeasureMode] {
        match *self.dataset.0 {
            Dataset::Series { .. } => MeasureMode::OF_SERIES,
            Dataset::Set { heights: Some(_), .. } => MeasureMode::OF_HEIGHTS,
            Dataset::Set { .. } => MeasureMode::OF_SETS,
        }
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        match &*self.dataset.0 {
            Dataset::Series { .. } => MeasureInput::rendered("its graph", self, job),
            Dataset::Set { measure_input, .. } => Ok(measure_input.clone()),
        }
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        if let Dataset::Set { curve: Some(curve), .. } = &*self.dataset.0 {
            Ok(Some(curve.clone()))
        } else {
            Ok(None)
        }
    }

    fn unit(&self) -> Option<&'static str> {
        if let Dataset::Set { unit, .. } = *self.dataset.0 { unit } else { None }
    }
}

impl Exports for Data {
    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(match &*self.dataset.0 {
            Dataset::Series { values, .. } => Numbers::Table(vec![("x", values.clone())]),
            Dataset::Set { heights: Some(heights), .. } => Numbers::Field(heights.clone()),
            Dataset::Set { measure_input, .. } => {
                let pages = &measure_input.set.pages;
                let depth =
                    |x: usize, y: usize| pages.iter().filter(|page| page[(x, y)]).count() as i32;
                Numbers::Grid(Grid::from_fn(pages[0].width(), pages[0].height(), depth))
            }
        })
    }
}
