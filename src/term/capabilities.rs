//! Detects a terminal's capabilities from the environment and from its replies to queries.

use std::time::Duration;

use ratatui::layout::Size;

use super::graphics::kitty;
use super::{ColorDepth, Graphics, Protocol, TerminalReply, WindowSize};
use crate::picture::CellSize;

/// Asks for a cell's size and the text area's.
pub(super) const SIZE_QUERIES: &str = "\x1b[16t\x1b[14t";
/// Asks for the terminal's name, sizes and model. Terminals that do not know these ignore them.
pub(super) const FIRST_QUERIES: &str = "\x1b[>0q\x1b[16t\x1b[14t\x1b[>c\x1b[c";
/// Asks for Sixel's number of colours and largest size.
const SIXEL_QUERIES: &str = "\x1b[?1;1;0S\x1b[?2;4;0S";
/// Asks whether the terminal has Kitty's keyboard protocol.
const KEYBOARD_QUERY: &str = "\x1b[?u";
const ATTRIBUTES_QUERY: &str = "\x1b[c";

/// What is assumed of a terminal that does not say.
const DEFAULT_CELL: CellSize = CellSize::new(10, 20);
const DEFAULT_LARGEST_SIXEL: Size = Size::new(1000, 1000);
/// The pixels that some SSH clients report for any window.
const INVENTED_PIXELS: Size = Size::new(640, 480);

/// A program between this one and the terminal, which answers queries in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relay {
    Tmux,
    GnuScreen,
    Mosh,
}

/// How far the queries have got. Those that some terminals would print wait for the first answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum QueryRound {
    #[default]
    First,
    Second,
    Answered,
}

/// What the terminal has said about itself.
#[derive(Clone, Debug, Default, PartialEq)]
struct Answers {
    round: QueryRound,
    has_name: bool,
    has_kitty: bool,
    /// If it has Kitty's keyboard protocol, whether releases are turned on. Some terminals lack them.
    reports_releases: Option<bool>,
    /// `None` until it has been asked for.
    has_kitty_editing: Option<bool>,
    has_sixel: bool,
    sixel_colors: Option<u32>,
    largest_sixel: Option<Size>,
    cell: Option<Size>,
    /// From the size of the text area.
    derived_cell: Option<Size>,
}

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
    pub relay: Option<Relay>,
    /// How long an answer to a query may take.
    pub patience: Duration,
    window: Option<WindowSize>,
    answers: Answers,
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

/// Prefixes of the names of terminals that have the inline images of iTerm2.
const ITERM2_NAMES: &[&str] = &["iterm2", "mintty", "wezterm"];

impl Capabilities {
    pub fn detect() -> Self {
        Self::from_variables(|name| std::env::var(name).ok().filter(|value| !value.is_empty()))
    }

    pub fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Self {
        let name = variable("TERM").unwrap_or_default();
        let known = BY_TERM.iter().find(|(start, ..)| name.starts_with(start));
        let (depth, repertoire) = known
            .map_or((ColorDepth::Indexed, Repertoire::Unicode), |&(_, depth, repertoire)| {
                (depth, repertoire)
            });

        let claims_true = name.contains("-direct")
            || variable("COLORTERM")
                .is_some_and(|value| ["truecolor", "24bit"].contains(&value.as_str()))
            || variable("WT_SESSION").is_some()
            || variable("LC_TERMINAL").is_some_and(|value| value == "iTerm2");

        let relay = match (variable("TMUX"), variable("STY")) {
            _ if name.starts_with("tmux") => Some(Relay::Tmux),
            (Some(_), None) => Some(Relay::Tmux),
            (_, Some(_)) => Some(Relay::GnuScreen),
            _ => name.starts_with("screen").then_some(Relay::GnuScreen),
        };
        // GNU Screen inherits `COLORTERM` from the outer terminal, but lacks true colour.
        let is_screen = relay == Some(Relay::GnuScreen);
        let depth = match depth {
            _ if variable("NO_COLOR").is_some() => ColorDepth::None,
            ColorDepth::True if is_screen => ColorDepth::Indexed,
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
        let patience =
            Duration::from_millis(if variable("SSH_CONNECTION").is_some() { 3000 } else { 700 });
        Self { name, depth, repertoire, relay, patience, window: None, answers: Answers::default() }
    }

    /// Takes the window's size, as the kernel has it.
    pub fn set_window(&mut self, window: WindowSize) {
        self.window = Some(window);
    }

    /// Takes a reply. Returns further queries, if the replies so far show that they are safe.
    pub fn apply_reply(&mut self, reply: TerminalReply) -> Option<String> {
        match reply {
            TerminalReply::Name(name) => {
                self.name = name;
                self.answers.has_name = true;
                // A variable may be left over from the terminal that started this one.
                self.relay = self.is_named(&["tmux"]).then_some(Relay::Tmux);
                if self.is_named(TRUE_COLOR_NAMES) && self.depth == ColorDepth::Indexed {
                    self.depth = ColorDepth::True;
                }
            }
            TerminalReply::Model(83, _) => {
                self.relay = Some(Relay::GnuScreen);
                if self.depth == ColorDepth::True {
                    self.depth = ColorDepth::Indexed;
                }
            }
            TerminalReply::Model(84, _) => self.relay = Some(Relay::Tmux),
            TerminalReply::Model(1, 10) if !self.answers.has_name => self.relay = Some(Relay::Mosh),
            TerminalReply::Model(..) => {}
            TerminalReply::CellSize(cell) => self.answers.cell = Some(cell),
            TerminalReply::TextArea(pixels) => {
                self.answers.derived_cell =
                    self.window.map(|window| WindowSize { pixels, ..window }.cell());
            }
            TerminalReply::HasKittyGraphics => self.answers.has_kitty = true,
            TerminalReply::HasKittyEditing => self.answers.has_kitty_editing = Some(true),
            TerminalReply::KittyKeyboard { reports_releases } => {
                self.answers.reports_releases = Some(reports_releases);
            }
            TerminalReply::SixelColors(count) => self.answers.sixel_colors = Some(count),
            TerminalReply::LargestSixel(size) => self.answers.largest_sixel = Some(size),
            TerminalReply::Attributes { has_sixel } => {
                self.answers.has_sixel = has_sixel;
                let queries = self.second_queries();
                self.answers.round =
                    if queries.is_some() { QueryRound::Second } else { QueryRound::Answered };
                return queries;
            }
        }
        None
    }

    fn second_queries(&self) -> Option<String> {
        let Answers { round, has_name, has_sixel, .. } = self.answers;
        // Some terminals that give no name would print Kitty's query.
        let may_ask_kitty = has_name || self.is_named(&["xterm-kitty", "xterm-ghostty"]);
        let queries = [
            may_ask_kitty.then_some(kitty::QUERY),
            may_ask_kitty.then_some(KEYBOARD_QUERY),
            has_sixel.then_some(SIXEL_QUERIES),
        ];
        let queries: String = queries.into_iter().flatten().collect();
        (round == QueryRound::First && self.relay.is_none() && !queries.is_empty())
            .then(|| queries + ATTRIBUTES_QUERY)
    }

    /// The query for editing images, the first time that it is called for. Only a slow link needs that.
    pub fn editing_query(&mut self) -> Option<String> {
        let Answers { has_kitty, has_kitty_editing, .. } = &mut self.answers;
        (*has_kitty && has_kitty_editing.is_none()).then(|| {
            *has_kitty_editing = Some(false);
            kitty::EDITING_QUERY.to_owned()
        })
    }

    pub fn has_kitty_keyboard(&self) -> bool {
        self.answers.reports_releases.is_some()
    }

    /// Whether it has confirmed that it tells when a key is released.
    pub fn reports_releases(&self) -> bool {
        self.answers.reports_releases == Some(true)
    }

    /// Whether every query has had its answer.
    pub fn is_answered(&self) -> bool {
        self.answers.round == QueryRound::Answered
    }

    fn is_named(&self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.name.to_lowercase().starts_with(prefix))
    }

    /// The protocols for images that the terminal has said that it has, the best first.
    pub fn protocols(&self) -> Vec<Protocol> {
        let Answers { has_name, has_kitty, has_sixel, sixel_colors, .. } = self.answers;
        // VS Code has images only if they are turned on, and then it has Sixel too.
        let has_iterm2 =
            has_name && (self.is_named(ITERM2_NAMES) || has_sixel && self.is_named(&["xterm.js"]));
        // Sixel cannot be stretched over cells, so their size must be known.
        let has_sixel =
            has_sixel && self.cell().is_some() && sixel_colors.is_none_or(|count| count >= 256);
        let all = [
            (Protocol::Iterm2, has_iterm2),
            (Protocol::Kitty, has_kitty),
            (Protocol::Sixel, has_sixel),
        ];
        let is_direct = self.is_answered() && self.relay.is_none();
        all.into_iter()
            .filter_map(|(protocol, has)| (has && is_direct).then_some(protocol))
            .collect()
    }

    /// How to send images to this terminal by `protocol`.
    pub fn graphics(&self, protocol: Protocol) -> Graphics {
        let in_tmux = (protocol, self.relay) == (Protocol::Kitty, Some(Relay::Tmux));
        Graphics {
            edits_images: self.answers.has_kitty_editing == Some(true),
            protocol: if in_tmux { Protocol::KittyPlaceholders } else { protocol },
            cell: self.cell().unwrap_or(DEFAULT_CELL),
            largest_sixel: self.answers.largest_sixel.unwrap_or(DEFAULT_LARGEST_SIXEL),
        }
    }

    /// Whether erasing fills with the current background colour (terminfo's `bce`).
    pub fn erases_in_color(&self) -> bool {
        self.relay != Some(Relay::GnuScreen) && self.depth != ColorDepth::None
    }

    /// A cell's size in the screen's pixels, from the most trusted source that gives a likely one.
    pub fn cell(&self) -> Option<CellSize> {
        // Under mosh the kernel keeps the first window's pixels, and under GNU Screen the whole display's.
        let is_stale = matches!(self.relay, Some(Relay::Mosh | Relay::GnuScreen));
        let window = self.window.filter(|window| !is_stale && window.pixels != INVENTED_PIXELS);
        let derived = self.answers.derived_cell.filter(|_| !is_stale);
        let is_likely = |cell: &Size| {
            let aspect = f64::from(cell.height) / f64::from(cell.width);
            (2..=100).contains(&cell.width) && (1.3..=3.0).contains(&aspect)
        };
        let stated = self.answers.cell.filter(|cell| cell.width.max(cell.height) <= 300);
        let cell = stated.or_else(|| {
            [derived, window.map(WindowSize::cell)].into_iter().flatten().find(is_likely)
        })?;
        Some(CellSize::new(cell.width.into(), cell.height.into()))
    }

    /// A cell's height over its width.
    pub fn cell_aspect(&self) -> f64 {
        let measured = self.cell().map(|cell| cell.height as f64 / cell.width as f64);
        // Within about 3% of 2, use 2: square pixels are crisper, and circles barely distort.
        measured
            .filter(|aspect| (1.0..=3.0).contains(aspect) && (aspect - 2.0).abs() > 0.065)
            .unwrap_or(2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::input::{Decoder, Input, InputToken};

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
            ("WT_SESSION=1f3a", True, Unicode),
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

    /// Gives a terminal's replies, as raw bytes. Returns the queries that they led to.
    fn answer(terminal: &mut Capabilities, replies: &str) -> String {
        let tokens = Decoder::default().feed(replies.replace('^', "\x1b").as_bytes());
        let replies = tokens.into_iter().filter_map(|token| match token {
            InputToken::Input(Input::Report(reply)) => Some(reply),
            _ => None,
        });
        replies.filter_map(|reply| terminal.apply_reply(reply)).collect()
    }

    fn window(pixels: (u16, u16)) -> WindowSize {
        WindowSize { cells: Size::new(80, 24), pixels: pixels.into() }
    }

    #[test]
    fn each_terminal_is_sent_only_what_it_has_offered() {
        use Protocol::*;
        for (first, second, protocol) in [
            ("^P>|XTerm(379)^\\^[>41;379;0c^[?64;1;2;6;9;15c", "^[?64;1;2;6;9;15c", None),
            (
                "^P>|XTerm(379)^\\^[?63;1;2;4;6c",
                "^[?1;0;1024S^[?2;0;1000;1000S^[?63;1;2;4;6c",
                Some(Sixel),
            ),
            ("^P>|XTerm(379)^\\^[?63;1;2;4;6c", "^[?1;0;16S^[?63;1;2;4;6c", None),
            ("^P>|kitty(0.26.5)^\\^[6;20;9t^[?62;c", "^_Gi=31;OK^\\^[?62;c", Some(Kitty)),
            ("^P>|Konsole 22.12^\\^[?62;1;4c", "^_Gi=31;OK^\\^[?1;0;256S^[?62;1;4c", Some(Kitty)),
            ("^[6;22;10t^[?63;1;2;3;4;6c", "^[?1;0;1024S^[?1;3;0S^[?63;1;2;3;4;6c", Some(Sixel)),
            ("^P>|WezTerm 2024^\\^[?65;4;6c", "^_Gi=31;OK^\\^[?65;4;6c", Some(Iterm2)),
            ("^P>|xterm.js(5.6)^\\^[?1;2c", "^[?1;2c", None),
            ("^P>|xterm.js(5.6)^\\^[?62;4;9;22c", "^[?62;4;9;22c", Some(Iterm2)),
            ("^P>|tmux 3.6a^\\^[6;20;10t^[?1;2;4c", "", None),
            ("^[>83;40900;0c^[?1;2c", "", None),
            ("^[?6c", "", None),
        ] {
            let mut terminal = detected("TERM=xterm-256color");
            terminal.set_window(window((804, 484)));
            let queries = answer(&mut terminal, first);
            assert_eq!(queries.is_empty(), second.is_empty(), "{first}");
            assert_eq!(
                queries.contains("_G"),
                first.contains(">|") && !first.contains("tmux"),
                "{first}"
            );
            assert_eq!(terminal.protocols(), [], "{first}");
            assert_eq!(answer(&mut terminal, second), "");
            assert!(terminal.is_answered());
            assert_eq!(terminal.protocols().first().copied(), protocol, "{first}");
        }
    }

    #[test]
    fn a_cell_is_sized_by_the_most_trusted_source() {
        for (variables, pixels, replies, cell) in [
            ("", (804, 484), "", Some((10, 20))),
            ("", (804, 484), "^[4;528;720t", Some((9, 22))),
            ("", (804, 484), "^[6;17;7t^[4;528;720t", Some((7, 17))),
            ("", (0, 0), "", None),
            // Windows' ssh, Go's ssh, a split of GNU Screen, and mosh.
            ("", (640, 480), "", None),
            ("", (640, 192), "", None),
            ("STY=1.pts", (1100, 484), "", None),
            ("", (1100, 484), "^[>1;10;0c", None),
        ] {
            let mut terminal = detected(variables);
            terminal.set_window(window(pixels));
            answer(&mut terminal, replies);
            // A redraw reads the window again.
            terminal.set_window(window(pixels));
            assert_eq!(
                terminal.cell().map(|cell| (cell.width, cell.height)),
                cell,
                "{pixels:?} {replies}"
            );
        }
    }

    #[test]
    fn gnu_screen_is_known_whatever_term_says() {
        let by_variable = detected("TERM=xterm-256color COLORTERM=truecolor STY=1.pts");
        let mut by_reply = detected("TERM=xterm-256color COLORTERM=truecolor");
        answer(&mut by_reply, "^[>83;40900;0c");
        for terminal in [by_variable, by_reply] {
            assert_eq!((terminal.depth, terminal.erases_in_color()), (ColorDepth::Indexed, false));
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
