//! Power spectra of series.

use super::fit::LineFit;
use crate::base::fourier;
use crate::picture::Point;

/// The power at 1, 2 and more cycles in the whole series, below the Nyquist frequency.
pub fn periodogram(series: Vec<f64>) -> Vec<f64> {
    let length = series.len();
    let waves = fourier::spectrum(series);
    waves[1..length.div_ceil(2)].iter().map(|wave| wave.norm_sqr() / length as f64).collect()
}

/// Averages over logarithmically spaced bands. Each point is log₁₀ of the cycles and of the power.
/// `skipped` is the number of lower frequencies that `powers` leaves out.
pub fn banded(powers: &[f64], skipped: usize, bands: usize) -> Vec<Point> {
    let (first, last) = ((skipped + 1) as f64, (skipped + powers.len()) as f64);
    let mut edges: Vec<usize> = (0..=bands)
        .map(|band| (first * (last / first).powf(band as f64 / bands as f64)).round() as usize)
        .collect();
    edges.insert(0, skipped);
    edges.dedup();
    let mean = |edge: &[usize]| {
        let power = crate::base::statistics::mean(&powers[edge[0] - skipped..edge[1] - skipped]);
        Point::new(((edge[0] + 1) as f64 * edge[1] as f64).sqrt(), power.max(1e-300))
            .map(f64::log10)
    };
    edges.windows(2).map(mean).collect()
}

/// A log-log fit through all the powers. It corrects for their logarithms being too low by Euler's
/// constant, on average.
pub fn fitted(powers: &[f64]) -> Option<LineFit> {
    let point = |(at, power): (usize, &f64)| {
        Point::new((at + 1) as f64, power.max(1e-300) * 0.577_215_665f64.exp()).map(f64::log10)
    };
    LineFit::through(&powers.iter().enumerate().map(point).collect::<Vec<_>>())
}
