//! A fit that runs in the background, while a scene shows its copies sliding into place.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::time::Duration;

use nalgebra::Matrix2;

use super::error::FitError;
use super::picture::written;
use crate::base::threads;
use crate::base::{Cancel, Cancelled, Generation, Progress, smoothstep};
use crate::fractal::ifs::Affine;
use crate::fractal::ifs::fit::{self, FitOptions, Fitter, Polished};
use crate::kinds::ifs::Ifs;
use crate::picture::{Bounds, Mask, Point};
use crate::scene::{Scene, SceneError};

/// How long the copies take to reach a new place.
const SLIDE: Duration = Duration::from_millis(900);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FitMode {
    /// Finds maps from nothing.
    Search(FitOptions),
    /// Moves only the maps that the scene has.
    Improve,
}

/// Maps in the scene's plane, with their weights.
#[derive(Clone)]
struct Proposal {
    maps: Vec<Affine>,
    weights: Vec<f64>,
    overlap: f64,
    is_poor: bool,
}

/// Dropping it stops the search.
pub struct LiveFit {
    start: Scene,
    /// The middle of the target.
    center: Point,
    proposals: Receiver<Proposal>,
    generation: Generation,
    best: Option<Proposal>,
    /// Where each copy comes from and goes to, and the age at which they set out.
    slide: (Vec<[Affine; 2]>, Duration),
    shown: Vec<Affine>,
    is_searching: bool,
}

/// What the background threads work on.
struct FitTask {
    mask: Arc<Mask>,
    /// From the mask's pixels to the scene's plane.
    to_plane: Affine,
    maps: Vec<Affine>,
    mode: FitMode,
}

impl FitTask {
    fn run(&self, proposals: &Sender<Proposal>, cancel: &Cancel) -> Result<(), Cancelled> {
        let mut shades = self.mask.cells().map(|&is_ink| f32::from(is_ink));
        fit::erase_specks(&mut shades);
        let fitter = Fitter::new(&shades.map(|&shade| shade > 0.0));
        let Some((fitter, to_pixels)) = fitter.zip(self.to_plane.inverse()) else { return Ok(()) };
        let mut propose = |found: Polished| {
            let is_poor = fitter.is_poor(&found);
            let Polished { maps, overlap } = found;
            let weights = fit::weights(&shades, &maps);
            let maps = maps.iter().map(|map| map.conjugated(&self.to_plane)).collect();
            // Nobody listens once the fit is stopped.
            let _ = proposals.send(Proposal { maps, weights, overlap, is_poor });
        };
        let last = match self.mode {
            FitMode::Search(options) => {
                fitter.search(options, Progress::silent(cancel), &mut propose)?
            }
            FitMode::Improve => fitter.improve(
                &self.maps.iter().map(|map| map.conjugated(&to_pixels)).collect::<Vec<_>>(),
                cancel,
            )?,
        };
        propose(last);
        Ok(())
    }
}

impl LiveFit {
    pub fn has_target(scene: &Scene) -> bool {
        scene.downcast::<Ifs>().and_then(Ifs::collage).is_some()
    }

    /// Fails unless the scene has a target that can be fitted.
    pub fn check(scene: &Scene) -> Result<(Arc<Mask>, Bounds, Vec<Affine>), SceneError> {
        let found = scene.downcast::<Ifs>().and_then(Ifs::collage);
        let (mask, bounds, maps) = found.ok_or_else(|| SceneError::new(FitError::NoTarget))?;
        if mask.size().max() < fit::SMALLEST as f64 {
            return Err(SceneError::new(FitError::TooSmall));
        }
        Ok((mask, bounds, maps))
    }

    pub fn start(scene: &Scene, mode: FitMode) -> Result<Self, SceneError> {
        let (mask, bounds, maps) = Self::check(scene)?;
        let pitch = bounds.size().max() / mask.size().max();
        let to_plane = Affine::new([pitch, 0.0, 0.0, -pitch, bounds.low.x, bounds.high.y]);
        let task = FitTask { mask, to_plane, maps: maps.clone(), mode };
        let (sender, proposals) = mpsc::channel();
        let generation = Generation::default();
        let cancel = generation.advance();
        // In the shared pool, pictures would queue behind the search. Its own pool is started from
        // that one, so that its threads inherit the same low priority.
        rayon::spawn(move || {
            let search = move || task.run(&sender, &cancel).unwrap_or_default();
            match threads::separate_pool(|| ()) {
                Some(pool) => pool.spawn(search),
                None => search(),
            }
        });
        Ok(Self {
            start: scene.clone(),
            center: bounds.center(),
            proposals,
            generation,
            best: None,
            slide: (Vec::new(), Duration::ZERO),
            shown: maps,
            is_searching: true,
        })
    }

    /// The overlap and the number of the best maps so far.
    pub fn best_so_far(&self) -> Option<(f64, usize)> {
        self.best.as_ref().map(|best| (best.overlap, best.maps.len()))
    }

    pub fn is_poor(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.is_poor)
    }

    /// The scene with the best maps so far.
    pub fn result(&self) -> Scene {
        let Some(Proposal { maps, weights, .. }) = &self.best else { return self.start.clone() };
        self.with(maps, |at| Some(weights[at]))
    }

    fn with(&self, maps: &[Affine], weight: impl Fn(usize) -> Option<f64>) -> Scene {
        // A small frame needs more decimals.
        let size = Self::check(&self.start).map_or(1.0, |(_, bounds, _)| bounds.size().max());
        let decimals = 5 + (-size.log10()).max(0.0) as i32;
        let rows: Vec<_> =
            maps.iter().enumerate().map(|(at, map)| written(map, decimals, weight(at))).collect();
        let changed = self
            .start
            .downcast::<Ifs>()
            .and_then(|system| self.start.with_fractal(system.with_maps(rows)).ok());
        changed.unwrap_or_else(|| self.start.clone())
    }

    /// Waits until the search has ended, for a film.
    pub fn finish(&mut self) {
        if let Some(last) = self.proposals.iter().last() {
            self.start_slide(&last, SLIDE);
        }
    }

    /// Whether the search has ended, and the copies have arrived by this `age` of the fit.
    pub fn is_over(&self, age: Duration) -> bool {
        !self.is_searching && (self.best.is_none() || age >= self.slide.1 + SLIDE)
    }

    /// The scene at this `age` of the fit.
    pub fn advance(&mut self, age: Duration) -> Scene {
        loop {
            match self.proposals.try_recv() {
                Ok(proposal) => self.start_slide(&proposal, age),
                Err(error) => {
                    self.is_searching = error == TryRecvError::Empty;
                    break;
                }
            }
        }
        let fraction = smoothstep(age.saturating_sub(self.slide.1).div_duration_f64(SLIDE));
        match &self.best {
            Some(best) if fraction >= 1.0 => self.shown.clone_from(&best.maps),
            Some(_) => {
                let between = |[from, to]: &[Affine; 2]| Affine {
                    linear: from.linear * (1.0 - fraction) + to.linear * fraction,
                    offset: from.offset.lerp(&to.offset, fraction),
                };
                self.shown = self.slide.0.iter().map(between).collect();
                return self.with(&self.shown, |_| None);
            }
            None => {}
        }
        self.result()
    }

    /// Sends each copy to the nearest new place, so that it keeps its number and its colour. A new
    /// copy grows from a point, and a spare one shrinks to a point.
    fn start_slide(&mut self, proposal: &Proposal, age: Duration) {
        let center = self.center;
        let collapsed =
            |map: &Affine| Affine { linear: Matrix2::zeros(), offset: map.apply(center) };
        let mut unclaimed: Vec<usize> = (0..proposal.maps.len()).collect();
        let mut order: Vec<usize> = Vec::new();
        for old in self.shown.iter().take(proposal.maps.len()) {
            let gap = |at: &usize| {
                (proposal.maps[unclaimed[*at]].apply(center) - old.apply(center)).norm().to_bits()
            };
            order.push(unclaimed.remove((0..unclaimed.len()).min_by_key(gap).unwrap_or(0)));
        }
        order.extend(unclaimed);
        let (maps, weights): (Vec<Affine>, Vec<f64>) =
            order.iter().map(|&at| (proposal.maps[at], proposal.weights[at])).unzip();
        let ends = |at: usize| match (self.shown.get(at), maps.get(at)) {
            (Some(from), Some(to)) => Some([*from, *to]),
            (Some(from), None) => Some([*from, collapsed(from)]),
            (None, to) => to.map(|to| [collapsed(to), *to]),
        };
        self.slide = ((0..).map_while(ends).collect(), age);
        self.best = Some(Proposal { maps, weights, ..*proposal });
    }
}

impl Drop for LiveFit {
    fn drop(&mut self) {
        self.generation.advance();
    }
}
