//! The explorer's state. It does not touch the terminal, so it can be tested without one.

mod actions;
mod error;
mod files;
mod input;
mod mouse;
mod picture;
mod prompt_commands;
mod sharing;
mod tabs;
#[cfg(test)]
mod tests;
mod tours;

pub use error::ExplorerError;
pub use tabs::stored_tabs;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui::layout::{Rect, Size};

use super::Setup;
use super::canvas::{Canvas, CanvasMessage, Cause, RenderTask};
use super::io_tasks::{IoMessage, IoTasks};
use super::mouse::Button;
use super::panel::{Panel, PanelContext, TourPlace};
use super::player::Player;
use super::transition::Transition;
use super::widgets::layout::Areas;

use crate::base::Sign;
use crate::base::threads::OutOfThreads;
use crate::formats::Item;
use crate::formats::scenes::tour::Tour;

use crate::formats::user::state::RecentId;
use crate::scene::{Family, Scene};
use crate::term::{Input, LinkStats, MovingPicture, Session, WindowSize};
use files::IoResult;
use sharing::PreferenceQueue;
use tabs::{HistoryEntry, Tab};

/// How long the centre mark stays after a move.
const MARK_TIME: Duration = Duration::from_millis(900);

/// What the explorer starts with.
pub struct Start {
    pub scene: Scene,
    pub origin: Origin,
    /// The scenes that the tabs had, when resuming.
    pub tabs: Vec<(Family, Scene)>,
    /// The files that the scene was made from.
    pub inputs: Vec<PathBuf>,
    pub panel: StartPanel,
    /// Shown until the first key.
    pub notice: Option<String>,
}

/// Why the explorer starts with the scene that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// No scene was named.
    Default,
    Named,
    Resumed,
}

/// The panel that is open at the start.
pub enum StartPanel {
    Nothing,
    /// The gallery, with a file's entries listed first.
    Entries(Vec<Item>),
    Tour(Tour),
}

/// A message from a background thread.
pub enum Background {
    Render(Box<CanvasMessage>),
    Io(IoMessage<Result<IoResult, ExplorerError>>),
}

/// What the explorer asks of the terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    Redraw,
    /// Put this on the clipboard.
    Copy(String),
    /// Send these queries.
    Ask(String),
}

/// A message in the status line, shown until the next key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// Replaces the status.
    Error(String),
    /// Follows the status.
    Info(String),
}

/// The whole state of the interactive program.
pub struct Explorer {
    pub setup: Setup,
    pub canvas: Canvas,
    /// The last is on top, and gets the keys.
    pub panels: Vec<Box<dyn Panel>>,
    pub notice: Option<Notice>,
    pub player: Player,
    link_stats: LinkStats,
    /// What shows the picture while it moves, if the terminal has images.
    moving_picture: MovingPicture,
    tabs: Vec<Tab>,
    active: usize,
    size: Size,
    marked_until: Option<Instant>,
    /// What the worker should do with the scene.
    task: RenderTask,
    transition: Option<Transition>,
    button: Button,
    /// Whether a panel has taken hold of something under the pointer.
    is_grabbing: bool,
    /// The page of a tour or a lesson that was shown last.
    last_page: Option<TourPlace>,
    /// The scene that the current drag has produced, once it has changed anything.
    dragged_to: Option<Scene>,
    /// The prompt's history, newest last.
    typed: Vec<String>,
    /// The entries of the file that was last browsed.
    file_entries: Vec<Arc<Item>>,
    /// The files that scenes were made from, which no export may replace.
    input_files: Vec<PathBuf>,
    pub io_tasks: IoTasks<Result<IoResult, ExplorerError>>,
    preferences: PreferenceQueue,
    /// Inputs held back until an I/O task ends.
    inputs: VecDeque<Input>,
    /// The recent scenes that those inputs made on their way, which the autosave has yet to take.
    pub passed_scenes: Vec<(RecentId, Scene)>,
    /// Effects that the event loop has yet to carry out.
    pub effects: VecDeque<Effect>,
    /// Whether the user has been warned that quitting would abandon a file.
    is_quit_armed: bool,
}

impl Explorer {
    /// Background threads call `notify`, and the caller must pass its messages to `receive`.
    pub fn new(
        Start { scene, origin, tabs, inputs, panel, notice }: Start,
        setup: Setup,
        notify: impl Fn(Background) + Clone + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let notify_io = notify.clone();
        let notice = notice.or_else(|| scene.warning()).map(Notice::Error);
        let (tabs, active) =
            tabs::opening(scene, origin, &tabs, &setup.preferences.scene_defaults());
        let mut explorer = Self {
            setup,
            canvas: Canvas::new(move |message| notify(Background::Render(Box::new(message))))?,
            panels: Vec::new(),
            notice,
            player: Player::Stopped,
            link_stats: LinkStats::default(),
            moving_picture: MovingPicture::Glyphs,
            tabs,
            active,
            size: Session::USUAL_SIZE,
            marked_until: None,
            task: RenderTask::Render,
            transition: None,
            button: Button::Up,
            is_grabbing: false,
            last_page: None,
            dragged_to: None,
            typed: Vec::new(),
            file_entries: Vec::new(),
            input_files: inputs,
            io_tasks: IoTasks::new(move |message| notify_io(Background::Io(message))),
            preferences: PreferenceQueue::default(),
            inputs: VecDeque::new(),
            passed_scenes: Vec::new(),
            effects: VecDeque::new(),
            is_quit_armed: false,
        };
        let opening = match panel {
            StartPanel::Nothing => IoResult::Nothing,
            StartPanel::Entries(items) => IoResult::Entries(items),
            StartPanel::Tour(tour) => IoResult::Tour(tour),
        };
        explorer.apply(opening).unwrap_or_else(|error| explorer.show_error(&error));
        Ok(explorer)
    }

    fn history_entry(&self) -> &HistoryEntry {
        self.tabs[self.active].history.present()
    }

    pub fn scene(&self) -> &Scene {
        &self.history_entry().scene
    }

    /// The scene in the picture, which a panel may have replaced by a preview.
    pub fn shown_scene(&self) -> &Scene {
        self.panels.iter().rev().find_map(|panel| panel.preview()).unwrap_or(self.scene())
    }

    pub fn title(&self) -> &str {
        let shown = self.shown_scene();
        shown.title_since(if std::ptr::eq(shown, self.scene()) {
            &self.history_entry().opened
        } else {
            shown
        })
    }

    /// The scene that Tab leads to.
    pub fn next_scene(&self) -> &Scene {
        &self.tabs[Sign::Plus.around(self.active, self.tabs.len())].history.present().scene
    }

    pub fn areas(&self) -> Areas {
        Areas::new(
            self.size,
            &self.panels.iter().map(|panel| panel.dock(self.size.width)).collect::<Vec<_>>(),
        )
    }

    /// The cells in which the scene's view of the plane is drawn.
    pub fn view_area(&self) -> Rect {
        let (picture, frame) = (self.areas().picture, self.frame_for(self.scene()));
        let width = usize::from(picture.width)
            * self.scene().shown_fractal().map_or(frame, |kind| kind.view_pane(frame)).width
            / frame.width.max(1);
        Rect { width: width as u16, ..picture }
    }

    pub fn context(&self) -> PanelContext<'_> {
        PanelContext {
            scene: self.scene(),
            frame: self.finished_frame(self.scene()),
            stats: self.canvas.stats(),
            setup: &self.setup,
            link_stats: self.link_stats,
            has_page: self.last_page.is_some(),
            panels: &self.panels,
        }
    }

    /// Whether nothing is in view, and a reset would bring something back.
    pub fn is_lost(&self) -> bool {
        self.canvas.stats().is_lost
            && !self.player.is_playing()
            && *self.scene() != *self.history_entry().opened
    }

    /// Whether the centre mark is shown.
    pub fn is_marked(&self, now: Instant) -> bool {
        self.marked_until.is_some_and(|until| now < until)
            && self.scene().view(self.frame_for(self.scene())).is_some()
    }

    pub fn resize(&mut self, window: Option<WindowSize>) {
        self.size = WindowSize::used_cells(window);
        if let Some(window) = window {
            self.setup.terminal.set_window(window);
        }
    }

    pub fn show_error(&mut self, error: &ExplorerError) {
        self.notice = Some(Notice::Error(error.to_string()));
    }

    /// Handles a message from the worker or from an I/O task.
    pub fn receive(&mut self, message: Background, now: Instant) {
        match message {
            Background::Render(message) => {
                let Some(found) = self.canvas.receive(*message) else { return };
                (self.task, self.notice) = (RenderTask::Render, None);
                if let Err(error) = found
                    .map_err(ExplorerError::from)
                    .and_then(|found| self.start_transition(found, now))
                {
                    self.player = Player::Stopped;
                    self.show_error(&error);
                }
            }
            Background::Io(message) => {
                let Some(result) = self.io_tasks.receive(message) else { return };
                self.is_quit_armed &= self.io_tasks.is_writing();
                result
                    .and_then(|result| self.apply(result))
                    .unwrap_or_else(|error| self.show_error(&error));
                self.handle_queued(now);
            }
        }
    }

    /// Whether drawing should wait a moment for a picture or a file.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.canvas.holds_screen(now) || self.io_tasks.screen_waits_until(now).is_some()
    }

    /// Runs whatever is due by `now`, and requests the picture for the current state.
    pub fn advance(&mut self, now: Instant) {
        self.handle_queued(now);
        // A tick holds the screen for its own picture, so the one before must be drawn first.
        let may_tick = !self.canvas.take_new_picture();
        let is_tick = may_tick && self.tick_due().is_some_and(|due| due <= now);
        if is_tick {
            self.tick(now);
        }
        if !self.player.is_playing() {
            self.tabs[self.active].history.present_mut().scene.pause();
        }
        let is_panel_due = may_tick && self.panel_due().is_some_and(|due| due <= now);
        if is_panel_due {
            let (frame, stats) = (self.frame_for(self.shown_scene()), self.canvas.stats());
            if let Some(scene) =
                self.panels.iter_mut().filter_map(|panel| panel.advance(now, frame, &stats)).last()
            {
                self.change(scene).unwrap_or_else(|error| self.show_error(&error));
            }
        }
        self.request_picture(if is_tick || is_panel_due { Cause::Tick } else { Cause::Key }, now);
    }

    /// When the event loop must next wake up, if no message arrives first.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        [
            self.tick_due(),
            self.panel_due(),
            self.marked_until.filter(|&until| until > now),
            self.canvas.deadline(now),
            self.io_tasks.screen_waits_until(now),
            self.io_tasks.keys_wait_until(now),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn panel_due(&self) -> Option<Instant> {
        self.panels.iter().filter_map(|panel| panel.due(self.canvas.is_finished())).min()
    }

    /// When the next tick is due. An animation waits for each finished picture, so under load it
    /// slows down instead of showing drafts.
    fn tick_due(&self) -> Option<Instant> {
        let transition =
            self.transition.as_ref().map(|transition| transition.due(self.canvas.is_finished()));
        transition.or(self.player.due().filter(|_| self.canvas.is_finished()))
    }
}
