//! Each measure against answers that are known without it. `--nocapture` prints the errors that
//! the manual states.

mod fluctuation;
mod hurst;
mod sets;
mod surfaces;

use super::Uncertain;
use crate::base::Progress;
use crate::fractal::noise::{BrownianMotion, PathMethod};

fn paths(hurst: f64, samples: usize, count: usize) -> Vec<Vec<f64>> {
    let motion = BrownianMotion {
        method: PathMethod::Circulant,
        hurst,
        samples,
        seed: (hurst * 100.0) as u64,
        step: None,
    };
    motion.paths(count, Progress::default()).unwrap()
}

fn steps(path: &[f64]) -> Vec<f64> {
    path.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn noises(hurst: f64, samples: usize, count: usize) -> Vec<Vec<f64>> {
    paths(hurst, samples, count).iter().map(|path| steps(path)).collect()
}

/// The root-mean-square error of the estimates, and the share of their intervals that hold the truth.
fn accuracy(name: &str, found: &[Uncertain], truth: f64) -> (f64, f64) {
    let count = found.len() as f64;
    let error =
        (found.iter().map(|found| (found.value - truth).powi(2)).sum::<f64>() / count).sqrt();
    let held = found.iter().filter(|found| found.contains(truth)).count() as f64 / count;
    println!("{name} at {truth:.2}: error {error:.3}, {:.0}% held", 100.0 * held);
    (error, held)
}
