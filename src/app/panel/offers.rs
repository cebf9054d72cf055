//! What the command line lists above the line that is being typed.

use std::path::Path;

use super::PanelContext;
use super::catalog::{self, CatalogRow, Pick};
use super::command_line::{last_word, scene_of};
use crate::app::keymap::Action;
use crate::app::prompt_command::PromptCommand;
use crate::app::search::{self, Found};
use crate::formats::export::Format;
use crate::formats::scenes::presets;
use crate::formats::user::folders::looks_like_path;

/// These are meant as words, and not as a command with a file's name.
const REQUESTS: [&str; 6] = [
    "export video",
    "export a video",
    "save a video",
    "export picture",
    "export a picture",
    "save a picture",
];

#[derive(Default)]
pub struct Offers {
    pub rows: Vec<CatalogRow>,
    /// The row that Enter takes, until another is chosen. With none, it runs the line as it stands.
    pub best: Option<usize>,
    /// What the setting or the command that is being typed accepts.
    pub advice: Option<String>,
}

impl Offers {
    pub fn for_line(line: &str, catalog: &[CatalogRow], context: &PanelContext<'_>) -> Self {
        let line = line.trim_start();
        let (head, word) = last_word(line);
        let has_scene =
            line.split_once(' ').is_some_and(|(name, _)| presets::names().any(|own| own == name));
        match PromptCommand::read(line) {
            _ if REQUESTS.contains(&line.trim_end()) => {
                Self::found(last_word(line.trim_end()).1, catalog)
            }
            Some((command, _, argument)) if !head.is_empty() => {
                Self::for_command(command, line, argument)
            }
            // `:q` must quit, whatever else begins so.
            Some((PromptCommand::Quit | PromptCommand::Help | PromptCommand::Demo, ..)) => {
                Self { best: None, ..Self::found(line, catalog) }
            }
            _ if line.is_empty() => Self::of_actions(catalog, context),
            _ if word.contains('=') => Self::for_value(line, context),
            _ if line.contains('=') || has_scene && word.is_empty() => {
                Self::for_setting(line, context)
            }
            _ if looks_like_path(line) || line.contains(':') => Self::default(),
            _ => Some(Self::for_setting(line, context))
                .filter(|settings| has_scene && !settings.rows.is_empty())
                .unwrap_or_else(|| Self::found(line, catalog)),
        }
    }

    /// All actions. The foremost come first, unless the status line shows them anyway.
    fn of_actions(catalog: &[CatalogRow], context: &PanelContext<'_>) -> Self {
        let hinted = Action::hinted_by(context.scene);
        let mut foremost = Action::foremost(context.scene);
        foremost.retain(|action| !hinted.contains(action) && *action != Action::Prompt);
        let rank =
            |action: Action| foremost.iter().position(|&own| own == action).unwrap_or(usize::MAX);
        let mut rows: Vec<CatalogRow> =
            catalog.iter().filter(|row| row.action().is_some()).cloned().collect();
        rows.sort_by_key(|row| row.action().map(rank));
        Self { rows, ..Self::default() }
    }

    /// A guess is listed, but Enter does not take it unasked.
    fn found(typed: &str, catalog: &[CatalogRow]) -> Self {
        let typed = typed.trim();
        let Found { indices, is_guess } =
            search::ranked(typed, catalog.iter().map(|row| &row.text));
        let mut rows: Vec<CatalogRow> =
            indices.into_iter().map(|index| catalog[index].clone()).collect();
        let with_value = typed.split_once(' ').filter(|_| is_guess).and_then(|(name, value)| {
            let setting = catalog.iter().find(|row| row.name.strip_suffix('=') == Some(name))?;
            Some(CatalogRow::of_line(format!("{name}={}", value.trim()), &setting.description))
        });
        let is_listed = rows.iter().any(|row| row.name.trim_end_matches('=') == typed);
        let first = with_value.or_else(|| catalog::absent_action(typed).filter(|_| !is_listed));
        let is_sure = first.is_some() || !is_guess;
        rows.splice(..0, first);
        // The search overlooks case and punctuation, which can tell two bookmarks apart.
        let best = rows.iter().position(|row| row.name == typed).or(is_sure.then_some(0));
        let advice = rows
            .is_empty()
            .then(|| "Nothing matches. Enter looks for a file of this name.".to_owned());
        Self { rows, best, advice }
    }

    /// The settings that the last word is the start of.
    fn for_setting(line: &str, context: &PanelContext<'_>) -> Self {
        let (head, word) = last_word(line);
        let scene = &scene_of(line, context.scene);
        let context = &context.with_scene(scene);
        let entries = scene.entries().into_iter().filter(|entry| entry.name.starts_with(word));
        let rows = entries.map(|entry| {
            let row = catalog::setting(&entry, context);
            CatalogRow { pick: Pick::Type(format!("{head}{}", row.name)), ..row }
        });
        Self { rows: rows.collect(), ..Self::default() }
    }

    /// The named values that the last word's value is the start of.
    fn for_value(line: &str, context: &PanelContext<'_>) -> Self {
        let (head, word) = last_word(line);
        let (name, typed) = word.split_once('=').unwrap_or_default();
        let scene = &scene_of(line, context.scene);
        let context = &context.with_scene(scene);
        let Some(entry) = context.entries().into_iter().find(|entry| entry.name == name) else {
            return Self::default();
        };
        let mut values = catalog::values(&entry, context);
        values.retain(|(word, _)| word.starts_with(typed));
        let wanted = if typed.is_empty() { &entry.shown } else { typed };
        let exact = values.iter().position(|(word, _)| word == wanted);
        let best = exact.or((!typed.is_empty() && !values.is_empty()).then_some(0));
        let row = |(_, row): (String, CatalogRow)| CatalogRow {
            pick: Pick::Run(format!("{head}{}", row.name)),
            description: String::new(),
            ..row
        };
        Self { rows: values.into_iter().map(row).collect(), best, advice: Some(entry.accepts) }
    }

    fn for_command(command: PromptCommand, line: &str, argument: &str) -> Self {
        let rows = match command {
            PromptCommand::Demo => {
                catalog::tours().filter(|row| row.name.starts_with(line)).collect()
            }
            PromptCommand::Save if !argument.is_empty() && !argument.contains(' ') => {
                formats(line, argument)
            }
            _ => Vec::new(),
        };
        // A name without an extension is that of a scene file.
        let best = rows.iter().position(|row: &CatalogRow| {
            row.name.trim_end_matches(".toml") == line || row.name == line
        });
        Self { rows, best, advice: command.accepts().map(str::to_owned) }
    }
}

/// The line that saves to this file, for each format.
fn formats(line: &str, file: &str) -> Vec<CatalogRow> {
    let ending = Path::new(file).extension().map(|extension| format!(".{}", extension.display()));
    let stem = line.trim_end().trim_end_matches(&ending.unwrap_or_default());
    let row = |(extension, format): &(&str, Format)| {
        CatalogRow::of_line(format!("{stem}.{extension}"), format.contents())
    };
    Format::ALL.iter().map(row).collect()
}
