//! Videos for browsers and phones. The program `ffmpeg` encodes them, from frames that it gets
//! through a pipe.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, Stdio};

use crate::base::text::printable;
use crate::formats::output::Temporary;
use crate::picture::{Frame, Raster};

const PROGRAM: &str = "ffmpeg";
/// Players need even sides and these colours.
const FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p";
const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709";
/// The lines of its message that an error repeats.
const LAST_LINES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Mp4,
    Webm,
}

impl Container {
    fn options(self) -> &'static str {
        match self {
            // With its index at the front, it plays before it has all been loaded.
            Self::Mp4 => "-c:v libx264 -preset faster -crf 21 -movflags +faststart -f mp4",
            Self::Webm => "-c:v libvpx-vp9 -crf 33 -b:v 0 -cpu-used 5 -row-mt 1 -f webm",
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FfmpegError {
    #[error(
        "this format needs the program ffmpeg, which is not on the PATH. A .gif, or numbered .png files with --frames, need none."
    )]
    Missing,
    #[error("ffmpeg failed ({status}){}{message}", if message.is_empty() { "" } else { ":" })]
    Failed { status: String, message: String },
}

/// Whether it can be started.
pub fn check() -> Result<(), FfmpegError> {
    Command::new(PROGRAM).arg("-version").output().map(drop).map_err(|_| FfmpegError::Missing)
}

/// A running `ffmpeg`. Both formats need to seek, so it writes a temporary file. The user's own file
/// name never reaches it.
pub struct VideoEncoder {
    child: Child,
    video: Temporary,
    messages: File,
}

impl VideoEncoder {
    pub fn start(container: Container, frame: Frame, rate: f64) -> io::Result<Self> {
        let (video, messages) = (Temporary::private()?, tempfile::tempfile()?);
        let Frame { width, height, .. } = frame;
        let options = format!(
            "-hide_banner -loglevel error -f rawvideo -pixel_format rgb24 -video_size {width}x{height} -framerate {rate} -i pipe:0 -vf {FILTERS} {TAGS} {} -y",
            container.options()
        );
        let mut output = OsString::from("file:");
        output.push(video.file.path());
        let child = Command::new(PROGRAM)
            .args(options.split(' '))
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(messages.try_clone()?)
            .spawn()?;
        Ok(Self { child, video, messages })
    }

    pub fn add(&mut self, raster: &Raster) -> io::Result<()> {
        let written =
            self.child.stdin.as_mut().map_or(Ok(()), |pipe| pipe.write_all(&raster.rgb()));
        written.or_else(|_| self.fail())
    }

    /// Waits for the end, and copies the video to `out`.
    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        if !self.child.wait()?.success() || self.video.file.path().metadata()?.len() == 0 {
            return self.fail();
        }
        io::copy(&mut File::open(self.video.file.path())?, out).map(drop)
    }

    /// Waits for the end, and returns its last words as an error.
    fn fail(&mut self) -> io::Result<()> {
        let (status, mut bytes) = (self.child.wait()?, Vec::new());
        self.messages.rewind().and_then(|()| self.messages.read_to_end(&mut bytes))?;
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<_> = text.lines().map(|line| format!(" {}", printable(line))).collect();
        let message = lines[lines.len().saturating_sub(LAST_LINES)..]
            .concat()
            .trim_end_matches('.')
            .to_owned();
        Err(io::Error::other(FfmpegError::Failed { status: status.to_string(), message }))
    }
}

/// An export that is given up must not leave it running.
impl Drop for VideoEncoder {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
