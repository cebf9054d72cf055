//! Gives averages their colours. Nothing here needs an orbit, so a new palette, offset or density is
//! quick.

use super::average::{Hues, ON_THE_EDGE, PixelAverage};
use super::coloring::{Coloring, LEVEL_LIGHT};
use super::sample_key::KEPT_HUES;
use super::scheme::ColorScheme;
use crate::picture::harmony;
use crate::picture::{Grid, Pixel, PixelMode, Ramp, Raster, Rgb, Texture};

/// Roots have hues from 0 to 1. An offset turns them round a longer cycle, so that they stay apart.
const HUE_CYCLE: f32 = 1.4;
const FEW_ROOTS: usize = 4;

pub struct Painter<'a> {
    pub ramp: &'a Ramp,
    offset: f32,
    density: f32,
    relief: f32,
    /// A colour for each root, if their hues would not tell them apart.
    root_colors: Vec<Rgb>,
}

impl<'a> Painter<'a> {
    pub fn new(ramp: &'a Ramp, scheme: &ColorScheme) -> Self {
        Self {
            ramp,
            offset: scheme.offset as f32,
            density: scheme.density as f32,
            relief: scheme.relief as f32,
            root_colors: Vec::new(),
        }
    }

    /// The painter for samples of this colouring.
    pub fn for_coloring(self, coloring: &Coloring) -> Self {
        let Coloring::Roots(roots) = coloring else { return self };
        let count = roots.points().len();
        let hues = (0..count).map(|root| self.hue_color(root as f32 / (count - 1).max(1) as f32));
        if count <= FEW_ROOTS && harmony::are_distinct(&hues.collect::<Vec<_>>()) {
            return self;
        }
        Self { root_colors: harmony::distinct_colors(self.ramp, count), ..self }
    }

    pub fn raster(&self, averages: &Grid<PixelAverage>, pixel_mode: PixelMode) -> Raster {
        let pixels = Grid::from_par_fn(averages.width(), averages.height(), |x, y| {
            let pixel = self.pixel(averages[(x, y)]);
            match pixel_mode {
                PixelMode::Solid => pixel,
                PixelMode::Dots => {
                    Pixel { ink: u8::from(is_dot(averages, x, y)) * u8::MAX, ..pixel }
                }
            }
        });
        Raster { pixels, texture: Texture::Field, backdrop: self.ramp.backdrop() }
    }

    /// The ink is how much a pixel stands out: 0 far outside and deep inside, 1 on the edge.
    #[inline]
    fn pixel(&self, average: PixelAverage) -> Pixel {
        // Most pixels are flat and wholly outside.
        let is_plain =
            matches!((average.hues, self.relief, average.outside()), (Hues::None, 0.0, 1.0));
        let color = if is_plain {
            self.ramp.at(self.cycled(average.position()))
        } else {
            self.color(average)
        };
        let strength = (average.position() * 1.45).min(1.0) * average.outside();
        let ink = if let Hues::Indices(_) = average.hues {
            color.luma()
        } else {
            (strength.powi(2) * 255.0) as u8
        };
        Pixel { color, ink, draft_level: average.draft_level }
    }

    fn color(&self, average: PixelAverage) -> Rgb {
        let slope = self.relief * (f32::from(average.light) - f32::from(LEVEL_LIGHT)) / 127.0;
        // Light would not show on the backdrop, so a relief lifts the dark end of the ramp.
        let position = average.position()
            + (0.17 * self.relief + 0.14 * slope) * (1.0 - average.position()).powi(2);
        let flat = match average.hues {
            Hues::None | Hues::Inside(_) => self.ramp.at(self.cycled(position)),
            Hues::Roots(hues) => self.basin(hues, position),
            Hues::Indices(indices) => {
                Rgb::mean(indices.map(|index| self.indexed(index))).unwrap_or_default()
            }
        };
        let outside = lit(flat, slope);
        match (average.hues, average.outside().powi(2)) {
            (_, 1.0) => outside,
            (Hues::Inside([hue, light]), escaped) => self
                .ramp
                .vivid(f32::from(hue) / 255.0)
                .lit(f32::from(light) / 255.0)
                .mix(outside, escaped),
            (_, 0.0) => Rgb::BLACK,
            (_, escaped) => outside.lit(escaped),
        }
    }

    fn cycled(&self, position: f32) -> f32 {
        folded(position * self.density + 2.0 * self.offset)
    }

    /// Colour 0 stays out of the cycle, as it does in Fractint.
    fn indexed(&self, index: u8) -> Rgb {
        let cycled = |index: u8| {
            ((f32::from(index) * self.density + 255.0 * self.offset + 0.5) as u32 % 255 + 1) as u8
        };
        self.ramp.level(index.checked_sub(1).map_or(0, cycled))
    }

    /// A basin has its root's colour. It is dim at the root, and glows at its edge. Where roots differ in
    /// lightness too, it dims far less.
    fn basin(&self, hues: [u8; KEPT_HUES], position: f32) -> Rgb {
        let colors = hues.map(|hue| self.root_color(f32::from(hue) / 255.0));
        let color = Rgb::mean(colors).unwrap_or_default();
        let position = folded(position * self.density);
        let edge = ((position - 0.45) * 2.2).clamp(0.0, 0.8);
        let strength =
            if self.root_colors.is_empty() { 0.3 + 2.0 * position } else { 0.8 + 0.6 * position };
        self.ramp.backdrop().mix(color, strength.min(1.0)).mix(self.ramp.at(0.57), edge)
    }

    fn root_color(&self, hue: f32) -> Rgb {
        let count = self.root_colors.len();
        if count == 0 {
            return self.hue_color((hue + HUE_CYCLE * self.offset) % HUE_CYCLE);
        }
        let index = (hue * (count - 1) as f32).round() + self.offset * count as f32;
        let [from, to] = [0, 1].map(|next| self.root_colors[(index as usize + next) % count]);
        from.mix(to, index.fract())
    }

    /// A colour from either side of the ramp's pale middle.
    fn hue_color(&self, hue: f32) -> Rgb {
        self.ramp.at(if hue < 0.45 { 0.27 + 0.4 * hue } else { 0.51 + 0.36 * hue.min(1.3) })
    }
}

/// A ramp's two ends differ, so a cycle runs up it and back down.
fn folded(along: f32) -> f32 {
    if along <= 1.0 { along } else { 1.0 - (along % 2.0 - 1.0).abs() }
}

/// A colour on a slope, from −1 away from the light to 1 facing it.
fn lit(color: Rgb, slope: f32) -> Rgb {
    match slope {
        0.0 => color,
        ..0.0 => color.mix(Rgb::BLACK, -0.55 * slope),
        _ => color.mix(color.brightened(), 0.25 * slope * slope),
    }
}

/// Whether a pixel gets a dot. Dots trace the boundary of the set, or only its ridges where the
/// boundary fills the area.
fn is_dot(averages: &Grid<PixelAverage>, x: usize, y: usize) -> bool {
    let average = averages[(x, y)];
    if average.outside() < 0.5 || average.nearness() < ON_THE_EDGE {
        return false;
    }
    let outside = averages.around(x, y, 3).filter(|other| other.outside() > 0.0);
    let (sum, count) =
        outside.fold((0.0, 0.0), |(sum, count), other| (sum + other.position(), count + 1.0));
    average.position() >= sum / count - 0.012
}
