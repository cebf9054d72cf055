//! The thread that asks tmux again whenever something may have changed. tmux tells a pane of few changes,
//! and of none to its passthrough.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::{Presence, TmuxPane, TmuxState};
use crate::base::threads::{self, OutOfThreads};
use crate::term::wire::Link;
use crate::term::{Event, Input, TerminalReply};

/// The time between two looks while something is going on, and while an image only stays on the screen.
/// Cells at rest need none.
const SOON: Duration = Duration::from_millis(250);
const SELDOM: Duration = Duration::from_secs(2);
/// A new client's own answers may take this long to reach tmux.
const SETTLING: Duration = Duration::from_millis(1500);

/// A handle to the thread.
#[derive(Clone)]
pub struct Watcher {
    hints: Sender<Hint>,
    has_image: bool,
}

enum Hint {
    Change,
    Key,
    HasImage(bool),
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
            has_lost_images: false,
        };
        threads::spawn(move || {
            loop {
                let is_sending = thread.look(&notify);
                if !thread.wait(is_sending) {
                    return;
                }
            }
        })?;
        Ok(Self { hints: sender, has_image: false })
    }

    /// The size, the focus or a setting has changed.
    pub fn note_change(&self) {
        let _ = self.hints.send(Hint::Change);
    }

    pub fn note_key(&self) {
        let _ = self.hints.send(Hint::Key);
    }

    pub fn note_image(&mut self, has_image: bool) {
        if std::mem::replace(&mut self.has_image, has_image) != has_image {
            let _ = self.hints.send(Hint::HasImage(has_image));
        }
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
    /// Whether some were sent while tmux may have dropped them.
    has_lost_images: bool,
}

impl WatcherThread {
    /// Reports what has changed. Returns whether frames were sent since the last look.
    fn look(&mut self, notify: impl Fn(Event)) -> bool {
        let Some(state) = self.pane.state() else { return false };
        let batches = self.link.batches();
        let is_sending = std::mem::replace(&mut self.batches, batches) != batches;
        let old = self.state.replace(state.clone());
        let has_other_clients = old.as_ref().is_some_and(|old| old.clients != state.clients);
        let was_hidden = old.as_ref().is_some_and(|old| old.presence == Presence::Hidden);
        let is_hidden = state.presence == Presence::Hidden;
        self.has_lost_images |= self.has_image && is_sending && (is_hidden || was_hidden);
        if has_other_clients {
            self.link.measure_anew();
            self.settles_at = Instant::now() + SETTLING;
        }
        self.link.note_focus(state.presence == Presence::Focused);
        if old.as_ref() != Some(&state) {
            notify(Event::Input(Input::Report(TerminalReply::Tmux(state)), Instant::now()));
        }
        if has_other_clients || self.has_lost_images && !is_hidden {
            self.has_lost_images = false;
            notify(Event::Resized);
        }
        is_sending
    }

    /// Sleeps until the next look is due. Returns `false` once every handle is gone.
    fn wait(&mut self, is_sending: bool) -> bool {
        let looked = Instant::now();
        let has_focus =
            self.state.as_ref().is_some_and(|state| state.presence == Presence::Focused);
        let mut is_wanted = is_sending || looked < self.settles_at;
        loop {
            let pause = if is_wanted { Some(SOON) } else { self.has_image.then_some(SELDOM) };
            let left = pause.map_or(Duration::MAX, |pause| pause.saturating_sub(looked.elapsed()));
            match self.hints.recv_timeout(left) {
                Ok(Hint::Change) => {
                    self.settles_at = Instant::now() + SETTLING;
                    return true;
                }
                Ok(Hint::Key) if !has_focus => return true,
                Ok(Hint::Key) => is_wanted = true,
                Ok(Hint::HasImage(has_image)) => self.has_image = has_image,
                Err(error) => return error == RecvTimeoutError::Timeout,
            }
        }
    }
}
