//! Writing a scene to a file of any format, which its name picks.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::output::{Destination, Existing};
use super::places::kfr;
use super::{FileError, csv, png, scene_file, svg, wav};
use crate::picture::marks::{Anchor, Form, Layer};
use crate::picture::{Drawing, Raster};
use crate::scene::{Film, Job, Scene, Stop};

/// How long a film that is no loop rests on its last frame.
const FINALE: Duration = Duration::from_millis(1500);
/// One pixel in so many helps to choose a GIF frame's colours.
const GIF_SAMPLING: i32 = 10;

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
        Ok(match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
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
            scene.check_frame(job.frame).map_err(Stop::from)?;
        }
        match (format, self.frames.is_some() || self.range.is_some()) {
            (Format::Png, true) => return self.numbered(job),
            (Format::Gif, _) | (_, false) => {}
            _ => return Err(FileError::bad(path, "a film is a .gif, or numbered .png files.")),
        }
        let file = Destination::new(path, self.existing)?;
        match format {
            Format::Toml if !scene.is_portable() => {
                Err(FileError::bad(path, "a scene file cannot hold data. Save a picture of it."))
            }
            Format::Toml => file.write(|out| out.write_all(scene_file::written(scene).as_bytes())),
            Format::Kfr => {
                let text = kfr::written(scene, || scene.investigate(job).ok()?.iterations)
                    .map_err(|reason| FileError::bad(path, reason))?;
                file.write(|out| out.write_all(text.as_bytes()))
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
            Format::Gif => self.animation(&file, job),
        }
    }

    fn film(&self, job: &Job<'_>) -> Result<(Film<'_>, RangeInclusive<usize>), FileError> {
        let film = Film::new(&self.scene, job.frame, self.frames, job.cancel)?;
        let range = self
            .range
            .clone()
            .map_or(1..=film.frames, |range| *range.start()..=film.frames.min(*range.end()));
        if range.is_empty() {
            return Err(FileError::Bad(format!(
                "--range starts at {}, but the film ends with frame {}.",
                range.start(),
                film.frames
            )));
        }
        Ok((film, range))
    }

    /// Hands each wanted frame to `take` with its number, its scene and how long it lasts.
    fn shoot(
        film: &Film<'_>,
        range: &RangeInclusive<usize>,
        job: &mut Job<'_>,
        mut take: impl FnMut(usize, &Scene, Duration, &mut Job<'_>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let shots = (1..).zip(film.shots(job.cancel)).take(*range.end()).skip(range.start() - 1);
        for (number, (scene, rest)) in shots {
            job.watcher.progress((number - range.start()) as f64 / range.clone().count() as f64);
            job.watcher.remark(&format!("frame {number} of {}", film.frames));
            let rest = if number == film.frames && !film.is_loop { FINALE } else { rest };
            take(
                number,
                &scene,
                rest,
                &mut Job { frame: job.frame, cancel: job.cancel, cache: job.cache, watcher: &() },
            )?;
        }
        Ok(())
    }

    /// `a.png` becomes `a-0001.png` and on.
    fn numbered(&self, job: &mut Job<'_>) -> Result<(), FileError> {
        let (film, range) = self.film(job)?;
        let destination = |number: usize| {
            let (mut name, digits) = (
                self.path.file_stem().unwrap_or_default().to_owned(),
                film.frames.to_string().len().max(4),
            );
            name.push(format!("-{number:0digits$}.png"));
            Destination::new(&self.path.with_file_name(name), self.existing)
        };
        range.clone().try_for_each(|number| destination(number).map(drop))?;
        Self::shoot(&film, &range, job, |number, scene, _, job| {
            picture(scene, &destination(number)?, job)
        })
    }

    fn animation(&self, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
        let ((film, range), frame) = (self.film(job)?, job.frame);
        let mut fault = None;
        let written = destination.write(|out: &mut dyn Write| {
            let mut encoder = gif::Encoder::new(out, frame.width as u16, frame.height as u16, &[])
                .map_err(io::Error::other)?;
            encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
            let shot = Self::shoot(&film, &range, job, |_, scene, rest, job| {
                let colors = scene.paint(job)?.drawing.into_raster(frame).rgb();
                let mut picture = gif::Frame::from_rgb_speed(
                    frame.width as u16,
                    frame.height as u16,
                    &colors,
                    GIF_SAMPLING,
                );
                // Viewers slow down what asks for less than two hundredths of a second.
                picture.delay = ((rest.as_millis() / 10) as u16).max(2);
                encoder
                    .write_frame(&picture)
                    .map_err(|error| FileError::failed(&self.path, &io::Error::other(error)))
            });
            shot.map_err(|error| io::Error::other(fault.insert(error).clone()))?;
            encoder.into_inner().map(drop).map_err(io::Error::other)
        });
        fault.map_or(written, Err)
    }
}

fn picture(scene: &Scene, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
    let raster = scene.paint(job)?.drawing.into_raster(job.frame);
    destination.write(|out| {
        png::write(out, &raster, scene.is_portable().then(|| scene_file::written(scene)))
    })
}

/// What of a scene can be lines and words, and the pixels of the rest.
fn outlines(scene: &Scene, job: &mut Job<'_>) -> Result<(Option<Raster>, Vec<Layer>), Stop> {
    let frame = job.frame;
    if let Some(layers) = scene.layers(job)? {
        return Ok((None, layers));
    }
    Ok(match scene.paint(job)?.drawing {
        Drawing::Chart(chart) => (None, chart.layers(0.0, frame)),
        Drawing::Beside(raster, chart) => {
            let layers = chart.layers(raster.pixels.width() as f64, frame);
            (Some(raster), layers)
        }
        Drawing::Raster(raster, overlay) => {
            job.watcher.caution(
                "this picture has no outlines, or too many, so the SVG holds it as pixels.",
            );
            let height = (frame.shorter_side() / 36.0).max(10.0);
            let words = overlay.labels.iter().map(|label| {
                Layer::new(
                    vec![Form::Words(
                        label.text.clone(),
                        label.position.sup(&[height; 2].into()),
                        Anchor::Middle,
                        height,
                    )],
                    label.color,
                    frame,
                )
            });
            let words = words.collect();
            (Some(Drawing::Raster(raster, overlay).into_raster(frame)), words)
        }
    })
}
