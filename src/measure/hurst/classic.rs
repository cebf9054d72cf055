//! The two commonly cited Hurst estimators: rescaled range (R/S) and detrended fluctuation (DFA).

use rayon::prelude::*;

use crate::base::Progress;
use crate::base::statistics::mean;
use crate::measure::dfa::{Detrender, profile};
use crate::measure::fit::LineFit;
use crate::picture::Point;

const SIZES: u32 = 12;

/// The log-log slope of `statistic` against the window size. It is wrong if the work was cancelled.
fn slope(
    samples: usize,
    progress: Progress<'_>,
    statistic: impl Fn(usize) -> Option<f64> + Sync,
) -> Option<f64> {
    let (least, most) =
        if samples < 256 { (4.0, samples as f64 / 2.0) } else { (16.0, samples as f64 / 4.0) };
    let sizes = progress.tasks(SIZES as usize);
    let point = |at: u32| {
        let size = (least * (most / least).powf(f64::from(at) / f64::from(SIZES - 1))).round();
        let found = statistic(size as usize).filter(|&found| found > 0.0);
        sizes.finish_one().ok()?;
        Some(Point::new(size, found?).map(f64::ln))
    };
    LineFit::through(&(0..SIZES).into_par_iter().filter_map(point).collect::<Vec<_>>())
        .map(|line| line.slope)
}

/// Hurst's own statistic, with no correction for small windows.
pub fn rescaled_range(noise: &[f64], progress: Progress<'_>) -> Option<f64> {
    let of_window = |window: &[f64]| {
        let middle = mean(window);
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut ends = [0f64; 2];
        for value in window {
            sum += value - middle;
            squares += (value - middle).powi(2);
            ends = [ends[0].min(sum), ends[1].max(sum)];
        }
        (squares > 0.0).then(|| (ends[1] - ends[0]) / (squares / window.len() as f64).sqrt())
    };
    slope(noise.len(), progress, |size| {
        Some(mean(&noise.chunks_exact(size).filter_map(of_window).collect::<Vec<_>>()))
    })
}

/// First-order DFA, which removes a linear trend from each window.
pub fn detrended_fluctuation(noise: &[f64], progress: Progress<'_>) -> Option<f64> {
    let profile = profile(noise);
    let variance = |size: usize| Some(mean(&Detrender::new(size, 1).variances(&profile)));
    slope(noise.len(), progress, variance).map(|slope| slope / 2.0)
}
