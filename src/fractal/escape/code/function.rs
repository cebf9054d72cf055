//! The functions of the language.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Sin,
    Cos,
    Tan,
    Cotan,
    Sinh,
    Cosh,
    Tanh,
    Cotanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    /// The conjugate of the cosine, which early versions of Fractint computed by mistake.
    Cosxx,
    Sqr,
    Sqrt,
    Exp,
    Log,
    /// Drops the sign of each part.
    Abs,
    /// The modulus.
    Cabs,
    Conj,
    Real,
    Imag,
    /// Swaps the parts.
    Flip,
    Floor,
    Ceil,
    Trunc,
    Round,
    Ident,
    Recip,
    Zero,
    One,
}

impl Function {
    #[rustfmt::skip]
    pub const ALL: &[(&str, Self)] = &[
        ("sin", Self::Sin), ("cos", Self::Cos), ("tan", Self::Tan), ("cotan", Self::Cotan),
        ("sinh", Self::Sinh), ("cosh", Self::Cosh), ("tanh", Self::Tanh), ("cotanh", Self::Cotanh),
        ("asin", Self::Asin), ("acos", Self::Acos), ("atan", Self::Atan),
        ("asinh", Self::Asinh), ("acosh", Self::Acosh), ("atanh", Self::Atanh),
        ("cosxx", Self::Cosxx), ("sqr", Self::Sqr), ("sqrt", Self::Sqrt), ("exp", Self::Exp),
        ("log", Self::Log), ("abs", Self::Abs), ("cabs", Self::Cabs), ("conj", Self::Conj),
        ("real", Self::Real), ("imag", Self::Imag), ("flip", Self::Flip), ("floor", Self::Floor),
        ("ceil", Self::Ceil), ("trunc", Self::Trunc), ("round", Self::Round),
        ("ident", Self::Ident), ("recip", Self::Recip), ("zero", Self::Zero), ("one", Self::One),
    ];

    /// What textbooks call some of them.
    const OTHER_NAMES: &[(&str, Self)] = &[
        ("ln", Self::Log),
        ("cot", Self::Cotan),
        ("coth", Self::Cotanh),
        ("re", Self::Real),
        ("im", Self::Imag),
    ];

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::ALL.iter().map(|&(name, _)| name)
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().chain(Self::OTHER_NAMES).find(|known| known.0 == name).map(|known| known.1)
    }
}
