//! A film's length and its rate.

use std::time::Duration;

/// What the user has asked of a film's length. Any two settle the third.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timing {
    pub frames: Option<usize>,
    pub seconds: Option<f64>,
    pub fps: Option<f64>,
}

impl Timing {
    const DEFAULT_FPS: f64 = 30.0;

    /// The frames in a second, if they are to be evenly spaced in time.
    pub fn rate(self) -> Option<f64> {
        let implied =
            |seconds: f64| self.frames.map_or(Self::DEFAULT_FPS, |frames| frames as f64 / seconds);
        self.fps.or(self.seconds.map(implied))
    }

    /// The same for a film that must have a rate.
    pub fn even_rate(self) -> f64 {
        self.rate().unwrap_or(Self::DEFAULT_FPS)
    }

    /// The frames of a film that would by itself last so long, unless they are left to the film.
    pub fn frames_for(self, length: Duration) -> Option<usize> {
        let seconds = self.seconds.unwrap_or(length.as_secs_f64());
        self.frames.or(self.rate().map(|rate| (seconds * rate).round().max(1.0) as usize))
    }
}
