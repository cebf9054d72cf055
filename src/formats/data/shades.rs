//! The ink of a file with its strength, for fitting.

use super::content::Content;
use super::picture::Picture;
use super::{DataError, DataFile, Remarks};
use crate::formats::FileError;
use crate::measure::boxes::SetSource;
use crate::picture::Grid;

/// Faint pixels this far from all ink are no soft edge, and no ringing of a JPEG.
const FAR: usize = 12;
/// They are ink too, if there is one of them for this many pixels of ink.
const FAINT_ONE_IN: usize = 50;

impl DataFile {
    /// How much each pixel of ink differs from the background, and 0 for the others.
    pub fn shades(mut self) -> Result<(Grid<f32>, Remarks), FileError> {
        let path = self.path.clone();
        let picture_options = self.options.picture;
        let mut values = None;
        if self.content.is_picture(&self.options) {
            let picture: Picture =
                self.content.into_picture(&self.options).map_err(|error| error.within(&path))?;
            if picture.pages.len() > 1 {
                return Err(FileError::of(&path, DataError::StackIsNoPicture(picture.pages.len())));
            }
            values = (!picture_options.edges).then(|| picture.pages[0].clone().into_numbers());
            let chosen = &mut self.options.picture;
            chosen.page = None;
            chosen.region = None;
            chosen.channel = None;
            self.content = Content::Picture(picture);
        }
        let (set, mut remarks) = self.into_cells()?;
        let is_photograph = set.origin == SetSource::Photograph;
        let [ink] = &set.pages[..] else {
            return Err(FileError::of(&path, DataError::StackIsNoPicture(set.pages.len())));
        };
        if is_photograph {
            remarks.warnings = vec![
                "the ink is not clearly separate from the background. Choose it with --region, --channel, --threshold or --edges.".to_owned(),
            ];
        }
        let values = values
            .filter(|values| (values.width(), values.height()) == (ink.width(), ink.height()));
        let Some((values, (background, is_flat))) =
            values.and_then(|values| background(&values, ink).map(|found| (values, found)))
        else {
            return Ok((ink.map(|&is_ink| f32::from(is_ink)), remarks));
        };
        let mut shades = values;
        shades
            .cells_mut()
            .iter_mut()
            .for_each(|value| *value = (*value - background).abs().max(0.0));
        let is_automatic =
            picture_options.ink.threshold.is_none() && picture_options.level.is_none();
        if is_automatic && is_flat && (is_photograph || has_faint_parts(&shades, ink)) {
            remarks
                .notes
                .push("faint parts count as ink too, since the background is even".to_owned());
            remarks.warnings.retain(|_| !is_photograph);
        } else {
            for (shade, &is_ink) in shades.cells_mut().iter_mut().zip(ink.cells()) {
                *shade = if is_ink { shade.max(1e-6) } else { 0.0 };
            }
        }
        Ok((shades, remarks))
    }
}

/// The background's value, and whether nearly all of the picture's border has exactly that.
fn background(values: &Grid<f32>, ink: &Grid<bool>) -> Option<(f32, bool)> {
    let border = crate::measure::ink::border(values).zip(crate::measure::ink::border(ink));
    let mut border: Vec<f32> =
        border.filter(|&(_, is_ink)| !is_ink).map(|(value, _)| value).collect();
    border.sort_by(f32::total_cmp);
    let middle = *border.get(border.len() / 2).filter(|value| value.is_finite())?;
    let same = border.iter().filter(|value| value.to_bits() == middle.to_bits()).count();
    Some((middle, 10 * same > 9 * border.len()))
}

fn has_faint_parts(shades: &Grid<f32>, ink: &Grid<bool>) -> bool {
    let mut near = Grid::filled(ink.width().div_ceil(FAR), ink.height().div_ceil(FAR), false);
    ink.inked().for_each(|(x, y)| near[(x / FAR, y / FAR)] = true);
    let near = Grid::from_fn(near.width(), near.height(), |x, y| {
        near.around(x, y, 1).any(|&is_ink| is_ink)
    });
    let far = shades
        .map(|&shade| shade > 0.0)
        .inked()
        .filter(|&(x, y)| !near[(x / FAR, y / FAR)])
        .count();
    far * FAINT_ONE_IN > ink.inked().count()
}
