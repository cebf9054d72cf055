//! Moves one copy of the ink into place, by iterated closest points in both directions: the copy
//! should lie on ink, and should cover the ink that the other copies leave open.

use nalgebra::{Matrix2, Matrix6, Vector6};

use super::target::{InkSample, Target};
use crate::fractal::ifs::Affine;
use crate::picture::Point;

/// Distances up to this many pixels come from rounding to pixels, and count as none.
const DEAD_ZONE: f64 = 0.6;
/// A map is inverted as if it were no thinner than this, so that a flat one has an inverse too.
const THINNEST: f64 = 0.06;
/// The collage theorem divides errors by 1 − s. This power of that spares the fern's main map.
const AMPLIFICATION_POWER: f64 = 0.7;
const DAMPING: f64 = 0.03;
/// The nearest point is mostly nearer than the right one, so steps are made longer.
const OVER_RELAXATION: f64 = 1.4;

/// A sample of ink, and its error under the other copies.
#[derive(Clone, Copy, Debug)]
pub struct OpenSample {
    pub sample: InkSample,
    pub error: f64,
}

/// What an error of this many tolerances costs. It levels off at 1, so that outliers do not count
/// for much (the Geman-McClure loss).
#[inline]
pub fn loss(error: f64) -> f64 {
    error * error / (1.0 + error * error)
}

/// A map, with what is needed to measure its errors.
pub struct InkCopy<'a> {
    target: &'a Target,
    map: Affine,
    inverse: Affine,
    /// The collage theorem makes the errors of a map that shrinks little count for more.
    amplification: f64,
}

/// A point of the ink, and how far its image lies from where it should be.
struct Residual {
    source: Point,
    excess: Point,
}

impl<'a> InkCopy<'a> {
    pub fn new(target: &'a Target, map: &Affine) -> Self {
        let (most, least) = map.stretches();
        let ridge = (THINNEST * THINNEST - least * least).max(0.0) * least.clamp(0.004, THINNEST)
            / THINNEST;
        let normal = map.linear.tr_mul(&map.linear) + Matrix2::identity() * ridge;
        let linear = normal.try_inverse().unwrap_or_default() * map.linear.transpose();
        let mean = target.moments.mean;
        Self {
            target,
            map: *map,
            inverse: Affine { linear, offset: mean - linear * map.apply(mean) },
            amplification: (0.5 / (1.0 - most)).max(1.0).powf(AMPLIFICATION_POWER),
        }
    }

    /// How far the image of a sample lies from the ink.
    #[inline]
    fn straying(&self, source: Point) -> Residual {
        let point = self.map.image(source);
        Residual { source, excess: point - self.target.nearest_ink().center(point) }
    }

    /// How far the copy lies from a sample. The boundary of an attractor consists of copies of it.
    #[inline]
    fn gap(&self, InkSample { point, is_boundary }: InkSample) -> Residual {
        let table =
            if is_boundary { &self.target.nearest_boundary } else { self.target.nearest_ink() };
        let source = table.center(self.inverse.image(point));
        Residual { source, excess: self.map.image(source) - point }
    }

    /// A residual's length, and its error.
    #[inline]
    fn measured(&self, Residual { excess, .. }: &Residual) -> (f64, f64) {
        let length = (excess.x * excess.x + excess.y * excess.y).sqrt();
        (length, (length - DEAD_ZONE).max(0.0) * self.amplification)
    }

    /// The error with which it covers a sample, in pixels.
    #[inline]
    pub fn error_at(&self, sample: InkSample) -> f64 {
        self.measured(&self.gap(sample)).1
    }

    /// The loss of its ink that lies outside the picture's, as a fraction of all ink.
    pub fn stray_loss(&self, sources: &[InkSample], tolerance: f64) -> f64 {
        let losses = sources
            .iter()
            .map(|source| loss(self.measured(&self.straying(source.point)).1 / tolerance));
        losses.sum::<f64>() / sources.len() as f64 * self.target.fraction(&self.map)
    }
}

/// The normal equations of a Gauss-Newton step, with each residual taken along its own direction.
#[derive(Default)]
struct NormalEquations {
    /// The upper triangle's distinct products: those of the direction by those of the source.
    matrix: [[f64; 6]; 3],
    gradient: [f64; 6],
    total_weight: f64,
}

impl NormalEquations {
    #[inline]
    fn add(&mut self, whitening: &Affine, residual: &Residual, length: f64, weight: f64) {
        let u = whitening.image(residual.source);
        let x = residual.excess.x / length;
        let y = residual.excess.y / length;
        let products = [u.x * u.x, u.x * u.y, u.x, u.y * u.y, u.y, 1.0];
        for (row, factor) in self.matrix.iter_mut().zip([x * x, x * y, y * y]) {
            for (sum, product) in row.iter_mut().zip(products) {
                *sum += weight * factor * product;
            }
        }
        let pull = weight * (length - DEAD_ZONE);
        for (sum, part) in self.gradient.iter_mut().zip([x * u.x, x * u.y, x, y * u.x, y * u.y, y])
        {
            *sum += pull * part;
        }
        self.total_weight += weight;
    }

    fn step(&self) -> Option<Vector6<f64>> {
        const PRODUCT: [[usize; 3]; 3] = [[0, 1, 2], [1, 3, 4], [2, 4, 5]];
        let matrix = Matrix6::from_fn(|row, column| {
            self.matrix[row / 3 + column / 3][PRODUCT[row % 3][column % 3]]
        });
        let damped = matrix + Matrix6::identity() * (DAMPING * self.total_weight);
        Some(damped.cholesky()?.solve(&Vector6::from(self.gradient)) * -OVER_RELAXATION)
    }
}

/// One copy's task.
pub struct Registration<'a> {
    pub target: &'a Target,
    /// The samples whose images should lie on ink.
    pub sources: &'a [InkSample],
    pub open: &'a [OpenSample],
    /// The fraction of all ink that each open sample stands for.
    pub open_weight: f64,
    /// The error, in pixels, that has half of the greatest loss.
    pub tolerance: f64,
    /// How much more stray ink costs than open ink.
    pub stray_cost: f64,
}

impl Registration<'_> {
    /// The best map within this many steps from `start`, and by how much it lowers the collage's loss.
    pub fn run(&self, start: &Affine, steps: usize) -> (Affine, f64) {
        let mut map = *start;
        let mut best = (*start, f64::MIN);
        for _ in 0..=steps {
            let (gain, equations) = self.linearised(&map);
            best = if gain > best.1 { (map, gain) } else { best };
            let Some(step) = equations.step() else { break };
            map = self.target.stepped(&map, step.as_slice());
        }
        best
    }

    fn linearised(&self, map: &Affine) -> (f64, NormalEquations) {
        let copy = InkCopy::new(self.target, map);
        let mut equations = NormalEquations::default();
        let whitening = &self.target.whitening;
        let scale = self.tolerance.recip();
        let source_weight = self.target.fraction(map) / self.sources.len() as f64;
        let stray_pull = self.stray_cost.sqrt();
        // The weights of iteratively reweighted least squares, and the loss.
        let mut add = |residual: &Residual, length: f64, error: f64, weight: f64| {
            let nearness = 1.0 / (1.0 + (error * scale).powi(2));
            if error > 0.0 {
                equations.add(whitening, residual, length, weight * nearness * nearness);
            }
            1.0 - nearness
        };
        let mut covered = 0.0;
        let mut strayed = 0.0;
        for source in self.sources {
            let residual = copy.straying(source.point);
            let (length, error) = copy.measured(&residual);
            strayed += add(&residual, length, error, source_weight * stray_pull);
        }
        for open in self.open {
            let residual = copy.gap(open.sample);
            let (length, error) = copy.measured(&residual);
            if error < open.error {
                covered +=
                    loss(open.error * scale) - add(&residual, length, error, self.open_weight);
            }
        }
        (covered * self.open_weight - strayed * source_weight * self.stray_cost, equations)
    }
}
