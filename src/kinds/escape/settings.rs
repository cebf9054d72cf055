//! The settings that every escape-time kind has.

use crate::base::Decimal;
use crate::fractal::escape::TrapShape;
use crate::picture::ExactPoint;
use crate::render::escape::{ColorScheme, EscapeAnimation, EscapeColoring, IndexRulesType, Plane};
use crate::scene::setting::{
    Choice, Count, Flag, OrAuto, Real, Setting, SettingType, SteppedReal, ValueError,
};
use crate::scene::{Literal, planar};

pub const MOST_ITERATIONS: u64 = 2_000_000_000;
pub const ITERATIONS: Count = Count::geometric(1, MOST_ITERATIONS, &[1, 2, 5], 10);
pub const BAILOUT: Real =
    Real { least: 2.0, most: 1e12, stops: &[2.0, 4.0, 16.0, 256.0, 65_536.0] };
pub const DEFAULT_BAILOUT: f64 = BAILOUT.least;
pub const ANIMATE: Choice<EscapeAnimation> =
    Choice(&[("dive", EscapeAnimation::Dive), ("cycle", EscapeAnimation::Cycle)]);
/// A pixel must be this many times the smallest representable distance, or its samples coincide.
pub const FINEST_PIXEL: f64 = 3.0;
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

/// A point given in hundredths.
pub fn hundredths(x: i64, y: i64) -> ExactPoint {
    ExactPoint { x: Decimal::new(x, -2), y: Decimal::new(y, -2) }
}

/// A plane's settings, with a kind's `own` among them, where a reader looks first.
pub fn of_plane<'a>(
    plane: &'a mut Plane,
    own: impl IntoIterator<Item = Setting<'a>>,
) -> Vec<Setting<'a>> {
    let mut settings = vec![
        planar::center(&mut plane.view.center, planar::CENTER),
        planar::radius(&mut plane.view.radius, planar::RADIUS),
        Setting::new(
            "iterations",
            &mut plane.iterations,
            OrAuto(ITERATIONS),
            "How many iterations a point gets before it counts as inside.",
        ),
    ];
    settings.extend(own);
    settings.extend(planar::orientation(&mut plane.view.orientation));
    settings.extend(of_scheme(&mut plane.scheme).map(Setting::of_colors));
    settings.extend([
        Setting::new(
            "animate",
            &mut plane.animation,
            ANIMATE,
            "What playing and videos do: zoom in, or cycle the colours.",
        )
        .of_view(),
        Setting::new("orbit", &mut plane.orbit, Flag, "Draw the orbit of the centre.").of_view(),
        Setting::new(
            "inset",
            &mut plane.inset,
            Flag,
            "Show the centre's Julia set, or where c lies, in a corner.",
        )
        .of_view(),
    ]);
    settings
}

fn of_scheme(scheme: &mut ColorScheme) -> [Setting<'_>; 9] {
    [
        Setting::new(
            "coloring",
            &mut scheme.coloring,
            COLORING,
            "How the outside is coloured. indexed follows Fractint's rules.",
        ),
        Setting::new(
            "trap",
            &mut scheme.trap,
            TRAP,
            "For coloring=trap: the shape that lights the orbits that come near it.",
        ),
        Setting::new(
            "fractint",
            &mut scheme.rules,
            IndexRulesType,
            "For coloring=indexed: the rules, as a .par file writes them.",
        ),
        Setting::new(
            "offset",
            &mut scheme.offset,
            OFFSET,
            "Shifts the colours along the palette. 1 is a whole cycle.",
        ),
        Setting::new(
            "density",
            &mut scheme.density,
            DENSITY,
            "How many times the picture runs through the palette.",
        ),
        Setting::new(
            "range",
            &mut scheme.range,
            OrAuto(CountRange),
            "The iteration counts at the palette's start and at its middle. auto follows the view.",
        ),
        Setting::new(
            "relief",
            &mut scheme.relief,
            RELIEF,
            "Lights the outside as a slope that rises to the set. 0 is flat.",
        ),
        Setting::new(
            "light",
            &mut scheme.light,
            LIGHT,
            "Where that light comes from, in degrees anticlockwise from the right.",
        ),
        Setting::new(
            "antialias",
            &mut scheme.antialias,
            Flag,
            "Whether a pixel averages several samples.",
        ),
    ]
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
