//! Unlimited zoom into a path, by repeatedly halving its sample spacing.
//!
//! A midpoint is the best linear prediction from its coarse neighbours (ordinary kriging), plus
//! noise that has the spectrum of that prediction's errors. The noise is seeded by its level and
//! position, so all views agree.

use std::f64::consts::PI;

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use nalgebra::{DMatrix, DVector};

use crate::base::{Cancel, Cancelled, Decimal, FloatExp};
use crate::fractal::random;

/// A midpoint's prediction and its noise filter each use this many samples on each side.
const REACH: usize = 8;
const LAGS: usize = 32;
const FREQUENCIES: usize = 128;

/// The kriging weights and the noise filter for one Hurst exponent.
pub struct Refiner {
    hurst: f64,
    weights: Vec<f64>,
    taps: Vec<f64>,
}

/// Evenly spaced heights around a time.
pub struct PathSegment {
    /// The offset from that time to the first height, and the spacing, as fractions of the span.
    pub first: f64,
    pub gap: f64,
    /// Relative to `level`, in units of the span to the power of H.
    pub heights: Vec<f64>,
    /// The path's height at the time.
    pub level: f64,
}

impl Refiner {
    pub fn new(hurst: f64) -> Self {
        let variogram = |apart: f64| apart.abs().powf(2.0 * hurst) / 2.0;
        let count = 2 * REACH;
        let place = |at: usize| at as f64 - REACH as f64 + 0.5;
        let system =
            DMatrix::from_fn(count + 1, count + 1, |i, j| match (i == count, j == count) {
                (false, false) => variogram(place(i) - place(j)),
                (row, column) => f64::from(row != column),
            });
        let wanted =
            DVector::from_fn(count + 1, |i, _| if i == count { 1.0 } else { variogram(place(i)) });
        let weights: Vec<f64> =
            system.lu().solve(&wanted).iter().flatten().take(count).copied().collect();
        let terms: Vec<(f64, f64)> = weights
            .iter()
            .enumerate()
            .map(|(at, weight)| (place(at), -weight))
            .chain([(0.0, 1.0)])
            .collect();
        let covariance = |lag: usize| -> f64 {
            let pairs =
                terms.iter().flat_map(|a| terms.iter().map(move |b| (a.0 - b.0, a.1 * b.1)));
            pairs.map(|(apart, weight)| -weight * variogram(apart + lag as f64)).sum()
        };
        let covariances: Vec<f64> = (0..=LAGS).map(covariance).collect();
        let roots: Vec<(f64, f64)> = (0..FREQUENCIES)
            .map(|at| {
                let omega = PI * (at as f64 + 0.5) / FREQUENCIES as f64;
                let cosines: f64 = covariances
                    .iter()
                    .enumerate()
                    .map(|(lag, c)| c * (omega * lag as f64).cos())
                    .sum();
                (omega, (2.0 * cosines - covariances[0]).max(0.0).sqrt())
            })
            .collect();
        let tap = |at: usize| {
            roots
                .iter()
                .map(|(omega, root)| root * (omega * at.abs_diff(REACH) as f64).cos())
                .sum::<f64>()
        };
        Self {
            hurst,
            weights,
            taps: (0..=2 * REACH).map(|at| tap(at) / FREQUENCIES as f64).collect(),
        }
    }

    /// The part of a path on [0, 1] that is `span` long around `time`, with `levels` halvings of
    /// its grid. `key` picks the new detail.
    pub fn stretch(
        &self,
        path: &[f64],
        key: u64,
        time: &Decimal,
        span: FloatExp,
        levels: usize,
        cancel: &Cancel,
    ) -> Result<PathSegment, Cancelled> {
        /// The bits of the time that lie below the finest grid.
        const BELOW: usize = 30;
        let samples = path.len() - 1;
        let position = (time * samples as i32).to_binary(levels + BELOW).max(IBig::ZERO);
        let in_view = (span * FloatExp::new(samples as f64, levels as i32)).to_f64();
        let side = |level: usize| {
            (in_view / 2.0 * 0.5f64.powi((levels - level) as i32)).ceil() as usize + 2 * REACH + 4
        };
        let mut index = u64::try_from(&position >> (levels + BELOW)).unwrap_or_default();
        // Past each end, the path is extended by point reflection through that end.
        let known = |at: i64| {
            let end = at.clamp(0, samples as i64);
            let n = samples as i64;
            2.0 * path[end as usize] - path[(2 * end - at).clamp(0, n) as usize]
        };
        let mut level = known(index as i64);
        let mut unit = (samples as f64).powf(-self.hurst);
        let mut heights: Vec<f64> = (-(side(0) as i64)..=side(0) as i64)
            .map(|at| (known(index as i64 + at) - level) / unit)
            .collect();
        for depth in 1..=levels {
            cancel.check()?;
            let is_odd = usize::from(position.bit(levels + BELOW - depth));
            let finer = self.halved(
                &heights,
                key,
                depth as u64,
                index.wrapping_sub(side(depth - 1) as u64),
            );
            let middle = 2 * (side(depth - 1) - (REACH - 1)) + is_odd;
            heights = finer[middle - side(depth)..=middle + side(depth)]
                .iter()
                .map(|height| (height - finer[middle]) * self.hurst.exp2())
                .collect();
            level += finer[middle] * unit;
            unit /= self.hurst.exp2();
            index = index << 1 | is_odd as u64;
        }
        let within =
            f64::from(u32::try_from(position & IBig::from((1 << BELOW) - 1)).unwrap_or_default())
                / f64::from(1 << BELOW);
        let own = heights[side(levels) + 1] * within;
        let scale = in_view.powf(-self.hurst);
        Ok(PathSegment {
            first: -(side(levels) as f64 + within) / in_view,
            gap: in_view.recip(),
            heights: heights.iter().map(|height| (height - own) * scale).collect(),
            level: level + own * unit,
        })
    }

    /// Inserts a new midpoint after each height, starting at index `REACH` − 1. `first` is the low
    /// bits of the index of `heights[0]` on its grid.
    fn halved(&self, heights: &[f64], key: u64, level: u64, first: u64) -> Vec<f64> {
        let draw = |at: u64| {
            random::gaussians(key, &[level, first.wrapping_add(at)]).next().unwrap_or_default()
        };
        let noise: Vec<f64> = (0..=heights.len() as u64).map(draw).collect();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let windows = heights.windows(2 * REACH).zip(noise.windows(2 * REACH + 1));
        windows
            .flat_map(|(near, noise)| {
                [near[REACH - 1], dot(near, &self.weights) + dot(noise, &self.taps)]
            })
            .collect()
    }
}
