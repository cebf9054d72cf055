//! Shading for 3D scenes: diffuse light, ambient occlusion, and averaging samples into pixels.

use super::depth::DepthBuffer;
use super::{Frame, Grid, Pixel, PixelMode, Point3, Raster, Rgb, Texture};
use crate::base::{Cancelled, Progress};

/// A 4×4 Bayer matrix, for ordered dithering.
const DITHER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
/// The offsets at which ambient occlusion is sampled, near and far. Each is also used negated.
const PROBES: [[f64; 2]; 6] =
    [[1.0, 0.1], [-0.1, 0.7], [0.3, 0.32], [-0.2, 0.17], [0.02, 0.12], [0.07, -0.02]];

/// A colour, and the fraction of full illumination that falls on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct LitColor {
    pub color: Rgb,
    pub light: f32,
}

/// Diffuse light from `direction`, plus ambient light from the sky, on a surface with this
/// `normal`.
pub fn lambert(normal: Point3, direction: Point3) -> f32 {
    (0.11 + 0.05 * normal.y + 0.06 * normal.z + 0.84 * normal.dot(&direction).max(0.0)) as f32
}

impl<T: Copy + Default + Send + Sync> DepthBuffer<T> {
    /// Screen-space ambient occlusion within `reach` of a sample: 0 is fully occluded, 1 is open.
    /// Opposite probes cancel on any flat face, so only hollows darken.
    pub fn ambient_occlusion(&self, x: usize, y: usize, point: Point3, reach: f64) -> f32 {
        let pixels = reach * self.projector.scale(point.z);
        let own = self.projector.nearness(point.z);
        let occlusion = |&[across, down]: &[f64; 2]| {
            let (dx, dy) = ((across * pixels) as isize, (down * pixels) as isize);
            let rise =
                |way: isize| self.nearness(x as isize + way * dx, y as isize + way * dy) - own;
            ((rise(1) + rise(-1)) / (reach * 1.5)).clamp(0.0, 1.0)
        };
        1.0 - (PROBES.iter().map(occlusion).sum::<f64>() / PROBES.len() as f64) as f32
    }
}

/// What a scene shows at each position of a supersampled frame.
pub trait Sampler: Fn(usize, usize) -> Option<LitColor> + Sync {}

impl<F: Fn(usize, usize) -> Option<LitColor> + Sync> Sampler for F {}

/// Averages each pixel's samples in `fine`. Dots are dithered, so that the shape shows
/// without colour too.
pub fn lit_raster(
    sample: impl Sampler,
    fine: Frame,
    frame: Frame,
    backdrop: Rgb,
    progress: Progress<'_>,
) -> Result<Raster, Cancelled> {
    let (across, down) = (fine.width / frame.width.max(1), fine.height / frame.height.max(1));
    let rows = progress.tasks(frame.height);
    let pixels = Grid::from_par_fn(frame.width, frame.height, |x, y| {
        let wanted = if x == 0 { rows.finish_one() } else { progress.cancel.check() };
        if wanted.is_err() {
            return Pixel::BLANK;
        }
        let mut sum = [0f32; 3];
        let mut light = 0.0;
        let mut count = 0.0;
        let places = (y * down..(y + 1) * down)
            .flat_map(|y| (x * across..(x + 1) * across).map(move |x| (x, y)));
        for lit in places.filter_map(|(x, y)| sample(x, y)) {
            // Squaring is a cheap approximation of conversion to linear light.
            let channels = lit.color.0.map(f32::from);
            sum = std::array::from_fn(|at| sum[at] + channels[at] * channels[at] * lit.light);
            light += lit.light;
            count += 1.0;
        }
        if count == 0.0 {
            return Pixel::new(backdrop, 0);
        }
        let color = Rgb(sum.map(|sum| (sum / count).sqrt() as u8));
        let covered = count / (across * down) as f32;
        let brightness = covered * (light / count).sqrt();
        match frame.pixel_mode {
            PixelMode::Solid => {
                Pixel::new(backdrop.mix(color, covered), (brightness * 255.0) as u8)
            }
            PixelMode::Dots => {
                let is_on = brightness.powi(2) * 18.0 > f32::from(DITHER[y % 4][x % 4]) + 0.5;
                Pixel::new(color.mix(color.brightened(), 0.35), if is_on { u8::MAX } else { 0 })
            }
        }
    });
    let texture =
        if frame.pixel_mode == PixelMode::Solid { Texture::Field } else { Texture::Figure };
    progress.reach(1.0).map(|()| Raster { pixels, texture, backdrop })
}
