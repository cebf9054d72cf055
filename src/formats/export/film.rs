//! Writes a range of the frames of a film: as a GIF, as a video, or as numbered pictures.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::ffmpeg::{FfmpegError, VideoEncoder, VideoFormat};
use super::tour_film::TourFilm;
use super::{Export, ExportError, Format, gif, write_png};
use crate::base::Cancel;
use crate::base::text::counted;
use crate::formats::FileError;
use crate::formats::output::{self, Destination, Existing};
use crate::formats::scenes::tour::Page;
use crate::picture::Raster;
use crate::scene::{Cache, Job, RenderError, Scene, SceneFilm, Shot, Timing};

/// How long the last frame is shown, unless the film is a loop or has a rate.
const LAST_FRAME_DELAY: Duration = Duration::from_millis(1500);
pub const MOST_FRAMES: usize = 1_000_000;
/// A GIF of no given length is planned for this size, and cut off before the next. Sites take 15 MB.
const PLANNED_BYTES: usize = 13_000_000;
const MOST_BYTES: usize = 14_900_000;
/// It has this many frames at most, if it is a zoom.
const MOST_POSTED_FRAMES: usize = 300;
/// The frames that its size is estimated from.
const SAMPLES: usize = 5;

enum Film<'a> {
    Scene(Box<SceneFilm<'a>>),
    Tour(TourFilm<'a>),
}

impl<'a> Film<'a> {
    fn frames(&self) -> usize {
        match self {
            Self::Scene(film) => film.frames,
            Self::Tour(tour) => tour.frames,
        }
    }

    fn shots<'b>(
        &'b self,
        cancel: &'b Cancel,
    ) -> Box<dyn Iterator<Item = (Shot, Duration, Option<&'a Page>)> + 'b> {
        match self {
            Self::Scene(film) => {
                Box::new(film.shots(cancel).map(|(shot, delay)| (shot, delay, None)))
            }
            Self::Tour(tour) => {
                Box::new(tour.shots(cancel).map(|(shot, delay, page)| (shot, delay, Some(page))))
            }
        }
    }
}

/// An export of some or all of a film's frames.
pub struct FilmExport<'a> {
    export: &'a Export,
    timing: Timing,
    film: Film<'a>,
    /// The frames to write, counted from 1.
    range: RangeInclusive<usize>,
}

pub struct FilmFrame<'a> {
    number: usize,
    pub scene: &'a Scene,
    pub raster: &'a Raster,
    delay: Duration,
}

/// Whether to go on after a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AfterFrame {
    GoOn,
    Stop,
}

impl<'a> FilmExport<'a> {
    pub fn new(export: &'a Export, job: &mut Job<'_>) -> Result<Self, FileError> {
        let mut timing = export.timing;
        if let Format::Video(_) = export.format {
            timing.fps = Some(timing.even_rate());
        }
        if export.format == Format::Gif && timing.rate() > Some(gif::FASTEST) {
            return Err(FileError::of(&export.path, ExportError::GifTooFast));
        }
        let too_long = |frames: usize| {
            if frames > MOST_FRAMES {
                Err(FileError::new(ExportError::TooManyFrames))
            } else {
                Ok(())
            }
        };
        too_long(timing.frames_for(Duration::ZERO).unwrap_or(0))?;
        let mut film = match &export.tour {
            Some(tour) => Film::Tour(TourFilm::new(tour, job.frame, timing)),
            None => {
                Film::Scene(Box::new(SceneFilm::new(&export.scene, job.frame, timing, job.cancel)?))
            }
        };
        too_long(film.frames())?;
        if let Film::Scene(film) = &mut film
            && export.is_for_posting()
        {
            fit_for_posting(film, export, job)?;
        }
        let (first, last) =
            export.range.clone().map_or((1, usize::MAX), RangeInclusive::into_inner);
        if first > film.frames() {
            return Err(FileError::new(ExportError::RangePastEnd { first, frames: film.frames() }));
        }
        Ok(Self { export, timing, range: first..=last.min(film.frames()), film })
    }

    pub fn for_each_frame(
        &self,
        job: &mut Job<'_>,
        mut take: impl FnMut(FilmFrame<'_>) -> Result<AfterFrame, FileError>,
    ) -> Result<(), FileError> {
        let (film, range, mut last) = (&self.film, &self.range, None::<(Shot, Raster)>);
        let rests =
            self.timing.rate().is_none() && matches!(film, Film::Scene(film) if !film.is_loop);
        let frame = if let Film::Tour(tour) = film { tour.picture } else { job.frame };
        for (number, (shot, delay, page)) in
            (1..).zip(film.shots(job.cancel)).take(*range.end()).skip(range.start() - 1)
        {
            job.observer.remark(&format!("frame {number} of {}", film.frames()));
            let progress = job.progress.nth(number - range.start(), range.clone().count());
            progress.report(0.0);
            let raster = match last.take().filter(|(before, _)| *before == shot) {
                Some((_, raster)) => raster,
                None => shot.raster(&mut Job { frame, progress, ..job.without_observer() })?,
            };
            let (shot, picture) = last.insert((shot, raster));
            let captioned = page.and_then(|page| {
                if let Film::Tour(tour) = film { Some(tour.captioned(picture, page)) } else { None }
            });
            let delay = if rests && number == film.frames() { LAST_FRAME_DELAY } else { delay };
            if take(FilmFrame {
                number,
                scene: &shot.scene,
                raster: captioned.as_ref().unwrap_or(picture),
                delay,
            })? == AfterFrame::Stop
            {
                break;
            }
        }
        // A cancelled animation ends early, and must not pass for a whole one.
        Ok(job.cancel.check().map_err(RenderError::from)?)
    }

    pub fn gif(&self, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
        let (path, observer) = (&self.export.path, job.observer);
        let most = if self.export.is_for_posting() { MOST_BYTES } else { usize::MAX };
        let mut frames = Ok(());
        let written = destination.write(|out| {
            let mut writer = gif::GifWriter::new(out, job.frame)?;
            frames = self.for_each_frame(job, |FilmFrame { number, raster, delay, .. }| {
                if writer
                    .add(raster, delay, most)
                    .map_err(|error| FileError::failed(path, error))?
                {
                    return Ok(AfterFrame::GoOn);
                }
                observer.warning(&shortened(number - self.range.start(), self.film.frames()));
                Ok(AfterFrame::Stop)
            });
            frames.clone().map_err(io::Error::other).and_then(|()| writer.finish())
        });
        frames.and(written)
    }

    pub fn video(
        &self,
        format: VideoFormat,
        destination: &Destination,
        job: &mut Job<'_>,
    ) -> Result<(), FileError> {
        let failed = |error: FfmpegError| FileError::of(&self.export.path, error).by_system();
        let scratch = destination.scratch_file()?;
        let mut encoder = VideoEncoder::start(format, job.frame, self.timing.even_rate(), scratch)
            .map_err(failed)?;
        self.for_each_frame(job, |frame| {
            encoder.add(frame.raster).map(|()| AfterFrame::GoOn).map_err(failed)
        })?;
        let mut video = encoder.finish().map_err(failed)?;
        destination.write(|out| io::copy(&mut video, out).map(drop))
    }
}

fn shortened(frames: usize, of: usize) -> String {
    format!(
        "to stay short and under 15 MB, this GIF has {} of {of}. For more, add --seconds, or write an .mp4.",
        counted(frames as u64, "frame")
    )
}

/// Shortens a film to what a GIF can hold, judging by some of its frames.
fn fit_for_posting(
    film: &mut SceneFilm<'_>,
    export: &Export,
    job: &Job<'_>,
) -> Result<(), FileError> {
    let whole = film.frames;
    if film.is_zooming() && whole > MOST_POSTED_FRAMES {
        film.shorten(MOST_POSTED_FRAMES);
    }
    // Even noise takes under two bytes for a pixel.
    if film.frames * (2 * job.frame.area() + 1000) > PLANNED_BYTES {
        let (mut largest, step) = (1, film.frames.div_ceil(SAMPLES));
        for (shot, _) in film.shots(job.cancel).skip((film.frames - 1) % step).step_by(step) {
            let raster = Shot::still(shot.scene).raster(&mut Job::new(
                job.frame,
                job.cancel,
                &mut Cache::default(),
                &(),
            ))?;
            largest = largest
                .max(gif::size(&raster).map_err(|error| FileError::failed(&export.path, error))?);
        }
        if largest * film.frames > PLANNED_BYTES {
            film.shorten((PLANNED_BYTES / largest).max(1));
        }
    }
    if film.frames < whole {
        job.observer.warning(&shortened(film.frames, whole));
    }
    Ok(())
}

/// Writes numbered pictures: `a.png` becomes `a-0001.png`, `a-0002.png` and so on.
pub fn numbered(export: &Export, job: &mut Job<'_>) -> Result<(), FileError> {
    let path = |number: usize, frames: usize| {
        let mut name = export.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}.png", digits = frames.to_string().len().max(4)));
        export.path.with_file_name(name)
    };
    // Counting the frames can take long, so the folder is checked before that.
    Destination::new(&path(0, export.timing.frames.unwrap_or(0)), Existing::Replace)?;
    let frames = FilmExport::new(export, job)?;
    let destination = |number: usize| {
        let path = path(number, frames.film.frames());
        output::refuse_input(&path, &export.inputs)?;
        Destination::named(&path, export.existing)
    };
    frames.range.clone().try_for_each(|number| destination(number).map(drop))?;
    frames.for_each_frame(job, |frame| {
        write_png(frame.scene, frame.raster, &destination(frame.number)?).map(|()| AfterFrame::GoOn)
    })
}
