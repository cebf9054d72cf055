//! Which pixels the iterate Wⁿ(B) meets, at a cost that follows the pixels and not the Nⁿ pieces.
//!
//! The pieces are walked depth first. One is dropped if it lies outside the view or over pixels
//! that are already marked, and is not opened once it is too small to matter.

use std::ops::Range;

use rayon::prelude::*;

use super::hull::{self, Extent};
use super::{Affine, System, cloud};
use crate::base::{Cancel, Cancelled};
use crate::picture::scan::{self, Clip};
use crate::picture::{Frame, Grid, Point, Window};

const BAND_ROWS: usize = 32;
/// Looking whether a piece's pixels are all marked is not worth it for more pixels than this.
const WORTH_LOOKING: usize = 400;
/// A band that looks at more pieces than this for each of its pixels has met heavy overlap.
const PIECES_A_PIXEL: f64 = 64.0;

/// The map whose copy a pixel belongs to, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(u8);

impl Owner {
    pub const NONE: Self = Self(u8::MAX);

    pub fn of(map: usize) -> Self {
        Self(map as u8)
    }

    pub fn map(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0.into())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Iterate<'a> {
    pub system: &'a System,
    /// A point, a segment or a polygon.
    pub start: &'a [Point],
    pub step: u32,
}

#[derive(Debug)]
pub struct Cover {
    pub owners: Grid<Owner>,
    /// The pieces overlap too heavily to be walked, so the cover may be off by a pixel or more.
    pub approximate: bool,
}

enum Halt {
    Cancelled,
    TooManyPieces,
}

impl Iterate<'_> {
    /// A piece smaller than `detail` pixels is taken for one of its points. Where copies overlap,
    /// the first map owns the pixel.
    pub fn cover(
        self,
        window: Window,
        frame: Frame,
        detail: f64,
        cancel: &Cancel,
    ) -> Result<Cover, Cancelled> {
        let extents = hull::extents(self.system, self.start, self.step, cancel)?;
        let mut owners = Grid::filled(frame.width, frame.height, Owner::NONE);
        let bands = owners.cells_mut().par_chunks_mut(BAND_ROWS * frame.width.max(1));
        let walked = bands.enumerate().try_for_each(|(band, owners)| {
            let top = band * BAND_ROWS;
            let clip =
                Clip { columns: 0..frame.width, rows: top..top + owners.len() / frame.width };
            let budget =
                ((BAND_ROWS * frame.width.max(256)) as f64 * PIECES_A_PIXEL / detail) as u64;
            let mut walk = Walk {
                iterate: self,
                extents: &extents,
                detail,
                clip,
                owners,
                budget,
                cancel,
                corners: Vec::new(),
            };
            walk.piece(&Affine::to_pixels(window), self.step as usize, Owner::NONE)
        });
        match walked {
            Ok(()) => Ok(Cover { owners, approximate: false }),
            Err(Halt::Cancelled) => Err(Cancelled),
            Err(Halt::TooManyPieces) => {
                let owners = cloud::cover(self, &extents, window, frame, cancel)?;
                Ok(Cover { owners, approximate: true })
            }
        }
    }
}

/// The walk over the pieces that meet one band of rows.
struct Walk<'a> {
    iterate: Iterate<'a>,
    extents: &'a [Extent],
    detail: f64,
    clip: Clip,
    owners: &'a mut [Owner],
    budget: u64,
    cancel: &'a Cancel,
    corners: Vec<Point>,
}

impl Walk<'_> {
    /// Marks the image under `place` of the iterate of `steps` steps.
    fn piece(&mut self, place: &Affine, steps: usize, owner: Owner) -> Result<(), Halt> {
        let extent = &self.extents[steps];
        let bounds = extent.under(place);
        let columns = scan::reach(bounds.low.x, bounds.high.x, &self.clip.columns);
        let rows = scan::reach(bounds.low.y, bounds.high.y, &self.clip.rows);
        if columns.is_empty() || rows.is_empty() || self.is_marked(&columns, &rows) {
            return Ok(());
        }
        if steps == 0 {
            self.fill(place, owner.map().map_or(Owner::of(0), Owner::of));
            return Ok(());
        }
        if owner != Owner::NONE {
            let everywhere = 0..usize::MAX;
            let is_within_one = |low: f64, high: f64| {
                low > -scan::TOUCH && scan::reach(low, high, &everywhere).len() == 1
            };
            if is_within_one(bounds.low.x, bounds.high.x)
                && is_within_one(bounds.low.y, bounds.high.y)
            {
                mark(self.owners, &self.clip, rows.start, columns, owner);
                return Ok(());
            }
            if bounds.size().max() < self.detail {
                // Pulled inwards, since a corner on a pixel's edge may belong to either side.
                let point = place.apply(extent.witness).lerp(&bounds.center(), 0.01);
                let columns = scan::reach(point.x, point.x, &self.clip.columns);
                for row in scan::reach(point.y, point.y, &self.clip.rows) {
                    mark(self.owners, &self.clip, row, columns.clone(), owner);
                }
                return Ok(());
            }
        }
        self.budget = self
            .budget
            .checked_sub(self.iterate.system.maps().len() as u64)
            .ok_or(Halt::TooManyPieces)?;
        self.cancel.check().map_err(|Cancelled| Halt::Cancelled)?;
        for (index, map) in self.iterate.system.maps().iter().enumerate() {
            let owner = if owner == Owner::NONE { Owner::of(index) } else { owner };
            self.piece(&place.after(map), steps - 1, owner)?;
        }
        Ok(())
    }

    fn is_marked(&self, columns: &Range<usize>, rows: &Range<usize>) -> bool {
        columns.len() * rows.len() <= WORTH_LOOKING
            && rows.clone().all(|row| {
                let line = &self.owners[(row - self.clip.rows.start) * self.clip.columns.end..];
                line[columns.clone()].iter().all(|&owner| owner != Owner::NONE)
            })
    }

    fn fill(&mut self, place: &Affine, owner: Owner) {
        self.corners.clear();
        self.corners.extend(self.iterate.start.iter().map(|&corner| place.apply(corner)));
        scan::shape(&self.corners, &self.clip, |row, columns| {
            mark(self.owners, &self.clip, row, columns, owner);
        });
    }
}

/// Gives `owner` those of a row's `columns` that have none yet.
fn mark(band: &mut [Owner], clip: &Clip, row: usize, columns: Range<usize>, owner: Owner) {
    let line = &mut band[(row - clip.rows.start) * clip.columns.end..];
    for pixel in line.get_mut(columns).unwrap_or_default() {
        *pixel = if *pixel == Owner::NONE { owner } else { *pixel };
    }
}
