//! Interpolating the settings of real kinds.

use super::new_scene;
use crate::picture::{Frame, Point};
use crate::scene::{Assignment, Scene};

fn tweened(kind: &str, from: &str, to: &str, fraction: f64) -> String {
    let scene: Scene = new_scene(kind, &[from.parse().unwrap()]).unwrap();
    let goal: Assignment = to.parse().unwrap();
    let entries = scene
        .tweened(&scene, std::slice::from_ref(&goal), fraction, Frame::square(100, 100))
        .entries();
    entries.into_iter().find(|entry| entry.name == goal.name).unwrap().shown
}

#[test]
fn numbers_tween_with_few_digits_and_counts_geometrically() {
    assert_eq!(tweened("tree", "angle=8", "angle=30", 0.5), "19");
    assert_eq!(tweened("tree", "angle=8", "angle=30", 0.999_87), "30");
    assert_eq!(tweened("planet", "faults=10", "faults=100000", 0.5), "1000");
    assert_eq!(tweened("planet", "faults=0", "faults=100", 0.5), "50");
    let radius = |fraction: f64| {
        tweened("tree", "radius=auto", "radius=1e-6", fraction).parse::<f64>().unwrap()
    };
    assert!((radius(0.5) / (radius(0.0) * 1e-6).sqrt() - 1.0).abs() < 1e-3);
    assert_eq!(tweened("planet", "show=globe", "show=map", 0.6), "map");
}

#[test]
fn a_zoom_keeps_its_goal_in_view() {
    let scene = new_scene("mandelbrot", &[]).unwrap();
    let frame = Frame::square(100, 100);
    let goals = ["center=-0.74,0.13", "radius=1e-5"].map(|goal| goal.parse().unwrap());
    for tenths in 0..=10 {
        let view =
            scene.tweened(&scene, &goals, f64::from(tenths) / 10.0, frame).view(frame).unwrap();
        assert!((view.center.to_point() - Point::new(-0.74, 0.13)).amax() < view.radius.to_f64());
    }
}
