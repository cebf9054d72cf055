//! Sets the terminal up, and restores it however the program ends.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::layout::Size;

use super::capabilities::{FIRST_QUERIES, SIZE_QUERIES};
use super::input::WidthProbe;
use super::platform::{self, ChildEnding, Signal, disable_raw_mode, enable_raw_mode};
use super::reader::Reader;
use super::tmux::{Hint, Passthrough, TmuxPane, Watcher};
use super::wire::{Link, Screen};
use super::{
    ColorDepth, Ending, Event, FrameHints, ImageLayer, LinkRoute, LinkStats, Relay, Repertoire,
};
use crate::base::threads;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Alternate screen, hidden cursor, no wrapping, bracketed paste and default colours.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[0m";
/// Undoes `ENTER` and `FOCUS_ON`, after ending any synchronised update that was cut short. It clears the screen,
/// since mosh and GNU Screen may have no alternate one.
const LEAVE: &str =
    "\x1b[?2026l\x1b[0m\x1b[H\x1b[2J\x1b[?1004l\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
/// tmux then reports that a client has come or gone.
const FOCUS_ON: &str = "\x1b[?1004h";
/// Buttons and drags, but not every motion.
const MOUSE_ON: &str = "\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1002l\x1b[?1006l";
/// Kitty's keyboard protocol with all of its flags, and the question whether that worked. With only
/// releases, kitty 0.26 and foot 1.13 send Enter, Tab and Backspace again as each is let go.
const RELEASES_ON: &str = "\x1b[>31u\x1b[?u";
const RELEASES_OFF: &str = "\x1b[<u";
/// GNU Screen passes a string on to the terminal only in pieces, of which this is a safe length.
const SCREEN_PIECE: usize = 76;
/// The most cells that are used, however large the terminal is.
pub const LARGEST: Size = Size::new(1000, 500);

/// The output settings that may change while the program runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SessionOptions {
    pub depth: ColorDepth,
    pub repertoire: Repertoire,
    pub erases_in_color: bool,
    pub mouse: bool,
    pub kitty_keyboard: bool,
    /// A bandwidth limit, in bytes per second.
    pub cap: Option<f64>,
    pub route: LinkRoute,
}

/// The window's size, as the kernel has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WindowSize {
    pub cells: Size,
    /// They are often 0, and sometimes invented.
    pub pixels: Size,
}

impl WindowSize {
    pub fn read() -> Option<Self> {
        platform::window_size().ok().filter(|size| size.cells.width > 0 && size.cells.height > 0)
    }

    /// The cells that are used in this window, or in one of unknown size.
    pub fn used_cells(window: Option<Self>) -> Size {
        window.map_or(Session::DEFAULT_SIZE, |Self { cells, .. }| {
            Size::new(cells.width.min(LARGEST.width), cells.height.min(LARGEST.height))
        })
    }

    /// A cell's pixels. It rounds down, since xterm counts its border in.
    pub(super) fn cell(self) -> Size {
        Size::new(self.pixels.width / self.cells.width, self.pixels.height / self.cells.height)
    }
}

/// The terminal, while the program has it in raw mode and on the alternate screen.
pub struct Session {
    terminal: Terminal<Screen>,
    link: Link,
    has_mouse: bool,
    has_kitty_keyboard: bool,
    is_open: bool,
    /// These are used only in tmux.
    watcher: Option<Watcher>,
    passthrough: Option<Passthrough>,
}

impl Session {
    /// The size assumed for a terminal that does not report one.
    pub const DEFAULT_SIZE: Size = Size::new(80, 24);

    /// Runs this whole program again in a child process, and restores the terminal if that aborts.
    /// `None` in the process that is to go on.
    pub fn supervise() -> Option<ChildEnding> {
        // The first part ends an image that was cut short.
        platform::supervise(&["\x18\x1b\\", MOUSE_OFF, RELEASES_OFF, LEAVE].concat())
    }

    /// Runs `program` with the terminal, and restores that afterwards. Input, signals and a panic
    /// on any other thread arrive through `notify`. An answer from the terminal may take `patience`.
    /// The `options` hold until the first frame.
    pub fn run(
        patience: Duration,
        options: SessionOptions,
        notify: impl Fn(Event) + Clone + Send + Sync + 'static,
        program: impl FnOnce(&mut Self) -> Ending,
    ) -> io::Result<Ending> {
        let on_signal = notify.clone();
        platform::watch_signals(move |signal| {
            on_signal(match signal {
                Signal::Resize => Event::Resized,
                Signal::Stop => Event::Suspend,
                Signal::Continue => Event::Continued,
                Signal::End(number) => Event::End(Ending::Signal(number)),
            });
        })?;
        let on_broken = notify.clone();
        let link = Link::start(platform::RawStdout, patience, move || {
            on_broken(Event::End(Ending::HangUp));
        });
        let link = link.map_err(io::Error::other)?;
        link.configure(options.route, options.cap);
        let watcher = TmuxPane::own()
            .and_then(|pane| Watcher::start(pane, link.clone(), notify.clone()).ok());
        let (probe, width_query) = WidthProbe::start(options.repertoire, "\x1b[H", "\r");
        enable_raw_mode()?;
        let reader = Reader { link: link.clone(), watcher: watcher.clone(), probe };
        let on_input = notify.clone();
        if let Err(error) = threads::spawn(move || reader.run(on_input)) {
            return disable_raw_mode().and(Err(io::Error::other(error)));
        }

        // A panic's message would vanish with the alternate screen, so it is kept for afterwards.
        let earlier_hook = panic::take_hook();
        let message = Arc::new(OnceLock::new());
        let kept = Arc::clone(&message);
        panic::set_hook(Box::new(move |info| {
            notify(Event::End(Ending::Panic(kept.get_or_init(|| info.to_string()).clone())));
        }));

        let Ok(terminal) =
            Terminal::new(Screen::new(link.clone(), WindowSize::used_cells(WindowSize::read())));
        let mut session = Self {
            terminal,
            link,
            has_mouse: false,
            has_kitty_keyboard: false,
            is_open: true,
            watcher,

            passthrough: None,
        };
        session.enter(&(width_query + FIRST_QUERIES));
        let ending = panic::catch_unwind(AssertUnwindSafe(|| program(&mut session)));
        session.leave();
        panic::set_hook(earlier_hook);
        Ok(ending.unwrap_or_else(|_| Ending::Panic(message.get().cloned().unwrap_or_default())))
    }

    /// Draws a frame, and hands it to the writer thread without waiting for the terminal. `image`
    /// shows in the cells that `draw` marks.
    pub fn draw(
        &mut self,
        options: SessionOptions,
        hints: FrameHints,
        image: Option<ImageLayer>,
        draw: impl FnOnce(&mut ratatui::Frame<'_>),
    ) {
        if options.mouse != self.has_mouse {
            self.link.send_now(if options.mouse { MOUSE_ON } else { MOUSE_OFF }.as_bytes());
            self.has_mouse = options.mouse;
        }
        if options.kitty_keyboard
            && self.is_open
            && !std::mem::replace(&mut self.has_kitty_keyboard, true)
        {
            self.link.ask(RELEASES_ON.as_bytes());
        }
        self.link.configure(options.route, options.cap);
        self.hint(Hint::Frame { has_image: image.is_some() });
        let screen = self.terminal.backend_mut();
        screen.depth = options.depth;
        screen.repertoire = options.repertoire;
        screen.hints = hints;
        screen.erases_in_color = options.erases_in_color;
        screen.image = image;
        let Ok(_) = self.terminal.draw(draw);
    }

    /// Reads the terminal's size again, and makes the next frame a full redraw.
    pub fn refresh(&mut self) -> Option<WindowSize> {
        let window = WindowSize::read();
        let Ok(()) = {
            self.terminal.backend_mut().resize(WindowSize::used_cells(window));
            self.terminal.autoresize()
        };
        self.link.invalidate_screen();
        self.hint(Hint::Change);
        window
    }

    /// Asks for a cell's size again, which changes with the font.
    pub fn ask_sizes(&self) {
        self.ask(SIZE_QUERIES);
    }

    pub fn ask(&self, queries: &str) {
        self.link.ask(queries.as_bytes());
    }

    /// Copies text to the user's local clipboard with OSC 52, if the terminal allows it.
    pub fn copy(&self, text: &str, relay: Option<Relay>) {
        let sequence = format!("\x1b]52;c;{}\x07", STANDARD.encode(text)).into_bytes();
        if relay == Some(Relay::GnuScreen) {
            let pieces =
                sequence.chunks(SCREEN_PIECE).flat_map(|piece| [b"\x1bP", piece, b"\x1b\\"]);
            self.link.send_now(&pieces.collect::<Vec<_>>().concat());
        } else {
            self.link.send_now(&sequence);
        }
    }

    /// Turns tmux's passthrough on, until the terminal is restored.
    pub fn allow_passthrough(&mut self) -> io::Result<()> {
        if self.passthrough.is_none() {
            self.passthrough = TmuxPane::own().map(|pane| pane.allow_passthrough()).transpose()?;
        }
        self.hint(Hint::Change);
        Ok(())
    }

    pub fn link_stats(&self) -> LinkStats {
        self.link.link_stats()
    }

    pub fn can_suspend() -> bool {
        platform::has_job_control()
    }

    /// Restores the terminal and stops the process. `Event::Continued` follows.
    pub fn suspend(&mut self) {
        // A second request may have been waiting since before the first stop.
        if self.is_open {
            self.leave();
            platform::stop();
        }
    }

    /// Sets the terminal up again, whatever a shell has done to it meanwhile.
    pub fn resume(&mut self) {
        self.is_open = disable_raw_mode().and_then(|()| enable_raw_mode()).is_ok();
        self.has_mouse = false;
        self.enter("");
    }

    fn hint(&self, hint: Hint) {
        if let Some(watcher) = &self.watcher {
            watcher.note(hint);
        }
    }

    fn enter(&self, queries: &str) {
        let focus = if self.watcher.is_some() { FOCUS_ON } else { "" };
        self.link.take_screen([ENTER, focus, queries].concat().as_bytes());
    }

    fn leave(&mut self) {
        if !std::mem::take(&mut self.is_open) {
            return;
        }
        // Leaving waits for the answer, so that the last key's release does not reach the shell.
        if std::mem::take(&mut self.has_kitty_keyboard) {
            self.link.ask(RELEASES_OFF.as_bytes());
        }
        self.link.leave_screen([MOUSE_OFF, LEAVE].concat().as_bytes());
        self.passthrough = None;
        platform::discard_input();
        // If this fails, there is no terminal left to restore.
        let _ = disable_raw_mode();
    }
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use std::io::Read;
    use std::sync::mpsc;
    use std::thread;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    const WHERE: &str = "PANIC_ON";

    /// Runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_on_any_thread_ends_the_session_and_restores_the_terminal() {
        if let Ok(place) = std::env::var(WHERE) {
            let (sender, events) = mpsc::channel();
            let options = SessionOptions {
                depth: ColorDepth::None,
                repertoire: Repertoire::Ascii,
                erases_in_color: false,
                mouse: false,
                kitty_keyboard: false,
                cap: None,
                route: LinkRoute::Direct,
            };
            let ending = Session::run(
                Duration::ZERO,
                options,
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
            let typical = pty.master.get_termios();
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
                child.wait().unwrap().success() && pty.master.get_termios() == typical,
                "{place}"
            );
        }
    }
}
