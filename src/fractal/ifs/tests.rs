use approx::assert_abs_diff_eq;
use proptest::prelude::*;

use super::chaos::ChaosGame;
use super::descent::SystemView;
use super::steps::{Coverage, Iterate};
use super::*;
use crate::base::{Cancel, Decimal, FloatExp, Progress};
use crate::fractal::hits::Hits;
use crate::picture::{ExactPoint, Frame, Grid, Point, View};
use crate::testing::seeded;

const UNIT_SQUARE: [Point; 4] =
    [Point::new(0.0, 0.0), Point::new(1.0, 0.0), Point::new(1.0, 1.0), Point::new(0.0, 1.0)];

fn system(maps: impl IntoIterator<Item = [f64; 6]>) -> System {
    System::new(maps.into_iter().map(|map| WrittenMap::of(&Affine::new(map))).collect())
}

fn copies(ratio: f64, offsets: &[[f64; 2]]) -> System {
    system(offsets.iter().map(|&[e, f]| [ratio, 0.0, 0.0, ratio, e, f]))
}

fn carpet() -> System {
    let cells = (0..9)
        .filter(|&cell| cell != 4)
        .map(|cell| [f64::from(cell % 3) / 3.0, f64::from(cell / 3) / 3.0]);
    copies(1.0 / 3.0, &cells.collect::<Vec<_>>())
}

/// The square from `low` to `high`.
fn square(low: f64, high: f64) -> View {
    let middle = Decimal::from_float_exp(f64::midpoint(low, high).into(), 16);
    View::upright(ExactPoint { x: middle.clone(), y: middle }, FloatExp::from((high - low) / 2.0))
}

fn cover(system: &System, start: &[Point], step: u32, view: &View, side: usize) -> Coverage {
    let system_view = SystemView { system, view, frame: Frame::square(side, side) };
    let iterate = Iterate { start: &Figure::Outline(start.to_vec()), step, smallest: 0.0 };
    iterate.cover(system_view, 1.0 / 16.0, Progress::default()).unwrap()
}

#[test]
fn overlaps_that_lower_the_dimension_are_found_and_no_others() {
    let third = 1.0 / 3.0;
    for (overlapping, what) in [
        (copies(0.5, &[[0.0, 0.0]; 7]), "a point"),
        (copies(0.5, &[[0.0, 0.0], [0.3, 0.3], [0.71, 0.71]]), "a segment"),
        (copies(0.8, &[[0.0, 0.0], [1.0, 0.0], [0.3, 1.1]]), "more than the plane"),
        (copies(0.2, &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]), "a map twice"),
        (copies(0.25, &[[0.0, 0.0], [1.0, 0.0], [4.0, 0.0]]), "a piece twice"),
        (
            system([
                [third, 0.0, 0.0, third, 0.0, 0.0],
                [third, 0.0, 0.0, third, 0.0, 2.0],
                [-third, 0.0, 0.0, -third, 0.0, 1.0],
            ]),
            "a copy turned",
        ),
    ] {
        assert!(overlapping.has_overlap(), "{what}");
    }
    assert!(!carpet().has_overlap() && !copies(0.5, &[[0.0, 0.0]]).has_overlap());
    assert!(!copies(0.5, &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]).has_overlap());
}

fn marked(cover: &Coverage) -> Grid<bool> {
    cover.owners.map(|owner| owner.map().is_some())
}

fn hits(system: &System, runs: &[u64], side: usize) -> Grid<Hits> {
    let mut hits = Grid::filled(side, side, Hits::default());
    for run in runs.windows(2) {
        let system_view =
            SystemView { system, view: &square(0.0, 1.0), frame: Frame::square(side, side) };
        ChaosGame::new(system, 7)
            .seen(system_view, &Cancel::default())
            .unwrap()
            .play(run[0]..run[1], &mut hits);
    }
    hits
}

/// Whether a cell of the grid belongs to the carpet: no digit pair in base 3 is (1, 1).
fn in_carpet(x: usize, y: usize) -> bool {
    x == 0 && y == 0 || (x % 3, y % 3) != (1, 1) && in_carpet(x / 3, y / 3)
}

#[test]
fn similarity_dimensions_are_the_known_ones() {
    assert_abs_diff_eq!(
        carpet().similarity_dimension().unwrap(),
        8f64.ln() / 3f64.ln(),
        epsilon = 1e-12
    );
    // ½ᴰ + ¼ᴰ = 1 makes 2ᴰ the golden ratio.
    let uneven = system([[0.5, 0.0, 0.0, 0.5, 0.0, 0.0], [0.0, -0.25, 0.25, 0.0, 1.0, 0.0]]);
    let golden = f64::midpoint(1.0, 5f64.sqrt());
    assert_abs_diff_eq!(uneven.similarity_dimension().unwrap(), golden.log2(), epsilon = 1e-12);
    assert_eq!(system([[0.5, 0.0, 0.0, 0.3, 0.0, 0.0]]).similarity_dimension(), None);
}

#[test]
fn a_shear_with_a_small_determinant_still_stretches() {
    let sheared = system([[0.5, 0.0, 0.0, 0.5, 0.0, 0.0], [0.5, 1.0, 0.0, 0.5, 1.0, 0.0]]);
    let (index, factor) = sheared.expanding_map().unwrap();
    assert_eq!(index, 1);
    assert_abs_diff_eq!(factor, f64::midpoint(1.0, 2f64.sqrt()), epsilon = 1e-12);
}

#[test]
fn the_carpet_covers_exactly_its_cells_at_any_step() {
    for step in [4, 5, 60, 1000] {
        let cover = cover(&carpet(), &UNIT_SQUARE, step, &square(0.0, 1.0), 81);
        assert_eq!(marked(&cover), Grid::from_fn(81, 81, in_carpet), "step {step}");
    }
}

#[test]
fn the_carpet_is_the_same_in_its_corner_a_million_times_smaller() {
    let cover = cover(&carpet(), &UNIT_SQUARE, 40, &square(0.0, 3f64.powi(-13)), 27);
    assert_eq!(marked(&cover), Grid::from_fn(27, 27, in_carpet));
}

#[test]
fn heavy_overlap_still_gives_the_attractor() {
    // Three copies at 0.9 fill their triangle, with 3⁶⁰ pieces above the size of a pixel.
    let system = copies(0.9, &[[0.0, 0.0], [0.1, 0.0], [0.0, 0.1]]);
    let cover = cover(&system, &UNIT_SQUARE, 200, &square(0.0, 1.0), 64);
    for (y, row) in marked(&cover).rows().enumerate() {
        for (x, &marked) in row.iter().enumerate() {
            assert!(x.abs_diff(y) <= 2 || marked == (x < y), "({x}, {y})");
        }
    }
}

#[test]
fn the_game_hits_the_carpet_evenly_and_nothing_else() {
    let hits = hits(&carpet(), &[0, 640_000], 9);
    assert_eq!(hits.map(|pixel| pixel.count > 20), Grid::from_fn(9, 9, in_carpet));
    for pixel in hits.cells().iter().filter(|pixel| pixel.count > 20) {
        assert_abs_diff_eq!(f64::from(pixel.count), 10_000.0, epsilon = 500.0);
    }
}

#[test]
fn more_points_extend_fewer_on_any_number_of_threads() {
    let on = |threads: usize, runs: &[u64]| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| hits(&carpet(), runs, 27))
    };
    assert_eq!(on(1, &[0, 700_001]), on(3, &[0, 5, 9_003, 9_004, 700_001]));
}

#[test]
fn maps_are_picked_by_their_weights() {
    let half = |e: f64, weight: f64| WrittenMap {
        weight: Some(weight),
        ..WrittenMap::of(&Affine::new([0.5, 0.0, 0.0, 0.5, e, 0.25]))
    };
    let hits = hits(&System::new(vec![half(0.0, 3.0), half(0.5, 1.0)]), &[0, 400_000], 2);
    let left = hits[(0, 0)].count + hits[(0, 1)].count;
    assert_abs_diff_eq!(f64::from(left), 300_000.0, epsilon = 1500.0);
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_contraction_is_the_largest_singular_value(map in prop::array::uniform6(-2.0..2.0)) {
        let map = Affine::new(map);
        prop_assert!((map.contraction() - map.linear.singular_values().max()).abs() < 1e-9);
    }

    #[test]
    fn the_walk_finds_what_listing_every_piece_finds(
        maps in prop::collection::vec(prop::array::uniform6(-0.45..0.45), 2..4),
    ) {
let system = system(maps);
let view = square(-0.7, 0.7);
let frame = Frame::square(48, 48);
        let window = view.window(frame);
        let mut points = vec![Point::new(0.3, 0.2)];
        for _ in 0..8 {
            points = system.maps().iter().flat_map(|map| points.iter().map(|&p| map.apply(p))).collect();
        }
        let mut expected = Grid::filled(48, 48, false);
        for position in points.into_iter().map(|point| window.to_pixels(point)) {
            if position.min() >= 0.0 && position.max() < 48.0 {
                expected[(position.x as usize, position.y as usize)] = true;
            }
        }
        let iterate = Iterate { start: &Figure::Outline(vec![Point::new(0.3, 0.2)]), step: 8, smallest: 0.0 };
        let found = iterate.cover(SystemView { system: &system, view: &view, frame }, 1e-9, Progress::default()).unwrap();
        prop_assert_eq!(marked(&found), expected);
    }
}
