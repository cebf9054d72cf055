//! `--help`, which leaves out the options that a command accepts but does not use.

use clap::{Arg, Command, CommandFactory, ValueEnum};

use super::Cli;
use super::measure::Measure;

/// The help that the arguments of this process ask for.
pub fn requested() -> Option<clap::Error> {
    let measure =
        std::env::args_os().find_map(|word| Measure::from_str(word.to_str()?, false).ok());
    let mut program = Cli::command();
    // This hands the global options down to the commands.
    program.build();
    program.mut_subcommands(|command| without_unused(command, measure)).try_get_matches().err()
}

fn without_unused(command: Command, measure: Option<Measure>) -> Command {
    let name = command.get_name().to_owned();
    let measure = measure.filter(|_| name == "measure");
    let command = command.mut_args(|argument| {
        let is_hidden = argument.is_hide_set() || !is_used(&name, measure, &argument);
        match (name.as_str(), argument.get_long()) {
            ("demo", Some("output")) => {
                argument.help("Film the tour as a .gif, an .mp4 or a .webm")
            }
            ("demo", Some("format")) => argument
                .help("gif, mp4 or webm [default: by the extension of FILE]")
                .hide_possible_values(true),
            _ => argument.hide(is_hidden),
        }
    });
    match measure.and_then(|measure| measure.to_possible_value()) {
        Some(value) => command
            .about(value.get_help().cloned().unwrap_or_default())
            .override_usage(format!("selfsame measure {} [OPTIONS] <INPUT>...", value.get_name())),
        None => command,
    }
}

fn is_used(command: &str, measure: Option<Measure>, argument: &Arg) -> bool {
    match argument.get_long() {
        Some("mouse" | "bandwidth") => command == "demo",
        Some("glyphs" | "colors" | "graphics" | "cell") => {
            ["demo", "render", "measure", "fit"].contains(&command)
        }
        Some("threads") => !["list", "completions", "manual"].contains(&command),
        Some(option) => measure.is_none_or(|measure| measure.uses(option)),
        None => measure.is_none() || argument.get_id() != "measure",
    }
}
