//! Improves all maps together against the attractor itself, which a collage only stands in for.
//!
//! The chaos game is played with one fixed sequence of maps, so that its points move smoothly with
//! the maps. Each pixel that is wrong pulls on one point, and Gauss-Newton steps balance the pulls.

use nalgebra::{DMatrix, DVector};
use rand::Rng;

use super::target::{InkLevel, NearestTable, Target};
use crate::base::{Cancel, Cancelled};
use crate::fractal::ifs::Affine;
use crate::fractal::random;
use crate::picture::{Grid, Point, pixel_center};

const NO_POINT: u32 = u32::MAX;
const BURN_IN: usize = 64;
/// A step looks at about this many wrong pixels.
const RESIDUALS: usize = 1200;
const MOST_POINTS: usize = 3_000_000;
const DAMPING: f64 = 0.05;
const OVER_RELAXATION: f64 = 1.5;

/// Maps, and the overlap of their attractor with the ink.
#[derive(Clone, Debug)]
pub struct Polished {
    pub maps: Vec<Affine>,
    pub overlap: f64,
}

/// Some steps at one resolution.
#[derive(Clone, Copy, Debug)]
pub struct Stage {
    /// An index into `Target::levels`.
    pub level: usize,
    pub steps: usize,
    pub points_per_pixel: usize,
    /// Wrong pixels further than this from being right pull less and less.
    pub tolerance: f64,
}

/// The chaos game's points in one level's pixels, with a list of those in each pixel.
struct Orbit<'a> {
    level: &'a InkLevel,
    sequence: Vec<u8>,
    points: Vec<Point>,
    /// Each pixel's last point, and for each point the one before it in the same pixel.
    last: Grid<u32>,
    earlier: Vec<u32>,
    /// Some of the points that have left the grid.
    outside: Vec<u32>,
}

/// A point, and how far it lies from where a wrong pixel needs it.
struct Residual {
    point: usize,
    excess: Point,
}

/// The vector to a point from the square with this centre, which is a little smaller than a pixel.
fn beyond(center: Point, point: Point, tolerance: f64) -> Point {
    let reach = 0.5 - (0.2 * tolerance).min(0.05);
    (point - center).map(|along| along - along.clamp(-reach, reach))
}

const fn stage(level: usize, steps: usize, points_per_pixel: usize, tolerance: f64) -> Stage {
    Stage { level, steps, points_per_pixel, tolerance }
}

/// It only measures the overlap.
pub const UNCHANGED: &[Stage] = &[stage(0, 0, 20, 0.5)];
pub const QUICK: &[Stage] = &[stage(2, 4, 12, 2.0), stage(1, 5, 12, 1.0)];
pub const THOROUGH: &[Stage] = &[stage(1, 6, 16, 1.0), stage(0, 8, 20, 0.5)];
pub const FINAL: &[Stage] =
    &[stage(0, 16, 20, 0.5), stage(0, 10, 60, 0.15), stage(0, 8, 100, 0.05)];

impl<'a> Orbit<'a> {
    fn new(level: &'a InkLevel, fractions: &[f64], count: usize) -> Self {
        let total: f64 = fractions.iter().sum();
        let entries = |fraction: f64| (fraction / total * 4096.0).ceil() as usize;
        let lookup: Vec<u8> = fractions
            .iter()
            .enumerate()
            .flat_map(|(index, &fraction)| std::iter::repeat_n(index as u8, entries(fraction)))
            .collect();
        let mut stream = random::stream(0, &[]);
        let sequence = (0..count + BURN_IN)
            .map(|_| lookup[(stream.next_u32() as usize * lookup.len()) >> 32])
            .collect();
        let (points, earlier, outside) = Default::default();
        Self { level, sequence, points, last: level.ink.map(|_| NO_POINT), earlier, outside }
    }

    fn play(&mut self, maps: &[Affine], start: Point) {
        let scaled: Vec<Affine> = maps
            .iter()
            .map(|map| Affine { offset: map.offset / self.level.pitch, ..*map })
            .collect();
        let mut point = start / self.level.pitch;
        self.points.clear();
        self.points.extend(self.sequence.iter().map(|&index| {
            point = scaled[usize::from(index)].image(point);
            point
        }));
        self.last.cells_mut().fill(NO_POINT);
        self.earlier.resize(self.points.len(), NO_POINT);
        self.outside.clear();
        for (index, point) in self.points.iter().enumerate().skip(BURN_IN) {
            let (x, y) = (point.x as i32 as usize, point.y as i32 as usize);
            if x < self.last.width() && y < self.last.height() {
                self.earlier[index] = std::mem::replace(&mut self.last[(x, y)], index as u32);
            } else {
                self.outside.push(index as u32);
            }
        }
    }

    /// Some of the points in a pixel.
    fn within(&self, x: isize, y: isize) -> impl Iterator<Item = usize> {
        let listed = |index: u32| (index != NO_POINT).then_some(index as usize);
        let last = self.last.get(x, y).copied().and_then(listed);
        std::iter::successors(last, move |&index| listed(self.earlier[index])).take(8)
    }

    /// The overlap, and a residual for some of the pixels that are wrong. `phase` picks which.
    fn compared(&self, phase: usize, tolerance: f64) -> (f64, Vec<Residual>) {
        let ink = &self.level.ink;
        let hit = self.last.map(|&last| last != NO_POINT);
        let wrong: Vec<usize> =
            (0..ink.cells().len()).filter(|&at| ink.cells()[at] != hit.cells()[at]).collect();
        let missed = wrong.iter().filter(|&&at| ink.cells()[at]).count();
        let per_pixel = (self.points.len() / self.level.count).max(1);
        let union = self.level.count + wrong.len() - missed + self.outside.len() / per_pixel;
        let straying = |point: usize| Residual {
            point,
            excess: beyond(
                self.level.nearest.center(self.points[point]),
                self.points[point],
                tolerance,
            ),
        };
        let size = |residual: &Residual| residual.excess.norm_squared().to_bits();
        let nearest_hit = std::cell::LazyCell::new(|| NearestTable::of(&hit));
        let of_pixel = |&at: &usize| {
            let (x, y) = (at % ink.width(), at / ink.width());
            if !ink[(x, y)] {
                return self.within(x as isize, y as isize).map(straying).max_by_key(size);
            }
            let center = pixel_center(x, y);
            let reaching = |point: usize| Residual {
                point,
                excess: beyond(center, self.points[point], tolerance),
            };
            let neighbours = (0..9)
                .flat_map(|near| self.within(x as isize + near % 3 - 1, y as isize + near / 3 - 1));
            neighbours.map(reaching).min_by_key(size).or_else(|| {
                let [x, y] = nearest_hit.as_ref()?.pixel(center);
                self.within(x as isize, y as isize).map(reaching).min_by_key(size)
            })
        };
        let stride = (wrong.len() + self.outside.len() / per_pixel).div_ceil(RESIDUALS).max(1);
        let outside =
            self.outside.iter().step_by(stride * per_pixel).map(|&point| straying(point as usize));
        let residuals =
            wrong.iter().skip(phase % stride).step_by(stride).filter_map(of_pixel).chain(outside);
        ((self.level.count - missed) as f64 / union as f64, residuals.collect())
    }

    /// The Gauss-Newton step for all maps, six numbers for each.
    fn step(
        &self,
        target: &Target,
        maps: &[Affine],
        held: &[usize],
        residuals: &[Residual],
        tolerance: f64,
    ) -> Option<DVector<f64>> {
        let size = 6 * maps.len();
        let mut matrix = vec![0.0; size * size];
        let mut gradient = DVector::zeros(size);
        let mut row = vec![0.0; size];
        let mut touched = Vec::new();
        for &Residual { point, excess } in residuals {
            let length = excess.norm().max(1e-9);
            // A point depends on each map that led to it, the less the longer ago that was.
            let mut direction = excess / length;
            for at in (point + 1 - BURN_IN..=point).rev() {
                let map = usize::from(self.sequence[at]);
                let u = target.whitening.image(self.points[at - 1] * self.level.pitch);
                let (x, y) = (direction.x, direction.y);
                for (sum, part) in
                    row[6 * map..].iter_mut().zip([x * u.x, x * u.y, x, y * u.x, y * u.y, y])
                {
                    *sum += part;
                }
                if !touched.contains(&map) {
                    touched.push(map);
                }
                direction = maps[map].linear.tr_mul(&direction);
                if direction.norm_squared() < 0.002 {
                    break;
                }
            }
            let weight = 1.0 / ((length + (0.5 * tolerance).min(0.5)) * (1.0 + length / tolerance));
            for i in touched.iter().flat_map(|map| 6 * map..6 * map + 6) {
                let factor = weight * row[i];
                gradient[i] += factor * length * self.level.pitch;
                for &other in touched.iter().filter(|&&other| other >= i / 6) {
                    for (sum, part) in
                        matrix[i * size + 6 * other..][..6].iter_mut().zip(&row[6 * other..][..6])
                    {
                        *sum += factor * part;
                    }
                }
            }
            touched.drain(..).for_each(|map| row[6 * map..][..6].fill(0.0));
        }
        let mut matrix = DMatrix::from_vec(size, size, matrix);
        for first in (0..size).step_by(6) {
            let damping = DAMPING * matrix.view((first, first), (6, 6)).trace() / 6.0 + 1.0;
            (first..first + 6).for_each(|at| matrix[(at, at)] += damping);
        }
        for at in held.iter().flat_map(|map| [0, 1, 3, 4].map(|entry| 6 * map + entry)) {
            matrix[(at, at)] = 1e30;
        }
        Some(matrix.cholesky()?.solve(&gradient) * -OVER_RELAXATION)
    }
}

/// The best maps that these stages reach, with their overlap at the last stage's resolution. The maps
/// whose indices are `held` keep their matrices, and are only shifted.
pub fn polished(
    target: &Target,
    maps: &[Affine],
    held: &[usize],
    stages: &[Stage],
    cancel: &Cancel,
) -> Result<Polished, Cancelled> {
    let mut best = Polished { maps: maps.to_vec(), overlap: 0.0 };
    for stage in stages {
        let level = &target.levels[stage.level];
        let mut maps = best.maps.clone();
        let fractions: Vec<f64> = maps.iter().map(|map| target.fraction(map)).collect();
        let mut orbit = Orbit::new(
            level,
            &fractions,
            (stage.points_per_pixel * level.count).clamp(2000, MOST_POINTS),
        );
        best.overlap = -1.0;
        for phase in 0..=stage.steps {
            cancel.check()?;
            orbit.play(&maps, target.moments.mean);
            let (overlap, residuals) = orbit.compared(phase, stage.tolerance);
            if overlap > best.overlap {
                best = Polished { maps: maps.clone(), overlap };
            }
            let step = (phase < stage.steps)
                .then(|| orbit.step(target, &maps, held, &residuals, stage.tolerance));
            let Some(step) = step.flatten() else { break };
            maps = maps
                .iter()
                .zip(step.as_slice().chunks(6))
                .map(|(map, step)| target.stepped(map, step))
                .collect();
        }
    }
    Ok(best)
}

/// The pixels of the target that the chaos game hits.
pub fn attractor(target: &Target, maps: &[Affine]) -> Grid<bool> {
    let level = &target.levels[0];
    let fractions: Vec<f64> = maps.iter().map(|map| target.fraction(map)).collect();
    let mut orbit = Orbit::new(level, &fractions, (20 * level.count).min(MOST_POINTS));
    orbit.play(maps, target.moments.mean);
    orbit.last.map(|&last| last != NO_POINT)
}
