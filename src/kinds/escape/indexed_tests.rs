//! Each rule, against numbers worked out by hand from one orbit.

use crate::picture::{Frame, Rgb};
use crate::scene::{Assignment, Job, Literal};

/// The number of the colour that the settings give a picture's only pixel.
fn index(kind: &str, settings: &str, rules: &str) -> u8 {
    let greys = Literal::List((0..=255).map(|level| Literal::text(Rgb([level; 3]))).collect());
    let words = "coloring=indexed antialias=false iterations=100 radius=0.001"
        .split(' ')
        .chain(settings.split(' '));
    let own = [Assignment::new("palette", greys), Assignment::text("fractint", rules)];
    let assignments: Vec<Assignment> = words.map(|word| word.parse().unwrap()).chain(own).collect();
    let scene = crate::kinds::new_scene(kind, &assignments).unwrap();
    let frame = Frame::square(1, 1);
    Job::standalone(frame, &(), |job| scene.render(job)).unwrap().drawing.into_raster(frame).rgb()
        [0]
}

#[test]
fn an_orbit_that_escapes_gets_the_number_of_each_rule() {
    // From c = ½ + ½i it runs ½ + i, −¼ + 1½i, −1.6875 − ¼i, and then 3.285 + 1.344i.
    for (rules, expected) in [
        ("", 4),
        ("outside=9", 9),
        ("outside=real", 4 + 3 + 7),
        ("outside=imag", 4 + 1 + 7),
        ("outside=summ", 4 + 4),
        ("outside=mult", 9),
        ("outside=atan", 31),
        ("outside=atan reset=1960", 22),
        ("outside=tdis", 3),
        ("decomp=256", 15),
        ("decomp=2", 1),
        ("biomorph=77", 77),
        ("logmap=-1", 77),
        ("logmap=2", 2),
        // ln 12.6 ÷ 2⁶ has a root of 0.199.
        ("potential=200/100", 179),
    ] {
        assert_eq!(index("mandelbrot", "center=0.5,0.5", rules), expected, "{rules}");
        assert_eq!(index("formula", "center=0.5,0.5 code=z^2+c", rules), expected, "{rules}");
    }
}

#[test]
fn a_point_that_starts_outside_still_takes_a_step() {
    assert_eq!(index("mandelbrot", "center=3,0", "outside=real"), 1 + 12 + 7);
    assert_eq!(index("julia", "center=3,0 c=1", "outside=real"), 1 + 10 + 7);
}

#[test]
fn a_bounded_orbit_gets_the_number_of_each_rule() {
    // From c = −0.1 + 0.1i it runs −0.1 + 0.08i, is nearest to 0 at −0.0964 + 0.084i, and
    // settles at −0.0975 + 0.0837i.
    for (rules, expected) in [
        ("inside=7", 7),
        ("inside=maxiter", 100),
        ("inside=bof60", 9),
        ("inside=bof61", 3),
        ("inside=atan", 198),
        ("inside=zmag", 1),
        ("inside=period", 1),
        ("inside=epsiloncross proximity=0.09", 6),
        ("inside=fmod proximity=0.02", 211),
    ] {
        assert_eq!(index("mandelbrot", "center=-0.1,0.1", rules), expected, "{rules}");
    }
}
