//! Finds the map or the corner under the pointer, and moves it with the pointer.

use nalgebra::Matrix2;

use crate::kinds::ifs::design::{Design, Selection};
use crate::kinds::ifs::editable;
use crate::picture::{Bounds, Frame, Point, Point3, convex_hull};
use crate::scene::Scene;

/// A thin copy or a corner can be grabbed from this fraction of the picture's shorter side away.
const REACH: f64 = 0.04;

/// The middle of a map's copy of the frame, or a corner.
fn middle(design: &Design, part: Selection) -> Point3 {
    match part {
        Selection::Map(index) => design.maps()[index].apply(design.start_box().center()),
        Selection::Corner(index) => design.corners()[index],
    }
}

/// Of the parts like `chosen` that lie under a pixel, the one whose middle is nearest.
pub fn part_at(
    design: &Design,
    chosen: Selection,
    pixel: Point,
    scene: &Scene,
    frame: Frame,
) -> Option<Selection> {
    let kind = editable(scene.shown_fractal()?)?;
    let maps = design.maps();
    let away = |part: Selection| Some((kind.position(middle(design, part), frame)? - pixel).norm());
    let is_under = |part: &Selection| {
        let Selection::Map(index) = *part else { return false };
        let hull = convex_hull(
            Bounds::corners(design.start_box())
                .filter_map(|corner| kind.position(maps[index].apply(corner), frame))
                .collect(),
        );
        hull.len() > 2
            && hull
                .iter()
                .zip(hull.iter().cycle().skip(1))
                .all(|(from, to)| (to - from).perp(&(pixel - from)) >= 0.0)
    };
    let parts = (0..design.count(chosen))
        .map(|index| chosen.at(index))
        .filter_map(|part| Some((part, away(part)?)));
    let near = parts.filter(|(part, away)| *away < REACH * frame.shorter_side() || is_under(part));
    near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(part, _)| part)
}

/// The design with a part moved by some pixels, along the two axes that show best.
pub fn dragged(
    design: &Design,
    part: Selection,
    by: Point,
    scene: &Scene,
    frame: Frame,
) -> Option<Design> {
    let kind = editable(scene.shown_fractal()?)?;
    let from = middle(design, part);
    let small = design.start_box().size().max() * 1e-3;
    let along = |axis: usize| {
        Some(
            (kind.position(from + Point3::ith(axis, small), frame)?
                - kind.position(from, frame)?)
                / small,
        )
    };
    let pair = |[a, b]: [usize; 2]| Some(([a, b], Matrix2::from_columns(&[along(a)?, along(b)?])));
    let (axes, slopes) = [[0, 1], [0, 2], [2, 1]]
        .into_iter()
        .filter_map(pair)
        .max_by(|a, b| a.1.determinant().abs().total_cmp(&b.1.determinant().abs()))?;
    let shift = slopes.try_inverse()? * by;
    Some(design.shifted(part, Point3::ith(axes[0], shift.x) + Point3::ith(axes[1], shift.y)))
}
