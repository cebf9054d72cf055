//! A fractional Brownian field in a cube.

use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftPlanner;

use crate::base::{Cancel, Cancelled};
use crate::fractal::random;
use crate::picture::Point3;

/// A cubic grid of `side`³ values. x varies fastest, then y, then z.
#[derive(Clone)]
pub struct Volume {
    pub side: usize,
    pub cells: Vec<f32>,
}

impl Volume {
    /// A periodic field of variance 1. Frequencies finer than the grid are aliased onto it, or a
    /// rough field would come out too smooth.
    pub fn fractional(
        hurst: f64,
        seed: u64,
        side: usize,
        cancel: &Cancel,
    ) -> Result<Self, Cancelled> {
        let half = side / 2 + 1;
        let n = side as f64;
        let beyond = 2.0 * std::f64::consts::PI / hurst
            * 1.86f64.powf(-2.0 * hurst)
            * n.powf(-2.0 * hurst - 3.0);
        let gain = |at: usize| {
            let [x, y, z] = [at % half, at / half % half, at / half / half]
                .map(|k| [-n, 0.0, n].map(|fold| (k as f64 + fold).powi(2)));
            let squares =
                x.into_iter().flat_map(|x| y.into_iter().flat_map(move |y| z.map(|z| x + y + z)));
            if at == 0 {
                0.0
            } else {
                (squares
                    .map(|square| f64::from((square as f32).powf(-hurst as f32 - 1.5)))
                    .sum::<f64>()
                    + beyond)
                    .sqrt()
            }
        };
        let gains: Vec<f64> = (0..half.pow(3)).into_par_iter().map(gain).collect();
        let mut waves: Vec<_> = rayon::iter::repeat_n(Complex64::ZERO, side.pow(3)).collect();
        let signed = |k: usize| if k < half { k as i64 } else { k as i64 - side as i64 };
        waves.par_chunks_mut(side).enumerate().for_each(|(line, waves)| {
            let [y, z] = [line % side, line / side].map(signed);
            let gains =
                &gains[(z.unsigned_abs() as usize * half + y.unsigned_abs() as usize) * half..];
            let mut noise = random::gaussians(seed, &[y as u64, z as u64]);
            for index in 0..side {
                let x = index.div_ceil(2);
                let wave = Complex64::new(
                    noise.next().unwrap_or_default(),
                    noise.next().unwrap_or_default(),
                );
                waves[if index % 2 == 1 { x } else { (side - x) % side }] = wave * gains[x];
            }
        });
        let fft = FftPlanner::new().plan_fft_inverse(side);
        // Transform along x, then permute the axes so that y becomes x. Three passes restore them.
        for _ in 0..3 {
            cancel.check()?;
            waves.par_chunks_mut(side * side).for_each(|slice| fft.process(slice));
            waves = (0..waves.len())
                .into_par_iter()
                .map(|at| waves[at % (side * side) * side + at / (side * side)])
                .collect();
        }
        let spread =
            (waves.iter().map(|wave| wave.re * wave.re).sum::<f64>() / waves.len() as f64).sqrt();
        Ok(Self { side, cells: waves.par_iter().map(|wave| (wave.re / spread) as f32).collect() })
    }

    /// The position of a cell, in the cube from −1 to 1.
    pub fn point(&self, at: usize) -> Point3 {
        Point3::from(
            [at % self.side, at / self.side % self.side, at / self.side / self.side]
                .map(|index| index as f64 / (self.side - 1) as f64 * 2.0 - 1.0),
        )
    }

    /// Trilinear interpolation. Clamps at the faces.
    #[inline]
    pub fn at(&self, point: Point3) -> f32 {
        let last = (self.side - 1) as f32;
        let [x, y, z] = [point.x, point.y, point.z]
            .map(|along| ((along as f32 + 1.0) * 0.5 * last).clamp(0.0, last - 0.001));
        let near = &self.cells[(z as usize * self.side + y as usize) * self.side + x as usize..];
        let mix =
            |low: f32, high: f32, along: f32| low + (high - low) * (along - (along as i32) as f32);
        let row = |at: usize| mix(near[at], near[at + 1], x);
        let slice = |at: usize| mix(row(at), row(at + self.side), y);
        mix(slice(0), slice(self.side * self.side), z)
    }

    /// For each cell, the optical depth towards `light`: the integral of the values, clamped to 0
    /// to 1.
    pub fn optical_depth(&self, light: Point3) -> Self {
        let side = self.side;
        let axis = light.iamax();
        let step = light / light[axis].abs();
        let length = (step.norm() * 2.0 / (side - 1) as f64) as f32;
        // With the axis nearest to the light as z, each layer follows from the one before by a shift.
        let mut layers = self.rotated(axis + 1);
        let [across, down] = [1, 2].map(|turns| {
            let shifted =
                |at: usize| (at as f64 + step[(axis + turns) % 3]).clamp(0.0, side as f64 - 1.001);
            (0..side).map(shifted).map(|at| (at as usize, at.fract() as f32)).collect::<Vec<_>>()
        });
        let mut in_order: Vec<&mut [f32]> = layers.cells.chunks_mut(side * side).collect();
        if light[axis] > 0.0 {
            in_order.reverse();
        }
        let mut passed = vec![0.0; side * side];
        let mut next = passed.clone();
        for layer in in_order {
            let rows = layer.chunks_mut(side).zip(next.chunks_mut(side));
            for ((row, next), &(y, fraction)) in rows.zip(&down) {
                let (upper, lower) = passed[y * side..][..2 * side].split_at(side);
                let between = |x: usize| upper[x] + (lower[x] - upper[x]) * fraction;
                for ((cell, next), &(x, fraction)) in row.iter_mut().zip(next).zip(&across) {
                    let depth = between(x) + (between(x + 1) - between(x)) * fraction;
                    *next = depth + std::mem::replace(cell, depth).clamp(0.0, 1.0) * length;
                }
            }
            std::mem::swap(&mut passed, &mut next);
        }
        layers.rotated(2 * (axis + 1))
    }

    /// The same cells with the axes in another order, of which `first`, modulo 3, varies fastest.
    fn rotated(&self, first: usize) -> Self {
        let side = self.side;
        let [along, across, up] = [0, 1, 2].map(|turns| side.pow(((first + turns) % 3) as u32));
        let mut cells = vec![0.0; self.cells.len()];
        cells.par_chunks_mut(side).enumerate().for_each(|(line, row)| {
            let source =
                self.cells[line % side * across + line / side * up..].iter().step_by(along);
            row.iter_mut().zip(source).for_each(|(cell, value)| *cell = *value);
        });
        Self { side, cells }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_optical_depth_of_a_linear_density_is_its_sum_along_the_ray_to_the_light() {
        let side = 17;
        let density = |point: Point3| 0.5 + point.dot(&Point3::new(0.2, -0.1, 0.15));
        let mut volume = Volume { side, cells: Vec::new() };
        volume.cells = (0..side.pow(3)).map(|at| density(volume.point(at)) as f32).collect();
        for light in [[1.0, 0.3, -0.2], [0.25, -1.0, 0.1], [-0.3, 0.2, 1.0]].map(Point3::from) {
            // From the centre, the ray crosses eight layers.
            let step = light / 8.0;
            let sum: f64 = (1..=8).map(|layer| density(step * f64::from(layer))).sum();
            let depth = volume.optical_depth(light).at(Point3::zeros());
            assert!((f64::from(depth) - sum * step.norm()).abs() < 1e-4, "{light}");
        }
    }
}
