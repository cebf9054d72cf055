//! Renders a cloud by ray marching.

use nalgebra::Matrix3;
use rayon::prelude::*;

use super::{CloudDisplay, Clouds};
use crate::base::{Cancelled, Progress};
use crate::fractal::terrain::Volume;
use crate::picture::lighting::{LitColor, lambert, lit_raster};
use crate::picture::{
    Frame, Grid, PixelMode, Point, Point3, Projector, Ramp, Raster, pixel_center,
};

/// The cube's displayed height divided by its width. Only its inscribed ball contains cloud.
const HEIGHT_RATIO: f64 = 0.62;
/// The weight of the random field relative to the shape of that ball.
const FIELD_WEIGHT: f64 = 1.2;
/// A soft cloud gets at least this many rays along a cell's shortest side.
const RAYS_PER_CELL: f64 = 1.5;

/// How far the field lies above the threshold, which rises towards the edge and below a flat base.
fn density(scene: &Clouds, field: &Volume) -> Volume {
    let excess = |(at, value): (usize, &f32)| {
        let point = field.point(at);
        let away = point.norm_squared();
        let under = (-0.45 - point.y).max(0.0);
        value * FIELD_WEIGHT as f32
            + (0.8 - scene.threshold - 2.2 * away - 4.0 * away.powi(6) - 9.0 * under) as f32
    };
    Volume { side: field.side, cells: field.cells.par_iter().enumerate().map(excess).collect() }
}

/// What rays need to know of a cloud.
struct LitCloud<'a> {
    scene: &'a Clouds,
    projector: Projector,
    /// Turns the camera's space into the cube's.
    to_cube: Matrix3<f64>,
    sun: Point3,
    density: Volume,
    /// The optical depth towards the sun.
    thickness: Volume,
    step_length: f64,
}

impl<'a> LitCloud<'a> {
    fn new(scene: &'a Clouds, field: &Volume, frame: Frame) -> Self {
        let camera = scene.viewpoint.camera;
        let to_cube = Matrix3::from_diagonal(&Point3::new(1.0, HEIGHT_RATIO.recip(), 1.0))
            * camera.turn().transpose();
        let sun = (to_cube * scene.viewpoint.light.direction()).normalize();
        let density = density(scene, field);
        let projector = camera.projector(frame);
        let thickness = density.optical_depth(sun);
        Self {
            scene,
            projector,
            to_cube,
            sun,
            density,
            thickness,
            step_length: 2.0 / field.side as f64,
        }
    }

    /// A ray's direction, and its steps within the ball that holds the cloud.
    fn ray(&self, position: Point) -> (Point3, impl Iterator<Item = Point3> + use<>) {
        let (closest, gaze) = self.projector.ray(position);
        let step_length = self.step_length;
        let direction = -(self.to_cube * gaze).normalize();
        let origin = self.to_cube * (closest + gaze * self.scene.viewpoint.camera.distance);
        let middle = origin - direction * origin.dot(&direction);
        let half = (1.0 - middle.norm_squared()).max(0.0).sqrt();
        let steps = ((-half).max(origin.dot(&direction)) / step_length).ceil() as i32
            ..(half / step_length).ceil() as i32;
        (direction, steps.map(move |step| middle + direction * (f64::from(step) * step_length)))
    }

    /// The light on the first flake that a ray meets.
    fn flake(&self, position: Point) -> Option<f32> {
        let Self { density, step_length, .. } = self;
        let (direction, mut points) = self.ray(position);
        let inside = points.find(|&point| density.at(point) > 0.0)?;
        let within = density.at(inside);
        let without = density.at(inside - direction * *step_length).min(0.0);
        let point = inside - direction * (step_length * f64::from(within / (within - without)));
        let fall = |axis: usize| {
            let step = Point3::ith(axis, *step_length);
            f64::from(density.at(point - step) - density.at(point + step))
        };
        let normal =
            Point3::from_fn(|axis, _| fall(axis)).try_normalize(1e-9).unwrap_or(-direction);
        let sunlit = 0.35 + 0.65 * (-40.0 * self.thickness.at(point + normal * *step_length)).exp();
        Some(lambert(normal, self.sun) * sunlit)
    }

    /// The fraction of the sky that gets through along a ray, and the sunlight that is scattered into it.
    fn haze(&self, position: Point) -> [f32; 2] {
        let opacity = self.scene.opacity as f32;
        let mut transmittance = 1.0;
        let mut scattered = 0.0;
        let points = self.ray(position).1.map(|point| (point, self.density.at(point)));
        for (point, dense) in points.filter(|&(_, dense)| dense > 0.0) {
            let stopped =
                transmittance * (1.0 - (-opacity * dense.min(1.0) * self.step_length as f32).exp());
            // The second term approximates multiple scattering, which reaches deeper.
            let depth = opacity * self.thickness.at(point);
            scattered += stopped * (0.65 * (-0.9 * depth).exp() + 0.45 / (1.0 + 0.35 * depth));
            transmittance -= stopped;
            if transmittance < 0.01 {
                break;
            }
        }
        [transmittance, scattered]
    }

    /// The pixels from one ray to the next. A soft cloud has no detail finer than its cells.
    fn stride(&self) -> usize {
        let cell = self.step_length * HEIGHT_RATIO * self.projector.scale(0.0);
        if self.scene.show == CloudDisplay::Soft {
            (cell / RAYS_PER_CELL).clamp(1.0, 4.0) as usize
        } else {
            1
        }
    }

    /// Both parts of `haze`, at every `stride` pixels.
    fn hazes(&self, frame: Frame, progress: Progress<'_>) -> Result<[Grid<f32>; 2], Cancelled> {
        let stride = self.stride();
        let (width, height) = (frame.width / stride + 1, frame.height / stride + 1);
        let mut hazes = Grid::filled(width, height, [0.0; 2]);
        let rows = progress.tasks(height);
        hazes.cells_mut().par_chunks_mut(width).enumerate().try_for_each(|(y, row)| {
            for (x, haze) in row.iter_mut().enumerate() {
                progress.cancel.check()?;
                *haze = self.haze(pixel_center(x * stride, y * stride));
            }
            rows.finish_one()
        })?;
        Ok([0, 1].map(|part| hazes.map(|haze| haze[part])))
    }
}

pub fn picture(
    scene: &Clouds,
    field: &Volume,
    ramp: &Ramp,
    frame: Frame,
    progress: Progress<'_>,
) -> Result<Raster, Cancelled> {
    let smoothed_below = match scene.show {
        _ if frame.is_preview() => 0,
        CloudDisplay::Flakes => 1 << 16,
        CloudDisplay::Soft => 8000,
    };
    let fine = frame.finer(if frame.area() < smoothed_below { 2 } else { 1 });
    let cloud = LitCloud::new(scene, field, fine);
    let stride = cloud.stride();
    let marching = if stride > 1 { 0.8 } else { 0.0 };
    let hazes =
        (stride > 1).then(|| cloud.hazes(fine, progress.part(0.0..marching))).transpose()?;
    let shade = ramp.at(0.2).mix(ramp.at(0.57), 0.36);
    let white = ramp.at(0.57);
    let sample = |x: usize, y: usize| {
        let [transmittance, scattered] = match (&hazes, scene.show) {
            (Some(hazes), _) => hazes
                .each_ref()
                .map(|part| part.between(x as f64 / stride as f64, y as f64 / stride as f64)),
            (None, CloudDisplay::Soft) => cloud.haze(pixel_center(x, y)),
            (None, CloudDisplay::Flakes) => match cloud.flake(pixel_center(x, y)) {
                Some(light) => return Some(LitColor { color: white, light }),
                None => [1.0, 0.0],
            },
        };
        let sky = ramp.at(0.21).mix(ramp.at(0.27), y as f32 / fine.height as f32);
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
    lit_raster(sample, fine, frame, ramp.backdrop(), progress.part(marching..1.0))
}
