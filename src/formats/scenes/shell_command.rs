//! The shell command that returns to a scene.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::{names, presets, scene_file};
use crate::formats::FileError;
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::user::folders;
use crate::scene::{Assignment, Scene};

/// What is printed before the command on quitting.
pub const RETURN_LABEL: &str = "To return: ";
/// The longest command, in bytes. Beyond it, the scene is written to a file instead.
const LONGEST: usize = 400;

#[derive(Debug, thiserror::Error)]
#[error("No command can hold data, so nothing was copied.")]
struct HoldsData;

#[derive(Debug, thiserror::Error)]
#[error("the scene is in this file, whose name cannot be quoted for the shell.")]
struct Unquotable;

/// A command that opens a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShellCommand {
    pub line: String,
    /// Whether it names a file that only this machine has.
    pub is_local: bool,
}

/// A family of shells that quote alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    Posix,
    /// Both shells of Windows, since the program cannot know which has started it.
    Windows,
}

impl Shell {
    pub const NATIVE: Self = if cfg!(windows) { Self::Windows } else { Self::Posix };

    /// Quotes a word, if necessary. `None` if no quoting keeps it as it is.
    pub fn quoted(self, word: &str) -> Option<Cow<'_, str>> {
        // `shlex` would quote these too. PowerShell splits a word at a comma.
        let plain = if self == Self::Posix { "=,.-+/_:" } else { "=.-+/_:\\" };
        if word
            .chars()
            .all(|character| character.is_ascii_alphanumeric() || plain.contains(character))
        {
            return Some(word.into());
        }
        match self {
            Self::Posix => shlex::try_quote(word).ok(),
            Self::Windows => {
                let is_special =
                    |character: char| character.is_control() || "\"“”„%$`".contains(character);
                (!word.contains(is_special) && !word.ends_with('\\'))
                    .then(|| format!("\"{word}\"").into())
            }
        }
    }
}

/// The command that opens a file, if its name can be quoted.
pub fn opening(path: &Path) -> Option<String> {
    Some(format!("selfsame {}", Shell::NATIVE.quoted(&path.to_string_lossy())?))
}

/// The command that starts from this preset. It names every setting that differs from the preset,
/// with or without the user's defaults, so that it works on another machine too.
fn from_preset(
    name: &str,
    preset: &Scene,
    scene: &Scene,
    defaults: &[Assignment],
) -> Option<String> {
    let here = preset.with(defaults).ok()?;
    let known = preset.entries().into_iter().zip(here.entries());
    let differing = scene
        .entries()
        .into_iter()
        .zip(known)
        .filter(|(own, (there, here))| own != there || own != here);
    let mut given: Vec<Assignment> =
        differing.map(|(own, _)| Assignment::text(own.name, own.value)).collect();
    // A setting may imply others. Each that would come out wrong is given too, which keeps it as it is.
    while let Some((own, _)) = (scene.entries().into_iter().zip(here.with(&given).ok()?.entries()))
        .find(|(own, reached)| own != reached && given.iter().all(|known| known.name != own.name))
    {
        given.push(Assignment::new(own.name, own.value));
    }
    let word = |Assignment { name, value }: &Assignment| {
        Some(format!(" {}", Shell::NATIVE.quoted(&format!("{name}={value}"))?))
    };
    let words: String = given.iter().map(word).collect::<Option<_>>()?;
    (here.with(&given).ok()? == *scene)
        .then(|| format!("selfsame {}{words}", names::for_preset(name)))
}

/// The shortest command that opens the scene. A scene too long for one is written to a file, which
/// the command names. `defaults` are the user's preferences.
pub fn of(scene: &Scene, defaults: &[Assignment]) -> Result<ShellCommand, FileError> {
    if !scene.is_portable() {
        return Err(FileError::new(HoldsData));
    }
    let alike = presets::all().iter().filter(|(_, preset)| preset.info().name == scene.info().name);
    let lines = alike.filter_map(|(name, preset)| {
        let line = from_preset(name, preset, scene, defaults)?;
        // Another preset's name would mislead, however short it made the command.
        let is_unrelated = preset.title() != scene.title() && *name != scene.info().name;
        Some((line.len() > LONGEST, is_unrelated, line.len(), line))
    });
    match lines.min().map(|(.., line)| ShellCommand { line, is_local: false }) {
        Some(command) if command.line.len() <= LONGEST => Ok(command),
        // A long command is better than a lost scene.
        long => by_file(scene).or_else(|error| long.ok_or(error)),
    }
}

fn by_file(scene: &Scene) -> Result<ShellCommand, FileError> {
    // The name is a hash of the contents, so a later scene never overwrites this one.
    let text = scene_file::written(scene);
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let name = format!("{}-{:012x}.toml", scene.info().name, hasher.finish() >> 16);
    let path = folders::state()?.join(name);
    Destination::own(&path, Existing::Replace, Durability::Synced)?.write_text(&text)?;
    let line = opening(&path).ok_or_else(|| FileError::of(&path, Unquotable))?;
    Ok(ShellCommand { line, is_local: true })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_quoted_so_that_both_windows_shells_keep_it() {
        for (word, quoted) in [
            (r"C:\scenes\a.toml", Some(r"C:\scenes\a.toml")),
            ("center=-0.5,1", Some(r#""center=-0.5,1""#)),
            ("code=z^2+c, |z|<4 && it's", Some(r#""code=z^2+c, |z|<4 && it's""#)),
            ("title=%PATH%", None),
            ("title=$(calc)", None),
            ("title=a\" & calc & \"", None),
            ("title=a” ; calc", None),
            (r"rules=F F\", None),
        ] {
            assert_eq!(Shell::Windows.quoted(word).as_deref(), quoted);
        }
    }
}
