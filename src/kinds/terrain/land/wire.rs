//! Renders terrain as profiles, removing hidden lines by the floating horizon method: profiles are
//! drawn front to back, and a dot shows only above or below all earlier dots in its column.

use super::relief::Relief;
use crate::picture::coverage::stamp;
use crate::picture::scan::{self, Clip};
use crate::picture::{Camera, Frame, Grid, Pixel, Point3, Raster, pixel_center};

/// Pixels of the shorter side for each profile, and the limits on the number of profiles.
const PIXELS_PER_PROFILE: f64 = 5.0;
const PROFILES: (f64, f64) = (8.0, 96.0);

pub fn picture(relief: &Relief<'_>, camera: Camera, frame: Frame) -> Raster {
    // Smooth lines are traced on a finer grid, and drawn with a round pen.
    let supersampling = if frame.has_smooth_lines() { frame.supersampling() } else { 1 };
    let fine = frame.finer(supersampling);
    let pen = (0.6 * frame.hairline()).max(1.0);
    let turn = camera.turn();
    let projector = camera.wide_projector(fine, super::ASPECT);
    let last = relief.last();
    let count = (frame.shorter_side() / PIXELS_PER_PROFILE).clamp(PROFILES.0, PROFILES.1) as usize;
    // The profiles run along whichever side lies more across the view.
    let towards = (turn.transpose() * Point3::z()).xz();
    let axis = towards.iamax();
    let clip = Clip::all(fine.width, fine.height);
    let mut pixels = Grid::filled(frame.width, frame.height, Pixel::BLANK);
    let mut horizons = vec![(usize::MAX, 0); fine.width];
    for line in
        (0..=count).map(|line| if towards[axis] > 0.0 { count - line } else { line } * last / count)
    {
        let cell = |along: usize| if axis == 0 { (line, along) } else { (along, line) };
        let before = horizons.clone();
        for along in 0..last {
            let [from, to] = [cell(along), cell(along + 1)].map(|(x, y)| turn * relief.point(x, y));
            if from.z.max(to.z) < projector.front() {
                scan::stroke(projector.position(from), projector.position(to), &clip, |x, y| {
                    if y < before[x].0 || y > before[x].1 {
                        let color = relief.color(relief.elevations[cell(along)].max(-0.05));
                        stamp(&mut pixels, pixel_center(x, y) / supersampling as f64, pen, color);
                        horizons[x] = (horizons[x].0.min(y), horizons[x].1.max(y));
                    }
                });
            }
        }
    }
    Raster::figure(pixels, relief.ramp.backdrop())
}
