//! Waits on one channel, updates the explorer and draws it. It never computes and never blocks on
//! the terminal, and when nothing moves it sleeps.

use std::io;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use super::autosave::Autosave;
use super::explorer::{Effect, Explorer, IoMessage, IoTasks};
use super::panel::Gallery;
use super::worker::{Worker, WorkerMessage};
use super::{Setup, view};
use crate::formats::scenes::tour::Tour;
use crate::formats::user::folders;
use crate::formats::{Item, output};
use crate::scene::Scene;
use crate::term::{self, Ending, Event, Session};

/// A flood of events is handled for this long before the screen gets a turn.
const LONGEST_BATCH: Duration = Duration::from_millis(8);

enum Message {
    Terminal(Event),
    Worker(Box<WorkerMessage>),
    Errand(IoMessage),
}

/// Why the explorer starts with the scene that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Nothing was asked for. Someone may have forgotten `--resume`, so the saved scene is kept
    /// until this one is changed.
    Default,
    Named,
    Resumed,
}

/// What lies over the first scene.
pub enum StartPanel {
    Nothing,
    /// The gallery, at these entries of a file.
    Shelf(Vec<Item>),
    Tour(Tour),
}

/// `notice` is shown until the first key. After a quit, it gives the command that returns to the last scene.
pub fn explore(
    scene: Scene,
    origin: Origin,
    setup: Setup,
    notice: Option<String>,
    prelude: StartPanel,
) -> io::Result<(Ending, Option<String>)> {
    let (sender, inbox) = mpsc::channel();
    let (from_worker, from_errands) = (sender.clone(), sender.clone());
    let io_tasks = IoTasks::new(move |outcome| drop(from_errands.send(Message::Errand(outcome))));
    let worker =
        Worker::start(move |update| drop(from_worker.send(Message::Worker(Box::new(update)))));
    let mut autosave = Autosave::start(
        folders::last_scene().ok(),
        Some(scene.clone()).filter(|_| origin == Origin::Default),
    );
    let erases_in_color = setup.terminal.erases_in_color;
    let mut explorer = Explorer::new(scene, origin, setup, worker, io_tasks, notice);

    match prelude {
        StartPanel::Nothing => {}
        StartPanel::Shelf(items) => explorer.store_in_family(items),
        StartPanel::Tour(tour) => {
            explorer.begin(tour).unwrap_or_else(|error| explorer.show_error(error));
        }
    }
    thread::spawn(|| {
        term::lower_priority();
        Gallery::prepare();
    });
    let notify = move |event: Event| drop(sender.send(Message::Terminal(event)));
    let ending = Session::run(erases_in_color, notify, |session| {
        explorer.resize(session.refresh());
        loop {
            let now = Instant::now();
            explorer.advance(now);
            autosave.keep(explorer.scene());
            if !explorer.canvas.holds_screen(now) {
                explorer.link_stats = session.link_stats();
                session.draw(explorer.setup.options(), explorer.hints(now), |frame| {
                    view::draw(&explorer, frame, now);
                });
            }
            if let Some(ending) =
                handle_messages(&inbox, explorer.deadline(now), &mut explorer, session)
            {
                autosave.keep(explorer.scene());
                return ending;
            }
        }
    });
    autosave.finish();
    let is_worth_telling = matches!(ending, Ok(Ending::Quit))
        && explorer.panels.iter().all(|panel| panel.due(true).is_none());
    let command = is_worth_telling.then(|| explorer.invocation().ok()).flatten();
    output::abandon();
    Ok((ending?, command))
}

/// Sleeps until a message comes or `deadline` passes, then handles all that are waiting.
fn handle_messages(
    inbox: &Receiver<Message>,
    deadline: Option<Instant>,
    explorer: &mut Explorer,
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
    for message in first.into_iter().chain(waiting) {
        match message {
            Message::Errand(outcome) => explorer.hear(outcome),
            Message::Worker(update) => explorer.receive(*update, Instant::now()),
            Message::Terminal(Event::End(ending)) => return Some(ending),
            Message::Terminal(Event::Resized) => explorer.resize(session.refresh()),
            Message::Terminal(Event::Suspend) => session.suspend(),
            Message::Terminal(Event::Continued) => {
                session.resume();
                explorer.resize(session.refresh());
            }
            Message::Terminal(Event::Input(input)) => {
                match explorer.handle(input, Instant::now()) {
                    Some(Effect::Quit) => return Some(Ending::Quit),
                    Some(Effect::Copy(text)) => session.copy(&text),
                    Some(Effect::Redraw) => explorer.resize(session.refresh()),
                    Some(Effect::Suspend) if Session::can_suspend() => session.suspend(),
                    Some(Effect::Suspend) => {
                        explorer.show_error("There is no shell to suspend to.")
                    }
                    None => {}
                }
            }
        }
    }
    None
}
