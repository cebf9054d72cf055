//! The terminal's detected capabilities, a test card to check them, and the user's preferences.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use super::settings::entry_lines;
use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, test_card};
use crate::app::keymap::Action;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::ScrolledList;
use crate::app::widgets::text::shortened;
use crate::base::text::{grouped, printable};
use crate::display::preferences::{COLORS, GRAPHICS, GraphicsChoice};
use crate::display::theme::Theme;
use crate::picture::CellSize;
use crate::term::{Consent, LinkStats, Repertoire};

pub const CONTROLS: &[PanelBinding] =
    &[PanelBinding::CHOOSE, PanelBinding::CHANGE, PanelBinding::CLOSE];

#[derive(Default)]
pub struct TerminalPanel(ScrolledList);

fn detected(context: &PanelContext<'_>) -> [(&'static str, String); 6] {
    let terminal = &context.setup.display.terminal;
    let glyphs = match terminal.repertoire {
        Repertoire::Ascii => "ASCII only",
        Repertoire::Console => "half-blocks, no braille",
        Repertoire::Unambiguous => "braille, no half-blocks",
        Repertoire::Unicode => "half-blocks and braille",
    };
    let link = match context.link_stats {
        _ if terminal.hides_link() => "cannot be measured".to_owned(),
        LinkStats { round_trip: None, .. } => "no answer, so paced by time".to_owned(),
        LinkStats { round_trip: Some(time), rate: Some(rate), was_saturated: true, .. }
            if rate < 1e6 =>
        {
            format!("{} ms, {} kbit/s", time.as_millis(), grouped((rate / 1250.0) as u64 * 10))
        }
        LinkStats { round_trip: Some(time), .. } => format!("{} ms, fast", time.as_millis()),
    };
    let protocols: Vec<&str> = terminal
        .protocols()
        .into_iter()
        .map(|protocol| GRAPHICS.name(GraphicsChoice::On(protocol)))
        .collect();
    let graphics = match context.setup.display.consent() {
        _ if protocols.is_empty() => "none".to_owned(),
        Some(Consent::Passthrough) => "kitty, needs passthrough".to_owned(),
        _ => protocols.join(", "),
    };
    let clients = terminal.tmux().into_iter().flat_map(|tmux| &tmux.clients);
    let outside: Vec<&str> =
        clients.map(|client| client.name.as_str()).filter(|name| !name.is_empty()).collect();
    let name = printable(&terminal.name);
    [
        (
            "terminal",
            if outside.is_empty() { name } else { format!("{name} in {}", outside.join(", ")) },
        ),
        ("glyphs", glyphs.to_owned()),
        ("colors", COLORS.name(terminal.depth()).to_owned()),
        ("graphics", graphics),
        (
            "cell",
            terminal
                .cell()
                .map_or("unknown, taken as 1 by 2".to_owned(), |CellSize { width, height }| {
                    format!("{width} by {height} pixels")
                }),
        ),
        ("link", link),
    ]
}

impl Panel for TerminalPanel {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Over
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        let entries = context.setup.display.preferences.entries();
        match press.action {
            Some(PanelAction::Select(sign)) => self.0.step(sign, entries.len()),
            Some(PanelAction::Turn(sign)) => {
                return Outcome::Prefer(entries[self.0.chosen(entries.len())].name, sign);
            }
            _ if context.setup.keymap.action(press.key) == Some(Action::Terminal) => {
                return Outcome::Close;
            }
            _ => return Outcome::Pass,
        }
        Outcome::Stay
    }

    /// A click chooses a preference, and a click on the chosen one changes it.
    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        let entries = context.setup.display.preferences.entries();
        if self.0.click(position) {
            Outcome::Prefer(entries[self.0.chosen(entries.len())].name, crate::base::Sign::Plus)
        } else {
            Outcome::Stay
        }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.border(
            frame,
            area.centered(Constraint::Length(78), Constraint::Length(22)),
            "Terminal",
        );
        let [top, bottom] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(4)]).areas(inside);
        let [left, card] =
            Layout::horizontal([Constraint::Length(38), Constraint::Fill(1)]).spacing(2).areas(top);
        let entries = context.setup.display.preferences.entries();
        let width = usize::from(left.width);

        let chosen = self.0.chosen(entries.len());
        let mut lines = vec![(None, Line::styled("Your choice", theme.strong))];
        lines.extend(entry_lines(&entries, chosen, width, theme));
        lines.extend([(None, Line::default()), (None, Line::styled("Detected", theme.strong))]);
        lines.extend(detected(context).map(|(name, value)| {
            let name = Span::styled(format!("{name:11}"), theme.faint);
            (None, Line::from(vec![name, Span::raw(shortened(&value, width.saturating_sub(11)))]))
        }));
        self.0.draw(frame, left, lines, theme);
        test_card::draw(frame, card, context, theme);

        let kept = context
            .setup
            .config
            .as_ref()
            .map(|path| format!("Saved in {}", printable(&path.to_string_lossy())));
        let display = &context.setup.display;
        let help = match (entries[chosen].name, display.available_graphics()) {
            ("graphics", None) => display.terminal.why_no_pixels().to_string(),
            _ => entries[chosen].help.to_owned(),
        };
        let notes = vec![
            Line::raw(help),
            Line::styled(shortened(&kept.unwrap_or_default(), bottom.width.into()), theme.faint),
        ];
        frame.render_widget(
            Paragraph::new(notes).wrap(Wrap { trim: true }).block(theme.rule()),
            bottom,
        );
    }
}
