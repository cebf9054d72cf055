//! The exact likelihood of fractional Gaussian noise, by Durbin and Levinson's recursion. Whittle's is
//! off by several units for the steps of a rough path, which is as much as tells those from a noise.

use crate::fractal::noise::covariances;

/// The work grows with the square of the length. Beyond this, the readings lie far apart anyway.
pub const LONGEST: usize = 2500;

/// The products, under the inverse of the covariance, of a noise and a constant.
pub struct Products {
    samples: f64,
    noise: f64,
    mixed: f64,
    constant: f64,
    log_determinant: f64,
}

impl Products {
    pub fn new(noise: &[f64], hurst: f64) -> Self {
        let covariances = covariances(hurst, noise.len() + 1);
        let mut sums = Self {
            samples: noise.len() as f64,
            noise: 0.0,
            mixed: 0.0,
            constant: 0.0,
            log_determinant: 0.0,
        };
        // The weights that predict a value from those before it, the oldest first.
        let mut weights = Vec::<f64>::new();
        let mut next = Vec::new();
        let mut variance = covariances[0];
        for (at, value) in noise.iter().enumerate() {
            let [mut innovation, mut unit, mut rest] = [*value, 1.0, covariances[at + 1]];
            for ((weight, earlier), covariance) in weights.iter().zip(noise).zip(&covariances[1..])
            {
                [innovation, unit, rest] =
                    [innovation - weight * earlier, unit - weight, rest - weight * covariance];
            }
            sums.noise += innovation * innovation / variance;
            sums.mixed += innovation * unit / variance;
            sums.constant += unit * unit / variance;
            sums.log_determinant += variance.ln();
            let reflection = rest / variance;
            next.clear();
            next.push(reflection);
            next.extend(
                weights
                    .iter()
                    .zip(weights.iter().rev())
                    .map(|(own, mirrored)| own - reflection * mirrored),
            );
            std::mem::swap(&mut weights, &mut next);
            variance *= 1.0 - reflection * reflection;
        }
        sums
    }

    fn about_mean(&self) -> f64 {
        self.noise - self.mixed * self.mixed / self.constant
    }

    /// The log-likelihood of a path's steps. A drift costs `drift_cost`.
    pub fn of_steps(&self, drift_cost: f64) -> f64 {
        let with = |squares: f64| -(self.samples * squares.ln() + self.log_determinant) / 2.0;
        with(self.noise).max(with(self.about_mean()) - drift_cost)
    }

    /// The log-likelihood of the steps of a noise with any mean, which is comparable with that.
    pub fn of_values(&self) -> f64 {
        -((self.samples - 1.0) * self.about_mean().ln() + self.log_determinant + self.constant.ln())
            / 2.0
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::fractal::random::gaussians;

    #[test]
    fn the_products_are_those_of_the_inverted_matrix() {
        let noise = DVector::from_iterator(40, gaussians(1, &[]).take(40));
        let lags = covariances(0.8, 40);
        let matrix = DMatrix::from_fn(40, 40, |a, b| lags[a.abs_diff(b)]);
        let found = Products::new(noise.as_slice(), 0.8);
        let inverse = matrix.clone().try_inverse().unwrap();
        assert_relative_eq!(found.noise, (&inverse * &noise).dot(&noise), max_relative = 1e-9);
        assert_relative_eq!(found.mixed, (&inverse * &noise).sum(), max_relative = 1e-9);
        assert_relative_eq!(found.constant, inverse.sum(), max_relative = 1e-9);
        assert_relative_eq!(found.log_determinant, matrix.determinant().ln(), max_relative = 1e-9);
    }
}
