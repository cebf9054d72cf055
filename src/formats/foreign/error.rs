//! Why another program's file cannot be read, or a scene cannot be written as one.

use crate::base::MAX_DIGITS;
use crate::base::text::{grouped, quoted};
use crate::scene::planar::RADIUS;

#[derive(Debug, thiserror::Error)]
pub enum ForeignError {
    #[error("{name} is {}, {problem}", quoted(value))]
    Field { name: String, value: String, problem: FieldProblem },
    #[error("`{0}` is missing.")]
    Missing(String),
    #[error("{} is not a number.", quoted(.0))]
    NotANumber(String),
    #[error("{} has {count} numbers, but needs {width} for each map.", quoted(entry))]
    MapLength { entry: String, count: usize, width: usize },
    #[error("{} is not an angle, an axiom or a rule.", quoted(.0))]
    UnknownLine(String),
    #[error("{} has no axiom.", quoted(.0))]
    NoAxiom(String),
    #[error("{} does not start with three numbers from 0 to 255.", quoted(.0))]
    NotAColor(String),
    #[error("a palette needs two colours at least.")]
    TooFewColors,
    #[error("a .kfr file holds a scene of kind mandelbrot, not {0}.")]
    KindNotInKfr(&'static str),
}

/// What is wrong with a field's value. It completes "`name` is `value`, …".
#[derive(Debug, thiserror::Error)]
pub enum FieldProblem {
    #[error("and selfsame cannot draw {0}.")]
    Unsupported(&'static str),
    #[error("which is not a number.")]
    NotANumber,
    #[error("which is past selfsame's limits: a radius of 1e{}, and numbers of {} digits.", RADIUS.least_power, grouped(MAX_DIGITS as u64))]
    PastLimits,
    #[error("but must be above 0.")]
    NotPositive,
    /// Holds the required count, in words.
    #[error("but needs {0}.")]
    Count(&'static str),
    #[error("but needs {0} numbers.")]
    ExactCount(usize),
    #[error("but its magnification must be above 0.")]
    Magnification,
    #[error("which encloses no area.")]
    NoArea,
    #[error("but must be 1 or more: it is how many turns make a circle.")]
    Angle,
    #[error("which is not in this file, nor in {}.", .0.as_deref().map_or(String::new(), |file| quoted(file) + " or ") + &format!("any .{} file beside it", .1))]
    NotFound(Option<String>, &'static str),
    #[error("and selfsame does not know its {}.", quoted(.0))]
    UnknownWord(String),
    #[error("which is not a list of colours.")]
    Colors,
}
