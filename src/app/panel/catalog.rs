//! All that the command line can find, read from the declarations.

use std::slice;

use super::PanelContext;
use super::command_line::line_to_edit;
use crate::app::keymap::{Action, Binding, GROUPS, NamedAction};
use crate::app::prompt_command::PromptCommand;
use crate::app::search::SearchText;
use crate::formats::scenes::{presets, tour};
use crate::scene::setting::other_names;
use crate::scene::{Look, PALETTE, Scene, SettingEntry};

/// Values that say nothing without the name of their setting.
const UNNAMED_VALUES: [&str; 3] = ["auto", "true", "false"];

/// What Enter does on a row.
#[derive(Clone)]
pub enum Pick {
    /// Runs this line.
    Run(String),
    /// Puts this into the command line, to be finished.
    Type(String),
    Do(&'static NamedAction),
}

#[derive(Clone)]
pub struct CatalogRow {
    /// What could be typed for it.
    pub name: String,
    pub description: String,
    pub keys: String,
    pub pick: Pick,
    pub text: SearchText,
}

impl CatalogRow {
    /// One that runs its own name.
    pub fn of_line(line: String, description: &str) -> Self {
        Self {
            text: SearchText::new(&line, description, ""),
            description: description.to_owned(),
            keys: String::new(),
            pick: Pick::Run(line.clone()),
            name: line,
        }
    }

    pub fn of_bookmark(name: &str) -> Self {
        Self::of_line(name.to_owned(), "your bookmark")
    }

    pub fn action(&self) -> Option<Action> {
        if let Pick::Do(named) = self.pick { Some(named.action) } else { None }
    }
}

/// What a preset is found by, here and in the gallery.
pub fn preset_text(name: &str, scene: &Scene) -> SearchText {
    let info = scene.info();
    let space = if scene.has_camera() { "3D" } else { "" };
    let title = format!("{} {} {} {space}", scene.title(), info.name, info.family.name);
    SearchText::new(name, &title, &format!("{} {}", info.family.keywords, scene.about()))
}

/// Scenes come first, since a name that is a scene's and an action's means the scene.
pub fn rows(context: &PanelContext<'_>) -> Vec<CatalogRow> {
    let mut scenes: Vec<_> = presets::all().iter().collect();
    scenes.sort_by_key(|(name, _)| presets::rank(name));
    let scenes = scenes.into_iter().map(|(name, scene)| CatalogRow {
        text: preset_text(name, scene),
        ..CatalogRow::of_line((*name).to_owned(), scene.title())
    });
    let entries = context.entries();
    let values = entries.iter().flat_map(|entry| {
        values(entry, context)
            .into_iter()
            .filter(|(word, _)| !UNNAMED_VALUES.contains(&word.as_str()))
    });
    scenes
        .chain(actions(context))
        .chain(entries.iter().map(|entry| setting(entry, context)))
        .chain(context.scene.looks().iter().map(look))
        .chain(values.map(|(_, row)| row))
        .chain(tours())
        .collect()
}

pub fn tours() -> impl Iterator<Item = CatalogRow> {
    tour::all().iter().map(|(name, tour)| {
        let word = PromptCommand::Demo.word();
        let line = if *name == word { word.to_owned() } else { format!("{word} {name}") };
        CatalogRow {
            text: SearchText::new(&line, &tour.title, &tour.about),
            ..CatalogRow::of_line(line, &tour.title)
        }
    })
}

fn look(look: &Look) -> CatalogRow {
    CatalogRow {
        pick: Pick::Run(look.settings.to_owned()),
        ..CatalogRow::of_line(look.name.to_owned(), &format!("A look. {}", look.about))
    }
}

/// Those that do something in this scene.
fn actions<'a>(context: &'a PanelContext<'_>) -> impl Iterator<Item = CatalogRow> + 'a {
    let bindings = GROUPS
        .iter()
        .flat_map(|group| group.bindings.iter().map(|binding| (group.heading, binding)));
    bindings.flat_map(move |(heading, binding)| {
        binding.actions.iter().filter_map(move |named| {
            let description = binding.help_for(slice::from_ref(named), Some(context.scene))?;
            Some(CatalogRow {
                name: named.name.to_owned(),
                text: SearchText::new(
                    named.name,
                    &format!("{description} {}", binding.keywords),
                    heading,
                ),
                description,
                keys: context.setup.keymap.spelling(slice::from_ref(named)),
                pick: Pick::Do(named),
            })
        })
    })
}

/// The row for an action that this scene lacks, so that its name does not run something else.
pub fn absent_action(name: &str) -> Option<CatalogRow> {
    let named =
        Binding::all().flat_map(|binding| binding.actions).find(|named| named.name == name)?;
    Some(CatalogRow {
        pick: Pick::Do(named),
        ..CatalogRow::of_line(name.to_owned(), "not in this scene")
    })
}

/// The keys of the binding that has a setting's name or label.
fn keys_of(entry: &SettingEntry, context: &PanelContext<'_>) -> String {
    let changes_it = |binding: &&Binding| {
        let is_named = binding.actions[0].name.split('-').next() == Some(entry.name);
        binding.hint(Some(context.scene)).is_some_and(|hint| is_named || hint == entry.name)
    };
    let binding = Binding::all().find(changes_it);
    binding.map(|binding| context.setup.keymap.spelling(binding.actions)).unwrap_or_default()
}

pub fn setting(entry: &SettingEntry, context: &PanelContext<'_>) -> CatalogRow {
    CatalogRow {
        name: format!("{}=", entry.name),
        description: entry.help.to_owned(),
        keys: keys_of(entry, context),
        pick: Pick::Type(line_to_edit(entry)),
        text: SearchText::new(
            entry.name,
            "",
            &format!("setting {} {}", other_names(entry.name), entry.help),
        ),
    }
}

/// Each named value of a setting, and its row.
pub fn values(entry: &SettingEntry, context: &PanelContext<'_>) -> Vec<(String, CatalogRow)> {
    let kept = context.kept_palettes.iter().filter(|_| entry.name == PALETTE);
    let words = entry.words.iter().copied().chain(kept.map(|kept| kept.name.as_str()));
    let keys = if entry.words.is_empty() { String::new() } else { keys_of(entry, context) };
    let value = |word: &str| {
        let row = CatalogRow {
            keys: keys.clone(),
            text: SearchText::new(word, "", entry.name),
            ..CatalogRow::of_line(format!("{}={word}", entry.name), entry.help)
        };
        (word.to_owned(), row)
    };
    words.map(value).collect()
}
