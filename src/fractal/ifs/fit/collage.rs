//! A set of copies of the ink, and how well they make up the whole.

use std::sync::Arc;

use super::register::{InkCopy, OpenSample, Registration, loss};
use super::target::Target;
use crate::fractal::ifs::Affine;

/// A sample with no copy near it has this error.
const UNCOVERED: f32 = 1e4;
/// A copy's stray ink is judged by this many samples.
const SOURCES: usize = 384;

/// What counts as a good collage. Searches with different criteria get stuck in different places.
#[derive(Clone, Copy, Debug)]
pub struct Criteria {
    pub tolerance: f64,
    pub stray_cost: f64,
    /// The loss that each map adds, so that few are preferred.
    pub map_cost: f64,
}

#[derive(Clone)]
struct Member {
    map: Affine,
    /// Its error at each of the target's samples.
    errors: Arc<[f32]>,
    stray_loss: f64,
}

#[derive(Clone)]
pub struct Collage<'a> {
    pub target: &'a Target,
    pub criteria: Criteria,
    members: Vec<Member>,
}

impl<'a> Collage<'a> {
    pub fn new(target: &'a Target, criteria: Criteria, maps: &[Affine]) -> Self {
        let mut collage = Self { target, criteria, members: Vec::new() };
        for map in maps {
            collage.push(map);
        }
        collage
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn maps(&self) -> Vec<Affine> {
        self.members.iter().map(|member| member.map).collect()
    }

    fn member(&self, map: &Affine) -> Member {
        let copy = InkCopy::new(self.target, map);
        let samples = &self.target.samples;
        Member {
            map: *map,
            errors: samples.iter().map(|&sample| copy.error_at(sample) as f32).collect(),
            stray_loss: copy
                .stray_loss(&samples[..SOURCES.min(samples.len())], self.criteria.tolerance),
        }
    }

    pub fn push(&mut self, map: &Affine) {
        self.members.push(self.member(map));
    }

    pub fn remove(&mut self, index: usize) -> Affine {
        self.members.remove(index).map
    }

    /// Each sample's least error, among all maps but the one left out.
    fn errors(&self, left_out: Option<usize>) -> Vec<f32> {
        let mut least = vec![UNCOVERED; self.target.samples.len()];
        for (_, member) in
            self.members.iter().enumerate().filter(|&(index, _)| Some(index) != left_out)
        {
            for (least, &error) in least.iter_mut().zip(&*member.errors) {
                *least = if error < *least { error } else { *least };
            }
        }
        least
    }

    /// The loss of open ink, of stray ink and of the number of maps.
    pub fn loss(&self) -> f64 {
        self.loss_without(None)
    }

    pub fn loss_without(&self, left_out: Option<usize>) -> f64 {
        let Criteria { tolerance, stray_cost, map_cost } = self.criteria;
        let errors = self.errors(left_out);
        let open: f64 = errors.iter().map(|&error| loss(f64::from(error) / tolerance)).sum();
        let kept = self.members.iter().enumerate().filter(|&(index, _)| Some(index) != left_out);
        open / errors.len() as f64
            + kept.map(|(_, member)| member.stray_loss * stray_cost + map_cost).sum::<f64>()
    }

    /// The samples that are not covered exactly.
    pub fn open(&self, left_out: Option<usize>) -> Vec<OpenSample> {
        let samples = self.target.samples.iter().zip(self.errors(left_out));
        let open = samples.filter(|&(_, error)| f64::from(error) > 0.2 * self.criteria.tolerance);
        open.map(|(&sample, error)| OpenSample { sample, error: error.into() }).collect()
    }

    /// The task of covering these samples, judged by at most `count` of them.
    pub fn registration<'b>(
        &'b self,
        open: &'b [OpenSample],
        count: usize,
        tolerance: f64,
    ) -> Registration<'b> {
        let samples = &self.target.samples;
        let used = count.min(open.len());
        Registration {
            target: self.target,
            sources: &samples[..(count * 2 / 3).min(samples.len())],
            open: &open[..used],
            open_weight: open.len() as f64 / (used.max(1) * samples.len()) as f64,
            tolerance,
            stray_cost: self.criteria.stray_cost,
        }
    }

    /// Moves one map for a few steps, with a tolerance that is `looseness` times the default.
    pub fn refine(&mut self, index: usize, looseness: f64) {
        let open = self.open(Some(index));
        let registration = self.registration(&open, 320, self.criteria.tolerance * looseness);
        let (map, _) = registration.run(&self.members[index].map, 3);
        if map != self.members[index].map {
            self.members[index] = self.member(&map);
        }
    }
}
