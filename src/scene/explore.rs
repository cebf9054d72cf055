//! Applies a kind's controls, viewport and animation to a scene. A scene is never changed in place:
//! each step gives a new one, or an error.

use std::any::Any;

use super::control::ControlEffect;
use super::{
    ActionContext, Animation, Control, Dive, Editor, Job, RenderError, RenderStats, Scene,
    SceneAction, SceneError, SearchResult, Steering, Tick, Unsupported, Viewport,
};
use crate::base::{Cancel, Cancelled, Sign};
use crate::picture::{Frame, Offset, View};

impl Scene {
    /// The keys that work in this scene.
    pub fn controls(&self) -> Vec<Control> {
        let mut controls = if self.is_measured() {
            self.measure.controls(self.subject.measures())
        } else {
            self.subject.controls()
        };
        if !controls.iter().any(|control| control.handles(SceneAction::Measure)) {
            controls.push(Control::measure());
        }
        controls
    }

    /// What those keys act on.
    fn controlled(&mut self) -> &mut dyn Any {
        if self.is_measured() { &mut self.measure } else { self.subject.controlled() }
    }

    /// The control that handles the action, if the scene supports it.
    pub fn control(&self, action: SceneAction) -> Option<Control> {
        self.controls().into_iter().find(|control| control.handles(action))
    }

    /// This scene's label for the action, or `None` if it does not support it.
    pub fn label(&self, action: SceneAction) -> Option<&'static str> {
        Some(self.control(action)?.label)
    }

    /// Whether the action asks for the next preset of this kind.
    pub fn opens_next_preset(&self, action: SceneAction) -> bool {
        self.control(action)
            .is_some_and(|control| matches!(control.effect, ControlEffect::NextPreset))
    }

    pub fn editor(&self) -> Option<Editor> {
        match self.control(SceneAction::Edit)?.effect {
            ControlEffect::Edit(editor) => Some(editor),
            _ => None,
        }
    }

    /// The actions to show in the status line, in order of rank.
    pub fn hints(&self) -> Vec<SceneAction> {
        let mut controls = self.controls();
        controls.retain(|control| control.rank.is_some());
        controls.sort_by_key(|control| control.rank);
        controls.iter().map(|control| control.action).collect()
    }

    /// This scene after the action. Unsupported actions change nothing, and neither do playing,
    /// searching and editing, which the explorer carries out.
    pub fn performed(
        &self,
        action: SceneAction,
        context: &ActionContext<'_>,
    ) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        match self.control(action).map(|control| control.effect) {
            Some(ControlEffect::Change(change)) => {
                change(scene.controlled(), action, context)?;
                scene.settle(&[])?;
            }
            Some(ControlEffect::Open(other)) => {
                scene =
                    self.fractal().and_then(|kind| other(kind, context)).unwrap_or(Ok(scene))?;
                scene.palette = self.palette.clone();
            }
            Some(ControlEffect::Reseed) => {
                return self.turned("seed", Sign::Plus, context.finished);
            }
            Some(ControlEffect::Measure) => return Ok(scene.measured(self.subject.measures()[0])),
            Some(
                ControlEffect::Play(..)
                | ControlEffect::Dive(_)
                | ControlEffect::Search(_)
                | ControlEffect::Edit(_)
                | ControlEffect::NextPreset,
            )
            | None => {}
        }
        Ok(if scene.info().name == self.info().name { scene } else { scene.titled("", "") })
    }

    /// Does the work of `SceneAction::Search`.
    pub fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        let search = match self.control(SceneAction::Search).map(|control| control.effect) {
            Some(ControlEffect::Search(search)) => self.fractal().and_then(search),
            _ => None,
        };
        search.ok_or(Unsupported::Search)?.search(job)
    }
}

/// The viewport.
impl Scene {
    fn viewport(&mut self) -> Viewport<'_> {
        if self.is_measured() { Viewport::Fixed } else { self.subject.viewport() }
    }

    /// The part of the plane that it shows, if it shows one.
    pub fn view(&self, frame: Frame) -> Option<View> {
        self.shown_fractal()?.view(frame)
    }

    /// The part of a frame, on its left, in which that is drawn.
    pub fn view_pane(&self, frame: Frame) -> Frame {
        if let Viewport::Auto(kind) = self.clone().viewport() { kind.pane(frame) } else { frame }
    }

    /// What the status line calls the arrow keys, if they do anything.
    pub fn pan_label(&self) -> Option<&'static str> {
        self.clone().viewport().label()
    }

    pub fn has_camera(&self) -> bool {
        matches!(self.clone().viewport(), Viewport::Camera(_))
    }

    pub fn panned(&self, by: Offset, frame: Frame) -> Result<Self, SceneError> {
        let mut scene = self.clone();
        scene.viewport().pan(by, frame)?;
        Ok(scene)
    }

    /// This scene zoomed by any factor. `None` unless it is a chart or has a camera.
    pub fn magnified(&self, factor: f64) -> Result<Option<Self>, SceneError> {
        let mut scene = self.clone();
        scene.viewport().magnify(factor)?;
        scene.settle(&[])?;
        Ok((scene != *self).then_some(scene))
    }

    /// This scene at exactly this view of the plane.
    pub fn placed(&self, view: View) -> Self {
        let mut scene = self.clone();
        scene.viewport().place(view);
        scene
    }

    /// This scene with the view, the axis or the camera of the other.
    pub fn at_place_of(&self, other: &Self) -> Self {
        let mut scene = self.clone();
        scene.subject.viewport().copy_from(other.clone().subject.viewport());
        scene
    }

    /// This scene with all of its fractal in view, if it shows a part of the plane.
    pub fn whole(&self) -> Option<Self> {
        let mut scene = self.clone();
        matches!(scene.viewport(), Viewport::Auto(_) | Viewport::Explicit(_)).then_some(())?;
        scene.subject.fractal_mut()?.show_whole();
        Some(scene)
    }

    /// Whether the two differ by a pan, a zoom or a turn at most.
    pub fn shows_same_as(&self, other: &Self) -> bool {
        let unplaced = |scene: &Self| {
            let mut scene = scene.clone();
            scene.viewport().unplace();
            (scene.subject, scene.measure.mode.map(|_| scene.measure))
        };
        self.palette == other.palette && unplaced(self) == unplaced(other)
    }
}

/// The animation.
impl Scene {
    fn animation(&mut self) -> Option<&mut dyn Animation> {
        match self.control(SceneAction::Play)?.effect {
            ControlEffect::Play(animation, _) => animation(self.controlled()),
            _ => None,
        }
    }

    /// The scene that the animation starts from: this one, or the first one if it has already
    /// ended.
    pub fn cued(&self, context: &ActionContext<'_>) -> Self {
        let mut scene = self.clone();
        if let Some(animation) = scene.animation() {
            animation.cue(context);
        }
        scene
    }

    /// The scene one tick later, or `None` at the end of the animation.
    pub fn played(
        &self,
        sign: Sign,
        context: &ActionContext<'_>,
    ) -> Result<Option<(Self, Tick)>, SceneError> {
        let mut scene = self.clone();
        let Some(animation) = scene.animation() else { return Ok(None) };
        let tick = animation.tick(sign, context)?;
        scene.settle(&[])?;
        Ok(tick.map(|tick| (scene, tick)))
    }

    pub fn steering(&self) -> Steering {
        match self.control(SceneAction::Play).map(|control| control.effect) {
            Some(ControlEffect::Play(_, steering)) => steering,
            Some(ControlEffect::Dive(_)) => Steering::Autopilot,
            _ => Steering::None,
        }
    }

    /// See `Dive::find_waypoints`.
    pub fn find_waypoints(
        &self,
        stats: &mut RenderStats,
        cancel: &Cancel,
    ) -> Result<(), Cancelled> {
        self.clone().dive().map_or(Ok(()), |dive| dive.find_waypoints(stats, cancel))
    }

    /// This scene with a dive's range of colours, if there is one.
    pub fn with_colors(&self, range: Option<[f64; 2]>) -> Self {
        let mut scene = self.clone();
        if let Some(range) = range
            && let Some(dive) = scene.dive()
        {
            dive.hold_colors(range);
        }
        scene
    }

    /// Its kind, if its animation is a dive.
    pub fn dive(&mut self) -> Option<&mut dyn Dive> {
        match self.control(SceneAction::Play)?.effect {
            ControlEffect::Dive(dive) => dive(self.controlled()),
            _ => None,
        }
    }
}
