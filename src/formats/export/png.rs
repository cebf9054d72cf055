//! PNG pictures. Each carries the text of its scene, so that it can be opened again.

use std::io::{self, BufRead, Seek, Write};
use std::ops::Range;
use std::path::Path;

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rayon::prelude::*;
use zlib_rs::adler32::{adler32, adler32_combine};

use crate::formats::FileError;
use crate::formats::input::{self, LARGEST_TEXT};
use crate::picture::Raster;

/// The keyword of the iTXt chunk that holds the scene.
const KEYWORD: &str = "selfsame";
const STRIP_BYTES: usize = 1 << 16;
const STRIPS_AT_ONCE: usize = 256;
/// The quickest level that fits its codes to the picture. Level 1 makes files up to half as large again.
const LEVEL: u32 = 2;
const UP_FILTER: u8 = 2;
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
/// An empty block, which ends a deflate stream.
const LAST_BLOCK: [u8; 2] = [0x03, 0x00];
const SIGNATURE: &[u8] = b"\x89PNG";

#[derive(Debug, thiserror::Error)]
enum PngError {
    #[error("the picture is damaged or cut short.")]
    Damaged(#[source] png::DecodingError),
    #[error("this picture carries no scene. Only those that selfsame wrote do.")]
    NoScene,
}

pub fn write(out: &mut dyn Write, raster: &Raster, scene_text: Option<String>) -> io::Result<()> {
    encode(out, raster, scene_text).map_err(|error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

fn encode(
    out: &mut dyn Write,
    raster: &Raster,
    scene_text: Option<String>,
) -> Result<(), png::EncodingError> {
    let mut encoder =
        png::Encoder::new(out, raster.pixels.width() as u32, raster.pixels.height() as u32);
    encoder.set_color(png::ColorType::Rgb);
    if let Some(text) = scene_text {
        encoder.add_itxt_chunk(KEYWORD.to_owned(), text)?;
    }
    let mut writer = encoder.write_header()?;
    let rows = (STRIP_BYTES / (3 * raster.pixels.width())).max(1);
    let starts: Vec<usize> = (0..raster.pixels.height()).step_by(rows).collect();
    let mut checksum = 1;
    writer.write_chunk(png::chunk::IDAT, &ZLIB_HEADER)?;
    for starts in starts.chunks(STRIPS_AT_ONCE) {
        let strips = starts
            .par_iter()
            .map(|&top| Strip::of(raster, top..raster.pixels.height().min(top + rows)));
        for strip in strips.collect::<io::Result<Vec<_>>>()? {
            checksum = adler32_combine(checksum, strip.checksum, strip.length);
            writer.write_chunk(png::chunk::IDAT, &strip.compressed)?;
        }
    }
    writer.write_chunk(png::chunk::IDAT, &[&LAST_BLOCK[..], &checksum.to_be_bytes()].concat())?;
    writer.finish()
}

/// Rows that are compressed apart from the others, so that all threads can help.
struct Strip {
    /// Deflate blocks that end on a whole byte, of which none is marked as the last.
    compressed: Vec<u8>,
    /// These two are of the filtered rows.
    checksum: u32,
    length: u64,
}

impl Strip {
    fn of(raster: &Raster, rows: Range<usize>) -> io::Result<Self> {
        let mut filtered = Vec::with_capacity(rows.len() * (1 + 3 * raster.pixels.width()));
        let colors = |y: usize| -> Vec<[u8; 3]> {
            raster.pixels.row(y).iter().map(|&pixel| raster.solid(pixel).0).collect()
        };
        let mut above =
            rows.start.checked_sub(1).map_or_else(|| vec![[0; 3]; raster.pixels.width()], colors);
        for row in rows.map(colors) {
            filtered.push(UP_FILTER);
            let pairs = row.as_flattened().iter().zip(above.as_flattened());
            filtered.extend(pairs.map(|(own, above)| own.wrapping_sub(*above)));
            above = row;
        }
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(LEVEL));
        encoder.write_all(&filtered)?;
        encoder.flush()?;
        let compressed = std::mem::take(encoder.get_mut());
        Ok(Self { compressed, checksum: adler32(1, &filtered), length: filtered.len() as u64 })
    }
}

pub fn is_png(file: &mut impl BufRead) -> bool {
    file.fill_buf().is_ok_and(|start| start.starts_with(SIGNATURE))
}

pub fn scene_text(file: impl BufRead + Seek, path: &Path) -> Result<String, FileError> {
    let damaged = |error: png::DecodingError| FileError::of(path, PngError::Damaged(error));
    let mut decoder = png::Decoder::new(file);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut text = text_in(reader.info());
    // Other programs move the text behind the pixels.
    if text.is_none() {
        reader.finish().map_err(damaged)?;
        text = text_in(reader.info());
    }
    input::decoded(
        &text.ok_or_else(|| FileError::of(path, PngError::NoScene))?.map_err(damaged)?,
        path,
    )
}

/// The bytes of the scene, from any of the three kinds of text chunk. A program that changes the
/// kind may keep the bytes as UTF-8, though the older two are meant to be Latin-1.
fn text_in(info: &png::Info<'_>) -> Option<Result<Vec<u8>, png::DecodingError>> {
    let latin1 = |text: String| text.chars().map(|character| character as u8).collect();
    if let Some(mut chunk) = info.utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD).cloned() {
        let text = chunk.decompress_text_with_limit(LARGEST_TEXT).and_then(|()| chunk.get_text());
        return Some(text.map(String::into_bytes));
    }
    if let Some(mut chunk) =
        info.compressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD).cloned()
    {
        let text = chunk.decompress_text_with_limit(LARGEST_TEXT).and_then(|()| chunk.get_text());
        return Some(text.map(latin1));
    }
    let chunk = info.uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == KEYWORD)?;
    Some(Ok(latin1(chunk.text.clone())))
}

pub fn carries_scene(path: &Path) -> bool {
    input::open(path).is_ok_and(|file| scene_text(file, path).is_ok())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{Grid, Pixel, Rgb};

    #[test]
    fn a_picture_of_many_strips_is_read_back_exactly_with_its_checksum() {
        for (width, height) in [(1, 1), (300, 500), (30_000, 300)] {
            let color = |x: usize, y: usize| Rgb([x as u8, (x * y / 7) as u8, (y % 3) as u8]);
            let raster = Raster::figure(
                Grid::from_fn(width, height, |x, y| Pixel::inked(color(x, y))),
                Rgb::BLACK,
            );
            let mut file = Vec::new();
            write(&mut file, &raster, None).unwrap();
            let mut options = png::DecodeOptions::default();
            options.set_ignore_adler32(false);
            let mut reader =
                png::Decoder::new_with_options(io::Cursor::new(file), options).read_info().unwrap();
            let mut read = vec![0; 3 * width * height];
            reader.next_frame(&mut read).unwrap();
            reader.finish().unwrap();
            assert!(read == raster.rgb());
        }
    }
}
