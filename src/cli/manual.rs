//! `selfsame manual`

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::{Cli, EXAMPLES};

/// The manual as one page with a section for each command. `clap_mangen` would make a page for
/// each.
pub fn page() -> io::Result<String> {
    let (mut program, mut roff) = (Cli::command().disable_help_subcommand(true), Vec::new());
    let man = Man::new(program.clone());
    man.render_title(&mut roff)?;
    man.render_name_section(&mut roff)?;
    man.render_synopsis_section(&mut roff)?;
    man.render_description_section(&mut roff)?;
    man.render_options_section(&mut roff)?;
    let mut page = String::from_utf8_lossy(&roff).into_owned();
    for command in program.get_subcommands_mut() {
        let (name, mut roff) = (command.get_name().to_owned(), Vec::new());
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
