//! Numbers and small tools that know nothing of the rest of the program.

mod cancel;
mod decimal;
pub mod fourier;
mod fraction;
mod sign;
pub mod statistics;
pub mod text;
mod wide;
mod wide_complex;

pub use cancel::{Cancel, Cancelled, Generation};
pub use decimal::Decimal;
pub use fraction::Fraction;
pub use sign::Sign;
pub use wide::Wide;
pub use wide_complex::{WideComplex, rough_log2, two_to};
