//! `measure` on files as researchers have them, and the tables and plots that it writes.

use std::fmt::Write;

use approx::assert_abs_diff_eq;
use image::{GrayImage, ImageBuffer, Luma};
use serde_json::Value;
use tiff::encoder::{TiffEncoder, colortype};

use crate::is_braille;
use crate::support::{Home, Terminal};

/// Exact fractional Gaussian noise with a variance of 1.
fn noise(home: &Home, hurst: f64, samples: usize) -> Vec<f64> {
    let text =
        home.output(&format!("render fbm hurst={hurst} samples={samples} -o - --format csv"));
    let path: Vec<f64> =
        text.lines().skip(1).map(|line| line.split(',').nth(1).unwrap().parse().unwrap()).collect();
    path.windows(2).map(|pair| (pair[1] - pair[0]) * (samples as f64).powf(hurst)).collect()
}

fn lines<T>(rows: impl IntoIterator<Item = T>, line: impl Fn(usize, T) -> String) -> String {
    rows.into_iter().enumerate().fold(String::new(), |mut text, (at, row)| {
        writeln!(text, "{}", line(at, row)).unwrap();
        text
    })
}

fn joined(values: &[f64], between: &str) -> String {
    values.iter().map(f64::to_string).collect::<Vec<_>>().join(between)
}

fn npy(descr: &str, shape: &str, data: impl Iterator<Item = u8>) -> Vec<u8> {
    let header = format!(
        "{:117}\n",
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}")
    );
    b"\x93NUMPY\x01\0\x76\0".iter().copied().chain(header.bytes()).chain(data).collect()
}

fn number(report: &Value, field: &str) -> f64 {
    report[field].as_f64().unwrap()
}

#[track_caller]
fn assert_warns(home: &Home, line: &str, words: &str) {
    let warnings = home.json(&format!("measure {line}"))["warnings"].to_string();
    assert!(warnings.contains(words), "{line}: {warnings}");
}

#[test]
fn every_layout_of_a_series_gives_the_same_exponent() {
    let home = Home::new();
    let values = noise(&home, 0.7, 1200);
    home.write("plain.txt", joined(&values, "\n"));
    home.write("row.csv", joined(&values, ","));
    home.write("named-row.csv", format!("level;{}\r\n", joined(&values, ";").replace('.', ",")));
    home.write("a.npy", npy("<f8", "(1200,)", values.iter().flat_map(|value| value.to_le_bytes())));
    home.write(
        "wide.npy",
        npy(">f8", "(1, 1200)", values.iter().flat_map(|value| value.to_be_bytes())),
    );
    let years =
        lines(values.chunks(12), |at, year| format!("{},{},0.5", 1900 + at, joined(year, ",")));
    home.write("months.csv", format!("Global means\nYear,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,J-D\n{years}2000{}\n", ",***".repeat(13)));
    let rows = lines(&values, |at, value| {
        format!("{} {} {value} {} 0.{}", 1900 + at / 12, 1 + at % 12, 20 + at * at % 11, at % 97)
    });
    home.write(
        "station.txt",
        format!("# Monthly means\n# year month anomaly days uncertainty\n{rows}"),
    );
    home.write(
        "bare.txt",
        lines(&values, |at, value| format!("{value} {} {}", 1900 + at / 12, 1 + at % 12)),
    );
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "About these data").unwrap();
    let sheet = workbook.add_worksheet().write(2, 1, "level").unwrap().write(2, 2, "note").unwrap();
    sheet.write_column(3, 1, values.iter().copied()).unwrap();
    workbook.save(home.path("book.xlsx")).unwrap();

    let known = number(&home.json("measure hurst plain.txt"), "hurst");
    assert_abs_diff_eq!(known, 0.7, epsilon = 0.05);
    for name in [
        "row.csv",
        "named-row.csv",
        "a.npy",
        "wide.npy",
        "months.csv",
        "station.txt",
        "bare.txt",
        "book.xlsx",
    ] {
        let report = home.json(&format!("measure hurst {name}"));
        assert_abs_diff_eq!(number(&report, "hurst"), known, epsilon = 1e-9);
        assert!(name == "months.csv" || report["warnings"][0].is_null(), "{name}: {report}");
    }
}

#[test]
fn dropouts_and_absent_dates_are_seen_and_keep_their_places() {
    let home = Home::new();
    let (values, lots) = (noise(&home, 0.8, 3360), noise(&home, 0.5, 3360));
    home.write(
        "zeros.txt",
        lines(&values, |at, value| {
            if lots[at * 7 % 3360] > 1.3 { 0.0 } else { 10.0 + value }.to_string()
        }),
    );
    assert_warns(&home, "hurst zeros.txt", "--missing 0");
    assert_abs_diff_eq!(
        number(&home.json("measure hurst zeros.txt --missing 0"), "hurst"),
        0.8,
        epsilon = 0.04
    );

    let months = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let days = (2001..).flat_map(|year| {
        (1..).zip(months).flat_map(move |(month, days)| {
            (1..=days + u32::from(month == 2 && year % 4 == 0)).map(move |day| (year, month, day))
        })
    });
    let dated: Vec<_> = days.zip(&values).collect();
    let some =
        || dated.iter().zip(0..).filter(|(_, at)| lots[at * 7 % 3360] < 0.5).map(|row| row.0);
    home.write(
        "iso.csv",
        "date,level\n".to_owned()
            + &lines(some(), |_, ((y, m, d), x)| format!("{y}-{m:02}-{d:02},{x}")),
    );
    home.write(
        "us.csv",
        "date,level\n".to_owned()
            + &lines(some().collect::<Vec<_>>().iter().rev(), |_, ((y, m, d), x)| {
                format!("{m}/{d}/{y},{x}")
            }),
    );
    home.write(
        "parts.csv",
        "year,month,day,level\n".to_owned()
            + &lines(some(), |_, ((y, m, d), x)| format!("{y},{m},{d},{x}")),
    );
    let known = number(&home.json("measure hurst iso.csv"), "hurst");
    assert_abs_diff_eq!(known, 0.8, epsilon = 0.04);
    for name in ["iso.csv", "us.csv", "parts.csv"] {
        assert_warns(&home, &format!("hurst {name}"), "are absent (3");
        assert_abs_diff_eq!(
            number(&home.json(&format!("measure hurst {name}")), "hurst"),
            known,
            epsilon = 1e-9
        );
    }
    // 2001 began on a Monday.
    let weekdays = dated.iter().zip(0..).filter(|(_, at)| at % 7 < 5);
    home.write(
        "weekdays.csv",
        lines(weekdays, |_, (((y, m, d), x), _)| format!("{y}-{m:02}-{d:02},{x}")),
    );
    let report = home.json("measure hurst weekdays.csv");
    assert!(
        report["notes"].to_string().contains("working days")
            && !report["warnings"].to_string().contains("absent")
    );
}

#[test]
fn columns_and_windows_give_a_row_each_whose_text_stays_text() {
    let home = Home::new();
    let [rough, smooth] = [0.3, 0.8].map(|hurst| noise(&home, hurst, 2048));
    home.write(
        "two.csv",
        "=cmd|x,b\n".to_owned() + &lines(&rough, |at, value| format!("{value},{}", smooth[at])),
    );
    assert_warns(&home, "hurst two.csv", "is a guess");
    let table = home.output("measure dfa two.csv --column all --q=-2,2 --csv");
    let rows: Vec<csv::StringRecord> =
        csv::Reader::from_reader(table.as_bytes()).records().map(Result::unwrap).collect();
    assert!(
        table.starts_with("input,column,alpha,low,high,alpha1,") && table.contains(",h(-2),h(2),")
    );
    assert_eq!((rows.len(), &rows[0][1]), (2, "'=cmd|x"));
    assert_abs_diff_eq!(rows[1][2].parse::<f64>().unwrap(), 0.8, epsilon = 0.12);

    home.write("rows.csv", format!("{}\n{}\n", joined(&rough, ","), joined(&smooth, ",")));
    home.write("regimes.txt", joined(&[rough, smooth].concat(), "\n"));
    for line in ["rows.csv --column all", "regimes.txt --window 2048"] {
        let both = home.json(&format!("measure hurst {line}"));
        assert_abs_diff_eq!(number(&both[0], "hurst"), 0.3, epsilon = 0.05);
        assert_abs_diff_eq!(number(&both[1], "hurst"), 0.8, epsilon = 0.05);
    }
    let text = home.output("measure hurst regimes.txt --window 1024 --step 512 -o h.svg");
    assert!(text.contains("regimes.txt 3073-4096") && text.contains(is_braille));
    assert!(home.read("h.svg").contains(">H from 0."));
    assert!(home.run("measure hurst regimes.txt -o h.svg").err.contains("--force"));
}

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
        assert_eq!(
            mask.iter().zip(plain.iter()).filter(|(a, b)| a != b).count(),
            usize::from(input == "hot.tif"),
            "{input}"
        );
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
    assert_warns(&home, "surface holes.txt", "--missing -32768");
    assert_warns(&home, "box a.png", "measure surface");
    assert_warns(&home, "hurst grid.csv", "this is a grid");
    let vignette = |x: u32, y: u32| {
        Luma([if (f64::from(x) - 128.0).hypot(f64::from(y) - 128.0) > 140.0 {
            3
        } else {
            (deep(x, y)[0] / 100) as u8 / 3 + 150
        }])
    };
    GrayImage::from_fn(256, 256, vignette).save(home.path("skin.png")).unwrap();
    assert_warns(&home, "box skin.png", "measure surface");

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
fn what_is_not_read_is_refused_by_name_and_a_batch_keeps_its_warnings() {
    let home = Home::new();
    home.write("a.mat", "MATLAB 5.0");
    home.write("data", b"\x89HDF\r\n");
    home.write("huge.npy", npy("<f8", "(100000, 100000, 100000)", [].into_iter()));
    home.write("short.npy", npy("<f8", "(100,)", [0; 80].into_iter()));
    for (line, words) in [
        ("hurst a.mat", "a MATLAB file, which selfsame does not read. Convert it to .npy"),
        ("surface data", "an HDF file"),
        ("box huge.npy", "million pixels"),
        ("dfa short.npy", "cut short"),
        ("hurst fbm --q 2", "--q does not apply"),
        ("dfa fbm --fit 9000-99999", "here run from 3 to 2,048"),
        ("hurst fbm --window 5000", "longer than the series"),
        ("surface fern", "not a surface"),
    ] {
        let output = home.run(&format!("measure {line}"));
        assert!(output.status == Some(2) && output.err.contains(words), "{line}: {}", output.err);
    }
    let output = home.run("measure box koch hilbert axiom=F rules=F=FfF,f=fff step=4");
    assert!(
        output.err.is_empty()
            && output
                .out
                .lines()
                .any(|row| row.starts_with("hilbert") && row.contains("notation=textbook"))
    );
}

#[test]
fn the_explorer_shows_each_measure_of_a_series_and_of_a_set() {
    let home = Home::new();
    home.write("beats.txt", joined(&noise(&home, 0.8, 4096), "\n"));
    let mut terminal = Terminal::explore(&home, "beats.txt");
    terminal.expect("as increments").send("#").expect("DFA  α = 0.").expect("F(n)");
    terminal.send("m").expect("h(q)").expect("spectrum").send("m").expect("windows of 512");
    terminal.send("]").expect("windows of 362").send(":sierpinski\r").expect("243 pieces");
    terminal
        .send("#")
        .expect("boxes  D = 1.5")
        .send("m")
        .expect("lacunarity")
        .send("m")
        .expect("D(2) = 1.5");
}

#[test]
fn rows_and_columns_are_never_mixed_up_in_silence() {
    let home = Home::new();
    let values = noise(&home, 0.5, 4800);
    home.write("twelve.csv", lines(values.chunks(12), |_, row| joined(row, ",")));
    let pair = home.json("measure hurst twelve.csv --column 1,2");
    assert!(pair[0]["column"] == "1" && pair[1]["column"] == "2");
    home.write(
        "ragged.csv",
        format!("{}\n{}\n", joined(&values, ","), joined(&values[..100], ",")),
    );
    assert_eq!(home.json("measure hurst ragged.csv --column all")[1]["samples"], 100);
    let month = |at: usize, value: &f64| {
        format!(
            "{}-{:02}-01,{},{value}",
            1900 + at % 600 / 12,
            1 + at % 12,
            ["Oslo", "Rome"][at / 600]
        )
    };
    home.write("stations.csv", lines(&values[..1200], month));
    assert_warns(&home, "hurst stations.csv", "more than once");
    home.write(
        "late.txt",
        "t,x\n".to_owned()
            + &lines(&values[..1000], |at, value| {
                if at < 100 { format!("{at},") } else { format!("{at},{value}") }
            }),
    );
    let first = &home.json("measure hurst late.txt --window 500")[0];
    assert!(first["start"] == 1 && first["samples"] == 400);
}

#[test]
fn absent_hours_are_found_however_the_time_is_written() {
    let home = Home::new();
    let values = noise(&home, 0.7, 600);
    let layouts: [fn(usize, usize) -> String; 4] = [
        |day, hour| format!("2020-03-{day:02}T{hour:02}:00"),
        |day, hour| format!("2020-03-{day:02},{hour:02}:00"),
        |day, hour| {
            format!("03/{day:02}/2020 {}:00 {}", (hour + 11) % 12 + 1, ["AM", "PM"][hour / 12])
        },
        |day, hour| format!("202003{day:02}{hour:02}"),
    ];
    for time in layouts {
        let rows = values.iter().enumerate().filter(|(at, _)| !(100..150).contains(at));
        home.write(
            "a.csv",
            lines(rows, |_, (at, value)| format!("{},{value}", time(1 + at / 24, at % 24))),
        );
        assert_warns(&home, "hurst a.csv", "50 of its 600");
    }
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
