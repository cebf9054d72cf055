//! Anti-aliasing: turns a supersampled figure into pixels.

use rayon::prelude::*;

use super::brush::capsule;
use super::scan::Clip;
use super::{Frame, Grid, Pixel, PixelMode, Point, Rgb};

/// Averages each pixel's square of `samples`. `color` returns `None` for a sample that is not on
/// the figure.
pub fn downsampled<T: Sync>(
    samples: &Grid<T>,
    frame: Frame,
    color: impl Fn(&T) -> Option<Rgb> + Sync,
) -> Grid<Pixel> {
    let supersampling = samples.width() / frame.width.max(1);
    Grid::from_par_fn(frame.width, frame.height, |x, y| {
        let mut count = 0;
        let mean = Rgb::mean(
            samples.block(x, y, supersampling).filter_map(&color).inspect(|_| count += 1),
        );
        mean.map_or(Pixel::BLANK, |color| {
            Pixel::new(color, (count * 255 / supersampling.pow(2)) as u8)
        })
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
        let own = f32::from(pixel.ink) / 255.0;
        let relative = f32::from(pixel.ink) / f32::from(most);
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
    capsule(center, center, diameter, &clip, |x, y, fraction| {
        let ink = (fraction * 255.0) as u8;
        if ink > pixels[(x, y)].ink {
            pixels[(x, y)] = Pixel::new(color, ink);
        }
    });
}

/// Redraws a figure of single pixels with a round pen, if the frame has smooth lines.
pub fn thickened(pixels: Grid<Pixel>, frame: Frame) -> Grid<Pixel> {
    widened(pixels, frame, 1.0)
}

/// As `thickened`, but the added ink is fainter, so that the figure's finest detail still shows.
/// Without it a set of zero area would fade away as the pixels get smaller.
pub fn haloed(pixels: Grid<Pixel>, frame: Frame) -> Grid<Pixel> {
    widened(pixels, frame, 0.7)
}

fn widened(mut pixels: Grid<Pixel>, frame: Frame, opacity: f32) -> Grid<Pixel> {
    let margin = (frame.hairline() as f32 - 1.0) / 2.0;
    if margin <= 0.0 {
        return pixels;
    }
    let reach = margin.ceil() as isize;
    let width = frame.width;
    // The nearest inked pixel is found along each row, and then among the rows.
    let along_row = Grid::from_par_fn(width, frame.height, |x, y| {
        let is_inked =
            |dx: &isize| pixels.get(x as isize + dx, y as isize).is_some_and(|p| p.is_on());
        let mut offsets = (0..=reach).flat_map(|dx| [dx, -dx]);
        offsets.find(is_inked).map(|dx| (dx as i8, pixels[(x.wrapping_add_signed(dx), y)]))
    });
    pixels.cells_mut().par_chunks_mut(width).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.iter_mut().enumerate().filter(|(_, pixel)| !pixel.is_on()) {
            let candidates = (-reach..=reach).filter_map(|dy| {
                let (dx, source) = (*along_row.get(x as isize, y as isize + dy)?)?;
                Some((isize::from(dx).pow(2) + dy * dy, source))
            });
            if let Some((squared, source)) = candidates.min_by_key(|(squared, _)| *squared) {
                let fraction = (margin + 1.0 - (squared as f32).sqrt()).clamp(0.0, 1.0);
                let ink = (f32::from(source.ink) * fraction * opacity) as u8;
                if ink > pixel.ink {
                    *pixel = Pixel::new(source.color, ink);
                }
            }
        }
    });
    pixels
}
