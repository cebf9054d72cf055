//! A kind's keys. Each is declared once, with its label, its hint and its effect, so the help and
//! the status line cannot offer a key that does nothing.

use std::any::Any;
use std::marker::PhantomData;

use super::setting::{Adaptive, SettingType};
use super::viewpoint::Viewpoint;
use super::{
    ActionContext, Animation, Direction, Dive, Kind, Scene, SceneAction, SceneError, Search,
    StepSize,
};
use crate::base::Sign;
use crate::picture::Frame;

/// An action that a scene supports in its current state, with its label and its effect.
pub struct Control {
    /// For a pair or a group of keys, any one of their actions.
    pub action: SceneAction,
    /// What the status line and the help call it.
    pub label: &'static str,
    /// Its position in the status line, lowest first. With `None`, only the help shows it.
    pub rank: Option<u8>,
    pub playback: PlaybackChange,
    /// Whether the status line names the setting that it has changed.
    pub is_announced: bool,
    pub(super) effect: ControlEffect,
}

/// What using a control does to the animation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaybackChange {
    None,
    Stop,
    /// It stops, and the changed scene's animation starts.
    Restart,
}

/// The explorer's editors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Editor {
    Maps,
    Rules,
    Code,
}

/// What a scene's animation is steered by, besides the scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Steering {
    None,
    /// Each picture's statistics, so that it must be rendered before the next tick.
    Stats,
    /// The autopilot, which reads those too.
    Autopilot,
}

type Change = dyn Fn(&mut dyn Any, SceneAction, &ActionContext<'_>) -> Result<(), SceneError>;

type Opening = dyn Fn(&dyn Kind, &ActionContext<'_>) -> Option<Result<Scene, SceneError>>;

/// What a control does.
pub(super) enum ControlEffect {
    Change(Box<Change>),
    /// Gives a scene of another kind.
    Open(Box<Opening>),
    Play(fn(&mut dyn Any) -> Option<&mut dyn Animation>, Steering),
    Dive(fn(&mut dyn Any) -> Option<&mut dyn Dive>),
    Search(fn(&dyn Kind) -> Option<&dyn Search>),
    Reseed,
    Measure,
    Edit(Editor),
    /// The explorer opens the next preset of this kind.
    NextPreset,
}

impl Control {
    /// A control that changes what is shown stops the animation, and one that changes its look is
    /// announced.
    fn new(action: SceneAction, label: &'static str, effect: ControlEffect) -> Self {
        use SceneAction as Action;
        let (playback, is_announced) = match action {
            Action::PrimaryParameter(_)
            | Action::SecondParameter(_)
            | Action::Flip
            | Action::Method
            | Action::Search
            | Action::Edit
            | Action::Measure => (PlaybackChange::Stop, false),
            Action::Start | Action::Coloring | Action::ThirdParameter(_) | Action::Rotate(_) => {
                (PlaybackChange::None, true)
            }
            _ => (PlaybackChange::None, false),
        };
        Self { action, label, rank: None, playback, is_announced, effect }
    }

    /// Shows it in the status line, at this rank.
    pub fn hint(&mut self, rank: impl Into<Option<u8>>) {
        self.rank = rank.into();
    }

    pub fn announce(&mut self) {
        self.is_announced = true;
    }

    /// Whether this control handles `action`, in any direction.
    pub fn handles(&self, action: SceneAction) -> bool {
        self.action.is_like(action)
    }

    /// The control that starts measuring, which every scene has.
    pub(super) fn measure() -> Self {
        Self::new(SceneAction::Measure, "measure", ControlEffect::Measure)
    }
}

/// Collects the controls of a `K`. After each effect, `Kind::reconcile` and `Kind::validate` run.
pub struct Controls<K> {
    list: Vec<Control>,
    kind: PhantomData<K>,
}

impl<K: Any> Controls<K> {
    pub(super) fn declared(declare: impl FnOnce(&mut Self)) -> Vec<Control> {
        let mut controls = Self { list: Vec::new(), kind: PhantomData };
        declare(&mut controls);
        controls.list
    }

    /// A single key.
    pub fn press(
        &mut self,
        action: SceneAction,
        label: &'static str,
        effect: impl Fn(&mut K) + 'static,
    ) -> &mut Control {
        self.change(action, label, move |kind, _, _| {
            effect(kind);
            Ok(())
        })
    }

    /// A single key whose effect needs the context.
    pub fn press_with(
        &mut self,
        action: SceneAction,
        label: &'static str,
        effect: fn(&mut K, &ActionContext<'_>),
    ) -> &mut Control {
        self.change(action, label, move |kind, _, context| {
            effect(kind, context);
            Ok(())
        })
    }

    /// A key that leads to a scene of another kind.
    pub fn open(
        &mut self,
        action: SceneAction,
        label: &'static str,
        other: fn(&K, &ActionContext<'_>) -> Result<Scene, SceneError>,
    ) -> &mut Control
    where
        K: Kind,
    {
        let opening: Box<Opening> =
            Box::new(move |kind, context| Some(other(kind.downcast()?, context)));
        self.add(action, label, ControlEffect::Open(opening))
    }

    /// A pair of keys that lower and raise something.
    pub fn turn(
        &mut self,
        action: fn(Sign) -> SceneAction,
        label: &'static str,
        effect: impl Fn(&mut K, Sign) + 'static,
    ) -> &mut Control {
        self.change(action(Sign::Plus), label, move |kind, action, _| {
            effect(kind, action.sign());
            Ok(())
        })
    }

    /// A pair of keys whose effect needs the context, or can fail.
    pub fn turn_with(
        &mut self,
        action: fn(Sign) -> SceneAction,
        label: &'static str,
        effect: fn(&mut K, Sign, &ActionContext<'_>) -> Result<(), SceneError>,
    ) -> &mut Control {
        self.change(action(Sign::Plus), label, move |kind, action, context| {
            effect(kind, action.sign(), context)
        })
    }

    /// The four keys that move a parameter left, right, up and down.
    pub fn steer(
        &mut self,
        label: &'static str,
        effect: impl Fn(&mut K, Direction, StepSize) + 'static,
    ) -> &mut Control {
        self.steer_with(label, move |kind, direction, step_size, _| {
            effect(kind, direction, step_size);
        })
    }

    pub fn steer_with(
        &mut self,
        label: &'static str,
        effect: impl Fn(&mut K, Direction, StepSize, &ActionContext<'_>) + 'static,
    ) -> &mut Control {
        let any = SceneAction::Steer(Direction::Up, StepSize::Normal);
        self.change(any, label, move |kind, action, context| {
            if let SceneAction::Steer(direction, step_size) = action {
                effect(kind, direction, step_size, context);
            }
            Ok(())
        })
    }

    /// A pair of keys that step one field through its `range`.
    pub fn adjust<T: SettingType + 'static>(
        &mut self,
        action: fn(Sign) -> SceneAction,
        label: &'static str,
        range: T,
        field: fn(&mut K) -> &mut T::Value,
    ) -> &mut Control {
        self.turn(action, label, move |kind, sign| range.nudge(field(kind), sign))
    }

    /// The main pair of keys, for a count that may be `auto`. `count` gives its number in a frame.
    pub fn adjust_count(
        &mut self,
        label: &'static str,
        range: Adaptive,
        count: fn(&K, Frame) -> u64,
        field: fn(&mut K) -> &mut Option<u64>,
    ) -> &mut Control {
        self.change(
            SceneAction::PrimaryParameter(Sign::Plus),
            label,
            move |kind, action, context| {
                let next = range.range.turn(&count(kind, context.finished), action.sign());
                *field(kind) = next.or(*field(kind));
                Ok(())
            },
        )
    }

    /// A key that gives one field the next of its `values`.
    pub fn cycle<T: SettingType + 'static>(
        &mut self,
        action: SceneAction,
        label: &'static str,
        values: T,
        field: fn(&mut K) -> &mut T::Value,
    ) -> &mut Control {
        self.press(action, label, move |kind| values.nudge(field(kind), Sign::Plus))
    }

    /// The keys that move the light of a scene in space.
    pub fn light(&mut self, field: fn(&mut K) -> &mut Viewpoint) -> &mut Control {
        self.steer("light", move |kind, direction, size| field(kind).move_light(direction, size))
    }

    /// The key that swaps the projection of a camera, which is `now` at present.
    pub fn projection(
        &mut self,
        now: &Viewpoint,
        field: fn(&mut K) -> &mut Viewpoint,
    ) -> &mut Control {
        self.press(SceneAction::View, now.other_projection(), move |it| field(it).swap_projection())
    }

    /// Zooms the kind's viewport.
    pub fn zoom(&mut self) -> &mut Control
    where
        K: Kind,
    {
        self.turn_with(SceneAction::Zoom, "zoom", |kind, sign, context| {
            kind.viewport().zoom(sign, context.frame)
        })
    }

    /// Plays the kind's animation.
    pub fn play(&mut self, label: &'static str) -> &mut Control
    where
        K: Animation,
    {
        self.play_with(label, Steering::None)
    }

    pub fn play_with(&mut self, label: &'static str, steering: Steering) -> &mut Control
    where
        K: Animation,
    {
        self.add(
            SceneAction::Play,
            label,
            ControlEffect::Play(|kind| Some(kind.downcast_mut::<K>()?), steering),
        )
    }

    /// Lets the autopilot zoom into the kind.
    pub fn dive(&mut self) -> &mut Control
    where
        K: Dive,
    {
        self.add(
            SceneAction::Play,
            "dive",
            ControlEffect::Dive(|kind| Some(kind.downcast_mut::<K>()?)),
        )
    }

    /// Runs the kind's search. The help shows the label as "fly to a LABEL".
    pub fn search(&mut self, label: &'static str) -> &mut Control
    where
        K: Kind + Search,
    {
        self.add(
            SceneAction::Search,
            label,
            ControlEffect::Search(|kind| Some(kind.downcast::<K>()?)),
        )
    }

    /// Adds 1 to the setting `seed`.
    pub fn reseed(&mut self, label: &'static str) -> &mut Control {
        self.add(SceneAction::Reseed, label, ControlEffect::Reseed)
    }

    pub fn edit(&mut self, label: &'static str, editor: Editor) -> &mut Control {
        self.add(SceneAction::Edit, label, ControlEffect::Edit(editor))
    }

    /// Opens the next preset of this kind.
    pub fn next_preset(&mut self, action: SceneAction, label: &'static str) -> &mut Control {
        self.add(action, label, ControlEffect::NextPreset)
    }

    /// Starts measuring. Every scene can, so a kind declares this only to give it a hint.
    pub fn measure(&mut self) -> &mut Control {
        let Control { action, label, effect, .. } = Control::measure();
        self.add(action, label, effect)
    }

    fn change(
        &mut self,
        action: SceneAction,
        label: &'static str,
        effect: impl Fn(&mut K, SceneAction, &ActionContext<'_>) -> Result<(), SceneError> + 'static,
    ) -> &mut Control {
        let change: Box<Change> = Box::new(move |kind, action, context| {
            kind.downcast_mut().map_or(Ok(()), |kind| effect(kind, action, context))
        });
        self.add(action, label, ControlEffect::Change(change))
    }

    fn add(
        &mut self,
        action: SceneAction,
        label: &'static str,
        effect: ControlEffect,
    ) -> &mut Control {
        let index = self.list.len();
        self.list.push(Control::new(action, label, effect));
        &mut self.list[index]
    }
}
