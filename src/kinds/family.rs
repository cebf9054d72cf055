//! The families of kinds. The explorer keeps one tab for each, in this order.

use crate::scene::Family;

pub const ESCAPE: Family = Family {
    rank: 0,
    name: "Mandelbrot",
    heading: "Mandelbrot and Julia sets, and formulas",
    keywords: "escape time complex zoom",
};
pub const STEPS: Family = Family {
    rank: 1,
    name: "IFS",
    heading: "Iterated function systems",
    keywords: "iterated function system self-similar steps shapes",
};
pub const CHAOS: Family = Family {
    rank: 2,
    name: "chaos game",
    heading: "The chaos game",
    keywords: "IFS iterated function system random points",
};
pub const NOISE: Family = Family {
    rank: 3,
    name: "fBm",
    heading: "Brownian motion and noise",
    keywords: "random noise signal series graph time Hurst rough",
};
pub const CURVES: Family = Family {
    rank: 4,
    name: "curves",
    heading: "Curves and plants",
    keywords: "lines turtle grammar L-system",
};
pub const SOLIDS: Family =
    Family { rank: 5, name: "solids", heading: "Solids", keywords: "IFS space" };
pub const WORLDS: Family = Family {
    rank: 6,
    name: "worlds",
    heading: "Worlds",
    keywords: "random terrain nature mountains earth sky",
};
pub const DYNAMICS: Family = Family {
    rank: 7,
    name: "attractors",
    heading: "Chaos and attractors",
    keywords: "strange chaos dynamics orbit bifurcation",
};
