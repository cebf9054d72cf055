//! Zoom without end: finds, in big numbers, the compositions of maps whose pieces meet the view.
//! What is drawn relative to those needs only floats, and costs the same at any depth.

use std::collections::HashMap;

use rand::RngExt;

use super::exact::{self, Composition, FixedPoint, Ratios};
use super::hull::Extents;
use super::steps::Owner;
use super::{Affine, Figure, System};
use crate::base::{Cancel, Cancelled, Decimal, FloatExp};
use crate::fractal::random;
use crate::picture::{Bounds, ExactPoint, Frame, Point, View};

/// Bits below a pixel, for the rounding of a million steps.
const GUARD_BITS: usize = 64;
/// Overlapping or needle-thin pieces can meet a view in any number. Of more than this many, a
/// sample goes on that stands for all.
const MOST_PIECES: usize = 384;
/// No descent opens more pieces than this. Only maps that barely contract come near it.
const MOST_OPENED: usize = 6_000_000;
/// Floats place a piece well while it is this many halvings larger than the view.
const FLOAT_ROOM: f64 = 16.0;
/// A step that is never reached, for the attractor itself.
pub const ENDLESS: u32 = u32::MAX;

/// A view of a system, in a frame.
#[derive(Clone, Copy, Debug)]
pub struct SystemView<'a> {
    pub system: &'a System,
    pub view: &'a View,
    pub frame: Frame,
}

/// A copy of an iterate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// To positions among the pixels.
    pub place: Affine,
    pub steps: u32,
    /// The map that first made it smaller than the view, so that colours tell copies apart at any depth.
    pub owner: Owner,
    /// In proportion to the chaos game's visits.
    pub weight: f64,
}

#[derive(Debug, Default)]
pub struct VisiblePieces {
    pub pieces: Vec<Piece>,
    /// What is in view of copies of the start that are far larger than it, among the pixels.
    pub outlines: Vec<(Vec<Point>, Owner)>,
    /// Whether the pieces are only a sample.
    pub is_sample: bool,
}

#[derive(Clone)]
struct DescentNode {
    composition: Composition,
    /// Halvings until it is as large as the view.
    size: f64,
    steps: u32,
    last: Owner,
    owner: Owner,
    log_weight: f64,
}

impl SystemView<'_> {
    /// The pixel widths for a length of 1 at which the attractor would just overfill the frame.
    pub fn full_scale(&self) -> f64 {
        self.frame
            .room()
            .component_div(&self.system.bounds().joined(self.system.stage()).size())
            .min()
            .max(1e-300)
            * 0.94
    }

    /// The halvings of the view since it held the whole attractor.
    pub fn depth(&self) -> f64 {
        -(self.view.pitch(self.frame) * self.full_scale()).log10() / 2f64.log10()
    }

    /// The pieces of an iterate, small enough for floats.
    pub(super) fn iterate(
        &self,
        start: &Figure,
        step: u32,
        extents: &Extents,
        cancel: &Cancel,
    ) -> Result<VisiblePieces, Cancelled> {
        let descent = Descent::new(*self, extents, 0);
        let (branches, is_sample) = descent.run(step, FLOAT_ROOM, cancel)?;
        let (huge, small): (Vec<_>, Vec<_>) =
            branches.into_iter().partition(|branch| branch.size > FLOAT_ROOM);
        let mut outlines = Vec::new();
        for outline in if huge.is_empty() { Vec::new() } else { start.outlines() } {
            cancel.check()?;
            let corners: Vec<Ratios> = outline.into_iter().map(Ratios::of_point).collect();
            outlines.extend(huge.iter().filter_map(|branch| {
                let corners =
                    corners.iter().map(|corner| branch.composition.apply(corner)).collect();
                let seen: Vec<Point> = exact::clipped(corners, &descent.reach)
                    .iter()
                    .map(|corner| descent.position(corner))
                    .collect();
                (!seen.is_empty()).then_some((seen, branch.last))
            }));
        }
        Ok(VisiblePieces { pieces: descent.pieces(&small), outlines, is_sample })
    }

    /// The copies of the attractor that meet the view, each well smaller than it.
    pub fn attractor(&self, cancel: &Cancel) -> Result<Vec<Piece>, Cancelled> {
        let extents = self.attractor_extents(cancel)?;
        let descent = Descent::new(*self, &extents, 0);
        Ok(descent.pieces(&descent.run(ENDLESS, -2.0, cancel)?.0))
    }

    /// The fixed point of a map that is nearest the centre, if one is in view, or else a point of the
    /// attractor. It has `digits` more than the view needs. `None` if none of the attractor is in view.
    pub fn landmark(
        &self,
        digits: usize,
        cancel: &Cancel,
    ) -> Result<Option<(ExactPoint, Option<usize>)>, Cancelled> {
        let extents = self.attractor_extents(cancel)?;
        let descent = Descent::new(*self, &extents, digits * 10 / 3);
        let anchors: Vec<Ratios> = descent.maps.iter().map(Ratios::fixed_point).collect();
        let nearest = |branches: &[DescentNode]| {
            let points = branches.iter().flat_map(|branch| {
                anchors.iter().map(|anchor| branch.composition.apply(anchor)).enumerate()
            });
            let away = |point: &FixedPoint| (descent.position(point) - self.frame.middle()).norm();
            points.min_by(|a, b| away(&a.1).total_cmp(&away(&b.1)))
        };
        let is_seen =
            |point: &FixedPoint| !exact::clipped(vec![point.clone()], &descent.reach).is_empty();
        let found = match nearest(&[descent.root(ENDLESS)]).filter(|(_, point)| is_seen(point)) {
            Some((map, point)) => Some((Some(map), point)),
            None => nearest(&descent.run(ENDLESS, -3.0, cancel)?.0).map(|(_, point)| (None, point)),
        };
        let places = (digits as f64 - self.view.radius.log10().min(0.0)) as usize;
        Ok(found.map(|(map, [x, y])| {
            let along =
                |units, center| Decimal::from_binary(&(units + center), descent.bits, places);
            (ExactPoint { x: along(x, &descent.center[0]), y: along(y, &descent.center[1]) }, map)
        }))
    }

    fn attractor_extents(&self, cancel: &Cancel) -> Result<Extents, Cancelled> {
        Extents::new(self.system, self.system.anchors().collect(), ENDLESS, cancel)
    }
}

struct Descent<'a> {
    system_view: SystemView<'a>,
    extents: &'a Extents,
    maps: Vec<Ratios>,
    bits: usize,
    center: FixedPoint,
    /// A pixel's width, in units.
    pitch: FloatExp,
    /// A little over half the view's width and height, in units.
    reach: FixedPoint,
    /// The halvings from a piece that is as large as the view to one unit.
    full_size: f64,
}

impl<'a> Descent<'a> {
    fn new(system_view: SystemView<'a>, extents: &'a Extents, spare_bits: usize) -> Self {
        let (SystemView { system, view, frame }, pitch) =
            (system_view, system_view.view.pitch(system_view.frame));
        let furthest = system.bounds().low.amax().max(system.bounds().high.amax()).max(1.0);
        let bits = (-pitch.exponent()).max(0) as usize
            + furthest.log2() as usize
            + GUARD_BITS
            + spare_bits;
        let half = (frame.middle().add_scalar(2.0)).component_mul(&Point::new(1.0, frame.aspect));
        Self {
            system_view,
            extents,
            maps: system.rows().iter().map(Ratios::of_map).collect(),
            bits,
            center: [&view.center.x, &view.center.y].map(|along| along.to_binary(bits)),
            pitch: pitch * FloatExp::new(1.0, bits as i32),
            reach: [half.x, half.y]
                .map(|pixels| Decimal::from_float_exp(pitch * pixels, 6).to_binary(bits)),
            full_size: bits as f64 - system_view.depth(),
        }
    }

    fn root(&self, steps: u32) -> DescentNode {
        let composition = Composition::identity(self.center.clone(), self.bits);
        DescentNode {
            composition,
            size: self.system_view.depth(),
            steps,
            last: Owner::of(0),
            owner: Owner::NONE,
            log_weight: 0.0,
        }
    }

    /// Opens the largest pieces first, until all are of size `until` or have no step left.
    fn run(
        &self,
        steps: u32,
        until: f64,
        cancel: &Cancel,
    ) -> Result<(Vec<DescentNode>, bool), Cancelled> {
        let (mut branches, mut is_sample, mut opened) = (vec![self.root(steps)], false, 0);
        let mut stream = random::stream(0, &[]);
        loop {
            cancel.check()?;
            let open = branches.iter().filter(|branch| branch.steps > 0).map(|branch| branch.size);
            let largest = open.fold(f64::MIN, f64::max);
            if largest <= until {
                return Ok((branches, is_sample));
            }
            if opened > MOST_OPENED {
                branches.retain(|branch| branch.size <= FLOAT_ROOM);
                return Ok((branches, true));
            }
            let mut next = Vec::new();
            for branch in branches {
                if branch.steps > 0 && branch.size > (largest - 0.25).max(until) {
                    opened += 1;
                    next.extend((0..self.maps.len()).filter_map(|map| self.child(&branch, map)));
                } else {
                    next.push(branch);
                }
            }
            branches = merged(next);
            if branches.len() > MOST_PIECES {
                (branches, is_sample) = (sampled(branches, stream.random()), true);
            }
        }
    }

    /// `None` if it misses the view.
    fn child(&self, parent: &DescentNode, map: usize) -> Option<DescentNode> {
        let (composition, steps) = (parent.composition.after(&self.maps[map]), parent.steps - 1);
        let (extent, shift) = (self.extents.at(steps), (parent.size + self.full_size) as i32);
        let rough = composition.rounded(shift);
        let reach = Point::from(
            self.reach.each_ref().map(|units| FloatExp::from_big(units, -shift).to_f64()),
        );
        let Bounds { low, high } = extent.under(&rough);
        let slack = 1e-9 * (high - low).max() + 1e-14 * rough.offset.amax();
        let (most, narrowest) = rough.stretches();
        if low.sup(&-high).zip_map(&reach, |gap, reach| gap - reach).max() > slack
            || (most > 4.0 * narrowest && composition.passes_by(extent, &self.reach))
        {
            return None;
        }
        let size = most.max(1e-300).log2() + f64::from(shift) - self.full_size;
        let (last, chance) = (Owner::of(map), self.system_view.system.chances()[map].max(1e-300));
        let owner = if parent.owner == Owner::NONE && size < 0.0 { last } else { parent.owner };
        Some(DescentNode {
            composition,
            size,
            steps,
            last,
            owner,
            log_weight: parent.log_weight + chance.ln(),
        })
    }

    /// From pixel widths about the centre, right and up, to positions among the pixels.
    fn to_pixels(&self) -> Affine {
        let (frame, scale) = (self.system_view.frame, self.pitch.mantissa().recip());
        Affine::new([scale, 0.0, 0.0, -scale / frame.aspect, frame.middle().x, frame.middle().y])
    }

    fn position(&self, point: &FixedPoint) -> Point {
        let along =
            |units| FloatExp::from_big(units, -self.pitch.exponent()).to_f64().clamp(-1e150, 1e150);
        self.to_pixels().apply(point.each_ref().map(along).into())
    }

    fn pieces(&self, branches: &[DescentNode]) -> Vec<Piece> {
        let piece = |(branch, weight): (&DescentNode, f64)| Piece {
            place: self.to_pixels().after(&branch.composition.rounded(self.pitch.exponent())),
            steps: branch.steps,
            owner: if branch.steps == 0 && branch.owner == Owner::NONE {
                branch.last
            } else {
                branch.owner
            },
            weight,
        };
        branches.iter().zip(weights(branches)).map(piece).collect()
    }
}

/// They sum to 1.
fn weights(branches: &[DescentNode]) -> Vec<f64> {
    let most = branches.iter().map(|branch| branch.log_weight).fold(f64::MIN, f64::max);
    let weights = branches.iter().map(|branch| (branch.log_weight - most).exp());
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

/// Where copies overlap exactly, different words of maps lead to one piece.
fn merged(branches: Vec<DescentNode>) -> Vec<DescentNode> {
    let (mut kept, mut places) = (Vec::<DescentNode>::new(), HashMap::new());
    for branch in branches {
        let at = *places.entry((branch.composition.clone(), branch.steps)).or_insert(kept.len());
        match kept.get_mut(at) {
            Some(DescentNode { log_weight, .. }) => {
                let (low, high) =
                    (log_weight.min(branch.log_weight), log_weight.max(branch.log_weight));
                *log_weight = high + (low - high).exp().ln_1p();
            }
            None => kept.push(branch),
        }
    }
    kept
}

/// About `MOST_PIECES` of them, taken at even intervals from a random `start`, with weights that
/// make up for the rest. Light pieces get half of the chances, since they too are part of the set.
fn sampled(branches: Vec<DescentNode>, start: f64) -> Vec<DescentNode> {
    let (weights, even, mut due) = (weights(&branches), 1.0 / branches.len() as f64, start);
    let taken = |(mut branch, weight): (DescentNode, f64)| {
        let chance = (f64::midpoint(weight, even) * MOST_PIECES as f64).min(1.0);
        due += chance;
        branch.log_weight -= chance.ln();
        (due >= 1.0).then(|| {
            due -= 1.0;
            branch
        })
    };
    branches.into_iter().zip(weights).filter_map(taken).collect()
}
