//! `selfsame manual`

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;

use super::{Cli, EXAMPLES};

/// Each command that has none under it, with the words that call it.
fn commands(parent: &Command) -> Vec<(String, &Command)> {
    let mut found = Vec::new();
    for command in parent.get_subcommands() {
        let name = command.get_name();
        found.extend((!command.has_subcommands()).then(|| (name.to_owned(), command)));
        let within = commands(command).into_iter();
        found.extend(within.map(|(words, command)| (format!("{name} {words}"), command)));
    }
    found
}

/// The manual as one page with a section for each command. `clap_mangen` would make a page for
/// each.
pub fn page() -> io::Result<String> {
    let program = Cli::command().disable_help_subcommand(true);
    let mut roff = Vec::new();
    let man = Man::new(program.clone());
    man.render_title(&mut roff)?;
    man.render_name_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    let mut page = String::from_utf8_lossy(&roff).into_owned();
    for (name, command) in commands(&program) {
        let mut roff = Vec::new();
        let man =
            Man::new(command.clone().bin_name(format!("selfsame {name}")).disable_help_flag(true));
        man.render_synopsis_section(&mut roff)?;
        man.render_description_section(&mut roff)?;
        man.render_options_section(&mut roff)?;
        let heading = format!(".SH \"SELFSAME {}\"", name.to_uppercase());
        page += &String::from_utf8_lossy(&roff)
            .replace(".SH DESCRIPTION", ".PP")
            .replace(".SH OPTIONS\n", "")
            .replace(".SH ", ".SS ")
            .replace(".SS SYNOPSIS", &heading);
    }
    Ok(page
        + &EXAMPLES
            .replace("Examples:", ".SH EXAMPLES\n.nf")
            .replace("\n  ", "\n")
            .replace('-', "\\-")
        + "\n.fi\n")
}
