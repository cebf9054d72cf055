//! Lines that scroll so that the chosen item shows, with a scrollbar.

use std::cell::{Cell, RefCell};

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Scrollbar, ScrollbarOrientation, ScrollbarState};

use crate::base::Sign;
use crate::display::theme::Theme;

/// A line, and the item that it shows, if it shows one that can be chosen.
pub type ListLine = (Option<usize>, Line<'static>);

#[derive(Default)]
pub struct ScrolledList {
    chosen: usize,
    /// Whether the user has scrolled since the choice last changed.
    is_scrolled: bool,
    /// The first line in view. Only drawing knows its limit.
    top: Cell<usize>,
    /// Where it was last drawn, and the item in each row there.
    drawn: RefCell<(Rect, Vec<Option<usize>>)>,
}

impl ScrolledList {
    /// The chosen one of `count` items.
    pub fn chosen(&self, count: usize) -> usize {
        self.chosen.min(count.saturating_sub(1))
    }

    pub fn choose(&mut self, item: usize) {
        self.chosen = item;
        self.is_scrolled = false;
    }

    /// Chooses an item, and shows as much as it can of what follows that.
    pub fn choose_at_top(&mut self, item: usize) {
        self.choose(item);
        self.top.set(usize::MAX);
    }

    pub fn step(&mut self, sign: Sign, count: usize) {
        self.choose(sign.around(self.chosen(count), count));
    }

    pub fn scroll(&mut self, lines: isize) {
        self.top.set(self.top.get().saturating_add_signed(lines));
        self.is_scrolled = true;
    }

    pub fn turn_page(&mut self, sign: Sign) {
        let lines = self.drawn.borrow().0.height.saturating_sub(2).max(1);
        self.scroll(lines as isize * sign.unit() as isize);
    }

    pub fn item_at(&self, position: Position) -> Option<usize> {
        let (area, items) = &*self.drawn.borrow();
        *items.get(area.contains(position).then(|| usize::from(position.y - area.y))?)?
    }

    /// Chooses the item under a click. Returns whether that was chosen already.
    pub fn click(&mut self, position: Position) -> bool {
        let Some(item) = self.item_at(position) else { return false };
        // The list stays still, so that a second click finds the same item.
        self.is_scrolled = true;
        std::mem::replace(&mut self.chosen, item) == item
    }

    /// The scrollbar goes in the second column to the right of `area`, where a panel has its border.
    pub fn draw(&self, frame: &mut Frame<'_>, area: Rect, lines: Vec<ListLine>, theme: &Theme) {
        self.draw_around(self.chosen, frame, area, lines, theme);
    }

    /// The same for a caller that keeps the choice itself.
    pub fn draw_around(
        &self,
        chosen: usize,
        frame: &mut Frame<'_>,
        area: Rect,
        lines: Vec<ListLine>,
        theme: &Theme,
    ) {
        let height = usize::from(area.height);
        let is_chosen = |line: &ListLine| !self.is_scrolled && line.0 == Some(chosen);
        let mut top = self.top.get();
        if let Some((first, last)) =
            lines.iter().position(is_chosen).zip(lines.iter().rposition(is_chosen))
        {
            // A line on either side shows a heading, or that there is more.
            top =
                top.min(first.saturating_sub(1)).max((last + 2).saturating_sub(height)).min(first);
        }
        let hidden = lines.len().saturating_sub(height);
        self.top.set(top.min(hidden));
        let (items, shown): (_, Vec<_>) =
            lines.into_iter().skip(self.top.get()).take(height).unzip();
        self.drawn.replace((area, items));
        frame.render_widget(Paragraph::new(shown), area);
        let bar = Rect { x: area.right() + 1, width: 1, ..area };
        draw_scrollbar(frame, bar, self.top.get(), hidden, height, theme);
    }
}

/// For a list that shows so many lines from `top`, and hides the others.
pub fn draw_scrollbar(
    frame: &mut Frame<'_>,
    bar: Rect,
    top: usize,
    hidden: usize,
    shown: usize,
    theme: &Theme,
) {
    let bar = bar.intersection(frame.area());
    if hidden > 0 && !bar.is_empty() {
        let scrollbar = Scrollbar::new(ScrollbarOrientation::VerticalRight)
            .begin_symbol(None)
            .end_symbol(None)
            .track_symbol(Some("│"))
            .track_style(theme.line)
            .thumb_style(theme.faint);
        let mut state =
            ScrollbarState::new(hidden + 1).position(top).viewport_content_length(shown);
        frame.render_stateful_widget(scrollbar, bar, &mut state);
    }
}
