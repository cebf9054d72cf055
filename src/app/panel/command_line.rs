//! Parses and completes the lines that are typed after `:`.

use std::str::FromStr;

use crate::app::prompt_command::PromptCommand;
use crate::base::text::unquoted;
use crate::formats::scenes::{presets, tour};
use crate::scene::{Assignment, Scene, SceneError};

const QUOTES: [char; 2] = ['"', '\''];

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
        // A whole command can be pasted from a shell.
        for word in words(line.trim().trim_start_matches("selfsame ")) {
            let last = parts.len() - 1;
            match word.find('=') {
                None => parts[last] = format!("{} {word}", parts[last]),
                Some(0) => {
                    let name = parts[last]
                        .rfind(' ')
                        .map_or_else(String::new, |space| parts[last].split_off(space));
                    parts.push(name + word);
                }
                Some(_) => parts.push(word.to_owned()),
            }
        }
        let assignment =
            |part: &String| part.splitn(2, '=').map(unquoted).collect::<Vec<_>>().join("=").parse();
        Ok(Self {
            scene: Some(unquoted(&parts[0]).to_owned()).filter(|name| !name.is_empty()),
            assignments: parts[1..].iter().map(assignment).collect::<Result<_, _>>()?,
        })
    }
}

/// Splits at spaces, except within a quoted value.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = Some(line.trim_start()).filter(|rest| !rest.is_empty())?;
        let plain = line.find(' ').unwrap_or(line.len());
        let quoted = line[..plain].find('=').and_then(|at| {
            let quote = line[at + 1..].chars().next().filter(|quote| QUOTES.contains(quote))?;
            Some(line[at + 2..].find(&format!("{quote} ")).map_or(line.len(), |end| at + 3 + end))
        });
        let word;
        (word, line) = line.split_at(quoted.unwrap_or(plain));
        Some(word)
    })
}

/// `name=value`, quoted if necessary so that it parses back to the same value.
pub fn typed(name: &str, value: &str) -> String {
    let quote =
        QUOTES.into_iter().find(|quote| !value.contains(&format!("{quote} "))).unwrap_or(QUOTES[0]);
    if value.contains([' ', '=']) {
        format!("{name}={quote}{value}{quote}")
    } else {
        format!("{name}={value}")
    }
}

/// The line up to its last word, and the completions of that word.
pub fn completions<'a>(line: &'a str, current: &Scene) -> (&'a str, Vec<String>) {
    let (head, word) = line.split_at(line.rfind(' ').map_or(0, |space| space + 1));
    if let Some((command, ..)) = PromptCommand::read(head) {
        let tours =
            tour::names().filter(|name| command == PromptCommand::Demo && name.starts_with(word));
        return (head, tours.map(str::to_owned).collect());
    }
    let named = head.split_whitespace().next().and_then(presets::named).and_then(Result::ok);
    let entries = named.as_ref().unwrap_or(current).entries();
    let mut all: Vec<String> = if let Some((name, _)) = word.split_once('=') {
        let values = entries.iter().filter(|entry| entry.name == name).flat_map(|entry| {
            let current = Some(entry.value.to_string())
                .filter(|value| !entry.words.contains(&value.as_str()));
            entry.words.iter().map(|&word| word.to_owned()).chain(current)
        });
        values.map(|value| format!("{name}={value}")).collect()
    } else {
        let openings = presets::names()
            .map(str::to_owned)
            .chain(PromptCommand::ALL.map(PromptCommand::opening));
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
    fn any_text_can_be_typed_back() {
        for text in ["With c = −1, it hops.", "\"A\" b=c", "it's"] {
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
            completions("fbm method=w", &current),
            ("fbm ", vec!["method=walk".to_owned(), "method=white".to_owned()])
        );
        assert_eq!(completions("ra", &current).1, ["radius=", "rabbit", "random-tree"]);
    }
}
