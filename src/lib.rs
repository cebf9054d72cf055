//! A fractal explorer for the terminal.
//!
//! The library gives other programs the scenes, the pictures and the measures of the `selfsame` command.
//!
//! ```
//! let scene = selfsame::Scene::open("julia")?.with("c", "0,0")?;
//! let image = scene.render(64, 48)?;
//! // The Julia set of 0 is the unit disc, and the inside of a set is black.
//! assert_eq!(image.rgb()[3 * (24 * 64 + 32)..][..3], [0, 0, 0]);
//! # Ok::<(), selfsame::Error>(())
//! ```

mod api;
mod app;
mod base;
mod cli;
mod formats;
mod fractal;
mod kinds;
mod measure;
mod picture;
mod render;
mod scene;
mod term;
#[cfg(test)]
mod testing;

pub use api::{Error, Image, Measurement, Scene};
pub use cli::run;
