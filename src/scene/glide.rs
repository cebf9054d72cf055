//! Settings on their way from one value to another.

use super::{Assignment, Literal, Scene};
use crate::base::{Decimal, Wide};

impl Scene {
    /// With its settings a `share` of the way from those of `start` to the `goals`. What cannot
    /// glide changes halfway.
    pub fn glided(&self, start: &Self, goals: &[Assignment], share: f64) -> Self {
        let entries = start.entries();
        goals.iter().fold(self.clone(), |scene, goal| {
            let with = |value: Literal| scene.with(&[Assignment::new(&goal.name, value)]).ok();
            let value = entries.iter().find(|entry| entry.name == goal.name).and_then(|entry| {
                between(&entry.value, &goal.value, share, ["radius", "span"].contains(&entry.name))
            });
            let whole = || with(Literal::number(value.as_ref()?.decimal().ok()?.to_f64().round()));
            let changed = value
                .clone()
                .and_then(with)
                .or_else(whole)
                .or_else(|| with(goal.value.clone()).filter(|_| share > 0.5));
            changed.unwrap_or(scene)
        })
    }
}

/// A `share` of the way between two values, as far as they are numbers. A zoom goes by ratios.
fn between(from: &Literal, to: &Literal, share: f64, is_zoom: bool) -> Option<Literal> {
    if let (Literal::List(parts), goals) =
        (from, if from.to_string().contains(';') { to.rows() } else { to.items() })
    {
        let parts = parts.iter().zip(&goals).map(|(from, to)| between(from, to, share, is_zoom));
        return parts.collect::<Option<_>>().map(Literal::List);
    }
    let (start, goal) = (from.decimal().ok()?, to.decimal().ok()?);
    if is_zoom {
        let [start, goal] = [start, goal].map(|length| length.to_wide().log10());
        return Some(Literal::text(Wide::from_log10(start + (goal - start) * share).rounded(4)));
    }
    // Counted back from the goal, whose digits are all kept.
    Some(Literal::text(&goal + &Decimal::from_wide((&start - &goal).to_wide() * (1.0 - share), 3)))
}
