//! What a session reports to the application.

use std::time::Instant;

use super::{Input, platform};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// With the time at which it was read.
    Input(Input, Instant),
    /// The size may have changed. Call `refresh`, then redraw.
    Resized,
    /// A terminal outside tmux lacks some that were sent. That calls for the same.
    ImagesLost,
    /// The program is asked to suspend itself (SIGTSTP).
    Suspend,
    /// The program has been continued (SIGCONT), perhaps after a stop that it could not catch.
    Continued,
    End(Ending),
}

/// Why a session ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Quit,
    HangUp,
    /// With the signal's number.
    Signal(i32),
    Panic(String),
}

impl Ending {
    /// After a signal, ends the process as that signal would have.
    pub fn reraise_signal(&self) {
        if let Self::Signal(number) = self {
            platform::die_of(*number);
        }
    }
}
