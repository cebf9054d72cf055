//! Named combinations of a scene's colours.

use super::{Assignment, Scene, SceneError, SettingGroup};

/// Values for some of a kind's settings, which go well together.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub name: &'static str,
    pub about: &'static str,
    /// As they are typed, with a space between two.
    pub settings: &'static str,
}

impl Scene {
    pub fn looks(&self) -> &'static [Look] {
        self.shown_fractal().map_or(&[], |kind| kind.looks())
    }

    pub fn with_look(&self, look: Look) -> Result<Self, SceneError> {
        let assignments = look.settings.split(' ').map(str::parse::<Assignment>);
        self.with(&assignments.collect::<Result<Vec<_>, _>>()?)
    }

    /// This scene with each of the other's colour settings that it can take.
    pub fn with_colors_of(&self, other: &Self) -> Self {
        let colors =
            other.entries().into_iter().filter(|entry| entry.group == SettingGroup::Colors);
        colors.fold(self.clone(), |scene, entry| {
            scene.with(&[Assignment::new(entry.name, entry.value)]).unwrap_or(scene)
        })
    }

    /// The index among `looks` of the one that it has.
    pub fn look(&self) -> Option<usize> {
        self.looks().iter().position(|&look| self.with_look(look).is_ok_and(|same| same == *self))
    }
}
