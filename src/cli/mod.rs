//! The command line, one file for each command.

mod completions;
mod console;
mod demo;
mod explore;
mod failure;
mod fit;
mod flags;
mod info;
mod list;
mod manual;
mod measure;
mod output;
mod picture;
mod process;
mod progress;
mod render;
mod values;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::RangedU64ValueParser;
use clap::{Parser, Subcommand};

use crate::app::Setup;
use crate::base::Progress;
use crate::display::DisplaySetup;
use crate::formats::scenes::names;
use crate::formats::{self, FileError, LoadedScene};
use crate::scene::{Assignment, Scene};
use crate::term::{self, ChildEnding, Session};
use console::{print, print_json, print_text, warn};
use failure::Failure;
use flags::PreferenceFlags;

const EXAMPLES: &str = "\
Examples:
  selfsame                                  explore; ? shows the keys
  selfsame demo                             a tour of two minutes
  selfsame fern points=1000                 a preset, with a setting changed
  selfsame render rabbit                    print a picture
  selfsame render seahorse -o seahorse.png  write one, which opens as a scene
  selfsame render fbm -o path.csv           write the numbers
  selfsame render menger -o sponge.gif      write its animation
  selfsame measure hurst prices.csv         the Hurst exponent of a series
  selfsame measure box scan.png             the dimension of a picture
  selfsame fit leaf.png -o leaf.toml        the maps that draw a picture";

/// A fractal explorer for the terminal.
///
/// It draws Mandelbrot and Julia sets, any formula, iterated function systems, strange attractors, curves and
/// random fractals, and measures fractal dimension. Without a command it explores SCENE, and ? shows the keys.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES, max_term_width = 100)]
#[command(override_usage = "selfsame [OPTIONS] [SCENE] [KEY=VALUE]...\n       selfsame <COMMAND>")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    explore: explore::ExploreArgs,
    /// The number of threads to compute with [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    threads: Option<usize>,
    #[command(flatten)]
    preferences: PreferenceFlags,
}

#[derive(Subcommand)]
enum Command {
    /// List the presets and bookmarks, or the scenes in a file
    List(list::ListArgs),
    /// Print a scene as text, or write it to a file
    Render(render::RenderArgs),
    /// Show a scene's settings and facts
    Info(info::InfoArgs),
    /// Measure the dimension or the Hurst exponent of data or of a scene
    #[command(subcommand, subcommand_value_name = "MEASURE", subcommand_help_heading = "Measures")]
    Measure(Box<measure::MeasureCommand>),
    /// Find the iterated function system that draws a picture or a word
    Fit(fit::FitArgs),
    /// Show a looping tour, go through a lesson, or record either
    Demo(demo::DemoArgs),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Manual,
}

/// Runs the program with the arguments of this process. It is public only for `main`.
#[doc(hidden)]
#[must_use]
pub fn run() -> ExitCode {
    term::conserve_address_space();
    term::enable_escape_sequences();
    // The shells of Windows leave wildcards to the program.
    Cli::try_parse_from(wild::args_os())
        .map_err(Failure::Usage)
        .and_then(Cli::run)
        .unwrap_or_else(Failure::report)
}

impl Cli {
    fn run(self) -> Result<ExitCode, Failure> {
        let (mut setup, errors) = Setup::load();
        self.preferences.apply(&mut setup.display)?;
        console::adapt_to(&setup.display);
        let explores = match &self.command {
            Some(Command::Demo(arguments)) => !arguments.writes_file(),
            command => command.is_none(),
        };
        if explores && explore::is_interactive(&setup) {
            match Session::supervise() {
                Some(ChildEnding::Exited(status)) => return Ok(status.into()),
                Some(ChildEnding::Aborted(signal)) => return Err(Failure::Aborted(signal)),
                None => process::start_explorer_pool(self.threads)?,
            }
        } else {
            process::start_command_pool(self.threads)?;
        }
        errors.iter().for_each(warn);
        match self.command {
            None => explore::run(&self.explore, setup, summary(&errors)),
            Some(_) if !self.explore.is_empty() => Err(Failure::CommandAfterScene),
            Some(Command::List(arguments)) => list::run(&arguments),
            Some(Command::Render(arguments)) => render::run(&arguments, setup.display),
            Some(Command::Measure(command)) => measure::run(&(*command).into(), &setup.display),
            Some(Command::Fit(arguments)) => fit::run(&arguments, setup.display),
            Some(Command::Demo(arguments)) => demo::run(&arguments, setup, summary(&errors)),
            Some(Command::Completions { shell }) => print(completions::script(shell).as_bytes()),
            Some(Command::Manual) => print(manual::page()?.as_bytes()),
            Some(Command::Info(arguments)) => info::run(&arguments, &setup.display),
        }
        .map(|()| ExitCode::SUCCESS)
    }
}

/// The first error of the configuration, and how many more there are.
fn summary(errors: &[FileError]) -> Option<String> {
    let (first, more) = errors.split_first()?;
    Some(if more.is_empty() {
        first.to_string()
    } else {
        format!("{first} `selfsame list` names {} more.", more.len())
    })
}

/// The scene that a name and the `KEY=VALUE` words after it stand for. This prints its warning.
fn scene_from(name: &Path, settings: &[String], display: &DisplaySetup) -> Result<Scene, Failure> {
    let loaded = load(name, settings, display)?;
    loaded.warning().iter().for_each(warn);
    Ok(loaded.scene)
}

fn load(name: &Path, settings: &[String], display: &DisplaySetup) -> Result<LoadedScene, Failure> {
    let name = names::locate(name);
    let opened =
        formats::browse(&name, &display.preferences.scene_defaults(), Progress::default())?;
    with_settings(opened.single(&name)?, settings)
}

fn with_settings(scene: LoadedScene, settings: &[String]) -> Result<LoadedScene, Failure> {
    let mut words: Vec<String> = Vec::new();
    for word in settings {
        match words.last_mut() {
            // The shell splits a complex number that is pasted from the status line.
            Some(last) if word.starts_with(['+', '−']) && !word.contains('=') => {
                *last = format!("{last} {word}");
            }
            _ => words.push(word.clone()),
        }
    }
    let assignment = |word: &String| Ok(formats::resolved(word.parse()?, Path::new(""))?);
    Ok(scene.with(&words.iter().map(assignment).collect::<Result<Vec<Assignment>, Failure>>()?)?)
}

/// The files that a scene's or a data file's name and the `KEY=VALUE` words after it would read.
fn inputs(name: &Path, settings: &[String]) -> Vec<PathBuf> {
    let assignments: Vec<Assignment> =
        settings.iter().filter_map(|word| word.parse().ok()).collect();
    names::file_of(&names::locate(name))
        .into_iter()
        .chain(formats::named_files(&assignments))
        .collect()
}
