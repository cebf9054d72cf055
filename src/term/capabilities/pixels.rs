//! Which protocols for images a terminal can be trusted with, and why there may be none.

use ratatui::layout::Size;

use super::{Answers, Capabilities, Relay, is_named};
use crate::picture::CellSize;
use crate::term::tmux::TmuxClient;
use crate::term::{Graphics, Protocol, TmuxState};

/// What is assumed of a terminal that does not say.
const DEFAULT_CELL: CellSize = CellSize::new(10, 20);
/// xterm's limit. Of the terminals outside tmux, only it has one so low.
const DEFAULT_LARGEST_SIXEL: Size = Size::new(1000, 1000);
const LARGEST_TMUX_SIXEL: Size = Size::new(4096, 4096);
const XTERM_IMAGES: u64 = 16;
/// The first version of kitty with placeholders.
const PLACEHOLDERS_SINCE: [u32; 2] = [0, 28];

/// What the user has to agree to, before images are sent through tmux.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consent {
    /// A change to the pane's setting.
    Passthrough,
    /// Images that cannot be called off, over a link that may be slow.
    RemoteSixel,
    /// The terminal behind tmux may not be the one that the configuration was meant for.
    UnknownTerminal,
}

/// Why there can be no pixels, and what would help.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoPixels {
    #[error(
        "This terminal does not offer real pixels. kitty, Ghostty, foot, WezTerm, Konsole and iTerm2 do."
    )]
    NotOffered,
    #[error(
        "This terminal has not said whether it has real pixels. If it has, name its protocol with --graphics."
    )]
    NoAnswer,
    #[error("xterm has real pixels only if it is started as xterm -ti vt340.")]
    PlainXterm,
    #[error("VS Code has real pixels only with terminal.integrated.enableImages on.")]
    VsCode,
    #[error("Sixel needs 256 colours, and this terminal has {0}. In xterm, set numColorRegisters.")]
    FewSixelColors(u32),
    #[error(
        "Sixel needs the size of a cell, which this terminal does not tell. Try --graphics sixel."
    )]
    UnknownCell,
    #[error("{0} does not pass real pixels on. Run selfsame outside it, or in tmux.")]
    Relay(&'static str),
    #[error(
        "The command `tmux` does not reach this tmux, as behind ssh. Run tmux on this machine. Or, in kitty or Ghostty, turn its allow-passthrough on and pass --graphics kitty."
    )]
    TmuxOutOfReach,
    #[error("A popup of tmux cannot show real pixels. Use a pane.")]
    TmuxPopup,
    #[error("{0} is too old for real pixels through tmux. They need kitty 0.28 or later.")]
    OldKitty(String),
    #[error(
        "Real pixels through this tmux need kitty or Ghostty. For a terminal with Sixel, use tmux 3.4 or later, built with --enable-sixel."
    )]
    TmuxWithoutSixel,
    #[error(
        "tmux does not know the size of a cell in the terminal outside it, so it cannot show Sixel."
    )]
    TmuxWithoutCell,
    #[error(
        "The terminals that are attached to tmux have no kind of real pixels in common. Detach the others."
    )]
    MixedClients,
    #[error(
        "The terminal outside tmux has no real pixels that tmux passes on. kitty and Ghostty have, and so have those with Sixel, such as foot."
    )]
    OuterTerminal,
}

fn has_placeholders(client: &TmuxClient) -> bool {
    let numbers = client.name.split(|character: char| !character.is_ascii_digit());
    let version = numbers.filter_map(|number| number.parse::<u32>().ok());
    is_named(&client.name, &["ghostty"])
        || is_named(&client.name, &["kitty"]) && version.ge(PLACEHOLDERS_SINCE)
}

impl Capabilities {
    /// The protocols for images that the terminal has said that it has, the best first.
    pub fn protocols(&self) -> Vec<Protocol> {
        let Answers { has_kitty, has_sixel, sixel_colors, .. } = self.answers;
        // Sixel cannot be stretched over cells, so their size must be known.
        let can_use_sixel =
            has_sixel && self.cell().is_some() && sixel_colors.is_none_or(|count| count >= 256);
        let sixel = (Protocol::Sixel, can_use_sixel);
        let kitty = (Protocol::Kitty, has_kitty);
        let offers = match (self.relay, self.tmux()) {
            _ if !self.is_answered() => vec![],
            (_, Some(tmux)) => vec![
                (Protocol::Kitty, tmux.all(has_placeholders)),
                (
                    Protocol::Sixel,
                    has_sixel && tmux.all(|client| client.has_sixel && client.cell_width > 0),
                ),
            ],
            // Zellij claims Sixel whatever is outside it.
            (Some(_), None) => vec![],
            // It never frees an image of Kitty's protocol.
            _ if self.is_named(&["konsole"]) => vec![(Protocol::Iterm2, has_sixel), sixel],
            // It asks the user's permission for each of its own images.
            _ if self.is_named(&["iterm2"]) => vec![sixel, (Protocol::Iterm2, can_use_sixel)],
            // VS Code has both or neither. It rounds a cell's size, which only Sixel depends on.
            _ if self.is_named(&["xterm.js"]) => vec![(Protocol::Iterm2, has_sixel), sixel],
            _ => {
                let has_iterm2 = self.answers.has_name && self.is_named(&["mintty", "wezterm"]);
                vec![(Protocol::Iterm2, has_iterm2), kitty, sixel]
            }
        };
        offers.into_iter().filter_map(|(protocol, has)| has.then_some(protocol)).collect()
    }

    /// How to send images to this terminal by `protocol`.
    pub fn graphics(&self, protocol: Protocol) -> Graphics {
        let is_xterm = |name: &str| is_named(name, &["xterm("]);
        let has_no_xterm =
            self.tmux().is_some_and(|tmux| tmux.all(|client| !is_xterm(&client.name)));
        let usual_largest = if has_no_xterm { LARGEST_TMUX_SIXEL } else { DEFAULT_LARGEST_SIXEL };
        Graphics {
            protocol: match (protocol, self.relay) {
                (Protocol::Kitty, Some(Relay::Tmux)) => Protocol::KittyPlaceholders,
                (Protocol::Sixel, Some(Relay::Tmux)) => Protocol::TmuxSixel,
                _ => protocol,
            },
            cell: self.cell().unwrap_or(DEFAULT_CELL),
            largest_sixel: self.answers.largest_sixel.unwrap_or(usual_largest),
            edits_images: self.answers.has_kitty_editing == Some(true),
            kept_images: is_xterm(&self.name).then_some(XTERM_IMAGES),
            erases_next_column: self.is_named(&["konsole"]),
        }
    }

    /// What images by this protocol need of the user.
    pub fn consent(&self, protocol: Protocol) -> Option<Consent> {
        match (protocol, self.tmux()) {
            (Protocol::KittyPlaceholders, None) => Some(Consent::UnknownTerminal),
            (Protocol::KittyPlaceholders, Some(tmux)) => {
                (!tmux.allows_passthrough).then_some(Consent::Passthrough)
            }
            (Protocol::TmuxSixel, Some(tmux)) => (!tmux.is_local()).then_some(Consent::RemoteSixel),
            _ => None,
        }
    }

    /// Why `protocols` is empty.
    pub fn why_no_pixels(&self) -> NoPixels {
        let Answers { has_sixel, sixel_colors, .. } = self.answers;
        match (self.relay, sixel_colors) {
            (Some(Relay::Tmux), _) if self.is_in_popup => NoPixels::TmuxPopup,
            (Some(Relay::Tmux), _) => {
                self.tmux().map_or(NoPixels::TmuxOutOfReach, |tmux| self.why_none_through(tmux))
            }
            (Some(Relay::GnuScreen), _) => NoPixels::Relay("GNU Screen"),
            (Some(Relay::Zellij), _) => NoPixels::Relay("Zellij"),
            (Some(Relay::Mosh), _) => NoPixels::Relay("mosh"),
            _ if !self.is_answered() => NoPixels::NoAnswer,
            (_, Some(count @ ..256)) => NoPixels::FewSixelColors(count),
            _ if has_sixel => NoPixels::UnknownCell,
            _ if self.is_named(&["xterm("]) => NoPixels::PlainXterm,
            _ if self.is_named(&["xterm.js"]) => NoPixels::VsCode,
            _ => NoPixels::NotOffered,
        }
    }

    fn why_none_through(&self, tmux: &TmuxState) -> NoPixels {
        let is_old =
            |client: &&TmuxClient| is_named(&client.name, &["kitty"]) && !has_placeholders(client);
        let has_pixels = |client: &TmuxClient| client.has_sixel || has_placeholders(client);
        match tmux.clients.iter().find(is_old) {
            Some(client) => NoPixels::OldKitty(client.name.replace('(', " ").replace(')', "")),
            None if tmux.clients.iter().any(has_placeholders) => NoPixels::MixedClients,
            // Such a tmux does not notice a terminal's Sixel either.
            None if !self.answers.has_sixel => NoPixels::TmuxWithoutSixel,
            None if tmux.all(has_pixels) => NoPixels::TmuxWithoutCell,
            None if tmux.clients.iter().any(has_pixels) => NoPixels::MixedClients,
            None => NoPixels::OuterTerminal,
        }
    }
}
