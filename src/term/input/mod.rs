//! From the bytes that a terminal sends to keys, pastes, the mouse and its replies.
//!
//! The parsers at hand either hide the replies that pacing needs or take Esc and a quick key after
//! it for one key with Alt. This one loses no key, and takes a sequence however it is split.

mod key;
mod sequence;

use std::time::Duration;

use ratatui::layout::Position;

pub use key::Key;
use sequence::{ESC, Parsed};

const PASTE_END: &[u8] = b"\x1b[201~";
/// The rest of a longer paste is dropped.
const LONGEST_PASTE: usize = 1 << 18;
/// An Esc with nothing after it for this long is the key.
const ESC_WAIT: Duration = Duration::from_millis(80);
/// For this much longer, it may still turn out to have begun a sequence.
const START_WAIT: Duration = Duration::from_millis(400);
/// What is clearly part of a sequence or a paste is waited for this long.
const REST_WAIT: Duration = Duration::from_secs(3);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    Key(Key),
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

/// What a terminal says of itself when asked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TerminalReply {
    Name(String),
    /// Width and height, in the screen's pixels.
    CellSize(u16, u16),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputToken {
    Input(Input),
    /// The answer to a request for the cursor's position: all before that request has arrived.
    Ack(Position),
}

impl From<Key> for InputToken {
    fn from(key: Key) -> Self {
        Self::Input(Input::Key(key))
    }
}

#[derive(Debug, Default)]
pub struct Decoder {
    pending: Vec<u8>,
    /// The Esc that `pending` starts with has already been given out as a key.
    esc_given: bool,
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

    /// How long to wait for more bytes before calling `give_up`, if any are awaited.
    pub fn patience(&self) -> Option<Duration> {
        match self.pending[..] {
            _ if self.paste.is_some() => Some(REST_WAIT),
            [] => None,
            [ESC] if !self.esc_given => Some(ESC_WAIT),
            _ if sequence::may_be_keys(&self.pending) => Some(START_WAIT),
            _ => Some(REST_WAIT),
        }
    }

    /// Takes what is pending for what it looks like.
    pub fn give_up(&mut self) -> Vec<InputToken> {
        let mut tokens = Vec::new();
        match (self.patience(), self.paste.take()) {
            (_, Some(text)) => {
                tokens.push(pasted(&text));
                self.consume(self.pending.len());
            }
            (Some(ESC_WAIT), _) => {
                self.esc_given = true;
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
                    text.extend(
                        Some(self.pending.remove(0)).filter(|_| text.len() < LONGEST_PASTE),
                    );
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
        tokens.extend((!self.esc_given).then(|| Key::Esc.into()));
        self.consume(1);
    }

    fn consume(&mut self, length: usize) {
        self.pending.drain(..length);
        self.esc_given = false;
    }
}

fn pasted(text: &[u8]) -> InputToken {
    InputToken::Input(Input::Paste(String::from_utf8_lossy(text).into_owned()))
}

#[cfg(test)]
mod tests;
