//! The user's own data as a scene. It is too large for a scene file, so it cannot be saved as one.

use std::sync::Arc;

use crate::base::Sign;
use crate::base::statistics::differences;
use crate::base::text::{counted, printable};
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::measure::boxes::SummedAreaTable;
use crate::measure::hurst::{HurstEstimate, SeriesModel};
use crate::picture::{
    Axis, Chart, Drawing, Palette, PixelMode, Plot, Point, Ramp, Raster, Series, Tint,
};
use crate::scene::kind::Kind;
use crate::scene::measuring::{MeasureMode, Measuring, shrunk};
use crate::scene::setting::Setting;
use crate::scene::timeline::Timeline;
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Fact, Family, Job, MeasureInput, Numbers, RenderError, RenderStats, Rendering,
    Scene, SceneAction, SceneError, Tick,
};

/// The twin of a longer series has this many samples.
const LONGEST_TWIN: usize = 1 << 20;

#[derive(Debug)]
pub enum Dataset {
    Series { values: Vec<f64>, estimate: HurstEstimate },
    Set { measure_input: MeasureInput, curve: Option<Vec<Point>>, unit: Option<&'static str> },
}

#[derive(Clone, Debug)]
struct SharedDataset(Arc<Dataset>);

impl PartialEq for SharedDataset {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Data {
    sample: SharedDataset,
    warnings: Vec<String>,
    shows_spectrum: bool,
    seed: u64,
    timeline: Timeline,
}

impl Scene {
    /// A set opens with its measurement. `notes` say how the data were read.
    pub fn of_data(
        title: &str,
        sample: Dataset,
        notes: &[String],
        mut warnings: Vec<String>,
    ) -> Self {
        let mut measuring = Measuring::default();
        let length = match &sample {
            Dataset::Series { values, estimate } => {
                warnings.extend(estimate.warnings.iter().cloned());
                values.len() as f64
            }
            Dataset::Set { curve, .. } => {
                measuring.tool =
                    Some(if curve.is_some() { MeasureMode::Ruler } else { MeasureMode::Boxes });
                1.0
            }
        };
        let kind = Data {
            sample: SharedDataset(Arc::new(sample)),
            warnings,
            shows_spectrum: false,
            seed: 1,
            timeline: Timeline::whole([0.0, length], 1),
        };
        Self {
            title: printable(title),
            about: notes.join("; "),
            palette: Palette::default(),
            measuring,
            kind: Box::new(kind),
        }
    }

    /// Whether its settings are all there is to it, so that a file or a command can hold it.
    pub fn is_portable(&self) -> bool {
        self.as_kind::<Data>().is_none()
    }
}

impl Data {
    fn series(&self) -> Option<(&[f64], &HurstEstimate)> {
        if let Dataset::Series { values, estimate } = &*self.sample.0 {
            Some((values, estimate))
        } else {
            None
        }
    }

    /// The series above fractional Brownian motion of the same H, and of the same sort.
    fn plots(
        &self,
        values: &[f64],
        estimate: &HurstEstimate,
        ramp: &Ramp,
        job: &mut Job<'_>,
    ) -> Result<Vec<Plot>, RenderError> {
        let motion = BrownianMotion {
            method: PathMethod::Circulant,
            hurst: estimate.hurst,
            samples: values.len().min(LONGEST_TWIN),
            seed: self.seed,
            step: None,
        };
        let (x, columns, cancel) = (self.timeline.axis("sample"), job.frame.width, job.cancel);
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
            let path = motion.paths(1, cancel)?.swap_remove(0);
            Ok::<_, RenderError>(if is_noise { differences(&path) } else { path })
        };
        job.cache.made((motion, is_noise), make, |twin: &mut Vec<f64>| {
            vec![plot("yours", values, 0.7), plot(if is_noise { "fGn" } else { "fBm" }, twin, 0.1)]
        })
    }
}

impl Kind for Data {
    fn name(&self) -> &'static str {
        "data"
    }

    fn title(&self) -> &'static str {
        "Data"
    }

    fn family(&self) -> Family {
        Family::Noise
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        if self.series().is_none() {
            return Vec::new();
        }
        std::iter::once(Setting::seed(&mut self.seed))
            .chain(self.timeline.settings("time"))
            .collect()
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        let mut facts = Vec::new();
        if let Some((
            values,
            HurstEstimate { hurst, interval, reading, rescaled_range, fluctuation, .. },
        )) = self.series()
        {
            facts.extend([
                Fact::number("hurst", *hurst),
                Fact::interval("interval", *interval),
                Fact::new("treated_as", reading.name(), reading.name().to_owned()),
                Fact::count("samples", values.len() as u64),
            ]);
            facts.extend(
                [("rescaled_range", rescaled_range), ("dfa", fluctuation)]
                    .into_iter()
                    .filter_map(|(name, found)| Some(Fact::number(name, (*found)?))),
            );
        }
        facts.extend(self.warning().map(|text| Fact::new("warnings", &self.warnings[..], text)));
        facts
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let Some((values, HurstEstimate { hurst, interval, reading, .. })) = self.series() else {
            return Vec::new();
        };
        let estimate = format!("H = {hurst:.3} ± {:.3}", (interval[1] - interval[0]) / 2.0);
        vec![
            estimate,
            format!("as {}", reading.name()),
            counted(values.len() as u64, "sample"),
            format!("D = {:.2}", 2.0 - hurst),
        ]
    }

    fn warning(&self) -> Option<String> {
        (!self.warnings.is_empty()).then(|| self.warnings.join(" "))
    }

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Dots
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let plots = match &*self.sample.0 {
            Dataset::Series { estimate, .. } if self.shows_spectrum => vec![estimate.plot(ramp)],
            Dataset::Series { values, estimate } => self.plots(values, estimate, ramp, job)?,
            Dataset::Set { measure_input, .. } => {
                let counter = SummedAreaTable::new(&measure_input.cells)?;
                let pixels = shrunk(&counter, ramp.glow(1.0), job.frame).0;
                return Ok(Raster::figure(pixels, ramp.backdrop()).into());
            }
        };
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        Ok(match &*self.sample.0 {
            Dataset::Series { values, .. } => Numbers::Table(vec![("x", values.clone())]),
            Dataset::Set { measure_input, .. } => {
                Numbers::Grid(measure_input.cells.map(|&cell| cell.into()))
            }
        })
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        match &*self.sample.0 {
            Dataset::Series { .. } => MeasureInput::rendered("its graph", self, job),
            Dataset::Set { measure_input, .. } => Ok(measure_input.clone()),
        }
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, RenderError> {
        if let Dataset::Set { curve: Some(curve), .. } = &*self.sample.0 {
            Ok(curve.clone())
        } else {
            Err(RenderError::no_curve())
        }
    }

    fn unit(&self) -> Option<&'static str> {
        if let Dataset::Set { unit, .. } = *self.sample.0 { unit } else { None }
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        self.series().and(match action {
            SceneAction::Flip => Some(if self.shows_spectrum { "series" } else { "spectrum" }),
            SceneAction::Zoom(_) if !self.shows_spectrum => Some("zoom"),
            SceneAction::Reseed if !self.shows_spectrum => Some("new twin"),
            _ => None,
        })
    }

    fn hints(&self) -> Vec<SceneAction> {
        vec![
            SceneAction::Flip,
            SceneAction::Reseed,
            SceneAction::Zoom(Sign::Plus),
            SceneAction::Measure,
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        if self.series().is_some() {
            Viewport::Axis(&mut self.timeline)
        } else {
            Viewport::Fixed("All of it is in view.")
        }
    }

    fn perform(
        &mut self,
        action: SceneAction,
        _context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match action {
            SceneAction::Zoom(way) => self.timeline.zoom(way)?,
            SceneAction::Flip => self.shows_spectrum = !self.shows_spectrum,
            _ => {}
        }
        Ok(())
    }

    fn play(
        &mut self,
        _way: Sign,
        _context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        Ok(None)
    }
}
