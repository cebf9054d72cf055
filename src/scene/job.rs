//! One request to render a scene: its frame, its cache, its observer and its result.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use super::{Cache, Fact};
use crate::base::{Cancel, Progress, ProgressSink};
use crate::picture::{Drawing, Frame, Grid};

/// What rendering needs besides the scene.
pub struct Job<'a> {
    pub frame: Frame,
    pub cancel: &'a Cancel,
    pub cache: &'a mut Cache,
    pub observer: &'a dyn RenderObserver,
    /// This job's part of all the work that the observer follows.
    pub progress: Progress<'a>,
}

impl<'a> Job<'a> {
    pub fn new(
        frame: Frame,
        cancel: &'a Cancel,
        cache: &'a mut Cache,
        observer: &'a dyn RenderObserver,
    ) -> Self {
        Self { frame, cancel, cache, observer, progress: Progress::new(cancel, observer) }
    }

    /// The same job, for another frame.
    pub fn within(&mut self, frame: Frame) -> Job<'_> {
        Job { frame, cache: self.cache, ..*self }
    }

    /// The job for a stage that takes this part of the work.
    pub fn part(&mut self, part: Range<f64>) -> Job<'_> {
        Job { cache: self.cache, progress: self.progress.part(part), ..*self }
    }

    /// The same job, reporting nothing but its progress.
    pub fn without_observer(&mut self) -> Job<'_> {
        Job { cache: self.cache, observer: &(), ..*self }
    }

    /// Runs `work` on the cache's value of type `T`, and keeps what it leaves.
    pub fn cached<T: Any + Send, R>(
        &mut self,
        work: impl FnOnce(&mut Option<T>, &mut Self) -> R,
    ) -> R {
        let mut value = self.cache.take();
        let result = work(&mut value, self);
        self.cache.put(value);
        result
    }

    /// Runs `work` as a job with an empty cache, which cannot be cancelled.
    pub fn standalone<R>(
        frame: Frame,
        observer: &dyn RenderObserver,
        work: impl FnOnce(&mut Job<'_>) -> R,
    ) -> R {
        work(&mut Job::new(frame, &Cancel::default(), &mut Cache::default(), observer))
    }
}

/// Receives the progress and the drafts of a job. `()` ignores them.
pub trait RenderObserver: ProgressSink {
    /// Reports progress as text, for work of unknown length.
    fn remark(&self, _words: &str) {}

    /// Reports a warning about the result.
    fn warning(&self, _message: &str) {}

    /// Whether to compute the facts that take extra work.
    fn wants_facts(&self) -> bool {
        false
    }

    /// Whether the picture is for the explorer, which steers by its statistics.
    fn is_explorer(&self) -> bool {
        false
    }

    /// Whether the view may move on at once. After a pan, the picture may then be provisional.
    fn is_moving(&self) -> bool {
        false
    }

    /// When the next draft is wanted, if ever.
    fn next_draft(&self) -> Option<Instant> {
        None
    }

    /// Receives an unfinished rendering.
    fn draft(&self, _rendering: Rendering) {}

    /// Whether a draft is due now.
    fn wants_draft(&self) -> bool {
        self.next_draft().is_some_and(|due| due <= Instant::now())
    }
}

impl RenderObserver for () {}

/// A drawing, and the statistics gathered while making it.
#[derive(Clone, Debug)]
pub struct Rendering {
    pub drawing: Drawing,
    pub stats: RenderStats,
}

impl<D: Into<Drawing>> From<D> for Rendering {
    fn from(drawing: D) -> Self {
        Self { drawing: drawing.into(), stats: RenderStats::default() }
    }
}

/// What is known about a scene only after rendering it.
#[derive(Clone, Debug, Default)]
pub struct RenderStats {
    pub facts: Vec<Fact>,
    /// A few words for the status line.
    pub remark: Option<String>,
    /// Whether nothing of the fractal is in view.
    pub is_lost: bool,
    /// Whether it has kept something from before a pan that should change once the view rests.
    pub is_provisional: bool,
    /// What only its own renderer can tell, in a type of that renderer's.
    pub details: Option<Arc<dyn Any + Send + Sync>>,
}

impl RenderStats {
    pub fn with_details(self, details: impl Any + Send + Sync) -> Self {
        Self { details: Some(Arc::new(details)), ..self }
    }

    pub fn details<T: Any>(&self) -> Option<&T> {
        self.details.as_ref()?.downcast_ref()
    }

    pub fn with_remark(remark: Option<String>) -> Self {
        Self { remark, ..Self::default() }
    }

    /// The statistics of a view that shows nothing of the fractal.
    pub fn lost() -> Self {
        Self { is_lost: true, ..Self::with_remark(Some("nothing in view".to_owned())) }
    }
}

/// The raw numbers behind a picture.
#[derive(Debug)]
pub enum Numbers {
    /// An integer for each pixel.
    Grid(Grid<i32>),
    /// A height for each pixel.
    Field(Grid<f32>),
    /// Heights at evenly spaced times from 0 to 1.
    Paths(Vec<Vec<f64>>),
    /// Named columns of equal length.
    Table(Vec<(&'static str, Vec<f64>)>),
    /// The same, with a row for each step n of a map, from 0.
    Iterates(Vec<(&'static str, Vec<f64>)>),
}
