//! Makes a scene of the maps that fit a picture or a word.

mod live;
mod text;

use nalgebra::Matrix2;

pub use live::{FitMode, LiveFit};
pub use text::of_text;

use super::Ifs;
use super::system::BoundsType;
use super::system::maps::write_row;
use crate::base::{Fraction, Progress};
use crate::fractal::ifs::fit::{self, Fitter};
use crate::fractal::ifs::{Affine, MAX_MAPS, WrittenMap};
use crate::picture::{Bounds, Frame, Grid, Mask, Point};
use crate::scene::setting::SettingType;
use crate::scene::{Assignment, Job, Literal, Numbers, RenderError, Scene, SceneError};

pub use crate::fractal::ifs::fit::{FitOptions, MOST_MAPS};

/// A larger picture is reduced to at most this many pixels a side.
const LONGEST_SIDE: usize = 1024;
/// Weights of their own, or more points, must bring this much overlap.
const WORTHWHILE: f64 = 0.004;
const MANY_POINTS: u64 = 10_000_000;

#[derive(Debug, thiserror::Error)]
pub enum FitError {
    #[error("the ink is too small to fit. It must reach across {} pixels.", fit::SMALLEST)]
    TooSmall,
    #[error("the picture is blank.")]
    Blank,
    #[error("--text needs a letter or a digit.")]
    NoLetters,
    #[error("--text cannot draw `{0}`. Draw it in a picture, and fit that.")]
    UnknownLetter(char),
    #[error(
        "the text is too long: it has more strokes than the {MAX_MAPS} maps that a system can have."
    )]
    TooManyStrokes,
    #[error(
        "a text with other letters than A to Z, or with --maps, may have {} of them.",
        text::MOST_SEARCHED
    )]
    TooManyLetters,
    #[error("there is no picture to fit. Give one as target=FILE.")]
    NoTarget,
}

impl From<FitError> for RenderError {
    fn from(error: FitError) -> Self {
        SceneError::new(error).into()
    }
}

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
    pub scene: Scene,
    /// The ink, as a scene with the same frame.
    pub picture: Scene,
    /// The ink's width over its height.
    pub aspect: f64,
    /// `a b c d e f` and perhaps a weight, for each map.
    pub rows: Vec<Vec<Fraction>>,
    /// The intersection over the union of the ink and the pixels that the scene's chaos game hits.
    pub overlap: f64,
    /// The Hausdorff distance between the ink and its copies, in the scene's units and in pixels.
    pub collage_distance: (f64, f64),
    /// Whether the attractor is unlike the ink, even allowing for the width of the pen.
    pub is_poor: bool,
    pub warning: Option<String>,
}

impl Fit {
    /// The scene, framed about its attractor, with a colour for each map.
    pub fn by_map(&self) -> Result<Scene, SceneError> {
        let look = [("center", "auto"), ("radius", "auto"), ("coloring", "map")];
        self.scene.with(&look.map(|(name, value)| Assignment::text(name, value)))
    }
}

/// A map with this many decimals, unless its numbers are simpler than that.
fn written(map: &Affine, decimals: i32, weight: Option<f64>) -> WrittenMap {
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

fn maps_setting(rows: &[WrittenMap]) -> Assignment {
    Assignment::new("maps", Literal::List(rows.iter().map(write_row).collect()))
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
    fn framing(&self, size: Point) -> [Assignment; 2] {
        let exact = |number: f64| Literal::number((number * 1e12).round() / 1e12);
        let center = self.to_plane().apply(size / 2.0);
        [
            Assignment::new("center", Literal::List(vec![exact(center.x), exact(center.y)])),
            Assignment::new("radius", exact(size.min() / 2.0 / self.size.max())),
        ]
    }

    /// The pixels that a scene's chaos game hits.
    fn hits(&self, scene: &Scene) -> Result<Grid<bool>, RenderError> {
        let frame = Frame::square(self.shades.width(), self.shades.height());
        let scene = scene.with(
            &[&self.framing(frame.middle() * 2.0)[..], &[Assignment::text("method", "chaos")]]
                .concat(),
        )?;
        Ok(match Job::standalone(frame, &(), |job| scene.numbers(job))? {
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
        let (ink, margin) = (self.ink(), self.shades.width().max(self.shades.height()) / 2);
        let blank = Grid::filled(ink.width() + 2 * margin, ink.height() + 2 * margin, false);
        let (mut whole, mut copies) = (blank.clone(), blank);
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
        let shares = fitter.shares(&maps);
        let shares = Some(shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect());
        let choices = if fit::has_grey_levels(&self.shades) {
            vec![followed]
        } else {
            vec![None, shares, followed]
        };
        let fit = self.best_of(&maps, &choices, progress)?;
        let is_poor = fit::is_poor(fit.overlap, &ink, &self.hits(&fit.scene)?);
        let warning = is_poor.then(|| {
            format!(
                "this is a poor fit: the attractor and the ink overlap by only {:.2}. More --maps or --effort may help.",
                fit.overlap
            )
        });
        Ok(Fit { is_poor, warning, ..fit })
    }

    /// The scene of these maps, with the first choice of weights that no later one clearly beats.
    fn best_of(
        &self,
        maps: &[Affine],
        choices: &[Option<Vec<f64>>],
        progress: Progress<'_>,
    ) -> Result<Fit, RenderError> {
        let (ink, to_plane) = (self.ink(), self.to_plane());
        let (mask, bounds) = Mask::new(&ink).zip(ink.ink_bounds()).ok_or(FitError::TooSmall)?;
        let corners = [bounds.low, bounds.high]
            .map(|corner| to_plane.apply(corner).map(|along| (along * 1e5).round() / 1e5));
        let framed = [
            Assignment::new("frame", BoundsType.write(&Bounds::around(corners))),
            Assignment::text("step", "auto"),
        ];
        let plain = Scene::new(Box::<Ifs>::default()).with(&framed)?;
        let mut best: Option<(Scene, Vec<WrittenMap>, f64)> = None;
        for points in ["auto".to_owned(), MANY_POINTS.to_string()] {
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
                let scene = plain.with(&[
                    maps_setting(&rows),
                    Assignment::text("method", "chaos"),
                    Assignment::text("points", &points),
                ])?;
                let overlap = self.overlap(&self.hits(&scene)?);
                if best.as_ref().is_none_or(|best| overlap > best.2 + WORTHWHILE) {
                    best = Some((scene, rows, overlap));
                }
            }
        }
        let (scene, rows, overlap) = best.ok_or(FitError::TooSmall)?;
        let (numbers, distance) = (
            |row: WrittenMap| {
                row.numbers.into_iter().chain(row.weight.map(Fraction::shortest)).collect()
            },
            self.collage_distance(maps),
        );
        Ok(Fit {
            picture: scene.with(&[Assignment::text("start", mask), Assignment::text("step", 0)])?,
            scene: scene.with(&self.framing(self.size))?,
            aspect: bounds.size().x / bounds.size().y,
            rows: rows.into_iter().map(numbers).collect(),
            overlap,
            collage_distance: (distance / self.size.max(), distance * self.reduction as f64),
            is_poor: false,
            warning: None,
        })
    }
}
