//! The shell command that returns to a scene.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::{presets, scene_file};
use crate::formats::FileError;
use crate::formats::output::{Destination, Durability, Existing};
use crate::formats::user::{bookmarks, folders};
use crate::scene::{Assignment, Scene};

/// What is printed before the command on quitting.
pub const RETURN_LABEL: &str = "To return: ";
/// The longest command, in bytes. Beyond it, the scene is written to a file instead.
const LONGEST: usize = 400;

#[derive(Debug, thiserror::Error)]
#[error("No command can hold data, so nothing was copied.")]
struct HoldsData;

/// A command that opens a scene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShellCommand {
    pub line: String,
    /// Whether it names a file that only this machine has.
    pub is_local: bool,
}

/// Quotes a word for a shell, if necessary.
pub fn shell_word(word: &str) -> Cow<'_, str> {
    // `shlex` would quote these too, which no shell needs in an argument.
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "=,.-+/_:".contains(letter);
    // It refuses only a NUL, which no setting and no path can hold.
    if word.chars().all(is_plain) {
        word.into()
    } else {
        shlex::try_quote(word).unwrap_or_default()
    }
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
    // Some settings change others that are not given, so give those too.
    for name in ["method", "center", "c"] {
        if here.with(&given).ok()? != *scene && given.iter().all(|known| known.name != name) {
            let entry = scene.entries().into_iter().find(|entry| entry.name == name);
            given.extend(entry.map(|entry| Assignment::new(entry.name, entry.value)));
        }
    }
    let words = given
        .iter()
        .map(|Assignment { name, value }| format!(" {}", shell_word(&format!("{name}={value}"))));
    (here.with(&given).ok()? == *scene).then(|| {
        format!("selfsame {}{}", bookmarks::typed_preset(name), words.collect::<Vec<_>>().concat())
    })
}

/// The shortest command that opens the scene. A scene too long for one is written to a file, which
/// the command names. `defaults` are the user's preferences.
pub fn of(scene: &Scene, defaults: &[Assignment]) -> Result<ShellCommand, FileError> {
    if !crate::kinds::is_portable(scene) {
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
    let (text, mut hasher) = (scene_file::written(scene), DefaultHasher::new());
    text.hash(&mut hasher);
    let name = format!("{}-{:012x}.toml", scene.info().name, hasher.finish() >> 16);
    let path = folders::last_scene()?.with_file_name(name);
    Destination::own(&path, Existing::Replace, Durability::Synced)?.write_text(&text)?;
    let line = format!("selfsame {}", shell_word(&path.to_string_lossy()));
    Ok(ShellCommand { line, is_local: true })
}
