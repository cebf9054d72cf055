//! The thread that decides what to render for an image, and when to show it.
//!
//! A change first gets a preview, at the resolution that can be rendered in one frame's time. The
//! full picture follows when the changes stop. Each has its own worker, so each keeps its cache.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;

use super::Cause;
use super::composer::Composer;
use super::images::ImageRequest;
use super::worker::{RenderUpdate, Rendered, Request, Worker, WorkerMessage};
use crate::base::threads::{self, OutOfThreads};
use crate::picture::{Frame, Quality};
use crate::scene::{Family, RenderStats, SceneError};
use crate::term::{IN_MOTION, MovingPicture, PictureId, ScreenImage};

/// The time in which a preview should be rendered, and for which it cannot be cancelled.
const PREVIEW_TIME: Duration = Duration::from_millis(22);
const PREVIEW_GRACE: Duration = Duration::from_millis(50);
/// The pixels of a kind's first preview, and the most of any.
const FIRST_PREVIEW_PIXELS: f64 = 120_000.0;
const MOST_PREVIEW_PIXELS: f64 = 400_000.0;
/// A full picture that takes less than this needs no preview, unless changes come in a stream.
const QUICK: Duration = Duration::from_millis(90);
/// How long an older picture may stay before it is reprojected, after a key and after a tick.
const KEY_WAIT: Duration = Duration::from_millis(35);
const TICK_WAIT: Duration = Duration::from_millis(160);
/// In a stream of changes, the full picture is begun this long after the last.
const SETTLE: Duration = Duration::from_millis(200);
/// A full picture's first draft waits this long, since each draft is sent to the terminal whole.
const FIRST_DRAFT: Duration = Duration::from_millis(300);

pub struct ImageJob {
    pub image: ImageRequest,
    pub id: PictureId,
    pub cause: Cause,
}

/// How far the picture of a job has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completion {
    Draft,
    Previewed,
    Finished,
}

/// An image that is ready to send.
pub struct Composed {
    pub job: Arc<ImageJob>,
    pub completion: Completion,
    pub image: Arc<ScreenImage>,
    pub text: Buffer,
    /// The statistics of the newest rendering, and the family of its scene.
    pub stats: RenderStats,
    pub family: Family,
}

pub enum ImageMessage {
    Composed(Composed),
    Progress(Arc<ImageJob>, u8),
    Refused(Arc<ImageJob>, SceneError),
}

enum Order {
    Run(Arc<ImageJob>),
    Pause,
    Release,
    Quit,
    Rendered(Box<WorkerMessage>),
}

/// The handle of the thread. Dropping it cancels all work.
pub struct Scheduler(Sender<Order>);

impl Scheduler {
    pub fn start(notify: impl Fn(ImageMessage) + Send + 'static) -> Result<Self, OutOfThreads> {
        let (orders, inbox) = mpsc::channel();
        let own = orders.clone();
        threads::spawn(move || serve(&inbox, &own, &notify))?;
        Ok(Self(orders))
    }

    pub fn run(&self, job: Arc<ImageJob>) {
        self.send(Order::Run(job));
    }

    /// Cancels the work, and keeps what has been rendered.
    pub fn pause(&self) {
        self.send(Order::Pause);
    }

    /// Cancels the work, and frees its memory.
    pub fn release(&self) {
        self.send(Order::Release);
    }

    fn send(&self, order: Order) {
        // Sending fails only if the thread has panicked, which ends the program anyway.
        let _ = self.0.send(order);
    }
}

impl Drop for Scheduler {
    fn drop(&mut self) {
        self.send(Order::Quit);
    }
}

fn serve(inbox: &Receiver<Order>, own: &Sender<Order>, notify: &dyn Fn(ImageMessage)) {
    let mut schedule: Option<Schedule<'_>> = None;
    loop {
        let first = match schedule.as_ref().and_then(Schedule::deadline) {
            Some(due) => inbox.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => inbox.recv().map_err(RecvTimeoutError::from),
        };
        for order in first.into_iter().chain(inbox.try_iter()) {
            match (order, &mut schedule) {
                (Order::Run(job), Some(schedule)) => schedule.run(job, Instant::now()),
                (Order::Run(job), None) => match Schedule::new(own, notify) {
                    Ok(new) => schedule.insert(new).run(job, Instant::now()),
                    Err(error) => notify(ImageMessage::Refused(job, SceneError::new(error))),
                },
                (Order::Pause, Some(schedule)) => schedule.pause(),
                (Order::Rendered(message), Some(schedule)) => {
                    schedule.receive(*message, Instant::now());
                }
                (Order::Release, _) => schedule = None,
                (Order::Quit, _) => return,
                (_, None) => {}
            }
        }
        if let Some(schedule) = &mut schedule {
            schedule.advance(Instant::now());
        }
    }
}

/// The work on one picture.
struct Current {
    job: Arc<ImageJob>,
    full: Arc<Request>,
    preview: Arc<Request>,
    is_in_motion: bool,
    completion: Completion,
    /// When to begin the full picture, if that is planned.
    full_at: Option<Instant>,
}

struct Schedule<'a> {
    notify: &'a dyn Fn(ImageMessage),
    previewer: Worker,
    finisher: Worker,
    composer: Composer,
    current: Option<Current>,
    asked: Option<Instant>,
    compose_at: Option<Instant>,
    /// The kind that the following two were measured on.
    kind: &'static str,
    preview_pixels: f64,
    /// How long the last full picture took, if it was finished.
    full_time: Option<Duration>,
}

impl<'a> Schedule<'a> {
    fn new(own: &Sender<Order>, notify: &'a dyn Fn(ImageMessage)) -> Result<Self, OutOfThreads> {
        let worker = |grace: Duration| {
            let own = own.clone();
            Worker::start(grace, move |message| drop(own.send(Order::Rendered(Box::new(message)))))
        };
        Ok(Self {
            notify,
            previewer: worker(PREVIEW_GRACE)?,
            finisher: worker(Duration::ZERO)?,
            composer: Composer::default(),
            current: None,
            asked: None,
            compose_at: None,
            kind: "",
            preview_pixels: FIRST_PREVIEW_PIXELS,
            full_time: None,
        })
    }

    fn deadline(&self) -> Option<Instant> {
        self.compose_at.into_iter().chain(self.current.as_ref()?.full_at).min()
    }

    fn pause(&mut self) {
        self.previewer.cancel();
        self.finisher.cancel();
        (self.current, self.compose_at) = (None, None);
    }

    fn run(&mut self, job: Arc<ImageJob>, now: Instant) {
        let request = &job.image.request;
        let moving_picture = job.image.moving_picture;
        match self
            .current
            .as_mut()
            .filter(|current| current.job.image.moving_picture == moving_picture)
        {
            Some(current) if *current.full == *request => {
                current.job = job;
                return self.compose_by(now);
            }
            Some(_) => {}
            // Glyphs have shown newer pictures than these, so only a related one may stand in.
            None => self.composer.keep_related(request),
        }
        if std::mem::replace(&mut self.kind, request.scene.info().name) != self.kind {
            (self.preview_pixels, self.full_time) = (FIRST_PREVIEW_PIXELS, None);
        }
        let is_in_motion = self.asked.replace(now).is_some_and(|asked| now < asked + IN_MOTION);
        let limit = if is_in_motion { PREVIEW_TIME } else { QUICK };
        let is_quick = self.full_time.take().is_some_and(|time| time < limit);
        let is_link_fast = job.image.moving_picture == MovingPicture::Image;
        let needs_preview = is_link_fast && !is_quick && !self.composer.has_finished(request);

        // A preview shows the step that the full picture will have.
        let adapted = Request { scene: request.scene.adapted(request.frame), ..*request };
        let preview = Arc::new(adapted.for_frame(self.preview_frame(&job.image)));
        let wait = if job.cause == Cause::Key { KEY_WAIT } else { TICK_WAIT };
        self.finisher.cancel();
        if needs_preview {
            self.previewer.render(Arc::clone(&preview), wait);
        } else {
            self.previewer.cancel();
        }
        if is_link_fast {
            self.compose_by(now + if is_quick { wait.max(limit) } else { wait });
        }
        self.current = Some(Current {
            full: Arc::new(request.clone()),
            job,
            preview,
            is_in_motion,
            completion: Completion::Draft,
            full_at: (!needs_preview).then_some(now),
        });
    }

    fn preview_frame(&self, ImageRequest { request, area, .. }: &ImageRequest) -> Frame {
        // A preview is never coarser than half-blocks.
        let pixels = (self.preview_pixels / f64::from(area.area().max(1))).max(2.0);
        let cell = request.frame.alignment().reduced(pixels);
        request.cell_style.image_frame(area.as_size(), cell, Quality::Preview)
    }

    /// Keeps the earliest deadline, so that a stream of requests cannot hold the picture for ever.
    fn compose_by(&mut self, due: Instant) {
        self.compose_at = Some(self.compose_at.map_or(due, |at| at.min(due)));
    }

    fn receive(&mut self, WorkerMessage { request, update, age }: WorkerMessage, now: Instant) {
        let Some(current) = &mut self.current else { return };
        let is_full = Arc::ptr_eq(&request, &current.full);
        let is_current = is_full || Arc::ptr_eq(&request, &current.preview);
        let is_link_fast = current.job.image.moving_picture == MovingPicture::Image;
        let (rendering, is_finished) = match update {
            RenderUpdate::Finished(rendering) => (rendering, true),
            RenderUpdate::Draft(rendering)
                if is_link_fast && (is_full || request.frame.is_preview()) =>
            {
                (rendering, false)
            }
            RenderUpdate::Progress(steps) if is_full => {
                return (self.notify)(ImageMessage::Progress(Arc::clone(&current.job), steps));
            }
            RenderUpdate::Refused(error) if is_current => {
                return (self.notify)(ImageMessage::Refused(Arc::clone(&current.job), error));
            }
            _ => return,
        };
        if is_finished && is_full {
            (current.completion, self.full_time) = (Completion::Finished, Some(age));
        } else if is_finished && is_current {
            current.completion = Completion::Previewed;
            current.full_at = Some(if current.is_in_motion { now + SETTLE } else { now });
        }
        if request.frame.is_preview() && (is_finished || age > PREVIEW_TIME) {
            self.resize_previews(request.frame.area() as f64, age);
        }
        self.composer.add(Rendered { request, rendering, is_finished });
        if is_link_fast || is_full {
            self.compose_by(now);
        }
    }

    /// Follows a preview of this many pixels that took this long. The size falls at once and rises
    /// slowly, and it stays as it is within a wide band, since a new size empties the cache.
    fn resize_previews(&mut self, pixels: f64, time: Duration) {
        let speed = PREVIEW_TIME.div_duration_f64(time);
        if speed < 0.7 {
            self.preview_pixels = self.preview_pixels.min(pixels * speed.max(0.3));
        } else if speed > 1.6 {
            self.preview_pixels = (1.2 * self.preview_pixels).min(MOST_PREVIEW_PIXELS);
        }
    }

    fn advance(&mut self, now: Instant) {
        let Some(current) = &mut self.current else { return };
        if current.full_at.take_if(|due| *due <= now).is_some() {
            let first_draft = match current.job.image.moving_picture {
                MovingPicture::Image => FIRST_DRAFT,
                MovingPicture::Glyphs => Duration::from_secs(u32::MAX.into()),
            };
            self.finisher.render(Arc::clone(&current.full), first_draft);
        }
        if self.compose_at.take_if(|due| *due <= now).is_some()
            && let Some((picture, newest)) = self.composer.compose(
                &current.job.image,
                current.preview.frame,
                current.is_in_motion,
            )
        {
            let composed = Composed {
                job: Arc::clone(&current.job),
                completion: current.completion,
                image: Arc::new(picture.image),
                text: picture.text,
                stats: newest.rendering.stats.clone(),
                family: newest.request.scene.info().family,
            };
            // Composing counts too, since that is where a chart is drawn.
            if current.completion == Completion::Finished {
                self.full_time = self.full_time.map(|time| time + now.elapsed());
            }
            (self.notify)(ImageMessage::Composed(composed));
        }
    }
}
