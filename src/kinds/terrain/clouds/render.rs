//! Renders a cloud by ray marching.

use rayon::prelude::*;

use super::{CloudDisplay, Clouds};
use crate::base::{Cancelled, Progress};
use crate::fractal::terrain::Volume;
use crate::picture::shade::{LitColor, lambert, shaded};
use crate::picture::{Frame, PixelMode, Point3, Ramp, Raster, pixel_center};

/// The cube's displayed height divided by its width. Only its inscribed ball contains cloud.
const HEIGHT_RATIO: f64 = 0.62;
/// The weight of the random field relative to the shape of that ball.
const FIELD_WEIGHT: f64 = 1.2;

/// How far the field lies above the threshold, which rises towards the edge and below a flat base.
fn density(scene: &Clouds, field: &Volume) -> Volume {
    let excess = |(at, value): (usize, &f32)| {
        let point = field.point(at);
        let (away, under) = (point.norm_squared(), (-0.45 - point.y).max(0.0));
        value * FIELD_WEIGHT as f32
            + (0.8 - scene.threshold - 2.2 * away - 4.0 * away.powi(6) - 9.0 * under) as f32
    };
    Volume { side: field.side, cells: field.cells.par_iter().enumerate().map(excess).collect() }
}

pub fn picture(
    scene: &Clouds,
    field: &Volume,
    ramp: &Ramp,
    frame: Frame,
    progress: Progress<'_>,
) -> Result<Raster, Cancelled> {
    let camera = scene.viewpoint.camera;
    let smoothed_below = match scene.show {
        _ if frame.is_preview() => 0,
        CloudDisplay::Flakes => 1 << 16,
        CloudDisplay::Soft => 8000,
    };
    let fine = frame.finer(if frame.area() < smoothed_below { 2 } else { 1 });
    let (projector, back) = (camera.projector(fine), camera.turn().transpose());
    let stretched =
        |point: Point3| (back * point).component_div(&Point3::new(1.0, HEIGHT_RATIO, 1.0));
    let (sun, density) =
        (stretched(scene.viewpoint.light.direction()).normalize(), density(scene, field));
    let thickness = density.optical_depth(sun);
    let (step_length, opacity) = (2.0 / field.side as f64, scene.opacity as f32);
    let (shade, white) = (ramp.at(0.2).mix(ramp.at(0.57), 0.36), ramp.at(0.57));
    let sample = |x: usize, y: usize| {
        let sky = ramp.at(0.21).mix(ramp.at(0.27), y as f32 / fine.height as f32);
        let (closest, gaze) = projector.ray(pixel_center(x, y));
        let (direction, origin) =
            (-stretched(gaze).normalize(), stretched(closest + gaze * camera.distance));
        let middle = origin - direction * origin.dot(&direction);
        let half = (1.0 - middle.norm_squared()).max(0.0).sqrt();
        let steps = ((-half).max(origin.dot(&direction)) / step_length).ceil() as i32
            ..(half / step_length).ceil() as i32;
        let mut points = steps.map(|step| middle + direction * (f64::from(step) * step_length));
        let (mut transmittance, mut scattered) = (1.0, 0.0);
        if scene.show == CloudDisplay::Flakes {
            if let Some(inside) = points.find(|&point| density.at(point) > 0.0) {
                let (within, without) =
                    (density.at(inside), density.at(inside - direction * step_length).min(0.0));
                let point =
                    inside - direction * (step_length * f64::from(within / (within - without)));
                let fall = |axis: usize| {
                    f64::from(
                        density.at(point - Point3::ith(axis, step_length))
                            - density.at(point + Point3::ith(axis, step_length)),
                    )
                };
                let normal =
                    Point3::from_fn(|axis, _| fall(axis)).try_normalize(1e-9).unwrap_or(-direction);
                let sunlit =
                    0.35 + 0.65 * (-40.0 * thickness.at(point + normal * step_length)).exp();
                return Some(LitColor { color: white, light: lambert(normal, sun) * sunlit });
            }
        } else {
            for (point, dense) in
                points.map(|point| (point, density.at(point))).filter(|&(_, dense)| dense > 0.0)
            {
                let stopped =
                    transmittance * (1.0 - (-opacity * dense.min(1.0) * step_length as f32).exp());
                // The second term approximates multiple scattering, which reaches deeper.
                let depth = opacity * thickness.at(point);
                scattered += stopped * (0.65 * (-0.9 * depth).exp() + 0.45 / (1.0 + 0.35 * depth));
                transmittance -= stopped;
                if transmittance < 0.01 {
                    break;
                }
            }
        }
        let color = sky.mix(
            shade.mix(white, (scattered / (1.0 - transmittance).max(1e-6)).min(1.0)),
            1.0 - transmittance,
        );
        // When drawing with dots, the sky is left blank.
        Some(LitColor {
            color,
            light: if frame.pixel_mode == PixelMode::Dots { scattered } else { 1.0 },
        })
    };
    shaded(sample, fine, frame, ramp.backdrop(), progress)
}
