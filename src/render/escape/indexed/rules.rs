//! The setting `fractint`: the words of a `.par` entry that choose its colours.

use crate::base::text::{quoted, suggestion};
use crate::scene::setting::{Choice, Count, Real, SettingType, ValueError};
use crate::scene::{Literal, SceneError};

pub const KEYS: [&str; 9] = [
    "inside",
    "outside",
    "logmap",
    "potential",
    "decomp",
    "biomorph",
    "proximity",
    "reset",
    "first",
];
const INSIDE: Choice<InsideRule> = Choice(&[
    ("maxiter", InsideRule::Limit),
    ("zmag", InsideRule::Size),
    ("bof60", InsideRule::Nearest),
    ("bof61", InsideRule::NearestStep),
    ("epsiloncross", InsideRule::Cross),
    ("period", InsideRule::Period),
    ("fmod", InsideRule::Small),
    ("atan", InsideRule::Angle),
]);
const OUTSIDE: Choice<OutsideRule> = Choice(&[
    ("iter", OutsideRule::Count),
    ("real", OutsideRule::Real),
    ("imag", OutsideRule::Imaginary),
    ("mult", OutsideRule::Ratio),
    ("summ", OutsideRule::Sum),
    ("atan", OutsideRule::Angle),
    ("fmod", OutsideRule::Small),
    ("tdis", OutsideRule::Length),
    ("index", OutsideRule::Index),
]);
const COLOR: Count = Count::linear(0, 255);
const SECTORS: Count = Count::linear(2, 256);
const RELEASE: Count = Count::linear(0, 9999);
const FIRST: Count = Count::linear(0, 1);
const NUMBER: Real = Real { least: -2e9, most: 2e9, stops: &[] };
const PROXIMITY: Real = Real { least: 1e-100, most: 1e100, stops: &[] };

/// What colours an orbit that does not escape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InsideRule {
    Color(u8),
    Limit,
    /// Of the last z.
    Size,
    Angle,
    /// The least |z|, or the step that has it.
    Nearest,
    NearestStep,
    /// The axis that the orbit comes near. It colours orbits that escape too.
    Cross,
    Period,
    /// The last |z|² below the proximity.
    Small,
}

/// What colours an orbit that escapes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutsideRule {
    Color(u8),
    Count,
    /// The count, combined with parts of the last z.
    Real,
    Imaginary,
    Ratio,
    Sum,
    Angle,
    Small,
    /// The length of the orbit's path.
    Length,
    /// The formula leaves the colour's number in z.
    Index,
}

#[derive(Clone, Debug, PartialEq)]
pub struct IndexRules {
    text: String,
    pub(super) inside: InsideRule,
    pub(super) outside: OutsideRule,
    pub(super) logmap: i32,
    /// The highest colour, and the slope.
    pub(super) potential: Option<[f64; 2]>,
    pub(super) sectors: Option<u32>,
    pub(super) biomorph: Option<u8>,
    pub(super) proximity: f64,
    /// The version of Fractint whose small differences are followed, such as 1960.
    pub(super) release: u64,
    pub(super) counts_from_zero: bool,
}

impl Default for IndexRules {
    fn default() -> Self {
        Self {
            text: String::new(),
            inside: InsideRule::Color(0),
            outside: OutsideRule::Count,
            logmap: 0,
            potential: None,
            sectors: None,
            biomorph: None,
            proximity: 0.01,
            release: 2004,
            counts_from_zero: false,
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum IndexRuleError {
    #[error("the setting fractint has no rule {}.{}", quoted(.0), suggestion(.0, KEYS).unwrap_or_else(|| format!(" It has {}.", KEYS.join(", "))))]
    Unknown(String),
    #[error("in the setting fractint, {key} cannot be {}: it must be {accepts}.", quoted(given))]
    Invalid { key: String, given: String, accepts: String },
}

impl IndexRules {
    fn apply(&mut self, word: &str) -> Result<(), IndexRuleError> {
        let (key, given) = word.split_once('=').unwrap_or((word, ""));
        let value = Literal::text(given);
        let invalid = |accepts: String| IndexRuleError::Invalid {
            key: key.to_owned(),
            given: given.to_owned(),
            accepts,
        };
        let count = |range: Count| range.read(&value).map_err(|_| invalid(range.accepts()));
        let number = |range: Real| range.read(&value).map_err(|_| invalid(range.accepts()));
        let color = |others: String| {
            count(COLOR)
                .map(|color| color as u8)
                .map_err(|_| invalid(format!("a colour from 0 to 255, {others}")))
        };
        match key {
            "inside" => {
                self.inside = INSIDE
                    .read(&value)
                    .or_else(|_| color(INSIDE.accepts()).map(InsideRule::Color))?;
            }
            "outside" => {
                self.outside = OUTSIDE
                    .read(&value)
                    .or_else(|_| color(OUTSIDE.accepts()).map(OutsideRule::Color))?;
            }
            "logmap" => self.logmap = number(NUMBER)? as i32,
            "potential" => {
                let parts = given.split('/').map(|part| NUMBER.read(&Literal::text(part)).ok());
                let heights =
                    parts.collect::<Option<Vec<_>>>().and_then(|parts| parts.try_into().ok());
                self.potential =
                    Some(heights.ok_or_else(|| {
                        invalid("a colour and a slope, such as 255/200".to_owned())
                    })?);
            }
            // Fractint halves the circle, so it rounds down to a power of two.
            "decomp" => {
                self.sectors = Some(
                    count(SECTORS)
                        .map(|wanted| if wanted == 3 { 4 } else { 1 << wanted.ilog2() })?,
                );
            }
            "biomorph" => self.biomorph = Some(count(COLOR)? as u8),
            "proximity" => self.proximity = number(PROXIMITY)?,
            "reset" => self.release = count(RELEASE)?,
            "first" => self.counts_from_zero = count(FIRST)? == 0,
            _ => return Err(IndexRuleError::Unknown(key.to_owned())),
        }
        Ok(())
    }
}

pub struct IndexRulesType;

impl SettingType for IndexRulesType {
    type Value = IndexRules;

    fn accepts(&self) -> String {
        "words such as inside=bof60 logmap=1".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<IndexRules, ValueError> {
        let text = literal.word()?.to_lowercase();
        let words: Vec<&str> = text.split_whitespace().collect();
        let mut rules = IndexRules { text: words.join(" "), ..IndexRules::default() };
        let applied = words.iter().try_for_each(|word| rules.apply(word));
        applied.map(|()| rules).map_err(|error| ValueError::Item(SceneError::new(error)))
    }

    fn write(&self, rules: &IndexRules) -> Literal {
        Literal::text(&rules.text)
    }
}
