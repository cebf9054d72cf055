//! Noise with the power spectrum 1/f^β, charted above its periodogram.

use crate::base::{Cancelled, Progress, Sign};
use crate::fractal::noise::colored;
use crate::fractal::sound::Sound;
use crate::kinds::family;
use crate::measure::spectrum;
use crate::picture::{Axis, Chart, Drawing, Frame, PixelMode, Plot, Ramp, Series, Tint};
use crate::scene::SceneAction::{PrimaryParameter, Rewind};
use crate::scene::measuring::MeasureMode;
use crate::scene::setting::{Count, Setting, SteppedReal};
use crate::scene::timeline::Timeline;
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Geometry, Job, Kind, KindInfo,
    MeasureInput, Numbers, RenderError, RenderStats, Rendering, Tick, TickResult, Viewport,
};

pub const BETA: SteppedReal = SteppedReal::new(0.0, 3.0, 0.1);
const SAMPLES: Count = Count::geometric(16, 1 << 22, &[1], 2);
const SECONDS: u32 = 5;

/// What noise of about this β is called.
pub fn color_name(beta: f64) -> Option<&'static str> {
    ["white", "pink", "brown", "black"]
        .get(beta.round() as usize)
        .copied()
        .filter(|_| (beta - beta.round()).abs() < 0.15)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Noise {
    beta: f64,
    samples: u64,
    seed: u64,
    timeline: Timeline,
}

impl Default for Noise {
    fn default() -> Self {
        Self { beta: 1.0, samples: 1024, seed: 1, timeline: Timeline::whole([0.0, 1.0], -4) }
    }
}

impl Noise {
    /// The dimension of its graph.
    fn dimension(&self) -> f64 {
        ((5.0 - self.beta) / 2.0).min(2.0)
    }

    fn series(&self) -> Vec<f64> {
        let mut series =
            colored(self.samples.next_multiple_of(2) as usize, self.beta, 1.0, self.seed, 0);
        series.truncate(self.samples as usize);
        series
    }

    fn stats(powers: &[f64]) -> RenderStats {
        let slope = spectrum::fitted(powers).map_or(0.0, |line| line.slope);
        let remark = Some(format!("fitted slope {slope:.2}"));
        RenderStats {
            facts: vec![Fact::number("fitted_slope", slope)],
            remark,
            ..RenderStats::default()
        }
    }
}

impl Kind for Noise {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "noise",
            title: "Noise",
            family: family::NOISE,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::CHART,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = vec![
            Setting::new(
                "beta",
                &mut self.beta,
                BETA,
                "The power goes as 1/f^β: 0 is white, 1 pink and 2 brown.",
            ),
            Setting::new("samples", &mut self.samples, SAMPLES, "The length of the series."),
            Setting::seed(&mut self.seed),
        ];
        settings.extend(self.timeline.settings("time"));
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Axis(&mut self.timeline)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.adjust(PrimaryParameter, "β", BETA, |noise| &mut noise.beta).hint(1);
        controls.play("sweep").hint(2);
        controls.reseed("new seed").hint(3);
        controls.zoom().hint(4);
        controls.press(Rewind, "white noise", |noise| noise.beta = 0.0);
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let mut status =
            vec![format!("β = {:.2}", self.beta), format!("D = {:.2}", self.dimension())];
        status.extend(
            color_name(self.beta)
                .map(str::to_owned)
                .into_iter()
                .chain(self.timeline.magnification()),
        );
        status
    }

    fn facts(&self, _frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        let dimension = Fact::number("dimension", self.dimension());
        [Fact::number("beta", self.beta), dimension]
            .into_iter()
            .chain(stats.facts.iter().cloned())
            .collect()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let values = self.series();
        let x = self.timeline.axis("t");
        let count = self.samples as f64;
        let first = ((x.low * count) as usize).min(values.len() - 2);
        let shown = &values[first..((x.high * count) as usize + 2).min(values.len())];
        let series = vec![Series::thinned(
            shown,
            |at| (first + at) as f64 / count,
            2 * job.frame.width,
            Tint::ByHeight,
        )];
        let signal = Plot { x, y: Axis::holding("signal", &series), series };
        let powers = spectrum::periodogram(values.clone());
        let highest = (powers.len() as f64).log10();
        let fit = spectrum::fitted(&powers).map(|line| {
            Series::line(vec![line.at(0.0), line.at(highest)], Tint::Flat(ramp.vivid(0.75)))
        });
        let bands = Series::line(
            spectrum::banded(&powers, 0, job.frame.width.clamp(8, 400) / 2),
            Tint::Flat(ramp.vivid(0.1)),
        );
        let series: Vec<Series> = [bands].into_iter().chain(fit).collect();
        // The axis does not depend on β, so changing β visibly tilts the line.
        let y = Axis::new("power", -2.0 * highest, highest + 1.0).logarithmic();
        let power = Plot { x: Axis::new("f", 0.0, highest).logarithmic(), y, series };
        Ok(Rendering {
            drawing: Drawing::Chart(Chart::new(vec![signal, power], ramp.clone())),
            stats: Self::stats(&powers),
        })
    }

    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(Self::stats(&spectrum::periodogram(self.series())))
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Noise {
    fn tick(&mut self, sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(Some(Tick::sweeping(&mut self.beta, BETA, sign)))
    }
}

impl Geometry for Noise {
    fn measures(&self) -> &'static [MeasureMode] {
        MeasureMode::OF_GRAPHS
    }

    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let fine = Self { samples: self.samples.max(1 << 16), ..self.clone() };
        Ok(MeasureInput::rendered("its graph", &fine, job)?.known(Some(self.dimension())))
    }
}

impl Exports for Noise {
    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let times = (0..self.samples).map(|at| at as f64 / self.samples as f64).collect();
        Ok(Numbers::Table(vec![("t", times), ("x", self.series())]))
    }

    fn sound(&self, _progress: Progress<'_>) -> Result<Option<Sound>, Cancelled> {
        Ok(Some(Sound::of_noise(self.beta, SECONDS, self.seed)))
    }
}
