//! What the explorer writes, all in the background: exports, bookmarks, preferences and the
//! scene's shell command.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};

use super::files::{Copying, IoResult};
use super::{Effect, Explorer, ExplorerError};
use crate::app::io_tasks::IoTask;
use crate::app::panel::{BookmarkEdit, Lookup};
use crate::base::Sign;
use crate::base::text::{self, printable, unquoted};
use crate::display::PictureForm;
use crate::display::preferences::GraphicsChoice;
use crate::film::FilmOptions;
use crate::formats::export::{Export, Format};
use crate::formats::output::Existing;
use crate::formats::scenes::shell_command::{self, ShellCommand};
use crate::formats::user::{bookmarks, config, folders, palettes};
use crate::picture::Frame;
use crate::scene::{Assignment, Cache, Job, Scene, SceneError};
use crate::term::{Consent, Relay, TmuxPane};

/// The shorter side, in pixels, of an exported picture and of a film. Both have the screen's
/// aspect ratio.
const PICTURE_SIDE: f64 = 1440.0;
const VIDEO_SIDE: f64 = 360.0;
const MOST_ASPECT: f64 = 4.0;

/// Preferences that are still to be written. Each task takes the lock and writes all that wait, so
/// they reach the file in order however the threads are scheduled.
pub(super) struct PreferenceQueue {
    sender: Sender<Assignment>,
    waiting: Arc<Mutex<Receiver<Assignment>>>,
}

impl Default for PreferenceQueue {
    fn default() -> Self {
        let (sender, waiting) = mpsc::channel();
        Self { sender, waiting: Arc::new(Mutex::new(waiting)) }
    }
}

fn titled(scene: &Scene, settings: &[(&str, &str)]) -> Result<Scene, SceneError> {
    scene.with(
        &settings.iter().map(|&(name, text)| Assignment::text(name, text)).collect::<Vec<_>>(),
    )
}

/// Splits `wall.png 3840x2160`. The size may also follow `--size` or `size=`.
fn name_and_size(words: &str) -> (&str, Option<(usize, usize)>) {
    let sized = words.rsplit_once([' ', '=']).and_then(|(name, last)| {
        let name = name.trim_end();
        let name = name.strip_suffix(" --size").or(name.strip_suffix(" size")).unwrap_or(name);
        Some((unquoted(name), Some(text::size(last)?))).filter(|(name, _)| name.contains('.'))
    });
    sized.unwrap_or((unquoted(words), None))
}

impl Explorer {
    /// The scene to save or share. If its title no longer describes it, it is titled `name`.
    fn retitled(&self, name: &str) -> Result<Scene, SceneError> {
        let scene = self.scene();
        if scene.title_since(&self.history_entry().opened) == scene.title() {
            Ok(scene.clone())
        } else {
            titled(scene, &[("title", name), ("about", "")])
        }
    }

    /// Returns a closure that builds the scene's shell command. The closure may write a file.
    pub fn shell_command(&self) -> impl FnOnce() -> Result<ShellCommand, ExplorerError> + use<> {
        let scene = self.retitled("");
        let defaults = self.setup.display.preferences.scene_defaults();
        move || Ok(shell_command::of(&scene?, &defaults)?)
    }

    pub(super) fn copy_command(&mut self) {
        let command = self.shell_command();
        let terminal = &self.setup.display.terminal;
        let is_in_tmux = terminal.relay == Some(Relay::Tmux);
        let has_clipboard = terminal.tmux().map(|tmux| tmux.all(|client| client.has_clipboard));
        self.files.tasks.start(IoTask::Store, "the command", move |_| {
            let command = command()?;
            let copying = match has_clipboard.filter(|_| TmuxPane::copy(&command.line).is_ok()) {
                Some(true) => Copying::ByTmux,
                Some(false) => Copying::OnlyTmuxBuffer,
                None if is_in_tmux => Copying::NeedsSequenceThroughTmux,
                None => Copying::NeedsSequence,
            };
            Ok(IoResult::Command(command, copying))
        });
    }

    /// Exports the scene, given a file's name and perhaps a size. The extension picks the format, and
    /// the default is a scene file.
    pub(super) fn save(&mut self, words: &str, existing: Existing) -> Result<(), ExplorerError> {
        let (name, size) = name_and_size(words);
        let mut path = folders::expanded(name);
        let scene =
            self.retitled(&path.file_stem().ok_or(ExplorerError::NoFileName)?.to_string_lossy())?;
        if path.extension().is_none() {
            path.set_extension("toml");
        }
        let shown = printable(&path.to_string_lossy());
        let format = Format::of(&path)?;
        let (width, height) = size.unwrap_or_else(|| self.default_size(&scene, format));
        let frame = Frame::for_file(width, height).map_err(ExplorerError::Size)?;
        let export = Export { scene, path, format, existing, inputs: self.files.inputs.clone() };
        let words = printable(words);
        self.files.tasks.start(IoTask::Export, &shown.clone(), move |progress| {
            if existing == Existing::Keep && export.path.symlink_metadata().is_ok() {
                return Err(ExplorerError::FileExists { file: shown, words });
            }
            FilmOptions::default().write(
                &export,
                &mut Job::new(frame, &progress.cancel, &mut Cache::default(), progress),
            )?;
            Ok(IoResult::Saved { path: export.path, warning: progress.warning.get().cloned() })
        });
        Ok(())
    }

    /// The size of an export that has the screen's aspect ratio.
    fn default_size(&self, scene: &Scene, format: Format) -> (usize, usize) {
        let screen = self.frame_for(scene).room();
        let aspect = (screen.x / screen.y).clamp(MOST_ASPECT.recip(), MOST_ASPECT);
        let shorter = if format.is_film() { VIDEO_SIDE } else { PICTURE_SIDE };
        [aspect, aspect.recip()].map(|side| (side.max(1.0) * shorter) as usize).into()
    }

    /// Renames or deletes a bookmark, and reads them all again.
    pub(super) fn edit_bookmark(&mut self, name: String, edit: BookmarkEdit) {
        self.files.tasks.start(IoTask::Store, "the bookmark", move |_| {
            let done = match edit {
                BookmarkEdit::Rename(new) => bookmarks::rename(&name, &new)
                    .map(|()| (format!("renamed to {new}"), Some(new))),
                BookmarkEdit::Delete => {
                    bookmarks::delete(&name).map(|()| (format!("deleted {name}"), None))
                }
            };
            let (notice, chosen) = done?;
            Ok(IoResult::BookmarksEdited { notice, lookup: Lookup::bookmarks(chosen) })
        });
    }

    pub(super) fn bookmark(&mut self, name: &str, existing: Existing) -> Result<(), ExplorerError> {
        if !self.scene().is_portable() {
            return Err(ExplorerError::DataInBookmark);
        }
        let scene = titled(&self.retitled(name)?, &[("title", name)])?;
        let name = name.to_owned();
        self.files.tasks.start(IoTask::Store, "the bookmark", move |_| {
            bookmarks::keep(&name, &scene, existing)?;
            Ok(IoResult::Bookmarked(name))
        });
        Ok(())
    }

    pub(super) fn keep_palette(&mut self, name: &str, existing: Existing) {
        let name = name.to_lowercase().replace(' ', "-");
        let palette = self.scene().palette().clone();
        self.files.tasks.start(IoTask::Store, "the palette", move |_| {
            palettes::keep(&name, &palette, existing)?;
            Ok(IoResult::Palettes { all: palettes::all(), kept: Some(name) })
        });
    }

    /// Moves a preference to its next or previous value, and writes that to the configuration.
    pub(super) fn prefer(&mut self, name: &str, sign: Sign) -> Result<(), ExplorerError> {
        let choice = self.setup.display.preferences.turn(name, sign)?;
        self.setup.display.swapped_glyphs.take_if(|_| name == "glyphs");
        if name == "graphics" || name == "glyphs" {
            let is_chosen = name == "graphics"
                && matches!(self.setup.display.preferences.graphics, Some(GraphicsChoice::On(_)));
            self.setup.display.switched_to = is_chosen.then_some(PictureForm::Pixels);
            self.setup.display.is_graphics_forced = false;
            self.setup.display.consents.extend(is_chosen.then_some(Consent::UnknownTerminal));
        }
        if name == "palette" {
            self.change(self.scene().with(&self.setup.display.preferences.scene_defaults())?)?;
        }
        let path = self.setup.config.clone().map_err(ExplorerError::PreferenceNotSaved)?;
        let waiting = Arc::clone(&self.files.preferences.waiting);
        let _ = self.files.preferences.sender.send(choice);
        self.files.tasks.start(IoTask::Store, "the configuration", move |_| {
            let waiting = waiting.lock().unwrap_or_else(PoisonError::into_inner);
            let written = waiting.try_iter().try_for_each(|choice| config::keep(&path, &choice));
            written.map(|()| IoResult::Nothing).map_err(ExplorerError::PreferenceNotSaved)
        });
        Ok(())
    }

    /// While a file is being written, the first request to quit only warns.
    pub(super) fn quit(&mut self) -> Result<(), ExplorerError> {
        if self.files.tasks.is_writing() && !std::mem::replace(&mut self.files.is_quit_armed, true)
        {
            return Err(ExplorerError::StillWriting);
        }
        self.effects.push_back(Effect::Quit);
        Ok(())
    }
}
