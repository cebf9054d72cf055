//! Takes the least-squares polynomial out of windows of a series.

use crate::base::statistics::mean;

/// The running sum of the values less their mean.
pub fn profile(values: &[f64]) -> Vec<f64> {
    let level = mean(values);
    let sums = values.iter().scan(0.0, |sum, value| {
        *sum += value - level;
        Some(*sum)
    });
    sums.collect()
}

/// Four partial sums let the compiler use vectors, which one sum in order would forbid.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = [0, 1, 2, 3].map(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// An orthonormal basis of the polynomials up to some degree, over one window.
pub struct Detrender(Vec<Vec<f64>>);

impl Detrender {
    /// `size` must exceed `order`.
    pub fn new(size: usize, order: usize) -> Self {
        let mut basis = Self(Vec::new());
        for degree in 0..=order {
            let place = |at: usize| 2.0 * at as f64 / (size - 1) as f64 - 1.0;
            let mut power: Vec<f64> = (0..size).map(|at| place(at).powi(degree as i32)).collect();
            basis.detrend(&mut power);
            let norm = dot(&power, &power).sqrt();
            basis.0.push(power.iter().map(|value| value / norm).collect());
        }
        basis
    }

    /// Leaves the residuals in `window`.
    pub fn detrend(&self, window: &mut [f64]) {
        for polynomial in &self.0 {
            let share = dot(window, polynomial);
            window.iter_mut().zip(polynomial).for_each(|(value, term)| *value -= share * term);
        }
    }

    /// The residual variance of each window. They start at the first sample and do not overlap.
    pub fn variances(&self, profile: &[f64]) -> Vec<f64> {
        let mut residuals = self.0[0].clone();
        let windows = profile.chunks_exact(residuals.len());
        let variance = |window: &[f64]| {
            residuals.copy_from_slice(window);
            self.detrend(&mut residuals);
            dot(&residuals, &residuals) / window.len() as f64
        };
        windows.map(variance).collect()
    }
}
