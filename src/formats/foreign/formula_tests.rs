//! Formulas in other programs' files compute what those programs compute.

use super::tests::{FORMULAS, USER_XPF, first, scenes, value};
use super::{par, xpf};
use crate::picture::{Frame, Rgb};
use crate::scene::{Job, Numbers, Scene};

fn dwells(scene: &Scene) -> Vec<i32> {
    let numbers = Job::standalone(Frame::square(24, 18), &(), |job| scene.numbers(job)).unwrap();
    if let Numbers::Grid(grid) = numbers { grid.cells().to_vec() } else { Vec::new() }
}

#[test]
fn a_formula_file_gives_a_scene_for_each_entry_and_the_line_of_a_slip() {
    let read = scenes("a.frm", FORMULAS);
    let codes = [0, 1].map(|at| value(read[at].as_ref().unwrap(), "code"));
    assert_eq!(codes, ["z = 0, c = pixel: z = z^3 + c, |z| <= 4", ":z = z*z + pixel, |z| < 4"]);
    assert!(read[2].as_ref().unwrap_err().starts_with("a.frm:9: "));
}

#[test]
fn an_entry_finds_its_formula_in_its_own_file_then_in_the_one_it_names_then_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, text).unwrap();
        path
    };
    write("par/a.frm", "One { z = 4: 0 }\nTwo { z = 5: 0 }\nThree { z = 3: 0 }");
    write("formula/NAMED.FRM", "One { z = 6: 0 }\nTWO { z = 2: 0 }\nBad { z = : 0 }");
    write("elsewhere/named.frm", "Four { z = 7: 0 }");
    write("map/red.map", "1 2 3\n200 0 0");
    let entry = |name: &str| {
        format!(
            "{name} {{ type=formula formulafile=../elsewhere/named.frm formulaname={name} colors=@RED }}\n"
        )
    };
    let text = ["one", "two", "three", "four", "bad"].map(entry).concat() + "frm:One { z = 1: 0 }";
    let read = scenes(write("par/a.par", "").to_str().unwrap(), &text);
    for (number, scene) in (1..).zip(&read[..3]) {
        assert_eq!(value(scene.as_ref().unwrap(), "code"), format!("z = {number}: 0"));
        assert_eq!(scene.as_ref().unwrap().palette().colors()[1], Rgb([200, 0, 0]));
    }
    assert!(read[3].as_ref().unwrap_err().contains("a.par:4: formulaname is `four`, which is not"));
    assert!(read[4].as_ref().unwrap_err().contains("NAMED.FRM:3: "));
}

#[test]
fn every_built_in_formula_draws_something_with_its_defaults() {
    let fractint = par::TYPES.names().map(|name| ("a.par", format!("x {{ type={name} }}")));
    let xaos =
        xpf::TYPES.names().map(|name| ("a.xpf", format!("(formula '{name}) (view 0.1 0.2 3 3)")));
    for (file, text) in fractint.chain(xaos) {
        let drawing =
            Job::standalone(Frame::square(32, 24), &(), |job| first(file, &text).render(job))
                .unwrap();
        assert!(!drawing.stats.is_lost, "{text}");
    }
}

#[test]
fn the_same_set_written_in_two_ways_has_the_same_dwells() {
    let formula = |code: &str, like: &Scene| {
        let placed = ["center", "radius", "mirror", "iterations"]
            .map(|name| format!("{name}={}", value(like, name)));
        let settings: Vec<_> = placed
            .into_iter()
            .chain([format!("code={code}")])
            .map(|word| word.parse().unwrap())
            .collect();
        crate::kinds::new_scene("formula", &settings).unwrap()
    };
    for (name, text, code) in [
        ("a.par", "x { type=manzpower params=0/0/3 }", "z*z*z+c"),
        ("a.par", "x { type=lambda params=1/0.5 bailout=9 }", "z=pixel: z=(1,0.5)*(z-z*z), |z|<9"),
        (
            "a.par",
            "x { invert=2/0/0 bailoutest=real maxiter=9 }",
            "z=c=2*pixel/|pixel|: z=z*z+c, cabs(real(z))<2",
        ),
        ("a.xpf", USER_XPF, "c=1/pixel: w=z*z*z-0.5*p*p+c, p=z, z=w, |z|<4"),
        (
            "a.xpf",
            "(formula 'user) (usrform \"-Z^2+(1-2i)LOGN(10;C)\") (view 0 0 4 4)",
            "(1,-2)*log(c)/log(10)-z*z",
        ),
        ("a.xpf", "(formula 'user) (usrform \"z^2+5e-1/-c^2\") (view 0 0 4 4)", "z*z-0.5/(c*c)"),
    ] {
        let scene = first(name, text);
        let found = dwells(&scene);
        assert!(
            found == dwells(&formula(code, &scene)) && found.iter().any(|dwell| *dwell != found[0]),
            "{text}"
        );
    }
}

/// The counts of a `.par` entry of this formula, in a picture of 8 by 6 pixels of a side of ½.
fn counts(words: &str, formula: &str) -> Vec<Vec<i32>> {
    let text = format!(
        "A {{ type=formula formulaname=F maxiter=30 corners=-2/2/-1.5/1.5 {words} }}\nfrm:F{formula}"
    );
    let scene = scenes("a.par", &text).remove(0).unwrap();
    let numbers = Job::standalone(Frame::square(8, 6), &(), |job| scene.numbers(job));
    let Ok(Numbers::Grid(grid)) = numbers else { unreachable!() };
    grid.rows().map(<[i32]>::to_vec).collect()
}

/// A formula whose count is this whole number.
fn counting_to(number: &str) -> String {
    format!("{{ n = 0: n = n + 1, n < {number} }}")
}

#[test]
fn a_declared_symmetry_mirrors_the_top_left_where_fractint_would() {
    // The count is 1 + column + 3·row.
    let formula = counting_to("1 + (2*real(pixel) + 3.5) + 3*(2.5 - 2*imag(pixel))");
    let count =
        |symmetry: &str, words: &str| counts(words, &format!("({symmetry}) {formula}"))[5][6];
    let at = |column: i32, row: i32| 1 + column + 3 * row;
    for (symmetry, words, expected) in [
        ("NOSYM", "", at(6, 5)),
        ("XAXIS", "", at(6, 0)),
        ("yaxis", "", at(1, 5)),
        ("XYAXIS", "", at(1, 0)),
        ("ORIGIN", "", at(1, 0)),
        ("XAXIS_NOPARM", "", at(6, 0)),
        ("XAXIS_NOPARM", "params=0/0/1", at(6, 5)),
        ("XAXIS_NOIMAG", "params=1/0", at(6, 0)),
        ("XAXIS_NOREAL", "params=1/0", at(6, 5)),
        ("XAXIS", "outside=real", at(6, 5)),
        ("XAXIS", "decomp=256", at(6, 5)),
        ("XAXIS", "symmetry=none", at(6, 5)),
        ("XAXIS", "symmetry=yaxis outside=real", at(1, 5)),
        ("XAXIS", "corners=-2/2/-3.5/-0.5", 30.min(at(6, 9))),
    ] {
        let found = count(symmetry, words);
        assert_eq!(if found < 0 { 30 } else { found }, expected, "{symmetry} {words}");
    }
    assert_eq!(counts("", &format!("(ORIGIN) {formula}"))[0][6], at(6, 0));
    // The first period is repeated, so the last two columns show points π to their left.
    assert_eq!(
        counts("corners=1/5/1/4", &format!("(PI_SYM) {}", counting_to("4*real(pixel)")))[0],
        [5, 7, 9, 11, 13, 15, 5, 7]
    );
}

#[test]
fn a_formula_reads_the_stretch_and_the_skew_that_its_entry_has() {
    for (part, expected) in [
        ("real(magxmag)", 5),
        ("imag(magxmag)", 17),
        ("-real(rotskew)/10", 20),
        ("imag(rotskew)/10", 25),
    ] {
        let found =
            counts("center-mag=0/0/0.5/1.7/-20/25", &counting_to(&format!("10*{part} - 0.01")));
        assert_eq!(found[0][0], expected, "{part}");
    }
}

#[test]
fn zero_ends_an_orbit_where_the_program_that_wrote_the_file_ends_it() {
    let passes = |reset: &str, statement: &str| {
        counts(&format!("reset={reset}"), &format!("{{ n = 0: n = n + 1, {statement}, n < 9 }}"))[0]
            [0]
    };
    for (statement, by_release) in [
        ("w = 1/(n - 4)", [9, 4, 4]),
        ("w = recip(n - 4)", [9, 4, 4]),
        ("w = (n - 3)^3", [9, 9, 3]),
        ("if (n != 4), w = 1/(n - 4), endif", [9, 9, 9]),
    ] {
        assert_eq!(["1920", "2004", "1/3/2"].map(|reset| passes(reset, statement)), by_release);
    }
}

#[test]
fn iterated_dynamics_is_newer_than_any_fractint_and_no_limit_is_our_largest() {
    let scene = |words: &str| {
        scenes("a.par", &format!("A {{ type=mandel outside=atan {words} }}")).remove(0).unwrap()
    };
    for reset in ["1/3/2", "1/0", "100", "101", "2"] {
        assert_eq!(scene(&format!("reset={reset}")), scene("reset=2004"), "{reset}");
    }
    assert_eq!(scene("reset=0"), scene("reset=1730"));
    assert_eq!(scene("maxiter=2147483647"), scene("maxiter=2000000000"));
}

#[test]
fn xaos_raises_to_complex_powers_and_its_sqr_is_z_to_the_z() {
    let dwells = |formula: &str| {
        let text = format!("(formula 'user) (usrform \"{formula}\") (view 0 0 4 4)");
        let scene = scenes("a.xpf", &text).remove(0).unwrap();
        format!(
            "{:?}",
            Job::standalone(Frame::square(16, 12), &(), |job| scene.numbers(job)).unwrap()
        )
    };
    assert_eq!(dwells("sqr(sqr(z))+c"), dwells("(z^z)^(z^z)+c"));
    assert_eq!(dwells("powi(z;{2,1})+c"), dwells("z^{2,1}+c"));
    assert_ne!(dwells("powd(z;{2,1})+c"), dwells("z^{2,1}+c"));
}
