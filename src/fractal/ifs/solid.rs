//! Draws a 3D system into a depth buffer, by deterministic steps or by the chaos game.

use std::ops::Range;

use rayon::prelude::*;

use super::chaos::ChaosGame;
use super::{Affine, Polyhedron, System};
use crate::base::{Cancel, Cancelled};
use crate::picture::depth::{DepthBand, DepthBuffer};
use crate::picture::{Frame, Point3};

/// A piece whose bounding ball has a radius of fewer pixels than this is not subdivided.
const SMALLEST: f64 = 1.6;
/// A walk that visits more pieces than this for each pixel gives up, because of heavy overlap.
const PIECES_PER_PIXEL: usize = 48;
const MOST_PENDING: usize = 1 << 16;
const BATCH: u64 = 1 << 14;

/// The depth buffer's value for one pixel of a solid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Facet {
    /// In camera space, scaled to length 127. `None` for a point.
    pub normal: Option<[i8; 3]>,
    pub map: u8,
}

/// A 3D system, positioned in front of the camera.
#[derive(Clone, Copy)]
pub struct SolidRenderer<'a> {
    pub system: &'a System<3>,
    /// A similarity from the system's space to camera space.
    pub place: Affine<3>,
}

/// The pieces overlap too heavily to be walked.
pub struct TooManyPieces;

#[derive(Clone, Copy)]
struct SolidPiece {
    place: Affine<3>,
    /// An upper bound on the factor by which `place` scales lengths.
    scale: f64,
    steps: u32,
    map: Option<u8>,
}

impl SolidRenderer<'_> {
    /// Draws an iterate. Pieces are walked front to back, so most hidden ones are never subdivided.
    pub fn iterate(
        self,
        start: &Polyhedron,
        step: u32,
        frame: Frame,
        depths: &mut DepthBuffer<Facet>,
        cancel: &Cancel,
    ) -> Result<Result<(), TooManyPieces>, Cancelled> {
        let center = self.system.bounds().center();
        let maps = self.system.maps();
        let radii = self.radii(start, step);
        let edges = start.edges();
        let radius =
            |piece: &SolidPiece| piece.scale * radii[(piece.steps as usize).min(radii.len() - 1)];
        let centers: Vec<Point3> = maps.iter().map(|map| map.apply(center)).collect();
        let bands = 4 * rayon::current_num_threads();
        let walked = depths.bands(bands).try_for_each(|mut band| {
            let mut pending = vec![SolidPiece {
                place: self.place,
                scale: self.place.contraction(),
                steps: step,
                map: None,
            }];
            let mut order = Vec::new();
            let mut corners = CornerBuffers::default();
            let mut budget = PIECES_PER_PIXEL * frame.area().max(1 << 16) / bands * 2;
            while let Some(piece) = pending.pop() {
                let middle = piece.place.apply(center);
                let reach = radius(&piece);
                if band.hides(middle, reach) {
                    continue;
                }
                let is_tiny = middle.z + reach < band.projector.front()
                    && reach * band.projector.scale(middle.z) < SMALLEST;
                if piece.steps == 0 || (is_tiny && piece.map.is_some()) {
                    corners.draw(&piece, start, &edges, &mut band);
                    continue;
                }
                budget = budget
                    .checked_sub(maps.len())
                    .filter(|_| pending.len() < MOST_PENDING && cancel.check().is_ok())?;
                order.clear();
                order.extend(
                    centers
                        .iter()
                        .map(|&center| piece.place.apply(center))
                        .map(|point| band.projector.remoteness(point))
                        .zip(0u8..),
                );
                order.sort_unstable_by(|a: &(f64, u8), b| b.0.total_cmp(&a.0));
                pending.extend(order.iter().map(|&(_, index)| SolidPiece {
                    place: piece.place.after(&maps[usize::from(index)]),
                    scale: piece.scale * self.system.factors()[usize::from(index)],
                    steps: piece.steps - 1,
                    map: piece.map.or(Some(index)),
                }));
            }
            Some(())
        });
        cancel.check().map(|()| walked.ok_or(TooManyPieces))
    }

    /// For steps 0, 1 and so on, the radius of a ball around the attractor's centre that contains
    /// the iterate. The last one is valid for all later steps.
    fn radii(self, start: &Polyhedron, step: u32) -> Vec<f64> {
        let center = self.system.bounds().center();
        let maps = || {
            self.system
                .maps()
                .iter()
                .map(|map| (map.apply(center) - center).norm())
                .zip(self.system.factors())
        };
        let first = start.corners.iter().map(|corner| (corner - center).norm()).fold(0.0, f64::max);
        let next =
            |radius: &f64| maps().map(|(away, factor)| away + factor * radius).reduce(f64::max);
        let mut radii: Vec<f64> =
            std::iter::successors(Some(first), next).take(step.min(200) as usize + 1).collect();
        let settled = maps().map(|(away, factor)| away / (1.0 - factor)).fold(0.0, f64::max);
        radii.push(settled.max(radii[radii.len() - 1]));
        radii
    }

    /// The chaos game's points numbered `hops`, in camera space, each with its last map. Each batch
    /// has its own random stream, so a longer run extends a shorter one.
    pub fn points(self, seed: u64, hops: Range<u64>) -> Vec<Vec<(Point3, u8)>> {
        let game = ChaosGame::new(self.system, seed);
        let play_batch = |batch: u64| {
            let within = |hop: u64| hop.saturating_sub(batch * BATCH).min(BATCH) as usize;
            let warm_up = if batch == 0 { 0 } else { game.burn_in() };
            let walk = game
                .walk(batch)
                .take(warm_up + within(hops.end))
                .skip(warm_up + within(hops.start));
            walk.map(|hop| (self.place.apply(hop.to), hop.map as u8)).collect()
        };
        (hops.start / BATCH..hops.end.div_ceil(BATCH)).into_par_iter().map(play_batch).collect()
    }
}

/// Reusable buffers for the vertices of one copy of the start shape, and of one of its faces.
#[derive(Default)]
struct CornerBuffers {
    all: Vec<Point3>,
    face: Vec<Point3>,
}

impl CornerBuffers {
    fn draw(
        &mut self,
        piece: &SolidPiece,
        start: &Polyhedron,
        edges: &[[usize; 2]],
        band: &mut DepthBand<'_, Facet>,
    ) {
        self.all.clear();
        self.all.extend(start.corners.iter().map(|&corner| piece.place.apply(corner)));
        let map = piece.map.unwrap_or(0);
        let volume = piece.place.linear.determinant();
        let mut widest = 0.0;
        let mut facing = None;
        for face in &start.faces {
            let [a, b, c] = [0, 1, 2].map(|at| self.all[face[at]]);
            let normal = (b - a).cross(&(c - a)) * if volume < 0.0 { -1.0 } else { 1.0 };
            if normal.dot(&band.projector.gaze(a)) > 0.0 {
                let area = normal.norm();
                let normal = Some((normal * (127.0 / area)).map(|part| part as i8).into());
                self.face.clear();
                self.face.extend(face.iter().map(|&at| self.all[at]));
                band.face(&self.face, Facet { normal, map });
                (widest, facing) = if area > widest { (area, normal) } else { (widest, facing) };
            }
        }
        // A thin or tiny piece may miss every pixel centre, so draw it as lines or a point.
        let length = edges
            .iter()
            .map(|&[from, to]| (self.all[from] - self.all[to]).norm_squared())
            .fold(0.0, f64::max)
            .sqrt();
        let scale = band.projector.scale(self.all[0].z.min(band.projector.front()));
        let facet = Facet { normal: facing, map };
        if length * scale < 1.5 {
            band.point(self.all.iter().sum::<Point3>() / self.all.len() as f64, facet);
        } else if widest * scale < length {
            for edge in edges {
                band.line(edge.map(|at| self.all[at]), facet);
            }
        }
    }
}
