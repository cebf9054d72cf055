//! The words that the command line takes besides scenes and settings, declared once.

use crate::base::text::unquoted;
use crate::formats::output::Existing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PromptCommand {
    Save,
    Bookmark,
    Demo,
    Help,
    Quit,
}

impl PromptCommand {
    pub const ALL: [Self; 5] = [Self::Save, Self::Bookmark, Self::Demo, Self::Help, Self::Quit];

    pub fn word(self) -> &'static str {
        match self {
            Self::Save => "save",
            Self::Bookmark => "bookmark",
            Self::Demo => "demo",
            Self::Help => "help",
            Self::Quit => "quit",
        }
    }

    /// What may follow it.
    pub fn accepts(self) -> Option<&'static str> {
        match self {
            Self::Save => Some(
                "a picture .png .svg, a film .gif, numbers .csv, a sound .wav, the scene .toml",
            ),
            Self::Bookmark => Some("a name for this scene in the gallery"),
            Self::Demo => Some("nothing for the demo, a lesson's name, or a tour's file"),
            Self::Help | Self::Quit => None,
        }
    }

    /// As a line begins with it.
    pub fn opening(self) -> String {
        format!("{}{}", self.word(), if self.accepts().is_some() { " " } else { "" })
    }

    /// The order that a line begins with, whether a `!` follows that, and the rest of the line.
    pub fn read(line: &str) -> Option<(Self, Existing, &str)> {
        let (word, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let (word, existing) =
            word.strip_suffix('!').map_or((word, Existing::Keep), |word| (word, Existing::Replace));
        let order = Self::ALL.into_iter().find(|order| {
            order.word() == word
                || matches!((order, word), (Self::Quit, "q") | (Self::Save, "export"))
        })?;
        let can_insist = matches!(order, Self::Save | Self::Bookmark | Self::Quit);
        ((rest.is_empty() || order.accepts().is_some())
            && (existing == Existing::Keep || can_insist))
            .then_some((order, existing, unquoted(rest)))
    }
}
