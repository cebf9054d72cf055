//! Writes a scene to a file, in one of several formats.

pub mod chart;
mod csv;
mod ffmpeg;
mod film;
mod gif;
pub mod mask;
pub mod png;
mod svg;
mod tour_film;
mod wav;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::foreign::kfr;
use super::output::{self, Destination, Existing, STANDARD_OUTPUT};
use super::scenes::tour::Tour;
use super::scenes::{names, scene_file};
use super::{FileError, input};
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Raster};
use crate::scene::{Job, NOTHING_IN_VIEW, RenderError, Scene, SceneError, Timing};
use ffmpeg::{Container, VideoFormat};
use film::{AfterFrame, FilmExport};

pub use film::MOST_FRAMES;

/// What a film takes besides a still: its last frame, and its encoder's buffers.
const FILM_BYTES_PER_PIXEL: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Csv,
    Toml,
    Kfr,
    Gif,
    Video(Container),
    Wav,
}

impl Format {
    /// Each format with its name, which is also its extension.
    pub const ALL: &[(&str, Self)] = &[
        ("png", Self::Png),
        ("svg", Self::Svg),
        ("gif", Self::Gif),
        ("mp4", Self::Video(Container::Mp4)),
        ("webm", Self::Video(Container::Webm)),
        ("csv", Self::Csv),
        ("wav", Self::Wav),
        ("toml", Self::Toml),
        ("kfr", Self::Kfr),
    ];

    pub fn of(path: &Path) -> Result<Self, FileError> {
        let known = Self::ALL.iter().find(|(name, _)| *name == input::extension(path));
        known
            .map(|&(_, format)| format)
            .ok_or_else(|| FileError::of(path, ExportError::UnknownFormat))
    }

    pub fn is_text(self) -> bool {
        !matches!(self, Self::Png | Self::Wav) && !self.is_film()
    }

    /// Whether one file of it holds many frames.
    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Video(_))
    }
}

#[derive(Debug, thiserror::Error)]
enum ExportError {
    #[error(
        "the name must end in .png, .svg, .gif, .mp4, .webm, .csv, .wav, .toml or .kfr, which picks the format."
    )]
    UnknownFormat,
    #[error("an animation is a .gif, an .mp4, a .webm, or numbered .png files.")]
    NotAFilmFormat,
    #[error(
        "a tour is a film. Write a .gif, an .mp4 or a .webm, or add --fps for numbered .png files."
    )]
    TourAsPicture,
    #[error(
        "a GIF can show {} frames a second at most. Lower --fps, or write an .mp4.",
        gif::FASTEST
    )]
    GifTooFast,
    #[error("a film has a million frames at most. Lower --seconds or --fps.")]
    TooManyFrames,
    #[error("a scene file cannot hold data. Save a picture of it.")]
    DataInSceneFile,
    #[error("only music and noise have a sound.")]
    NoSound,
    #[error("--range starts at {first}, but the animation ends with frame {frames}.")]
    RangePastEnd { first: usize, frames: usize },
}

/// A request to write a scene to a file.
pub struct Export {
    pub scene: Scene,
    pub path: PathBuf,
    pub format: Format,
    pub existing: Existing,
    /// The names that the scene was made from: files, or `FILE:ENTRY`.
    pub inputs: Vec<PathBuf>,
    /// A tour to film in place of the scene.
    pub tour: Option<Tour>,
    pub timing: Timing,
    /// The frames to write, counted from 1.
    pub range: Option<RangeInclusive<usize>>,
}

impl Export {
    /// Whether it is a GIF whose length was left to the program.
    fn is_for_posting(&self) -> bool {
        self.format == Format::Gif && self.timing.frames.is_none() && self.timing.seconds.is_none()
    }

    /// Refuses to replace an input. A scene file or a picture of ours may be written anew, since the
    /// new one holds the scene too.
    fn check_inputs(&self) -> Result<(), FileError> {
        let files: Vec<PathBuf> =
            self.inputs.iter().filter_map(|name| names::file_of(name)).collect();
        let is_ours = || match self.format {
            Format::Png => png::carries_scene(&self.path),
            Format::Toml => scene_file::read(&self.path).is_ok(),
            _ => false,
        };
        let holds_scene = self.tour.is_none() && self.scene.is_portable();
        output::refuse_input(&self.path, &files)
            .or_else(|error| if holds_scene && is_ours() { Ok(()) } else { Err(error) })
    }

    /// Refuses a picture that would not fit in memory.
    fn check_memory(&self, frame: Frame) -> Result<(), SceneError> {
        let pages = self.tour.iter().flat_map(|tour| &tour.pages).map(|page| &page.scene);
        let extra = match self.format {
            Format::Gif | Format::Video(_) => FILM_BYTES_PER_PIXEL,
            _ if self.timing != Timing::default() => FILM_BYTES_PER_PIXEL,
            _ => 0,
        };
        pages.chain([&self.scene]).try_for_each(|scene| scene.check_memory(frame, extra))
    }

    pub fn write(&self, job: &mut Job<'_>) -> Result<(), FileError> {
        let (scene, path, format) = (&self.scene, &self.path, self.format);
        if !matches!(format, Format::Toml | Format::Kfr | Format::Wav) {
            scene.check_frame(job.frame)?;
        }
        if format == Format::Png || format.is_film() {
            self.check_memory(job.frame)?;
        }
        let has_film_options =
            self.timing != Timing::default() || self.range.is_some() || self.tour.is_some();
        match format {
            Format::Png
                if self.tour.is_some()
                    && self.timing == Timing::default()
                    && self.range.is_none() =>
            {
                return Err(FileError::of(path, ExportError::TourAsPicture));
            }
            Format::Png if has_film_options && path != Path::new(STANDARD_OUTPUT) => {
                return film::numbered(self, job);
            }
            Format::Png | Format::Gif | Format::Video(_) => {}
            _ if has_film_options => return Err(FileError::of(path, ExportError::NotAFilmFormat)),
            _ => {}
        }
        self.check_inputs()?;
        let file = Destination::new(path, self.existing)?;
        match format {
            Format::Toml if !scene.is_portable() => {
                Err(FileError::of(path, ExportError::DataInSceneFile))
            }
            Format::Toml => file.write_text(&scene_file::written(scene)),
            Format::Kfr => {
                let observer = job.observer;
                let automatic = || scene.analyze(job).ok()?.iterations;
                let text = kfr::written(scene, automatic, |warning| observer.warning(warning))
                    .map_err(|reason| FileError::of(path, reason))?;
                file.write_text(&text)
            }
            Format::Csv => {
                scene.numbers(job).map(|numbers| file.write(|out| csv::write(out, &numbers)))?
            }
            Format::Wav => {
                let exports = scene.fractal().and_then(|kind| kind.exports());
                let sound = exports.map_or(Ok(None), |kind| kind.sound(job.progress));
                let sound = sound
                    .map_err(RenderError::from)?
                    .ok_or_else(|| FileError::of(path, ExportError::NoSound))?;
                file.write(|out| wav::write(out, &sound))
            }
            Format::Png if has_film_options => FilmExport::new(self, job)?
                .for_each_frame(job, |frame| {
                    write_png(frame.scene, frame.raster, &file).map(|()| AfterFrame::GoOn)
                }),
            Format::Png => {
                write_png(scene, &scene.render(job)?.drawing.into_raster(job.frame), &file)
            }
            Format::Svg => outlines(scene, job).map(|(pixels, layers)| {
                let (heading, ramp) = (
                    svg::Heading { title: scene.title(), about: scene.about() },
                    scene.palette().ramp(),
                );
                file.write(|out| {
                    svg::write(out, heading, &ramp, job.frame, pixels.as_ref(), &layers)
                })
            })?,
            Format::Gif => FilmExport::new(self, job)?.gif(&file, job),
            Format::Video(container) => {
                let format = VideoFormat::find(container)
                    .map_err(|error| FileError::of(path, error).by_system())?;
                FilmExport::new(self, job)?.video(format, &file, job)
            }
        }
    }
}

fn write_png(scene: &Scene, raster: &Raster, destination: &Destination) -> Result<(), FileError> {
    destination.write(|out| {
        png::write(out, raster, scene.is_portable().then(|| scene_file::written(scene)))
    })
}

/// A scene as vector layers, with a raster under them for anything that has no vector form.
fn outlines(scene: &Scene, job: &mut Job<'_>) -> Result<(Option<Raster>, Vec<Layer>), RenderError> {
    let (frame, scene) = (job.frame, scene.adapted(job.frame));
    let exports = scene.shown_fractal().and_then(|kind| kind.exports());
    if let Some(layers) =
        exports.map_or(Ok(None), |kind| kind.layers(&scene.palette().ramp(), job))?
    {
        if layers.iter().all(|layer| layer.marks.is_empty()) {
            job.observer.warning(NOTHING_IN_VIEW);
        }
        return Ok((None, layers));
    }
    scene.check_memory(frame, 0)?;
    Ok(match scene.render(job)?.drawing {
        Drawing::Chart(chart) => (None, chart.layers(0.0, frame)),
        Drawing::Beside(raster, labels, chart) => {
            let mut layers = chart.layers(raster.pixels.width() as f64, frame);
            layers.extend(labels.iter().filter_map(|label| label.layer(frame)));
            (Some(raster), layers)
        }
        Drawing::Raster(raster, mut overlay) => {
            job.observer.warning(
                "this picture has no outlines, or too many, so the SVG holds it as pixels.",
            );
            let words = overlay.labels.drain(..).filter_map(|label| label.layer(frame)).collect();
            (Some(Drawing::Raster(raster, overlay).into_raster(frame)), words)
        }
    })
}
