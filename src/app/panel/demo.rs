//! A tour that advances on a timer.

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::page::{PageClock, TourPlace};
use super::{
    KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, PanelRole, Preview,
};
use crate::app::keymap::Action;
use crate::app::widgets::layout::Dock;
use crate::base::Sign::{self, Minus, Plus};
use crate::display::theme::Theme;
use crate::picture;
use crate::scene::{RenderStats, Scene};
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
/// Room for the page's number beside a caption.
const MARGINS: usize = 10;

pub struct Demo {
    place: TourPlace,
    clock: PageClock,
    is_paused: bool,
}

impl Demo {
    pub fn new(place: TourPlace, now: Instant) -> Self {
        Self { clock: PageClock::new(place.page(), now), place, is_paused: false }
    }

    fn turn(&mut self, sign: Sign, now: Instant) {
        self.place.index = sign.around(self.place.index, self.place.tour.pages.len());
        self.clock = PageClock::new(self.place.page(), now);
    }

    fn caption(&self, width: u16) -> Vec<String> {
        self.place.caption(usize::from(width).saturating_sub(MARGINS))
    }
}

impl Panel for Demo {
    fn dock(&self, width: u16) -> Dock {
        if self.place.is_text() {
            Dock::Over
        } else {
            Dock::Under(self.caption(width).len().max(1) as u16)
        }
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn role(&self) -> PanelRole<'_> {
        PanelRole::Demo(&self.place)
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match press.action {
            Some(PanelAction::Pause) => {
                self.is_paused ^= true;
                self.clock.skip_to(Instant::now());
            }
            Some(PanelAction::Page(sign)) => self.turn(sign, Instant::now()),
            Some(PanelAction::Accept) => return Outcome::Open(self.clock.scene().clone().into()),
            Some(PanelAction::Cancel) => return Outcome::Do(Action::Quit),
            _ if press.key == Key::Esc => return Outcome::Open(self.clock.scene().clone().into()),
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, _text: &str, _context: &PanelContext<'_>) -> Outcome {
        Outcome::Stay
    }

    fn preview(&self) -> Option<Preview<'_>> {
        Some(self.clock.preview(self.is_paused))
    }

    fn advance(
        &mut self,
        now: Instant,
        frame: picture::Frame,
        stats: &RenderStats,
    ) -> Option<Scene> {
        if self.clock.age >= self.place.page().length {
            self.turn(Plus, now);
        }
        self.clock.advance(self.place.page(), now, frame, stats);
        None
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, _context: &PanelContext<'_>, theme: &Theme) {
        if self.place.is_text() {
            self.place.draw_text(frame, area, theme);
        } else {
            theme.fill(frame, area);
            let lines = self
                .caption(area.width)
                .into_iter()
                .map(|line| Line::styled(format!(" {line}"), theme.key));
            frame.render_widget(Paragraph::new(lines.collect::<Vec<_>>()), area);
        }
        let place = if self.is_paused {
            "paused ".to_owned()
        } else {
            format!("{}/{} ", self.place.index + 1, self.place.tour.pages.len())
        };
        frame.render_widget(Line::from(Span::styled(place, theme.faint)).right_aligned(), area);
    }
}
