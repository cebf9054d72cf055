//! What a line that has been typed after `:` does.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use super::{Explorer, Notice, Wish};
use crate::app::keymap::Action;
use crate::app::panel::{CommandLine, Gallery};
use crate::base::text::printable;
use crate::formats::output::{Destination, Existing};
use crate::formats::{self, FileError, Item, Opened, scene_file};
use crate::scene::{Assignment, Literal, Scene, SceneError};

impl From<FileError> for SceneError {
    fn from(error: FileError) -> Self {
        Self::new(error.to_string())
    }
}

impl Explorer {
    pub(super) fn run(&mut self, line: &str) -> Result<Option<Wish>, SceneError> {
        self.typed.retain(|earlier| earlier != line);
        self.typed.push(line.to_owned());
        match line.trim().split_once(' ').unwrap_or((line.trim(), "")) {
            ("q" | "quit", "") => return Ok(Some(Wish::Quit)),
            ("help", "") => return self.act(Action::Help, Instant::now()),
            ("save", name) => self.save(name.trim(), Existing::Keep)?,
            ("save!", name) => self.save(name.trim(), Existing::Replace)?,
            _ => self.go_to(line.parse()?)?,
        }
        Ok(None)
    }

    fn go_to(&mut self, CommandLine { scene, assignments }: CommandLine) -> Result<(), SceneError> {
        let resolved = assignments.into_iter().map(|given| formats::resolved(given, Path::new("")));
        let assignments: Vec<_> = resolved.collect::<Result<_, _>>()?;
        let Some(name) = scene else { return self.change(self.scene().with(&assignments)?) };
        let path = Path::new(&name);
        // A pipe or a device could keep the reader waiting for ever.
        if path.exists() && !path.is_file() && name.contains(['/', '.']) {
            return Err(SceneError::new(format!("{name} is not an ordinary file.")));
        }
        match formats::browse(path, &self.setup.preferences.scene_defaults())? {
            Opened::Several(items) if assignments.is_empty() => {
                self.shelve(items);
                Ok(())
            }
            opened => self.open(opened.single(path)?.with(&assignments)?),
        }
    }

    /// Puts a file's entries at the head of the gallery, and opens that.
    pub fn shelve(&mut self, items: Vec<Item>) {
        self.shelf = items.into_iter().map(Rc::new).collect();
        self.show(Gallery::new(&self.shelf, None, &self.setup.preferences.scene_defaults()));
    }

    pub(super) fn show_gallery(&mut self) {
        self.show(Gallery::new(
            &self.shelf,
            Some(&self.visit().opened),
            &self.setup.preferences.scene_defaults(),
        ));
    }

    /// The scene as others should get it. One that is no longer what its title says takes `name`.
    fn retitled(&self, name: &str) -> Result<Scene, SceneError> {
        let scene = self.scene();
        if scene.title_since(&self.visit().opened) == scene.title() {
            return Ok(scene.clone());
        }
        scene.with(
            &[("title", name), ("about", "")].map(|(name, text)| Assignment {
                name: name.to_owned(),
                value: Literal::text(text),
            }),
        )
    }

    fn save(&mut self, name: &str, existing: Existing) -> Result<(), SceneError> {
        let mut path = PathBuf::from(name);
        let stem = path
            .file_stem()
            .ok_or_else(|| SceneError::new("Name a file, as in :save mine.toml"))?;
        let text = scene_file::written(&self.retitled(&stem.to_string_lossy())?);
        if path.extension().is_none_or(|extension| extension != "toml") {
            path.as_mut_os_string().push(".toml");
        }
        let shown = printable(&path.to_string_lossy());
        if existing == Existing::Keep && path.exists() {
            return Err(SceneError::new(format!(
                "{shown} exists. To replace it, type :save! {shown}"
            )));
        }
        Destination::new(&path, existing)?.write(|out| out.write_all(text.as_bytes()))?;
        self.notice = Some(Notice::Aside(format!("saved {shown}")));
        Ok(())
    }
}
