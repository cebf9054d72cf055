//! Renders terrain as a lit block with cut sides.

use nalgebra::{Matrix3, Vector3};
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
/// In cells of the grid.
const BLOCK: usize = 8;
/// The bands at the top and the bottom show little.
const BANDS_PER_THREAD: usize = 2;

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

/// A square of the grid's cells, and how far up and down the picture it reaches.
struct Block {
    corner: (usize, usize),
    top: f32,
    bottom: f32,
}

/// Those of the block with this corner, up to the index `end`.
fn cells((left, top): (usize, usize), end: usize) -> impl Iterator<Item = (usize, usize)> {
    (top..end.min(top + BLOCK))
        .flat_map(move |y| (left..end.min(left + BLOCK)).map(move |x| (x, y)))
}

/// With these, each band of the picture draws only the ground that it shows.
fn blocks(corners: &Grid<Option<Vector3<f32>>>) -> Grid<Block> {
    let count = (corners.width() - 1).div_ceil(BLOCK);
    Grid::from_par_fn(count, count, |x, y| {
        let corner = (x * BLOCK, y * BLOCK);
        let around = corners.around(corner.0 + BLOCK / 2, corner.1 + BLOCK / 2, BLOCK / 2);
        let rows = around.flatten().map(|point| point.y);
        let (top, bottom) =
            rows.fold((f32::MAX, f32::MIN), |(top, bottom), y| (top.min(y), bottom.max(y)));
        Block { corner, top, bottom }
    })
}

/// The faces of the four cut sides, in the camera's space.
fn walls(relief: &Relief<'_>, floor: f64, turn: Matrix3<f64>) -> Vec<([Point3; 4], Face)> {
    let last = relief.last();
    let wall = |(side, at): (u8, usize)| {
        let cell = |at: usize| [(at, last), (last, at), (at, 0), (0, at)][usize::from(side)];
        let [from, to] = [at, at + 1].map(|at| relief.point(cell(at).0, cell(at).1));
        let down = |point: Point3, level: f64| Point3::new(point.x, level, point.z);
        let bed = from.y + BASE_DEPTH * 0.9 * f64::from(relief.elevations[cell(at)].min(0.0));
        let water = [from, to, down(to, bed.min(to.y)), down(from, bed)];
        let rock = [down(from, bed), down(to, bed.min(to.y)), down(to, floor), down(from, floor)];
        [(water, bed < from.y), (rock, false)].map(|(corners, is_water)| {
            (corners.map(|point| turn * point), Face::Side(side, is_water))
        })
    };
    (0..4).flat_map(|side| (0..last).map(move |at| (side, at))).flat_map(wall).collect()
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
    let blocks = blocks(&corners);
    let walls = walls(relief, floor, turn);
    let count = BANDS_PER_THREAD * rayon::current_num_threads() - 1;
    let drawing = progress.part(0.2..0.6).tasks(count);
    depths.bands(count).try_for_each(|mut band| {
        let rows = band.rows();
        let is_near =
            |block: &&Block| block.top <= rows.end as f32 && block.bottom >= rows.start as f32;
        let near =
            blocks.cells().iter().filter(is_near).take_while(|_| progress.cancel.check().is_ok());
        for (x, y) in near.flat_map(|block| cells(block.corner, last)) {
            let [Some(a), Some(b), Some(c), Some(d)] =
                [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)].map(|cell| corners[cell])
            else {
                continue;
            };
            let [a, b, c, d] = [a, b, c, d].map(Vector3::cast);
            band.triangle([a, b, c], |fractions| {
                top(x as f64 + fractions.x, y as f64 + fractions.y)
            });
            band.triangle([d, c, b], |fractions| {
                top((x + 1) as f64 - fractions.x, (y + 1) as f64 - fractions.y)
            });
        }
        for (corners, face) in &walls {
            band.face(corners, *face);
        }
        drawing.finish_one()
    })?;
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
