use approx::assert_abs_diff_eq;

use super::word::Word;
use super::*;
use crate::fractal::random;
use crate::picture::pixel_center;

/// The hits of a plain chaos game.
fn hits(maps: &[Affine], weights: &[f64], side: usize) -> Grid<f32> {
    let mut hits = Grid::filled(side, side, 0.0);
    let mut point = Point::repeat(side as f64 / 2.0);
    for hop in 0..300_000 {
        let mut lot = random::uniform(hop) * weights.iter().sum::<f64>();
        let is_picked = |&weight: &f64| {
            lot -= weight;
            lot < 0.0
        };
        point = maps[weights.iter().position(is_picked).unwrap_or(0)].apply(point);
        if hop > 100 && point.min() >= 0.0 && point.max() < side as f64 {
            hits[(point.x as usize, point.y as usize)] += 1.0;
        }
    }
    hits
}

fn ink(maps: &[Affine]) -> Grid<bool> {
    hits(maps, &vec![1.0; maps.len()], 96).map(|&count| count > 0.0)
}

fn triangle() -> [Affine; 3] {
    [[5.3, 90.4], [91.6, 88.7], [40.2, 6.5]]
        .map(|corner| Affine::about(corner.into(), Matrix2::identity() / 2.0))
}

fn twisted() -> [Affine; 3] {
    let about = |center: [f64; 2], [a, b, c, d]: [f64; 4]| {
        Affine::about(center.into(), Matrix2::new(a, b, c, d))
    };
    [
        about([24.0, 66.0], [0.42, 0.2, -0.16, 0.5]),
        about([70.0, 64.0], [-0.3, 0.25, 0.28, 0.36]),
        about([50.0, 16.0], [0.5, -0.12, 0.1, 0.38]),
    ]
}

/// Whether each of the true maps has been found, to within a pixel all over the picture.
fn are_the_same(found: &[Affine], truth: &[Affine]) -> bool {
    let corners = [[20.0, 80.0], [80.0, 80.0], [50.0, 20.0]].map(Point::from);
    let is_near = |a: &Affine, b: &Affine| {
        corners.iter().all(|&corner| (a.apply(corner) - b.apply(corner)).norm() < 1.0)
    };
    found.len() == truth.len()
        && truth.iter().all(|map| found.iter().any(|other| is_near(map, other)))
}

fn searched(ink: &Grid<bool>, options: FitOptions) -> Polished {
    Fitter::new(ink).unwrap().search(options, Progress::default(), &mut |_| {}).unwrap()
}

#[test]
fn the_maps_that_drew_a_picture_are_found_again() {
    let found = searched(&ink(&twisted()), FitOptions { effort: 2, ..FitOptions::DEFAULT });
    assert!(are_the_same(&found.maps, &twisted()) && found.overlap > 0.9, "{found:?}");
}

#[test]
fn of_the_maps_that_draw_a_symmetric_picture_the_simplest_are_taken() {
    let found = searched(&ink(&triangle()), FitOptions { effort: 2, ..FitOptions::DEFAULT });
    assert!(are_the_same(&found.maps, &triangle()), "{found:?}");
    assert!(found.maps.iter().all(|map| (map.linear * 2.0).is_identity(1e-12)));
}

#[test]
fn a_number_of_maps_is_kept_and_all_contract() {
    let disc =
        Grid::from_fn(40, 40, |x, y| (pixel_center(x, y) - Point::repeat(20.0)).norm() < 18.0);
    let line = Grid::from_fn(40, 3, |_, y| y == 1);
    for (ink, count) in [(&disc, 1), (&disc, 9), (&line, 5)] {
        let found = searched(ink, FitOptions { maps: Some(count), effort: 1, seed: 3 });
        assert_eq!(found.maps.len(), count);
        assert!(found.maps.iter().all(Affine::contracts));
    }
}

#[test]
fn maps_that_were_placed_roughly_slide_into_place() {
    let rough = twisted()
        .map(|map| Affine { linear: map.linear * 0.85, offset: map.offset + Point::new(7.0, 2.0) });
    let found = Fitter::new(&ink(&twisted())).unwrap().improve(&rough, &Cancel::default()).unwrap();
    assert!((0..3).all(|at| are_the_same(&found.maps[at..=at], &twisted()[at..=at])), "{found:?}");
}

#[test]
fn weights_follow_the_grey_levels() {
    let uneven = hits(&triangle(), &[0.5, 0.3, 0.2], 96);
    let even = ink(&triangle()).map(|&is_ink| f32::from(is_ink));
    assert!(has_grey_levels(&uneven) && !has_grey_levels(&even));
    assert_abs_diff_eq!(weights(&uneven, &triangle())[..], [0.5, 0.3, 0.2], epsilon = 0.01);
}

#[test]
fn every_stroke_of_a_word_is_a_smaller_copy_within_it() {
    for text in ["I", ".", "a", "MW", "The quick brown fox jumps over a lazy dog, 0123456789!?-+'"]
    {
        let Word { bounds, maps } = Word::new(text).unwrap();
        for map in maps {
            let copy = Bounds::around(bounds.corners().map(|corner| map.apply(corner)));
            assert!(map.contracts() && map.determinant() > 0.0, "{text}");
            assert!((bounds.joined(copy).size() - bounds.size()).max() < 1e-9, "{text}");
        }
    }
    let word = Word::new("hL").unwrap();
    let middle_row: String =
        (0..9).map(|x| if word.contains(pixel_center(x, 2)) { '#' } else { ' ' }).collect();
    assert_eq!(middle_row, "#### #   ");
    assert!(Word::new(" ").is_none() && Word::new("é").is_none());
}
