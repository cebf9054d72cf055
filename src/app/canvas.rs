//! The best picture at hand of the scene that is wanted: the worker's newest, or an older one
//! shifted and scaled until that comes.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::worker::{News, Request, Update, Worker};
use crate::picture::{Drawing, Grain, Offset, Overlay, Raster, View};
use crate::scene::{Find, Findings, Painting, SceneError};
use crate::term::{Finish, Look};

/// Work that is done sooner than this shows no gauge.
const GAUGE_AFTER: Duration = Duration::from_millis(200);

/// How long the screen waits for a new picture before it shows a stand-in, and how long the worker
/// tries to finish before it sends a draft. Waiting a little spares a flicker, and the bytes.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    screen: Duration,
    worker: Duration,
}

impl Patience {
    pub const KEY: Self =
        Self { screen: Duration::from_millis(3), worker: Duration::from_millis(10) };
    pub const PLAY: Self =
        Self { screen: Duration::from_millis(160), worker: Duration::from_millis(150) };
}

struct Painted {
    request: Arc<Request>,
    painting: Painting,
    is_finished: bool,
}

impl Painted {
    /// The painting's view and the other request's, if those two alone differ.
    fn views(&self, other: &Request) -> Option<(View, View)> {
        let Request { scene, frame, .. } = &*self.request;
        let is_alike = *frame == other.frame && scene.shows_same_as(&other.scene);
        scene.view(*frame).zip(other.scene.view(*frame)).filter(|_| is_alike)
    }

    fn reprojected(&self, other: &Request) -> Option<Raster> {
        let (Drawing::Raster(raster, _), Some((from, to))) =
            (&self.painting.drawing, self.views(other))
        else {
            return None;
        };
        Some(raster.reprojected(&from, &to, other.frame))
    }

    /// What a draft for `other` should fall back on where it knows less.
    fn backing(&self, other: &Request) -> Option<Raster> {
        self.reprojected(other).or_else(|| match &self.painting.drawing {
            Drawing::Raster(raster, _) if self.request.frame == other.frame => {
                Some(raster.clone().blurred(Grain::of_block(16)))
            }
            _ => None,
        })
    }
}

pub struct Canvas {
    worker: Worker,
    wanted: Option<Arc<Request>>,
    /// When `wanted` was asked for, and how many requests there have been.
    asked: (Instant, u64),
    held_until: Option<Instant>,
    painted: Option<Painted>,
    progress: u8,
    /// No picture of `wanted` will come.
    is_refused: bool,
    panned: Offset,
}

impl Canvas {
    pub fn new(worker: Worker) -> Self {
        Self {
            worker,
            wanted: None,
            asked: (Instant::now(), 0),
            held_until: None,
            painted: None,
            progress: 0,
            is_refused: false,
            panned: Offset::default(),
        }
    }

    pub fn want(&mut self, request: Request, patience: Patience, now: Instant) {
        if self.wanted.as_deref() == Some(&request) {
            return;
        }
        if let Some(pan) = self.wanted.as_ref().and_then(|before| pan_in_cells(before, &request)) {
            self.panned = Offset {
                x: self.panned.x.wrapping_add(pan.x),
                y: self.panned.y.wrapping_add(pan.y),
            };
        }
        let request = Arc::new(request);
        self.is_refused = false;
        self.worker.paint(Arc::clone(&request), patience.worker);
        // Requests that keep coming do not keep the screen waiting.
        let until = now + patience.screen;
        self.held_until = Some(self.held_until.map_or(until, |held| held.min(until)));
        (self.wanted, self.asked, self.progress) = (Some(request), (now, self.asked.1 + 1), 0);
    }

    /// Hands back the result of a search, or a refusal, that is still wanted.
    pub fn receive(
        &mut self,
        Update { request, news }: Update,
    ) -> Option<Result<Find, SceneError>> {
        let is_wanted = self.is_wanted(&request);
        let (mut painting, is_finished) = match news {
            News::Progress(steps) => {
                self.progress = if is_wanted { steps } else { self.progress };
                return None;
            }
            News::Found(found) => return is_wanted.then_some(Ok(found)),
            News::Refused(error) => {
                self.is_refused |= is_wanted;
                return is_wanted.then_some(Err(error));
            }
            News::Draft(painting) => (painting, false),
            News::Finished(painting) => (painting, true),
        };
        if let (Drawing::Raster(draft, _), Some(older), false) =
            (&mut painting.drawing, &self.painted, is_finished)
            && let Some(backing) = older.backing(&request)
        {
            draft.keep_finer(&backing);
        }
        self.held_until = self.held_until.filter(|_| !is_wanted);
        self.painted = Some(Painted { request, painting, is_finished });
        None
    }

    /// Whether the screen should wait a moment longer for the picture.
    pub fn holds_screen(&mut self, now: Instant) -> bool {
        self.held_until = self.held_until.filter(|&until| now < until);
        self.held_until.is_some()
    }

    /// A key is answered at once, even while play waits for a picture.
    pub fn hurry(&mut self) {
        self.held_until =
            self.held_until.map(|until| until.min(Instant::now() + Patience::KEY.screen));
    }

    /// The next time that something changes here by itself.
    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let gauge =
            Some(self.asked.0 + GAUGE_AFTER).filter(|&due| due > now && !self.is_finished());
        self.held_until.into_iter().chain(gauge).min()
    }

    pub fn drawing(&self) -> Option<(Cow<'_, Drawing>, Look)> {
        let (painted, wanted) = self.painted.as_ref().zip(self.wanted.as_ref())?;
        // Another kind's picture may bridge a moment, but would mislead for longer.
        if painted.request.scene.kind_name() != wanted.scene.kind_name()
            && self.progress(Instant::now()).is_some()
        {
            return None;
        }
        let stand_in =
            if self.is_wanted(&painted.request) { None } else { painted.reprojected(wanted) };
        let drawing = match (&painted.painting.drawing, stand_in) {
            (Drawing::Raster(_, overlay), Some(raster)) => Cow::Owned(Drawing::Raster(
                raster,
                Overlay { labels: Vec::new(), ..overlay.clone() },
            )),
            (drawing, _) => Cow::Borrowed(drawing),
        };
        Some((drawing, painted.request.look))
    }

    /// Of the last painting, if that was of the same family of scenes.
    pub fn findings(&self) -> Findings {
        let is_related = |painted: &&Painted| {
            self.wanted
                .as_ref()
                .is_some_and(|wanted| wanted.scene.family() == painted.request.scene.family())
        };
        self.painted
            .as_ref()
            .filter(is_related)
            .map(|painted| painted.painting.findings.clone())
            .unwrap_or_default()
    }

    pub fn is_finished(&self) -> bool {
        self.is_refused
            || self
                .painted
                .as_ref()
                .is_some_and(|painted| painted.is_finished && self.is_wanted(&painted.request))
    }

    /// The steps that are done of work that is taking a while.
    pub fn progress(&self, now: Instant) -> Option<u8> {
        (!self.is_finished() && now >= self.asked.0 + GAUGE_AFTER).then_some(self.progress)
    }

    /// Work that goes on for long counts as a new picture now and then, so that its drafts are sent.
    pub fn finish(&self, now: Instant) -> Finish {
        let (asked, requests) = self.asked;
        if self.is_finished() {
            Finish::Final
        } else {
            Finish::Draft(requests << 20 | (now.duration_since(asked).as_secs() / 5))
        }
    }

    /// The sum of all pans, in cells.
    pub fn panned(&self) -> Offset {
        self.panned
    }

    fn is_wanted(&self, request: &Arc<Request>) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| Arc::ptr_eq(wanted, request))
    }
}

fn pan_in_cells(from: &Request, to: &Request) -> Option<Offset> {
    let pixels = to.scene.view(to.frame)?.pan_from(&from.scene.view(from.frame)?, to.frame)?;
    let (across, down) = to.look.glyphs.grid();
    Some(Offset { x: pixels.x / across as i32, y: pixels.y / down as i32 })
}
