//! Writes a range of the frames of a film.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::Timing;
use super::scene_film::SceneFilm;
use super::shot::Shot;
use super::sink::{FilmFrame, FrameSink, GifSink, PngSink, VideoSink};
use super::tour_film::TourFilm;
use crate::base::text::counted;
use crate::formats::FileError;
use crate::formats::export::{Export, Format, StillFormat, gif};
use crate::formats::scenes::tour::Tour;
use crate::picture::{Frame, Raster};
use crate::scene::{Cache, Job, RenderError, SceneError};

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

/// What a film takes besides a still: its last frame, and its encoder's buffers.
const BYTES_PER_PIXEL: usize = 12;

#[derive(Debug, thiserror::Error)]
enum FilmError {
    #[error("an animation is a .gif, an .mp4, a .webm, or numbered .png files.")]
    NotAFilmFormat,
    #[error(
        "a tour is a video. Write a .gif, an .mp4 or a .webm, or add --fps for numbered .png files."
    )]
    TourAsPicture,
    #[error(
        "a GIF can show {} frames a second at most. Lower --fps, or write an .mp4.",
        gif::FASTEST
    )]
    GifTooFast,
    #[error("a video has a million frames at most. Lower --seconds or --fps.")]
    TooManyFrames,
    #[error("--range starts at {first}, but the animation ends with frame {frames}.")]
    RangePastEnd { first: usize, frames: usize },
}

/// What a user can ask of a film.
#[derive(Default)]
pub struct FilmOptions {
    /// A tour to film in place of the scene.
    pub tour: Option<Tour>,
    pub timing: Timing,
    /// The frames to write, counted from 1.
    pub range: Option<RangeInclusive<usize>>,
}

impl FilmOptions {
    /// Writes the export: as a film if its format or these options call for one, and else as a still.
    pub fn write(&self, export: &Export, job: &mut Job<'_>) -> Result<(), FileError> {
        let has_frames = self.timing != Timing::default() || self.range.is_some();
        let refuse = |error: FilmError| Err(FileError::of(&export.path, error));
        match export.format {
            Format::Still(format) if !has_frames && self.tour.is_none() => {
                export.write(format, job)
            }
            Format::Still(StillFormat::Png) if !has_frames => refuse(FilmError::TourAsPicture),
            Format::Still(StillFormat::Png) => {
                self.check_size(export, job.frame)?;
                let mut sink = PngSink::open(export, self.timing.frames)?;
                let film = Film::new(export, self, self.timing, job)?;
                sink.check_files(film.range.clone(), film.frames())?;
                film.play(sink, job)
            }
            Format::Still(_) => refuse(FilmError::NotAFilmFormat),
            Format::Gif if self.timing.rate() > Some(gif::FASTEST) => refuse(FilmError::GifTooFast),
            Format::Gif => {
                self.check_size(export, job.frame)?;
                let destination = export.destination()?;
                let film = Film::new(export, self, self.timing, job)?;
                let most = if self.has_size_limit(export) { MOST_BYTES } else { usize::MAX };
                let mut played = Ok(());
                let written = destination.write(|out| {
                    played = film.play(GifSink::new(out, &export.path, job.frame, most)?, job);
                    played.clone().map_err(std::io::Error::other)
                });
                played.and(written)
            }
            Format::Video(container) => {
                self.check_size(export, job.frame)?;
                let timing = Timing { fps: Some(self.timing.even_rate()), ..self.timing };
                let sink = VideoSink::start(export, container, job.frame, timing.even_rate())?;
                Film::new(export, self, timing, job)?.play(sink, job)
            }
        }
    }

    /// Whether it is a GIF whose length was left to the program.
    fn has_size_limit(&self, export: &Export) -> bool {
        export.format == Format::Gif
            && self.timing.frames.is_none()
            && self.timing.seconds.is_none()
    }

    /// Refuses a frame that is too fine for the scene, or would not fit in memory.
    fn check_size(&self, export: &Export, frame: Frame) -> Result<(), SceneError> {
        export.scene.check_frame(frame)?;
        let pages = self.tour.iter().flat_map(|tour| &tour.pages).map(|page| &page.scene);
        pages
            .chain([&export.scene])
            .try_for_each(|scene| scene.check_memory(frame, BYTES_PER_PIXEL))
    }
}

enum Subject<'a> {
    Scene(Box<SceneFilm<'a>>),
    Tour(TourFilm<'a>),
}

struct Film<'a> {
    subject: Subject<'a>,
    /// Whether its last frame is shown for longer.
    rests: bool,
    /// The frames to write, counted from 1.
    range: RangeInclusive<usize>,
}

impl<'a> Film<'a> {
    fn new(
        export: &'a Export,
        options: &'a FilmOptions,
        timing: Timing,
        job: &Job<'_>,
    ) -> Result<Self, FileError> {
        let check_length = |frames: usize| {
            if frames > MOST_FRAMES {
                Err(FileError::new(FilmError::TooManyFrames))
            } else {
                Ok(())
            }
        };
        check_length(timing.frames_for(Duration::ZERO).unwrap_or(0))?;
        let subject = match &options.tour {
            Some(tour) => Subject::Tour(TourFilm::new(tour, job.frame, timing)),
            None => Subject::Scene(Box::new(SceneFilm::new(
                &export.scene,
                job.frame,
                timing,
                job.cancel,
            )?)),
        };
        let rests =
            timing.rate().is_none() && matches!(&subject, Subject::Scene(film) if !film.is_loop);
        let mut film = Self { subject, rests, range: 1..=1 };
        check_length(film.frames())?;
        if let (Subject::Scene(film), true) = (&mut film.subject, options.has_size_limit(export)) {
            shorten_to_size_limit(film, export, job)?;
        }
        let (first, last) =
            options.range.clone().map_or((1, usize::MAX), RangeInclusive::into_inner);
        if first > film.frames() {
            return Err(FileError::new(FilmError::RangePastEnd { first, frames: film.frames() }));
        }
        film.range = first..=last.min(film.frames());
        Ok(film)
    }

    fn frames(&self) -> usize {
        match &self.subject {
            Subject::Scene(film) => film.frames,
            Subject::Tour(tour) => tour.frames,
        }
    }

    /// Renders the frames of the range, and gives each to the sink.
    fn play(&self, mut sink: impl FrameSink, job: &mut Job<'_>) -> Result<(), FileError> {
        let (shots, captions): (Box<dyn Iterator<Item = _>>, _) = match &self.subject {
            Subject::Scene(film) => {
                (Box::new(film.shots(job.cancel).map(|(shot, delay)| (shot, delay, None))), None)
            }
            Subject::Tour(tour) => (
                Box::new(
                    tour.shots(job.cancel).map(|(shot, delay, page)| (shot, delay, Some(page))),
                ),
                Some(&tour.captions),
            ),
        };
        let frame = captions.map_or(job.frame, |captions| captions.picture);
        let &first = self.range.start();
        let &end = self.range.end();
        let mut last: Option<(Shot, Raster)> = None;
        for (number, (shot, delay, page)) in (1..).zip(shots).take(end).skip(first - 1) {
            job.observer.remark(&format!("frame {number} of {}", self.frames()));
            let progress = job.progress.nth(number - first, end + 1 - first);
            progress.report(0.0);
            let raster = match last.take().filter(|(before, _)| *before == shot) {
                Some((_, raster)) => raster,
                None => shot.raster(&mut Job { frame, progress, ..job.without_observer() })?,
            };
            let (shot, picture) = last.insert((shot, raster));
            let captioned =
                captions.zip(page).map(|(captions, page)| captions.captioned(picture, page));
            let raster = captioned.as_ref().unwrap_or(picture);
            let delay =
                if self.rests && number == self.frames() { LAST_FRAME_DELAY } else { delay };
            sink.add(FilmFrame { number, scene: &shot.scene, raster, delay })?;
            if sink.is_full() {
                break;
            }
        }
        // A cancelled animation ends early, and must not pass for a whole one.
        job.cancel.check().map_err(RenderError::from)?;
        if let Some(kept) = sink.finish()?.filter(|&kept| kept < end + 1 - first) {
            job.observer.warning(&shortened(kept, self.frames()));
        }
        Ok(())
    }
}

fn shortened(frames: usize, of: usize) -> String {
    format!(
        "to stay short and under 15 MB, this GIF has {} of {of}. For more, add --seconds, or write an .mp4.",
        counted(frames as u64, "frame")
    )
}

/// Shortens a film to what a GIF can hold, judging by some of its frames.
fn shorten_to_size_limit(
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
        let mut largest = 1;
        let step = film.frames.div_ceil(SAMPLES);
        for (shot, _) in film.shots(job.cancel).skip((film.frames - 1) % step).step_by(step) {
            let raster = shot.alone().raster(&mut Job::new(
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
