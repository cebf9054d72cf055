//! Measuring the scene on the screen: boxes or a ruler over it, and the log-log plot beside it.

mod paint;

use std::time::Duration;

pub use paint::{investigate, picture, shrunk};

use super::setting::{Choice, Count, Setting, Type};
use super::{Beat, Verb};
use crate::base::Sign;

const TOOL: Choice<Option<Tool>> =
    Choice(&[("off", None), ("box", Some(Tool::Boxes)), ("ruler", Some(Tool::Ruler))]);
/// At the end of this dial, the boxes or the ruler are the smallest that the measure uses.
const FINENESS: Count = Count::linear(0, 10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Boxes,
    Ruler,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gauge {
    pub tool: Option<Tool>,
    fineness: u64,
}

impl Default for Gauge {
    fn default() -> Self {
        Self { tool: None, fineness: 4 }
    }
}

impl Gauge {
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
    pub fn label(self, verb: Verb) -> Option<&'static str> {
        match verb {
            Verb::Dial(_) => Some("fineness"),
            Verb::Play => Some("shrink"),
            Verb::Rewind => Some("restart"),
            Verb::Flip => Some(if self.tool == Some(Tool::Ruler) { "boxes" } else { "ruler" }),
            Verb::Measure => Some("back"),
            _ => None,
        }
    }

    pub fn hints() -> Vec<Verb> {
        vec![Verb::Dial(Sign::Plus), Verb::Play, Verb::Flip, Verb::Measure]
    }

    pub fn perform(&mut self, verb: Verb) {
        match (verb, self.tool) {
            (Verb::Measure, None) | (Verb::Flip, Some(Tool::Ruler)) => {
                self.tool = Some(Tool::Boxes);
            }
            (Verb::Measure, _) => self.tool = None,
            (Verb::Flip, _) => self.tool = Some(Tool::Ruler),
            (Verb::Dial(way), _) => FINENESS.nudge(&mut self.fineness, way),
            _ => self.fineness = 0,
        }
    }

    pub fn play(&mut self) -> Option<Beat> {
        self.fineness = FINENESS.turn(&self.fineness, Sign::Plus)?;
        Some(Beat::after(Duration::from_millis(600)))
    }
}
