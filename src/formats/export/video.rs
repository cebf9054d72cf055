//! Writes a range of the frames of a video, as one GIF or as numbered pictures.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::{Export, ExportError, gif, picture};
use crate::formats::FileError;
use crate::formats::output::{Destination, Existing};
use crate::scene::{Job, RenderError, Scene, Video};

/// How long the last frame is shown, unless the video is a loop.
const LAST_FRAME_DELAY: Duration = Duration::from_millis(1500);

/// An export of some or all of a video's frames.
pub struct VideoExport<'a> {
    export: &'a Export,
    video: Video<'a>,
    /// The frames to write, counted from 1.
    range: RangeInclusive<usize>,
}

pub struct VideoFrame {
    number: usize,
    pub scene: Scene,
    delay: Duration,
}

impl<'a> VideoExport<'a> {
    pub fn new(export: &'a Export, job: &Job<'_>) -> Result<Self, FileError> {
        let video = Video::new(&export.scene, job.frame, export.frames, job.cancel)?;
        let (first, last) =
            export.range.clone().map_or((1, usize::MAX), RangeInclusive::into_inner);
        if first > video.frames {
            return Err(FileError::new(ExportError::RangePastEnd { first, frames: video.frames }));
        }
        Ok(Self { export, range: first..=last.min(video.frames), video })
    }

    pub fn for_each_frame(
        &self,
        job: &mut Job<'_>,
        mut take: impl FnMut(VideoFrame, &mut Job<'_>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let Self { video, range, .. } = self;
        for (number, (scene, delay)) in (1..)
            .zip(video.frames_with_delays(job.cancel))
            .take(*range.end())
            .skip(range.start() - 1)
        {
            job.observer.remark(&format!("frame {number} of {}", video.frames));
            let delay =
                if number == video.frames && !video.is_loop { LAST_FRAME_DELAY } else { delay };
            let progress = job.progress.nth(number - range.start(), range.clone().count());
            progress.report(0.0);
            take(
                VideoFrame { number, scene, delay },
                &mut Job { progress, ..job.without_observer() },
            )?;
        }
        // A cancelled animation ends early, and must not pass for a whole one.
        Ok(job.cancel.check().map_err(RenderError::from)?)
    }

    pub fn gif(&self, destination: &Destination, job: &mut Job<'_>) -> Result<(), FileError> {
        let mut first_error = None;
        let written = destination.write(|out| {
            let mut writer = gif::GifWriter::new(out, job.frame)?;
            let frame = self.for_each_frame(job, |VideoFrame { scene, delay, .. }, job| {
                let raster = scene.render(job)?.drawing.into_raster(job.frame);
                writer
                    .add(&raster, delay)
                    .map_err(|error| FileError::failed(&self.export.path, error))
            });
            frame.map_err(|error| io::Error::other(first_error.insert(error).clone()))?;
            writer.finish()
        });
        first_error.map_or(written, Err)
    }
}

/// Writes numbered pictures: `a.png` becomes `a-0001.png`, `a-0002.png` and so on.
pub fn numbered(export: &Export, job: &mut Job<'_>) -> Result<(), FileError> {
    let path = |number: usize, frames: usize| {
        let mut name = export.path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number:0digits$}.png", digits = frames.to_string().len().max(4)));
        export.path.with_file_name(name)
    };
    // Counting the frames can take long, so the folder is checked before that.
    Destination::new(&path(0, export.frames.unwrap_or(0)), Existing::Replace)?;
    let frames = VideoExport::new(export, job)?;
    let destination =
        |number: usize| Destination::named(&path(number, frames.video.frames), export.existing);
    frames.range.clone().try_for_each(|number| destination(number).map(drop))?;
    frames.for_each_frame(job, |frame, job| picture(&frame.scene, &destination(frame.number)?, job))
}
