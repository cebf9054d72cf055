//! Decides when the screen needs a new image, and what the terminal is told about it.
//!
//! A terminal with placements gets each picture once, and scales it to the view of the moment. For any
//! other, an image is composed for each frame of a motion.

use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use ratatui::buffer::Buffer;

use super::composer::{self, Completion, Composed, ImageRecipe};
use super::rendered::Rendered;
use super::{ImageRequest, Request};
use crate::base::threads::OutOfThreads;
use crate::display::drawing::center_mark;
use crate::picture::View;
use crate::term::{CenterMark, ImageLayer, MovingPicture, PictureId, Priority};

/// How the screen moves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScreenMotion {
    Rest,
    Step,
    Timed,
    Dive,
}

impl ScreenMotion {
    /// The most pixels of a composed frame. A fast motion hides their lack, and needs the frames.
    fn most_pixels(self) -> f64 {
        match self {
            Self::Rest => f64::MAX,
            Self::Step => 600_000.0,
            Self::Timed => 300_000.0,
            Self::Dive => 1_600_000.0,
        }
    }
}

/// What the screen should show at this moment.
struct Wanted {
    image: Arc<ImageRequest>,
    /// The image's request, at the view of the moment.
    shown: Request,
    /// That view, if the terminal scales the pictures to it.
    scaled_to: Option<View>,
    pace: ScreenMotion,
}

impl Wanted {
    /// Whether what the terminal holds for the one still holds for the other.
    fn has_subject_of(&self, other: &Self) -> bool {
        let fixed = |wanted: &Self| {
            (
                wanted.image.area,
                wanted.image.graphics.protocol,
                wanted.shown.frame,
                wanted.shown.cell_style,
            )
        };
        fixed(self) == fixed(other)
            && self.image.has_overlays_of(&other.image)
            && match (&self.scaled_to, &other.scaled_to) {
                (Some(a), Some(b)) => {
                    a.orientation == b.orientation
                        && self.shown.scene.shows_same_as(&other.shown.scene)
                }
                (None, None) => self.shown.scene == other.shown.scene,
                _ => false,
            }
    }
}

pub struct Presenter {
    composer: Sender<ImageRecipe>,
    wanted: Option<Wanted>,
    subject: u64,
    /// That of the last composition.
    number: u64,
    compose_at: Option<Instant>,
    /// Whether a motion waits with its next frame until the last has been sent.
    is_frame_due: bool,
    composed: Option<Composed>,
    /// The view to which the terminal scales that image's subject.
    scaled_to: Option<View>,
    mark: Option<Arc<CenterMark>>,
}

impl Presenter {
    /// Its images and their subjects are numbered from after `number`.
    pub fn start(
        number: u64,
        notify: impl Fn(Composed) + Send + 'static,
    ) -> Result<Self, OutOfThreads> {
        Ok(Self {
            composer: composer::start(notify)?,
            wanted: None,
            subject: number,
            number,
            compose_at: None,
            is_frame_due: false,
            composed: None,
            scaled_to: None,
            mark: None,
        })
    }

    /// The highest number that an image or a subject has had.
    pub fn last_number(&self) -> u64 {
        self.number.max(self.subject)
    }

    /// `pictures` are all that there are, the newest first.
    pub fn want(
        &mut self,
        image: Arc<ImageRequest>,
        shown: Request,
        pace: ScreenMotion,
        pictures: &[Arc<Rendered>],
        now: Instant,
    ) {
        let is_moving_picture = image.moving_picture == MovingPicture::Image;
        let has_placements = image.graphics.protocol.has_placements();
        let is_scaled = is_moving_picture
            && has_placements
            && image.is_planar
            && image.map.is_none()
            && pictures
                .first()
                .and_then(|newest| newest.raster())
                .is_some_and(|(_, overlay)| overlay.inset.is_none());
        let wanted = Wanted { scaled_to: shown.view().filter(|_| is_scaled), image, shown, pace };
        let old = self.wanted.take();
        let has_same_subject = old.as_ref().is_some_and(|old| old.has_subject_of(&wanted));
        self.subject += u64::from(!has_same_subject);
        let had_moving_picture =
            old.as_ref().is_some_and(|old| old.image.moving_picture == MovingPicture::Image);
        let has_same_protocol = old
            .as_ref()
            .is_some_and(|old| old.image.graphics.protocol == wanted.image.graphics.protocol);
        let stays_moving = is_moving_picture && had_moving_picture && has_same_protocol;
        if !has_same_subject && !stays_moving {
            self.composed = None;
            self.compose_at = None;
        }
        let has_stand_in =
            || pictures.iter().any(|picture| picture.resampling(&wanted.shown).is_some());
        let has_other_mark = old
            .as_ref()
            .is_some_and(|old| old.image.has_center_mark != wanted.image.has_center_mark);
        if is_moving_picture
            && (!has_same_subject || has_other_mark && !has_placements)
            && has_stand_in()
        {
            if pace == ScreenMotion::Rest { self.compose_by(now) } else { self.is_frame_due = true }
        }
        let ImageRequest { request, area, has_center_mark, .. } = &*wanted.image;
        self.mark = (*has_center_mark && has_placements).then(|| {
            let kept = self.mark.take().filter(|_| has_same_subject);
            kept.unwrap_or_else(|| Arc::new(center_mark(request.frame, *area)))
        });
        if self.composed.as_ref().is_some_and(|composed| {
            composed.id.subject == self.subject && composed.image.view.is_some()
        }) {
            self.scaled_to.clone_from(&wanted.scaled_to);
        }
        self.wanted = Some(wanted);
    }

    /// Keeps the earliest deadline, so that a stream of requests cannot hold the picture for ever.
    pub fn compose_by(&mut self, due: Instant) {
        self.compose_at = Some(self.compose_at.map_or(due, |at| at.min(due)));
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.compose_at
    }

    /// Has an image composed if one is due, and returns its number. `delivered` is the link's.
    pub fn advance(
        &mut self,
        sources: Vec<Arc<Rendered>>,
        completion: Completion,
        delivered: u64,
        now: Instant,
    ) -> Option<u64> {
        let Wanted { image, shown, scaled_to, pace } = self.wanted.as_ref()?;
        let is_frame_due =
            self.is_frame_due && (self.number <= delivered + 1 || *pace == ScreenMotion::Rest);
        if self.compose_at.take_if(|due| is_frame_due || *due <= now).is_none() && !is_frame_due {
            return None;
        }
        self.is_frame_due = false;
        self.number += 1;
        // Sending fails only if the thread has panicked, which ends the program anyway.
        let _ = self.composer.send(ImageRecipe {
            image: Arc::clone(image),
            shown: shown.clone(),
            subject: self.subject,
            number: self.number,
            completion,
            sources,
            is_scaled: scaled_to.is_some(),
            is_ahead: *pace == ScreenMotion::Dive,
            most_pixels: pace.most_pixels(),
            priority: if *pace == ScreenMotion::Timed {
                Priority::FrameRate
            } else {
                Priority::Sharpness
            },
        });
        Some(self.number)
    }

    pub fn receive(&mut self, composed: Composed) {
        let is_moving_picture = self.wanted.as_ref().is_some_and(|Wanted { image, .. }| {
            image.moving_picture == MovingPicture::Image
                && image.graphics.protocol == composed.request.graphics.protocol
        });
        if is_moving_picture || composed.id.subject == self.subject {
            if self.composed.as_ref().is_none_or(|old| old.id != composed.id) {
                self.scaled_to.clone_from(&composed.image.view);
            }
            self.composed = Some(composed);
        }
    }

    pub fn composed(&self) -> Option<&Composed> {
        self.composed.as_ref()
    }

    /// The text that goes with the image. Labels do not follow it to another view.
    pub fn text(&self) -> Option<&Buffer> {
        self.composed()
            .filter(|composed| composed.image.view == self.scaled_to)
            .map(|composed| &composed.text)
    }

    pub fn layer(&self) -> Option<ImageLayer> {
        let wanted = &self.wanted.as_ref()?.image;
        let ImageRequest { graphics, link_speed, moving_picture, .. } = **wanted;
        let (request, id, image) = match &self.composed {
            Some(composed) => (&composed.request, composed.id, Some(composed.image.clone())),
            None if moving_picture == MovingPicture::Glyphs => {
                (wanted, PictureId { subject: self.subject, is_stand_in: false }, None)
            }
            None => return None,
        };
        Some(ImageLayer {
            graphics,
            link_speed,
            moving_picture,
            area: request.area,
            frame: request.request.frame,
            id,
            view: self.scaled_to.clone().filter(|_| image.is_some()),
            image,
            mark: self.mark.clone(),
        })
    }
}
