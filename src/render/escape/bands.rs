//! The one loop that samples a plane: band by band, from the middle outwards, on all threads. Only
//! what a band's samples lead to is kept, so memory does not grow with their number.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use crate::base::{Cancelled, Progress};

/// A frame's rows, in bands.
#[derive(Clone, Copy)]
pub struct Bands<'a> {
    pub height: usize,
    /// Those of each band but the last.
    pub rows: usize,
    /// No band starts after this, once one has had work to do.
    pub until: Option<Instant>,
    pub progress: Progress<'a>,
}

/// Whether a band had work to do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BandWork {
    Done,
    NotNeeded,
}

impl Bands<'_> {
    /// Calls `sample` with each band's rows and its part of the `results`. Returns whether all have had
    /// their turn.
    pub fn for_each<B: Send>(
        self,
        results: impl Iterator<Item = B>,
        sample: impl Fn(Range<usize>, B) -> Result<BandWork, Cancelled> + Sync,
    ) -> Result<bool, Cancelled> {
        let mut bands: Vec<_> = results.enumerate().collect();
        let count = bands.len();
        bands.sort_by_key(|(index, _)| index.abs_diff(count / 2));
        let visited = AtomicUsize::new(0);
        let has_worked = AtomicBool::new(false);
        let is_in_time = || {
            !has_worked.load(Ordering::Relaxed)
                || self.until.is_none_or(|until| Instant::now() < until)
        };
        bands.into_iter().take_while(|_| is_in_time()).par_bridge().try_for_each(
            |(index, result)| {
                let work =
                    sample(index * self.rows..self.height.min((index + 1) * self.rows), result)?;
                has_worked.fetch_or(work == BandWork::Done, Ordering::Relaxed);
                self.progress
                    .report((visited.fetch_add(1, Ordering::Relaxed) + 1) as f64 / count as f64);
                self.progress.cancel.check()
            },
        )?;
        Ok(visited.into_inner() == count)
    }
}
