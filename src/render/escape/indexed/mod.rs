//! Fractint's colourings. Each gives an orbit the number of one of 256 colours.

mod rules;

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::fractal::escape::{
    CrossedAxis, EscapeSystem, EscapedOrbit, OrbitTally, OrbitWatch, Statistic, complex,
};
use rules::{InsideRule, OutsideRule};

pub use rules::{IndexRules, IndexRulesType, KEYS as FRACTINT_COLOR_KEYS};

const COLORS: i64 = 256;
/// An orbit has a period if it returns within this fraction of a pixel.
const PERIOD_TOLERANCE: f64 = 0.5;

/// The rules, applied to the orbits of one picture.
#[derive(Clone, Copy)]
pub struct Indexer<'a> {
    rules: &'a IndexRules,
    /// Fractint's `maxiter`. A count that reaches it is inside.
    limit: u32,
    bailout: f64,
    /// What Fractint's count lacks of the dwell.
    lag: u32,
    /// The first step of an orbit that Fractint looks at.
    first: u32,
    system: &'a EscapeSystem,
}

impl<'a> Indexer<'a> {
    pub fn new(rules: &'a IndexRules, bailout: f64, system: &'a EscapeSystem, limit: u32) -> Self {
        // Fractint starts a Mandelbrot orbit at z₁, and counts a Julia orbit's steps from 0.

        let (lag, first) = match system {
            EscapeSystem::Power(dynamics) => {
                (1, if dynamics.c.is_some() || rules.counts_from_zero { 1 } else { 2 })
            }
            EscapeSystem::Code(_) => (u32::from(rules.counts_from_zero || system.is_lyapunov()), 1),
        };
        Self { rules, limit, bailout, lag, first, system }
    }

    /// The steps that an orbit gets.
    pub fn steps(self) -> u32 {
        (self.limit + self.lag).saturating_sub(1)
    }

    /// What must be gathered along each orbit, for pixels of this size.
    pub fn statistic(self, pitch: f64) -> Option<Statistic> {
        let IndexRules { inside, outside, proximity, potential, .. } = *self.rules;
        let is_watched = !matches!(inside, InsideRule::Color(_) | InsideRule::Limit)
            || matches!(outside, OutsideRule::Small | OutsideRule::Length);
        let reads_end = matches!(inside, InsideRule::Size | InsideRule::Angle | InsideRule::Period);
        let tolerance = pitch * PERIOD_TOLERANCE;
        let watch =
            OrbitWatch { proximity, first: self.first, limit: self.steps(), tolerance, reads_end };
        (is_watched && (potential.is_none() || inside == InsideRule::Cross))
            .then_some(Statistic::Fractint(watch))
    }

    pub fn index(self, escape: Option<EscapedOrbit>, tally: Option<&OrbitTally>) -> u8 {
        let tally = tally.copied().unwrap_or_default();
        let crossed = tally.crossed.filter(|_| self.rules.inside == InsideRule::Cross);
        let count = |escape: EscapedOrbit| match self.rules.outside {
            OutsideRule::Index => (escape.z.re as i64).max(1),
            _ => escape.dwell.saturating_sub(self.lag).max(1).into(),
        };
        if self.system.is_lyapunov() {
            return self.exponent(escape);
        }
        let escape = escape.filter(|&escape| {
            count(escape) < self.limit.into() || self.rules.outside != OutsideRule::Index
        });
        let number = match (escape, self.rules.potential) {
            _ if crossed == Some(CrossedAxis::Imaginary) => self.compressed(2),
            _ if crossed == Some(CrossedAxis::Real) => self.compressed(6),
            (Some(escape), Some(heights)) => {
                self.compressed(potential(heights, count(escape), self.last_z(escape)))
            }
            (None, Some([top, _])) => self.compressed(match self.rules.inside {
                InsideRule::Color(color) => color.into(),
                _ => (top as i64).min(COLORS - 1),
            }),
            (Some(escape), None) => self.outside(count(escape), self.last_z(escape), &tally),
            (None, None) => self.inside(&tally),
        };
        // Only the first cycle through the palette has colour 0.
        if number < COLORS {
            number.unsigned_abs() as u8
        } else {
            ((number - 1) % (COLORS - 1) + 1) as u8
        }
    }

    /// Fractint takes one step before its first test, even from a point that has already escaped.
    fn last_z(self, escape: EscapedOrbit) -> Complex64 {
        match self.system {
            EscapeSystem::Power(dynamics) if escape.dwell < self.first => dynamics
                .formula
                .step(escape.z, dynamics.c.as_ref().map_or(escape.z, |c| complex(c.to_point()))),
            _ => escape.z,
        }
    }

    fn outside(self, count: i64, z: Complex64, tally: &OrbitTally) -> i64 {
        let rules = self.rules;
        // The 7 keeps the Mandelbrot set's numbers positive.
        let mut number = match rules.outside {
            OutsideRule::Color(color) => return color.into(),
            OutsideRule::Count | OutsideRule::Index => count,
            OutsideRule::Real => (count + 7).saturating_add(z.re as i64),
            OutsideRule::Imaginary => (count + 7).saturating_add(z.im as i64),
            OutsideRule::Ratio if z.im == 0.0 => count,
            OutsideRule::Ratio => (count as f64 * (z.re / z.im)) as i64,
            OutsideRule::Sum => count.saturating_add((z.re + z.im) as i64),
            OutsideRule::Angle => self.angle(z),
            OutsideRule::Small => self.small(tally),
            OutsideRule::Length => tally.length as i64,
        };
        if rules.outside != OutsideRule::Small && !(1..=self.limit.into()).contains(&number) {
            number = i64::from(rules.release > 1960);
        }
        if let Some(sectors) = rules.sectors {
            let sector = (z.arg().rem_euclid(TAU) / TAU * f64::from(sectors)) as i64;
            number = sector.min(i64::from(sectors) - 1) + i64::from(i64::from(sectors) < COLORS);
        } else if let Some(color) =
            rules.biomorph.filter(|_| z.re.abs().min(z.im.abs()) < self.bailout)
        {
            number = color.into();
        }
        self.compressed(number)
    }

    fn inside(self, tally: &OrbitTally) -> i64 {
        let (least, step) = tally.least.unwrap_or_default();
        self.compressed(match self.rules.inside {
            InsideRule::Color(color) => return color.into(),
            InsideRule::Limit | InsideRule::Cross => self.limit.into(),
            InsideRule::Size => (tally.last.norm_sqr() * f64::from(self.limit / 2) + 1.0) as i64,
            InsideRule::Nearest => (least.sqrt() * 75.0) as i64,
            InsideRule::NearestStep => i64::from(step) + 1 - i64::from(self.lag),
            InsideRule::Period => tally.period.unwrap_or(self.limit).into(),
            InsideRule::Small => self.small(tally),
            InsideRule::Angle => self.angle(tally.last),
        })
    }

    /// Order is coloured by how stable it is, and chaos counts as inside.
    fn exponent(self, escape: Option<EscapedOrbit>) -> u8 {
        let exponent = escape.filter(|escape| escape.dwell == self.limit).map(|escape| escape.z.re);
        match (exponent.filter(|&exponent| exponent <= 0.0), self.rules.inside) {
            (Some(exponent), _) => {
                (1.0 + 255.0
                    * if self.rules.logmap == 0 { 1.0 - exponent.exp() } else { -exponent })
                    as u8
            }
            (None, InsideRule::Color(color)) => color,
            (None, _) => 0,
        }
    }

    fn angle(self, z: Complex64) -> i64 {
        (z.arg().abs() / PI * if self.rules.release > 2002 { COLORS as f64 } else { 180.0 }) as i64
    }

    fn small(self, tally: &OrbitTally) -> i64 {
        (tally.small * COLORS as f64 / self.rules.proximity) as i64
    }

    /// `logmap` spreads the colours up to the limit by a logarithm or a square root, but never
    /// faster than one colour for each count.
    fn compressed(self, number: i64) -> i64 {
        let mode = i64::from(self.rules.logmap);
        let limit = i64::from(self.limit);
        let floor = if mode.abs() > 1 { mode.abs().min(limit - 1) } else { 0 };
        let above = number.min(limit).saturating_sub(floor);
        let span = (limit - floor) as f64;
        let colors = (COLORS - 1 - i64::from(floor > 0)) as f64;
        let by_log = colors / span.ln();
        let by_root = colors / span.sqrt();
        let log = (above as f64).ln();
        match mode {
            0 => number,
            _ if number == 0 && self.rules.release <= 1920 => 0,
            _ if above <= i64::from(mode > 0) => 1,
            -1 => (by_log * log + 1.0).min(255.0) as i64,
            1.. if above as f64 / log <= by_log => {
                above + i64::from(floor > 0 && self.rules.release < 2002)
            }
            1.. => (by_log * log + 1.0).min(255.0) as i64,
            _ if above as f64 <= by_root * by_root => above + 1,
            _ => (by_root * (above as f64).sqrt() + 1.0).min(255.0) as i64,
        }
    }
}

/// The colour falls from `top` with the square root of the potential.
fn potential([top, slope]: [f64; 2], count: i64, z: Complex64) -> i64 {
    let potential = z.norm_sqr().ln().max(0.0) / (count as f64 + 2.0).exp2();
    // Fractint rounds to 32 bits, which decides where the highest colour begins.
    (((top - potential.sqrt() * slope - 1.0) as f32).max(1.0) as i64).min(COLORS - 1)
}
