//! Finds the set that a picture or a stack shows, and says how it was found.

use rayon::prelude::*;

use super::levels::{self, Stretch};
use super::{MOST_VOXELS, Picture, PictureOptions, PicturePage, labels};
use crate::base::text::{counted, significant};
use crate::formats::data::{DataError, Remarks};
use crate::measure::boxes::{CellSet, SetSource, TOTAL_MASS};
use crate::measure::ink::{self, GreyImage, Ink, InkOptions, InkRule, Polarity};
use crate::measure::{Adjustment, Data, Dataset, Method, Treatment};
use crate::picture::Grid;

/// No value lies between these fractions of the greatest, if a faint background lies below them.
const FAINT_GAP: [f32; 2] = [0.15, 0.4];
/// Voxels that are more than this many times as deep as wide are made into cubes.
const DEEP_VOXEL: f64 = 1.2;

/// What a pixel weighs in the generalised dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mass {
    /// Every pixel of ink weighs the same.
    Ink,
    Value,
}

/// The numbers of some pages, for checks that need them all.
fn numbers(pages: &[PicturePage]) -> impl ParallelIterator<Item = f32> {
    pages.par_iter().flat_map_iter(|page| -> Box<dyn Iterator<Item = f32>> {
        match page {
            PicturePage::Bytes(grid) => Box::new(grid.cells().iter().map(|&level| level.into())),
            PicturePage::Numbers(grid) => Box::new(grid.cells().iter().copied()),
            PicturePage::Colors(_) | PicturePage::DeepColors(..) => Box::new([-1.0].into_iter()),
        }
    })
}

impl Picture {
    /// Its ink. If the method has orders q, the set has the pixels' values too, if they are amounts of something.
    pub(super) fn into_mask(
        mut self,
        method: &Method,
        options: &PictureOptions,
        remarks: &mut Remarks,
    ) -> Result<Dataset, DataError> {
        self.pages = self.pages.into_iter().map(PicturePage::shallow).collect();
        let needs_masses = !method.moments.is_empty();
        let mends = method.treatment == Treatment::Adjusted;
        let depth_ratio =
            self.metadata.pixel_size.as_ref().and_then(|size| Some(size.depth? / size.width));
        let (width, height) = self.pages[0].size();
        remarks.notes.extend(
            (self.pages.len() > 1)
                .then(|| format!("a stack of {width}x{height}x{}", self.pages.len())),
        );
        let is_deep = self.metadata.is_matrix || matches!(self.pages[0], PicturePage::Numbers(_));
        let wants_values = needs_masses && options.mass.map_or(is_deep, |mass| mass == Mass::Value);
        let values = wants_values
            .then(|| self.pages.iter().map(|page| page.clone().into_numbers()).collect::<Vec<_>>());
        let is_automatic = options.ink.threshold.is_none() && !options.edges;
        let (ink, mended) =
            self.into_ink(options, is_automatic, mends && !wants_values, remarks)?;
        let set_of = |ink: Ink| {
            CellSet::new(
                ink.pages,
                if ink.is_photograph && is_automatic {
                    SetSource::Photograph
                } else {
                    SetSource::Pixels
                },
            )
        };
        let (mut adjustments, mut unadjusted, ink) = match mended {
            Some((adjustment, mended)) => (vec![adjustment], Some(set_of(ink)), mended),
            None => (Vec::new(), None, ink),
        };
        let rule = ink.rule;
        let is_photograph = ink.is_photograph;
        let mut set = set_of(ink);
        if let ([page], false) = (&mut set.pages[..], options.keeps_border)
            && let Some(thickness) = ink::remove_border(page)
        {
            remarks.warnings.push(format!(
                "a frame of {} around the ink was left out. --keep-frame counts it.",
                counted(thickness as u64, "pixel")
            ));
        }
        let are_amounts = options.mass.is_some() || rule != InkRule::Labels;
        // Without a clear background, every pixel has its fraction of the mass.
        let within = (!is_photograph).then_some(&set.pages[..]);
        set.masses = values.filter(|_| are_amounts).and_then(|values| masses(&values, within));
        if needs_masses {
            remarks.notes.push(match set.masses {
                Some(_) => "for --q, a pixel weighs its value (or --mass ink)".to_owned(),
                None if options.mass == Some(Mass::Value) => return Err(DataError::NoMasses),
                None => "for --q, all ink weighs the same (or --mass value)".to_owned(),
            });
        }
        if let Some((ratio, cubic)) = depth_ratio
            .filter(|_| mends)
            .and_then(|ratio| Some((ratio, with_cubic_voxels(&set, ratio)?)))
        {
            adjustments.push(Adjustment::DeepVoxels { ratio });
            unadjusted.get_or_insert(std::mem::replace(&mut set, cubic));
        }
        Ok(Dataset {
            adjustments,
            unadjusted: unadjusted.map(Data::from),
            ..Data::from(set).into()
        })
    }

    /// The ink as it stands and, if it `mends` and has found a fault, as it is mended.
    fn into_ink(
        mut self,
        options: &PictureOptions,
        is_automatic: bool,
        mends: bool,
        remarks: &mut Remarks,
    ) -> Result<(Ink, Option<(Adjustment, Ink)>), DataError> {
        if let ([page], true, None, None) =
            (&mut self.pages[..], is_automatic, options.level, options.ink.polarity)
        {
            labels::reduce_to_mask(page, remarks);
        }
        let polarity = options.ink.polarity.unwrap_or(Polarity::Light);
        Ok(match options.level {
            Some(level) => (self.above(level, polarity, remarks), None),
            None if is_automatic && self.counts_from_zero() => {
                self.above_zero(polarity, mends, remarks)
            }
            None => self.thresholded(options, mends && is_automatic, remarks)?,
        })
    }

    /// Whether 0 means "nothing here": in a mask of 0 and 1, and in a matrix of sparse amounts.
    fn counts_from_zero(&self) -> bool {
        let is_bit =
            |number: f32| number == 0.0 || number.to_bits() == 1f32.to_bits() || number.is_nan();
        if numbers(&self.pages).all(is_bit) {
            return true;
        }
        let tally = |number: f32| [usize::from(number == 0.0), usize::from(number < 0.0), 1];
        self.metadata.is_matrix && {
            let [zeros, negatives, all] = numbers(&self.pages)
                .map(tally)
                .reduce(|| [0; 3], |a, b| [0, 1, 2].map(|at| a[at] + b[at]));
            negatives == 0 && 4 * zeros > all
        }
    }

    /// Every amount above 0, and if many faint ones lie far below the rest, only that rest.
    fn above_zero(&self, polarity: Polarity, mends: bool, remarks: &mut Remarks) -> (Ink, Mended) {
        let top = numbers(&self.pages).reduce(|| 0.0, f32::max);
        let [low, high] = FAINT_GAP.map(|fraction| fraction * top);
        let count = |from: f32, to: f32| {
            numbers(&self.pages).filter(|&number| from < number && number <= to).count()
        };
        let faint = count(0.0, low);
        let bright = count(high, top);
        if mends && count(low, high) == 0 && faint > bright / 2 && bright >= 100 {
            let level = numbers(&self.pages)
                .filter(|&number| number <= low)
                .reduce(|| 0.0, f32::max)
                .into();
            let mended =
                (Adjustment::FaintBackground { level }, self.above(level, polarity, remarks));
            return (self.above(0.0, polarity, &mut Remarks::default()), Some(mended));
        }
        remarks.warnings.extend(numbers(&self.pages).any(|number| number > 0.0 && number < top).then(|| {
            "the numbers differ, and all above 0 were taken as ink. --level sets another threshold.".to_owned()
        }));
        (self.above(0.0, polarity, remarks), None)
    }

    fn above(&self, level: f64, polarity: Polarity, remarks: &mut Remarks) -> Ink {
        let is_light = polarity == Polarity::Light;
        remarks
            .notes
            .push(format!("ink is what is {} {level}", if is_light { "above" } else { "at most" }));
        let is_ink = |&number: &f32| !number.is_nan() && (number > level as f32) == is_light;
        let pages =
            self.pages.par_iter().map(|page| page.clone().into_numbers().map(is_ink)).collect();
        Ink { pages, threshold: 0, rule: InkRule::Shade(polarity), is_photograph: false }
    }

    fn thresholded(
        self,
        options: &PictureOptions,
        mends: bool,
        remarks: &mut Remarks,
    ) -> Result<(Ink, Mended), DataError> {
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
        let mut ink_options =
            InkOptions { default_polarity: self.metadata.high_shade, ..options.ink };
        if options.edges {
            greys = greys.iter().map(ink::edges).collect();
            ink_options = InkOptions { polarity: Some(Polarity::Dark), ..ink_options };
        }
        let mut ink = ink::separate(&greys, ink_options).ok_or(DataError::BlankPicture)?;
        for (page, missing) in ink.pages.iter_mut().zip(&missing) {
            let pairs = page.cells_mut().iter_mut().zip(missing.iter().flat_map(Grid::cells));
            pairs.for_each(|(cell, is_missing)| *cell &= !is_missing);
        }
        if let ([page], [None], true) = (&greys[..], &missing[..], mends && ink.is_photograph)
            && let Some(evened) = ink::separate_evened(&page.grey, options.ink.polarity)
        {
            let shade =
                if evened.rule == InkRule::Shade(Polarity::Dark) { "darker" } else { "lighter" };
            remarks.notes.push(format!("ink is what is {shade} than its surroundings"));
            return Ok((ink, Some((Adjustment::UnevenLight, evened))));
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
        Ok((ink, None))
    }
}

/// The ink after an adjustment, if one was made.
type Mended = Option<(Adjustment, Ink)>;

/// The stack with its pages repeated, so that they lie as far apart as its pixels.
fn with_cubic_voxels(set: &CellSet, ratio: f64) -> Option<CellSet> {
    let depth = (set.pages.len() as f64 * ratio) as usize;
    let fits = depth.saturating_mul(set.pages[0].cells().len()) <= MOST_VOXELS;
    (set.pages.len() > 1 && ratio > DEEP_VOXEL && fits).then(|| {
        let sources = || (0..depth).map(|z| (z as f64 / ratio) as usize);
        let fraction = |&mass: &u32| mass.div_ceil(ratio.ceil() as u32);
        CellSet {
            pages: sources().map(|z| set.pages[z].clone()).collect(),
            masses: set
                .masses
                .as_ref()
                .map(|masses| sources().map(|z| masses[z].map(fraction)).collect()),
            ..*set
        }
    })
}

/// The values as whole masses, only `within` the ink if that is given. `None` if any is negative,
/// or all are 0.
fn masses(values: &[Grid<f32>], within: Option<&[Grid<bool>]>) -> Option<Vec<Grid<u32>>> {
    let value = |z: usize, at: usize| {
        let value = values[z].cells()[at];
        let is_in = within.is_none_or(|pages| pages[z].cells().get(at) == Some(&true));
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
