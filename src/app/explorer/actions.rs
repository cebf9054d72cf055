//! What each action does to the state. One that fails leaves the scene as it was.

use std::rc::Rc;
use std::time::Instant;

use super::{Effect, Explorer, ExplorerError, HistoryEntry, MARK_TIME, Notice};
use crate::app::canvas::RenderTask;
use crate::app::keymap::Action;
use crate::app::panel::{
    CodeEditor, Help, Panel, RulesEditor, SettingsPanel, TerminalPanel, Workbench,
};
use crate::app::player::{LEAD_IN, Player};

use crate::app::prompt_command::PromptCommand;
use crate::app::transition::Transition;

use crate::base::Sign;
use crate::formats::scenes::presets;
use crate::formats::user::state::RecentId;
use crate::picture::Offset;
use crate::scene::{
    ActionContext, Assignment, Direction, Literal, Scene, SceneAction, SceneError, SearchResult,
    StepSize,
};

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
                    (RenderTask::Search, Some(Notice::Info("searching".to_owned())));
            }
            Action::ZoomBy(sign, halvings) => {
                self.change(self.performed(SceneAction::Zoom(sign))?)?;
                // If a limit is reached partway, the steps already taken are kept.
                for _ in 1..2 * halvings {
                    let scene = self.performed(SceneAction::Zoom(sign))?;
                    self.check_depth(&scene)?;
                    self.amend(scene);
                }
            }
            Action::Scene(SceneAction::Edit) if crate::kinds::ifs::design_of(&before).is_some() => {
                self.show(Workbench::default());
            }
            Action::Scene(SceneAction::Edit) => match CodeEditor::of(&before) {
                Some(editor) => self.show(editor),
                None => self.show(RulesEditor::new(&before)),
            },
            Action::Scene(scene_action) if before.opens_next_preset(scene_action) => {
                let next = presets::after(&self.history_entry().opened);
                next.map_or(Ok(()), |next| self.open(next.clone()))?;
            }
            Action::Scene(SceneAction::Cycle) => {
                self.player = Player::Stopped;
                self.change(self.performed(SceneAction::Cycle)?)?;
                if !self.scene().animation_needs_stats() {
                    self.play_or_pause(now)?;
                }
            }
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
            Action::Palette(sign) => self.change(self.turned("palette", sign)?)?,
            Action::Glyphs => self.swap_glyphs()?,
            Action::Graphics => self.switch_form()?,
            Action::Tab(sign) => self.active = sign.around(self.active, self.tabs.len()),
            Action::Undo => {
                let may_undo = !(self.history_entry().is_page && self.context().has_lesson());
                let undone = may_undo.then(|| self.tabs[self.active].history.undo()).flatten();
                undone.ok_or(ExplorerError::NothingToUndo)?;
            }
            Action::Redo => {
                self.tabs[self.active].history.redo().ok_or(ExplorerError::NothingToRedo)?;
            }
            Action::Reset => self.reset()?,
            Action::Return => self.return_to_page()?,
            Action::Gallery => {
                self.show_gallery(Some(Rc::clone(&self.history_entry().opened).title()));
            }
            Action::Settings => self.show(SettingsPanel::default()),
            Action::Terminal => self.show(TerminalPanel::default()),
            Action::Help => self.panels.push(Box::new(Help::default())),
            Action::Prompt => self.show_prompt(String::new()),
            Action::Ask(PromptCommand::Bookmark) if !before.is_portable() => {
                return Err(ExplorerError::DataInBookmark);
            }
            Action::Ask(command) => self.ask(command),
            Action::Copy => self.copy_command(),
            Action::Redraw => self.effects.push_back(Effect::Redraw),
            Action::Suspend => self.effects.push_back(Effect::Suspend),
            Action::Quit => self.quit()?,
        }
        if changes_look(action) {
            self.notice = first_change(&before, self.scene()).map(Notice::Info);
        }
        Ok(())
    }

    /// Replaces the scene, as one step that can be undone.
    pub(super) fn change(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        self.check_depth(&scene)?;
        self.notice =
            scene.own_warning().filter(|_| self.scene().own_warning().is_none()).map(Notice::Error);
        let history_entry = HistoryEntry { scene, is_page: false, ..self.history_entry().clone() };
        self.tabs[self.active].history.push(history_entry);
        Ok(())
    }

    fn reset(&mut self) -> Result<(), ExplorerError> {
        if *self.scene() != *self.history_entry().opened {
            self.change(Scene::clone(&self.history_entry().opened))?;
            self.tabs[self.active].history.present_mut().recent = RecentId::unused();
        }
        Ok(())
    }

    /// The scene with a setting at its next or previous value. If the setting has had a value of the
    /// user's own, such as a list of colours, that stands between the last named value and the first.
    pub(super) fn turned(&self, name: &str, sign: Sign) -> Result<Scene, SceneError> {
        let scene = self.adapted(self.scene());
        let entry = |scene: &Scene| scene.entries().into_iter().find(|entry| entry.name == name);
        let words = entry(&scene).map(|entry| entry.words).unwrap_or_default();
        let value = |scene: &Scene| entry(scene).map(|entry| entry.value);
        let is_own =
            |value: &Literal| value.decimal().is_err() && !words.contains(&&*value.to_string());
        let (Some(present), &[first, .., last]) = (value(&scene), &words[..]) else {
            return scene.turned(name, sign);
        };
        let [entered, left] = if sign == Sign::Plus { [first, last] } else { [last, first] };
        let opened = &self.history_entry().opened;
        let own = || {
            let past = self.tabs[self.active].history.past();
            let since_opening = past.take_while(|entry| Rc::ptr_eq(&entry.opened, opened));
            let scenes = since_opening.map(|entry| &entry.scene).chain([&**opened]);
            scenes.filter_map(value).find(is_own)
        };
        let next = if is_own(&present) {
            Some(Literal::text(entered))
        } else {
            (present.to_string() == left).then(own).flatten()
        };
        next.map_or_else(
            || scene.turned(name, sign),
            |next| scene.with(&[Assignment::new(name, next)]),
        )
    }

    /// A resize can take a scene past the limit of precision. It may then be changed in any way
    /// but zooming in further.
    fn check_depth(&self, scene: &Scene) -> Result<(), SceneError> {
        let (current, frame) = (self.scene(), self.glyph_frame(scene));
        let is_deeper = scene
            .view(frame)
            .zip(current.view(frame))
            .is_some_and(|(new, old)| new.radius.log10() < old.radius.log10());
        if is_deeper || current.check_frame(frame).is_ok() {
            scene.check_frame(frame)
        } else {
            Ok(())
        }
    }

    /// Starts a transition to a search result, as one undo step.
    pub(super) fn start_transition(
        &mut self,
        SearchResult { view, description, settings }: SearchResult,
        now: Instant,
    ) -> Result<(), ExplorerError> {
        let Some(from) = self.scene().view(self.frame_for(self.scene())) else {
            return Ok(());
        };
        self.change(self.scene().with(&settings)?.placed(from.towards(&view, 1e-3)))?;
        (self.transition, self.notice) =
            (Some(Transition::new(from, view, now)), Some(Notice::Info(description)));
        Ok(())
    }

    /// Any input cancels a search, and skips a transition to its end.
    pub(super) fn interrupt(&mut self) {
        self.task = RenderTask::Render;
        if let Some(transition) = self.transition.take() {
            self.amend(self.scene().placed(transition.to));
        }
    }

    /// Replaces the scene without adding an undo step.
    pub(super) fn amend(&mut self, scene: Scene) {
        let history_entry = HistoryEntry { scene, ..self.history_entry().clone() };
        self.tabs[self.active].history.amend(history_entry);
    }

    /// Opens a scene in the tab of its family.
    pub(super) fn open_in_tab(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        scene.check_frame(self.glyph_frame(&scene))?;
        // A large file that was asked for earlier must not replace this scene later.
        self.io_tasks.abandon_opens();
        let family = scene.info().family;
        self.active = self.tabs.iter().position(|tab| tab.family == family).unwrap_or(self.active);
        (self.player, self.notice) = (Player::Stopped, scene.warning().map(Notice::Error));
        self.tabs[self.active].history.push(HistoryEntry::new(scene));
        Ok(())
    }

    pub(super) fn panned(&self, scene: &Scene, cells: Offset) -> Result<Scene, SceneError> {
        let (frame, picture) = (self.frame_for(scene), self.areas().picture);
        let across = frame.width as i32 / i32::from(picture.width.max(1));
        let down = frame.height as i32 / i32::from(picture.height.max(1));
        scene.panned(Offset { x: cells.x * across, y: cells.y * down }, frame)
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
        let HistoryEntry { scene, opened, counterpart, .. } = self.history_entry();
        let counterpart = counterpart.as_ref().map(|(counterpart, _)| &**counterpart);
        work(
            &self.adapted(scene),
            &ActionContext {
                frame: self.frame_for(scene),
                stats: &self.canvas.stats(),
                opened: &self.adapted(opened),
                counterpart,
            },
        )
    }

    /// Starts, pauses or resumes the animation. A whole animation is one undo step: its first
    /// change is pushed, and later ticks amend it.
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
        let (scene, left) = (self.performed(SceneAction::Flip)?, self.history_entry().clone());
        if scene.info().name == left.scene.info().name {
            self.change(scene)?;
            let counterpart = Some((Rc::new(left.scene), left.opened));
            let history_entry = HistoryEntry { counterpart, ..self.history_entry().clone() };
            self.tabs[self.active].history.amend(history_entry);
            return Ok(());
        }
        let (scene, opened) = match left
            .counterpart
            .filter(|(counterpart, _)| counterpart.info().name == scene.info().name)
        {
            Some((counterpart, opened)) => (scene.named_like(&counterpart), opened),
            None => (scene.clone(), Rc::new(scene)),
        };
        self.tabs[self.active].history.push(HistoryEntry {
            scene,
            opened,
            counterpart: Some((Rc::new(left.scene), left.opened)),
            is_page: false,
            recent: RecentId::unused(),
        });
        Ok(())
    }

    /// The distance of one pan, in cells. It is at most an eighth of the picture, so most of the
    /// pixels can be reused.
    fn pan_distance(&self, heading: Direction, step_size: StepSize) -> Offset {
        let (picture, aspect) = (self.areas().picture, self.setup.cell_aspect());
        let shorter = f64::from(picture.width).min(f64::from(picture.height) * aspect);
        let rows =
            if step_size == StepSize::Fine { 0.0 } else { (shorter * PAN_SHARE / aspect).floor() };
        let unit = heading.unit();
        Offset { x: unit.x * ((rows * aspect) as i32).max(1), y: unit.y * (rows as i32).max(1) }
    }

    /// Opens a panel and closes the others. An open lesson stays, unless the new panel is a lesson.
    pub(super) fn show(&mut self, panel: impl Panel + 'static) {
        self.panels.retain(|other| other.is_lesson() && !panel.is_lesson());
        self.panels.push(Box::new(panel));
    }
}

/// Whether an action changes one setting of the look, which the status line then names.
fn changes_look(action: Action) -> bool {
    matches!(
        action,
        Action::Palette(_)
            | Action::Scene(
                SceneAction::Start
                    | SceneAction::Coloring
                    | SceneAction::ThirdDial(_)
                    | SceneAction::Inside
                    | SceneAction::Rotate(_)
                    | SceneAction::Offset(_)
                    | SceneAction::Density(_)
                    | SceneAction::Hold
                    | SceneAction::Relief,
            )
    )
}

/// Whether an action stops the animation. One that only changes the look does not.
fn stops_play(action: Action) -> bool {
    match action {
        Action::Scene(scene_action) => {
            matches!(
                scene_action,
                SceneAction::Dial(_)
                    | SceneAction::SecondDial(_)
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

/// Describes the first setting that differs, such as `palette ember`. A long list is shown as "as
/// given".
fn first_change(before: &Scene, after: &Scene) -> Option<String> {
    let (_, entry) =
        before.entries().into_iter().zip(after.entries()).find(|(old, new)| old != new)?;
    Some(format!(
        "{} {}",
        entry.name,
        if entry.value.word().is_ok() || entry.shown.len() < 24 {
            &entry.shown
        } else {
            "as given"
        }
    ))
}
