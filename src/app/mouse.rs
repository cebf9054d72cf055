//! Turns mouse events into clicks, drags and wheel turns.

use ratatui::layout::{Position, Rect};

use crate::base::Sign;
use crate::picture::{Offset, Point};
use crate::term::{Mouse, MouseAction};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    /// The first move of a drag, in cells.
    DragStart(Offset),
    /// A later move of the same drag.
    DragMove(Offset),
    /// A click. This point and the wheel's are in cells from the picture's centre.
    Click(Point),
    Wheel(Sign, Point),
}

/// The state of the mouse button, with the pointer's last position.
#[derive(Clone, Copy, Debug, Default)]
pub enum Button {
    #[default]
    Up,
    Pressed(Position),
    Dragged(Position),
}

impl Button {
    /// Updates the state, and returns the gesture that the event completes, if any.
    pub fn gesture(&mut self, Mouse { action, position }: Mouse, picture: Rect) -> Option<Gesture> {
        let along = |at: u16, start: u16, length: u16| {
            f64::from(at) + 0.5 - f64::from(start) - f64::from(length) / 2.0
        };
        let point = Point::new(
            along(position.x, picture.x, picture.width),
            along(position.y, picture.y, picture.height),
        );
        let since = |from: Position| Offset {
            x: i32::from(position.x) - i32::from(from.x),
            y: i32::from(position.y) - i32::from(from.y),
        };
        let (next, gesture) = match (action, *self) {
            (MouseAction::Drag, Self::Pressed(from)) if from != position => {
                (Self::Dragged(position), Some(Gesture::DragStart(since(from))))
            }
            (MouseAction::Drag, Self::Dragged(from)) => {
                (Self::Dragged(position), Some(Gesture::DragMove(since(from))))
            }
            (MouseAction::Drag, button) => (button, None),
            (MouseAction::Release, Self::Pressed(_)) => (Self::Up, Some(Gesture::Click(point))),
            _ if !picture.contains(position) => (Self::Up, None),
            (MouseAction::Release, _) => (Self::Up, None),
            (MouseAction::Press, _) => (Self::Pressed(position), None),
            (MouseAction::WheelUp, _) => (Self::Up, Some(Gesture::Wheel(Sign::Plus, point))),
            (MouseAction::WheelDown, _) => (Self::Up, Some(Gesture::Wheel(Sign::Minus, point))),
        };
        *self = next;
        gesture
    }
}
