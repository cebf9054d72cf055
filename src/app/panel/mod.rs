//! Panels: layers over or beside the picture, each with a few keys of its own.

mod command_line;
mod demo;
mod field;
mod gallery;
mod help;
mod lesson;
mod prompt;
mod rules;
mod settings;
mod terminal;
mod test_card;
mod workbench;

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::Rect;

use self::workbench::Tool;
use super::Setup;
use super::keymap::{Action, keys, spelled};
use super::view::Dock;
use super::view::theme::Theme;
use crate::base::Sign;
use crate::formats::tour::Page;
use crate::picture::{self, Sketch};
use crate::scene::{Findings, Scene};
use crate::term::{Gauges, Key};

pub use command_line::CommandLine;
pub use demo::Demo;
pub use gallery::Gallery;
pub use help::Help;
pub use lesson::Lesson;
pub use prompt::Prompt;
pub use rules::Rules;
pub use settings::Settings;
pub use terminal::Terminal;
pub use workbench::Workbench;

/// Each panel's name and keys, for the docs.
#[cfg(test)]
pub const ALL_CONTROLS: &[(&str, &[Control])] = &[
    ("Gallery", gallery::CONTROLS),
    ("Settings", settings::CONTROLS),
    ("Workbench", workbench::CONTROLS),
    ("Rules", rules::CONTROLS),
    ("Demo", demo::CONTROLS),
    ("Lesson", lesson::CONTROLS),
    ("Command line", prompt::CONTROLS),
    ("Terminal", terminal::CONTROLS),
    ("Help", help::CONTROLS),
];

pub trait Panel {
    /// On a screen of this width.
    fn dock(&self, width: u16) -> Dock;

    /// Its keys, which the status line and the docs show.
    fn controls(&self) -> &'static [Control];

    /// `meant` is what the key means among the controls, if anything.
    fn handle(&mut self, key: Key, meant: Option<Move>, situation: &Situation<'_>) -> Outcome;

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, situation: &Situation<'_>, theme: &Theme);

    /// Takes pasted text, if it has a place for text.
    fn paste(&mut self, _text: &str, _situation: &Situation<'_>) -> Outcome {
        Outcome::Pass
    }

    /// A lesson stays when another panel is opened, and leaves the status line to the scene's keys.
    fn is_lesson(&self) -> bool {
        false
    }

    /// When it would next like to `advance`.
    fn due(&self, _picture_is_finished: bool) -> Option<Instant> {
        None
    }

    /// `frame` and `findings` are those of its preview.
    fn advance(&mut self, _now: Instant, _frame: picture::Frame, _findings: &Findings) {}

    /// Whether the scene's facts are read here.
    fn shows_facts(&self) -> bool {
        false
    }

    /// What to lay over a picture of this frame.
    fn sketch(&self, _situation: &Situation<'_>, _frame: picture::Frame) -> Option<Sketch> {
        None
    }

    /// A scene to show in place of the current one.
    fn preview(&self) -> Option<&Scene> {
        None
    }

    fn press(&mut self, key: Key, situation: &Situation<'_>) -> Outcome {
        let mut moves = self.controls().iter().flat_map(|control| control.moves);
        match moves
            .find(|(names, _)| keys(names).any(|known| known == key))
            .map(|&(_, meant)| meant)
        {
            Some(Move::Close) => Outcome::Close,
            meant => self.handle(key, meant, situation),
        }
    }
}

/// What a panel may look at.
pub struct Situation<'a> {
    pub scene: &'a Scene,
    pub findings: Findings,
    pub setup: &'a Setup,
    pub gauges: Gauges,
    /// The last is on top. The one that is handling a key is not among them.
    pub panels: &'a [Box<dyn Panel>],
}

impl Situation<'_> {
    pub fn has_lesson(&self) -> bool {
        self.panels.iter().any(|panel| panel.is_lesson())
    }

    /// Whether a key is the terminal's business, and so works in every panel.
    fn is_for_terminal(&self, key: Key) -> bool {
        matches!(self.setup.keymap.action(key), Some(Action::Redraw | Action::Suspend))
    }
}

/// What a panel asks of the explorer.
pub enum Outcome {
    Stay,
    Close,
    /// The key is the explorer's.
    Pass,
    CloseAndPass,
    Do(Action),
    Open(Scene),
    /// Make this the current scene, as a step that can be undone.
    Change(Scene),

    /// Begin the built-in tour of this name.
    Begin(&'static str),
    /// Close, and open the gallery at this title.
    Browse(&'static str),
    /// Open this page of a lesson.
    Page(Box<Page>),
    /// Do as this command line says.
    Run(String),
    /// Open the command line with this text in it.
    Type(String),
    /// Turn the scene's setting of this name.
    Turn(&'static str, Sign),
    /// Turn the preference of this name.
    Prefer(&'static str, Sign),
}

impl Outcome {
    /// Some panels end with their answer, and some have had their say before any other key acts.
    pub fn closes(&self) -> bool {
        matches!(
            self,
            Self::Close | Self::Open(_) | Self::Run(_) | Self::Browse(_) | Self::CloseAndPass
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Select(Sign),
    Page(Sign),
    Turn(Sign),
    Complete(Sign),
    Accept,
    Pause,
    Cancel,
    Close,
    Tool(Tool),
}

/// Keys of a panel that belong together, and the word for what they do.
pub struct Control {
    pub moves: &'static [(&'static str, Move)],
    pub hint: &'static str,
}

impl Control {
    const CLOSE: Self = Self { moves: &[("esc", Move::Close)], hint: "close" };
    const SCROLL: Self = Self {
        moves: &[("pgup", Move::Page(Sign::Minus)), ("pgdn", Move::Page(Sign::Plus))],
        hint: "scroll",
    };
    const CHOOSE: Self = Self {
        moves: &[("up k", Move::Select(Sign::Minus)), ("down j", Move::Select(Sign::Plus))],
        hint: "choose",
    };
    const CHANGE: Self = Self {
        moves: &[("left h", Move::Turn(Sign::Minus)), ("right l", Move::Turn(Sign::Plus))],
        hint: "change",
    };

    /// The first key of each move.
    pub fn spelling(&self) -> String {
        spelled(&self.moves.iter().filter_map(|(names, _)| keys(names).next()).collect::<Vec<_>>())
    }
}
