//! Multifractal DFA. The qth-power mean of the windows' fluctuations is proportional to n^h(q).

use super::{Fluctuation, METHOD_ERROR, sampling_error};
use crate::measure::Uncertain;
use crate::measure::fit::LineFit;
use crate::picture::Point;

/// A window is flat if its variance is below this fraction of the mean, which leaves only rounding.
const FLAT: f64 = 1e-16;

/// The exponents of one order q.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exponents {
    pub q: f64,
    /// The generalised Hurst exponent h(q).
    pub hurst: Uncertain,
    /// The Hölder exponent α of the windows that dominate this order.
    pub holder: f64,
    /// The dimension f(α) of the set of times that have that exponent.
    pub dimension: f64,
}

/// One order's means over the windows of one size.
pub(super) struct Moment {
    /// ln F(q).
    log_mean: f64,
    /// The mean of ln F, with each window weighted by F^q. It is the derivative of q·ln F(q) by q,
    /// so its slope is α with no numerical differentiation.
    weighted_log: f64,
    /// The standard deviation of one window's contribution to ln F(q).
    spread: f64,
}

/// The means of each order, and the number of flat windows, which orders up to 0 leave out.
pub(super) fn moments(variances: &[f64], mean: f64, orders: &[f64]) -> (Vec<Moment>, usize) {
    if orders.is_empty() {
        return (Vec::new(), 0);
    }
    let rough = variances.iter().filter(|&&variance| variance > FLAT * mean);
    let logs: Vec<f64> = rough.map(|variance| variance.ln() / 2.0).collect();
    let (least, most) = logs
        .iter()
        .fold((f64::MAX, f64::MIN), |(least, most), &log| (least.min(log), most.max(log)));
    let moment = |&q: &f64| {
        if q.abs() < 1e-6 {
            let log_mean = crate::base::statistics::mean(&logs);
            let spread = crate::base::statistics::deviation(&logs);
            return Moment { log_mean, weighted_log: log_mean, spread };
        }
        // The powers are taken relative to the largest of them, so that none overflows.
        let (top, count) = if q > 0.0 { (most, variances.len()) } else { (least, logs.len()) };
        let mut sum = 0.0;
        let mut squares = 0.0;
        let mut weighted = 0.0;
        for log in &logs {
            let power = (q * (log - top)).exp();
            sum += power;
            squares += power * power;
            weighted += power * log;
        }
        Moment {
            log_mean: top + (sum / count as f64).ln() / q,
            weighted_log: weighted / sum,
            spread: (count as f64 * squares / (sum * sum) - 1.0).max(0.0).sqrt() / q.abs(),
        }
    };
    (orders.iter().map(moment).collect(), variances.len() - logs.len())
}

pub(super) fn exponents(fitted: &[Fluctuation], orders: &[f64]) -> Vec<Exponents> {
    let of_order = |(index, &q): (usize, &f64)| {
        let slope = |log: fn(&Moment) -> f64| {
            let point =
                |at: &Fluctuation| Point::new((at.size as f64).ln(), log(&at.moments[index]));
            Some(LineFit::through(&fitted.iter().map(point).collect::<Vec<_>>())?.slope)
        };
        let hurst = slope(|moment| moment.log_mean)?;
        let holder = slope(|moment| moment.weighted_log)?;
        let error = sampling_error(fitted, |at| at.moments[index].spread);
        Some(Exponents {
            q,
            hurst: Uncertain::new(
                hurst,
                (1.96 * error).hypot(METHOD_ERROR * (1.0 + (q - 2.0).abs() / 4.0)),
            ),
            holder,
            dimension: q * (holder - hurst) + 1.0,
        })
    };
    orders.iter().enumerate().filter_map(of_order).collect()
}
