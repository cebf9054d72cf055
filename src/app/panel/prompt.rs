//! The command line, with completion and history.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::command_line::completions;
use super::{KeyPress, Lookup, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::shortened;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{self, Minus, Plus};
use crate::display::theme::Theme;
use crate::scene::Scene;
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "run" },
    PanelBinding { keys: &[("tab", PanelAction::Complete(Plus))], hint: "complete" },
    PanelBinding { keys: &[("shift-tab", PanelAction::Complete(Minus))], hint: "back" },
    PanelBinding {
        keys: &[
            ("up ctrl-p", PanelAction::Select(Minus)),
            ("down ctrl-n", PanelAction::Select(Plus)),
        ],
        hint: "history",
    },
    PanelBinding::CLOSE,
];

const LABEL: &str = " :";

pub struct Prompt {
    field: TextInput,
    /// The earlier lines, then the one being typed.
    lines: Vec<String>,
    line: usize,
    cycle: Option<Completions>,
    /// The line without its suggested ending, until a key is pressed.
    before_suggestion: Option<String>,
    bookmarks: Vec<String>,
}

/// The completions that Tab steps through, and the index of the one in the line.
struct Completions {
    head: String,
    endings: Vec<String>,
    at: usize,
}

impl Completions {
    /// Starts at the first ending, or for `Minus` at the last.
    fn new(head: &str, endings: Vec<String>, sign: Sign) -> Self {
        Self {
            head: head.to_owned(),
            at: if sign == Plus { 0 } else { sign.around(0, endings.len()) },
            endings,
        }
    }
}

impl Prompt {
    pub fn new(text: String, earlier: &[String]) -> Self {
        Self {
            field: TextInput::new(text),
            lines: [earlier, &[String::new()]].concat(),
            line: earlier.len(),
            cycle: None,
            before_suggestion: None,
            bookmarks: Vec::new(),
        }
    }

    /// Takes the suggested ending out of the line. Returns whether there was one.
    fn drop_suggestion(&mut self) -> bool {
        self.before_suggestion.take().map(|line| self.field = TextInput::new(line)).is_some()
    }

    /// Steps to the next completion. If no name matches, it asks for matching file paths.
    fn complete(&mut self, sign: Sign, scene: &Scene) -> Outcome {
        if let Some(cycle) = self.cycle.take() {
            self.show(Completions { at: sign.around(cycle.at, cycle.endings.len()), ..cycle });
            return Outcome::Stay;
        }
        match completions(self.field.text(), scene, &self.bookmarks) {
            (_, endings) if endings.is_empty() => {
                return Outcome::ListPaths(self.field.text().to_owned(), sign);
            }
            (head, endings) => self.show(Completions::new(head, endings, sign)),
        }
        Outcome::Stay
    }

    fn show(&mut self, cycle: Completions) {
        if let Some(ending) = cycle.endings.get(cycle.at) {
            self.field = TextInput::new(format!("{}{ending}", cycle.head));
            // A single completion is final, so the next Tab completes what follows it.
            self.cycle = (cycle.endings.len() > 1).then_some(cycle);
        }
    }

    fn recall(&mut self, sign: Sign) {
        self.field.text().clone_into(&mut self.lines[self.line]);
        self.line = self.line.saturating_add_signed(sign.unit() as isize).min(self.lines.len() - 1);
        self.field = TextInput::new(self.lines[self.line].clone());
    }

    /// The completions, or what the setting being typed accepts.
    fn advice(&self, scene: &Scene, width: u16, theme: &Theme) -> Line<'static> {
        let typed = self.field.text();
        let name = typed.rsplit(' ').next().and_then(|word| Some(word.split_once('=')?.0));
        let entry = scene.entries().into_iter().find(|entry| Some(entry.name) == name);
        let accepts = match PromptCommand::read(typed) {
            Some((command, ..)) => command.accepts().map(str::to_owned),
            None => entry.map(|entry| entry.accepts),
        };
        if let (Some(accepts), None) = (accepts, &self.cycle) {
            return Line::styled(
                format!(" {}", shortened(&accepts, usize::from(width).saturating_sub(1))),
                theme.faint,
            );
        }
        let chosen = self.cycle.as_ref().map(|cycle| cycle.at);
        let endings = self.cycle.as_ref().map_or_else(
            || completions(typed, scene, &self.bookmarks).1,
            |cycle| cycle.endings.clone(),
        );
        let candidates = endings.into_iter().enumerate();
        let mut spans: Vec<Span<'_>> = candidates
            .map(|(at, text)| {
                let value = text.split_once('=').filter(|_| name.is_some()).map(|(_, value)| value);
                let style = if chosen == Some(at) { theme.chosen } else { theme.faint };
                Span::styled(format!(" {} ", value.unwrap_or(&text)), style)
            })
            .collect();
        let chosen = chosen.unwrap_or(0).min(spans.len());
        let fits_from = |first: &usize| {
            spans.iter().take(chosen + 1).skip(*first).map(Span::width).sum::<usize>()
                <= width.into()
        };
        spans.drain(..(0..chosen).find(fits_from).unwrap_or(chosen));
        let mut used = 0;
        spans.retain(|span| {
            used += span.width();
            used <= width.into()
        });
        Line::from(spans)
    }
}

impl Panel for Prompt {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Bottom(2)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        // A suggestion acts like selected text, but a space keeps it so that a size can follow.
        match press.key {
            Key::Backspace | Key::Delete if self.drop_suggestion() => return Outcome::Stay,
            Key::Char(character) if character != ' ' => _ = self.drop_suggestion(),
            _ => self.before_suggestion = None,
        }
        if let Some(PanelAction::Complete(sign)) = press.action {
            return self.complete(sign, context.scene);
        }
        self.cycle = None;
        match press.action {
            Some(PanelAction::Accept) if self.field.text().trim().is_empty() => {
                return Outcome::Close;
            }
            Some(PanelAction::Accept) => return Outcome::Run(self.field.text().to_owned()),
            Some(PanelAction::Select(sign)) => self.recall(sign),
            _ if press.key == Key::Backspace && self.field.text().is_empty() => {
                return Outcome::Close;
            }
            _ if self.field.edit(press.key) => {}
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        self.drop_suggestion();
        self.field.insert(text);
        self.cycle = None;
        Outcome::Stay
    }

    fn receive(&mut self, lookup: &Lookup) {
        match lookup {
            Lookup::Completions { line, head, endings, sign } if line == self.field.text() => {
                self.show(Completions::new(head, endings.clone(), *sign));
            }
            Lookup::Suggestion { line, ending } if line == self.field.text() => {
                self.field = TextInput::new(format!("{line}{ending}"));
                self.before_suggestion = Some(line.clone());
            }
            Lookup::BookmarkNames(names) => self.bookmarks.clone_from(names),
            _ => {}
        }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        let mut rows = area.rows().rev();
        if let Some(row) = rows.next() {
            self.field.draw(frame, row, LABEL, theme);
            if let Some(line) = &self.before_suggestion {
                let x = LABEL.len() + line.len();
                let width = self.field.text().len() - line.len();
                let ending = Rect { x: row.x + x as u16, width: width as u16, ..row };
                frame.buffer_mut().set_style(ending.intersection(row), theme.chosen);
            }
        }
        if let Some(row) = rows.next() {
            frame.render_widget(self.advice(context.scene, row.width, theme), row);
        }
    }
}
