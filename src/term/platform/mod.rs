//! What differs between operating systems. Each system's file has the same functions.

#[cfg(unix)]
mod supervisor;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

#[cfg(unix)]
pub use supervisor::{conserve_address_space, supervise};
#[cfg(windows)]
pub use system::{conserve_address_space, supervise};

pub use system::{
    BorrowedTerminal, RawStdout, die_of, disable_raw_mode, discard_input, enable_escape_sequences,
    enable_raw_mode, has_job_control, lower_priority, on_fatal_signal, read, shield_from_signals,
    stop, watch_signals, window_size,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(windows, expect(dead_code, reason = "Windows has no job control"))]
pub enum Signal {
    Resize,
    Stop,
    Continue,
    /// With the signal's number.
    End(i32),
}

pub enum ReadResult {
    Bytes(usize),
    TimedOut,
    HungUp,
}

/// How the explorer's own process has ended.
#[cfg_attr(windows, expect(dead_code, reason = "Windows runs it in one process"))]
pub enum ChildEnding {
    /// With its exit status.
    Exited(u8),
    /// With the name of the signal.
    Aborted(&'static str),
}
