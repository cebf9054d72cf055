//! Settings on their way from one value to another.

use super::{Assignment, Literal, Scene, SceneError};
use crate::base::{Decimal, Wide};
use crate::picture::Frame;

/// A plain number glides in at least this many steps, and has no more digits than they need.
const STEPS: f64 = 300.0;

/// Where these are `auto`, a glide starts from the view that fits the frame.
const OF_THE_VIEW: [&str; 2] = ["center", "radius"];

impl Scene {
    /// Refuses a goal that is a number, if there is no number to start from.
    pub fn check_glide(&self, goals: &[Assignment]) -> Result<(), SceneError> {
        self.with(goals)?;
        let entries = self.entries();
        let is_auto = |name: &str| {
            entries.iter().any(|entry| entry.name == name && entry.value == Literal::text("auto"))
        };
        let mut numbers = goals.iter().filter(|goal| goal.value.decimal().is_ok());
        match numbers.find(|goal| is_auto(&goal.name) && !OF_THE_VIEW.contains(&goal.name.as_str()))
        {
            Some(Assignment { name, .. }) => Err(SceneError::about(
                name,
                format!("{name} cannot glide from `auto`. Give it a start in `set`."),
            )),
            None => Ok(()),
        }
    }

    /// With its settings a `share` of the way from those of `start` to the `goals`. What cannot
    /// glide changes halfway.
    pub fn glided(&self, start: &Self, goals: &[Assignment], share: f64, frame: Frame) -> Self {
        let entries =
            start.view(frame).map_or_else(|| start.entries(), |view| start.placed(view).entries());
        goals.iter().fold(self.clone(), |scene, goal| {
            let with = |value: Literal| scene.with(&[Assignment::new(&goal.name, value)]).ok();
            let value = entries
                .iter()
                .find(|entry| entry.name == goal.name)
                .and_then(|entry| between(&entry.value, &goal.value, share, entry.goes_by_ratios));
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
        let entries = scene
            .glided(&scene, std::slice::from_ref(&goal), share, Frame::square(100, 100))
            .entries();
        entries.into_iter().find(|entry| entry.name == goal.name).unwrap().shown
    }

    #[test]
    fn numbers_glide_in_few_digits_and_counts_by_ratios() {
        assert_eq!(glided("tree", "angle=8", "angle=30", 0.5), "19");
        assert_eq!(glided("tree", "angle=8", "angle=30", 0.999_87), "30");
        assert_eq!(glided("planet", "faults=10", "faults=100000", 0.5), "1000");
        assert_eq!(glided("planet", "faults=0", "faults=100", 0.5), "50");
        let radius = |share: f64| {
            glided("tree", "radius=auto", "radius=1e-6", share).parse::<f64>().unwrap()
        };
        assert!((radius(0.5) / (radius(0.0) * 1e-6).sqrt() - 1.0).abs() < 1e-3);
        assert_eq!(glided("planet", "show=globe", "show=map", 0.6), "map");
    }
}
