//! Which part of one picture another shows, and the interpolation that makes the one from the other.

use nalgebra::Matrix2;

use super::{Frame, Grid, Point, View, pixel_center};

/// A view that reaches past another by this fraction of its size still counts as within it.
const OVERHANG: f64 = 1e-3;

/// The map from a target picture to the source that it is cut from, whatever their sizes in pixels.
/// Positions in both are fractions of the width and the height, from the top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resampling {
    corner: Point,
    axes: Matrix2<f64>,
    /// Whether it is a shift by whole pixels, which blurs nothing.
    pub is_whole_pixels: bool,
}

impl Resampling {
    pub const SAME: Self = Self {
        corner: Point::new(0.0, 0.0),
        axes: Matrix2::new(1.0, 0.0, 0.0, 1.0),
        is_whole_pixels: true,
    };

    /// The part of the view `source` that `target` shows. `frame` gives the shape of both.
    pub fn between(source: &View, target: &View, frame: Frame) -> Self {
        if source == target {
            return Self::SAME;
        }
        let scale = (target.radius / source.radius).to_f64().clamp(1e-9, 1e9);
        let turn = if source.orientation == target.orientation {
            Matrix2::identity()
        } else {
            let room = frame.room();
            Matrix2::from_diagonal(&room.map(f64::recip))
                * source.orientation.inverse_axes()
                * target.orientation.axes()
                * Matrix2::from_diagonal(&room)
        };
        let axes = turn * scale;
        let moved = target.pixels_from(source, frame).component_div(&(frame.middle() * 2.0));
        Self {
            corner: moved.add_scalar(0.5) - axes * Point::repeat(0.5),
            axes,
            is_whole_pixels: target.pan_from(source, frame).is_some(),
        }
    }

    /// The map from the target of `next`, whose source is this one's target.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            corner: self.in_source(next.corner),
            axes: self.axes * next.axes,
            is_whole_pixels: self.is_whole_pixels && next.is_whole_pixels,
        }
    }

    pub fn in_source(&self, in_target: Point) -> Point {
        self.corner + self.axes * in_target
    }

    pub fn in_target(&self, in_source: Point) -> Point {
        self.axes.try_inverse().unwrap_or_default() * (in_source - self.corner)
    }

    /// How many times larger things are in the target.
    pub fn magnification(&self) -> f64 {
        self.axes.determinant().abs().sqrt().recip()
    }

    /// How far the target reaches from the source's centre. The source's edges are at 1.
    pub fn reach(&self) -> f64 {
        let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
        let distance =
            |(x, y): (f64, f64)| self.in_source(Point::new(x, y)).add_scalar(-0.5).amax();
        2.0 * corners.map(distance).into_iter().fold(0.0, f64::max)
    }

    /// Whether the source shows all of the target.
    pub fn is_covered(&self) -> bool {
        self.reach() <= 1.0 + OVERHANG
    }
}

/// The four cells of a row or a column that the Catmull–Rom spline through a position weighs.
#[derive(Clone, Copy)]
struct Taps {
    places: [usize; 4],
    weights: [f32; 4],
    nearest: usize,
}

impl Taps {
    /// `None` outside the `count` cells.
    #[inline]
    fn at(position: f64, count: usize) -> Option<Self> {
        (0.0..count as f64).contains(&position).then(|| {
            let next = (position + 0.5) as usize;
            let t = (position + 0.5 - next as f64) as f32;
            let s = 1.0 - t;
            Self {
                places: [0, 1, 2, 3].map(|tap| (next + tap).saturating_sub(2).min(count - 1)),
                weights: [
                    -0.5 * t * s * s,
                    1.0 + t * t * (1.5 * t - 2.5),
                    1.0 + s * s * (1.5 * s - 2.5),
                    -0.5 * s * t * t,
                ],
                nearest: position as usize,
            }
        })
    }

    #[inline]
    fn sum<const N: usize>(&self, value: impl Fn(usize) -> [f32; N]) -> [f32; N] {
        let mut sum = [0.0; N];
        for tap in 0..4 {
            let value = value(self.places[tap]);
            for channel in 0..N {
                sum[channel] += self.weights[tap] * value[channel];
            }
        }
        sum
    }
}

/// Resamples a grid bicubically, one row of the target at a time.
pub struct Resampler<'a, S> {
    source: &'a Grid<S>,
    /// The map from the target's pixel coordinates to the source's.
    corner: Point,
    steps: Matrix2<f64>,
    /// The taps of each column, unless the picture turns.
    columns: Option<Vec<Option<Taps>>>,
}

impl<'a, S: Copy> Resampler<'a, S> {
    pub fn new<T>(source: &'a Grid<S>, resampling: &Resampling, target: &Grid<T>) -> Self {
        let size = |width: usize, height: usize| Point::new(width as f64, height as f64);
        let source_size = size(source.width(), source.height());
        let corner = resampling.corner.component_mul(&source_size);
        let steps = Matrix2::from_diagonal(&source_size)
            * resampling.axes
            * Matrix2::from_diagonal(&size(target.width(), target.height()).map(f64::recip));
        let taps = |x: usize| Taps::at(corner.x + steps.m11 * (x as f64 + 0.5), source.width());
        let is_upright = steps.m12 == 0.0 && steps.m21 == 0.0;
        let columns = is_upright.then(|| (0..target.width()).map(taps).collect());
        Self { source, corner, steps, columns }
    }

    /// Offers each cell of the target's row `y`, with its column, the nearest cell of the source. Where
    /// that `is_wanted`, `replace` also gets the interpolated `channels`.
    #[inline]
    pub fn row<T, const N: usize>(
        &self,
        y: usize,
        row: &mut [T],
        channels: impl Fn(S) -> [f32; N],
        is_wanted: impl Fn(usize, &T, S) -> bool,
        replace: impl Fn(usize, &mut T, S, [f32; N]),
    ) {
        let source = self.source;
        let position = |x: usize| self.corner + self.steps * pixel_center(x, y);
        let Some(columns) = &self.columns else {
            for (x, cell) in row.iter_mut().enumerate() {
                let at = position(x);
                if at.x >= 0.0
                    && at.y >= 0.0
                    && let Some(&nearest) = source.get(at.x as isize, at.y as isize)
                    && is_wanted(x, cell, nearest)
                    && let Some(across) = Taps::at(at.x, source.width())
                    && let Some(down) = Taps::at(at.y, source.height())
                {
                    let value = down.sum(|y| across.sum(|x| channels(source[(x, y)])));
                    replace(x, cell, nearest, value);
                }
            }
            return;
        };
        let Some(down) = Taps::at(position(0).y, source.height()) else { return };
        let nearest_row = source.row(down.nearest);
        // Neighbours share their columns, so each is blended once.
        let mut blended = vec![[0.0; N]; source.width()];
        let mut blended_until = 0;
        for (x, (cell, across)) in row.iter_mut().zip(columns).enumerate() {
            if let Some(across) = across
                && is_wanted(x, cell, nearest_row[across.nearest])
            {
                for column in blended_until.max(across.places[0])..=across.places[3] {
                    blended[column] = down.sum(|y| channels(source[(column, y)]));
                }
                blended_until = if self.steps.m11 > 0.0 { across.places[3] + 1 } else { 0 };
                replace(x, cell, nearest_row[across.nearest], across.sum(|x| blended[x]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::picture::{ExactPoint, Orientation};

    /// The spline is exact for quadratics, so resampling one must give the same function of the plane.
    #[test]
    fn a_zoomed_panned_turned_or_mirrored_picture_shows_the_same_plane() {
        let frame = Frame { aspect: 1.3, ..Frame::square(60, 40) };
        let source = View::upright(ExactPoint::default(), 1.0.into());
        let picture = |view: &View| {
            Grid::from_fn(60, 40, |x, y| {
                let offset = view.offsets(frame)(pixel_center(x, y)) * view.pitch(frame).to_f64();
                let at = view.center.to_point() + offset;
                (at.x * at.x - 3.0 * at.y + at.x * at.y) as f32
            })
        };
        let pixels = picture(&source);
        for (degrees, is_mirrored) in [(0.0, false), (25.0, false), (180.0, true)] {
            let orientation = Orientation { degrees, is_mirrored, ..Orientation::default() };
            let moved = source.moved(Point::new(3.3, -1.7), frame);
            let target = View { radius: 0.4.into(), orientation, ..moved };
            let resampling = Resampling::between(&source, &target, frame);
            assert!(resampling.is_covered());
            assert_abs_diff_eq!(resampling.magnification(), 2.5, epsilon = 1e-9);
            let expected = picture(&target);
            let resampler = Resampler::new(&pixels, &resampling, &expected);
            for y in 0..40 {
                let mut row = [f32::NAN; 60];
                resampler.row(y, &mut row, |v| [v], |_, _, _| true, |_, own, _, [v]| *own = v);
                assert_abs_diff_eq!(&row[..], expected.row(y), epsilon = 1e-5);
            }
        }
    }
}
