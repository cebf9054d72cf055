//! Parses and completes the lines that are typed after `:`.

use std::str::FromStr;

use crate::app::prompt_command::PromptCommand;
use crate::formats::scenes::shell_command::Shell;
use crate::formats::scenes::{presets, tour};
use crate::scene::{Assignment, PALETTE, Scene, SceneError, SettingEntry};

const QUOTES: [char; 2] = ['"', '\''];
/// The search for the end of a quoted word gives up after this many places.
const MOST_ENDS: usize = 200;

/// `[SCENE] [KEY=VALUE]...`. Spaces need no quotes: a name or a value runs up to the next `KEY=`.
#[derive(Debug, PartialEq, Eq)]
pub struct CommandLine {
    pub scene: Option<String>,
    pub assignments: Vec<Assignment>,
}

impl FromStr for CommandLine {
    type Err = SceneError;

    fn from_str(line: &str) -> Result<Self, SceneError> {
        let mut parts = vec![String::new()];
        for word in words(line) {
            let last = parts.len() - 1;
            match word.split_once('=') {
                Some(("", _)) => {
                    let name = parts[last]
                        .rfind(' ')
                        .map_or_else(String::new, |space| parts[last].split_off(space));
                    parts.push(name + &word);
                }
                Some((name, _)) if !name.contains(std::path::is_separator) => parts.push(word),
                _ => parts[last] = format!("{} {word}", parts[last]),
            }
        }
        let assignment = |part: &String| {
            part.splitn(2, '=').map(str::trim).collect::<Vec<_>>().join("=").parse()
        };
        Ok(Self {
            scene: Some(parts[0].trim().to_owned()).filter(|name| !name.is_empty()),
            assignments: parts[1..].iter().map(assignment).collect::<Result<_, _>>()?,
        })
    }
}

/// Splits at spaces. A word or a value that starts with a quote is read as a shell reads it. Any
/// other is taken as it stands, since rules have backslashes and colours start with `#`.
fn words(mut line: &str) -> impl Iterator<Item = String> {
    std::iter::from_fn(move || {
        line = Some(line.trim_start()).filter(|rest| !rest.is_empty())?;
        let mut ends = line.match_indices(' ').map(|(at, _)| at).chain([line.len()]).peekable();
        let plain = &line[..*ends.peek()?];
        let value = plain.split_once('=').map_or(plain, |(_, value)| value);
        let is_quoted = plain.starts_with(QUOTES) || value.starts_with(QUOTES);
        let mut closings = ends
            .filter(|&end| {
                is_quoted
                    && line[..end].rsplit(' ').next().is_some_and(|last| last.contains(QUOTES))
            })
            .take(MOST_ENDS);
        let quoted = closings.find_map(|end| Some((shlex::split(&line[..end])?.join(" "), end)));
        let (word, end) = quoted.unwrap_or_else(|| (plain.to_owned(), plain.len()));
        line = &line[end..];
        Some(word)
    })
}

/// `name=value`, quoted if necessary so that it parses back to the same value.
fn typed(name: &str, value: &str) -> String {
    let needs_quotes = value.contains(' ') || value.starts_with(QUOTES);
    let quoted = Shell::Posix.quoted(value).filter(|_| needs_quotes);
    format!("{name}={}", quoted.unwrap_or(value.into()))
}

/// The line that asks for another value. One that is shown abbreviated is too long to edit, and one
/// that has a name is chosen from a list.
pub fn line_to_edit(entry: &SettingEntry) -> String {
    let is_edited =
        |value: &String| *value == entry.shown && !entry.words.contains(&value.as_str());
    typed(entry.name, &Some(entry.value.to_string()).filter(is_edited).unwrap_or_default())
}

/// The scene whose settings a line changes.
pub fn scene_of(line: &str, current: &Scene) -> Scene {
    let named = line.split_once(' ').and_then(|(name, _)| presets::named(name)?.ok());
    named.unwrap_or_else(|| current.clone())
}

/// The line up to its last word, and that word.
pub fn last_word(line: &str) -> (&str, &str) {
    line.split_at(line.rfind(' ').map_or(0, |space| space + 1))
}

/// The line up to its last word, and the completions of that word. `names` are those of bookmarks and
/// actions, and `palettes` the user's own.
pub fn completions<'a>(
    line: &'a str,
    current: &Scene,
    names: &[&str],
    palettes: &[&str],
) -> (&'a str, Vec<String>) {
    let (head, word) = last_word(line);
    if let Some((command, ..)) = PromptCommand::read(head) {
        let tours =
            tour::names().filter(|name| command == PromptCommand::Demo && name.starts_with(word));
        return (head, tours.map(str::to_owned).collect());
    }
    let entries = scene_of(line.trim_start(), current).entries();
    let mut all: Vec<String> = if let Some((name, _)) = word.split_once('=') {
        let values = entries.iter().filter(|entry| entry.name == name).flat_map(|entry| {
            let current = Some(entry.value.to_string())
                .filter(|value| !entry.words.contains(&value.as_str()));
            let kept = palettes.iter().filter(|_| name == PALETTE);
            entry.words.iter().chain(kept).map(|&word| word.to_owned()).chain(current)
        });
        values.map(|value| format!("{name}={value}")).collect()
    } else {
        let is_taken = |name: &str| {
            PromptCommand::read(name).is_some() || presets::names().any(|own| own == name)
        };
        let others = names.iter().filter(|name| !is_taken(name));
        let openings = presets::names()
            .map(str::to_owned)
            .chain(PromptCommand::ALL.map(PromptCommand::opening))
            .chain(others.map(|&name| name.to_owned()));
        entries
            .iter()
            .map(|entry| format!("{}=", entry.name))
            .chain(openings.filter(|_| head.trim().is_empty()))
            .collect()
    };
    all.retain(|candidate| candidate.starts_with(word));
    (head, all)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_values_may_hold_spaces() {
        let line: CommandLine = "my fern.toml center = -0.5, 0.1 title='A b'".parse().unwrap();
        assert_eq!(line.scene.as_deref(), Some("my fern.toml"));
        assert_eq!(
            line.assignments,
            ["center=-0.5, 0.1", "title=A b"].map(|text| text.parse().unwrap())
        );
    }

    #[test]
    fn quoted_words_are_read_as_by_a_shell_and_others_as_they_stand() {
        let line = r"'/a=b/my fern.toml' 'palette=#000020,#ffcc66' 'title=it'\''s' rules=D=D\90D about=it's #1";
        let line: CommandLine = line.parse().unwrap();
        assert_eq!(line.scene.as_deref(), Some("/a=b/my fern.toml"));
        let expected = ["palette=#000020,#ffcc66", "title=it's", r"rules=D=D\90D", "about=it's #1"];
        assert_eq!(line.assignments, expected.map(|text| text.parse().unwrap()));
    }

    #[test]
    fn any_text_can_be_typed_back() {
        for text in ["With c = −1, it hops.", "\"A\" b=c", "it's", "'tis $5! ^ \\", "F=F\\90"] {
            let line: CommandLine = format!("{} seed=2", typed("about", text)).parse().unwrap();
            assert_eq!(
                (line.assignments[0].value.to_string(), line.assignments.len()),
                (text.to_owned(), 2)
            );
        }
    }

    #[test]
    fn completion_knows_the_settings_of_the_scene_that_is_named() {
        let current = presets::named("mandelbrot").unwrap().unwrap();
        assert_eq!(
            completions("fbm method=w", &current, &[], &[]),
            ("fbm ", vec!["method=walk".to_owned(), "method=white".to_owned()])
        );
        assert_eq!(
            completions("ra", &current, &["rain"], &[]).1,
            ["radius=", "range=", "rabbit", "random-tree", "rain"]
        );
    }
}
