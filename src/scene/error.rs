//! Why a scene cannot be as it was asked to be.

use crate::base::Cancelled;
/// A whole sentence, and the place that it is about, so that a file's reader can add the line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SceneError {
    message: String,
    pub setting: Option<String>,
    /// The index within the setting's list.
    pub item: Option<usize>,
}

impl SceneError {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), setting: None, item: None }
    }

    pub fn about(setting: &str, message: String) -> Self {
        Self { message, setting: Some(setting.to_owned()), item: None }
    }

    pub fn at(self, item: usize) -> Self {
        Self { item: Some(item), ..self }
    }
}

/// Why work on a scene ended without a result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RenderError {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// Only the work itself could tell that it cannot be done.
    #[error(transparent)]
    Refused(#[from] SceneError),
}

impl RenderError {
    pub fn no_curve() -> Self {
        SceneError::about(
            "measure",
            "This is not one unbroken curve, which a ruler needs. Boxes can measure it.".to_owned(),
        )
        .into()
    }
}
