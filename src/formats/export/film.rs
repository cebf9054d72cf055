//! The frames of a film that were asked for, as one animation or as numbered pictures.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Export, gif, picture};
use crate::formats::FileError;
use crate::formats::output::Destination;
use crate::scene::{Film, Job, Scene};

/// How long a film that is no loop rests on its last frame.
const FINALE: Duration = Duration::from_millis(1500);

pub struct FilmExport<'a> {
    export: &'a Export,
    film: Film<'a>,
    /// From 1.
    range: RangeInclusive<usize>,
}

struct FilmFrame {
    number: usize,
    scene: Scene,
    rest: Duration,
}

impl<'a> FilmExport<'a> {
    pub fn new(export: &'a Export, job: &Job<'_>) -> Result<Self, FileError> {
        let film = Film::new(&export.scene, job.frame, export.frames, job.cancel)?;
        let (first, last) =
            export.range.clone().map_or((1, usize::MAX), RangeInclusive::into_inner);
        if first > film.frames {
            return Err(FileError::Bad(format!(
                "--range starts at {first}, but the film ends with frame {}.",
                film.frames
            )));
        }
        Ok(Self { export, range: first..=last.min(film.frames), film })
    }

    fn shoot(
        &self,
        job: &mut Job<'_>,
        mut take: impl FnMut(FilmFrame, &mut Job<'_>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let Self { film, range, .. } = self;
        for (number, (scene, rest)) in
            (1..).zip(film.shots(job.cancel)).take(*range.end()).skip(range.start() - 1)
        {
            job.observer.progress((number - range.start()) as f64 / range.clone().count() as f64);
            job.observer.remark(&format!("frame {number} of {}", film.frames));
            let rest = if number == film.frames && !film.is_loop { FINALE } else { rest };
            take(FilmFrame { number, scene, rest }, &mut job.unwatched())?;
        }
        Ok(())
    }

    /// `a.png` becomes `a-0001.png` and on.
    pub fn numbered(&self, job: &mut Job<'_>) -> Result<(), FileError> {
        let (Export { path, existing, .. }, digits) =
            (self.export, self.film.frames.to_string().len().max(4));
        let destination = |number: usize| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number:0digits$}.png"));
            Destination::new(&path.with_file_name(name), *existing)
        };
        self.range.clone().try_for_each(|number| destination(number).map(drop))?;
        self.shoot(job, |shot, job| picture(&shot.scene, &destination(shot.number)?, job))
    }

    pub fn animation(&self, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
        let mut fault = None;
        let written = destination.write(|out| {
            let mut writer = gif::GifWriter::new(out, job.frame)?;
            let shot = self.shoot(job, |FilmFrame { scene, rest, .. }, job| {
                let raster = scene.render(job)?.drawing.into_raster(job.frame);
                writer
                    .add(&raster, rest)
                    .map_err(|error| FileError::failed(&self.export.path, &error))
            });
            shot.map_err(|error| io::Error::other(fault.insert(error).clone()))?;
            writer.finish()
        });
        fault.map_or(written, Err)
    }
}
