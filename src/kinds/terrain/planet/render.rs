//! Renders a planet as a lit globe with an atmosphere, or as a map.

use std::f64::consts::{PI, TAU};

use super::{Planet, PlanetDisplay};
use crate::base::Cancelled;
use crate::fractal::terrain::Globe;
use crate::kinds::terrain::levels;
use crate::picture::lighting::{LitColor, Sampler, lit_raster};
use crate::picture::{Frame, Grid, Point, Point3, Ramp, Raster, Rgb, pixel_center};
use crate::scene::Job;

/// The limits on the rows of the height grid, whose size follows the picture's.
const ROWS: (usize, usize) = (128, 2048);
/// All previews share one grid, so a change of their resolution does not compute it again.
const PREVIEW_ROWS: usize = 256;
/// Land heights are raised to this power, which flattens most of the land into plains.
const POWER: f64 = 1.5;
/// The thickness of the atmosphere, as a fraction of the radius.
const ATMOSPHERE: f64 = 0.045;
/// Slopes are lit as if the highest peak were this fraction of the radius.
const RELIEF: f64 = 0.1;

/// The globe with the faults applied so far, and its elevations, keyed by fault count and sea
/// level.
type PlanetCache = (Globe, Option<((u64, f64), Grid<f32>)>);

pub fn picture(scene: &Planet, ramp: &Ramp, job: &mut Job<'_>) -> Result<Raster, Cancelled> {
    let frame = job.frame;
    let rows = ((frame.shorter_side() * 2.0) as usize).next_power_of_two().clamp(ROWS.0, ROWS.1);
    let rows = if frame.is_preview() { PREVIEW_ROWS } else { rows };
    // Shading a pixel takes about as long as eight faults do in one row.
    let fraction = 1.0 / (1.0 + 8.0 * frame.area() as f64 / (scene.faults as f64 * rows as f64));
    let making = job.progress.part(0.0..fraction);
    let drawing = job.progress.part(fraction..1.0);
    let draw = |(globe, last): &mut PlanetCache| {
        globe.reach(scene.faults, making)?;
        let key = (scene.faults, scene.sea);
        last.take_if(|last| last.0 != key);
        let (_, elevations) = last
            .get_or_insert_with(|| (key, levels::elevations(&globe.heights(), scene.sea, POWER)));
        let fine = frame.sampled();
        if scene.show == PlanetDisplay::Map {
            lit_raster(map(scene, elevations, ramp, fine), fine, frame, ramp.backdrop(), drawing)
        } else {
            lit_raster(sphere(scene, elevations, ramp, fine), fine, frame, ramp.backdrop(), drawing)
        }
    };
    job.cache.memoized(
        (scene.seed, rows),
        |_| Ok::<_, Cancelled>((Globe::new(scene.seed, 2 * rows, rows), None)),
        draw,
    )?
}

/// At a longitude and a latitude: the colour, whether it is sea, and the slopes east and north.
fn ground(elevations: &Grid<f32>, east: f64, north: f64, ramp: &Ramp) -> (Rgb, bool, Point) {
    let (width, height) = (elevations.width() as f64, elevations.height() as f64);
    let (x, y) = ((east / TAU + 0.5) * width, (0.5 - north / PI) * height - 0.5);
    let at = |dx: f64, dy: f64| elevations.between((x + dx).rem_euclid(width) - 0.5, y + dy);
    let own = at(0.0, 0.0);
    let ice = ((north.abs() as f32 + 0.25 * own - 1.22) * 14.0).clamp(0.0, 1.0);
    let color = levels::color(own, ramp).mix(Rgb::WHITE, 0.9 * ice);
    if own < 0.0 {
        return (color, true, Point::zeros());
    }
    let reach = height / 128.0;
    let rises =
        Point::new((at(reach, 0.0).max(0.0) - own).into(), (at(0.0, -reach).max(0.0) - own).into());
    (color, false, rises * RELIEF * height / PI / reach)
}

fn sphere(scene: &Planet, elevations: &Grid<f32>, ramp: &Ramp, frame: Frame) -> impl Sampler {
    let camera = scene.viewpoint.camera;
    let sun = scene.viewpoint.light.direction();
    let projector = camera.projector(frame);
    let back = camera.turn().transpose();
    let sky = ramp.at(0.32).brightened();
    let own_sun = back * sun;
    move |x, y| {
        let (closest, gaze) = projector.ray(pixel_center(x, y));
        let above = closest.norm() - 1.0;
        if above >= 0.0 {
            let glow = (1.0 - above / ATMOSPHERE).max(0.0).powi(2)
                * (0.25 + 0.6 * closest.dot(&sun)).max(0.02);
            return (above < ATMOSPHERE).then(|| LitColor {
                color: ramp.backdrop().mix(sky, glow.sqrt() as f32),
                light: 1.0,
            });
        }
        let facing = (1.0 - closest.norm_squared()).sqrt();
        let seen = closest + gaze * facing;
        let up = back * seen;
        let (color, is_sea, slope) =
            ground(elevations, up.x.atan2(up.z), up.y.clamp(-1.0, 1.0).asin(), ramp);
        let east = Point3::y().cross(&up).try_normalize(1e-9).unwrap_or_else(Point3::x);
        let normal = (up - east * slope.x - up.cross(&east) * slope.y).normalize();
        let day = (seen.dot(&sun) * 4.0 + 0.4).clamp(0.0, 1.0);
        let glint =
            if is_sea { seen.dot(&(sun + gaze).normalize()).max(0.0).powi(90) * 0.4 } else { 0.0 };
        let color =
            color.mix(sky, 0.45 * (1.0 - facing as f32).powi(3)).mix(Rgb::WHITE, glint as f32);
        Some(LitColor {
            color,
            light: (0.025 + 1.1 * day * (normal.dot(&own_sun) + 0.1).max(0.0)) as f32,
        })
    }
}

fn map(scene: &Planet, elevations: &Grid<f32>, ramp: &Ramp, frame: Frame) -> impl Sampler {
    let radians = (TAU / frame.width as f64).max(PI / (frame.height as f64 * frame.aspect));
    let sun = scene.viewpoint.light.direction().xy();
    move |x, y| {
        let place = (pixel_center(x, y) - frame.middle())
            .component_mul(&Point::new(radians, -radians * frame.aspect));
        (place.x.abs() <= PI && place.y.abs() <= PI / 2.0).then(|| {
            let (color, _, slope) = ground(
                elevations,
                place.x + scene.viewpoint.camera.yaw.to_radians(),
                place.y,
                ramp,
            );
            LitColor { color, light: (0.85 - slope.dot(&sun)).clamp(0.2, 1.2) as f32 }
        })
    }
}
