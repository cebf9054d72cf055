//! Melodies from 1/f^β noise, and audio synthesis of melodies and of noise.

use std::f64::consts::{PI, TAU};

use super::noise::colored;
use crate::base::statistics::{deviation, mean};
use crate::base::{Cancelled, Progress};

/// Samples a second.
pub const RATE: u32 = 44_100;
/// The peak amplitude, as a fraction of full scale.
const PEAK: f64 = 0.8;
const MIDDLE_C: i32 = 60;
/// A note's attack time, and its release time after its end, in seconds.
const ATTACK: f64 = 0.008;
const RELEASE: f64 = 0.25;
/// In hertz. Lower frequencies are inaudible, and would only use up headroom.
const LOWEST_HEARD: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Note {
    /// In beats.
    pub start: f64,
    pub length: f64,
    /// A MIDI note number.
    pub pitch: i32,
}

/// A melody of `count` notes. `scale` lists the semitones of one octave. Pitches span the two
/// octaves from middle C up.
pub fn tune(count: usize, beta: f64, scale: &[i32], seed: u64) -> Vec<Note> {
    let [pitches, lengths] = [0, 1].map(|voice| {
        let series = &colored((2 * count).max(4), beta, 1.0, seed, voice)[..count];
        let mean = mean(series);
        let spread = deviation(series);
        series.iter().map(|value| (value - mean) / spread.max(1e-9)).collect::<Vec<_>>()
    });
    let steps = scale.len() as f64;
    let mut start = 0.0;
    let note = |(pitch, length): (&f64, f64)| {
        let degree = (steps * (1.0 + pitch / 2.3)).round().clamp(0.0, 2.0 * steps) as usize;
        let length = [0.5, 1.0, 2.0][usize::from(length > 0.1) + usize::from(length > 1.3)];
        start += length;
        Note {
            start: start - length,
            length,
            pitch: MIDDLE_C + 12 * (degree / scale.len()) as i32 + scale[degree % scale.len()],
        }
    };
    pitches.iter().zip(lengths).map(note).collect()
}

/// Samples from −1 to 1, which begin and end in silence.
pub struct Sound(pub Vec<f32>);

/// A raised-cosine ramp from 0 to 1. A linear ramp would click.
fn eased(fraction: f64) -> f64 {
    (1.0 - (PI * fraction.clamp(0.0, 1.0)).cos()) / 2.0
}

impl Sound {
    /// Synthesises the notes with the timbre of a struck bar: higher partials decay sooner.
    pub fn of_notes(
        notes: &[Note],
        beats_a_minute: f64,
        progress: Progress<'_>,
    ) -> Result<Self, Cancelled> {
        let beat = 60.0 / beats_a_minute;
        let rate = f64::from(RATE);
        let end = notes.last().map_or(0.0, |note| (note.start + note.length) * beat);
        let mut samples = vec![0.0; ((end + RELEASE) * rate) as usize + 2];
        for note in notes {
            progress.reach(note.start * beat / end)?;
            let frequency = 440.0 * (f64::from(note.pitch - 69) / 12.0).exp2();
            let length = note.length * beat;
            let sounding = samples[(note.start * beat * rate) as usize..]
                .iter_mut()
                .take(((length + RELEASE) * rate) as usize);
            for (at, sample) in sounding.enumerate() {
                let time = at as f64 / rate;
                let fade = (-2.2 * time).exp();
                let (sin, cos) = (TAU * frequency * time).sin_cos();
                let tone = sin
                    * fade
                    * (1.0 + 0.7 * cos * fade + 0.12 * (4.0 * cos * cos - 1.0) * fade * fade);
                *sample += (tone
                    * eased(time / ATTACK)
                    * eased((length + RELEASE - time) / RELEASE)) as f32;
            }
        }
        Ok(Self::normalised(samples))
    }

    pub fn of_noise(beta: f64, seconds: u32, seed: u64) -> Self {
        let count = (seconds * RATE) as usize;
        let fade = RELEASE * f64::from(RATE);
        let noise = colored(count, beta, LOWEST_HEARD * f64::from(seconds), seed, 0);
        Self::normalised(
            noise
                .iter()
                .enumerate()
                .map(|(at, value)| (value * eased(at.min(count - 1 - at) as f64 / fade)) as f32)
                .collect(),
        )
    }

    fn normalised(mut samples: Vec<f32>) -> Self {
        let gain =
            PEAK as f32 / samples.iter().fold(1e-9f32, |most, sample| most.max(sample.abs()));
        for sample in &mut samples {
            *sample *= gain;
        }
        Self(samples)
    }
}
