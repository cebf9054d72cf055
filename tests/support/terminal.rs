//! A pseudo-terminal whose far end is the vt100 emulator, optionally behind a slow link.

use std::collections::VecDeque;
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};
use std::{fs::File, thread};

use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{LocalFlags, tcgetattr};
use nix::unistd::Pid;
use portable_pty::{CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::images::PLAIN;
use super::{Home, PROGRAM};

/// Nothing here is timed. This only ends a test that would otherwise hang.
const TIMEOUT: Duration = Duration::from_secs(30);
const BEGIN_FRAME: &[u8] = b"\x1b[?2026h";
const END_FRAME: &[u8] = b"\x1b[?2026l";

#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub size: (u16, u16),
    /// What the kernel is told of the window.
    pub pixels: (u16, u16),
    pub variables: &'a [(&'a str, &'a str)],
    /// Whether the terminal answers when asked where its cursor is.
    pub answers: bool,
    /// What it replies to the first round of queries about itself, and to later ones.
    pub replies: [&'static str; 2],
    /// In bytes a second.
    pub speed: f64,
    pub round_trip: Duration,
}

impl Default for Setup<'_> {
    fn default() -> Self {
        Self {
            size: (80, 24),
            pixels: (0, 0),
            variables: &[],
            answers: true,
            replies: PLAIN,
            speed: f64::INFINITY,
            round_trip: Duration::ZERO,
        }
    }
}

/// Collects the terminal's replies to requests for its cursor's position and for its attributes.
pub struct Replies {
    rounds: [&'static str; 2],
    waiting: String,
}

impl vt100::Callbacks for Replies {
    fn unhandled_csi(
        &mut self,
        screen: &mut vt100::Screen,
        private: Option<u8>,
        _: Option<u8>,
        numbers: &[&[u16]],
        last: char,
    ) {
        match (private, last) {
            (None, 'n') if numbers == [[6]] => {
                let (row, column) = screen.cursor_position();
                let _ = write!(self.waiting, "\x1b[{};{}R", row + 1, column + 1);
            }
            (None, 'c') => {
                self.waiting += self.rounds[0];
                self.rounds[0] = self.rounds[1];
            }
            _ => {}
        }
    }
}

pub struct Terminal {
    command: CommandBuilder,
    child: Child,
    /// Both are gone after a hang-up.
    master: Option<(Box<dyn MasterPty + Send>, File)>,
    emulator: vt100::Parser<Replies>,
    answers: bool,
    speed: f64,
    one_way: Duration,
    /// What is on its way to the screen and to the program, with when it arrives.
    down: VecDeque<(Instant, Vec<u8>)>,
    up: VecDeque<(Instant, Vec<u8>)>,
    wire_free: Instant,
    /// Whether all that the program wrote has been read, and no more can come.
    is_closed: bool,
    /// All that the program has written, when each part of it was read, and its length by then.
    pub written: Vec<u8>,
    pub times: Vec<Instant>,
    pub lengths: Vec<usize>,
    /// The longest that any byte has spent on the link.
    pub longest_wait: Duration,
}

/// The emulator cannot be empty.
fn at_least_one(cells: u16) -> NonZeroU16 {
    NonZeroU16::new(cells).unwrap_or(NonZeroU16::MIN)
}

fn pty_size((cols, rows): (u16, u16), (pixel_width, pixel_height): (u16, u16)) -> PtySize {
    PtySize { rows, cols, pixel_width, pixel_height }
}

impl Terminal {
    /// Starts selfsame with the words of `line`, and waits for its status line.
    pub fn explore(home: &Home, line: &str) -> Self {
        Self::explore_in(home, line, Setup::default())
    }

    pub fn explore_in(home: &Home, line: &str, setup: Setup<'_>) -> Self {
        let words: Vec<&str> = std::iter::once(PROGRAM).chain(line.split_whitespace()).collect();
        let mut terminal = Self::start(home, &words, setup);
        terminal.expect("? help");
        terminal
    }

    pub fn start(home: &Home, words: &[&str], setup: Setup<'_>) -> Self {
        let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
        command.env_clear();
        command.cwd(home.path(""));
        home.variables().into_iter().for_each(|(name, value)| command.env(name, value));
        for (name, value) in setup.variables {
            command.env(name, value);
        }
        Self::spawn(command, setup)
    }

    /// Starts a program in a new terminal of the same size, folder and environment.
    pub(super) fn start_another(&self, words: &[&str]) -> Self {
        let mut command = self.command.clone();
        *command.get_argv_mut() = words.iter().map(Into::into).collect();
        let (rows, columns) = self.screen().size();
        Self::spawn(command, Setup { size: (columns.get(), rows.get()), ..Setup::default() })
    }

    fn spawn(command: CommandBuilder, setup: Setup<'_>) -> Self {
        let pty = native_pty_system().openpty(pty_size(setup.size, setup.pixels)).unwrap();
        let child: Box<dyn portable_pty::Child> = pty.slave.spawn_command(command.clone()).unwrap();
        let file = filedescriptor::FileDescriptor::dup(&pty.master.as_raw_fd().unwrap())
            .unwrap()
            .as_file()
            .unwrap();
        Self {
            command,
            child: *child.downcast().unwrap(),
            master: Some((pty.master, file)),
            emulator: vt100::Parser::new_with_callbacks(
                at_least_one(setup.size.1),
                at_least_one(setup.size.0),
                0,
                Replies { rounds: setup.replies, waiting: String::new() },
            ),
            answers: setup.answers,
            speed: setup.speed,
            one_way: setup.round_trip / 2,
            down: VecDeque::new(),
            up: VecDeque::new(),
            wire_free: Instant::now(),
            is_closed: false,
            written: Vec::new(),
            times: Vec::new(),
            lengths: Vec::new(),
            longest_wait: Duration::ZERO,
        }
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.up.push_back((Instant::now() + self.one_way, bytes.as_ref().to_vec()));
        self.deliver();
        self
    }

    pub fn resize(&mut self, size: (u16, u16)) {
        self.resize_with_pixels(size, (0, 0));
    }

    pub fn resize_with_pixels(&mut self, size: (u16, u16), pixels: (u16, u16)) {
        self.emulator.screen_mut().set_size(at_least_one(size.1), at_least_one(size.0));
        self.master.as_ref().unwrap().0.resize(pty_size(size, pixels)).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.id() as i32), signal).unwrap();
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn round_trip(&self) -> Duration {
        2 * self.one_way
    }

    /// Closes the far end, as a dropped connection does.
    pub fn hang_up(&mut self) {
        self.master = None;
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    /// Each row is filled out, so that an erased cell and a written space read the same.
    pub fn text(&self) -> String {
        let width = usize::from(self.screen().size().1.get());
        let rows = self.screen().rows(0, u16::MAX).map(|row| format!("{row:width$}"));
        rows.collect::<Vec<_>>().join("\n")
    }

    /// Whether no byte is on its way to the screen or to the program.
    pub fn is_link_empty(&self) -> bool {
        self.down.is_empty() && self.up.is_empty()
    }

    /// Whether every frame that has begun has also ended, and has been answered.
    pub fn shows_whole_frame(&self) -> bool {
        self.is_link_empty() && self.last_written(END_FRAME) >= self.last_written(BEGIN_FRAME)
    }

    fn last_written(&self, sequence: &[u8]) -> Option<usize> {
        self.written.windows(sequence.len()).rposition(|bytes| bytes == sequence)
    }

    /// The program drops a frame when a newer one is ready, so wait only for text that stays.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> &mut Self {
        self.until(text, |terminal| terminal.text().contains(text))
    }

    #[track_caller]
    pub fn expect_no(&mut self, text: &str) -> &mut Self {
        self.until(&format!("no {text}"), |terminal| !terminal.text().contains(text))
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, is_met: impl Fn(&mut Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + TIMEOUT;
        while !is_met(self) {
            assert!(Instant::now() < deadline, "waited in vain for: {what}\n{}", self.text());
            self.run_for(Duration::from_millis(3));
        }
        self
    }

    /// Whether the program writes nothing during `time`.
    pub fn is_silent_for(&mut self, time: Duration) -> bool {
        let before = self.written.len();
        self.run_for(time);
        self.written.len() == before
    }

    /// Carries bytes both ways for a while.
    pub fn run_for(&mut self, time: Duration) {
        let until = Instant::now() + time;
        while Instant::now() < until {
            let mut buffer = vec![0; 1 << 14];
            let read = self.master.as_mut().and_then(|(_, file)| {
                let is_ready =
                    poll(&mut [PollFd::new(file.as_fd(), PollFlags::POLLIN)], 1u8) == Ok(1);
                if is_ready {
                    file.read(&mut buffer).ok().filter(|&count| count > 0)
                } else {
                    Some(0)
                }
            });
            match read {
                None => {
                    self.is_closed = true;
                    thread::sleep(Duration::from_millis(1));
                }
                Some(0) => {}
                Some(count) => {
                    let now = Instant::now();
                    self.written.extend(&buffer[..count]);
                    self.times.push(now);
                    self.lengths.push(self.written.len());
                    self.wire_free = self.wire_free.max(now)
                        + Duration::from_secs_f64(count as f64 / self.speed);
                    self.longest_wait = self.longest_wait.max(self.wire_free + self.one_way - now);
                    self.down.push_back((self.wire_free + self.one_way, buffer[..count].to_vec()));
                }
            }
            self.deliver();
        }
    }

    fn deliver(&mut self) {
        while let Some((_, bytes)) = self.down.front().filter(|(due, _)| *due <= Instant::now()) {
            self.emulator.process(bytes);
            self.down.pop_front();
            let replies = std::mem::take(&mut self.emulator.callbacks_mut().waiting);
            if self.answers {
                self.up.push_back((Instant::now() + self.one_way, replies.into_bytes()));
            }
        }
        while let Some((_, bytes)) = self.up.front().filter(|(due, _)| *due <= Instant::now()) {
            // The program may have gone.
            let _ = self.master.as_mut().map(|(_, file)| file.write_all(bytes));
            self.up.pop_front();
        }
    }

    /// Waits for the program to end, and for all that it wrote to arrive.
    #[track_caller]
    pub fn ended(&mut self) -> ExitStatus {
        self.until("the end", |terminal| terminal.child.try_wait().unwrap().is_some());
        self.until("the last byte", |terminal| terminal.is_closed && terminal.down.is_empty());
        self.child.wait().unwrap()
    }

    pub fn ending_signal(&mut self) -> Option<Signal> {
        self.ended().signal().and_then(|number| number.try_into().ok())
    }

    /// Whether all is as a shell expects it.
    pub fn is_restored(&self) -> bool {
        let flags = tcgetattr(&self.master.as_ref().unwrap().1).unwrap().local_flags;
        let screen = self.screen();

        flags.contains(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG)
            && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && (screen.fgcolor(), screen.bgcolor())
                == (vt100::Color::Default, vt100::Color::Default)
            && self.last_written(b"\x1b[<u") >= self.last_written(b"\x1b[>31u")
            && self.last_written(b"\x1b[?7h") >= self.last_written(b"\x1b[?7l")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
