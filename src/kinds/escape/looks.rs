//! The looks of escape-time pictures. Each sets the same settings, so that nothing of the last remains.

use crate::scene::Look;

const fn look(name: &'static str, about: &'static str, settings: &'static str) -> Look {
    Look { name, about, settings }
}

#[rustfmt::skip]
pub const LOOKS: &[Look] = &[
    look("classic", "A smooth glow, in blue and gold.",
        "coloring=smooth relief=0 density=1 offset=0 palette=dusk"),
    look("silk", "Stripes with relief, in blue and gold.",
        "coloring=stripes relief=1 density=1 offset=0 palette=dusk"),
    look("brass", "Stripes with relief, like embossed metal.",
        "coloring=stripes relief=1 density=1 offset=0 palette=gold"),
    look("lava", "Smooth with relief, in red and yellow.",
        "coloring=smooth relief=1 density=1 offset=0 palette=ember"),
    look("frost", "Flat stripes, in the colours of ice.",
        "coloring=stripes relief=0 density=1 offset=0 palette=glacier"),
    look("neon", "Orbit traps that glow in violet.",
        "coloring=trap relief=0 density=1 offset=0 palette=orchid"),
    look("retro", "The bands of the first fractal programs.",
        "coloring=bands relief=0 density=3 offset=0 palette=orchid"),
    look("print", "Ink on white, for handouts.",
        "coloring=smooth relief=0 density=1 offset=0 palette=paper"),
];
