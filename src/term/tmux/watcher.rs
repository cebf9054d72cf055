//! The thread that asks tmux again whenever something may have changed. tmux tells a pane of few changes,
//! and of none to its passthrough.

use std::collections::BTreeSet;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::TmuxPane;
use super::state::{Presence, TmuxState};
use crate::base::threads::{self, OutOfThreads};
use crate::term::wire::Link;
use crate::term::{Event, Input, TerminalReply};

/// The time between two looks: after a change, while something is going on, and while an image stays on
/// the screen or no client is attached. Cells at rest need none.
const AT_ONCE: Duration = Duration::from_millis(40);
const SOON: Duration = Duration::from_millis(250);
const SELDOM: Duration = Duration::from_secs(2);
/// A new client's own answers may take this long to reach tmux.
const SETTLING: Duration = Duration::from_millis(1500);

/// A handle to the thread.
#[derive(Clone)]
pub struct Watcher(Sender<Hint>);

/// A reason to look.
pub enum Hint {
    /// Of the size, the focus or a setting.
    Change,
    Key,
    Frame {
        has_image: bool,
    },
}

impl Watcher {
    pub fn start(
        pane: TmuxPane,
        link: Link,
        notify: impl Fn(Event) + Send + 'static,
    ) -> Result<Self, OutOfThreads> {
        let (sender, hints) = mpsc::channel();
        let mut thread = WatcherThread {
            pane,
            link,
            hints,
            state: None,
            settles_at: Instant::now() + SETTLING,
            has_image: false,
            batches: 0,
            lacking_images: BTreeSet::new(),
        };
        threads::spawn(move || {
            loop {
                let is_sending = thread.look(&notify);
                if !thread.wait(is_sending) {
                    return;
                }
            }
        })?;
        Ok(Self(sender))
    }

    pub fn note(&self, hint: Hint) {
        let _ = self.0.send(hint);
    }
}

struct WatcherThread {
    pane: TmuxPane,
    link: Link,
    hints: Receiver<Hint>,
    state: Option<TmuxState>,
    settles_at: Instant,
    has_image: bool,
    /// The link's count at the last look.
    batches: u64,
    /// The processes of the clients from which the pane was hidden while images were sent.
    lacking_images: BTreeSet<u32>,
}

impl WatcherThread {
    /// Reports what has changed. Returns whether frames were sent since the last look.
    fn look(&mut self, notify: impl Fn(Event)) -> bool {
        let Some(state) = self.pane.state() else { return false };
        let batches = self.link.batches();
        let is_sending = std::mem::replace(&mut self.batches, batches) != batches;
        let old = self.state.replace(state.clone());
        if self.has_image && is_sending {
            self.lacking_images
                .extend(old.iter().chain([&state]).flat_map(|state| &state.hidden_from));
        }
        let has_lost_images =
            self.lacking_images.iter().any(|process| !state.hidden_from.contains(process));
        self.lacking_images.retain(|process| state.hidden_from.contains(process));
        let may_have_lost_images = self.link.take_lost_answer() && self.has_image;
        let has_other_clients = old.as_ref().is_some_and(|old| old.clients != state.clients);
        // A client that has only told more of itself still has the same link, with answers on their way.
        let processes = |state: &TmuxState| {
            state.clients.iter().map(|client| client.process).collect::<Vec<_>>()
        };
        if old.as_ref().is_some_and(|old| processes(old) != processes(&state)) {
            self.link.measure_anew();
            self.settles_at = Instant::now() + SETTLING;
        }
        self.link.note_focus(state.presence == Presence::Focused);
        if old.as_ref() != Some(&state) {
            notify(Event::Input(Input::Report(TerminalReply::Tmux(state)), Instant::now()));
        }
        if has_other_clients || has_lost_images || may_have_lost_images {
            notify(Event::ImagesLost);
        }
        is_sending
    }

    /// Sleeps until the next look is due. Returns `false` once every handle is gone.
    fn wait(&mut self, is_sending: bool) -> bool {
        let looked = Instant::now();
        let is_detached = self.state.as_ref().is_some_and(|state| state.clients.is_empty());
        let mut pause = if is_sending || looked < self.settles_at { SOON } else { Duration::MAX };
        loop {
            let most = if self.has_image || is_detached { SELDOM } else { Duration::MAX };
            match self.hints.recv_timeout(pause.min(most).saturating_sub(looked.elapsed())) {
                Ok(Hint::Change) => {
                    self.settles_at = Instant::now() + SETTLING;
                    pause = AT_ONCE;
                }
                Ok(Hint::Key) => pause = pause.min(SOON),
                Ok(Hint::Frame { has_image }) => {
                    self.has_image = has_image;
                    pause = if has_image { pause.min(SOON) } else { pause };
                }
                Err(error) => return error == RecvTimeoutError::Timeout,
            }
        }
    }
}
