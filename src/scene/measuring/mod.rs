//! The measuring view: a measure at work on a scene, with its plot beside it.

mod figures;
mod render;

use std::time::Duration;

use super::SceneAction::{self, Flip, Method, PrimaryParameter, Rewind};
use super::setting::{Choice, Count, Setting, SettingGroup, SettingType};
use super::{ActionContext, Animation, Control, Controls, Tick, TickResult};
use crate::base::Sign;

pub(super) use figures::{height_map, shrunk};
pub(super) use render::{analyze, picture};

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

/// The settings of every scene that show its measurement in place of its picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MeasureView {
    pub mode: Option<MeasureMode>,
    pub fineness: u64,
}

impl Default for MeasureView {
    fn default() -> Self {
        Self { mode: None, fineness: 4 }
    }
}

impl MeasureView {
    pub fn settings(&mut self) -> [Setting<'_>; 2] {
        [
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
        ].map(|setting| setting.in_group(SettingGroup::Measuring))
    }

    /// `measures` are those that suit the subject.
    pub fn controls(self, measures: &'static [MeasureMode]) -> Vec<Control> {
        Controls::<Self>::declared(|controls| {
            if !matches!(
                self.mode,
                Some(MeasureMode::Generalized | MeasureMode::Multifractal | MeasureMode::Surface)
            ) {
                controls
                    .adjust(PrimaryParameter, "fineness", FINENESS, |view| &mut view.fineness)
                    .hint(1);
                controls.play("shrink").hint(2);
            }
            if self.mode == Some(MeasureMode::Boxes) {
                controls.press(Flip, "ruler", |view| view.mode = Some(MeasureMode::Ruler)).hint(3);
            } else if self.mode == Some(MeasureMode::Ruler) {
                controls.press(Flip, "boxes", |view| view.mode = Some(MeasureMode::Boxes)).hint(3);
            }
            controls
                .press(Method, "measure", move |view| {
                    let now =
                        measures.iter().position(|&mode| Some(mode) == view.mode).unwrap_or(0);
                    view.mode = Some(measures[Sign::Plus.around(now, measures.len())]);
                })
                .hint(0);
            controls.press(SceneAction::Measure, "back", |view| view.mode = None).hint(4);
            controls.press(Rewind, "restart", |view| view.fineness = 0);
        })
    }
}

impl Animation for MeasureView {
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
