//! Keeps the current scene on disk, so that a dropped connection loses nothing.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use crate::formats::FileError;
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::scenes::scene_file;
use crate::scene::Scene;

/// The file is written at most this often.
const PAUSE: Duration = Duration::from_millis(250);
/// The longest that exiting waits for the last write.
const EXIT_WAIT: Duration = Duration::from_millis(150);

/// The handle of the thread that writes the file.
pub struct Autosave {
    scenes: Sender<Scene>,
    /// Tells, at the end, whether the last scene was written.
    done: Receiver<Result<(), FileError>>,
    last: Option<Scene>,
}

impl Autosave {
    /// Starts the thread. Nothing is written until the scene differs from `last`.
    pub fn start(path: Result<PathBuf, FileError>, last: Option<Scene>) -> Self {
        let ((scenes, inbox), (report, done)) = (mpsc::channel(), mpsc::channel());
        thread::spawn(move || report.send(path.and_then(|path| serve(&inbox, &path))));
        Self { scenes, done, last }
    }

    /// Queues the scene to be written, if it has changed and a file can hold it.
    pub fn keep(&mut self, scene: &Scene) {
        if crate::kinds::is_portable(scene) && self.last.as_ref() != Some(scene) {
            let _ = self.scenes.send(self.last.insert(scene.clone()).clone());
        }
    }

    /// Returns the error, if the last scene could not be written.
    pub fn finish(self) -> Option<FileError> {
        drop(self.scenes);
        self.done.recv_timeout(EXIT_WAIT).ok()?.err()
    }
}

fn serve(inbox: &Receiver<Scene>, path: &Path) -> Result<(), FileError> {
    let mut written = Ok(());
    while let Ok(mut scene) = inbox.recv() {
        let until = Instant::now() + PAUSE;
        while let Ok(newer) = inbox.recv_timeout(until.saturating_duration_since(Instant::now())) {
            scene = newer;
        }
        written = Destination::own(path, Existing::Replace, Durability::Cached)
            .and_then(|file| file.write_text(&scene_file::written(&scene)));
    }
    written
}
