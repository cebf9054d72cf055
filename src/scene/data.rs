//! The user's own data as a scene. It is too large for a scene file, so it cannot be saved as one.

use std::sync::Arc;

use super::gauge::{Gauge, Tool, shrunk};
use super::kind::Kind;
use super::rig::Rig;
use super::setting::Setting;
use super::timeline::Timeline;
use super::{
    Beat, Context, Fact, Family, Findings, Job, Numbers, Painting, Scene, SceneError, Specimen,
    Stop, Verb,
};
use crate::base::Sign;
use crate::base::statistics::differences;
use crate::base::text::{counted, printable};
use crate::fractal::noise::{Method, Motion};
use crate::measure::boxes::Counter;
use crate::measure::hurst::{Estimate, Reading};
use crate::picture::{
    Axis, Chart, Drawing, Medium, Palette, Plot, Point, Ramp, Raster, Series, Tint,
};

/// The twin of a longer series has this many samples.
const LONGEST_TWIN: usize = 1 << 20;

#[derive(Debug)]
pub enum Sample {
    Series { values: Vec<f64>, estimate: Estimate },
    Set { specimen: Specimen, curve: Option<Vec<Point>>, unit: Option<&'static str> },
}

#[derive(Clone, Debug)]
struct Shared(Arc<Sample>);

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Data {
    sample: Shared,
    warnings: Vec<String>,
    shows_spectrum: bool,
    seed: u64,
    timeline: Timeline,
}

impl Scene {
    /// A set opens with its measurement. `notes` say how the data were read.
    pub fn of_data(
        title: &str,
        sample: Sample,
        notes: &[String],
        mut warnings: Vec<String>,
    ) -> Self {
        let mut gauge = Gauge::default();
        let length = match &sample {
            Sample::Series { values, estimate } => {
                warnings.extend(estimate.warnings.iter().cloned());
                values.len() as f64
            }
            Sample::Set { curve, .. } => {
                gauge.tool = Some(if curve.is_some() { Tool::Ruler } else { Tool::Boxes });
                1.0
            }
        };
        let kind = Data {
            sample: Shared(Arc::new(sample)),
            warnings,
            shows_spectrum: false,
            seed: 1,
            timeline: Timeline::whole([0.0, length], 1),
        };
        Self {
            title: printable(title),
            about: notes.join("; "),
            palette: Palette::default(),
            gauge,
            kind: Box::new(kind),
        }
    }

    /// Whether its settings are all there is to it, so that a file or a command can hold it.
    pub fn is_portable(&self) -> bool {
        self.as_kind::<Data>().is_none()
    }
}

impl Data {
    fn series(&self) -> Option<(&[f64], &Estimate)> {
        if let Sample::Series { values, estimate } = &*self.sample.0 {
            Some((values, estimate))
        } else {
            None
        }
    }

    /// The series above fractional Brownian motion of the same H, and of the same sort.
    fn plots(
        &self,
        values: &[f64],
        estimate: &Estimate,
        ramp: &Ramp,
        job: &mut Job<'_>,
    ) -> Result<Vec<Plot>, Stop> {
        let motion = Motion {
            method: Method::Circulant,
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
        let is_noise = estimate.reading == Reading::Increments;
        let make = |_: &_| {
            let path = motion.paths(1, cancel)?.swap_remove(0);
            Ok::<_, Stop>(if is_noise { differences(&path) } else { path })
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

    fn facts(&self, _findings: &Findings) -> Vec<Fact> {
        let mut facts = Vec::new();
        if let Some((
            values,
            Estimate { hurst, interval, reading, rescaled_range, fluctuation, .. },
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

    fn status(&self, _findings: &Findings) -> Vec<String> {
        let Some((values, Estimate { hurst, interval, reading, .. })) = self.series() else {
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

    fn medium(&self) -> Medium {
        Medium::Dots
    }

    fn paint(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Stop> {
        let plots = match &*self.sample.0 {
            Sample::Series { estimate, .. } if self.shows_spectrum => vec![estimate.plot(ramp)],
            Sample::Series { values, estimate } => self.plots(values, estimate, ramp, job)?,
            Sample::Set { specimen, .. } => {
                let counter = Counter::new(&specimen.cells)?;
                let pixels = shrunk(&counter, ramp.glow(1.0), job.frame).0;
                return Ok(Raster::figure(pixels, ramp.backdrop()).into());
            }
        };
        Ok(Drawing::Chart(Chart::new(plots, ramp.clone())).into())
    }

    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, Stop> {
        Ok(match &*self.sample.0 {
            Sample::Series { values, .. } => Numbers::Table(vec![("x", values.clone())]),
            Sample::Set { specimen, .. } => Numbers::Grid(specimen.cells.map(|&cell| cell.into())),
        })
    }

    fn specimen(&self, job: &mut Job<'_>) -> Result<Specimen, Stop> {
        match &*self.sample.0 {
            Sample::Series { .. } => Specimen::painted("its graph", self, job),
            Sample::Set { specimen, .. } => Ok(specimen.clone()),
        }
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Vec<Point>, Stop> {
        if let Sample::Set { curve: Some(curve), .. } = &*self.sample.0 {
            Ok(curve.clone())
        } else {
            Err(Stop::no_curve())
        }
    }

    fn unit(&self) -> Option<&'static str> {
        if let Sample::Set { unit, .. } = *self.sample.0 { unit } else { None }
    }

    fn label(&self, verb: Verb) -> Option<&'static str> {
        self.series().and(match verb {
            Verb::Flip => Some(if self.shows_spectrum { "series" } else { "spectrum" }),
            Verb::Zoom(_) if !self.shows_spectrum => Some("zoom"),
            Verb::Reseed if !self.shows_spectrum => Some("new twin"),
            _ => None,
        })
    }

    fn hints(&self) -> Vec<Verb> {
        vec![Verb::Flip, Verb::Reseed, Verb::Zoom(Sign::Plus), Verb::Measure]
    }

    fn rig(&mut self) -> Rig<'_> {
        if self.series().is_some() {
            Rig::Axis(&mut self.timeline)
        } else {
            Rig::Fixed("All of it is in view.")
        }
    }

    fn perform(&mut self, verb: Verb, _context: &Context<'_>) -> Result<(), SceneError> {
        match verb {
            Verb::Zoom(way) => self.timeline.zoom(way)?,
            Verb::Flip => self.shows_spectrum = !self.shows_spectrum,
            _ => {}
        }
        Ok(())
    }

    fn play(&mut self, _way: Sign, _context: &Context<'_>) -> Result<Option<Beat>, SceneError> {
        Ok(None)
    }
}
