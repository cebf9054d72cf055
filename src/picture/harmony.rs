//! Colours that go well together, and colours that can be told apart.

use palette::{Okhsl, Oklab, OklabHue};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Palette, Ramp, Rgb};

/// The hue of yellow, in degrees. Towards it colours get lighter, and a dark one would be mud.
const YELLOW: f32 = 105.0;
/// The hues that stay rich in the dark, from green over blue and red to orange.
const DARK_HUES: std::ops::Range<f32> = 150.0..400.0;
/// The least and the most that the two halves of a palette differ in hue.
const CONTRAST: std::ops::Range<f32> = 95.0..180.0;
/// The lightnesses of the stops, as in the palettes that are built in. The first five have one hue.
const LIGHTNESSES: [f32; 8] = [0.025, 0.15, 0.37, 0.66, 0.93, 0.73, 0.46, 0.17];
const FIRST_HALF: usize = 5;
/// Shading changes lightness, so that counts for less than hue in telling colours apart.
const LIGHTNESS_WEIGHT: f32 = 0.7;
const DISTINCT: f32 = 0.13;
/// In Oklab's chroma.
const VIVID: f32 = 0.11;

/// A palette of two contrasting hues, each of which leans to yellow as it gets lighter.
pub fn random_palette(seed: u64) -> Palette {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let hues = loop {
        let hues: [f32; 2] = std::array::from_fn(|_| random.random_range(DARK_HUES));
        if CONTRAST.contains(&OklabHue::new(hues[0] - hues[1]).into_degrees().abs()) {
            break hues;
        }
    };
    let lean = random.random_range(25.0..70.0f32);
    let saturation = random.random_range(0.8..1.0);
    let color = |(at, lightness): (usize, f32)| {
        let hue = hues[usize::from(at >= FIRST_HALF)];
        let to_yellow = OklabHue::new(YELLOW - hue).into_degrees().clamp(-lean, lean);
        let hue = OklabHue::new(hue + to_yellow * lightness.powf(1.5));
        Rgb::from_okhsl(Okhsl::new(hue, saturation, lightness))
    };
    Palette::custom(LIGHTNESSES.into_iter().enumerate().map(color).collect()).unwrap_or_default()
}

fn distance(a: Oklab, b: Oklab) -> f32 {
    (LIGHTNESS_WEIGHT * (a.l - b.l)).hypot((a.a - b.a).hypot(a.b - b.b))
}

/// Whether no two can be mistaken for each other, even where they are shaded.
pub fn are_distinct(colors: &[Rgb]) -> bool {
    let mut pairs =
        colors.iter().enumerate().flat_map(|(at, a)| colors[..at].iter().map(move |b| (a, b)));
    pairs.all(|(a, b)| distance(a.to_oklab(), b.to_oklab()) > DISTINCT)
}

/// Colours of a ramp and darker shades of them, each as far as can be from the backdrop, from the glow
/// of an edge and from those before it.
pub fn distinct_colors(ramp: &Ramp, count: usize) -> Vec<Rgb> {
    let own = (8..=64u8).map(|step| ramp.at(f32::from(step) / 64.0));
    // A pale colour has only greys for its shades.
    let is_vivid = |color: &Rgb| color.to_oklab().a.hypot(color.to_oklab().b) > VIVID;
    let shades = own.clone().filter(is_vivid).flat_map(|color| [color.lit(0.55), color.lit(0.25)]);
    let [backdrop, glow] = [ramp.backdrop(), ramp.at(0.57)].map(Rgb::to_oklab);
    // Each has its distance to the nearest colour so far. A dark one needs more room.
    let with_distance = |color: Rgb| {
        let own = color.to_oklab();
        (color, (0.55 * distance(own, backdrop)).min(1.2 * distance(own, glow)))
    };
    let mut candidates: Vec<(Rgb, f32)> = own.chain(shades).map(with_distance).collect();
    let farthest = || {
        let &(chosen, _) = candidates.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        for (color, nearest) in &mut candidates {
            *nearest = nearest.min(distance(color.to_oklab(), chosen.to_oklab()));
        }
        Some(chosen)
    };
    std::iter::from_fn(farthest).take(count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_random_palette_starts_dark_is_bright_past_its_middle_and_has_two_hues() {
        let palettes: Vec<Palette> = (0..200).map(random_palette).collect();
        for palette in &palettes {
            let ramp = palette.ramp();
            assert!(ramp.backdrop().luma() < 20 && ramp.at(0.57).luma() > 190, "{palette:?}");
            let [early, late] = [0.3, 0.85].map(|at| ramp.at(at).to_okhsl().hue.into_degrees());
            assert!(OklabHue::new(early - late).into_degrees().abs() > 45.0, "{palette:?}");
        }
        assert!(palettes.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
