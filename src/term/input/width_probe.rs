//! Finds how wide a terminal draws the characters that East Asian fonts have at twice the width.

use ratatui::layout::Position;

use super::{InputToken, TerminalReply};
use crate::term::Repertoire;

/// The reports of the cursor that are still to come, before any that acknowledges a frame.
#[derive(Clone, Copy, Debug)]
pub enum WidthProbe {
    Both,
    /// The first has given this position.
    Second(Position),
    Done,
}

impl WidthProbe {
    /// The probe and its query, which asks where the cursor is before and after three such characters.
    /// `there` moves the cursor to a place for them, and `back` returns there to erase them.
    pub fn start(repertoire: Repertoire, there: &str, back: &str) -> (Self, String) {
        if repertoire == Repertoire::Unicode {
            (Self::Both, format!("{there}\x1b[6n▄←×\x1b[6n{back}\x1b[K"))
        } else {
            (Self::Done, String::new())
        }
    }

    /// Turns the two reports into one reply, and lets every other token pass.
    pub fn filter(&mut self, token: InputToken) -> Option<InputToken> {
        match (*self, &token) {
            (Self::Both, &InputToken::Ack(start)) => {
                *self = Self::Second(start);
                None
            }
            (Self::Second(start), InputToken::Ack(end)) => {
                *self = Self::Done;
                Some(TerminalReply::SampleWidth(end.x.checked_sub(start.x)?).into())
            }
            _ => Some(token),
        }
    }
}
