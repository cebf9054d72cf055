//! Higuchi's dimension. The length of a graph through every kth sample is proportional to k^−D.

use rayon::prelude::*;

use crate::measure::fit::LineFit;
use crate::picture::Point;

/// Fitted over k from 1 to `kmax`. `None` if the graph has no length at one of them.
pub fn dimension(series: &[f64], kmax: usize) -> Option<f64> {
    let length = |k: usize| {
        let from = |start: usize| {
            let steps = series[start..].windows(k + 1).step_by(k);
            let count = steps.len() as f64;
            steps.map(|ends| (ends[k] - ends[0]).abs()).sum::<f64>() / count
        };
        let mean_step = (0..k).map(from).sum::<f64>() / k as f64;
        Point::new(k as f64, mean_step * (series.len() - 1) as f64 / (k * k) as f64).map(f64::ln)
    };
    let points: Vec<Point> = (1..=kmax.min(series.len() / 2)).into_par_iter().map(length).collect();
    LineFit::through(&points).map(|line| -line.slope)
}
