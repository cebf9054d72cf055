//! Runs several chains in rounds, and judges their collages by their attractors.
//!
//! Work is counted and not timed, and the chains meet only between rounds, so the result is the
//! same on any number of threads.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::chain::Chain;
use super::collage::{Collage, Criteria};
use super::polish::{Polished, QUICK, THOROUGH, UNCHANGED, polished};
use super::simplify;
use super::target::Target;
use crate::base::{Cancel, Cancelled, Progress};
use crate::fractal::ifs::Affine;
use crate::fractal::random;

const fn criteria(tolerance: f64, stray_cost: f64, map_cost: f64) -> Criteria {
    Criteria { tolerance, stray_cost, map_cost }
}

/// Strict criteria find the maps of a true attractor, and lenient ones fill a silhouette.
const CHAINS: [(Role, Criteria); 8] = [
    (Role::Explore, criteria(1.0, 8.0, 0.02)),
    (Role::Explore, criteria(1.0, 4.0, 0.04)),
    (Role::Explore, criteria(1.5, 8.0, 0.01)),
    (Role::Explore, criteria(0.7, 3.0, 0.02)),
    (Role::Explore, criteria(1.0, 16.0, 0.01)),
    (Role::Explore, criteria(2.0, 2.0, 0.006)),
    (Role::AddMap, criteria(1.0, 4.0, 0.0)),
    (Role::DropMap, criteria(1.0, 4.0, 0.0)),
];
/// What a chain does in one round, in the units of `Chain::run`.
const ROUND_WORK: u32 = 450;
/// A chain starts anew once its `stagnation` reaches this.
const PATIENCE: u32 = 400;

/// One more map must bring this much overlap.
const MAP_COST: f64 = 0.006;
/// A map that contracts to this or less draws a speck, which may only hide the error of another map.
const SPECK: f64 = 0.1;
/// From this overlap on, the search ends once some rounds have brought nothing better.
const SOLVED: f64 = 0.93;

/// Where a chain starts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Mostly from nothing.
    Explore,
    /// From the best maps so far, to find one more or one fewer.
    AddMap,
    DropMap,
}

/// A chain, and the loss that its best collage had when that was last polished.
struct Runner<'a> {
    chain: Chain<'a>,
    polished_loss: f64,
}

fn merit(polished: &Polished) -> f64 {
    polished.overlap - MAP_COST * polished.maps.len() as f64
}

pub struct MapSearch<'a> {
    pub target: &'a Target,
    /// How many maps there may be.
    pub counts: RangeInclusive<usize>,
    pub rounds: usize,
    pub seed: u64,
}

impl<'a> MapSearch<'a> {
    pub fn run(
        &self,
        progress: Progress<'_>,
        on_better: &mut dyn FnMut(&Polished),
    ) -> Result<Polished, Cancelled> {
        let cancel = progress.cancel;
        let mut runners: Vec<Runner<'_>> =
            (0..CHAINS.len()).map(|index| self.runner(index, 0, &[])).collect();
        let mut known = Vec::new();
        let mut best = Polished { maps: Vec::new(), overlap: -1.0 };
        let mut best_quick = -1.0;
        let mut improved_in = 0;
        for round in 1..=self.rounds {
            let advanced = runners
                .par_iter_mut()
                .with_max_len(1)
                .map(|runner| self.advance(runner, &known, cancel));
            let mut leaders: Vec<Polished> =
                advanced.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
            leaders.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
            best_quick = leaders.first().map_or(best_quick, |leader| merit(leader).max(best_quick));
            let finalists =
                leaders.par_iter().take(2).filter(|leader| merit(leader) > best_quick - 0.02);
            let finalists = finalists.map(|leader| self.finalist(&leader.maps, cancel));
            for finalist in finalists.collect::<Result<Vec<_>, _>>()? {
                if merit(&finalist) > merit(&best) {
                    let is_news = finalist.maps.len() != best.maps.len()
                        || finalist.overlap > best.overlap + 0.005;
                    best = finalist;
                    improved_in = if is_news { round } else { improved_in };
                    on_better(&best);
                }
            }
            known = runners
                .iter()
                .flat_map(|runner| runner.chain.best.maps())
                .chain(best.maps.iter().copied())
                .collect();
            for (index, runner) in runners.iter_mut().enumerate() {
                let follows = CHAINS[index].0 != Role::Explore;
                if runner.chain.stagnation() > PATIENCE || (follows && improved_in == round) {
                    let resumes = follows || (index + round) % 3 == 0;
                    *runner = self.runner(index, round, if resumes { &best.maps } else { &[] });
                }
            }
            progress.reach(round as f64 / self.rounds as f64)?;
            if best.overlap > SOLVED && round >= improved_in + self.rounds.div_ceil(3) {
                break;
            }
        }
        Ok(best)
    }

    /// The maps after a thorough polish. They lose their specks, and are aligned to the pixels, if that does better.
    fn finalist(&self, maps: &[Affine], cancel: &Cancel) -> Result<Polished, Cancelled> {
        let mut free = polished(self.target, maps, &[], THOROUGH, cancel)?;
        let large: Vec<Affine> =
            maps.iter().copied().filter(|map| map.contraction() > SPECK).collect();
        if large.len() < maps.len() && self.counts.contains(&large.len()) {
            let fewer = polished(self.target, &large, &[], &[QUICK, THOROUGH].concat(), cancel)?;
            free = if merit(&fewer) > merit(&free) { fewer } else { free };
        }
        let aligned = simplify::aligned(self.target, &free.maps)
            .filter(|maps| self.counts.contains(&maps.len()));
        let aligned =
            aligned.map(|maps| polished(self.target, &maps, &[], UNCHANGED, cancel)).transpose()?;
        Ok(aligned.filter(|aligned| merit(aligned) > merit(&free)).unwrap_or(free))
    }

    fn runner(&self, index: usize, round: usize, maps: &[Affine]) -> Runner<'a> {
        let (role, criteria) = CHAINS[index];
        let exactly = |count: usize| {
            Some(count..=count).filter(|_| !maps.is_empty() && self.counts.contains(&count))
        };
        let counts = match role {
            Role::Explore => None,
            Role::AddMap => exactly(maps.len() + 1),
            Role::DropMap => exactly(maps.len().saturating_sub(1)),
        };
        let collage = Collage::new(self.target, criteria, maps);
        let random = random::stream(self.seed, &[index as u64, round as u64]);
        Runner {
            chain: Chain::new(collage, counts.unwrap_or(self.counts.clone()), random),
            polished_loss: f64::MAX,
        }
    }

    /// Runs a chain for a round, and polishes its best collage if that is new.
    fn advance(
        &self,
        runner: &mut Runner<'_>,
        known: &[Affine],
        cancel: &Cancel,
    ) -> Result<Option<Polished>, Cancelled> {
        runner.chain.run(ROUND_WORK, known, cancel)?;
        if runner.chain.best_loss >= 0.97 * runner.polished_loss {
            return Ok(None);
        }
        runner.polished_loss = runner.chain.best_loss;
        polished(self.target, &runner.chain.best.maps(), &[], QUICK, cancel).map(Some)
    }
}

/// Moves each of these maps to the nearest good place, and adds none.
pub fn improved(target: &Target, maps: &[Affine], cancel: &Cancel) -> Result<Polished, Cancelled> {
    let from_looseness = |first: f64| {
        let mut collage = Collage::new(target, criteria(1.0, 1.5, 0.0), maps);
        for looseness in
            [32.0, 16.0, 8.0, 4.0, 2.0, 1.0].into_iter().filter(|&looseness| looseness <= first)
        {
            cancel.check()?;
            (0..8 * maps.len()).for_each(|turn| collage.refine(turn % maps.len(), looseness));
        }
        polished(target, &collage.maps(), &[], &[QUICK, QUICK, THOROUGH].concat(), cancel)
    };
    let results: Vec<Polished> =
        [0.0, 4.0, 8.0, 32.0].into_par_iter().map(from_looseness).collect::<Result<_, _>>()?;
    let start = polished(target, maps, &[], UNCHANGED, cancel)?;
    Ok(results
        .into_iter()
        .fold(start, |best, other| if other.overlap > best.overlap { other } else { best }))
}
