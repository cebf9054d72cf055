//! The presets, with a search. The picture beside the list is the chosen one, live.

use std::cmp::Reverse;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, Paragraph, Wrap};

use super::field::Field;
use super::{Control, Move, Outcome, Panel, Situation};
use crate::app::view::Dock;
use crate::app::view::theme::Theme;
use crate::base::Sign::{Minus, Plus};
use crate::base::text::suggestion;
use crate::formats::presets;
use crate::scene::{Assignment, Scene};
use crate::term::Key;

pub const CONTROLS: &[Control] = &[
    Control {
        moves: &[
            ("up ctrl-p shift-tab", Move::Select(Minus)),
            ("down ctrl-n tab", Move::Select(Plus)),
        ],
        hint: "choose",
    },
    Control { moves: &[("enter", Move::Accept)], hint: "open" },
    Control { moves: &[("pgup", Move::Page(Minus)), ("pgdn", Move::Page(Plus))], hint: "leap" },
    Control::CLOSE,
];
const PAGE: isize = 10;
/// No name or title is longer than this, so no more of a search is read.
const LONGEST_SEARCH: usize = 64;

pub struct Gallery {
    presets: Vec<(&'static str, Scene)>,
    search: Field,
    /// Indices of the presets that match, the best first.
    matches: Vec<usize>,
    chosen: usize,
}

impl Gallery {
    /// It opens at `current`, if that is a preset.
    pub fn new(current: &Scene, defaults: &[Assignment]) -> Self {
        let presets: Vec<_> = presets::all()
            .iter()
            .filter_map(|(name, scene)| Some((*name, scene.with(defaults).ok()?)))
            .collect();
        let chosen =
            presets.iter().position(|(_, scene)| scene.title() == current.title()).unwrap_or(0);
        Self { matches: (0..presets.len()).collect(), presets, search: Field::default(), chosen }
    }

    fn filter(&mut self) {
        let search: String =
            self.search.text().trim().to_lowercase().chars().take(LONGEST_SEARCH).collect();
        let matcher = SkimMatcherV2::default().ignore_case();
        // Letters are picked out of names and titles, but other words must be there whole.
        let score = |(name, scene): &(&str, Scene)| {
            let mentioned =
                format!("{} {} {}", scene.kind_name(), scene.family().name(), scene.about())
                    .to_lowercase()
                    .contains(&search);
            let found = [name, scene.title()]
                .into_iter()
                .filter_map(|text| matcher.fuzzy_match(text, &search))
                .max();
            let is_mistyped = search.len() > 4 && suggestion(&search, [*name]).is_some();
            let score = found.or((mentioned || is_mistyped).then_some(0))?;
            Some((*name == search, name.starts_with(&search), score))
        };
        let mut scored: Vec<_> = self
            .presets
            .iter()
            .enumerate()
            .filter_map(|(index, preset)| Some((Reverse(score(preset)?), index)))
            .collect();
        scored.sort_unstable();
        (self.matches, self.chosen) = (scored.into_iter().map(|(_, index)| index).collect(), 0);
    }
}

impl Panel for Gallery {
    fn dock(&self) -> Dock {
        Dock::Left(38)
    }

    fn controls(&self) -> &'static [Control] {
        CONTROLS
    }

    fn handle(&mut self, key: Key, meant: Option<Move>, situation: &Situation<'_>) -> Outcome {
        match meant {
            Some(Move::Accept) => {
                return self.preview().cloned().map_or(Outcome::Stay, Outcome::Open);
            }
            Some(Move::Select(way)) => self.chosen = way.around(self.chosen, self.matches.len()),
            Some(Move::Page(way)) => {
                self.chosen = self
                    .chosen
                    .saturating_add_signed(PAGE * way.unit() as isize)
                    .min(self.matches.len().saturating_sub(1));
            }
            _ if !matches!(key, Key::Char(_)) && situation.is_for_terminal(key) => {
                return Outcome::Pass;
            }
            _ => {
                let before = self.search.text().to_owned();
                if self.search.edit(key) && self.search.text() != before {
                    self.filter();
                }
            }
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str) -> bool {
        self.search.insert(text);
        self.filter();
        true
    }

    fn preview(&self) -> Option<&Scene> {
        self.matches.get(self.chosen).map(|&index| &self.presets[index].1)
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, _situation: &Situation<'_>, theme: &Theme) {
        let inside = theme.frame(
            frame,
            area,
            &format!("Gallery, {} of {}", self.matches.len(), self.presets.len()),
        );
        let [search, list, about] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(if inside.height > 12 { 5 } else { 0 }),
        ])
        .areas(inside);
        self.search.draw(frame, search, "search: ", theme);

        let lines = self.matches.iter().map(|&index| {
            let (name, scene) = &self.presets[index];
            let gap =
                usize::from(list.width).saturating_sub(scene.title().chars().count() + name.len());
            let name = if gap > 0 { format!("{:gap$}{name}", "") } else { String::new() };
            Line::from(vec![Span::raw(scene.title()), Span::styled(name, theme.faint)])
        });
        let offset = self
            .chosen
            .saturating_sub(usize::from(list.height) / 2)
            .min(self.matches.len().saturating_sub(list.height.into()));
        let mut state = ListState::default().with_offset(offset).with_selected(Some(self.chosen));
        frame.render_stateful_widget(
            List::new(lines).highlight_style(theme.chosen),
            list,
            &mut state,
        );

        let text = self.preview().map_or("No preset matches.", Scene::about);
        frame.render_widget(
            Paragraph::new(text).wrap(Wrap { trim: true }).block(theme.rule()),
            about,
        );
    }
}
