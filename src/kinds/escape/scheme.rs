//! The settings that colour an escape-time picture, besides its palette.

use super::indexed::{IndexRules, IndexRulesType};
use crate::fractal::escape::TrapShape;
use crate::scene::Literal;
use crate::scene::setting::{
    Choice, Flag, OrAuto, Real, Setting, SettingType, SteppedReal, ValueError,
};

pub const COLORING: Choice<EscapeColoring> = Choice(&[
    ("smooth", EscapeColoring::Smooth),
    ("bands", EscapeColoring::Bands),
    ("stripes", EscapeColoring::Stripes),
    ("trap", EscapeColoring::Trap),
    ("decomposition", EscapeColoring::Decomposition),
    ("indexed", EscapeColoring::Indexed),
]);
const TRAP: Choice<TrapShape> = Choice(&[
    ("cross", TrapShape::Cross),
    ("circle", TrapShape::Circle),
    ("origin", TrapShape::Origin),
]);
pub const OFFSET: SteppedReal = SteppedReal::new(0.0, 1.0, 0.025);
pub const DENSITY: Real = Real {
    least: 0.01,
    most: 100.0,
    stops: &[0.25, 0.5, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0],
};
const RELIEF: SteppedReal = SteppedReal::new(0.0, 1.0, 0.1);
const LIGHT: SteppedReal = SteppedReal::new(-360.0, 360.0, 15.0);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeColoring {
    Smooth,
    Bands,
    Stripes,
    Trap,
    Decomposition,
    Indexed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ColorScheme {
    pub coloring: EscapeColoring,
    pub trap: TrapShape,
    pub rules: IndexRules,
    pub offset: f64,
    pub density: f64,
    pub range: Option<[f64; 2]>,
    pub relief: f64,
    pub light: f64,
    pub antialias: bool,
}

impl Default for ColorScheme {
    fn default() -> Self {
        Self {
            coloring: EscapeColoring::Smooth,
            trap: TrapShape::Cross,
            rules: IndexRules::default(),
            offset: 0.0,
            density: 1.0,
            range: None,
            relief: 0.0,
            light: 135.0,
            antialias: true,
        }
    }
}

impl ColorScheme {
    pub fn settings(&mut self) -> [Setting<'_>; 9] {
        [
            Setting::new(
                "coloring",
                &mut self.coloring,
                COLORING,
                "How the outside is coloured. indexed follows Fractint's rules.",
            ),
            Setting::new(
                "trap",
                &mut self.trap,
                TRAP,
                "For coloring=trap: the shape that lights the orbits that come near it.",
            ),
            Setting::new(
                "fractint",
                &mut self.rules,
                IndexRulesType,
                "For coloring=indexed: the rules, as a .par file writes them.",
            ),
            Setting::new(
                "offset",
                &mut self.offset,
                OFFSET,
                "Shifts the colours along the palette. 1 is a whole cycle.",
            ),
            Setting::new(
                "density",
                &mut self.density,
                DENSITY,
                "How many times the picture runs through the palette.",
            ),
            Setting::new(
                "range",
                &mut self.range,
                OrAuto(CountRange),
                "The iteration counts at the palette's start and at its middle. auto follows the view.",
            ),
            Setting::new(
                "relief",
                &mut self.relief,
                RELIEF,
                "Lights the outside as a slope that rises to the set. 0 is flat.",
            ),
            Setting::new(
                "light",
                &mut self.light,
                LIGHT,
                "Where that light comes from, in degrees anticlockwise from the right.",
            ),
            Setting::new(
                "antialias",
                &mut self.antialias,
                Flag,
                "Whether a pixel averages several samples.",
            ),
        ]
    }

    /// Moves the offset round its cycle.
    pub fn shift(&mut self, by: f64) {
        self.offset = ((self.offset + by) * 1e6).round().rem_euclid(1e6) / 1e6;
    }
}

/// Two iteration counts, in rising order.
struct CountRange;

impl SettingType for CountRange {
    type Value = [f64; 2];

    fn accepts(&self) -> String {
        "two rising iteration counts, such as 20,150".to_owned()
    }

    fn read(&self, literal: &Literal) -> Result<[f64; 2], ValueError> {
        let count = Real { least: -1e12, most: 1e12, stops: &[] };
        let [low, high] = &literal.items()[..] else { return Err(ValueError::Invalid) };
        Some([count.read(low)?, count.read(high)?])
            .filter(|[low, high]| low < high)
            .ok_or(ValueError::Invalid)
    }

    fn write(&self, range: &[f64; 2]) -> Literal {
        Literal::List(range.map(Literal::number).into())
    }
}
