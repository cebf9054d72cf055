//! Detects a terminal's capabilities from the environment and from its replies to queries.

mod pixels;
#[cfg(test)]
mod tests;

use std::time::Duration;

use ratatui::layout::Size;

pub use pixels::{Consent, NoPixels};

use super::graphics::kitty;
use super::{ColorDepth, LinkRoute, TerminalReply, TmuxState, WindowSize};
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

/// The pixels that some SSH clients report for any window.
const INVENTED_PIXELS: Size = Size::new(640, 480);

/// A program between this one and the terminal, which answers queries in its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relay {
    Tmux,
    GnuScreen,
    Zellij,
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
    tmux: Option<TmuxState>,
}

/// The characters that a terminal's font can be trusted to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repertoire {
    Ascii,
    /// The Linux console's: half-blocks, shades, arrows and boxes, but no braille.
    Console,
    /// Unicode without the characters of ambiguous width, such as half-blocks and arrows.
    Unambiguous,
    Unicode,
}

/// What a terminal can display.
#[derive(Clone, Debug, PartialEq)]
pub struct Capabilities {
    /// The name that it reports, or else `TERM`.
    pub name: String,
    /// Under tmux, that has the last word.
    pub claimed_depth: ColorDepth,
    pub repertoire: Repertoire,
    pub relay: Option<Relay>,
    /// How long an answer to a query may take.
    pub patience: Duration,
    /// Whether tmux has started this outside any pane.
    is_in_popup: bool,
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

/// Prefixes of the names of true-colour terminals. A name passes through SSH, which drops `COLORTERM`.
/// tmux converts colours for the terminal outside it.
const TRUE_COLOR_NAMES: &[&str] = &[
    "alacritty",
    "contour",
    "foot",
    "ghostty",
    "iterm2",
    "kitty",
    "konsole",
    "mintty",
    "rio",
    "tmux",
    "vte",
    "wezterm",
    "windows terminal",
    "xterm",
    "zellij",
];

/// The name of a terminal that reports none, by its secondary device attributes.
fn name_of_model(model: [u32; 3]) -> Option<&'static str> {
    match model {
        [0, 10, 1] => Some("Windows Terminal"),
        [0, 276, 0] => Some("xterm.js"),
        [0, version, 1] if version >= 400 => Some("Alacritty"),
        _ => None,
    }
}

fn is_named(name: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| name.to_lowercase().starts_with(prefix))
}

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
            _ if variable("ZELLIJ").is_some() => Some(Relay::Zellij),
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
        Self {
            name,
            claimed_depth: depth,
            repertoire,
            relay,
            patience,
            is_in_popup: variable("TMUX").is_some() && variable("TMUX_PANE").is_none(),
            window: None,
            answers: Answers::default(),
        }
    }

    /// Takes the window's size, as the kernel has it.
    pub fn set_window(&mut self, window: WindowSize) {
        self.window = Some(window);
    }

    /// Takes a reply. Returns further queries, if the replies so far show that they are safe.
    pub fn apply_reply(&mut self, reply: TerminalReply) -> Option<String> {
        match reply {
            TerminalReply::Name(name) => {
                self.answers.has_name = true;
                self.take_name(name);
            }
            TerminalReply::Model([83, ..]) => {
                self.relay = Some(Relay::GnuScreen);
                if self.claimed_depth == ColorDepth::True {
                    self.claimed_depth = ColorDepth::Indexed;
                }
            }
            TerminalReply::Model([84, ..]) => self.relay = Some(Relay::Tmux),
            TerminalReply::Model(_) if self.answers.has_name => {}
            TerminalReply::Model([1, 10, _]) => self.relay = Some(Relay::Mosh),
            TerminalReply::Model(model) => {
                self.relay.take_if(|relay| *relay == Relay::Tmux);
                if let Some(name) = name_of_model(model) {
                    self.take_name(name.to_owned());
                }
            }
            TerminalReply::SampleWidth(4..=6) => self.repertoire = Repertoire::Unambiguous,
            // It has taken each byte for a character.
            TerminalReply::SampleWidth(7..) => self.repertoire = Repertoire::Ascii,
            TerminalReply::SampleWidth(_) => {}
            TerminalReply::Tmux(state) => self.answers.tmux = Some(state),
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

    fn take_name(&mut self, name: String) {
        self.name = name;
        // A variable may be left over from the terminal that started this one.
        let relays = [("tmux", Relay::Tmux), ("zellij", Relay::Zellij)];
        self.relay =
            relays.into_iter().find(|(name, _)| self.is_named(&[name])).map(|(_, relay)| relay);
        if self.is_named(TRUE_COLOR_NAMES) && self.claimed_depth == ColorDepth::Indexed {
            self.claimed_depth = ColorDepth::True;
        }
    }

    /// What tmux has said, if this runs in it and can ask it.
    pub fn tmux(&self) -> Option<&TmuxState> {
        self.answers.tmux.as_ref().filter(|_| self.relay == Some(Relay::Tmux))
    }

    /// Where tmux would reduce true colour to 256, a choice that is made here looks better.
    pub fn depth(&self) -> ColorDepth {
        match (self.tmux().filter(|tmux| !tmux.clients.is_empty()), self.claimed_depth) {
            (None, depth) | (_, depth @ (ColorDepth::None | ColorDepth::Sixteen)) => depth,
            (Some(tmux), _) if tmux.all(|client| client.depth == ColorDepth::True) => {
                ColorDepth::True
            }
            (Some(_), _) => ColorDepth::Indexed,
        }
    }

    pub fn link_route(&self) -> LinkRoute {
        match self.tmux() {
            None => LinkRoute::Direct,
            Some(tmux) if tmux.can_acknowledge() => LinkRoute::Passthrough,
            Some(_) => LinkRoute::Tmux,
        }
    }

    /// Whether the link may be slower than its acknowledgements show.
    pub fn hides_link(&self) -> bool {
        self.relay.is_some()
            && !self.tmux().is_some_and(|tmux| tmux.is_local() || tmux.can_acknowledge())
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
        is_named(&self.name, prefixes)
    }

    /// Whether erasing fills with the current background colour (terminfo's `bce`).
    pub fn erases_in_color(&self) -> bool {
        self.relay != Some(Relay::GnuScreen) && self.claimed_depth != ColorDepth::None
    }

    /// A cell's size in the screen's pixels, from the most trusted source that gives a likely one.
    pub fn cell(&self) -> Option<CellSize> {
        // Under mosh the kernel keeps the first window's pixels, and under GNU Screen the whole display's.
        let is_stale = matches!(self.relay, Some(Relay::Mosh | Relay::GnuScreen));
        let window = self.window.filter(|window| !is_stale && window.pixels != INVENTED_PIXELS);
        // iTerm2 answers in points, which on a Retina screen have two of its pixels each.
        let is_in_points =
            self.is_named(&["iterm2"]) && window.is_some_and(|window| window.pixels != Size::ZERO);
        let derived = self.answers.derived_cell.filter(|_| !is_stale && !is_in_points);
        let is_likely = |cell: &Size| {
            let aspect = f64::from(cell.height) / f64::from(cell.width);
            (2..=100).contains(&cell.width) && (1.3..=3.0).contains(&aspect)
        };
        let stated = self
            .tmux()
            .and_then(|tmux| tmux.cell)
            .or(self.answers.cell)
            .filter(|cell| cell.width.max(cell.height) <= 300);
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
