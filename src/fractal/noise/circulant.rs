//! Davies and Harte's method: the increments' covariance, embedded in a circulant matrix, is
//! diagonal in the Fourier basis. So noise with the right spectrum has exactly the right
//! covariance.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

use super::covariance::covariances;
use crate::base::fourier::transform;
use crate::base::{Cancelled, Progress};

/// The precomputed spectrum and FFT plan for one Hurst exponent and one length.
pub struct CirculantEmbedding {
    fft: Arc<dyn RealToComplex<f64>>,
    /// The standard deviation at each frequency, up to the Nyquist frequency.
    amplitudes: Vec<f64>,
}

impl CirculantEmbedding {
    /// For at least `samples` increments.
    pub fn new(hurst: f64, samples: usize, progress: Progress<'_>) -> Result<Self, Cancelled> {
        let half = samples.next_power_of_two();
        let plan = || RealFftPlanner::new().plan_fft_forward(2 * half);
        let (fft, mut circle) = rayon::join(plan, || covariances(hurst, half + 1));
        progress.reach(0.5)?;
        circle.extend_from_within(1..half);
        circle[half + 1..].reverse();
        // An eigenvalue can be negative only through rounding.
        let amplitude =
            |eigenvalue: &Complex64| (eigenvalue.re.max(0.0) / (2 * half) as f64).sqrt();
        let amplitudes = transform(&*fft, circle).iter().map(amplitude).collect();
        progress.reach(1.0).map(|()| Self { fft, amplitudes })
    }

    /// The number of noise samples that `shape` takes.
    pub fn len(&self) -> usize {
        self.fft.len()
    }

    /// Correlated increments of variance 1, from independent ones.
    ///
    /// The Hartley transform (a Fourier transform's real part minus its imaginary part) makes the
    /// covariance diagonal too, and needs only the one real transform that is already planned.
    pub fn shape(&self, noise: &[f64]) -> Vec<f64> {
        let half = self.len() / 2;
        let mut weights = vec![0.0; self.len()];
        (weights[0], weights[half]) =
            (self.amplitudes[0] * noise[0], self.amplitudes[half] * noise[1]);
        // Low frequencies take the first of the noise, so more samples keep a path's broad shape.
        for k in 1..half {
            let cosine = noise[2 * k];
            let sine = noise[2 * k + 1];
            weights[k] = self.amplitudes[k] * FRAC_1_SQRT_2 * (cosine + sine);
            weights[2 * half - k] = self.amplitudes[k] * FRAC_1_SQRT_2 * (cosine - sine);
        }
        transform(&*self.fft, weights)[..half].iter().map(|sum| sum.re - sum.im).collect()
    }
}
