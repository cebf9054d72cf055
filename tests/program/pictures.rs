//! A picture shows the whole of its subject and nothing else, at any size, or says why not.

use image::RgbImage;

use crate::support::Home;

fn picture(home: &Home, scene: &str, size: &str) -> RgbImage {
    home.output(&format!("render {scene} --size {size} -o a.png --force"));
    image::open(home.path("a.png")).unwrap().into_rgb8()
}

/// The pixels along the four edges.
fn border(picture: &RgbImage) -> impl Iterator<Item = [u8; 3]> {
    let (right, bottom) = (picture.width() - 1, picture.height() - 1);
    let pixels = picture.enumerate_pixels();
    pixels
        .filter(move |&(x, y, _)| x == 0 || y == 0 || x == right || y == bottom)
        .map(|pixel| pixel.2.0)
}

#[track_caller]
fn assert_within_frame(home: &Home, scene: &str, size: &str) {
    let picture = picture(home, scene, size);
    assert!(border(&picture).all(|pixel| pixel == picture[(0, 0)].0), "{scene} at {size}");
}

#[test]
fn a_fill_stays_within_its_curve() {
    let home = Home::new();
    for size in ["320x180", "321x181", "300x150", "200x100", "160x90"] {
        assert_within_frame(&home, "peano-island", size);
    }
    assert_within_frame(&home, "plant fill=true step=3", "320x180");
}

#[test]
fn the_automatic_view_holds_the_whole_subject() {
    let home = Home::new();
    // A half turn does not contract, and the last map of the second system is hardly ever chosen.
    let turned = "fern maps=-.5,.5,-.5,-.5,-6.1,7.5,1;-1,0,0,-1,0,10,2;.5,-.5,.5,.5,-1.1,2.5,1";
    let rare = "fern method=steps start=point step=14 maps=.5,0,0,.5,0,0,1;0,-.9,.9,0,1,0,0.00001";
    for scene in [turned, rare, "landscape size=64", "landscape size=64 yaw=45"] {
        assert_within_frame(&home, scene, "320x180");
        assert_within_frame(&home, scene, "180x320");
    }
    assert_eq!(home.run("render mandelbrot --size 2x300 -o thin.png").err, "");
    for scene in ["mandelbrot formula=ship", "mandelbrot power=3", "julia formula=ship"] {
        let rows = home.numbers(&format!("{scene} iterations=12 --size 320x180"));
        let is_clear = |row: &Vec<f64>| row.iter().all(|&dwell| (0.0..8.0).contains(&dwell));
        assert!(is_clear(&rows[0]) && is_clear(&rows[179]), "{scene}");
    }
}

#[test]
fn an_empty_picture_says_so_and_the_ship_s_julia_set_is_not_one() {
    let home = Home::new();
    let ship = home.run("render julia formula=ship");
    assert!(ship.err.is_empty() && ship.out.replace([' ', '\n'], "").chars().count() > 100);
    for scene in [
        "julia formula=ship c=-0.8,0.156",
        "mandelbrot center=9,9",
        "fern center=99,0",
        "hilbert center=99,0",
        "koch center=99,0",
    ] {
        for output in ["", "--size 64x48 -o a.png --force", "--size 64x48 -o a.svg --force"] {
            let empty = home.run(&format!("render {scene} {output}"));
            assert!(
                empty.status == Some(0) && empty.err.contains("nothing is in view"),
                "{scene} {output}"
            );
        }
    }
}

#[test]
fn a_very_narrow_or_very_flat_picture_is_drawn() {
    let home = Home::new();
    for scene in
        ["fern measure=box", "koch measure=ruler", "craters size=64", "archipelago size=64"]
    {
        for output in ["2x300 -o a.svg", "1x1 -o a.svg", "2x300 -o a.png", "32768x8 -o a.png"] {
            home.output(&format!("render {scene} --size {output} --force"));
        }
    }
}

#[test]
fn a_gif_lasts_as_long_as_its_frames_should() {
    let home = Home::new();
    home.output("render seahorse iterations=20 --frames 61 --size 8x8 -o a.gif");
    let mut film = gif::Decoder::new(std::fs::File::open(home.path("a.gif")).unwrap()).unwrap();
    let delays: Vec<u16> =
        std::iter::from_fn(|| Some(film.read_next_frame().unwrap()?.delay)).collect();
    // Sixty frames of 33 ms, and the last one rests.
    assert_eq!((delays.len(), delays[..60].iter().sum::<u16>()), (61, 198));
}

#[test]
fn rules_that_tell_cases_apart_or_offer_a_choice_are_read_as_a_textbook_means_them() {
    let home = Home::new();
    let cantor = "snowflake axiom=F rules=F=FfF,f=fff step=3";
    let segments = |rules: &str| {
        home.json(&format!("info hilbert step=3 {rules}"))["facts"]["segments"].clone()
    };
    // Either rule keeps one stroke, where the two joined would double it.
    assert_eq!(segments("axiom=F rules=F=+F,F=-F"), 1);
    assert_eq!(
        segments("axiom=fx rules=X=X+YF+,Y=-FX-Y"),
        8,
        "careless capitals are still one letter"
    );
    assert_eq!(
        segments("axiom=F rules=F=F[+F,F=]F"),
        27,
        "only Fractint's notation can read these"
    );
    for (notation, segments) in [("auto", 8), ("textbook", 8), ("fractint", 216)] {
        let line = format!("info {cantor} notation={notation}");
        assert_eq!(home.json(&line)["facts"]["segments"], segments);
        assert_eq!(home.run(&line).err, "");
    }
}

#[test]
fn copies_that_overlap_have_no_similarity_dimension_without_a_word() {
    let home = Home::new();
    let seven = format!("info sierpinski maps={}", ["0.5,0,0,0.5,0,0"; 7].join(";"));
    assert!(home.output(&seven).contains("but the copies overlap"));
    assert_eq!(home.json(&seven)["facts"]["copies_overlap"], true);
    for row in home
        .json("list")
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["kind"] == "ifs" || row["kind"] == "solid")
    {
        let name = row["name"].as_str().unwrap();
        let facts = home.json(&format!("info {name} step=1"))["facts"].clone();
        assert_eq!(facts.get("copies_overlap").is_some(), name == "butterfly", "{name}");
    }
}

#[test]
fn a_set_of_points_is_as_bright_in_a_large_picture_as_in_a_small_one() {
    let home = Home::new();
    let brightness = |scene: &str, size: &str| {
        let picture = picture(&home, scene, size);
        let above = picture.pixels().map(|pixel| f64::from(pixel[1].abs_diff(picture[(0, 0)][1])));
        above.sum::<f64>() / f64::from(picture.width() * picture.height())
    };
    for (scene, small) in [("fern", "216x216"), ("fern-3d", "720x720"), ("backward", "720x720")] {
        let ratio = brightness(scene, "1800x1800") / brightness(scene, small);
        assert!((0.8..1.2).contains(&ratio), "{scene}: {ratio}");
    }
}
