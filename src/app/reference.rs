//! Writes the reference tables of the docs from the declarations, and fails where they have
//! drifted. `UPDATE_DOCS=1 cargo test reference` brings them up to date.

use std::fs;
use std::path::Path;

use super::keymap::{Action, Binding, keys};
use super::panel::ALL_CONTROLS;
use super::prompt_command::PromptCommand;
use crate::display::preferences::Preferences;
use crate::formats::scenes::presets;
use crate::scene::SettingEntry;

/// Checks that `table` is the text between `<!-- name -->` and the next `<!-- end -->`.
fn check(page: &str, name: &str, table: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
    let text = fs::read_to_string(&path).unwrap();
    let start = format!("<!-- {name} -->\n");
    let (before, rest) = text.split_once(&start).unwrap();
    let wanted = format!("{before}{start}{table}{}", &rest[rest.find("<!-- end -->").unwrap()..]);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(path, wanted).unwrap();
    } else {
        assert!(text == wanted, "{page} is out of date. Run UPDATE_DOCS=1 cargo test reference");
    }
}

fn table<const N: usize>(
    heading: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let all = [heading, ["---"; N]].map(|row| row.map(str::to_owned)).into_iter().chain(rows);
    all.map(|row| format!("| {} |\n", row.join(" | "))).collect::<Vec<_>>().concat()
}

fn listed(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

fn code(names: &str) -> String {
    listed(keys(names).map(|key| format!("`{key}`")), " or ")
}

fn settings_table(entries: impl IntoIterator<Item = SettingEntry>) -> String {
    let row = |entry: SettingEntry| {
        let default = match entry.value.to_string() {
            _ if entry.is_required => "required".to_owned(),
            value if value.is_empty() => "none".to_owned(),
            value => format!("`{value}`"),
        };
        [format!("`{}`", entry.name), default, entry.accepts, entry.help.to_owned()]
    };
    table(["setting", "default", "values", "meaning"], entries.into_iter().map(row))
}

#[test]
fn the_keys_are_documented() {
    let keys_of =
        |binding: &Binding| listed(binding.actions.iter().map(|entry| code(entry.keys)), ", ");
    let names_of = |binding: &Binding| {
        listed(binding.actions.iter().map(|entry| format!("`{}`", entry.name)), ", ")
    };
    let (scene_actions, others): (Vec<_>, Vec<_>) =
        Binding::all().partition(|binding| matches!(binding.action(), Action::Scene(_)));
    let rows = others
        .into_iter()
        .map(|binding| [keys_of(binding), binding.help(None).unwrap(), names_of(binding)]);
    check("keys.md", "everywhere", &table(["keys", "action", "name"], rows));

    let rows = scene_actions.into_iter().map(|binding| {
        let mut meanings: Vec<(String, Vec<&str>)> = Vec::new();
        for (_, scene) in presets::all() {
            let Some(help) = binding.help(Some(scene)) else { continue };
            let at = meanings.iter().position(|known| known.0 == help).unwrap_or_else(|| {
                meanings.push((help, Vec::new()));
                meanings.len() - 1
            });
            meanings[at].1.push(scene.info().name);
            meanings[at].1.dedup();
        }
        let meanings =
            meanings.into_iter().map(|(help, kinds)| format!("{help} ({})", kinds.join(", ")));
        [keys_of(binding), listed(meanings, "; "), names_of(binding)]
    });
    check(
        "keys.md",
        "scenes",
        &table(["keys", "action, and the kinds that have it", "name"], rows),
    );

    let rows = ALL_CONTROLS.iter().flat_map(|(panel, controls)| {
        controls.iter().map(|control| {
            [
                (*panel).to_owned(),
                listed(control.keys.iter().map(|(names, _)| code(names)), ", "),
                control.hint.to_owned(),
            ]
        })
    });
    check("keys.md", "panels", &table(["panel", "keys", "action"], rows));
}

#[test]
fn the_prompt_commands_are_documented() {
    let rows = PromptCommand::ALL.map(|command| {
        [format!("`:{}`", command.word()), command.accepts().unwrap_or("nothing").to_owned()]
    });
    check("keys.md", "commands", &table(["command", "takes"], rows));
}

#[test]
fn the_settings_are_documented() {
    let is_shared = |entry: &SettingEntry| {
        crate::kinds::defaults().all(|scene| scene.entries().contains(entry))
    };
    let mut tables = vec![format!(
        "## Every scene\n\n{}",
        settings_table(
            crate::kinds::defaults().next().unwrap().entries().into_iter().filter(is_shared)
        )
    )];
    for scene in crate::kinds::defaults() {
        let own = scene.entries().into_iter().filter(|entry| !is_shared(entry));
        tables.push(format!("## `{}`\n\n{}", scene.info().name, settings_table(own)));
    }
    check("settings.md", "settings", &tables.join("\n"));
    check("terminals.md", "preferences", &settings_table(Preferences::default().entries()));
}
