//! The range of smooth iteration counts that is spread over the ramp.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorRange {
    floor: f64,
    span: f64,
    is_blank: bool,
}

impl ColorRange {
    /// The range of sorted `counts`.
    pub fn of(counts: &[f64]) -> Self {
        let percentile =
            |rank: usize| counts.get(counts.len() * rank / 100).copied().unwrap_or(0.0);
        Self {
            floor: percentile(2),
            span: percentile(90) - percentile(2) + 4.0,
            is_blank: counts.is_empty(),
        }
    }

    /// The same, rounded coarsely, so that most pans change no colours.
    pub fn rounded(self) -> Self {
        let span = ((self.span.log2() * 2.0).round() / 2.0).exp2();
        let step = span / 8.0;
        Self { floor: (self.floor / step).round() * step, span, ..self }
    }

    /// The range that is `fraction` of the way to the other.
    pub fn towards(self, other: Self, fraction: f64) -> Self {
        let span = self.span * (other.span / self.span).powf(fraction);
        Self { floor: self.floor + (other.floor - self.floor) * fraction, span, ..self }
    }

    /// The same, with its span evened out among its neighbours'.
    pub fn smoothed(self, before: Self, after: Self) -> Self {
        Self { span: (before.span * after.span * self.span).cbrt(), ..self }
    }

    /// From the counts at the ramp's start and at its middle.
    pub fn between([low, high]: [f64; 2]) -> Self {
        Self { floor: low, span: high - low, is_blank: false }
    }

    pub fn ends(self) -> [f64; 2] {
        [self.floor, self.floor + self.span]
    }

    /// Whether it was made from no counts at all.
    pub fn is_blank(self) -> bool {
        self.is_blank
    }

    /// Whether the two differ by one step of their rounding at most.
    pub fn resembles(self, other: Self) -> bool {
        (self.span / other.span).log2().abs() < 0.6
            && (self.floor - other.floor).abs() < self.span.max(other.span) / 6.0
            && self.is_blank == other.is_blank
    }

    #[inline]
    pub fn position(self, count: f64) -> f32 {
        let above = ((count - self.floor) as f32).max(0.0);
        above / (above + self.span as f32)
    }

    /// The inverse of `position`. All counts up to the floor give the floor.
    #[inline]
    pub fn count(self, position: f32) -> f64 {
        self.floor + self.span * f64::from(position / (1.0 - position).max(1e-6))
    }
}
