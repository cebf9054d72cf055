//! A two-dimensional array.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use super::Offset;

/// Values in row-major order, the top row first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid<T> {
    width: usize,
    height: usize,
    cells: Vec<T>,
}

impl<T> Grid<T> {
    pub fn filled(width: usize, height: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self { width, height, cells: vec![value; width * height] }
    }

    /// Like `filled`, on all threads. The first write to fresh memory takes most of the time.
    pub fn par_filled(width: usize, height: usize, value: T) -> Self
    where
        T: Copy + Send + Sync,
    {
        let cells = rayon::iter::repeat_n(value, width * height).with_min_len(1 << 16).collect();
        Self { width, height, cells }
    }

    pub fn from_fn(width: usize, height: usize, mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut cells = Vec::with_capacity(width * height);
        for y in 0..height {
            cells.extend((0..width).map(|x| value(x, y)));
        }
        Self { width, height, cells }
    }

    /// Like `from_fn`, on all threads.
    pub fn from_par_fn(
        width: usize,
        height: usize,
        value: impl Fn(usize, usize) -> T + Sync,
    ) -> Self
    where
        T: Send,
    {
        let indices = (0..width * height).into_par_iter().with_min_len(1 << 10);
        Self { width, height, cells: indices.map(|at| value(at % width, at / width)).collect() }
    }

    /// `cells` run row by row.
    pub fn from_cells(width: usize, cells: Vec<T>) -> Self {
        Self { width, height: cells.len() / width.max(1), cells }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    pub fn row(&self, y: usize) -> &[T] {
        &self.cells[y * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.cells.chunks(self.width.max(1))
    }

    /// `None` outside the grid.
    pub fn get(&self, x: isize, y: isize) -> Option<&T> {
        let inside = (x as usize) < self.width && (y as usize) < self.height;
        inside.then(|| &self[(x as usize, y as usize)])
    }

    /// The values within `reach` columns and rows of (x, y), including that one.
    pub fn around(&self, x: usize, y: usize, reach: usize) -> impl Iterator<Item = &T> {
        let (left, right) = (x.saturating_sub(reach), (x + reach + 1).min(self.width));
        (y.saturating_sub(reach)..(y + reach + 1).min(self.height))
            .flat_map(move |row| &self.cells[row * self.width + left..row * self.width + right])
    }

    /// The `side` by `side` values that make up cell (x, y) of a coarser grid.
    pub fn block(&self, x: usize, y: usize, side: usize) -> impl Iterator<Item = &T> + Clone {
        (y * side..(y + 1) * side)
            .flat_map(move |row| &self.cells[row * self.width + x * side..][..side])
    }

    /// Copies `other` into this grid, with its top left corner at `(left, top)`. It must fit.
    pub fn paste(&mut self, other: &Self, (left, top): (usize, usize))
    where
        T: Copy,
    {
        for (y, row) in other.rows().enumerate() {
            self.cells[(top + y) * self.width + left..][..row.len()].copy_from_slice(row);
        }
    }

    /// The grid after a pan: its values move against `by`, and `exposed` fills the rest.
    pub fn panned(&self, by: Offset, exposed: T) -> Self
    where
        T: Copy,
    {
        let mut panned = Self::filled(self.width, self.height, exposed);
        for (from, to) in by.shared_runs(self.width, self.height) {
            panned.cells[to..][..from.len()].copy_from_slice(&self.cells[from]);
        }
        panned
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Grid<U> {
        let cells = self.cells.iter().map(convert).collect();
        Grid { width: self.width, height: self.height, cells }
    }
}

impl<T> Index<(usize, usize)> for Grid<T> {
    type Output = T;

    fn index(&self, (x, y): (usize, usize)) -> &T {
        &self.cells[y * self.width + x]
    }
}

impl<T> IndexMut<(usize, usize)> for Grid<T> {
    fn index_mut(&mut self, (x, y): (usize, usize)) -> &mut T {
        &mut self.cells[y * self.width + x]
    }
}

impl Grid<f32> {
    /// Bilinear interpolation, with the values at whole coordinates. Clamps at the edges.
    #[inline]
    pub fn between(&self, x: f64, y: f64) -> f32 {
        let split = |along: f64, side: usize| {
            let along = along.clamp(0.0, (side - 1) as f64);
            let whole = along as u32;
            (whole as usize, (whole as usize + 1).min(side - 1), (along - f64::from(whole)) as f32)
        };
        let (left, right, across) = split(x, self.width);
        let (top, bottom, down) = split(y, self.height);
        let [upper, lower] = [top, bottom]
            .map(|row| self[(left, row)] + (self[(right, row)] - self[(left, row)]) * across);
        upper + (lower - upper) * down
    }
}
