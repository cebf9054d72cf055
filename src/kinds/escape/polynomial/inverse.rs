//! Plots a Julia set by inverse iteration. Each point is coloured by its depth in the preimage
//! tree.

use super::Polynomial;
use crate::base::Cancelled;
use crate::fractal::escape::inverse::Preimages;
use crate::fractal::escape::{PlaneSampler, complex};
use crate::kinds::escape::{EscapeKind, overlay};
use crate::picture::{Drawing, ExactPoint, Grid, Pixel, Point, Ramp, Raster, coverage};
use crate::scene::{Job, RenderError, RenderStats, Rendering};

/// The number of hits on a pixel, and the depth of the first.
#[derive(Clone, Copy, Default)]
struct PreimageHits {
    count: i32,
    level: u32,
}

/// The hits, and whether the walk ran out of preimages before reaching `points`.
fn walk(
    scene: &Polynomial,
    c: &ExactPoint,
    job: &Job<'_>,
) -> Result<(Grid<PreimageHits>, bool), Cancelled> {
    let (frame, view) = (job.frame, &scene.plane.view);
    let (center, pitch) = (complex(view.center.to_point()), view.pitch(frame).to_f64());
    let mut hits = Grid::filled(frame.width, frame.height, PreimageHits::default());
    let preimages =
        Preimages { power: scene.power as u32, c: complex(c.to_point()), center, pitch };
    let count = preimages.walk(scene.points.get(), job.cancel, |z, level| {
        let offset = (z - center) / pitch;
        let position = view.position(Point::new(offset.re, offset.im), frame).map(f64::floor);
        if hits.get(position.x as isize, position.y as isize).is_some() {
            let pixel = &mut hits[(position.x as usize, position.y as usize)];
            *pixel = PreimageHits {
                count: pixel.count + 1,
                level: if pixel.count == 0 { level } else { pixel.level },
            };
        }
    })?;
    Ok((hits, count < scene.points.get()))
}

pub fn counts(scene: &Polynomial, c: &ExactPoint, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    Ok(walk(scene, c, job)?.0.map(|pixel| pixel.count))
}

pub fn picture(
    scene: &Polynomial,
    c: &ExactPoint,
    ramp: &Ramp,
    job: &Job<'_>,
) -> Result<Rendering, RenderError> {
    let (hits, is_complete) = walk(scene, c, job)?;
    let color = |level: u32| ramp.vivid((level as f32 / 8.0).max(1.0).log2().min(2.5) / 2.5);
    let pixels = hits
        .map(|pixel| if pixel.count > 0 { Pixel::inked(color(pixel.level)) } else { Pixel::BLANK });
    let mut raster = Raster::figure(coverage::thickened(pixels, job.frame), ramp.backdrop());
    let system = scene.system(job.frame, scene.bailout());
    let sampler = PlaneSampler::new(scene.plane.region(job.frame, system), None);
    overlay::draw_orbit(scene, &sampler, ramp, job.frame, &mut raster);
    let drawing = Drawing::Raster(raster, overlay::of(scene, ramp, job.frame, job.cancel)?);
    Ok(Rendering { drawing, stats: RenderStats { is_complete, ..RenderStats::default() } })
}
