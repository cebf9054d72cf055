//! The colours of the text around the picture. They follow its palette.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::Span;
use ratatui::widgets::{Block, Borders, Clear, Padding};

use crate::picture::{Ramp, Rgb};
use crate::term::ColorDepth;

pub struct Theme {
    /// The picture's background.
    pub backdrop: Style,
    /// The background of the status line and the panels, with the plain text colour.
    background: Style,
    /// Where a thumbnail is still to come.
    pub vacant: Style,
    pub text: Style,
    pub faint: Style,
    pub strong: Style,
    pub key: Style,
    pub chosen: Style,
    pub error: Style,
    pub line: Style,
}

pub fn color(Rgb([red, green, blue]): Rgb) -> Color {
    Color::Rgb(red, green, blue)
}

impl Theme {
    pub fn new(ramp: &Ramp, depth: ColorDepth) -> Self {
        // A custom palette may be light or dark anywhere, so its colours are checked before use.
        let background = Rgb::hex(0x14_15_1a)
            .mix(ramp.at(0.12), if ramp.at(0.12).luma() < 64 { 0.2 } else { 0.0 });
        let accent = Some(ramp.at(0.66))
            .filter(|accent| accent.luma() > 120)
            .unwrap_or(Rgb::hex(0xff_c8_6b));
        let grey = |level: u8| Style::new().fg(color(Rgb([level; 3])));
        let (background, faint, line) = match depth {
            ColorDepth::Sixteen => (Rgb::BLACK, grey(0xc8), grey(0xc8)),
            _ => (background, grey(0x96), grey(0x58)),
        };
        let inverted = |fg: Rgb, bg: Rgb| {
            if depth == ColorDepth::None {
                Style::new().reversed()
            } else {
                Style::new().fg(color(fg)).bg(color(bg))
            }
        };
        Self {
            backdrop: faint.bg(color(ramp.backdrop())),
            background: grey(0xda).bg(color(background)),
            vacant: faint.bg(color(Rgb::BLACK)).not_reversed(),
            text: grey(0xda),
            faint,
            strong: grey(0xff).bold(),
            key: Style::new().fg(color(accent)).bold(),
            chosen: inverted(Rgb::BLACK, accent).not_bold(),
            error: inverted(Rgb::WHITE, Rgb::hex(0x9c_1c_2c)),
            line,
        }
    }

    /// The theme for text on the picture's backdrop, which may be light.
    pub fn on_backdrop(ramp: &Ramp, depth: ColorDepth) -> Self {
        let theme = Self::new(ramp, depth);
        if ramp.backdrop().luma() < 128 {
            return theme;
        }
        let dark = |style: Style, level: u8| style.fg(color(Rgb([level; 3])));
        Self {
            backdrop: dark(theme.backdrop, 0x40),
            strong: dark(theme.strong, 0),
            line: dark(theme.line, 0x70),
            ..theme
        }
    }

    /// Clears an area to the background.
    pub fn fill(&self, frame: &mut Frame<'_>, area: Rect) {
        frame.render_widget(Clear, area);
        frame.buffer_mut().set_style(area, self.background);
    }

    /// Draws a panel's background and border, and returns the area inside.
    pub fn border(&self, frame: &mut Frame<'_>, area: Rect, title: &str) -> Rect {
        let block = Block::bordered()
            .border_style(self.line)
            .title(Span::styled(format!(" {title} "), self.strong))
            .padding(Padding::horizontal(1));
        self.fill(frame, area);
        frame.render_widget(&block, area);
        block.inner(area).intersection(area)
    }

    /// A horizontal rule above a section of a panel.
    pub fn rule(&self) -> Block<'static> {
        Block::new().borders(Borders::TOP).border_style(self.line)
    }
}
