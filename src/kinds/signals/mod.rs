//! Random functions of time: Brownian motion, noise and music.

mod fbm;
mod music;
mod noise;

pub use fbm::Fbm;
pub use music::Music;
pub use noise::Noise;
