//! One player of animations and tours, the frames that it gives, and the files that they go to.

mod autopilot;
mod caption;
mod export;
mod page_player;
mod player;
mod scene_film;
mod shot;
mod sink;
mod timing;
mod tour_film;

pub use autopilot::DiveStride;
pub use export::{FilmOptions, MOST_FRAMES};
pub use page_player::{DIVE_HOLD, PagePlayer};
pub use player::Player;
pub use timing::Timing;
