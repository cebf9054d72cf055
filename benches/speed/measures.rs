//! `measure`, on inputs of two sizes that are ten times apart.

use std::fmt::Write;
use std::time::Instant;

use crate::measure::in_turns;
use crate::support::Home;

const NOLDS: &str = "import nolds, numpy, sys; nolds.dfa(numpy.diff(numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)[:, 1]), fit_exp='poly')";

pub fn run() {
    let home = Home::new();
    for (name, samples, side) in [("small", 99_999, 1295), ("big", 999_999, 4096)] {
        home.output(&format!("render fbm samples={samples} -o {name}.csv"));
        home.output(&format!("render carpet step=7 --size {side}x{side} -o {name}.png"));
        let orbit = std::iter::successors(Some((0.1, 0.1)), |&(x, y): &(f64, f64)| {
            Some((1.0 - 1.4 * x * x + y, 0.3 * x))
        });
        let mut rows = String::new();
        orbit
            .skip(100)
            .take(samples / 10 + 1)
            .for_each(|(x, y)| writeln!(rows, "{x},{y}").unwrap());
        home.write(&format!("{name}.xy"), rows);
    }
    for (measure, extension, what) in [
        ("hurst", "csv", "a million rows"),
        ("box", "png", "4096x4096"),
        ("correlation", "xy", "100,000 points"),
    ] {
        let [small, big] =
            ["small", "big"].map(|name| format!("measure {measure} {name}.{extension}"));
        let [small, big] =
            in_turns(5, [&|| drop(home.output(&small)), &|| drop(home.output(&big))])
                .map(|cost| cost.wall);
        println!("  {measure:12} {what:15} {big:.2} s, {:.1} times a tenth of that", big / small);
        let (python, started) =
            (std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned()), Instant::now());
        if measure == "hurst"
            && home
                .command(&python)
                .args(["-c", NOLDS, "big.csv"])
                .output()
                .is_ok_and(|output| output.status.success())
        {
            println!(
                "  {:28} {:.3} of the time of nolds' DFA",
                "",
                big / started.elapsed().as_secs_f64()
            );
        }
    }
}
