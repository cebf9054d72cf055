//! The explorer's state, and what follows from it.

mod actions;
mod input;
mod io_tasks;
mod prompt_commands;
mod sharing;

pub use io_tasks::{IoMessage, IoTasks};

use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::Setup;
use super::canvas::{Canvas, Delays};
use super::event_loop::Origin;
use super::history::History;
use super::mouse::Button;
use super::panel::{Panel, PanelContext};
use super::player::Player;
use super::transition::Transition;
use super::view::Areas;
use super::worker::{RenderTask, Request, Worker, WorkerMessage};
use crate::base::Sign;
use crate::formats::Item;
use crate::formats::scenes::presets;
use crate::picture::Frame;
use crate::scene::{Family, Scene};
use crate::term::{FrameHints, FrameStage, LinkStats, Session, TerminalReply};

/// The presets that Tab goes round at first, one of each family.
const TABS: &[&str] = &["mandelbrot", "sierpinski", "fern", "fbm", "plant", "menger", "landscape"];
/// How long the centre mark stays after a move.
const MARK_TIME: Duration = Duration::from_millis(900);

/// What the explorer asks of the terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    Redraw,
    /// Put this on the clipboard.
    Copy(String),
}

/// Shown until the next key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notice {
    /// In place of the status.
    Error(String),
    /// After the status.
    Aside(String),
}

/// A scene, and where it came from.
#[derive(Clone, Debug, PartialEq)]
struct Visit {
    scene: Scene,
    /// What a reset returns to.
    opened: Rc<Scene>,
    /// What a flip returns to, and what that was opened as.
    twin: Option<(Rc<Scene>, Rc<Scene>)>,
    /// A lesson's page began with this, so what came before belongs to other words.
    is_page: bool,
}

impl Visit {
    fn to(scene: Scene) -> Self {
        Self { opened: Rc::new(scene.clone()), scene, twin: None, is_page: false }
    }
}

pub struct Explorer {
    pub setup: Setup,
    pub canvas: Canvas,
    /// The last is on top, and gets the keys.
    pub panels: Vec<Box<dyn Panel>>,
    pub notice: Option<Notice>,
    pub player: Player,
    pub link_stats: LinkStats,
    tabs: Vec<History<Visit>>,
    /// Which tab a newly opened scene goes to.
    families: Vec<Family>,
    active: usize,
    size: Size,
    marked_until: Option<Instant>,
    /// What the worker should do with the scene.
    task: RenderTask,
    flight: Option<Transition>,
    button: Button,
    /// The scene that the drag under way has led to, once it has changed anything.
    dragged_to: Option<Scene>,
    /// What has been typed into the command line, the newest last.
    typed: Vec<String>,
    /// The entries of the file that was last browsed.
    shelf: Vec<Rc<Item>>,
    pub io_tasks: IoTasks,
}

impl Explorer {
    pub fn new(
        scene: Scene,
        origin: Origin,
        setup: Setup,
        worker: Worker,
        io_tasks: IoTasks,
        notice: Option<String>,
    ) -> Self {
        let defaults = setup.preferences.scene_defaults();
        let mut scenes: Vec<Scene> = TABS
            .iter()
            .filter_map(|name| presets::named(name)?.ok()?.with(&defaults).ok())
            .collect();
        scenes.retain(|other| other.family() != scene.family());
        let active = scenes.partition_point(|other| other.family() < scene.family());
        let notice = notice.or_else(|| scene.warning()).map(Notice::Error);
        // A resumed scene is reset to the preset that it came from.
        let is_source = |preset: &&Scene| {
            (preset.kind_name(), preset.title()) == (scene.kind_name(), scene.title())
        };
        let sources = if origin == Origin::Resumed { presets::all() } else { &[] };
        let source = sources
            .iter()
            .map(|(_, preset)| preset)
            .find(is_source)
            .and_then(|preset| preset.with(&defaults).ok());
        let mut visits: Vec<Visit> = scenes.into_iter().map(Visit::to).collect();
        visits.insert(active, Visit { scene: scene.clone(), ..Visit::to(source.unwrap_or(scene)) });
        Self {
            setup,
            canvas: Canvas::new(worker),
            panels: Vec::new(),
            notice,
            player: Player::Stopped,
            link_stats: LinkStats::default(),
            families: visits.iter().map(|visit| visit.scene.family()).collect(),
            tabs: visits.into_iter().map(History::new).collect(),
            active,
            size: Session::USUAL_SIZE,
            marked_until: None,
            task: RenderTask::Paint,
            flight: None,
            button: Button::Up,
            dragged_to: None,
            typed: Vec::new(),
            shelf: Vec::new(),
            io_tasks,
        }
    }

    fn visit(&self) -> &Visit {
        self.tabs[self.active].present()
    }

    pub fn scene(&self) -> &Scene {
        &self.visit().scene
    }

    /// The scene in the picture, which a panel may have replaced by a preview.
    pub fn shown_scene(&self) -> &Scene {
        self.panels.iter().rev().find_map(|panel| panel.preview()).unwrap_or(self.scene())
    }

    pub fn title(&self) -> &str {
        let shown = self.shown_scene();
        shown.title_since(if std::ptr::eq(shown, self.scene()) {
            &self.visit().opened
        } else {
            shown
        })
    }

    /// The scene that Tab leads to.
    pub fn next_scene(&self) -> &Scene {
        &self.tabs[Sign::Plus.around(self.active, self.tabs.len())].present().scene
    }

    pub fn areas(&self) -> Areas {
        Areas::new(
            self.size,
            &self.panels.iter().map(|panel| panel.dock(self.size.width)).collect::<Vec<_>>(),
        )
    }

    fn frame_for(&self, scene: &Scene) -> Frame {
        self.setup.look(scene).frame(self.areas().picture.as_size())
    }

    pub fn context(&self) -> PanelContext<'_> {
        PanelContext {
            scene: self.scene(),
            stats: self.canvas.stats(),
            setup: &self.setup,
            link_stats: self.link_stats,
            panels: &self.panels,
        }
    }

    /// Whether a reset would bring back something to look at.
    pub fn has_strayed(&self) -> bool {
        self.canvas.stats().is_lost
            && !self.player.is_playing()
            && *self.scene() != *self.visit().opened
    }

    pub fn is_marked(&self, now: Instant) -> bool {
        self.marked_until.is_some_and(|until| now < until)
            && self.scene().view(self.frame_for(self.scene())).is_some()
    }

    pub fn hints(&self, now: Instant) -> FrameHints {
        // A panel that opens or closes makes it a new picture for the link.
        let finish = match self.canvas.finish(now) {
            FrameStage::Draft(number) => {
                FrameStage::Draft(number.wrapping_mul(8) + self.panels.len() as u64)
            }
            FrameStage::Final => FrameStage::Final,
        };
        FrameHints {
            picture_rows: self.areas().picture.height,
            panned: self.canvas.panned(),
            finish,
        }
    }

    pub fn resize(&mut self, (size, report): (Size, Option<TerminalReply>)) {
        self.size = size;
        if let Some(report) = report {
            self.setup.terminal.learn(report);
        }
    }

    pub fn show_error(&mut self, message: impl std::fmt::Display) {
        self.notice = Some(Notice::Error(message.to_string()));
    }

    pub fn receive(&mut self, update: WorkerMessage, now: Instant) {
        if let Some(found) = self.canvas.receive(update) {
            (self.task, self.notice) = (RenderTask::Paint, None);
            if let Err(error) = found.and_then(|find| self.fly_to(find, now)) {
                self.player = Player::Stopped;
                self.show_error(error);
            }
        }
    }

    /// Plays a beat if one is due, and asks for the picture that the state calls for.
    pub fn advance(&mut self, now: Instant) {
        let is_tick = self.tick_due().is_some_and(|due| due <= now);
        if is_tick {
            self.tick(now);
        }
        let is_turn = self.panel_due().is_some_and(|due| due <= now);
        if is_turn {
            let (frame, stats) = (self.frame_for(self.shown_scene()), self.canvas.stats());
            self.panels.iter_mut().for_each(|panel| panel.advance(now, frame, &stats));
        }
        let scene = self.shown_scene().clone();
        let is_studied =
            self.task == RenderTask::Paint && self.panels.iter().any(|panel| panel.shows_facts());
        let request = Request {
            frame: self.frame_for(&scene),
            look: self.setup.look(&scene),
            task: if is_studied { RenderTask::Study } else { self.task },
            scene,
        };
        self.canvas.want(request, if is_tick || is_turn { Delays::PLAY } else { Delays::KEY }, now);
    }

    /// The next time that something changes by itself.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        [
            self.tick_due(),
            self.panel_due(),
            self.marked_until.filter(|&until| until > now),
            self.canvas.deadline(now),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn panel_due(&self) -> Option<Instant> {
        self.panels.iter().find_map(|panel| panel.due(self.canvas.is_finished()))
    }

    /// Play waits for each picture, so it slows down rather than blur.
    fn tick_due(&self) -> Option<Instant> {
        let flight = self.flight.as_ref().map(|flight| flight.due(self.canvas.is_finished()));
        flight.or(self.player.due().filter(|_| self.canvas.is_finished()))
    }
}
