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
        // The status line writes an angle as 60°.
        let number = Literal::text(literal.word()?.trim_end_matches('°')).decimal()?.to_f64();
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
        format!("two numbers within ±{}, such as -0.75,0.1 or -0.75+0.1i", short(self.furthest))
    }

    fn read(&self, literal: &Literal) -> Result<ExactPoint, ValueError> {
        let along = ExactReal { least: -self.furthest, most: self.furthest };
        match &complex_parts(literal).unwrap_or_else(|| literal.items())[..] {
            [x, y] => Ok(ExactPoint { x: along.read(x)?, y: along.read(y)? }),
            _ => Err(ValueError::Invalid),
        }
    }

    fn write(&self, place: &ExactPoint) -> Literal {
        Literal::List(vec![Literal::text(&place.x), Literal::text(&place.y)])
    }
}

/// The real and the imaginary part of `-0.4+0.6i`, `−0.4 − i`, `0.6j` or `-0.4 + i*0.6`.
fn complex_parts(literal: &Literal) -> Option<Vec<Literal>> {
    let text = literal.word().ok()?.trim_start_matches('(').trim_end_matches(')');
    let text = text.to_lowercase().replace(['−', '–'], "-").replace('j', "i");
    let is_split = |&(at, _): &(usize, &str)| at > 0 && !text[..at].ends_with('e');
    let split = text.match_indices(['+', '-']).find(is_split).map_or(0, |(at, _)| at);
    let (first, second) = text.split_at(split);
    let (real, imaginary) = if first.contains('i') { (second, first) } else { (first, second) };
    let unspaced = |term: &str| {
        let (sign, size) = term.split_at(usize::from(term.starts_with(['+', '-'])));
        (sign.to_owned(), size.trim().to_owned())
    };
    let (real_sign, real) = unspaced(real);
    let (sign, size) = unspaced(imaginary);
    let size = size.strip_suffix('i').or(size.strip_prefix('i'))?.trim_matches([' ', '*', '·']);
    let real = if first.is_empty() { "0".to_owned() } else { real_sign + &real };
    Some(vec![Literal::text(real), Literal::text(sign + if size.is_empty() { "1" } else { size })])
}

/// A point of the complex plane. Unlike other points, it may be given as one real number.
#[derive(Clone, Copy, Debug)]
pub struct ComplexNumber(pub Coordinates);

impl SettingType for ComplexNumber {
    type Value = ExactPoint;

    fn accepts(&self) -> String {
        self.0.accepts()
    }

    fn read(&self, literal: &Literal) -> Result<ExactPoint, ValueError> {
        let on_axis = || Literal::List(vec![literal.clone(), Literal::text(0)]);
        self.0.read(literal).or_else(|_| self.0.read(&on_axis()))
    }

    fn write(&self, number: &ExactPoint) -> Literal {
        self.0.write(number)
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

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        let accepts = ComplexNumber(Coordinates { furthest: 100.0 });
        Some(accepts.write(&accepts.read(&Literal::text(text)).ok()?).to_string())
    }

    #[test]
    fn a_complex_number_is_read_as_people_write_it() {
        for (text, parts) in [
            ("-0.4+0.6i", "-0.4,0.6"),
            ("−0.120 +0.750i", "-0.12,0.75"),
            ("− 0.4 − 0.6 i", "-0.4,-0.6"),
            ("(1e-3-2E+1j)", "0.001,-20"),
            ("-0.4 + i*0.6", "-0.4,0.6"),
            ("0.6i-1/4", "-0.25,0.6"),
            ("-i", "0,-1"),
            ("2e-1i", "0,0.2"),
            ("−1", "-1,0"),
            ("1 2", "1,2"),
        ] {
            assert_eq!(read(text).as_deref(), Some(parts), "{text}");
        }
    }

    #[test]
    fn what_could_mean_another_number_is_refused() {
        for text in [
            "1+2",
            "1 2i",
            "i+i",
            "1+2i+3",
            "1+2ii",
            "+-i",
            "0,4+0,6i",
            "0.74…4 +0.1i",
            "inf",
            "+ +i",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
