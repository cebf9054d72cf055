//! Basic descriptive statistics.

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The population standard deviation.
pub fn deviation(values: &[f64]) -> f64 {
    let middle = mean(values);
    (values.iter().map(|value| (value - middle).powi(2)).sum::<f64>() / values.len() as f64).sqrt()
}

/// The values divided by their largest magnitude, so that no square overflows, and that magnitude.
pub fn normalised(values: &[f64]) -> (Vec<f64>, f64) {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
    (values.iter().map(|value| value / largest).collect(), largest)
}

/// The differences between consecutive values.
pub fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The values below which these fractions of all lie, or NaN if there are none. Of very many values,
/// only an even sample is looked at.
pub fn quantiles<const N: usize>(
    values: impl Iterator<Item = f64>,
    fractions: [f64; N],
) -> [f64; N] {
    const SAMPLED: usize = 100_000;
    let every = (values.size_hint().1.unwrap_or(0) / SAMPLED) | 1;
    let mut sample: Vec<f64> = values.step_by(every).filter(|value| !value.is_nan()).collect();
    fractions.map(|fraction| {
        let Some(last) = sample.len().checked_sub(1) else { return f64::NAN };
        *sample.select_nth_unstable_by((fraction * last as f64).round() as usize, f64::total_cmp).1
    })
}
