//! The actions that keys can apply to a scene. An action means the same in every kind that has it.

use std::time::Duration;

use super::setting::{SettingType, SteppedReal};
use super::{Assignment, RenderStats, Scene, SceneError};
use crate::base::Sign;
use crate::picture::{Frame, Offset, View};

/// An action on a scene. Each kind declares the ones that it supports in `Kind::controls`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SceneAction {
    Zoom(Sign),
    /// Lower or raise the scene's main parameter.
    PrimaryParameter(Sign),
    SecondParameter(Sign),
    ThirdParameter(Sign),
    /// Reset the main parameter to its starting value.
    Rewind,
    /// Start or pause the animation.
    Play,
    /// Switch to the scene's counterpart and back, such as from the Mandelbrot set to a Julia set.
    Flip,
    /// Move a parameter that has two components.
    Steer(Direction, StepSize),
    /// Use the next algorithm.
    Method,
    /// Use the next start shape.
    Start,
    /// Use the next way of colouring.
    Coloring,
    Reseed,
    /// Show related scenes side by side, or stop.
    Compare,
    /// Use the next projection or way of display.
    View,
    /// Measure the scene's dimension, or stop.
    Measure,
    /// Open an editor for the scene's maps, rules or formula.
    Edit,
    /// Find something worth seeing nearby, and move the view there.
    Search,
    Rotate(Sign),
    Mirror,
    /// An action that only one family of kinds has, by its name there.
    Special(&'static str, Sign),
}

impl SceneAction {
    /// The direction of an action that comes as a pair of keys. Any other action gives `Plus`.
    pub(super) fn sign(self) -> Sign {
        match self {
            Self::Zoom(sign)
            | Self::PrimaryParameter(sign)
            | Self::SecondParameter(sign)
            | Self::ThirdParameter(sign)
            | Self::Rotate(sign)
            | Self::Special(_, sign) => sign,
            _ => Sign::Plus,
        }
    }

    /// Whether the two differ by their direction at most.
    pub(super) fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Special(name, _), Self::Special(other, _)) => name == other,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left,
    Up,
    Down,
    Right,
}

impl Direction {
    /// `Plus` for right and up.
    pub fn sign(self) -> Sign {
        if matches!(self, Self::Right | Self::Up) { Sign::Plus } else { Sign::Minus }
    }

    pub fn is_horizontal(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    /// One step in this direction, in screen coordinates (y points down).
    pub fn unit(self) -> Offset {
        match self {
            Self::Left => Offset { x: -1, y: 0 },
            Self::Up => Offset { x: 0, y: -1 },
            Self::Down => Offset { x: 0, y: 1 },
            Self::Right => Offset { x: 1, y: 0 },
        }
    }
}

/// How far one key press moves a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepSize {
    Normal,
    Fine,
}

impl StepSize {
    /// `range`, with smaller steps if this is `Fine`.
    pub fn of(self, range: SteppedReal) -> SteppedReal {
        if self == Self::Fine { range.finer() } else { range }
    }
}

/// What an action may need to know beyond the scene itself.
pub struct ActionContext<'a> {
    /// That of the moving picture.
    pub frame: Frame,
    /// That of the picture at rest. A count that is `auto` steps from its number there.
    pub finished: Frame,
    pub stats: &'a RenderStats,
    /// The scene as it was opened.
    pub opened: &'a Scene,
    /// The scene that this one was flipped from.
    pub counterpart: Option<&'a Scene>,
}

impl<'a> ActionContext<'a> {
    /// For a scene that has one frame, and no counterpart.
    pub fn new(frame: Frame, stats: &'a RenderStats, opened: &'a Scene) -> Self {
        Self { frame, finished: frame, stats, opened, counterpart: None }
    }
}

/// What a search has found.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchResult {
    /// The view that shows the result.
    pub view: View,
    /// A description for the status line.
    pub description: String,
    /// Other settings that go with it.
    pub settings: Vec<Assignment>,
}

/// One step of an animation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick {
    /// How long the new scene is shown.
    pub delay: Duration,
    /// The direction in which a sweep continues.
    pub sign: Sign,
}

/// The next tick, or `None` at the end of an animation.
pub type TickResult = Result<Option<Tick>, SceneError>;

impl Tick {
    /// The time between the frames of a smooth animation.
    pub const FRAME_TIME: Duration = Duration::from_millis(33);

    /// Moves `value` by one fine step, and reverses at the ends of its range.
    pub fn sweeping(value: &mut f64, range: SteppedReal, sign: Sign) -> Self {
        let sign = if range.finer().turn(value, sign).is_some() { sign } else { sign.opposite() };
        range.finer().nudge(value, sign);
        Self { delay: Duration::from_millis(60), sign }
    }

    pub fn after(delay: Duration) -> Self {
        Self { delay, sign: Sign::Plus }
    }
}
