//! Decodes TIFF: stacks, and the signed and floating-point numbers that instruments write.

use std::io::{BufReader, Seek};

use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use super::metadata::stated;
use super::tiff_patch::Patches;
use super::{MOST_PIXELS, Metadata, Picture, PicturePage, PixelSize, bitmap, check_size};
use crate::base::text::counted;
use crate::formats::data::{DataError, Remarks};
use crate::formats::input::Source;
use crate::measure::ink::Polarity;
use crate::picture::Grid;

const MOST_PAGES: usize = 32_768;
/// The numbers of no compression, CCITT Group 4, LZW, JPEG, Deflate twice, and `PackBits`.
const READ_COMPRESSIONS: [u16; 7] = [1, 4, 5, JPEG, 8, 32946, 32773];
const JPEG: u16 = 7;
#[rustfmt::skip]
const OTHER_COMPRESSIONS: [(u16, &str); 13] = [
    (2, "CCITT's Huffman code"), (3, "CCITT Group 3"), (6, "the old form of JPEG"), (33003, "JPEG 2000"),
    (33005, "JPEG 2000"), (34661, "JBIG"), (34712, "JPEG 2000"), (34887, "LERC"), (34925, "LZMA"),
    (50000, "Zstandard"), (50001, "WebP"), (50002, "JPEG XL"), (52546, "JPEG XL"),
];
/// Values of `PhotometricInterpretation`, and a bit of `NewSubfileType`.
const WHITE_IS_ZERO: u16 = 0;
const COLOR_TABLE: u16 = 3;
const MASK: u16 = 4;
const MASK_BIT: u32 = 4;

type TiffDecoder<'a> = Decoder<&'a mut dyn Source>;

pub fn is_tiff(head: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|magic| head.starts_with(*magic))
}

impl From<TiffError> for DataError {
    fn from(error: TiffError) -> Self {
        if let TiffError::UnsupportedError(_) = error {
            Self::TiffSamples
        } else {
            Self::DamagedPicture
        }
    }
}

fn opened(source: &mut dyn Source) -> Result<TiffDecoder<'_>, DataError> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = 8 * MOST_PIXELS;
    limits.intermediate_buffer_size = 8 * MOST_PIXELS;
    source.rewind().map_err(|_| DataError::DamagedPicture)?;
    Ok(Decoder::new(source)?.with_limits(limits))
}

/// A page's number among the file's directories, and that of its mask.
struct PagePlace {
    index: usize,
    mask: Option<usize>,
    has_color_table: bool,
}

/// What the directories say.
#[derive(Default)]
struct Contents {
    pages: Vec<PagePlace>,
    /// The pages of another size than the first, which are previews.
    others: usize,
    patches: Patches,
}

impl Contents {
    /// Walks the directories, so that a stack past the limit is refused before any is decoded.
    fn of(decoder: &mut TiffDecoder<'_>) -> Result<Self, DataError> {
        let mut contents = Self::default();
        let size = decoder.dimensions()?;
        for index in 0..=MOST_PAGES {
            let photometric = decoder.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation)?;
            let kind = decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType)?.unwrap_or(0);
            let is_mask = photometric == Some(MASK) || kind & MASK_BIT != 0;
            if decoder.dimensions()? == size {
                contents.prepare(decoder, photometric)?;
                let has_color_table = photometric == Some(COLOR_TABLE);
                match contents.pages.last_mut().filter(|_| is_mask) {
                    Some(page) => page.mask = Some(index),
                    None => contents.pages.push(PagePlace { index, mask: None, has_color_table }),
                }
            } else {
                contents.others += usize::from(!is_mask);
            }
            if !decoder.more_images() {
                return check_size([size.0 as usize, size.1 as usize, contents.pages.len()])
                    .map(|()| contents);
            }
            decoder.next_image()?;
        }
        Err(DataError::StackSize { width: size.0 as usize, height: size.1 as usize })
    }

    /// Makes the decoder's current page readable, or says why it is not.
    fn prepare(
        &mut self,
        decoder: &mut TiffDecoder<'_>,
        photometric: Option<u16>,
    ) -> Result<(), DataError> {
        let compression = decoder.find_tag_unsigned(Tag::Compression)?.unwrap_or(1);
        if !READ_COMPRESSIONS.contains(&compression) {
            let known = OTHER_COMPRESSIONS.iter().find(|known| known.0 == compression);
            let name =
                known.map_or_else(|| format!("method {compression}"), |known| known.1.to_owned());
            return Err(DataError::TiffCompression(name));
        }
        if matches!(photometric, Some(COLOR_TABLE | MASK)) {
            self.patches.make_greyscale(decoder)?;
        }
        if decoder.find_tag_unsigned::<u16>(Tag::FillOrder)? == Some(2) && compression != JPEG {
            self.patches.reverse_bits(decoder)?;
        }
        Ok(())
    }
}

/// The size of a pixel, as `ImageJ`, OME or a `GeoTIFF` states it. A resolution alone is only for printing.
fn pixel_size(decoder: &mut TiffDecoder<'_>, description: &str) -> Option<PixelSize> {
    let number = |key: &str| stated(description, key)?.parse::<f64>().ok();
    if let Some(width) = number("PhysicalSizeX") {
        return PixelSize::new(
            width,
            number("PhysicalSizeZ"),
            stated(description, "PhysicalSizeXUnit").or(Some("µm")),
        );
    }
    if let (Some(unit), Ok(Value::Rational(pixels, length))) =
        (stated(description, "unit"), decoder.get_tag(Tag::XResolution))
    {
        return PixelSize::new(
            f64::from(length) / f64::from(pixels),
            number("spacing").map(f64::abs),
            Some(unit),
        );
    }
    PixelSize::new(*decoder.get_tag_f64_vec(Tag::ModelPixelScaleTag).ok()?.first()?, None, None)
}

/// Every page of the first page's size.
pub fn decode(source: &mut dyn Source, remarks: &mut Remarks) -> Result<Picture, DataError> {
    let mut decoder = opened(source)?;
    let description = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let missing: Option<f64> = decoder
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse().ok());
    let is_inverted =
        decoder.find_tag_unsigned(Tag::PhotometricInterpretation)? == Some(WHITE_IS_ZERO);
    let pixel_size = pixel_size(&mut decoder, &description);
    let Contents { pages, others, patches } = Contents::of(&mut decoder)?;
    remarks.notes.extend(
        (others > 0)
            .then(|| format!("left out {} of another size", counted(others as u64, "page"))),
    );
    let images = stated(&description, "images").and_then(|count| count.parse().ok()).unwrap_or(1);
    if images > pages.len() + others {
        return Err(DataError::UnlistedPages(images));
    }
    let metadata = Metadata {
        pixel_size,
        high_shade: if is_inverted { Polarity::Dark } else { Polarity::Light },
        axes: Metadata::axes_in(&description, pages.len()),
        is_matrix: false,
    };
    // The decoder turns such whole numbers round, and the mark for no data with them.
    let missing = match decoder.colortype() {
        Ok(ColorType::Gray(bits @ (8 | 16))) if is_inverted => {
            missing.map(|mark| f64::from(bits).exp2() - 1.0 - mark)
        }
        _ => missing,
    };

    let mut source = BufReader::new(patches.over(source).map_err(|_| DataError::DamagedPicture)?);
    let mut decoder = opened(&mut source)?;
    let is_plain = matches!(decoder.colortype(), Ok(ColorType::Gray(_)));
    if let ([place], false) = (&pages[..], is_plain) {
        let mask = place.mask.map(|index| plain_page(&mut decoder, index)).transpose()?;
        source.rewind().map_err(|_| DataError::DamagedPicture)?;
        return match bitmap::decode(&mut source) {
            Err(DataError::UnknownPicture) => Err(DataError::TiffSamples),
            page => Ok(Picture {
                pages: vec![mask.into_iter().fold(without_color(page?, missing), masked)],
                metadata,
            }),
        };
    }
    // ImageJ's colour table only displays the numbers, which are the data.
    let shows_colors = !description.starts_with("ImageJ");
    let read = |place: &PagePlace| {
        let mut page = plain_page(&mut decoder, place.index)?;
        if place.has_color_table && shows_colors {
            page = colored(page, &decoder.get_tag_u16_vec(Tag::ColorMap)?);
        }
        let mask = place.mask.map(|index| plain_page(&mut decoder, index)).transpose()?;
        Ok(missing.into_iter().fold(mask.into_iter().fold(page, masked), PicturePage::without))
    };
    let pages: Vec<PicturePage> = pages.iter().map(read).collect::<Result<_, DataError>>()?;
    let is_alike =
        |page: &PicturePage| std::mem::discriminant(page) == std::mem::discriminant(&pages[0]);
    if pages.iter().all(is_alike) {
        Ok(Picture { pages, metadata })
    } else {
        Err(DataError::ColorStack)
    }
}

/// The page, transparent where every colour has the mark for no data.
fn without_color(mut page: PicturePage, missing: Option<f64>) -> PicturePage {
    match (&mut page, missing) {
        (PicturePage::Colors(colors), Some(mark)) => {
            let marked = colors
                .cells_mut()
                .iter_mut()
                .filter(|color| color[..3].iter().all(|&level| f64::from(level) - mark == 0.0));
            marked.for_each(|color| color[3] = 0);
        }
        (PicturePage::DeepColors(colors, full), Some(mark)) => {
            let marked = colors.cells_mut().iter_mut().filter(|color| {
                color[..3]
                    .iter()
                    .all(|&level| f64::from(super::own_number(level, *full)) - mark == 0.0)
            });
            marked.for_each(|color| color[3] = 0.0);
        }
        _ => {}
    }
    page
}

fn plain_page(decoder: &mut TiffDecoder<'_>, index: usize) -> Result<PicturePage, DataError> {
    decoder.seek_to_image(index)?;
    let (width, height) = decoder.dimensions()?;
    let color = decoder.colortype().map_err(|_| DataError::ColorStack)?;
    let refusal =
        if let ColorType::Gray(_) = color { DataError::TiffSamples } else { DataError::ColorStack };
    let page = page(color, decoder.read_image()?, width as usize).ok_or(refusal)?;
    Some(page)
        .filter(|page| page.size() == (width as usize, height as usize))
        .ok_or(DataError::DamagedPicture)
}

/// Looks each grey up in a table that lists all reds, then all greens, then all blues.
fn colored(page: PicturePage, table: &[u16]) -> PicturePage {
    let (count, PicturePage::Bytes(greys)) = (table.len() / 3, &page) else { return page };
    if !(2..=256).contains(&count) {
        return page;
    }
    PicturePage::Colors(greys.map(|&grey| {
        let index = usize::from(grey) * (count - 1) / 255;
        let [red, green, blue] =
            [0, 1, 2].map(|channel| (table[channel * count + index] >> 8) as u8);
        [red, green, blue, u8::MAX]
    }))
}

/// The page, with the pixels missing that are 0 in the mask.
fn masked(page: PicturePage, mask: PicturePage) -> PicturePage {
    let mask = mask.into_numbers();
    let hidden =
        mask.cells().iter().enumerate().filter(|(_, shown)| **shown == 0.0).map(|(at, _)| at);
    if let PicturePage::Colors(mut colors) = page {
        hidden.for_each(|at| colors.cells_mut()[at][3] = 0);
        return PicturePage::Colors(colors);
    }
    let mut numbers = page.into_numbers();
    hidden.for_each(|at| numbers.cells_mut()[at] = f32::NAN);
    PicturePage::Numbers(numbers)
}

fn page(color: ColorType, samples: DecodingResult, width: usize) -> Option<PicturePage> {
    fn widened<T: Into<f64>>(width: usize, samples: Vec<T>) -> PicturePage {
        PicturePage::of_numbers(width, samples.into_iter().map(Into::into))
    }
    Some(match (color, samples) {
        (ColorType::Gray(bits @ (1 | 2 | 4)), DecodingResult::U8(packed)) => {
            let white = u8::MAX >> (8 - bits);
            let bits = usize::from(bits);
            let greys = |row: &[u8]| {
                let level = |start: usize| row[start / 8] >> (8 - bits - start % 8) & white;
                (0..width).map(|x| level(x * bits) * (u8::MAX / white)).collect::<Vec<_>>()
            };
            let rows = packed.chunks_exact((width * bits).div_ceil(8));
            PicturePage::Bytes(Grid::from_cells(width, rows.flat_map(greys).collect()))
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
