//! Files that are written or read in the background, while the keys go on working.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::thread;

use super::{Explorer, Notice, Wish};
use crate::base::text::printable;
use crate::formats::FileError;
use crate::scene::{Scene, SceneError, Watcher};
use crate::term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    Reading,
    Writing,
}

pub enum Done {
    /// With something that the user should know of the file.
    Saved(PathBuf, Option<String>),
    Read(Box<Scene>),
}

pub struct Return(Errand, Result<Done, FileError>);

/// Keeps the first caution of a job.
#[derive(Default)]
pub struct Cautions(pub OnceLock<String>);

impl Watcher for Cautions {
    fn caution(&self, message: &str) {
        self.0.get_or_init(|| message.to_owned());
    }
}

pub struct Errands {
    writing: usize,
    /// Whether quitting has been put off once for their sake.
    has_warned: bool,
    notify: Arc<dyn Fn(Return) + Send + Sync>,
}

impl Errands {
    pub fn new(notify: impl Fn(Return) + Send + Sync + 'static) -> Self {
        Self { writing: 0, has_warned: false, notify: Arc::new(notify) }
    }

    pub(super) fn start(
        &mut self,
        errand: Errand,
        work: impl FnOnce() -> Result<Done, FileError> + Send + 'static,
    ) {
        (self.writing, self.has_warned) =
            (self.writing + usize::from(errand == Errand::Writing), false);
        let notify = Arc::clone(&self.notify);
        thread::spawn(move || {
            // A pool of its own, so that the screen's pictures never queue behind it.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            let outcome = match pool.start_handler(|_| term::give_way()).build() {
                Ok(pool) => pool.install(work),
                Err(_) => work(),
            };
            notify(Return(errand, outcome));
        });
    }
}

impl Explorer {
    pub fn finish(&mut self, Return(errand, outcome): Return) {
        self.errands.writing -= usize::from(errand == Errand::Writing);
        match outcome {
            Ok(Done::Saved(path, caution)) => {
                let saved = format!("saved {}", printable(&path.to_string_lossy()));
                self.notice = Some(caution.map_or_else(
                    || Notice::Aside(saved.clone()),
                    |caution| Notice::Error(format!("{saved}, but {caution}")),
                ));
            }
            Ok(Done::Read(scene)) => self.open(*scene).unwrap_or_else(|error| self.complain(error)),
            Err(error) => self.complain(error),
        }
    }

    pub(super) fn quit(&mut self) -> Result<Option<Wish>, SceneError> {
        if self.errands.writing > 0 && !std::mem::replace(&mut self.errands.has_warned, true) {
            return Err(SceneError::new(
                "A file is still being written. Quit again to give it up.",
            ));
        }
        Ok(Some(Wish::Quit))
    }
}
