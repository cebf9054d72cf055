//! Renders thumbnails, and keeps the latest.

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
}

/// The one that was used last is at the end.
#[derive(Default)]
pub struct ThumbnailStore(Vec<Thumbnail>);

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

/// A drawing without its text, which could not be read at this size.
fn bare(drawing: Drawing, frame: Frame) -> Option<Raster> {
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
    /// `None` until it has been tried.
    fn find(&mut self, scene: &Scene, frame: Frame) -> Option<&mut Thumbnail> {
        let at = self.0.iter().position(|known| known.frame == frame && known.scene == *scene)?;
        self.0[at..].rotate_left(1);
        self.0.last_mut()
    }

    pub fn raster(&mut self, scene: &Scene, frame: Frame) -> Option<&Raster> {
        self.find(scene, frame)?.raster.as_ref()
    }

    pub fn has_tried(&mut self, scene: &Scene, frame: Frame) -> bool {
        self.find(scene, frame).is_some()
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
        let older = self.0.pop_if(|last| last.frame == frame && last.scene == *scene);
        let raster = drawing
            .and_then(|drawing| bare(drawing, frame))
            .or(older.and_then(|older| older.raster));
        self.0.push(Thumbnail { scene: scene.clone(), frame, raster, tried_for });
        let pixels = |all: &[Thumbnail]| all.iter().map(|known| known.frame.area()).sum::<usize>();
        while self.0.len() > MOST_THUMBNAILS || self.0.len() > 1 && pixels(&self.0) > MOST_PIXELS {
            self.0.remove(0);
        }
        Ok(true)
    }
}
