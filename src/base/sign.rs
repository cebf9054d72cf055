//! The direction of a step: down or up.

/// Which way a setting, a zoom or a list selection moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Minus,
    Plus,
}

impl Sign {
    pub fn unit(self) -> i32 {
        match self {
            Self::Minus => -1,
            Self::Plus => 1,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Minus => Self::Plus,
            Self::Plus => Self::Minus,
        }
    }

    /// The index next to `index` in a list of `len` items, wrapping around at the ends.
    pub fn around(self, index: usize, len: usize) -> usize {
        match self {
            Self::Minus => (index + len.max(1) - 1) % len.max(1),
            Self::Plus => (index + 1) % len.max(1),
        }
    }
}
