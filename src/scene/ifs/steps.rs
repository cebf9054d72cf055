//! Paints one step, each piece in the colour of the map that made it.

use rayon::prelude::*;

use super::Ifs;
use crate::base::Cancelled;
use crate::fractal::ifs::steps::{Cover, Iterate, Owner};
use crate::picture::{Frame, Grid, Medium, Pixel, Ramp, Raster, Rgb};
use crate::scene::{Findings, Job, Painting};

/// The numbers follow a piece down to this share of a pixel.
const EXACT_DETAIL: f64 = 1.0 / 32.0;

fn cover(scene: &Ifs, job: &Job<'_>, fineness: usize, detail: f64) -> Result<Cover, Cancelled> {
    let frame = job.frame.finer(fineness);
    let start = scene.start.corners(&scene.system);
    let iterate = Iterate { system: &scene.system, start: &start, step: scene.step as u32 };
    let cover = iterate.cover(scene.placed(job.frame).window(frame), frame, detail, job.cancel)?;
    if cover.approximate {
        job.watcher.caution(
            "the pieces overlap too heavily to be followed, so the result is approximate.",
        );
    }
    Ok(cover)
}

/// 1 where the iterate covers or crosses a pixel.
pub fn covered(scene: &Ifs, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    Ok(cover(scene, job, 1, EXACT_DETAIL)?.owners.map(|owner| owner.map().is_some().into()))
}

pub fn picture(scene: &Ifs, ramp: &Ramp, job: &Job<'_>) -> Result<Painting, Cancelled> {
    let Frame { width, height, medium, .. } = job.frame;
    let fineness = if medium == Medium::Solid && job.frame.area() < 1 << 21 { 3 } else { 2 };
    let Cover { owners, approximate } = cover(scene, job, fineness, 1.0)?;

    let count = scene.system.maps().len();
    let colors: Vec<Rgb> = (0..count)
        .map(|map| if scene.step == 0 { ramp.glow(1.0) } else { ramp.accent(map, count) })
        .collect();
    let mut pixels = Grid::filled(width, height, Pixel::BLANK);
    pixels.cells_mut().par_iter_mut().enumerate().for_each(|(at, pixel)| {
        let (left, top) = (at % width * fineness, at / width * fineness);
        let parts = || {
            (top..top + fineness)
                .flat_map(|y| &owners.cells()[y * owners.width() + left..][..fineness])
                .filter_map(|&owner| Owner::map(owner))
        };
        if let Some(color) = Rgb::mean(parts().map(|map| colors[map])) {
            *pixel = Pixel::new(color, (parts().count() * 255 / fineness.pow(2)) as u8);
        }
    });
    let remark = if pixels.cells().iter().all(|pixel| pixel.ink == 0) {
        Some("nothing in view")
    } else {
        approximate.then_some("approximate")
    }
    .map(str::to_owned);
    let raster = Raster::figure(strengthened(&pixels, medium), ramp.backdrop());
    Ok(Painting { drawing: raster.into(), findings: Findings { remark, ..Findings::default() } })
}

/// A line covers little of any pixel, yet should be as bright as a filled piece. So a pixel's ink
/// is measured against the most around it.
fn strengthened(pixels: &Grid<Pixel>, medium: Medium) -> Grid<Pixel> {
    Grid::from_fn(pixels.width(), pixels.height(), |x, y| {
        let pixel = pixels[(x, y)];
        if pixel.ink == 0 {
            return pixel;
        }
        let most = pixels.around(x, y, 1).map(|other| other.ink).max().unwrap_or(u8::MAX);
        let (own, relative) =
            (f32::from(pixel.ink) / 255.0, f32::from(pixel.ink) / f32::from(most));
        let ink = match medium {
            Medium::Dots => f32::from(relative > 0.45),
            Medium::Solid => relative * (0.6 + 0.4 * own),
        };
        Pixel::new(pixel.color, (ink * 255.0) as u8)
    })
}
