//! `selfsame demo [TOUR]`

use std::path::PathBuf;

use super::failure::Failure;
use super::output::OutputArgs;
use super::{explore, render};
use crate::app::{Origin, Setup, Start, StartPanel};
use crate::formats::scenes::tour;

#[derive(clap::Args)]
#[command(
    mut_arg("output", |output| output.help("Record the tour as a .gif, an .mp4 or a .webm")),
    mut_arg("format", |format| {
        format.help("gif, mp4 or webm [default: by the extension of FILE]").hide_possible_values(true)
    })
)]
pub struct DemoArgs {
    /// A tour or a lesson: a file of your own, or similarity, copier, mandelbrot, roughness,
    /// dimension, chaos or newton
    tour: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl DemoArgs {
    pub fn writes_file(&self) -> bool {
        self.output.output.is_some()
    }
}

/// Runs or films the tour. Without a terminal, it only validates the tour and prints its first picture.
pub fn run(arguments: &DemoArgs, setup: Setup, notice: Option<String>) -> Result<(), Failure> {
    let tour = tour::open(
        &arguments.tour.clone().unwrap_or_default(),
        &setup.display.preferences.scene_defaults(),
    )?;
    tour.warnings.iter().for_each(super::warn);
    let first = tour.pages[0].scene.clone();
    if let Some(path) = &arguments.output.output {
        arguments.output.write(path, first, Some(tour), arguments.tour.iter().cloned().collect())
    } else if explore::is_interactive(&setup) {
        explore::enter(
            Start {
                scene: first,
                origin: Origin::Default,
                tabs: Vec::new(),
                inputs: Vec::new(),
                panel: StartPanel::Tour(tour),
                notice,
            },
            setup,
        )
    } else {
        render::print_scene(&first, arguments.output.size()?, setup.display)
    }
}
