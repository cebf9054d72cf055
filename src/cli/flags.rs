//! Command-line options for the preferences, generated from their settings table.

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use crate::display::{DisplaySetup, Preferences};
use crate::scene::{Assignment, SceneError, SettingEntry};

pub struct PreferenceFlags(Vec<Assignment>);

/// The preferences that have an option. The palette has none, since `palette=NAME` already sets it.
pub fn flagged() -> impl Iterator<Item = SettingEntry> {
    Preferences::default().entries().into_iter().filter(|entry| entry.name != "palette")
}

impl PreferenceFlags {
    pub fn apply(&self, display: &mut DisplaySetup) -> Result<(), SceneError> {
        display.is_graphics_forced = self.0.iter().any(|assignment| assignment.name == "graphics");
        self.0.iter().try_for_each(|assignment| display.preferences.set(assignment))
    }
}

impl Args for PreferenceFlags {
    fn augment_args(command: Command) -> Command {
        command.args(flagged().map(|entry| {
            let choices = if entry.words.len() > 1 {
                format!(" [{}]", entry.words.join("|"))
            } else {
                String::new()
            };
            let help = format!("{}{choices}", entry.help.trim_end_matches('.'));
            Arg::new(entry.name)
                .long(entry.name)
                .global(true)
                .value_name("VALUE")
                .help(help)
                .help_heading("Terminal")
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for PreferenceFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |entry: SettingEntry| {
            Some(Assignment::text(entry.name, matches.get_one::<String>(entry.name)?))
        };
        Ok(Self(flagged().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
