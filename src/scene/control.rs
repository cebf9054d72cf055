//! A kind's keys. Each is declared once, with its label, its hint and its effect, so the help and
//! the status line cannot offer a key that does nothing.

use std::any::Any;
use std::marker::PhantomData;
use std::mem::discriminant;

use super::setting::SettingType;
use super::viewpoint::Viewpoint;
use super::{
    ActionContext, Animation, Direction, Kind, Scene, SceneAction, SceneError, Search, StepSize,
};
use crate::base::Sign;

/// An action that a scene supports in its current state, with its label and its effect.
pub struct Control {
    /// For a pair or a group of keys, any one of their actions.
    pub action: SceneAction,
    /// What the status line and the help call it.
    pub label: &'static str,
    /// Its position in the status line, lowest first. With `None`, only the help shows it.
    pub rank: Option<u8>,
    pub(super) effect: ControlEffect,
}

type Change = dyn Fn(&mut dyn Any, SceneAction, &ActionContext<'_>) -> Result<(), SceneError>;

type Opening = dyn Fn(&dyn Kind, &ActionContext<'_>) -> Option<Result<Scene, SceneError>>;

/// What a control does.
pub(super) enum ControlEffect {
    Change(Box<Change>),
    /// Gives a scene of another kind.
    Open(Box<Opening>),
    Play(fn(&mut dyn Any) -> Option<&mut dyn Animation>),
    Search(fn(&dyn Kind) -> Option<&dyn Search>),
    Reseed,
    Measure,
    /// The explorer opens an editor.
    Edit,
    /// The explorer opens the next preset of this kind.
    NextPreset,
}

impl Control {
    /// Shows it in the status line, at this rank.
    pub fn hint(&mut self, rank: impl Into<Option<u8>>) {
        self.rank = rank.into();
    }

    /// Whether this control handles `action`, in any direction.
    pub fn handles(&self, action: SceneAction) -> bool {
        discriminant(&self.action) == discriminant(&action)
    }

    /// The control that starts measuring, which every scene has.
    pub(super) fn measure() -> Self {
        Self {
            action: SceneAction::Measure,
            label: "measure",
            rank: None,
            effect: ControlEffect::Measure,
        }
    }
}

/// Collects the controls of a `K`. After each effect, `Kind::validate` runs.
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

    /// A single key whose effect needs the context, or can fail.
    pub fn press_with(
        &mut self,
        action: SceneAction,
        label: &'static str,
        effect: fn(&mut K, &ActionContext<'_>) -> Result<(), SceneError>,
    ) -> &mut Control {
        self.change(action, label, move |kind, _, context| effect(kind, context))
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
        let any = SceneAction::Steer(Direction::Up, StepSize::Normal);
        self.change(any, label, move |kind, action, _| {
            if let SceneAction::Steer(direction, step_size) = action {
                effect(kind, direction, step_size);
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
        self.add(
            SceneAction::Play,
            label,
            ControlEffect::Play(|kind| Some(kind.downcast_mut::<K>()?)),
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

    /// Opens the explorer's editor for this kind.
    pub fn edit(&mut self, label: &'static str) -> &mut Control {
        self.add(SceneAction::Edit, label, ControlEffect::Edit)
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
        self.list.push(Control { action, label, rank: None, effect });
        &mut self.list[index]
    }
}
