//! The scene files of `presets/`, which are built into the program.

use std::path::Path;
use std::sync::LazyLock;

use super::scene_file;
use crate::formats::FileError;
use crate::scene::Scene;

/// Each preset's name and text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/presets.rs"));

/// The finest pictures, the best first. The gallery opens on the first `HIGHLIGHTS` of them.
#[rustfmt::skip]
const BEST: &[&str] = &[
    "mandelbrot", "seahorse", "menger", "fern", "planet", "clifford", "julia", "newton", "landscape",
    "dragon", "lorenz", "lyapunov", "spirals", "ship", "rabbit", "elephant", "minibrot", "tricorn",
    "mandala", "siegel", "phoenix", "anemone", "triple", "mcmullen", "sierpinski", "koch", "fbm",
    "plant", "random-tree", "snowflake", "hilbert", "dragon-curve", "clouds", "tetrahedron",
];
pub const HIGHLIGHTS: usize = 12;

/// A preset's place among the best, from 0. All others share the last place.
pub fn rank(name: &str) -> usize {
    BEST.iter().position(|&best| best == name).unwrap_or(BEST.len())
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
    fn the_best_are_presets() {
        assert!(BEST.iter().all(|name| named(name).is_some()));
    }

    #[test]
    fn every_preset_opens_and_says_what_to_look_for() {
        for name in names() {
            let scene = named(name).unwrap().unwrap();
            assert!(scene.about().ends_with('.') && scene.title().len() <= 28, "{name}");
        }
    }
}
