//! A looping GIF, written a few frames at a time.

use std::io::{self, Write};
use std::time::Duration;

use palette::Srgb;
use quantette::PaletteSize;
use quantette::color_map::IndexedColorMap;
use quantette::wu::{BinnerU8x3, WuU8x3};
use rayon::prelude::*;

use crate::picture::{Frame, Raster};

/// The most frames in a second that viewers keep to.
pub const FASTEST: f64 = 50.0;
/// The shortest frame delay, in hundredths of a second. Viewers slow down shorter ones.
const SHORTEST_DELAY: u128 = 2;
/// Frames wait to be encoded side by side, up to this many pixels in all.
const WAITING_PIXELS: usize = 1 << 22;

pub struct GifWriter<W: Write> {
    encoder: gif::Encoder<W>,
    /// The time that the frames so far should take, and the hundredths that they have been given.
    elapsed: Duration,
    written: u128,
    bytes: usize,
    most_bytes: usize,
    /// The frames that are yet to be encoded, with their delays.
    waiting: Vec<(Raster, Duration)>,
    frames: usize,
}

impl<W: Write> GifWriter<W> {
    /// The file stays within `most_bytes`, unless its first frame is larger.
    pub fn new(out: W, frame: Frame, most_bytes: usize) -> io::Result<Self> {
        let mut encoder = gif::Encoder::new(out, frame.width as u16, frame.height as u16, &[])
            .map_err(io_error)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io_error)?;
        Ok(Self {
            encoder,
            elapsed: Duration::ZERO,
            written: 0,
            bytes: 0,
            most_bytes,
            waiting: Vec::new(),
            frames: 0,
        })
    }

    pub fn add(&mut self, raster: &Raster, delay: Duration) -> io::Result<()> {
        self.waiting.push((raster.clone(), delay));
        let most = (WAITING_PIXELS / raster.pixels.cells().len()).min(rayon::current_num_threads());
        if self.waiting.len() >= most { self.write_waiting() } else { Ok(()) }
    }

    /// Whether a frame has been left out for want of room.
    pub fn is_full(&self) -> bool {
        self.bytes > self.most_bytes
    }

    /// A delay is in whole hundredths, so the rest is carried to the next frame.
    fn write_waiting(&mut self) -> io::Result<()> {
        let waiting = std::mem::take(&mut self.waiting).into_par_iter();
        let pictures: Vec<_> = waiting.map(|(raster, delay)| (encoded(&raster), delay)).collect();
        for (picture, delay) in pictures {
            let mut picture = picture?;
            self.bytes += bytes_of(&picture);
            if self.is_full() && self.frames > 0 {
                break;
            }
            self.elapsed += delay;
            let due = ((self.elapsed.as_millis() + 5) / 10).saturating_sub(self.written);
            picture.delay = due.clamp(SHORTEST_DELAY, u16::MAX.into()) as u16;
            self.written += u128::from(picture.delay);
            self.frames += 1;
            self.encoder.write_lzw_pre_encoded_frame(&picture).map_err(io_error)?;
        }
        Ok(())
    }

    /// Returns how many frames it holds.
    pub fn finish(mut self) -> io::Result<usize> {
        self.write_waiting()?;
        self.encoder.into_inner().map(|_| self.frames).map_err(io_error)
    }
}

/// Wu's method is quick, and gives similar frames similar colours.
fn encoded(raster: &Raster) -> io::Result<gif::Frame<'static>> {
    let rgb = raster.rgb();
    let colors: &[Srgb<u8>] = palette::cast::from_component_slice(&rgb);
    let histogram =
        WuU8x3::run_slice(colors, BinnerU8x3::<64, 64, 64>::new()).map_err(io::Error::other)?;
    let map = histogram.color_map(PaletteSize::MAX);
    let palette: Vec<u8> = map.palette().iter().flat_map(|&color| <[u8; 3]>::from(color)).collect();
    let (width, height) = (raster.pixels.width() as u16, raster.pixels.height() as u16);
    let mut picture =
        gif::Frame::from_palette_pixels(width, height, map.map_to_indices(colors), palette, None);
    picture.make_lzw_pre_encoded();
    Ok(picture)
}

/// With its palette, and a length before each block.
fn bytes_of(picture: &gif::Frame<'_>) -> usize {
    picture.buffer.len() * 256 / 255 + 800
}

/// The bytes that a frame takes.
pub fn size(raster: &Raster) -> io::Result<usize> {
    encoded(raster).map(|picture| bytes_of(&picture))
}

fn io_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
