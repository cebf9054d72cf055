//! Starting and stopping gently.

/// Rises from 0 to 1 as `fraction` does, with no slope at either end.
pub fn smoothstep(fraction: f64) -> f64 {
    let fraction = fraction.clamp(0.0, 1.0);
    fraction * fraction * (3.0 - 2.0 * fraction)
}
