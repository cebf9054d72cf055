//! Iterated function systems, in the plane and in space.

pub mod design;
mod plane;
mod solid;
mod system;

use crate::scene::{Kind, Scene};
use design::{Design, Editable};

pub use plane::{FittedLook, Ifs};
pub use solid::Solid;

/// The kind as one whose maps the workbench can edit, if it is one.
pub fn editable(kind: &dyn Kind) -> Option<&dyn Editable> {
    match kind.downcast::<Ifs>() {
        Some(plane) => Some(plane),
        None => Some(kind.downcast::<Solid>()?),
    }
}

/// The maps of a scene, as the workbench edits them.
pub fn design_of(scene: &Scene) -> Option<Design> {
    editable(scene.fractal()?).map(Editable::design)
}
