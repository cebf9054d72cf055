//! The scene files of `presets/`, which are built into the program.

use std::path::Path;
use std::sync::LazyLock;

use super::scene_file;
use crate::formats::FileError;
use crate::scene::Scene;

/// Each preset's name and text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/presets.rs"));

/// Before a name, this means the preset, whatever the user has of that name.
pub const PREFIX: &str = "preset:";
/// The presets of the first release, which win over a file or a bookmark of the same name. The list
/// must never grow, or a new preset would hide what a user already has.
const RESERVED: &str = "\
    anemone archipelago backward basilica brownian bush butterfly cantor carpet clouds coastline \
    craters crown cubic dendrite dragon dragon-curve dust elephant fbm fern fern-3d gosper \
    hilbert julia koch landscape levy lightning mandala mandelbrot menger midpoint minibrot \
    music needle noise peano peano-island periods planet plant rabbit random-tree ridges \
    seahorse ship siegel sierpinski snowflake spirals starfish target tetrahedron trail tree \
    triple vicsek weierstrass wheel whirlpool";

/// Whether a name means its preset even if the user has a file or a bookmark called so.
pub fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|reserved| reserved == name)
}

/// The preset that a typed name stands for, unless a file hides it.
pub fn unless_hidden(name: &Path) -> Option<Result<Scene, FileError>> {
    let text = name.to_str()?;
    let is_hidden = !is_reserved(text) && name.is_file();
    named(text.strip_prefix(PREFIX).unwrap_or(text)).filter(|_| !is_hidden)
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}

pub fn named(wanted: &str) -> Option<Result<Scene, FileError>> {
    let (name, text) = FILES.iter().find(|&&(name, _)| name == wanted)?;
    Some(scene_file::parse(text, Path::new(name), &[]))
}

/// All presets, grouped by kind. A preset named after its kind comes first in its group.
pub fn all() -> &'static [(&'static str, Scene)] {
    static ALL: LazyLock<Vec<(&str, Scene)>> = LazyLock::new(|| {
        let mut all: Vec<_> = names().filter_map(|name| Some((name, named(name)?.ok()?))).collect();
        let kinds: Vec<&str> = crate::kinds::defaults().map(|scene| scene.info().name).collect();
        all.sort_by_key(|(name, scene)| {
            (kinds.iter().position(|&kind| kind == scene.info().name), *name != scene.info().name)
        });
        all
    });
    &ALL
}

/// The preset of the same kind that follows the one that `scene` is, or else the first.
pub fn after(scene: &Scene) -> Option<&'static Scene> {
    let alike = || {
        all()
            .iter()
            .map(|(_, preset)| preset)
            .filter(|preset| preset.info().name == scene.info().name)
    };
    alike().skip_while(|preset| preset.title() != scene.title()).nth(1).or_else(|| alike().next())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_opens_and_says_what_to_look_for() {
        for name in names() {
            let scene = named(name).unwrap().unwrap();
            assert!(scene.about().ends_with('.') && scene.title().len() <= 28, "{name}");
        }
    }
}
