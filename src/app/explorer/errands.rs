//! Files that are written or read in the background, while the keys go on working.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::{Explorer, Notice, Wish};
use crate::app::view::text::shortened;
use crate::base::text::printable;
use crate::formats::FileError;
use crate::scene::{Scene, SceneError, Watcher};
use crate::term;

/// In cells of the status line.
const LONGEST_NAME: usize = 30;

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

/// News of the errand with this number.
pub struct Return(u64, News);

enum News {
    Percent(u8),
    Ended(Result<Done, FileError>),
}

type Notify = Arc<dyn Fn(Return) + Send + Sync>;

/// Passes on an errand's progress, and keeps its first caution.
pub struct Courier {
    number: u64,
    notify: Notify,
    percent: AtomicU8,
    pub caution: OnceLock<String>,
}

impl Watcher for Courier {
    fn progress(&self, share: f64) {
        let percent = ((share * 100.0) as u8).min(99);
        if self.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            (self.notify)(Return(self.number, News::Percent(percent)));
        }
    }

    fn caution(&self, message: &str) {
        self.caution.get_or_init(|| message.to_owned());
    }
}

struct UnderWay {
    number: u64,
    errand: Errand,
    file: String,
    percent: u8,
}

pub struct Errands {
    under_way: Vec<UnderWay>,
    started: u64,
    /// Whether quitting has been put off once for their sake.
    has_warned: bool,
    notify: Notify,
}

impl Errands {
    pub fn new(notify: impl Fn(Return) + Send + Sync + 'static) -> Self {
        Self { under_way: Vec::new(), started: 0, has_warned: false, notify: Arc::new(notify) }
    }

    pub(super) fn start(
        &mut self,
        errand: Errand,
        file: &str,
        work: impl FnOnce(&Courier) -> Result<Done, FileError> + Send + 'static,
    ) {
        (self.started, self.has_warned) = (self.started + 1, false);
        let (number, notify) = (self.started, Arc::clone(&self.notify));
        self.under_way.push(UnderWay { number, errand, file: printable(file), percent: 0 });
        thread::spawn(move || {
            let courier =
                Courier { number, notify, percent: AtomicU8::new(0), caution: OnceLock::new() };
            // A pool of its own, so that the screen's pictures never queue behind it.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            let outcome = match pool.start_handler(|_| term::give_way()).build() {
                Ok(pool) => pool.install(|| work(&courier)),
                Err(_) => work(&courier),
            };
            (courier.notify)(Return(number, News::Ended(outcome)));
        });
    }

    /// Of the newest, for the status line.
    pub fn status(&self) -> Option<String> {
        let UnderWay { errand, file, percent, .. } = self.under_way.last()?;
        let doing = if *errand == Errand::Reading { "reading" } else { "writing" };
        let file = shortened(file.rsplit('/').next().unwrap_or(file), LONGEST_NAME);
        Some(if *percent == 0 {
            format!("{doing} {file}")
        } else {
            format!("{doing} {file} {percent}%")
        })
    }
}

impl Explorer {
    pub fn hear(&mut self, Return(number, news): Return) {
        let under_way = &mut self.errands.under_way;
        let Some(at) = under_way.iter().position(|errand| errand.number == number) else { return };
        match news {
            News::Percent(percent) => under_way[at].percent = under_way[at].percent.max(percent),
            News::Ended(outcome) => {
                under_way.remove(at);
                self.finish(outcome);
            }
        }
    }

    fn finish(&mut self, outcome: Result<Done, FileError>) {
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
        let is_writing = self.errands.under_way.iter().any(|other| other.errand == Errand::Writing);
        if is_writing && !std::mem::replace(&mut self.errands.has_warned, true) {
            return Err(SceneError::new(
                "A file is still being written. Quit again to give it up.",
            ));
        }
        Ok(Some(Wish::Quit))
    }
}
