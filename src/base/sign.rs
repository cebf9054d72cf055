//! The two ways that anything can be turned.

/// Which way a dial, a zoom or a list moves.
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

    /// The neighbour of `index` on a ring of `len` places.
    pub fn around(self, index: usize, len: usize) -> usize {
        match self {
            Self::Minus => (index + len.max(1) - 1) % len.max(1),
            Self::Plus => (index + 1) % len.max(1),
        }
    }
}
