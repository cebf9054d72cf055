//! What each action does to the state. One that fails leaves the scene as it was.

use std::rc::Rc;
use std::time::Instant;

use super::sharing::NO_DATA;
use super::{Effect, Explorer, MARK_TIME, Notice, Visit};
use crate::app::keymap::Action;
use crate::app::panel::{
    Help, Panel, Prompt, RulesEditor, SettingsPanel, TerminalPanel, Workbench,
};
use crate::app::player::{LEAD_IN, Player};
use crate::app::preferences::GLYPHS;
use crate::app::prompt_command::PromptCommand;
use crate::app::transition::Transition;
use crate::app::worker::RenderTask;
use crate::base::Sign;
use crate::picture::Offset;
use crate::scene::{
    ActionContext, Direction, Scene, SceneAction, SceneError, SearchResult, StepSize,
};
use crate::term::{Glyphs, Repertoire};

/// A pan moves by this share of the picture's shorter side.
const PAN_SHARE: f64 = 0.1;

impl Explorer {
    pub(super) fn act(
        &mut self,
        action: Action,
        now: Instant,
    ) -> Result<Option<Effect>, SceneError> {
        let before = self.scene().clone();
        if matches!(
            action,
            Action::Pan(..) | Action::Leap(..) | Action::Scene(SceneAction::Zoom(_))
        ) {
            self.marked_until = Some(now + MARK_TIME);
        } else if stops_play(action) {
            self.player = Player::Stopped;
        }
        match action {
            Action::Pan(heading, step_size) => {
                self.change(self.panned(&before, self.step_size(heading, step_size))?)?;
            }
            Action::Scene(scene_action) if before.label(scene_action).is_none() => {}
            Action::Leap(way, _) if before.label(SceneAction::Zoom(way)).is_none() => {}
            Action::Scene(SceneAction::Play) => self.play_or_pause(now)?,
            Action::Scene(SceneAction::Seek) => {
                (self.task, self.notice) =
                    (RenderTask::Seek, Some(Notice::Aside("searching".to_owned())));
            }
            Action::Leap(way, halvings) => {
                self.change(self.performed(SceneAction::Zoom(way))?)?;
                // A leap that meets a limit goes as far as it can.
                for _ in 1..2 * halvings {
                    let scene = self.performed(SceneAction::Zoom(way))?;
                    self.check_depth(&scene)?;
                    self.amend(scene);
                }
            }
            Action::Scene(SceneAction::Edit) if before.design().is_some() => {
                self.show(Workbench::default());
            }
            Action::Scene(SceneAction::Edit) => self.show(RulesEditor::new(&before)),
            Action::Scene(SceneAction::Flip) => {
                self.flip()?;
                // Back from a Julia set, the mark shows where its c lies.
                if self.scene().approach().is_some()
                    && self.scene().kind_name() != before.kind_name()
                {
                    self.marked_until = Some(now + MARK_TIME);
                }
            }
            Action::Scene(scene_action) => self.change(self.performed(scene_action)?)?,
            Action::Palette(way) => self.change(before.turned("palette", way)?)?,
            Action::Glyphs => self.swap_glyphs()?,
            Action::Tab(way) => self.active = way.around(self.active, self.tabs.len()),
            Action::Undo => {
                let may_undo = !(self.visit().is_page && self.context().has_lesson());
                let undone = may_undo.then(|| self.tabs[self.active].undo()).flatten();
                undone.ok_or_else(|| SceneError::new("There is nothing to undo."))?;
            }
            Action::Redo => self.tabs[self.active]
                .redo()
                .ok_or_else(|| SceneError::new("There is nothing to redo."))?,
            Action::Reset => self.change(Scene::clone(&self.visit().opened))?,
            Action::Gallery => self.show_gallery(Rc::clone(&self.visit().opened).title()),
            Action::Settings => self.show(SettingsPanel::default()),
            Action::Terminal => self.show(TerminalPanel::default()),
            Action::Help => self.panels.push(Box::new(Help::default())),
            Action::Prompt => self.panels.push(Box::new(Prompt::new(String::new(), &self.typed))),
            Action::Ask(PromptCommand::Bookmark) if !before.is_portable() => {
                return Err(SceneError::new(NO_DATA));
            }
            Action::Ask(order) => {
                self.panels.push(Box::new(Prompt::new(self.proposal(order), &self.typed)));
            }
            Action::Copy => {
                let command = self.invocation()?;
                self.notice = Some(Notice::Aside("command copied".to_owned()));
                return Ok(Some(Effect::Copy(command)));
            }
            Action::Redraw => return Ok(Some(Effect::Redraw)),
            Action::Suspend => return Ok(Some(Effect::Suspend)),
            Action::Quit => return self.quit(),
        }
        if let Action::Palette(_)
        | Action::Scene(
            SceneAction::Start
            | SceneAction::Coloring
            | SceneAction::Bend(_)
            | SceneAction::Inside
            | SceneAction::Rotate(_),
        ) = action
        {
            self.notice = first_change(&before, self.scene()).map(Notice::Aside);
        }
        Ok(None)
    }

    /// Replaces the scene, as one step that can be undone.
    pub(super) fn change(&mut self, scene: Scene) -> Result<(), SceneError> {
        self.check_depth(&scene)?;
        self.notice =
            scene.warning().filter(|_| self.scene().warning().is_none()).map(Notice::Error);
        let visit = Visit { scene, is_page: false, ..self.visit().clone() };
        self.tabs[self.active].push(visit);
        Ok(())
    }

    /// A scene that smaller pixels have taken past its depth may be left, but not made deeper.
    fn check_depth(&self, scene: &Scene) -> Result<(), SceneError> {
        let (now, frame) = (self.scene(), self.frame_for(scene));
        let is_deeper = scene
            .view(frame)
            .zip(now.view(frame))
            .is_some_and(|(new, old)| new.radius.log10() < old.radius.log10());
        if is_deeper || now.check_frame(frame).is_ok() { scene.check_frame(frame) } else { Ok(()) }
    }

    /// All of a flight is one step to undo.
    pub(super) fn fly_to(
        &mut self,
        SearchResult { view, words }: SearchResult,
        now: Instant,
    ) -> Result<(), SceneError> {
        let Some(from) = self.scene().view(self.frame_for(self.scene())) else { return Ok(()) };
        self.change(self.scene().placed(from.towards(&view, 1e-3)))?;
        (self.flight, self.notice) =
            (Some(Transition::new(from, view, now)), Some(Notice::Aside(words)));
        Ok(())
    }

    /// Any input calls off a search, and ends a flight at its goal.
    pub(super) fn interrupt(&mut self) {
        self.task = RenderTask::Paint;
        if let Some(flight) = self.flight.take() {
            self.amend(self.scene().placed(flight.to));
        }
    }

    pub(super) fn amend(&mut self, scene: Scene) {
        let visit = Visit { scene, ..self.visit().clone() };
        self.tabs[self.active].amend(visit);
    }

    /// Opens a scene in the tab of its family.
    pub(super) fn open(&mut self, scene: Scene) -> Result<(), SceneError> {
        scene.check_frame(self.frame_for(&scene))?;
        self.active = self
            .families
            .iter()
            .position(|&family| family == scene.family())
            .unwrap_or(self.active);
        (self.player, self.notice) = (Player::Stopped, scene.warning().map(Notice::Error));
        self.tabs[self.active].push(Visit::to(scene));
        Ok(())
    }

    pub(super) fn panned(&self, scene: &Scene, cells: Offset) -> Result<Scene, SceneError> {
        let (across, down) = self.setup.look(scene).glyphs.grid();
        scene.panned(
            Offset { x: cells.x * across as i32, y: cells.y * down as i32 },
            self.frame_for(scene),
        )
    }

    pub(super) fn performed(&self, scene_action: SceneAction) -> Result<Scene, SceneError> {
        self.in_context(|scene, action_context| scene.performed(scene_action, action_context))
    }

    pub(super) fn tick(&mut self, now: Instant) {
        if let Some(view) = self.flight.as_mut().map(|flight| flight.advance(now)) {
            self.flight.take_if(|flight| flight.to == view);
            return self.amend(self.scene().placed(view));
        }
        let Player::Playing { way, .. } = std::mem::take(&mut self.player) else { return };
        match self.in_context(|scene, action_context| scene.played(way, action_context)) {
            Ok(Some((scene, tick))) => {
                self.amend(scene);
                self.player = Player::after(tick, now);
            }
            Ok(None) => {}
            Err(error) => self.show_error(error),
        }
    }

    fn in_context<R>(&self, work: impl FnOnce(&Scene, &ActionContext<'_>) -> R) -> R {
        let Visit { scene, opened, twin, .. } = self.visit();
        let twin = twin.as_ref().map(|(twin, _)| &**twin);
        work(
            scene,
            &ActionContext {
                frame: self.frame_for(scene),
                stats: &self.canvas.stats(),
                opened,
                twin,
            },
        )
    }

    /// All of a play is one step to undo: its first change is pushed, and the beats amend that.
    pub(super) fn play_or_pause(&mut self, now: Instant) -> Result<(), SceneError> {
        let (cued, way) = match std::mem::take(&mut self.player) {
            Player::Playing { way, .. } => {
                self.player = Player::Paused(way);
                return Ok(());
            }
            Player::Paused(way) => (self.scene().clone(), way),
            Player::Stopped => (self.in_context(Scene::cued), Sign::Plus),
        };
        if cued != *self.scene() {
            self.change(cued)?;
            self.player = Player::Playing { due: now + LEAD_IN, way };
        } else if let Some((scene, tick)) =
            self.in_context(|scene, action_context| scene.played(way, action_context))?
        {
            self.change(scene)?;
            self.player = Player::after(tick, now);
        }
        Ok(())
    }

    fn flip(&mut self) -> Result<(), SceneError> {
        let (scene, left) = (self.performed(SceneAction::Flip)?, self.visit().clone());
        if scene.kind_name() == left.scene.kind_name() {
            return self.change(scene);
        }
        let (scene, opened) =
            match left.twin.filter(|(twin, _)| twin.kind_name() == scene.kind_name()) {
                Some((twin, opened)) => (scene.named_like(&twin), opened),
                None => (scene.clone(), Rc::new(scene)),
            };
        self.tabs[self.active].push(Visit {
            scene,
            opened,
            twin: Some((Rc::new(left.scene), left.opened)),
            is_page: false,
        });
        Ok(())
    }

    /// Swaps between blocks and braille, and back to what the user prefers.
    fn swap_glyphs(&mut self) -> Result<(), SceneError> {
        if self.setup.options().repertoire != Repertoire::Unicode {
            return Err(SceneError::new(
                "This terminal seems to lack braille. Its panel lets you choose glyphs.",
            ));
        }
        let shown = self.setup.look(self.scene()).glyphs;
        self.setup.swapped_glyphs = None;
        if self.setup.look(self.scene()).glyphs == shown {
            self.setup.swapped_glyphs =
                Some(if shown == Glyphs::Braille { Glyphs::Half } else { Glyphs::Braille });
        }
        self.notice = Some(Notice::Aside(format!(
            "glyphs {}",
            GLYPHS.name(self.setup.look(self.scene()).glyphs)
        )));
        Ok(())
    }

    /// In cells. It is never more than an eighth of the picture, so most of that can be kept.
    fn step_size(&self, heading: Direction, step_size: StepSize) -> Offset {
        let (picture, aspect) = (self.areas().picture, self.setup.cell_aspect());
        let shorter = f64::from(picture.width).min(f64::from(picture.height) * aspect);
        let rows =
            if step_size == StepSize::Fine { 0.0 } else { (shorter * PAN_SHARE / aspect).floor() };
        let unit = heading.unit();
        Offset { x: unit.x * ((rows * aspect) as i32).max(1), y: unit.y * (rows as i32).max(1) }
    }

    /// Opens a panel in place of any other, but for a lesson.
    pub(super) fn show(&mut self, panel: impl Panel + 'static) {
        self.panels.retain(|other| other.is_lesson() && !panel.is_lesson());
        self.panels.push(Box::new(panel));
    }
}

/// Whether an action takes the scene out of play's hands. How it looks may change as it plays.
fn stops_play(action: Action) -> bool {
    match action {
        Action::Scene(scene_action) => {
            matches!(
                scene_action,
                SceneAction::Dial(_)
                    | SceneAction::Flip
                    | SceneAction::Method
                    | SceneAction::Seek
                    | SceneAction::Edit
                    | SceneAction::Measure
            )
        }
        Action::Tab(_)
        | Action::Undo
        | Action::Redo
        | Action::Reset
        | Action::Gallery
        | Action::Ask(_)
        | Action::Prompt => true,
        _ => false,
    }
}

/// `palette ember`: the first setting that differs, with its new value if that is a word.
fn first_change(before: &Scene, after: &Scene) -> Option<String> {
    let (_, entry) =
        before.entries().into_iter().zip(after.entries()).find(|(old, new)| old != new)?;
    Some(format!("{} {}", entry.name, entry.value.word().map_or("as given", |_| &entry.shown)))
}
