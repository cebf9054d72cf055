//! The part of its horizontal axis that a chart shows.

use super::ViewError;
use super::planar::magnification;
use super::setting::{ExactReal, Scale, Setting, SettingType};
use crate::base::{Decimal, FloatExp, Sign};
use crate::picture::{Axis, Frame, Offset};

/// Below this span, absolute labels would be too long, so they are relative to the middle.
const SHORTEST_ABSOLUTE: f64 = 1e-5;

/// The visible range of a horizontal axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    pub middle: Decimal,
    pub span: FloatExp,
    /// The ends of the whole axis.
    ends: [f64; 2],
    /// The minimum span, as a power of ten.
    least_power: i32,
}

impl Timeline {
    pub fn whole(ends: [f64; 2], least_power: i32) -> Self {
        let middle = Decimal::from_float_exp(f64::midpoint(ends[0], ends[1]).into(), 6);
        Self { middle, span: (ends[1] - ends[0]).into(), ends, least_power }
    }

    fn spans(&self) -> Scale {
        Scale { least_power: self.least_power, most: self.ends[1] - self.ends[0] }
    }

    /// The settings for the middle, which is called `name`, and for the span.
    pub fn settings(&mut self, name: &'static str) -> [Setting<'_>; 2] {
        let places = ExactReal { least: self.ends[0], most: self.ends[1] };
        let spans = self.spans();
        [
            Setting::new(
                name,
                &mut self.middle,
                places,
                "The middle of the chart's horizontal axis.",
            ),
            Setting::new("span", &mut self.span, spans, "How much of that axis the chart shows."),
        ]
        .map(Setting::of_view)
    }

    pub fn pan(&mut self, by: Offset, frame: Frame) -> Result<(), ViewError> {
        let pixel =
            Decimal::from_float_exp(self.span / FloatExp::from(frame.width.max(1) as f64), 4);
        self.middle = &self.middle + &(&pixel * by.x);
        let [low, high] = self.ends;
        let is_within = (low..=high).contains(&self.middle.to_f64());
        if is_within { Ok(()) } else { Err(ViewError::OffAxis { low, high }) }
    }

    pub fn zoom(&mut self, sign: Sign) -> Result<(), ViewError> {
        self.span = self.spans().turn(&self.span, sign.opposite()).ok_or(self.limit(sign))?;
        Ok(())
    }

    pub fn magnify(&mut self, factor: f64) -> Result<(), ViewError> {
        let whole = self.spans().most;
        let span = (self.span * factor.recip()).rounded(4);
        if span.log10() < f64::from(self.least_power) {
            return Err(self.limit(Sign::Plus));
        } else if factor < 1.0 && self.span.to_f64() >= whole {
            return Err(self.limit(Sign::Minus));
        }
        self.span = if span.to_f64() < whole { span } else { whole.into() };
        Ok(())
    }

    fn limit(&self, zoom: Sign) -> ViewError {
        match zoom {
            Sign::Plus => ViewError::TooDeep { length: "span", power: self.least_power },
            Sign::Minus => ViewError::WholeAxis,
        }
    }

    /// Zooms in by one tick of an animation. Returns `false` at the limit.
    pub fn dive(&mut self) -> bool {
        let next = (self.span * 0.965).rounded(4);
        let goes_on = next.log10() >= f64::from(self.least_power);
        self.span = if goes_on { next } else { self.span };
        goes_on
    }

    pub fn magnification(&self) -> Option<String> {
        let whole = self.spans().most;
        (self.span.to_f64() < whole).then(|| magnification(self.span, whole.into()))
    }

    /// Whether the values on `axis` are relative to the middle.
    pub fn is_relative(&self) -> bool {
        self.span.to_f64() < SHORTEST_ABSOLUTE
    }

    /// The axis, labelled with `symbol`. The span must be one that an `f64` can hold.
    pub fn axis(&self, symbol: &str) -> Axis {
        let reach = self.span.to_f64() / 2.0;
        if self.is_relative() {
            return Axis::new(format!("{symbol} − {symbol}₀"), -reach, reach);
        }
        Axis::new(symbol, self.middle.to_f64() - reach, self.middle.to_f64() + reach)
    }
}
