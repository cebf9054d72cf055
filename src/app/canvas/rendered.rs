//! A picture that has been rendered, and how it can stand in for another.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Request;
use crate::picture::{
    DraftLevel, Drawing, Frame, Output, Overlay, Quality, Raster, Resampling, Texture,
};
use crate::scene::Rendering;

/// A draft or a finished picture, with the request that it answers.
#[derive(Debug)]
pub struct Rendered {
    pub request: Arc<Request>,
    pub rendering: Rendering,
    pub is_finished: bool,
    /// How long its job had run, and when that was.
    pub age: Duration,
    pub made: Instant,
}

/// Whether pictures in these frames fill the same cells in the same way, though perhaps not as finely.
pub fn have_same_area(a: Frame, b: Frame) -> bool {
    let cells = |frame: Frame| match frame.output {
        Output::Image(cell, _) => Some((frame.width / cell.width, frame.height / cell.height)),
        Output::File | Output::Glyphs => None,
    };
    a == b || cells(a).is_some() && cells(a) == cells(b)
}

impl Rendered {
    pub fn raster(&self) -> Option<(&Raster, &Overlay)> {
        match &self.rendering.drawing {
            Drawing::Raster(raster, overlay) => Some((raster, overlay)),
            _ => None,
        }
    }

    /// Which part of it `wanted` shows, if they differ by a pan, a zoom or the resolution at most.
    pub fn resampling(&self, wanted: &Request) -> Option<Resampling> {
        let Request { scene, frame, .. } = &*self.request;
        let is_related = have_same_area(*frame, wanted.frame) && scene.shows_same_as(&wanted.scene);
        is_related.then(|| match scene.view(wanted.frame).zip(wanted.scene.view(wanted.frame)) {
            Some((from, to)) if from != to => Resampling::between(&from, &to, wanted.frame),
            _ => Resampling::SAME,
        })
    }

    pub fn is_of(&self, wanted: &Request) -> bool {
        self.resampling(wanted) == Some(Resampling::SAME)
    }

    /// Its drawing, shifted and scaled to `wanted` at the size of `frame`. Labels would not follow, and an
    /// inset only fits its own size.
    pub fn reprojected(&self, wanted: &Request, frame: Frame) -> Option<Drawing> {
        let (raster, overlay) = self.raster()?;
        let inset = overlay.inset.clone().filter(|_| frame == self.request.frame);
        Some(Drawing::Raster(
            raster.resampled(&self.resampling(wanted)?, frame),
            Overlay { labels: Vec::new(), inset },
        ))
    }

    /// The best that it can show of `wanted`, in its own frame.
    pub fn standing_in(&self, wanted: &Request) -> Cow<'_, Drawing> {
        let moved =
            (!self.is_of(wanted)).then(|| self.reprojected(wanted, self.request.frame)).flatten();
        moved.map_or(Cow::Borrowed(&self.rendering.drawing), Cow::Owned)
    }

    /// Gives `raster`, a picture of `wanted`, each of its pixels that is finer.
    pub fn sharpen(&self, raster: &mut Raster, wanted: &Request) {
        if let Some(((own, _), resampling)) = self.raster().zip(self.resampling(wanted)) {
            raster.take_finer(own, &resampling);
        }
    }

    /// Takes from the picture before it what is better than its own pixels, or as good and already sent.
    pub fn inherit(&mut self, older: &Self) {
        let (Drawing::Raster(raster, _), Some((old, _))) =
            (&mut self.rendering.drawing, older.raster())
        else {
            return;
        };
        let frame = self.request.frame;
        let has_same_frame = frame == older.request.frame;
        match older.resampling(&self.request) {
            Some(resampling) if !self.is_finished => raster.take_finer(old, &resampling),
            // In cells, even another scene is better than a hole.
            None if !self.is_finished && has_same_frame && frame.output == Output::Glyphs => {
                raster
                    .take_finer(&old.clone().blurred(DraftLevel::of_block(16)), &Resampling::SAME);
            }
            // After a pan, the chaos game draws other points.
            Some(pan)
                if matches!(frame.output, Output::Image(_, Quality::Finished))
                    && has_same_frame
                    && older.is_finished
                    && raster.texture == Texture::Figure
                    && pan.is_whole_pixels
                    && pan != Resampling::SAME =>
            {
                raster.keep_similar(&old.resampled(&pan, frame), frame.alignment());
            }
            _ => {}
        }
    }
}
