//! What the demo and the lessons share: a page's place in its tour, its motion, and its text.

use std::rc::Rc;
use std::time::{Duration, Instant};

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Clear, Paragraph};

use super::{Preview, PreviewMotion};
use crate::app::transition::Flight;
use crate::app::widgets::text::wrapped;
use crate::display::theme::Theme;
use crate::film::{DIVE_HOLD, PagePlayer};
use crate::formats::scenes::tour::{Page, PageMotion, Tour};
use crate::picture;
use crate::scene::{RenderStats, Scene, Zoom};

/// Longer lines are hard to read on a page of text.
const TEXT_WIDTH: u16 = 72;

/// A page of a tour, by its index.
#[derive(Clone)]
pub struct TourPlace {
    pub tour: Rc<Tour>,
    pub index: usize,
}

impl TourPlace {
    pub fn page(&self) -> &Page {
        &self.tour.pages[self.index]
    }

    pub fn is_text(&self) -> bool {
        self.page().is_text
    }

    /// The caption's lines at this width.
    pub fn caption(&self, width: usize) -> Vec<String> {
        let rows =
            |line: &str| if line.is_empty() { vec![String::new()] } else { wrapped(line, width) };
        self.page().caption.lines().flat_map(rows).collect()
    }

    /// Draws a page of text in the middle of `area`, over whatever is there.
    pub fn draw_text(&self, frame: &mut Frame<'_>, area: Rect, theme: &Theme) {
        frame.render_widget(Clear, area);
        theme.fill(frame, area);
        let width = usize::from(TEXT_WIDTH.min(area.width.saturating_sub(4)));
        let lines: Vec<Line<'_>> =
            self.caption(width).into_iter().map(|line| Line::styled(line, theme.text)).collect();
        let widest = lines.iter().map(Line::width).max().unwrap_or(0);
        let middle = area
            .centered(Constraint::Length(widest as u16), Constraint::Length(lines.len() as u16));
        frame.render_widget(Paragraph::new(lines), middle);
    }
}

/// A page's motion in real time. Frames that cannot be drawn or sent in time are skipped.
pub struct PageClock {
    player: PagePlayer,
    /// How long the page had run at `updated`.
    pub age: Duration,
    updated: Instant,
    /// The page's dive, if nothing else changes meanwhile.
    flight: Option<Flight>,
}

impl PageClock {
    /// Its animation is started by the first `advance`, which is due at once.
    pub fn new(page: &Page, now: Instant) -> Self {
        Self { player: PagePlayer::new(page), age: Duration::ZERO, updated: now, flight: None }
    }

    pub fn scene(&self) -> &Scene {
        &self.player.scene
    }

    /// A paused page still makes its first move.
    pub fn preview(&self, is_paused: bool) -> Preview<'_> {
        let motion = match (self.player.has_started(), is_paused) {
            (false, _) => PreviewMotion::Due(self.updated),
            (true, false) => PreviewMotion::Moved(self.updated),
            (true, true) => PreviewMotion::Still,
        };
        Preview {
            scene: self.scene(),
            player: self.player.player.as_ref(),
            motion,
            flight: self.flight.as_ref().filter(|_| !is_paused),
        }
    }

    /// The time up to `now` does not count.
    pub fn skip_to(&mut self, now: Instant) {
        self.updated = now;
    }

    pub fn advance(
        &mut self,
        page: &Page,
        now: Instant,
        frame: picture::Frame,
        stats: &RenderStats,
    ) {
        // Time that the program spent suspended does not count.
        let passed = now.saturating_duration_since(std::mem::replace(&mut self.updated, now));
        self.age = (self.age + passed.min(Duration::from_secs(1))).min(page.length);
        let dive = Zoom::of(&page.scene, frame, 0).filter(|_| page.motion == PageMotion::Dive);
        let length = page.length.mul_f64(1.0 - DIVE_HOLD);
        let flight =
            dive.map(|zoom| Flight { from: zoom.whole, to: zoom.target, length, age: self.age });
        let view = flight.as_ref().map(|flight| flight.ahead(Duration::ZERO));
        self.player.advance(page, self.age, view, frame, stats);
        self.flight = flight.filter(|_| page.goals.is_empty());
    }
}
