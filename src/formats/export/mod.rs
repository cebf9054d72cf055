//! Writes a scene to a file, in one of several formats.

pub mod chart;
mod csv;
pub mod ffmpeg;
pub mod gif;
pub mod mask;
pub mod png;
mod svg;
mod wav;

use std::path::{Path, PathBuf};

use super::foreign::kfr;
use super::output::{self, Destination, Existing};
use super::scenes::{names, scene_file};
use super::{FileError, input};
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Raster};
use crate::render::escape::EscapeStats;
use crate::scene::{Job, NOTHING_IN_VIEW, RenderError, Scene};
use ffmpeg::Container;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Still(StillFormat),
    Gif,
    Video(Container),
}

/// A format whose file holds one state of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StillFormat {
    Png,
    Svg,
    Csv,
    Toml,
    Kfr,
    Wav,
}

impl Format {
    /// Each format with its name, which is also its extension.
    pub const ALL: &[(&str, Self)] = &[
        ("png", Self::Still(StillFormat::Png)),
        ("svg", Self::Still(StillFormat::Svg)),
        ("gif", Self::Gif),
        ("mp4", Self::Video(Container::Mp4)),
        ("webm", Self::Video(Container::Webm)),
        ("csv", Self::Still(StillFormat::Csv)),
        ("wav", Self::Still(StillFormat::Wav)),
        ("toml", Self::Still(StillFormat::Toml)),
        ("kfr", Self::Still(StillFormat::Kfr)),
    ];

    pub fn of(path: &Path) -> Result<Self, FileError> {
        let known = Self::ALL.iter().find(|(name, _)| *name == input::extension(path));
        known
            .map(|&(_, format)| format)
            .ok_or_else(|| FileError::of(path, ExportError::UnknownFormat))
    }

    /// What a file of it holds.
    pub fn contents(self) -> &'static str {
        match self {
            Self::Still(StillFormat::Png) => "a picture, which opens again as this scene",
            Self::Still(StillFormat::Svg) => "a drawing, for a paper",
            Self::Gif => "a video of what space plays",
            Self::Video(Container::Mp4) => "a video in full colour, by ffmpeg",
            Self::Video(Container::Webm) => "the same, for the web",
            Self::Still(StillFormat::Csv) => "the numbers",
            Self::Still(StillFormat::Wav) => "the sound of noise or music",
            Self::Still(StillFormat::Toml) => "the scene's settings",
            Self::Still(StillFormat::Kfr) => "the place, for Kalles Fraktaler",
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Still(format) if !matches!(format, StillFormat::Png | StillFormat::Wav))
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
    #[error("a scene file cannot hold data. Save a picture of it.")]
    DataInSceneFile,
    #[error("only music and noise have a sound.")]
    NoSound,
}

/// A request to write a scene to a file.
pub struct Export {
    pub scene: Scene,
    pub path: PathBuf,
    pub format: Format,
    pub existing: Existing,
    /// The names that the scene was made from: files, or `FILE:ENTRY`.
    pub inputs: Vec<PathBuf>,
}

impl Export {
    /// Where it is written. This refuses to replace an input. A scene file or a picture of ours may be written anew, since the
    /// new one holds the scene too.
    pub fn destination(&self) -> Result<Destination, FileError> {
        let files: Vec<PathBuf> =
            self.inputs.iter().filter_map(|name| names::file_of(name)).collect();
        let is_ours = || match self.format {
            Format::Still(StillFormat::Png) => png::carries_scene(&self.path),
            Format::Still(StillFormat::Toml) => scene_file::read(&self.path).is_ok(),
            _ => false,
        };
        let holds_scene = self.scene.is_portable();
        output::refuse_input(&self.path, &files)
            .or_else(|error| if holds_scene && is_ours() { Ok(()) } else { Err(error) })?;
        Destination::new(&self.path, self.existing)
    }

    pub fn write(&self, format: StillFormat, job: &mut Job<'_>) -> Result<(), FileError> {
        let Self { scene, path, .. } = self;
        if !matches!(format, StillFormat::Toml | StillFormat::Kfr | StillFormat::Wav) {
            scene.check_frame(job.frame)?;
        }
        if format == StillFormat::Png {
            scene.check_memory(job.frame, 0)?;
        }
        let file = self.destination()?;
        match format {
            StillFormat::Toml if !scene.is_portable() => {
                Err(FileError::of(path, ExportError::DataInSceneFile))
            }
            StillFormat::Toml => file.write_text(&scene_file::written(scene)),
            StillFormat::Kfr => {
                let observer = job.observer;
                let automatic =
                    || Some(scene.analyze(job).ok()?.details::<EscapeStats>()?.iterations);
                let text = kfr::written(scene, automatic, |warning| observer.warning(warning))
                    .map_err(|reason| FileError::of(path, reason))?;
                file.write_text(&text)
            }
            StillFormat::Csv => {
                scene.numbers(job).map(|numbers| file.write(|out| csv::write(out, &numbers)))?
            }
            StillFormat::Wav => {
                let exports = scene.fractal().and_then(|kind| kind.exports());
                let sound = exports.map_or(Ok(None), |kind| kind.sound(job.progress));
                let sound = sound
                    .map_err(RenderError::from)?
                    .ok_or_else(|| FileError::of(path, ExportError::NoSound))?;
                file.write(|out| wav::write(out, &sound))
            }
            StillFormat::Png => {
                write_png(scene, &scene.render(job)?.drawing.into_raster(job.frame), &file)
            }
            StillFormat::Svg => outlines(scene, job).map(|(pixels, layers)| {
                let heading = svg::Heading { title: scene.title(), about: scene.about() };
                let ramp = scene.palette().ramp();
                file.write(|out| {
                    svg::write(out, heading, &ramp, job.frame, pixels.as_ref(), &layers)
                })
            })?,
        }
    }
}

pub fn write_png(
    scene: &Scene,
    raster: &Raster,
    destination: &Destination,
) -> Result<(), FileError> {
    destination.write(|out| {
        png::write(out, raster, scene.is_portable().then(|| scene_file::written(scene)))
    })
}

/// A scene as vector layers, with a raster under them for anything that has no vector form.
fn outlines(scene: &Scene, job: &mut Job<'_>) -> Result<(Option<Raster>, Vec<Layer>), RenderError> {
    let frame = job.frame;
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
