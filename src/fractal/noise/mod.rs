//! Random lines: fractional Brownian motion, coloured noise and coasts.

mod approximate;
mod cholesky;
mod circulant;
mod coast;
mod covariance;
mod refine;
mod walk;

pub use approximate::colored;
pub use coast::RandomCoast;
pub use refine::Refiner;

pub use covariance::covariances;

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::random;
use crate::base::{Cancelled, Progress};

/// Noise is drawn in blocks of this length, each from a stream of its own.
const BLOCK: usize = 1 << 14;

/// An algorithm for generating a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathMethod {
    /// Davies and Harte's embedding. Exact.
    Circulant,
    /// The Cholesky factor of the covariance. Exact.
    Cholesky,
    /// Steps of ±√τ.
    Walk,
    /// Sums of Gaussians.
    White,
    /// Midpoints displaced level by level.
    Midpoint,
    /// Noise filtered to the spectrum 1/f^β.
    Fourier,
    /// A sum of jumps at random places.
    Cuts,
}

impl PathMethod {
    /// The one Hurst exponent that the method can give, if it cannot give all.
    pub fn only_hurst(self) -> Option<f64> {
        matches!(self, Self::Walk | Self::White).then_some(0.5)
    }

    /// Whether the paths have exactly the distribution of fractional Brownian motion.
    pub fn is_exact(self, hurst: f64) -> bool {
        match self {
            Self::Circulant | Self::Cholesky | Self::White => true,
            Self::Midpoint => (hurst - 0.5).abs() < f64::EPSILON,
            Self::Walk | Self::Fourier | Self::Cuts => false,
        }
    }
}

/// Paths on 0 ≤ t ≤ 1 with X(0) = 0 and Var X(1) = 1. The noise behind them depends on the seed
/// but not on the Hurst exponent, so a path morphs as that changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BrownianMotion {
    pub method: PathMethod,
    pub hurst: f64,
    /// The number of increments.
    pub samples: usize,
    pub seed: u64,
    /// The number of midpoint levels, or of cuts, to apply. `None` applies all.
    pub step: Option<u64>,
}

impl BrownianMotion {
    /// The first `count` paths, of `samples + 1` heights each.
    pub fn paths(self, count: usize, progress: Progress<'_>) -> Result<Vec<Vec<f64>>, Cancelled> {
        let paths = (0..count).into_par_iter();
        let each = |progress: Progress<'_>, make: &(dyn Fn(usize) -> Vec<f64> + Sync)| {
            let tasks = progress.tasks(count);
            let made = paths.clone().map(|path| {
                let made = make(path);
                tasks.finish_one().map(|()| made)
            });
            made.collect::<Result<Vec<_>, Cancelled>>()
        };
        let increments = match self.method {
            PathMethod::Circulant => {
                // The embedding takes about as long as two paths.
                let fraction = 2.0 / (count + 2) as f64;
                let embedding = circulant::CirculantEmbedding::new(
                    self.hurst,
                    self.samples,
                    progress.part(0.0..fraction),
                )?;
                each(progress.part(fraction..1.0), &|path| {
                    embedding.shape(&self.noise(path, embedding.len()))
                })
            }
            PathMethod::Cholesky => {
                let noises: Vec<_> =
                    paths.clone().map(|path| self.noise(path, self.samples)).collect();
                cholesky::correlate(self.hurst, &noises, progress)
            }
            PathMethod::Walk => each(progress, &|path| walk::steps(self.samples, self.seed, path)),
            PathMethod::White => each(progress, &|path| self.noise(path, self.samples)),
            PathMethod::Midpoint => {
                return each(progress, &|path| approximate::midpoint(self, path as u64));
            }
            PathMethod::Fourier => {
                return each(progress, &|path| approximate::fourier(self, path as u64));
            }
            PathMethod::Cuts => {
                return each(progress, &|path| approximate::cuts(self, path as u64));
            }
        }?;
        Ok(increments.into_par_iter().map(|increments| self.summed(&increments)).collect())
    }

    /// The step at which a method that has steps is finished.
    pub fn last_step(self) -> Option<u64> {
        match self.method {
            PathMethod::Midpoint => Some(self.samples.next_power_of_two().ilog2().into()),
            PathMethod::Cuts => Some(4 * self.samples as u64),
            _ => None,
        }
    }

    /// Independent standard Gaussians.
    fn noise(self, path: usize, len: usize) -> Vec<f64> {
        let mut noise = vec![0.0; len];
        noise.par_chunks_mut(BLOCK).enumerate().for_each(|(block, noise)| {
            let mut stream = random::stream(self.seed, &[path as u64, block as u64]);
            noise.fill_with(|| stream.sample(StandardNormal));
        });
        noise
    }

    /// The cumulative sum of unit-variance increments, each scaled by τᴴ for the time step τ.
    fn summed(self, increments: &[f64]) -> Vec<f64> {
        let scale = (self.samples as f64).powf(-self.hurst);
        let mut sum = 0.0;
        let heights = increments[..self.samples].iter().map(|increment| {
            sum += increment;
            sum * scale
        });
        std::iter::once(0.0).chain(heights).collect()
    }
}

#[cfg(test)]
mod tests;
