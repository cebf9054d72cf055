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
                "a picture .png .svg, an animation .gif, numbers .csv, a sound .wav, the scene .toml",
            ),
            Self::Bookmark => Some("a name for this scene in the gallery"),
            Self::Demo => Some("nothing for the demo, a lesson's name, or a tour's file"),
            Self::Help | Self::Quit => None,
        }
    }

    /// The start of a line that holds it.
    pub fn opening(self) -> String {
        format!("{}{}", self.word(), if self.accepts().is_some() { " " } else { "" })
    }

    /// The command that a line begins with, whether a `!` follows that, and the rest of the line.
    pub fn read(line: &str) -> Option<(Self, Existing, &str)> {
        let (word, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let (word, existing) =
            word.strip_suffix('!').map_or((word, Existing::Keep), |word| (word, Existing::Replace));
        let command = Self::ALL.into_iter().find(|command| {
            command.word() == word
                || matches!((command, word), (Self::Quit, "q") | (Self::Save, "export"))
        })?;
        let takes_bang = matches!(command, Self::Save | Self::Bookmark | Self::Quit);
        ((rest.is_empty() || command.accepts().is_some())
            && (existing == Existing::Keep || takes_bang))
            .then_some((command, existing, unquoted(rest)))
    }
}
