//! The Unix-specific parts: signals, job control, and unbuffered input and output.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};

pub use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::stdio::{stdin, stdout};
use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex};
use rustix::{process, termios};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::{ReadResult, Signal};
use crate::base::threads;
use crate::term::WindowSize;

/// A Unix terminal always interprets escape sequences.
pub fn enable_escape_sequences() {}

pub fn window_size() -> io::Result<WindowSize> {
    let size = crossterm::terminal::window_size()?;
    Ok(WindowSize {
        cells: (size.columns, size.rows).into(),
        pixels: (size.width, size.height).into(),
    })
}

/// Has a new thread handle these signals. Without a thread, they keep their default actions.
fn handle_signals(numbers: &[i32], handle: impl Fn(i32) + Send + 'static) -> io::Result<()> {
    let (sender, inbox) = mpsc::channel::<Signals>();
    let serve = move || inbox.recv().map(|mut signals| signals.forever().for_each(handle));
    threads::spawn(serve).map_err(io::Error::other)?;
    Signals::new(numbers).map(|signals| drop(sender.send(signals)))
}

pub fn watch_signals(notify: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
    handle_signals(&[SIGWINCH, SIGTSTP, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM], move |number| {
        notify(match number {
            SIGWINCH => Signal::Resize,
            SIGTSTP => Signal::Stop,
            SIGCONT => Signal::Continue,
            _ => Signal::End(number),
        });
    })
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

/// Keeps the signals for this job from reaching a child.
pub fn shield_from_signals(child: &mut Command) {
    child.process_group(0);
}

/// Lowers this thread's priority, so that keys are still handled while every core computes.
pub fn lower_priority() {
    // Elsewhere a priority belongs to the whole process.
    if cfg!(target_os = "linux") {
        let _ = process::nice(7);
    }
}

/// Whether a read of standard input would return at once.
fn wait_for_input(timeout: Option<Duration>) -> Result<bool, Errno> {
    let mut source = [PollFd::from_borrowed_fd(stdin(), PollFlags::IN)];
    let start = Instant::now();
    let ready = poll(&mut source, timeout.and_then(|most| Timespec::try_from(most).ok()).as_ref())?;
    // macOS cannot poll `/dev/tty`.
    if let Some(most) = timeout.filter(|_| source[0].revents().contains(PollFlags::NVAL)) {
        while rustix::io::ioctl_fionread(stdin())? == 0 {
            if start.elapsed() >= most {
                return Ok(false);
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }
    Ok(ready > 0)
}

/// Reads from standard input, waiting for at most `timeout`, if there is one.
pub fn read(buffer: &mut [u8], timeout: Option<Duration>) -> ReadResult {
    let source = stdin();
    loop {
        let read =
            |is_ready: bool| is_ready.then(|| rustix::io::read(source, &mut *buffer)).transpose();
        match wait_for_input(timeout).and_then(read) {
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
    typical: termios::Termios,
}

impl BorrowedTerminal {
    /// `None` if another job has the terminal, or if keys are waiting to be read.
    pub fn open() -> io::Result<Option<Self>> {
        if termios::tcgetpgrp(stdout()) != Ok(process::getpgrp()) {
            return Ok(None);
        }
        let file = File::options().read(true).write(true).open("/dev/tty")?;
        let terminal = Self { typical: termios::tcgetattr(&file)?, file };
        let mut quiet = terminal.typical.clone();
        quiet.local_modes -= LocalModes::ECHO | LocalModes::ICANON | LocalModes::ISIG;
        // A read gives up after a tenth of a second, since macOS cannot poll `/dev/tty`.
        quiet.special_codes[SpecialCodeIndex::VMIN] = 0;
        quiet.special_codes[SpecialCodeIndex::VTIME] = 1;
        termios::tcsetattr(&terminal.file, OptionalActions::Now, &quiet)?;
        Ok((rustix::io::ioctl_fionread(&terminal.file)? == 0).then_some(terminal))
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    pub fn read(&self, buffer: &mut [u8], timeout: Duration) -> ReadResult {
        let start = Instant::now();
        while start.elapsed() < timeout {
            match (&self.file).read(buffer) {
                Ok(count @ 1..) => return ReadResult::Bytes(count),
                Err(error) if error.kind() != io::ErrorKind::Interrupted => {
                    return ReadResult::HungUp;
                }
                _ => {}
            }
        }
        ReadResult::TimedOut
    }

    /// Restores the terminal, and does what Ctrl-C would have done.
    pub fn interrupt(self) {
        drop(self);
        let _ = process::kill_current_process_group(process::Signal::INT);
    }
}

impl Drop for BorrowedTerminal {
    fn drop(&mut self) {
        let _ = termios::tcsetattr(&self.file, OptionalActions::Now, &self.typical);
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
    handle_signals(&[SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ], move |number| {
        if number != SIGXFSZ {
            cleanup();
            die_of(number);
        }
    })
}
