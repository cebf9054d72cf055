//! Finding the maps of a picture or a word, on the command line and in the workbench.

use approx::assert_abs_diff_eq;
use image::{GrayImage, Luma};

use crate::ESC;
use crate::support::{Home, PROGRAM, Terminal};

/// Pascal's triangle modulo 2, with a margin on a page that is wider than it is high.
fn pascal(x: u32, y: u32) -> Option<(u32, u32)> {
    let (x, y) = (x.checked_sub(21)?, y.checked_sub(5)?);
    (x.max(y) < 64 && x & y == 0).then_some((x, y))
}

fn write_pascal(home: &Home) {
    let shade = |x: u32, y: u32| Luma([if pascal(x, y).is_some() { 0 } else { 255 }]);
    GrayImage::from_fn(100, 80, shade).save(home.path("pascal.png")).unwrap();
}

fn maps(fit: &serde_json::Value) -> Vec<Vec<f64>> {
    serde_json::from_value(fit["maps"].clone()).unwrap()
}

#[test]
fn the_scene_of_a_fit_lies_over_its_picture_with_the_overlap_that_was_printed() {
    let home = Home::new();
    write_pascal(&home);
    let fit = home.json("fit pascal.png --effort 2 -o pascal.toml");
    assert_eq!(
        maps(&fit).iter().map(|map| &map[..4]).collect::<Vec<_>>(),
        [[0.5, 0.0, 0.0, 0.5]; 3]
    );
    let hits = home.numbers("pascal.toml --size 100x80");
    let mut counts = [0.0; 2];
    for (x, y) in (0..80).flat_map(|y| (0..100).map(move |x| (x, y))) {
        let is_hit = hits[y as usize][x as usize] > 0.0;
        let is_ink = pascal(x, y).is_some();
        counts = [counts[0] + f64::from(is_hit && is_ink), counts[1] + f64::from(is_hit || is_ink)];
    }
    assert!(counts[0] / counts[1] > 0.9, "{fit}");
    assert_abs_diff_eq!(fit["overlap"].as_f64().unwrap(), counts[0] / counts[1], epsilon = 1e-9);
    assert!(fit["collage_distance"].as_f64().unwrap() < 0.02, "{fit}");
    assert!(home.run("fit pascal.png -o pascal.toml").err.contains("--force"));
}

#[test]
fn a_seed_gives_the_same_maps_on_any_number_of_threads() {
    let home = Home::new();
    write_pascal(&home);
    let with = |options: &str| home.json(&format!("fit pascal.png --maps 4 --effort 1 {options}"));
    assert_eq!(with("--threads 1"), with("--threads 3"));
    assert_ne!(with("--seed 2"), with("--seed 1"));
}

#[test]
fn weights_follow_the_grey_levels() {
    let home = Home::new();
    // The copy at the corner has the weight 0.44, and the two others 0.28.
    let shade = |(x, y): (u32, u32)| 250.0 * (0.28f64 / 0.44).powi((x | y).count_ones() as i32);
    let pixel = |x: u32, y: u32| Luma([pascal(x, y).map_or(0.0, shade).round() as u8]);
    GrayImage::from_fn(100, 80, pixel).save(home.path("grey.png")).unwrap();
    let mut weights: Vec<f64> =
        maps(&home.json("fit grey.png --level 0 --effort 2")).iter().map(|map| map[6]).collect();
    weights.sort_by(f64::total_cmp);
    assert_abs_diff_eq!(weights[..], [0.28, 0.28, 0.44], epsilon = 0.02);
}

#[test]
fn a_poor_fit_is_called_poor_and_what_cannot_be_fitted_is_named() {
    let home = Home::new();
    write_pascal(&home);
    let output = home.run("fit pascal.png --maps 1 --effort 1");
    assert!(
        output.out.contains("(a poor fit)") && output.err.contains("More --maps"),
        "{output:?}"
    );
    assert!(home.run("fit --text T").err.contains("few strokes"));
    home.output("render dragon --size 100x100 -o shaded.png");
    assert_eq!(home.json("fit shaded.png --maps 2 --effort 1")["warnings"], serde_json::json!([]));
    GrayImage::new(64, 64).save(home.path("blank.png")).unwrap();
    GrayImage::from_fn(64, 64, |x, y| Luma([if (x / 8, y / 8) == (3, 3) { 0 } else { 255 }]))
        .save(home.path("dot.png"))
        .unwrap();
    home.write("huge.pgm", "P5 30000 30000 255\n");
    for (line, named) in [
        ("blank.png", "the picture is blank"),
        ("sierpinski", "is a scene"),
        ("dot.png", "dot.png: the ink is too small"),
        ("huge.pgm", "30000x30000"),
        ("pascal.png -o a.png", "must end in .toml"),
        ("pascal.png --maps 65", "65"),
        ("--text 漢", "cannot draw `漢`"),
        (&format!("--text {}", "B".repeat(50)), "too long"),
        ("--text=", "needs a letter"),
    ] {
        let output = home.run(&format!("fit {line}"));
        assert!(output.status == Some(2) && output.err.contains(named), "{line}: {output:?}");
    }
}

#[test]
fn a_word_has_a_map_for_each_stroke_and_its_copies_go_on_without_end() {
    let home = Home::new();
    assert_eq!(maps(&home.json("fit --text HELLO -o hello.toml")).len(), 3 + 4 + 2 + 2 + 4);
    let mut terminal = Terminal::explore(&home, "hello.toml");
    terminal.expect("HELLO").send("f").expect("Hold +").send("}}").expect("e12");
    terminal
        .expect_no("▱")
        .until("detail", |terminal| crate::support::distinct_cells(&terminal.picture()) > 10);
}

#[test]
fn in_the_workbench_a_fit_runs_until_a_key_and_is_one_step_to_undo() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "leaf");
    terminal
        .send("eA")
        .expect("Fitting: overlap 0.")
        .send("q")
        .expect_no("Fitting")
        .expect("overlap 0.");
    terminal.send(ESC).expect_no("Workbench");
    assert!(!terminal.current_scene().ends_with("leaf"));
    assert_eq!(terminal.send("u").current_scene(), "leaf");
}

#[test]
fn improving_moves_the_maps_that_are_there_and_asks_for_a_target() {
    let home = Home::new();
    write_pascal(&home);
    let mut terminal = Terminal::explore(
        &home,
        "sierpinski frame=0,0;1,1 maps=.45,0,0,.45,.03,.5;.45,0,0,.45,.5,.52;.45,0,0,.45,.04,.02",
    );
    terminal.send("eI").expect(":target=").send("pascal.png\r").expect("ε = ");
    terminal.send("I").expect("with 3 maps").expect_no("Fitting").send("wmine\r").expect("saved");
    let dimension = home.json("measure box mine.toml")["dimension"].as_f64().unwrap();
    assert_abs_diff_eq!(dimension, 3f64.log2(), epsilon = 0.06);
}

#[test]
fn a_page_of_a_tour_can_fit_its_target() {
    let home = Home::new();
    home.write("tour.toml", "[[page]]\nscene = 'leaf'\nmove = 'fit'\nseconds = 600");
    let mut terminal =
        Terminal::start(&home, &[PROGRAM, "demo", "tour.toml"], crate::support::Setup::default());
    terminal.until("a small collage distance", |terminal| {
        ["e-2  ", "e-3  "].iter().any(|small| terminal.text().contains(&format!("{small}ε/")))
    });
    home.write("tour.toml", "[[page]]\nscene = 'fern'\nmove = 'fit'");
    assert!(home.run("demo tour.toml").err.contains("tour.toml:3: there is no picture to fit"));
}

#[test]
fn our_own_thin_picture_is_no_poor_fit_even_with_a_speck() {
    let home = Home::new();
    home.output("render sierpinski --size 256x256 -o bold.png");
    let mut picture = image::open(home.path("bold.png")).unwrap().to_rgb8();
    picture.put_pixel(3, 3, image::Rgb([255; 3]));
    picture.save(home.path("speck.png")).unwrap();
    let fit = home.json("fit speck.png --maps 3 --effort 2");
    assert_eq!(fit["warnings"], serde_json::json!([]));
    assert!(fit["notes"].to_string().contains("1 stray speck"), "{fit}");
    assert!(fit["collage_distance"].as_f64().unwrap() < 0.02, "{fit}");
}

#[test]
fn our_own_fern_gets_its_stem() {
    let home = Home::new();
    home.output("render fern --size 256x256 -o fern.png");
    let maps = maps(&home.json("fit fern.png --seed 2"));
    let is_stem = |map: &&Vec<f64>| (map[0] * map[3] - map[1] * map[2]).abs() < 0.005;
    assert_eq!((maps.len(), maps.iter().filter(is_stem).count()), (4, 1), "{maps:?}");
}
