//! Taking the scene home: files that are written in the background, bookmarks, and its command.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;

use super::{Explorer, Notice, Wish};
use crate::base::text::printable;
use crate::formats::export::{Export, Format};
use crate::formats::output::Existing;
use crate::formats::{FileError, bookmarks, invocation};
use crate::picture::Frame;
use crate::scene::{Assignment, Job, Literal, Scene, SceneError};
use crate::term;

/// The shorter side of an exported picture, and of a film, whose shape is the screen's.
const PICTURE: f64 = 1440.0;
const FILM: f64 = 360.0;
const MOST_OBLONG: f64 = 4.0;

/// The files that are being written.
pub struct Exports {
    running: usize,
    /// Whether quitting has been put off once for their sake.
    has_warned: bool,
    notify: Arc<dyn Fn(Result<PathBuf, FileError>) + Send + Sync>,
}

impl Exports {
    pub fn new(notify: impl Fn(Result<PathBuf, FileError>) + Send + Sync + 'static) -> Self {
        Self { running: 0, has_warned: false, notify: Arc::new(notify) }
    }
}

fn titled(scene: &Scene, settings: &[(&str, &str)]) -> Result<Scene, SceneError> {
    scene.with(
        &settings
            .iter()
            .map(|&(name, text)| Assignment { name: name.to_owned(), value: Literal::text(text) })
            .collect::<Vec<_>>(),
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
        Ok(invocation::of(&self.retitled("")?, &self.setup.preferences.scene_defaults())?)
    }

    /// What the command line opens with: for an export, a name that no file has yet.
    pub(super) fn proposal(&self, order: &str) -> String {
        let names = (1..1000).map(|number| format!("{}-{number}.png", self.scene().kind_name()));
        order.to_owned()
            + &names
                .filter(|_| order.starts_with("save"))
                .find(|name| !PathBuf::from(name).exists())
                .unwrap_or_default()
    }

    /// The extension picks the format, and without one it is a scene file.
    pub(super) fn save(&mut self, name: &str, existing: Existing) -> Result<(), SceneError> {
        let mut path = PathBuf::from(name);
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
        let screen = self.frame_for(&scene);
        let shape = (screen.width.max(1) as f64 / (screen.height.max(1) as f64 * screen.aspect))
            .clamp(MOST_OBLONG.recip(), MOST_OBLONG);
        let [width, height] = [shape.max(1.0), shape.recip().max(1.0)]
            .map(|side| (side * if format == Format::Gif { FILM } else { PICTURE }) as usize);
        let (export, notify) = (
            Export { scene, path, existing, frames: None, range: None },
            Arc::clone(&self.exports.notify),
        );
        thread::spawn(move || {
            // A pool of its own, so that the screen's pictures never queue behind it.
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(rayon::current_num_threads())
                .start_handler(|_| term::give_way())
                .build();
            let write = || Job::alone(Frame::square(width, height), &(), |job| export.write(job));
            notify(
                pool.map_or_else(|_| write(), |pool| pool.install(write))
                    .map(|()| export.path.clone()),
            );
        });
        (self.exports.running, self.exports.has_warned) = (self.exports.running + 1, false);
        self.notice = Some(Notice::Aside(format!("writing {shown}")));
        Ok(())
    }

    pub fn exported(&mut self, outcome: Result<PathBuf, FileError>) {
        self.exports.running -= 1;
        match outcome {
            Ok(path) => {
                self.notice =
                    Some(Notice::Aside(format!("saved {}", printable(&path.to_string_lossy()))));
            }
            Err(error) => self.complain(error),
        }
    }

    pub(super) fn quit(&mut self) -> Result<Option<Wish>, SceneError> {
        if self.exports.running > 0 && !std::mem::replace(&mut self.exports.has_warned, true) {
            return Err(SceneError::new(
                "A file is still being written. Quit again to give it up.",
            ));
        }
        Ok(Some(Wish::Quit))
    }

    pub(super) fn bookmark(&mut self, name: &str, existing: Existing) -> Result<(), SceneError> {
        if !self.scene().is_portable() {
            return Err(SceneError::new("A bookmark cannot hold data."));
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
