//! Finds the set that a picture or a stack shows, and says how it was found.

use rayon::prelude::*;

use super::levels::{self, Stretch};
use super::{Picture, PictureOptions, PicturePage, labels};
use crate::base::text::{counted, significant};
use crate::formats::data::{DataError, Remarks};
use crate::measure::boxes::CellSet;
use crate::measure::ink::{self, GreyImage, Ink, InkOptions, InkRule, Polarity};
use crate::picture::Grid;

/// Values are scaled to whole masses that sum to about this.
const TOTAL_MASS: f64 = 4e9;

/// What a pixel weighs in the generalised dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mass {
    /// Every pixel of ink weighs the same.
    Ink,
    Value,
}

pub struct InkSet {
    pub set: CellSet,
    /// Whether it is better measured as a surface.
    pub is_photograph: bool,
}

/// The numbers of some pages, for checks that need them all.
fn numbers(pages: &[PicturePage]) -> impl ParallelIterator<Item = f32> {
    pages.par_iter().flat_map_iter(|page| -> Box<dyn Iterator<Item = f32>> {
        match page {
            PicturePage::Bytes(grid) => Box::new(grid.cells().iter().map(|&level| level.into())),
            PicturePage::Numbers(grid) => Box::new(grid.cells().iter().copied()),
            PicturePage::Colors(_) => Box::new([-1.0].into_iter()),
        }
    })
}

impl Picture {
    /// With `needs_masses`, the set has the pixels' values too, if they are amounts of something.
    pub fn into_mask(
        mut self,
        options: &PictureOptions,
        needs_masses: bool,
        remarks: &mut Remarks,
    ) -> Result<InkSet, DataError> {
        let (width, height) = self.pages[0].size();
        remarks.notes.extend(
            (self.pages.len() > 1)
                .then(|| format!("a stack of {width}x{height}x{}", self.pages.len())),
        );
        let is_deep = self.is_matrix || matches!(self.pages[0], PicturePage::Numbers(_));
        let wants_values = needs_masses && options.mass.map_or(is_deep, |mass| mass == Mass::Value);
        let values = wants_values
            .then(|| self.pages.iter().map(|page| page.clone().into_numbers()).collect::<Vec<_>>());
        let is_automatic = options.ink.threshold.is_none() && !options.edges;
        if let ([page], true, None, None) =
            (&mut self.pages[..], is_automatic, options.level, options.ink.polarity)
        {
            labels::reduce_to_mask(page, remarks);
        }
        let level = options
            .level
            .or_else(|| (is_automatic && self.counts_from_zero(remarks)).then_some(0.0));
        let Ink { mut pages, rule, is_photograph, .. } = match level {
            Some(level) => {
                self.above(level, options.ink.polarity.unwrap_or(Polarity::Light), remarks)
            }
            None => self.thresholded(options, remarks)?,
        };
        if let ([page], false) = (&mut pages[..], options.keeps_frame)
            && let Some(thickness) = ink::remove_frame(page)
        {
            remarks.warnings.push(format!(
                "a frame of {} around the ink was left out. --keep-frame counts it.",
                counted(thickness as u64, "pixel")
            ));
        }
        let mut set = CellSet::of(pages);
        let are_amounts = options.mass.is_some() || rule != InkRule::Labels;
        // Without a clear background, every pixel has its share of the mass.
        let within = (!is_photograph).then_some(&set.pages[..]);
        set.masses = values.filter(|_| are_amounts).and_then(|values| masses(&values, within));
        if needs_masses {
            remarks.notes.push(match set.masses {
                Some(_) => "for --q, a pixel weighs its value (or --mass ink)".to_owned(),
                None if options.mass == Some(Mass::Value) => return Err(DataError::NoMasses),
                None => "for --q, all ink weighs the same (or --mass value)".to_owned(),
            });
        }
        Ok(InkSet { set, is_photograph })
    }

    /// Whether 0 means "nothing here": in a mask of 0 and 1, and in a matrix of sparse amounts.
    fn counts_from_zero(&self, remarks: &mut Remarks) -> bool {
        let is_bit =
            |number: f32| number == 0.0 || number.to_bits() == 1f32.to_bits() || number.is_nan();
        if numbers(&self.pages).all(is_bit) {
            return true;
        }
        let tally = |number: f32| [usize::from(number == 0.0), usize::from(number < 0.0), 1];
        let is_sparse = self.is_matrix && {
            let [zeros, negatives, all] = numbers(&self.pages)
                .map(tally)
                .reduce(|| [0; 3], |a, b| [0, 1, 2].map(|at| a[at] + b[at]));
            negatives == 0 && 4 * zeros > all
        };
        let top = if is_sparse { numbers(&self.pages).reduce(|| 0.0, f32::max) } else { 0.0 };
        remarks.warnings.extend((is_sparse && numbers(&self.pages).any(|number| number > 0.0 && number < top)).then(|| {
            "the numbers differ, and all above 0 were taken as ink. --level sets another threshold.".to_owned()
        }));
        is_sparse
    }

    fn above(self, level: f64, polarity: Polarity, remarks: &mut Remarks) -> Ink {
        let is_light = polarity == Polarity::Light;
        remarks
            .notes
            .push(format!("ink is what is {} {level}", if is_light { "above" } else { "at most" }));
        let is_ink = |&number: &f32| !number.is_nan() && (number > level as f32) == is_light;
        let pages =
            self.pages.into_par_iter().map(|page| page.into_numbers().map(is_ink)).collect();
        Ink { pages, threshold: 0, rule: InkRule::Shade(polarity), is_photograph: false }
    }

    fn thresholded(
        self,
        options: &PictureOptions,
        remarks: &mut Remarks,
    ) -> Result<Ink, DataError> {
        let stretch = Stretch::of(&self.pages);
        let missing: Vec<Option<Grid<bool>>> = self
            .pages
            .iter()
            .map(|page| match page {
                PicturePage::Numbers(grid) if grid.cells().iter().any(|number| number.is_nan()) => {
                    Some(grid.map(|number| number.is_nan()))
                }
                _ => None,
            })
            .collect();
        let mut greys: Vec<GreyImage> =
            self.pages.into_par_iter().map(|page| levels::grey(page, stretch)).collect();
        // Each page's border has its own colour, so a stack's ink is found by its brightness.
        if greys.len() > 1 {
            for page in &mut greys {
                page.contrast = None;
            }
        }
        let mut ink_options = options.ink;
        if options.edges {
            greys = greys.iter().map(ink::edges).collect();
            ink_options = InkOptions { polarity: Some(Polarity::Dark), ..ink_options };
        }
        let mut ink = ink::separate(&greys, ink_options).ok_or(DataError::BlankPicture)?;
        for (page, missing) in ink.pages.iter_mut().zip(&missing) {
            let pairs = page.cells_mut().iter_mut().zip(missing.iter().flat_map(Grid::cells));
            pairs.for_each(|(cell, is_missing)| *cell &= !is_missing);
        }
        let own = stretch.map(|stretch| {
            format!(" (the value {})", significant(stretch.number(ink.threshold), 3))
        });
        let grey = format!("grey {}{}", ink.threshold, own.unwrap_or_default());
        remarks.notes.push(match ink.rule {
            _ if options.edges => "ink is where the shade changes".to_owned(),
            InkRule::Shade(Polarity::Dark) => format!("ink is dark, up to {grey}"),
            InkRule::Shade(Polarity::Light) => format!("ink is light, above {grey}"),
            InkRule::Color => "ink is what differs from the background's colour".to_owned(),
            InkRule::Labels => "it is a mask of labels, and every label is ink".to_owned(),
        });
        remarks.notes.extend(
            stretch
                .filter(|stretch| stretch.has_outliers)
                .map(|_| "a few hot or dead pixels were clipped".to_owned()),
        );
        remarks.warnings.extend((ink.is_photograph && !options.edges).then(|| {
            "the ink is not clearly separate from the background, so this may be the dimension of a photograph's lighting. `measure surface` measures its texture. Or choose the ink with --region, --channel, --threshold or --edges, and check it with --save-mask.".to_owned()
        }));
        Ok(ink)
    }
}

/// The values as whole masses, only `within` the ink if that is given. `None` if any is negative,
/// or all are 0.
fn masses(values: &[Grid<f32>], within: Option<&[Grid<bool>]>) -> Option<Vec<Grid<u32>>> {
    let value = |z: usize, at: usize| {
        let (value, is_in) = (
            values[z].cells()[at],
            within.is_none_or(|pages| pages[z].cells().get(at) == Some(&true)),
        );
        if is_in && !value.is_nan() { f64::from(value) } else { 0.0 }
    };
    let of_page = |z: usize| (0..values[z].cells().len()).map(move |at| value(z, at));
    let all = || (0..values.len()).flat_map(of_page);
    let total: f64 = all().sum();
    let scaled = |z: usize| {
        Grid::from_cells(
            values[z].width(),
            of_page(z).map(|value| (value / total * TOTAL_MASS).ceil() as u32).collect(),
        )
    };
    (total > 0.0 && all().all(|value| value >= 0.0))
        .then(|| (0..values.len()).map(scaled).collect())
}
