//! The options that write a file, which `render` and `demo` share.

use std::io::{self, IsTerminal};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;

use super::Failure;
use super::progress::with_progress_bar;
use super::values::one_of;
use crate::base::text;
use crate::film::{FilmOptions, MOST_FRAMES, Timing};
use crate::formats::export::{Export, Format};
use crate::formats::output::{Existing, STANDARD_OUTPUT};
use crate::formats::scenes::tour::Tour;
use crate::picture::Frame;
use crate::scene::Scene;

const DEFAULT_PIXELS: (usize, usize) = (1280, 720);
const GIF_PIXELS: (usize, usize) = (640, 360);

#[derive(clap::Args)]
pub struct OutputArgs {
    /// The size in text cells, or in pixels for a file [default: the terminal's size, or 1280x720,
    /// or 640x360 for a .gif]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<String>,
    /// Write a .png or .svg picture, a .gif, .mp4 or .webm video, .csv numbers, a .wav sound, or the
    /// scene as .toml or .kfr; - is standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format to write [default: by the extension of FILE]
    #[arg(long, requires = "output", ignore_case = true, value_parser = one_of(Format::ALL))]
    format: Option<Format>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
    /// Make a video that lasts this long
    #[arg(long, value_name = "S", requires = "output", value_parser = |text: &str| within(text, 0.01, 86_400.0))]
    seconds: Option<f64>,
    /// The video's frames in a second [default: 30; a .gif keeps the pace of the explorer]
    #[arg(long, value_name = "N", requires = "output", value_parser = |text: &str| within(text, 0.1, 240.0))]
    fps: Option<f64>,
    /// Make a video of N frames; FILE.png then becomes FILE-0001.png, FILE-0002.png and so on
    #[arg(long, value_name = "N", requires = "output", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MOST_FRAMES as u64))]
    frames: Option<usize>,
    /// Write only these frames of the video, such as 101-200 or 101-
    #[arg(long, value_name = "FIRST-LAST", requires = "output", value_parser = parse_range)]
    range: Option<RangeInclusive<usize>>,
}

impl OutputArgs {
    pub fn size(&self) -> Result<Option<(usize, usize)>, Failure> {
        self.size
            .as_deref()
            .map(|text| text::size(text).ok_or_else(|| Failure::NotASize(text.to_owned())))
            .transpose()
    }

    /// Writes the scene, or else the tour that starts with it. `inputs` are the files that they came from.
    pub fn write(
        &self,
        path: &Path,
        scene: Scene,
        tour: Option<Tour>,
        inputs: Vec<PathBuf>,
    ) -> Result<(), Failure> {
        let size = self.size()?;
        let is_piped = path == Path::new(STANDARD_OUTPUT);
        let format = match self.format {
            None if is_piped => return Err(Failure::NoFormat),
            given => given.map_or_else(|| Format::of(path), Ok)?,
        };
        if is_piped && !format.is_text() && io::stdout().is_terminal() {
            return Err(Failure::BinaryToTerminal);
        }
        let Self { frames, seconds, fps, .. } = *self;
        if frames.is_some() && seconds.is_some() && fps.is_some() {
            return Err(Failure::TimedTwice);
        }
        let (width, height) =
            size.unwrap_or(if format == Format::Gif { GIF_PIXELS } else { DEFAULT_PIXELS });
        let frame = Frame::for_file(width, height).map_err(Failure::PixelSize)?;
        let existing = if self.force { Existing::Replace } else { Existing::Keep };
        let timing = Timing { frames, seconds, fps };
        let range = self.range.clone();
        let export = Export { scene, path: path.to_owned(), format, existing, inputs };
        let options = FilmOptions { tour, timing, range };
        super::process::clean_up_on_signal();
        Ok(with_progress_bar(frame, |job| options.write(&export, job))?)
    }
}

fn within(text: &str, least: f64, most: f64) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (least..=most).contains(number))
        .ok_or_else(|| format!("it must be a number from {least} to {most}"))
}

fn parse_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) =
        text.split_once('-').or_else(|| text.split_once("..")).unwrap_or((text, text));
    let ends =
        first.parse().ok().zip(if last.is_empty() { Some(usize::MAX) } else { last.parse().ok() });
    ends.filter(|(first, last)| (1..=*last).contains(first))
        .map(|(first, last)| first..=last)
        .ok_or("frames count from 1, as in 101-200")
}
