//! The program's speed, each figure beside a baseline from the same run.
//!
//! `cargo bench` runs all; `cargo bench -- escape` only the part of that name.
#![allow(clippy::unwrap_used, reason = "a benchmark stops at the first surprise")]

mod compute;
mod explorer;
mod fit;
mod gallery;
mod graphics;
mod measure;
mod measures;
mod scenes;
mod silence;
#[path = "../../tests/support/mod.rs"]
mod support;

const PARTS: &[(&str, fn())] = &[
    ("escape", compute::escape),
    ("formula", compute::formula),
    ("deep", compute::deep),
    ("large", compute::large),
    ("chaos", compute::chaos),
    ("attractors", compute::attractors),
    ("steps", compute::steps),
    ("fbm", compute::fbm),
    ("redraw", scenes::redraw),
    ("spin", scenes::spin),
    ("scaling", scenes::scaling),
    ("measures", measures::run),
    ("fit", fit::run),
    ("latency", explorer::latency),
    ("strip", explorer::deep_pan),
    ("link", explorer::link),
    ("gallery", gallery::run),
    ("pixel-start", graphics::start),
    ("pixel-motion", graphics::motion),
    ("pixel-link", graphics::link),
    ("tmux-link", graphics::tmux),
];

fn deep_places() -> Vec<String> {
    let places =
        std::env::var("PLACES").unwrap_or_else(|_| "crown mandala starfish whirlpool".to_owned());
    places.split_whitespace().map(str::to_owned).collect()
}

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in
        PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n{name}");
        run();
    }
}
