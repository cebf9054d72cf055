//! A count of points or steps that may be `auto`, and then follows the picture's resolution.

use super::{Count, Literal, OrAuto, SettingType, ValueError};
use crate::base::Sign;
use crate::picture::Frame;

/// The type of such a count. `None` stands for `auto`, which its kind resolves for each frame.
#[derive(Clone, Copy, Debug)]
pub struct Adaptive {
    pub range: Count,
    /// A typical number, which the arrow keys step from if `auto` stands for none.
    pub default: u64,
}

impl Adaptive {
    /// A round number of points with `per_pixel` for each pixel, and no fewer than is typical.
    pub fn points_for(self, frame: Frame, per_pixel: u64) -> u64 {
        let wanted = per_pixel * frame.area() as u64;
        wanted.next_multiple_of(self.default).clamp(self.default, self.range.most)
    }

    /// The setting after an animation's step `from` one count `to` a larger one. It stops at `goal`,
    /// which stands for `goal_count`, rather than skip it.
    pub fn grown(from: u64, to: u64, goal: Option<u64>, goal_count: u64) -> Option<u64> {
        if (from + 1..=to).contains(&goal_count) { goal } else { Some(to) }
    }
}

impl SettingType for Adaptive {
    type Value = Option<u64>;

    fn accepts(&self) -> String {
        OrAuto(self.range).accepts()
    }

    fn read(&self, literal: &Literal) -> Result<Option<u64>, ValueError> {
        OrAuto(self.range).read(literal)
    }

    fn write(&self, count: &Option<u64>) -> Literal {
        OrAuto(self.range).write(count)
    }

    fn turn(&self, count: &Option<u64>, sign: Sign) -> Option<Option<u64>> {
        self.range.turn(&count.unwrap_or(self.default), sign).map(Some)
    }

    fn is_geometric(&self) -> bool {
        self.range.is_geometric()
    }

    fn words(&self) -> Vec<&'static str> {
        OrAuto(self.range).words()
    }
}
