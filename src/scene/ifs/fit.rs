//! The view that `auto` stands for: the whole attractor, as large as the frame allows.

use crate::base::{Decimal, Wide};
use crate::fractal::ifs::{Shape, System};
use crate::picture::{Bounds, Frame, Place, Point, View};

/// The share of the frame that the attractor may fill.
const FILL: f64 = 0.95;
/// To lie exactly on the pixels, it may shrink to this share of that.
const LEAST_SHARE: f64 = 0.85;

pub fn view(system: &System, frame: Frame) -> View {
    let (attractor, stage) = (system.bounds(), Shape::stage(system));
    let bounds = Bounds::around([attractor.low, attractor.high, stage.low, stage.high]);
    let room =
        Point::new(frame.width as f64, frame.height as f64 * frame.aspect).sup(&Point::repeat(1.0));
    let pitch = bounds.size().component_div(&room).max() / FILL;

    let (center, pitch, digits) =
        match aligned(system, pitch).filter(|_| (frame.aspect - 1.0).abs() < 1e-9) {
            Some(pitch) => {
                let margin =
                    ((room - attractor.size() / pitch) / 2.0).map(|margin| (margin + 1e-6).floor());
                (attractor.low + (room / 2.0 - margin) * pitch, pitch, 12)
            }
            None => (bounds.center(), pitch, 4),
        };
    let radius = Wide::from(pitch * frame.shorter_side() / 2.0);
    let step = Decimal::new(1, radius.log10().floor() as i32 - digits as i32);
    let exact = |along: f64| Decimal::from_wide(along.into(), 17);
    View::upright(
        Place { x: exact(center.x), y: exact(center.y) }.snapped(&step),
        radius.rounded(digits),
    )
}

/// A pixel size, a little over `pitch`, at which as many levels of tiles as possible lie exactly
/// on the pixels. A carpet 81 pixels wide is crisp, where one of 84 is all moiré.
fn aligned(system: &System, pitch: f64) -> Option<f64> {
    let (parts, side) = (f64::from(system.tiling()?), system.bounds().size().max());
    let room = side / pitch;
    let tiles = (1..=room.log(parts) as i32).rev().map(|level| parts.powi(level));
    tiles
        .map(|tile| (room / tile).floor() * tile)
        .find(|&pixels| pixels >= LEAST_SHARE * room)
        .map(|pixels| side / pixels)
}
