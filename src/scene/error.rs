//! Why a scene cannot be changed or rendered as asked.

use std::error::Error;
use std::sync::Arc;

use crate::base::Cancelled;
use crate::base::memory::{self, OutOfMemory};
use crate::picture::Frame;

/// An error and the setting that it concerns, so that a file reader can report the line. Each cause
/// is defined beside the code that detects it, so each kind can have its own.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
pub struct SceneError {
    cause: Arc<dyn Error + Send + Sync>,
    pub setting: Option<String>,
    /// The index of the item at fault, if the setting is a list.
    pub item: Option<usize>,
    /// The index of the character at fault, if the setting is code.
    pub character: Option<usize>,
}

impl SceneError {
    pub fn new(cause: impl Error + Send + Sync + 'static) -> Self {
        Self { cause: Arc::new(cause), setting: None, item: None, character: None }
    }

    pub fn about(setting: &str, cause: impl Error + Send + Sync + 'static) -> Self {
        Self { setting: Some(setting.to_owned()), ..Self::new(cause) }
    }

    pub fn at(self, item: usize) -> Self {
        Self { item: Some(item), ..self }
    }

    pub fn at_character(self, character: usize) -> Self {
        Self { character: Some(character), ..self }
    }
}

/// Why work on a scene ended without a result.
#[derive(Clone, Debug, thiserror::Error)]
pub enum RenderError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The scene's settings are valid, but the work turned out to be impossible.
    #[error(transparent)]
    Refused(#[from] SceneError),
}

/// Something was asked of a scene that its kind cannot do.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Unsupported {
    #[error("Nothing moves in this scene, so it has no animation.")]
    Animation,
    #[error("There is nothing to find in this scene.")]
    Search,
    #[error("This is not one unbroken curve, which a ruler needs. Boxes can measure it.")]
    Curve,
    #[error("This scene is not a series. Boxes can measure it.")]
    Series,
    #[error("This scene is not a surface. Boxes can measure it.")]
    Heights,
    #[error("This scene has no numbers to write.")]
    Numbers,
}

impl From<Unsupported> for RenderError {
    fn from(cause: Unsupported) -> Self {
        SceneError::new(cause).into()
    }
}

/// The work on a frame would not fit in memory.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{}x{} {cause} Take a smaller size.", frame.width, frame.height)]
pub struct TooLarge {
    frame: Frame,
    cause: OutOfMemory,
}

impl TooLarge {
    pub fn check(frame: Frame, bytes: usize) -> Result<(), SceneError> {
        memory::check(bytes).map_err(|cause| SceneError::new(Self { frame, cause }))
    }
}
