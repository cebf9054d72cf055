//! Finding a minibrot: its period from an orbit, its nucleus by Newton's method, and its size.

use std::f64::consts::{LOG10_2, TAU};

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::bla::{FoldedBla, LinearStep};
use super::fixed::FixedComplex;
use crate::base::{Cancel, Cancelled, ComplexExp, Decimal, FloatExp};
use crate::fractal::escape::{Folding, Formula, complex};
use crate::picture::{ExactPoint, Orientation, Point};

const GUARD_BITS: f64 = 96.0;
const NEWTON_STEPS: usize = 40;
/// This many periods are tried from each starting point.
const PERIODS_TRIED: usize = 6;
/// The search starts from the centre, then from this many points on each of two rings around it.
const RING: u32 = 6;

/// A small copy of the Mandelbrot set within it.
#[derive(Clone, Debug, PartialEq)]
pub struct Minibrot {
    pub nucleus: ExactPoint,
    pub period: u32,
    /// Its size and rotation, as a complex multiple of the whole set.
    pub scale: ComplexExp,
    /// With a fold, a copy is squashed too. This map of the plane restores its shape.
    pub distortion: Matrix2<f64>,
}

/// A search for a minibrot within `radius` of `center`.
pub struct SearchArea<'a> {
    pub formula: Formula,
    pub center: &'a ExactPoint,
    pub radius: FloatExp,
    pub orientation: Orientation,
    /// The longest period to try.
    pub limit: u32,
    pub cancel: &'a Cancel,
    pub progress: &'a dyn Fn(f64),
}

/// The result of iterating one period, for a step of Newton's method.
struct OrbitSummary {
    /// Newton's correction to c.
    correction: FixedComplex,
    scale: ComplexExp,
    distortion: Matrix2<f64>,
    is_cardioid: bool,
}

impl SearchArea<'_> {
    /// The minibrot of lowest period near the centre that is clearly smaller than the view.
    /// Disc-shaped components are bulbs of another component, and do not count. Nor do those that
    /// are not wanted.
    pub fn run(
        &self,
        is_wanted: impl Fn(&Minibrot) -> Result<bool, Cancelled>,
    ) -> Result<Option<Minibrot>, Cancelled> {
        let ring = |fraction: f64| {
            (0..RING).map(move |at| {
                Complex64::from_polar(fraction, TAU * (f64::from(at) + fraction) / f64::from(RING))
            })
        };
        let starts = [(Complex64::ZERO, 0.25), (Complex64::ZERO, 1.0)]
            .into_iter()
            .chain(ring(0.45).chain(ring(0.95)).map(|start| (start, 0.4)));
        for (offset, reach) in starts {
            let offset = if self.orientation.stretch.ln() == 0.0 {
                offset
            } else {
                complex(self.orientation.axes() * Point::new(offset.re, offset.im))
            };
            let digits = 6 + self.orientation.stretch.log10().abs() as u32;
            let along = |part: f64| Decimal::from_float_exp(self.radius * part, digits.min(17));
            let start = ExactPoint {
                x: &self.center.x + &along(offset.re),
                y: &self.center.y + &along(offset.im),
            };
            for period in self.periods(&start, self.radius * reach)? {
                if let Some(found) = self.converge(&start, period)?
                    && is_wanted(&found)?
                {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn bits(&self) -> f64 {
        GUARD_BITS + 2.0 * self.orientation.longest_step().log2()
            - f64::from(self.radius.exponent().min(0))
    }

    /// Candidate periods: the steps at which some point within `reach` of `start` returns to 0.
    fn periods(&self, start: &ExactPoint, reach: FloatExp) -> Result<Vec<u32>, Cancelled> {
        let c = FixedComplex::of(start, self.bits());
        let power = self.formula.power;
        let Formula { folding, .. } = self.formula;
        let mut z = c.clone();
        let mut periods = Vec::new();
        let mut linear = FoldedBla::of(ComplexExp::ZERO, Complex64::new(1.0, 1.0), power);
        for step in 1..=self.limit {
            self.cancel.check()?;
            let point = z.to_float_exp();
            if point.exponent() > 1 || periods.len() == PERIODS_TRIED {
                break;
            }
            let returns = if folding == Folding::None {
                point.magnitude() < (linear.b[0] * ComplexExp::from(reach)).magnitude()
            } else {
                let (jacobian, exponent) = matrix(linear.b);
                let target = point.in_units_of(exponent + reach.exponent()) / reach.mantissa();
                let inverse = (jacobian * self.orientation.axes()).try_inverse();
                inverse.is_some_and(|inverse| {
                    (inverse * Point::new(target.re, target.im)).norm() < 1.0
                })
            };
            periods.extend(returns.then_some(step));
            linear = linear.then(FoldedBla::of(point, z.signs(folding), power));
            z = z.folded(folding).powi(power).plus(&c);
        }
        Ok(periods)
    }

    fn converge(&self, start: &ExactPoint, period: u32) -> Result<Option<Minibrot>, Cancelled> {
        let radius = ComplexExp::from(self.radius).magnitude();
        let mut bits = self.bits();
        let mut c = start.clone();
        for attempt in 0..NEWTON_STEPS {
            (self.progress)(1.0 - 0.8f64.powi(attempt as i32));
            let iterate = if self.formula.folding == Folding::None {
                Self::iterate_period
            } else {
                Self::iterate_folded
            };
            let Some(OrbitSummary { correction, scale, distortion, is_cardioid }) =
                iterate(self, &FixedComplex::of(&c, bits), period)?
            else {
                return Ok(None);
            };
            let next = FixedComplex::of(&c, bits).minus(&correction);
            if next.clone().minus(&FixedComplex::of(self.center, bits)).to_float_exp().magnitude()
                > radius + 1.0 + self.orientation.longest_step().log2()
            {
                return Ok(None);
            }
            let stretch =
                Orientation::along(distortion).longest_step().min(Orientation::MOST_STRETCH);
            let moved = correction.to_float_exp().magnitude();
            let size = scale.magnitude() - stretch.log2();
            if moved < size - 20.0 && bits > 48.0 - size {
                let nucleus = next.to_point((8.0 - size * LOG10_2) as usize);
                return Ok((is_cardioid && scale.magnitude() < radius - 3.0).then_some(Minibrot {
                    nucleus,
                    period,
                    scale,
                    distortion,
                }));
            }
            // Each step doubles the correct digits, so raise the precision as the size requires.
            c = next.to_point((bits * LOG10_2) as usize + 2);
            bits = bits
                .max((GUARD_BITS - size).min(GUARD_BITS + radius - 2.0 * moved))
                .min(4.0 * self.bits());
        }
        Ok(None)
    }

    /// Iterates one period with its derivatives. `None` if the orbit escapes.
    fn iterate_period(
        &self,
        c: &FixedComplex,
        period: u32,
    ) -> Result<Option<OrbitSummary>, Cancelled> {
        let power = self.formula.power;
        let one = c.whole(1);
        let mut z = c.clone();
        let mut by_c = one.clone();
        // The derivatives ∂z/∂z₁, ∂²z/∂c² and ∂²z/∂c∂z₁.
        let mut by_z = ComplexExp::ONE;
        let mut by_c_c = ComplexExp::ZERO;
        let mut by_c_z = ComplexExp::ZERO;
        for _ in 1..period {
            self.cancel.check()?;
            let point = z.to_float_exp();
            let slope = by_c.to_float_exp();
            if point.exponent() > 4 {
                return Ok(None);
            }
            let first = point.powi(power - 1) * f64::from(power);
            let second = point.powi(power - 2) * f64::from(power * (power - 1));
            by_c_c = first * by_c_c + second * slope * slope;
            by_c_z = first * by_c_z + second * slope * by_z;
            by_z = first * by_z;
            by_c = z.clone().powi(power - 1).times(&by_c).scaled(power).plus(&one);
            z = z.powi(power).plus(c);
        }
        let slope = by_c.to_float_exp();
        let root = by_z.root(power - 1);
        // This shape estimate is near 0 for a cardioid, and near 1 for a disc.
        let shape = ((by_c_c / (slope * 2.0) + by_c_z / by_z) / (slope * root)).to_complex();
        let scale = ComplexExp::ONE / (slope * root);
        Ok(z.over(&by_c).map(|correction| OrbitSummary {
            correction,
            scale,
            distortion: Matrix2::identity(),
            is_cardioid: shape.norm() < 0.5,
        }))
    }

    /// The same for a folded map, whose derivative is a matrix. A bulb is told from a copy by how
    /// little its orbit stretches distances.
    fn iterate_folded(
        &self,
        c: &FixedComplex,
        period: u32,
    ) -> Result<Option<OrbitSummary>, Cancelled> {
        let Formula { power, folding } = self.formula;
        let axes = [c.whole(1), c.whole(1).turned()];
        let mut z = c.clone();
        let mut slopes = axes.clone();
        let mut by_z = ComplexExp::ONE;
        for _ in 1..period {
            self.cancel.check()?;
            if z.to_float_exp().exponent() > 4 {
                return Ok(None);
            }
            let signs = z.signs(folding);
            z = z.signed(signs);
            let rate = z.clone().powi(power - 1).scaled(power);
            slopes = [0, 1]
                .map(|axis| rate.times(&slopes[axis].clone().signed(signs)).plus(&axes[axis]));
            by_z = by_z * rate.to_float_exp();
            z = z.powi(power).plus(c);
        }
        let (jacobian, exponent) = matrix(slopes.each_ref().map(FixedComplex::to_float_exp));
        let side = ComplexExp::new(jacobian.determinant().abs().sqrt().into(), exponent);
        Ok(z.in_basis(&slopes[0], &slopes[1]).filter(|_| side != ComplexExp::ZERO).map(
            |correction| OrbitSummary {
                correction,
                scale: ComplexExp::ONE / (side * by_z.root(power - 1)),
                distortion: jacobian,
                is_cardioid: by_z.magnitude() > f64::from(period).log2() + 1.0,
            },
        ))
    }
}

/// The matrix with these columns, and its exponent.
fn matrix(columns: [ComplexExp; 2]) -> (Matrix2<f64>, i32) {
    let exponent = columns[0].exponent().max(columns[1].exponent());
    let [x, y] = columns.map(|column| column.in_units_of(exponent));
    (Matrix2::new(x.re, y.re, x.im, y.im), exponent)
}
