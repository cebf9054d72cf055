//! `selfsame completions SHELL`

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, flags};
use crate::formats::{presets, tour};

/// The words that an argument may be. Most take others too, so its own parser cannot list them.
fn words(argument: &Arg) -> Vec<&'static str> {
    match argument.get_id().as_str() {
        "scene" | "inputs" => presets::names().collect(),
        "tour" => tour::names().collect(),
        name => flags::flagged()
            .filter(|entry| entry.name == name)
            .flat_map(|entry| entry.words)
            .collect(),
    }
}

fn with_words(command: Command) -> Command {
    command.mut_args(|argument| match words(&argument) {
        words if words.is_empty() => argument,
        words => argument.value_parser(PossibleValuesParser::new(words)),
    })
}

pub fn script(shell: Shell) -> String {
    let (mut program, mut bytes) =
        (with_words(Cli::command()).mut_subcommands(with_words), Vec::new());
    clap_complete::generate(shell, &mut program, "selfsame", &mut bytes);
    let script = String::from_utf8_lossy(&bytes).into_owned();
    let [presets, tours] = [
        presets::names().collect::<Vec<_>>().join(" "),
        tour::names().collect::<Vec<_>>().join(" "),
    ];
    match shell {
        // Given words, zsh would offer no files.
        Shell::Zsh => [presets, tours].iter().fold(script, |script, names| {
            script.replace(
                &format!(":({names})"),
                &format!(":{{_alternative \"names:name:({names})\" \"files:file:_files\"}}"),
            )
        }),
        // The generator leaves out the words of arguments that are no options.
        Shell::Fish => format!(
            "{script}complete -c selfsame -n 'not __fish_seen_subcommand_from demo list completions manual' -a '{presets}'\ncomplete -c selfsame -n '__fish_seen_subcommand_from demo' -a '{tours}'\n"
        ),
        _ => script,
    }
}
