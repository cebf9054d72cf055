//! A `.par` entry's palette, and the rules that choose among its colours.

use super::library::Library;
use super::release::Release;
use crate::formats::FileError;
use crate::formats::foreign::error::FieldProblem;
use crate::formats::foreign::{Field, Fields, SceneBuilder};
use crate::picture::{MOST_COLORS, Rgb};
use crate::scene::{Assignment, Literal};

/// The 64 levels of a channel, one character each.
const LEVELS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
/// The level of the colours that a palette leaves out.
const MISSING: u8 = 40;
/// Old files write a rule's number in place of its name.
#[rustfmt::skip]
const NUMBERED: [(&str, &str); 16] = [
    ("inside=-1", "maxiter"), ("inside=-59", "zmag"), ("inside=-60", "bof60"), ("inside=-61", "bof61"),
    ("inside=-100", "epsiloncross"), ("inside=epscross", "epsiloncross"), ("inside=-102", "period"),
    ("outside=-1", "iter"), ("outside=-2", "real"), ("outside=-3", "imag"), ("outside=-4", "mult"),
    ("outside=-5", "summ"), ("outside=-6", "atan"), ("logmap=yes", "1"), ("logmap=y", "1"), ("logmap=old", "-1"),
];

fn of_levels(levels: [u8; 3]) -> Rgb {
    Rgb(levels.map(|level| level << 2 | level >> 4))
}

/// The VGA's own palette: the 16 colours of text, 16 greys, and nine circles of 24 hues.
fn vga() -> Vec<Rgb> {
    const GREYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
    #[rustfmt::skip]
    const CIRCLES: [[u8; 5]; 9] = [
        [0, 16, 31, 47, 63], [31, 39, 47, 55, 63], [45, 49, 54, 58, 63],
        [0, 7, 14, 21, 28], [14, 17, 21, 24, 28], [20, 22, 24, 26, 28],
        [0, 4, 8, 12, 16], [8, 10, 12, 14, 16], [11, 12, 13, 15, 16],
    ];
    // Colour 6 is brown, where the rule would make it olive.
    let text = (0..16).map(|index: u8| match index {
        6 => [42, 21, 0],
        _ => [2, 1, 0].map(|bit| 42 * (index >> bit & 1) + 21 * (index >> 3)),
    });
    let circles = CIRCLES.into_iter().flat_map(|steps| {
        let level =
            move |hue: usize| steps[(hue % 24).min(16usize.saturating_sub(hue % 24)).min(4)];
        (0..24).map(move |hue| [level(hue), level(hue + 16), level(hue + 8)])
    });
    let all = text.chain(GREYS.map(|grey| [grey; 3])).chain(circles).chain([[0; 3]; 8]);
    all.map(of_levels).collect()
}

/// Three characters are a colour, as is `#rrggbb`, and `<n>` is n colours between its neighbours.
fn decoded(mut text: &str) -> Option<Vec<Rgb>> {
    let mut colors = Vec::<Rgb>::new();
    let mut between = 0u8;
    while !text.is_empty() && colors.len() < MOST_COLORS {
        if let Some((count, rest)) = text.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            between = count.parse().ok()?;
            text = rest;
            continue;
        }
        let (word, rest) = text.split_at_checked(if text.starts_with('#') { 7 } else { 3 })?;
        let levels = word
            .chars()
            .map(|character| Some(LEVELS.find(character)? as u8))
            .collect::<Option<Vec<u8>>>();
        let color = levels
            .and_then(|levels| levels.try_into().ok())
            .map(of_levels)
            .or_else(|| Rgb::parse(word))?;
        let last = colors.last().copied().unwrap_or(color);
        colors.extend(
            (1..=between).map(|step| last.mix(color, f32::from(step) / (f32::from(between) + 1.0))),
        );
        colors.push(color);
        between = 0;
        text = rest;
    }
    Some(colors)
}

fn palette(
    fields: &Fields,
    library: &Library,
    builder: &mut SceneBuilder,
) -> Result<Vec<Rgb>, FileError> {
    let Some(field) = fields.get("colors").or(fields.get("map")) else { return Ok(vga()) };
    let is_file = field.name.eq_ignore_ascii_case("map") || field.value.starts_with('@');
    let file = field.value.trim_start_matches('@');
    let mut colors = match is_file.then(|| library.colors(file)) {
        None => decoded(&field.value).ok_or_else(|| field.error(FieldProblem::Colors))?,
        Some(Some(colors)) => colors?,
        Some(None) => {
            if !file.eq_ignore_ascii_case("default.map") {
                builder.warn(
                    field,
                    "which is not beside this file, so the colours are Fractint's usual ones",
                );
            }
            vga()
        }
    };
    colors.resize(MOST_COLORS, of_levels([MISSING; 3]));
    Ok(colors)
}

/// A field as a word of the setting `fractint`, or `None` if it turns its rule off.
fn rule(field: &Field, release: Release) -> Option<String> {
    let key = field.name.to_lowercase();
    let value = field.value.to_lowercase();
    let parts: Vec<&str> = value.split('/').collect();
    let number = parts[0].parse::<f64>().ok();
    let value =
        match (key.as_str(), NUMBERED.iter().find(|(old, _)| *old == format!("{key}={value}"))) {
            (_, Some((_, name))) => (*name).to_owned(),
            ("reset", _) => release.number().to_string(),
            ("logmap" | "decomp", _) if field.is_off() => return None,
            ("potential" | "decomp", _) if number == Some(0.0) => return None,
            ("biomorph", _) if number.is_none_or(|number| number < 0.0) => return None,
            ("potential", _) => format!(
                "{}/{}",
                parts[0],
                parts.get(1).filter(|slope| !slope.is_empty()).unwrap_or(&"0")
            ),
            ("decomp", _) if number > Some(256.0) => "255".to_owned(),
            _ => parts[0].to_owned(),
        };
    Some(format!("{key}={value}"))
}

/// Sets the colours. `own` holds the rules that the type itself needs.
pub fn write(
    fields: &Fields,
    own: &Fields,
    library: &Library,
    builder: &mut SceneBuilder,
) -> Result<(), FileError> {
    let mut words = Vec::new();
    for field in crate::render::escape::FRACTINT_COLOR_KEYS
        .into_iter()
        .filter_map(|key| own.get(key).or(fields.get(key)))
    {
        let is_known = |word: &str| {
            crate::kinds::new_scene("mandelbrot", &[Assignment::text("fractint", word)]).is_ok()
        };
        match rule(field, Release::of(fields)) {
            Some(word) if is_known(&word) => words.push(word),
            Some(_) => builder.lacks_coloring(field),
            None => {}
        }
    }
    let starts = |key: &str, starts: &[char]| {
        fields.get(key).filter(|field| field.value.to_lowercase().starts_with(starts))
    };
    let is_on = |key: &str| {
        fields.get(key).filter(|field| !field.is_off() && !field.value.starts_with("0/"))
    };
    let filled = starts("fillcolor", &['0', '1', '2', '3', '4', '5', '6', '7', '8', '9'])
        .filter(|_| starts("passes", &['b', 't']).is_some());
    let lacking = [
        is_on("distest"),
        is_on("finattract"),
        is_on("ranges"),
        starts("periodicity", &['-', 's']),
        starts("logmode", &['a']),
        filled,
    ];
    lacking.into_iter().flatten().for_each(|field| builder.lacks_coloring(field));
    builder.set("coloring", "indexed", None);
    builder.set("fractint", words.join(" "), None);
    let colors = palette(fields, library, builder)?;
    builder.put("palette", Literal::List(colors.iter().map(Literal::text).collect()), Vec::new());
    Ok(())
}
