//! Measuring the scene on the screen: boxes or a ruler over it, and the log-log plot beside it.

mod render;

use std::time::Duration;

pub use render::{analyze, picture, shrunk};

use super::setting::{Choice, Count, Setting, SettingType};
use super::{SceneAction, Tick};
use crate::base::Sign;

const TOOL: Choice<Option<MeasureMode>> = Choice(&[
    ("off", None),
    ("box", Some(MeasureMode::Boxes)),
    ("ruler", Some(MeasureMode::Ruler)),
]);
/// At the end of this dial, the boxes or the ruler are the smallest that the measure uses.
const FINENESS: Count = Count::linear(0, 10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MeasureMode {
    Boxes,
    Ruler,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Measuring {
    pub tool: Option<MeasureMode>,
    fineness: u64,
}

impl Default for Measuring {
    fn default() -> Self {
        Self { tool: None, fineness: 4 }
    }
}

impl Measuring {
    pub fn settings(&mut self) -> [Setting<'_>; 2] {
        [
            Setting::new(
                "measure",
                &mut self.tool,
                TOOL,
                "Measure its dimension, with boxes or along a curve with a ruler.",
            ),
            Setting::new(
                "fineness",
                &mut self.fineness,
                FINENESS,
                "How small the boxes or the ruler on the screen are.",
            ),
        ]
    }

    /// While it measures.
    pub fn label(self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Dial(_) => Some("fineness"),
            SceneAction::Play => Some("shrink"),
            SceneAction::Rewind => Some("restart"),
            SceneAction::Flip => {
                Some(if self.tool == Some(MeasureMode::Ruler) { "boxes" } else { "ruler" })
            }
            SceneAction::Measure => Some("back"),
            _ => None,
        }
    }

    pub fn hints() -> Vec<SceneAction> {
        vec![
            SceneAction::Dial(Sign::Plus),
            SceneAction::Play,
            SceneAction::Flip,
            SceneAction::Measure,
        ]
    }

    pub fn perform(&mut self, action: SceneAction) {
        match (action, self.tool) {
            (SceneAction::Measure, None) | (SceneAction::Flip, Some(MeasureMode::Ruler)) => {
                self.tool = Some(MeasureMode::Boxes);
            }
            (SceneAction::Measure, _) => self.tool = None,
            (SceneAction::Flip, _) => self.tool = Some(MeasureMode::Ruler),
            (SceneAction::Dial(way), _) => FINENESS.nudge(&mut self.fineness, way),
            _ => self.fineness = 0,
        }
    }

    pub fn play(&mut self) -> Option<Tick> {
        self.fineness = FINENESS.turn(&self.fineness, Sign::Plus)?;
        Some(Tick::after(Duration::from_millis(600)))
    }
}
