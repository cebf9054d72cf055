//! Decodes a terminal's input bytes into keys, pastes, mouse events and replies.
//!
//! Existing parsers either hide the replies that pacing needs, or read Esc and a quick key after it
//! as one key with Alt. This one loses no key, and accepts a sequence however it is split across
//! reads.

mod key;
mod key_event;
pub mod layout;
mod sequence;
mod width_probe;

use std::time::Duration;

use ratatui::layout::{Position, Size};

pub use key::Key;
use sequence::{CTRL_C, ESC, Parsed};
pub use width_probe::WidthProbe;

use super::TmuxState;

const PASTE_END: &[u8] = b"\x1b[201~";
/// The rest of a longer paste is dropped.
const LONGEST_PASTE: usize = 1 << 18;
/// An Esc with nothing after it for this long is the Esc key.
const ESC_WAIT: Duration = Duration::from_millis(80);
/// For this much longer, it may still turn out to be the start of a sequence.
const START_WAIT: Duration = Duration::from_millis(400);
/// The timeout for the rest of what is clearly a sequence or a paste.
const REST_WAIT: Duration = Duration::from_secs(3);

/// One input event for the application.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Key),
    /// Only terminals with Kitty's keyboard protocol report this.
    Release(Key),
    Paste(String),
    Mouse(Mouse),
    Report(TerminalReply),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mouse {
    pub action: MouseAction,
    pub position: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseAction {
    Press,
    Drag,
    Release,
    WheelUp,
    WheelDown,
}

/// A terminal's reply to a query about itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TerminalReply {
    Name(String),
    /// In the screen's pixels.
    CellSize(Size),
    TextArea(Size),
    /// The secondary device attributes: a model's number, a version, and a number for its options.
    Model([u32; 3]),
    /// The cells that three characters of ambiguous width take.
    SampleWidth(u16),
    Tmux(TmuxState),
    HasKittyGraphics,
    HasKittyEditing,
    /// It has Kitty's keyboard protocol.
    KittyKeyboard {
        reports_releases: bool,
    },
    SixelColors(u32),
    LargestSixel(Size),
    /// The primary device attributes. They are asked for last, so no other answer is still to come.
    Attributes {
        has_sixel: bool,
    },
}

impl From<TerminalReply> for InputToken {
    fn from(reply: TerminalReply) -> Self {
        Self::Input(Input::Report(reply))
    }
}

/// The decoder's output: an input event, or an acknowledgement for the pacer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputToken {
    Input(Input),
    /// A cursor position report. It acknowledges all output that was sent before its request.
    Ack(Position),
    /// The window or the pane has gained or lost the focus.
    FocusChange,
}

impl From<Key> for InputToken {
    fn from(key: Key) -> Self {
        Self::Input(Input::Key(key))
    }
}

/// An incremental parser of terminal input.
#[derive(Debug, Default)]
pub struct Decoder {
    pending: Vec<u8>,
    /// The Esc at the start of `pending` has already been emitted as a key.
    esc_emitted: bool,
    /// The text so far, within a paste.
    paste: Option<Vec<u8>>,
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<InputToken> {
        let mut tokens = Vec::new();
        for &byte in bytes {
            self.pending.push(byte);
            self.drain(&mut tokens);
        }
        tokens
    }

    /// How long to wait for more bytes before calling `on_timeout`. `None` if nothing is pending.
    pub fn timeout(&self) -> Option<Duration> {
        match self.pending[..] {
            // Pasted text may hold a Ctrl-C, but it does not pause there. Replies may follow it.
            [] if self
                .paste
                .as_ref()
                .is_some_and(|text| text[text.len().saturating_sub(64)..].contains(&CTRL_C)) =>
            {
                Some(START_WAIT)
            }
            _ if self.paste.is_some() => Some(REST_WAIT),
            [] => None,
            [ESC] if !self.esc_emitted => Some(ESC_WAIT),
            _ if sequence::may_be_keys(&self.pending) => Some(START_WAIT),
            _ => Some(REST_WAIT),
        }
    }

    /// Resolves the pending bytes, now that no more have come in time.
    pub fn on_timeout(&mut self) -> Vec<InputToken> {
        let mut tokens = Vec::new();
        match (self.timeout(), self.paste.take()) {
            (Some(START_WAIT), Some(_)) => tokens.push(Key::Ctrl('c').into()),
            (_, Some(text)) => {
                tokens.push(pasted(&text));
                self.consume(self.pending.len());
            }
            (Some(ESC_WAIT), _) => {
                self.esc_emitted = true;
                tokens.push(Key::Esc.into());
            }
            (Some(START_WAIT), _) => {
                self.take_esc(&mut tokens);
                self.drain(&mut tokens);
            }
            _ => self.consume(self.pending.len()),
        }
        tokens
    }

    fn drain(&mut self, tokens: &mut Vec<InputToken>) {
        while !self.pending.is_empty() {
            if let Some(text) = &mut self.paste {
                if self.pending == PASTE_END {
                    tokens.extend(self.paste.take().as_deref().map(pasted));
                    self.consume(PASTE_END.len());
                } else if PASTE_END.starts_with(&self.pending) {
                    return;
                } else {
                    // One byte past the limit is kept, so that a final Ctrl-C is seen.
                    text.truncate(LONGEST_PASTE);
                    text.push(self.pending.remove(0));
                }
                continue;
            }
            match sequence::parse(&self.pending) {
                Parsed::Unfinished => return,
                Parsed::LoneEsc => self.take_esc(tokens),
                Parsed::PasteStart(length) => {
                    self.consume(length);
                    self.paste = Some(Vec::new());
                }
                Parsed::Done(token, length) => {
                    tokens.extend(token);
                    self.consume(length);
                }
            }
        }
    }

    fn take_esc(&mut self, tokens: &mut Vec<InputToken>) {
        tokens.extend((!self.esc_emitted).then(|| Key::Esc.into()));
        self.consume(1);
    }

    fn consume(&mut self, length: usize) {
        self.pending.drain(..length);
        self.esc_emitted = false;
    }
}

fn pasted(text: &[u8]) -> InputToken {
    InputToken::Input(Input::Paste(String::from_utf8_lossy(text).into_owned()))
}

#[cfg(test)]
mod tests;
