//! `selfsame manual`

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;

use super::Cli;

/// What `render` writes, under another heading.
fn section(
    from: &str,
    to: &str,
    render: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> io::Result<String> {
    let mut roff = Vec::new();
    render(&mut roff)?;
    Ok(String::from_utf8_lossy(&roff).replace(from, to))
}

/// One page, with each command's options under its name.
pub fn page() -> io::Result<Vec<u8>> {
    let program = Cli::command();
    // The commands have no pages of their own to refer to.
    let mut page = section(".SH EXTRA\nExamples:", ".SH EXAMPLES\n.nf", |out| {
        Man::new(program.clone()).render(out)
    })?
    .replace("selfsame\\-", "selfsame ")
    .replace("(1)\n", "\n")
    .replace(".SH VERSION", ".fi\n.SH VERSION");
    for command in program.get_subcommands().filter(|command| command.get_arguments().count() > 0) {
        let heading = format!(".SH \"SELFSAME {}\"", command.get_name().to_uppercase());
        page += &section(".SH OPTIONS", &heading, |out| {
            Man::new(command.clone()).render_options_section(out)
        })?;
    }
    Ok(page.into_bytes())
}
