//! Tells a held key from separate presses. It reads no clock.
//!
//! A terminal sends a held key once, then nothing for a moment, and then at an even pace. With Kitty's
//! keyboard protocol it also reports the release.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::keymap::Action;
use crate::base::Sign;
use crate::scene::{Direction, SceneAction, StepSize};

/// The time between repeats. Keys that come faster are a burst, and fingers are slower.
const PACES: Range<Duration> = Duration::from_millis(10)..Duration::from_millis(96);
/// The time before the first repeat.
const DELAYS: Range<Duration> = Duration::from_millis(140)..Duration::from_millis(720);
/// A key is released once three repeats are missing, and at least this much time has passed.
const SILENCE: Duration = Duration::from_millis(110);
/// If its repeats come again within this time, the link had only stalled.
const STALL: Duration = Duration::from_millis(300);
/// A release may be lost, as when the window loses the focus. So a hold ends after this long without a
/// repeat, or after much longer once another key has ended its repeats.
const LOST_RELEASE: Duration = Duration::from_secs(1);
const LOST_RELEASE_WHEN_STEERED: Duration = Duration::from_secs(8);

/// An action that becomes a steady motion while its key is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Zoom(Sign),
    Pan(Direction, StepSize),
    Turn(Sign),
}

impl Move {
    pub fn of(action: Action) -> Option<Self> {
        match action {
            Action::Pan(direction, size) => Some(Self::Pan(direction, size)),
            Action::Scene(SceneAction::Zoom(sign)) => Some(Self::Zoom(sign)),
            Action::Scene(SceneAction::Rotate(sign)) => Some(Self::Turn(sign)),
            _ => None,
        }
    }

    pub fn is_zoom(self) -> bool {
        matches!(self, Self::Zoom(_))
    }
}

/// What a key turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Press {
    Separate,
    /// It is held. After its first press, this many repeats were taken for separate presses.
    BeginsHold {
        surplus: usize,
    },
    /// It belongs to a hold that has begun.
    Held,
}

#[derive(Clone, Copy)]
struct LastPress {
    key: Move,
    at: Instant,
    /// The time since the same key before it, and that one's own.
    gaps: [Option<Duration>; 2],
    was_held: bool,
}

#[derive(Default)]
pub struct HeldKeys {
    last: Option<LastPress>,
    /// The keys that are down. Without releases, that is known only during a hold.
    down: Vec<Move>,
    /// Those that were pressed during the hold, and have not yet had a step.
    tapped: Vec<Move>,
    /// The hold ends then, unless another key comes.
    until: Option<Instant>,
    is_steered: bool,
}

impl HeldKeys {
    pub fn press(&mut self, key: Move, at: Instant, reports_releases: bool) -> Press {
        let forgotten = self.until.or(self.last.map(|last| last.at + LOST_RELEASE));
        if forgotten.is_some_and(|forgotten| at > forgotten) {
            *self = Self { last: self.last, ..Self::default() };
        }
        let before = self.last.filter(|last| last.key == key);
        let gap = before.map(|before| at.saturating_duration_since(before.at));
        let press = if reports_releases {
            self.press_known(key, at, gap)
        } else {
            self.press_guessed(key, at, gap, before)
        };
        let gaps = [gap, before.and_then(|before| before.gaps[0])];
        self.last = Some(LastPress { key, at, gaps, was_held: press != Press::Separate });
        press
    }

    fn press_known(&mut self, key: Move, at: Instant, gap: Option<Duration>) -> Press {
        let is_repeat = self.down.contains(&key);
        if !is_repeat {
            self.down.retain(|other| !(key.is_zoom() && other.is_zoom()));
            self.down.push(key);
        }
        let press = match self.until {
            Some(_) => Press::Held,
            None if is_repeat && gap >= Some(PACES.start) => Press::BeginsHold { surplus: 0 },
            None => return Press::Separate,
        };
        self.tapped.extend((!is_repeat).then_some(key));
        self.is_steered |= self.down.len() > 1;
        self.until =
            Some(at + if self.is_steered { LOST_RELEASE_WHEN_STEERED } else { LOST_RELEASE });
        press
    }

    fn press_guessed(
        &mut self,
        key: Move,
        at: Instant,
        gap: Option<Duration>,
        before: Option<LastPress>,
    ) -> Press {
        let is_paced = |gap: Option<Duration>| gap.is_some_and(|gap| PACES.contains(&gap));
        // An arrow ends the repeats of a zoom's key, so the zoom lasts as long as the arrow does.
        let steers = matches!(key, Move::Pan(..)) && self.down.iter().any(|other| other.is_zoom());
        let was_down = self.down.contains(&key);
        self.down.retain(|other| steers && other.is_zoom());
        let press = match before {
            _ if steers && !was_down && !is_paced(gap) => {
                self.tapped.push(key);
                self.until = Some(at + DELAYS.end);
                return Press::Held;
            }
            Some(before) if was_down || before.was_held && gap < Some(STALL) => Press::Held,
            Some(LastPress { gaps: [earlier, first], .. })
                if is_paced(gap) && is_paced(earlier) =>
            {
                let has_first_press = first.is_some_and(|gap| DELAYS.contains(&gap));
                Press::BeginsHold { surplus: 1 + usize::from(has_first_press) }
            }
            _ => {
                *self = Self::default();
                return Press::Separate;
            }
        };
        self.down.push(key);
        self.until = Some(at + (3 * gap.unwrap_or_default()).clamp(SILENCE, STALL));
        press
    }

    /// `key` is `None` for one that moves nothing. A key may have lost its Shift since it was pressed, so
    /// one that is not known to be down releases all.
    pub fn release(&mut self, key: Option<Move>) {
        let is_known = key.is_some_and(|key| self.down.contains(&key));
        self.down.retain(|&other| is_known && Some(other) != key);
        if self.down.is_empty() {
            *self = Self::default();
        }
    }

    /// Whether a hold has begun, and has not been seen to end.
    pub fn is_holding(&self) -> bool {
        self.until.is_some()
    }

    /// The moves for the next step. None are left once the hold has ended.
    pub fn take_moves(&mut self, now: Instant) -> Vec<Move> {
        if self.until.is_none_or(|until| now > until) {
            *self = Self { last: self.last, ..Self::default() };
        }
        let tapped = self.tapped.drain(..).filter(|key| !self.down.contains(key));
        self.down.iter().copied().chain(tapped).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const IN: Move = Move::Zoom(Sign::Plus);
    const LEFT: Move = Move::Pan(Direction::Left, StepSize::Normal);

    struct Keyboard {
        keys: HeldKeys,
        now: Instant,
        reports_releases: bool,
    }

    impl Keyboard {
        fn new(reports_releases: bool) -> Self {
            Self { keys: HeldKeys::default(), now: Instant::now(), reports_releases }
        }

        /// The key comes after each of these milliseconds. `S`, `H` and a surplus tell what it was.
        fn press(&mut self, key: Move, gaps: &[u64]) -> String {
            let letter = |gap: &u64| {
                self.now += Duration::from_millis(*gap);
                match self.keys.press(key, self.now, self.reports_releases) {
                    Press::Separate => "S".to_owned(),
                    Press::BeginsHold { surplus } => surplus.to_string(),
                    Press::Held => "H".to_owned(),
                }
            };
            gaps.iter().map(letter).collect()
        }

        fn moves_after(&mut self, milliseconds: u64) -> Vec<Move> {
            self.keys.take_moves(self.now + Duration::from_millis(milliseconds))
        }
    }

    #[test]
    fn only_the_pace_of_auto_repeat_is_a_hold() {
        for (gaps, expected) in [
            (&[0, 400, 33, 33, 33][..], "SSS2H"),
            (&[0, 660, 84, 84, 84], "SSS2H"),
            (&[0, 2000, 20, 20], "SSS1"),
            (&[0, 0, 0, 1, 0, 2], "SSSSSS"),
            (&[0, 120, 110, 130, 115], "SSSSS"),
            (&[0, 70, 200, 70, 200], "SSSSS"),
            // The link stalls, and then delivers what it held back.
            (&[0, 400, 33, 33, 200, 0, 0, 0, 33, 500], "SSS2HHHHHS"),
        ] {
            assert_eq!(Keyboard::new(false).press(IN, gaps), expected, "{gaps:?}");
        }
    }

    #[test]
    fn without_releases_a_zoom_lasts_as_long_as_the_arrow_that_steers_it() {
        let mut keyboard = Keyboard::new(false);
        keyboard.press(IN, &[0, 400, 33, 33]);
        assert_eq!(keyboard.press(LEFT, &[20]), "H");
        assert_eq!(
            [keyboard.moves_after(10), keyboard.moves_after(390)],
            [vec![IN, LEFT], vec![IN]]
        );
        assert_eq!(keyboard.press(LEFT, &[400, 33, 33]), "HHH");
        assert_eq!([keyboard.moves_after(50), keyboard.moves_after(200)], [vec![IN, LEFT], vec![]]);
    }

    #[test]
    fn with_releases_each_key_counts_until_its_own() {
        let mut keyboard = Keyboard::new(true);
        for _ in 0..4 {
            assert_eq!(keyboard.press(IN, &[40]), "S");
            keyboard.keys.release(Some(IN));
        }
        assert_eq!(keyboard.press(IN, &[40, 500, 300]) + &keyboard.press(LEFT, &[100]), "S0HH");
        assert_eq!(keyboard.moves_after(100), [IN, LEFT]);
        keyboard.keys.release(Some(LEFT));
        assert_eq!(keyboard.moves_after(3000), [IN]);
        keyboard.keys.release(Some(IN));
        assert_eq!(keyboard.moves_after(3001), []);
        assert_eq!(keyboard.press(IN, &[4000, 500]), "S0");
        assert_eq!(keyboard.moves_after(1100), []);
    }
}
