//! PNG pictures. Each carries the text of its scene, so that it can be opened again.

use std::io::{self, BufRead, Seek, Write};
use std::path::Path;

use crate::formats::FileError;
use crate::formats::input::{self, LARGEST_TEXT};
use crate::picture::Raster;

/// The keyword of the iTXt chunk that holds the scene.
const KEYWORD: &str = "selfsame";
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
    encoder.set_compression(png::Compression::Fast);
    if let Some(text) = scene_text {
        encoder.add_itxt_chunk(KEYWORD.to_owned(), text)?;
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    for row in raster.pixels.rows() {
        stream
            .write_all(&row.iter().flat_map(|&pixel| raster.solid(pixel).0).collect::<Vec<u8>>())?;
    }
    stream.finish()?;
    writer.finish()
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
