//! Sets the terminal up, and restores it however the program ends.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{io, thread};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode, window_size};
use ratatui::Terminal;
use ratatui::layout::Size;

use super::input::{Decoder, InputToken};
use super::unix::{self, ReadResult, Signal};
use super::wire::{Link, Screen};
use super::{ColorDepth, FrameHints, Input, LinkStats, Repertoire, TerminalReply};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Alternate screen, hidden cursor, no wrapping, bracketed paste and default colours.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[0m";
/// Undoes `ENTER`, after ending any synchronised update that was cut short.
const LEAVE: &str = "\x1b[?2026l\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
/// Buttons and drags, but not every motion.
const MOUSE_ON: &str = "\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1002l\x1b[?1006l";
/// Queries the terminal's name and cell size. Terminals that do not know these ignore them.
const QUERIES: &str = "\x1b[>0q\x1b[16t";
/// How long to wait for a slow link when restoring the terminal.
const LEAVE_TIMEOUT: Duration = Duration::from_millis(750);
/// The most cells that are used, however large the terminal is.
pub const LARGEST: Size = Size::new(1000, 500);

/// What a session reports to the application.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    Input(Input),
    /// The size may have changed. Call `refresh`, then redraw.
    Resized,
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
            unix::die_of(*number);
        }
    }
}

/// The output settings that may change while the program runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SessionOptions {
    pub depth: ColorDepth,
    pub repertoire: Repertoire,
    pub mouse: bool,
    /// A bandwidth limit, in bytes per second.
    pub cap: Option<f64>,
}

/// The terminal's size in cells and a cell's size in pixels, each if it is known.
pub fn size() -> (Option<Size>, Option<TerminalReply>) {
    match window_size() {
        Ok(size) if size.columns > 0 && size.rows > 0 => {
            let cells = Size::new(size.columns.min(LARGEST.width), size.rows.min(LARGEST.height));
            let (width, height) = (size.width / size.columns, size.height / size.rows);
            (
                Some(cells),
                (width > 0 && height > 0).then_some(TerminalReply::CellSize(width, height)),
            )
        }
        _ => (None, None),
    }
}

/// The terminal, while the program has it in raw mode and on the alternate screen.
pub struct Session {
    terminal: Terminal<Screen>,
    link: Link,
    has_mouse: bool,
    is_open: bool,
}

impl Session {
    /// The size assumed for a terminal that does not report one.
    pub const USUAL_SIZE: Size = Size::new(80, 24);

    /// Runs `program` with the terminal, and restores that afterwards. Input, signals and a panic
    /// on any other thread arrive through `notify`.
    pub fn run(
        erases_in_color: bool,
        notify: impl Fn(Event) + Clone + Send + Sync + 'static,
        program: impl FnOnce(&mut Self) -> Ending,
    ) -> io::Result<Ending> {
        let on_signal = notify.clone();
        unix::watch_signals(move |signal| {
            on_signal(match signal {
                Signal::Resize => Event::Resized,
                Signal::Stop => Event::Suspend,
                Signal::Continue => Event::Continued,
                Signal::End(number) => Event::End(Ending::Signal(number)),
            });
        })?;
        enable_raw_mode()?;
        let on_broken = notify.clone();
        let link = Link::start(unix::RawStdout, erases_in_color, move || {
            on_broken(Event::End(Ending::HangUp));
        });
        let (reader_link, on_input) = (link.clone(), notify.clone());
        thread::spawn(move || read_input(&reader_link, on_input));

        // A panic's message would vanish with the alternate screen, so it is kept for afterwards.
        let (usual_hook, message) = (panic::take_hook(), Arc::new(OnceLock::new()));
        let kept = Arc::clone(&message);
        panic::set_hook(Box::new(move |info| {
            notify(Event::End(Ending::Panic(kept.get_or_init(|| info.to_string()).clone())));
        }));

        let Ok(terminal) =
            Terminal::new(Screen::new(link.clone(), size().0.unwrap_or(Self::USUAL_SIZE)));
        let mut session = Self { terminal, link, has_mouse: false, is_open: true };
        session.link.take_screen([ENTER, QUERIES].concat().as_bytes());
        let ending = panic::catch_unwind(AssertUnwindSafe(|| program(&mut session)));
        session.leave();
        panic::set_hook(usual_hook);
        Ok(ending.unwrap_or_else(|_| Ending::Panic(message.get().cloned().unwrap_or_default())))
    }

    /// Draws a frame, and hands it to the writer thread without waiting for the terminal.
    pub fn draw(
        &mut self,
        options: SessionOptions,
        hints: FrameHints,
        draw: impl FnOnce(&mut ratatui::Frame<'_>),
    ) {
        if options.mouse != self.has_mouse {
            self.link.send_now(if options.mouse { MOUSE_ON } else { MOUSE_OFF }.as_bytes());
            self.has_mouse = options.mouse;
        }
        self.link.set_cap(options.cap);
        let screen = self.terminal.backend_mut();
        (screen.depth, screen.repertoire, screen.hints) =
            (options.depth, options.repertoire, hints);
        let Ok(_) = self.terminal.draw(draw);
    }

    /// Reads the terminal's size again, and makes the next frame a full redraw.
    pub fn refresh(&mut self) -> (Size, Option<TerminalReply>) {
        let (cells, report) = size();
        let cells = cells.unwrap_or(Self::USUAL_SIZE);
        let Ok(()) = {
            self.terminal.backend_mut().resize(cells);
            self.terminal.autoresize()
        };
        self.link.invalidate_screen();
        (cells, report)
    }

    /// Copies text to the user's local clipboard with OSC 52, if the terminal allows it.
    pub fn copy(&self, text: &str) {
        self.link.send_now(format!("\x1b]52;c;{}\x07", STANDARD.encode(text)).as_bytes());
    }

    pub fn link_stats(&self) -> LinkStats {
        self.link.link_stats()
    }

    pub fn can_suspend() -> bool {
        unix::has_job_control()
    }

    /// Restores the terminal and stops the process. `Event::Continued` follows.
    pub fn suspend(&mut self) {
        // A second request may have been waiting since before the first stop.
        if self.is_open {
            self.leave();
            unix::stop();
        }
    }

    /// Sets the terminal up again, whatever a shell has done to it meanwhile.
    pub fn resume(&mut self) {
        self.is_open = disable_raw_mode().and_then(|()| enable_raw_mode()).is_ok();
        self.has_mouse = false;
        self.link.take_screen(ENTER.as_bytes());
    }

    fn leave(&mut self) {
        if !std::mem::take(&mut self.is_open) {
            return;
        }

        self.link.leave_screen([MOUSE_OFF, LEAVE].concat().as_bytes(), LEAVE_TIMEOUT);
        unix::discard_input();
        // If this fails, there is no terminal left to restore.
        let _ = disable_raw_mode();
    }
}

fn read_input(link: &Link, notify: impl Fn(Event)) {
    let (mut decoder, mut buffer) = (Decoder::default(), [0; 4096]);
    loop {
        let tokens = match unix::read(&mut buffer, decoder.timeout()) {
            ReadResult::Bytes(count) => decoder.feed(&buffer[..count]),
            ReadResult::TimedOut => decoder.on_timeout(),
            ReadResult::HungUp => break,
        };
        for token in tokens {
            match token {
                InputToken::Ack(position) => link.acknowledge(position),
                InputToken::Input(input) => notify(Event::Input(input)),
            }
        }
    }
    link.hung_up();
    notify(Event::End(Ending::HangUp));
}

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::sync::mpsc;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    const WHERE: &str = "PANIC_ON";

    /// Runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_on_any_thread_ends_the_session_and_restores_the_terminal() {
        if let Ok(place) = std::env::var(WHERE) {
            let (sender, events) = mpsc::channel();
            let ending = Session::run(
                true,
                move |event| drop(sender.send(event)),
                |_| {
                    match place.as_str() {
                        "main" => panic!("on purpose"),
                        "thread" => drop(thread::spawn(|| panic!("on purpose"))),
                        _ => drop(thread::spawn(|| rayon::join(|| (), || panic!("on purpose")))),
                    }
                    events
                        .iter()
                        .find_map(
                            |event| {
                                if let Event::End(ending) = event { Some(ending) } else { None }
                            },
                        )
                        .unwrap()
                },
            );
            return println!("{ending:?}");
        }
        for place in ["main", "thread", "pool"] {
            let pty = native_pty_system().openpty(PtySize::default()).unwrap();
            let usual = pty.master.get_termios();
            let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
            command.args(["a_panic_on_any_thread", "--nocapture"]);
            command.env(WHERE, place);
            let mut child = pty.slave.spawn_command(command).unwrap();
            drop(pty.slave);
            let mut written = String::new();
            pty.master.try_clone_reader().unwrap().read_to_string(&mut written).unwrap();
            let (_, afterwards) = written.split_once(ENTER).unwrap().1.split_once(LEAVE).unwrap();
            assert!(afterwards.contains("Panic(") && afterwards.contains("on purpose"), "{place}");
            assert!(
                child.wait().unwrap().success() && pty.master.get_termios() == usual,
                "{place}"
            );
        }
    }
}
