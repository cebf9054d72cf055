//! Random surfaces and volumes: landscapes, planets and clouds.

mod clouds;
mod land;
mod levels;
mod planet;

pub use clouds::Clouds;
pub use land::Land;
pub use planet::Planet;
