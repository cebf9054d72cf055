//! A symmetry that a formula declares. Fractint computes only a part of such a picture and mirrors
//! that, whether or not the formula really has the symmetry.

use std::f64::consts::PI;

use super::Parameters;
use super::graph::{Graph, NodeId, Operation};
use crate::picture::{Frame, Point, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symmetry(Group, Condition);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Group {
    None,
    RealAxis,
    ImaginaryAxis,
    BothAxes,
    Origin,
    /// It repeats along the real axis with the period π.
    Pi,
}

/// The parts of `p1` to `p5` that must be 0 for the symmetry to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Condition {
    Always,
    NoParameters,
    NoRealParts,
    NoImaginaryParts,
}

/// How a view's points are moved to the part of it that is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mirroring {
    /// The sign that the real part is given, and the imaginary part, if they are mirrored.
    signs: [Option<f64>; 2],
    /// The sign that the imaginary part is given by a half turn about the origin.
    turned_to: Option<f64>,
    /// Where the period that is repeated begins.
    period_start: Option<f64>,
}

impl Symmetry {
    pub const NONE: Self = Self(Group::None, Condition::Always);
    /// With the names that Fractint's files use.
    pub const ALL: &[(&str, Self)] = &[
        ("none", Self::NONE),
        ("xaxis", Self(Group::RealAxis, Condition::Always)),
        ("yaxis", Self(Group::ImaginaryAxis, Condition::Always)),
        ("xyaxis", Self(Group::BothAxes, Condition::Always)),
        ("origin", Self(Group::Origin, Condition::Always)),
        ("pi_sym", Self(Group::Pi, Condition::Always)),
        ("xaxis_noparm", Self(Group::RealAxis, Condition::NoParameters)),
        ("yaxis_noparm", Self(Group::ImaginaryAxis, Condition::NoParameters)),
        ("xyaxis_noparm", Self(Group::BothAxes, Condition::NoParameters)),
        ("origin_noparm", Self(Group::Origin, Condition::NoParameters)),
        ("pi_sym_noparm", Self(Group::Pi, Condition::NoParameters)),
        ("xaxis_noreal", Self(Group::RealAxis, Condition::NoRealParts)),
        ("xaxis_noimag", Self(Group::RealAxis, Condition::NoImaginaryParts)),
    ];

    /// What it does in this view. An axis counts only if it is in view, and runs along the rows or
    /// the columns.
    pub fn in_view(self, parameters: &Parameters, view: &View, frame: Frame) -> Mirroring {
        let holds = parameters.iter().all(|parameter| match self.1 {
            Condition::Always => true,
            Condition::NoParameters => parameter.l1_norm() == 0.0,
            Condition::NoRealParts => parameter.re == 0.0,
            Condition::NoImaginaryParts => parameter.im == 0.0,
        });
        let axes = view.orientation.right_and_up();
        if !holds || axes.m12.abs().max(axes.m21.abs()) > 1e-9 {
            return Mirroring::default();
        }
        let center = view.center.to_point();
        let to_top_left = Point::new(-axes.m11, axes.m22).component_mul(&frame.room())
            * (view.pitch(frame).to_f64() / 2.0);
        let [left, top] = [0, 1].map(|axis| {
            (center[axis].abs() < to_top_left[axis].abs()).then(|| to_top_left[axis].signum())
        });
        let mirrored = |signs: [Option<f64>; 2]| Mirroring { signs, ..Mirroring::default() };
        let turned = Mirroring { turned_to: left.and(top), ..Mirroring::default() };
        match self.0 {
            Group::RealAxis => mirrored([None, top]),
            Group::ImaginaryAxis => mirrored([left, None]),
            Group::BothAxes => mirrored([left, top]),
            Group::Origin => turned,
            Group::Pi if to_top_left.x.abs() >= PI / 8.0 => {
                let has_mirrors = parameters[0].im == 0.0 && left.and(top).is_some();
                let start = center.x + to_top_left.x - if to_top_left.x > 0.0 { PI } else { 0.0 };
                let period_start = (to_top_left.x.abs() > PI / 2.0).then_some(start);
                Mirroring {
                    period_start,
                    ..if has_mirrors { mirrored([left, top]) } else { turned }
                }
            }
            Group::Pi | Group::None => Mirroring::default(),
        }
    }
}

impl Mirroring {
    /// The point that is computed in place of this one.
    pub(super) fn moved(self, graph: &mut Graph, mut point: NodeId) -> NodeId {
        if self == Self::default() {
            return point;
        }
        if let Some(sign) = self.turned_to {
            let height = graph.unary(Operation::Imaginary, point);
            let signed = graph.with(Operation::Multiply, height, sign);
            let is_opposite = graph.with(Operation::Less, signed, 0.0);
            let opposite = graph.unary(Operation::Negate, point);
            point = graph.select(is_opposite, opposite, point);
        }
        let mirrored = |(part, sign): (Operation, Option<f64>)| {
            let part = graph.unary(part, point);
            let Some(sign) = sign else { return part };
            let size = graph.binary(Operation::Fold, part, part);
            graph.with(Operation::Multiply, size, sign)
        };
        let [mut x, y] =
            [(Operation::Real, self.signs[0]), (Operation::Imaginary, self.signs[1])].map(mirrored);
        if let Some(start) = self.period_start {
            let along = graph.with(Operation::Subtract, x, start);
            let periods = graph.with(Operation::Divide, along, PI);
            let whole = graph.unary(Operation::Floor, periods);
            let shift = graph.with(Operation::Multiply, whole, PI);
            x = graph.binary(Operation::Subtract, x, shift);
        }
        graph.binary(Operation::Pair, x, y)
    }
}
