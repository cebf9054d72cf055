//! Every way in which a command can fail, with its message and its exit status.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use super::console::{complain, warn};
use crate::base::text::{printable, quoted};
use crate::base::threads::OutOfThreads;
use crate::formats::{Blame, FileError};
use crate::picture::SizeError;
use crate::scene::{RenderError, SceneError};
use crate::term;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Invalid arguments, or a request for the help or the version.
    #[error("{0}")]
    Usage(clap::Error),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("no command, preset or file is called {}.{suggestion}", quoted(typed))]
    UnknownName { typed: String, suggestion: String },
    #[error("a command comes before its scene and its options.")]
    CommandAfterScene,
    #[error("--resume returns to the last scene, so it takes no other.")]
    ResumeWithScene,
    #[error("--size {} is not a size. Write one such as 1280x720.", quoted(.0))]
    NotASize(String),
    #[error("give two of --seconds, --fps and --frames at most: they settle the third.")]
    TimedTwice,
    #[error("-o - needs a format, such as --format png.")]
    NoFormat,
    #[error("this format is not text, and would garble the terminal. Pipe it, or name a file.")]
    BinaryToTerminal,
    #[error("--size {0}")]
    PixelSize(SizeError),
    #[error("--size `{width}x{height}` is not within 1x1 to {}x{} cells. With -o FILE it counts pixels.", term::LARGEST.width, term::LARGEST.height)]
    CellSize { width: usize, height: usize },
    #[error("{} is a scene, so {option} does not apply.", input.display())]
    FileOptionForScene { input: PathBuf, option: &'static str },
    #[error("-o and --save-mask name the same file.")]
    PlotOverMask,
    #[error(
        "--save-mask writes one mask, so it takes one input. Choose among channels or times with --page."
    )]
    SeveralMasks,
    #[error("{}: a fit is written as a scene, so the name must end in .toml. `selfsame render` makes pictures of that.", .0.display())]
    NotASceneName(PathBuf),
    #[error("{} is a scene, and a fit takes a picture. Make one with `selfsame render` and -o FILE.png.", .0.display())]
    SceneToFit(PathBuf),
    #[error("-o - and --json would both write to standard output. Give one of them.")]
    TwoOutputs,
    #[error("{} is data, not a scene, so it takes no `{setting}`.", input.display())]
    SettingForData { input: PathBuf, setting: String },
    #[error("{place}: {cause}")]
    Unmeasurable { place: String, cause: String },
    #[error("{failures} of {inputs} inputs could not be measured.")]
    SomeNotMeasured { failures: usize, inputs: usize },
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
    #[error(transparent)]
    Threads(#[from] OutOfThreads),
    #[error("cannot start the explorer: {0}")]
    Terminal(io::Error),
    #[error(
        "the explorer was ended by {0}, most likely because memory ran out. `selfsame --resume` returns to its scenes."
    )]
    Aborted(&'static str),
    #[error("the terminal was closed.")]
    HangUp,
    #[error("this is a bug: {0}")]
    Panic(String),
}

impl Failure {
    /// Prints the message, and gives the exit status: 2 for bad input, and 1 for anything else.
    pub fn report(self) -> ExitCode {
        let blame = match &self {
            Self::Usage(error) if error.use_stderr() => {
                let lines: Vec<String> = error.to_string().lines().map(printable).collect();
                complain(&lines.join("\n"));
                return ExitCode::from(2);
            }
            Self::Usage(help) => {
                return help
                    .print()
                    .map_or_else(|error| Self::from(error).report(), |()| ExitCode::SUCCESS);
            }
            // The reader closed the pipe, as `head` does, which is not a failure.
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return ExitCode::SUCCESS;
            }
            Self::File(error) if error.is_broken_pipe() => return ExitCode::SUCCESS,
            Self::File(error) => error.blame,
            Self::Output(_)
            | Self::Threads(_)
            | Self::Terminal(_)
            | Self::Aborted(_)
            | Self::HangUp
            | Self::Panic(_) => Blame::System,
            _ => Blame::Input,
        };
        warn(&self);
        ExitCode::from(if blame == Blame::Input { 2 } else { 1 })
    }
}

impl From<SceneError> for Failure {
    fn from(error: SceneError) -> Self {
        Self::File(error.into())
    }
}

impl From<RenderError> for Failure {
    fn from(error: RenderError) -> Self {
        Self::File(error.into())
    }
}
