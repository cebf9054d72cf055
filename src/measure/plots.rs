//! The log-log plots behind the measures.

use super::hurst::HurstEstimate;
use super::scaling::{Scaling, logarithms};
use crate::picture::{Axis, Bounds, Plot, Point, Ramp, Series, SeriesStyle, Tint};

fn plot(names: [&str; 2], all: &[Point], series: Vec<Series>) -> Plot {
    let bounds = Bounds::around(all.iter().copied());
    let Bounds { low, high } =
        Bounds::about(bounds.center(), (bounds.size() * 0.54).add_scalar(0.02));
    let [x, y] = [0, 1].map(|axis| Axis::new(names[axis], low[axis], high[axis]).logarithmic());
    Plot { x, y, series }
}

fn dots(points: &[Point], tint: Tint) -> Series {
    Series { points: points.to_vec(), tint, style: SeriesStyle::Dots }
}

impl Scaling {
    /// Plots the scales from index `first` on, with the fitted line. Two vertical lines mark the
    /// fitted range.
    pub fn plot(&self, names: [&str; 2], first: usize, ramp: &Ramp) -> Plot {
        let (points, color) = (logarithms(&self.scales), Tint::Flat(ramp.vivid(0.7)));
        let ends = [self.fitted.start.max(first).min(self.fitted.end - 1), self.fitted.end - 1]
            .map(|at| self.line.at(points[at].x));
        let rise = Point::y() * Bounds::around(points.iter().copied()).size().y / 8.0;
        let mut series: Vec<Series> =
            ends.iter().map(|end| Series::line(vec![end - rise, end + rise], color)).collect();
        series.extend([
            Series::line(ends.into(), color),
            dots(&points[first..], Tint::Flat(ramp.vivid(0.15))),
        ]);
        plot(names, &points, series)
    }
}

impl HurstEstimate {
    /// Plots the increments' spectrum against the fitted model.
    pub fn plot(&self, ramp: &Ramp) -> Plot {
        let [found, model] = &self.spectra;
        let floor = model.iter().map(|point| point.y).fold(f64::MAX, f64::min) - 1.5;
        let found: Vec<Point> =
            found.iter().map(|point| Point::new(point.x, point.y.max(floor))).collect();
        let series = vec![
            Series::line(model.clone(), Tint::Flat(ramp.vivid(0.7))),
            dots(&found, Tint::Flat(ramp.vivid(0.15))),
        ];
        plot(["cycles a sample", "power of the increments"], &[&found[..], model].concat(), series)
    }
}
