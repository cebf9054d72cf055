//! The command line, with completion and history.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::command_line::completions;
use super::text_input::TextInput;
use super::{Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::prompt_command::PromptCommand;
use crate::app::view::Dock;
use crate::app::view::text::shortened;
use crate::app::view::theme::Theme;
use crate::base::Sign::{self, Minus, Plus};
use crate::formats::user::folders;
use crate::scene::Scene;
use crate::term::Key;

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding { moves: &[("enter", PanelAction::Accept)], hint: "do it" },
    PanelBinding { moves: &[("tab", PanelAction::Complete(Plus))], hint: "complete" },
    PanelBinding { moves: &[("shift-tab", PanelAction::Complete(Minus))], hint: "back" },
    PanelBinding {
        moves: &[
            ("up ctrl-p", PanelAction::Select(Minus)),
            ("down ctrl-n", PanelAction::Select(Plus)),
        ],
        hint: "history",
    },
    PanelBinding::CLOSE,
];

pub struct Prompt {
    field: TextInput,
    /// The earlier lines, then the one being typed.
    lines: Vec<String>,
    line: usize,
    cycle: Option<Completions>,
}

/// The endings that Tab goes round, and the one that stands in the line.
struct Completions {
    head: String,
    endings: Vec<String>,
    at: usize,
}

impl Completions {
    /// Where no name fits, it goes round the files.
    fn of(line: &str, way: Sign, scene: &Scene) -> Self {
        let (head, mut endings) = completions(line, scene);
        if endings.is_empty() {
            let word = &line[head.len()..];
            let (name, path) = word.split_at(word.find('=').map_or(0, |sign| sign + 1));
            endings =
                folders::paths_from(path).iter().map(|path| format!("{name}{path}")).collect();
        }
        Self {
            head: head.to_owned(),
            at: if way == Plus { 0 } else { way.around(0, endings.len()) },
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
        }
    }

    pub fn insert(&mut self, text: &str) {
        self.field.insert(text);
        self.cycle = None;
    }

    fn complete(&mut self, way: Sign, scene: &Scene) {
        let cycle = self.cycle.take().map_or_else(
            || Completions::of(self.field.text(), way, scene),
            |cycle| Completions { at: way.around(cycle.at, cycle.endings.len()), ..cycle },
        );
        if let Some(ending) = cycle.endings.get(cycle.at) {
            self.field = TextInput::new(format!("{}{ending}", cycle.head));
            // With nothing else to go round, the next Tab goes on from here.
            self.cycle = (cycle.endings.len() > 1).then_some(cycle);
        }
    }

    fn recall(&mut self, way: Sign) {
        self.field.text().clone_into(&mut self.lines[self.line]);
        self.line = self.line.saturating_add_signed(way.unit() as isize).min(self.lines.len() - 1);
        self.field = TextInput::new(self.lines[self.line].clone());
    }

    /// The ways to go on, or what the setting being typed accepts.
    fn advice(&self, scene: &Scene, width: u16, theme: &Theme) -> Line<'static> {
        let typed = self.field.text();
        let name = typed.rsplit(' ').next().and_then(|word| Some(word.split_once('=')?.0));
        let entry = scene.entries().into_iter().find(|entry| Some(entry.name) == name);
        let accepts = match PromptCommand::read(typed) {
            Some((order, ..)) => order.accepts().map(str::to_owned),
            None => entry.map(|entry| entry.accepts),
        };
        if let (Some(accepts), None) = (accepts, &self.cycle) {
            return Line::styled(
                format!(" {}", shortened(&accepts, usize::from(width).saturating_sub(1))),
                theme.faint,
            );
        }
        let chosen = self.cycle.as_ref().map(|cycle| cycle.at);
        let endings = self
            .cycle
            .as_ref()
            .map_or_else(|| completions(typed, scene).1, |cycle| cycle.endings.clone());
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

    fn handle(
        &mut self,
        key: Key,
        meant: Option<PanelAction>,
        context: &PanelContext<'_>,
    ) -> Outcome {
        if let Some(PanelAction::Complete(way)) = meant {
            self.complete(way, context.scene);
            return Outcome::Stay;
        }
        self.cycle = None;
        match meant {
            Some(PanelAction::Accept) if self.field.text().trim().is_empty() => {
                return Outcome::Close;
            }
            Some(PanelAction::Accept) => return Outcome::Run(self.field.text().to_owned()),
            Some(PanelAction::Select(way)) => self.recall(way),
            _ if key == Key::Backspace && self.field.text().is_empty() => return Outcome::Close,
            _ if self.field.edit(key) => {}
            _ if context.is_for_terminal(key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        self.insert(text);
        Outcome::Stay
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        theme.fill(frame, area);
        let mut rows = area.rows().rev();
        if let Some(row) = rows.next() {
            self.field.draw(frame, row, " :", theme);
        }
        if let Some(row) = rows.next() {
            frame.render_widget(self.advice(context.scene, row.width, theme), row);
        }
    }
}
