//! What each action does to the state. One that fails leaves the scene as it was.

use std::rc::Rc;
use std::time::Instant;

use super::{Effect, Explorer, ExplorerError, MARK_TIME, Notice, Visit};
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
    pub(super) fn act(&mut self, action: Action, now: Instant) -> Result<(), ExplorerError> {
        let before = self.scene().clone();
        if matches!(
            action,
            Action::Pan(..) | Action::ZoomBy(..) | Action::Scene(SceneAction::Zoom(_))
        ) {
            self.marked_until = Some(now + MARK_TIME);
        } else if stops_play(action) {
            self.player = Player::Stopped;
        }
        match action {
            Action::Pan(heading, step_size) => {
                self.change(self.panned(&before, self.pan_distance(heading, step_size))?)?;
            }
            Action::Scene(scene_action) if before.label(scene_action).is_none() => {}
            Action::ZoomBy(sign, _) if before.label(SceneAction::Zoom(sign)).is_none() => {}
            Action::Scene(SceneAction::Play) => self.play_or_pause(now)?,
            Action::Scene(SceneAction::Search) => {
                (self.task, self.notice) =
                    (RenderTask::Search, Some(Notice::Aside("searching".to_owned())));
            }
            Action::ZoomBy(sign, halvings) => {
                self.change(self.performed(SceneAction::Zoom(sign))?)?;
                // At a limit, it keeps what it has gained so far.
                for _ in 1..2 * halvings {
                    let scene = self.performed(SceneAction::Zoom(sign))?;
                    self.check_depth(&scene)?;
                    self.amend(scene);
                }
            }
            Action::Scene(SceneAction::Edit) if crate::kinds::ifs::design_of(&before).is_some() => {
                self.show(Workbench::default());
            }
            Action::Scene(SceneAction::Edit) => self.show(RulesEditor::new(&before)),
            Action::Scene(SceneAction::Flip) => {
                self.flip()?;
                // Back from a Julia set, the mark shows where its c lies.
                if self.scene().zoom_start().is_some()
                    && self.scene().info().name != before.info().name
                {
                    self.marked_until = Some(now + MARK_TIME);
                }
            }
            Action::Scene(scene_action) => self.change(self.performed(scene_action)?)?,
            Action::Palette(sign) => self.change(before.turned("palette", sign)?)?,
            Action::Glyphs => self.swap_glyphs()?,
            Action::Tab(sign) => self.active = sign.around(self.active, self.tabs.len()),
            Action::Undo => {
                let may_undo = !(self.visit().is_page && self.context().has_lesson());
                let undone = may_undo.then(|| self.tabs[self.active].undo()).flatten();
                undone.ok_or(ExplorerError::NothingToUndo)?;
            }
            Action::Redo => self.tabs[self.active].redo().ok_or(ExplorerError::NothingToRedo)?,
            Action::Reset => self.change(Scene::clone(&self.visit().opened))?,
            Action::Gallery => self.show_gallery(Some(Rc::clone(&self.visit().opened).title())),
            Action::Settings => self.show(SettingsPanel::default()),
            Action::Terminal => self.show(TerminalPanel::default()),
            Action::Help => self.panels.push(Box::new(Help::default())),
            Action::Prompt => self.panels.push(Box::new(Prompt::new(String::new(), &self.typed))),
            Action::Ask(PromptCommand::Bookmark) if !crate::kinds::is_portable(&before) => {
                return Err(ExplorerError::DataInBookmark);
            }
            Action::Ask(command) => self.ask(command),
            Action::Copy => self.copy_command(),
            Action::Redraw => self.effects.push_back(Effect::Redraw),
            Action::Suspend => self.effects.push_back(Effect::Suspend),
            Action::Quit => self.quit()?,
        }
        if let Action::Palette(_)
        | Action::Scene(
            SceneAction::Start
            | SceneAction::Coloring
            | SceneAction::ThirdDial(_)
            | SceneAction::Inside
            | SceneAction::Rotate(_),
        ) = action
        {
            self.notice = first_change(&before, self.scene()).map(Notice::Aside);
        }
        Ok(())
    }

    /// Replaces the scene, as one step that can be undone.
    pub(super) fn change(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        self.check_depth(&scene)?;
        self.notice = scene
            .kind()
            .warning()
            .filter(|_| self.scene().kind().warning().is_none())
            .map(Notice::Error);
        let visit = Visit { scene, is_page: false, ..self.visit().clone() };
        self.tabs[self.active].push(visit);
        Ok(())
    }

    /// A resize can take a scene past the limit of precision. It may then be changed in any way
    /// but zooming in further.
    fn check_depth(&self, scene: &Scene) -> Result<(), SceneError> {
        let (now, frame) = (self.scene(), self.frame_for(scene));
        let is_deeper = scene
            .kind()
            .view(frame)
            .zip(now.kind().view(frame))
            .is_some_and(|(new, old)| new.radius.log10() < old.radius.log10());
        if is_deeper || now.kind().check_frame(frame).is_ok() {
            scene.kind().check_frame(frame)
        } else {
            Ok(())
        }
    }

    /// Moves smoothly to what a search has found, as one step to undo.
    pub(super) fn fly_to(
        &mut self,
        SearchResult { view, description }: SearchResult,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        let Some(from) = self.scene().kind().view(self.frame_for(self.scene())) else {
            return Ok(());
        };
        self.change(self.scene().placed(from.towards(&view, 1e-3)))?;
        (self.transition, self.notice) =
            (Some(Transition::new(from, view, now)), Some(Notice::Aside(description)));
        Ok(())
    }

    /// Any input cancels a search, and skips a transition to its end.
    pub(super) fn interrupt(&mut self) {
        self.task = RenderTask::Render;
        if let Some(transition) = self.transition.take() {
            self.amend(self.scene().placed(transition.to));
        }
    }

    /// Replaces the scene without adding a step to undo.
    pub(super) fn amend(&mut self, scene: Scene) {
        let visit = Visit { scene, ..self.visit().clone() };
        self.tabs[self.active].amend(visit);
    }

    /// Opens a scene in the tab of its family.
    pub(super) fn open(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        scene.kind().check_frame(self.frame_for(&scene))?;
        self.active = self
            .families
            .iter()
            .position(|&family| family == scene.info().family)
            .unwrap_or(self.active);
        (self.player, self.notice) = (Player::Stopped, scene.kind().warning().map(Notice::Error));
        self.tabs[self.active].push(Visit::to(scene));
        Ok(())
    }

    pub(super) fn panned(&self, scene: &Scene, cells: Offset) -> Result<Scene, SceneError> {
        let (across, down) = self.setup.cell_style(scene).glyphs.grid();
        scene.panned(
            Offset { x: cells.x * across as i32, y: cells.y * down as i32 },
            self.frame_for(scene),
        )
    }

    pub(super) fn performed(&self, scene_action: SceneAction) -> Result<Scene, SceneError> {
        self.in_context(|scene, action_context| scene.performed(scene_action, action_context))
    }

    /// Advances the transition or the animation.
    pub(super) fn tick(&mut self, now: Instant) {
        if let Some(view) = self.transition.as_mut().map(|transition| transition.advance(now)) {
            self.transition.take_if(|transition| transition.to == view);
            return self.amend(self.scene().placed(view));
        }
        let Player::Playing { sign, .. } = std::mem::take(&mut self.player) else { return };
        match self.in_context(|scene, action_context| scene.played(sign, action_context)) {
            Ok(Some((scene, tick))) => {
                self.amend(scene);
                self.player = Player::after(tick, now);
            }
            Ok(None) => {}
            Err(error) => self.show_error(&error.into()),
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

    /// A whole animation is one step to undo: its first change is pushed, and later ticks amend it.
    pub(super) fn play_or_pause(&mut self, now: Instant) -> Result<(), ExplorerError> {
        let (cued, sign) = match std::mem::take(&mut self.player) {
            Player::Playing { sign, .. } => {
                self.player = Player::Paused(sign);
                return Ok(());
            }
            Player::Paused(sign) => (self.scene().clone(), sign),
            Player::Stopped => (self.in_context(Scene::cued), Sign::Plus),
        };
        if cued != *self.scene() {
            self.change(cued)?;
            self.player = Player::Playing { due: now + LEAD_IN, sign };
        } else if let Some((scene, tick)) =
            self.in_context(|scene, action_context| scene.played(sign, action_context))?
        {
            self.change(scene)?;
            self.player = Player::after(tick, now);
        }
        Ok(())
    }

    fn flip(&mut self) -> Result<(), ExplorerError> {
        let (scene, left) = (self.performed(SceneAction::Flip)?, self.visit().clone());
        if scene.info().name == left.scene.info().name {
            return self.change(scene);
        }
        let (scene, opened) =
            match left.twin.filter(|(twin, _)| twin.info().name == scene.info().name) {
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
    fn swap_glyphs(&mut self) -> Result<(), ExplorerError> {
        if self.setup.options().repertoire != Repertoire::Unicode {
            return Err(ExplorerError::NoBraille);
        }
        let shown = self.setup.cell_style(self.scene()).glyphs;
        self.setup.swapped_glyphs = None;
        if self.setup.cell_style(self.scene()).glyphs == shown {
            self.setup.swapped_glyphs =
                Some(if shown == Glyphs::Braille { Glyphs::Half } else { Glyphs::Braille });
        }
        self.notice = Some(Notice::Aside(format!(
            "glyphs {}",
            GLYPHS.name(self.setup.cell_style(self.scene()).glyphs)
        )));
        Ok(())
    }

    /// The distance of one pan, in cells. It is never more than an eighth of the picture, so most of that can be kept.
    fn pan_distance(&self, heading: Direction, step_size: StepSize) -> Offset {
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

/// Whether an action stops the animation. One that only changes the look does not.
fn stops_play(action: Action) -> bool {
    match action {
        Action::Scene(scene_action) => {
            matches!(
                scene_action,
                SceneAction::Dial(_)
                    | SceneAction::Flip
                    | SceneAction::Method
                    | SceneAction::Search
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
