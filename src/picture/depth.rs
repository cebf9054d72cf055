//! A depth buffer: each pixel keeps the nearest thing that was drawn on it.

use std::ops::Range;

use rayon::prelude::*;

use super::scan::{self, Clip};
use super::{Frame, Grid, Point, Point3, Projector, pixel_center};

/// The occlusion test is skipped for a ball that covers more pixels than this.
const MAX_OCCLUSION_PIXELS: usize = 4000;

/// The nearness of a pixel that shows nothing.
const EMPTY: f32 = f32::NEG_INFINITY;

/// Holds a `T` for each pixel, and the nearness of the surface that it came from.
pub struct DepthBuffer<T> {
    pub projector: Projector,
    nearness: Grid<f32>,
    shown: Grid<T>,
}

/// A horizontal band of a depth buffer, which one thread draws on.
pub struct DepthBand<'a, T> {
    pub projector: Projector,
    clip: Clip,
    nearness: &'a mut [f32],
    shown: &'a mut [T],
}

impl<T: Copy + Default + Send + Sync> DepthBuffer<T> {
    pub fn new(projector: Projector, frame: Frame) -> Self {
        Self {
            projector,
            nearness: Grid::par_filled(frame.width, frame.height, EMPTY),
            shown: Grid::par_filled(frame.width, frame.height, T::default()),
        }
    }

    /// Splits the buffer into at most `count` bands.
    pub fn bands(&mut self, count: usize) -> impl IndexedParallelIterator<Item = DepthBand<'_, T>> {
        let projector = self.projector;
        let width = self.shown.width().max(1);
        let rows = self.shown.height().div_ceil(count).max(1);
        let nearness = self.nearness.cells_mut().par_chunks_mut(rows * width);
        nearness.zip(self.shown.cells_mut().par_chunks_mut(rows * width)).enumerate().map(
            move |(index, (nearness, shown))| {
                let rows = index * rows..index * rows + shown.len() / width;
                DepthBand { projector, clip: Clip { columns: 0..width, rows }, nearness, shown }
            },
        )
    }

    /// A pixel's value, and the position of its surface in camera space.
    pub fn get(&self, x: isize, y: isize) -> Option<(T, Point3)> {
        let nearness = *self.nearness.get(x, y).filter(|&&nearness| nearness > EMPTY)?;
        let (x, y) = (x as usize, y as usize);
        Some((self.shown[(x, y)], self.projector.point(pixel_center(x, y), nearness.into())))
    }

    /// A pixel's nearness, or minus infinity where nothing was drawn.
    pub fn nearness(&self, x: isize, y: isize) -> f64 {
        self.nearness.get(x, y).copied().unwrap_or(EMPTY).into()
    }

    pub fn shown(&self, x: usize, y: usize) -> Option<T> {
        (self.nearness[(x, y)] > EMPTY).then(|| self.shown[(x, y)])
    }
}

impl<T: Copy> DepthBand<'_, T> {
    pub fn rows(&self) -> Range<usize> {
        self.clip.rows.clone()
    }

    fn plot(&mut self, x: usize, y: usize, nearness: f64, shown: impl FnOnce() -> T) {
        let at = (y - self.clip.rows.start) * self.clip.columns.end + x;
        if nearness as f32 > self.nearness[at] {
            self.nearness[at] = nearness as f32;
            self.shown[at] = shown();
        }
    }

    /// Whether a ball is certainly invisible in this band, being clipped or occluded.
    pub fn hides(&self, center: Point3, radius: f64) -> bool {
        if center.z - radius > self.projector.front() {
            return true;
        }
        let [low, high] = self.projector.around(center, radius);
        let mut rows = scan::reach(low.y, high.y, &self.clip.rows);
        let columns = scan::reach(low.x, high.x, &self.clip.columns);
        if columns.is_empty() || columns.len() * rows.len() > MAX_OCCLUSION_PIXELS {
            return columns.is_empty();
        }
        let nearest =
            self.projector.nearness((center.z + radius).min(self.projector.front())) as f32;
        rows.all(|row| {
            let line = &self.nearness[(row - self.clip.rows.start) * self.clip.columns.end..];
            line[columns.clone()].iter().all(|&nearness| nearness >= nearest)
        })
    }

    pub fn point(&mut self, point: Point3, shown: T) {
        let position = self.projector.position(point);
        let (x, y) = (position.x as usize, position.y as usize);
        let is_within =
            position.min() >= 0.0 && x < self.clip.columns.end && self.clip.rows.contains(&y);
        if is_within && point.z < self.projector.front() {
            self.plot(x, y, self.projector.nearness(point.z), || shown);
        }
    }

    pub fn line(&mut self, ends: [Point3; 2], shown: T) {
        let [from, to, ..] = self.clip_to_near_plane(&ends)[..] else { return };
        let [a, b] = [from, to].map(|end| self.project(end));
        let clip = self.clip.clone();
        let along = (b - a).xy() / (b - a).xy().norm_squared().max(1e-12);
        scan::stroke(a.xy(), b.xy(), &clip, |x, y| {
            let fraction = (pixel_center(x, y) - a.xy()).dot(&along);
            self.plot(x, y, a.z + (b.z - a.z) * fraction.clamp(0.0, 1.0), || shown);
        });
    }

    /// A flat, convex face.
    pub fn face(&mut self, corners: &[Point3], shown: T) {
        if corners.iter().any(|corner| corner.z > self.projector.front()) {
            self.fan(&self.clip_to_near_plane(corners), shown);
        } else {
            self.fan(corners, shown);
        }
    }

    fn fan(&mut self, corners: &[Point3], shown: T) {
        let [first, second, rest @ ..] = corners else { return };
        let (first, mut last) = (self.project(*first), self.project(*second));
        for &corner in rest {
            let next = self.project(corner);
            self.triangle([first, last, next], |_| shown);
            last = next;
        }
    }

    /// A point's pixel coordinates, with its nearness as z.
    fn project(&self, point: Point3) -> Point3 {
        self.projector.position(point).push(self.projector.nearness(point.z))
    }

    /// Fills a triangle of projected vertices. `shown` receives a pixel's barycentric weights for
    /// the second and third vertex.
    pub fn triangle(&mut self, [a, b, c]: [Point3; 3], shown: impl Fn(Point) -> T) {
        let (low, high) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
        let rows = centers(low.y, high.y, &self.clip.rows);
        let columns = centers(low.x, high.x, &self.clip.columns);
        let (u, v) = (b - a, c - a);
        let area = u.xy().perp(&v.xy());
        if rows.is_empty() || columns.is_empty() || area == 0.0 {
            return;
        }
        let (across, down) = (Point::new(v.y, -u.y) / area, Point::new(-v.x, u.x) / area);
        for y in rows {
            let start = down * (y as f64 + 0.5 - a.y) + across * (0.5 - a.x);
            for x in columns.clone() {
                let weights = start + across * x as f64;
                // The tolerance prevents cracks between adjacent triangles.
                if weights.x > -1e-9 && weights.y > -1e-9 && weights.x + weights.y < 1.0 + 1e-9 {
                    self.plot(x, y, a.z + u.z * weights.x + v.z * weights.y, || shown(weights));
                }
            }
        }
    }

    /// Clips a face or a line to the near plane.
    fn clip_to_near_plane(&self, corners: &[Point3]) -> Vec<Point3> {
        let front = self.projector.front();
        let mut kept = Vec::new();
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            kept.extend((from.z <= front).then_some(from));
            if (from.z <= front) != (to.z <= front) {
                kept.push(from.lerp(&to, (front - from.z) / (to.z - from.z)));
            }
        }
        kept.dedup_by(|a, b| (*a - *b).amax() < 1e-12);
        kept
    }
}

/// The pixels within `limit` whose centres lie from `low` to `high`.
fn centers(low: f64, high: f64, limit: &Range<usize>) -> Range<usize> {
    ((low + 0.499_999) as usize).max(limit.start)..((high + 0.500_001) as usize).min(limit.end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{Camera, Projection};

    #[test]
    fn two_faces_that_cross_each_show_where_they_are_nearer() {
        let frame = Frame::square(10, 10);
        let projection = Projection::Perspective;
        let projector = Camera { yaw: 0.0, pitch: 0.0, distance: 1.0, projection }.projector(frame);
        let mut depths = DepthBuffer::new(projector, frame);
        // Both reach behind the camera.
        let wall = |slope: f64| {
            [[-9.0, -9.0], [9.0, -9.0], [9.0, 9.0], [-9.0, 9.0]]
                .map(|[x, y]| Point3::new(x, y, slope * x))
        };
        depths.bands(3).for_each(|mut band| {
            band.face(&wall(1.0), 'r');
            band.face(&wall(-1.0), 'l');
        });
        for y in 0..10 {
            let row: String = (0..10).filter_map(|x| depths.shown(x, y)).collect();
            assert_eq!(row, "lllllrrrrr");
            let (_, point) = depths.get(8, y as isize).unwrap();
            assert!((point.z - point.x).abs() < 1e-6);
        }
    }
}
