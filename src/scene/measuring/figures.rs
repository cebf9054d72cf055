//! Draws what is being measured, with the measure's boxes, ruler or windows on it.

use crate::base::statistics::deviation;
use crate::measure::boxes::SummedTable;
use crate::measure::dfa::{Detrender, profile};
use crate::measure::ruler;
use crate::picture::{
    Axis, Bounds, Brush, Frame, Grid, Pixel, PixelMode, Plot, Point, Ramp, Raster, Rgb, Series,
    Tint, Window, clear_beside_line,
};
use crate::scene::planar;

/// Boxes at least this many dots wide get a gap beside their lines, to separate them from the set.
const GAP_FROM: f64 = 8.0;
/// DFA is shown at work in this many windows at most.
const WINDOWS_SHOWN: usize = 12;
const CENTERS_SHOWN: usize = 5;

/// The set scaled to fit the frame, and the window that does so. Row y of the set lies at −y.
pub fn shrunk(counter: &SummedTable, color: Rgb, frame: Frame) -> (Grid<Pixel>, Window) {
    let [width, height, _] = counter.size();
    let window = planar::view_of(
        Bounds { low: Point::new(0.0, -(height as f64)), high: Point::new(width as f64, 0.0) },
        frame,
    )
    .window(frame);
    let cell = |x: usize, y: usize| {
        window.to_plane(Point::new(x as f64, y as f64)).component_mul(&Point::new(1.0, -1.0))
    };
    let pixels = Grid::from_fn(frame.width, frame.height, |x, y| {
        let (from, to) = (
            cell(x, y).map(|along| along as usize),
            cell(x + 1, y + 1).map(|along| along.ceil() as usize),
        );
        if counter.within(from.into(), to.into()) > 0 { Pixel::inked(color) } else { Pixel::BLANK }
    });
    (pixels, window)
}

/// Draws the set and the boxes of one grid that contain part of it. Also returns their number.
pub fn boxes(counter: &SummedTable, side: usize, ramp: &Ramp, frame: Frame) -> (Raster, u64) {
    let (mut pixels, window) = shrunk(counter, ramp.vivid(0.1), frame);
    let [width, height, _] = counter.size();
    let places =
        (0..height).step_by(side).flat_map(|y| (0..width).step_by(side).map(move |x| (x, y)));
    let outline = |(x, y): (usize, usize)| {
        [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]
            .map(|(x, y)| window.to_pixels(Point::new(x as f64, -(y as f64))))
    };
    let outlines: Vec<[Point; 5]> = places
        .filter(|&(x, y)| counter.within([x, y], [x + side, y + side]) > 0)
        .map(outline)
        .collect();
    let mut brush = Brush::new(frame);
    let box_width = side as f64 / window.step.x;
    if frame.pixel_mode == PixelMode::Dots && box_width >= GAP_FROM {
        for ends in outlines.iter().flat_map(|corners| corners.windows(2)) {
            clear_beside_line([ends[0], ends[1]], &brush.clip, &mut pixels);
        }
    }
    // Small boxes get thin lines, or they would hide the set.
    let line_width = (box_width / 12.0).clamp(0.6, frame.hairline());
    for corners in &outlines {
        brush.line(corners, line_width);
    }
    let mut raster = Raster::figure(pixels, ramp.backdrop());
    brush.paint(&mut raster, ramp.vivid(0.7));
    (raster, outlines.len() as u64)
}

/// Draws the curve and the ruler's steps along it. Also returns the number of steps.
pub fn walked(curve: &[Point], length: f64, ramp: &Ramp, frame: Frame) -> (Raster, f64) {
    let window = planar::view_of(Bounds::around(curve.iter().copied()), frame).window(frame);
    let mut raster = Raster::blank(frame, ramp.backdrop());
    let mut brush = Brush::new(frame);
    let corners: Vec<Point> = curve.iter().map(|&point| window.to_pixels(point)).collect();
    brush.line(&corners, 0.7 * frame.hairline()).paint(&mut raster, ramp.at(0.33));
    let mut vertices = Vec::new();
    let steps =
        ruler::walk(curve.iter().copied(), length, |stop| vertices.push(window.to_pixels(stop)));
    brush.line(&vertices, frame.hairline()).paint(&mut raster, ramp.backdrop().contrasting());
    (raster, steps)
}

/// Draws points by their first two axes, and marks those within `radius` of a few of them. The radius is in
/// standard deviations, as the correlation dimension has it.
pub fn neighbours(columns: &[Vec<f64>], radius: f64, ramp: &Ramp, frame: Frame) -> Raster {
    let count: usize = columns[0].len();
    let spreads: Vec<f64> = columns.iter().map(|column| deviation(column).max(1e-300)).collect();
    let point = |row: usize| Point::new(columns[0][row] / spreads[0], columns[1][row] / spreads[1]);
    let window = planar::view_of(Bounds::around((0..count).map(point)), frame).window(frame);
    let centers = || (0..CENTERS_SHOWN).map(|at| at * count / CENTERS_SHOWN);
    let mut pixels = Grid::filled(frame.width, frame.height, Pixel::BLANK);
    let mut brush = Brush::new(frame);
    for row in 0..count {
        let is_near = |center: usize| {
            columns
                .iter()
                .zip(&spreads)
                .all(|(column, spread)| (column[row] - column[center]).abs() <= radius * spread)
        };
        let position = window.to_pixels(point(row));
        if centers().any(is_near) {
            brush.dot(position, 0.6 * frame.hairline());
        } else if row < frame.area() / 2
            && pixels.get(position.x as isize, position.y as isize).is_some()
        {
            pixels[(position.x as usize, position.y as usize)] = Pixel::inked(ramp.vivid(0.0));
        }
    }
    for center in centers() {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];
        brush.line(
            &corners.map(|corner| window.to_pixels(point(center) + Point::from(corner) * radius)),
            0.6 * frame.hairline(),
        );
    }
    let mut raster = Raster::figure(pixels, ramp.backdrop());
    brush.paint(&mut raster, ramp.vivid(0.7));
    raster
}

/// Draws heights from above, low ones dark and high ones light.
pub fn height_map(heights: &Grid<f32>, ramp: &Ramp, frame: Frame) -> Raster {
    let size = Point::new(heights.width() as f64, heights.height() as f64);
    let window = planar::view_of(
        Bounds { low: Point::new(0.0, -size.y), high: Point::new(size.x, 0.0) },
        frame,
    )
    .window(frame);
    let shown = Grid::from_par_fn(frame.width, frame.height, |x, y| {
        let place = window.to_plane(Point::new(x as f64 + 0.5, y as f64 + 0.5));
        heights
            .get(place.x.floor() as isize, (-place.y).floor() as isize)
            .copied()
            .filter(|height| !height.is_nan())
    });
    let known = || shown.cells().iter().flatten().copied();
    let (low, high) = (known().fold(f32::MAX, f32::min), known().fold(f32::MIN, f32::max));
    let color =
        |height: f32| ramp.at(0.12 + 0.45 * (height - low) / (high - low).max(f32::MIN_POSITIVE));
    Raster::figure(
        shown.map(|height| height.map_or(Pixel::BLANK, |height| Pixel::inked(color(height)))),
        ramp.backdrop(),
    )
}

/// Plots a series, for a frame `columns` pixels wide.
pub fn series(name: &str, values: &[f64], ramp: &Ramp, columns: usize) -> Plot {
    let series =
        vec![Series::thinned(values, |at| at as f64, 2 * columns, Tint::Flat(ramp.vivid(0.15)))];
    Plot {
        x: Axis::new("sample", 0.0, values.len() as f64),
        y: Axis::holding(name, &series),
        series,
    }
}

/// Plots the start of the summed series, with the line that DFA takes out of each window.
pub fn detrended(values: &[f64], size: usize, ramp: &Ramp, columns: usize) -> Plot {
    let profile = profile(values);
    let shown = &profile[..profile.len().min(WINDOWS_SHOWN * size)];
    let mut plot = series("sum", shown, ramp, columns);
    let detrender = Detrender::new(size, 1);
    for (index, window) in shown.chunks_exact(size).enumerate() {
        let mut residuals = window.to_vec();
        detrender.detrend(&mut residuals);
        let ends = [0, size - 1]
            .map(|at| Point::new((index * size + at) as f64, window[at] - residuals[at]));
        plot.series.push(Series::line(ends.into(), Tint::Flat(ramp.vivid(0.7))));
    }
    Plot { y: Axis::holding("sum", &plot.series), ..plot }
}
