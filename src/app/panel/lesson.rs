//! A lesson's text, shown under a scene whose keys all work as usual.

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::page::{PageClock, TourPlace};
use super::{
    KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, PanelRole, Preview,
};
use crate::app::keymap::Action;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::{shortened, wrapped};
use crate::base::Sign::{Minus, Plus};
use crate::display::theme::Theme;
use crate::formats::scenes::tour::{self, Pace, PageMotion, Tour};
use crate::picture;
use crate::scene::{RenderStats, Scene};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { keys: &[("tab pgdn", PanelAction::Page(Plus))], hint: "next" },
    PanelBinding { keys: &[("shift-tab pgup", PanelAction::Page(Minus))], hint: "back" },
    PanelBinding::CLOSE,
];
/// Longer lines are hard to read.
const WIDEST: u16 = 110;

pub struct Lesson {
    place: TourPlace,
    /// The page's dive or glide, while it lasts.
    motion: Option<PageClock>,
}

impl Lesson {
    pub fn new(place: TourPlace) -> Self {
        Self {
            motion: place.page().is_timed().then(|| PageClock::new(place.page(), Instant::now())),
            place,
        }
    }

    /// The built-in lesson that follows this one.
    fn next_lesson(&self) -> Option<&'static Tour> {
        let lessons =
            tour::all().iter().map(|(_, tour)| tour).filter(|tour| tour.pace == Pace::Reader);
        lessons.skip_while(|lesson| lesson.title != self.place.tour.title).nth(1)
    }

    fn rows(&self, width: u16) -> u16 {
        1 + self.text(width).concat().len() as u16
    }

    /// The caption's lines, and the task's.
    fn text(&self, width: u16) -> [Vec<String>; 2] {
        let page = self.place.page();
        let width = usize::from(width.min(WIDEST).saturating_sub(2));
        let task = if page.task.is_empty() { String::new() } else { format!("Try: {}", page.task) };
        [if page.is_text { Vec::new() } else { self.place.caption(width) }, wrapped(&task, width)]
    }
}

impl Panel for Lesson {
    fn dock(&self, width: u16) -> Dock {
        if self.place.is_text() { Dock::Over } else { Dock::Under(self.rows(width)) }
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn role(&self) -> PanelRole<'_> {
        PanelRole::Lesson(&self.place)
    }

    /// Any key skips to the end of the page's motion, which is the scene that the explorer has.
    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        self.motion = None;
        let Some(PanelAction::Page(sign)) = press.action else {
            let is_for_scene = !matches!(
                context.setup.keymap.action(press.key),
                Some(
                    Action::Quit
                        | Action::Gallery
                        | Action::Prompt
                        | Action::Redraw
                        | Action::Suspend
                )
            );
            return if self.place.is_text() && is_for_scene {
                Outcome::Stay
            } else {
                Outcome::Pass
            };
        };
        let index = self.place.index.saturating_add_signed(sign.unit() as isize);
        if index < self.place.tour.pages.len() {
            Outcome::Page(TourPlace { index, ..self.place.clone() })
        } else {
            self.next_lesson().map_or(Outcome::Close, |next| Outcome::Browse(&next.title))
        }
    }

    fn preview(&self) -> Option<Preview<'_>> {
        self.motion.as_ref().map(|clock| clock.preview(false))
    }

    fn advance(
        &mut self,
        now: Instant,
        frame: picture::Frame,
        stats: &RenderStats,
    ) -> Option<Scene> {
        let page = self.place.page();
        self.motion.as_mut()?.advance(page, now, frame, stats);
        let ended = self.motion.take_if(|clock| clock.age >= page.length)?;
        matches!(page.motion, PageMotion::Play | PageMotion::Fit).then(|| ended.scene().clone())
    }

    fn draw(
        &self,
        frame: &mut Frame<'_>,
        mut area: Rect,
        context: &PanelContext<'_>,
        theme: &Theme,
    ) {
        if self.place.is_text() {
            let [text, rest] =
                Layout::vertical([Constraint::Fill(1), Constraint::Length(self.rows(area.width))])
                    .areas(area);
            self.place.draw_text(frame, text, theme);
            area = rest;
        }
        theme.fill(frame, area);
        // A panel on top has its own use for these keys.
        let is_on_top = context.panels.last().is_some_and(|top| top.is_lesson());
        let keys = CONTROLS.iter().filter(|_| is_on_top).flat_map(|control| {
            let is_last = control.hint == CONTROLS[0].hint
                && self.place.index + 1 == self.place.tour.pages.len();
            [
                Span::styled(format!(" {}", control.spelling()), theme.key),
                Span::styled(
                    format!(" {} ", if is_last { "finish" } else { control.hint }),
                    theme.faint,
                ),
            ]
        });
        let keys = Line::from(keys.collect::<Vec<_>>());
        let place = format!(", {} of {} ", self.place.index + 1, self.place.tour.pages.len());
        let room = usize::from(area.width).saturating_sub(keys.width() + place.len() + 1);
        let heading = format!(" {}{place}", shortened(&self.place.tour.title, room));
        let block =
            theme.rule().title(keys.right_aligned()).title(Span::styled(heading, theme.strong));
        let lines = self.text(area.width).into_iter().zip([theme.text, theme.key]).flat_map(
            |(lines, style)| {
                lines.into_iter().map(move |line| Line::styled(format!(" {line}"), style))
            },
        );
        frame.render_widget(Paragraph::new(lines.collect::<Vec<_>>()).block(block), area);
    }
}
