//! What iterated function systems share, in the plane and in space.

mod error;
pub mod maps;

use std::time::Duration;

use crate::base::FloatExp;
use crate::base::text::{counted, rough, significant, trimmed};
use crate::fractal::ifs::{Affine, System, WrittenMap};
use crate::picture::{Bounds, Vector};
use crate::scene::setting::{Adaptive, Count, Setting};
use crate::scene::{Fact, SceneError, Tick};

pub use error::IfsError;
pub use maps::{BoundsType, CornersType, MapsType};

pub const OVERLAP: &str =
    "the pieces overlap too heavily to be followed, so the result is approximate.";
const POINTS: Count = Count::geometric(0, 2_000_000_000, &[1], 10);

pub fn step(value: &mut Option<u64>, accepts: Adaptive) -> Setting<'_> {
    let help = "How many times the maps are applied to the start. auto goes on until the pixels show no more.";
    Setting::new("step", value, accepts, help)
}

/// The type of the chaos game's `points`, of which `auto` takes at least `least`.
pub const fn point_count(least: u64) -> Adaptive {
    Adaptive { range: POINTS, default: least }
}

pub fn points(value: &mut Option<u64>, accepts: Adaptive) -> Setting<'_> {
    let help = "How many points the chaos game plots. auto takes enough for the pixels.";
    Setting::new("points", value, accepts, help)
}

/// The system of one map, which halves everything.
pub fn halving<const D: usize>() -> System<D> {
    System::new(vec![WrittenMap::of(&Affine::<D>::about(
        Vector::zeros(),
        nalgebra::SMatrix::identity() / 2.0,
    ))])
}

/// A frame with rounded coordinates that fits the attractor closely, unless that is nearly flat.
pub fn tight_box<const D: usize>(system: &System<D>) -> Bounds<D> {
    let attractor = system.bounds();
    let stage = system.stage();
    let is_thick = attractor.size().min() > stage.size().max() / 8.0;
    let start_box = if is_thick { attractor } else { attractor.joined(stage) };
    let resolution = 10f64.powf(3.0 - start_box.size().max().log10().round());
    let rounded =
        |along: f64| FloatExp::from((along * resolution).round() / resolution).rounded(14).to_f64();
    let round = Bounds { low: start_box.low.map(rounded), high: start_box.high.map(rounded) };
    if round.size().min() > 0.0 { round } else { start_box }
}

/// The steps need every map to contract. The chaos game needs that only on average, and gets a warning.
pub fn check<const D: usize>(
    system: &System<D>,
    is_game: bool,
) -> Result<Option<String>, SceneError> {
    let Some((index, factor)) = system.expanding_map() else { return Ok(None) };
    if !is_game || system.mean_contraction() > 0.9999 {
        return Err(SceneError::about("maps", IfsError::Stretches { index, factor }).at(index));
    }
    Ok(Some(format!(
        "map {} stretches by {}. The chaos game settles all the same, but the steps would not.",
        index + 1,
        trimmed(factor, 4)
    )))
}

pub fn facts<const D: usize>(system: &System<D>) -> Vec<Fact> {
    let mut facts = vec![Fact::number("contraction", system.contraction())];
    if let Some(dimension) = system.similarity_dimension() {
        let mut fact = Fact::number("similarity_dimension", dimension);
        if system.has_overlap() {
            fact.text += ", but the copies overlap, so the true dimension is lower";
        }
        facts.push(fact);
        facts.extend(system.has_overlap().then(|| Fact::flag("copies_overlap", true)));
    }
    let fixed_points: Vec<_> = system.maps().iter().map(Affine::fixed_point).collect();
    facts.push(Fact::points("fixed_points", &fixed_points));
    let chances: Vec<_> = system.chances().iter().map(|&chance| significant(chance, 3)).collect();
    facts.push(Fact::new("weights", system.chances(), chances.join(" ")));
    facts
}

pub fn dimension_status<const D: usize>(system: &System<D>) -> Option<String> {
    let dimension = system.similarity_dimension()?;
    Some(if system.has_overlap() {
        format!("copies overlap: D < {dimension:.3}")
    } else {
        format!("similarity D = {dimension:.3}")
    })
}

/// How long the animation shows a step. A step that changes little is shown briefly.
pub fn step_tick<const D: usize>(system: &System<D>) -> Tick {
    Tick::after(Duration::from_secs_f64((-1.3 * system.contraction().ln()).clamp(0.15, 1.0)))
}

/// The number of copies of the start shape: `maps` to the power `step`.
#[derive(Clone, Copy)]
pub struct PieceCount {
    pub maps: usize,
    pub step: u64,
}

impl PieceCount {
    /// The exact count, or `None` if an `f64` cannot hold it exactly.
    fn count(self) -> Option<u64> {
        (self.maps as u64).checked_pow(self.step as u32).filter(|&pieces| pieces <= 1 << 53)
    }

    fn roughly(self) -> String {
        rough(self.step as f64 * (self.maps as f64).log10())
    }

    pub fn fact(self, name: &'static str) -> Fact {
        let huge = || Fact::new(name, (self.maps as f64).powi(self.step as i32), self.roughly());
        self.count().map_or_else(huge, |count| Fact::count(name, count))
    }

    pub fn facts(self) -> Vec<Fact> {
        vec![Fact::count("step", self.step), self.fact("pieces")]
    }

    pub fn status(self) -> Vec<String> {
        let few = self.count().filter(|&count| count < 10_000_000);
        let pieces = few
            .map_or_else(|| format!("{} pieces", self.roughly()), |count| counted(count, "piece"));
        vec![format!("step {}", self.step), pieces]
    }
}
