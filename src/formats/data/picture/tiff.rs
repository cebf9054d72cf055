//! Decodes TIFF: stacks, and the signed and floating-point numbers that instruments write.

use std::io::Cursor;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::{MOST_PIXELS, PicturePage, bitmap, check_size, indexed_tiff};
use crate::base::text::counted;
use crate::formats::data::{DataError, Remarks};
use crate::formats::input::Source;
use crate::picture::Grid;

const MOST_PAGES: usize = 32_768;

pub fn is_tiff(head: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|magic| head.starts_with(*magic))
}

impl From<TiffError> for DataError {
    fn from(error: TiffError) -> Self {
        if let TiffError::UnsupportedError(_) = error {
            Self::UnknownPicture
        } else {
            Self::DamagedPicture
        }
    }
}

/// Every page of the first page's size. Smaller ones are previews. `wanted` is the page that
/// will be measured, if only one.
pub fn decode(
    source: &mut dyn Source,
    wanted: Option<usize>,
    remarks: &mut Remarks,
) -> Result<Vec<PicturePage>, DataError> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) =
        (8 * MOST_PIXELS, 8 * MOST_PIXELS);
    let mut decoder = Decoder::new(&mut *source)?.with_limits(limits);
    let size = decoder.dimensions()?;
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let missing = decoder
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse().ok());
    let is_plain = matches!(decoder.colortype(), Ok(ColorType::Gray(1 | 8 | 16 | 32 | 64)));
    // The directories are walked first, so that a stack past the limit is refused at once.
    let (mut indices, mut walked) = (vec![0], 1);
    while decoder.more_images() && walked <= MOST_PAGES {
        decoder.next_image()?;
        indices.extend((decoder.dimensions()? == size).then_some(walked));
        walked += 1;
    }
    let (width, height) = (size.0 as usize, size.1 as usize);
    check_size([width, height, if walked > MOST_PAGES { usize::MAX } else { indices.len() }])?;
    remarks.notes.extend((walked > indices.len()).then(|| {
        format!("left out {} of another size", counted((walked - indices.len()) as u64, "page"))
    }));
    let stated = |key: &str| {
        let values = description
            .lines()
            .filter_map(|line| line.strip_prefix(key)?.strip_prefix('=')?.parse().ok());
        values.max().unwrap_or(1usize)
    };
    if stated("images") > walked {
        return Err(DataError::UnlistedPages(stated("images")));
    }
    // Some writers call every page of a plain stack a channel.
    let is_mixed =
        (2..=8).contains(&stated("channels")) || stated("frames") > 1 && stated("slices") > 1;
    remarks.warnings.extend((is_mixed && wanted.is_none()).then(|| {
        "its pages are several channels or times in turn. To measure a volume, save each as a stack of its own.".to_owned()
    }));
    if !is_plain && indices.len() == 1 {
        let mut bytes = Vec::new();
        source
            .rewind()
            .and_then(|()| source.read_to_end(&mut bytes))
            .map_err(|_| DataError::DamagedPicture)?;
        let indexed = indexed_tiff::decode(&bytes, MOST_PIXELS as u64)
            .map(|image| bitmap::page(image.into()));
        return Ok(vec![indexed.map_or_else(|| bitmap::decode(&mut Cursor::new(bytes)), Ok)?]);
    }
    let read = |index: usize| {
        decoder.seek_to_image(index)?;
        let color = decoder.colortype().map_err(|_| DataError::ColorStack)?;
        let page = page(color, decoder.read_image()?, width).ok_or(DataError::ColorStack)?;
        let page = missing.into_iter().fold(page, PicturePage::without);
        if page.size() == (width, height) { Ok(page) } else { Err(DataError::DamagedPicture) }
    };
    let pages: Vec<PicturePage> = indices.into_iter().map(read).collect::<Result<_, _>>()?;
    let is_alike =
        |page: &PicturePage| std::mem::discriminant(page) == std::mem::discriminant(&pages[0]);
    if pages.iter().all(is_alike) { Ok(pages) } else { Err(DataError::ColorStack) }
}

fn page(color: ColorType, samples: DecodingResult, width: usize) -> Option<PicturePage> {
    fn widened<T: Into<f64>>(width: usize, samples: Vec<T>) -> PicturePage {
        PicturePage::of_numbers(width, samples.into_iter().map(Into::into))
    }
    Some(match (color, samples) {
        (ColorType::Gray(1), DecodingResult::U8(packed)) => {
            let bits = |row: &[u8]| {
                (0..width).map(|x| (row[x / 8] >> (7 - x % 8) & 1) * u8::MAX).collect::<Vec<_>>()
            };
            PicturePage::Bytes(Grid::from_cells(
                width,
                packed.chunks_exact(width.div_ceil(8)).flat_map(bits).collect(),
            ))
        }
        (ColorType::RGB(8), DecodingResult::U8(samples)) => {
            let opaque =
                samples.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]);
            PicturePage::Colors(Grid::from_cells(width, opaque.collect()))
        }
        (ColorType::Gray(8 | 16 | 32 | 64), samples) => match samples {
            DecodingResult::U8(samples) => PicturePage::Bytes(Grid::from_cells(width, samples)),
            DecodingResult::U16(samples) => widened(width, samples),
            DecodingResult::U32(samples) => widened(width, samples),
            DecodingResult::I8(samples) => widened(width, samples),
            DecodingResult::I16(samples) => widened(width, samples),
            DecodingResult::I32(samples) => widened(width, samples),
            DecodingResult::F16(samples) => widened(width, samples),
            DecodingResult::F32(samples) => widened(width, samples),
            DecodingResult::F64(samples) => widened(width, samples),
            DecodingResult::U64(samples) => {
                PicturePage::of_numbers(width, samples.into_iter().map(|sample| sample as f64))
            }
            DecodingResult::I64(samples) => {
                PicturePage::of_numbers(width, samples.into_iter().map(|sample| sample as f64))
            }
        },
        _ => return None,
    })
}
