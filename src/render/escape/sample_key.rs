//! What a picture's samples depend on, and where they lie in a pixel.

use super::plane::EscapeTime;
use super::{Averaging, Coloring, Interior};
use crate::fractal::escape::EscapeSystem;
use crate::picture::{Frame, PixelMode};

const THIRD: f64 = 1.0 / 3.0;
/// The offsets of a pixel's samples from its centre. The centre comes first.
#[rustfmt::skip]
const NINE: &[[f64; 2]] = &[
    [0.0, 0.0], [-THIRD, -THIRD], [0.0, -THIRD], [THIRD, -THIRD], [-THIRD, 0.0],
    [THIRD, 0.0], [-THIRD, THIRD], [0.0, THIRD], [THIRD, THIRD],
];
/// A cheaper pattern for dots and very large pictures, where each pixel matters less, and for
/// orbits that all run to the limit.
const FIVE: &[[f64; 2]] = &[[0.0, 0.0], [-0.2, -0.4], [0.2, 0.4], [0.4, -0.2], [-0.4, 0.2]];
/// For shadings that keep each sample's colour. Two of these lie on the other squares of the
/// chessboard with which formulas blend two pictures.
const SEPARATE: &[[f64; 2]; KEPT_HUES] =
    &[[0.0, 0.0], [-0.2, -0.4], [0.4, -0.15], [0.2, 0.4], [-0.4, 0.15]];
pub const KEPT_HUES: usize = 5;
/// A preview is not anti-aliased.
const ONE: &[[f64; 2]] = &[[0.0, 0.0]];
/// From this many pixels on, a picture takes fewer samples.
const LARGE: usize = 1 << 19;

/// Everything that a sample depends on, except its position.
#[derive(Clone, Debug, PartialEq)]
pub struct SampleKey {
    pub system: EscapeSystem,
    pub frame: Frame,
    pub coloring: Coloring,
    pub interior: Interior,
    /// The direction of the light in degrees, if there is a relief.
    pub light: Option<f64>,
    pub is_antialiased: bool,
    /// Nearness is measured in lengths of this many pixels.
    pub nearness_unit: f64,
}

impl SampleKey {
    pub fn new(
        scene: &dyn EscapeTime,
        system: EscapeSystem,
        coloring: Coloring,
        frame: Frame,
    ) -> Self {
        let scheme = &scene.plane().scheme;
        let light = (scheme.relief > 0.0).then_some(scheme.light);
        Self {
            system,
            frame,
            coloring,
            interior: scene.interior(),
            light,
            is_antialiased: scheme.antialias,
            // A preview has the glow of the finished picture.
            nearness_unit: frame.shorter_side() / frame.finished().shorter_side(),
        }
    }

    pub fn pattern(&self) -> &'static [[f64; 2]] {
        match self.frame.supersampling() {
            _ if self.frame.is_preview() || !self.is_antialiased => ONE,
            _ if self.coloring.abilities().averaging != Averaging::Positions => SEPARATE,
            _ if self.coloring == Coloring::Exponent || self.is_large() => FIVE,
            ..3 => FIVE,
            _ => NINE,
        }
    }

    pub fn is_large(&self) -> bool {
        self.frame.area() >= LARGE && self.frame.pixel_mode == PixelMode::Solid
    }

    /// Whether the samples change smoothly wherever the distance estimates are large.
    pub fn may_interpolate(&self) -> bool {
        self.coloring.abilities().follows_distance
            && self.is_antialiased
            && !matches!(self.system, EscapeSystem::Code(_))
    }

    /// The number of samples in the whole frame.
    pub fn count(&self) -> usize {
        self.frame.area() * self.pattern().len()
    }
}
