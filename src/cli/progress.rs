//! A progress bar on standard error, for work that turns out to be long.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::base::ProgressSink;
use crate::picture::Frame;
use crate::scene::{Job, RenderObserver};

/// Work that is done sooner than this shows no bar.
const SHOWN_AFTER: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(120);
const STEPS: u64 = 1000;

struct TerminalProgress(ProgressBar);

impl RenderObserver for TerminalProgress {
    fn remark(&self, words: &str) {
        self.0.set_message(words.to_owned());
    }

    fn warning(&self, message: &str) {
        self.0.suspend(|| super::warn(&message));
    }
}

impl ProgressSink for TerminalProgress {
    fn progress(&self, fraction: f64) {
        let position = (fraction * STEPS as f64) as u64;
        if position > self.0.position() {
            self.0.set_position(position);
        }
    }
}

/// Runs `work` as a job that reports to a progress bar, and then clears the bar.
pub fn with_progress_bar<R>(frame: Frame, work: impl FnOnce(&mut Job<'_>) -> R) -> R {
    let style = ProgressStyle::with_template(
        "{spinner} [{bar:30}] {percent:>3}%  {elapsed}, {eta} left  {msg}",
    )
    .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = TerminalProgress(
        ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> ").tick_chars("-\\|/ ")),
    );
    let (working, done) = mpsc::channel::<()>();
    let result = thread::scope(|scope| {
        let shown = &bar.0;
        // Without a thread to spare, the work goes on without a bar.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let goes_on =
                |wait: Duration| done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if goes_on(SHOWN_AFTER) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                shown.tick();
                while goes_on(TICK) {
                    shown.tick();
                }
            }
        });
        let _working = working;
        Job::standalone(frame, &bar, work)
    });
    bar.0.finish_and_clear();
    result
}
