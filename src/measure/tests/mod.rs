//! Each measure against answers that are known without it. `--nocapture` prints the errors that
//! the manual states.

mod faults;
mod fluctuation;
mod hurst;
mod sets;
mod surfaces;

use super::hurst::Prior;
use super::{Data, Estimate, Measure, Method, Uncertain, estimate};
use crate::base::Progress;
use crate::fractal::noise::{BrownianMotion, PathMethod};
use crate::fractal::random::gaussians;
use crate::fractal::terrain::{Surface, SurfaceMethod};
use crate::picture::{Grid, Point};

fn with(data: Data, method: &Method) -> Estimate {
    estimate(&data.into(), method, Progress::default()).unwrap()
}

fn measured(data: Data, measure: Measure) -> Estimate {
    with(data, &Method::of(measure))
}

fn series(values: &[f64]) -> Data {
    Data::series(values.to_vec(), Prior::Nothing)
}

fn codes(estimate: &Estimate) -> Vec<&'static str> {
    estimate.findings.adjustments.iter().map(|made| made.code()).collect()
}

fn koch(levels: u32) -> Vec<Point> {
    (0..levels).fold(vec![Point::zeros(), Point::x()], |points, _| {
        let bent = points.windows(2).flat_map(|ends| {
            let third = (ends[1] - ends[0]) / 3.0;
            [
                ends[0],
                ends[0] + third,
                ends[0] + 1.5 * third + Point::new(-third.y, third.x) * 0.75f64.sqrt(),
                ends[0] + 2.0 * third,
            ]
        });
        bent.chain([Point::x()]).collect()
    })
}

fn autoregressive(phi: f64, samples: usize, seed: u64) -> Vec<f64> {
    let values = gaussians(seed, &[]).scan(0.0, |last, shock| {
        *last = phi * *last + shock;
        Some(*last)
    });
    values.skip(100).take(samples).collect()
}

fn exact(hurst: f64, seed: u64) -> Grid<f32> {
    let all = Surface { method: SurfaceMethod::Circulant, hurst, seed }
        .heights(512, Progress::default())
        .unwrap();
    Grid::from_fn(512, 512, |x, y| all[(x, y)])
}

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

/// The root-mean-square error of the estimates, and the fraction of their intervals that hold the truth.
fn accuracy(name: &str, found: &[Uncertain], truth: f64) -> (f64, f64) {
    let count = found.len() as f64;
    let error =
        (found.iter().map(|found| (found.value - truth).powi(2)).sum::<f64>() / count).sqrt();
    let held = found.iter().filter(|found| found.contains(truth)).count() as f64 / count;
    println!("{name} at {truth:.2}: error {error:.3}, {:.0}% held", 100.0 * held);
    (error, held)
}
