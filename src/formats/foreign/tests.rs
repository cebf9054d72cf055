//! Other programs' files open at the place, and in the colours, that their authors saw.

use std::path::Path;

use proptest::prelude::*;

use super::{color_map, kfr};
use crate::formats::scenes::open::parse;
use crate::picture::{Frame, Point, Rgb};
use crate::scene::{Assignment, Scene};
use crate::testing::seeded;

const KFR: &str = "Re: -1.75000000000000000000000000001\nIm: 2e-30\nZoom: 4E28\nIterations: 900\nPower: 3\nFractalType: 0\nSeedR: 0\n";
const FRAKTALER: &str = "[location]\nreal = '-1.7'\nimag = '-0.03'\nzoom = '80'\n[transform]\nreflect = true\nrotate = 30\n[[formula]]\nabs_x = true\nabs_y = true\n";
const RUST_FRACTAL: &str =
    "real = '0.25'\nimag = '0.5'\nzoom = '1E3'\niterations = 70\nrotate = 10.0\n";
const XPF: &str = "; (plane 3)\n(initstate)\n(formula 'mandel)\n(julia #t) (juliaseed -1 0.25)\n(angle 90)\n(maxiter 44)\n(view 0.5 -0.5\n 2 3)\n";
const PAR: &str = "comment { a b }\nOne { ; first\n reset type=mandel corners=-2/2/-1.\\\n   5/1.5 bailout=16 }\n\
    Bad { type=plasma }\nTurned{type=julia params=0.1/0.2 maxiter=9\n corners=0/-3/4/0/-3/0}\nMag { type=mandel center-mag=-1/0.5/8/1/45/0 }";
const IFS: &str = "{ no name }\ncomment { 1 2 }\nHalves { ; two\n .5 0 0 .5 0 0 .3\n .5 0 0 .5 .5 0 .2 }\n\
    Bare\n{ .5 0 0 .5 0 0\n .5 0 0 .5 1 1 }\nShort { .5 0 0 .5 0 0 1\n .5 0 0 }\nCube (3D) {\n .5 0 0 0 .5 0 0 0 .5\n 1 2 3 1 }\n\
    Owed { .5 0 0 .5 0 0 .5\n .5 0 0 .5 1 0 -.2\n .5 0 0 .5 0 1 .4\n .5 0 0 .5 1 1 0 }";
const CURVES: &str = "Koch { ; a comment\n angle=6;\n AXIOM f\n f=f+f--\n F=f+f\n}\nOpen { Angle 4\n Axiom F\n F=[F }\n\
    Two { Axiom D\\90@Q2D\n X= }";
const CARRIED: &str = "A { type=lsystem lname=k params=2/0 }\nB { type=ifs ifs=gone }\nlsys:K { Angle 4\n Axiom F\n F=F+F }";
pub const FORMULAS: &str = "Cubic(XAXIS) { ; cubed\n z = 0, c = pixel:\n z = z^3 +\n c\n |z| <= 4 }\nLoop[float=y] { z = z*z + pixel, |z| < 4 }\nSlip {\n z = 0:\n z = sine(z)\n z < 1 }";
const WITH_FORMULA: &str = "A { reset=1960 type=formula formulafile=x.frm formulaname=Mine function=cos params=1/2/3\n corners=-2/2/-1/2/-1/-1 inside=bof60 logmap=yes invert=1/0/0 colors=000<2>999 }\nfrm:Mine { z = p1: z = fn1(z) + pixel, |z| < p2 }";
pub const USER_XPF: &str = "(formula 'user)\n(usrform \"POWD(Z;3)-0.5P^2+C\") (usrformInit \"0\")\n(plane 1)\n(view 0 0 4 4)";
const SAMPLES: [(&str, &str); 11] = [
    ("a.frm", FORMULAS),
    ("c.par", WITH_FORMULA),
    ("b.xpf", USER_XPF),
    ("a.ifs", IFS),
    ("a.l", CURVES),
    ("b.par", CARRIED),
    ("a.kfr", KFR),
    ("a.f3.toml", FRAKTALER),
    ("a.toml", RUST_FRACTAL),
    ("a.xpf", XPF),
    ("a.par", PAR),
];

pub fn scenes(name: &str, text: &str) -> Vec<Result<Scene, String>> {
    let items = parse(text, Path::new(name), &[]).map_or_else(
        |error| vec![Err(error)],
        |items| items.into_iter().map(|item| item.scene().cloned()).collect(),
    );
    items.into_iter().map(|scene| scene.map_err(|error| error.to_string())).collect()
}

fn warning_of(name: &str, text: &str) -> Option<String> {
    parse(text, Path::new(name), &[]).unwrap()[0].loaded().unwrap().warning()
}

#[track_caller]
fn assert_means(scene: &Result<Scene, String>, kind: &str, settings: &str) {
    let colors = ["coloring=smooth", "fractint=", "palette=dusk"].map(|word| word.parse().unwrap());
    let scene = scene.as_ref().unwrap();
    let scene = &scene.with(&colors).unwrap_or_else(|_| scene.clone());
    let assignments: Vec<_> = settings.split(' ').map(|word| word.parse().unwrap()).collect();
    assert_eq!(
        *scene,
        crate::kinds::new_scene(kind, &assignments).unwrap().titled(scene.title(), "")
    );
}

#[test]
fn each_format_means_the_place_that_its_author_saw() {
    assert_means(
        &scenes("a.kfr", KFR)[0],
        "mandelbrot",
        "center=-1.75000000000000000000000000001,2e-30 radius=5e-29 iterations=900 power=3 mirror=true",
    );
    assert_means(
        &scenes("a.f3.toml", FRAKTALER)[0],
        "mandelbrot",
        "center=-1.7,-0.03 radius=0.025 iterations=1024 formula=ship mirror=true rotate=-30",
    );
    assert_means(
        &scenes("a.toml", RUST_FRACTAL)[0],
        "mandelbrot",
        "center=0.25,0.5 radius=0.002 iterations=70 mirror=true rotate=10",
    );
    assert_means(
        &scenes("a.xpf", XPF)[0],
        "julia",
        "c=-1,0.25 center=0.5,-0.5 radius=1.5 iterations=44 mirror=true rotate=-90",
    );
    let entries = scenes("a.par", PAR);
    assert_means(&entries[0], "mandelbrot", "center=0,0 radius=1.5 iterations=150 bailout=4");
    assert!(entries[1].as_ref().unwrap_err().starts_with("a.par:5: type is `plasma`"));
    // Its bottom edge runs up the imaginary axis, and its left edge from there to the right.
    assert_means(
        &entries[2],
        "julia",
        "c=0.1,0.2 center=-1.5,2 radius=1.5 iterations=9 rotate=90 mirror=true",
    );
    assert_means(&entries[3], "mandelbrot", "center=-1,0.5 radius=0.125 iterations=150 rotate=-45");
}

#[test]
fn what_a_file_leaves_out_or_turns_off_is_as_its_own_program_has_it() {
    let whole = "center=-0.5,0 radius=1.5 iterations=150";
    for (words, kind, settings) in [
        ("reset=2004", "mandelbrot", whole),
        ("biomorph=-1 3d=n invert=0/0/0 initorbit=0/0 center-mag=", "mandelbrot", whole),
        ("invert=0.0/1/1 initorbit=pixel", "mandelbrot", whole),
        ("type=julia_inverse", "julia", "c=-0.11,0.6557 method=backward radius=1.5 iterations=150"),
        (
            "center-mag=1/1/1 corners=-1.6/1.6/-1/1",
            "mandelbrot",
            "center=0,0 radius=1 iterations=150",
        ),
        (
            "corners=-2/2/-1/1 center-mag=1/1/4",
            "mandelbrot",
            "center=1,1 radius=0.25 iterations=150",
        ),
        ("center-mag=1/1/4/0.75", "mandelbrot", "center=1,1 radius=0.25 iterations=150"),
        // An upright screen of 2:3 is narrower than its height of 2/4.
        (
            "center-mag=1/1/4/2 viewwindows=1/1.5/yes/0/0",
            "mandelbrot",
            "center=1,1 radius=0.166666666667 iterations=150",
        ),
        ("center-mag=1/1/4/4", "mandelbrot", "center=1,1 radius=0.125 stretch=4 iterations=150"),
    ] {
        assert_means(&scenes("a.par", &format!("x {{ {words} }}"))[0], kind, settings);
    }
    assert_means(
        &scenes("a.xpf", "(julia #t) (bailout 144) (view 0 0 2 2)")[0],
        "julia",
        "c=0,0 radius=1 iterations=170 bailout=12 mirror=true",
    );
}

#[test]
fn a_stretch_that_is_dropped_is_named() {
    let warning =
        |ratio: &str| warning_of("a.kfr", &format!("{KFR}SlopeRatio: 50\nRatio: {ratio}"));
    assert!(warning("90").unwrap().starts_with("Ratio is `90`"));
    assert_eq!(warning("360.000000"), None);
}

#[test]
fn a_gimp_palette_is_read_whole() {
    let read = |rows: &str| {
        let text = format!("GIMP Palette\nName: 3 reds\nColumns: 4\n#\n{rows}");
        color_map::parse(&text, Path::new("a.gpl")).unwrap()
    };
    assert_eq!(read("  0  10 20\tUntitled\n255 0 0 Red"), [Rgb([0, 10, 20]), Rgb([255, 0, 0])]);
    let long = read(&("1 2 3\n".repeat(999) + "7 8 9"));
    assert_eq!((long.len(), long[255]), (256, Rgb([7, 8, 9])));
}

#[test]
fn letter_case_and_blank_lines_change_nothing() {
    for (name, text) in SAMPLES {
        let untitled = |text: &str| -> Vec<_> {
            scenes(name, text)
                .into_iter()
                .map(|scene| {
                    // A formula keeps the case that it was written in.
                    let scene = scene.ok()?;
                    let code = scene.entries().into_iter().find(|entry| entry.name == "code");
                    let code = code.map(|code| Assignment::text("code", code.shown.to_lowercase()));
                    scene
                        .with(
                            &code
                                .into_iter()
                                .chain([Assignment::text("title", "")])
                                .collect::<Vec<_>>(),
                        )
                        .ok()
                })
                .collect()
        };
        assert_eq!(
            untitled(&text.to_uppercase().replace("TRUE", "true").replace('\n', "\n\n")),
            untitled(text),
            "{name}"
        );
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_by_name() {
    for (name, text, added, word) in [
        ("a.kfr", KFR, "FractalType: 5", "FractalType"),
        ("a.kfr", KFR, "SeedI: 0.1", "SeedI"),
        ("a.kfr", KFR, "StretchAmount: 900", "stretch"),
        ("a.kfr", KFR, "Power: 40", "power"),
        ("a.kfr", KFR, "Zoom: 0", "Zoom"),
        ("a.f3.toml", FRAKTALER, "[[formula]]\npower = 3", "hybrid"),
        ("a.f3.toml", FRAKTALER, "neg_x = true", "neg_x"),
        ("a.xpf", XPF, "(plane 7)", "plane"),
        ("a.xpf", XPF, "(formula 'mandel7)", "mandel7"),
        ("a.xpf", USER_XPF, "(usrform \"rand(z)\")", "`rand`"),
        ("a.par", "", "x { type=frothybasin }", "frothybasin"),
        ("a.par", "", "x { passes=o }", "orbits"),
        ("a.par", "", "x { bailoutest=star }", "escape test"),
        ("a.par", "", "x { colors=00 }", "colours"),
        ("a.par", "", "x { type=fn*fn function=sine }", "`sine`"),
        (
            "a.par",
            "",
            "x { type=formula formulafile=my.frm formulaname=gone }",
            "`gone`, which is not in this file, nor in `my.frm`",
        ),
        ("a.par", "", "x { 3d=y }", "3d"),
        ("a.par", "", "x { center-mag=0/0/1e52465 }", "1e-10000"),
        ("a.kfr", KFR, "Zoom: 1e52465", "1e-10000"),
        ("a.kfr", KFR, "Zoom: 1e12000", "1e-10000"),
        ("a.kfr", KFR, "Zoom: 1e99999999999999999999", "1e-10000"),
        ("a.xpf", XPF, "(view 0 0 1e-52465 1e-52465)", "1e-10000"),
        ("a.par", "", "x { type=mandel corners=0/1/0/0 }", "no area"),
    ] {
        let refusal = scenes(name, &format!("{text}{added}")).remove(0).unwrap_err();
        assert!(
            refusal.contains(word) && refusal.split(':').nth(1).unwrap().parse::<usize>().is_ok(),
            "{refusal}"
        );
    }
}

#[test]
fn a_written_kfr_reads_back() {
    for text in [
        KFR.to_owned(),
        format!("{KFR}FractalType: 1\nImagPointsUp: 1"),
        format!("{KFR}FractalType: 4\nRotateAngle: 30\nStretchAngle: 10\nStretchAmount: 3"),
    ] {
        let scene = scenes("a.kfr", &text).remove(0).unwrap();
        assert_eq!(scenes("a.kfr", &kfr::written(&scene, || None, |_| {}).unwrap()), [Ok(scene)]);
    }
}

#[test]
fn a_palette_is_the_first_three_numbers_of_its_first_256_lines() {
    let read =
        |text: &str| color_map::parse(text, Path::new("a.map")).map_err(|error| error.to_string());
    assert_eq!(
        read("  0 0 170  by 3 people\n\n255\t128 0;x"),
        Ok(vec![Rgb([0, 0, 170]), Rgb([255, 128, 0])])
    );
    assert_eq!(read(&("1 2 3\n".repeat(256) + "the end")).unwrap().len(), 256);
    assert!(read("1 2 3\n1 2 300").unwrap_err().starts_with("a.map:2:"));
}

#[test]
fn fractints_systems_keep_its_chances_and_one_bad_entry_spoils_no_other() {
    let read = scenes("a.ifs", IFS);
    assert_means(&read[0], "ifs", "method=chaos maps=.5,0,0,.5,0,0,.3;.5,0,0,.5,.5,0,.7");
    assert_means(&read[1], "ifs", "method=chaos maps=.5,0,0,.5,0,0;.5,0,0,.5,1,1");
    assert!(read[2].as_ref().unwrap_err().starts_with("a.ifs:10: `Short` has 10 numbers"));
    assert_means(
        &read[3],
        "solid",
        "method=chaos coloring=depth maps=.5,0,0,0,.5,0,0,0,.5,1,2,3,1",
    );
    assert_means(
        &read[4],
        "ifs",
        "method=chaos maps=.5,0,0,.5,0,0,.5;.5,0,0,.5,1,0,0;.5,0,0,.5,0,1,.2;.5,0,0,.5,1,1,.3",
    );
    assert_means(
        &scenes("a.ifs", ".5 0 0 .5 0 0 1")[0],
        "ifs",
        "method=chaos maps=.5,0,0,.5,0,0,1",
    );
}

#[test]
fn fractints_curves_are_read_alone_or_from_a_parameter_file() {
    let read = scenes("a.l", CURVES);
    assert_means(&read[0], "lsystem", "notation=fractint angle=60 axiom=F rules=F=F+F--,F=F+F");
    assert!(read[1].as_ref().unwrap_err().starts_with("a.l:9: the rule `F=[F` has a `[`"));
    let read = scenes("b.par", CARRIED);
    assert_means(&read[0], "lsystem", "notation=fractint step=2 axiom=F rules=F=F+F");
    assert!(read[1].as_ref().unwrap_err().starts_with("b.par:2: ifs is `gone`"));
}

pub fn first(name: &str, text: &str) -> Scene {
    scenes(name, text).remove(0).unwrap()
}

pub fn value(scene: &Scene, name: &str) -> String {
    scene.entries().into_iter().find(|entry| entry.name == name).unwrap().value.to_string()
}

/// The points of the plane at the top left and the bottom left of a 4:3 picture.
fn left_corners(scene: &Scene) -> [Point; 2] {
    let frame = Frame::square(400, 300);
    let view = scene.view(frame).unwrap();
    [0.0, 300.0].map(|y| {
        view.center.to_point()
            + view.offsets(frame)(Point::new(0.0, y)) * view.pitch(frame).to_f64()
    })
}

#[test]
fn a_stretched_and_skewed_view_has_its_corners_where_the_file_puts_them() {
    for (name, text, expected) in [
        ("a.par", "x { corners=-2/1/0/1/-1.8/-0.5 }", [[-2.0, 1.0], [-1.8, -0.5]]),
        // Half of the width is 4/3 ÷ 2, and a skew of 45° moves the top by half of the height.
        ("a.par", "x { center-mag=0/0/1/2/0/45 }", [[1.0 / 3.0, 1.0], [-5.0 / 3.0, -1.0]]),
        (
            "a.kfr",
            "Re: 0\nIm: 0\nZoom: 2\nStretchAmount: 1\nRotateAngle: 90",
            [[2.0, -2.0 / 3.0], [-2.0, -2.0 / 3.0]],
        ),
        (
            "a.f3.toml",
            "[location]\nzoom = '2'\n[transform]\nstretch_amount = 100",
            [[-8.0 / 3.0, 0.5], [-8.0 / 3.0, -0.5]],
        ),
    ] {
        for (found, expected) in left_corners(&first(name, text)).into_iter().zip(expected) {
            assert!((found - Point::from(expected)).norm() < 1e-4, "{text}: {found}");
        }
    }
}

#[test]
fn colours_are_six_bits_each_with_runs_between_them() {
    let stops = |words: &str| first("a.par", &format!("x {{ {words} }}")).palette().colors();
    let greys = [0, 85, 170, 255].map(|level| Rgb([level; 3]));
    assert_eq!(
        stops("colors=000<2>zzzA_a#0102ff")[..7],
        [&greys[..], &[Rgb([40, 146, 154]), Rgb([1, 2, 255]), Rgb([162; 3])]].concat()
    );
    // The VGA's blue, brown, pure blue, pure red and pure green.
    let vga = stops("");
    assert_eq!(
        [1, 6, 32, 40, 48].map(|at| vga[at].to_string()),
        ["#0000aa", "#aa5500", "#0000ff", "#ff0000", "#00ff00"]
    );
}

#[test]
fn a_colouring_that_is_lacking_is_named_and_the_rest_are_kept() {
    let text =
        "x { inside=startrail outside=-2 distest=1/71 logmap=no potential=255/200/1000/16bit }";
    let scene = first("a.par", text);
    let warning = warning_of("a.par", text).unwrap();
    assert!(warning.contains("inside is `startrail`") && warning.contains("distest is `1/71`"));
    assert_eq!(
        [value(&scene, "fractint"), value(&scene, "bailout")],
        ["outside=real potential=255/200".to_owned(), 1000f64.sqrt().to_string()]
    );
}

#[test]
fn a_slip_that_would_open_another_place_is_named() {
    for (name, text, words) in [
        ("a.par", "x { centre-mag=1/1/9 }", "Did you mean `center-mag`"),
        ("a.par", "x { maxiter = 9 }", "a blank"),
        ("a.par", "x { type=julia", "no closing brace"),
        ("a.frm", "x { z=0: z=z*z+pixel", "no closing brace"),
        ("a.f3.toml", "location.zom = '9'", "Did you mean `location.zoom`"),
    ] {
        assert!(warning_of(name, text).unwrap().contains(words), "{text}");
    }
    assert_eq!(warning_of("a.par", "x { passes=1 float=y cyclerange=0/9 video=sf5 }"), None);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_damage_makes_a_reader_panic(
        (name, text) in prop::sample::select(&SAMPLES[..]),
        edits in prop::collection::vec((0.0..1.0, 0..9usize, "[-0-9eE./\\\\(){}\\[\\]@F+=:;' \né\x1b]{0,6}|e-?49999|0"), 1..4),
    ) {
        let mut text: Vec<char> = text.chars().collect();
        for (place, cut, junk) in edits {
            let at = (place * (text.len() - cut) as f64) as usize;
            text.splice(at..at + cut, junk.chars());
        }
        let text = String::from_iter(text);
        let palette = color_map::parse(&text, Path::new(name)).map_err(|error| error.to_string()).err();
        for message in scenes(name, &text).into_iter().filter_map(Result::err).chain(palette) {
            prop_assert!(message.starts_with(name) && !message.contains(char::is_control));
        }
    }
}
