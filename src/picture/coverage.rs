//! Anti-aliasing: turns a supersampled figure into pixels.

use super::brush::capsule;
use super::scan::Clip;
use super::{Frame, Grid, Pixel, PixelMode, Point, Rgb, pixel_center};

/// Averages each pixel's square of `samples`. `color` returns `None` for a sample that is not on
/// the figure.
pub fn downsampled<T: Sync>(
    samples: &Grid<T>,
    frame: Frame,
    color: impl Fn(&T) -> Option<Rgb> + Sync,
) -> Grid<Pixel> {
    let fineness = samples.width() / frame.width.max(1);
    Grid::from_par_fn(frame.width, frame.height, |x, y| {
        let mut count = 0;
        let mean =
            Rgb::mean(samples.block(x, y, fineness).filter_map(&color).inspect(|_| count += 1));
        mean.map_or(Pixel::BLANK, |color| Pixel::new(color, (count * 255 / fineness.pow(2)) as u8))
    })
}

/// Scales each pixel's ink by the most in its neighbourhood. A thin line covers little of any
/// pixel, but should be as bright as a filled shape.
pub fn with_normalised_ink(pixels: &Grid<Pixel>, pixel_mode: PixelMode) -> Grid<Pixel> {
    Grid::from_par_fn(pixels.width(), pixels.height(), |x, y| {
        let pixel = pixels[(x, y)];
        if pixel.ink == 0 {
            return pixel;
        }
        let most = pixels.around(x, y, 1).map(|other| other.ink).max().unwrap_or(u8::MAX);
        let (own, relative) =
            (f32::from(pixel.ink) / 255.0, f32::from(pixel.ink) / f32::from(most));
        let ink = match pixel_mode {
            PixelMode::Dots => f32::from(relative > 0.45),
            PixelMode::Solid => relative * (0.6 + 0.4 * own),
        };
        Pixel::new(pixel.color, (ink * 255.0) as u8)
    })
}

/// Adds an anti-aliased disc to a figure. A pixel keeps whichever ink covers more of it.
pub fn stamp(pixels: &mut Grid<Pixel>, center: Point, diameter: f64, color: Rgb) {
    let clip = Clip::all(pixels.width(), pixels.height());
    capsule(center, center, diameter, &clip, |x, y, share| {
        let ink = (share * 255.0) as u8;
        if ink > pixels[(x, y)].ink {
            pixels[(x, y)] = Pixel::new(color, ink);
        }
    });
}

/// Redraws a figure of single pixels with a round pen, if the frame has smooth lines.
pub fn thickened(pixels: Grid<Pixel>, frame: Frame) -> Grid<Pixel> {
    if !frame.has_smooth_lines() {
        return pixels;
    }
    let (mut thick, diameter) = (pixels.clone(), (0.7 * frame.hairline()).max(1.0));
    for (at, pixel) in pixels.cells().iter().enumerate().filter(|(_, pixel)| pixel.is_on()) {
        stamp(&mut thick, pixel_center(at % frame.width, at / frame.width), diameter, pixel.color);
    }
    thick
}
