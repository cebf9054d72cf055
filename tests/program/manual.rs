//! The manual says what is so.

use std::collections::BTreeSet;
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
fn completions_and_the_manual_page_know_every_command_and_option() {
    let home = Home::new();
    let mut names = BTreeSet::new();
    let mut commands = vec![String::new()];
    while let Some(command) = commands.pop() {
        let help = home.output(&format!("{command} --help"));
        let listed =
            ["\nCommands:\n", "\nMeasures:\n"].iter().find_map(|heading| help.split_once(heading));
        let rows = listed
            .into_iter()
            .flat_map(|(_, rest)| rest.lines().take_while(|line| !line.is_empty()));
        for name in rows
            .filter(|row| !row.starts_with("   "))
            .filter_map(|row| row.split_whitespace().next())
        {
            if name != "help" {
                commands.push(format!("{command} {name}"));
                names.insert(name.to_owned());
            }
        }
        // An option's own row starts with it, or with its short form.
        let options =
            help.lines().filter_map(|line| line.get(6..)?.strip_prefix("--")?.split(' ').next());
        names.extend(options.map(str::to_owned));
    }
    assert!(names.len() > 50 && names.contains("correlation") && names.contains("keep-frame"));
    for line in ["completions bash", "completions zsh", "completions fish", "manual"] {
        let text = home.output(line).replace("\\-", "-").replace("\\fB", " ");
        let words: BTreeSet<&str> = text
            .split(|c: char| !c.is_alphanumeric() && c != '-')
            .map(|word| word.trim_start_matches('-'))
            .collect();
        let missing: Vec<_> = names.iter().filter(|name| !words.contains(name.as_str())).collect();
        assert!(missing.is_empty(), "{line} lacks {missing:?}");
    }
}
