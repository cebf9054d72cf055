use approx::assert_abs_diff_eq;

use super::{accuracy, exact, measured};
use crate::base::Progress;
use crate::measure::surface::SurfaceEstimate;
use crate::measure::{Data, Details, Findings, Measure, Method, Unmeasurable, estimate};
use crate::picture::Grid;

fn found(heights: &Grid<f32>) -> SurfaceEstimate {
    let Details::Surface(found) =
        measured(Data::Heights(heights.clone()), Measure::Surface).details
    else {
        unreachable!()
    };
    found
}

#[test]
fn exact_surfaces_have_three_less_h_even_in_256_greys() {
    for hurst in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let surfaces: Vec<Grid<f32>> = (1..=4).map(|seed| exact(hurst, seed)).collect();
        let in_greys = |heights: &Grid<f32>| {
            let (low, high) = heights
                .cells()
                .iter()
                .fold((f32::MAX, f32::MIN), |(low, high), &at| (low.min(at), high.max(at)));
            heights.map(|height| ((height - low) / (high - low) * 255.0).round())
        };
        for (name, surfaces) in
            [("greys", surfaces.iter().map(in_greys).collect::<Vec<_>>()), ("surface", surfaces)]
        {
            let all: Vec<SurfaceEstimate> = surfaces.iter().map(found).collect();
            let dimensions: Vec<_> = all.iter().map(|found| found.scaling.estimate).collect();
            assert!(accuracy(name, &dimensions, 3.0 - hurst).1 >= 0.75);
            println!("  differential boxes give {:.2}", all[0].differential_boxes.unwrap());
            assert!(dimensions.iter().all(|found| (found.value + hurst - 3.0).abs() < 0.05));
        }
    }
}

#[test]
fn a_tilt_and_a_hole_change_nothing() {
    let heights = exact(0.6, 1);
    let tilted = Grid::from_fn(512, 512, |x, y| {
        if x.max(y) < 90 { f32::NAN } else { heights[(x, y)] + 0.02 * x as f32 }
    });
    let found = measured(Data::Heights(tilted), Measure::Surface);
    assert!(
        found.answer().unwrap().contains(2.4) && found.findings == Findings::default(),
        "{found:?}"
    );
}

#[test]
fn differential_boxes_find_a_slope_and_a_chessboard() {
    let wavy = Grid::from_fn(256, 256, |x, y| x as f32 + 1e-2 * (y as f32).sin());
    assert_abs_diff_eq!(found(&wavy).differential_boxes.unwrap(), 2.0, epsilon = 0.1);
    let chessboard =
        Grid::from_fn(256, 256, |x, y| ((x + y) % 2) as f32 + 1e-3 * (x as f32 * y as f32).sin());
    assert_abs_diff_eq!(found(&chessboard).differential_boxes.unwrap(), 3.0, epsilon = 0.01);
    let plane = Grid::from_fn(64, 64, |x, y| 0.1 * x as f32 + y as f32);
    assert_eq!(
        estimate(&Data::Heights(plane).into(), &Method::of(Measure::Surface), Progress::default()),
        Err(Unmeasurable::FlatSurface)
    );
}
