//! The first steps side by side, each under its number.

use super::{Ifs, steps};
use crate::base::Cancelled;
use crate::picture::marks::Layer;
use crate::picture::{Drawing, Frame, Grid, Label, Overlay, Pixel, PixelMode, Point, Ramp, Raster};
use crate::scene::planar::Placement;
use crate::scene::{AutoView, Job, Rendering};

const STEPS: usize = 6;

struct Tile {
    scene: Ifs,
    frame: Frame,
    corner: (usize, usize),
    label: Label,
}

/// Lays out the tiles, in the number of columns that shows them largest.
fn tiles(scene: &Ifs, ramp: &Ramp, whole: Frame) -> impl Iterator<Item = Tile> {
    // Tiles are whole cells, so that no cell's colour is shared by two tiles.
    let cell = whole.alignment();
    let tile = |columns: usize| Frame {
        width: whole.width / columns / cell.width * cell.width,
        height: whole.height / (STEPS / columns) / cell.height * cell.height,
        ..whole
    };
    let pitch = |&columns: &usize| scene.auto_view(tile(columns)).pitch(tile(columns)).log10();
    let columns =
        [3, 2, 6, 1].into_iter().min_by(|a, b| pitch(a).total_cmp(&pitch(b))).unwrap_or(3);
    let frame = tile(columns);
    let margin = if whole.pixel_mode == PixelMode::Dots {
        Point::new(3.0, 1.0)
    } else {
        Point::repeat(whole.shorter_side() / 40.0)
    };
    (0..STEPS).filter(move |_| frame.area() > 0).map(move |step| {
        let corner = (step % columns * frame.width, step / columns * frame.height);
        let position = Point::new(corner.0 as f64, corner.1 as f64) + margin;
        Tile {
            scene: Ifs {
                step: (step as u64).into(),
                placement: Placement::default(),
                ..scene.clone()
            },
            frame,
            corner,
            label: Label { position, text: step.to_string(), color: ramp.glow(1.0) },
        }
    })
}

pub fn picture(scene: &Ifs, ramp: &Ramp, job: &Job<'_>) -> Result<Rendering, Cancelled> {
    let mut pixels = Grid::filled(job.frame.width, job.frame.height, Pixel::BLANK);
    let mut labels = Vec::new();
    for tile in tiles(scene, ramp, job.frame) {
        pixels.paste(&steps::copies(&tile.scene, ramp, tile.frame, job)?.0, tile.corner);
        labels.push(tile.label);
    }
    Ok(Drawing::Raster(
        Raster::figure(pixels, ramp.backdrop()),
        Overlay { labels, ..Overlay::default() },
    )
    .into())
}

/// The tiles as vector layers, or `None` if a step has too many pieces.
pub fn layers(scene: &Ifs, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, Cancelled> {
    let mut layers = Vec::new();
    for Tile { scene, frame, corner: (left, top), label } in tiles(scene, ramp, job.frame) {
        let Some(own) = steps::layers(&scene, ramp, frame, job.cancel)? else { return Ok(None) };
        layers.extend(
            own.into_iter().map(|layer| layer.shifted(Point::new(left as f64, top as f64))),
        );
        layers.extend(label.layer(job.frame));
    }
    Ok(Some(layers))
}
