//! The actions that only escape-time kinds have.

use crate::base::Sign;
use crate::scene::SceneAction::{self, Special};

/// Use the next way of colouring the inside of a set.
pub const INSIDE: SceneAction = Special("inside", Sign::Plus);
/// Show or hide the orbit of the centre.
pub const ORBIT: SceneAction = Special("orbit", Sign::Plus);
/// Use the next formula.
pub const FORMULA: SceneAction = Special("formula", Sign::Plus);
/// Cycle the colours, or stop.
pub const CYCLE: SceneAction = Special("cycle", Sign::Plus);
/// Keep the colours as they are while the view changes, or let them follow it.
pub const HOLD: SceneAction = Special("hold", Sign::Plus);
/// Light the picture as a relief, or stop.
pub const RELIEF: SceneAction = Special("relief", Sign::Plus);

/// Shift the colours along the palette.
pub const fn offset(sign: Sign) -> SceneAction {
    Special("offset", sign)
}

/// Run through the palette less or more often.
pub const fn density(sign: Sign) -> SceneAction {
    Special("density", sign)
}
