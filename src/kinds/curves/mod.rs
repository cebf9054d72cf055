//! Curves: L-systems, trees, coastlines and Weierstrass's function.

mod coastline;
mod lsystem;
mod rules;
mod tree;
mod weierstrass;

pub use coastline::Coastline;
pub use lsystem::LSystem;
pub use tree::Tree;
pub use weierstrass::Weierstrass;
