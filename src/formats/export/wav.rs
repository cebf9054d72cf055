//! Writes sound as a 16-bit mono WAV file.

use std::io::{self, Cursor, Write};

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::fractal::sound::{RATE, Sound};

pub fn write(out: &mut dyn Write, sound: &Sound) -> io::Result<()> {
    // The writer seeks back to finish the header, so encode into memory first.
    let mut bytes = Cursor::new(Vec::new());
    let spec = WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: SampleFormat::Int,
    };
    let encoded = WavWriter::new(&mut bytes, spec).and_then(|mut writer| {
        sound.0.iter().try_for_each(|sample| {
            writer.write_sample((sample * f32::from(i16::MAX)).round() as i16)
        })?;
        writer.finalize()
    });
    encoded.map_err(io::Error::other)?;
    out.write_all(bytes.get_ref())
}
