//! A tour as a film: its pages in turn, each over its caption.

use std::time::Duration;

use super::caption::Captions;
use super::shot::{Shot, SteeringRenderer};
use super::{DIVE_HOLD, PagePlayer, Timing};
use crate::base::Cancel;
use crate::formats::scenes::tour::{Page, PageMotion, Tour};
use crate::picture::Frame;
use crate::scene::{RenderStats, Zoom};

pub struct TourFilm<'a> {
    tour: &'a Tour,
    pub frames: usize,
    rate: f64,
    pub captions: Captions,
}

fn length(tour: &Tour) -> Duration {
    tour.pages.iter().map(|page| page.length).sum()
}

impl<'a> TourFilm<'a> {
    pub fn new(tour: &'a Tour, frame: Frame, timing: Timing) -> Self {
        let timing = Timing { fps: Some(timing.even_rate()), ..timing };
        Self {
            tour,
            frames: timing.frames_for(length(tour)).unwrap_or(1),
            rate: timing.even_rate(),
            captions: Captions::new(tour, frame),
        }
    }

    /// Each frame, how long it is shown, and its page.
    pub fn shots<'b>(
        &'b self,
        cancel: &'b Cancel,
    ) -> impl Iterator<Item = (Shot, Duration, &'a Page)> + 'b {
        let step = length(self.tour).as_secs_f64() / self.frames as f64;
        let mut start = 0.0;
        self.tour.pages.iter().flat_map(move |page| {
            let first = (start / step).round() as usize;
            start += page.length.as_secs_f64();
            let count = (start / step).round() as usize - first;
            let zoom = Zoom::of(
                &page.scene,
                self.captions.picture,
                (count as f64 * (1.0 - DIVE_HOLD)) as usize,
            );
            let zoom = zoom.filter(|_| page.motion == PageMotion::Dive);
            let mut player = PagePlayer::for_film(page);
            let mut steering = SteeringRenderer::new(self.captions.picture, cancel);
            (0..count).map(move |index| {
                let dive = zoom.as_ref().map(|zoom| Shot::of_zoom(&page.scene, zoom, index));
                let stats = if page.motion == PageMotion::Play {
                    // The frame itself then fails to render, and reports why.
                    steering.stats(&player.scene, player.player.as_ref()).unwrap_or_default()
                } else {
                    RenderStats::default()
                };
                let view = zoom.as_ref().map(|zoom| zoom.view(zoom.depth(index)));
                player.advance(
                    page,
                    Duration::from_secs_f64(index as f64 * step),
                    view,
                    self.captions.picture,
                    &stats,
                );
                let shot = dive.filter(|_| page.goals.is_empty()).unwrap_or_else(|| {
                    Shot::still(&player.scene, player.player.as_ref(), self.captions.picture)
                });
                (shot, Duration::from_secs_f64(self.rate.recip()), page)
            })
        })
    }
}
