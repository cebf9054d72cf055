//! `measure`, on inputs of two sizes that are ten times apart, and against two Python packages.

use std::fmt::Write;
use std::time::Instant;

use tiff::encoder::{TiffEncoder, colortype};

use crate::measure::in_turns;
use crate::support::Home;

const LOAD: &str = "import numpy; x = numpy.loadtxt('big.csv', delimiter=',', skiprows=1)[:, 1]";
const NOLDS: &str = "import nolds; nolds.dfa(numpy.diff(x), fit_exp='poly')";
/// The same sizes of window, and the same orders.
const MFDFA: &str = "from MFDFA import MFDFA; MFDFA(x, numpy.unique(numpy.round(2 ** numpy.arange(4, 17, 0.25))).astype(int), q=numpy.array([-5, -4, -3, -2, -1, 1, 2, 3, 4, 5.]))";

/// A Menger sponge, cut to this side.
fn write_stack(home: &Home, name: &str, side: u32) {
    let middles = |along: u32| {
        (0..6).map(|digit| u32::from(along / 3u32.pow(digit) % 3 == 1) << digit).sum::<u32>()
    };
    let middles: Vec<u32> = (0..side).map(middles).collect();
    let mut encoder = TiffEncoder::new(std::fs::File::create(home.path(name)).unwrap()).unwrap();
    for z in &middles {
        let row = |y: &u32| {
            middles.iter().map(|x| 255 * u8::from(x & y | y & z | x & z == 0)).collect::<Vec<_>>()
        };
        encoder
            .write_image::<colortype::Gray8>(
                side,
                side,
                &middles.iter().flat_map(row).collect::<Vec<_>>(),
            )
            .unwrap();
    }
}

fn write_inputs(home: &Home, name: &str, samples: usize, side: u32, depth: u32) {
    home.output(&format!("render fbm samples={samples} -o {name}.csv"));
    home.output(&format!("render carpet step=7 --size {side}x{side} -o {name}.png"));
    let text = home.output(&format!("render landscape --size {side}x{side} -o - --format csv"));
    let heights: Vec<f32> = text.split([',', '\n']).filter_map(|cell| cell.parse().ok()).collect();
    let mut encoder =
        TiffEncoder::new(std::fs::File::create(home.path(&format!("{name}.tiff"))).unwrap())
            .unwrap();
    encoder.write_image::<colortype::Gray32Float>(side, side, &heights).unwrap();
    write_stack(home, &format!("{name}.tif"), depth);
    let orbit = std::iter::successors(Some((0.1, 0.1)), |&(x, y): &(f64, f64)| {
        Some((1.0 - 1.4 * x * x + y, 0.3 * x))
    });
    let mut rows = String::new();
    orbit.skip(100).take(samples / 10 + 1).for_each(|(x, y)| writeln!(rows, "{x},{y}").unwrap());
    home.write(&format!("{name}.xy"), rows);
}

pub fn run() {
    let home = Home::new();
    write_inputs(&home, "small", 99_999, 1295, 238);
    write_inputs(&home, "big", 999_999, 4096, 512);
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned());
    for (measure, extension, what, peer) in [
        ("hurst", "csv", "a million rows", Some(("nolds' DFA", NOLDS))),
        ("dfa", "csv", "a million rows", None),
        ("dfa --q=-5:5", "csv", "a million rows", Some(("MFDFA", MFDFA))),
        ("box", "png", "4096x4096", None),
        ("box", "tif", "512x512x512", None),
        ("surface", "tiff", "4096x4096", None),
        ("correlation", "xy", "100,000 points", None),
    ] {
        let [small, big] =
            ["small", "big"].map(|name| format!("measure {measure} {name}.{extension}"));
        let [small, big] =
            in_turns(3, [&|| drop(home.output(&small)), &|| drop(home.output(&big))])
                .map(|cost| cost.wall);
        println!("  {measure:12} {what:15} {big:.2} s, {:.1} times a tenth of that", big / small);
        let started = Instant::now();
        if let Some((name, script)) = peer
            && home
                .command(&python)
                .args(["-c", &format!("{LOAD}; {script}")])
                .output()
                .is_ok_and(|output| output.status.success())
        {
            println!(
                "  {:28} {:.3} of the time of {name}",
                "",
                big / started.elapsed().as_secs_f64()
            );
        }
    }
}
