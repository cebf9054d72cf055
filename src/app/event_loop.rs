//! Waits on one channel, updates the explorer and draws it. It renders no fractal, touches no file
//! and never blocks on the terminal. When nothing moves, it sleeps.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::autosave::Autosave;
use super::explorer::{Background, Effect, Explorer, ExplorerError, Start};
use super::panel::Gallery;
use super::{Setup, view};
use crate::base::threads;
use crate::formats::scenes::shell_command::ShellCommand;
use crate::formats::{FileError, output};
use crate::term::{self, Consent, Ending, Event, Session};

/// Events are handled for at most this long before the screen is drawn.
const LONGEST_BATCH: Duration = Duration::from_millis(8);

enum Message {
    Terminal(Event),
    Background(Background),
}

/// How the explorer ended, and how to get back to its last scene.
pub struct Exit {
    pub ending: Ending,
    /// After a quit, the shell command that reopens the scene, or why there is none.
    pub command: Option<Result<ShellCommand, ExplorerError>>,
    /// Why `--resume` will not return to the scene.
    pub resume_error: Option<FileError>,
}

/// Runs the explorer until it ends.
pub fn explore(start: Start, mut setup: Setup) -> io::Result<Exit> {
    term::ask_tmux(&mut setup.display.terminal);
    let options = setup.display.options();
    let (sender, inbox) = mpsc::channel();
    let patience = setup.display.terminal.patience;
    let background = sender.clone();
    let origin = start.origin;
    let notify = move |message: Background| drop(background.send(Message::Background(message)));
    let mut explorer = Explorer::new(start, setup, notify).map_err(io::Error::other)?;
    let mut autosave = Autosave::start(&explorer, origin).map_err(io::Error::other)?;

    let notify = move |event: Event| drop(sender.send(Message::Terminal(event)));
    let ending = Session::run(patience, options, notify, |session| {
        // This thread comes last, since the explorer can do without it.
        let _ = threads::spawn(|| {
            term::lower_priority();
            Gallery::prepare();
        });
        explorer.resize(session.refresh());
        loop {
            let now = Instant::now();
            explorer.set_link_stats(session.link_stats());
            explorer.advance(now);
            if let Some(ending) = carry_out_effects(&mut explorer, session) {
                return ending;
            }
            autosave.keep(&mut explorer);
            if !explorer.holds_screen(now) {
                let options = explorer.setup.display.options();
                let image = explorer.image_layer();
                session.draw(options, explorer.hints(now), image, |frame| {
                    view::draw(&explorer, frame, now);
                });
            }
            if let Some(ending) = handle_messages(
                &inbox,
                explorer.deadline(now),
                &mut explorer,
                &mut autosave,
                session,
            ) {
                return ending;
            }
        }
    });
    autosave.keep(&mut explorer);
    let resume_error = autosave.finish();
    explorer.files.tasks.finish();
    let is_in_demo = explorer.panels.iter().any(|panel| panel.is_demo());
    let has_quit = matches!(ending, Ok(Ending::Quit));
    let has_command = has_quit && !is_in_demo && explorer.scene().is_portable();
    let command = has_command.then(|| explorer.shell_command()());
    output::abandon();
    Ok(Exit { ending: ending?, command, resume_error })
}

/// Sleeps until a message comes or `deadline` passes, then handles all that are waiting.
fn handle_messages(
    inbox: &Receiver<Message>,
    deadline: Option<Instant>,
    explorer: &mut Explorer,
    autosave: &mut Autosave,
    session: &mut Session,
) -> Option<Ending> {
    let first = match deadline {
        Some(deadline) => {
            inbox.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
        }
        None => inbox.recv().ok(),
    };
    let until = Instant::now() + LONGEST_BATCH;
    let waiting = std::iter::from_fn(|| (Instant::now() < until).then(|| inbox.try_recv().ok())?);
    first.into_iter().chain(waiting).find_map(|message| {
        match message {
            Message::Background(message) => explorer.receive(message, Instant::now()),
            Message::Terminal(Event::Input(input, typed)) => explorer.handle(input, typed),
            Message::Terminal(Event::End(ending)) => return Some(ending),
            Message::Terminal(Event::Resized | Event::ImagesLost) => redraw(explorer, session),
            Message::Terminal(Event::Suspend) => session.suspend(),
            Message::Terminal(Event::Continued) => {
                session.resume();
                let had_passthrough =
                    explorer.setup.display.consents.contains(&Consent::Passthrough);
                explorer.effects.extend(had_passthrough.then_some(Effect::AllowPassthrough));
                redraw(explorer, session);
            }
        }
        // The next key may leave the scene before it is ever drawn.
        autosave.keep(explorer);
        carry_out_effects(explorer, session)
    })
}

/// Does what the explorer has asked of the terminal.
fn carry_out_effects(explorer: &mut Explorer, session: &mut Session) -> Option<Ending> {
    while let Some(effect) = explorer.effects.pop_front() {
        match effect {
            Effect::Quit => return Some(Ending::Quit),
            Effect::Copy(text) => session.copy(&text, explorer.setup.display.terminal.relay),
            Effect::Ask(queries) => session.ask(&queries),
            Effect::AllowPassthrough => session
                .allow_passthrough()
                .unwrap_or_else(|error| explorer.show_error(&ExplorerError::Tmux(error))),
            Effect::Redraw => redraw(explorer, session),
            Effect::Suspend if Session::can_suspend() => session.suspend(),
            Effect::Suspend => explorer.show_error(&ExplorerError::NoShell),
        }
    }
    None
}

/// Draws the whole screen anew, for a window whose size and font may have changed.
fn redraw(explorer: &mut Explorer, session: &mut Session) {
    explorer.resize(session.refresh());
    session.ask_sizes();
}
