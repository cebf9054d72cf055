//! Fills a depth buffer with a solid, and lights it.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Solid, SolidColoring, SolidMethod, System};
use crate::base::Cancelled;
use crate::fractal::ifs::Polyhedron;
use crate::fractal::ifs::solid::{Facet, SolidRenderer as Body};
use crate::kinds::ifs::system::OVERLAP;
use crate::picture::depth::DepthBuffer;
use crate::picture::lighting::{LitColor, Sampler, lambert, lit_raster};
use crate::picture::{
    Bounds, Camera, Frame, Grid, Pixel, PixelMode, Point3, Ramp, Raster, Rgb, coverage,
};
use crate::render::density::PointSource;
use crate::scene::{Job, RenderStats, Rendering};

/// The chaos game generates and draws this many points at a time.
const BATCH_POINTS: u64 = 1 << 18;
/// Points per pixel when the chaos game replaces steps that overlap too much.
const POINTS_PER_PIXEL: u64 = 12;
/// The range of ambient occlusion, as a fraction of the subject's radius.
const OCCLUSION_RADIUS: f64 = 0.12;

fn body(scene: &Solid) -> Body<'_> {
    Body { system: &scene.system, place: scene.to_camera() }
}

type GameKey = (Arc<System<3>>, u64, Option<Bounds<3>>, Camera);

/// The chaos game's first `total` points. `add` gets each batch, in camera space and with its maps.
fn game<T>(
    scene: &Solid,
    total: u64,
    add: impl Fn(&[Vec<(Point3, u8)>], &mut T),
) -> PointSource<GameKey, impl Fn(Range<u64>, &mut T) -> Result<(), Cancelled>> {
    let count = move |points: Range<u64>, tally: &mut T| {
        add(&body(scene).points(scene.seed, points), tally);
        Ok(())
    };
    let key = (Arc::clone(&scene.system), scene.seed, scene.start_box, scene.viewpoint.camera);
    PointSource { key, total, batch: BATCH_POINTS, count }
}

fn plot(points: &[Vec<(Point3, u8)>], depths: &mut DepthBuffer<Facet>) {
    depths.bands(rayon::current_num_threads()).for_each(|mut band| {
        points
            .iter()
            .flatten()
            .for_each(|&(point, map)| band.point(point, Facet { normal: None, map }));
    });
}

/// The iterate's depth buffer, and whether it had to be approximated by the chaos game.
fn iterate(
    scene: &Solid,
    frame: Frame,
    job: &Job<'_>,
) -> Result<(DepthBuffer<Facet>, bool), Cancelled> {
    let mut depths = DepthBuffer::new(scene.viewpoint.camera.projector(frame), frame);
    let start = Polyhedron::hull(scene.corners());
    let is_approximate = body(scene)
        .iterate(&start, scene.step(job.frame) as u32, frame, &mut depths, job.cancel)?
        .is_err();
    if is_approximate {
        job.observer.warning(OVERLAP);
        depths = DepthBuffer::new(depths.projector, frame);
        let points = game(scene, POINTS_PER_PIXEL * frame.area() as u64, plot);
        points.add_to(&mut depths, job)?;
    }
    Ok((depths, is_approximate))
}

/// 1 where the iterate shows, or the hits of the chaos game on each pixel.
pub fn counts(scene: &Solid, job: &Job<'_>) -> Result<Grid<i32>, Cancelled> {
    let frame = job.frame;
    if scene.method == SolidMethod::Steps {
        let (depths, _) = iterate(scene, frame, job)?;
        return Ok(Grid::from_fn(frame.width, frame.height, |x, y| {
            depths.shown(x, y).is_some().into()
        }));
    }
    let projector = scene.viewpoint.camera.projector(frame);
    let mut hits = Grid::filled(frame.width, frame.height, 0);
    let points = game(scene, scene.point_count(frame), |points, hits: &mut Grid<i32>| {
        for (point, _) in points.iter().flatten().filter(|(point, _)| point.z < projector.front()) {
            let [x, y] = projector.position(*point).map(|along| along.floor() as isize).into();
            if hits.get(x, y).is_some() {
                hits[(x as usize, y as usize)] += 1;
            }
        }
    });
    points.add_to(&mut hits, job).map(|()| hits)
}

pub fn picture(scene: &Solid, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, Cancelled> {
    let frame = job.frame;
    if scene.method == SolidMethod::Steps {
        let fine = frame.sampled();
        let (depths, is_approximate) = iterate(scene, fine, job)?;
        let drawing = lit_raster(
            lit(scene, &depths, ramp),
            fine,
            frame,
            ramp.backdrop(),
            job.progress.part(0.5..1.0),
        )?
        .into();
        let remark = is_approximate.then(|| "approximate".to_owned());
        return Ok(Rendering { drawing, stats: RenderStats::with_remark(remark) });
    }
    let empty = || DepthBuffer::new(scene.viewpoint.camera.projector(frame), frame);
    let rendering = |depths: &DepthBuffer<Facet>| lit_points(scene, depths, frame, ramp).into();
    let points = game(scene, scene.point_count(frame), plot);
    points.accumulate_into(
        empty,
        job,
        |depths, observer| observer.draft(rendering(depths)),
        rendering,
    )
}

/// Shades the chaos game's points, with a minimum brightness so that all are visible.
fn lit_points(scene: &Solid, depths: &DepthBuffer<Facet>, frame: Frame, ramp: &Ramp) -> Raster {
    let least = if frame.pixel_mode == PixelMode::Dots { 0.2 } else { 0.05 };
    let sample = lit(scene, depths, ramp);
    let pixel = |x: usize, y: usize| {
        sample(x, y).map_or(Pixel::BLANK, |LitColor { color, light }| {
            Pixel::inked(color.lit(light.clamp(least, 1.0)))
        })
    };
    let pixels = Grid::from_par_fn(frame.width, frame.height, pixel);
    Raster::figure(coverage::haloed(pixels, frame), ramp.backdrop())
}

fn lit(scene: &Solid, depths: &DepthBuffer<Facet>, ramp: &Ramp) -> impl Sampler {
    let to_light = scene.viewpoint.light.direction();
    let back = scene.viewpoint.camera.turn().transpose();
    let count = scene.system.maps().len();
    let accents: Vec<Rgb> = (0..count).map(|map| ramp.accent(map, count)).collect();
    let axes = [0.12, 0.42, 0.78].map(|fraction| ramp.vivid(fraction).0.map(f64::from));
    // Faces normal to x, y and z each have a colour, and other faces blend those.
    let facing = move |normal: Point3| {
        let fractions = (back * normal).map(|part| part.powi(4));
        let mixed = |at: usize| {
            (0..3).map(|axis| fractions[axis] * axes[axis][at]).sum::<f64>() / fractions.sum()
        };
        Rgb(std::array::from_fn(|at| mixed(at) as u8))
    };
    let reach = OCCLUSION_RADIUS * (scene.viewpoint.camera.distance / 3.0).min(1.0);
    move |x, y| {
        let (facet, point) = depths.get(x as isize, y as isize)?;
        let normal = facet.normal.map(|normal| Point3::from(normal.map(f64::from)) / 127.0);
        let color = match scene.coloring {
            SolidColoring::Normal => {
                facing(normal.unwrap_or_else(|| estimated_normal(depths, x, y, point)))
            }
            SolidColoring::Map => accents[usize::from(facet.map)],
            SolidColoring::Depth => ramp.at(0.44 + 0.2 * point.z.clamp(-1.0, 1.0) as f32),
        };
        // A point has no normal, so it is lit by its direction from the centre.
        let direct = normal.map_or_else(
            || 0.75 + 0.45 * point.dot(&to_light) as f32,
            |normal| lambert(normal, to_light),
        );
        let near = (0.8 + 0.35 * point.z as f32).clamp(0.3, 1.05);
        Some(LitColor {
            color,
            light: direct * near * depths.ambient_occlusion(x, y, point, reach).powi(3),
        })
    }
}

/// Estimates the normal at a pixel from the depths around it.
fn estimated_normal(depths: &DepthBuffer<Facet>, x: usize, y: usize, point: Point3) -> Point3 {
    let beside = |dx: isize, dy: isize| {
        depths.get(x as isize + dx, y as isize + dy).map_or(point, |(_, point)| point)
    };
    (beside(2, 0) - beside(-2, 0))
        .cross(&(beside(0, -2) - beside(0, 2)))
        .try_normalize(1e-30)
        .unwrap_or_else(Point3::z)
}
