//! X = LV, where LLᵀ is the covariance and V is white noise.
//!
//! The increments' covariance is a Toeplitz matrix, so Schur's recursion yields L a column at a
//! time, in n² steps and without storing the matrix. A general factorisation takes n³ steps, which
//! is too slow for interactive use. Summing the rows of this L gives the factor of the path's own
//! covariance, so the paths are the same.

use nalgebra::{DVector, DVectorViewMut};
use rayon::prelude::*;

use super::covariance::covariances;
use crate::base::{Cancelled, Progress};

/// L times each of `noises`, which all have one length.
pub fn correlate(
    hurst: f64,
    noises: &[Vec<f64>],
    progress: Progress<'_>,
) -> Result<Vec<Vec<f64>>, Cancelled> {
    let fraction = noises.len().div_ceil(rayon::current_num_threads()).max(1);
    let parts =
        noises.par_chunks(fraction).map(|noises| correlate_together(hurst, noises, progress));
    Ok(parts.collect::<Result<Vec<_>, _>>()?.concat())
}

fn correlate_together(
    hurst: f64,
    noises: &[Vec<f64>],
    progress: Progress<'_>,
) -> Result<Vec<Vec<f64>>, Cancelled> {
    let n = noises[0].len();
    // At step k, `column` holds L's column from the diagonal down, and `partner` the rest of the
    // generator, from row k on.
    let mut column = DVector::from_vec(covariances(hurst, n));
    let mut partner = column.clone();
    partner[0] = 0.0;
    let mut increments = vec![vec![0.0; n]; noises.len()];
    for k in 0..n {
        // The columns shorten as they go.
        progress.reach(1.0 - (1.0 - k as f64 / n as f64).powi(2))?;
        let mut column = column.rows_mut(0, n - k);
        let mut partner = partner.rows_mut(k, n - k);
        // A hyperbolic rotation, in its numerically stable form, zeroes `partner[0]`.
        let reflection = partner[0] / column[0];
        let cosine = (1.0 - reflection * reflection).sqrt();
        column.axpy(-reflection / cosine, &partner, 1.0 / cosine);
        partner.axpy(-reflection, &column, cosine);
        for (increments, noise) in increments.iter_mut().zip(noises) {
            DVectorViewMut::from_slice(&mut increments[k..], n - k).axpy(noise[k], &column, 1.0);
        }
    }
    Ok(increments)
}
