//! A word in block capitals, each stroke of which is a copy of the whole word.

use nalgebra::Matrix2;

use crate::fractal::ifs::Affine;
use crate::picture::{Bounds, Point};

/// In widths of a stroke.
const HEIGHT: f64 = 5.0;
const SPACE: f64 = 2.0;
/// A longer stroke than this fraction of the word is cut in pieces, so that every map contracts.
const LONGEST_STROKE: f64 = 0.65;

/// The strokes of each letter, with y up. `hXYL` and `vXYL` run right and up from (X, Y) for a length
/// L, and `dXYUV` slants up from (X, Y) to (U, V).
#[rustfmt::skip]
const LETTERS: &[(char, &str)] = &[
    ('A', "v004 v304 h044 h122"), ('B', "v005 h142 h122 h102 v331 v311"), ('C', "h044 v013 h004"),
    ('D', "v005 h142 h102 v313"), ('E', "v005 h143 h122 h103"), ('F', "v005 h143 h122"),
    ('G', "h044 v013 h004 v311 h222"), ('H', "v005 v305 h122"), ('I', "h043 v113 h003"),
    ('J', "v314 h004 v011"), ('K', "v005 d1235 d3013"), ('L', "v014 h004"),
    ('M', "v005 v405 d2215 d2235"), ('N', "v005 v405 d3015"), ('O', "h044 h004 v013 v313"),
    ('P', "v005 h143 h123 v331"), ('Q', "h044 h003 v013 v313 d4022"), ('R', "v005 h143 h123 v331 d3022"),
    ('S', "h044 v031 h024 v311 h004"), ('T', "h045 v204"), ('U', "v014 v314 h004"),
    ('V', "d2005 d2045"), ('W', "v005 v405 d1023 d3023"), ('X', "d0035 d3005"),
    ('Y', "v202 d2205 d2245"), ('Z', "h044 d0134 h004"),
    ('0', "h043 h003 v013 v213"), ('1', "v114 h003 h031"), ('2', "h044 v331 h024 v011 h004"),
    ('3', "v305 h043 h122 h003"), ('4', "v305 v032 h023"), ('5', "h044 v031 h023 v311 h003"),
    ('6', "v005 h143 h123 h103 v311"), ('7', "h044 d1034"), ('8', "v005 v305 h142 h122 h102"),
    ('9', "v305 h043 h023 h003 v031"),
    ('!', "v023 h001"), ('?', "h044 v331 h123 h101"), ('-', "h023"), ('+', "h023 v111 v131"),
    ('.', "h001"), (',', "v002"), ('\'', "v032"), (' ', ""),
];

/// The map from the unit square onto a stroke. Its x runs along the stroke, and it never mirrors.
fn stroke(code: &str, left: f64) -> Option<Affine> {
    let digits: Vec<f64> =
        code.chars().filter_map(|digit| digit.to_digit(10)).map(f64::from).collect();
    Some(match (code.chars().next()?, &digits[..]) {
        ('h', &[x, y, length]) => Affine::new([length, 0.0, 0.0, 1.0, left + x, y]),
        ('v', &[x, y, length]) => Affine::new([0.0, -1.0, length, 0.0, left + x + 1.0, y]),
        (_, &[x, y, u, v]) => Affine::new([u - x, -1.0, v - y, 0.0, left + x + 1.0, y]),
        _ => return None,
    })
}

pub struct Word {
    /// The box that it fills.
    pub bounds: Bounds,
    /// The maps from that box onto its strokes.
    pub maps: Vec<Affine>,
}

impl Word {
    /// `None` if it is empty, or has a letter that is not in the table.
    pub fn new(text: &str) -> Option<Self> {
        let mut strokes = Vec::new();
        let mut left = 0.0;
        let unit_square = Bounds::around([Point::zeros(), Point::repeat(1.0)]);
        let around = |strokes: &[Affine]| {
            Bounds::around(
                strokes
                    .iter()
                    .flat_map(|stroke| unit_square.corners().map(|corner| stroke.apply(corner))),
            )
        };
        for letter in text.trim().chars() {
            let (_, codes) = LETTERS.iter().find(|known| known.0 == letter.to_ascii_uppercase())?;
            strokes.extend(codes.split_whitespace().filter_map(|code| stroke(code, left)));
            left = if codes.is_empty() { left + SPACE } else { around(&strokes).high.x + 1.0 };
        }
        let width = Some(left - 1.0).filter(|&width| width > 0.0)?.max(3.0);
        let bounds = Bounds::around([Point::zeros(), Point::new(width, HEIGHT)]);
        let to_square = Affine::onto(bounds).inverse()?;
        let pieces = |stroke: Affine| {
            let count = (stroke.linear.column(0).norm() / (LONGEST_STROKE * width)).ceil();
            (0..count as u32).map(move |piece| {
                let part = Affine {
                    linear: Matrix2::new(1.0 / count, 0.0, 0.0, 1.0),
                    offset: Point::new(f64::from(piece) / count, 0.0),
                };
                stroke.after(&part).after(&to_square)
            })
        };
        Some(Self { bounds, maps: strokes.into_iter().flat_map(pieces).collect() })
    }

    /// Whether a point lies in a stroke.
    pub fn contains(&self, point: Point) -> bool {
        let is_within =
            |source: Point| source.min() >= 0.0 && (self.bounds.high - source).min() >= 0.0;
        self.maps.iter().filter_map(Affine::inverse).any(|back| is_within(back.apply(point)))
    }
}
