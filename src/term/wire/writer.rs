//! Turns the newest frame into batches of bytes: its text first, and then its image.

use std::time::{Duration, Instant};

use super::acknowledgement::AckRequest;
use super::encoder::{DetailPolicy, Encoder, Similarity, TargetFrame};
use super::layer::TargetImage;
use super::tile_sender::TileSender;
use super::tmux_sixel::TmuxImages;
use crate::term::Protocol;

const BEGIN_FRAME: &[u8] = b"\x1b[?2026h";
const END_FRAME: &[u8] = b"\x1b[?2026l";
/// To avoid tearing, a half-sent frame is finished before a newer one, for at most this long.
const FINISH_WITHIN: Duration = Duration::from_millis(600);

/// What the terminal should show.
pub struct DesiredScreen {
    pub text: TargetFrame,
    pub image: Option<TargetImage>,
}

/// A frame that the terminal does not yet show exactly.
struct PendingFrame {
    target: DesiredScreen,
    drawn: Instant,
    taken: Instant,
    /// How close its text is. `None` before the first batch.
    similarity: Option<Similarity>,
    /// Nothing is left to send for it until the picture stands still.
    is_waiting: bool,
}

/// The terms for one batch.
#[derive(Clone, Copy)]
pub struct BatchTerms {
    pub budget: usize,
    pub detail: DetailPolicy,
    pub now: Instant,
    pub request: AckRequest,
}

pub struct FrameWriter {
    text: Encoder,
    images: TileSender,
    tmux_images: TmuxImages,
    pending: Option<PendingFrame>,
    is_stale: bool,
}

impl FrameWriter {
    /// For a blank screen.
    pub fn new() -> Self {
        Self {
            text: Encoder::new(),
            images: TileSender::new(),
            tmux_images: TmuxImages::default(),
            pending: None,
            is_stale: false,
        }
    }

    /// The bytes that take its images off the screen.
    pub fn finish(mut self) -> Vec<u8> {
        let mut out = Vec::new();
        self.images.clear(&mut out);
        out
    }

    /// See `LinkStats::delivered`.
    pub fn delivered(&self) -> u64 {
        self.images.delivered
    }

    pub fn is_done(&self) -> bool {
        self.pending.is_none()
    }

    pub fn is_waiting(&self) -> bool {
        self.pending.as_ref().is_some_and(|pending| pending.is_waiting)
    }

    pub fn is_midway(&self, now: Instant) -> bool {
        self.pending.as_ref().is_some_and(|pending| {
            pending.similarity == Some(Similarity::Torn) && now < pending.taken + FINISH_WITHIN
        })
    }

    /// Drops what is left of the last frame for this one, which was drawn at `drawn`.
    pub fn take(&mut self, target: DesiredScreen, drawn: Instant, taken: Instant) {
        self.pending =
            Some(PendingFrame { target, drawn, taken, similarity: None, is_waiting: false });
    }

    /// Stops trusting what is on the screen.
    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    /// The next batch, with a request for acknowledgement. It is empty if there is nothing to send.
    pub fn batch(&mut self, BatchTerms { budget, detail, now, request }: BatchTerms) -> Vec<u8> {
        let Some(mut pending) = self.pending.take() else { return Vec::new() };
        let mut out = BEGIN_FRAME.to_vec();
        if let Some(image) = pending.target.image.as_mut().filter(|_| pending.similarity.is_none())
        {
            self.images.finish_pass(&mut image.layer);
        }
        let mut image = pending.target.image.as_ref();
        let for_tmux = image.take_if(|image| image.layer.graphics.protocol == Protocol::TmuxSixel);
        if std::mem::take(&mut self.is_stale) {
            self.text.invalidate();
            self.images.clear(&mut out);
            self.tmux_images.clear(&mut out);
        }
        let was_scaling = self.images.is_scaling(now);
        if pending.similarity.is_none() {
            self.images.retarget(image, budget, pending.drawn);
        }
        let mut text = pending.target.text.clone();
        if let Some(image) = image {
            self.images.mask(image, &mut text.cells);
        }
        self.tmux_images.protect(for_tmux, &mut text, &mut self.text, &mut out);
        // Scrolling would take placements with it.
        if self.images.has_placements() {
            text.hints.picture_rows = 0;
        }
        let similarity = self.text.update(&text, budget, detail, &mut out);
        let has_more = similarity != Similarity::Done;
        // A key's response goes out by itself, without waiting for tiles to be encoded or placed.
        let has_text = out.len() > BEGIN_FRAME.len() && !was_scaling;
        let is_first_of_motion = has_text && self.images.is_scaling(now);
        let has_more = has_more
            || for_tmux.is_some_and(|image| {
                has_text || self.tmux_images.send(image, detail, &mut self.text, &mut out)
            });
        let has_more = image.map_or(has_more, |image| {
            is_first_of_motion
                || self.images.send_moving(image, budget, now, &mut self.text, &mut out)
                || has_more
                || has_text
                || self.images.send_sharp(image, budget, now, &mut self.text, &mut out)
        });
        let awaits_rim = image.is_some_and(|image| self.images.awaits_rim(&image.layer, now));
        if !is_first_of_motion && !awaits_rim {
            self.images.arrange(image, &mut self.text, &mut out);
        }

        let is_waiting = out.len() == BEGIN_FRAME.len();
        pending.similarity = Some(similarity);
        pending.is_waiting = is_waiting;
        self.pending = (has_more || awaits_rim).then_some(pending);
        if is_waiting {
            return Vec::new();
        }
        self.text.request_ack(request, text.cursor, &mut out);
        out.extend(END_FRAME);
        out
    }
}
