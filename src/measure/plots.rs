//! The plots behind the measures.

use std::ops::Range;

use super::boxes::BoxEstimate;
use super::dfa::DfaEstimate;
use super::hurst::HurstEstimate;
use super::scaling::{Scaling, logarithms};
use super::{Estimate, Uncertain};
use crate::base::text::with_minus_signs;
use crate::picture::{Axis, AxisScale, Bounds, Plot, Point, Ramp, Series, SeriesStyle, Tint};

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
    /// Plots the scales with the fitted line, and those before index `first` faintly. Two vertical lines mark
    /// the fitted range. Given a `diagonal`, a line of that slope runs from corner to corner, so that the
    /// plots of different sets can be compared.
    fn plot(&self, names: [&str; 2], first: usize, diagonal: Option<f64>, ramp: &Ramp) -> Plot {
        let (points, color) = (logarithms(&self.scales), Tint::Flat(ramp.vivid(0.7)));
        let (ends, bounds) = (
            [self.fitted.start, self.fitted.end - 1].map(|at| self.line.at(points[at].x)),
            Bounds::around(points.iter().copied()),
        );
        let height = bounds.size().y.max(diagonal.unwrap_or(0.0) * bounds.size().x);
        let rise = Point::y() * height / 12.0;
        let mut series: Vec<Series> =
            ends.iter().map(|end| Series::line(vec![end - rise, end + rise], color)).collect();
        series.extend([
            Series::line(ends.into(), color),
            dots(&points[..first], Tint::Flat(ramp.backdrop().mix(ramp.vivid(0.15), 0.45))),
            dots(&points[first..], Tint::Flat(ramp.vivid(0.15))),
        ]);
        // With an edge term, the slope only tends to the estimate as the boxes shrink.
        let [own, limit] = [self.line.slope, self.estimate.value.copysign(self.line.slope)]
            .map(|slope| with_minus_signs(&format!("{slope:.2}")));
        let slope =
            diagonal.map(|_| format!(", slope {}{limit}", if own == limit { "" } else { "→ " }));
        let top = Point::new(bounds.high.x, bounds.low.y + height);
        plot(
            [names[0], &format!("{}{}", names[1], slope.unwrap_or_default())],
            &[bounds.low, top],
            series,
        )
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

/// A line through estimates, with a bar for each one's interval.
fn with_intervals(names: [&str; 2], estimates: &[(f64, Uncertain)], ramp: &Ramp) -> Plot {
    let mut sorted = estimates.to_vec();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let line = |height: fn(&Uncertain) -> f64| -> Vec<Point> {
        sorted.iter().map(|(x, estimate)| Point::new(*x, height(estimate))).collect()
    };
    let (low, high) = (line(|at| at.interval[0]), line(|at| at.interval[1]));
    let (values, faint) =
        (line(|at| at.value), Tint::Flat(ramp.backdrop().mix(ramp.vivid(0.15), 0.55)));
    let mut plot = linear(names, &[&low[..], &high].concat());
    // Many bars would merge, so their ends are joined instead.
    if values.len() > 24 {
        plot.series.extend([low, high].map(|ends| Series::line(ends, faint)));
    } else {
        plot.series
            .extend(low.iter().zip(high).map(|(low, high)| Series::line(vec![*low, high], faint)));
        plot.series.push(dots(&values, Tint::Flat(ramp.vivid(0.15))));
    }
    plot.series.push(Series::line(values, Tint::Flat(ramp.vivid(0.7))));
    plot
}

/// An empty plot with linear axes that hold the points.
fn linear(names: [&str; 2], all: &[Point]) -> Plot {
    let mut plot = plot(names, all, Vec::new());
    (plot.x.scale, plot.y.scale) = (AxisScale::Linear, AxisScale::Linear);
    plot
}

fn joined_dots(mut plot: Plot, points: Vec<Point>, ramp: &Ramp) -> Plot {
    let marks = dots(&points, Tint::Flat(ramp.vivid(0.15)));
    plot.series.extend([Series::line(points, Tint::Flat(ramp.vivid(0.7))), marks]);
    plot
}

/// The estimates of sliding windows, each at its window's middle. There must be at least one.
pub fn over_time(symbol: &str, windows: &[(Range<usize>, Uncertain)], ramp: &Ramp) -> Plot {
    let middle = |window: &Range<usize>| (window.start + window.end) as f64 / 2.0;
    let estimates: Vec<_> =
        windows.iter().map(|(window, found)| (middle(window), *found)).collect();
    let end = windows.iter().map(|(window, _)| window.end).max().unwrap_or(1);
    Plot {
        x: Axis::new("sample", 0.0, end as f64),
        ..with_intervals(["", symbol], &estimates, ramp)
    }
}

/// The estimates of several inputs, in their order. There must be at least one.
pub fn side_by_side(symbol: &str, estimates: &[(f64, Uncertain)], ramp: &Ramp) -> Plot {
    let mut plot = with_intervals(["row of the table", symbol], estimates, ramp);
    let last = estimates.last().map_or(1.0, |estimate| estimate.0);
    (plot.x.low, plot.x.high) = (0.5, last + 0.5);
    plot.x.scale =
        AxisScale::Named((1..=last as usize).map(|row| (row as f64, row.to_string())).collect());
    plot
}

impl DfaEstimate {
    /// Plots h(q), and the spectrum f(α). Neither exists without orders q.
    pub fn multifractal_plots(&self, ramp: &Ramp) -> Vec<Plot> {
        if self.generalized.is_empty() {
            return Vec::new();
        }
        let mut orders = self.generalized.clone();
        orders.sort_by(|a, b| a.q.total_cmp(&b.q));
        let exponents: Vec<_> = orders.iter().map(|order| (order.q, order.hurst)).collect();
        let spectrum: Vec<Point> =
            orders.iter().map(|order| Point::new(order.holder, order.dimension)).collect();
        let axes = linear(["Hölder exponent", "f"], &spectrum);
        vec![with_intervals(["q", "h(q)"], &exponents, ramp), joined_dots(axes, spectrum, ramp)]
    }
}

impl BoxEstimate {
    pub fn lacunarity_plot(&self, ramp: &Ramp) -> Plot {
        let points = logarithms(&self.lacunarity);
        joined_dots(plot(["size", "lacunarity"], &points, Vec::new()), points, ramp)
    }

    /// `None` without orders q.
    pub fn generalized_plot(&self, ramp: &Ramp) -> Option<Plot> {
        (!self.generalized.is_empty())
            .then(|| with_intervals(["q", "D(q)"], &self.generalized, ramp))
    }
}

impl Estimate {
    /// The plot of its fit, in which the scales before index `first` are faint.
    pub fn plot(&self, first: usize, ramp: &Ramp) -> Plot {
        let (scaling, names) = match self {
            Self::Hurst(estimate) => return estimate.plot(ramp),
            Self::Dfa(estimate) => (&estimate.scaling, ["window n", "F(n)"]),
            Self::Boxes(estimate) => (&estimate.scaling, ["size", "boxes"]),
            Self::Surface(estimate) => (&estimate.scaling, ["distance", "mean square"]),
            Self::Ruler(scaling) => (scaling, ["size", "rulers"]),
            Self::Correlation(scaling) => (scaling, ["radius", "pairs"]),
        };
        let diagonal = match self {
            Self::Boxes(estimate) => Some(estimate.axes as f64),
            Self::Ruler(_) | Self::Correlation(_) => Some(2.0),
            _ => None,
        };
        scaling.plot(names, first, diagonal, ramp)
    }

    /// The plot of its fit, and then those of the other things that it found.
    pub fn plots(&self, ramp: &Ramp) -> Vec<Plot> {
        let mut plots = vec![self.plot(0, ramp)];
        match self {
            Self::Dfa(estimate) => plots.extend(estimate.multifractal_plots(ramp)),
            Self::Boxes(estimate) => {
                plots.extend(
                    (!estimate.lacunarity.is_empty()).then(|| estimate.lacunarity_plot(ramp)),
                );
                plots.extend(estimate.generalized_plot(ramp));
            }
            _ => {}
        }
        plots
    }
}
