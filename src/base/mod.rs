//! Number types and small utilities that depend on nothing else in the program.

mod cancel;
mod complex_exp;
mod decimal;
mod easing;
mod float_exp;
pub mod fourier;
mod fraction;
mod logarithm;
mod memo;
pub mod memory;
mod progress;
mod sign;
pub mod statistics;
pub mod text;
pub mod threads;

pub use cancel::{Cancel, Cancelled, Generation};
pub use complex_exp::{ComplexExp, two_to};
pub use decimal::{Decimal, MAX_DIGITS, NotDecimal};
pub use easing::smoothstep;
pub use float_exp::FloatExp;
pub use fraction::Fraction;
pub use logarithm::{quick_log2, rough_log2};
pub use memo::Memo;
pub use progress::{Progress, ProgressSink};
pub use sign::Sign;
