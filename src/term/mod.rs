//! The terminal: what it can show, what it sends, and the link to it. It knows no fractal.

mod capabilities;
mod cells;
mod depth;
mod input;
mod session;
mod unix;
mod wire;

pub use capabilities::{Capabilities, Repertoire};
pub use cells::{Glyphs, Look};
pub use depth::{Depth, rgb_of};
pub use input::{Input, Key, Mouse, MouseAction, Report};
pub use session::{Ending, Event, LARGEST, Options, Session, size};
pub use unix::{before_dying, give_way};
pub use wire::{Finish, Gauges, Hints, printed};
