//! A count that may be `auto`, and then follows the picture's resolution.

use super::{Count, Literal, OrAuto, SettingType, ValueError};
use crate::base::Sign;
use crate::picture::Frame;

/// A number of points or steps. If it is `auto`, `Kind::adapt` chooses the number for each frame.
#[derive(Clone, Copy, Debug)]
pub struct AdaptiveCount {
    number: u64,
    is_auto: bool,
}

impl AdaptiveCount {
    /// The number that was given, or that was last chosen.
    pub fn get(self) -> u64 {
        self.number
    }

    pub fn is_auto(self) -> bool {
        self.is_auto
    }

    /// Takes this number if the count is `auto`. A given number stays.
    pub fn adapt(&mut self, number: u64) {
        if self.is_auto {
            self.number = number;
        }
    }

    /// The next count of an animation. It stops at `goal` rather than skip it.
    pub fn grown(self, next: u64, goal: Self) -> Self {
        if (self.number + 1..=next).contains(&goal.number) { goal } else { next.into() }
    }
}

impl From<u64> for AdaptiveCount {
    fn from(number: u64) -> Self {
        Self { number, is_auto: false }
    }
}

/// The number chosen for `auto` belongs to a frame, so it does not tell scenes apart.
impl PartialEq for AdaptiveCount {
    fn eq(&self, other: &Self) -> bool {
        self.is_auto == other.is_auto && (self.is_auto || self.number == other.number)
    }
}

/// The type of an `AdaptiveCount`.
#[derive(Clone, Copy, Debug)]
pub struct Adaptive {
    pub range: Count,
    /// What `auto` stands for until a frame is known.
    pub usual: u64,
}

impl Adaptive {
    pub fn auto(self) -> AdaptiveCount {
        AdaptiveCount { number: self.usual, is_auto: true }
    }
    /// A round number of points with `per_pixel` for each pixel, and no fewer than usual.
    pub fn points_for(self, frame: Frame, per_pixel: u64) -> u64 {
        let wanted = per_pixel * frame.area() as u64;
        wanted.next_multiple_of(self.usual).clamp(self.usual, self.range.most)
    }
}

impl SettingType for Adaptive {
    type Value = AdaptiveCount;

    fn accepts(&self) -> String {
        OrAuto(self.range).accepts()
    }

    fn read(&self, literal: &Literal) -> Result<AdaptiveCount, ValueError> {
        let given = OrAuto(self.range).read(literal)?;
        Ok(AdaptiveCount { number: given.unwrap_or(self.usual), is_auto: given.is_none() })
    }

    fn write(&self, count: &AdaptiveCount) -> Literal {
        OrAuto(self.range).write(&(!count.is_auto).then_some(count.number))
    }

    fn turn(&self, count: &AdaptiveCount, sign: Sign) -> Option<AdaptiveCount> {
        self.range.turn(&count.number, sign).map(AdaptiveCount::from)
    }

    fn is_geometric(&self) -> bool {
        self.range.is_geometric()
    }

    fn words(&self) -> Vec<&'static str> {
        OrAuto(self.range).words()
    }
}
