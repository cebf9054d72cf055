//! Reads PNG, JPEG, GIF, BMP and TIFF as grey levels, in which ink can then be found.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage};
use rayon::prelude::*;

use super::{DataError, indexed_tiff};
use crate::formats::{FileError, input};
use crate::measure::ink::GreyImage;
use crate::picture::{Bounds, Grid, Point, Rgb};

const MOST_PIXELS: u64 = 100_000_000;
/// The alpha channel is taken as the ink if more than one pixel in this many is transparent.
const TRANSPARENT_ONE_IN: usize = 50;

/// Whether the extension is that of a picture.
pub fn is_named(path: &Path) -> bool {
    ImageFormat::from_path(path).is_ok()
}

pub fn read(path: &Path) -> Result<GreyImage, FileError> {
    decode(&input::bytes(input::open(path)?, input::LARGEST_DATA, path)?, path)
}

pub fn decode(bytes: &[u8], path: &Path) -> Result<GreyImage, FileError> {
    if let Some(image) = indexed_tiff::decode(bytes, MOST_PIXELS) {
        return Ok(shades(image.into()));
    }
    let damaged = |error: ImageError| match error {
        ImageError::Unsupported(_) => FileError::of(path, DataError::UnknownPicture(error)),
        _ => FileError::of(path, DataError::DamagedPicture(error)),
    };
    let mut reader = ImageReader::new(Cursor::new(bytes))
        .with_guessed_format()
        .map_err(|error| damaged(error.into()))?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MOST_PIXELS);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    if !(1..=MOST_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
        let most = MOST_PIXELS / 1_000_000;
        return Err(FileError::of(path, DataError::PictureSize { width, height, most }));
    }
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Ok(shades(image))
}

fn shades(image: DynamicImage) -> GreyImage {
    let (width, color) = (image.width() as usize, image.color());
    let grey = |cells: Vec<u8>| GreyImage { grey: Grid::from_cells(width, cells), contrast: None };
    match image {
        DynamicImage::ImageLuma8(image) => return grey(image.into_raw()),
        // Instruments often use only the lowest bits of sixteen.
        DynamicImage::ImageLuma16(image) => {
            let most = u32::from(image.iter().copied().max().unwrap_or(0).max(1));
            return grey(
                image.iter().map(|&level| (u32::from(level) * 255 / most) as u8).collect(),
            );
        }
        _ => {}
    }
    let (bytes, channels) = if color.has_alpha() {
        (image.into_rgba8().into_raw(), 4)
    } else {
        (image.into_rgb8().into_raw(), 3)
    };
    let pixels = || bytes.par_chunks_exact(channels);
    if channels == 4
        && pixels().filter(|pixel| pixel[3] < 128).count() * TRANSPARENT_ONE_IN > pixels().len()
    {
        let alpha = || grey(pixels().map(|pixel| u8::MAX - pixel[3]).collect());
        return opaque_rectangle(&bytes, width).map_or_else(alpha, shades);
    }
    // Coloured ink may be as light as its background, so it is found by its distance from the
    // border's colour.
    let (height, at) =
        (pixels().len() / width, |x: usize, y: usize| &bytes[(y * width + x) * channels..]);
    let edge: Vec<&[u8]> = (0..width)
        .flat_map(|x| [at(x, 0), at(x, height - 1)])
        .chain((0..height).flat_map(|y| [at(0, y), at(width - 1, y)]))
        .collect();
    let background = [0, 1, 2].map(|channel| {
        let mut levels: Vec<u8> = edge.iter().map(|pixel| pixel[channel]).collect();
        *levels.select_nth_unstable(edge.len() / 2).1
    });
    let apart = |pixel: &[u8]| {
        (0..3).map(|channel| pixel[channel].abs_diff(background[channel])).fold(0, u8::max)
    };
    let is_colored =
        pixels().any(|pixel| pixel[0].abs_diff(pixel[1]).max(pixel[1].abs_diff(pixel[2])) > 24);
    let contrast = is_colored.then(|| Grid::from_cells(width, pixels().map(apart).collect()));
    GreyImage {
        contrast,
        ..grey(pixels().map(|pixel| Rgb([pixel[0], pixel[1], pixel[2]]).luma()).collect())
    }
}

/// The opaque part of RGBA pixels, if it is a rectangle of more than one colour, such as a window
/// in a screenshot.
fn opaque_rectangle(bytes: &[u8], width: usize) -> Option<DynamicImage> {
    let opaque = || bytes.chunks_exact(4).enumerate().filter(|(_, pixel)| pixel[3] == u8::MAX);
    let Bounds { low, high } = Bounds::around(
        opaque().map(|(at, _)| Point::new((at % width) as f64, (at / width) as f64)),
    );
    let (first, size) = (opaque().next()?.1, (high - low).add_scalar(1.0));
    let is_rectangle = opaque().count() as f64 > 0.98 * size.product()
        && opaque().any(|(_, pixel)| pixel != first);
    let pixel = |x: u32, y: u32| {
        image::Rgb([0, 1, 2].map(|channel| {
            bytes[4 * ((low.y as usize + y as usize) * width + low.x as usize + x as usize)
                + channel]
        }))
    };
    is_rectangle.then(|| RgbImage::from_fn(size.x as u32, size.y as u32, pixel).into())
}
