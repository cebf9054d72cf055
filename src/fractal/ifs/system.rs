//! A system of maps, and what can be said of its attractor without drawing it.

use super::Affine;
use super::chaos::Game;
use crate::picture::{Bounds, Point};

/// A map's number must fit a byte, beside "none".
pub const MAX_MAPS: usize = 255;
/// A flat map has no area to earn a weight by, so it gets this share of an even split.
const LEAST_SHARE: f64 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WeightedMap {
    pub map: Affine,
    /// How often the chaos game picks the map. Without one, it goes by the map's area.
    pub weight: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct System {
    given: Vec<WeightedMap>,
    maps: Vec<Affine>,
    chances: Vec<f64>,
    bounds: Bounds,
}

impl System {
    /// From one to `MAX_MAPS` maps, with weights that are not negative and not all zero.
    pub fn new(given: Vec<WeightedMap>) -> Self {
        let maps: Vec<Affine> = given.iter().map(|given| given.map).collect();
        let areas = shares(maps.iter().map(|map| map.linear.determinant().abs()));
        let weights = given
            .iter()
            .zip(areas)
            .map(|(given, area)| given.weight.unwrap_or(area.max(LEAST_SHARE / maps.len() as f64)));
        let chances = shares(weights);
        let mut system = Self { given, maps, chances, bounds: Bounds::around([Point::zeros()]) };
        system.bounds = system.find_bounds();
        system
    }

    pub fn given(&self) -> &[WeightedMap] {
        &self.given
    }

    pub fn maps(&self) -> &[Affine] {
        &self.maps
    }

    /// The weights, scaled to a sum of 1.
    pub fn chances(&self) -> &[f64] {
        &self.chances
    }

    /// Of the attractor, to within a hair.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    pub fn contraction(&self) -> f64 {
        self.maps.iter().map(Affine::contraction).fold(0.0, f64::max)
    }

    /// The first map that does not contract, by its index, with its factor.
    pub fn stretching_map(&self) -> Option<(usize, f64)> {
        // The margin catches a pure rotation, whose factor may round to just under 1.
        self.maps
            .iter()
            .map(Affine::contraction)
            .enumerate()
            .find(|&(_, factor)| factor > 1.0 - 1e-9)
    }

    /// The factor by which a hop of the chaos game shrinks distances, on average and at worst.
    /// Below 1, the game settles even if some map stretches.
    pub fn mean_contraction(&self) -> f64 {
        let factors = self.maps.iter().map(Affine::contraction).zip(&self.chances);
        factors.map(|(factor, &chance)| factor.powf(chance)).product()
    }

    /// The D that solves Moran's equation, Σ rᵢᴰ = 1, where all maps are contracting similarities.
    pub fn similarity_dimension(&self) -> Option<f64> {
        if !self.maps.iter().all(Affine::is_similarity) || self.stretching_map().is_some() {
            return None;
        }
        let excess =
            |d: f64| self.maps.iter().map(|map| map.contraction().powf(d)).sum::<f64>() - 1.0;
        // The sum falls as D grows, and is at most N·sᴰ, so bisection cannot miss.
        let (mut low, mut high) = (0.0, (self.maps.len() as f64).ln() / -self.contraction().ln());
        for _ in 0..100 {
            let middle = f64::midpoint(low, high);
            *(if excess(middle) > 0.0 { &mut low } else { &mut high }) = middle;
        }
        Some(high)
    }

    /// The fixed points of the maps that contract. They all lie on the attractor.
    pub fn anchors(&self) -> impl Iterator<Item = Point> {
        self.maps.iter().filter(|map| map.contraction() < 1.0).filter_map(Affine::fixed_point)
    }

    /// The m for which every map is an upright copy at 1/m of the size, as the carpet's are at ⅓.
    pub fn tiling(&self) -> Option<u32> {
        let parts = (1.0 / self.contraction()).round();
        let is_tile = |map: &Affine| {
            let [a, b, c, d, ..] = map.coefficients().map(|value| value.abs() * parts);
            (a - 1.0).abs().max((d - 1.0).abs()).max(b).max(c) < 1e-6
        };
        ((2.0..=16.0).contains(&parts) && self.maps.iter().all(is_tile)).then_some(parts as u32)
    }

    fn find_bounds(&self) -> Bounds {
        let game = Game::new(self, 0);
        let visited = game.opening().map(|hop| hop.to).filter(|point| point.amax().is_finite());
        if self.stretching_map().is_some() {
            // Such an attractor may reach to infinity, ever more thinly: take its bulk.
            let (mut xs, mut ys): (Vec<f64>, Vec<f64>) =
                visited.map(|point| (point.x, point.y)).unzip();
            xs.sort_by(f64::total_cmp);
            ys.sort_by(f64::total_cmp);
            let rank = |share: f64| {
                let at = (xs.len() as f64 * share) as usize;
                Point::new(*xs.get(at).unwrap_or(&0.0), *ys.get(at).unwrap_or(&0.0))
            };
            return Bounds::around([rank(0.002), rank(0.998)]);
        }
        // The game seldom reaches the tips, but the fixed points and their images are tips.
        let tips =
            self.anchors().flat_map(|anchor| self.maps.iter().map(move |map| map.apply(anchor)));
        Bounds::around(visited.chain(tips))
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
