//! The shell command that returns to a scene.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{presets, scene_file};
use crate::formats::FileError;
use crate::formats::output::Destination;
use crate::formats::user::folders;
use crate::scene::{Assignment, Scene};

/// The longest command, in bytes. Beyond it, the scene is written to a file instead.
const LONGEST: usize = 400;

#[derive(Debug, thiserror::Error)]
#[error("No command can hold data, so nothing was copied.")]
struct HoldsData;

/// Quotes a word for a POSIX shell, if necessary.
fn shell_word(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "=,.-+/_:".contains(letter);
    if word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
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
    // Some settings switch the method unless it is given, so give it explicitly.
    if here.with(&given).ok()? != *scene {
        given.extend(
            scene
                .entries()
                .into_iter()
                .find(|entry| entry.name == "method")
                .map(|entry| Assignment::new(entry.name, entry.value)),
        );
    }
    let words = given
        .iter()
        .map(|Assignment { name, value }| format!(" {}", shell_word(&format!("{name}={value}"))));
    (here.with(&given).ok()? == *scene)
        .then(|| format!("selfsame {name}{}", words.collect::<Vec<_>>().concat()))
}

/// The shortest command that opens the scene. A scene too long for one is written to a file, which
/// the command names. `defaults` are the user's preferences.
pub fn of(scene: &Scene, defaults: &[Assignment]) -> Result<String, FileError> {
    if !crate::kinds::is_portable(scene) {
        return Err(FileError::new(HoldsData));
    }
    let alike = presets::all().iter().filter(|(_, preset)| preset.info().name == scene.info().name);
    let commands = alike.filter_map(|(name, preset)| {
        let command = from_preset(name, preset, scene, defaults)
            .filter(|command| command.len() <= LONGEST)?;
        // Another preset's name would mislead, however short it made the command.
        let is_unrelated = preset.title() != scene.title() && *name != scene.info().name;
        Some((is_unrelated, command.len(), command))
    });
    if let Some((.., command)) = commands.min() {
        return Ok(command);
    }
    // The name is a hash of the contents, so a later scene never overwrites this one.
    let (text, mut hasher) = (scene_file::written(scene), DefaultHasher::new());
    text.hash(&mut hasher);
    let last = folders::last_scene()?;
    let path =
        last.with_file_name(format!("{}-{:012x}.toml", scene.info().name, hasher.finish() >> 16));
    Destination::own(&path)?.write_text(&text)?;
    Ok(format!("selfsame {}", shell_word(&path.to_string_lossy())))
}
