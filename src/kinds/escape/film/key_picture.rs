//! A picture with several samples for each pixel of a frame. All the frames until the next halving
//! of the radius are cut from it. Counts and distances are resampled, not colours.

use rayon::prelude::*;

use crate::base::{Cancelled, FloatExp, Progress};
use crate::fractal::escape::EscapeSystem;
use crate::kinds::escape::EscapeKind;
use crate::kinds::escape::cache::{EscapeCache, picture_bailout};
use crate::kinds::escape::interpolation;
use crate::kinds::escape::samples::{Pass, SampleGrid, SampleKey};
use crate::kinds::escape::shade::{ColorRange, Shade};
use crate::kinds::escape::shading::{Interior, Sample, Shading, magnified};
use crate::picture::{Frame, Grid};

/// The samples along a pixel's side.
const FINENESS: usize = 2;
/// A larger frame's key pictures would take too much memory.
const MOST_PIXELS: usize = 2_100_000;
/// The rows that are computed together.
const ROWS: usize = 64;
/// The steps in the table that converts nearness.
const LEVELS: usize = 1024;
/// The next key picture fades in from its edge over this share of its size.
const FEATHER: f32 = 0.1;

/// Over an area: the sums of the position and of the light where it is outside, and of that area.
type Sums = [f32; 3];

pub struct KeyPicture {
    samples: SampleGrid,
    radius: FloatExp,
}

impl KeyPicture {
    /// `None` for a scene that has more to it than positions on the ramp.
    pub fn of(
        scene: &dyn EscapeKind,
        frame: Frame,
        progress: Progress<'_>,
    ) -> Result<Option<Self>, Cancelled> {
        let (plane, shading) = (scene.plane(), scene.shading(frame, progress.cancel)?);
        let is_plain = !matches!(
            shading,
            Shading::Roots(_) | Shading::Exponent | Shading::Indexed(..)
        ) && !matches!(scene.system(frame, plane.bailout), EscapeSystem::Code(code) if code.screen.is_some())
            && scene.interior() == Interior::Black
            && plane.scheme.antialias
            && !plane.orbit
            && !plane.inset;
        let fine = frame.finer(FINENESS);
        if !is_plain || frame.area() > MOST_PIXELS || scene.check_frame(fine).is_err() {
            return Ok(None);
        }
        let mut escape_cache = EscapeCache::new(scene, fine, picture_bailout(scene, fine), None);
        let plan =
            escape_cache.plan(scene, fine, Progress::silent(progress.cancel), |_, _| Ok(()))?;
        // It is first seen at half of its size.
        let sample_key =
            SampleKey::new(scene, escape_cache.probe_key.system.clone(), shading, fine);
        let is_interpolated = interpolation::is_possible(&sample_key);
        let sample_key =
            SampleKey { is_antialiased: false, nearness_unit: 2.0 * FINENESS as f64, ..sample_key };
        let mut samples = SampleGrid::new(sample_key, &plane.view, 0..fine.height);
        for top in (0..fine.height).step_by(ROWS) {
            let pixels = (top..fine.height.min(top + ROWS))
                .flat_map(|y| (0..fine.width).map(move |x| (x, y)));
            if is_interpolated {
                interpolation::fill_centers(
                    &mut samples,
                    &pixels.clone().collect::<Vec<_>>(),
                    &escape_cache.sampler,
                    plan,
                    progress.cancel,
                )?;
            }
            let missing = samples.missing_of(pixels, Pass::Centers(1), plan.limit);
            samples.compute(
                &escape_cache.sampler,
                &missing,
                plan.batch,
                plan.limit,
                None,
                progress.cancel,
            )?;
            progress.report(top as f64 / fine.height as f64);
        }
        Ok(Some(Self { samples, radius: plane.view.radius }))
    }
}

/// A key picture, as one frame sees it.
struct Cut<'a> {
    samples: &'a SampleGrid,
    color_range: ColorRange,
    /// The samples along a pixel's side.
    side: f32,
    nearness: Vec<f32>,
}

impl<'a> Cut<'a> {
    fn new(picture: &'a KeyPicture, radius: FloatExp, color_range: ColorRange) -> Self {
        let magnification = (picture.radius / radius).to_f64() as f32;
        let nearness = (0..=LEVELS)
            .map(|level| magnified(level as f32 / LEVELS as f32, 2.0 * magnification))
            .collect();
        Self {
            samples: &picture.samples,
            color_range,
            side: FINENESS as f32 / magnification,
            nearness,
        }
    }

    /// How far out a pixel's far side lies along an axis, where the key picture's edge is at 1.
    fn reach(&self, pixel: usize, pixels: usize, samples: usize) -> f32 {
        ((2.0 * pixel as f32 + 1.0 - pixels as f32).abs() + 1.0) * self.side / samples as f32
    }

    /// The samples that a pixel covers along one axis, and how much of each.
    #[inline]
    fn covered(
        &self,
        pixel: usize,
        pixels: usize,
        samples: usize,
    ) -> impl Iterator<Item = (usize, f32)> + use<> {
        let start = f32::midpoint(samples as f32, (2.0 * pixel as f32 - pixels as f32) * self.side);
        let end = start + self.side;
        let share = move |at: usize| end.min(at as f32 + 1.0) - start.max(at as f32);
        (start as usize..(end as usize + 1).min(samples)).map(move |at| (at, share(at).max(0.0)))
    }

    /// For each column of samples, its sums over this row of pixels.
    fn sum_columns(&self, y: usize, frame: Frame, columns: &mut Vec<Sums>) {
        let (width, shading) = (self.samples.width(), &self.samples.sample_key.shading);
        let margin =
            (((width as f32 - frame.width as f32 * self.side) / 2.0) as usize).saturating_sub(1);
        columns.clear();
        columns.resize(width, [0.0; 3]);
        for (row, weight) in self.covered(y, frame.height, self.samples.height()) {
            for (sums, &sample) in
                columns[margin..width - margin].iter_mut().zip(&self.samples.row(row)[margin..])
            {
                let Sample::Escaped { dwell, fraction, nearness, level, light } = sample else {
                    continue;
                };
                let nearness =
                    self.nearness[((nearness * LEVELS as f32 + 0.5) as usize).min(LEVELS)];
                let position = shading.position(
                    Sample::Escaped { dwell, fraction, nearness, level, light },
                    |count| self.color_range.position(count),
                );
                *sums = [
                    sums[0] + weight * position,
                    sums[1] + weight * f32::from(light),
                    sums[2] + weight,
                ];
            }
        }
    }

    /// The means over a pixel.
    #[inline]
    fn means(&self, x: usize, frame: Frame, columns: &[Sums]) -> Sums {
        let add = |sums: Sums, (at, weight): (usize, f32)| {
            std::array::from_fn(|part| sums[part] + weight * columns[at][part])
        };
        self.covered(x, frame.width, columns.len())
            .fold([0.0; 3], add)
            .map(|sum| sum / (self.side * self.side))
    }
}

/// The shades of a frame that lies `share` of the way between two key pictures. The deeper one
/// covers its middle, and fades in.
pub fn blended(
    pair: [&KeyPicture; 2],
    share: f64,
    radius: FloatExp,
    color_range: ColorRange,
    frame: Frame,
) -> Grid<Shade> {
    let ([outer, inner], share) =
        (pair.map(|picture| Cut::new(picture, radius, color_range)), share as f32);
    let fade = |reach: f32| ((1.0 - reach) / (FEATHER * (1.0 - share) + 1e-6)).clamp(0.0, 1.0);
    let mut shades = Grid::filled(frame.width, frame.height, Shade::UNKNOWN);
    let rows = shades.cells_mut().par_chunks_mut(frame.width).enumerate();
    rows.for_each_init(<[Vec<Sums>; 2]>::default, |[wide, narrow], (y, row)| {
        let down = share * fade(inner.reach(y, frame.height, inner.samples.height()));
        outer.sum_columns(y, frame, wide);
        if down > 0.0 {
            inner.sum_columns(y, frame, narrow);
        }
        for (x, shade) in row.iter_mut().enumerate() {
            let weight = down * fade(inner.reach(x, frame.width, inner.samples.width()));
            let mut means = outer.means(x, frame, wide);
            if weight > 0.0 {
                let finer = inner.means(x, frame, narrow);
                means =
                    std::array::from_fn(|part| means[part] + weight * (finer[part] - means[part]));
            }
            let [position, light, outside] = means;
            *shade = Shade::of_means(
                position / outside.max(1e-9),
                light / outside.max(1e-9),
                outside.min(1.0),
            );
        }
    });
    shades
}
