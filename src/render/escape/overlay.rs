//! Overlays: the orbit of the centre, and an inset of the Julia set or of the parameter plane.

use super::plane::{EscapeTime, Plane};
use crate::fractal::escape::PlaneSampler;

use crate::picture::{Brush, Frame, Label, Overlay, PixelMode, Point, Ramp, Raster, Rgb, View};
use crate::scene::RenderError;

/// The number of orbit points that are drawn, and how many of the first are joined by lines.
const ORBIT_POINTS: usize = 400;
const ORBIT_LINES: usize = 24;
/// The inset's height as a fraction of the picture's, and its aspect ratio.
const INSET_FRACTION: f64 = 0.38;
const INSET_SHAPE: f64 = 1.4;

pub fn draw_orbit(
    scene: &dyn EscapeTime,
    sampler: &PlaneSampler,
    ramp: &Ramp,
    frame: Frame,
    raster: &mut Raster,
) {
    if scene.plane().orbit {
        let marker = ramp.marker();
        // The Mandelbrot set's z₁ is the centre itself.
        let starts_at_zero = sampler.power().is_some() && scene.c().is_none();
        let points =
            sampler.center_orbit(ORBIT_POINTS).into_iter().skip(usize::from(starts_at_zero));
        let positions: Vec<Point> =
            points.map(|z| position(&scene.plane().view, Point::new(z.re, z.im), frame)).collect();
        let mut brush = Brush::new(frame);
        for (index, ends) in positions.windows(2).take(ORBIT_LINES).enumerate().rev() {
            let strength = 0.7 - 0.45 * index as f32 / ORBIT_LINES as f32;
            brush
                .line(ends, frame.hairline())
                .paint_with(raster, |_, under| under.mix(marker, strength));
        }
        let radius = if frame.has_smooth_lines() { 1.3 * frame.hairline() } else { 0.0 };
        for &point in &positions {
            brush.dot(point, radius);
        }
        brush.paint(raster, Rgb::WHITE);
    }
}

/// The inset, if it is on: the Julia set of the centre or, for a Julia set, the parameter plane
/// with a cross at c. `draw` renders that in a small frame.
pub fn inset(
    scene: &dyn EscapeTime,
    ramp: &Ramp,
    frame: Frame,
    draw: impl FnOnce(&dyn EscapeTime, Frame) -> Result<Raster, RenderError>,
) -> Result<Overlay, RenderError> {
    let cell = frame.alignment();
    let rows = frame.shorter_side() / frame.aspect * INSET_FRACTION / cell.height as f64;
    let height = rows.round().max(1.0) as usize * cell.height;
    let columns = height as f64 * frame.aspect * INSET_SHAPE / cell.width as f64;
    let width = (columns + 1e-9) as usize * cell.width;
    let fits = scene.plane().inset && width < frame.width && height < frame.height;
    let Some(mut other) = fits.then(|| scene.counterpart()).flatten() else {
        return Ok(Overlay::default());
    };
    let small = Frame { width, height, ..frame };
    let plane = other.plane_mut();
    *plane = Plane::overview(plane.view.clone());
    let mut raster = draw(&*other, small)?;
    let color = ramp.marker();
    let mut labels = Vec::new();
    match scene.c().map(|c| position(&other.plane().view, c.to_point(), small)) {
        // A cross made of dots would not stand out, so a text label is used.
        Some(at) if frame.pixel_mode == PixelMode::Dots => {
            let is_inside = at.inf(&(small.middle() * 2.0 - at)).min() > 0.0;
            let position = at + Point::new((frame.width - width) as f64, 0.0);
            labels.extend(is_inside.then(|| Label { position, text: "[+]".to_owned(), color }));
        }
        Some(at) => Brush::new(small).cross(at, small).paint(&mut raster, color),
        None => {}
    }
    let title = if scene.c().is_some() { "c" } else { "Julia set" };
    Ok(Overlay { labels, inset: Some((title, raster)), map: None })
}

/// A point's pixel position. In a deep zoom, a distant point keeps only its direction.
fn position(view: &View, point: Point, frame: Frame) -> Point {
    let offset = (point - view.center.to_point()).map(|along| along.clamp(-1e6, 1e6));
    let pitch = view.pitch(frame).to_f64().max(1e-13);
    view.position(offset / pitch, frame)
}
