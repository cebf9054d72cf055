//! Settings that hold words.

use super::{Literal, SettingError, SettingType, ValueError};
use crate::base::Sign;
use crate::base::text::printable;
use crate::picture::{MOST_COLORS, Palette, Rgb, Stop};

/// One of a fixed list of named values.
#[derive(Clone, Copy, Debug)]
pub struct Choice<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Choice<T> {
    pub fn name(&self, value: T) -> &'static str {
        self.0[self.position(value)].0
    }

    pub fn next(&self, value: T, sign: Sign) -> T {
        self.0[sign.around(self.position(value), self.0.len())].1
    }

    /// The name of the value that follows this one.
    pub fn next_name(&self, value: T) -> &'static str {
        self.name(self.next(value, Sign::Plus))
    }

    fn position(&self, value: T) -> usize {
        self.0.iter().position(|&(_, known)| known == value).unwrap_or(0)
    }
}

impl<T: Copy + PartialEq> SettingType for Choice<T> {
    type Value = T;

    fn accepts(&self) -> String {
        let words = self.words();
        format!("{} or {}", words[..words.len() - 1].join(", "), words[words.len() - 1])
    }

    fn read(&self, literal: &Literal) -> Result<T, ValueError> {
        let word = literal.word()?;
        let known = self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        known.map(|&(_, value)| value).ok_or(ValueError::Invalid)
    }

    fn write(&self, &value: &T) -> Literal {
        Literal::text(self.name(value))
    }

    fn turn(&self, &value: &T, sign: Sign) -> Option<T> {
        Some(self.next(value, sign))
    }

    fn words(&self) -> Vec<&'static str> {
        self.0.iter().map(|&(name, _)| name).collect()
    }
}

/// A boolean.
#[derive(Clone, Copy, Debug)]
pub struct Flag;

impl SettingType for Flag {
    type Value = bool;

    fn accepts(&self) -> String {
        "true or false".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<bool, ValueError> {
        Choice(&[
            ("true", true),
            ("false", false),
            ("yes", true),
            ("no", false),
            ("on", true),
            ("off", false),
        ])
        .read(literal)
    }

    fn write(&self, flag: &bool) -> Literal {
        Literal::Bare(flag.to_string())
    }

    fn turn(&self, flag: &bool, _sign: Sign) -> Option<bool> {
        Some(!flag)
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["true", "false"]
    }
}

/// A value, or `auto` for one that follows from the rest of the scene.
#[derive(Clone, Copy, Debug)]
pub struct OrAuto<T>(pub T);

impl<T: SettingType> SettingType for OrAuto<T> {
    type Value = Option<T::Value>;

    fn accepts(&self) -> String {
        format!("auto or {}", self.0.accepts())
    }

    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError> {
        let is_auto = literal.word().is_ok_and(|word| word.eq_ignore_ascii_case("auto"));
        if is_auto { Ok(None) } else { self.0.read(literal).map(Some) }
    }

    fn write(&self, value: &Self::Value) -> Literal {
        value.as_ref().map_or_else(|| Literal::text("auto"), |value| self.0.write(value))
    }

    fn turn(&self, value: &Self::Value, sign: Sign) -> Option<Self::Value> {
        let words = self.words();
        let written = self.write(value).to_string();
        match (words.iter().position(|&word| word == written).filter(|_| words.len() > 1), value) {
            (Some(at), _) => self.read(&Literal::text(words[sign.around(at, words.len())])).ok(),
            (None, Some(value)) => Some(self.0.turn(value, sign)),
            (None, None) => self.0.typical().map(Some),
        }
    }

    fn is_geometric(&self) -> bool {
        self.0.is_geometric()
    }

    fn words(&self) -> Vec<&'static str> {
        [vec!["auto"], self.0.words()].concat()
    }
}

/// One line of text. Terminal control characters are replaced when it is read.
#[derive(Clone, Copy, Debug)]
pub struct TextLine {
    pub longest: usize,
}

impl SettingType for TextLine {
    type Value = String;

    fn accepts(&self) -> String {
        format!("text of up to {} characters", self.longest)
    }

    fn read(&self, literal: &Literal) -> Result<String, ValueError> {
        Some(printable(literal.word()?))
            .filter(|text| text.chars().count() <= self.longest)
            .ok_or(ValueError::Invalid)
    }

    fn write(&self, text: &String) -> Literal {
        Literal::text(text)
    }
}

/// A palette's name, or a list of colours, each perhaps with its position after an `@`.
#[derive(Clone, Copy, Debug)]
pub struct PaletteType;

impl SettingType for PaletteType {
    type Value = Palette;

    fn accepts(&self) -> String {
        format!(
            "{}, a palette that you have kept, a .map or .gpl file, or 2 to {MOST_COLORS} colours such as #000020,#ffcc66",
            self.words().join(", ")
        )
    }

    fn read(&self, literal: &Literal) -> Result<Palette, ValueError> {
        let items = literal.items();
        if let [name] = &items[..] {
            return Palette::named(&name.word()?.to_lowercase()).ok_or(ValueError::Invalid);
        }
        let texts: Vec<String> = items.iter().map(Literal::to_string).collect();
        let is_placed = texts.iter().any(|text| text.contains('@'));
        let mut stops: Vec<Stop> = Vec::new();
        for (index, given) in texts.into_iter().enumerate() {
            let (color, position) = given.split_once('@').unwrap_or((&given, ""));
            let Some(color) = Rgb::parse(color.trim()) else {
                return Err(ValueError::item(index, SettingError::BadColor { index, given }));
            };
            let fraction = if is_placed { position.trim().parse().ok() } else { Some(0.0) };
            let position = fraction
                .filter(|fraction| (0.0..=1.0).contains(fraction))
                .map(|fraction| (fraction * f64::from(Stop::END)).round() as u16)
                .filter(|&position| stops.last().is_none_or(|last| last.position <= position));
            let Some(position) = position else {
                return Err(ValueError::item(index, SettingError::BadPosition { index, given }));
            };
            stops.push(Stop { color, position });
        }
        let even = || Palette::custom(stops.iter().map(|stop| stop.color).collect());
        if is_placed { Palette::of_stops(stops) } else { even() }.ok_or(ValueError::Invalid)
    }

    fn write(&self, palette: &Palette) -> Literal {
        let written = |stop: Stop| {
            if palette.is_evenly_spaced() {
                Literal::text(stop.color)
            } else {
                Literal::text(format!("{}@{}", stop.color, stop.fraction()))
            }
        };
        let list = || Literal::List(palette.stops().into_iter().map(written).collect());
        palette.name().map_or_else(list, Literal::text)
    }

    fn turn(&self, palette: &Palette, sign: Sign) -> Option<Palette> {
        Some(palette.next(sign))
    }

    fn words(&self) -> Vec<&'static str> {
        Palette::names().collect()
    }
}
