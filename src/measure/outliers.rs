//! Finds values that are no measurements: markers for "missing", spikes, false beats and far points.

use crate::base::statistics::{mean, quantiles};

/// Values that data archives use to mean "missing".
const SENTINELS: &[f32] = &[
    -99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99_999.0, -32_768.0, 99.99, 999.9,
    9999.0, 9999.9, 99_999.0,
];
/// With fewer distinct values than this, a series is of categories, and none of them is a marker.
const FEWEST_LEVELS: usize = 8;
/// The median and the 95th percentile of a Gaussian's magnitude, in standard deviations.
const GAUSSIAN: [f64; 2] = [0.6745, 1.96];
/// How fast the limit for a spike grows with the tails' weight. It suits Student's t of 3 to 5 degrees.
const TAIL_POWER: i32 = 5;
/// The least spike is this many times as large as any ordinary excursion. Heavy tails leave no such gap.
const CLEARANCE: f64 = 1.5;
/// At most one value in this many is a spike, and one point in this many is far.
const SPIKE_ONE_IN: usize = 20;
const FAR_ONE_IN: f64 = 100.0;
/// A beat is too short if it is this fraction below the median of its neighbours, and this many standard
/// deviations. Less is enough for a premature one, which comes suddenly and is followed by a longer.
const SHORT_BEAT: (f64, f64) = (0.2, 4.0);
const PREMATURE_BEAT: (f64, f64) = (0.1, 3.3);
/// A beat this fraction above that median has missed one. A healthy heart slows by less.
const LONG_BEAT: (f64, f64) = (0.5, 4.0);
const BEATS_AROUND: usize = 5;

/// An extreme value with its count, and the next one with its count.
#[derive(Clone, Copy)]
struct Extreme {
    value: f64,
    count: usize,
    next: f64,
    next_count: usize,
}

/// The lowest and the highest of the values that are present.
pub(super) struct Extremes([Extreme; 2]);

impl Extremes {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let none = Extreme { value: f64::INFINITY, count: 0, next: f64::INFINITY, next_count: 0 };
        let mut ends = [none; 2];
        for value in values {
            for (end, value) in ends.iter_mut().zip([value, -value]) {
                if value < end.value {
                    *end = Extreme { value, count: 1, next: end.value, next_count: end.count };
                } else if value <= end.value {
                    end.count += 1;
                } else if value < end.next {
                    end.next = value;
                    end.next_count = 1;
                } else if value <= end.next {
                    end.next_count += 1;
                }
            }
        }
        Self([ends[0], Extreme { value: -ends[1].value, next: -ends[1].next, ..ends[1] }])
    }

    /// One that stands apart from the rest, and is a usual marker or occurs several times.
    pub fn marker(&self) -> Option<f64> {
        let stands_apart = |end: &&Extreme| {
            let gap = (end.value - end.next).abs();
            SENTINELS.contains(&(end.value as f32)) && gap > 0.4 * end.value.abs()
                || end.count >= 3 && gap > self.0[1].next - self.0[0].next
        };
        self.0.iter().find(stands_apart).map(|end| end.value)
    }

    /// One that occurs more than `least` times, and `excess` times as often as the next.
    pub fn crowded(&self, (least, excess): (usize, usize)) -> Option<f64> {
        self.0
            .iter()
            .find(|end| end.count > least.max(excess * end.next_count))
            .map(|end| end.value)
    }
}

pub(super) fn has_many_levels(values: impl Iterator<Item = f64>) -> bool {
    let mut levels = Vec::new();
    values.filter(|value| !value.is_nan()).any(|value| {
        if !levels.contains(&value.to_bits()) {
            levels.push(value.to_bits());
        }
        levels.len() > FEWEST_LEVELS
    })
}

/// Whether zeros lie far from all other values, or are far commoner than any and yet have no small
/// values beside them, as the true zeros of rain or sunspots do. `values` has no gaps.
pub(super) fn has_dropouts(values: &[f64]) -> bool {
    // A path may start at 0.
    let zeros = values.iter().skip(1).filter(|&&value| value == 0.0).count();
    if zeros == 0 || !has_many_levels(values.iter().copied()) {
        return false;
    }
    let mut others: Vec<f64> = values.iter().copied().filter(|&value| value != 0.0).collect();
    let steps = others.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0);
    let [typical_step] = quantiles(steps, [0.5]);
    let [small, typical] = quantiles(others.iter().map(|value| value.abs()), [0.05, 0.5]);
    let beside = values.windows(2).filter(|pair| (pair[0] == 0.0) != (pair[1] == 0.0));
    let beside: Vec<f64> = beside.map(|pair| (pair[0] + pair[1]).abs()).collect();
    if others.iter().all(|value| value.abs() > 4.0 * typical_step) {
        return true;
    }
    small > typical / 4.0 && mean(&beside) > 0.6 * typical && {
        others.sort_unstable_by(f64::total_cmp);
        let runs = others.chunk_by(|a, b| a.to_bits() == b.to_bits()).map(<[f64]>::len);
        zeros > 5.max(4 * runs.max().unwrap_or(0))
    }
}

fn median_of_three(values: &[f64]) -> f64 {
    let [a, b, c] = [values[0], values[1], values[2]];
    a.min(b).max(a.max(b).min(c))
}

/// The places of the values that stand far out from those on both sides. `values` has no gaps.
pub(super) fn spikes(values: &[f64]) -> Vec<usize> {
    let count = values.len();
    if count < SPIKE_ONE_IN {
        return Vec::new();
    }
    let rises = values.windows(4).map(|run| (run[3] - median_of_three(run)).abs());
    let [typical, large] = quantiles(rises.filter(|&rise| rise > 0.0), [0.5, 0.95]);
    let tail_weight = (large / typical * GAUSSIAN[0] / GAUSSIAN[1]).max(1.0);
    let deviations = (2.0 * (count as f64).ln() + 16.0).sqrt();
    let limit = deviations * large / GAUSSIAN[1] * tail_weight.powi(TAIL_POWER);
    let excess = |at: usize| {
        // Near an end, one side serves for both.
        let before = if at < 3 { at + 1 } else { at - 3 };
        let after = if at + 4 > count { at - 3 } else { at + 1 };
        let [a, b] = [before, after].map(|side| values[at] - median_of_three(&values[side..]));
        if a * b > 0.0 { a.abs().min(b.abs()) } else { 0.0 }
    };
    let mut largest: Vec<(f64, usize)> =
        (0..count).map(|at| (excess(at), at)).filter(|found| found.0 > limit / CLEARANCE).collect();
    largest.sort_by(|a, b| b.0.total_cmp(&a.0));
    let is_clear = |&rank: &usize| {
        let next = largest.get(rank + 1).map_or(0.0, |next| next.0);
        largest[rank].0 > limit.max(CLEARANCE * next)
    };
    let spikes =
        (0..largest.len().min(count / SPIKE_ONE_IN)).rfind(is_clear).map_or(0, |rank| rank + 1);
    let mut places: Vec<usize> = largest[..spikes].iter().map(|found| found.1).collect();
    places.sort_unstable();
    places
}

/// If these are the intervals between heartbeats, in seconds or milliseconds, the places of those
/// that are far from their neighbours' median, and of each that follows a short one. `values` has no gaps.
pub(super) fn false_beats(values: &[f64]) -> Vec<usize> {
    let [low, typical, high] = quantiles(values.iter().copied(), [0.1, 0.5, 0.9]);
    let is_pulse = (0.3..2.0).contains(&typical) || (200.0..2000.0).contains(&typical);
    if !is_pulse
        || low < typical / 2.0
        || high > 2.0 * typical
        || values.iter().any(|&value| value <= 0.0)
    {
        return Vec::new();
    }
    let mut around = Vec::new();
    let off = |at: usize| {
        around.clear();
        around.extend(
            &values[at.saturating_sub(BEATS_AROUND)..values.len().min(at + BEATS_AROUND + 1)],
        );
        let middle = around.len() / 2;
        values[at] / *around.select_nth_unstable_by(middle, f64::total_cmp).1 - 1.0
    };
    let offs: Vec<f64> = (0..values.len()).map(off).collect();
    let [default_off] = quantiles(offs.iter().map(|off| off.abs()), [0.5]);
    let [short, premature, long] = [SHORT_BEAT, PREMATURE_BEAT, LONG_BEAT]
        .map(|(fraction, deviations)| fraction.max(deviations * default_off / GAUSSIAN[0]));
    let is_short = |at: usize| {
        let is_sudden = at > 0 && values[at] < (1.0 - premature) * values[at - 1];
        offs[at] < -short
            || offs[at] < -premature
                && is_sudden
                && offs.get(at + 1).is_some_and(|&next| next > 0.0)
    };
    (0..values.len())
        .filter(|&at| offs[at] > long || is_short(at) || at > 0 && is_short(at - 1))
        .collect()
}

/// The rows of the few points that lie several times as far from the rest as those are wide.
pub(super) fn far_points(columns: &[Vec<f64>]) -> Vec<usize> {
    let tail = FAR_ONE_IN.recip();
    let ends: Vec<[f64; 2]> = columns
        .iter()
        .map(|column| quantiles(column.iter().copied(), [tail, 1.0 - tail]))
        .collect();
    let reach = 3.0 * ends.iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let is_far = |&row: &usize| {
        columns
            .iter()
            .zip(&ends)
            .any(|(column, [low, high])| !(low - reach..=high + reach).contains(&column[row]))
    };
    (0..columns.first().map_or(0, Vec::len)).filter(|_| reach > 0.0).filter(is_far).collect()
}
