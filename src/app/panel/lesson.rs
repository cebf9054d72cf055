//! A lesson's text, shown under a scene whose keys all work as usual.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::{shortened, wrapped};
use crate::app::widgets::theme::Theme;
use crate::base::Sign::{Minus, Plus};
use crate::formats::scenes::tour::{self, Pace, Tour};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { keys: &[("tab pgdn", PanelAction::Page(Plus))], hint: "next" },
    PanelBinding { keys: &[("shift-tab pgup", PanelAction::Page(Minus))], hint: "back" },
    PanelBinding::CLOSE,
];
/// Longer lines are hard to read.
const WIDEST: u16 = 110;

pub struct Lesson {
    tour: Tour,
    page: usize,
}

impl Lesson {
    pub fn new(tour: Tour) -> Self {
        Self { tour, page: 0 }
    }

    /// The built-in lesson that follows this one.
    fn next_lesson(&self) -> Option<&'static Tour> {
        let lessons =
            tour::all().iter().map(|(_, tour)| tour).filter(|tour| tour.pace == Pace::Reader);
        lessons.skip_while(|lesson| lesson.title != self.tour.title).nth(1)
    }

    /// The caption's lines, and the task's.
    fn text(&self, width: u16) -> [Vec<String>; 2] {
        let (page, width) =
            (&self.tour.pages[self.page], usize::from(width.min(WIDEST).saturating_sub(2)));
        let task = if page.task.is_empty() { String::new() } else { format!("Try: {}", page.task) };
        [wrapped(&page.caption, width), wrapped(&task, width)]
    }
}

impl Panel for Lesson {
    fn dock(&self, width: u16) -> Dock {
        Dock::Under(1 + self.text(width).concat().len() as u16)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn is_lesson(&self) -> bool {
        true
    }

    fn handle(&mut self, press: KeyPress, _context: &PanelContext<'_>) -> Outcome {
        let Some(PanelAction::Page(sign)) = press.action else { return Outcome::Pass };
        self.page = self.page.saturating_add_signed(sign.unit() as isize);
        match self.tour.pages.get(self.page) {
            Some(page) => Outcome::Page(Box::new(page.clone())),
            None => self.next_lesson().map_or(Outcome::Close, |next| Outcome::Browse(&next.title)),
        }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        // A panel on top has its own use for these keys.
        let is_on_top = context.panels.last().is_some_and(|top| top.is_lesson());
        let keys = CONTROLS.iter().filter(|_| is_on_top).flat_map(|control| {
            let is_last =
                control.hint == CONTROLS[0].hint && self.page + 1 == self.tour.pages.len();
            [
                Span::styled(format!(" {}", control.spelling()), theme.key),
                Span::styled(
                    format!(" {} ", if is_last { "finish" } else { control.hint }),
                    theme.faint,
                ),
            ]
        });
        let (keys, place) = (
            Line::from(keys.collect::<Vec<_>>()),
            format!(", {} of {} ", self.page + 1, self.tour.pages.len()),
        );
        let room = usize::from(area.width).saturating_sub(keys.width() + place.len() + 1);
        let heading = format!(" {}{place}", shortened(&self.tour.title, room));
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
