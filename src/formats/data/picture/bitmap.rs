//! Decodes PNG, JPEG, GIF, BMP, PGM and colour TIFF.

use std::io::SeekFrom;

use image::codecs::pnm::PnmDecoder;
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Limits};

use super::{BYTES_PER_PIXEL, MOST_PIXELS, PicturePage};
use crate::base::memory;
use crate::formats::data::DataError;
use crate::formats::input::Source;
use crate::picture::Grid;

pub const LARGEST_PROFILE: usize = 16 << 20;
/// Colours of over 8 bits are held as floats, and twice for a moment.
const DEEP_BYTES_PER_PIXEL: usize = 32;
/// Deflate shrinks nothing by more than this.
const BEST_RATIO: usize = 1032;

/// Refuses a PNG whose colour profile the decoder would expand without end.
fn check_profile(source: &mut dyn Source) -> Result<(), DataError> {
    let mut profile_length = || {
        source.seek(SeekFrom::Start(8)).ok()?;
        loop {
            let [mut length, mut name] = [[0; 4]; 2];
            source.read_exact(&mut length).and_then(|()| source.read_exact(&mut name)).ok()?;
            match &name {
                b"iCCP" => return Some(u32::from_be_bytes(length) as usize),
                b"IDAT" => return None,
                _ => source.seek_relative(i64::from(u32::from_be_bytes(length)) + 4).ok()?,
            }
        }
    };
    let is_suspect = profile_length().is_some_and(|length| length > LARGEST_PROFILE / BEST_RATIO);
    source.rewind().map_err(|_| DataError::DamagedPicture)?;
    // The decoder drops a profile that is past its limit.
    let decoder =
        png::Decoder::new_with_limits(&mut *source, png::Limits { bytes: LARGEST_PROFILE });
    if is_suspect && !decoder.read_info().is_ok_and(|reader| reader.info().icc_profile.is_some()) {
        return Err(DataError::HugeProfile);
    }
    source.rewind().map_err(|_| DataError::DamagedPicture)
}

pub fn decode(mut source: &mut dyn Source) -> Result<PicturePage, DataError> {
    if crate::formats::export::png::is_png(&mut source) {
        check_profile(source)?;
    }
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
    let color = decoder.color_type();
    let is_deep = color.channel_count() > 1 && color.bytes_per_pixel() > color.channel_count();
    memory::check(
        decoder.total_bytes() as usize
            + if is_deep { DEEP_BYTES_PER_PIXEL } else { BYTES_PER_PIXEL }
                * width as usize
                * height as usize,
    )?;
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
    match image {
        DynamicImage::ImageLuma8(image) => {
            PicturePage::Bytes(Grid::from_cells(width, image.into_raw()))
        }
        DynamicImage::ImageLuma16(image) => {
            PicturePage::of_numbers(width, image.iter().map(|&level| level.into()))
        }
        _ if image.color().bytes_per_pixel() > image.color().channel_count() => {
            let full =
                if matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_)) {
                    1.0
                } else {
                    u16::MAX.into()
                };
            let colors = image
                .into_rgba32f()
                .pixels()
                .map(|pixel| pixel.0.map(|fraction| 255.0 * fraction))
                .collect();
            PicturePage::DeepColors(Grid::from_cells(width, colors), full)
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
