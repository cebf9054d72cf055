//! What the colours of finished pictures must tell apart.

use nalgebra::{Matrix3, Vector3};
use palette::color_difference::EuclideanDistance;
use palette::{FromColor, LinSrgb, Oklab, Srgb};

use crate::kinds;
use crate::picture::{Frame, Rgb};
use crate::scene::{Job, Scene};

/// Deuteranopia in linear light, by Machado, Oliveira and Fernandes (2009).
#[rustfmt::skip]
const DEUTERANOPIA: Matrix3<f32> = Matrix3::new(
    0.367_322, 0.860_646, -0.227_968,
    0.280_085, 0.672_501, 0.047_413,
    -0.011_820, 0.042_940, 0.968_881,
);
/// In Oklab. It is over three times the least difference that can be seen.
const PLAINLY_DIFFERENT: f32 = 0.07;

fn scene(kind: &str, settings: &str) -> Scene {
    let assignments: Vec<_> = settings.split(' ').map(|word| word.parse().unwrap()).collect();
    kinds::new_scene(kind, &assignments).unwrap()
}

fn as_seen(Rgb(color): Rgb, eye: Matrix3<f32>) -> Oklab {
    let light: [f32; 3] = Srgb::from(color).into_linear().into();
    let seen: [f32; 3] = (eye * Vector3::from(light)).map(|channel| channel.max(0.0)).into();
    Oklab::from_color(LinSrgb::from(seen))
}

#[test]
fn up_to_eight_basins_are_told_apart_also_with_deuteranopia() {
    let frame = Frame::square(120, 120);
    for (palette, eye) in [("dusk", Matrix3::identity()), ("colorblind", DEUTERANOPIA)] {
        for roots in 2..=8 {
            let settings =
                format!("method=newton code=z^{roots}-1 center=0,0 radius=1.5 palette={palette}");
            let rendering =
                Job::standalone(frame, &(), |job| scene("formula", &settings).render(job));
            let pixels = rendering.unwrap().drawing.into_raster(frame).pixels;
            // The ray through a root of unity lies in its basin.
            let colors = |distance: f64| -> Vec<Oklab> {
                let color = |root: i32| {
                    let (y, x) =
                        (std::f64::consts::TAU * f64::from(root) / f64::from(roots)).sin_cos();
                    let [x, y] = [x, -y].map(|along| (60.0 + 40.0 * distance * along) as usize);
                    as_seen(pixels[(x, y)].color, eye)
                };
                (0..roots).map(color).collect()
            };
            for colors in [1.15, 1.4].map(colors) {
                let pairs = (0..colors.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                let least = pairs.map(|(a, b)| colors[a].distance(colors[b])).fold(1.0, f32::min);
                assert!(least > PLAINLY_DIFFERENT, "{settings}: {least}");
            }
        }
    }
}

#[test]
fn each_look_is_recognised_whichever_came_before() {
    for kind in ["mandelbrot", "julia", "formula"] {
        let start = scene(kind, "offset=0.3");
        assert_eq!(start.look(), None);
        for (index, &look) in start.looks().iter().enumerate() {
            let own = start.with_look(look).unwrap();
            assert_eq!(own.look(), Some(index));
            assert!(
                start.looks().iter().all(|&other| start
                    .with_look(other)
                    .unwrap()
                    .with_look(look)
                    .unwrap()
                    == own)
            );
        }
    }
}
