//! What can be done to a scene. A verb means the same in every scene that knows it.

use std::time::Duration;

use super::setting::{SettingType, SteppedReal};
use super::{RenderStats, Scene};
use crate::base::Sign;
use crate::picture::{Frame, Offset, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SceneAction {
    Zoom(Sign),
    /// Turn the scene's main quantity.
    Dial(Sign),
    /// Put the dial back to its beginning.
    Rewind,
    /// Let the scene run by itself. The explorer does this, beat by beat.
    Play,
    /// Show the other side of the same thing, or come back from it.
    Flip,
    /// Move the scene's parameter, which is a point.
    Steer(Direction, StepSize),
    Method,
    Start,
    Coloring,
    Reseed,
    Compare,
    /// Turn the scene's second quantity.
    Tune(Sign),
    /// Turn its third.
    Bend(Sign),
    /// Show the same thing from another kind of view.
    View,
    /// Measure the scene's dimension, or stop.
    Measure,
    /// Alter the scene's maps or rules. The explorer opens an editor for this.
    Edit,
    /// Find something worth seeing nearby. The explorer has its worker do this, and flies there.
    Seek,
    Inside,
    Orbit,
    Formula,
    Rotate(Sign),
    Mirror,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left,
    Up,
    Down,
    Right,
}

impl Direction {
    /// Right and up are the ways in which things grow.
    pub fn way(self) -> Sign {
        if matches!(self, Self::Right | Self::Up) { Sign::Plus } else { Sign::Minus }
    }

    pub fn unit(self) -> Offset {
        match self {
            Self::Left => Offset { x: -1, y: 0 },
            Self::Up => Offset { x: 0, y: -1 },
            Self::Down => Offset { x: 0, y: 1 },
            Self::Right => Offset { x: 1, y: 0 },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepSize {
    Normal,
    Fine,
}

impl StepSize {
    pub fn of(self, dial: SteppedReal) -> SteppedReal {
        if self == Self::Fine { dial.finer() } else { dial }
    }
}

/// What a verb may need to know beyond the scene itself.
pub struct ActionContext<'a> {
    pub frame: Frame,
    pub stats: &'a RenderStats,
    /// The scene as it was opened.
    pub opened: &'a Scene,
    /// The scene that this one was flipped from.
    pub twin: Option<&'a Scene>,
}

/// What a search has found.
#[derive(Clone, Debug, PartialEq)]
pub struct SearchResult {
    /// The view that frames it.
    pub view: View,
    pub words: String,
}

/// How play goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick {
    /// How long the new scene is shown.
    pub rest: Duration,
    /// Which way a sweep runs next.
    pub way: Sign,
}

impl Tick {
    /// The pace of a smooth animation.
    pub const FRAME: Duration = Duration::from_millis(33);

    /// Turns `value` by one fine stop of its dial, to and fro between the ends.
    pub fn sweeping(value: &mut f64, dial: SteppedReal, way: Sign) -> Self {
        let way = if dial.finer().turn(value, way).is_some() { way } else { way.opposite() };
        dial.finer().nudge(value, way);
        Self { rest: Duration::from_millis(60), way }
    }

    pub fn after(rest: Duration) -> Self {
        Self { rest, way: Sign::Plus }
    }
}
