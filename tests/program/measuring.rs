//! `measure`, and measuring in the explorer.

use std::f64::consts::TAU;
use std::io::Write;
use std::process::Stdio;

use approx::assert_abs_diff_eq;
use image::{DynamicImage, Rgba, RgbaImage};
use serde_json::json;

use crate::is_braille;
use crate::support::{Home, PROGRAM, Terminal};
use rand::RngExt;

fn found(home: &Home, line: &str, field: &str) -> f64 {
    home.json(&format!("measure {line}"))[field].as_f64().unwrap()
}

/// The Sierpinski triangle of Pascal's odd numbers, 512 pixels wide in a margin.
fn triangle(ink: [u8; 4], ground: [u8; 4]) -> DynamicImage {
    let is_ink = |x: u32, y: u32| x.max(y) < 512 && x & y == 0;
    RgbaImage::from_fn(600, 560, |x, y| {
        Rgba(if is_ink(x.wrapping_sub(37), y.wrapping_sub(11)) { ink } else { ground })
    })
    .into()
}

fn equator(home: &Home) {
    let ring: Vec<[f64; 2]> = (0..=720)
        .map(|at| (TAU * f64::from(at) / 720.0).sin_cos())
        .map(|(sin, cos)| [179.5 + cos, sin])
        .collect();
    home.write("ring.geojson", json!({"type": "Feature", "properties": null, "geometry": {"type": "Polygon", "coordinates": [ring]}}).to_string());
}

#[test]
fn a_series_gets_its_answer_first_and_then_its_plot() {
    let home = Home::new();
    home.output("render fbm hurst=0.3 -o path.csv");
    let report = home.json("measure hurst path.csv");
    assert_eq!(
        [&report["treated_as"], &report["samples"], &report["column"], &report["warnings"]],
        [&json!("path"), &json!(4097), &json!("x"), &json!([])]
    );
    assert!(
        report["interval"][0].as_f64() < Some(0.3) && Some(0.3) < report["interval"][1].as_f64()
    );
    let text = home.output("measure hurst path.csv");
    assert!(
        text.starts_with("H = 0.") && text.contains("DFA") && text.contains(is_braille),
        "{text}"
    );
    let utf16: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(home.read("path.csv").replace(',', "\t").replace('.', ",").encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let mut child = home
        .command(PROGRAM)
        .args(["measure", "hurst", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(&utf16).unwrap();
    assert_eq!(String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap(), text);
}

#[test]
fn every_sort_of_picture_gives_the_same_dimension() {
    let home = Home::new();
    let plain = triangle([0, 0, 0, 255], [255; 4]);
    for (name, picture) in [
        ("grey.png", plain.to_luma8().into()),
        ("deep.tiff", plain.to_luma16().into()),
        ("lossy.jpg", plain.to_rgb8().into()),
        ("light.bmp", triangle([255; 4], [20, 20, 20, 255]).to_rgb8().into()),
        ("alike.gif", triangle([220, 0, 0, 255], [0, 112, 0, 255])),
        ("clear.png", triangle([0, 0, 0, 255], [0; 4])),
    ] {
        picture.save(home.path(name)).unwrap();
        assert_abs_diff_eq!(
            found(&home, &format!("box {name}"), "dimension"),
            3f64.log2(),
            epsilon = 0.04
        );
    }
    assert!(found(&home, "box grey.png --ink light", "dimension") > 1.9);
    home.output("render julia c=0,0 radius=1.2 center=0,0 iterations=2 --size 8x8 -o own.png");
    assert!(home.run("measure box own.png").err.contains("needs 24"));
}

#[test]
fn a_filled_disc_has_an_outline_of_dimension_one() {
    let home = Home::new();
    let shade = |x: u32, y: u32| {
        image::Luma([if (f64::from(x) - 400.0).hypot(f64::from(y) - 400.0) < 380.0 {
            30u8
        } else {
            220
        }])
    };
    image::GrayImage::from_fn(800, 800, shade).save(home.path("disc.png")).unwrap();
    for (option, known) in [("", 2.0), ("--outline", 1.0), ("--edges", 1.0)] {
        assert_abs_diff_eq!(
            found(&home, &format!("box disc.png {option}"), "dimension"),
            known,
            epsilon = 0.04
        );
    }
}

#[test]
fn a_ring_of_one_degree_is_as_long_as_it_is_on_the_earth() {
    let home = Home::new();
    equator(&home);
    let report = home.json("measure ruler ring.geojson");
    assert_eq!(report["unit"], "km");
    assert_abs_diff_eq!(report["lengths"][0][1].as_f64().unwrap(), TAU * 111.195, epsilon = 0.5);
}

#[test]
fn one_bad_input_does_not_stop_the_rest() {
    let home = Home::new();
    home.write("flat.csv", "5\n".repeat(100));
    image::GrayImage::new(50, 50).save(home.path("blank.png")).unwrap();
    let output = home.run("measure box blank.png koch gone.png carpet step=1 --json");
    let rows: serde_json::Value = serde_json::from_str(&output.out).unwrap();
    assert!(
        output.status == Some(2)
            && output.err.contains("blank.png: the picture is blank")
            && rows[2]["error"].is_string()
    );
    assert_abs_diff_eq!(rows[1]["dimension"].as_f64().unwrap(), 4f64.log(3.0), epsilon = 0.02);
    assert_abs_diff_eq!(rows[3]["dimension"].as_f64().unwrap(), 8f64.log(3.0), epsilon = 0.02);
    assert!(
        home.run("measure hurst flat.csv")
            .err
            .contains("flat.csv, column `1`: the series is constant")
    );
}

#[test]
fn no_damage_makes_a_picture_or_a_map_panic() {
    let home = Home::new();
    equator(&home);
    let mut names = vec!["ring.geojson".to_owned()];
    for extension in ["png", "jpg", "gif", "bmp", "tiff"] {
        names.push(format!("a.{extension}"));
        triangle([0, 0, 0, 255], [255; 4])
            .crop_imm(30, 5, 40, 40)
            .to_rgb8()
            .save(home.path(&names[names.len() - 1]))
            .unwrap();
    }
    let mut stream = <rand_xoshiro::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(1);
    let mut damaged = Vec::new();
    for (round, name) in names.iter().cycle().take(360).enumerate() {
        let mut bytes = std::fs::read(home.path(name)).unwrap();
        for _ in 0..3 {
            let at =
                stream.random_range(0..bytes.len().min(if round % 4 == 0 { 9999 } else { 200 }));
            bytes[at] = if name.ends_with("json") { b"[],-e09"[at % 7] } else { stream.random() };
        }
        damaged.push(format!("{round}{name}"));
        home.write(&damaged[round], bytes);
    }
    let output = home.run(&format!("measure box {}", damaged.join(" ")));
    assert!(output.status == Some(2) && output.out.lines().count() == 361, "{}", output.err);
}

#[test]
fn one_key_measures_the_scene_and_data_opens_with_its_measurement() {
    let home = Home::new();
    let mut terminal = Terminal::explore(&home, "koch");
    terminal
        .send("#")
        .expect("boxes  D = 1.2")
        .expect("in theory 1.262")
        .send("0")
        .expect(" boxes");
    let coarse = terminal.finished_picture();
    assert_ne!(terminal.send("]").finished_picture(), coarse);
    terminal.send("\r").expect(" rulers of ").expect(": length ").send("#").expect("256 pieces");
    home.output("render fbm hurst=0.8 -o path.csv");
    equator(&home);
    terminal
        .send(":path.csv\r")
        .expect("as path")
        .expect("yours")
        .expect("fBm")
        .send(":ring.geojson\r")
        .expect(" km  D = 1.00");
}
