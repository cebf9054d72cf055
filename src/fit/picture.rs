//! Fits the ink of a picture, and judges the result.

use nalgebra::Matrix2;

use super::error::FitError;
use crate::base::{Decimal, Fraction, Progress};
use crate::fractal::ifs::fit::{self, FitOptions, Fitter};
use crate::fractal::ifs::{Affine, WrittenMap};
use crate::kinds::ifs::{FittedLook, Ifs};
use crate::picture::{Bounds, ExactPoint, Frame, Grid, Mask, Point, View};
use crate::scene::{Exports, Kind};
use crate::scene::{Job, Numbers, RenderError};

/// A larger picture is reduced to at most this many pixels a side.
const LONGEST_SIDE: usize = 1024;
/// Weights of their own, or more points, must bring this much overlap.
const WORTHWHILE: f64 = 0.004;
const MANY_POINTS: u64 = 10_000_000;

/// The ink of a picture, as a strength for each pixel that is 0 where there is none.
pub struct FitPicture {
    shades: Grid<f32>,
    /// The width and the height of the original, in these pixels.
    size: Point,
    /// How many times smaller it is than the original.
    pub reduction: usize,
    /// How many specks were left out.
    pub specks: usize,
}

/// The result of a fit.
pub struct Fit {
    pub system: Ifs,
    /// The ink, as a system with the same frame.
    pub picture: Ifs,
    /// The ink's width over its height.
    pub aspect: f64,
    pub maps: Vec<WrittenMap>,
    /// The intersection over the union of the ink and the pixels that the scene's chaos game hits.
    pub overlap: f64,
    /// The Hausdorff distance between the ink and its copies, in the scene's units and in pixels.
    pub collage_distance: (f64, f64),
    /// Whether the attractor is unlike the ink, even allowing for the width of the pen.
    pub is_poor: bool,
    pub warning: Option<String>,
}

/// A map with this many decimals, unless its numbers are simpler than that.
pub fn written(map: &Affine, decimals: i32, weight: Option<f64>) -> WrittenMap {
    let rounded =
        |number: f64, decimals: i32| (number * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    let tidy = |number: f64| {
        let near = Fraction::near(number);
        if near.to_string().len() <= 9 {
            near
        } else {
            Fraction::shortest(rounded(number, decimals) + 0.0)
        }
    };
    WrittenMap {
        numbers: map.numbers().into_iter().map(tidy).collect(),
        weight: weight.map(|weight| rounded(weight, 4).max(1e-4)),
    }
}

impl FitPicture {
    pub fn new(shades: &Grid<f32>) -> Self {
        let reduction = shades.width().max(shades.height()).div_ceil(LONGEST_SIDE);
        let size = Point::new(shades.width() as f64, shades.height() as f64) / reduction as f64;
        let mut reduced = Grid::filled(size.x.ceil() as usize, size.y.ceil() as usize, 0f32);
        for (y, row) in shades.rows().enumerate() {
            for (x, part) in row.chunks(reduction).enumerate() {
                let cell = &mut reduced[(x, y / reduction)];
                *cell = part.iter().copied().fold(*cell, f32::max);
            }
        }
        let specks = fit::erase_specks(&mut reduced);
        Self { shades: reduced, size, reduction, specks }
    }

    fn ink(&self) -> Grid<bool> {
        self.shades.map(|&shade| shade > 0.0)
    }

    /// The map from its pixels to the scene's plane, in which its longer side runs from 0 to 1.
    fn to_plane(&self) -> Affine {
        let pitch = self.size.max().recip();
        Affine {
            linear: Matrix2::new(pitch, 0.0, 0.0, -pitch),
            offset: Point::new(0.0, self.size.y * pitch),
        }
    }

    /// The view that shows a box of its pixels.
    fn framing(&self, size: Point) -> View {
        let exact =
            |number: f64| Decimal::from_float_exp(((number * 1e12).round() / 1e12).into(), 13);
        let center = self.to_plane().apply(size / 2.0);
        View::upright(
            ExactPoint { x: exact(center.x), y: exact(center.y) },
            exact(size.min() / 2.0 / self.size.max()).to_float_exp(),
        )
    }

    /// The pixels that a system's chaos game hits.
    fn hits(&self, system: &Ifs) -> Result<Grid<bool>, RenderError> {
        let frame = Frame::square(self.shades.width(), self.shades.height());
        let system = system.seen_in(self.framing(frame.middle() * 2.0));
        system.validate()?;
        Ok(match Job::standalone(frame, &(), |job| system.numbers(job))? {
            Numbers::Grid(hits) => hits.map(|&count| count > 0),
            _ => self.shades.map(|_| false),
        })
    }

    fn overlap(&self, hits: &Grid<bool>) -> f64 {
        let pairs = || {
            hits.cells().iter().zip(self.shades.cells()).map(|(&hit, &shade)| (hit, shade > 0.0))
        };
        pairs().filter(|&(a, b)| a && b).count() as f64
            / pairs().filter(|&(a, b)| a || b).count() as f64
    }

    /// The largest distance from the ink to its copies, or from those to the ink, in pixels.
    fn collage_distance(&self, maps: &[Affine]) -> f64 {
        let ink = self.ink();
        let margin = self.shades.width().max(self.shades.height()) / 2;
        let blank = Grid::filled(ink.width() + 2 * margin, ink.height() + 2 * margin, false);
        let mut whole = blank.clone();
        let mut copies = blank;
        whole.paste(&ink, (margin, margin));
        for (x, y) in ink.inked() {
            for map in maps {
                let point = map.apply(crate::picture::pixel_center(x, y)).add_scalar(margin as f64);
                copies[(
                    (point.x as usize).min(whole.width() - 1),
                    (point.y as usize).min(whole.height() - 1),
                )] = true;
            }
        }
        crate::measure::distance::hausdorff(&whole, &copies)
    }

    pub fn fit(&self, options: FitOptions, progress: Progress<'_>) -> Result<Fit, RenderError> {
        let ink = self.ink();
        ink.ink_bounds().ok_or(FitError::Blank)?;
        let fitter = Fitter::new(&ink).ok_or(FitError::TooSmall)?;
        let mut maps = fitter.search(options, progress, &mut |_| {})?.maps;
        maps.sort_by(|a, b| b.contraction().total_cmp(&a.contraction()));
        let followed = Some(fit::weights(&self.shades, &maps));
        let fractions = fitter.fractions(&maps);
        let fractions = Some(
            fractions.iter().map(|fraction| fraction / fractions.iter().sum::<f64>()).collect(),
        );
        let choices = if fit::has_grey_levels(&self.shades) {
            vec![followed]
        } else {
            vec![None, fractions, followed]
        };
        let fit = self.best_of(&maps, &choices, progress)?;
        let is_poor = fit::is_poor(fit.overlap, &ink, &self.hits(&fit.system)?);
        let warning = is_poor.then(|| {
            format!(
                "this is a poor fit: the attractor and the ink overlap by only {:.2}. More --maps or --effort may help.",
                fit.overlap
            )
        });
        Ok(Fit { is_poor, warning, ..fit })
    }

    /// The system of these maps, with the first choice of weights that no later one clearly beats.
    pub(super) fn best_of(
        &self,
        maps: &[Affine],
        choices: &[Option<Vec<f64>>],
        progress: Progress<'_>,
    ) -> Result<Fit, RenderError> {
        let ink = self.ink();
        let to_plane = self.to_plane();
        let (mask, bounds) = Mask::new(&ink).zip(ink.ink_bounds()).ok_or(FitError::TooSmall)?;
        let corners = [bounds.low, bounds.high]
            .map(|corner| to_plane.apply(corner).map(|along| (along * 1e5).round() / 1e5));
        let mut best: Option<(Ifs, Vec<WrittenMap>, f64)> = None;
        for points in [None, Some(MANY_POINTS)] {
            for weights in choices {
                progress.cancel.check()?;
                let row = |(at, map): (usize, &Affine)| {
                    written(
                        &map.conjugated(&to_plane),
                        5,
                        weights.as_ref().map(|weights| weights[at]),
                    )
                };
                let rows: Vec<WrittenMap> = maps.iter().enumerate().map(row).collect();
                let system = Ifs::fitted_to(Bounds::around(corners), rows.clone())
                    .drawn_as(FittedLook::Chaos(points));
                let overlap = self.overlap(&self.hits(&system)?);
                if best.as_ref().is_none_or(|best| overlap > best.2 + WORTHWHILE) {
                    best = Some((system, rows, overlap));
                }
            }
        }
        let (system, rows, overlap) = best.ok_or(FitError::TooSmall)?;
        let distance = self.collage_distance(maps);
        Ok(Fit {
            picture: system.drawn_as(FittedLook::Picture(mask)),
            system: system.seen_in(self.framing(self.size)),
            aspect: bounds.size().x / bounds.size().y,
            maps: rows,
            overlap,
            collage_distance: (distance / self.size.max(), distance * self.reduction as f64),
            is_poor: false,
            warning: None,
        })
    }
}
