//! Finds a system of maps whose attractor looks like a picture.
//!
//! Maps come and go in the picture's own pixels, with y down.

mod chain;
mod collage;
mod polish;
mod proposal;
mod register;
mod search;
mod simplify;
mod stroke;
mod target;
mod tolerance;
mod weights;
pub mod word;

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use nalgebra::Matrix2;

pub use polish::Polished;
pub use tolerance::{erase_specks, is_poor};
pub use weights::{has_grey_levels, weights};

use super::Affine;
use crate::base::{Cancel, Cancelled, Progress};
use crate::picture::{Bounds, Grid, Point};
use polish::{FINAL, polished};
use search::MapSearch;
use target::{MARGIN, Target};

/// The most maps that can be asked for, and the most that the search chooses by itself.
pub const MOST_MAPS: usize = 64;
const MOST_CHOSEN: usize = 16;
/// The ink must reach across this many pixels.
pub const SMALLEST: usize = 16;
/// The search sees ink of at most this many pixels a side. Only the last polish sees all of them.
const SEARCHED_SIDE: usize = 320;
/// A simple matrix is kept unless it loses this much overlap.
const SIMPLICITY_WORTH: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FitOptions {
    /// `None` lets the search choose.
    pub maps: Option<usize>,
    /// The most rounds of the search.
    pub effort: usize,
    pub seed: u64,
}

impl FitOptions {
    pub const DEFAULT: Self = Self { maps: None, effort: 10, seed: 1 };

    fn counts(self) -> RangeInclusive<usize> {
        self.maps.map_or(1..=MOST_CHOSEN, |count| count..=count)
    }
}

/// The ink alone with a margin, perhaps reduced, and the map from its pixels to the picture's.
struct Crop {
    target: Target,
    to_picture: Affine,
}

impl Crop {
    fn new(ink: &Grid<bool>, bounds: Bounds, factor: usize) -> Option<Self> {
        let [left, top] = [0, 1].map(|axis| bounds.low[axis] as usize);
        let [width, height] =
            [0, 1].map(|axis| (bounds.size()[axis] as usize).div_ceil(factor) + 2 * MARGIN);
        let mut cells = Grid::filled(width, height, false);
        for (x, y) in ink.inked() {
            cells[((x - left) / factor + MARGIN, (y - top) / factor + MARGIN)] = true;
        }
        let to_picture = Affine {
            linear: Matrix2::identity() * factor as f64,
            offset: bounds.low - Point::repeat((MARGIN * factor) as f64),
        };
        Some(Self { target: Target::new(&cells)?, to_picture })
    }

    fn inward(&self, maps: &[Affine]) -> Vec<Affine> {
        let to_crop = self.to_picture.inverse().unwrap_or(self.to_picture);
        maps.iter().map(|map| self.target.contracting(&map.conjugated(&to_crop))).collect()
    }

    fn outward(&self, Polished { maps, overlap }: &Polished) -> Polished {
        Polished {
            maps: maps.iter().map(|map| map.conjugated(&self.to_picture)).collect(),
            overlap: *overlap,
        }
    }
}

/// A picture's ink, ready to be fitted.
pub struct Fitter {
    searched: Crop,
    /// The ink at its own size, if that is larger.
    whole: Option<Crop>,
}

impl Fitter {
    /// `None` unless the ink reaches across `SMALLEST` pixels.
    pub fn new(ink: &Grid<bool>) -> Option<Self> {
        let bounds = ink.ink_bounds().filter(|bounds| bounds.size().max() >= SMALLEST as f64)?;
        let factor = (bounds.size().max() as usize).div_ceil(SEARCHED_SIDE);
        let (searched, whole) = rayon::join(
            || Crop::new(ink, bounds, factor),
            || (factor > 1).then(|| Crop::new(ink, bounds, 1)),
        );
        Some(Self { searched: searched?, whole: whole.flatten() })
    }

    /// Searches from nothing. `on_better` gets each set of maps that is the best so far.
    pub fn search(
        &self,
        options: FitOptions,
        progress: Progress<'_>,
        on_better: &mut dyn FnMut(Polished),
    ) -> Result<Polished, Cancelled> {
        let search = MapSearch {
            target: &self.searched.target,
            counts: options.counts(),
            rounds: options.effort.max(1),
            seed: options.seed,
        };
        let found = search
            .run(progress.part(0.0..0.9), &mut |better| on_better(self.searched.outward(better)))?;
        let may_add = options.counts().contains(&(found.maps.len() + 1));
        let completed =
            may_add.then(|| stroke::completed(search.target, &found.maps, progress.cancel));
        self.finished(&completed.transpose()?.flatten().unwrap_or(found).maps, progress.cancel)
    }

    /// Moves each of these maps to the nearest good place.
    pub fn improve(&self, maps: &[Affine], cancel: &Cancel) -> Result<Polished, Cancelled> {
        let Crop { target, .. } = &self.searched;
        let found = search::improved(target, &self.searched.inward(maps), cancel)?;
        Ok(self.searched.outward(&polished(target, &found.maps, &[], FINAL, cancel)?))
    }

    /// The maps after the finest polish, with simple matrices where those do as well.
    fn finished(&self, maps: &[Affine], cancel: &Cancel) -> Result<Polished, Cancelled> {
        let polish = |maps: &[Affine], held: &[usize]| {
            let result =
                self.searched.outward(&polished(&self.searched.target, maps, held, FINAL, cancel)?);
            let Some(whole) = &self.whole else { return Ok(result) };
            Ok(whole.outward(&polished(
                &whole.target,
                &whole.inward(&result.maps),
                held,
                &FINAL[..1],
                cancel,
            )?))
        };
        let (simple_maps, held) = simplify::simplified(&self.searched.target, maps);
        let is_mostly_simple = 2 * held.len() >= maps.len();
        let (free, simple) = rayon::join(
            || polish(maps, &[]),
            || is_mostly_simple.then(|| polish(&simple_maps, &held)).transpose(),
        );
        let free: Polished = free?;
        Ok(simple?
            .filter(|simple| simple.overlap > free.overlap - SIMPLICITY_WORTH)
            .unwrap_or(free))
    }

    pub fn is_poor(&self, found: &Polished) -> bool {
        let Crop { target, .. } = &self.searched;
        let hits = polish::attractor(target, &self.searched.inward(&found.maps));
        is_poor(found.overlap, &target.levels[0].ink, &hits)
    }

    /// About what fraction of the ink each map's copy has.
    pub fn fractions(&self, maps: &[Affine]) -> Vec<f64> {
        maps.iter().map(|map| self.searched.target.fraction(map)).collect()
    }
}
