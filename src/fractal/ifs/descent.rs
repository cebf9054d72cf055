//! Unlimited zoom into an IFS. It finds, in arbitrary precision, the compositions of maps whose
//! pieces meet the view. Drawing relative to those needs only `f64`, and costs the same at any
//! depth.

use std::collections::HashMap;

use nalgebra::Matrix2;
use rand::RngExt;

use super::exact::{self, Composition, FixedPoint, Ratios};
use super::hull::Extents;
use super::owner::Owner;
use super::{Affine, Figure, System};
use crate::base::{Cancel, Cancelled, Decimal, FloatExp};
use crate::fractal::random;
use crate::picture::{Bounds, ExactPoint, Frame, Point, View};

/// Extra bits below a pixel, to absorb the rounding of a million steps.
const GUARD_BITS: usize = 64;
/// Any number of overlapping or very thin pieces can meet a view. Above this many, the descent
/// continues with a weighted sample.
const MOST_PIECES: usize = 384;
/// No descent subdivides more pieces than this. Only maps that barely contract come near it.
const MAX_SUBDIVISIONS: usize = 6_000_000;
/// `f64` places a piece accurately while it is at most 2 to this power times as large as the view.
const MAX_FLOAT_SIZE: f64 = 16.0;
/// A step count that is never reached. It stands for the attractor itself.
pub const ENDLESS: u32 = u32::MAX;

/// A view of a system, in a frame.
#[derive(Clone, Copy, Debug)]
pub struct SystemView<'a> {
    pub system: &'a System,
    pub view: &'a View,
    pub frame: Frame,
}

/// The image of an iterate under a composition of maps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Piece {
    /// The map to pixel coordinates.
    pub place: Affine,
    pub steps: u32,
    /// The map that first made it smaller than the view, so that colours tell copies apart at any
    /// zoom depth.
    pub owner: Owner,
    /// In proportion to the chaos game's visits.
    pub weight: f64,
}

/// The parts of an iterate that meet a view.
#[derive(Debug, Default)]
pub struct VisiblePieces {
    pub pieces: Vec<Piece>,
    /// Copies of the start shape that are far larger than the view, clipped, in pixel coordinates.
    pub outlines: Vec<(Vec<Point>, Owner)>,
    /// Whether the pieces are only a sample.
    pub is_sample: bool,
}

#[derive(Clone)]
struct DescentNode {
    composition: Composition,
    /// log₂ of its size relative to the view.
    size: f64,
    steps: u32,
    last: Owner,
    owner: Owner,
    log_weight: f64,
}

impl SystemView<'_> {
    /// The scale, in pixel widths per unit, at which the attractor just about fills the frame.
    pub fn full_scale(&self) -> f64 {
        self.frame
            .room()
            .component_div(&self.system.bounds().joined(self.system.stage()).size())
            .min()
            .max(1e-300)
            * 0.94
    }

    /// The zoom depth: log₂ of the magnification, relative to a view of the whole attractor.
    pub fn depth(&self) -> f64 {
        -(self.view.pitch(self.frame) * self.full_scale()).log10() / 2f64.log10()
    }

    /// The visible pieces of an iterate, subdivided until they are small enough for `f64`.
    pub(super) fn iterate(
        &self,
        start: &Figure,
        step: u32,
        extents: &Extents,
        cancel: &Cancel,
    ) -> Result<VisiblePieces, Cancelled> {
        let descent = Descent::new(*self, extents, 0);
        let (nodes, is_sample) = descent.run(step, MAX_FLOAT_SIZE, cancel)?;
        let (huge, small): (Vec<_>, Vec<_>) =
            nodes.into_iter().partition(|node| node.size > MAX_FLOAT_SIZE);
        let mut outlines = Vec::new();
        for outline in if huge.is_empty() { Vec::new() } else { start.outlines() } {
            cancel.check()?;
            let corners: Vec<Ratios> = outline.into_iter().map(Ratios::of_point).collect();
            outlines.extend(huge.iter().filter_map(|node| {
                let corners = corners.iter().map(|corner| node.composition.apply(corner)).collect();
                let seen: Vec<Point> = exact::clipped(corners, &descent.reach)
                    .iter()
                    .map(|corner| descent.position(corner))
                    .collect();
                (!seen.is_empty()).then_some((seen, node.last))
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

    /// A point to zoom into: the visible fixed point nearest the centre, with its map's index, or
    /// else a point of the attractor. It has `digits` more digits than the view needs. `None` if
    /// none of the attractor is in view.
    pub fn zoom_target(
        &self,
        digits: usize,
        cancel: &Cancel,
    ) -> Result<Option<(ExactPoint, Option<usize>)>, Cancelled> {
        let extents = self.attractor_extents(cancel)?;
        let descent = Descent::new(*self, &extents, digits * 10 / 3);
        let fixed_points: Vec<Ratios> = descent.maps.iter().map(Ratios::fixed_point).collect();
        let nearest = |nodes: &[DescentNode]| {
            let points = nodes.iter().flat_map(|node| {
                fixed_points.iter().map(|anchor| node.composition.apply(anchor)).enumerate()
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
        Extents::new(self.system, self.system.fixed_points().collect(), ENDLESS, cancel)
    }
}

struct Descent<'a> {
    system_view: SystemView<'a>,
    extents: &'a Extents,
    maps: Vec<Ratios>,
    bits: usize,
    center: FixedPoint,
    /// A pixel's width, in fixed-point units of `2^-bits`.
    pitch: FloatExp,
    /// A little over half the view's width and height, in the same units.
    reach: FixedPoint,
    /// log₂ of the scale, in those units, of a piece that is as large as the view.
    full_size: f64,
}

impl<'a> Descent<'a> {
    fn new(system_view: SystemView<'a>, extents: &'a Extents, spare_bits: usize) -> Self {
        let SystemView { system, view, frame } = system_view;
        let pitch = system_view.view.pitch(system_view.frame);
        let furthest = system.bounds().low.amax().max(system.bounds().high.amax()).max(1.0);
        let bits = (-pitch.exponent()).max(0) as usize
            + furthest.log2() as usize
            + GUARD_BITS
            + spare_bits;
        let half = (frame.middle().add_scalar(2.0)).component_mul(&Point::new(1.0, frame.aspect));
        let half = view.orientation.axes().abs() * half;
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

    /// Subdivides the largest pieces first, until all have a size of at most `until` or no step
    /// left. Also returns whether the result is only a sample.
    fn run(
        &self,
        steps: u32,
        until: f64,
        cancel: &Cancel,
    ) -> Result<(Vec<DescentNode>, bool), Cancelled> {
        let mut nodes = vec![self.root(steps)];
        let mut is_sample = false;
        let mut subdivisions = 0;
        let mut stream = random::stream(0, &[]);
        loop {
            cancel.check()?;
            let open = nodes.iter().filter(|node| node.steps > 0).map(|node| node.size);
            let largest = open.fold(f64::MIN, f64::max);
            if largest <= until {
                return Ok((nodes, is_sample));
            }
            if subdivisions > MAX_SUBDIVISIONS {
                nodes.retain(|node| node.size <= MAX_FLOAT_SIZE);
                return Ok((nodes, true));
            }
            let mut next = Vec::new();
            for node in nodes {
                if node.steps > 0 && node.size > (largest - 0.25).max(until) {
                    subdivisions += 1;
                    next.extend((0..self.maps.len()).filter_map(|map| self.child(&node, map)));
                } else {
                    next.push(node);
                }
            }
            nodes = merged(next);
            if nodes.len() > MOST_PIECES {
                nodes = sampled(nodes, stream.random());
                is_sample = true;
            }
        }
    }

    /// The sub-piece for one map, or `None` if it misses the view.
    fn child(&self, parent: &DescentNode, map: usize) -> Option<DescentNode> {
        let composition = parent.composition.after(&self.maps[map]);
        let steps = parent.steps - 1;
        let extent = self.extents.at(steps);
        let shift = (parent.size + self.full_size) as i32;
        let rough = composition.rounded(shift);
        let reach = Point::from(
            self.reach.each_ref().map(|units| FloatExp::from_big(units, -shift).to_f64()),
        );
        let Bounds { low, high } = extent.under(&rough);
        let slack = 1e-9 * (high - low).max() + 1e-14 * rough.offset.amax();
        let (most, narrowest) = rough.stretches();
        if low.sup(&-high).zip_map(&reach, |gap, reach| gap - reach).max() > slack
            || (most > 4.0 * narrowest && composition.misses(extent, &self.reach))
        {
            return None;
        }
        let size = most.max(1e-300).log2() + f64::from(shift) - self.full_size;
        let last = Owner::of(map);
        let chance = self.system_view.system.chances()[map].max(1e-300);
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

    /// The map from offsets about the centre, with y up, to pixel coordinates.
    fn to_pixels(&self) -> Affine {
        let frame = self.system_view.frame;
        let scale = self.pitch.mantissa().recip();
        let scaling = Matrix2::new(scale, 0.0, 0.0, scale / frame.aspect);
        Affine {
            linear: scaling * self.system_view.view.orientation.inverse_axes(),
            offset: frame.middle(),
        }
    }

    fn position(&self, point: &FixedPoint) -> Point {
        let along =
            |units| FloatExp::from_big(units, -self.pitch.exponent()).to_f64().clamp(-1e150, 1e150);
        self.to_pixels().apply(point.each_ref().map(along).into())
    }

    fn pieces(&self, nodes: &[DescentNode]) -> Vec<Piece> {
        let piece = |(node, weight): (&DescentNode, f64)| Piece {
            place: self.to_pixels().after(&node.composition.rounded(self.pitch.exponent())),
            steps: node.steps,
            owner: if node.steps == 0 && node.owner == Owner::NONE {
                node.last
            } else {
                node.owner
            },
            weight,
        };
        nodes.iter().zip(weights(nodes)).map(piece).collect()
    }
}

/// The nodes' weights, normalised to a sum of 1.
fn weights(nodes: &[DescentNode]) -> Vec<f64> {
    let most = nodes.iter().map(|node| node.log_weight).fold(f64::MIN, f64::max);
    let weights = nodes.iter().map(|node| (node.log_weight - most).exp());
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).collect()
}

/// Merges equal compositions, which arise where copies overlap exactly, and adds their weights.
fn merged(nodes: Vec<DescentNode>) -> Vec<DescentNode> {
    let mut kept = Vec::<DescentNode>::new();
    let mut places = HashMap::new();
    for node in nodes {
        let at = *places.entry((node.composition.clone(), node.steps)).or_insert(kept.len());
        match kept.get_mut(at) {
            Some(DescentNode { log_weight, .. }) => {
                let (low, high) =
                    (log_weight.min(node.log_weight), log_weight.max(node.log_weight));
                *log_weight = high + (low - high).exp().ln_1p();
            }
            None => kept.push(node),
        }
    }
    kept
}

/// Systematic sampling of about `MOST_PIECES` nodes from a random `start`, reweighted to stand for
/// the rest. Half of the probability is spread evenly, since light pieces are part of the set too.
fn sampled(nodes: Vec<DescentNode>, start: f64) -> Vec<DescentNode> {
    let weights = weights(&nodes);
    let even = 1.0 / nodes.len() as f64;
    let mut due = start;
    let taken = |(mut node, weight): (DescentNode, f64)| {
        let chance = (f64::midpoint(weight, even) * MOST_PIECES as f64).min(1.0);
        due += chance;
        node.log_weight -= chance.ln();
        (due >= 1.0).then(|| {
            due -= 1.0;
            node
        })
    };
    nodes.into_iter().zip(weights).filter_map(taken).collect()
}
