//! One orbit of the logistic map, as a cobweb and as a time series.

use crate::fractal::dynamics::logistic::{orbit, step};
use crate::picture::{Axis, Plot, Point, Ramp, Series, SeriesStyle, Tint};

const COBWEB_STEPS: usize = 40;
const SERIES_STEPS: usize = 30;

pub fn of(r: f64, start: f64, ramp: &Ramp) -> Vec<Plot> {
    let orbit: Vec<f64> = orbit(r, start).take(COBWEB_STEPS + 1).collect();
    let unit = |name: &str| Axis::new(name, 0.0, 1.0);
    let curve = Tint::Flat(ramp.vivid(0.1));
    let marked = Tint::Flat(ramp.vivid(0.75));
    let parabola = (0..=32).map(|at| f64::from(at) / 32.0).map(|x| Point::new(x, step(r, x)));
    let turns =
        orbit.windows(2).flat_map(|pair| [Point::new(pair[0], pair[1]), Point::repeat(pair[1])]);
    let cobweb = vec![
        Series::line(vec![Point::zeros(), Point::repeat(1.0)], curve),
        Series::line([Point::new(start, 0.0)].into_iter().chain(turns).collect(), marked),
        Series::line(parabola.collect(), curve),
    ];
    let values: Vec<Point> =
        orbit[..=SERIES_STEPS].iter().enumerate().map(|(n, &x)| Point::new(n as f64, x)).collect();
    let series =
        vec![Series::line(values.clone(), curve), Series::new(values, marked, SeriesStyle::Dots)];
    vec![
        Plot { x: unit("x"), y: unit("next x"), series: cobweb },
        Plot { x: Axis::new("n", 0.0, SERIES_STEPS as f64), y: unit("x"), series },
    ]
}
