//! A system of maps, and what can be said of its attractor without drawing it.

use super::walker::{FIRST_BATCH, lookup, walk};
use super::{Affine, overlap};
use crate::base::Fraction;
use crate::picture::{Bounds, Point, Vector};

/// A map's index must fit in a byte, with one value left for "none".
pub const MAX_MAPS: usize = 255;
/// A singular map has no area to derive a weight from, so it gets this fraction of an equal share.
const LEAST_FRACTION: f64 = 0.04;

/// What lies beyond the sampled bounds by less than this fraction of their size fits in a view's margin.
const WITHIN_MARGIN: f64 = 0.02;
/// If a map expands, what lies further than this beyond most of the points is left out of view.
const LONGEST_TAIL: f64 = 0.35;
/// The search for the attractor's extremes looks both ways along this many lines.
const DIRECTIONS: usize = 12;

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
    has_overlap: bool,
}

/// The weights of maps, scaled to a sum of 1.
pub fn chances<const D: usize>(rows: &[WrittenMap]) -> Vec<f64> {
    let areas = fractions(rows.iter().map(|row| row.map::<D>().determinant().abs()));
    let least = LEAST_FRACTION / rows.len() as f64;
    fractions(rows.iter().zip(areas).map(|(row, area)| row.weight.unwrap_or(area.max(least))))
}

impl<const D: usize> System<D> {
    /// From one to `MAX_MAPS` maps, with weights that are not negative and not all zero.
    pub fn new(rows: Vec<WrittenMap>) -> Self {
        let maps: Vec<Affine<D>> = rows.iter().map(WrittenMap::map).collect();
        let factors = maps.iter().map(Affine::contraction).collect();
        let chances = chances::<D>(&rows);
        let bounds = Bounds::around([Vector::zeros()]);
        let mut system = Self { rows, maps, factors, chances, bounds, has_overlap: false };
        let lookup = lookup(&system.chances, |index| index as u8);
        let start = system.fixed_points().next().unwrap_or_else(Vector::zeros);
        let visited: Vec<Vector<D>> = walk(&system.maps, &lookup, start, 0, 0)
            .take(FIRST_BATCH as usize)
            .map(|hop| hop.to)
            .filter(|point| point.amax().is_finite())
            .collect();
        system.bounds = system.find_bounds(&visited);
        system.has_overlap = system.similarity_dimension().is_some_and(|dimension| {
            let points: Vec<_> = visited.iter().copied().take(256).chain(system.tips()).collect();
            overlap::lowers_dimension(&system.maps, dimension, &points)
        });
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

    /// Whether the copies are known to overlap so that the similarity dimension is too high.
    pub fn has_overlap(&self) -> bool {
        self.has_overlap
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

    /// The images of the fixed points, which the chaos game seldom reaches.
    fn tips(&self) -> impl Iterator<Item = Vector<D>> {
        self.fixed_points().flat_map(|anchor| self.maps.iter().map(move |map| map.apply(anchor)))
    }

    fn find_bounds(&self, visited: &[Vector<D>]) -> Bounds<D> {
        let seen = Bounds::around(visited.iter().copied());
        let (likely, slack) = if self.expanding_map().is_some() {
            // Such an attractor may be unbounded, with thin tails, so start from quantiles.
            let rank = |fraction: f64| {
                Vector::from_fn(|axis, _| {
                    let mut along: Vec<f64> = visited.iter().map(|point| point[axis]).collect();
                    along.sort_by(f64::total_cmp);
                    along.get((along.len() as f64 * fraction) as usize).copied().unwrap_or(0.0)
                })
            };
            (Bounds::around([rank(0.002), rank(0.998)]), 0.0..LONGEST_TAIL)
        } else {
            (seen.joined(Bounds::around(self.tips())), WITHIN_MARGIN..f64::INFINITY)
        };
        let reached = likely.joined(seen).joined(self.outermost(visited));
        let growth = |whole: Bounds<D>| {
            let gaps = (likely.low - whole.low).sup(&(whole.high - likely.high));
            gaps.component_div(&likely.size().add_scalar(0.05 * likely.size().max())).max()
        };
        [reached, likely.joined(seen)]
            .into_iter()
            .find(|&whole| slack.contains(&growth(whole)))
            .unwrap_or(likely)
    }

    /// A box around the attractor's extremes, however seldom the game visits them. The outermost
    /// point in each direction is an image of the outermost in another.
    fn outermost(&self, visited: &[Vector<D>]) -> Bounds<D> {
        let direction = |at: usize| {
            let part = |axis: usize| ((at * (axis + 1)) as f64 * (2.0 + axis as f64).sqrt()).sin();
            Vector::<D>::from_fn(|axis, _| if at < D { f64::from(axis == at) } else { part(axis) })
        };
        let directions: Vec<Vector<D>> =
            (0..DIRECTIONS).map(direction).flat_map(|way| [way, -way]).collect();
        let mut points: Vec<Vector<D>> = visited.iter().copied().take(64).collect();
        for _ in 0..(200 / self.maps.len()).clamp(2, 40) {
            let images: Vec<Vector<D>> = self
                .maps
                .iter()
                .flat_map(|map| points.iter().map(|&point| map.apply(point)))
                .chain(points.iter().copied())
                .collect();
            let furthest = |way: &Vector<D>| {
                images
                    .iter()
                    .map(|point| (point.dot(way), *point))
                    .max_by(|a, b| a.0.total_cmp(&b.0))
            };
            points = directions.iter().filter_map(furthest).map(|(_, point)| point).collect();
        }
        Bounds::around(points)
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

/// `values` scaled to a sum of 1, or equal fractions if they are all zero.
fn fractions(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let total: f64 = values.iter().sum();
    values
        .iter()
        .map(|value| if total > 0.0 { value / total } else { 1.0 / values.len() as f64 })
        .collect()
}
