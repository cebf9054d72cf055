//! A scene as it has come from a file.

use crate::scene::{Assignment, Scene, SceneError};

#[derive(Clone, Debug)]
pub struct LoadedScene {
    pub scene: Scene,
    /// What could not be taken over from another program's file.
    pub import_warning: Option<String>,
}

impl From<Scene> for LoadedScene {
    fn from(scene: Scene) -> Self {
        Self { scene, import_warning: None }
    }
}

impl LoadedScene {
    pub fn with(self, assignments: &[Assignment]) -> Result<Self, SceneError> {
        Ok(Self { scene: self.scene.with(assignments)?, ..self })
    }

    /// What to tell the user when it is opened.
    pub fn warning(&self) -> Option<String> {
        let all: Vec<String> =
            self.import_warning.clone().into_iter().chain(self.scene.warning()).collect();
        (!all.is_empty()).then(|| all.join(" "))
    }
}
