//! Makes the best image of a request from the last preview and the last full picture.

use std::borrow::Cow;

use super::images::ImageRequest;
use super::worker::{Rendered, Request};
use crate::app::widgets::drawing::{ImageWithText, draw_image, paint_center_mark};
use crate::picture::{Drawing, Frame, Overlay, Raster, Resampling, Texture};

/// Above this many pixels, a held pan is shown at the preview's resolution.
const MOST_PANNED_PIXELS: usize = 2_500_000;

impl Rendered {
    fn raster(&self) -> Option<(&Raster, &Overlay)> {
        match &self.rendering.drawing {
            Drawing::Raster(raster, overlay) => Some((raster, overlay)),
            _ => None,
        }
    }

    /// Which part of it `wanted` shows, if they differ by a pan, a zoom or the resolution at most.
    fn resampling(&self, wanted: &Request) -> Option<Resampling> {
        let (Request { scene, frame, .. }, full) = (&*self.request, wanted.frame);
        if cells(*frame) != cells(full) {
            return None;
        }
        match scene.view(full).zip(wanted.scene.view(full)) {
            Some((from, to)) if from != to => {
                scene.shows_same_as(&wanted.scene).then(|| Resampling::between(&from, &to, full))
            }
            _ => scene.shows_same_as(&wanted.scene).then_some(Resampling::SAME),
        }
    }

    fn is_of(&self, wanted: &Request) -> bool {
        self.resampling(wanted) == Some(Resampling::SAME)
    }

    /// Gives `raster`, a picture of `wanted`, each of its pixels that is finer.
    fn sharpen(&self, raster: &mut Raster, wanted: &Request) {
        if let Some(((own, _), resampling)) = self.raster().zip(self.resampling(wanted)) {
            raster.take_finer(own, &resampling);
        }
    }
}

/// The columns and rows that an image's frame covers.
fn cells(frame: Frame) -> (usize, usize) {
    (frame.width / frame.alignment().width, frame.height / frame.alignment().height)
}

#[derive(Default)]
pub struct Composer {
    /// At most one preview and one full picture, the newer first.
    renderings: Vec<Rendered>,
}

impl Composer {
    pub fn add(&mut self, mut new: Rendered) {
        if let (Drawing::Raster(draft, _), false) = (&mut new.rendering.drawing, new.is_finished) {
            self.renderings.iter().for_each(|older| older.sharpen(draft, &new.request));
        }
        let is_preview = new.request.frame.is_preview();
        // After a pan, the chaos game draws other points. The old ones need not be sent again.
        if let Some(older) = self.at(new.request.frame).filter(|_| !is_preview)
            && let Some(((old, _), pan)) = older.raster().zip(older.resampling(&new.request))
            && let Drawing::Raster(raster, _) = &mut new.rendering.drawing
            && pan.is_whole_pixels
            && pan != Resampling::SAME
            && raster.texture == Texture::Figure
            && older.is_finished
        {
            let frame = new.request.frame;
            raster.keep_similar(&old.resampled(&pan, frame), frame.alignment());
        }
        self.renderings.retain(|older| older.request.frame.is_preview() != is_preview);
        self.renderings.insert(0, new);
    }

    /// Drops each rendering that differs from `wanted` by more than a pan or a zoom.
    pub fn keep_related(&mut self, wanted: &Request) {
        self.renderings.retain(|own| own.resampling(wanted).is_some());
    }

    pub fn has_finished(&self, wanted: &Request) -> bool {
        self.at(wanted.frame).is_some_and(|full| full.is_finished && full.is_of(wanted))
    }

    fn at(&self, frame: Frame) -> Option<&Rendered> {
        self.renderings.iter().find(|rendered| rendered.request.frame == frame)
    }

    /// The image, and the newest rendering in it. `None` if nothing fits the request's area.
    pub fn compose(
        &self,
        image: &ImageRequest,
        preview: Frame,
        is_in_motion: bool,
    ) -> Option<(ImageWithText, &Rendered)> {
        let wanted = &image.request;
        let newest =
            self.renderings.iter().find(|own| cells(own.request.frame) == cells(wanted.frame))?;
        let is_cheap_to_move =
            image.graphics.protocol.has_placements() && wanted.frame.area() <= MOST_PANNED_PIXELS;
        // A pan keeps the full resolution, so that the terminal can keep what it holds.
        let is_panned = self.at(wanted.frame).is_some_and(|full| {
            full.resampling(wanted).is_some_and(|resampling| resampling.is_whole_pixels)
                && full.raster().is_some_and(|(_, overlay)| overlay.inset.is_none())
                && (!is_in_motion || is_cheap_to_move)
        });

        let frame = if is_panned { wanted.frame } else { preview };
        let full = self.at(wanted.frame).filter(|full| full.is_of(wanted));
        let (mut drawing, frame) = match full {
            Some(full) => (Cow::Borrowed(&full.rendering.drawing), wanted.frame),
            None => {
                match self.reprojected(wanted, frame).filter(|_| is_panned || !newest.is_of(wanted))
                {
                    Some(drawing) => (Cow::Owned(drawing), frame),
                    None => (Cow::Borrowed(&newest.rendering.drawing), newest.request.frame),
                }
            }
        };
        if let Some(annotations) = image.annotations.clone() {
            annotations.scaled(wanted.frame, frame).lay_over(drawing.to_mut(), frame);
        }
        if image.has_center_mark
            && let Drawing::Raster(raster, _) = drawing.to_mut()
        {
            paint_center_mark(raster, frame);
        }
        Some((
            draw_image(&drawing, wanted.cell_style, frame.alignment(), image.area),
            full.unwrap_or(newest),
        ))
    }

    /// A picture of `wanted` from those that differ from it by a pan or a zoom.
    fn reprojected(&self, wanted: &Request, frame: Frame) -> Option<Drawing> {
        let (newest, older) = self.renderings.split_first()?;
        let mut raster = newest.raster()?.0.resampled(&newest.resampling(wanted)?, frame);
        for older in older {
            older.sharpen(&mut raster, wanted);
        }
        let inset = self.at(frame).and_then(|own| own.raster()?.1.inset.clone());
        Some(Drawing::Raster(raster, Overlay { labels: Vec::new(), inset }))
    }
}
