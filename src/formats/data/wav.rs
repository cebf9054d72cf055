//! Reads a WAV file's samples, with a column for each channel.

use std::io::Read;

use hound::{SampleFormat, WavReader};

use super::DataError;
use crate::measure::series::MOST_SAMPLES;
use crate::picture::Grid;

pub fn is_wav(head: &[u8]) -> bool {
    head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WAVE")
}

pub fn read(source: impl Read) -> Result<Grid<f64>, DataError> {
    let unread = |error: hound::Error| match error {
        hound::Error::Unsupported | hound::Error::TooWide => DataError::Unread {
            format: "a compressed or a 64-bit WAV",
            advice: "a WAV of whole numbers or of 32-bit floats",
        },
        _ => DataError::DamagedSound,
    };
    let reader = WavReader::new(source).map_err(unread)?;
    let spec = reader.spec();
    let count = reader.len() as usize;
    let samples: Box<dyn Iterator<Item = hound::Result<f64>>> = match spec.sample_format {
        _ if count > MOST_SAMPLES => return Err(DataError::ArraySize(count)),
        _ if count == 0 => return Err(DataError::NoNumbers),
        SampleFormat::Int => {
            Box::new(reader.into_samples::<i32>().map(|sample| sample.map(f64::from)))
        }
        SampleFormat::Float => {
            Box::new(reader.into_samples::<f32>().map(|sample| sample.map(f64::from)))
        }
    };
    Ok(Grid::from_cells(spec.channels.into(), samples.collect::<Result<_, _>>().map_err(unread)?))
}
