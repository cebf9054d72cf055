//! Writing a scene to a file of any format, which its name picks.

pub mod csv;
mod film;
pub mod gif;
pub mod png;
pub mod svg;
pub mod wav;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::foreign::kfr;
use super::output::{Destination, Existing};
use super::scenes::scene_file;
use super::{FileError, input};
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Raster};
use crate::scene::{Job, RenderError, Scene};
use film::FilmExport;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Csv,
    Toml,
    Kfr,
    Gif,
    Wav,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        Ok(match input::extension(path).as_str() {
            "png" => Self::Png,
            "svg" => Self::Svg,
            "csv" => Self::Csv,
            "toml" => Self::Toml,
            "kfr" => Self::Kfr,
            "gif" => Self::Gif,
            "wav" => Self::Wav,
            _ => {
                return Err(FileError::bad(
                    path,
                    "the name must end in .png, .svg, .gif, .csv, .wav, .toml or .kfr, which picks the format.",
                ));
            }
        })
    }
}

pub struct Export {
    pub scene: Scene,
    pub path: PathBuf,
    pub existing: Existing,
    /// The length of the whole film.
    pub frames: Option<usize>,
    /// The frames of it that are wanted, from 1.
    pub range: Option<RangeInclusive<usize>>,
}

impl Export {
    pub fn write(&self, job: &mut Job<'_>) -> Result<(), FileError> {
        let (scene, path, format) = (&self.scene, &self.path, Format::of(&self.path)?);
        if !matches!(format, Format::Toml | Format::Kfr | Format::Wav) {
            scene.check_frame(job.frame).map_err(RenderError::from)?;
        }
        match (format, self.frames.is_some() || self.range.is_some()) {
            (Format::Png, true) => return FilmExport::new(self, job)?.numbered(job),
            (Format::Gif, _) | (_, false) => {}
            _ => return Err(FileError::bad(path, "a film is a .gif, or numbered .png files.")),
        }
        let file = Destination::new(path, self.existing)?;
        match format {
            Format::Toml if !scene.is_portable() => {
                Err(FileError::bad(path, "a scene file cannot hold data. Save a picture of it."))
            }
            Format::Toml => file.write_text(&scene_file::written(scene)),
            Format::Kfr => {
                let text = kfr::written(scene, || scene.analyze(job).ok()?.iterations)
                    .map_err(|reason| FileError::bad(path, reason))?;
                file.write_text(&text)
            }
            Format::Csv => {
                scene.numbers(job).map(|numbers| file.write(|out| csv::write(out, &numbers)))?
            }
            Format::Wav => {
                let sound = scene
                    .sound()
                    .ok_or_else(|| FileError::bad(path, "only music and noise have a sound."))?;
                file.write(|out| wav::write(out, &sound))
            }
            Format::Png => picture(scene, &file, job),
            Format::Svg => outlines(scene, job).map(|(pixels, layers)| {
                file.write(|out| svg::write(out, scene, job.frame, pixels.as_ref(), &layers))
            })?,
            Format::Gif => FilmExport::new(self, job)?.animation(&file, job),
        }
    }
}

fn picture(scene: &Scene, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
    let raster = scene.render(job)?.drawing.into_raster(job.frame);
    destination.write(|out| {
        png::write(out, &raster, scene.is_portable().then(|| scene_file::written(scene)))
    })
}

/// What of a scene can be lines and words, and the pixels of the rest.
fn outlines(scene: &Scene, job: &mut Job<'_>) -> Result<(Option<Raster>, Vec<Layer>), RenderError> {
    let frame = job.frame;
    if let Some(layers) = scene.layers(job)? {
        return Ok((None, layers));
    }
    Ok(match scene.render(job)?.drawing {
        Drawing::Chart(chart) => (None, chart.layers(0.0, frame)),
        Drawing::Beside(raster, chart) => {
            let layers = chart.layers(raster.pixels.width() as f64, frame);
            (Some(raster), layers)
        }
        Drawing::Raster(raster, mut overlay) => {
            job.observer.caution(
                "this picture has no outlines, or too many, so the SVG holds it as pixels.",
            );
            let words = overlay.labels.drain(..).filter_map(|label| label.layer(frame)).collect();
            (Some(Drawing::Raster(raster, overlay).into_raster(frame)), words)
        }
    })
}
