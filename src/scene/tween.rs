//! Interpolates settings between two values, for the pages of a tour.

use super::setting::SettingError;
use super::{Assignment, Literal, Scene, SceneError, SettingEntry};
use crate::base::{Decimal, FloatExp};
use crate::picture::Frame;

/// A number is rounded to as few digits as still give at least this many distinct steps.
const STEPS: f64 = 300.0;

/// The settings of the view. If they are `auto`, a tween starts from the automatic view.
const VIEW_SETTINGS: [&str; 2] = ["center", "radius"];

impl Scene {
    /// Checks the goals. A numeric goal is an error if its setting is `auto`, unless `auto` stands
    /// for a known number.
    pub fn check_tween(&self, goals: &[Assignment]) -> Result<(), SceneError> {
        self.with(goals)?;
        let entries = self.entries_with_counts(Frame::square(1, 1));
        let is_auto = |name: &str| {
            entries.iter().any(|entry| entry.name == name && entry.value == Literal::text("auto"))
        };
        let mut numbers = goals.iter().filter(|goal| goal.value.decimal().is_ok());
        match numbers
            .find(|goal| is_auto(&goal.name) && !VIEW_SETTINGS.contains(&goal.name.as_str()))
        {
            Some(Assignment { name, .. }) => {
                Err(SceneError::about(name, SettingError::TweenFromAuto(name.clone())))
            }
            None => Ok(()),
        }
    }

    /// This scene with its settings this `fraction` of the way from `start` to `goals`. Settings
    /// that cannot be interpolated switch at the halfway point.
    pub fn tweened(&self, start: &Self, goals: &[Assignment], fraction: f64, frame: Frame) -> Self {
        let placed = start.view(frame).map(|view| start.placed(view));
        let entries = placed.as_ref().unwrap_or(start).entries_with_counts(frame);
        let is_of_view = |goal: &&Assignment| VIEW_SETTINGS.contains(&goal.name.as_str());
        // Centre and radius are interpolated together, so the new centre stays in view.
        let zoom = (goals.iter().filter(is_of_view).count() == VIEW_SETTINGS.len())
            .then(|| {
                Some(start.view(frame)?.towards(&start.with(goals).ok()?.view(frame)?, fraction))
            })
            .flatten();
        let first = zoom.clone().map_or_else(|| self.clone(), |view| self.placed(view));
        goals
            .iter()
            .filter(|goal| zoom.is_none() || !is_of_view(goal))
            .fold(first, |scene, goal| {
                scene.with_interpolated(goal, &entries, fraction).unwrap_or(scene)
            })
    }

    fn with_interpolated(
        &self,
        goal: &Assignment,
        starts: &[SettingEntry],
        fraction: f64,
    ) -> Option<Self> {
        let with = |value: Literal| self.with(&[Assignment::new(&goal.name, value)]).ok();
        let start = starts.iter().find(|entry| entry.name == goal.name);
        let value = start
            .and_then(|start| between(&start.value, &goal.value, fraction, start.is_geometric));
        let whole = || with(Literal::number(value.as_ref()?.decimal().ok()?.to_f64().round()));
        let switched = || with(goal.value.clone()).filter(|_| fraction > 0.5);
        value.clone().and_then(with).or_else(whole).or_else(switched)
    }
}

/// Interpolates between two numbers or lists of numbers. `None` for any other values.
fn between(from: &Literal, to: &Literal, fraction: f64, is_geometric: bool) -> Option<Literal> {
    if let (Literal::List(parts), goals) =
        (from, if from.to_string().contains(';') { to.rows() } else { to.items() })
    {
        let parts =
            parts.iter().zip(&goals).map(|(from, to)| between(from, to, fraction, is_geometric));
        return parts.collect::<Option<_>>().map(Literal::List);
    }
    let start = from.decimal().ok()?;
    let goal = to.decimal().ok()?;
    if fraction >= 1.0 || start == goal {
        return Some(to.clone());
    }
    if is_geometric && [&start, &goal].iter().all(|end| end.to_float_exp().mantissa() > 0.0) {
        let [start, goal] = [start, goal].map(|length| length.to_float_exp().log10());
        return Some(Literal::text(
            FloatExp::from_log10(start + (goal - start) * fraction).rounded(4),
        ));
    }
    // Computed as an offset from the goal, so that all of the goal's digits are kept.
    let difference = (&start - &goal).to_float_exp();
    let left = Decimal::from_float_exp(difference * (1.0 - fraction), 3);
    let step = Decimal::new(1, (difference.log10() - STEPS.log10()).floor() as i32);
    Some(Literal::text(
        &goal + &if let Literal::Bare(_) = from { left.snapped(&step) } else { left },
    ))
}
