//! `selfsame manual`

use std::io::{self};

use clap::CommandFactory;

use super::Cli;

/// One page, with each command's options under its name.
pub fn page() -> io::Result<Vec<u8>> {
    let (mut page, program) = (Vec::new(), Cli::command());
    clap_mangen::Man::new(program.clone()).render(&mut page)?;
    for command in program.get_subcommands().filter(|command| command.get_arguments().count() > 0) {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let heading = format!(".SH \"SELFSAME {}\"", command.get_name().to_uppercase());
        page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &heading).bytes());
    }
    Ok(page)
}
