//! The editor of a formula. The picture follows every edit that leaves the code valid.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};

use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use std::cell::Cell;

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{Minus, Plus};
use crate::display::theme::Theme;
use crate::kinds::code_as_line;
use crate::scene::{Assignment, Scene, SceneError};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding {
        keys: &[("up", PanelAction::Select(Minus)), ("down", PanelAction::Select(Plus))],
        hint: "row",
    },
    PanelBinding { keys: &[("ctrl-u", PanelAction::Delete)], hint: "clear" },
    PanelBinding { keys: &[("ctrl-s", PanelAction::Accept)], hint: "save" },
    PanelBinding { keys: &[("esc enter", PanelAction::Close)], hint: "close" },
];
const SETTING: &str = "code";
const MOST_ROWS: usize = 6;
/// The rows for an error, or else for the legend.
const NOTE_ROWS: u16 = 2;

/// Examples of code, and what they mean, for the scene's `method`.
fn legend(scene: &Scene) -> [[&'static str; 2]; 2] {
    match setting(scene, "method").as_deref() {
        Some("newton") => [
            ["z^5-1   z^3-2*z+2   sin(z)", "the function whose roots are found"],
            ["z^3+p1*z-1", "with a parameter to turn"],
        ],
        Some("lyapunov") => [
            ["c*z*(1-z)   c*sin(pi*z)", "a map of the line, from z = p1"],
            ["", "c is x or y, as `sequence` says"],
        ],
        _ => [
            ["z^3+c   sin(z)*c   z^2+c/z+p1", "one expression, from z = c"],
            ["z=0: z=z*z+pixel, |z|<=4", "or start: loop, test"],
        ],
    }
}

fn setting(scene: &Scene, name: &str) -> Option<String> {
    let entry = scene.entries().into_iter().find(|entry| entry.name == name)?;
    Some(entry.value.to_string())
}

pub struct CodeEditor {
    input: TextInput,
    error: Option<SceneError>,
    /// The characters in a row, which only `draw` knows.
    width: Cell<usize>,
}

impl CodeEditor {
    pub fn new(scene: &Scene) -> Self {
        Self {
            input: TextInput::new(setting(scene, SETTING).unwrap_or_default()),
            error: None,
            width: Cell::new(1),
        }
    }

    fn offer(&mut self, scene: &Scene) -> Outcome {
        let changed = scene.with(&[Assignment::text(SETTING, self.input.text())]);
        self.error = changed.as_ref().err().cloned();
        changed.ok().filter(|changed| changed != scene).map_or(Outcome::Stay, Outcome::Change)
    }

    /// The index of the character at fault. The parser does not count leading blanks.
    fn fault(&self) -> Option<usize> {
        let blanks =
            self.input.text().chars().take_while(|character| character.is_whitespace()).count();
        Some(blanks + self.error.as_ref()?.character?)
    }

    fn draw_code(&self, frame: &mut Frame<'_>, area: Rect, theme: &Theme) {
        let width = usize::from(area.width).max(1);
        let cursor = self.input.cursor();
        let fault = self.fault();
        self.width.set(width);
        let hidden = (cursor / width + 1).saturating_sub(area.height.into());
        let characters = self.input.text().chars().chain([' ']).enumerate().skip(hidden * width);
        for ((at, character), position) in characters.zip(area.positions()) {
            let style = if fault == Some(at) { theme.error } else { theme.strong };
            // Each character gets one cell, or the mark and the cursor would drift.
            let character =
                if Span::raw(character.to_string()).width() == 1 { character } else { '?' };
            frame.buffer_mut()[position].set_char(character).set_style(style);
            if at == cursor {
                frame.set_cursor_position(position);
            }
        }
    }
}

impl Panel for CodeEditor {
    fn dock(&self, width: u16) -> Dock {
        let rows =
            self.input.text().chars().count() / usize::from(width.saturating_sub(4).max(1)) + 1;
        Dock::Under(rows.min(MOST_ROWS) as u16 + NOTE_ROWS + 2)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match press.action {
            Some(PanelAction::Select(sign)) => {
                self.input.move_cursor(self.width.get() as isize * sign.unit() as isize);
            }
            Some(PanelAction::Accept) => return Outcome::Type(PromptCommand::Save.opening()),
            Some(PanelAction::Delete) => {
                self.input = TextInput::default();
                return self.offer(context.scene);
            }
            _ if self.input.edit(press.key) => return self.offer(context.scene),
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, context: &PanelContext<'_>) -> Outcome {
        // A terminal sends each pasted line break as a carriage return.
        self.input.insert(&code_as_line(&text.replace('\r', "\n")));
        self.offer(context.scene)
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.border(frame, area, "Formula");
        let [code, note] =
            Layout::vertical([Constraint::Min(1), Constraint::Length(NOTE_ROWS)]).areas(inside);
        self.draw_code(frame, code, theme);
        let legend = legend(context.scene).map(|[examples, meaning]| {
            Line::styled(format!("{examples:32}{meaning}"), theme.faint)
        });
        let paragraph = match self.error.as_ref().filter(|_| !self.input.text().is_empty()) {
            Some(error) => {
                Paragraph::new(error.to_string()).wrap(Wrap { trim: true }).style(theme.key)
            }
            None => Paragraph::new(legend.to_vec()),
        };
        frame.render_widget(paragraph, note);
    }
}
