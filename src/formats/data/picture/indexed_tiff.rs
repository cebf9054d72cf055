//! Reads a TIFF with a colour map, which the decoder does not support. The file is patched to look
//! greyscale, and each grey is then looked up in the map.

use std::io::Cursor;

use image::{Rgb, RgbImage};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::formats::input::Source;

/// The little-endian directory entries that mark an image as colour-mapped and as greyscale.
const INDEXED: [u8; 10] = [6, 1, 3, 0, 1, 0, 0, 0, 3, 0];
const GREY: [u8; 10] = [6, 1, 3, 0, 1, 0, 0, 0, 1, 0];

/// `None` for any other file, and for one that is damaged or has more than `most` pixels.
pub fn decode(bytes: &[u8], most: u64) -> Option<RgbImage> {
    let colors = opened(&mut Cursor::new(bytes))?.get_tag_u16_vec(Tag::ColorMap).ok()?;
    let is_swapped = bytes.starts_with(b"MM");
    let ordered = |entry: [u8; 10]| {
        if is_swapped { [1, 0, 3, 2, 7, 6, 5, 4, 9, 8].map(|at| entry[at]) } else { entry }
    };
    let directory = <[u8; 4]>::try_from(bytes.get(4..8)?).ok().map(if is_swapped {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    })? as usize;
    let at = directory
        + bytes
            .get(directory..)?
            .windows(INDEXED.len())
            .position(|entry| entry == ordered(INDEXED))?;
    let mut patched =
        Cursor::new([&bytes[..at], &ordered(GREY), &bytes[at + GREY.len()..]].concat());
    let mut decoder = opened(&mut patched)?;
    let (width, height) = decoder
        .dimensions()
        .ok()
        .filter(|&(width, height)| (1..=most).contains(&(u64::from(width) * u64::from(height))))?;
    let (count, DecodingResult::U8(packed)) = (colors.len() / 3, decoder.read_image().ok()?) else {
        return None;
    };
    let bits = [1, 2, 4, 8].into_iter().find(|bits| 1 << bits == count)?;
    let row = (width as usize * bits).div_ceil(8);
    let color = |x: u32, y: u32| {
        let start = x as usize * bits;
        let index =
            usize::from(packed[y as usize * row + start / 8] >> (8 - bits - start % 8)) % count;
        Rgb([0, 1, 2].map(|channel| (colors[channel * count + index] >> 8) as u8))
    };
    (packed.len() >= row * height as usize).then(|| RgbImage::from_fn(width, height, color))
}

fn opened(source: &mut dyn Source) -> Option<Decoder<&mut dyn Source>> {
    Decoder::new(source).ok()
}
