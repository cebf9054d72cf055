//! Videos for browsers and phones. The program `ffmpeg` encodes them, from frames that it gets
//! through a pipe.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::thread::JoinHandle;

use crate::base::text::printable;
use crate::base::threads::{self, IdleThreads, OutOfThreads};
use crate::formats::error::SystemError;
use crate::formats::output::Temporary;
use crate::picture::{Frame, Raster};

const PROGRAM: &str = "ffmpeg";
/// Players need even sides and these colours. From ffmpeg 7.1 on, the tags come from the frames,
/// and before that from `TAGS`.
const FILTERS: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p,\
    setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709";
const TAGS: &str = "-colorspace bt709 -color_primaries bt709 -color_trc bt709";
/// The lines of its message that an error repeats.
const LAST_LINES: usize = 3;
/// The bit rate of an encoder that has no setting for quality, for each pixel of each frame.
const BITS_PER_PIXEL: f64 = 0.4;
/// Left to itself, it starts about this many threads for each core.
const THREADS_PER_CORE: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Mp4,
    Webm,
}

/// An encoder's name, and its options for quality if it has any.
type Codec = (&'static str, Option<&'static str>);

impl Container {
    /// The best first.
    fn codecs(self) -> &'static [Codec] {
        match self {
            Self::Mp4 => &[
                ("libx264", Some("-preset faster -crf 21")),
                ("libopenh264", None),
                ("h264_videotoolbox", None),
                ("h264_mf", None),
                ("h264_nvenc", None),
                ("h264_amf", None),
                ("h264_v4l2m2m", None),
            ],
            Self::Webm => {
                &[("libvpx-vp9", Some("-crf 33 -b:v 0 -cpu-used 5 -row-mt 1")), ("libvpx", None)]
            }
        }
    }

    fn options(self) -> &'static str {
        match self {
            // With its index at the front, it plays before it has all been loaded.
            Self::Mp4 => "-movflags +faststart -f mp4",
            Self::Webm => "-f webm",
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum FfmpegError {
    #[error(
        "this format needs the program ffmpeg, which is not on the PATH. A .gif, or numbered .png files with --frames, need none."
    )]
    Missing,
    #[error("ffmpeg cannot be started: {0}")]
    NotStarted(SystemError),
    #[error("ffmpeg cannot be started: {0}")]
    Threads(#[from] OutOfThreads),
    #[error(
        "this ffmpeg has no H.264 encoder that works here, which an .mp4 needs. Write a .webm or a .gif."
    )]
    NoH264,
    #[error("this ffmpeg has no VP9 or VP8 encoder, which a .webm needs. Write an .mp4 or a .gif.")]
    NoVp9,
    #[error("ffmpeg failed{0}")]
    Failed(String),
    #[error(
        "the video that ffmpeg wrote is not whole: {read} of {written} frames can be read from it. Is the disk full?"
    )]
    CutShort { read: usize, written: usize },
}

impl From<io::Error> for FfmpegError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::NotFound => Self::Missing,
            ErrorKind::WouldBlock => OutOfThreads.into(),
            _ => Self::NotStarted(SystemError(error)),
        }
    }
}

impl FfmpegError {
    /// The error that repeats its last messages.
    fn failed(messages: &[u8]) -> Self {
        let text = String::from_utf8_lossy(messages);
        let lines: Vec<String> = text.lines().map(printable).collect();
        match &lines[lines.len().saturating_sub(LAST_LINES)..] {
            [] => Self::Failed(", and gave no reason.".to_owned()),
            last => Self::Failed(format!(": {}", last.join(" "))),
        }
    }
}

/// `ffmpeg` with these options. It prints nothing but errors.
fn command(options: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.args(["-hide_banner", "-loglevel", "error"]).args(options.split_whitespace());
    command
}

/// A path that cannot be taken for an option or for a protocol.
fn file_url(path: &Path) -> OsString {
    OsString::from_iter(["file:".as_ref(), path.as_os_str()])
}

/// How the `ffmpeg` of this machine can write a container.
#[derive(Clone, Copy)]
pub struct VideoFormat {
    container: Container,
    codec: Codec,
}

impl VideoFormat {
    pub fn find(container: Container) -> Result<Self, FfmpegError> {
        let Output { status, stdout, stderr } = command("-encoders").output()?;
        if !status.success() {
            return Err(FfmpegError::failed(&stderr));
        }
        let listed = String::from_utf8_lossy(&stdout);
        // An encoder for hardware is listed whether or not that is there.
        let works = |name: &str| {
            let trial = format!("-f lavfi -i color=s=256x256 -frames:v 1 -c:v {name} -f null -");
            name.starts_with("lib")
                || command(&trial).output().is_ok_and(|run| run.status.success())
        };
        let is_usable =
            |(name, _): &&Codec| listed.split_whitespace().any(|word| word == *name) && works(name);
        match (container.codecs().iter().find(is_usable), container) {
            (Some(&codec), _) => Ok(Self { container, codec }),
            (None, Container::Mp4) => Err(FfmpegError::NoH264),
            (None, Container::Webm) => Err(FfmpegError::NoVp9),
        }
    }

    fn options(self, frame: Frame, rate: f64) -> String {
        let Frame { width, height, .. } = frame;
        let (name, quality) = self.codec;
        let by_rate =
            format!("-b:v {:.0}", (frame.area() as f64 * rate * BITS_PER_PIXEL).clamp(2e5, 2e8));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let needed = THREADS_PER_CORE * (cores + 2);
        let is_short = IdleThreads::start(needed, 0).release() < needed;
        let threads = if is_short { "-threads 1 -filter_threads 1" } else { "" };
        format!(
            "{threads} -f rawvideo -pixel_format rgb24 -video_size {width}x{height} -framerate {rate} -i pipe:0 \
             -vf {FILTERS} {TAGS} -c:v {name} {} {threads} {} -y",
            quality.unwrap_or(&by_rate),
            self.container.options()
        )
    }
}

/// A running `ffmpeg`. Both containers need to seek, so it writes a temporary file.
pub struct VideoEncoder {
    child: Child,
    video: Temporary,
    /// Collects its messages, which a full disk would keep out of a file.
    messages: Option<JoinHandle<Vec<u8>>>,
    frames: usize,
}

impl VideoEncoder {
    pub fn start(
        format: VideoFormat,
        frame: Frame,
        rate: f64,
        video: Temporary,
    ) -> Result<Self, FfmpegError> {
        let mut command = command(&format.options(frame, rate));
        command.arg(file_url(video.file.path()));
        let (mut reader, writer) = io::pipe()?;
        let messages = threads::spawn(move || {
            let mut bytes = Vec::new();
            let _ = reader.read_to_end(&mut bytes);
            bytes
        })?;
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(writer).spawn()?;
        Ok(Self { child, video, messages: Some(messages), frames: 0 })
    }

    pub fn add(&mut self, raster: &Raster) -> Result<(), FfmpegError> {
        self.frames += 1;
        match self.child.stdin.as_mut().map(|pipe| pipe.write_all(&raster.rgb())) {
            Some(Ok(())) => Ok(()),
            _ => self.wait().and(Err(FfmpegError::failed(&[]))),
        }
    }

    /// Waits for the end. Its exit status proves nothing, since ffmpeg 5 gives 0 on a full disk. So
    /// the video is whole only if there was no error, and all of its frames can be read back.
    pub fn finish(&mut self) -> Result<File, FfmpegError> {
        self.wait()?;
        let path = self.video.file.path();
        let listing = command("-threads 1 -i")
            .arg(file_url(path))
            .args(["-c", "copy", "-f", "framecrc", "-"])
            .output()?;
        let packets = listing.stdout.split(|&byte| byte == b'\n');
        let read = packets.filter(|line| line.first().is_some_and(u8::is_ascii_digit)).count();
        if read != self.frames || !listing.status.success() || !listing.stderr.is_empty() {
            return Err(FfmpegError::CutShort { read, written: self.frames });
        }
        Ok(File::open(path)?)
    }

    fn wait(&mut self) -> Result<(), FfmpegError> {
        let status = self.child.wait()?;
        let messages =
            self.messages.take().and_then(|reader| reader.join().ok()).unwrap_or_default();
        if status.success() && messages.is_empty() {
            Ok(())
        } else {
            Err(FfmpegError::failed(&messages))
        }
    }
}

/// An export that is given up must not leave it running.
impl Drop for VideoEncoder {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
