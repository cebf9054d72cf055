//! Which frames ask for an acknowledgement, and which answers the pacer gets. It reads no clock.
//!
//! An answer from the terminal outside tmux goes to whatever has the focus by then, and cancels a prefix
//! key. So few requests pass through, unless the user is holding a key here.

use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::acknowledgement::{AckRequest, LinkRoute};
use super::pacer::Pacer;

/// Every frame asks while keys come this closely, and for this long after the link is new. A single key
/// is often followed by tmux's own.
const KEY_REPEAT: Duration = Duration::from_millis(70);
const AT_FIRST: Duration = Duration::from_millis(2500);
/// Later, one asks just after tmux has confirmed the focus, once in so many times that its answer takes.
const JUST_CONFIRMED: Duration = Duration::from_millis(60);
const ANSWER_TIMES_APART: u32 = 40;
/// What an answer takes besides the round trip.
const TERMINAL_DELAY: Duration = Duration::from_millis(50);
/// tmux does not always tell that the focus has gone, so its word holds only this long.
const CONFIRMATION_HOLDS: Duration = Duration::from_millis(2500);

pub struct FlowControl {
    pub pacer: Pacer,
    patience: Duration,
    route: LinkRoute,
    /// The requests that tmux has yet to answer, where the pacer's pass through it.
    tmux_requests: usize,
    focus_confirmed: Option<Instant>,
    last_key: Option<Instant>,
    asks_until: Instant,
    /// `None` after an answer has gone astray, until the next key.
    last_request: Option<Instant>,
    has_lost_answer: bool,
}

impl FlowControl {
    pub fn new(patience: Duration, now: Instant) -> Self {
        Self {
            pacer: Pacer::new(patience, LinkRoute::Direct, now),
            patience,
            route: LinkRoute::Direct,
            tmux_requests: 0,
            focus_confirmed: None,
            last_key: None,
            asks_until: now,
            last_request: None,
            has_lost_answer: false,
        }
    }

    pub fn route(&self) -> LinkRoute {
        self.route
    }

    pub fn set_route(&mut self, route: LinkRoute, now: Instant) {
        let old = std::mem::replace(&mut self.route, route);
        if old != route && [old, route].contains(&LinkRoute::Passthrough) {
            self.measure_anew(now);
        }
    }

    /// Forgets the link's speed.
    pub fn measure_anew(&mut self, now: Instant) {
        self.pacer = Pacer::new(self.patience, self.route, now);
        self.tmux_requests = 0;
        self.asks_until = now + AT_FIRST;
        self.last_request = Some(now);
    }

    pub fn note_key(&mut self, now: Instant) {
        let is_repeat = self.last_key.replace(now).is_some_and(|last| now < last + KEY_REPEAT);
        if self.pacer.link_stats().round_trip.is_none() {
            self.asks_until = now + AT_FIRST;
        } else if is_repeat {
            self.asks_until = self.asks_until.max(now + KEY_REPEAT);
        }
        self.last_request.get_or_insert(now);
    }

    pub fn note_focus(&mut self, has_focus: bool, now: Instant) {
        self.focus_confirmed = has_focus.then_some(now);
    }

    /// Whether a request has gone unanswered since the last call. tmux may have dropped more with it.
    pub fn take_lost_answer(&mut self, now: Instant) -> bool {
        self.expire(now);
        std::mem::take(&mut self.has_lost_answer)
    }

    fn expire(&mut self, now: Instant) {
        if self.route == LinkRoute::Passthrough && self.pacer.expire(now) {
            self.last_request = None;
            self.has_lost_answer = true;
        }
    }

    /// What the next frame ends with.
    pub fn next_request(&mut self, now: Instant) -> AckRequest {
        let number = self.pacer.next_number();
        if self.route != LinkRoute::Passthrough {
            return AckRequest::Direct(number);
        }
        self.expire(now);
        let answer_time = self.pacer.link_stats().round_trip.unwrap_or_default() + TERMINAL_DELAY;
        let may_ask =
            self.focus_confirmed.zip(self.last_request).is_some_and(|(confirmed, last)| {
                if now < self.asks_until {
                    now < confirmed + CONFIRMATION_HOLDS
                } else {
                    now < confirmed + JUST_CONFIRMED
                        && now > last + ANSWER_TIMES_APART * answer_time
                }
            });
        if !may_ask {
            return AckRequest::Omitted;
        }
        self.last_request = Some(now);
        AckRequest::PassedThrough(number)
    }

    /// Records a frame.
    pub fn sent(&mut self, bytes: usize, request: AckRequest, now: Instant) {
        match request {
            AckRequest::Direct(_) | AckRequest::PassedThrough(_) => self.pacer.sent(bytes, now),
            AckRequest::Omitted => self.pacer.sent_blind(bytes, now),
        }
    }

    /// Records queries, which end with a request that does not pass through tmux.
    pub fn sent_queries(&mut self, bytes: usize, now: Instant) {
        match self.route {
            LinkRoute::Direct | LinkRoute::Tmux => self.pacer.sent(bytes, now),
            LinkRoute::Passthrough => self.tmux_requests += 1,
        }
    }

    pub fn acknowledge(&mut self, position: Position, now: Instant) {
        let number = self.route.number(position);
        if self.route == LinkRoute::Passthrough {
            let Some(unanswered) = self.pacer.frames_before(number) else {
                self.tmux_requests = self.tmux_requests.saturating_sub(1);
                return;
            };
            self.has_lost_answer |= unanswered > 0;
        }
        self.pacer.acknowledge(number, now);
    }

    /// Whether answers are in flight, which would reach the shell after an exit now.
    pub fn awaits_answers(&self, now: Instant) -> bool {
        self.tmux_requests > 0 || self.pacer.awaits_acks(now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_go_with_a_held_key_are_rare_otherwise_and_stop_once_one_goes_astray() {
        let start = Instant::now();
        let mut flow = FlowControl::new(Duration::ZERO, start);
        flow.set_route(LinkRoute::Passthrough, start);
        let mut now = start;
        // Ten seconds of frames, 25 ms apart. tmux is asked four times a second.
        let mut requests = |has_focus: bool, keys: usize, is_answered: bool| {
            let mut count = 0;
            for frame in 0..400 {
                if frame % 10 == 0 {
                    flow.note_focus(has_focus, now);
                }
                if frame < keys {
                    flow.note_key(now);
                }
                let request = flow.next_request(now);
                flow.sent(100, request, now);
                now += Duration::from_millis(25);
                if let AckRequest::PassedThrough(number) = request {
                    count += 1;
                    if is_answered {
                        flow.acknowledge(Position::new([2, 4][usize::from(number)], 0), now);
                    }
                }
            }
            (count, flow.take_lost_answer(now))
        };
        assert_eq!(requests(false, 0, true), (0, false));
        // A link that is still unknown is asked for 2.5 s, and then once in 40 times 75 ms.
        assert_eq!(requests(true, 1, true), (100 + 2, false));
        assert_eq!(requests(true, 1, true), (3, false));
        // Each repeat asks, and so do the two frames after the last.
        assert_eq!(requests(true, 41, true), (40 + 2 + 2, false));
        assert_eq!(requests(true, 0, false), (1, true));
        assert_eq!(requests(true, 0, true), (0, false));
        assert_eq!(requests(true, 1, true), (3, false));
    }
}
