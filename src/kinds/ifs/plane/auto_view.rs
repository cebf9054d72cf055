//! The view that `auto` stands for: the attractor and the start's frame, as large as they can be.

use crate::fractal::ifs::System;
use crate::picture::{Bounds, Frame, Orientation, View};
use crate::scene::planar;

/// The picture may shrink to this fraction of its size in order to align with the pixels.
const LEAST_FRACTION: f64 = 0.85;

/// The automatic view. `pinned` is the scene's `frame` setting, unless that is `auto`.
pub fn view(
    system: &System,
    pinned: Option<Bounds>,
    orientation: Orientation,
    frame: Frame,
) -> View {
    let all = system.bounds().joined(pinned.unwrap_or_else(|| system.stage()));
    if orientation != Orientation::default() {
        let turned =
            Bounds::about(all.center(), orientation.inverse_axes().abs() * all.size() / 2.0);
        return planar::view_of(turned, frame);
    }
    // A pinned frame stays aligned whatever the maps are, so an edit does not move the view.
    let (subject, parts) = match pinned {
        Some(pinned) => {
            (all, Some(system.tiling().unwrap_or(2)).filter(|_| is_within(all, pinned)))
        }
        None => (system.bounds(), system.tiling()),
    };
    let pitch =
        parts.and_then(|parts| crisp_pitch(subject, parts, planar::pitch_to_show(all, frame)));
    pitch
        .and_then(|pitch| planar::aligned(subject, pitch, frame))
        .unwrap_or_else(|| planar::view_of(all, frame))
}

fn is_within(all: Bounds, start_box: Bounds) -> bool {
    (all.size() - start_box.size()).max() < 1e-6 * start_box.size().max()
}

/// A pixel size slightly above `pitch` that aligns as many levels of tiles as possible with the
/// pixels. A carpet is sharp at 81 pixels wide, but shows moiré at 84.
fn crisp_pitch(subject: Bounds, parts: u32, pitch: f64) -> Option<f64> {
    let parts = f64::from(parts);
    let side = subject.size().max();
    let room = side / pitch;
    let tiles = (1..=room.log(parts) as i32).rev().map(|level| parts.powi(level));
    tiles
        .map(|tile| (room / tile).floor() * tile)
        .find(|&pixels| pixels >= LEAST_FRACTION * room)
        .map(|pixels| side / pixels)
}
