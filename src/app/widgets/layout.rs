//! Divides the screen among the picture, the panels and the status line.

use ratatui::layout::{Constraint, Layout, Rect, Size};

/// From this width on, the status and the keys share one row.
const ONE_ROW_FROM: u16 = 160;

/// A terminal with fewer rows than this gets a status line of one row.
const TWO_ROWS_FROM: u16 = 12;

/// Where a panel goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dock {
    /// This many columns beside the picture, which shrinks to make room.
    Right(u16),
    /// This many rows just above the keys.
    Bottom(u16),
    /// This many rows under the picture and the other panels, which shrink to make room.
    Under(u16),
    Over,
}

/// The parts of the screen.
#[derive(Clone, Copy, Debug)]
pub struct Areas {
    /// The area that the picture shares with the side panels.
    main: Rect,
    pub picture: Rect,
    under: Rect,
    pub status: Rect,
}

impl Areas {
    pub fn new(size: Size, docks: &[Dock]) -> Self {
        let rows = if size.width < ONE_ROW_FROM && size.height >= TWO_ROWS_FROM { 2 } else { 1 };
        let [main, status] = Layout::vertical([Constraint::Fill(1), Constraint::Length(rows)])
            .areas(Rect::new(0, 0, size.width, size.height));
        let under = docks
            .iter()
            .find_map(|dock| if let Dock::Under(rows) = dock { Some(*rows) } else { None });
        let [main, under] = Layout::vertical([
            Constraint::Fill(1),
            Constraint::Length(under.unwrap_or(0).min(main.height * 2 / 3)),
        ])
        .areas(main);
        let picture = docks.iter().fold(main, |picture, &dock| split(picture, dock).1);
        Self { main, picture, under, status }
    }

    pub fn panel(self, dock: Dock) -> Rect {
        match dock {
            Dock::Bottom(rows) => {
                let keys = self.status.bottom().saturating_sub(1);
                Rect { y: keys.saturating_sub(rows), height: rows.min(keys), ..self.main }
            }
            Dock::Under(_) => self.under,
            Dock::Over => self.main.union(self.under),
            Dock::Right(_) => split(self.main, dock).0,
        }
    }
}

/// The panel's part of an area, and the picture's.
fn split(area: Rect, dock: Dock) -> (Rect, Rect) {
    match dock {
        Dock::Right(width) => {
            let [picture, panel] =
                Layout::horizontal([Constraint::Fill(1), Constraint::Length(width)]).areas(area);
            (panel, picture)
        }
        Dock::Bottom(_) | Dock::Under(_) | Dock::Over => (area, area),
    }
}
