//! One's own systems, curves and solids: their known answers, and the editors.

use approx::assert_abs_diff_eq;

use crate::support::{Home, Terminal};
use crate::{ESC, PLAY_AND_PAUSE, RIGHT, UP};

fn fact(home: &Home, scene: &str, name: &str) -> f64 {
    home.json(&format!("info {scene}"))["facts"][name].as_f64().unwrap()
}

fn marked(home: &Home, scene: &str) -> Vec<(usize, usize)> {
    let rows = home.numbers(scene).into_iter().enumerate();
    rows.flat_map(|(y, row)| {
        row.into_iter().enumerate().filter(|cell| cell.1 > 0.0).map(move |(x, _)| (x, y))
    })
    .collect()
}

/// The Hausdorff distance in the maximum norm, by trying every pair.
fn hausdorff_distance(a: &[(usize, usize)], b: &[(usize, usize)]) -> usize {
    let furthest = |from: &[(usize, usize)], to: &[(usize, usize)]| {
        let nearest = |p: &(usize, usize)| {
            to.iter().map(|q| p.0.abs_diff(q.0).max(p.1.abs_diff(q.1))).min().unwrap()
        };
        from.iter().map(nearest).max().unwrap()
    };
    furthest(a, b).max(furthest(b, a))
}

/// Black where `is_ink`, on white.
fn write_picture(home: &Home, name: &str, side: u32, is_ink: impl Fn(u32, u32) -> bool) {
    let shade = |x: u32, y: u32| image::Luma([if is_ink(x, y) { 0u8 } else { 255 }]);
    image::GrayImage::from_fn(side, side, shade).save(home.path(name)).unwrap();
}

#[test]
fn lengths_areas_and_dimensions_are_the_known_ones() {
    let home = Home::new();
    assert_abs_diff_eq!(fact(&home, "koch step=7", "length"), (4f64 / 3.0).powi(7), epsilon = 1e-9);
    assert_abs_diff_eq!(
        fact(&home, "snowflake step=7", "length_ratio"),
        (4f64 / 3.0).powi(7),
        epsilon = 1e-9
    );
    assert_abs_diff_eq!(fact(&home, "snowflake step=40", "area_ratio"), 1.6, epsilon = 1e-9);
    assert_abs_diff_eq!(fact(&home, "peano step=4", "segments"), 6560.0);
    assert_abs_diff_eq!(fact(&home, "tetrahedron", "similarity_dimension"), 2.0, epsilon = 1e-9);
    assert_abs_diff_eq!(
        fact(&home, "menger", "similarity_dimension"),
        20f64.log(3.0),
        epsilon = 1e-9
    );
    assert_abs_diff_eq!(fact(&home, "weierstrass a=0.5 b=4", "dimension"), 1.5, epsilon = 1e-12);
}

#[test]
fn the_distance_between_steps_is_the_radius_of_the_new_holes() {
    let home = Home::new();
    assert_abs_diff_eq!(
        fact(&home, "carpet step=0", "distance_to_next_step"),
        1.0 / 6.0,
        epsilon = 2e-3
    );
    assert_abs_diff_eq!(
        fact(&home, "carpet step=2", "distance_to_next_step"),
        1.0 / 54.0,
        epsilon = 2e-3
    );
    // sⁿ/(1 − s) times the first of those.
    assert_abs_diff_eq!(
        fact(&home, "carpet step=2", "distance_to_attractor"),
        1.0 / 36.0,
        epsilon = 1e-3
    );
}

#[test]
fn a_collage_is_measured_and_its_picture_travels_with_the_scene() {
    let home = Home::new();
    write_picture(&home, "square.png", 100, |x, y| (20..80).contains(&x) && (20..80).contains(&y));
    home.output("render carpet target=square.png -o collage.toml");
    std::fs::remove_file(home.path("square.png")).unwrap();
    assert_abs_diff_eq!(fact(&home, "collage.toml", "collage_distance"), 1.0 / 6.0, epsilon = 0.01);
    assert_abs_diff_eq!(fact(&home, "collage.toml", "attractor_within"), 0.25, epsilon = 0.015);
}

#[test]
fn a_picture_can_be_the_start() {
    let home = Home::new();
    write_picture(&home, "stair.png", 60, |x, y| {
        (10..50).contains(&x) && (10..50).contains(&y) && (x < 30 || y >= 30)
    });
    let rows = home.numbers("carpet start=stair.png step=0 center=0.5,0.5 radius=0.5 --size 2x2");
    assert_eq!(rows, [[1.0, 0.0], [1.0, 1.0]]);
}

#[test]
fn steps_and_the_chaos_game_agree_within_a_pixel() {
    let home = Home::new();
    for scene in ["sierpinski", "koch", "fern", "dragon", "tetrahedron", "menger"] {
        let steps = marked(&home, &format!("{scene} method=steps step=60 --size 48x48"));
        assert!(
            hausdorff_distance(
                &steps,
                &marked(&home, &format!("{scene} method=chaos points=1000000 --size 48x48"))
            ) <= 1,
            "{scene}"
        );
    }
}

#[test]
fn far_down_at_a_fixed_point_the_picture_is_the_one_at_the_top() {
    let home = Home::new();
    // Each map scales about its fixed point, so whole powers of its ratio give the same picture.
    for (scene, center, ratio, power) in [
        ("sierpinski", "1,0", 0.5f64, 320),
        ("sierpinski", "0.5,1", 0.5, 320),
        ("carpet", "0.5,0", 1.0 / 3.0, 202),
    ] {
        let at = |radius: f64, method: &str| {
            marked(
                &home,
                &format!("{scene} center={center} radius={radius:e} {method} --size 60x60"),
            )
        };
        let top = at(0.15, "method=steps step=12");
        for method in ["method=steps step=340", "method=chaos", "method=detail detail=0.5"] {
            let deep = at(0.15 * ratio.powi(power), method);
            assert!(
                hausdorff_distance(&top, &deep) <= 1 && deep.len() * 10 > top.len() * 9,
                "{scene} {center} {method}"
            );
        }
    }
}

#[test]
fn the_sponge_seen_along_an_axis_is_the_carpet() {
    let home = Home::new();
    // At this distance the cube's side, 2/√3 of the ball's radius, fills the picture.
    let distance = 1.0 / 3f64.sqrt() / 0.3;
    let sponge = home.numbers(&format!(
        "menger step=3 yaw=0 pitch=0 projection=parallel distance={distance} --size 27x27"
    ));
    assert_eq!(sponge, home.numbers("carpet step=3 center=0.5,0.5 radius=0.5 --size 27x27"));
}

#[test]
fn a_high_step_is_drawn_or_refused_but_never_spelled_out() {
    let home = Home::new();
    assert_eq!(marked(&home, "hilbert step=40 center=0.5,0.5 radius=0.4 --size 40x40").len(), 1600);
    let refused = home.run("render hilbert axiom=F rules=F=FF|FF|F step=40");
    assert!(refused.status == Some(2) && refused.err.contains("30,000,000 moves"), "{refused:?}");
}

#[test]
fn a_sierpinski_triangle_is_built_saved_and_opened_again() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "fern");
    terminal.send("eN").expect("Workbench").expect("1 piece");
    terminal
        .send(["c", &RIGHT.repeat(12), "a", &UP.repeat(6)].concat())
        .expect("3 pieces")
        .expect("fixed point 0.5, 1");
    terminal.send("wmine\r").expect("saved mine.toml").send("wmine\r").expect("mine.toml exists");
    let maps = |scene: &str| home.json(&format!("info {scene}"))["settings"]["maps"].clone();
    assert_eq!(maps("mine.toml"), maps("sierpinski"));
    Terminal::explore(&home, "mine.toml").expect("mine  step 1  3 pieces  similarity D = 1.585");
}

#[test]
fn a_bad_map_is_marked_while_the_last_good_picture_stays() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "sierpinski");
    terminal
        .send("e\r\x151 0 0 1 0 0\r")
        .expect("bad")
        .expect("It does not shrink")
        .expect("Sierpinski triangle  step 5");
    terminal
        .send("u")
        .expect_no("bad")
        .send("r\x15.5 .5 90 90 1 0\r")
        .expect("b -0.5")
        .expect("Iterated");
    terminal.send("n").expect_no("b -0.5 ").send("uu").expect("Sierpinski triangle");
    terminal.send("ta").expect("the start's corners").expect("   4 ");
}

#[test]
fn rules_are_edited_live_and_drawn_stroke_by_stroke() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "snowflake step=2");
    terminal
        .send("e[")
        .expect("never closed")
        .expect("48 segments")
        .send("F]")
        .expect("75 segments")
        .expect_no("never closed");
    terminal
        .send(ESC)
        .expect_no("Rules")
        .send(PLAY_AND_PAUSE)
        .expect("●")
        .send(" ")
        .expect("75 segments")
        .expect_no("●");
}

#[test]
fn the_gallery_opens_on_a_files_entries() {
    let home = Home::new();
    home.write("two.ifs", "Left { .5 0 0 .5 0 0 1 }\r\nWide { 2 0 0 2 0 0 1 }\r\nDust { .3 0 0 .3 0 0 .5\r\n.3 0 0 .3 1 0 .5 }\r\n\x1a");
    let mut terminal = Terminal::start(
        &home,
        &[crate::support::PROGRAM, "two.ifs"],
        crate::support::Setup::default(),
    );
    terminal
        .expect("Gallery")
        .send(RIGHT)
        .expect("stretches by 2")
        .expect("cannot be drawn")
        .send([RIGHT, "\r"].concat())
        .expect("Dust  1,000,000 points");
    assert!(home.json("list two.ifs")[1]["problem"].is_string());
}

#[test]
fn arrows_turn_a_solid_and_space_spins_it() {
    let home = Home::new();
    let scene = "tetrahedron step=1 yaw=0 pitch=0";
    let mut terminal = Terminal::explore(&home, scene);
    let before = terminal.expect_picture_of(scene).picture();
    terminal
        .send(RIGHT)
        .expect("from 11°, 0°")
        .send("u")
        .expect("from 0°")
        .send(" ")
        .expect("from -")
        .send(" u")
        .expect("from 0°")
        .expect_picture(&before);
    assert_ne!(terminal.send("d").finished_picture(), before);
}
