//! Sends the mouse to the panel or the picture under it.

use std::time::Instant;

use super::{Explorer, ExplorerError};
use crate::app::mouse::{Button, Gesture};
use crate::app::panel::{Panel, PanelContext};
use crate::base::Sign;
use crate::picture::{Offset, Point};
use crate::scene::{Scene, SceneAction};
use crate::term::{Mouse, MouseAction};

#[derive(Default)]
pub struct Pointer {
    button: Button,
    /// Whether a panel has taken hold of something under it.
    is_grabbing: bool,
    /// The scene that the current drag has produced, once it has changed anything.
    dragged_to: Option<Scene>,
}

impl Explorer {
    pub(super) fn mouse(&mut self, mouse: Mouse, now: Instant) -> Result<(), ExplorerError> {
        let Mouse { action, position } = mouse;
        let top =
            self.panels.last().map(|panel| self.areas().panel(panel.dock(self.window.size.width)));
        if top.is_some_and(|area| area.contains(position))
            && matches!(self.pointer.button, Button::Up)
        {
            let outcome = self.with_top_panel(|panel, context| match action {
                MouseAction::Press => Some(panel.click(position, context)),
                MouseAction::WheelUp => Some(panel.wheel(Sign::Minus, context)),
                MouseAction::WheelDown => Some(panel.wheel(Sign::Plus, context)),
                MouseAction::Drag | MouseAction::Release => None,
            });
            let Some(outcome) = outcome else { return Ok(()) };
            self.panels.pop_if(|_| outcome.closes());
            return self.carry_out(outcome, now);
        }
        let area = self.view_area();
        let frame = self.frame_for(self.scene());
        if self.panels.iter().any(|panel| panel.preview().is_some()) {
            self.pointer.button = Button::Up;
            return Ok(());
        }
        let cell = Point::new(frame.width as f64, frame.height as f64).component_div(&Point::new(
            self.areas().picture.width.max(1).into(),
            area.height.max(1).into(),
        ));
        if action == MouseAction::Press && area.contains(position) {
            let pixel = Point::new(f64::from(position.x - area.x), f64::from(position.y - area.y))
                .add_scalar(0.5)
                .component_mul(&cell);
            self.pointer.is_grabbing = self.with_top_panel(|panel, context| {
                Some(panel.handles()?.grab(pixel, frame, context))
            }) == Some(true);
        }
        let Some(gesture) = self.pointer.button.gesture(mouse, area) else { return Ok(()) };
        self.notice = None;
        let (Gesture::DragStart(by) | Gesture::DragMove(by)) = gesture else {
            return self.click_or_wheel(gesture, now);
        };
        let moved = if self.pointer.is_grabbing {
            let by = Point::new(by.x.into(), by.y.into()).component_mul(&cell);
            self.with_top_panel(|panel, context| panel.handles()?.drag(by, frame, context))
                .unwrap_or_else(|| self.scene().clone())
        } else {
            self.panned(self.scene(), Offset { x: -by.x, y: -by.y })?
        };
        // A whole drag is one undo step.
        if matches!(gesture, Gesture::DragMove(_))
            && self.pointer.dragged_to.as_ref() == Some(self.scene())
        {
            self.pointer.dragged_to = Some(moved.clone());
            self.amend(moved);
        } else {
            self.pointer.dragged_to = Some(moved.clone()).filter(|moved| moved != self.scene());
            self.change(moved)?;
        }
        self.motion.marked_until = None;
        Ok(())
    }

    fn with_top_panel<R>(
        &mut self,
        work: impl FnOnce(&mut dyn Panel, &PanelContext<'_>) -> Option<R>,
    ) -> Option<R> {
        let mut panel = self.panels.pop()?;
        let result = work(&mut *panel, &self.context());
        self.panels.push(panel);
        result
    }

    fn click_or_wheel(&mut self, gesture: Gesture, now: Instant) -> Result<(), ExplorerError> {
        let whole = |cells: Point| Offset { x: cells.x.round() as i32, y: cells.y.round() as i32 };
        self.motion.marked_until = None;
        match gesture {
            Gesture::Click(point) if !self.pointer.is_grabbing => {
                self.change(self.panned(self.scene(), whole(point))?)?;
                self.motion.marked_until = Some(now + super::MARK_TIME);
            }
            Gesture::Wheel(sign, point) => {
                // The picture is panned so that what is under the pointer stays there.
                let zoomed = self.performed(SceneAction::Zoom(sign))?;
                let frame = self.frame_for(&zoomed);
                let growth = self
                    .scene()
                    .view(frame)
                    .zip(zoomed.view(frame))
                    .map_or(1.0, |(old, new)| (old.radius / new.radius).to_f64());
                self.change(self.panned(&zoomed, whole(point * (growth - 1.0)))?)?;
            }
            _ => {}
        }
        Ok(())
    }
}
