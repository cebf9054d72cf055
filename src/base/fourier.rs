//! Unnormalised Fourier transforms of real sequences.

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The forward transform, for the frequencies from 0 to half the length.
pub fn transform(fft: &dyn RealToComplex<f64>, mut values: Vec<f64>) -> Vec<Complex64> {
    let mut spectrum = fft.make_output_vec();
    let done = fft.process(&mut values, &mut spectrum);
    debug_assert!(done.is_ok(), "only a wrong length fails");
    spectrum
}

/// The inverse transform, for an even length. The imaginary parts at both ends are ignored.
pub fn synthesis(fft: &dyn ComplexToReal<f64>, mut spectrum: Vec<Complex64>) -> Vec<f64> {
    let mut values = fft.make_output_vec();
    let last = spectrum.len() - 1;
    (spectrum[0].im, spectrum[last].im) = (0.0, 0.0);
    let done = fft.process(&mut spectrum, &mut values);
    debug_assert!(done.is_ok(), "only a wrong length fails");
    values
}

/// Plans and runs one forward transform.
pub fn spectrum(values: Vec<f64>) -> Vec<Complex64> {
    transform(&*RealFftPlanner::new().plan_fft_forward(values.len()), values)
}

/// Plans and runs one inverse transform.
pub fn signal(spectrum: Vec<Complex64>) -> Vec<f64> {
    synthesis(&*RealFftPlanner::new().plan_fft_inverse(2 * (spectrum.len() - 1)), spectrum)
}

/// The least even length from this one on that has no prime factor above 11. Any other length takes
/// several times the memory.
pub fn smooth_length(least: usize) -> usize {
    let without = |mut rest: usize, prime: usize| {
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
        rest
    };
    let mut lengths = (least.max(2).next_multiple_of(2)..).step_by(2);
    lengths.find(|&length| [2, 3, 5, 7, 11].into_iter().fold(length, without) == 1).unwrap_or(least)
}
