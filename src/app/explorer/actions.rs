//! What each action does to the state. One that fails leaves the scene as it was.

use std::rc::Rc;
use std::time::Instant;

use super::gliding::Hold;
use super::{Effect, Explorer, ExplorerError, HistoryEntry, MARK_TIME, Notice};
use crate::app::keymap::Action;
use crate::app::panel::{
    CodeEditor, ColorPanel, Help, Panel, RulesEditor, SettingsPanel, TerminalPanel, Workbench,
};
use crate::app::playback::Playback;
use crate::formats::LoadedScene;
use crate::formats::export::{Format, StillFormat};
use crate::scene::setting::{PaletteType, SettingType};

use crate::app::prompt_command::PromptCommand;

use crate::base::Sign;
use crate::formats::scenes::presets;
use crate::formats::user::state::RecentId;
use crate::picture::Offset;
use crate::scene::{
    ActionContext, Assignment, Direction, Editor, Literal, PALETTE, PlaybackChange, Scene,
    SceneAction, SceneError, SettingEntry, StepSize, Zoom,
};

/// A pan moves by this fraction of the picture's shorter side.
const PAN_FRACTION: f64 = 0.1;

impl Explorer {
    pub(super) fn act(&mut self, action: Action, now: Instant) -> Result<(), ExplorerError> {
        if matches!(
            action,
            Action::Pan(..) | Action::ZoomBy(..) | Action::Scene(SceneAction::Zoom(_))
        ) {
            self.motion.marked_until = Some(now + MARK_TIME);
        } else if leaves_scene(action) {
            self.motion.playback = Playback::Stopped;
        }
        match action {
            Action::Pan(heading, step_size) => {
                self.change(self.panned(self.scene(), self.pan_distance(heading, step_size))?)?;
            }
            Action::ZoomBy(sign, _) if self.scene().label(SceneAction::Zoom(sign)).is_none() => {}
            Action::ZoomBy(sign, halvings) => self.zoom_by(sign, halvings)?,
            Action::Scene(scene_action) => self.act_on_scene(scene_action, now)?,
            Action::Palette(sign) => self.change_and_announce(self.turned(PALETTE, sign)?)?,
            Action::Glyphs => self.swap_glyphs()?,
            Action::Graphics => self.switch_form()?,
            Action::Tab(sign) => {
                self.tabs.active = sign.around(self.tabs.active, self.tabs.all.len());
            }
            Action::Undo => {
                let may_undo = !(self.history_entry().is_page && self.context().has_lesson());
                let undone = may_undo.then(|| self.tabs.history_mut().undo()).flatten();
                undone.ok_or(ExplorerError::NothingToUndo)?;
            }
            Action::Redo => {
                self.tabs.history_mut().redo().ok_or(ExplorerError::NothingToRedo)?;
            }
            Action::Reset => self.reset()?,
            Action::Place(sign) => self.revisit(sign, now)?,
            Action::Map if !self.shows_map && !self.fills_with_view(self.scene()) => {
                return Err(ExplorerError::NotInScene("map"));
            }
            Action::Map => self.shows_map ^= true,
            Action::Return => self.return_to_page()?,
            Action::Gallery => {
                self.show_gallery(Some(Rc::clone(&self.history_entry().opened).title()));
            }
            Action::Settings => self.show(SettingsPanel::default()),
            Action::Colors => self.show(ColorPanel::default()),
            Action::Terminal => self.show(TerminalPanel::default()),
            Action::Help => self.panels.push(Box::new(Help::default())),
            Action::Prompt => self.show_prompt(String::new()),
            Action::Ask(PromptCommand::Bookmark) if !self.scene().is_portable() => {
                return Err(ExplorerError::DataInBookmark);
            }
            Action::Ask(PromptCommand::Save) => self.ask_to_save(Format::Still(StillFormat::Png)),
            Action::ExportVideo => self.ask_to_save(Format::Gif),
            Action::Ask(command) => self.show_prompt(command.opening()),
            Action::Copy => self.copy_command(),
            Action::Redraw => self.effects.push_back(Effect::Redraw),
            Action::Suspend => self.effects.push_back(Effect::Suspend),
            Action::Quit => self.quit()?,
        }
        Ok(())
    }

    fn act_on_scene(&mut self, action: SceneAction, now: Instant) -> Result<(), ExplorerError> {
        let Some(control) = self.scene().control(action) else { return Ok(()) };
        if control.playback != PlaybackChange::None {
            self.motion.playback = Playback::Stopped;
        }
        match action {
            SceneAction::Play => self.play_or_pause(now)?,
            SceneAction::Search => {
                self.motion.is_searching = true;
                self.notice = Some(Notice::Info("searching".to_owned()));
            }
            SceneAction::Edit => match self.scene().editor() {
                Some(Editor::Maps) => self.show(Workbench::default()),
                Some(Editor::Rules) => self.show(RulesEditor::new(self.scene())),
                Some(Editor::Code) => self.show(CodeEditor::new(self.scene())),
                None => {}
            },
            SceneAction::Flip => self.flip(now)?,
            _ if self.scene().opens_next_preset(action) => {
                let next = presets::after(&self.history_entry().opened);
                next.map_or(Ok(()), |next| self.open(next.clone().into()))?;
            }
            _ if control.is_announced => self.change_and_announce(self.performed(action)?)?,
            _ => self.change(self.performed(action)?)?,
        }
        if control.playback == PlaybackChange::Restart { self.play_or_pause(now) } else { Ok(()) }
    }

    /// If a limit is reached partway, the steps already taken are kept.
    fn zoom_by(&mut self, sign: Sign, halvings: u32) -> Result<(), ExplorerError> {
        self.change(self.performed(SceneAction::Zoom(sign))?)?;
        for _ in 1..2 * halvings {
            let scene = self.performed(SceneAction::Zoom(sign))?;
            self.check_depth(&scene)?;
            self.amend(scene);
        }
        Ok(())
    }

    /// The status line names the setting that has changed.
    fn change_and_announce(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        let before = self.context().entries();
        self.change(scene)?;
        self.notice = first_change(before, self.context().entries()).map(Notice::Info);
        Ok(())
    }

    /// Replaces the scene, as one step that can be undone.
    pub(super) fn change(&mut self, scene: Scene) -> Result<(), ExplorerError> {
        self.check_depth(&scene)?;
        self.notice =
            scene.warning().filter(|_| self.scene().warning().is_none()).map(Notice::Error);
        let history_entry = HistoryEntry { scene, is_page: false, ..self.history_entry().clone() };
        self.tabs.history_mut().push(history_entry);
        Ok(())
    }

    fn reset(&mut self) -> Result<(), ExplorerError> {
        if *self.scene() != *self.history_entry().opened {
            self.change(Scene::clone(&self.history_entry().opened))?;
            self.tabs.history_mut().present_mut().recent = RecentId::unused();
        }
        Ok(())
    }

    /// The scene with a setting at its next or previous value. The user's palettes follow those that are
    /// built in. If the setting has had a value without a name, such as a list of colours, that comes last.
    pub(super) fn turned(&self, name: &str, sign: Sign) -> Result<Scene, SceneError> {
        let scene = self.scene();
        let entry = |scene: &Scene| scene.entries().into_iter().find(|entry| entry.name == name);
        let words = entry(scene).map(|entry| entry.words).unwrap_or_default();
        let kept = self.files.palettes.iter().filter(|_| name == PALETTE);
        let kept = kept.map(|kept| PaletteType.write(&kept.palette));
        let mut cycle: Vec<String> =
            words.iter().map(Literal::text).chain(kept).map(|value| value.to_string()).collect();
        let opened = &self.history_entry().opened;
        let past = self.tabs.history().past().take_while(|entry| Rc::ptr_eq(&entry.opened, opened));
        let scenes = [scene].into_iter().chain(past.map(|entry| &entry.scene)).chain([&**opened]);
        let mut values = scenes.filter_map(|scene| Some(entry(scene)?.value));
        // Reading the history takes time, and only the ends of the cycle lead to such a value.
        let within = cycle.get(1..cycle.len().saturating_sub(1)).unwrap_or_default();
        let present = entry(scene).map(|entry| entry.value.to_string());
        let is_at_end =
            words.len() > 1 && !present.as_ref().is_some_and(|own| within.contains(own));
        let is_own =
            |value: &Literal| value.decimal().is_err() && !cycle.contains(&value.to_string());
        let own = is_at_end.then(|| values.find(is_own)).flatten();
        cycle.extend(own.as_ref().map(Literal::to_string));
        // Of two names for one palette, the later leads on.
        let mut places = (0..cycle.len()).filter(|&at| Some(&cycle[at]) == present.as_ref());
        let at = if sign == Sign::Plus { places.next_back() } else { places.next() };
        match at.filter(|_| cycle.len() > words.len()).map(|at| sign.around(at, cycle.len())) {
            Some(next) => {
                let own = own.filter(|_| next + 1 == cycle.len());
                scene.with(&[Assignment::new(
                    name,
                    own.unwrap_or_else(|| Literal::text(&cycle[next])),
                )])
            }
            None => scene.turned(name, sign, self.finished_frame(scene)),
        }
    }

    /// A resize can take a scene past the limit of precision. It may then be changed in any way
    /// but zooming in further.
    pub(super) fn check_depth(&self, scene: &Scene) -> Result<(), SceneError> {
        let current = self.scene();
        let frame = self.glyph_frame(scene);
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

    /// Replaces the scene without adding an undo step.
    pub(super) fn amend(&mut self, scene: Scene) {
        let history_entry = HistoryEntry { scene, ..self.history_entry().clone() };
        self.tabs.history_mut().amend(history_entry);
    }

    /// Opens a scene in the tab of its family.
    pub(super) fn open_in_tab(&mut self, loaded: LoadedScene) -> Result<(), ExplorerError> {
        let warning = loaded.warning();
        let scene = loaded.scene;
        scene.check_frame(self.glyph_frame(&scene))?;
        // A large file that was asked for earlier must not replace this scene later.
        self.files.tasks.abandon_opens();
        let family = scene.info().family;
        self.tabs.active =
            self.tabs.all.iter().position(|tab| tab.family == family).unwrap_or(self.tabs.active);
        self.motion.playback = Playback::Stopped;
        self.motion.hold = Hold::default();
        self.notice = warning.map(Notice::Error);
        self.tabs.history_mut().push(HistoryEntry::new(scene));
        Ok(())
    }

    pub(super) fn panned(&self, scene: &Scene, cells: Offset) -> Result<Scene, SceneError> {
        let frame = self.frame_for(scene);
        let picture = self.areas().picture;
        let across = frame.width as i32 / i32::from(picture.width.max(1));
        let down = frame.height as i32 / i32::from(picture.height.max(1));
        scene.panned(Offset { x: cells.x * across, y: cells.y * down }, frame)
    }

    pub(super) fn performed(&self, scene_action: SceneAction) -> Result<Scene, SceneError> {
        self.in_context(|context| self.scene().performed(scene_action, context))
    }

    pub(super) fn in_context<R>(&self, work: impl FnOnce(&ActionContext<'_>) -> R) -> R {
        let HistoryEntry { scene, opened, counterpart, .. } = self.history_entry();
        work(&ActionContext {
            frame: self.frame_for(scene),
            finished: self.finished_frame(scene),
            stats: &self.stats(),
            opened,
            counterpart: counterpart.as_ref().map(|(counterpart, _)| &**counterpart),
        })
    }

    fn flip(&mut self, now: Instant) -> Result<(), ExplorerError> {
        let scene = self.performed(SceneAction::Flip)?;
        let left = self.history_entry().clone();
        if scene.info().name == left.scene.info().name {
            self.change(scene)?;
            let counterpart = Some((Rc::new(left.scene), left.opened));
            let history_entry = HistoryEntry { counterpart, ..self.history_entry().clone() };
            self.tabs.history_mut().amend(history_entry);
            return Ok(());
        }
        // Back from a Julia set, the mark shows where its c lies.
        if Zoom::of(&scene, self.frame_for(&scene), 0).is_some() {
            self.motion.marked_until = Some(now + MARK_TIME);
        }
        let (scene, opened) = match left
            .counterpart
            .filter(|(counterpart, _)| counterpart.info().name == scene.info().name)
        {
            Some((counterpart, opened)) => (scene.named_like(&counterpart), opened),
            None => (scene.clone(), Rc::new(scene)),
        };
        self.tabs.history_mut().push(HistoryEntry {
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
    pub(super) fn pan_distance(&self, heading: Direction, step_size: StepSize) -> Offset {
        let picture = self.areas().picture;
        let aspect = self.setup.display.cell_aspect();
        let shorter = f64::from(picture.width).min(f64::from(picture.height) * aspect);
        let rows = if step_size == StepSize::Fine {
            0.0
        } else {
            (shorter * PAN_FRACTION / aspect).floor()
        };
        let unit = heading.unit();
        Offset { x: unit.x * ((rows * aspect) as i32).max(1), y: unit.y * (rows as i32).max(1) }
    }

    /// Opens a panel and closes the others. An open lesson stays.
    pub(super) fn show(&mut self, panel: impl Panel + 'static) {
        self.panels.retain(|other| other.is_lesson());
        self.panels.push(Box::new(panel));
    }
}

/// Whether an action turns away from the scene as it is, which stops its animation.
fn leaves_scene(action: Action) -> bool {
    matches!(
        action,
        Action::Tab(_)
            | Action::Undo
            | Action::Redo
            | Action::Reset
            | Action::Place(_)
            | Action::ExportVideo
            | Action::Gallery
            | Action::Ask(_)
            | Action::Prompt
    )
}

/// Describes the first setting that differs, such as `palette ember`. A long list is shown as "as
/// given".
fn first_change(before: Vec<SettingEntry>, after: Vec<SettingEntry>) -> Option<String> {
    let (_, entry) = before.into_iter().zip(after).find(|(old, new)| old != new)?;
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
