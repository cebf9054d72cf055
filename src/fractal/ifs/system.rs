//! A system of maps, and what can be said of its attractor without drawing it.

use super::Affine;
use super::chaos::ChaosGame;
use crate::base::Fraction;
use crate::picture::{Bounds, Point, Vector};

/// A map's index must fit in a byte, with one value left for "none".
pub const MAX_MAPS: usize = 255;
/// A singular map has no area to derive a weight from, so it gets this fraction of an equal share.
const LEAST_SHARE: f64 = 0.04;

/// A map as it was written.
#[derive(Clone, Debug, PartialEq)]
pub struct WrittenMap {
    /// The matrix by rows, then the offset.
    pub numbers: Vec<Fraction>,
    /// How often the chaos game picks the map. The default is proportional to |determinant|.
    pub weight: Option<f64>,
}

impl WrittenMap {
    pub fn of<const D: usize>(map: &Affine<D>) -> Self {
        Self { numbers: map.numbers().into_iter().map(Fraction::near).collect(), weight: None }
    }

    pub fn map<const D: usize>(&self) -> Affine<D> {
        Affine::from_numbers(&self.numbers.iter().map(Fraction::to_f64).collect::<Vec<_>>())
    }
}

/// An iterated function system in `D` dimensions.
#[derive(Clone, Debug, PartialEq)]
pub struct System<const D: usize = 2> {
    rows: Vec<WrittenMap>,
    maps: Vec<Affine<D>>,
    factors: Vec<f64>,
    chances: Vec<f64>,
    bounds: Bounds<D>,
}

/// The weights of maps, scaled to a sum of 1.
pub fn chances<const D: usize>(rows: &[WrittenMap]) -> Vec<f64> {
    let areas = shares(rows.iter().map(|row| row.map::<D>().determinant().abs()));
    let least = LEAST_SHARE / rows.len() as f64;
    shares(rows.iter().zip(areas).map(|(row, area)| row.weight.unwrap_or(area.max(least))))
}

impl<const D: usize> System<D> {
    /// From one to `MAX_MAPS` maps, with weights that are not negative and not all zero.
    pub fn new(rows: Vec<WrittenMap>) -> Self {
        let maps: Vec<Affine<D>> = rows.iter().map(WrittenMap::map).collect();
        let (factors, chances) =
            (maps.iter().map(Affine::contraction).collect(), chances::<D>(&rows));
        let mut system =
            Self { rows, maps, factors, chances, bounds: Bounds::around([Vector::zeros()]) };
        system.bounds = system.find_bounds();
        system
    }

    pub fn rows(&self) -> &[WrittenMap] {
        &self.rows
    }

    pub fn maps(&self) -> &[Affine<D>] {
        &self.maps
    }

    /// Each map's contraction.
    pub fn factors(&self) -> &[f64] {
        &self.factors
    }

    /// The weights, scaled to a sum of 1.
    pub fn chances(&self) -> &[f64] {
        &self.chances
    }

    /// The attractor's approximate bounding box.
    pub fn bounds(&self) -> Bounds<D> {
        self.bounds
    }

    pub fn contraction(&self) -> f64 {
        self.factors.iter().copied().fold(0.0, f64::max)
    }

    /// The first map that does not contract, by its index, with its factor.
    pub fn expanding_map(&self) -> Option<(usize, f64)> {
        self.maps.iter().position(|map| !map.contracts()).map(|index| (index, self.factors[index]))
    }

    /// The weighted geometric mean of the maps' contraction factors. Below 1, the chaos game
    /// converges even if some map expands.
    pub fn mean_contraction(&self) -> f64 {
        self.factors
            .iter()
            .zip(&self.chances)
            .map(|(factor, &chance)| factor.powf(chance))
            .product()
    }

    /// The D that solves Moran's equation, Σ rᵢᴰ = 1, where all maps are contracting similarities.
    pub fn similarity_dimension(&self) -> Option<f64> {
        if !self.maps.iter().all(Affine::is_similarity) || self.expanding_map().is_some() {
            return None;
        }
        let excess = |d: f64| self.factors.iter().map(|factor| factor.powf(d)).sum::<f64>() - 1.0;
        // The sum falls as D grows, and is at most N·sᴰ, so bisection cannot miss.
        let (mut low, mut high) = (0.0, (self.maps.len() as f64).ln() / -self.contraction().ln());
        for _ in 0..100 {
            let middle = f64::midpoint(low, high);
            *(if excess(middle) > 0.0 { &mut low } else { &mut high }) = middle;
        }
        Some(high)
    }

    /// The fixed points of the maps that contract. They all lie on the attractor.
    pub fn fixed_points(&self) -> impl Iterator<Item = Vector<D>> {
        self.maps.iter().filter(|map| map.contraction() < 1.0).filter_map(Affine::fixed_point)
    }

    /// The default frame for a start shape: a square or a cube centred on the attractor, and about
    /// its size.
    pub fn stage(&self) -> Bounds<D> {
        let size = self.bounds.size();
        let width = size.min().max(size.max() / 2.0);
        let half =
            if width > 1e-9 * self.bounds.high.amax().max(1e-90) { width / 2.0 } else { 0.5 };
        Bounds::about(self.bounds.center(), Vector::repeat(half))
    }

    fn find_bounds(&self) -> Bounds<D> {
        let game = ChaosGame::new(self, 0);
        let visited = game.opening().map(|hop| hop.to).filter(|point| point.amax().is_finite());
        if self.expanding_map().is_some() {
            // Such an attractor may be unbounded, with thin tails, so use quantiles.
            let visited: Vec<Vector<D>> = visited.collect();
            let rank = |share: f64| {
                Vector::from_fn(|axis, _| {
                    let mut along: Vec<f64> = visited.iter().map(|point| point[axis]).collect();
                    along.sort_by(f64::total_cmp);
                    along.get((along.len() as f64 * share) as usize).copied().unwrap_or(0.0)
                })
            };
            return Bounds::around([rank(0.002), rank(0.998)]);
        }
        // The game seldom reaches the extremes, so add the fixed points and their images.
        let tips = self
            .fixed_points()
            .flat_map(|anchor| self.maps.iter().map(move |map| map.apply(anchor)));
        Bounds::around(visited.chain(tips))
    }
}

impl System {
    /// The attractor as one polyline, if the maps' copies of a segment between two of its points
    /// join up.
    pub fn curve(&self) -> Option<Vec<Point>> {
        const ENOUGH: usize = 60_000;
        let tolerance = 1e-3 * self.bounds.size().max();
        let copied = |line: &[Point]| {
            self.maps.iter().try_fold(vec![line[0]], |mut joined, map| {
                let mut copy: Vec<Point> = line.iter().map(|&point| map.apply(point)).collect();
                if (copy[0] - joined[joined.len() - 1]).norm() > tolerance {
                    copy.reverse();
                }
                ((copy[0] - joined[joined.len() - 1]).norm() <= tolerance).then(|| {
                    joined.extend(&copy[1..]);
                    joined
                })
            })
        };
        let (first, last) =
            (self.maps[0].fixed_point()?, self.maps.last().filter(|_| self.maps.len() > 1)?);
        [last.fixed_point()?, last.apply(first)].into_iter().find_map(|end| {
            let lines = std::iter::successors(Some(vec![first, end]), |line| {
                copied(line).filter(|next| (next[next.len() - 1] - end).norm() <= tolerance)
            });
            lines.take(20).find(|line| line.len() > ENOUGH / self.maps.len().min(16))
        })
    }

    /// The m for which every map scales by 1/m without rotating, such as 3 for the carpet.
    pub fn tiling(&self) -> Option<u32> {
        let parts = (1.0 / self.contraction()).round();
        let is_tile = |map: &Affine| (map.linear.abs() * parts).is_identity(1e-6);
        ((2.0..=16.0).contains(&parts) && self.maps.iter().all(is_tile)).then_some(parts as u32)
    }
}

/// `values` scaled to a sum of 1, or even shares if they are all zero.
fn shares(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let total: f64 = values.iter().sum();
    values
        .iter()
        .map(|value| if total > 0.0 { value / total } else { 1.0 / values.len() as f64 })
        .collect()
}
