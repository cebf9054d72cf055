//! What a scene is of: a fractal, or the user's data.

use std::any::Any;
use std::borrow::Cow;

use super::document::Document;
use super::measure_input::measuring_frame;
use super::measuring::MeasureMode;
use super::setting::Setting;
use super::{
    Control, Fact, Job, Kind, KindInfo, Numbers, RenderError, RenderStats, Rendering, Unsupported,
    Viewport,
};
use crate::measure::{Dataset, Method};
use crate::picture::{Frame, Ramp};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    Fractal(Box<dyn Kind>),
    Data(Document),
}

impl Subject {
    pub fn fractal(&self) -> Option<&dyn Kind> {
        if let Self::Fractal(kind) = self { Some(&**kind) } else { None }
    }

    pub fn fractal_mut(&mut self) -> Option<&mut dyn Kind> {
        if let Self::Fractal(kind) = self { Some(&mut **kind) } else { None }
    }

    /// What its controls act on.
    pub fn controlled(&mut self) -> &mut dyn Any {
        match self {
            Self::Fractal(kind) => &mut **kind,
            Self::Data(document) => document,
        }
    }

    pub fn info(&self) -> KindInfo {
        match self {
            Self::Fractal(kind) => kind.info(),
            Self::Data(document) => document.info(),
        }
    }

    pub fn settings(&mut self) -> Vec<Setting<'_>> {
        match self {
            Self::Fractal(kind) => kind.settings(),
            Self::Data(document) => document.settings(),
        }
    }

    pub fn viewport(&mut self) -> Viewport<'_> {
        match self {
            Self::Fractal(kind) => kind.viewport(),
            Self::Data(document) => document.viewport(),
        }
    }

    pub fn controls(&self) -> Vec<Control> {
        match self {
            Self::Fractal(kind) => kind.control_list(),
            Self::Data(document) => document.controls(),
        }
    }

    pub fn status(&self, frame: Frame, stats: &RenderStats) -> Vec<String> {
        match self {
            Self::Fractal(kind) => kind.status(frame, stats),
            Self::Data(document) => document.status(),
        }
    }

    pub fn facts(&self, frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        match self {
            Self::Fractal(kind) => kind.facts(frame, stats),
            Self::Data(document) => document.facts(),
        }
    }

    pub fn warning(&self) -> Option<String> {
        match self {
            Self::Fractal(kind) => kind.validate().unwrap_or_default(),
            Self::Data(document) => document.warning(),
        }
    }

    pub fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        match self {
            Self::Fractal(kind) => kind.render(ramp, job),
            Self::Data(document) => document.render(ramp, job),
        }
    }

    pub fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        match self {
            Self::Fractal(kind) => kind.exports().ok_or(Unsupported::Numbers)?.numbers(job),
            Self::Data(document) => document.numbers(),
        }
    }

    /// The measures that suit it, the default first.
    pub fn measures(&self) -> &'static [MeasureMode] {
        match self {
            Self::Fractal(kind) => kind.measures(),
            Self::Data(document) => document.measures(),
        }
    }

    /// What the method measures of it, and for a set the words for which part that is.
    pub fn dataset(
        &self,
        method: &Method,
        job: &mut Job<'_>,
    ) -> Result<(Cow<'_, Dataset>, Option<&'static str>), RenderError> {
        let job = &mut job.within(measuring_frame());
        match self {
            Self::Fractal(kind) => {
                kind.dataset(method, job).map(|(dataset, what)| (Cow::Owned(dataset), what))
            }
            Self::Data(document) => Ok((document.dataset(method.measure, job)?, None)),
        }
    }
}
