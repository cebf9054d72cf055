//! The thread that makes an image, with its text, from the pictures that have been rendered.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;

use super::rendered::{Rendered, have_same_area};
use super::{ImageRequest, Request, stand_in};
use crate::base::threads::{self, OutOfThreads};
use crate::display::drawing::{draw_image, paint_center_mark};
use crate::picture::{Drawing, Frame, Resampling};
use crate::scene::{Family, RenderStats};
use crate::term::{LayerImage, PictureId, Priority};

/// A frame has up to this many pixels for each that its sharpest source has in view.
const MOST_ENLARGEMENT: f64 = 4.0;

/// How far an image has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completion {
    Draft,
    Previewed,
    Finished,
}

/// What an image is made from.
pub struct ImageRecipe {
    pub image: Arc<ImageRequest>,
    /// The image's request, at the view that the screen shows.
    pub shown: Request,
    pub subject: u64,
    pub number: u64,
    pub completion: Completion,
    /// The newest first.
    pub sources: Vec<Arc<Rendered>>,
    /// Whether the terminal scales the image, which may then have another view.
    pub is_scaled: bool,
    /// See `LayerImage`.
    pub is_ahead: bool,
    /// These two hold for an image that is resampled.
    pub most_pixels: f64,
    pub priority: Priority,
}

/// An image that is ready to send.
pub struct Composed {
    pub request: Arc<ImageRequest>,
    pub id: PictureId,
    pub completion: Completion,
    pub image: LayerImage,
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
) -> Result<Sender<ImageRecipe>, OutOfThreads> {
    let (sender, inbox) = mpsc::channel::<ImageRecipe>();
    threads::spawn(move || {
        while let Ok(first) = inbox.recv() {
            inbox.try_iter().last().unwrap_or(first).compose().into_iter().for_each(&notify);
        }
    })?;
    Ok(sender)
}

impl ImageRecipe {
    /// `None` if no source fits the request's area.
    fn compose(&self) -> Option<Composed> {
        let started = Instant::now();
        let ImageRequest {
            request: wanted, area, annotations, map, has_center_mark, graphics, ..
        } = &*self.image;
        let (target, frame) = self.target();
        let best = stand_in::best_of(&self.sources, target, frame);
        let view = target.view().filter(|_| self.is_scaled && best.is_some());
        let (mut drawing, source, frame) = if let Some((drawing, source)) = best {
            (drawing, source, frame)
        } else {
            let source = self.unmoved()?;
            (Cow::Borrowed(&source.rendering.drawing), source, source.request.frame)
        };
        let is_as_rendered = matches!(drawing, Cow::Borrowed(_));
        if let Some(annotations) = annotations.clone() {
            annotations.scaled(wanted.frame, frame).lay_over(drawing.to_mut(), frame);
        }
        if let Some(map) = map {
            map.lay_over(drawing.to_mut(), frame, target.view());
        }
        if *has_center_mark
            && !graphics.protocol.has_placements()
            && let Drawing::Raster(raster, _) = drawing.to_mut()
        {
            paint_center_mark(raster, frame);
        }
        let picture = draw_image(&drawing, wanted.cell_style, frame.alignment(), *area);
        let image = LayerImage {
            number: self.number,
            pixels: Arc::new(picture.image),
            is_finished: is_as_rendered && source.is_finished && !frame.is_preview(),
            is_ahead: self.is_ahead,
            priority: if is_as_rendered { Priority::FrameRate } else { self.priority },
            view,
        };
        let is_stand_in =
            source.resampling(&self.shown).is_none() || self.is_scaled && image.view.is_none();
        Some(Composed {
            request: Arc::clone(&self.image),
            id: PictureId { subject: self.subject, is_stand_in },
            completion: self.completion,
            image,
            text: picture.text,
            stats: source.rendering.stats.clone(),
            family: source.request.scene.info().family,
            time: source.age + started.elapsed(),
        })
    }

    /// The full picture of the request itself as far as it has got, or else the newest that fits.
    fn unmoved(&self) -> Option<&Rendered> {
        let wanted = &self.image.request;
        let mut sources = self.sources.iter().map(|source| &**source);
        let full = sources
            .clone()
            .find(|source| source.request.frame == wanted.frame && source.is_of(wanted));
        full.or_else(|| sources.find(|source| have_same_area(source.request.frame, wanted.frame)))
    }

    /// The view and the size of the image.
    fn target(&self) -> (&Request, Frame) {
        let shown = &self.shown;
        let orientation = |request: &Request| request.view().map(|view| view.orientation);
        let can_be_scaled = |source: &&Rendered| {
            self.is_scaled
                && source.resampling(shown).is_some()
                && orientation(&source.request) == orientation(shown)
        };
        if let Some(source) = self.unmoved().filter(can_be_scaled) {
            return (&source.request, source.request.frame);
        }
        let frame = match stand_in::related(&self.sources, shown)[..] {
            [(source, resampling), ..] if resampling == Resampling::SAME => source.request.frame,
            [(source, resampling), ..] => {
                // A turned pixel takes four times the work, which a fast motion cannot afford.
                let is_hurried = self.priority == Priority::FrameRate
                    && orientation(&source.request) != orientation(shown);
                let most = if is_hurried { self.most_pixels / 2.0 } else { self.most_pixels };
                let pixels = (MOST_ENLARGEMENT * source.pixels_in(&resampling)).min(most);
                if pixels < shown.frame.area() as f64 {
                    self.image.preview(pixels)
                } else {
                    shown.frame
                }
            }
            [] => shown.frame,
        };
        (shown, frame)
    }
}
