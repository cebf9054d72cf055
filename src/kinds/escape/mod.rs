//! Escape-time fractals. Each kind says what is iterated, and all share `render::escape`.

pub mod actions;
#[cfg(test)]
mod color_tests;
mod controls;
mod describe;
mod formula;
#[cfg(test)]
mod indexed_tests;
mod looks;
#[cfg(test)]
mod motion_tests;
mod polynomial;
mod settings;

pub use formula::FormulaFractal;
pub use polynomial::Polynomial;
pub use settings::MOST_ITERATIONS;
