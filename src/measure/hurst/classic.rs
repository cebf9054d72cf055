//! The two commonly cited Hurst estimators: rescaled range (R/S) and detrended fluctuation (DFA).

use rayon::prelude::*;

use crate::base::Progress;
use crate::base::statistics::mean;
use crate::measure::fit::LineFit;
use crate::picture::Point;

const SIZES: u32 = 12;

/// The log-log slope of `statistic`, averaged over windows, against the window size. It is
/// wrong if the work was cancelled.
fn slope(
    values: &[f64],
    progress: Progress<'_>,
    statistic: impl Fn(&[f64]) -> Option<f64> + Sync,
) -> Option<f64> {
    let (least, most) = if values.len() < 256 {
        (4.0, values.len() as f64 / 2.0)
    } else {
        (16.0, values.len() as f64 / 4.0)
    };
    let sizes = progress.tasks(SIZES as usize);
    let point = |at: u32| {
        sizes.finish_one().ok()?;
        let size = (least * (most / least).powf(f64::from(at) / f64::from(SIZES - 1))).round();
        let (sum, count) = values
            .chunks_exact(size as usize)
            .filter_map(&statistic)
            .fold((0.0, 0.0), |(sum, count), found| (sum + found, count + 1.0));
        (sum > 0.0).then(|| Point::new(size, sum / count).map(f64::ln))
    };
    LineFit::through(&(0..SIZES).into_par_iter().filter_map(point).collect::<Vec<_>>())
        .map(|line| line.slope)
}

/// Hurst's own statistic, with no correction for small windows.
pub fn rescaled_range(noise: &[f64], progress: Progress<'_>) -> Option<f64> {
    slope(noise, progress, |window| {
        let (middle, mut sum, mut squares, mut ends) = (mean(window), 0.0, 0.0, [0f64; 2]);
        for value in window {
            (sum, squares) = (sum + (value - middle), squares + (value - middle).powi(2));
            ends = [ends[0].min(sum), ends[1].max(sum)];
        }
        (squares > 0.0).then(|| (ends[1] - ends[0]) / (squares / window.len() as f64).sqrt())
    })
}

/// First-order DFA, which removes a linear trend from each window.
pub fn detrended_fluctuation(noise: &[f64], progress: Progress<'_>) -> Option<f64> {
    let (middle, mut sum) = (mean(noise), 0.0);
    let path: Vec<f64> = noise
        .iter()
        .map(|value| {
            sum += value - middle;
            sum
        })
        .collect();
    let variance = |window: &[f64]| {
        let (level, n) = (mean(window), window.len() as f64);
        let moments = window.iter().enumerate().map(|(at, value)| {
            Point::new(at as f64 - (n - 1.0) / 2.0, value - level) * (value - level)
        });
        let [tilt, squares] = moments.sum::<Point>().into();
        Some((squares - tilt * tilt * 12.0 / (n * (n * n - 1.0))).max(0.0) / n)
    };
    slope(&path, progress, variance).map(|slope| slope / 2.0)
}
