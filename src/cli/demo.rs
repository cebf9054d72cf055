//! `selfsame demo [TOUR]`

use std::path::PathBuf;

use super::failure::Failure;
use super::{explore, render};
use crate::app::{Origin, Prelude, Setup};
use crate::formats::tour;

#[derive(clap::Args)]
pub struct Arguments {
    /// A tour or a lesson: a file of your own, or similarity, copier, mandelbrot, roughness or dimension
    tour: Option<PathBuf>,
}

/// Without a terminal it checks the tour, and prints its first picture.
pub fn run(arguments: &Arguments, setup: Setup, notice: Option<String>) -> Result<(), Failure> {
    let tour = tour::open(
        &arguments.tour.clone().unwrap_or_default(),
        &setup.preferences.scene_defaults(),
    )?;
    let first = tour.pages[0].scene.clone();
    if explore::is_interactive(&setup) {
        explore::enter(first, Origin::Default, setup, notice, Prelude::Tour(tour))
    } else {
        render::as_text(&first, None, setup)
    }
}
