//! Sends each input to the panel on top or to the keymap.

use std::time::Instant;

use super::gliding::Hold;
use super::{Effect, Explorer, ExplorerError, Notice, VecDeque};
use crate::app::keymap::INTERRUPT;
use crate::formats::user::state::RecentId;
use crate::scene::Scene;
use crate::term::layout::TypedLayout;

use crate::app::panel::Outcome;
use crate::base::text::printable;
use crate::formats::scenes::tour;

use crate::term::{Input, Key, Mouse, MouseAction};

/// What has been typed.
#[derive(Default)]
pub struct Inputs {
    /// Those that are held back until an I/O task ends.
    queue: VecDeque<Input>,
    /// The recent scenes that those made on their way, which the autosave has yet to take.
    pub passed_scenes: Vec<(RecentId, Scene)>,
    /// The prompt's history, newest last.
    pub(super) lines: Vec<String>,
    layout: TypedLayout,
    /// How many keys have been handled.
    pub(super) keys: u64,
}

impl Explorer {
    /// Takes an input from the terminal. While a file is being opened, inputs wait in a queue for a
    /// moment, so that keys typed ahead act on the new scene. Ctrl-C never waits.
    pub fn handle(&mut self, input: Input, now: Instant) {
        match input {
            Input::Key(INTERRUPT) => {
                self.interrupt();
                self.effects.push_back(Effect::Quit);
            }
            Input::Report(reply) => {
                let terminal = &mut self.setup.display.terminal;
                let assumed = terminal.repertoire;
                self.effects.extend(terminal.apply_reply(reply).map(Effect::Ask));
                // Characters of another width have gone into the wrong cells.
                self.effects.extend((terminal.repertoire != assumed).then_some(Effect::Redraw));
            }
            _ => {
                self.inputs.queue.push_back(input);
                self.handle_queued(now);
            }
        }
    }

    pub(super) fn handle_queued(&mut self, now: Instant) {
        while self.files.tasks.keys_wait_until(now).is_none()
            && !self.effects.contains(&Effect::Quit)
            && let Some(input) = self.inputs.queue.pop_front()
        {
            match input {
                Input::Release(key) => {
                    self.release(key);
                    continue;
                }
                Input::Mouse(_) | Input::Paste(_) => self.motion.hold = Hold::default(),
                Input::Key(_) | Input::Report(_) => {}
            }
            self.interrupt();
            let before = (!self.inputs.queue.is_empty()).then(|| self.history_entry().clone());
            let is_drag = matches!(input, Input::Mouse(Mouse { action: MouseAction::Drag, .. }));
            self.drop_stale_motion();
            let shown =
                self.shown_view().filter(|_| !is_drag).map(|view| (self.scene().clone(), view));
            self.dispatch(input, now).unwrap_or_else(|error| self.show_error(&error));
            if let Some((scene, view)) = shown {
                self.glide_from(&scene, view, now);
            }
            self.note_place(now);
            let entry = self.history_entry();
            if before
                .is_some_and(|before| before.recent == entry.recent && before.scene != entry.scene)
            {
                self.inputs.passed_scenes.extend(entry.as_recent());
            }
        }
    }

    fn dispatch(&mut self, input: Input, now: Instant) -> Result<(), ExplorerError> {
        match input {
            Input::Key(key) => {
                let notice = self.notice.take();
                self.canvas.shorten_wait(now);
                let was_holding = self.motion.hold.is_on();
                self.press(key, now)?;
                // A held key's repeats leave the reason why it has stopped.
                if was_holding && self.motion.hold.is_on() {
                    self.notice = notice;
                }
                Ok(())
            }
            Input::Paste(text) => self.paste(printable(&text).trim()),
            Input::Mouse(mouse) => self.mouse(mouse, now),
            Input::Report(_) | Input::Release(_) => Ok(()),
        }
    }

    /// A key that the top panel passes on goes to a lesson under it, and then to the keymap. If the
    /// panel has closed, the next one is on top.
    fn ask_panels(&mut self, key: Key, in_layout: Key) -> Outcome {
        for at in (0..self.panels.len()).rev() {
            if at + 1 < self.panels.len() && !self.panels[at].is_lesson() {
                continue;
            }
            let mut panel = self.panels.remove(at);
            let outcome = panel.press(key, in_layout, &self.context());
            if !outcome.closes() {
                self.panels.insert(at, panel);
            }
            if !matches!(outcome, Outcome::Pass | Outcome::CloseAndPass) {
                return outcome;
            }
        }
        Outcome::Pass
    }

    fn press(&mut self, key: Key, now: Instant) -> Result<(), ExplorerError> {
        self.note_page();
        self.inputs.keys += 1;
        let in_layout = self.inputs.layout.follow(key);
        let was_touring = self.panels.iter().any(|panel| panel.is_demo());
        match self.ask_panels(key, in_layout) {
            Outcome::Open(scene) if was_touring => {
                self.open(scene)?;
                self.mention_return();
            }
            Outcome::Pass | Outcome::CloseAndPass => {
                if let Some(action) = self.setup.keymap.action(in_layout) {
                    self.act_or_hold(action, now)?;
                } else if let Some(file) =
                    (key == Key::Esc).then(|| self.files.tasks.cancel_newest()).flatten()
                {
                    self.notice = Some(Notice::Info(format!("cancelled {file}")));
                }
            }
            outcome => self.carry_out(outcome, now)?,
        }
        Ok(())
    }

    /// Does what a panel has asked for.
    pub(super) fn carry_out(
        &mut self,
        outcome: Outcome,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        match outcome {
            Outcome::Stay | Outcome::Close | Outcome::Pass | Outcome::CloseAndPass => {}
            Outcome::Open(scene) => self.open(scene)?,
            Outcome::Change(scene) => self.change(scene)?,
            Outcome::Do(action) => self.act(action, now)?,
            Outcome::Begin(name) => {
                self.begin(tour::built_in(
                    name,
                    &self.setup.display.preferences.scene_defaults(),
                )?)?;
            }
            Outcome::Browse(title) => self.show_gallery(Some(title)),
            Outcome::EditBookmark(name, edit) => self.edit_bookmark(name, edit),
            Outcome::Page(place) => self.turn_to(place)?,
            Outcome::Run(line) => self.run(&line)?,
            Outcome::Pick { pick, typed } => self.pick_unless_named(pick, typed)?,
            Outcome::Type(text) => self.show_prompt(text),
            Outcome::ListPaths(line, sign) => self.list_paths(line, sign),
            Outcome::Turn(name, sign) => {
                self.change(self.turned(name, sign)?)?;
            }
            Outcome::Prefer(name, sign) => self.prefer(name, sign)?,
        }
        Ok(())
    }

    /// Sends pasted text to the top panel, or else to a new prompt. It is never treated as keys.
    fn paste(&mut self, text: &str) -> Result<(), ExplorerError> {
        self.notice = None;
        let mut panel = self.panels.pop();
        let outcome =
            panel.as_mut().map_or(Outcome::Pass, |panel| panel.paste(text, &self.context()));
        self.panels.extend(panel);
        match outcome {
            Outcome::Change(scene) => self.change(scene)?,
            Outcome::Pass => {
                self.show_prompt(String::new());
                return self.paste(text);
            }
            _ => {}
        }
        Ok(())
    }
}
