//! Renders terrain as a lit block with cut sides.

use rayon::prelude::*;

use super::relief::Relief;
use crate::base::{Cancelled, Progress};
use crate::picture::depth::DepthBuffer;
use crate::picture::lighting::{LitColor, lambert, lit_raster};
use crate::picture::{Camera, Frame, Grid, Point, Point3, Raster};
use crate::scene::viewpoint::Viewpoint;

/// How far the block goes down below its lowest point.
const BASE_DEPTH: f64 = 0.07;
/// In pixels.
const LARGE: usize = 1_000_000;

/// What a sample shows.
#[derive(Clone, Copy)]
enum Face {
    /// The ground at this place, in 16 bits across the whole grid. A large picture has millions.
    Top([u16; 2]),
    /// One of the four cut sides, under water or not.
    Side(u8, bool),
}

impl Default for Face {
    fn default() -> Self {
        Self::Top([0; 2])
    }
}

pub fn picture(
    relief: &Relief<'_>,
    Viewpoint { camera, light }: Viewpoint,
    frame: Frame,
    progress: Progress<'_>,
) -> Result<Raster, Cancelled> {
    let mut fine = frame.sampled();
    // Ridges run mostly across the picture, so a large one needs more samples only downwards.
    if frame.area() >= LARGE {
        fine = Frame {
            width: frame.width,
            aspect: fine.aspect * frame.width as f64 / fine.width as f64,
            ..fine
        };
    }
    let turn = camera.turn();
    let last = relief.last();
    let projector = camera.wide_projector(fine, super::ASPECT);
    let sun = Camera { pitch: 0.0, ..camera }.turn().transpose() * light.direction();
    let mut depths: DepthBuffer<Face> = DepthBuffer::new(projector, fine);
    let project = |x: usize, y: usize| {
        let point = turn * relief.point(x, y);
        (point.z < projector.front())
            .then(|| projector.position(point).push(projector.nearness(point.z)).cast::<f32>())
    };
    let (lights, corners) =
        rayon::join(|| relief.lights(sun), || Grid::from_par_fn(last + 1, last + 1, project));
    let floor = (0..=last)
        .flat_map(|at| [(at, 0), (at, last), (0, at), (last, at)])
        .map(|(x, y)| relief.point(x, y).y)
        .fold(f64::MAX, f64::min)
        - BASE_DEPTH;
    let unit = last as f64 / f64::from(u16::MAX);
    let top = |x: f64, y: f64| Face::Top([x, y].map(|along| (along / unit + 0.5) as u16));
    depths.bands(rayon::current_num_threads()).for_each(|mut band| {
        let rows =
            (0..last).take_while(|&y| progress.reach(0.2 + 0.4 * y as f64 / last as f64).is_ok());
        for (x, y) in rows.flat_map(|y| (0..last).map(move |x| (x, y))) {
            let [Some(a), Some(b), Some(c), Some(d)] =
                [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)].map(|cell| corners[cell])
            else {
                continue;
            };
            let [a, b, c, d] = [a, b, c, d].map(nalgebra::Vector3::cast);
            band.triangle([a, b, c], |fractions| {
                top(x as f64 + fractions.x, y as f64 + fractions.y)
            });
            band.triangle([d, c, b], |fractions| {
                top((x + 1) as f64 - fractions.x, (y + 1) as f64 - fractions.y)
            });
        }
        for (side, at) in (0..4).flat_map(|side| (0..last).map(move |at| (side, at))) {
            let cell = |at: usize| [(at, last), (last, at), (at, 0), (0, at)][usize::from(side)];
            let [from, to] = [at, at + 1].map(|at| relief.point(cell(at).0, cell(at).1));
            let down = |point: Point3, level: f64| Point3::new(point.x, level, point.z);
            let bed = from.y + BASE_DEPTH * 0.9 * f64::from(relief.elevations[cell(at)].min(0.0));
            band.face(
                &[from, to, down(to, bed.min(to.y)), down(from, bed)].map(|point| turn * point),
                Face::Side(side, bed < from.y),
            );
            band.face(
                &[down(from, bed), down(to, bed.min(to.y)), down(to, floor), down(from, floor)]
                    .map(|point| turn * point),
                Face::Side(side, false),
            );
        }
    });
    let sides = [Point3::z(), Point3::x(), -Point3::z(), -Point3::x()]
        .map(|normal| 0.3 * lambert(normal, sun) + 0.04);
    let sample = |x: usize, y: usize| {
        Some(match depths.shown(x, y)? {
            Face::Top(at) => relief.lit(&lights, Point::from(at.map(f64::from)) * unit),
            Face::Side(side, true) => {
                LitColor { color: relief.color(-0.2), light: 0.3 + sides[usize::from(side)] }
            }
            Face::Side(side, false) => {
                LitColor { color: relief.color(0.55), light: sides[usize::from(side)] }
            }
        })
    };
    lit_raster(sample, fine, frame, relief.ramp.backdrop(), progress.part(0.6..1.0))
}
