//! Files as they come: what the default does about their faults, and how it says so.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use serde_json::{Value, json};
use tiff::encoder::{Rational, TiffEncoder, colortype};
use tiff::tags::Tag;

use super::{joined, lines, noise, npy, number};
use crate::support::{Home, Terminal};

fn codes(report: &Value) -> Vec<&str> {
    report["adjustments"]
        .as_array()
        .unwrap()
        .iter()
        .map(|made| made["code"].as_str().unwrap())
        .collect()
}

fn month(at: usize) -> String {
    format!("{}-{:02}-01", 1850 + at / 12, 1 + at % 12)
}

fn in_triangle(x: u32, y: u32) -> bool {
    let [x, y] = [x, y].map(|along| along.wrapping_sub(22));
    x.max(y) < 256 && x & y == 0
}

/// A stack of 8-bit pages of 300x300, with a description and perhaps other tags.
fn stack(home: &Home, name: &str, pages: u32, description: &str, level: impl Fn([u32; 3]) -> u8) {
    let mut encoder = TiffEncoder::new(std::fs::File::create(home.path(name)).unwrap()).unwrap();
    for z in 0..pages {
        let mut page = encoder.new_image::<colortype::Gray8>(300, 300).unwrap();
        page.encoder().write_tag(Tag::ImageDescription, description).unwrap();
        page.x_resolution(Rational { n: 4, d: 1 });
        page.write_data(
            &(0..300 * 300).map(|at| level([at % 300, at / 300, z])).collect::<Vec<_>>(),
        )
        .unwrap();
    }
}

#[test]
fn an_adjustment_is_listed_with_the_plain_estimate_that_raw_gives() {
    let home = Home::new();
    let values = noise(&home, 0.7, 2048);
    home.write(
        "a.csv",
        lines(&values, |at, value| {
            format!("{},{}", month(at), value + 2.0 * (TAU * at as f64 / 12.0).sin())
        }),
    );
    let [report, raw] =
        ["", "--raw"].map(|option| home.json(&format!("measure hurst a.csv {option}")));
    assert_eq!(
        [&report["status"], &report["exponent"], &raw["adjustments"]],
        [&json!("ok"), &report["hurst"], &json!([])]
    );
    assert!(
        codes(&report) == ["cycle"]
            && report["raw"] == raw["hurst"]
            && report["version"].is_string()
    );
    assert_abs_diff_eq!(number(&report, "hurst"), 0.7, epsilon = 0.04);
    let text = home.output("measure hurst a.csv");
    assert!(text.contains("adjusted: took out a cycle of 12 samples\n--raw gives H = "), "{text}");
    assert!(home.output("measure hurst a.csv --csv").contains("\"ok\",\"\",\"took out a cycle"));
    Terminal::explore(&home, "a.csv").expect("H = 0.").expect("1 adjustment");

    let windows = home.json("measure hurst a.csv --window 480");
    assert_eq!([&windows[1]["start_date"], &windows[1]["end_date"]], ["1890-01-01", "1929-12-01"]);
    home.output("measure hurst a.csv --window 480 -o windows.svg");
    assert!(home.read("windows.svg").contains(">date<"));
}

#[test]
fn where_no_number_is_right_there_is_none_and_the_status_is_0() {
    let home = Home::new();
    home.write("sine.txt", lines(0..2000, |at, _| format!("{:.6}", (at as f64 / 7.3).sin())));
    home.write("white.txt", joined(&noise(&home, 0.5, 4096), "\n"));
    home.output("render landscape --size 200x200 -o heights.csv");
    for line in ["hurst sine.txt", "correlation white.txt", "box heights.csv"] {
        let report = home.json(&format!("measure {line}"));
        assert!(
            report["status"] == "none"
                && report["interval"].is_null()
                && report["reason"].is_string(),
            "{line}"
        );
        assert!(home.output(&format!("measure {line}")).starts_with("No single "));
        assert_eq!(home.json(&format!("measure {line} --raw"))["status"], "ok");
    }
    let memory = noise(&home, 0.5, 8192).into_iter().scan(0.0, |last, shock| {
        *last = 0.95 * *last + shock;
        Some(*last)
    });
    home.write("memory.txt", joined(&memory.collect::<Vec<_>>(), "\n"));
    let report = home.json("measure dfa memory.txt");
    assert!(
        report["status"] == "ranges"
            && report["alpha"].is_null()
            && report["ranges"][0]["to"] == report["ranges"][1]["from"]
    );
    assert!(home.json("measure dfa memory.txt --fit 16-1024")["alpha"].is_number());
}

#[test]
fn the_order_and_the_stamps_of_the_rows_change_nothing() {
    let home = Home::new();
    let values = noise(&home, 0.8, 1024);
    let dated = |at: usize| format!("{},{}", month(at), values[at]);
    let clock = |milliseconds: usize| {
        format!(
            "2020-01-01 00:{:02}:{:02}.{:03}",
            milliseconds / 60_000,
            milliseconds / 1000 % 60,
            milliseconds % 1000
        )
    };
    home.write("plain.csv", joined(&values, "\n"));
    let known = number(&home.json("measure hurst plain.csv"), "hurst");
    for (text, adjusted) in [
        (lines(0..1024, |at, _| dated(at * 389 % 1024)), &["sorted_rows"][..]),
        (lines(0..2048, |at, _| dated(at / 2)), &["repeated_rows"]),
        (lines(&values, |at, value| format!("{},{value}", clock(1500 * at))), &[]),
        (lines(&values, |at, value| format!("{},{value}", clock(40 * at))), &[]),
        (
            "x um,height,\n".to_owned()
                + &lines(&values, |at, value| format!("{:.1},{value},,", at as f64 * 0.156_25)),
            &[],
        ),
        (
            "site,flow\nA,NA\n".to_owned()
                + &lines(&values, |_, value| format!("A,{value}"))
                + "Total,12\n",
            &[],
        ),
    ] {
        home.write("a.csv", &text);
        let all = home.json("measure hurst a.csv");
        let report = all.as_array().map_or(&all, |all| &all[all.len() - 1]);
        assert_eq!(codes(report), adjusted, "{}", &text[..80]);
        assert_abs_diff_eq!(number(report, "hurst"), known, epsilon = 1e-9);
    }
    let beats = values.iter().scan(0.0, |time, value| {
        let beat = (1150.0 + 20.0 * value).round();
        *time += beat;
        Some(format!("{};{beat}", &clock(*time as usize)[..19]))
    });
    home.write("beats.csv", lines(beats, |_, row| row));
    assert!(!home.output("measure dfa beats.csv").contains("missing"));
}

#[test]
fn each_column_key_channel_and_piece_gets_its_row() {
    let home = Home::new();
    let rough = noise(&home, 0.3, 1024);
    let smooth = noise(&home, 0.8, 1024);
    let price = |noise: &[f64], at: usize| 100.0 * (0.01 * noise[..at].iter().sum::<f64>()).exp();
    home.write(
        "wide.csv",
        "date,a,ok,b\n".to_owned()
            + &lines(0..1024, |at, _| format!("{},{},1,{}", month(at), rough[at], smooth[at])),
    );
    home.write(
        "long.csv",
        "date,site,v\n".to_owned()
            + &lines(0..1024, |at, _| {
                format!("{0},a,{1}\n{0},b,{2}", month(at), rough[at], smooth[at])
            }),
    );
    let quotes = lines(0..1024, |at, _| {
        format!("{},{},{},{},7", month(at), price(&rough, at), price(&smooth, at), at % 17)
    });
    home.write(
        "quotes.csv",
        "Price,Close,Close,Volume,Volume\nTicker,a,b,a,b\nDate,,,,\n".to_owned() + &quotes,
    );
    home.write(
        "turns.csv",
        "site,v\n".to_owned()
            + &lines(0..1024, |at, _| format!("a,{}\nb,{}", rough[at], smooth[at])),
    );
    let seasons = lines(&smooth, |at, value| format!("{},Q{},{value}", 1700 + at / 4, 1 + at % 4));
    home.write("quarters.csv", "year,part,v\n".to_owned() + &seasons);
    assert_eq!(home.json("measure hurst quarters.csv")["samples"], 1024);
    for (file, field, names) in [
        ("turns", "part", ["a", "b"]),
        ("wide", "column", ["a", "b"]),
        ("long", "part", ["a", "b"]),
        ("quotes", "column", ["Close a", "Close b"]),
    ] {
        let rows = home.json(&format!("measure hurst {file}.csv"));
        assert_eq!(
            rows.as_array().unwrap().iter().map(|row| &row[field]).collect::<Vec<_>>(),
            names
        );
        assert_abs_diff_eq!(number(&rows[0], "hurst"), 0.3, epsilon = 0.05);
        assert_abs_diff_eq!(number(&rows[1], "hurst"), 0.8, epsilon = 0.05);
    }
    stack(&home, "two.tif", 2, "ImageJ=1.5\nimages=2\nchannels=2\nunit=micron\n", |[x, y, z]| {
        200 * u8::from(if z == 0 {
            in_triangle(x, y)
        } else {
            x.abs_diff(150).pow(2) + y.abs_diff(150).pow(2) < 18_000
        })
    });
    let rows = home.json("measure box two.tif");
    assert_eq!(
        [&rows[1]["part"], &rows[1]["unit"], &rows[1]["fitted"][0]],
        [&json!("channel 2"), &json!("µm"), &json!(2.0)]
    );
    assert_abs_diff_eq!(number(&rows[0], "dimension"), 3f64.log2(), epsilon = 0.04);
    assert_abs_diff_eq!(number(&rows[1], "dimension"), 2.0, epsilon = 0.04);

    let ring = |left: f64| {
        lines(0..999, |at, _| {
            format!("{},{}", left + (at as f64 / 160.0).cos(), (at as f64 / 160.0).sin())
        })
    };
    home.write("rings.csv", format!("x,y\n{}NaN,NaN\n{}", ring(0.0), ring(5.0)));
    let rows = home.json("measure ruler rings.csv");
    assert!(
        [0, 1].iter().all(|&at| (number(&rows[at], "dimension") - 1.0).abs() < 0.01
            && rows[at]["part"].is_string())
    );
}

#[test]
fn points_keep_their_weights_their_degrees_and_their_decimal_mark() {
    let home = Home::new();
    let cells = (0..256u32 * 256).map(|at| (at % 256, at / 256)).filter(|(x, y)| x & y == 0);
    let weight = |x: u32, y: u32| {
        (0.25f64 / 0.6).powi(x.count_ones() as i32) * (0.15f64 / 0.6).powi(y.count_ones() as i32)
    };
    home.write(
        "weights.csv",
        "x,y,weight\n".to_owned() + &lines(cells, |_, (x, y)| format!("{x},{y},{}", weight(x, y))),
    );
    let known = -(0.36f64 + 0.0625 + 0.0225).log2();
    assert_abs_diff_eq!(
        home.json("measure box weights.csv --q 2")["generalized"][0][1].as_f64().unwrap(),
        known,
        epsilon = 0.05
    );

    let share = |at: usize| (at as f64 * 0.618_033_988_7).fract();
    let fault = lines(0..3000, |at, _| {
        format!("{},{},{}", 34.0 + share(at), -117.0 - 2.0 * share(at), at * at % 101)
    });
    home.write("quakes.csv", "latitude,longitude,depth\n".to_owned() + &fault);
    assert_abs_diff_eq!(
        number(&home.json("measure correlation quakes.csv"), "dimension"),
        1.0,
        epsilon = 0.15
    );

    // Alone, the second column could be of thousands.
    let ring = lines(0..999, |at, _| {
        format!(
            "{:.3};{:.3}",
            900.0 + 300.0 * (at as f64 / 159.0).cos(),
            500.0 + 300.0 * (at as f64 / 159.0).sin()
        )
    });
    home.write("ring.csv", "x;y\n".to_owned() + &ring.replace('.', ","));
    assert_abs_diff_eq!(
        home.json("measure ruler ring.csv")["lengths"][0][1].as_f64().unwrap(),
        300.0 * TAU,
        epsilon = 5.0
    );
}

#[test]
fn uneven_light_and_a_faint_background_are_no_ink() {
    let home = Home::new();
    let shade = |x: u32, y: u32| {
        let light = 240.0 - 0.003 * f64::from(x.abs_diff(150).pow(2) + y.abs_diff(150).pow(2));
        image::Luma([(light * if in_triangle(x, y) { 0.5 } else { 1.0 }) as u8])
    };
    image::GrayImage::from_fn(300, 300, shade).save(home.path("lit.png")).unwrap();
    let counts = (0..300 * 300)
        .map(|at| 100 * u8::from(in_triangle(at % 300, at / 300)) + (at * 31 % 97 % 3) as u8);
    home.write("counts.npy", npy("|u1", "(300, 300)", counts));
    for (file, code) in [("lit.png", "uneven_light"), ("counts.npy", "faint_background")] {
        let report = home.json(&format!("measure box {file}"));
        assert!(codes(&report) == [code] && number(&report, "raw") > 1.75, "{report}");
        assert_abs_diff_eq!(number(&report, "dimension"), 3f64.log2(), epsilon = 0.04);
    }
}

#[test]
fn heights_are_the_same_in_rows_of_points_and_in_deep_colours() {
    let home = Home::new();
    home.output("render landscape hurst=0.6 --size 128x128 -o grid.csv");
    let grid: Vec<f64> = home
        .read("grid.csv")
        .split([',', '\n'])
        .filter_map(|cell| cell.trim().parse().ok())
        .collect();
    let known = number(&home.json("measure surface grid.csv"), "dimension");
    home.write(
        "rows.xyz",
        lines(&grid, |at, height| format!("{} {} {height}", 30 * (at % 128), 30 * (at / 128))),
    );
    let level = |x: u32, y: u32| (3000.0 + 1000.0 * grid[(x + 128 * y) as usize]) as u16;
    let deep = image::ImageBuffer::from_fn(128, 128, |x, y| {
        image::Rgba([level(x, y), level(x, y), level(x, y), if x + y == 0 { 0 } else { u16::MAX }])
    });
    deep.save(home.path("deep.png")).unwrap();
    for file in ["rows.xyz", "deep.png"] {
        assert_abs_diff_eq!(
            number(&home.json(&format!("measure surface {file}")), "dimension"),
            known,
            epsilon = 0.01
        );
    }
    assert_eq!(home.json("measure surface rows.xyz")["fitted"][0], 30.0);
}

#[test]
fn a_scene_has_one_dimension_by_either_command_and_its_interval_holds_the_theory() {
    let home = Home::new();
    assert_eq!(
        home.json("measure box koch")["dimension"],
        home.json("info koch measure=box")["facts"]["measured_dimension"]
    );
    let rough = "menger tetrahedron dragon dragon-curve levy weierstrass brownian midpoint trail noise planet clouds";
    for line in [format!("box {rough}"), "correlation henon lorenz rossler".to_owned()] {
        for report in home.json(&format!("measure {line}")).as_array().unwrap() {
            let [low, high] = [0, 1].map(|end| report["interval"][end].as_f64().unwrap());
            assert!(
                (low..=high + 1e-6).contains(&number(report, "theory")),
                "{}: {low} to {high}",
                report["input"]
            );
        }
    }
}

#[test]
fn a_plot_for_a_paper_is_on_white_with_units_a_legend_and_local_slopes() {
    let home = Home::new();
    home.output("measure dfa fbm -o a.png");
    assert_eq!(image::open(home.path("a.png")).unwrap().to_rgb8()[(0, 0)].0, [255; 3]);
    home.output("measure dfa fbm -o a.svg");
    assert!(
        ["(samples)", "fitted range", "measured", "local α"]
            .iter()
            .all(|words| home.read("a.svg").contains(words))
    );
}

#[test]
fn a_stack_has_the_same_ink_if_white_is_zero() {
    let home = Home::new();
    for (name, photometric) in [("black.tif", 1u16), ("white.tif", 0)] {
        let mut encoder =
            TiffEncoder::new(std::fs::File::create(home.path(name)).unwrap()).unwrap();
        for z in 0..64u32 {
            let mut page = encoder.new_image::<colortype::Gray8>(64, 64).unwrap();
            page.encoder().write_tag(Tag::PhotometricInterpretation, photometric).unwrap();
            let level = |at: u32| 255 * u8::from((at % 64) & (at / 64) & z == 0);
            page.write_data(&(0..64 * 64).map(level).collect::<Vec<_>>()).unwrap();
        }
    }
    assert_eq!(
        home.json("measure box black.tif")["scales"],
        home.json("measure box white.tif")["scales"]
    );
}
