//! Detects a terminal's capabilities from the environment and from its replies to queries.

use super::{ColorDepth, TerminalReply};

/// The characters that a terminal's font can be trusted to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repertoire {
    Ascii,
    /// The Linux console's: half-blocks, shades, arrows and boxes, but no braille.
    Console,
    Unicode,
}

/// What a terminal can display.
#[derive(Clone, Debug, PartialEq)]
pub struct Capabilities {
    /// The name that it reports, or else `TERM`.
    pub name: String,
    pub depth: ColorDepth,
    pub repertoire: Repertoire,
    /// A cell's width and height in the screen's pixels.
    pub cell: Option<(u16, u16)>,
    /// Whether erasing fills with the current background colour (terminfo's `bce`).
    pub erases_in_color: bool,
}

/// Capabilities by prefix of `TERM`. The first match counts.
const BY_TERM: &[(&str, ColorDepth, Repertoire)] = &[
    ("linux", ColorDepth::Sixteen, Repertoire::Console),
    ("cons25", ColorDepth::Sixteen, Repertoire::Ascii),
    ("ansi", ColorDepth::Sixteen, Repertoire::Ascii),
    ("vt1", ColorDepth::None, Repertoire::Ascii),
    ("vt2", ColorDepth::None, Repertoire::Ascii),
    ("vt3", ColorDepth::None, Repertoire::Ascii),
    ("vt4", ColorDepth::None, Repertoire::Ascii),
    ("vt5", ColorDepth::None, Repertoire::Ascii),
    ("dumb", ColorDepth::None, Repertoire::Ascii),
    ("xterm-mono", ColorDepth::None, Repertoire::Unicode),
    ("xterm-color", ColorDepth::Sixteen, Repertoire::Unicode),
    ("xterm-16color", ColorDepth::Sixteen, Repertoire::Unicode),
    ("xterm-kitty", ColorDepth::True, Repertoire::Unicode),
    ("xterm-ghostty", ColorDepth::True, Repertoire::Unicode),
    ("alacritty", ColorDepth::True, Repertoire::Unicode),
    ("contour", ColorDepth::True, Repertoire::Unicode),
    ("foot", ColorDepth::True, Repertoire::Unicode),
    ("mintty", ColorDepth::True, Repertoire::Unicode),
    ("rio", ColorDepth::True, Repertoire::Unicode),
    ("st-256color", ColorDepth::True, Repertoire::Unicode),
    ("wezterm", ColorDepth::True, Repertoire::Unicode),
];

/// Prefixes of the names that true-colour terminals report. That reply passes through SSH, which
/// drops `COLORTERM`.
const TRUE_COLOR_NAMES: &[&str] = &[
    "contour", "foot", "ghostty", "iterm2", "kitty", "konsole", "mintty", "rio", "vte", "wezterm",
    "xterm",
];

impl Capabilities {
    pub fn detect() -> Self {
        Self::from_variables(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
    }

    fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Self {
        let name = variable("TERM").unwrap_or_default();
        let known = BY_TERM.iter().find(|(start, ..)| name.starts_with(start));
        let (depth, repertoire) = known
            .map_or((ColorDepth::Indexed, Repertoire::Unicode), |&(_, depth, repertoire)| {
                (depth, repertoire)
            });

        let claims_true = name.contains("-direct")
            || variable("COLORTERM")
                .is_some_and(|value| ["truecolor", "24bit"].contains(&value.as_str()))
            || variable("LC_TERMINAL").is_some_and(|value| value == "iTerm2");
        // GNU Screen inherits `COLORTERM` from the outer terminal, but lacks true colour.
        let is_screen = name.starts_with("screen") && variable("TMUX").is_none();
        let depth = match depth {
            _ if variable("NO_COLOR").is_some() => ColorDepth::None,
            ColorDepth::Indexed if claims_true && !is_screen => ColorDepth::True,
            depth => depth,
        };

        // SSH often loses the locale, so only one that is set to something else rules out UTF-8.
        let is_other = |locale: String| {
            let locale = locale.to_lowercase();
            !locale.contains("utf")
                && (locale.contains('.') || ["c", "posix"].contains(&locale.as_str()))
        };
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(&variable);
        let repertoire = if locale.is_some_and(is_other) { Repertoire::Ascii } else { repertoire };
        Self {
            name,
            depth,
            repertoire,
            cell: None,
            erases_in_color: !is_screen && depth != ColorDepth::None,
        }
    }

    /// Updates the capabilities from a terminal's reply.
    pub fn apply_reply(&mut self, report: TerminalReply) {
        match report {
            TerminalReply::CellSize(width, height) => self.cell = Some((width, height)),
            TerminalReply::Name(name) => {
                let is_true =
                    TRUE_COLOR_NAMES.iter().any(|start| name.to_lowercase().starts_with(start));
                if is_true && self.depth == ColorDepth::Indexed {
                    self.depth = ColorDepth::True;
                }
                self.name = name;
            }
        }
    }

    /// A cell's height over its width.
    pub fn cell_aspect(&self) -> f64 {
        let measured = self.cell.map(|(width, height)| f64::from(height) / f64::from(width));
        // Within about 3% of 2, use 2: square pixels are crisper, and circles barely distort.
        measured
            .filter(|aspect| (1.0..=3.0).contains(aspect) && (aspect - 2.0).abs() > 0.065)
            .unwrap_or(2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(variables: &str) -> Capabilities {
        Capabilities::from_variables(|name| {
            variables
                .split(' ')
                .find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
        })
    }

    #[test]
    fn terminals_are_known_by_their_variables() {
        use {ColorDepth::*, Repertoire::*};
        for (variables, depth, repertoire) in [
            ("", Indexed, Unicode),
            ("TERM=xterm-256color LANG=en_US", Indexed, Unicode),
            ("TERM=xterm-256color COLORTERM=truecolor LANG=C.UTF-8", True, Unicode),
            ("TERM=foot-extra", True, Unicode),
            ("TERM=xterm-direct LC_ALL=C LANG=de_DE.UTF-8", True, Ascii),
            ("TERM=xterm-kitty NO_COLOR=1", None, Unicode),
            ("TERM=screen-256color COLORTERM=truecolor LANG=de_DE.ISO-8859-1", Indexed, Ascii),
            ("TERM=linux COLORTERM=truecolor", Sixteen, Console),
            ("TERM=vt100", None, Ascii),
        ] {
            let found = detected(variables);
            assert_eq!((found.depth, found.repertoire), (depth, repertoire), "{variables}");
        }
    }

    #[test]
    fn a_report_raises_a_guess_but_never_overrides_no_color() {
        for (variables, name, depth) in [
            ("", "WezTerm 2024", ColorDepth::True),
            ("", "tmux 3.3", ColorDepth::Indexed),
            ("NO_COLOR=1", "kitty", ColorDepth::None),
        ] {
            let mut found = detected(variables);
            found.apply_reply(TerminalReply::Name(name.to_owned()));
            assert_eq!(found.depth, depth);
        }
    }
}
