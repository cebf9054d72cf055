//! Why nothing can be fitted.

use crate::fractal::ifs::{MAX_MAPS, fit};
use crate::scene::{RenderError, SceneError};

/// The most letters of a text whose maps have to be searched for.
pub const MOST_SEARCHED: usize = 12;

#[derive(Debug, thiserror::Error)]
pub enum FitError {
    #[error("the ink is too small to fit. It must reach across {} pixels.", fit::SMALLEST)]
    TooSmall,
    #[error("the picture is blank.")]
    Blank,
    #[error("--text needs a letter or a digit.")]
    NoLetters,
    #[error("--text cannot draw `{0}`. Draw it in a picture, and fit that.")]
    UnknownLetter(char),
    #[error(
        "the text is too long: it has more strokes than the {MAX_MAPS} maps that a system can have."
    )]
    TooManyStrokes,
    #[error(
        "a text with other letters than A to Z, or with --maps, may have {} of them.",
        MOST_SEARCHED
    )]
    TooManyLetters,
    #[error("there is no picture to fit. Give one as target=FILE.")]
    NoTarget,
}

impl From<FitError> for RenderError {
    fn from(error: FitError) -> Self {
        SceneError::new(error).into()
    }
}
