//! A frame's request for the cursor's position, whose answer acknowledges all that was sent before it.

use std::time::{Duration, Instant};

use ratatui::layout::Position;

use crate::term::graphics::passed_through;

pub const ACK_REQUEST: &[u8] = b"\x1b[6n";
/// The cursor is first moved to this row, in the column that is the request's sequence number.
pub const ACK_ROW: u16 = 2;

/// Requests go through tmux for this long after a key, and after the link is new.
const AFTER_KEY: Duration = Duration::from_millis(350);
const AT_FIRST: Duration = Duration::from_millis(2500);
/// Later, one goes just after tmux has confirmed the focus. It is under way for this fraction of the time.
const AFTER_LOOK: Duration = Duration::from_millis(60);
const EXPOSURE: f64 = 0.025;
const LEAST_WAY: Duration = Duration::from_millis(50);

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
        if self == Self::Passthrough { 7 } else { 32 }
    }

    /// The sequence number of the request that this cursor position acknowledges.
    pub(super) fn number(self, Position { x, y }: Position) -> Option<u16> {
        match self {
            Self::Direct | Self::Tmux => (y == ACK_ROW).then_some(x),
            Self::Passthrough => {
                x.checked_sub(1).filter(|&x| y == 0 && x < self.sequence_numbers())
            }
        }
    }
}

/// A request for the terminal outside tmux. Its answer reads as F3 with a modifier, so tmux takes it for
/// one harmless key if it goes astray. Any other answer would be typed as text.
pub fn passed_request(number: u16) -> Vec<u8> {
    passed_through(format!("\x1b[1;{}H\x1b[6n", number + 2).as_bytes())
}

/// Decides when a request may pass through tmux. The answer goes to whatever has the focus by then, and
/// cancels a prefix key, so few are sent unless the user has just typed here.
pub struct FocusGate {
    /// When tmux last confirmed the focus. `None` if it has denied that since.
    confirmed: Option<Instant>,
    open_until: Instant,
    last_request: Instant,
}

impl FocusGate {
    pub fn new(now: Instant) -> Self {
        Self { confirmed: None, open_until: now + AT_FIRST, last_request: now }
    }

    /// Admits requests as at first, for a new link.
    pub fn reopen(&mut self, now: Instant) {
        self.open_until = now + AT_FIRST;
    }

    pub fn note_key(&mut self, now: Instant) {
        self.open_until = self.open_until.max(now + AFTER_KEY);
    }

    pub fn note_focus(&mut self, has_focus: bool, now: Instant) {
        self.confirmed = has_focus.then_some(now);
    }

    /// Whether a request may go now. If so, it counts as sent.
    pub fn admits(&mut self, round_trip: Duration, now: Instant) -> bool {
        let is_due = now > self.last_request + (round_trip + LEAST_WAY).div_f64(EXPOSURE);
        let admits = self.confirmed.is_some_and(|confirmed| {
            now < self.open_until || is_due && now < confirmed + AFTER_LOOK
        });
        if admits {
            self.last_request = now;
        }
        admits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_follow_a_key_closely_are_rare_otherwise_and_need_the_focus() {
        let start = Instant::now();
        let mut gate = FocusGate::new(start);
        // Ten seconds of frames, 25 ms apart. tmux is asked four times a second.
        let mut admitted = |from: u64, has_focus: bool, has_key: bool| {
            let times = (0..400)
                .map(|frame| (frame, start + Duration::from_millis(1000 * from + 25 * frame)));
            let admitted = times.filter(|&(frame, now)| {
                if frame % 10 == 0 {
                    gate.note_focus(has_focus, now);
                }
                if frame == 0 && has_key {
                    gate.note_key(now);
                }
                gate.admits(Duration::from_millis(100), now)
            });
            admitted.count()
        };
        assert_eq!(admitted(0, false, true), 0);
        assert_eq!(admitted(10, true, true), 14 + 1);
        assert_eq!(admitted(20, true, false), 2);
    }
}
