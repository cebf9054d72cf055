//! Rasterises the iterate Wⁿ(B), at a cost that depends on the pixels and not on the Nⁿ pieces.
//!
//! The pieces are walked depth first. One is culled if it lies outside the view or over pixels that
//! are already marked, and is not subdivided once it is too small to matter.

use std::ops::Range;

use rayon::prelude::*;

use super::chaos::ChaosGame;
use super::descent::{Piece, SystemView, VisiblePieces};
use super::hull::Extents;
use super::owner::Owner;
use super::{Affine, Figure, thinning};
use crate::base::{Cancel, Cancelled, Progress};
use crate::fractal::hits::Hits;
use crate::picture::scan::{self, Clip};
use crate::picture::{Bounds, Grid, Point};

const BAND_ROWS: usize = 32;
/// The test whether a piece's pixels are all marked is skipped for more pixels than this.
const MAX_OCCLUSION_PIXELS: usize = 400;
/// A band that visits more pieces than this for each pixel gives up, because of heavy overlap.
const PIECES_PER_PIXEL: f64 = 64.0;

/// Filling this many pixels takes as long as visiting a piece, and counts as that.
const PIXELS_PER_VISIT: usize = 32;
/// This bounds the memory of a walk under maps that barely contract.
const MOST_PENDING: usize = 1 << 18;

/// The iterate Wⁿ(B): the start shape B after n = `step` applications of the system.
#[derive(Clone, Copy, Debug)]
pub struct Iterate<'a> {
    pub start: &'a Figure,
    pub step: u32,
    /// A piece that is smaller than this many pixels is not subdivided.
    pub smallest: f64,
}

type OwnedOutline = (Vec<Point>, Owner);

/// The pixels that an iterate covers, each with the map that owns it.
#[derive(Debug)]
pub struct Coverage {
    pub owners: Grid<Owner>,
    /// The pieces overlap too heavily to be walked, so the cover may be off by a pixel or more.
    pub approximate: bool,
}

enum WalkError {
    Cancelled,
    TooManyPieces,
}

impl Iterate<'_> {
    /// Every copy of the start shape that meets the view, in pixel coordinates. `None` if that
    /// takes more than `most` copies, or more than `most` of the larger pieces that contain them.
    pub fn outlines(
        self,
        system_view: SystemView<'_>,
        most: usize,
        cancel: &Cancel,
    ) -> Result<Option<Vec<OwnedOutline>>, Cancelled> {
        let shapes = self.start.outlines();
        let clip = Clip::all(system_view.frame.width, system_view.frame.height);
        let extents = Extents::new(system_view.system, shapes.concat(), self.step, cancel)?;
        let VisiblePieces { mut pieces, mut outlines, is_sample } =
            system_view.iterate(self.start, self.step, &extents, cancel)?;
        for _ in (0..2 * most / shapes.len()).take_while(|_| !is_sample) {
            let Some(piece) = pieces.pop() else { return Ok(Some(outlines)) };
            let Bounds { low, high } = extents.at(piece.steps).under(&piece.place);
            if scan::reach(low.x, high.x, &clip.columns).is_empty()
                || scan::reach(low.y, high.y, &clip.rows).is_empty()
            {
                continue;
            }
            // All the copies in a piece that is wholly in view will count, so give up early.
            let is_within = low.min() >= 0.0
                && high.x <= system_view.frame.width as f64
                && high.y <= system_view.frame.height as f64;
            let copies = system_view.system.maps().len().saturating_pow(piece.steps);
            if is_within && copies > 2 * most {
                break;
            }
            if piece.steps == 0 {
                outlines.extend(shapes.iter().map(|shape| {
                    (shape.iter().map(|&corner| piece.place.apply(corner)).collect(), piece.owner)
                }));
            } else if pieces.len() < most {
                pieces.extend(system_view.system.maps().iter().enumerate().rev().map(
                    |(index, map)| {
                        let owner =
                            if piece.owner == Owner::NONE { Owner::of(index) } else { piece.owner };
                        Piece {
                            place: piece.place.after(map),
                            steps: piece.steps - 1,
                            owner,
                            ..piece
                        }
                    },
                ));
            } else {
                break;
            }
        }
        Ok(None)
    }

    /// Rasterises the iterate. A piece smaller than `detail` pixels is drawn as one of its points.
    /// Where copies overlap, the first map owns the pixel.
    pub fn cover(
        self,
        system_view: SystemView<'_>,
        detail: f64,
        progress: Progress<'_>,
    ) -> Result<Coverage, Cancelled> {
        let frame = system_view.frame;
        let outlines = self.start.outlines();
        let cancel = progress.cancel;
        let extents = Extents::new(system_view.system, outlines.concat(), self.step, cancel)?;
        let VisiblePieces { pieces, outlines: huge, is_sample } =
            system_view.iterate(self.start, self.step, &extents, cancel)?;
        let mut owners = Grid::filled(frame.width, frame.height, Owner::NONE);
        let bands = owners.cells_mut().par_chunks_mut(BAND_ROWS * frame.width.max(1));
        let bands_done = progress.tasks(bands.len());
        let walked = bands.enumerate().try_for_each(|(band, owners)| {
            let top = band * BAND_ROWS;
            let clip =
                Clip { columns: 0..frame.width, rows: top..top + owners.len() / frame.width };
            for (corners, owner) in &huge {
                scan::shape(corners, &clip, |row, columns| {
                    mark(owners, &clip, row, columns, *owner);
                });
            }
            let pending = pieces.iter().rev().copied().collect();
            let extents = &extents;
            let outlines = &outlines[..];
            let corners = Vec::new();
            PieceWalk {
                iterate: self,
                system_view,
                extents,
                outlines,
                detail,
                clip,
                owners,
                pending,
                corners,
                filled: 0,
            }
            .run(cancel)?;
            bands_done.finish_one().map_err(|Cancelled| WalkError::Cancelled)
        });
        let rest = progress.part(bands_done.fraction()..1.0);
        let owners = match walked {
            Ok(()) => return Ok(Coverage { owners, approximate: is_sample }),
            Err(WalkError::Cancelled) => return Err(Cancelled),
            Err(WalkError::TooManyPieces) if system_view.depth() < 1.0 => {
                thinning::cover(self.start, self.step, system_view, &extents, rest)?
            }
            Err(WalkError::TooManyPieces) => cover_by_chaos_game(system_view, rest)?,
        };
        Ok(Coverage { owners, approximate: true })
    }
}

/// Falls back on the chaos game. With so many pieces in view, the iterate looks like the attractor.
fn cover_by_chaos_game(
    system_view: SystemView<'_>,
    progress: Progress<'_>,
) -> Result<Grid<Owner>, Cancelled> {
    let game = ChaosGame::new(system_view.system, 0).seen(system_view, progress.cancel)?;
    let frame = system_view.frame;
    let points = 40 * frame.area() as u64;
    let mut hits = Grid::filled(frame.width, frame.height, Hits::default());
    for first in (0..points).step_by(1 << 20) {
        progress.reach(first as f64 / points as f64)?;
        game.play(first..first + (1 << 20), &mut hits);
    }
    Ok(hits.map(|pixel| {
        if pixel.count == 0 {
            Owner::NONE
        } else {
            Owner::of(pixel.classes.trailing_zeros() as usize)
        }
    }))
}

/// The walk over the pieces that meet one band of rows.
struct PieceWalk<'a> {
    iterate: Iterate<'a>,
    system_view: SystemView<'a>,
    extents: &'a Extents,
    outlines: &'a [Vec<Point>],
    detail: f64,
    clip: Clip,
    owners: &'a mut [Owner],
    /// A stack of the pieces still to visit.
    pending: Vec<Piece>,
    corners: Vec<Point>,
    /// The pixels of the boxes around the pieces that were filled since the budget was last charged.
    filled: usize,
}

impl PieceWalk<'_> {
    fn run(mut self, cancel: &Cancel) -> Result<(), WalkError> {
        let maps = self.system_view.system.maps();
        let full_scale = self.system_view.full_scale();
        let squared = Affine::new([1.0, 0.0, 0.0, self.system_view.frame.aspect, 0.0, 0.0]);
        let mut budget = ((BAND_ROWS * self.clip.columns.end.max(256)) as f64 * PIECES_PER_PIXEL
            / self.detail) as usize;
        while let Some(piece) = self.pending.pop() {
            if self.try_finish(&piece) {
                continue;
            }
            budget = budget
                .checked_sub(maps.len() + std::mem::take(&mut self.filled) / PIXELS_PER_VISIT)
                .filter(|_| self.pending.len() < MOST_PENDING)
                .ok_or(WalkError::TooManyPieces)?;
            cancel.check().map_err(|Cancelled| WalkError::Cancelled)?;
            self.pending.extend(maps.iter().enumerate().rev().map(|(index, map)| {
                let place = piece.place.after(map);
                let steps = piece.steps - 1;
                let takes_color = piece.owner == Owner::NONE
                    && (steps == 0 || squared.after(&place).contraction() < full_scale);
                Piece {
                    place,
                    steps,
                    owner: if takes_color { Owner::of(index) } else { piece.owner },
                    ..piece
                }
            }));
        }
        Ok(())
    }

    /// Culls or draws a piece without subdividing it, if possible. Returns whether it did.
    fn try_finish(&mut self, &Piece { place, steps, owner, .. }: &Piece) -> bool {
        let extent = self.extents.at(steps);
        let bounds = extent.under(&place);
        let columns = scan::reach(bounds.low.x, bounds.high.x, &self.clip.columns);
        let rows = scan::reach(bounds.low.y, bounds.high.y, &self.clip.rows);
        if columns.is_empty() || rows.is_empty() || self.is_marked(&columns, &rows) {
            return true;
        }
        let is_within_one = |low: f64, high: f64| {
            low > -scan::TOUCH && scan::reach(low, high, &(0..usize::MAX)).len() == 1
        };
        let smallest = self.iterate.smallest;
        if steps == 0
            || (smallest > 0.0
                && self.extents.at(0).under(&place).size().max() <= smallest + scan::TOUCH)
        {
            self.filled += columns.len() * rows.len();
            self.fill(&place, owner.map().map_or(Owner::of(0), Owner::of));
        } else if owner == Owner::NONE {
            return false;
        } else if is_within_one(bounds.low.x, bounds.high.x)
            && is_within_one(bounds.low.y, bounds.high.y)
        {
            mark(self.owners, &self.clip, rows.start, columns, owner);
        } else if bounds.size().max() < self.detail {
            // Pulled inwards, since a corner on a pixel's edge may belong to either side.
            let point = place.apply(extent.witness).lerp(&bounds.center(), 0.01);
            let columns = scan::reach(point.x, point.x, &self.clip.columns);
            for row in scan::reach(point.y, point.y, &self.clip.rows) {
                mark(self.owners, &self.clip, row, columns.clone(), owner);
            }
        } else {
            return false;
        }
        true
    }

    fn is_marked(&self, columns: &Range<usize>, rows: &Range<usize>) -> bool {
        columns.len() * rows.len() <= MAX_OCCLUSION_PIXELS
            && rows.clone().all(|row| {
                let line = &self.owners[(row - self.clip.rows.start) * self.clip.columns.end..];
                line[columns.clone()].iter().all(|&owner| owner != Owner::NONE)
            })
    }

    fn fill(&mut self, place: &Affine, owner: Owner) {
        if let Figure::Picture(mask, placement) = self.iterate.start {
            // A small copy is quicker to look up pixel by pixel than to draw strip by strip.
            let onto = place.after(&Affine::onto(*placement));
            let Bounds { low, high } = self.extents.at(0).under(place);
            let is_small = (high - low).product() < 8.0 * self.outlines.len() as f64;
            if let Some(back) = onto.inverse().filter(|_| is_small && onto.stretches().1 > 1.0) {
                for y in scan::reach(low.y, high.y, &self.clip.rows) {
                    for x in scan::reach(low.x, high.x, &self.clip.columns) {
                        let has_ink = |within: Point| {
                            mask.has(back.apply(Point::new(x as f64, y as f64) + within))
                        };
                        if Bounds::about(Point::repeat(0.5), Point::repeat(0.25))
                            .corners()
                            .any(has_ink)
                        {
                            mark(self.owners, &self.clip, y, x..x + 1, owner);
                        }
                    }
                }
                return;
            }
        }
        // Skip strips that are far thinner than a pixel, since they add nothing.
        let every = (self.outlines.len() as f64
            / 8.0
            / self.extents.at(0).under(place).size().add_scalar(1.0).product())
            as usize;
        for outline in self.outlines.iter().step_by(every.max(1)) {
            self.corners.clear();
            self.corners.extend(outline.iter().map(|&corner| place.apply(corner)));
            scan::shape(&self.corners, &self.clip, |row, columns| {
                mark(self.owners, &self.clip, row, columns, owner);
            });
        }
    }
}

/// Gives `owner` those of a row's `columns` that have none yet.
fn mark(band: &mut [Owner], clip: &Clip, row: usize, columns: Range<usize>, owner: Owner) {
    let line = &mut band[(row - clip.rows.start) * clip.columns.end..];
    for pixel in line.get_mut(columns).unwrap_or_default() {
        *pixel = if *pixel == Owner::NONE { owner } else { *pixel };
    }
}
