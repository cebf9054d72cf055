//! The Unix-specific parts: signals, job control, and unbuffered input and output.

#[cfg(not(unix))]
compile_error!("selfsame runs on Unix systems. On Windows, use WSL or SSH.");

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::thread;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::stdio::{stdin, stdout};
use rustix::termios::{LocalModes, OptionalActions};
use rustix::{process, termios};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Resize,
    Stop,
    Continue,
    /// With the signal's number.
    End(i32),
}

pub fn watch_signals(notify: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([
        SIGWINCH, SIGTSTP, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM,
    ])?;
    thread::spawn(move || {
        for number in &mut signals {
            notify(match number {
                SIGWINCH => Signal::Resize,
                SIGTSTP => Signal::Stop,
                SIGCONT => Signal::Continue,
                _ => Signal::End(number),
            });
        }
    });
    Ok(())
}

/// Ends the process as the signal would have, so that a parent sees what happened.
pub fn die_of(signal: i32) {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Whether a shell could bring the program back. Under `ssh -t host selfsame` there is none.
pub fn has_job_control() -> bool {
    process::getsid(None).is_ok_and(|session| session != process::getpgrp())
}

/// Stops the whole job, including wrapper scripts, and returns once it is continued.
pub fn stop() {
    let _ = if has_job_control() {
        process::kill_current_process_group(process::Signal::STOP)
    } else {
        process::kill_process(process::getpid(), process::Signal::STOP)
    };
}

/// Lowers this thread's priority, so that keys are still handled while every core computes.
pub fn lower_priority() {
    // Elsewhere a priority belongs to the whole process.
    if cfg!(target_os = "linux") {
        let _ = process::nice(7);
    }
}

pub enum ReadResult {
    Bytes(usize),
    TimedOut,
    HungUp,
}

/// Reads from standard input, waiting for at most `timeout`, if there is one.
pub fn read(buffer: &mut [u8], timeout: Option<Duration>) -> ReadResult {
    read_from(stdin(), buffer, timeout)
}

fn read_from(source: BorrowedFd<'_>, buffer: &mut [u8], timeout: Option<Duration>) -> ReadResult {
    let timeout = timeout.and_then(|duration| Timespec::try_from(duration).ok());
    loop {
        let ready = poll(&mut [PollFd::from_borrowed_fd(source, PollFlags::IN)], timeout.as_ref());
        match ready.and_then(|ready| {
            if ready == 0 { Ok(None) } else { rustix::io::read(source, &mut *buffer).map(Some) }
        }) {
            Ok(None) => return ReadResult::TimedOut,
            Ok(Some(count @ 1..)) => return ReadResult::Bytes(count),
            Err(Errno::INTR | Errno::AGAIN) => {}
            Ok(Some(0)) | Err(_) => return ReadResult::HungUp,
        }
    }
}

/// The terminal on standard output, without echo or line editing until this is dropped. Standard
/// input is left alone, since it may carry data.
pub struct BorrowedTerminal {
    file: File,
    usual: termios::Termios,
}

impl BorrowedTerminal {
    /// `None` if another job has the terminal, or if keys are waiting to be read.
    pub fn open() -> io::Result<Option<Self>> {
        if termios::tcgetpgrp(stdout()) != Ok(process::getpgrp()) {
            return Ok(None);
        }
        let file = File::options().read(true).write(true).open("/dev/tty")?;
        let terminal = Self { usual: termios::tcgetattr(&file)?, file };
        let mut quiet = terminal.usual.clone();
        quiet.local_modes -= LocalModes::ECHO | LocalModes::ICANON | LocalModes::ISIG;
        termios::tcsetattr(&terminal.file, OptionalActions::Now, &quiet)?;
        Ok((rustix::io::ioctl_fionread(&terminal.file)? == 0).then_some(terminal))
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    pub fn read(&self, buffer: &mut [u8], timeout: Duration) -> ReadResult {
        read_from(self.file.as_fd(), buffer, Some(timeout))
    }

    /// Restores the terminal, and does what Ctrl-C would have done.
    pub fn interrupt(self) {
        drop(self);
        let _ = process::kill_current_process_group(process::Signal::INT);
    }
}

impl Drop for BorrowedTerminal {
    fn drop(&mut self) {
        let _ = termios::tcsetattr(&self.file, OptionalActions::Now, &self.usual);
    }
}

/// Discards keys and replies that have not been read yet.
pub fn discard_input() {
    let _ = termios::tcflush(stdin(), termios::QueueSelector::IFlush);
}

/// Standard output without the standard library's buffer, whose lock a stuck write would hold
/// while the process tries to end.
pub struct RawStdout;

impl Write for RawStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match rustix::io::write(stdout(), bytes) {
                // Another program may have left the terminal non-blocking.
                Err(Errno::AGAIN) => {
                    poll(&mut [PollFd::from_borrowed_fd(stdout(), PollFlags::OUT)], None)?;
                }
                written => return Ok(written?),
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `cleanup` before a signal ends the process. It also catches SIGXFSZ, so that exceeding the
/// file size limit is a write error.
pub fn on_fatal_signal(cleanup: fn()) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ])?;
    thread::spawn(move || {
        if let Some(number) = signals.forever().find(|&number| number != SIGXFSZ) {
            cleanup();
            die_of(number);
        }
    });
    Ok(())
}
