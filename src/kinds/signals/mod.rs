//! Random functions of time: Brownian motion, noise and music.

pub mod fbm;
pub mod music;
pub mod noise;
