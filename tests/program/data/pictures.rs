//! Masks, stacks, height maps and maps.

use approx::assert_abs_diff_eq;
use image::{GrayImage, ImageBuffer, Luma};
use tiff::encoder::{TiffEncoder, colortype};

use super::{assert_warns, joined, lines, noise, npy, number};
use crate::support::{Home, Terminal};

fn is_gasket(x: u32, y: u32) -> bool {
    (20..532).contains(&x) && (20..532).contains(&y) && (x - 20) & (y - 20) == 0
}

fn save_tiff<C: colortype::ColorType>(home: &Home, name: &str, side: u32, pages: &[Vec<C::Inner>])
where
    [C::Inner]: tiff::encoder::TiffValue,
{
    let mut encoder = TiffEncoder::new(std::fs::File::create(home.path(name)).unwrap()).unwrap();
    for page in pages {
        encoder.write_image::<C>(side, side, page).unwrap();
    }
}

fn pixels<T>(side: u32, value: impl Fn(u32, u32) -> T) -> Vec<T> {
    (0..side * side).map(|at| value(at % side, at / side)).collect()
}

#[test]
fn every_sort_of_mask_gives_the_same_mask() {
    let home = Home::new();
    let grey = |name: &str, level: &dyn Fn(u32, u32) -> u8| {
        GrayImage::from_fn(552, 552, |x, y| Luma([level(x, y)])).save(home.path(name)).unwrap();
    };
    grey("plain.png", &|x, y| 255 * u8::from(is_gasket(x, y)));
    grey("bits.png", &|x, y| is_gasket(x, y).into());
    grey("a.pgm", &|x, y| 255 * u8::from(is_gasket(x, y)));
    grey("labels.png", &|x, y| {
        u8::from(is_gasket(x, y)) * (1 + (x.saturating_sub(20) / 128 * 9) as u8)
    });
    grey("framed.png", &|x, y| {
        if is_gasket(x, y) || x.min(y) < 2 || x.max(y) > 549 { 0 } else { 255 }
    });
    save_tiff::<colortype::Gray32Float>(
        &home,
        "float.tif",
        552,
        &[pixels(552, |x, y| f32::from(is_gasket(x, y)) * 0.37)],
    );
    save_tiff::<colortype::GrayI16>(
        &home,
        "signed.tif",
        552,
        &[pixels(552, |x, y| i16::from(is_gasket(x, y)) * 2000 - 1000)],
    );
    let frame = |x: u32, y: u32| {
        if (x, y) == (5, 5) {
            u16::MAX
        } else {
            100 + 200 * u16::from(is_gasket(x, y)) + (x * y % 13) as u16
        }
    };
    save_tiff::<colortype::Gray16>(&home, "hot.tif", 552, &[pixels(552, frame)]);
    let bits = pixels(552, |x, y| f64::from(is_gasket(x, y)));
    home.write("matrix.csv", lines(bits.chunks(552), |_, row| joined(row, ",")));
    home.write("a.npy", npy("|b1", "(552, 552)", bits.iter().map(|&bit| bit as u8)));
    let color = |x: u32, y: u32| {
        image::Rgb([(x / 3) as u8, 200 * u8::from(is_gasket(x, y)), (y / 3) as u8])
    };
    ImageBuffer::from_fn(552, 552, color).save(home.path("green.png")).unwrap();

    let plain = image::open(home.path("plain.png")).unwrap().into_luma8();
    for input in [
        "bits.png",
        "a.pgm",
        "labels.png",
        "framed.png",
        "float.tif",
        "signed.tif",
        "signed.tif --level -5",
        "hot.tif",
        "matrix.csv",
        "a.npy",
        "green.png --channel green",
    ] {
        let report = home.json(&format!("measure box {input} --save-mask mask.png --force"));
        let mask = image::open(home.path("mask.png")).unwrap().into_luma8();
        assert!(mask == plain, "{input}");
        assert_abs_diff_eq!(number(&report, "dimension"), 3f64.log2(), epsilon = 0.03);
        assert_eq!(report["warnings"][0].is_string(), input == "framed.png", "{input}: {report}");
    }
    home.output("measure box plain.png --region 20,20,256,128 --save-mask part.png");
    assert_eq!(image::image_dimensions(home.path("part.png")).unwrap(), (256, 128));
    assert!(home.run("measure box plain.png --region 500,0,100,100").err.contains("552x552"));
}

#[test]
fn a_stack_and_a_cloud_of_points_are_counted_in_three_dimensions() {
    let home = Home::new();
    let is_in = |x: u32, y: u32, z: u32| x & y | y & z | x & z == 0;
    let pages: Vec<Vec<u8>> =
        (0..256).map(|z| pixels(256, |x, y| 255 * u8::from(is_in(x, y, z)))).collect();
    save_tiff::<colortype::Gray8>(&home, "stack.tif", 256, &pages);
    let voxels = (0..1u32 << 24)
        .map(|at| (at & 255, at >> 8 & 255, at >> 16))
        .filter(|&(x, y, z)| is_in(x, y, z));
    home.write(
        "cloud.csv",
        "x,y,z\n".to_owned() + &lines(voxels, |_, (x, y, z)| format!("{x},{y},{z}")),
    );
    for input in ["stack.tif --save-mask copy.tif", "copy.tif", "cloud.csv"] {
        let report = home.json(&format!("measure box {input}"));
        assert!(
            report["axes"] == 3 && (number(&report, "dimension") - 2.0).abs() < 0.1,
            "{input}: {report}"
        );
    }
    assert_abs_diff_eq!(
        number(&home.json("measure box stack.tif --page 1"), "dimension"),
        3f64.log2(),
        epsilon = 0.04
    );
    assert!(home.run("measure surface stack.tif").err.contains("--page"));
}

#[test]
fn a_height_map_is_a_surface_in_any_format_and_no_other_measure_takes_it_in_silence() {
    let home = Home::new();
    home.output("render landscape hurst=0.4 --size 256x256 -o grid.csv");
    let heights: Vec<f64> =
        home.read("grid.csv").split([',', '\n']).filter_map(|cell| cell.parse().ok()).collect();
    save_tiff::<colortype::Gray32Float>(
        &home,
        "a.tif",
        256,
        &[heights.iter().map(|&height| height as f32).collect()],
    );
    let deep =
        |x: u32, y: u32| Luma([(heights[(y * 256 + x) as usize] * 5000.0 + 30_000.0) as u16]);
    ImageBuffer::from_fn(256, 256, deep).save(home.path("a.png")).unwrap();
    let counts: Vec<f64> = (0..256).map(f64::from).collect();
    home.write(
        "indexed.csv",
        format!(",{}\n", joined(&counts, ","))
            + &lines(heights.chunks(256), |at, row| format!("{at},{}", joined(row, ","))),
    );
    let with_hole = [vec![-32_768.0; 3000], heights[3000..].to_vec()].concat();
    let rows = lines(with_hole.chunks(256), |_, row| joined(row, " "));
    home.write("a.asc", format!("NCOLS 256\r\nNROWS 256\r\nxllcorner 0\r\nyllcorner 0\r\ncellsize 30\r\nNODATA_value -32768\r\n{rows}"));
    home.write("holes.txt", rows);
    for input in [
        "grid.csv",
        "indexed.csv",
        "a.tif",
        "a.png",
        "a.asc",
        "holes.txt --missing -32768",
        "landscape hurst=0.4",
    ] {
        let report = home.json(&format!("measure surface {input}"));
        assert!(
            (number(&report, "dimension") - 2.6).abs() < 0.03 && report["warnings"][0].is_null(),
            "{input}: {report}"
        );
    }
    assert!(home.output("measure surface holes.txt").contains("of -32768 as missing"));
    assert!(home.json("measure box a.png")["reason"].to_string().contains("measure surface"));
    assert!(home.json("measure hurst grid.csv")[99]["notes"].to_string().contains("of a grid"));
    let vignette = |x: u32, y: u32| {
        Luma([if (f64::from(x) - 128.0).hypot(f64::from(y) - 128.0) > 140.0 {
            3
        } else {
            (deep(x, y)[0] / 100) as u8 / 3 + 150
        }])
    };
    GrayImage::from_fn(256, 256, vignette).save(home.path("skin.png")).unwrap();
    assert_eq!(home.json("measure box skin.png")["status"], "none");

    Terminal::explore(&home, "a.asc")
        .expect("surface D = 2.")
        .expect("mean square")
        .send("m")
        .expect(" boxes");
}

#[test]
fn a_map_of_the_world_keeps_its_areas_and_has_no_seams() {
    let home = Home::new();
    let parallel = |latitude: f64| {
        (-180..=180).map(|longitude| [longitude.into(), latitude]).collect::<Vec<[f64; 2]>>()
    };
    let cap = [parallel(-70.0), vec![[180.0, -90.0], [-180.0, -90.0], [-180.0, -70.0]]].concat();
    home.write("world.geojson", serde_json::json!({"type": "MultiLineString", "coordinates": [cap, parallel(50.0), parallel(60.0)]}).to_string());
    assert_warns(&home, "box world.geojson --save-mask map.png", "Equal Earth");
    let mask = image::open(home.path("map.png")).unwrap().into_luma8();
    assert_eq!(mask.rows().filter(|row| row.clone().any(|pixel| pixel[0] > 0)).count(), 3);
}

#[test]
fn a_picture_keeps_its_own_numbers_and_every_label_and_page() {
    let home = Home::new();
    let ink = |line: &str| {
        home.output(&format!("measure box {line} --save-mask mask.png --force"));
        image::open(home.path("mask.png"))
            .unwrap()
            .into_luma8()
            .iter()
            .filter(|&&level| level > 0)
            .count()
    };
    let levels = pixels(552, |x, y| if is_gasket(x, y) { 2300.0 } else { 300.0 });
    home.write("a.pgm", format!("P2\n552 552\n4095\n{}\n", joined(&levels, " ")));
    assert_eq!(ink("a.pgm --level 1300"), 3usize.pow(9));
    let label = |x: u32, y: u32| {
        Luma([if x & y & 0xe0 == 0 { 1 + (x / 128 + 2 * (y / 128)) as u8 } else { 0 }])
    };
    GrayImage::from_fn(256, 256, label).save(home.path("labels.png")).unwrap();
    assert_eq!(ink("labels.png"), 27 * 32 * 32);
    for background in [[0; 3], [255; 3], [90, 0, 90]] {
        let palette = [background, [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
        let color = |x: u32, y: u32| image::Rgb::<u8>(palette[usize::from(label(x, y)[0])]);
        ImageBuffer::from_fn(256, 256, color).save(home.path("colors.png")).unwrap();
        assert_eq!(ink("colors.png"), 27 * 32 * 32, "{background:?}");
    }
    assert_warns(&home, "box colors.png", "#5a005a, was taken as the background");

    let is_in = |x: u32, y: u32, z: u32| x & y | y & z | x & z == 0;
    let pages = |channels: &[u8]| -> Vec<Vec<u8>> {
        (0..64)
            .map(|z| {
                pixels(64, |x, y| {
                    channels
                        .iter()
                        .map(|level| level * u8::from(is_in(x, y, z)))
                        .collect::<Vec<_>>()
                })
                .concat()
            })
            .collect()
    };
    save_tiff::<colortype::Gray8>(&home, "grey.tif", 64, &pages(&[255]));
    save_tiff::<colortype::RGB8>(&home, "blue.tif", 64, &pages(&[0, 0, 255]));
    assert_eq!(
        home.json("measure box grey.tif")["scales"],
        home.json("measure box blue.tif")["scales"]
    );

    let grid = lines(noise(&home, 0.5, 400).chunks(20), |_, row| joined(row, ","));
    home.write("dirty.csv", format!("about {grid}"));
    assert!(home.run("measure surface dirty.csv").err.contains("dirty.csv:1: `about"));
}
