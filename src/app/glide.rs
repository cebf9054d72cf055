//! The screen's way to a view that the scene has already reached.

use std::time::{Duration, Instant};

use crate::picture::{CellSize, Frame, Offset, Resampling, View};

/// The time between the frames of a glide or a dive.
pub const FRAME_TIME: Duration = Duration::from_millis(25);
/// How long a single step takes. Its first frame is already under way.
const STEP_TIME: Duration = Duration::from_millis(115);
const HEAD_START: Duration = Duration::from_millis(12);
/// A zoom out or a turn waits this long at most for a picture of what it uncovers.
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// A longer zoom, or a pan by more half-widths, is a cut.
const MOST_ZOOM: f64 = 20.0;
const MOST_PAN: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Glide {
    from: View,
    pub to: View,
    frame: Frame,
    /// A pan moves by multiples of this, so that it blurs nothing and the terminal can scroll.
    unit: CellSize,
    started: Instant,
    /// A step of a held key has a constant speed, and this length. Any other slows down to its end.
    steady: Option<Duration>,
    waits_until: Option<Instant>,
    /// The view of the last frame, and its time.
    pub view: View,
    moved: Instant,
}

impl Glide {
    /// A single step. `None` if the views are too far apart for the eye to follow.
    pub fn step(from: View, to: View, frame: Frame, unit: CellSize, now: Instant) -> Option<Self> {
        let resampling = Resampling::between(&from, &to, frame);
        let zoom = resampling.magnification();
        let is_near = zoom.max(zoom.recip()) <= MOST_ZOOM
            && resampling.reach() <= MOST_PAN * zoom.recip().max(1.0)
            && from.orientation.is_mirrored == to.orientation.is_mirrored;
        let started = now.checked_sub(HEAD_START).unwrap_or(now);
        let mut glide = is_near.then(|| Self {
            view: from.clone(),
            from,
            to,
            frame,
            unit,
            started,
            steady: None,
            waits_until: None,
            moved: now,
        })?;
        glide.advance(now);
        Some(glide)
    }

    /// The same step at a constant speed, over this time.
    pub fn steady(self, started: Instant, length: Duration) -> Self {
        let mut glide = Self { started, steady: Some(length), ..self };
        glide.advance(glide.moved);
        glide
    }

    /// The same step, but held back if its zoom or its turn uncovers anything.
    pub fn waiting(self) -> Self {
        let resampling = Resampling::between(&self.from, &self.to, self.frame);
        if resampling.is_covered() || resampling.is_whole_pixels {
            return self;
        }
        Self { waits_until: Some(self.moved + LONGEST_WAIT), view: self.from.clone(), ..self }
    }

    /// Notes whether a picture of its end is there by now.
    pub fn wait_unless(&mut self, has_picture: bool, now: Instant) {
        if let Some(until) = self.waits_until {
            self.waits_until = Some(until).filter(|&until| now < until && !has_picture);
            self.started = if self.waits_until.is_some() { now } else { self.moved };
        }
    }

    pub fn is_steady(&self) -> bool {
        self.steady.is_some()
    }

    pub fn due(&self) -> Instant {
        self.moved + FRAME_TIME
    }

    fn fraction(&self, time: Instant) -> f64 {
        let passed = time.saturating_duration_since(self.started);
        match self.steady {
            Some(length) => passed.div_duration_f64(length),
            None => 1.0 - (1.0 - passed.div_duration_f64(STEP_TIME)).max(0.0).powi(2),
        }
    }

    /// The view at this time, which is never past the end.
    pub fn at(&self, time: Instant) -> View {
        let fraction = self.fraction(time);
        match self.from.pan_from(&self.to, self.frame) {
            _ if fraction >= 1.0 => self.to.clone(),
            Some(way) => {
                let left = |pixels: i32, unit: usize| {
                    (f64::from(pixels) * (1.0 - fraction) / unit as f64).round() as i32
                        * unit as i32
                };
                self.to.panned(
                    Offset { x: left(way.x, self.unit.width), y: left(way.y, self.unit.height) },
                    self.frame,
                )
            }
            None => self.from.evenly_towards(&self.to, fraction, self.frame),
        }
    }

    /// Goes on to the frame of this time. Returns `false` at the end.
    pub fn advance(&mut self, now: Instant) -> bool {
        self.view = self.at(now);
        self.moved = now;
        self.fraction(now) < 1.0
    }

    /// The view after some more time, if the motion goes on as it is.
    pub fn ahead(&self, time: Duration) -> View {
        self.from.evenly_towards(&self.to, self.fraction(self.moved + time), self.frame)
    }
}
