//! The explorer's state. It does not touch the terminal, so it can be tested without one.

mod actions;
mod error;
mod files;
mod gliding;
mod input;
mod motion;
mod mouse;
mod picture;
mod places;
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
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::Setup;
use super::canvas::{Canvas, CanvasMessage, Cause};
use super::io_tasks::{IoMessage, IoTasks};
use super::panel::{Panel, PanelContext, Preview, TourPlace};
use super::playback::Playback;
use super::thumbnails::{ContactSheet, Thumbnails};
use super::widgets::layout::Areas;
use input::Inputs;
use motion::Motion;
use mouse::Pointer;
use picture::TerminalWindow;
use places::{Place, Places};

use crate::base::Sign;
use crate::base::threads::OutOfThreads;
use crate::formats::Item;
use crate::formats::scenes::tour::Tour;

use crate::scene::{Family, RenderStats, Scene};
use crate::term::WindowSize;
use files::{Files, IoResult};
use sharing::PreferenceQueue;
use tabs::{HistoryEntry, Tabs};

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
    Thumbnails(Box<ContactSheet>),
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
    AllowPassthrough,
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
    pub thumbnails: Thumbnails,
    /// The last is on top, and gets the keys.
    pub panels: Vec<Box<dyn Panel>>,
    pub notice: Option<Notice>,
    pub motion: Motion,
    pub files: Files,
    pub inputs: Inputs,
    /// Effects that the event loop has yet to carry out.
    pub effects: VecDeque<Effect>,
    tabs: Tabs,
    places: Places,
    shows_map: bool,
    window: TerminalWindow,
    pointer: Pointer,
    /// The page of a tour or a lesson that was shown last.
    last_page: Option<TourPlace>,
}

impl Explorer {
    /// Background threads call `notify`, and the caller must pass its messages to `receive`.
    pub fn new(
        Start { scene, origin, tabs, inputs, panel, notice }: Start,
        setup: Setup,
        notify: impl Fn(Background) + Clone + Send + Sync + 'static,
    ) -> Result<Self, OutOfThreads> {
        let notify_io = notify.clone();
        let notify_sheet = notify.clone();
        let notice = notice.or_else(|| scene.warning()).map(Notice::Error);
        let tabs = tabs::opening(scene, origin, &tabs, &setup.display.preferences.scene_defaults());
        let mut explorer = Self {
            setup,
            canvas: Canvas::new(move |message| notify(Background::Render(Box::new(message))))?,
            thumbnails: Thumbnails::new(move |sheet| {
                notify_sheet(Background::Thumbnails(Box::new(sheet)));
            }),
            panels: Vec::new(),
            notice,
            motion: Motion::default(),
            files: Files::new(
                inputs,
                IoTasks::new(move |message| notify_io(Background::Io(message))),
            ),
            inputs: Inputs::default(),
            effects: VecDeque::new(),
            places: Places::new(Place {
                tab: tabs.active,
                entry: tabs.history().present().clone(),
            }),
            shows_map: false,
            tabs,
            window: TerminalWindow::default(),
            pointer: Pointer::default(),
            last_page: None,
        };
        let opening = match panel {
            StartPanel::Nothing => IoResult::Nothing,
            StartPanel::Entries(items) => IoResult::Entries(items),
            StartPanel::Tour(tour) => IoResult::Tour(tour),
        };
        explorer.apply(opening).unwrap_or_else(|error| explorer.show_error(&error));
        explorer.read_palettes();
        Ok(explorer)
    }

    fn history_entry(&self) -> &HistoryEntry {
        self.tabs.history().present()
    }

    pub fn scene(&self) -> &Scene {
        &self.history_entry().scene
    }

    fn preview(&self) -> Option<Preview<'_>> {
        self.panels.iter().rev().find_map(|panel| panel.preview())
    }

    /// The scene in the picture, which a panel may have replaced by a preview.
    pub fn shown_scene(&self) -> &Scene {
        self.preview().map_or(self.scene(), |preview| preview.scene)
    }

    /// What the last picture has shown.
    pub fn stats(&self) -> RenderStats {
        self.canvas.stats(self.shown_scene().info().family)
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
        &self.tabs.all[Sign::Plus.around(self.tabs.active, self.tabs.all.len())]
            .history
            .present()
            .scene
    }

    pub fn areas(&self) -> Areas {
        Areas::new(
            self.window.size,
            &self.panels.iter().map(|panel| panel.dock(self.window.size.width)).collect::<Vec<_>>(),
        )
    }

    /// The cells in which the scene's view of the plane is drawn.
    pub fn view_area(&self) -> Rect {
        let picture = self.areas().picture;
        let frame = self.frame_for(self.scene());
        let width =
            usize::from(picture.width) * self.scene().view_pane(frame).width / frame.width.max(1);
        Rect { width: width as u16, ..picture }
    }

    pub fn context(&self) -> PanelContext<'_> {
        PanelContext {
            scene: self.scene(),
            frame: self.finished_frame(self.scene()),
            stats: self.stats(),
            setup: &self.setup,
            screen: self.window.size,
            kept_palettes: &self.files.palettes,
            link_stats: self.canvas.link_stats,
            has_page: self.last_page.is_some(),
            panels: &self.panels,
        }
    }

    /// Whether nothing is in view, and a reset would bring something back.
    pub fn is_lost(&self) -> bool {
        self.stats().is_lost
            && !self.motion.playback.is_playing()
            && *self.scene() != *self.history_entry().opened
    }

    /// Whether the centre mark is shown.
    pub fn is_marked(&self, now: Instant) -> bool {
        self.motion.marked_until.is_some_and(|until| now < until)
            && self.scene().view(self.frame_for(self.scene())).is_some()
    }

    pub fn resize(&mut self, window: Option<WindowSize>) {
        // The terminal loses the pictures around the next key picture.
        self.motion.route = None;
        self.window.size = WindowSize::used_cells(window);
        if let Some(window) = window {
            self.setup.display.terminal.set_window(window);
        }
    }

    pub fn show_error(&mut self, error: &ExplorerError) {
        self.notice = Some(Notice::Error(error.to_string()));
    }

    /// Handles a message from the worker or from an I/O task.
    pub fn receive(&mut self, message: Background, now: Instant) {
        match message {
            Background::Render(message) => {
                let Some(found) = self.canvas.receive(*message, now) else { return };
                self.motion.is_searching = false;
                self.notice = None;
                if let Err(error) = found
                    .map_err(ExplorerError::from)
                    .and_then(|found| self.start_transition(found, now))
                {
                    self.motion.playback = Playback::Stopped;
                    self.show_error(&error);
                }
            }
            Background::Thumbnails(sheet) => self.thumbnails.receive(*sheet),
            Background::Io(message) => {
                let Some(result) = self.files.tasks.receive(message) else { return };
                self.files.is_quit_armed &= self.files.tasks.is_writing();
                result
                    .and_then(|result| self.apply(result))
                    .unwrap_or_else(|error| self.show_error(&error));
                self.handle_queued(now);
            }
        }
    }

    /// Whether drawing should wait a moment for a picture or a file.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.canvas.holds_screen(now)
            || self.thumbnails.screen_waits_until(now).is_some()
            || self.files.tasks.screen_waits_until(now).is_some()
    }

    /// Runs whatever is due by `now`, and requests the picture for the current state.
    pub fn advance(&mut self, now: Instant) {
        self.handle_queued(now);
        self.drop_stale_motion();
        self.advance_hold(now).unwrap_or_else(|error| self.show_error(&error));
        // A tick holds the screen for its own picture, so the one before must be drawn first.
        let may_tick = !self.canvas.take_new_picture();
        let is_tick = may_tick && self.tick_due().is_some_and(|due| due <= now);
        if is_tick {
            self.tick(now).unwrap_or_else(|error| self.show_error(&error));
        }
        let is_panel_due = may_tick && self.panel_due().is_some_and(|due| due <= now);
        if is_panel_due {
            let frame = self.frame_for(self.shown_scene());
            let stats = self.stats();
            if let Some(scene) =
                self.panels.iter_mut().filter_map(|panel| panel.advance(now, frame, &stats)).last()
            {
                self.change(scene).unwrap_or_else(|error| self.show_error(&error));
            }
        }
        self.drop_stale_motion();
        self.note_place(now);
        self.request_picture(if is_tick || is_panel_due { Cause::Tick } else { Cause::Key }, now)
            .unwrap_or_else(|error| self.show_error(&error.into()));
    }

    /// When the event loop must next wake up, if no message arrives first.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        [
            self.tick_due(),
            self.panel_due(),
            self.motion.hold.due(),
            self.motion.marked_until.filter(|&until| until > now),
            self.canvas.deadline(now),
            self.thumbnails.screen_waits_until(now),
            self.files.tasks.screen_waits_until(now),
            self.files.tasks.keys_wait_until(now),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn panel_due(&self) -> Option<Instant> {
        self.panels.iter().filter_map(|panel| panel.due(self.canvas.is_finished())).min()
    }
}
