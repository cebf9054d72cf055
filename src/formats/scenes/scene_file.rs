//! Scene files: TOML, with the settings as its keys.

use std::path::Path;

use super::migration::{self, VERSION};
use crate::base::text::quoted;
use crate::formats::document::{self, Statement};
use crate::formats::{FileError, input};
use crate::scene::{Assignment, Literal, Scene};

#[derive(Debug, thiserror::Error)]
enum SceneFileError {
    #[error("version {} is unknown. This selfsame reads scenes of versions 1 to {VERSION}.", quoted(.0))]
    UnknownVersion(String),
    #[error("this is not a scene, since it has no line such as kind = \"ifs\".")]
    NoKind,
    #[error("this is a tour, not a scene. `selfsame demo FILE` runs it.")]
    IsTour,
}

/// Reads a file that must be a scene file of our own.
pub fn read(path: &Path) -> Result<Scene, FileError> {
    parse(&input::text(input::open(path)?, path)?, path, &[])
}

/// Parses a scene file. `defaults` apply to the settings that it leaves out.
pub fn parse(text: &str, path: &Path, defaults: &[Assignment]) -> Result<Scene, FileError> {
    let statements = document::read(text, path)?;
    from_statements(&statements, text, path, defaults)
}

pub(super) fn from_statements(
    statements: &[Statement],
    text: &str,
    path: &Path,
    defaults: &[Assignment],
) -> Result<Scene, FileError> {
    let find = |name: &str| statements.iter().find(|statement| statement.assignment.name == name);
    let line = |statement: &Statement, item: Option<usize>| {
        document::LineIndex::of(text)
            .at(*item.and_then(|item| statement.items.get(item)).unwrap_or(&statement.span.start))
    };

    let version = find("version").map_or(Ok(1), |statement| {
        let written = &statement.assignment.value;
        let number = written.decimal().ok().and_then(|number| number.to_u64());
        number.filter(|number| (1..=VERSION).contains(number)).ok_or_else(|| {
            let cause = SceneFileError::UnknownVersion(written.to_string());
            FileError::at(line(statement, None), cause).within(path)
        })
    })?;
    let kind = find("kind").ok_or_else(|| FileError::of(path, SceneFileError::NoKind))?;
    if ["tour", "lesson"].contains(&kind.assignment.value.to_string().as_str()) {
        return Err(FileError::of(path, SceneFileError::IsTour));
    }
    let settings: Vec<Assignment> = defaults
        .iter()
        .chain(statements.iter().map(|statement| &statement.assignment))
        .filter(|assignment| !["version", "kind"].contains(&assignment.name.as_str()))
        .map(|assignment| {
            crate::formats::resolved(assignment.clone(), path.parent().unwrap_or(path))
        })
        .collect::<Result<_, _>>()?;
    let kind = kind.assignment.value.to_string();
    let scene = crate::kinds::default_scene(&kind).and_then(|default| {
        crate::kinds::new_scene(&kind, &migration::assignments(version, &default, &settings))
    });
    scene.map_err(|error| match error.setting.as_deref().and_then(find) {
        Some(statement) => FileError::at(line(statement, error.item), error).within(path),
        None => FileError::of(path, error),
    })
}

/// The text of a scene file. It has every setting, so it does not depend on any defaults.
pub fn written(scene: &Scene) -> String {
    let mut entries = scene.entries();
    entries.retain(|entry| entry.value != Literal::text(""));
    entries.sort_by_key(|entry| !["title", "about"].contains(&entry.name));
    let lines: Vec<String> = entries
        .iter()
        .map(|entry| format!("{} = {}\n", entry.name, document::written(&entry.value)))
        .collect();
    format!("version = {VERSION}\nkind = \"{}\"\n{}", scene.info().name, lines.concat())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::scenes::presets;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn read(text: &str) -> Result<Scene, String> {
        parse(text, Path::new("my.toml"), &[]).map_err(|error| error.to_string())
    }

    #[test]
    fn every_preset_reads_back_as_it_was_written() {
        for (name, scene) in presets::all() {
            assert_eq!(read(&written(scene)).as_ref(), Ok(scene), "{name}");
        }
    }

    #[test]
    fn no_digit_and_no_letter_is_lost() {
        let digits = "-0.743643887037158704752191506114774";
        let text = format!(
            "kind = 'julia'\ncenter = [{digits}, '1/4']\nradius = '3e-1000'\ntitle = 'a \"b\" \\ é'"
        );
        let again = written(&read(&written(&read(&text).unwrap())).unwrap());
        assert!(
            again.contains(&format!("center = [\"{digits}\", \"0.25\"]\nradius = \"3e-1000\"")),
            "{again}"
        );
        assert_eq!(read(&again).unwrap().title(), "a \"b\" \\ é");
    }

    #[test]
    fn an_error_names_the_line_of_the_map() {
        let text =
            "kind = 'ifs'\nmaps = [\n  [0.5, 0, 0, 0.5, 0, 0],\n  [1.04, 0, 0, 0.5, 0, 0],\n]";
        let expected = "my.toml:4: map 2 stretches by 1.04, so its copies never settle. Make it smaller than 1.";
        assert_eq!(read(text), Err(expected.to_owned()));
    }

    #[test]
    fn a_file_from_the_future_is_refused() {
        assert!(
            read("version = 3\nkind = 'fbm'").unwrap_err().starts_with("my.toml:1: version `3`")
        );
    }

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn a_damaged_file_is_read_or_refused_in_plain_text(
            preset in 0..presets::names().count(),
            place in 0.0..1.0,
            cut in 0..6usize,
            junk in "[-0-9e./,\\[\\]\"=\n\x1b{a-z]{0,5}",
        ) {
            let mut text: Vec<char> = written(&presets::all()[preset].1).chars().collect();
            let at = (place * (text.len() - cut) as f64) as usize;
            text.splice(at..at + cut, junk.chars());
            match read(&String::from_iter(text)) {
                Ok(scene) => prop_assert_eq!(read(&written(&scene)), Ok(scene)),
                Err(message) => prop_assert!(message.starts_with("my.toml:") && !message.contains(char::is_control)),
            }
        }
    }
}
