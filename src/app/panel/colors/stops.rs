//! Edits a palette, one stop at a time.

use palette::Okhsl;

use crate::base::Sign;
use crate::picture::{Palette, Rgb, Stop};

const POSITION_STEP: i32 = 20;
const HUE_STEP: f32 = 12.0;
const SATURATION_STEP: f32 = 0.1;
const LIGHTNESS_STEP: f32 = 0.04;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopProperty {
    Position,
    Hue,
    Saturation,
    Lightness,
}

impl StopProperty {
    pub const ALL: [Self; 4] = [Self::Position, Self::Hue, Self::Saturation, Self::Lightness];

    pub fn name(self) -> &'static str {
        match self {
            Self::Position => "position",
            Self::Hue => "hue",
            Self::Saturation => "saturation",
            Self::Lightness => "lightness",
        }
    }
}

/// Each edit gives the new palette, or `None` if that would have too few stops or too many.
#[derive(Default)]
pub struct StopEditor {
    /// Until a stop is chosen, it is one that much of a picture has.
    chosen: Option<usize>,
    /// The colour that was last made. Its bytes would lose the hue of a grey, and round each step.
    exact: Option<Okhsl>,
}

impl StopEditor {
    pub fn chosen(&self, palette: &Palette) -> usize {
        let count = palette.stops().len();
        self.chosen.unwrap_or(count / 4).min(count - 1)
    }

    pub fn stop(&self, palette: &Palette) -> Stop {
        palette.stops()[self.chosen(palette)]
    }

    pub fn step(&mut self, sign: Sign, palette: &Palette) {
        self.chosen = Some(sign.around(self.chosen(palette), palette.stops().len()));
    }

    fn color(&self, palette: &Palette) -> Okhsl {
        let Stop { color, .. } = self.stop(palette);
        self.exact
            .filter(|&exact| Rgb::from_okhsl(exact) == color)
            .unwrap_or_else(|| color.to_okhsl())
    }

    pub fn shown(&self, property: StopProperty, palette: &Palette) -> String {
        let Okhsl { hue, saturation, lightness } = self.color(palette);
        match property {
            StopProperty::Position => format!("{:.2}", self.stop(palette).fraction()),
            StopProperty::Hue => format!("{:.0}", hue.into_positive_degrees()),
            StopProperty::Saturation => format!("{:.2}", saturation.min(1.0)),
            StopProperty::Lightness => format!("{lightness:.2}"),
        }
    }

    /// A stop moves no further than its neighbours.
    pub fn turned(
        &mut self,
        property: StopProperty,
        sign: Sign,
        palette: &Palette,
    ) -> Option<Palette> {
        let mut stops = palette.stops();
        let at = self.chosen(palette);
        let mut color = self.color(palette);
        let stepped = |value: f32, step: f32| (value + step * sign.unit() as f32).clamp(0.0, 1.0);
        match property {
            StopProperty::Position => {
                let least = at.checked_sub(1).map_or(0, |before| stops[before].position);
                let most = stops.get(at + 1).map_or(Stop::END, |after| after.position);
                let moved = i32::from(stops[at].position) + POSITION_STEP * sign.unit();
                stops[at].position = moved.clamp(least.into(), most.into()) as u16;
                return Palette::of_stops(stops);
            }
            StopProperty::Hue => color.hue += HUE_STEP * sign.unit() as f32,
            StopProperty::Saturation => {
                color.saturation = stepped(color.saturation, SATURATION_STEP);
            }
            StopProperty::Lightness => color.lightness = stepped(color.lightness, LIGHTNESS_STEP),
        }
        self.exact = Some(color);
        self.recolored(Rgb::from_okhsl(color), palette)
    }

    pub fn recolored(&self, color: Rgb, palette: &Palette) -> Option<Palette> {
        let mut stops = palette.stops();
        stops[self.chosen(palette)].color = color;
        Palette::of_stops(stops)
    }

    /// The new stop lies halfway to the next, in the colour that is there, and becomes the chosen one.
    pub fn with_another(&mut self, palette: &Palette) -> Option<Palette> {
        let mut stops = palette.stops();
        let at = (self.chosen(palette) + 1).min(stops.len() - 1);
        let mut stop =
            Stop { position: stops[at - 1].position.midpoint(stops[at].position), ..stops[at] };
        stop.color = palette.ramp().at(stop.fraction() as f32);
        stops.insert(at, stop);
        Palette::of_stops(stops).inspect(|_| self.chosen = Some(at))
    }

    pub fn without(&self, palette: &Palette) -> Option<Palette> {
        let mut stops = palette.stops();
        stops.remove(self.chosen(palette));
        Palette::of_stops(stops)
    }
}
