//! Changes in the level of a noise: a linear trend, or a shift.

use crate::measure::Adjustment;

/// A shift leaves at least this many values on each side.
const SHORTEST_RUN: f64 = 8.0;

/// A change of level that was fitted by least squares.
#[derive(Clone, Copy, Debug)]
pub struct LevelChange {
    /// Where a shift happens. A trend has no place.
    at: Option<usize>,
    /// The shift, or the rise for each sample.
    size: f64,
    /// The fraction of the variance that it explains.
    pub fraction: f64,
}

impl LevelChange {
    /// The best trend and the best shift. A NaN in `noise` is a gap.
    pub fn candidates(noise: &[f64]) -> [Self; 2] {
        let known = || noise.iter().enumerate().filter(|(_, value)| !value.is_nan());
        let (count, times, sum) = known()
            .fold((0.0, 0.0, 0.0), |(count, times, sum), (at, value)| {
                (count + 1.0, times + at as f64, sum + value)
            });
        let middle = times / count;
        let level = sum / count;
        let mut squares = 0.0;
        let mut along = 0.0;
        let mut spread = 0.0;
        let mut running = 0.0;
        let mut shift = Self { at: Some(0), size: 0.0, fraction: 0.0 };
        for (before, (at, value)) in known().enumerate() {
            let before = before as f64;
            let rest = value - level;
            let time = at as f64 - middle;
            let weight = before * (count - before) / count;
            if running * running > shift.fraction * weight
                && before.min(count - before) >= SHORTEST_RUN
            {
                shift = Self {
                    at: Some(at),
                    size: -running / weight,
                    fraction: running * running / weight,
                };
            }
            squares += rest * rest;
            along += rest * time;
            spread += time * time;
            running += rest;
        }
        let trend = Self { at: None, size: along / spread, fraction: along * along / spread };
        [trend, shift].map(|change| Self { fraction: change.fraction / squares, ..change })
    }

    /// What it costs in a criterion. A shift's place is searched for, which counts as two more.
    pub fn parameters(self) -> f64 {
        if self.at.is_some() { 3.0 } else { 1.0 }
    }

    pub fn subtract_from(self, noise: &mut [f64]) {
        match self.at {
            Some(at) => noise[at..].iter_mut().for_each(|value| *value -= self.size),
            None => {
                noise
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, value)| *value -= self.size * at as f64);
            }
        }
    }

    pub fn adjustment(self) -> Adjustment {
        self.at.map_or(Adjustment::Trend, |at| Adjustment::LevelShift { at })
    }
}
