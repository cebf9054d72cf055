//! A setting is a name, a type and a line of help, tied to a field of a scene.

mod literal;
mod numbers;
mod words;

pub use literal::{Assignment, Literal};
pub use numbers::{Coordinates, Count, ExactReal, HURST, HURST_SWEEP, Real, Scale, SteppedReal};
pub use words::{Choice, Flag, OrAuto, PaletteType, TextLine};

use super::SceneError;
use crate::base::Sign;
use crate::base::text::{quoted, suggestion};

/// The values that a setting accepts, and how they are written.
pub trait SettingType {
    type Value;

    /// Completes "it must be …".
    fn accepts(&self) -> String;
    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError>;
    fn write(&self, value: &Self::Value) -> Literal;

    /// A few words for a value that is too long to be read as it is written.
    fn brief(&self, _value: &Self::Value) -> Option<String> {
        None
    }

    /// The neighbouring value, where there is an order and this is not its end.
    fn turn(&self, _value: &Self::Value, _way: Sign) -> Option<Self::Value> {
        None
    }

    /// Turns a value, which stays where it is at the end of its dial.
    fn nudge(&self, value: &mut Self::Value, way: Sign) {
        if let Some(next) = self.turn(value, way) {
            *value = next;
        }
    }

    /// Whether the way between two values goes by ratios rather than by even steps.
    fn goes_by_ratios(&self) -> bool {
        false
    }

    /// Where a dial starts when it leaves `auto`.
    fn typical(&self) -> Option<Self::Value> {
        None
    }

    /// The words among the values, for completion and suggestions.
    fn words(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueError {
    /// The value is not among those accepted.
    Unfit,
    /// One item of a list is at fault, for the reason that this sentence gives.
    Item(usize, String),
}

pub struct Setting<'a> {
    name: &'static str,
    help: &'static str,
    slot: Box<dyn Slot + 'a>,
}

/// A setting as it stands, for showing and saving.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingEntry {
    pub name: &'static str,
    pub value: Literal,
    /// The value as people are shown it.
    pub shown: String,
    pub help: &'static str,
    pub accepts: String,
    pub words: Vec<&'static str>,
    pub goes_by_ratios: bool,
}

impl<'a> Setting<'a> {
    pub fn new<T: SettingType + 'a>(
        name: &'static str,
        value: &'a mut T::Value,
        accepts: T,
        help: &'static str,
    ) -> Self {
        Self { name, help, slot: Box::new((accepts, value)) }
    }

    pub fn seed(value: &'a mut u64) -> Self {
        let help = "The same seed gives the same result, on any number of threads.";
        Self::new("seed", value, Count::linear(0, u64::MAX), help)
    }

    /// The one of `owner`'s settings that has this name.
    pub fn find(mut settings: Vec<Self>, name: &str, owner: &str) -> Result<Self, SceneError> {
        if let Some(index) = settings.iter().position(|setting| setting.name == name) {
            return Ok(settings.swap_remove(index));
        }
        let names: Vec<_> = settings.iter().map(|setting| setting.name).collect();
        let help = suggestion(name, names.iter().copied())
            .unwrap_or_else(|| format!(" It has {}.", names.join(", ")));
        Err(SceneError::about(name, format!("no setting {} in {owner}.{help}", quoted(name))))
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn entry(&self) -> SettingEntry {
        self.slot.entry(self.name, self.help)
    }

    pub fn set(&mut self, literal: &Literal) -> Result<(), SceneError> {
        self.slot.set(literal).map_err(|objection| match objection {
            ValueError::Item(index, reason) => SceneError::about(self.name, reason).at(index),
            ValueError::Unfit => {
                let (SettingEntry { name, accepts, words, .. }, given) =
                    (self.entry(), literal.to_string());
                let help = suggestion(&given, words).unwrap_or_default();
                SceneError::about(
                    name,
                    format!("{name} cannot be {}: it must be {accepts}.{help}", quoted(&given)),
                )
            }
        })
    }

    pub fn turn(&mut self, way: Sign) -> Result<(), SceneError> {
        let refusal = format!("Arrows take {} no further. Press enter to type a value.", self.name);
        self.slot.turn(way).ok_or_else(|| SceneError::about(self.name, refusal))
    }
}

/// A field and its type, with the type of the value forgotten.
trait Slot {
    fn entry(&self, name: &'static str, help: &'static str) -> SettingEntry;
    fn set(&mut self, literal: &Literal) -> Result<(), ValueError>;
    fn turn(&mut self, way: Sign) -> Option<()>;
}

impl<T: SettingType> Slot for (T, &mut T::Value) {
    fn entry(&self, name: &'static str, help: &'static str) -> SettingEntry {
        let value = self.0.write(self.1);
        let shown = self.0.brief(self.1).unwrap_or_else(|| value.to_string());
        SettingEntry {
            name,
            value,
            shown,
            help,
            accepts: self.0.accepts(),
            words: self.0.words(),
            goes_by_ratios: self.0.goes_by_ratios(),
        }
    }

    fn set(&mut self, literal: &Literal) -> Result<(), ValueError> {
        self.0.read(literal).map(|value| *self.1 = value)
    }

    fn turn(&mut self, way: Sign) -> Option<()> {
        self.0.turn(self.1, way).map(|value| *self.1 = value)
    }
}
