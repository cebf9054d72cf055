//! The kinds of fractal, grouped by family, and the list of them.

mod curves;
mod dynamics;
mod escape;
pub mod family;
mod hurst;
pub mod ifs;
mod signals;
mod terrain;

pub use escape::{MOST_ITERATIONS, actions as escape_actions};

use std::sync::OnceLock;

use crate::base::text::{quoted, suggestion};
use crate::scene::{Assignment, Kind, Scene, SceneError, SettingEntry};

#[cfg(test)]
mod progress_tests;
#[cfg(test)]
pub mod tests;

/// Every kind with its default settings, in the order of the gallery and the docs.
const KINDS: &[fn() -> Box<dyn Kind>] = &[
    || Box::new(escape::Polynomial::mandelbrot()),
    || Box::new(escape::Polynomial::julia()),
    || Box::new(escape::FormulaFractal::default()),
    || Box::new(ifs::Ifs::default()),
    || Box::new(ifs::Solid::default()),
    || Box::new(curves::LSystem::default()),
    || Box::new(curves::Tree::default()),
    || Box::new(curves::Weierstrass::default()),
    || Box::new(signals::Fbm::default()),
    || Box::new(signals::Noise::default()),
    || Box::new(curves::Coastline::default()),
    || Box::new(signals::Music::default()),
    || Box::new(terrain::Land::landscape()),
    || Box::new(terrain::Land::craters()),
    || Box::new(terrain::Planet::default()),
    || Box::new(terrain::Clouds::default()),
    || Box::new(dynamics::Logistic::default()),
    || Box::new(dynamics::Attractor::henon()),
    || Box::new(dynamics::Attractor::clifford()),
    || Box::new(dynamics::Attractor::lorenz()),
    || Box::new(dynamics::Attractor::rossler()),
];

#[derive(Debug, thiserror::Error)]
enum KindError {
    #[error("no kind of scene is called {}.{}", quoted(.0), suggestion(.0, names()).unwrap_or_else(|| format!(" The kinds are {}.", names().collect::<Vec<_>>().join(", "))))]
    Unknown(String),
    #[error("a scene of kind {kind} needs `{setting}`.")]
    MissingSetting { kind: &'static str, setting: &'static str },
}

/// A scene of each kind, with its default settings.
pub fn defaults() -> impl Iterator<Item = Scene> {
    made_defaults().cloned()
}

/// Each is made when it is first reached, since that takes a millisecond for some.
fn made_defaults() -> impl Iterator<Item = &'static Scene> {
    static MADE: [OnceLock<Scene>; KINDS.len()] = [const { OnceLock::new() }; KINDS.len()];
    KINDS.iter().zip(&MADE).map(|(new, made)| made.get_or_init(|| Scene::new(new())))
}

/// The values that `kind` can have in a scene file.
pub fn names() -> impl Iterator<Item = &'static str> {
    made_defaults().map(|scene| scene.info().name)
}

/// The kind that has this name, with its default settings.
pub fn default_scene(kind: &str) -> Result<Scene, SceneError> {
    made_defaults()
        .find(|known| known.info().name.eq_ignore_ascii_case(kind))
        .cloned()
        .ok_or_else(|| SceneError::about("kind", KindError::Unknown(kind.to_owned())))
}

/// A scene of the kind that has this name.
pub fn new_scene(kind: &str, assignments: &[Assignment]) -> Result<Scene, SceneError> {
    let default = default_scene(kind)?;
    let scene = default.with(assignments)?;
    let is_missing = |entry: &SettingEntry| {
        entry.is_required && assignments.iter().all(|given| given.name != entry.name)
    };
    match default.entries().into_iter().find(is_missing) {
        Some(SettingEntry { name: setting, .. }) => Err(SceneError::about(
            "kind",
            KindError::MissingSetting { kind: default.info().name, setting },
        )),
        None => Ok(scene),
    }
}

/// Lines of a formula as the one line that the setting `code` holds.
pub fn code_as_line(text: &str) -> String {
    crate::fractal::escape::code::one_line(text).0
}

#[cfg(test)]
mod tween_tests;
