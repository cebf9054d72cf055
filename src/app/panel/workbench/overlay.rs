//! What the workbench draws over the picture: the frame, its images, and the fixed points.

use crate::kinds::ifs::design::{Design, Selection, Space};
use crate::picture::{Annotations, Frame, Label, Point3, Rgb};
use crate::scene::Scene;

pub const BAD: Rgb = Rgb::hex(0xff_4d_5e);
const FRAME: Rgb = Rgb::hex(0x6c_70_80);
/// With more maps than this, only the chosen one and the bad ones are drawn.
const MOST_DRAWN: usize = 12;
/// A flag in the frame's top left corner, which shows how a map turns and mirrors.
const FLAG: [[Point3; 2]; 2] = [
    [Point3::new(0.14, 0.55, 0.0), Point3::new(0.14, 0.86, 0.0)],
    [Point3::new(0.14, 0.86, 0.0), Point3::new(0.3, 0.86, 0.0)],
];

pub fn of(design: &Design, chosen: Selection, scene: &Scene, frame: Frame) -> Annotations {
    let position =
        |point: Point3| crate::kinds::ifs::editable(scene.shown_fractal()?)?.position(point, frame);
    let ramp = scene.palette().ramp();
    let maps = design.maps();
    let checks = design.checks();
    let corners: Vec<Point3> =
        design.start_box().corners().take(1 << design.space.dimensions()).collect();
    let pairs = (0..corners.len()).flat_map(|from| (0..from).map(move |to| (from, to)));
    let edges: Vec<[Point3; 2]> = pairs
        .filter(|(from, to)| (from ^ to).is_power_of_two())
        .map(|(from, to)| [corners[from], corners[to]])
        .collect();
    let mut annotations = Annotations::default();
    let mut draw = |ends: [Point3; 2], color: Rgb| {
        if let [Some(from), Some(to)] = ends.map(&position) {
            annotations.lines.push(([from, to], color));
        }
    };
    // In 3D the frame is not drawn, since it would hide the attractor.
    for &edge in edges.iter().filter(|_| design.space == Space::Plane) {
        draw(edge, FRAME);
    }
    let mut labels = Vec::new();
    if let Selection::Corner(chosen) = chosen {
        let start = design.corners();
        for (index, &corner) in start.iter().enumerate() {
            if design.space == Space::Plane {
                draw([corner, start[(index + 1) % start.len()]], Rgb::WHITE);
            }
            labels.push((corner, index, index == chosen, ramp.glow(1.0)));
        }
    } else {
        let mut order: Vec<usize> = (0..maps.len()).collect();
        order.sort_by_key(|&index| index == chosen.index());
        for index in order {
            let is_chosen = index == chosen.index();
            let is_bad = checks[index].error.is_some();
            let color = if is_bad {
                BAD
            } else if is_chosen {
                Rgb::WHITE
            } else {
                ramp.accent(index, maps.len())
            };
            let is_crowded = maps.len() > MOST_DRAWN >> (design.space.dimensions() - 2);
            if is_chosen || is_bad || !is_crowded {
                let flag = FLAG
                    .iter()
                    .filter(|_| is_chosen)
                    .map(|ends| ends.map(|end| design.start_box().at(end)));
                edges
                    .iter()
                    .copied()
                    .chain(flag)
                    .for_each(|ends| draw(ends.map(|end| maps[index].apply(end)), color));
                labels.extend(
                    checks[index].fixed_point.map(|point| (point, index, is_chosen, color)),
                );
            }
        }
    }
    labels.sort_by_key(|label| label.2);
    let label = |(point, index, is_chosen, color): (Point3, usize, bool, Rgb)| {
        let text = if is_chosen { format!("[{}]", index + 1) } else { (index + 1).to_string() };
        Some(Label { position: position(point)?, text, color })
    };
    Annotations { labels: labels.into_iter().filter_map(label).collect(), ..annotations }
}
