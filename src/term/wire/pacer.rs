//! Flow control: when the next frame may be sent, and how large it may be.
//!
//! sshd buffers megabytes before a write blocks, so blocking says nothing about the link. Instead
//! each frame ends with a request that the terminal acknowledges once it has processed the frame.
//! The acknowledgements give the link's speed, and no more is sent than the link can carry before
//! the next frame is due.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::acknowledgement::LinkRoute;

/// The seconds that a frame may occupy the link, and so the longest that a key's response waits.
pub const FRAME_TIME: f64 = 0.17;
/// The bytes per second assumed before any measurement, and if the terminal never acknowledges.
const FIRST_GUESS: f64 = 50_000.0;
const SILENT_GUESS: f64 = 110_000.0;
/// The estimated rate is clamped to this range.
const RATES: (f64, f64) = (2_000.0, 200e6);
/// One acknowledgement raises the estimate by at most this factor.
const MOST_GROWTH: f64 = 16.0;
/// The fraction by which the round trip may be too long.
const JITTER: f64 = 0.3;
/// A frame is a useful sample of the rate only if it has this many bytes, or a quarter of them and
/// took this many seconds.
const MIN_SAMPLE_BYTES: usize = 1500;
const MIN_SAMPLE_TIME: f64 = 0.1;
/// Seconds that are longer than a terminal's own delays.
const SATURATED_AFTER: f64 = 0.05;
/// The seconds that a terminal without a graphics card may take to draw a large window.
const LONGEST_DRAWING: f64 = 0.15;
/// A terminal that has not acknowledged the first request after this long is assumed never to.
const FIRST_ACK_TIMEOUT: Duration = Duration::from_millis(700);
/// An acknowledgement that is this late counts as lost. Through tmux that happens often, so there the wait
/// is shorter, besides two round trips.
const ACK_TIMEOUT: Duration = Duration::from_secs(3);
const PASSED_ACK_TIMEOUT: Duration = Duration::from_millis(700);

/// Frames that ask for no acknowledgement use this fraction of the rate, since nothing would show a queue.
const BLIND_FRACTION: f64 = 0.8;

/// The measured round-trip time and throughput of the link.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LinkStats {
    /// `None` until the first acknowledgement.
    pub round_trip: Option<Duration>,
    /// In bytes a second, once it has been measured.
    pub rate: Option<f64>,
    /// Whether a frame has kept the link busy for long enough to show its limit. Until then, the link
    /// may be much faster than `rate`.
    pub was_saturated: bool,
    /// The number of the last image that was sent in full, or else as a moving picture.
    pub delivered: u64,
}

#[derive(Clone, Copy, Debug)]
struct UnackedFrame {
    sent: Instant,
    bytes: usize,
    number: u16,
}

/// Estimates the link's speed from acknowledgements, and schedules frames to match.
#[derive(Debug)]
pub struct Pacer {
    /// The user's limit, in bytes a second.
    pub cap: Option<f64>,
    link_stats: LinkStats,
    started: Instant,
    patience: Duration,
    unacked: VecDeque<UnackedFrame>,
    next_number: u16,
    route: LinkRoute,
    /// The bytes without a request since the last with one, and when the link will have sent them.
    blind_bytes: usize,
    blind_until: Instant,
    last_ack: Instant,
    /// The bytes of the last frame that was acknowledged, and the seconds that the link spent on it.
    last_sample: (f64, f64),
    /// When the link will have sent all that it has been given, and when the cap allows more.
    idle_at: Instant,
    allowed_at: Instant,
}

impl Pacer {
    /// Acknowledgements are awaited at an exit for `patience` from `now`, even if none has come.
    pub fn new(patience: Duration, route: LinkRoute, now: Instant) -> Self {
        Self {
            cap: None,
            patience,
            link_stats: LinkStats::default(),
            started: now,
            unacked: VecDeque::new(),
            next_number: 0,
            route,
            blind_bytes: 0,
            blind_until: now,
            last_ack: now,
            last_sample: (0.0, 0.0),
            idle_at: now,
            allowed_at: now,
        }
    }

    pub fn link_stats(&self) -> LinkStats {
        self.link_stats
    }

    fn is_silent(&self, now: Instant) -> bool {
        self.link_stats.round_trip.is_none() && now >= self.started + FIRST_ACK_TIMEOUT
    }

    /// Whether acknowledgements are in flight, which would reach the shell after an exit now.
    pub fn awaits_acks(&self, now: Instant) -> bool {
        let may_answer = self.link_stats.round_trip.is_some() || now < self.started + self.patience;
        !self.unacked.is_empty() && may_answer
    }

    /// The round trip, or the longest that it is expected to be.
    pub fn longest_round_trip(&self) -> Duration {
        self.link_stats.round_trip.unwrap_or(self.patience / 2)
    }

    /// The most bytes for the next frame.
    pub fn budget(&self, now: Instant) -> usize {
        (self.rate(now).min(self.cap.unwrap_or(f64::MAX)) * FRAME_TIME) as usize
    }

    /// When the next frame may be sent, unless an acknowledgement arrives first.
    pub fn ready_at(&self) -> Instant {
        let by_time = self.idle_at.max(self.allowed_at).max(self.blind_until);
        let (Some(round_trip), Some(oldest)) = (self.link_stats.round_trip, self.unacked.front())
        else {
            return by_time;
        };
        // One bandwidth-delay product may be in flight behind the oldest unacknowledged frame.
        let behind: usize = self.unacked.iter().skip(1).map(|frame| frame.bytes).sum();
        let behind = behind + self.blind_bytes;
        let room = self.link_stats.rate.map_or(0.0, |rate| rate * round_trip.as_secs_f64()) + 256.0;
        let is_overdue = (self.link_stats.rate.is_none() && oldest.bytes >= MIN_SAMPLE_BYTES)
            || behind as f64 > room;
        if is_overdue { by_time.max(self.lost_at(oldest)) } else { by_time }
    }

    pub fn next_number(&self) -> u16 {
        self.next_number
    }

    /// Whether the round trip is unknown, and nothing is under way that would show it.
    pub fn lacks_round_trip(&self) -> bool {
        self.link_stats.round_trip.is_none() && self.unacked.is_empty()
    }

    /// How many frames are unacknowledged before the first with this number, if that is.
    pub fn frames_before(&self, number: Option<u16>) -> Option<usize> {
        self.unacked.iter().position(|frame| Some(frame.number) == number)
    }

    /// Records a sent frame, which ends with an acknowledgement request.
    pub fn sent(&mut self, bytes: usize, now: Instant) {
        self.occupy(bytes, now);
        self.unacked.push_back(UnackedFrame { sent: now, bytes, number: self.next_number });
        self.next_number = (self.next_number + 1) % self.route.sequence_numbers();
        self.blind_bytes = 0;
    }

    /// Records a sent frame without one.
    pub fn sent_blind(&mut self, bytes: usize, now: Instant) {
        self.blind_until = self.idle_at.max(now)
            + Duration::from_secs_f64(bytes as f64 / (BLIND_FRACTION * self.rate(now)));
        self.occupy(bytes, now);
        self.blind_bytes += bytes;
    }

    fn lost_at(&self, frame: &UnackedFrame) -> Instant {
        let timeout = match (self.route, self.link_stats.round_trip) {
            (LinkRoute::Passthrough, Some(round_trip)) => PASSED_ACK_TIMEOUT + 2 * round_trip,
            _ => ACK_TIMEOUT,
        };
        frame.sent.max(self.last_ack) + timeout
    }

    /// Gives up the acknowledgements, if the oldest is too late. Returns whether it did.
    pub fn expire(&mut self, now: Instant) -> bool {
        let is_lost = self.unacked.front().is_some_and(|oldest| now >= self.lost_at(oldest));
        if is_lost {
            self.unacked.clear();
            // The link may have slowed down instead, and blind frames would never show that.
            if let (LinkRoute::Passthrough, Some(rate)) = (self.route, &mut self.link_stats.rate) {
                *rate = (*rate / 2.0).max(RATES.0);
            }
        }
        is_lost
    }

    fn occupy(&mut self, bytes: usize, now: Instant) {
        self.expire(now);
        self.idle_at =
            self.idle_at.max(now) + Duration::from_secs_f64(bytes as f64 / self.rate(now));
        self.allowed_at =
            now + Duration::from_secs_f64(self.cap.map_or(0.0, |cap| bytes as f64 / cap));
    }

    /// Records an acknowledgement. Its sequence `number`, if any, reveals lost earlier ones.
    pub fn acknowledge(&mut self, number: Option<u16>, now: Instant) {
        let lost = self.frames_before(number).unwrap_or(0);
        self.unacked.drain(..lost);
        let Some(frame) = self.unacked.pop_front() else { return };
        let round_trip = self.link_stats.round_trip.unwrap_or(Duration::MAX).min(now - frame.sent);
        // The time that the link spent on this frame alone.
        let spent = now
            .saturating_duration_since((frame.sent + round_trip).max(self.last_ack))
            .as_secs_f64();
        let old = self.rate(now);
        let seen = self.believable_rate(frame, spent, round_trip, old);
        // After a stall the budget allows only small frames, so those must be able to raise it.
        let is_held_back = self.link_stats.rate.is_some()
            && seen > old
            && frame.bytes as f64 >= old * FRAME_TIME / 8.0;
        let is_sample = frame.bytes >= MIN_SAMPLE_BYTES
            || (spent > MIN_SAMPLE_TIME && frame.bytes >= MIN_SAMPLE_BYTES / 4);
        // A terminal takes its time to draw even the smallest frame. If that counted against the link,
        // each frame would be smaller than the last.
        let was_drawing = self.link_stats.rate.is_some()
            && seen < old
            && spent < LONGEST_DRAWING
            && (frame.bytes as f64) < old * FRAME_TIME / 3.0;
        if is_sample && !was_drawing || is_held_back {
            let rate = match self.link_stats.rate {
                None => seen.min(old * MOST_GROWTH.powi(2)),
                // A short frame that was slow more likely met jitter than a slower link.
                Some(_) if seen < old => old + (seen - old) * (spent / FRAME_TIME).min(1.0),
                Some(_) => {
                    old + (seen.min(old * MOST_GROWTH) - old)
                        * (frame.bytes as f64 / (old * FRAME_TIME)).min(1.0)
                        / 2.0
                }
            };
            self.link_stats.rate = Some(rate.clamp(RATES.0, RATES.1));
            self.link_stats.was_saturated |= spent > SATURATED_AFTER;
        }
        self.link_stats.round_trip = Some(round_trip);
        self.last_ack = now;

        let rate = self.rate(now);
        let finish = |free: Instant, frame: &UnackedFrame| {
            free.max(frame.sent) + Duration::from_secs_f64(frame.bytes as f64 / rate)
        };
        self.idle_at = self.unacked.iter().fold(now.checked_sub(round_trip).unwrap_or(now), finish);
    }

    /// The rate that a frame shows, which took the link `spent` seconds. An acknowledgement that is late
    /// makes the next frame look quick, and too high a rate would make the one after that far too large.
    fn believable_rate(
        &mut self,
        frame: UnackedFrame,
        spent: f64,
        round_trip: Duration,
        old: f64,
    ) -> f64 {
        let bytes = frame.bytes as f64;
        let (last_bytes, last_spent) = std::mem::replace(&mut self.last_sample, (bytes, spent));
        let alone = bytes / spent.max(1e-5);
        let was_queued = self.last_ack > frame.sent + round_trip;
        let with_last =
            if was_queued { (bytes + last_bytes) / (spent + last_spent).max(1e-5) } else { alone };
        // The round trip may have been measured by a late one too.
        let certain = bytes / (spent + JITTER * round_trip.as_secs_f64()).max(1e-5);
        alone.min(with_last.max(old)).min(certain.max(1.25 * old))
    }

    fn rate(&self, now: Instant) -> f64 {
        let guess =
            if self.is_silent(now) { self.cap.unwrap_or(SILENT_GUESS) } else { FIRST_GUESS };
        self.link_stats.rate.unwrap_or(guess)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sends all that the pacer allows for ten simulated seconds. `speed` is a function of the time, and
    /// `round_trip` of the frame's index and the time: `None` loses that acknowledgement. Returns the
    /// longest wait and the bytes a second, from the time `from` on.
    fn simulate(
        speed: impl Fn(f64) -> f64,
        round_trip: impl Fn(usize, f64) -> Option<f64>,
        cap: Option<f64>,
        from: f64,
    ) -> (f64, f64) {
        let start = Instant::now();
        let mut pacer = Pacer { cap, ..Pacer::new(FIRST_ACK_TIMEOUT, LinkRoute::Direct, start) };
        let mut acks = VecDeque::new();
        let mut frames = 0;
        let mut wire_free = 0.0;
        let mut longest = 0.0;
        let mut total = 0;
        for tick in 0..10_000 {
            let time = f64::from(tick) / 1000.0;
            let now = start + Duration::from_secs_f64(time);
            while acks.front().is_some_and(|&(due, _)| due <= time) {
                pacer.acknowledge(acks.pop_front().map(|(_, number)| number), now);
            }
            if pacer.ready_at() <= now {
                let bytes = if tick == 0 { 40 } else { pacer.budget(now) };
                let number = pacer.next_number();
                pacer.sent(bytes, now);
                wire_free = f64::max(wire_free, time) + bytes as f64 / speed(time);
                acks.extend(round_trip(frames, time).map(|delay| (wire_free + delay, number)));
                frames += 1;
                if time >= from {
                    longest = f64::max(longest, wire_free - time);
                    total += bytes;
                }
            }
        }
        (longest, total as f64 / (10.0 - from))
    }

    /// A round trip that stays the same. The acknowledgements from one short interval are lost.
    fn lossy(round_trip: f64) -> impl Fn(usize, f64) -> Option<f64> {
        move |_, time| (!(3.0..3.17).contains(&time)).then_some(round_trip)
    }

    #[test]
    fn a_link_of_any_speed_is_kept_busy_and_its_queue_short() {
        for (speed, round_trip) in [(16e3, 0.1), (125e3, 0.1), (125e3, 0.6), (1e7, 0.002)] {
            let (wait, rate) = simulate(|_| speed, lossy(round_trip), None, 5.0);
            assert!(wait < 0.25 && rate > 0.8 * speed, "{speed}: waits {wait}, carries {rate}");
        }
    }

    #[test]
    fn a_change_of_speed_is_followed_either_way() {
        for (before, after) in [(500e3, 125e3), (16e3, 1e6)] {
            let (wait, rate) =
                simulate(|time| if time < 2.0 { before } else { after }, lossy(0.1), None, 5.0);
            assert!(wait < 0.25 && rate > 0.8 * after, "{after}: waits {wait}, carries {rate}");
        }
    }

    #[test]
    fn a_link_that_has_stalled_is_used_in_full_again() {
        let speed = |time: f64| if time < 0.5 { 3e3 } else { 125e3 };
        let (wait, rate) = simulate(speed, lossy(0.06), None, 5.0);
        assert!(wait < 0.25 && rate > 100e3, "waits {wait}, carries {rate}");
    }

    #[test]
    fn a_late_acknowledgement_does_not_make_later_frames_wait() {
        for late in 0..8 {
            let delay = if late == 0 { 0.05 } else { 0.15 };
            let round_trip = |frame: usize, _| Some(0.1 + if frame == late { delay } else { 0.0 });
            let (wait, _) = simulate(|_| 125e3, round_trip, None, 0.0);
            assert!(wait < 0.3, "{late}: waits {wait}");
        }
    }

    #[test]
    fn the_time_that_a_terminal_takes_to_draw_does_not_count_against_the_link() {
        let mut now = Instant::now();
        let mut pacer = Pacer::new(FIRST_ACK_TIMEOUT, LinkRoute::Direct, now);
        for frame in 0..200 {
            // Whole budgets find the rate, and then come the small frames of a motion.
            let (bytes, drawing) = match frame {
                0 => (40, 0.0),
                1..20 => (pacer.budget(now), 0.0),
                _ => (pacer.budget(now) / 7, 0.04),
            };
            pacer.sent(bytes, now);
            now += Duration::from_secs_f64(0.001 + drawing + bytes as f64 / 1e6);
            pacer.acknowledge(None, now);
        }
        let rate = pacer.link_stats().rate.unwrap();
        assert!((0.9e6..1.1e6).contains(&rate), "{rate}");
    }

    #[test]
    fn a_silent_terminal_is_paced_by_time_to_fit_a_megabit() {
        let (wait, rate) = simulate(|_| 125e3, |_, _| None, None, 5.0);
        assert!(wait < 0.25 && rate > 100e3, "waits {wait}, carries {rate}");
    }

    #[test]
    fn the_cap_holds_however_fast_the_answers_come() {
        let (_, rate) = simulate(|_| 1e8, lossy(0.001), Some(30e3), 5.0);
        assert!((28e3..31.5e3).contains(&rate), "{rate}");
    }
}
