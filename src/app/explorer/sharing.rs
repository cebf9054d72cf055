//! Taking the scene home: files that are written in the background, bookmarks, and its command.

use std::path::PathBuf;

use super::io_tasks::{IoResult, IoTask};
use super::{Explorer, Notice};
use crate::app::prompt_command::PromptCommand;
use crate::base::text::printable;
use crate::formats::export::{Export, Format};
use crate::formats::output::Existing;
use crate::formats::scenes::shell_command;
use crate::formats::user::{bookmarks, folders};
use crate::picture::Frame;
use crate::scene::{Assignment, Job, Scene, SceneError};

/// The shorter side of an exported picture, and of a film, whose shape is the screen's.
const PICTURE: f64 = 1440.0;
const FILM: f64 = 360.0;
const MOST_OBLONG: f64 = 4.0;
pub const NO_DATA: &str = "A bookmark cannot hold data.";

fn titled(scene: &Scene, settings: &[(&str, &str)]) -> Result<Scene, SceneError> {
    scene.with(
        &settings.iter().map(|&(name, text)| Assignment::text(name, text)).collect::<Vec<_>>(),
    )
}

impl Explorer {
    /// The scene as others should get it. One that is no longer what its title says takes `name`.
    fn retitled(&self, name: &str) -> Result<Scene, SceneError> {
        let scene = self.scene();
        if scene.title_since(&self.visit().opened) == scene.title() {
            Ok(scene.clone())
        } else {
            titled(scene, &[("title", name), ("about", "")])
        }
    }

    pub fn invocation(&self) -> Result<String, SceneError> {
        Ok(shell_command::of(&self.retitled("")?, &self.setup.preferences.scene_defaults())?)
    }

    /// What the command line opens with: for an export, a name that no file has yet.
    pub(super) fn proposal(&self, order: PromptCommand) -> String {
        let names = (1..1000).map(|number| format!("{}-{number}.png", self.scene().kind_name()));
        order.opening()
            + &names
                .filter(|_| order == PromptCommand::Save)
                .find(|name| !PathBuf::from(name).exists())
                .unwrap_or_default()
    }

    /// The extension picks the format, and without one it is a scene file.
    pub(super) fn save(&mut self, name: &str, existing: Existing) -> Result<(), SceneError> {
        let mut path = folders::expanded(name);
        let stem = path.file_stem().ok_or_else(|| {
            SceneError::new("Name a file, as in :save mine.toml or :save mine.png")
        })?;
        let scene = self.retitled(&stem.to_string_lossy())?;
        if path.extension().is_none() {
            path.set_extension("toml");
        }
        let (shown, format) = (printable(&path.to_string_lossy()), Format::of(&path)?);
        if existing == Existing::Keep && path.exists() {
            return Err(SceneError::new(format!(
                "{shown} exists. To replace it, type :save! {shown}"
            )));
        }
        let screen = self.frame_for(&scene).room();
        let shape = (screen.x / screen.y).clamp(MOST_OBLONG.recip(), MOST_OBLONG);
        let [width, height] = [shape.max(1.0), shape.recip().max(1.0)]
            .map(|side| (side * if format == Format::Gif { FILM } else { PICTURE }) as usize);
        let export = Export { scene, path, existing, frames: None, range: None };
        self.io_tasks.start(IoTask::Writing, &shown, move |io_progress| {
            let written =
                Job::alone(Frame::square(width, height), io_progress, |job| export.write(job));
            written.map(|()| IoResult::Saved(export.path, io_progress.caution.get().cloned()))
        });
        Ok(())
    }

    pub(super) fn bookmark(&mut self, name: &str, existing: Existing) -> Result<(), SceneError> {
        if !self.scene().is_portable() {
            return Err(SceneError::new(NO_DATA));
        }
        if existing == Existing::Keep && bookmarks::path(name)?.exists() {
            return Err(SceneError::new(format!(
                "That name is taken. To replace it, type :bookmark! {name}"
            )));
        }
        bookmarks::keep(name, &titled(&self.retitled(name)?, &[("title", name)])?, existing)?;
        self.notice = Some(Notice::Aside(format!("{name} is in the gallery")));
        Ok(())
    }
}
