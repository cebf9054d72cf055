//! `selfsame [SCENE] [KEY=VALUE]...`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::CommandFactory;

use super::progress::with_progress_bar;
use super::{Failure, print, render, warn, with_settings};
use crate::app::{self, Origin, Setup, Start, StartPanel};
use crate::base::text::{printable, suggestion};
use crate::formats::scenes::names;
use crate::formats::scenes::shell_command::RETURN_LABEL;
use crate::formats::user::state::Slot;
use crate::formats::{self, Opened};
use crate::picture::Frame;
use crate::term::{Ending, WindowSize};

const FIRST_SCENE: &str = "preset:mandelbrot";

#[derive(clap::Args)]
pub struct ExploreArgs {
    /// A scene file or a picture that selfsame wrote, a bookmark, or a preset [default: mandelbrot]
    scene: Option<PathBuf>,
    /// Settings to change; `selfsame info SCENE` lists them
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// Return to the scene that was last explored, and to those of the other tabs
    #[arg(long)]
    resume: bool,
}

impl ExploreArgs {
    pub fn is_empty(&self) -> bool {
        self.scene.is_none() && !self.resume
    }
}

/// Starts the explorer, or prints the scene if there is no terminal. `notice` is shown until the
/// first key.
pub fn run(
    arguments: &ExploreArgs,
    setup: Setup,
    mut notice: Option<String>,
) -> Result<(), Failure> {
    let mut name = arguments.scene.as_deref().map(names::locate);
    let mut settings = arguments.settings.clone();
    if let Some(setting) =
        name.take_if(|name| name.to_string_lossy().contains('=') && !name.exists())
    {
        settings.insert(0, setting.to_string_lossy().into_owned());
    }
    let unknown = name.as_ref().filter(|name| !name.exists()).map(|name| name.to_string_lossy());
    if let Some(typed) = unknown.filter(|typed| names::preset(Path::new(&**typed)).is_none())
        && let Some(suggestion) =
            suggestion(&typed, super::Cli::command().get_subcommands().map(clap::Command::get_name))
    {
        return Err(Failure::UnknownName { typed: typed.into_owned(), suggestion });
    }
    if arguments.resume {
        match Slot::Last.path().ok().filter(|path| path.is_file()) {
            _ if name.is_some() => {
                return Err(Failure::ResumeWithScene);
            }
            Some(path) => name = Some(path),
            None => notice = Some("There is no earlier scene to resume.".to_owned()),
        }
    }
    let name = name.unwrap_or_else(|| FIRST_SCENE.into());
    let is_interactive = is_interactive(&setup);
    let defaults = setup.display.preferences.scene_defaults();
    let opened = with_progress_bar(Frame::square(1, 1), |job| {
        formats::browse(&name, &defaults, job.progress)
    })?;
    let (loaded, panel) = match opened {
        Opened::Several(items) if is_interactive && settings.is_empty() => {
            let first = items
                .iter()
                .find_map(|item| item.loaded().ok())
                .map_or_else(|| items[0].loaded(), Ok);
            (first?.clone(), StartPanel::Entries(items))
        }
        opened => {
            let loaded = with_settings(opened.single(&name)?, &settings)?;
            loaded.warning().iter().for_each(warn);
            (loaded, StartPanel::Nothing)
        }
    };
    let warning = loaded.warning();
    let scene = loaded.scene;
    if !is_interactive {
        return render::print_scene(&scene, None, setup.display);
    }
    // A resumed scene skips this check: it may have been left at the limit of precision in a
    // terminal of another size.
    if !arguments.resume || !settings.is_empty() {
        scene.check_frame(app::picture_frame(
            &scene,
            &setup,
            WindowSize::used_cells(WindowSize::read()),
        ))?;
    }

    let origin = match (arguments.resume, arguments.scene.is_some()) {
        (true, _) => Origin::Resumed,
        (false, true) => Origin::Named,
        (false, false) => Origin::Default,
    };
    let mut tabs = Vec::new();
    for tab in arguments.resume.then(app::stored_tabs).into_iter().flatten() {
        match tab {
            Ok(tab) => tabs.push(tab),
            Err(error) => notice = notice.or(Some(error.to_string())),
        }
    }
    let inputs = super::inputs(&name, &settings);
    enter(Start { scene, origin, tabs, inputs, panel, notice: notice.or(warning) }, setup)
}

pub fn is_interactive(setup: &Setup) -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal() && setup.display.terminal.name != "dumb"
}

pub fn enter(start: Start, setup: Setup) -> Result<(), Failure> {
    let exit = app::explore(start, setup).map_err(Failure::Terminal)?;
    exit.ending.reraise_signal();
    match exit.ending {
        Ending::Quit => {
            if let Some(error) = exit.resume_error {
                warn(&format!("--resume cannot return to this scene. {error}"));
            }
            match exit.command {
                Some(Ok(command)) => {
                    print(format!("{RETURN_LABEL}{}\n", printable(&command.line)).as_bytes())?;
                }
                Some(Err(error)) => warn(&error),
                None => {}
            }
            Ok(())
        }
        Ending::HangUp | Ending::Signal(_) => Err(Failure::HangUp),
        Ending::Panic(message) => Err(Failure::Panic(message)),
    }
}
