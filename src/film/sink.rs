//! Where a film's frames go: into a GIF, to `ffmpeg`, or into pictures.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::formats::FileError;
use crate::formats::export::ffmpeg::{Container, FfmpegError, VideoEncoder, VideoFormat};
use crate::formats::export::gif::GifWriter;
use crate::formats::export::{Export, write_png};
use crate::formats::output::{self, Destination, Existing, STANDARD_OUTPUT};
use crate::picture::{Frame, Raster};
use crate::scene::Scene;

pub struct FilmFrame<'a> {
    /// Counted from 1.
    pub number: usize,
    pub scene: &'a Scene,
    pub raster: &'a Raster,
    pub delay: Duration,
}

pub trait FrameSink: Sized {
    fn add(&mut self, frame: FilmFrame<'_>) -> Result<(), FileError>;

    /// Whether no more frames will fit.
    fn is_full(&self) -> bool {
        false
    }

    /// Returns how many frames it has kept, if it may have left some out.
    fn finish(self) -> Result<Option<usize>, FileError> {
        Ok(None)
    }
}

pub struct GifSink<'a, W: Write> {
    writer: GifWriter<W>,
    path: &'a Path,
}

impl<'a, W: Write> GifSink<'a, W> {
    pub fn new(out: W, path: &'a Path, frame: Frame, most_bytes: usize) -> io::Result<Self> {
        Ok(Self { writer: GifWriter::new(out, frame, most_bytes)?, path })
    }
}

impl<W: Write> FrameSink for GifSink<'_, W> {
    fn add(&mut self, frame: FilmFrame<'_>) -> Result<(), FileError> {
        self.writer
            .add(frame.raster, frame.delay)
            .map_err(|error| FileError::failed(self.path, error))
    }

    fn is_full(&self) -> bool {
        self.writer.is_full()
    }

    fn finish(self) -> Result<Option<usize>, FileError> {
        self.writer.finish().map(Some).map_err(|error| FileError::failed(self.path, error))
    }
}

pub struct VideoSink<'a> {
    encoder: VideoEncoder,
    path: &'a Path,
    destination: Destination,
}

fn ffmpeg_failed(path: &Path) -> impl Fn(FfmpegError) -> FileError {
    move |error| FileError::of(path, error).by_system()
}

impl<'a> VideoSink<'a> {
    pub fn start(
        export: &'a Export,
        container: Container,
        frame: Frame,
        rate: f64,
    ) -> Result<Self, FileError> {
        let destination = export.destination()?;
        let format = VideoFormat::find(container).map_err(ffmpeg_failed(&export.path))?;
        let encoder = VideoEncoder::start(format, frame, rate, destination.scratch_file()?)
            .map_err(ffmpeg_failed(&export.path))?;
        Ok(Self { encoder, path: &export.path, destination })
    }
}

impl FrameSink for VideoSink<'_> {
    fn add(&mut self, frame: FilmFrame<'_>) -> Result<(), FileError> {
        self.encoder.add(frame.raster).map_err(ffmpeg_failed(self.path))
    }

    fn finish(mut self) -> Result<Option<usize>, FileError> {
        let mut video = self.encoder.finish().map_err(ffmpeg_failed(self.path))?;
        self.destination.write(|out| io::copy(&mut video, out).map(drop)).map(|()| None)
    }
}

/// Numbered pictures: `a.png` becomes `a-0001.png`, `a-0002.png` and so on. Standard output gets them
/// one after another.
pub struct PngSink<'a> {
    export: &'a Export,
    /// Those of the whole film, which decide the digits of a number.
    frames: usize,
}

impl<'a> PngSink<'a> {
    /// Counting the frames can take long, so this checks the folder before that.
    pub fn open(export: &'a Export, frames: Option<usize>) -> Result<Self, FileError> {
        let sink = Self { export, frames: frames.unwrap_or(0) };
        Destination::new(&sink.path(0), Existing::Replace).map(|_| sink)
    }

    /// Refuses to begin if one of the files cannot be written.
    pub fn check_files(
        &mut self,
        mut numbers: RangeInclusive<usize>,
        frames: usize,
    ) -> Result<(), FileError> {
        self.frames = frames;
        numbers.try_for_each(|number| self.destination(number).map(drop))
    }

    fn path(&self, number: usize) -> PathBuf {
        let path = &self.export.path;
        if path == Path::new(STANDARD_OUTPUT) {
            return path.clone();
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}.png", digits = self.frames.to_string().len().max(4)));
        path.with_file_name(name)
    }

    fn destination(&self, number: usize) -> Result<Destination, FileError> {
        let path = self.path(number);
        output::refuse_input(&path, &self.export.inputs)?;
        Destination::named(&path, self.export.existing)
    }
}

impl FrameSink for PngSink<'_> {
    fn add(&mut self, frame: FilmFrame<'_>) -> Result<(), FileError> {
        write_png(frame.scene, frame.raster, &self.destination(frame.number)?)
    }
}
