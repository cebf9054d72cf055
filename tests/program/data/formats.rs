//! Workbooks, arrays, sounds, TIFFs and maps as other programs write them, and small files that would
//! take all memory.

use std::io::{Cursor, Write};

use approx::assert_abs_diff_eq;
use rust_xlsxwriter::Workbook;
use serde_json::json;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::{lines, npy, number};
use crate::support::Home;

/// The series that `tests/samples/levels.xls` holds too.
fn levels() -> Vec<u16> {
    (0..40).map(|at| (at * at * 7 + at * 3) % 101).collect()
}

#[track_caller]
fn assert_holds_levels(home: &Home, line: &str) {
    home.write("levels.csv", lines(levels(), |_, level| level.to_string()));
    let [expected, found] =
        ["levels.csv", line].map(|line| home.json(&format!("measure hurst {line}")));
    assert_eq!((&found["hurst"], &found["samples"]), (&expected["hurst"], &json!(40)), "{line}");
}

#[track_caller]
fn assert_refused(home: &Home, line: &str, words: &str) {
    let output = home.run(&format!("measure {line}"));
    assert!(output.status == Some(2) && output.err.contains(words), "{line}: {}", output.err);
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><office:body><office:spreadsheet><table:table table:name=\"a\">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    );
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest></manifest:manifest>"),
        ("content.xml", content.as_bytes()),
    ])
}

/// One column of numbers, in the records that [MS-XLSB] describes.
fn xlsb(numbers: &[u16]) -> Vec<u8> {
    let record = |kind: &[u8], body: &[u8]| [kind, &[body.len() as u8], body].concat();
    let text = |text: &str| -> Vec<u8> {
        (text.len() as u32)
            .to_le_bytes()
            .into_iter()
            .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
            .collect()
    };
    let sheet = [&[0; 8][..], &text("rId1"), &text("a")].concat();
    let book =
        [record(&[0x9c, 1], &sheet), record(&[0x90, 1], &[]), record(&[0x84, 1], &[])].concat();
    let mut cells = [record(&[0x94, 1], &[0; 16]), record(&[0x91, 1], &[])].concat();
    for (row, &number) in (0u32..).zip(numbers) {
        cells.extend(record(&[0], &[&row.to_le_bytes()[..], &[0; 13]].concat()));
        cells.extend(record(&[5], &[[0; 8], f64::from(number).to_le_bytes()].concat()));
    }
    cells.extend(record(&[0x92, 1], &[]));
    let links = br#"<Relationships><Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.bin"/></Relationships>"#;
    zipped(&[
        ("xl/workbook.bin", &book),
        ("xl/_rels/workbook.bin.rels", links),
        ("xl/worksheets/sheet1.bin", &cells),
    ])
}

#[test]
fn a_series_is_the_same_in_every_format() {
    let home = Home::new();
    home.write("a.xls", include_bytes!("../../samples/levels.xls"));
    home.write("a.xlsb", xlsb(&levels()));
    let row = |_, level| {
        format!(
            "<table:table-row><table:table-cell office:value-type=\"float\" office:value=\"{level}\"/></table:table-row>"
        )
    };
    home.write("a.ods", ods(&lines(levels(), row)));
    let halves = levels()
        .into_iter()
        .flat_map(|level| npyz::half::f16::from_f32(level.into()).to_le_bytes());
    home.write("a.npy", npy("<f2", "(40,)", halves));
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut sound = hound::WavWriter::create(home.path("a.wav"), spec).unwrap();
    levels()
        .into_iter()
        .flat_map(|level| [level, level * level % 17])
        .for_each(|sample| sound.write_sample(sample as i16).unwrap());
    sound.finalize().unwrap();
    for line in ["a.xls", "a.xlsb", "a.ods", "a.npy", "a.wav --column 1"] {
        assert_holds_levels(&home, line);
    }
}

#[test]
fn a_hidden_sheet_and_a_stray_cell_are_passed_over_but_formulas_without_values_are_named() {
    let home = Home::new();
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write_column(0, 0, levels().iter().map(|level| level % 7))
        .unwrap()
        .set_hidden(true);
    let sheet = workbook.add_worksheet().set_active(true);
    sheet.write_column(0, 0, levels()).unwrap().write(1_000_000, 16_383, "x").unwrap();
    workbook.save(home.path("a.xlsx")).unwrap();
    assert_holds_levels(&home, "a.xlsx");
    for row in 0..40 {
        workbook.worksheet_from_index(1).unwrap().write_formula(row, 1, "=A1*2").unwrap();
    }
    workbook.save(home.path("a.xlsx")).unwrap();
    assert_refused(&home, "hurst a.xlsx", "column B holds formulas that have not been calculated");
    assert_holds_levels(&home, "a.xlsx --column 1");
}

#[test]
fn a_small_file_that_would_take_all_memory_or_never_end_is_refused() {
    let home = Home::new();
    home.write(
        "strings.xlsx",
        zipped(&[("xl/sharedStrings.xml", "<si/>".repeat(8 << 20).as_bytes())]),
    );
    assert_refused(&home, "hurst strings.xlsx", "`xl/sharedStrings.xml` expands to 40 MB");
    let repeated = r#"<table:table-row table:number-rows-repeated="9000"><table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/></table:table-row>"#;
    home.write("repeats.ods", ods(repeated));
    assert_refused(&home, "hurst repeats.ods", "more than 20,000,000 cells");
    home.write("header.npy", b"\x93NUMPY\x02\0\xff\xff\xff\xff{'descr'");
    assert_refused(&home, "hurst header.npy", "claims 4,294,967,295 bytes");
    home.write("nested.npy", npy("<f8", &("(".repeat(30) + &")".repeat(30)), [].into_iter()));
    assert_refused(&home, "hurst nested.npy", "plain real numbers");
    for (megabytes, is_read) in [(1, true), (40, false)] {
        let mut info = png::Info::with_size(64, 64);
        info.icc_profile = Some(vec![0; megabytes << 20].into());
        let encoder =
            png::Encoder::with_info(std::fs::File::create(home.path("a.png")).unwrap(), info)
                .unwrap();
        let pixels: Vec<u8> =
            (0..64 * 64).map(|at| u8::from((at % 64) & (at / 64) == 0) * 255).collect();
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        let output = home.run("measure box a.png");
        assert_eq!(
            (output.status == Some(0), output.err.contains("colour profile")),
            (is_read, !is_read)
        );
    }
}

const SIDE: usize = 64;

/// Tags with their values, and the bytes of one strip.
type TiffPage = (Vec<(u16, Vec<u16>)>, Vec<u8>);

/// An uncompressed little-endian TIFF of 64 by 64 pixels, unless the tags say otherwise.
fn tiff(pages: Vec<TiffPage>) -> Vec<u8> {
    let mut file = b"II*\0\0\0\0\0".to_vec();
    let mut link = 4;
    for (mut tags, strip) in pages {
        let sizes = [(256, SIDE), (257, SIDE), (273, file.len()), (278, SIDE), (279, strip.len())];
        tags.extend(sizes.map(|(tag, value)| (tag, vec![value as u16])));
        tags.sort();
        file.extend(strip);
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, values) in tags {
            let field = if let [value] = values[..] { value.into() } else { file.len() as u32 };
            directory.extend([tag, 3].into_iter().flat_map(u16::to_le_bytes));
            directory.extend([values.len() as u32, field].into_iter().flat_map(u32::to_le_bytes));
            file.extend(values.into_iter().flat_map(u16::to_le_bytes));
        }
        let start = file.len() as u32;
        file[link..link + 4].copy_from_slice(&start.to_le_bytes());
        file.extend(directory);
        link = file.len();
        file.extend([0; 4]);
    }
    file
}

fn page(
    bits: u16,
    photometric: u16,
    more: &[(u16, &[u16])],
    value: impl Fn(usize, usize) -> u8,
) -> TiffPage {
    let values: Vec<u8> = (0..SIDE * SIDE).map(|at| value(at % SIDE, at / SIDE)).collect();
    let packed = |pixels: &[u8]| {
        pixels.iter().fold(0, |byte: u16, &pixel| byte << bits | u16::from(pixel)) as u8
    };
    let tags = [(258, &[bits][..]), (262, &[photometric])]
        .into_iter()
        .chain(more.iter().copied())
        .map(|(tag, values)| (tag, values.to_vec()))
        .collect();
    (tags, values.chunks(usize::from(8 / bits)).map(packed).collect())
}

#[test]
fn a_tiff_is_read_with_reversed_bits_a_colour_table_or_a_mask() {
    let home = Home::new();
    let measured = |measure: &str, pages: Vec<TiffPage>| {
        home.write("a.tif", tiff(pages));
        home.json(&format!("measure {measure} a.tif"))["scales"].clone()
    };
    let triangle = |x: usize, y: usize| u8::from((x + 3) & y == 0 && x < 50);
    let (tags, strip) = page(1, 1, &[(266, &[2])], triangle);
    let reversed = (tags, strip.into_iter().map(u8::reverse_bits).collect());
    assert_eq!(measured("box", vec![reversed]), measured("box", vec![page(1, 1, &[], triangle)]));

    let table: Vec<u16> = (0..3 * 256).map(|at| if at % 256 == 7 { u16::MAX } else { 0 }).collect();
    let indexed = |z: usize| page(8, 3, &[(320, &table)], |x, y| 9 - 2 * triangle(x | z, y));
    let grey = |z: usize| page(8, 1, &[], |x, y| 255 * triangle(x | z, y));
    assert_eq!(
        measured("box", (0..8).map(indexed).collect()),
        measured("box", (0..8).map(grey).collect())
    );

    let height = |x: usize, y: usize| (1 + (x * x * 3 + y * y * x) % 199) as u8;
    let is_shown = |x: usize, y: usize| u8::from(x + y > 20);
    let with_mask = vec![page(8, 1, &[], height), page(1, 4, &[(254, &[4])], is_shown)];
    let with_zeros = vec![page(8, 1, &[], |x, y| height(x, y) * is_shown(x, y))];
    assert_eq!(measured("surface", with_mask), measured("surface --missing 0", with_zeros));

    home.write("a.tif", tiff(vec![page(8, 1, &[(259, &[34887])], height)]));
    let message = home.run("measure surface a.tif").err;
    assert!(message.contains("LERC") && !message.contains("PNG"), "{message}");
}

#[test]
fn a_map_is_read_in_its_own_system_and_whole_across_the_antimeridian() {
    let home = Home::new();
    let coast: Vec<[f64; 2]> = (-200..=200)
        .map(|at| [f64::from(at) / 40.0, 10.0 + f64::from(at * at % 13) / 50.0])
        .collect();
    let measured = |map: serde_json::Value| {
        home.write("a.geojson", map.to_string());
        home.json("measure ruler a.geojson")
    };
    let in_system = |name: &str| {
        measured(
            json!({"type": "LineString", "coordinates": coast, "crs": {"type": "name", "properties": {"name": name}}}),
        )
    };
    let whole = in_system("urn:ogc:def:crs:OGC:1.3:CRS84");
    assert_eq!([&whole["unit"], &in_system("EPSG:4258")["unit"]], ["km", "km"]);
    assert!(in_system("urn:ogc:def:crs:EPSG::27700")["unit"].is_null());

    let moved = |part: &[[f64; 2]], by: f64| -> Vec<[f64; 2]> {
        part.iter().map(|[x, y]| [x + by, *y]).collect()
    };
    let halves = [moved(&coast[200..], -180.0), moved(&coast[..=200], 180.0)];
    let cut = measured(json!({"type": "MultiLineString", "coordinates": halves}));
    assert_eq!(cut["warnings"], whole["warnings"]);
    assert_abs_diff_eq!(number(&cut, "dimension"), number(&whole, "dimension"), epsilon = 1e-6);
}
