//! Quadrants, sextants and octants: any pattern of a cell's pixels, in two colours.

use super::Glyphs;
use crate::picture::Rgb;

const QUADRANTS: [char; 16] =
    [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];

/// Unicode lists the patterns in order, but omits these, which it had already encoded.
const OLDER_SEXTANTS: &[(u8, char)] = &[(0, ' '), (21, '▌'), (42, '▐'), (63, '█')];
#[rustfmt::skip]
const OLDER_OCTANTS: &[(u8, char)] = &[
    (0x00, ' '), (0x01, '\u{1cea8}'), (0x02, '\u{1ceab}'), (0x03, '\u{1fb82}'), (0x05, '▘'),
    (0x0a, '▝'), (0x0f, '▀'), (0x14, '\u{1fbe6}'), (0x28, '\u{1fbe7}'), (0x3f, '\u{1fb85}'),
    (0x40, '\u{1cea3}'), (0x50, '▖'), (0x55, '▌'), (0x5a, '▞'), (0x5f, '▛'), (0x80, '\u{1cea0}'),
    (0xa0, '▗'), (0xa5, '▚'), (0xaa, '▐'), (0xaf, '▜'), (0xc0, '▂'), (0xf0, '▄'), (0xf5, '▙'),
    (0xfa, '▟'), (0xfc, '▆'), (0xff, '█'),
];

/// The character for a `pattern`, which has a bit for each pixel, row by row.
pub fn glyph(glyphs: Glyphs, pattern: u8) -> char {
    let (first, older) = match glyphs {
        Glyphs::Sextant => (0x1fb00, OLDER_SEXTANTS),
        Glyphs::Octant => (0x1cd00, OLDER_OCTANTS),
        _ => return QUADRANTS[usize::from(pattern % 16)],
    };
    match older.binary_search_by_key(&pattern, |&(pattern, _)| pattern) {
        Ok(found) => older[found].1,
        Err(skipped) => char::from_u32(first + u32::from(pattern) - skipped as u32).unwrap_or(' '),
    }
}

/// The pattern and the lighter and darker colour that leave the least squared error.
pub fn split(colors: &[Rgb]) -> (u8, Rgb, Rgb) {
    let values = |at: usize| colors[at].0.map(i32::from);
    let count = colors.len() as i32;
    let total = (0..colors.len())
        .map(values)
        .fold([0; 3], |sum, color| std::array::from_fn(|c| sum[c] + color[c]));
    // Try every split in Gray-code order, so that each differs from the last by one pixel. The best
    // is the one whose means lie furthest apart, weighted by the sizes of its sides.
    let mut sum = [0; 3];
    let mut best = (0, 0.0);
    let splits =
        if colors.iter().all(|&color| color == colors[0]) { 1 } else { 1u8 << (colors.len() - 1) };
    for step in 1..splits {
        let pattern = step ^ step >> 1;
        let changed = step.trailing_zeros() as usize;
        let sign = if pattern >> changed & 1 == 1 { 1 } else { -1 };
        let color = values(changed);
        sum = std::array::from_fn(|c| sum[c] + sign * color[c]);
        let size = pattern.count_ones() as i32;
        let apart: i32 = (0..3).map(|c| (sum[c] * count - total[c] * size).pow(2)).sum();
        let gain = apart as f32 / (size * (count - size)) as f32;
        best = if gain > best.1 { (pattern, gain) } else { best };
    }
    let side = |bit: u8| {
        Rgb::mean((0..colors.len()).filter(|at| best.0 >> at & 1 == bit).map(|at| colors[at]))
            .unwrap_or(colors[0])
    };
    let chosen = side(1);
    let rest = side(0);
    if chosen.luma() >= rest.luma() {
        (best.0, chosen, rest)
    } else {
        (!best.0 & u8::MAX >> (8 - colors.len()), rest, chosen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    /// The squared error that is left when each side of a pattern takes its mean.
    fn error(colors: &[Rgb], pattern: u8) -> f64 {
        let spread = |bit: u8, channel: usize| {
            let side: Vec<f64> = (0..colors.len())
                .filter(|at| pattern >> at & 1 == bit)
                .map(|at| colors[at].0[channel].into())
                .collect();
            let mean = side.iter().sum::<f64>() / side.len() as f64;
            side.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
        };
        (0..3).map(|channel| spread(0, channel) + spread(1, channel)).sum()
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn no_other_pattern_fits_better(colors in prop::collection::vec(any::<[u8; 3]>().prop_map(Rgb), 4..=8)) {
            let least = (0..=255).map(|pattern| error(&colors, pattern)).fold(f64::MAX, f64::min);
            prop_assert!(error(&colors, split(&colors).0) < least + 0.5);
        }
    }
}
