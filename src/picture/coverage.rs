//! Anti-aliasing: turns a supersampled figure into pixels.

use super::scan::{self, Clip};
use super::{Bounds, Frame, Grid, Pixel, PixelMode, Point, Rgb};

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

/// Dilates the ink: each pixel overwrites those with less ink in a square of this side.
pub fn widened(pixels: Grid<Pixel>, side: usize) -> Grid<Pixel> {
    if side < 2 {
        return pixels;
    }
    let (mut wide, clip) = (pixels.clone(), Clip::all(pixels.width(), pixels.height()));
    for (at, &pixel) in pixels.cells().iter().enumerate().filter(|(_, pixel)| pixel.ink > 0) {
        let low = Point::new((at % pixels.width()) as f64, (at / pixels.width()) as f64)
            .add_scalar(-((side / 2) as f64));
        scan::rectangle(Bounds { low, high: low.add_scalar(side as f64) }, &clip, |x, y| {
            if pixel.ink > wide[(x, y)].ink {
                wide[(x, y)] = pixel;
            }
        });
    }
    wide
}
