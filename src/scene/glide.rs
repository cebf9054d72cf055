//! Settings on their way from one value to another.

use super::{Assignment, Literal, Scene};
use crate::base::{Decimal, Wide};

/// These settings range over many powers of ten.
const BY_RATIOS: &[&str] = &["radius", "span", "points", "faults", "count", "iterations"];
/// A plain number glides in at least this many steps, and has no more digits than they need.
const STEPS: f64 = 300.0;

impl Scene {
    /// With its settings a `share` of the way from those of `start` to the `goals`. What cannot
    /// glide changes halfway.
    pub fn glided(&self, start: &Self, goals: &[Assignment], share: f64) -> Self {
        let entries = start.entries();
        goals.iter().fold(self.clone(), |scene, goal| {
            let with = |value: Literal| scene.with(&[Assignment::new(&goal.name, value)]).ok();
            let value = entries.iter().find(|entry| entry.name == goal.name).and_then(|entry| {
                between(&entry.value, &goal.value, share, BY_RATIOS.contains(&entry.name))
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

/// A `share` of the way between two values, as far as they are numbers.
fn between(from: &Literal, to: &Literal, share: f64, by_ratios: bool) -> Option<Literal> {
    if let (Literal::List(parts), goals) =
        (from, if from.to_string().contains(';') { to.rows() } else { to.items() })
    {
        let parts = parts.iter().zip(&goals).map(|(from, to)| between(from, to, share, by_ratios));
        return parts.collect::<Option<_>>().map(Literal::List);
    }
    let (start, goal) = (from.decimal().ok()?, to.decimal().ok()?);
    if share >= 1.0 || start == goal {
        return Some(to.clone());
    }
    if by_ratios && [&start, &goal].iter().all(|end| end.to_wide().mantissa() > 0.0) {
        let [start, goal] = [start, goal].map(|length| length.to_wide().log10());
        return Some(Literal::text(Wide::from_log10(start + (goal - start) * share).rounded(4)));
    }
    // Counted back from the goal, whose digits are all kept.
    let way = (&start - &goal).to_wide();
    let left = Decimal::from_wide(way * (1.0 - share), 3);
    let step = Decimal::new(1, (way.log10() - STEPS.log10()).floor() as i32);
    Some(Literal::text(
        &goal + &if let Literal::Bare(_) = from { left.snapped(&step) } else { left },
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glided(kind: &str, from: &str, to: &str, share: f64) -> String {
        let (scene, goal): (Scene, Assignment) =
            (Scene::new(kind, &[from.parse().unwrap()]).unwrap(), to.parse().unwrap());
        let entries = scene.glided(&scene, std::slice::from_ref(&goal), share).entries();
        entries.into_iter().find(|entry| entry.name == goal.name).unwrap().shown
    }

    #[test]
    fn numbers_glide_in_few_digits_and_counts_by_ratios() {
        assert_eq!(glided("tree", "angle=8", "angle=30", 0.5), "19");
        assert_eq!(glided("tree", "angle=8", "angle=30", 0.999_87), "30");
        assert_eq!(glided("planet", "faults=10", "faults=100000", 0.5), "1000");
        assert_eq!(glided("planet", "faults=0", "faults=100", 0.5), "50");
        assert_eq!(glided("planet", "show=globe", "show=map", 0.6), "map");
    }
}
