//! A looping GIF, written a frame at a time.

use std::io::{self, Write};
use std::time::Duration;

use crate::picture::{Frame, Raster};

/// The colour quantiser samples one pixel in this many.
const SAMPLING: i32 = 10;
/// The shortest frame delay, in hundredths of a second. Viewers slow down shorter ones.
const SHORTEST_DELAY: u128 = 2;

pub struct GifWriter<W: Write> {
    encoder: gif::Encoder<W>,
    /// The time that the frames so far should take, and the hundredths that they have been given.
    elapsed: Duration,
    written: u128,
}

impl<W: Write> GifWriter<W> {
    pub fn new(out: W, frame: Frame) -> io::Result<Self> {
        let mut encoder = gif::Encoder::new(out, frame.width as u16, frame.height as u16, &[])
            .map_err(io_error)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(io_error)?;
        Ok(Self { encoder, elapsed: Duration::ZERO, written: 0 })
    }

    /// A delay is in whole hundredths, so the rest is carried to the next frame.
    pub fn add(&mut self, raster: &Raster, delay: Duration) -> io::Result<()> {
        self.elapsed += delay;
        let due = ((self.elapsed.as_millis() + 5) / 10).saturating_sub(self.written);
        let (width, height) = (raster.pixels.width() as u16, raster.pixels.height() as u16);
        let mut picture = gif::Frame::from_rgb_speed(width, height, &raster.rgb(), SAMPLING);
        picture.delay = due.clamp(SHORTEST_DELAY, u16::MAX.into()) as u16;
        self.written += u128::from(picture.delay);
        self.encoder.write_frame(&picture).map_err(io_error)
    }

    pub fn finish(self) -> io::Result<()> {
        self.encoder.into_inner().map(drop).map_err(io_error)
    }
}

fn io_error(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
