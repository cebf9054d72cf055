//! A fractal explorer for the terminal.
//!
//! The library gives other programs the scenes, the pictures and the measures of the `selfsame` command.
//! With `default-features = false`, it is built without the program and its terminal crates.
//!
//! ```
//! let scene = selfsame::Scene::open("julia")?.with("c", "0,0")?;
//! let image = scene.render(64, 48)?;
//! // The Julia set of 0 is the unit disc, and the inside of a set is black.
//! assert_eq!(image.rgb()[3 * (24 * 64 + 32)..][..3], [0, 0, 0]);
//! # Ok::<(), selfsame::Error>(())
//! ```

// The rooms below the program hold much that only it uses. The build with it finds what is truly unused.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod app;
mod base;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod display;
mod film;
mod fit;
mod formats;
mod fractal;
mod kinds;
mod measure;
mod picture;
mod render;
mod scene;
#[cfg(feature = "cli")]
mod term;
#[cfg(test)]
mod testing;

pub use api::{Error, ErrorKind, Image, Measurement, Scene};
#[cfg(feature = "cli")]
pub use cli::run;
