//! Scan conversion of lines and polygons. Positions are in pixels, and may lie far off screen.

use std::ops::Range;

use super::{Bounds, Point};

/// A shape that ends this near a pixel's edge does not reach into that pixel.
pub const TOUCH: f64 = 1e-6;

/// The rectangle of pixels that drawing is limited to.
#[derive(Clone, Debug)]
pub struct Clip {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Clip {
    pub const fn all(width: usize, height: usize) -> Self {
        Self { columns: 0..width, rows: 0..height }
    }
}

/// The pixels within `limit` that the interval from `low` to `high` overlaps.
pub fn reach(low: f64, high: f64, limit: &Range<usize>) -> Range<usize> {
    // A cast truncates, and is far faster than `floor`. All negative positions count as pixel −1.
    let after = |along: f64| (along + 1.0) as usize;
    let (first, last) = (after(low + TOUCH), after(high - TOUCH));
    first.saturating_sub(1).max(limit.start)..last.max(first).min(limit.end)
}

/// Visits every pixel that an axis-aligned rectangle overlaps.
pub fn rectangle(Bounds { low, high }: Bounds, clip: &Clip, mut visit: impl FnMut(usize, usize)) {
    for y in reach(low.y, high.y, &clip.rows) {
        reach(low.x, high.x, &clip.columns).for_each(|x| visit(x, y));
    }
}

/// Visits every pixel that the segment crosses, as a range of columns for each row.
fn segment(a: Point, b: Point, clip: &Clip, mut visit: impl FnMut(usize, Range<usize>)) {
    let (top, bottom) = if a.y <= b.y { (a, b) } else { (b, a) };
    let is_horizontal = bottom.y - top.y < 2.0 * TOUCH;
    let x_at =
        |y: f64| top.x + (bottom.x - top.x) * ((y - top.y) / (bottom.y - top.y)).clamp(0.0, 1.0);
    for row in reach(top.y, bottom.y, &clip.rows) {
        let (from, to) =
            if is_horizontal { (a.x, b.x) } else { (x_at(row as f64), x_at(row as f64 + 1.0)) };
        visit(row, reach(from.min(to), from.max(to), &clip.columns));
    }
}

/// A thin line: one pixel for each step along the segment's longer direction.
pub fn stroke(a: Point, b: Point, clip: &Clip, mut visit: impl FnMut(usize, usize)) {
    let (from, to) = (a.map(f64::floor), b.map(f64::floor));
    let along = usize::from((to.y - from.y).abs() > (to.x - from.x).abs());
    let limits = [&clip.columns, &clip.rows];
    let slope = (to[1 - along] - from[1 - along]) / (to[along] - from[along]);
    let slope = if slope.is_finite() { slope } else { 0.0 };
    for step in reach(from[along].min(to[along]), from[along].max(to[along]) + 1.0, limits[along]) {
        let across = (from[1 - along] + slope * (step as f64 - from[along])).round();
        if across >= 0.0 && limits[1 - along].contains(&(across as usize)) {
            let (x, y) = if along == 0 { (step, across as usize) } else { (across as usize, step) };
            visit(x, y);
        }
    }
}

/// Every pixel that a point, a segment or a filled polygon covers or crosses.
pub fn shape(corners: &[Point], clip: &Clip, mut visit: impl FnMut(usize, Range<usize>)) {
    let edges = || corners.iter().zip(corners.iter().cycle().skip(1));
    let twice_area: f64 = edges().map(|(a, b)| (a - corners[0]).perp(&(b - corners[0]))).sum();
    let has_inside = corners.len() > 2 && twice_area.abs() > TOUCH;
    for (&a, &b) in edges() {
        // An edge that lies along a pixel's side belongs to the pixel on its inner side.
        let inward = if has_inside {
            (b - a).map(f64::signum) * twice_area.signum()
        } else {
            Point::zeros()
        };
        let is_vertical = (b.x - a.x).abs() < TOUCH;
        let is_horizontal = (b.y - a.y).abs() < TOUCH;
        let nudge = Point::new(
            if is_vertical { -inward.y } else { 0.0 },
            if is_horizontal { inward.x } else { 0.0 },
        );
        segment(a + nudge * 2.0 * TOUCH, b + nudge * 2.0 * TOUCH, clip, &mut visit);
    }
    let (top, bottom) = corners
        .iter()
        .fold((f64::MAX, f64::MIN), |(top, bottom), c| (top.min(c.y), bottom.max(c.y)));
    if corners.len() <= 2 || bottom - top < 1.0 {
        return;
    }
    let mut crossings = Vec::new();
    for row in reach(top, bottom, &clip.rows) {
        let y = row as f64 + 0.5;
        crossings.clear();
        crossings.extend(
            edges()
                .filter(|(a, b)| (a.y <= y) != (b.y <= y))
                .map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y)),
        );
        crossings.sort_by(f64::total_cmp);
        for pair in crossings.chunks_exact(2) {
            visit(row, reach(pair[0], pair[1], &clip.columns));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLIP: Clip = Clip::all(5, 4);

    fn drawn(corners: &[[f64; 2]]) -> Vec<String> {
        let mut rows = [['.'; 5]; 4];
        let corners: Vec<Point> = corners.iter().map(|&corner| corner.into()).collect();
        shape(&corners, &CLIP, |row, columns| columns.for_each(|x| rows[row][x] = '#'));
        rows.iter().map(String::from_iter).collect()
    }

    #[test]
    fn a_square_on_the_pixel_edges_keeps_to_itself_either_way_round() {
        let mut square = [[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0]];
        assert_eq!(drawn(&square), [".....", ".##..", ".##..", "....."]);
        square.reverse();
        assert_eq!(drawn(&square), [".....", ".##..", ".##..", "....."]);
    }

    #[test]
    fn a_segment_marks_all_that_it_crosses() {
        assert_eq!(drawn(&[[0.5, 0.5], [4.5, 2.5]]), ["##...", ".###.", "...##", "....."]);
        assert_eq!(drawn(&[[2.5, 3.5]]), [".....", ".....", ".....", "..#.."]);
    }

    #[test]
    fn huge_shapes_are_clipped() {
        assert_eq!(
            drawn(&[[-1e12, 2.0], [1e12, 2.0], [0.0, 1e12]]),
            [".....", ".....", "#####", "#####"]
        );
        let mut pixels = Vec::new();
        stroke(Point::new(-1e9, -1e9), Point::new(1e9, 1e9), &CLIP, |x, y| pixels.push((x, y)));
        assert_eq!(pixels, [(0, 0), (1, 1), (2, 2), (3, 3)]);
    }
}
