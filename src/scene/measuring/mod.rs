//! The measuring view: a measure at work on a scene, with its plot beside it.

mod figures;
mod render;

use std::time::Duration;

use super::SceneAction::{self, Dial, Flip, Method, Rewind};
use super::setting::{Choice, Count, Setting, SettingType};
use super::{
    ActionContext, Animation, Controls, Fact, Footprint, Job, Kind, KindInfo, RenderError,
    RenderStats, Rendering, SceneError, Tick, TickResult, Viewport,
};
use crate::base::Sign;
use crate::picture::{Frame, PixelMode, Ramp};

pub use figures::{shaded, shrunk};

const MODE: Choice<Option<MeasureMode>> = Choice(&[
    ("off", None),
    ("box", Some(MeasureMode::Boxes)),
    ("ruler", Some(MeasureMode::Ruler)),
    ("lacunarity", Some(MeasureMode::Lacunarity)),
    ("generalized", Some(MeasureMode::Generalized)),
    ("surface", Some(MeasureMode::Surface)),
    ("dfa", Some(MeasureMode::Dfa)),
    ("multifractal", Some(MeasureMode::Multifractal)),
    ("windows", Some(MeasureMode::Windows)),
    ("correlation", Some(MeasureMode::Correlation)),
]);
/// At the highest fineness, the boxes or the ruler are the smallest that the measure uses.
const FINENESS: Count = Count::linear(0, 10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeasureMode {
    Boxes,
    Ruler,
    Lacunarity,
    /// The generalised box dimensions.
    Generalized,
    Surface,
    Dfa,
    /// Multifractal DFA.
    Multifractal,
    /// The Hurst exponent in sliding windows.
    Windows,
    Correlation,
}

impl MeasureMode {
    pub const OF_SETS: &[Self] = &[Self::Boxes, Self::Lacunarity, Self::Generalized];
    pub const OF_GRAPHS: &[Self] = &[Self::Boxes, Self::Dfa, Self::Multifractal, Self::Windows];
    pub const OF_SERIES: &[Self] = &[Self::Dfa, Self::Multifractal, Self::Windows, Self::Boxes];
    pub const OF_TERRAIN: &[Self] =
        &[Self::Boxes, Self::Surface, Self::Lacunarity, Self::Generalized];
    pub const OF_HEIGHTS: &[Self] =
        &[Self::Surface, Self::Boxes, Self::Lacunarity, Self::Generalized];
}

/// Wraps a kind, and shows its measurement instead of its picture. Every scene holds its kind in
/// one of these, so that `measure` and `fineness` are settings of every scene. While `mode` is
/// `None`, the scene bypasses the wrapper.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Measuring {
    pub subject: Box<dyn Kind>,
    pub mode: Option<MeasureMode>,
    fineness: u64,
}

impl Measuring {
    pub fn off(subject: Box<dyn Kind>) -> Self {
        Self { subject, mode: None, fineness: 4 }
    }
}

impl Kind for Measuring {
    fn info(&self) -> KindInfo {
        let info = self.subject.info();
        // The mask, its boxes and the chart come on top of the subject's picture.
        let footprint = Footprint { picture: info.footprint.picture + 15, ..info.footprint };
        KindInfo { pixel_mode: PixelMode::Dots, footprint, ..info }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let mut settings = self.subject.settings();
        settings.extend([
            Setting::new(
                "measure",
                &mut self.mode,
                MODE,
                "Measure it: any scene with boxes, a curve with a ruler, terrain as a surface, an attractor by correlation, and a series by dfa, multifractal or windows.",
            ),
            Setting::new(
                "fineness",
                &mut self.fineness,
                FINENESS,
                "How small the boxes, the ruler or the windows on the screen are.",
            ),
        ]);
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Fixed
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        if !matches!(
            self.mode,
            Some(MeasureMode::Generalized | MeasureMode::Multifractal | MeasureMode::Surface)
        ) {
            controls.adjust(Dial, "fineness", FINENESS, |view| &mut view.fineness).hint(1);
            controls.play("shrink").hint(2);
        }
        if self.mode == Some(MeasureMode::Boxes) {
            controls.press(Flip, "ruler", |view| view.mode = Some(MeasureMode::Ruler)).hint(3);
        } else if self.mode == Some(MeasureMode::Ruler) {
            controls.press(Flip, "boxes", |view| view.mode = Some(MeasureMode::Boxes)).hint(3);
        }
        controls
            .press(Method, "measure", |view| {
                let measures = view.subject.measures();
                let now = measures.iter().position(|&mode| Some(mode) == view.mode).unwrap_or(0);
                view.mode = Some(measures[Sign::Plus.around(now, measures.len())]);
            })
            .hint(0);
        controls.press(SceneAction::Measure, "back", |view| view.mode = None).hint(4);
        controls.press(Rewind, "restart", |view| view.fineness = 0);
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        Vec::new()
    }

    fn facts(&self, stats: &RenderStats) -> Vec<Fact> {
        [stats.facts.clone(), self.subject.facts(&RenderStats::default())].concat()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        render::picture(self, ramp, job)
    }

    fn validate(&mut self, given: &[&str]) -> Result<(), SceneError> {
        self.subject.validate(given)
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.subject.check_frame(frame)
    }

    fn warning(&self) -> Option<String> {
        self.subject.warning()
    }

    fn analyze(&self, job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        render::analyze(self, job)
    }
}

impl Animation for Measuring {
    fn cue(&mut self, _context: &ActionContext<'_>) {
        self.fineness = 0;
    }

    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok(FINENESS.turn(&self.fineness, Sign::Plus).map(|fineness| {
            self.fineness = fineness;
            Tick::after(Duration::from_millis(600))
        }))
    }
}
