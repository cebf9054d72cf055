//! A tour that advances on a timer. Frames that cannot be drawn or sent in time are skipped.

use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::keymap::Action;
use crate::app::transition::{between, eased, wait};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::wrapped;
use crate::app::widgets::theme::Theme;
use crate::base::Sign::{self, Minus, Plus};
use crate::formats::scenes::tour::{Page, PageMotion, Tour};
use crate::picture;
use crate::scene::{ActionContext, RenderStats, Scene, Tick};
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { keys: &[("space", PanelAction::Pause)], hint: "pause" },
    PanelBinding {
        keys: &[
            ("left up h pgup", PanelAction::Page(Minus)),
            ("right down l pgdn", PanelAction::Page(Plus)),
        ],
        hint: "skip",
    },
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "take over" },
    PanelBinding { keys: &[("q", PanelAction::Cancel)], hint: "quit" },
];
/// The fraction of a page's time for which a dive stays at its destination.
const DIVE_HOLD: f64 = 0.12;
/// Room for the page's number beside a caption.
const MARGINS: usize = 10;

pub struct Demo {
    tour: Rc<Tour>,
    page: usize,
    scene: Scene,
    /// How long the page had run at `updated`.
    age: Duration,
    updated: Instant,
    is_paused: bool,
    progress: PageProgress,
}

#[derive(Clone, Copy)]
enum PageProgress {
    NotStarted,
    /// Holds the page's age at which the next tick is due, and the direction of the sweep.
    Playing(Duration, Sign),
    Ended,
}

impl Demo {
    pub fn new(tour: Rc<Tour>, now: Instant) -> Self {
        let scene = tour.pages[0].scene.clone();
        let mut demo = Self {
            tour,
            page: 0,
            scene,
            age: Duration::ZERO,
            updated: now,
            is_paused: false,
            progress: PageProgress::NotStarted,
        };
        demo.turn_to(0, now);
        demo
    }

    /// Goes to a page. Its animation is started by the next `advance`, which is due at once.
    fn turn_to(&mut self, page: usize, now: Instant) {
        (self.page, self.age, self.updated, self.progress) =
            (page, Duration::ZERO, now, PageProgress::NotStarted);
        self.scene = self.tour.pages[page].scene.clone();
    }

    fn play(&mut self, page: &Page, action_context: &ActionContext<'_>) {
        if let PageProgress::NotStarted = self.progress {
            self.scene = if page.motion == PageMotion::Play {
                action_context.opened.cued(action_context)
            } else {
                page.scene.clone()
            };
            let lead = if self.scene == *action_context.opened {
                Duration::ZERO
            } else {
                12 * Tick::FRAME
            };
            self.progress = if page.motion == PageMotion::Play {
                PageProgress::Playing(lead, Plus)
            } else {
                PageProgress::Ended
            };
        }
        while let PageProgress::Playing(due, sign) = self.progress
            && due <= self.age
        {
            self.progress = self.scene.played(sign, action_context).ok().flatten().map_or(
                PageProgress::Ended,
                |(scene, tick)| {
                    self.scene = scene;
                    PageProgress::Playing(due + tick.delay.div_f64(page.speed), tick.sign)
                },
            );
        }
    }

    fn caption(&self, width: u16) -> Vec<String> {
        wrapped(&self.tour.pages[self.page].caption, usize::from(width).saturating_sub(MARGINS))
    }
}

impl Panel for Demo {
    fn dock(&self, width: u16) -> Dock {
        Dock::Under(self.caption(width).len().max(1) as u16)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match press.action {
            Some(PanelAction::Pause) => {
                (self.is_paused, self.updated) = (!self.is_paused, Instant::now());
            }
            Some(PanelAction::Page(sign)) => {
                self.turn_to(sign.around(self.page, self.tour.pages.len()), Instant::now());
            }
            Some(PanelAction::Accept) => return Outcome::Open(self.scene.clone()),
            Some(PanelAction::Cancel) => return Outcome::Do(Action::Quit),
            _ if press.key == Key::Esc => return Outcome::Open(self.scene.clone()),
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, _text: &str, _context: &PanelContext<'_>) -> Outcome {
        Outcome::Stay
    }

    fn preview(&self) -> Option<&Scene> {
        Some(&self.scene)
    }

    fn due(&self, picture_is_finished: bool) -> Option<Instant> {
        match self.progress {
            PageProgress::NotStarted => Some(self.updated),
            _ => (!self.is_paused).then(|| self.updated + wait(picture_is_finished)),
        }
    }

    fn advance(&mut self, now: Instant, frame: picture::Frame, stats: &RenderStats) {
        // Time that the program spent suspended does not count.
        self.age += now
            .saturating_duration_since(std::mem::replace(&mut self.updated, now))
            .min(Duration::from_secs(1));
        let tour = Rc::clone(&self.tour);
        if self.age >= tour.pages[self.page].length {
            self.turn_to(Plus.around(self.page, tour.pages.len()), now);
        }
        let page = &tour.pages[self.page];
        let share = self.age.div_duration_f64(page.length);
        let opened = &page.scene.adapted(frame);
        self.play(page, &ActionContext { frame, stats, opened, counterpart: None });
        if let (PageMotion::Dive, Some((whole, part))) =
            (page.motion, page.scene.zoom_start().zip(page.scene.kind().view(frame)))
        {
            self.scene = page.scene.placed(between(&whole, &part, share / (1.0 - DIVE_HOLD)));
        }
        self.scene = self.scene.tweened(&page.scene, &page.goals, eased(share), frame);
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, _context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        let lines: Vec<Line<'_>> = self
            .caption(area.width)
            .into_iter()
            .map(|line| Line::styled(format!(" {line}"), theme.key))
            .collect();
        frame.render_widget(Paragraph::new(lines), area);
        let place = if self.is_paused {
            "paused ".to_owned()
        } else {
            format!("{}/{} ", self.page + 1, self.tour.pages.len())
        };
        frame.render_widget(Line::from(Span::styled(place, theme.faint)).right_aligned(), area);
    }
}
