//! Why the explorer could not do what was asked. The status line shows the message.

use crate::base::threads::OutOfThreads;
use crate::formats::FileError;
use crate::picture::SizeError;
use crate::scene::SceneError;
use crate::term::NoPixels;

#[derive(Debug, thiserror::Error)]
pub enum ExplorerError {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Threads(#[from] OutOfThreads),
    #[error("There is nothing to undo.")]
    NothingToUndo,
    #[error("There is nothing to redo.")]
    NothingToRedo,
    #[error("There is no earlier place.")]
    NoEarlierPlace,
    #[error("There is no later place.")]
    NoLaterPlace,
    #[error("`{0}` does nothing in this scene.")]
    NotInScene(&'static str),
    #[error("This terminal seems to lack braille. You can choose glyphs in the terminal panel.")]
    NoBraille,
    #[error(transparent)]
    NoPixels(#[from] NoPixels),
    #[error("tmux could not be run: {0}")]
    Tmux(std::io::Error),
    #[error("There is no shell to suspend to.")]
    NoShell,
    #[error("{0} is not an ordinary file.")]
    NotAFile(String),
    #[error("Name a file, as in :save mine.toml or :save mine.png")]
    NoFileName,
    #[error("{file} exists. To replace it, type :save! {words}")]
    FileExists { file: String, words: String },
    #[error(transparent)]
    Size(SizeError),
    #[error("A bookmark cannot hold data.")]
    DataInBookmark,
    #[error("The choice applies until you quit, but cannot be kept. {0}")]
    PreferenceNotSaved(FileError),
    #[error("A file is still being written. Quit again to abandon it.")]
    StillWriting,
}
