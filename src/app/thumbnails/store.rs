//! Renders thumbnails, and keeps the latest.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::{Cancel, Cancelled, ProgressSink};
use crate::picture::{Drawing, Frame, Point, Raster};
use crate::scene::{Cache, Job, RenderError, RenderObserver, Rendering, Scene};

const MOST_THUMBNAILS: usize = 400;
const MOST_PIXELS: usize = 8_000_000;

struct Thumbnail {
    scene: Scene,
    frame: Frame,
    raster: Option<Raster>,
    /// The time that was too short for it. `None` once it is finished, or has been refused.
    tried_for: Option<Duration>,
    /// The last page that has used it.
    page: u64,
}

/// What there is to show of a thumbnail.
pub enum ThumbnailState<'a> {
    NotTried,
    TooSlow,
    Refused,
    Drawn(&'a Raster),
}

#[derive(Default)]
pub struct ThumbnailStore {
    thumbnails: Vec<Thumbnail>,
    page: u64,
}

/// Keeps a draft from shortly before the time runs out.
struct LastDraft {
    due: Mutex<Option<Instant>>,
    drawing: Mutex<Option<Drawing>>,
}

impl ProgressSink for LastDraft {}

impl RenderObserver for LastDraft {
    fn next_draft(&self) -> Option<Instant> {
        *self.due.lock().ok()?
    }

    fn draft(&self, rendering: Rendering) {
        self.due.lock().unwrap_or_else(PoisonError::into_inner).take();
        *self.drawing.lock().unwrap_or_else(PoisonError::into_inner) = Some(rendering.drawing);
    }
}

/// Text could not be read at this size.
fn without_text(drawing: Drawing, frame: Frame) -> Option<Raster> {
    match drawing {
        Drawing::Raster(raster, _) => Some(raster),
        Drawing::Beside(left, ..) => {
            let mut raster = Raster { pixels: left.unknown(frame).pixels, ..left };
            raster.pixels.paste(&left.pixels, ((frame.width - left.pixels.width()) / 2, 0));
            Some(raster)
        }
        Drawing::Chart(chart) => {
            Some(chart.curves(chart.plots.first()?, frame, Point::repeat(0.5)))
        }
    }
}

impl ThumbnailStore {
    /// Drops the thumbnails that have been out of use for longest, if there are too many.
    pub fn begin_page(&mut self) {
        self.page += 1;
        self.thumbnails.sort_by_key(|known| Reverse(known.page));
        self.thumbnails.truncate(MOST_THUMBNAILS);
        let mut pixels = 0;
        self.thumbnails.retain(|known| {
            pixels += known.frame.area();
            pixels <= MOST_PIXELS || known.page + 1 == self.page
        });
    }

    fn find(&mut self, scene: &Scene, frame: Frame) -> Option<&mut Thumbnail> {
        let found = self
            .thumbnails
            .iter_mut()
            .find(|known| known.frame == frame && known.scene == *scene)?;
        found.page = self.page;
        Some(found)
    }

    pub fn state(&mut self, scene: &Scene, frame: Frame) -> ThumbnailState<'_> {
        match self.find(scene, frame) {
            None => ThumbnailState::NotTried,
            Some(Thumbnail { raster: Some(raster), .. }) => ThumbnailState::Drawn(raster),
            Some(Thumbnail { tried_for: Some(_), .. }) => ThumbnailState::TooSlow,
            Some(_) => ThumbnailState::Refused,
        }
    }

    /// Works on a thumbnail for at most this time. Returns whether it had to.
    pub fn render(
        &mut self,
        scene: &Scene,
        frame: Frame,
        time: Duration,
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        cancel.check()?;
        if self
            .find(scene, frame)
            .is_some_and(|known| known.tried_for.is_none_or(|tried| tried >= time))
        {
            return Ok(false);
        }
        let draft = LastDraft {
            due: Mutex::new(Some(Instant::now() + time * 2 / 3)),
            drawing: Mutex::default(),
        };
        let limited = cancel.clone().with_time_limit(time);
        let (drawing, tried_for) =
            match scene.render(&mut Job::new(frame, &limited, &mut Cache::default(), &draft)) {
                Ok(rendering) => (Some(rendering.drawing), None),
                Err(RenderError::Refused(_)) => (None, None),
                Err(RenderError::Cancelled(_)) => {
                    cancel.check()?;
                    (draft.drawing.into_inner().unwrap_or_default(), Some(time))
                }
            };
        let raster = drawing.and_then(|drawing| without_text(drawing, frame));
        if let Some(known) = self.find(scene, frame) {
            known.raster = raster.or(known.raster.take());
            known.tried_for = tried_for;
        } else {
            self.thumbnails.push(Thumbnail {
                scene: scene.clone(),
                frame,
                raster,
                tried_for,
                page: self.page,
            });
        }
        Ok(true)
    }
}
