//! Decodes PNG, JPEG, GIF, BMP, PGM and colour TIFF.

use image::codecs::pnm::PnmDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Limits};

use super::{MOST_PIXELS, PicturePage};
use crate::formats::data::DataError;
use crate::formats::input::Source;
use crate::picture::Grid;

pub fn decode(source: &mut dyn Source) -> Result<PicturePage, DataError> {
    // The decoder stretches a PGM's numbers to the full range, and options refer to the file's own.
    let own_most = PnmDecoder::new(&mut *source)
        .ok()
        .map(|decoder| f64::from(decoder.header().maximal_sample()));
    source.rewind().map_err(|_| DataError::DamagedPicture)?;
    let damaged = |error: ImageError| match error {
        ImageError::Unsupported(_) => DataError::UnknownPicture,
        _ => DataError::DamagedPicture,
    };
    let mut reader =
        ImageReader::new(source).with_guessed_format().map_err(|_| DataError::DamagedPicture)?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(8 * MOST_PIXELS as u64);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    super::check_size([width as usize, height as usize, 1])?;
    let orientation = decoder.orientation();
    let mut image = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if let Ok(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    Ok(match (image, own_most) {
        (DynamicImage::ImageLuma16(image), Some(most)) => {
            let own =
                image.iter().map(|&level| (f64::from(level) * most / f64::from(u16::MAX)).round());
            PicturePage::of_numbers(width as usize, own)
        }
        (image, _) => page(image),
    })
}

pub fn page(image: DynamicImage) -> PicturePage {
    let width = image.width() as usize;
    let is_grey = |pixel: &image::Rgb<u16>| pixel[0] == pixel[1] && pixel[1] == pixel[2];
    match image {
        DynamicImage::ImageLuma8(image) => {
            PicturePage::Bytes(Grid::from_cells(width, image.into_raw()))
        }
        DynamicImage::ImageLuma16(image) => {
            PicturePage::of_numbers(width, image.iter().map(|&level| level.into()))
        }
        // Height maps are often saved with three equal channels, which eight bits would spoil.
        DynamicImage::ImageRgb16(image) if image.pixels().all(is_grey) => {
            PicturePage::of_numbers(width, image.pixels().map(|pixel| pixel[0].into()))
        }
        DynamicImage::ImageLumaA16(image) if image.pixels().all(|pixel| pixel[1] == u16::MAX) => {
            PicturePage::of_numbers(width, image.pixels().map(|pixel| pixel[0].into()))
        }
        DynamicImage::ImageRgb8(image) => {
            let opaque =
                image.pixels().map(|&image::Rgb([red, green, blue])| [red, green, blue, u8::MAX]);
            PicturePage::Colors(Grid::from_cells(width, opaque.collect()))
        }
        _ => PicturePage::Colors(Grid::from_cells(
            width,
            image.into_rgba8().pixels().map(|pixel| pixel.0).collect(),
        )),
    }
}
