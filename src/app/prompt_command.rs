//! The commands that the prompt accepts besides scenes and settings.

use crate::formats::output::Existing;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PromptCommand {
    Save,
    Bookmark,
    KeepPalette,
    Demo,
    Help,
    Quit,
}

impl PromptCommand {
    pub const ALL: [Self; 6] =
        [Self::Save, Self::Bookmark, Self::KeepPalette, Self::Demo, Self::Help, Self::Quit];

    pub fn word(self) -> &'static str {
        match self {
            Self::Save => "save",
            Self::Bookmark => "bookmark",
            Self::KeepPalette => "keep-palette",
            Self::Demo => "demo",
            Self::Help => "help",
            Self::Quit => "quit",
        }
    }

    /// Describes its argument, if it takes one.
    pub fn accepts(self) -> Option<&'static str> {
        match self {
            Self::Save => Some(
                "a picture, a video or data, by its name; then perhaps a size such as 3840x2160",
            ),
            Self::Bookmark => Some("a name for this scene in the gallery"),
            Self::KeepPalette => Some("a name for this palette, which palette= then takes"),
            Self::Demo => Some("nothing for the demo, a lesson's name, or a tour's file"),
            Self::Help | Self::Quit => None,
        }
    }

    /// The text that starts this command, with a space if it takes an argument.
    pub fn opening(self) -> String {
        format!("{}{}", self.word(), if self.accepts().is_some() { " " } else { "" })
    }

    /// Parses a line into its command, `Replace` if a `!` follows that, and its argument.
    pub fn read(line: &str) -> Option<(Self, Existing, &str)> {
        let (word, rest) = line.trim().split_once(' ').unwrap_or((line.trim(), ""));
        let (word, existing) =
            word.strip_suffix('!').map_or((word, Existing::Keep), |word| (word, Existing::Replace));
        let command = Self::ALL.into_iter().find(|command| {
            command.word() == word
                || matches!((command, word), (Self::Quit, "q") | (Self::Save, "export"))
        })?;
        let takes_bang = !matches!(command, Self::Demo | Self::Help);
        ((rest.is_empty() || command.accepts().is_some())
            && (existing == Existing::Keep || takes_bang))
            .then_some((command, existing, rest.trim()))
    }
}
