//! A frame's request for the cursor's position, whose answer acknowledges all that was sent before it.

use ratatui::layout::Position;

use crate::term::graphics::passed_through;

pub const ACK_REQUEST: &[u8] = b"\x1b[6n";
/// The cursor is first moved to this row, in the column that is the request's sequence number.
pub const ACK_ROW: u16 = 2;
const DIRECT_NUMBERS: u16 = 32;
/// Through tmux, the columns of the first row that stand for the numbers. Their answers read as Alt-F3
/// and Ctrl-F3, which a shell ignores if they go astray. Any other answer would be typed as text.
const PASSED_COLUMNS: [u16; 2] = [3, 5];

/// Who answers the requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkRoute {
    /// The terminal, or a relay that cannot be asked.
    Direct,
    Tmux,
    /// The terminal outside tmux.
    Passthrough,
}

/// What ends a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AckRequest {
    /// With its sequence number.
    Direct(u16),
    PassedThrough(u16),
    Omitted,
}

impl LinkRoute {
    /// Sequence numbers wrap around at this.
    pub(super) fn sequence_numbers(self) -> u16 {
        if self == Self::Passthrough { PASSED_COLUMNS.len() as u16 } else { DIRECT_NUMBERS }
    }

    /// The sequence number of the request that this cursor position acknowledges.
    pub(super) fn number(self, Position { x, y }: Position) -> Option<u16> {
        match self {
            Self::Direct | Self::Tmux => (y == ACK_ROW).then_some(x),
            Self::Passthrough => (0..)
                .zip(PASSED_COLUMNS)
                .find(|&(_, column)| (x + 1, y) == (column, 0))
                .map(|(number, _)| number),
        }
    }
}

/// A request for the terminal outside tmux.
pub fn passed_request(number: u16) -> Vec<u8> {
    let column = PASSED_COLUMNS[usize::from(number)];
    passed_through(format!("\x1b[1;{column}H\x1b[6n").as_bytes())
}
