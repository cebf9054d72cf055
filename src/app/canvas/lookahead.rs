//! Chooses the key pictures that are computed ahead of a motion: which view, and how many pixels.
//! It reads no clock.

use std::time::Duration;

use crate::picture::{Frame, Resampling, View};
use crate::term::{Graphics, LinkSpeed};

/// The times that a key picture of a timed motion may take.
const LEADS: [Duration; 7] = {
    const fn after(milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }
    [after(45), after(70), after(105), after(160), after(240), after(360), after(540)]
};
const SHORTEST_USEFUL_LEAD: Duration = LEADS[2];
/// A key picture serves for this many times the interval between two, so the next one may be late.
const SERVES_FOR: f64 = 1.6;
const SERVES_UNTIL: f64 = 1.0 + SERVES_FOR;
/// The most that the view changes while one is computed, as the logarithm of a zoom. More time would
/// give more pixels, but they would be enlarged by more than that gains.
const MOST_CHANGE: f64 = 0.5;
const MOST_TIMED_PIXELS: f64 = 1e6;
/// About how long its first coarse pass takes on a slow link.
const SENDING_TIME: Duration = Duration::from_millis(250);
/// Such a link carries few of its pixels, so only this many of the leads are worth their delay.
const SLOW_LEADS: usize = 2;
/// A dive slows down for its key pictures, until one takes this long to reach the terminal. Then they
/// get fewer pixels, but under the least only if sending alone would take too long.
const LONGEST_KEY: Duration = Duration::from_secs(1);
const LONGEST_SENDING: Duration = Duration::from_millis(2600);
const LEAST_KEY_PIXELS: f64 = 400_000.0;
/// About the bytes that a pixel of a detailed picture takes on a slow link, if the terminal edits images.
/// If it does not, the tiles' margins and placements double that.
const PIXEL_BYTES: f64 = 0.7;

/// Where the screen is going.
#[derive(Default)]
pub enum Course {
    /// To the requested view, and no further.
    #[default]
    Ending,
    /// It keeps its time. This gives the view after so long.
    Timed(Box<dyn Fn(Duration) -> View>),
    /// It waits for its pictures. The request is for the next of them.
    Keyed,
}

/// What the screen shows, if that is not the requested view.
#[derive(Default)]
pub struct Movement {
    pub shown: Option<View>,
    pub course: Course,
}

/// The next key picture of a timed motion.
pub struct TimedKey {
    /// It holds every view for which the picture will serve.
    pub view: View,
    /// How long the picture may take, and how long after it the next one is begun.
    pub lead: Duration,
    pub interval: Duration,
    /// Whether the motion will have ended by then.
    pub is_last: bool,
}

impl TimedKey {
    /// `None` if the motion is too fast for any picture to serve more than one frame.
    /// Where it uncovers new parts, each lead is at most one size longer than the `last`, so that the picture
    /// before serves long enough.
    pub fn of(
        course: &dyn Fn(Duration) -> View,
        last: Option<Duration>,
        link_speed: LinkSpeed,
        frame: Frame,
    ) -> Option<Self> {
        let delay = if link_speed == LinkSpeed::Slow { SENDING_TIME } else { Duration::ZERO };
        let [now, soon] = [Duration::ZERO, SHORTEST_USEFUL_LEAD].map(course);
        let uncovers = !Resampling::between(&now, &soon, frame).is_covered();
        // The screen cannot move without the first picture of what it uncovers, so that one goes at once.
        let is_urgent = uncovers && last.is_none();
        let course = |time: Duration| course(if is_urgent { time } else { time + delay });
        let now = course(Duration::ZERO);
        let sizes = match link_speed {
            LinkSpeed::Slow => SLOW_LEADS,
            LinkSpeed::Fast => {
                1 + LEADS.iter().filter(|&&lead| !uncovers || Some(lead) <= last).count()
            }
        };
        let is_near = |lead: &&Duration| {
            let later = Resampling::between(&now, &course(lead.mul_f64(SERVES_UNTIL)), frame);
            later.magnification().max(later.reach()).ln() <= MOST_CHANGE * SERVES_UNTIL
        };
        if !is_near(&&SHORTEST_USEFUL_LEAD) {
            return None;
        }
        let lead = *LEADS.iter().take(sizes).rfind(is_near).unwrap_or(&LEADS[0]);
        let interval = lead.max(delay);
        let (first, last) = (course(lead), course(lead + interval.mul_f64(SERVES_FOR)));
        let is_last = first == last;
        Some(Self {
            view: if is_last { last } else { holding(&first, &last, frame) },
            lead,
            interval: if is_urgent { lead } else { interval },
            is_last,
        })
    }

    pub fn pixels(&self, pixels_per_second: f64) -> f64 {
        (0.85 * pixels_per_second * self.lead.as_secs_f64()).min(MOST_TIMED_PIXELS)
    }
}

/// A view that holds both, and little more.
fn holding(a: &View, b: &View, frame: Frame) -> View {
    let middle = match (a.radius / b.radius).log10() {
        ..-0.01 => b.clone(),
        0.01.. => a.clone(),
        _ => a.evenly_towards(b, 0.5, frame),
    };
    let [a, b] = [a, b].map(|view| Resampling::between(&middle, view, frame).reach());
    View { radius: middle.radius * a.max(b).clamp(1.0, 3.0), ..middle }
}

/// The pixels of a dive's key picture. `pixels_per_second` counts computing and sending.
/// `link_rate` is in bytes a second, if the link is slow.
pub fn dive_pixels(
    pixels_per_second: Option<f64>,
    link_rate: Option<f64>,
    graphics: Graphics,
) -> f64 {
    let bytes = PIXEL_BYTES * if graphics.edits_images { 1.0 } else { 2.0 };
    let computed =
        pixels_per_second.map(|rate| (rate * LONGEST_KEY.as_secs_f64()).max(LEAST_KEY_PIXELS));
    let sent = link_rate.map(|rate| rate * LONGEST_SENDING.as_secs_f64() / bytes);
    computed.into_iter().chain(sent).fold(f64::MAX, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{ExactPoint, Point};

    #[test]
    fn key_pictures_hold_every_view_that_they_serve_and_little_more() {
        let frame = Frame::square(160, 100);
        let start = View::upright(ExactPoint::default(), 1.0.into());
        let zoomed = |factor: f64| View { radius: factor.into(), ..start.clone() };
        for after_a_second in [zoomed(0.2), zoomed(5.0), start.moved(Point::new(120.0, 0.0), frame)]
        {
            let course =
                |time: Duration| start.evenly_towards(&after_a_second, time.as_secs_f64(), frame);
            let mut last = None;
            for _ in 0..8 {
                let key = TimedKey::of(&course, last, LinkSpeed::Fast, frame).unwrap();
                let reach = |leads: f64| {
                    Resampling::between(&key.view, &course(key.lead.mul_f64(leads)), frame).reach()
                };
                let widest = [1.0, 1.7, SERVES_UNTIL].map(reach).into_iter().fold(0.0, f64::max);
                assert!((widest - 1.0).abs() < 1e-3 && !key.is_last, "{widest}");
                let longest = last.map_or(LEADS[0], |last| last.mul_f64(SERVES_UNTIL - 1.0));
                assert!(key.lead <= longest || after_a_second.radius.to_f64() < 1.0);
                last = Some(key.lead);
            }
            assert!(last > Some(Duration::from_millis(200)));
        }
        assert!(TimedKey::of(&|_| start.clone(), None, LinkSpeed::Fast, frame).unwrap().is_last);
        let rush = |time: Duration| start.evenly_towards(&zoomed(1e-6), time.as_secs_f64(), frame);
        assert!(TimedKey::of(&rush, None, LinkSpeed::Fast, frame).is_none());
    }
}
