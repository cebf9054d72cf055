//! A dive in pixels. The autopilot steers from one key picture to the next, and the screen follows as
//! fast as those are computed and sent. It reads no clock.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::glide::FRAME_TIME;
use crate::picture::{Frame, View};
use crate::scene::Scene;

/// Speeds are in legs a second, where a leg leads from one key picture to the next. This is that of a dive
/// in cells.
const FULL_SPEED: f64 = 2.6;
/// Where each frame is a whole image, the screen moves no further than this in one. But that never slows it
/// to less than a halving in 1.6 s.
const LONGEST_FRAME: f64 = 0.1;
const LEAST_FRAME_SPEED: f64 = 0.92;
/// As long as it has a way to go, a halving never takes over 6.5 s.
const LEAST_SPEED: f64 = 0.23;
/// The screen heads for this far past the key pictures' progress, and takes this many pictures' time to
/// close a gap. So it keeps about one picture behind the last finished one.
const OVERRUN: f64 = 0.4;
const SLACK: f64 = 1.7;
/// The speed follows its target over about this time.
const INERTIA: Duration = Duration::from_millis(350);

pub struct Route {
    /// The views of the key pictures, from the last one that the screen has passed.
    views: VecDeque<View>,
    /// The screen's place among them.
    position: f64,
    speed: f64,
    moved: Instant,
    /// The scene on the screen. If another takes its place, the route has ended.
    pub shown: Scene,
    /// The scene of the last key picture, when that was asked for, and whether the terminal has it.
    pub key: Scene,
    asked: Instant,
    is_ready: bool,
    key_time: Duration,
    /// The number of the last image that was sent, when that changed, and how often it does.
    delivered: (u64, Instant),
    frame_time: Duration,
}

impl Route {
    /// It starts from a scene whose picture is on the screen. Key pictures are expected to take `key_time`.
    pub fn new(scene: Scene, view: View, key_time: Duration, now: Instant) -> Self {
        Self {
            views: VecDeque::from([view]),
            position: 0.0,
            speed: 0.0,
            moved: now,
            key: scene.clone(),
            shown: scene,
            asked: now,
            is_ready: true,
            key_time,
            delivered: (0, now),
            frame_time: FRAME_TIME,
        }
    }

    pub fn due(&self) -> Instant {
        self.moved + FRAME_TIME
    }

    /// Notes that the terminal has the last key picture.
    pub fn key_arrived(&mut self, now: Instant) {
        if !std::mem::replace(&mut self.is_ready, true) {
            // A picture that was no better than the screen is not sent at all, and says little about the next.
            self.key_time =
                ((self.key_time + 3 * (now - self.asked)) / 4).max(self.key_time * 3 / 4);
        }
    }

    /// Notes the number of the last image that was sent, where each frame is one.
    pub fn note_frames(&mut self, delivered: u64, now: Instant) {
        if delivered != self.delivered.0 {
            let (_, before) = std::mem::replace(&mut self.delivered, (delivered, now));
            self.frame_time = (3 * self.frame_time + (now - before)) / 4;
        }
    }

    /// Whether the next key picture should be planned.
    pub fn wants_key(&self) -> bool {
        self.is_ready && self.views.len() <= 2
    }

    pub fn extend(&mut self, key: Scene, view: View, now: Instant) {
        self.views.push_back(view);
        self.key = key;
        self.asked = now;
        self.is_ready = false;
    }

    /// Moves the screen on to this time, and returns its view.
    pub fn advance(&mut self, frame: Frame, now: Instant) -> View {
        let passed = (now - std::mem::replace(&mut self.moved, now)).min(4 * FRAME_TIME);
        let last = self.views.len() - 1;
        let ready = last.saturating_sub(usize::from(!self.is_ready)) as f64;
        let under_way = if self.is_ready {
            0.0
        } else {
            (now - self.asked).div_duration_f64(self.key_time).min(1.0)
        };
        let by_pictures =
            (ready + under_way + OVERRUN - self.position) / (SLACK * self.key_time.as_secs_f64());
        let by_frames = (LONGEST_FRAME / self.frame_time.as_secs_f64()).max(LEAST_FRAME_SPEED);
        let slowest = if self.position < ready + 0.9 { LEAST_SPEED } else { 0.0 };
        let target = by_pictures.min(by_frames).clamp(slowest, FULL_SPEED);
        self.speed += (target - self.speed) * passed.div_duration_f64(INERTIA).min(1.0);
        // A leg that does not zoom in needs the picture at its end.
        let is_inward =
            last > 0 && self.views[last].radius.log10() < self.views[last - 1].radius.log10();
        let end = if is_inward { last as f64 } else { ready };
        self.position =
            (self.position + self.speed * passed.as_secs_f64()).min(end.max(self.position));
        if self.position >= 1.0 {
            self.views.pop_front();
            self.position -= 1.0;
        }
        match self.views.get(1) {
            Some(next) => self.views[0].evenly_towards(next, self.position, frame),
            None => self.views[0].clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::film::DiveStride;

    #[test]
    fn the_screen_keeps_an_even_pace_about_one_picture_behind() {
        let frame = Frame::square(160, 100);
        let scene = crate::kinds::default_scene("mandelbrot").unwrap();
        for (key_seconds, legs_per_second) in [(0.1, FULL_SPEED), (1.0, 1.0), (3.0, 1.0 / 3.0)] {
            let mut now = Instant::now();
            let mut key = scene.view(frame).unwrap();
            let mut route = Route::new(scene.clone(), key.clone(), Duration::from_secs(1), now);
            let mut depths = Vec::new();
            for _ in 0..2000 {
                now += FRAME_TIME;
                if (now - route.asked).as_secs_f64() >= key_seconds {
                    route.key_arrived(now);
                }
                if route.wants_key() {
                    key.radius = key.radius * DiveStride::KEY.zoom;
                    route.extend(scene.clone(), key.clone(), now);
                }
                let radius = route.advance(frame, now).radius;
                depths.push(radius.log10() / DiveStride::KEY.zoom.log10());
                let behind = (key.radius / radius).log10() / DiveStride::KEY.zoom.log10();
                assert!(
                    depths.len() < 1000 || (0.9..2.01).contains(&behind),
                    "{key_seconds}: {behind}"
                );
            }
            for step in depths[1000..].windows(2) {
                let speed = (step[1] - step[0]) / FRAME_TIME.as_secs_f64() / legs_per_second;
                // Each picture waits a moment for the screen, so that is a little slower than they allow.
                assert!((0.8..1.01).contains(&speed), "{key_seconds}: {speed}");
            }
        }
    }
}
