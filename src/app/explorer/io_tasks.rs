//! Files that are written or read in the background, while the keys go on working.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use super::{Effect, Explorer, Notice};
use crate::app::view::text::shortened;
use crate::base::text::printable;
use crate::formats::FileError;
use crate::scene::{RenderObserver, Scene, SceneError};
use crate::term;

/// In cells of the status line.
const LONGEST_NAME: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IoTask {
    Reading,
    Writing,
}

pub enum IoResult {
    /// With something that the user should know of the file.
    Saved(PathBuf, Option<String>),
    Read(Box<Scene>),
}

/// News of the errand with this number.
pub struct IoMessage(u64, IoUpdate);

enum IoUpdate {
    Percent(u8),
    Ended(Result<IoResult, FileError>),
}

type Notify = Arc<dyn Fn(IoMessage) + Send + Sync>;

/// Passes on an errand's progress, and keeps its first caution.
pub struct IoProgress {
    number: u64,
    notify: Notify,
    percent: AtomicU8,
    pub caution: OnceLock<String>,
}

impl RenderObserver for IoProgress {
    fn progress(&self, share: f64) {
        let percent = ((share * 100.0) as u8).min(99);
        if self.percent.fetch_max(percent, Ordering::Relaxed) < percent {
            (self.notify)(IoMessage(self.number, IoUpdate::Percent(percent)));
        }
    }

    fn caution(&self, message: &str) {
        self.caution.get_or_init(|| message.to_owned());
    }
}

struct RunningTask {
    number: u64,
    io_task: IoTask,
    file: String,
    percent: u8,
}

pub struct IoTasks {
    under_way: Vec<RunningTask>,
    started: u64,
    /// Whether quitting has been put off once for their sake.
    has_warned: bool,
    notify: Notify,
}

impl IoTasks {
    pub fn new(notify: impl Fn(IoMessage) + Send + Sync + 'static) -> Self {
        Self { under_way: Vec::new(), started: 0, has_warned: false, notify: Arc::new(notify) }
    }

    pub(super) fn start(
        &mut self,
        io_task: IoTask,
        file: &str,
        work: impl FnOnce(&IoProgress) -> Result<IoResult, FileError> + Send + 'static,
    ) {
        (self.started, self.has_warned) = (self.started + 1, false);
        let (number, notify) = (self.started, Arc::clone(&self.notify));
        self.under_way.push(RunningTask { number, io_task, file: printable(file), percent: 0 });
        thread::spawn(move || {
            let io_progress =
                IoProgress { number, notify, percent: AtomicU8::new(0), caution: OnceLock::new() };
            // A pool of its own, so that the screen's pictures never queue behind it.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            let outcome = match pool.start_handler(|_| term::lower_priority()).build() {
                Ok(pool) => pool.install(|| work(&io_progress)),
                Err(_) => work(&io_progress),
            };
            (io_progress.notify)(IoMessage(number, IoUpdate::Ended(outcome)));
        });
    }

    /// Of the newest, for the status line.
    pub fn status(&self) -> Option<String> {
        let RunningTask { io_task, file, percent, .. } = self.under_way.last()?;
        let doing = if *io_task == IoTask::Reading { "reading" } else { "writing" };
        let file = shortened(file.rsplit('/').next().unwrap_or(file), LONGEST_NAME);
        Some(if *percent == 0 {
            format!("{doing} {file}")
        } else {
            format!("{doing} {file} {percent}%")
        })
    }
}

impl Explorer {
    pub fn hear(&mut self, IoMessage(number, news): IoMessage) {
        let under_way = &mut self.io_tasks.under_way;
        let Some(at) = under_way.iter().position(|io_task| io_task.number == number) else {
            return;
        };
        match news {
            IoUpdate::Percent(percent) => {
                under_way[at].percent = under_way[at].percent.max(percent)
            }
            IoUpdate::Ended(outcome) => {
                under_way.remove(at);
                self.finish(outcome);
            }
        }
    }

    fn finish(&mut self, outcome: Result<IoResult, FileError>) {
        match outcome {
            Ok(IoResult::Saved(path, caution)) => {
                let saved = format!("saved {}", printable(&path.to_string_lossy()));
                self.notice = Some(caution.map_or_else(
                    || Notice::Aside(saved.clone()),
                    |caution| Notice::Error(format!("{saved}, but {caution}")),
                ));
            }
            Ok(IoResult::Read(scene)) => {
                self.open(*scene).unwrap_or_else(|error| self.show_error(error))
            }
            Err(error) => self.show_error(error),
        }
    }

    pub(super) fn quit(&mut self) -> Result<Option<Effect>, SceneError> {
        let is_writing =
            self.io_tasks.under_way.iter().any(|other| other.io_task == IoTask::Writing);
        if is_writing && !std::mem::replace(&mut self.io_tasks.has_warned, true) {
            return Err(SceneError::new(
                "A file is still being written. Quit again to give it up.",
            ));
        }
        Ok(Some(Effect::Quit))
    }
}
