//! A formula with everything that its orbits depend on.

use std::fmt;
use std::str::FromStr;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::{Code, Function, Mirroring, Parameters};
use crate::fractal::escape::complex;
use crate::picture::{Frame, View};

#[derive(Clone, Debug, PartialEq)]
pub struct CodeSystem {
    pub code: Code,
    pub iteration: Iteration,
    pub parameters: Parameters,
    /// What `fn1` to `fn4` stand for.
    pub functions: [Function; 4],
    /// A Julia set's c.
    pub c: Option<Complex64>,
    /// The escape radius of a single expression.
    pub bailout: f64,
    /// The value of `maxit`.
    pub limit: u32,
    /// Only if the formula reads it, since it changes with every pan.
    pub screen: Option<FormulaScreen>,
    pub mirroring: Mirroring,
    pub zero_rule: ZeroRule,
}

impl CodeSystem {
    /// `p1` to `p5`, as the code sees them. One that reads `ismand` finds a Julia set's c in `p1`.
    pub fn given_parameters(&self) -> Parameters {
        let mut parameters = self.parameters;
        parameters[0] = self.c.filter(|_| self.code.mentions("ismand")).unwrap_or(parameters[0]);
        parameters
    }
}

/// Which operations on 0 end an orbit, whatever becomes of their result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ZeroRule {
    GoOn,
    DivisionEnds,
    DivisionAndPowerEnd,
}

/// What is iterated, if the formula is a single expression f.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Iteration {
    /// z ← f(z), until z escapes.
    Escape,
    /// z ← z − f(z)/f′(z), until z stops at a root.
    Newton,
    /// x ← f(x) from x = `p1`, where c is each part of the pixel in turn. The last z is the mean
    /// of ln|f′(x)| after the first `p2` steps, or after half of them if `p2` is 0.
    Lyapunov(RateSequence),
}

/// The picture, as a formula can read it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FormulaScreen {
    /// In pixels.
    pub size: Complex64,
    /// Turns an offset from the centre into pixels right and down.
    pub to_pixels: Matrix2<f64>,
    pub center: Complex64,
    /// Fractint's `center-mag`: the magnification with the stretch along the rows, and the rotation
    /// with the skew, in degrees.
    pub magnifications: Complex64,
    pub angles: Complex64,
}

impl FormulaScreen {
    pub fn of(view: &View, frame: Frame) -> Self {
        let axes = view.orientation.right_and_up();
        let right = complex(axes.column(0).into());
        // The step up, if the step right were 1.
        let up = complex(axes.column(1).into()) / right;
        let height = up.im.abs() * right.norm();
        // Fractint tells a mirrored view by a negative stretch, and turns it by half a circle.
        let turn = if up.im < 0.0 { 180.0 } else { 0.0 };
        Self {
            size: Complex64::new(frame.width as f64, frame.height as f64),
            to_pixels: Matrix2::new(1.0, 0.0, 0.0, frame.aspect.recip())
                * view.orientation.inverse_axes(),
            center: complex(view.center.to_point()),
            magnifications: Complex64::new((view.radius.to_f64() * height).recip(), up.im),
            angles: Complex64::new(
                turn - right.arg().to_degrees(),
                (up.re / up.im).atan().to_degrees(),
            ),
        }
    }

    pub fn is_read_by(code: &Code) -> bool {
        ["scrnpix", "scrnmax", "whitesq", "center", "magxmag", "rotskew"]
            .iter()
            .any(|name| code.mentions(name))
    }
}

/// The order in which a Lyapunov picture uses a pixel's two parts: A is the real one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RateSequence {
    /// 1 for B. The first letter is the highest bit.
    pub(super) bits: u64,
    pub(super) length: u32,
}

impl RateSequence {
    pub const AB: Self = Self { bits: 1, length: 2 };
    /// The bits are iterated as an `f64`, which must hold twice their value exactly.
    pub const LONGEST: usize = 48;
}

impl FromStr for RateSequence {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let bit = |character: char| "AB".find(character.to_ascii_uppercase());
        let bits = text
            .chars()
            .try_fold(0, |bits: u64, character| Some(bits << 1 | bit(character)? as u64));
        let bits = bits.filter(|_| (1..=Self::LONGEST).contains(&text.len())).ok_or(())?;
        Ok(Self { bits, length: text.len() as u32 })
    }
}

impl fmt::Display for RateSequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters =
            (0..self.length).rev().map(|at| ["A", "B"][(self.bits >> at & 1) as usize]);
        characters.try_for_each(|character| out.write_str(character))
    }
}
