//! A setting is a name, a type and a line of help, tied to a field of a scene.

mod adaptive;
mod literal;
mod numbers;
mod words;

pub use adaptive::Adaptive;
pub use literal::{Assignment, Literal};
pub use numbers::{ComplexNumber, Coordinates, Count, ExactReal, Real, Scale, SteppedReal};
pub use words::{Choice, Flag, OrAuto, PaletteType, TextLine};

use std::error::Error;

use super::SceneError;
use crate::base::Sign;
use crate::base::text::{quoted, suggestion};

/// The values that a setting accepts, and how they are written.
pub trait SettingType {
    type Value;

    /// Completes "it must be …".
    fn accepts(&self) -> String;
    /// Parses a value from a file or a command line.
    fn read(&self, literal: &Literal) -> Result<Self::Value, ValueError>;
    /// The literal that `read` turns back into this value.
    fn write(&self, value: &Self::Value) -> Literal;

    /// A short description to show in place of a value that is too long to read.
    fn brief(&self, _value: &Self::Value) -> Option<String> {
        None
    }

    /// The next or previous value, if the values have an order and this is not the last.
    fn turn(&self, _value: &Self::Value, _sign: Sign) -> Option<Self::Value> {
        None
    }

    /// Moves a value to the next or previous one, if there is one.
    fn nudge(&self, value: &mut Self::Value, sign: Sign) {
        if let Some(next) = self.turn(value, sign) {
            *value = next;
        }
    }

    /// Whether it is interpolated geometrically rather than linearly.
    fn is_geometric(&self) -> bool {
        false
    }

    /// The value that the arrow keys give first when the setting was `auto`.
    fn typical(&self) -> Option<Self::Value> {
        None
    }

    /// The keywords that it accepts, for completion and suggestions.
    fn words(&self) -> Vec<&'static str> {
        Vec::new()
    }
}

/// Why a `SettingType` cannot read a literal.
#[derive(Clone, Debug)]
pub enum ValueError {
    /// The value is not one that the setting accepts.
    Invalid,
    /// One item of a list is at fault.
    Item(SceneError),
}

impl ValueError {
    pub fn item(index: usize, cause: impl Error + Send + Sync + 'static) -> Self {
        Self::Item(SceneError::new(cause).at(index))
    }
}

/// Why a setting cannot be found or changed.
#[derive(Clone, Debug, thiserror::Error)]
pub enum SettingError {
    #[error("{} is not a setting. Write one as KEY=VALUE.", quoted(.0))]
    NotAnAssignment(String),
    #[error("no setting {} in {owner}.{}", quoted(name), nearest_setting(name, known).unwrap_or_else(|| format!(" It has {}.", known.join(", "))))]
    Unknown { name: String, owner: &'static str, known: Vec<&'static str> },
    #[error("{name} cannot be {}: it must be {accepts}.{}", quoted(given), suggestion(given, words.iter().copied()).unwrap_or_default())]
    Invalid { name: &'static str, given: String, accepts: String, words: Vec<&'static str> },
    #[error("The arrow keys cannot change {0} any further. Press enter to type a value.")]
    NoNextValue(&'static str),
    #[error("colour {} of the palette is {}. Write it as #rrggbb.", index + 1, quoted(given))]
    BadColor { index: usize, given: String },
    #[error("colour {} of the palette is {}. Give all colours a position or none, rising from 0 to 1, as in #ffcc66@0.4.", index + 1, quoted(given))]
    BadPosition { index: usize, given: String },
    #[error("{0} cannot change gradually from `auto`. Give it a starting value in `set`.")]
    TweenFromAuto(String),
}

/// What books and other programs call some settings.
const OTHER_NAMES: &[(&str, &str)] = &[
    ("hurst", "h exponent roughness"),
    ("iterations", "it n iter maxiter max_iter limit detail"),
    ("step", "n steps depth level order generations iterations"),
    ("samples", "n length"),
    ("beta", "β slope"),
    ("radius", "r zoom mag magnification scale"),
    ("angle", "δ θ delta theta"),
    ("palette", "color colors colour colours cmap colormap"),
];

/// With a space between two.
pub fn other_names(name: &str) -> &'static str {
    OTHER_NAMES.iter().find(|(own, _)| *own == name).map_or("", |(_, others)| others)
}

/// Suggests a setting for the symbol or the word that books and other programs use, or for a typo.
fn nearest_setting(typed: &str, known: &[&'static str]) -> Option<String> {
    let typed = typed.to_lowercase();
    let meant = OTHER_NAMES.iter().find(|(name, others)| {
        known.contains(name) && others.split(' ').any(|other| other == typed)
    });
    suggestion(meant.map_or(&typed, |(name, _)| name), known.iter().copied())
}

/// What a setting is about. The settings panel lists the groups in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SettingGroup {
    Fractal,
    Colors,
    View,
    Measuring,
    Description,
}

impl SettingGroup {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Fractal => "Fractal",
            Self::Colors => "Colours",
            Self::View => "View",
            Self::Measuring => "Measuring",
            Self::Description => "Description",
        }
    }
}

/// A named setting, borrowing the field that holds its value.
pub struct Setting<'a> {
    name: &'static str,
    help: &'static str,
    group: SettingGroup,
    is_required: bool,
    slot: Box<dyn Slot + 'a>,
}

/// A snapshot of a setting, for display and saving.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingEntry {
    pub name: &'static str,
    pub value: Literal,
    /// The value as it is displayed.
    pub shown: String,
    pub help: &'static str,
    pub group: SettingGroup,
    pub accepts: String,
    pub words: Vec<&'static str>,
    pub is_geometric: bool,
    pub is_required: bool,
}

impl<'a> Setting<'a> {
    pub fn new<T: SettingType + 'a>(
        name: &'static str,
        value: &'a mut T::Value,
        accepts: T,
        help: &'static str,
    ) -> Self {
        let slot = Box::new((accepts, value));
        Self { name, help, group: SettingGroup::Fractal, is_required: false, slot }
    }

    pub fn of_colors(self) -> Self {
        self.in_group(SettingGroup::Colors)
    }

    pub fn of_view(self) -> Self {
        self.in_group(SettingGroup::View)
    }

    pub fn in_group(self, group: SettingGroup) -> Self {
        Self { group, ..self }
    }

    /// Makes the setting mandatory in a scene file.
    pub fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub fn seed(value: &'a mut u64) -> Self {
        let help = "The same seed gives the same result, on any number of threads.";
        Self::new("seed", value, Count::linear(0, u64::MAX), help)
    }

    /// The setting called `name`. The error message names `owner`.
    pub fn find(
        mut settings: Vec<Self>,
        name: &str,
        owner: &'static str,
    ) -> Result<Self, SceneError> {
        if let Some(index) = settings.iter().position(|setting| setting.name == name) {
            return Ok(settings.swap_remove(index));
        }
        let known = settings.iter().map(|setting| setting.name).collect();
        Err(SceneError::about(name, SettingError::Unknown { name: name.to_owned(), owner, known }))
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn entry(&self) -> SettingEntry {
        self.slot.entry(self)
    }

    pub fn set(&mut self, literal: &Literal) -> Result<(), SceneError> {
        self.slot.set(literal).map_err(|error| match error {
            ValueError::Item(mut error) => {
                error.setting = Some(self.name.to_owned());
                error
            }
            ValueError::Invalid => {
                let SettingEntry { name, accepts, words, .. } = self.entry();
                SceneError::about(
                    name,
                    SettingError::Invalid { name, given: literal.to_string(), accepts, words },
                )
            }
        })
    }

    /// Steps to the next or previous value.
    pub fn turn(&mut self, sign: Sign) -> Result<(), SceneError> {
        self.slot
            .turn(sign)
            .ok_or_else(|| SceneError::about(self.name, SettingError::NoNextValue(self.name)))
    }
}

/// A field and its `SettingType`, with the type of the value erased.
trait Slot {
    fn entry(&self, setting: &Setting<'_>) -> SettingEntry;
    fn set(&mut self, literal: &Literal) -> Result<(), ValueError>;
    fn turn(&mut self, sign: Sign) -> Option<()>;
}

impl<T: SettingType> Slot for (T, &mut T::Value) {
    fn entry(&self, &Setting { name, help, group, is_required, .. }: &Setting<'_>) -> SettingEntry {
        let value = self.0.write(self.1);
        let shown = self.0.brief(self.1).unwrap_or_else(|| value.to_string());
        SettingEntry {
            name,
            value,
            shown,
            help,
            group,
            accepts: self.0.accepts(),
            words: self.0.words(),
            is_geometric: self.0.is_geometric(),
            is_required,
        }
    }

    fn set(&mut self, literal: &Literal) -> Result<(), ValueError> {
        self.0.read(literal).map(|value| *self.1 = value)
    }

    fn turn(&mut self, sign: Sign) -> Option<()> {
        self.0.turn(self.1, sign).map(|value| *self.1 = value)
    }
}
