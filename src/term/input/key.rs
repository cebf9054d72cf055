//! A key, and its name in the help and in the configuration.

use std::fmt;

/// A key press.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    /// The letter is lower case.
    Ctrl(char),
    Left,
    Up,
    Down,
    Right,
    ShiftLeft,
    ShiftUp,
    ShiftDown,
    ShiftRight,
    Enter,
    Tab,
    BackTab,
    Esc,
    Backspace,
    Delete,
    Home,
    End,
    PageUp,
    PageDown,
}

const NAMES: &[(&str, Key)] = &[
    ("space", Key::Char(' ')),
    ("left", Key::Left),
    ("up", Key::Up),
    ("down", Key::Down),
    ("right", Key::Right),
    ("shift-left", Key::ShiftLeft),
    ("shift-up", Key::ShiftUp),
    ("shift-down", Key::ShiftDown),
    ("shift-right", Key::ShiftRight),
    ("enter", Key::Enter),
    ("tab", Key::Tab),
    ("shift-tab", Key::BackTab),
    ("esc", Key::Esc),
    ("backspace", Key::Backspace),
    ("delete", Key::Delete),
    ("home", Key::Home),
    ("end", Key::End),
    ("pgup", Key::PageUp),
    ("pgdn", Key::PageDown),
];

impl Key {
    /// Reads `x`, `ctrl-x`, `space`, `shift-left` and so on.
    pub fn named(name: &str) -> Option<Self> {
        let single =
            |text: &str| text.parse::<char>().ok().filter(|character| !character.is_control());
        let lower = name.to_lowercase().replace("ctrl+", "ctrl-").replace("shift+", "shift-");
        // A terminal sends the same bytes for these as for Backspace, Tab and Enter.
        let is_own =
            |character: &char| character.is_ascii_lowercase() && !"hijm".contains(*character);
        single(name)
            .map(Self::Char)
            .or_else(|| single(lower.strip_prefix("ctrl-")?).filter(is_own).map(Self::Ctrl))
            .or_else(|| NAMES.iter().find(|&&(known, _)| known == lower).map(|&(_, key)| key))
    }

    /// The key that sends this character, if any does.
    pub(super) fn typed(character: char) -> Option<Self> {
        Some(match character {
            '\r' | '\n' => Self::Enter,
            '\t' => Self::Tab,
            '\x08' | '\x7f' => Self::Backspace,
            '\x01'..='\x1a' => Self::Ctrl(char::from(b'a' + character as u8 - 1)),
            _ if character.is_control() => return None,
            _ => Self::Char(character),
        })
    }

    /// The name for display, with arrow symbols for the arrow keys.
    pub fn symbol(self) -> String {
        let arrows = [("left", "←"), ("right", "→"), ("down", "↓"), ("up", "↑")];
        let name = self.to_string();
        let arrow = arrows.iter().find(|(word, _)| name.rsplit('-').next() == Some(word));
        arrow.map_or_else(|| name.clone(), |(word, arrow)| name.replace(word, arrow))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, NAMES.iter().find(|(_, key)| key == self)) {
            (Self::Char(character), None) => write!(out, "{character}"),
            (Self::Ctrl(character), _) => write!(out, "ctrl-{character}"),
            (_, name) => out.write_str(name.map_or("", |&(name, _)| name)),
        }
    }
}
