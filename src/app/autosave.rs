//! Keeps the tabs and the changed scenes on disk as they change, so that no ending loses them.

use std::collections::HashMap;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use super::explorer::{Explorer, Origin};
use crate::base::threads::{self, OutOfThreads};
use crate::formats::FileError;
use crate::formats::user::state::{self, Slot};
use crate::scene::Scene;

/// A file is written at most this often.
const PAUSE: Duration = Duration::from_millis(250);
/// The longest that exiting waits for the last writes.
const EXIT_WAIT: Duration = Duration::from_millis(600);

/// The handle of the thread that writes the files.
pub struct Autosave {
    scenes: Sender<(Slot, Scene)>,
    /// Tells, at the end, whether the last scenes were written.
    done: Receiver<Result<(), FileError>>,
    /// The current scene and each tab's, as they were last seen.
    seen: HashMap<Slot, Scene>,
    /// Only looking at a scene must not replace the user's earlier work as the scene to resume.
    may_replace_last: bool,
}

impl Autosave {
    /// Starts the thread. A tab is written only once it changes.
    pub fn start(explorer: &Explorer, origin: Origin) -> Result<Self, OutOfThreads> {
        let (scenes, inbox) = mpsc::channel();
        let (report, done) = mpsc::channel();
        threads::spawn(move || report.send(serve(&inbox)))?;
        let tabs = explorer.tab_scenes().map(|tab| (Slot::Tab(tab.family), tab.scene.clone()));
        let last = (origin == Origin::Default).then(|| (Slot::Last, explorer.scene().clone()));
        let may_replace_last = origin == Origin::Resumed || !state::has_tabs();
        Ok(Self { scenes, done, seen: tabs.chain(last).collect(), may_replace_last })
    }

    /// Queues whatever has changed.
    pub fn keep(&mut self, explorer: &mut Explorer) {
        for (id, scene) in explorer.inputs.passed_scenes.drain(..) {
            if scene.is_portable() {
                let _ = self.scenes.send((Slot::Recent(id), scene));
            }
        }
        for tab in explorer.tab_scenes() {
            if self.keep_if_changed(Slot::Tab(tab.family), tab.scene) {
                self.may_replace_last = true;
                if let Some((id, scene)) = tab.as_recent() {
                    let _ = self.scenes.send((Slot::Recent(id), scene));
                }
            }
        }
        if self.may_replace_last {
            self.keep_if_changed(Slot::Last, explorer.scene());
        }
    }

    /// Returns whether the scene was queued: it is new to the slot, and a file can hold it.
    fn keep_if_changed(&mut self, slot: Slot, scene: &Scene) -> bool {
        let is_due = self.seen.get(&slot) != Some(scene) && scene.is_portable();
        if is_due {
            self.seen.insert(slot, scene.clone());
            let _ = self.scenes.send((slot, scene.clone()));
        }
        is_due
    }

    /// Returns the error, if the last scenes could not be written.
    pub fn finish(self) -> Option<FileError> {
        drop(self.scenes);
        self.done.recv_timeout(EXIT_WAIT).ok()?.err()
    }
}

fn serve(inbox: &Receiver<(Slot, Scene)>) -> Result<(), FileError> {
    let mut written = Ok(());
    while let Ok(first) = inbox.recv() {
        let until = Instant::now() + PAUSE;
        let mut waiting = vec![first];
        while let Ok(newer) = inbox.recv_timeout(until.saturating_duration_since(Instant::now())) {
            waiting.retain(|(slot, _)| *slot != newer.0);
            waiting.push(newer);
        }
        written = Ok(());
        for (slot, scene) in waiting {
            written = written.and(slot.write(&scene));
        }
    }
    written
}
