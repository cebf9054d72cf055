//! A word that is made of copies of itself.

use super::error::{FitError, MOST_SEARCHED};
use super::{Fit, FitPicture};
use crate::base::Progress;
use crate::fractal::ifs::fit::word::Word;
use crate::fractal::ifs::fit::{FitOptions, MOST_MAPS};
use crate::fractal::ifs::{Affine, MAX_MAPS};
use crate::kinds::ifs::FittedLook;
use crate::picture::marks::Anchor;
use crate::picture::{Grid, Point, font, pixel_center};
use crate::scene::RenderError;

const MAPS_PER_LETTER: usize = 6;
/// Below this overlap, a word made by strokes is hard to read.
const LEGIBLE: f64 = 0.35;
/// The longer side of the word's picture, at least and about.
const SIDE: f64 = 256.0;

/// Block capitals have a map for each stroke. Other letters, and a given number of maps, are fitted
/// like any picture.
pub fn of_text(
    text: &str,
    options: FitOptions,
    progress: Progress<'_>,
) -> Result<Fit, RenderError> {
    let letters = text.chars().filter(|letter| !letter.is_whitespace()).count();
    let text = text.trim();
    if !text.contains(char::is_alphanumeric) {
        return Err(FitError::NoLetters.into());
    }
    if letters > MAX_MAPS {
        return Err(FitError::TooManyStrokes.into());
    }
    let fit = match Word::new(text).filter(|_| options.maps.is_none()) {
        Some(word) => of_strokes(&word, progress)?,
        None if letters > MOST_SEARCHED => return Err(FitError::TooManyLetters.into()),
        None => {
            let maps = options.maps.unwrap_or((MAPS_PER_LETTER * letters).clamp(16, MOST_MAPS));
            FitPicture::new(&typeset(text)?)
                .fit(FitOptions { maps: Some(maps), ..options }, progress)?
        }
    };

    Ok(Fit { system: fit.system.colored_by_map(), ..fit })
}

fn of_strokes(word: &Word, progress: Progress<'_>) -> Result<Fit, RenderError> {
    if word.maps.len() > MAX_MAPS {
        return Err(FitError::TooManyStrokes.into());
    }
    let scale = (SIDE / word.bounds.size().max()).ceil();
    let size = word.bounds.size() * scale;
    let to_pixels = Affine::new([scale, 0.0, 0.0, -scale, 0.0, size.y]);
    let shade = |x: usize, y: usize| {
        let center = pixel_center(x, y);
        f32::from(word.contains(Point::new(center.x, size.y - center.y) / scale))
    };
    let picture = FitPicture::new(&Grid::from_par_fn(size.x as usize, size.y as usize, shade));
    let maps: Vec<Affine> = word.maps.iter().map(|map| map.conjugated(&to_pixels)).collect();
    let fit = picture.best_of(&maps, &[None], progress)?;
    let warning = (fit.overlap < LEGIBLE).then(|| {
        "so few strokes leave little more than dust. Use a longer word, or --maps 16 for solid letters.".to_owned()
    });
    Ok(Fit { system: fit.system.drawn_as(FittedLook::Detail(1.5)), warning, ..fit })
}

fn typeset(text: &str) -> Result<Grid<f32>, FitError> {
    if let Some(letter) = text.chars().find(|&letter| !font::has(letter)) {
        return Err(FitError::UnknownLetter(letter));
    }
    let height = SIDE * (100.0 / font::width(text, 100.0)).min(1.0);
    let size = Point::new(font::width(text, height) + height / 2.0, 1.5 * height);
    let mut shades = Grid::filled(size.x as usize, size.y as usize, 0.0);
    font::rasterise(text, size / 2.0, Anchor::Middle, height, |x, y, fraction| {
        if fraction > 0.3 && shades.get(x, y).is_some() {
            shades[(x as usize, y as usize)] = 1.0;
        }
    });
    Ok(shades)
}
