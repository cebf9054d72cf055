//! Surfaces by spectral synthesis on a torus, of which the picture is one corner.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use num_complex::Complex64;
use rayon::prelude::*;
use realfft::RealFftPlanner;
use rustfft::FftPlanner;

use super::Surface;
use crate::base::{Cancelled, Progress, fourier};
use crate::fractal::random;
use crate::picture::Grid;

/// The torus is this many pictures around. With the picture's diagonal as 1, that is 2√2. Stein's
/// covariance has a range of at most 2, so it never wraps around into the picture.
const TORUS_SIZE: usize = 4;

/// Stein's method: a stationary field whose covariance is c₀ − r^α + c₂r² within the picture,
/// and a random plane that makes up for the last term.
pub fn exact(
    Surface { hurst, seed, .. }: Surface,
    side: usize,
    progress: Progress<'_>,
) -> Result<Grid<f32>, Cancelled> {
    let alpha = 2.0 * hurst;
    let (reach, b) = if alpha <= 1.5 { (1.0, 0.0) } else { (2.0, alpha * (2.0 - alpha) / 18.0) };
    let c2 = (alpha - 4.0 * b) / 2.0;
    let covariance = |r: f64| match r {
        ..1.0 => b + 1.0 - c2 - r.powf(alpha) + c2 * r * r,
        _ if r < reach => b * (reach - r).powi(3) / r,
        _ => 0.0,
    };
    let length = TORUS_SIZE * side;
    let spacing = FRAC_1_SQRT_2 / side as f64;
    let furthest = (reach / spacing).powi(2) as usize + 1;
    let wrapped = |x: usize, y: usize| -> f64 {
        let images =
            [x, length - x].into_iter().flat_map(|x| [y, length - y].map(|y| x * x + y * y));
        images
            .filter(|&square| square < furthest)
            .map(|square| covariance((square as f64).sqrt() * spacing))
            .sum()
    };
    let half = length / 2 + 1;
    let mut power = Grid::filled(half, half, 0.0);
    let rows = progress.part(0.0..0.2).tasks(half);
    // The covariance is symmetric in x and y, so only one triangle is computed.
    power.cells_mut().par_chunks_mut(half).enumerate().try_for_each(|(y, row)| {
        row[..=y].iter_mut().enumerate().for_each(|(x, value)| *value = wrapped(x, y));
        rows.finish_one()
    })?;
    across_diagonal(&mut power, |lower, upper| *upper = *lower);
    cosine_rows(&mut power, progress.part(0.2..0.35))?;
    across_diagonal(&mut power, std::mem::swap);
    cosine_rows(&mut power, progress.part(0.35..0.5))?;
    let gain = |x: usize, y: usize| power[(x, y)].max(0.0).sqrt() / length as f64;
    let mut heights = waves(side, seed, gain, progress.part(0.5..1.0))?;
    let slopes: Vec<f64> = random::gaussians(seed, &[])
        .take(2)
        .map(|noise| noise * (2.0 * c2).sqrt() * spacing)
        .collect();
    // So far the variogram is 2r^α, with r in diagonals.
    let scale = SQRT_2.powf(hurst) / SQRT_2;
    let origin = heights[(0, 0)];
    heights.cells_mut().par_chunks_mut(side).enumerate().for_each(|(y, row)| {
        for (x, height) in row.iter_mut().enumerate() {
            let plane = slopes[0] * x as f64 + slopes[1] * y as f64;
            *height = ((f64::from(*height - origin) + plane) * scale) as f32;
        }
    });
    Ok(heights)
}

/// Noise filtered to the spectrum 1/f^(2H + 2). It lacks all that is finer than the grid.
pub fn filtered(
    Surface { hurst, seed, .. }: Surface,
    side: usize,
    progress: Progress<'_>,
) -> Result<Grid<f32>, Cancelled> {
    let gain = |x: usize, y: usize| {
        if x + y == 0 { 0.0 } else { ((x * x + y * y) as f64).powf(-(hurst + 1.0) / 2.0) / 4.0 }
    };
    waves(side, seed, gain, progress)
}

/// Parts of some rows of a grid.
type Rows<'a> = Vec<&'a mut [f64]>;

fn split_columns(rows: Rows<'_>, at: usize) -> (Rows<'_>, Rows<'_>) {
    rows.into_iter().map(|row| row.split_at_mut(at)).unzip()
}

/// Visits each cell below the diagonal of a square grid with its mirror image.
fn across_diagonal(grid: &mut Grid<f64>, visit: impl Fn(&mut f64, &mut f64) + Sync) {
    let side = grid.width();
    on_diagonal(grid.cells_mut().chunks_mut(side).collect(), &visit);
}

fn on_diagonal(mut upper: Rows<'_>, visit: &(impl Fn(&mut f64, &mut f64) + Sync)) {
    let half = upper.len() / 2;
    if half > 0 {
        let (below, last) = split_columns(upper.split_off(half), half);
        let (first, above) = split_columns(upper, half);
        let squares = || rayon::join(|| on_diagonal(first, visit), || on_diagonal(last, visit));
        rayon::join(squares, || mirrored(below, above, visit));
    }
}

/// It works in strips that fit the cache.
fn mirrored(
    mut below: Rows<'_>,
    mut above: Rows<'_>,
    visit: &(impl Fn(&mut f64, &mut f64) + Sync),
) {
    const STRIP: usize = 32;
    if below.len() > STRIP {
        let later = below.split_off(below.len() / 2);
        let (left, right) = split_columns(above, below.len());
        rayon::join(|| mirrored(below, left, visit), || mirrored(later, right, visit));
        return;
    }
    for (x, column) in above.iter_mut().enumerate() {
        below
            .iter_mut()
            .zip(column.iter_mut())
            .for_each(|(row, mirror)| visit(&mut row[x], mirror));
    }
}

/// A cosine transform of each row, which holds half of an even sequence.
fn cosine_rows(grid: &mut Grid<f64>, progress: Progress<'_>) -> Result<(), Cancelled> {
    let width = grid.width();
    let rows = progress.tasks(grid.height());
    let fft = RealFftPlanner::new().plan_fft_forward(2 * (width - 1));
    grid.cells_mut().par_chunks_mut(width).try_for_each(|row| {
        let whole = row.iter().chain(row[1..width - 1].iter().rev()).copied().collect();
        row.iter_mut()
            .zip(fourier::transform(&*fft, whole))
            .for_each(|(value, sum)| *value = sum.re);
        rows.finish_one()
    })
}

/// One corner of a Gaussian field whose frequency (±x, ±y) has the standard deviation `gain(x, y)`,
/// which must be symmetric in x and y. Only the corner's part of each transform is kept.
fn waves(
    side: usize,
    seed: u64,
    gain: impl Fn(usize, usize) -> f64 + Sync,
    progress: Progress<'_>,
) -> Result<Grid<f32>, Cancelled> {
    let length = TORUS_SIZE * side;
    let (down, across) = (
        FftPlanner::new().plan_fft_inverse(length),
        RealFftPlanner::new().plan_fft_inverse(length),
    );
    let columns_done = progress.part(0.0..0.85).tasks(length / 2 + 1);
    let rows_done = progress.part(0.85..1.0).tasks(side);
    let column = |x: usize| {
        let fraction = if x == 0 || 2 * x == length { 1.0 } else { FRAC_1_SQRT_2 };
        let mut noise = random::gaussians(seed, &[x as u64]);
        let mut column = vec![Complex64::ZERO; length];
        let mut wave = |gain: f64| {
            Complex64::new(noise.next().unwrap_or_default(), noise.next().unwrap_or_default())
                * gain
        };
        // Low frequencies take the first of the noise, so a finer grid shows the same land.
        for y in 0..=length / 2 {
            let gain = gain(y, x) * fraction;
            column[y] = wave(gain);
            if y > 0 && y < length / 2 {
                column[length - y] = wave(gain);
            }
        }
        down.process(&mut column);
        columns_done.finish_one().map(|()| column[..side].to_vec())
    };
    let columns: Vec<Vec<Complex64>> =
        (0..=length / 2).into_par_iter().map(column).collect::<Result<_, _>>()?;
    let mut heights = Grid::filled(side, side, 0.0);
    heights.cells_mut().par_chunks_mut(side).enumerate().try_for_each(|(y, row)| {
        let sums = fourier::synthesis(&*across, columns.iter().map(|column| column[y]).collect());
        row.iter_mut().zip(sums).for_each(|(height, sum)| *height = sum as f32);
        rows_done.finish_one()
    })?;
    Ok(heights)
}
