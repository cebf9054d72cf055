//! The sources of a terrain's heights.

use crate::base::text::counted;
use crate::base::{Cancelled, Progress};
use crate::fractal::terrain::{Craters, Surface, SurfaceMethod};
use crate::kinds::hurst::HURST;
use crate::kinds::terrain::levels;
use crate::picture::Grid;
use crate::scene::Fact;
use crate::scene::setting::{Choice, Count, Setting, SteppedReal};

pub const POWER: SteppedReal = SteppedReal::new(0.2, 5.0, 0.2);
pub const METHOD: Choice<SurfaceMethod> = Choice(&[
    ("circulant", SurfaceMethod::Circulant),
    ("midpoint", SurfaceMethod::Midpoint),
    ("fourier", SurfaceMethod::Fourier),
    ("cuts", SurfaceMethod::Cuts),
]);
pub const COUNT: Count = Count::geometric(0, 100_000, &[1, 2, 5], 10);
pub const RIM: SteppedReal = SteppedReal::new(0.0, 1.0, 0.05);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeightSource {
    Fractal { surface: Surface, sea: f64, power: f64 },
    Craters(Craters),
}

impl HeightSource {
    pub fn fractal() -> Self {
        Self::Fractal {
            surface: Surface { method: SurfaceMethod::Circulant, hurst: 0.8, seed: 1 },
            sea: 0.3,
            power: 1.4,
        }
    }

    pub fn craters() -> Self {
        Self::Craters(Craters { count: 2000, rim: 0.3, seed: 1 })
    }

    /// The source with its display-only settings reset, for use as a cache key.
    pub fn raw(self) -> Self {
        match self {
            Self::Fractal { surface, .. } => Self::Fractal { surface, sea: 0.0, power: 1.0 },
            Self::Craters(_) => self,
        }
    }

    /// Generates a grid of at least `side` × `side` heights.
    pub fn heights(self, side: usize, progress: Progress<'_>) -> Result<Grid<f32>, Cancelled> {
        match self {
            Self::Fractal { surface, .. } => surface.heights(side, progress),
            Self::Craters(craters) => craters.heights(side, progress),
        }
    }

    pub fn settings(&mut self) -> Vec<Setting<'_>> {
        match self {
            Self::Fractal { surface: Surface { method, hurst, seed }, sea, power } => vec![
                Setting::new(
                    "hurst",
                    hurst,
                    HURST,
                    "Low is rough and high is smooth. The Earth's is about 0.85.",
                ),
                levels::sea(sea),
                Setting::new(
                    "power",
                    power,
                    POWER,
                    "The power that land heights are raised to: above 1 flattens the lowlands, below 1 the peaks.",
                ),
                Setting::new(
                    "method",
                    method,
                    METHOD,
                    "How the heights are made. Only circulant is exact.",
                ),
                Setting::seed(seed),
            ],
            Self::Craters(Craters { count, rim, seed }) => vec![
                Setting::new("count", count, COUNT, "The number of craters."),
                Setting::new("rim", rim, RIM, "A rim's height divided by its crater's depth."),
                Setting::seed(seed),
            ],
        }
    }

    pub fn facts(self) -> Vec<Fact> {
        match self {
            Self::Fractal { surface: Surface { method, hurst, .. }, .. } => vec![
                Fact::number("hurst", hurst).by("H"),
                Fact::number("dimension", 3.0 - hurst).by("D = 3 − H"),
                Fact::number("coast_dimension", 2.0 - hurst).by("2 − H"),
                Fact::flag("exact", method == SurfaceMethod::Circulant),
            ],
            Self::Craters(craters) => vec![
                Fact::count("count", craters.count),
                Fact::number(
                    "largest_radius",
                    craters.impacts().map(|(_, radius)| radius).fold(0.0, f64::max),
                ),
            ],
        }
    }

    pub fn status(self) -> Vec<String> {
        match self {
            Self::Fractal { surface: Surface { method, hurst, .. }, sea, .. } => vec![
                format!("H = {hurst:.2}"),
                format!("D = {:.2}", 3.0 - hurst),
                format!("{:.0}% sea", sea * 100.0),
                METHOD.name(method).to_owned(),
            ],
            Self::Craters(craters) => vec![
                counted(craters.count, "crater"),
                "N(> A) ~ 1/A".to_owned(),
                format!("rims {}", craters.rim),
            ],
        }
    }
}
