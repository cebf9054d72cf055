//! Which map a part of a picture comes from.

/// The map whose copy a pixel belongs to, or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(u8);

impl Owner {
    pub const NONE: Self = Self(u8::MAX);

    pub fn of(map: usize) -> Self {
        Self(map as u8)
    }

    pub fn map(self) -> Option<usize> {
        (self != Self::NONE).then_some(self.0.into())
    }
}
