//! Shading for sixteen colours or none, using glyphs that cover more or less of their cell.

use std::sync::LazyLock;

use palette::Oklab;
use ratatui::style::Color;

use super::ColoredGlyph;
use crate::picture::Rgb;
use crate::term::ColorDepth;
use crate::term::color_depth::{ColorCache, difference, indexed, nearest, oklab_of, rgb_of};

/// A cell's halves are drawn separately if their ink differs by more than this.
const EDGE: u8 = 110;
/// The same, for their lightness.
const LIGHT_EDGE: u8 = 70;

/// An ASCII character for the ink of a cell's halves.
pub fn letter(top: u8, bottom: u8) -> char {
    match (top.abs_diff(bottom) > EDGE, top > bottom) {
        (true, true) => '"',
        (true, false) => 'o',
        _ => by_ink(&[' ', '.', ':', '-', '=', '+', '*', '%', '#'], top, bottom),
    }
}

/// A block or a shade for the ink of a cell's halves.
pub fn block(top: u8, bottom: u8) -> char {
    match (top.abs_diff(bottom) > EDGE, top > bottom) {
        (true, true) => '▀',
        (true, false) => '▄',
        _ => by_ink(&[' ', '░', '▒', '▓', '█'], top, bottom),
    }
}

fn by_ink(ramp: &[char], top: u8, bottom: u8) -> char {
    ramp[(usize::from(top) + usize::from(bottom)) * ramp.len() / 511]
}

/// The nearest of the sixteen that shows against black, for thin glyphs.
pub fn vivid(color: Rgb) -> Color {
    static NEAREST: ColorCache = ColorCache::new();
    // Thin glyphs look dimmer than they are, and would all come out white by lightness alone.
    let stronger = |color: Oklab| Oklab::new(color.l.max(0.6), color.a * 1.6, color.b * 1.6);
    Color::Indexed(
        NEAREST.get(color, |color| nearest(stronger(color), (1..16).filter(|&index| index != 8)).0),
    )
}

/// A shade glyph in two colours, which the eye blends into one.
struct Blend {
    choice: ColoredGlyph,
    appearance: Oklab,
    /// A penalty for the visible grain of two dissimilar colours.
    roughness: f32,
}

static BLENDS: LazyLock<Vec<Blend>> = LazyLock::new(|| {
    let blend = |glyph: char, fraction: f32, fg: u8, bg: u8| Blend {
        choice: (glyph, Color::Indexed(fg), Color::Indexed(bg)),
        appearance: indexed(bg).mix(indexed(fg), fraction).to_oklab(),
        roughness: if glyph == '█' {
            0.0
        } else {
            0.012 * difference(oklab_of(fg), oklab_of(bg))
        },
    };
    let mut blends: Vec<Blend> = (0..16).map(|color| blend('█', 1.0, color, color % 8)).collect();
    for (bg, fg) in (0..8).flat_map(|bg| (bg + 1..16).map(move |fg| (bg, fg))) {
        blends.extend(
            [('░', 0.25), ('▒', 0.5), ('▓', 0.75)]
                .map(|(glyph, fraction)| blend(glyph, fraction, fg, bg)),
        );
    }
    // Prefer black backgrounds, then the least grain. Keep as many as a byte can index.
    blends.sort_by(|a, b| {
        (a.choice.2 != Color::Indexed(0))
            .cmp(&(b.choice.2 != Color::Indexed(0)))
            .then(a.roughness.total_cmp(&b.roughness))
    });
    blends.truncate(255);
    blends
});

/// Two halves in sixteen colours: as half-blocks at an edge, and else as a blend.
pub fn in_sixteen(top: Rgb, bottom: Rgb) -> ColoredGlyph {
    static BEST: ColorCache = ColorCache::new();
    let (glyph, light, dark) =
        if top.luma() > bottom.luma() { ('▀', top, bottom) } else { ('▄', bottom, top) };
    let is_edge = light.luma() - dark.luma() > LIGHT_EDGE;
    let fg = vivid(light);
    let bg = ColorDepth::Sixteen.background(dark);
    if is_edge && rgb_of(fg) != rgb_of(bg) {
        return (glyph, fg, bg);
    }
    let best = BEST.get(top.mix(bottom, 0.5), |wanted| {
        let cost = |at: &usize| difference(wanted, BLENDS[*at].appearance) + BLENDS[*at].roughness;
        (0..BLENDS.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(0) as u8 + 1
    });
    match BLENDS[usize::from(best) - 1].choice {
        ('█', fg, bg) if fg == bg => (' ', fg, bg),
        choice => choice,
    }
}
