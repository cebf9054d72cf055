//! The Windows console in its virtual-terminal mode, where it sends and takes the same bytes as a Unix
//! terminal.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::process::Command;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use crossterm_winapi::{Console, ConsoleMode, Handle, InputRecord};
use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};

use super::{ChildEnding, ReadResult, Signal};
use crate::base::threads;
use crate::term::WindowSize;

/// `ENABLE_WINDOW_INPUT`, `ENABLE_EXTENDED_FLAGS` and `ENABLE_VIRTUAL_TERMINAL_INPUT`.
const RAW_INPUT: u32 = 0x8 | 0x80 | 0x200;
/// `ENABLE_PROCESSED_OUTPUT`, `ENABLE_WRAP_AT_EOL_OUTPUT`, `ENABLE_VIRTUAL_TERMINAL_PROCESSING` and
/// `DISABLE_NEWLINE_AUTO_RETURN`.
const RAW_OUTPUT: u32 = 0x1 | 0x2 | 0x4 | 0x8;
/// `ENABLE_EXTENDED_FLAGS`. Without it, a mode neither shows nor sets Quick Edit and insertion.
const EXTENDED: u32 = 0x80;
const QUICK_EDIT_AND_INSERTION: u32 = 0x40 | 0x20;
const NO_CONSOLE: &str = "it is no Windows console, so no key would arrive. In Git Bash, run `winpty selfsame`, or use Windows Terminal";
/// `STATUS_CONTROL_C_EXIT`.
const INTERRUPTED: i32 = 0xC000_013A_u32.cast_signed();
/// A read with a timeout looks for input this often.
const POLL_INTERVAL: Duration = Duration::from_millis(2);

static DEFAULT_MODES: OnceLock<[u32; 2]> = OnceLock::new();
/// A resize arrives with the keys.
static ON_RESIZE: OnceLock<Box<dyn Fn(Signal) + Send + Sync>> = OnceLock::new();
/// Input that has been taken from the console, but not read yet.
static UNREAD: Mutex<VecDeque<u8>> = Mutex::new(VecDeque::new());

pub fn enable_escape_sequences() {
    let _ = crossterm::ansi_support::supports_ansi();
}

fn modes() -> io::Result<[ConsoleMode; 2]> {
    Ok([Handle::current_in_handle()?.into(), Handle::current_out_handle()?.into()])
}

pub fn enable_raw_mode() -> io::Result<()> {
    // Without ConPTY, Git Bash has pipes that pass for a terminal, and a console that nobody sees.
    ConsoleMode::from(Handle::output_handle()?).mode().map_err(|_| io::Error::other(NO_CONSOLE))?;
    let [input, output] = modes()?;
    let typical_input = match input.mode()? {
        mode if mode & EXTENDED == 0 => mode | EXTENDED | QUICK_EDIT_AND_INSERTION,
        mode => mode,
    };
    let _ = DEFAULT_MODES.set([typical_input, output.mode()?]);
    let raw = output.set_mode(RAW_OUTPUT).and_then(|()| input.set_mode(RAW_INPUT));
    raw.inspect_err(|_| drop(disable_raw_mode()))
}

pub fn disable_raw_mode() -> io::Result<()> {
    modes()?
        .iter()
        .zip(DEFAULT_MODES.get().into_iter().flatten())
        .try_for_each(|(mode, &typical)| mode.set_mode(typical))
}

pub fn window_size() -> io::Result<WindowSize> {
    Ok(WindowSize { cells: crossterm::terminal::size()?.into(), pixels: (0, 0).into() })
}

pub fn watch_signals(notify: impl Fn(Signal) + Clone + Send + Sync + 'static) -> io::Result<()> {
    let _ = ON_RESIZE.set(Box::new(notify.clone()));
    on_ending(move || notify(Signal::End(INTERRUPTED)))
}

/// Has a new thread handle Ctrl-C, Ctrl-Break and the closing of the window. Windows ends a process as
/// soon as its handler for that returns, and tokio's does not return.
fn on_ending(handle: impl Fn() + Send + 'static) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let _context = runtime.enter();
    let mut interrupt = ctrl_c()?;
    let mut stop = ctrl_break()?;
    let mut close = ctrl_close()?;
    let mut poll = move |context: &mut Context<'_>| {
        let polls =
            [interrupt.poll_recv(context), stop.poll_recv(context), close.poll_recv(context)];
        polls.into_iter().find(Poll::is_ready).unwrap_or(Poll::Pending)
    };
    let serve = move || {
        while runtime.block_on(std::future::poll_fn(&mut poll)).is_some() {
            handle();
        }
    };
    threads::spawn(serve).map(drop).map_err(io::Error::other)
}

pub fn on_fatal_signal(cleanup: fn()) -> io::Result<()> {
    on_ending(move || {
        cleanup();
        die_of(INTERRUPTED);
    })
}

pub fn die_of(status: i32) {
    std::process::exit(status);
}

pub fn conserve_address_space() {}

/// The shells of Windows set the console's modes themselves before each prompt.
pub fn supervise(_teardown: &str) -> Option<ChildEnding> {
    None
}

pub fn has_job_control() -> bool {
    false
}

pub fn stop() {}

pub fn shield_from_signals(_child: &mut Command) {}

/// Windows already favours a thread that input has woken.
pub fn lower_priority() {}

fn console() -> io::Result<Console> {
    Handle::current_in_handle().map(Console::from)
}

pub fn read(buffer: &mut [u8], timeout: Option<Duration>) -> ReadResult {
    let mut unread = UNREAD.lock().unwrap_or_else(PoisonError::into_inner);
    if unread.is_empty() {
        let Ok(text) = typed_text(timeout) else { return ReadResult::HungUp };
        unread.extend(text.bytes());
    }
    unread
        .read(buffer)
        .ok()
        .filter(|&count| count > 0)
        .map_or(ReadResult::TimedOut, ReadResult::Bytes)
}

/// The next characters, or none if the time runs out.
fn typed_text(timeout: Option<Duration>) -> io::Result<String> {
    let console = console()?;
    let start = Instant::now();
    let mut units = Vec::new();
    let is_half_a_pair = |unit: &u16| (0xD800..0xDC00).contains(unit);
    while units.last().is_none_or(is_half_a_pair)
        && timeout.is_none_or(|most| start.elapsed() < most)
    {
        if timeout.is_some() && console.number_of_console_input_events()? == 0 {
            std::thread::sleep(POLL_INTERVAL);
            continue;
        }
        for record in
            std::iter::once(console.read_single_input_event()?).chain(console.read_console_input()?)
        {
            match (record, ON_RESIZE.get()) {
                (InputRecord::KeyEvent(key), _) if key.key_down && key.u_char != 0 => {
                    units.extend(std::iter::repeat_n(key.u_char, key.repeat_count.max(1).into()));
                }
                (InputRecord::WindowBufferSizeEvent(_), Some(notify)) => notify(Signal::Resize),
                _ => {}
            }
        }
    }
    Ok(String::from_utf16_lossy(&units))
}

/// The reader thread empties the queue. A second reader could find it empty, and block.
pub fn discard_input() {}

/// The console, in raw mode until this is dropped.
pub struct BorrowedTerminal(RawStdout);

impl BorrowedTerminal {
    /// `None` if the console has no virtual-terminal mode. Keys that were typed ahead are lost, since a count
    /// of the waiting events does not tell them from the release of Enter.
    #[expect(clippy::unnecessary_wraps, reason = "it can fail on Unix")]
    pub fn open() -> io::Result<Option<Self>> {
        Ok(enable_raw_mode().is_ok().then(|| Self(RawStdout)))
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    #[expect(clippy::unused_self, reason = "it needs the raw mode that `self` holds")]
    pub fn read(&self, buffer: &mut [u8], timeout: Duration) -> ReadResult {
        read(buffer, Some(timeout))
    }

    pub fn interrupt(self) {
        drop(self);
        die_of(INTERRUPTED);
    }
}

impl Drop for BorrowedTerminal {
    fn drop(&mut self) {
        let _ = disable_raw_mode();
    }
}

/// Standard output, flushed at once. The standard library turns UTF-8 into the console's UTF-16.
pub struct RawStdout;

impl Write for RawStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = io::stdout().lock();
        out.write_all(bytes).and_then(|()| out.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
