//! The thread that makes an image, with its text, from the last preview and the last full picture.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;

use super::ImageRequest;
use super::rendered::{Rendered, have_same_area};
use crate::base::threads::{self, OutOfThreads};
use crate::display::drawing::{draw_image, paint_center_mark};
use crate::picture::{Drawing, Frame};
use crate::scene::{Family, RenderStats};
use crate::term::{PictureId, ScreenImage};

/// Above this many pixels, a held pan is shown at the preview's resolution.
const MOST_PANNED_PIXELS: usize = 2_500_000;

/// How far an image has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completion {
    Draft,
    Previewed,
    Finished,
}

/// What an image is made from.
pub struct Composition {
    pub image: Arc<ImageRequest>,
    pub id: PictureId,
    pub completion: Completion,
    /// At most one preview and one full picture, the newer first.
    pub sources: Vec<Arc<Rendered>>,
    pub preview_frame: Frame,
    pub is_in_motion: bool,
}

/// An image that is ready to send.
pub struct Composed {
    pub request: Arc<ImageRequest>,
    pub id: PictureId,
    pub completion: Completion,
    pub image: Arc<ScreenImage>,
    pub text: Buffer,
    /// The statistics of the picture that it shows, and the family of that one's scene.
    pub stats: RenderStats,
    pub family: Family,
    /// How long that picture took. Composing counts too, since that is where a chart is drawn.
    pub time: Duration,
}

/// Starts the thread. The newest composition wins, and dropping the sender ends it.
pub fn start(
    notify: impl Fn(Composed) + Send + 'static,
) -> Result<Sender<Composition>, OutOfThreads> {
    let (sender, inbox) = mpsc::channel::<Composition>();
    threads::spawn(move || {
        while let Ok(first) = inbox.recv() {
            inbox.try_iter().last().unwrap_or(first).compose().into_iter().for_each(&notify);
        }
    })?;
    Ok(sender)
}

impl Composition {
    /// `None` if no source fits the request's area.
    fn compose(&self) -> Option<Composed> {
        let started = Instant::now();
        let ImageRequest { request: wanted, area, annotations, has_center_mark, .. } = &*self.image;
        let (mut drawing, frame, source) = self.drawing()?;
        if let Some(annotations) = annotations.clone() {
            annotations.scaled(wanted.frame, frame).lay_over(drawing.to_mut(), frame);
        }
        if *has_center_mark && let Drawing::Raster(raster, _) = drawing.to_mut() {
            paint_center_mark(raster, frame);
        }
        let picture = draw_image(&drawing, wanted.cell_style, frame.alignment(), *area);
        Some(Composed {
            request: Arc::clone(&self.image),
            id: self.id,
            completion: self.completion,
            image: Arc::new(picture.image),
            text: picture.text,
            stats: source.rendering.stats.clone(),
            family: source.request.scene.info().family,
            time: source.age + started.elapsed(),
        })
    }

    fn at(&self, frame: Frame) -> Option<&Arc<Rendered>> {
        self.sources.iter().find(|source| source.request.frame == frame)
    }

    /// A pan keeps the full resolution, so that the terminal can keep what it holds.
    fn is_panned(&self) -> bool {
        let wanted = &self.image.request;
        let is_cheap_to_move = self.image.graphics.protocol.has_placements()
            && wanted.frame.area() <= MOST_PANNED_PIXELS;
        self.at(wanted.frame).is_some_and(|full| {
            full.resampling(wanted).is_some_and(|resampling| resampling.is_whole_pixels)
                && full.raster().is_some_and(|(_, overlay)| overlay.inset.is_none())
                && (!self.is_in_motion || is_cheap_to_move)
        })
    }

    /// The best drawing, its frame, and the source that it is mostly of.
    pub(super) fn drawing(&self) -> Option<(Cow<'_, Drawing>, Frame, &Rendered)> {
        let wanted = &self.image.request;
        let newest = self
            .sources
            .iter()
            .find(|source| have_same_area(source.request.frame, wanted.frame))?;
        let full = self.at(wanted.frame).filter(|full| full.is_of(wanted));
        let source = full.unwrap_or(newest);
        let is_panned = full.is_none() && self.is_panned();
        let frame = if is_panned { wanted.frame } else { self.preview_frame };
        let moved = (is_panned || !source.is_of(wanted))
            .then(|| source.reprojected(wanted, frame))
            .flatten();
        let (mut drawing, frame, shown) = match moved {
            Some(drawing) => (Cow::Owned(drawing), frame, wanted),
            None if source.is_finished => {
                return Some((
                    Cow::Borrowed(&source.rendering.drawing),
                    source.request.frame,
                    source,
                ));
            }
            None => {
                (Cow::Borrowed(&source.rendering.drawing), source.request.frame, &*source.request)
            }
        };
        for other in self.sources.iter().filter(|other| !Arc::ptr_eq(other, source)) {
            if let Drawing::Raster(raster, overlay) = drawing.to_mut() {
                other.sharpen(raster, shown);
                let same_size = other.raster().filter(|_| other.request.frame == frame);
                overlay.inset = overlay.inset.take().or_else(|| same_size?.1.inset.clone());
            }
        }
        Some((drawing, frame, source))
    }
}
