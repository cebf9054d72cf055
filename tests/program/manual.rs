//! The manual says what is so.

use std::fs;
use std::path::Path;

use crate::support::{Home, PROGRAM};

/// Each block is run from top to bottom in a folder of its own. Without a terminal, the explorer
/// prints its picture and ends.
#[test]
fn every_command_of_the_program_in_the_docs_runs_as_written() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|page| page.unwrap().path())
        .chain([root.join("README.md")]);
    let mut blocks = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let text = fs::read_to_string(&page).unwrap();
        for block in text
            .split("```sh\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
            .filter(|block| !block.contains("cargo ") && !block.contains("ssh "))
        {
            let script = format!("selfsame() {{ '{PROGRAM}' \"$@\"; }}\n{block}");
            let home = Home::new();
            let output = home.command("sh").args(["-ec", &script]).output().unwrap();
            assert!(
                output.status.success(),
                "{}:\n{block}{}",
                page.display(),
                String::from_utf8_lossy(&output.stderr)
            );
            blocks += 1;
        }
    }
    assert!(blocks >= 8);
}

#[test]
fn completions_and_the_manual_page_know_every_command() {
    let home = Home::new();
    for text in ["completions bash", "completions zsh", "completions fish", "manual"]
        .map(|line| home.output(line))
    {
        assert!(["measure", "demo", "frames", "threshold"].iter().all(|word| text.contains(word)));
    }
}
