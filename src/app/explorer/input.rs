//! Who gets each input: the panel on top, the keymap, or the picture under the mouse.

use std::time::Instant;

use super::{Effect, Explorer, Notice};
use crate::app::keymap::INTERRUPT;
use crate::app::mouse::Gesture;
use crate::app::panel::{Outcome, Prompt};
use crate::base::Sign;
use crate::base::text::printable;
use crate::formats::user::config;
use crate::picture::{Offset, Point};
use crate::scene::{Assignment, SceneAction, SceneError};
use crate::term::{Input, Key};

impl Explorer {
    pub fn handle(&mut self, input: Input, now: Instant) -> Option<Effect> {
        if !matches!(input, Input::Report(_)) {
            self.interrupt();
        }
        match input {
            Input::Key(INTERRUPT) => return Some(Effect::Quit),
            Input::Key(key) => {
                self.notice = None;
                self.canvas.hurry();
                return self.press(key, now).map_err(|error| self.show_error(error)).ok()?;
            }
            Input::Paste(text) => self.paste(printable(&text).trim()),
            Input::Report(report) => self.setup.terminal.learn(report),
            Input::Mouse(mouse) => {
                let gesture = self.button.gesture(mouse, self.areas().picture)?;
                if self.panels.iter().all(|panel| panel.preview().is_none()) {
                    self.notice = self
                        .gesture(gesture, now)
                        .err()
                        .map(|error| Notice::Error(error.to_string()));
                }
            }
        }
        None
    }

    /// A key that the top panel passes on goes to a lesson under it, and then to the keymap.
    fn ask_panels(&mut self, key: Key) -> Outcome {
        let count = self.panels.len();
        for at in (0..count).rev() {
            if at + 1 < count && !self.panels[at].is_lesson() {
                continue;
            }
            let mut panel = self.panels.remove(at);
            let outcome = panel.press(key, &self.context());
            if !outcome.closes() {
                self.panels.insert(at, panel);
            }
            if !matches!(outcome, Outcome::Pass | Outcome::CloseAndPass) {
                return outcome;
            }
        }
        Outcome::Pass
    }

    fn press(&mut self, key: Key, now: Instant) -> Result<Option<Effect>, SceneError> {
        match self.ask_panels(key) {
            Outcome::Stay | Outcome::Close => {}
            Outcome::Pass | Outcome::CloseAndPass => {
                return self
                    .setup
                    .keymap
                    .action(key)
                    .map_or(Ok(None), |action| self.act(action, now));
            }
            Outcome::Open(scene) => self.open(scene)?,
            Outcome::Change(scene) => self.change(scene)?,
            Outcome::Do(action) => return self.act(action, now),

            Outcome::Begin(name) => self.begin_named(name)?,
            Outcome::Browse(title) => self.show_gallery(title),
            Outcome::Page(page) => self.turn_to(*page)?,
            Outcome::Run(line) => return self.run(&line),
            Outcome::Type(text) => self.panels.push(Box::new(Prompt::new(text, &self.typed))),
            Outcome::Turn(name, way) => self.change(self.scene().turned(name, way)?)?,
            Outcome::Prefer(name, way) => self.prefer(name, way)?,
        }
        Ok(None)
    }

    /// Pasted text is never taken for keys.
    fn paste(&mut self, text: &str) {
        self.notice = None;
        let mut panel = self.panels.pop();
        let outcome =
            panel.as_mut().map_or(Outcome::Pass, |panel| panel.paste(text, &self.context()));
        self.panels.extend(panel);
        match outcome {
            Outcome::Change(scene) => {
                self.change(scene).unwrap_or_else(|error| self.show_error(error));
            }
            Outcome::Pass => {
                let mut prompt = Prompt::new(String::new(), &self.typed);
                prompt.insert(text);
                self.panels.push(Box::new(prompt));
            }
            _ => {}
        }
    }

    fn prefer(&mut self, name: &str, way: Sign) -> Result<(), SceneError> {
        let choice: Assignment = self.setup.preferences.turn(name, way)?;
        self.setup.swapped_glyphs.take_if(|_| name == "glyphs");
        if name == "palette" {
            self.change(self.scene().with(&self.setup.preferences.scene_defaults())?)?;
        }
        self.setup.config.clone().and_then(|path| config::keep(&path, &choice)).map_err(|reason| {
            SceneError::new(format!(
                "The choice holds until you quit, but cannot be kept. {reason}"
            ))
        })
    }

    fn gesture(&mut self, gesture: Gesture, now: Instant) -> Result<(), SceneError> {
        let whole = |cells: Point| Offset { x: cells.x.round() as i32, y: cells.y.round() as i32 };
        let against = |drag: Offset| Offset { x: -drag.x, y: -drag.y };
        match gesture {
            Gesture::Click(point) => self.change(self.panned(self.scene(), whole(point))?)?,
            // All of a drag is one step to undo.
            Gesture::DragOn(by) if self.dragged_to.as_ref() == Some(self.scene()) => {
                self.amend(self.panned(self.scene(), against(by))?);
                self.dragged_to = Some(self.scene().clone());
            }
            Gesture::Drag(by) | Gesture::DragOn(by) => {
                self.dragged_to = None;
                let moved = self.panned(self.scene(), against(by))?;
                self.dragged_to = Some(moved.clone()).filter(|moved| moved != self.scene());
                self.change(moved)?;
            }
            Gesture::Wheel(way, point) => {
                // The picture is panned so that what is under the pointer stays there.
                let zoomed = self.performed(SceneAction::Zoom(way))?;
                let frame = self.frame_for(&zoomed);
                let growth = self
                    .scene()
                    .view(frame)
                    .zip(zoomed.view(frame))
                    .map_or(1.0, |(old, new)| (old.radius / new.radius).to_f64());
                self.change(self.panned(&zoomed, whole(point * (growth - 1.0)))?)?;
            }
        }
        self.marked_until = matches!(gesture, Gesture::Click(_)).then_some(now + super::MARK_TIME);
        Ok(())
    }
}
