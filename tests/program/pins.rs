//! Snapshots of what every preset shows, and of the numbers that a seed draws. They say that nothing
//! has changed, not that it is right: other tests check the mathematics.
//!
//! After a deliberate change, `INSTA_UPDATE=always cargo test pins` rewrites them.

use insta::{Comparator, Snapshot};

use crate::support::Home;

/// Processors round differently, so this share of the dots may differ, and the colours by this many
/// of 255 levels on average.
const DOT_TOLERANCE: f64 = 0.03;
const COLOR_TOLERANCE: f64 = 1.0;
/// The relative error that a random number may have.
const NUMBER_TOLERANCE: f64 = 1e-4;

/// Compares the texts of two snapshots with a tolerance.
#[derive(Clone, Copy)]
struct Tolerant(fn(&str, &str) -> bool);

impl Comparator for Tolerant {
    fn matches(&self, reference: &Snapshot, test: &Snapshot) -> bool {
        self.0(&text_of(reference), &text_of(test))
    }

    fn dyn_clone(&self) -> Box<dyn Comparator> {
        Box::new(*self)
    }
}

fn text_of(snapshot: &Snapshot) -> String {
    snapshot.as_text().unwrap().to_string()
}

fn assert_pinned(name: &str, text: &str, is_close: fn(&str, &str) -> bool) {
    insta::with_settings!(
        {comparator => Box::new(Tolerant(is_close)), omit_expression => true, prepend_module_to_snapshot => false},
        { insta::assert_snapshot!(name, text) }
    );
}

fn presets(home: &Home) -> Vec<String> {
    let list = home.json("list");
    list.as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap().to_owned()).collect()
}

/// The scene in braille, and under that the mean colours of 12 by 8 blocks of its picture file.
fn picture(home: &Home, scene: &str) -> String {
    home.output(&format!("render {scene} --size 96x64 -o pin.png --force"));
    let pixels = image::open(home.path("pin.png")).unwrap().into_rgb8();
    let block = |left: u32, top: u32| {
        let mean = |channel: usize| {
            let level = |at: u32| u32::from(pixels[(left + at % 8, top + at / 8)][channel]);
            (0..64).map(level).sum::<u32>() / 64
        };
        format!("#{:02x}{:02x}{:02x}", mean(0), mean(1), mean(2))
    };
    let colors = (0..8).map(|y| (0..12).map(|x| block(8 * x, 8 * y)).collect::<Vec<_>>().join(" "));
    let braille = home.output(&format!("render {scene} --size 48x14 --glyphs braille"));
    braille.lines().map(|line| format!("|{line}|")).chain(colors).collect::<Vec<_>>().join("\n")
}

/// Whether two results of `picture` differ by no more than rounding explains.
fn is_same_picture(old: &str, new: &str) -> bool {
    let cells = |text: &str| -> Vec<char> {
        text.lines().filter(|line| line.starts_with('|')).flat_map(str::chars).collect()
    };
    let levels = |text: &str| -> Vec<u8> {
        let colors = text.lines().filter(|line| line.starts_with('#'));
        let colors = colors.flat_map(|line| line.split(' '));
        colors
            .flat_map(|color| u32::from_str_radix(&color[1..], 16).unwrap().to_be_bytes())
            .collect()
    };
    let dots = |cell: char| match cell {
        ' ' => Some(0),
        '\u{2800}'..='\u{28ff}' => Some(cell as u8),
        _ => None,
    };
    let old_cells = cells(old);
    let new_cells = cells(new);
    let mut inked = 0;
    let mut moved = 0;
    for (&old, &new) in old_cells.iter().zip(&new_cells) {
        match (dots(old), dots(new)) {
            (Some(old), Some(new)) => {
                inked += old.count_ones();
                moved += (old ^ new).count_ones();
            }
            _ if old == new => {}
            _ => return false,
        }
    }
    let old_levels = levels(old);
    let new_levels = levels(new);
    let error: f64 =
        old_levels.iter().zip(&new_levels).map(|(a, &b)| f64::from(a.abs_diff(b))).sum();
    (old_cells.len(), old_levels.len()) == (new_cells.len(), new_levels.len())
        && f64::from(moved) <= DOT_TOLERANCE * f64::from(inked)
        && error <= COLOR_TOLERANCE * 0.75 * old_levels.len() as f64
}

/// Whether the words are the same, and the numbers nearly so.
fn are_same_numbers(old: &str, new: &str) -> bool {
    let is_close = |(old, new): (&str, &str)| match (old.parse::<f64>(), new.parse::<f64>()) {
        (Ok(old), Ok(new)) => (old - new).abs() <= NUMBER_TOLERANCE * old.abs().max(1e-2),
        _ => old == new,
    };
    old.split_whitespace().count() == new.split_whitespace().count()
        && old.split_whitespace().zip(new.split_whitespace()).all(is_close)
}

#[test]
fn every_preset_draws_its_picture() {
    let home = Home::new();
    for name in presets(&home) {
        assert_pinned(&format!("picture-{name}"), &picture(&home, &name), is_same_picture);
    }
}

#[test]
fn the_tolerances_tell_a_small_change_of_scene_from_rounding() {
    let home = Home::new();
    for (scene, rounded, changed) in [
        ("seahorse", "rotate=1e-9", "rotate=2"),
        ("fbm", "hurst=0.700000001", "seed=2"),
        ("landscape", "hurst=0.800000001", "light=-45"),
        ("koch", "step=4", "palette=ember"),
    ] {
        let with = |setting: &str| picture(&home, &format!("{scene} {setting}"));
        assert!(is_same_picture(&with(""), &with(rounded)), "{scene} {rounded}");
        assert!(!is_same_picture(&with(""), &with(changed)), "{scene} {changed}");
    }
    assert!(are_same_numbers("x 1.00000", "x 1.00001") && !are_same_numbers("x 1.000", "x 1.001"));
}

/// A new release of a random-number crate may draw other numbers, and every stored scene would then
/// look different. The last number depends on all before it, so it also pins the rare draws.
#[test]
fn a_seed_draws_the_same_numbers_as_ever() {
    let paths = ["circulant", "cholesky", "walk", "white", "midpoint", "fourier", "cuts"];
    let paths = paths.map(|method| format!("fbm method={method} hurst=0.5 samples=4096"));
    let surfaces = ["circulant", "midpoint", "fourier", "cuts"];
    let surfaces = surfaces.map(|method| format!("landscape method={method} --size 16x16"));
    let others = [
        "fbm method=white hurst=0.5 samples=65536",
        "fbm samples=8 paths=3",
        "noise",
        "music",
        "coastline",
        "craters --size 64x64",
        "planet --size 16x8",
        "clouds --size 8x8",
        "sierpinski method=chaos points=100000 --size 4x4",
        "fern points=100000 --size 4x4",
        "fern points=100000 center=0,1.6 radius=1e-3 --size 4x4",
        "fern-3d points=100000 --size 6x6",
    ];
    let home = Home::new();
    let line = |scene: &str| {
        home.output(&format!("render {scene} seed=7 -o pin.csv --force"));
        let text = home.read("pin.csv");
        let numbers = text.split([',', '\n']).filter_map(|cell| cell.parse::<f64>().ok());
        let numbers: Vec<String> =
            numbers.filter(|&number| number != 0.0).map(|number| format!("{number:.5e}")).collect();
        let (first, last) = (&numbers[..numbers.len().min(12)], &numbers[numbers.len() - 1]);
        format!("{scene}\n  {} … {last}", first.join(" "))
    };
    let scenes = paths.iter().chain(&surfaces).map(String::as_str).chain(others);
    assert_pinned("seeds", &scenes.map(line).collect::<Vec<_>>().join("\n"), are_same_numbers);
}

/// These random scenes write no numbers of their own, so their pictures stand for them.
#[test]
fn a_seed_draws_the_same_detail_as_ever() {
    let home = Home::new();
    for (name, scene) in [
        ("tree", "tree randomness=1"),
        ("zoomed-path", "fbm span=1e-9"),
        ("first-hops", "sierpinski method=chaos points=20"),
    ] {
        let picture = picture(&home, &format!("{scene} seed=7"));
        assert_pinned(&format!("seed-{name}"), &picture, is_same_picture);
    }
}
