//! A random walk that keeps its shape as its step shrinks, and so can be seen to converge.
//!
//! The number of up steps is drawn first, and then split recursively between the halves. Each split
//! is the quantile at a random number that depends on its position, but not on the number of steps.

use rand::RngExt;

use crate::fractal::random;

/// Independent steps of ±1.
pub fn steps(count: usize, seed: u64, path: usize) -> Vec<f64> {
    let key = random::stream(seed, &[path as u64]).random();
    let n = count as f64;
    let mut splitter = StepSplitter { key, weights: Vec::new() };
    let ups = splitter.quantile(0, [0.0, n], n / 2.0, n, |k| (n - k) / (k + 1.0));
    let mut steps = vec![-1.0; count];
    splitter.split(&mut steps, ups, 1);
    steps
}

struct StepSplitter {
    key: u64,
    weights: Vec<f64>,
}

impl StepSplitter {
    /// Distributes `ups` up steps among `steps`. `place` numbers the ranges as in a binary heap.
    fn split(&mut self, steps: &mut [f64], ups: f64, place: u64) {
        let n = steps.len() as f64;
        if ups < 1.0 || ups >= n {
            return steps.fill(if ups < 1.0 { -1.0 } else { 1.0 });
        }
        let (left, right) = steps.split_at_mut(steps.len() / 2);
        let m = left.len() as f64;
        let rest = right.len() as f64;
        let hypergeometric = |k: f64| (ups - k) * (m - k) / ((k + 1.0) * (rest - ups + k + 1.0));
        let taken = self.quantile(
            place,
            [(ups - rest).max(0.0), ups.min(m)],
            ups * m / n,
            m,
            hypergeometric,
        );
        self.split(left, taken, 2 * place);
        self.split(right, ups - taken, 2 * place + 1);
    }

    /// A random quantile of the integer distribution with P(k + 1) = `ratio(k)`·P(k). It is
    /// truncated at eight standard deviations of `trials` coin tosses around its `mean`.
    fn quantile(
        &mut self,
        place: u64,
        [least, most]: [f64; 2],
        mean: f64,
        trials: f64,
        ratio: impl Fn(f64) -> f64,
    ) -> f64 {
        let reach = 4.0 * trials.sqrt();
        let first = least.max((mean - reach).floor());
        let end = most.min((mean + reach).ceil());
        let mut weight = 1.0;
        let mut sum = 0.0;
        self.weights.clear();
        for k in first as u64..=end as u64 {
            sum += weight;
            self.weights.push(sum);
            weight *= ratio(k as f64);
        }
        let drawn = random::uniform(self.key ^ place.wrapping_mul(0x2545_f491_4f6c_dd1d)) * sum;
        first + self.weights.partition_point(|&sum| sum < drawn) as f64
    }
}
