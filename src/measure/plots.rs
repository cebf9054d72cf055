//! The plots behind the measures.

use super::boxes::BoxEstimate;
use super::dfa::DfaEstimate;
use super::fit::LineFit;
use super::hurst::{HurstEstimate, SeriesModel};
use super::scaling::{Scaling, logarithms};
use super::{Details, Estimate, ScalingRange, Uncertain};
use crate::base::text::with_minus_signs;
use crate::picture::{Axis, AxisScale, Bounds, Plot, Point, Ramp, Series, SeriesStyle, Tint};

/// Where a plot is shown. Cells have no room for shading, or for a plot of the local slopes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Screen,
    Paper,
}

fn plot(names: [&str; 2], all: &[Point], series: Vec<Series>) -> Plot {
    let bounds = Bounds::around(all.iter().copied());
    let Bounds { low, high } =
        Bounds::about(bounds.center(), (bounds.size() * 0.54).add_scalar(0.02));
    let [x, y] = [0, 1].map(|axis| Axis::new(names[axis], low[axis], high[axis]).logarithmic());
    Plot { x, y, series }
}

/// An empty plot with linear axes that hold the points.
fn linear(names: [&str; 2], all: &[Point]) -> Plot {
    let mut plot = plot(names, all, Vec::new());
    (plot.x.scale, plot.y.scale) = (AxisScale::Linear, AxisScale::Linear);
    plot
}

fn dots(points: &[Point], ramp: &Ramp) -> Series {
    Series::new(points.to_vec(), Tint::Flat(ramp.vivid(0.15)), SeriesStyle::Dots)
}

fn model(points: Vec<Point>, ramp: &Ramp) -> Series {
    Series::line(points, Tint::Flat(ramp.vivid(0.7)))
}

fn faint(fraction: f32, ramp: &Ramp) -> Tint {
    Tint::Flat(ramp.backdrop().mix(ramp.vivid(0.15), fraction))
}

/// Shades the plot between two sizes.
fn highlight(plot: &mut Plot, sizes: [f64; 2], ramp: &Ramp) {
    let corners =
        vec![Point::new(sizes[0].log10(), plot.y.low), Point::new(sizes[1].log10(), plot.y.high)];
    plot.series.insert(
        0,
        Series::new(corners, faint(0.13, ramp), SeriesStyle::Shade).labelled("fitted range"),
    );
}

impl HurstEstimate {
    /// Plots the increments' spectrum against the fitted model.
    pub fn plot(&self, ramp: &Ramp) -> Plot {
        let [found, fitted] = &self.spectra;
        // A band without any power has no place on a logarithmic axis.
        let found: Vec<Point> =
            found.iter().copied().filter(|point| point.y > fitted[0].y - 30.0).collect();
        let series = vec![
            model(fitted.clone(), ramp).labelled("model"),
            dots(&found, ramp).labelled("periodogram, in bands"),
        ];
        let name = if self.reading == SeriesModel::Prices {
            "power of the returns"
        } else {
            "power of the increments"
        };
        plot(["frequency (cycles a sample)", name], &[&found[..], fitted].concat(), series)
    }
}

/// Estimates with a bar for each one's interval, or a band if they are many and `are_joined`.
fn with_intervals(
    names: [&str; 2],
    estimates: &[(f64, Uncertain)],
    are_joined: bool,
    ramp: &Ramp,
) -> Plot {
    let mut sorted = estimates.to_vec();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    let line = |height: fn(&Uncertain) -> f64| -> Vec<Point> {
        sorted.iter().map(|(x, estimate)| Point::new(*x, height(estimate))).collect()
    };
    let low = line(|at| at.interval[0]);
    let high = line(|at| at.interval[1]);
    let values = line(|at| at.value);
    let mut plot = linear(names, &[&low[..], &high].concat());
    let is_band = are_joined && values.len() > 24;
    let ends: Vec<Vec<Point>> = if is_band {
        vec![low, high]
    } else {
        low.iter().zip(high).map(|(low, high)| vec![*low, high]).collect()
    };
    plot.series.extend(
        ends.into_iter().map(|ends| Series::line(ends, faint(0.55, ramp)).labelled("interval")),
    );
    plot.series.extend(
        are_joined
            .then(|| model(values.clone(), ramp).labelled(if is_band { "estimate" } else { "" })),
    );
    plot.series.extend((!is_band).then(|| dots(&values, ramp).labelled("estimate")));
    plot
}

fn joined_dots(mut plot: Plot, points: Vec<Point>, ramp: &Ramp) -> Plot {
    let marks = dots(&points, ramp);
    plot.series.extend([model(points, ramp), marks]);
    plot
}

/// The estimates of sliding windows, each at its window's middle on the axis `time`. There must be one.
pub fn over_time(name: &str, windows: &[(f64, Uncertain)], time: Axis, ramp: &Ramp) -> Plot {
    Plot { x: time, ..with_intervals(["", name], windows, true, ramp) }
}

/// The estimates of several inputs, at their places among `names`, counted from 1. There must be one.
pub fn side_by_side(
    axes: [&str; 2],
    estimates: &[(f64, Uncertain)],
    names: Vec<String>,
    ramp: &Ramp,
) -> Plot {
    let mut plot = with_intervals(axes, estimates, false, ramp);
    (plot.x.low, plot.x.high) = (0.5, names.len() as f64 + 0.5);
    plot.x.scale = AxisScale::Named((1..).map(f64::from).zip(names).collect());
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
        vec![
            with_intervals(["q", "h(q)"], &exponents, true, ramp),
            joined_dots(axes, spectrum, ramp),
        ]
    }
}

impl BoxEstimate {
    /// `None` without orders q.
    pub fn generalized_plot(&self, ramp: &Ramp) -> Option<Plot> {
        (!self.generalized.is_empty())
            .then(|| with_intervals(["q", "D(q)"], &self.generalized, true, ramp))
    }
}

impl Estimate {
    /// The names of the sizes, with their unit, and of what is found at each.
    fn axis_names(&self) -> (String, &'static str) {
        let (size, unit, statistic) = match &self.details {
            Details::Hurst(_) | Details::Dfa(_) => ("window n", Some("samples"), "F(n)"),
            Details::Boxes(_) => ("size", self.unit.as_deref(), "boxes"),
            Details::Surface(_) => ("distance", self.unit.as_deref(), "mean square"),
            Details::Ruler(_) => ("size", self.unit.as_deref(), "rulers"),
            Details::Correlation(_) => ("radius", Some("s.d."), "pairs"),
        };
        (unit.map_or_else(|| size.to_owned(), |unit| format!("{size} ({unit})")), statistic)
    }

    /// What was fitted to the scales: the law, or a line for each range.
    fn fitted_lines(&self, scaling: &Scaling) -> Vec<Vec<Point>> {
        let points = logarithms(&scaling.scales);
        let line = |range: &ScalingRange| {
            let within: Vec<Point> = points
                .iter()
                .copied()
                .filter(|point| {
                    (range.from.log10() - 1e-9..=range.to.log10() + 1e-9).contains(&point.x)
                })
                .collect();
            let line = LineFit::through(&within)?;
            Some([range.from, range.to].map(|size| line.at(size.log10())).to_vec())
        };
        match self.findings.verdict.ranges() {
            [] if scaling.law.is_empty() => {
                vec![scaling.fitted_sizes().map(|size| scaling.line.at(size.log10())).to_vec()]
            }
            [] => vec![logarithms(&scaling.law)],
            ranges => ranges.iter().filter_map(line).collect(),
        }
    }

    /// The plot of its fit, in which the scales before index `first` are faint.
    pub fn plot(&self, first: usize, medium: Medium, ramp: &Ramp) -> Plot {
        let scaling = match self.details.law() {
            Ok(scaling) => scaling,
            Err(hurst) => return hurst.plot(ramp),
        };
        let points = logarithms(&scaling.scales);
        let lines = self.fitted_lines(scaling);
        let bounds = Bounds::around(points.iter().copied());
        // On a screen, the slope of the whole space runs from corner to corner, so that sets can be compared.
        let diagonal = match &self.details {
            _ if medium == Medium::Paper => None,
            Details::Boxes(estimate) => Some(estimate.axes as f64),
            Details::Ruler(_) | Details::Correlation(_) => Some(2.0),
            _ => None,
        };
        let height = bounds.size().y.max(diagonal.unwrap_or(0.0) * bounds.size().x);
        let rise = Point::y() * height / 12.0;
        let ends = lines
            .iter()
            .flat_map(|line| [line[0], line[line.len() - 1]])
            .filter(|_| medium == Medium::Screen);
        let mut series: Vec<Series> =
            ends.map(|end| model(vec![end - rise, end + rise], ramp)).collect();
        series.extend(lines.into_iter().map(|line| model(line, ramp).labelled("fit")));
        series.extend([
            Series { tint: faint(0.45, ramp), ..dots(&points[..first], ramp) },
            dots(&points[first..], ramp).labelled("measured"),
        ]);
        // With an edge term, the slope only tends to the estimate as the boxes shrink.
        let [own, limit] =
            [scaling.line.slope, scaling.estimate.value.copysign(scaling.line.slope)]
                .map(|slope| with_minus_signs(&format!("{slope:.2}")));
        let slope = diagonal
            .and(self.answer())
            .map(|_| format!(", slope {}{limit}", if own == limit { "" } else { "→ " }));
        let (size, statistic) = self.axis_names();
        let top = Point::new(bounds.high.x, bounds.low.y + height);
        let mut plot = plot(
            [&size, &format!("{statistic}{}", slope.unwrap_or_default())],
            &[bounds.low, top],
            series,
        );
        if medium == Medium::Paper {
            highlight(&mut plot, scaling.fitted_sizes(), ramp);
        }
        plot
    }

    /// The local slopes against the answer, on the horizontal axis of the `fit`.
    fn slope_plot(&self, fit: &Plot, ramp: &Ramp) -> Option<Plot> {
        let scaling = self.details.scaling().filter(|scaling| !scaling.local_slopes.is_empty())?;
        let slopes: Vec<Point> = scaling
            .local_slopes
            .iter()
            .map(|&[size, slope]| Point::new(size.log10(), slope))
            .collect();
        let [from, to] = scaling.fitted_sizes();
        let whole = self.answer().map(|estimate| ScalingRange { from, to, estimate });
        let mut series = Vec::new();
        for range in whole.iter().chain(self.findings.verdict.ranges()) {
            let level = |height: f64| {
                [range.from, range.to].map(|size| Point::new(size.log10(), height)).to_vec()
            };
            let [low, high] = range.estimate.interval;
            series.push(
                Series::new(
                    vec![level(low)[0], level(high)[1]],
                    faint(0.13, ramp),
                    SeriesStyle::Shade,
                )
                .labelled("interval"),
            );
            series.push(model(level(range.estimate.value), ramp).labelled(self.symbol()));
        }
        series.push(dots(&slopes, ramp).labelled("from a factor of 4 in scale"));
        let all: Vec<Point> =
            series.iter().flat_map(|series| series.points.iter().copied()).collect();
        Some(Plot {
            x: fit.x.clone(),
            series,
            ..linear(["", &format!("local {}", self.symbol())], &all)
        })
    }

    /// The lacunarity of its boxes, if it has any.
    pub fn lacunarity_plot(&self, ramp: &Ramp) -> Option<Plot> {
        let Details::Boxes(BoxEstimate { lacunarity, .. }) = &self.details else { return None };
        let points = logarithms(lacunarity);
        (!points.is_empty()).then(|| {
            joined_dots(
                plot([&self.axis_names().0, "lacunarity"], &points, Vec::new()),
                points,
                ramp,
            )
        })
    }

    /// The plot of its fit, and then those of the other things that it found.
    pub fn plots(&self, medium: Medium, ramp: &Ramp) -> Vec<Plot> {
        let mut plots = vec![self.plot(0, medium, ramp)];
        plots.extend(self.slope_plot(&plots[0], ramp).filter(|_| medium == Medium::Paper));
        plots.extend(self.lacunarity_plot(ramp));
        match &self.details {
            Details::Dfa(estimate) => plots.extend(estimate.multifractal_plots(ramp)),
            Details::Boxes(estimate) => plots.extend(estimate.generalized_plot(ramp)),
            _ => {}
        }
        plots
    }
}
