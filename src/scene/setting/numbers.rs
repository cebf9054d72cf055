//! Settings that hold numbers.

use super::{Literal, SettingType, ValueError};
use crate::base::text::grouped;
use crate::base::{Decimal, FloatExp, Sign};
use crate::picture::ExactPoint;

fn require<T>(value: T, fits: bool) -> Result<T, ValueError> {
    if fits { Ok(value) } else { Err(ValueError::Invalid) }
}

/// The first of the ascending `stops` above or below `value`.
fn next_stop<T: PartialOrd + Copy>(
    mut stops: impl Iterator<Item = T>,
    value: T,
    sign: Sign,
) -> Option<T> {
    match sign {
        Sign::Plus => stops.find(|&stop| stop > value),
        Sign::Minus => stops.take_while(|&stop| stop < value).last(),
    }
}

/// A whole number.
#[derive(Clone, Copy, Debug)]
pub struct Count {
    least: u64,
    pub most: u64,
    /// The keys step through these values times each power of `base`. If empty, they step by 1.
    stops: &'static [u64],
    base: u64,
}

impl Count {
    pub const fn linear(least: u64, most: u64) -> Self {
        Self { least, most, stops: &[], base: 1 }
    }

    pub const fn geometric(least: u64, most: u64, stops: &'static [u64], base: u64) -> Self {
        Self { least, most, stops, base }
    }
}

impl SettingType for Count {
    type Value = u64;

    fn accepts(&self) -> String {
        let most =
            if self.most == u64::MAX { "2⁶⁴ − 1".to_owned() } else { grouped(self.most) };
        format!("a whole number from {} to {most}", self.least)
    }

    fn read(&self, literal: &Literal) -> Result<u64, ValueError> {
        // The status line writes 10,000, so that can be typed too.
        let word = literal.word()?;
        let ungrouped = word.replace(',', "").parse().ok().filter(|&count| grouped(count) == word);
        let count =
            ungrouped.or_else(|| literal.decimal().ok()?.to_u64()).ok_or(ValueError::Invalid)?;
        require(count, (self.least..=self.most).contains(&count))
    }

    fn write(&self, count: &u64) -> Literal {
        Literal::Bare(count.to_string())
    }

    fn turn(&self, &count: &u64, sign: Sign) -> Option<u64> {
        let next = if self.stops.is_empty() {
            count.checked_add_signed(sign.unit().into())
        } else {
            let powers = std::iter::successors(Some(1u64), |power| {
                Some(power * self.base).filter(|&next| next <= self.most)
            });
            let stops = powers.flat_map(|power| self.stops.iter().map(move |stop| stop * power));
            next_stop(std::iter::once(0).chain(stops), count, sign)
        };
        next.filter(|next| (self.least..=self.most).contains(next))
    }

    fn is_geometric(&self) -> bool {
        !self.stops.is_empty()
    }

    fn typical(&self) -> Option<u64> {
        Some(1000.clamp(self.least, self.most))
    }
}

/// A number in a range, which the keys move through a list of values.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    pub least: f64,
    pub most: f64,
    /// The values that the keys step through.
    pub stops: &'static [f64],
}

impl SettingType for Real {
    type Value = f64;

    fn accepts(&self) -> String {
        format!("a number from {} to {}", short(self.least), short(self.most))
    }

    fn read(&self, literal: &Literal) -> Result<f64, ValueError> {
        let number = literal.decimal()?.to_f64();
        require(number, (self.least..=self.most).contains(&number))
    }

    fn write(&self, &number: &f64) -> Literal {
        Literal::number(number)
    }

    fn turn(&self, &number: &f64, sign: Sign) -> Option<f64> {
        next_stop(self.stops.iter().copied(), number, sign)
    }

    fn typical(&self) -> Option<f64> {
        self.stops.get(self.stops.len() / 2).copied()
    }
}

/// A number that the keys move in multiples of `step`.
#[derive(Clone, Copy, Debug)]
pub struct SteppedReal {
    pub least: f64,
    pub most: f64,
    pub step: f64,
}

impl SteppedReal {
    pub const fn new(least: f64, most: f64, step: f64) -> Self {
        Self { least, most, step }
    }

    /// The same range, with steps a fifth as large.
    pub fn finer(self) -> Self {
        Self { step: self.step / 5.0, ..self }
    }

    fn real(self) -> Real {
        Real { least: self.least, most: self.most, stops: &[] }
    }
}

impl SettingType for SteppedReal {
    type Value = f64;

    fn accepts(&self) -> String {
        self.real().accepts()
    }

    fn read(&self, literal: &Literal) -> Result<f64, ValueError> {
        self.real().read(literal)
    }

    fn write(&self, number: &f64) -> Literal {
        self.real().write(number)
    }

    fn turn(&self, number: &f64, sign: Sign) -> Option<f64> {
        let unit = f64::from(sign.unit());
        let multiples = unit * ((unit * number / self.step + 1e-6).floor() + 1.0);
        let next = (multiples * self.step * 1e9).round() / 1e9;
        (self.least..=self.most).contains(&next).then_some(next)
    }

    fn typical(&self) -> Option<f64> {
        Some(f64::midpoint(self.least, self.most))
    }
}

fn short(limit: f64) -> String {
    if limit >= 1e6 { format!("{limit:e}") } else { limit.to_string() }
}

/// An exact decimal, which keeps every digit that it is given.
#[derive(Clone, Copy, Debug)]
pub struct ExactReal {
    pub least: f64,
    pub most: f64,
}

impl SettingType for ExactReal {
    type Value = Decimal;

    fn accepts(&self) -> String {
        Real { least: self.least, most: self.most, stops: &[] }.accepts()
    }

    fn read(&self, literal: &Literal) -> Result<Decimal, ValueError> {
        let number = literal.decimal()?;
        let fits = (self.least..=self.most).contains(&number.to_f64());
        require(number, fits)
    }

    fn write(&self, number: &Decimal) -> Literal {
        Literal::text(number)
    }
}

/// A point of the plane.
#[derive(Clone, Copy, Debug)]
pub struct Coordinates {
    pub furthest: f64,
}

impl SettingType for Coordinates {
    type Value = ExactPoint;

    fn accepts(&self) -> String {
        format!("two numbers within ±{}, such as -0.75,0.1", short(self.furthest))
    }

    fn read(&self, literal: &Literal) -> Result<ExactPoint, ValueError> {
        let along = ExactReal { least: -self.furthest, most: self.furthest };
        match &literal.items()[..] {
            [x, y] => Ok(ExactPoint { x: along.read(x)?, y: along.read(y)? }),
            _ => Err(ValueError::Invalid),
        }
    }

    fn write(&self, place: &ExactPoint) -> Literal {
        Literal::List(vec![Literal::text(&place.x), Literal::text(&place.y)])
    }
}

/// A length, which may be far smaller than an `f64` can hold.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The minimum, as a power of ten.
    pub least_power: i32,
    pub most: f64,
}

impl Scale {
    fn holds(self, length: FloatExp) -> bool {
        length.mantissa() > 0.0
            && length.log10() > f64::from(self.least_power) - 1e-9
            && length.to_f64() <= self.most
    }
}

impl SettingType for Scale {
    type Value = FloatExp;

    fn accepts(&self) -> String {
        format!("a number from 1e{} to {}", self.least_power, short(self.most))
    }

    fn read(&self, literal: &Literal) -> Result<FloatExp, ValueError> {
        let length = literal.decimal()?.to_float_exp();
        require(length, self.holds(length))
    }

    fn write(&self, length: &FloatExp) -> Literal {
        Literal::text(length)
    }

    fn is_geometric(&self) -> bool {
        true
    }

    fn turn(&self, length: &FloatExp, sign: Sign) -> Option<FloatExp> {
        Some(length.half_octave(sign)).filter(|&next| self.holds(next))
    }
}
