//! `measure` on files as researchers have them, and the tables and plots that it writes.

mod adjusting;
mod formats;
mod pictures;
mod series;

use std::fmt::Write;

use serde_json::Value;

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
        ("dfa fbm --fit 9000-99999", "here run from 3 to 2,048"),
        ("hurst fbm --window 5000", "longer than the series"),
        ("surface fern", "not a surface"),
    ] {
        let output = home.run(&format!("measure {line}"));
        assert!(output.status == Some(2) && output.err.contains(words), "{line}: {}", output.err);
    }
    let output = home.run("measure box koch formula code=z=0:z=z*z+pixel+q,|z|<4");
    assert!(
        output.err.is_empty()
            && output
                .out
                .lines()
                .any(|row| row.starts_with("formula") && row.contains("never sets"))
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
