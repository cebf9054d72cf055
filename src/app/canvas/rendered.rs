//! A picture that has been rendered, and how it can stand in for another.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Request;
use crate::picture::{
    DraftLevel, Drawing, Frame, Output, Overlay, Point, Quality, Raster, Resampling, Texture,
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
    /// See `Raster::detail`. Only a finished view of the plane has it.
    pub detail: Vec<Point>,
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

    /// Which part of it `wanted` shows, if they differ only in view and resolution.
    pub fn resampling(&self, wanted: &Request) -> Option<Resampling> {
        let Request { scene, frame, .. } = &*self.request;
        let is_related = have_same_area(*frame, wanted.frame) && scene.shows_same_as(&wanted.scene);
        is_related.then(|| match scene.view(wanted.frame).zip(wanted.scene.view(wanted.frame)) {
            Some((from, to)) => Resampling::between(&from, &to, wanted.frame),
            None => Resampling::SAME,
        })
    }

    pub fn is_of(&self, wanted: &Request) -> bool {
        self.resampling(wanted) == Some(Resampling::SAME)
    }

    /// About the draft level of its pixels, once they are resampled to a picture of this frame.
    pub fn level(&self, resampling: &Resampling, frame: Frame) -> DraftLevel {
        let own = self.request.frame;
        let level = if own.is_preview() { DraftLevel::of_block(1) } else { DraftLevel::FINISHED };
        if resampling.is_whole_pixels && own == frame {
            return level;
        }
        level.magnified(resampling.magnification() * frame.width as f64 / own.width as f64)
    }

    /// How many of its pixels would fill the view that is cut from it.
    pub fn pixels_in(&self, resampling: &Resampling) -> f64 {
        self.request.frame.area() as f64 / resampling.magnification().powi(2)
    }

    /// Marks the pixels that are less than they claim: a preview's have one sample each, and a figure's
    /// draft lacks points.
    pub fn rate_pixels(&mut self) {
        if let Drawing::Raster(raster, _) = &mut self.rendering.drawing {
            if !self.is_finished && raster.texture == Texture::Figure {
                raster.blur(DraftLevel::of_block(2));
            } else if self.request.frame.is_preview() {
                raster.blur(DraftLevel::of_block(1));
            }
        }
    }

    /// Fades its edges into the picture around it.
    pub fn feather(&mut self, around: &Self) {
        if let (Drawing::Raster(raster, _), Some((under, _)), Some(resampling)) =
            (&mut self.rendering.drawing, around.raster(), around.resampling(&self.request))
        {
            raster.feather(under, &resampling);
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
            Some(resampling) if !self.is_finished => {
                raster.take_finer(old, &resampling, frame.pixel_mode);
            }
            // In cells, even another scene is better than a hole.
            None if !self.is_finished && has_same_frame && frame.output == Output::Glyphs => {
                let mut old = old.clone();
                old.blur(DraftLevel::of_block(16));
                raster.take_finer(&old, &Resampling::SAME, frame.pixel_mode);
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
