//! The editor of an L-system. The picture follows every edit that leaves the rules valid.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Wrap};

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text::shortened;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{Minus, Plus};
use crate::display::theme::Theme;
use crate::scene::{Assignment, Literal, Scene};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding {
        keys: &[
            ("up shift-tab", PanelAction::Select(Minus)),
            ("down tab enter", PanelAction::Select(Plus)),
        ],
        hint: "choose",
    },
    PanelBinding {
        keys: &[("pgdn", PanelAction::Turn(Minus)), ("pgup", PanelAction::Turn(Plus))],
        hint: "step",
    },
    PanelBinding { keys: &[("ctrl-s", PanelAction::Accept)], hint: "save" },
    PanelBinding::CLOSE,
];
/// The settings that are listed above the rules.
const HEAD: [&str; 3] = ["step", "angle", "axiom"];
const LEGEND: [(&str, &str); 6] = [
    ("F G", "go forward, drawing or not"),
    ("+ -", "turn left, right by the angle"),
    ("[ ]", "leave a branch, come back"),
    ("| !", "turn 180°, swap + and -"),
    ("@.7", "scale the step"),
    ("X=…", "a rule; X itself draws nothing"),
];

const TEXTBOOK_LEGEND: [(&str, &str); 6] = [
    ("F f", "go forward, drawing or not"),
    LEGEND[1],
    LEGEND[2],
    LEGEND[4],
    LEGEND[5],
    ("(.3)", "after =, a rule's weight"),
];

pub struct RulesEditor {
    /// One for each of `HEAD`, and then the rules. The last is always empty, for a new rule.
    lines: Vec<TextInput>,
    chosen: usize,
    error: Option<String>,
}

impl RulesEditor {
    pub fn new(scene: &Scene) -> Self {
        let entries = scene.entries();
        let values = HEAD
            .iter()
            .chain(&["rules"])
            .filter_map(|name| entries.iter().find(|entry| entry.name == *name));
        let texts = values.flat_map(|entry| {
            if let Literal::List(rules) = &entry.value {
                rules.clone()
            } else {
                vec![entry.value.clone()]
            }
        });
        let lines = texts
            .map(|text| TextInput::new(text.to_string()))
            .chain([TextInput::default()])
            .collect();
        Self { lines, chosen: HEAD.len(), error: None }
    }

    fn offer(&mut self, scene: &Scene) -> Outcome {
        if self.lines.last().is_some_and(|last| !last.text().is_empty()) {
            self.lines.push(TextInput::default());
        }
        let mut texts = self.lines.iter().map(|line| Literal::text(line.text().trim()));
        let mut given: Vec<_> = HEAD
            .iter()
            .zip(&mut texts)
            .map(|(&name, value)| Assignment::new(name, value))
            .collect();
        let rules = Literal::List(texts.filter(|rule| *rule != Literal::text("")).collect());
        given.push(Assignment::new("rules", rules));
        let changed = scene.with(&given);
        self.error = changed.as_ref().err().map(ToString::to_string);
        changed.map_or(Outcome::Stay, Outcome::Change)
    }
}

impl Panel for RulesEditor {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(40)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        CONTROLS
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        match press.action {
            Some(PanelAction::Select(sign)) => {
                self.chosen = sign.around(self.chosen, self.lines.len());
            }
            Some(PanelAction::Accept) => return Outcome::Type(PromptCommand::Save.opening()),
            Some(PanelAction::Turn(sign)) => {
                let step = context.facts().into_iter().find(|fact| fact.name == HEAD[0]);
                let step = step
                    .and_then(|fact| fact.data.as_u64())
                    .unwrap_or(0)
                    .saturating_add_signed(sign.unit().into());
                self.lines[0] = TextInput::new(step.to_string());
                return self.offer(context.scene);
            }
            _ if self.lines[self.chosen].edit(press.key) => return self.offer(context.scene),
            _ if context.is_for_terminal(press.key) => return Outcome::Pass,
            _ => {}
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, context: &PanelContext<'_>) -> Outcome {
        self.lines[self.chosen].insert(text);
        self.offer(context.scene)
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let inside = theme.border(frame, area, "Rules");
        let legend_rows = if inside.height > 15 { LEGEND.len() as u16 + 1 } else { 0 };
        let [list, error, _, legend] = Layout::vertical([
            Constraint::Max(self.lines.len() as u16 + 1),
            Constraint::Length(if self.error.is_some() { 3 } else { 0 }),
            Constraint::Fill(1),
            Constraint::Length(legend_rows),
        ])
        .areas(inside);
        let hidden = (self.chosen + 1).saturating_sub(list.height.into());
        for ((index, line), row) in self.lines.iter().enumerate().skip(hidden).zip(list.rows()) {
            let name = format!(
                "{:6}",
                HEAD.get(index).unwrap_or(if index + 1 == self.lines.len() {
                    &"new"
                } else {
                    &"rule"
                })
            );
            if index == self.chosen {
                line.draw(frame, row, &name, theme);
            } else {
                let text =
                    shortened(line.text(), usize::from(row.width).saturating_sub(name.len()));
                frame.render_widget(
                    Line::from(vec![Span::styled(name, theme.faint), Span::raw(text)]),
                    row,
                );
            }
        }
        frame.render_widget(
            Paragraph::new(self.error.as_deref().unwrap_or_default())
                .wrap(Wrap { trim: true })
                .style(theme.error),
            error,
        );
        let is_textbook = context.scene.entries().iter().any(|entry| entry.shown == "textbook");
        let lines =
            if is_textbook { TEXTBOOK_LEGEND } else { LEGEND }.map(|(characters, meaning)| {
                Line::from(vec![
                    Span::styled(format!("{characters:5}"), theme.strong),
                    Span::styled(meaning, theme.faint),
                ])
            });
        frame.render_widget(Paragraph::new(lines.to_vec()).block(theme.rule()), legend);
    }
}
