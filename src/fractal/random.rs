//! Random streams that depend on the seed alone, never on threads or on the order of work.

use rand::{Rng, SeedableRng};
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// The stream that `seed` has at an `address`, such as a path's number and a block within it.
pub fn stream(seed: u64, address: &[u64]) -> Xoshiro256PlusPlus {
    let scramble = |value: u64| SplitMix64::seed_from_u64(value).next_u64();
    let key = address.iter().fold(scramble(seed), |key, &part| scramble(key ^ part));
    Xoshiro256PlusPlus::seed_from_u64(key)
}

/// Four numbers from −1 to 1 that depend on `key` alone, and a new, independent key.
pub fn draws(key: u64) -> ([f64; 4], u64) {
    let mut stream = SplitMix64::seed_from_u64(key);
    let bits = stream.next_u64();
    ([0, 16, 32, 48].map(|shift| f64::from((bits >> shift) as i16) / 32_768.0), stream.next_u64())
}

/// A number from 0 up to 1 that depends on `key` alone.
pub fn uniform(key: u64) -> f64 {
    (SplitMix64::seed_from_u64(key).next_u64() >> 11) as f64 / (1u64 << 53) as f64
}

/// Independent standard Gaussians, from the stream at an address.
pub fn gaussians(seed: u64, address: &[u64]) -> impl Iterator<Item = f64> + use<> {
    StandardNormal.sample_iter(stream(seed, address))
}
