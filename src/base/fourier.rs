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
    let (mut values, last) = (fft.make_output_vec(), spectrum.len() - 1);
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
