//! A k-d tree that counts the points within several radii at once. Most nodes count as a whole.

const LEAF: usize = 16;

pub fn distance_between(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

pub struct TreeNode {
    low: Vec<f64>,
    high: Vec<f64>,
    count: usize,
    /// The two children. A leaf has none, and stores its points instead.
    children: Option<Box<[Self; 2]>>,
    points: Vec<f64>,
}

impl TreeNode {
    pub fn new(points: &mut [&[f64]]) -> Self {
        let (mut low, mut high) = (points[0].to_vec(), points[0].to_vec());
        for (axis, &value) in points.iter().flat_map(|point| point.iter().enumerate()) {
            (low[axis], high[axis]) = (low[axis].min(value), high[axis].max(value));
        }
        let count = points.len();
        let widest = (0..low.len())
            .max_by(|&a, &b| (high[a] - low[a]).total_cmp(&(high[b] - low[b])))
            .unwrap_or(0);
        if count <= LEAF {
            return Self { low, high, count, children: None, points: points.concat() };
        }
        points.select_nth_unstable_by(count / 2, |a, b| a[widest].total_cmp(&b[widest]));
        let (left, right) = points.split_at_mut(count / 2);
        Self {
            low,
            high,
            count,
            children: Some(Box::new(rayon::join(|| Self::new(left), || Self::new(right)).into())),
            points: Vec::new(),
        }
    }

    /// Counts each point under the smallest of the `radii` that reaches it.
    pub fn tally(&self, center: &[f64], radii: &[f64], counts: &mut [i64]) {
        let gaps = center
            .iter()
            .zip(self.low.iter().zip(&self.high))
            .map(|(at, (low, high))| (low - at, at - high));
        let (nearest, furthest) = gaps
            .fold((0f64, 0f64), |(near, far), (a, b)| (near.max(a).max(b), far.max(-a).max(-b)));
        let first = |distance: f64| radii.partition_point(|&radius| radius < distance);
        match (&self.children, first(nearest)) {
            (_, at) if at == first(furthest) => counts[at] += self.count as i64,
            (Some(children), _) => {
                children.iter().for_each(|child| child.tally(center, radii, counts));
            }
            (None, _) => self
                .points
                .chunks(center.len())
                .for_each(|point| counts[first(distance_between(point, center))] += 1),
        }
    }
}
