//! The explorer at 200x50, as a terminal sees it.

use std::time::{Duration, Instant};

use crate::measure::{median, peak_megabytes};
use crate::silence::WaitForSilence;
use crate::support::{Home, PROGRAM, Setup, Terminal};

const RIGHT: &str = "\x1b[C";
const DOWN: &str = "\x1b[B";
const SLOW_ESCAPE: &str = "julia c=0.250000000001,0 iterations=50000000";

pub fn large() -> Setup<'static> {
    Setup { size: (200, 50), variables: &[("COLORTERM", "truecolor")], ..Setup::default() }
}

/// Milliseconds from each key to the first byte of its answer.
pub fn answers(terminal: &mut Terminal, keys: &[&str]) -> Vec<f64> {
    let answer = |key: &&str| {
        let before = terminal.times.len();
        let sent = Instant::now();
        terminal.send(key).run_for(Duration::from_millis(300));
        (terminal.times[before] - sent).as_secs_f64() * 1e3
    };
    keys.iter().cycle().take(15).map(answer).collect()
}

/// From a pan to the last byte of its finished strip, against the whole first picture.
pub fn deep_pan() {
    let home = Home::new();
    for place in crate::deep_places() {
        // A warning about another program's file would cover the hints, which show that it has started.
        home.output(&format!("render {place} -o place.toml --force"));
        let started = Instant::now();
        let mut terminal = Terminal::explore_in(&home, "place.toml", large());
        let whole = (*terminal.wait_for_silence().times.last().unwrap() - started).as_secs_f64();
        let mut firsts = Vec::new();
        let pans = [RIGHT, DOWN].repeat(3).into_iter().map(|key| {
            let before = terminal.times.len();
            let sent = Instant::now();
            // The centre mark goes just after this, and is not part of the answer.
            terminal.send(key).run_for(Duration::from_millis(850));
            firsts.push((terminal.times[before] - sent).as_secs_f64() * 1e3);
            let last = (*terminal.times.last().unwrap() - sent).as_secs_f64();
            terminal.wait_for_silence();
            last
        });
        let pan = median(pans);
        let name = place.rsplit('/').next().unwrap();
        println!(
            "  {name:12} first picture {whole:.2} s; a pan answers in {:.1} ms and is finished in {pan:.2} s; {} MB",
            median(firsts),
            peak_megabytes(terminal.id())
        );
    }
}

pub fn latency() {
    let home = Home::new();
    let echo = median(answers(&mut Terminal::start(&home, &["cat"], large()), &["x"]));
    println!("  the terminal's own echo takes {echo:.2} ms");
    for scene in ["mandelbrot", "minibrot", SLOW_ESCAPE, "fern", "fern method=steps step=60", "fbm"]
    {
        let started = Instant::now();
        let mut terminal = Terminal::explore_in(&home, scene, large());
        terminal.until("a picture", |terminal| terminal.written.len() > 4000);
        let first = (*terminal.times.last().unwrap() - started).as_millis();
        terminal.run_for(Duration::from_millis(500));
        let times = answers(
            &mut terminal,
            &["+", RIGHT, "+", DOWN, "]"]
                .map(|key| if scene == "fbm" && key == DOWN { "n" } else { key }),
        );
        let worst = times.iter().copied().fold(0.0, f64::max);
        println!(
            "  {scene:45}  first picture {first} ms; a key {:.1} ms, at worst {worst:.1}; {} MB",
            median(times),
            peak_megabytes(terminal.id())
        );
    }
}

pub fn link() {
    let home = Home::new();
    let burst = [RIGHT, DOWN, RIGHT, DOWN, "+"].repeat(6);
    for scene in ["seahorse", "spirals", "minibrot", "julia"] {
        let indexed = Terminal::explore_in(&home, &format!("{scene} --colors 256"), large())
            .wait_for_silence()
            .written
            .len();
        let mut fast = Terminal::explore_in(&home, scene, large());
        let whole = fast.wait_for_silence().written.len();
        let pans = burst.iter().filter(|&&key| key != "+").take(6).map(|key| {
            let before = fast.written.len();
            fast.send(key).run_for(Duration::from_millis(400));
            (fast.written.len() - before) as f64
        });
        let pan = median(pans) / whole as f64;
        let expected = fast.send("r").send(burst.concat()).wait_for_silence().picture().concat();

        let words = [PROGRAM, scene];
        let mut slow = Terminal::start(
            &home,
            &words,
            Setup { speed: 125e3, round_trip: Duration::from_millis(100), ..large() },
        );
        slow.wait_for_silence();
        let hold = |slow: &mut Terminal, keys: &[&str]| {
            for key in keys {
                slow.send(key).run_for(Duration::from_millis(33));
            }
        };
        hold(&mut slow, &burst);
        let same = slow
            .wait_for_silence()
            .picture()
            .concat()
            .iter()
            .zip(&expected)
            .filter(|(a, b)| a == b)
            .count();
        hold(&mut slow, &["+"; 15]);
        let pressed = Instant::now();
        slow.send("q").ended();
        println!(
            "  {scene:9} picture {} kB ({} kB in 256 colours); a pan {:.1}%; longest wait {:.2} s; {:.1}% equal cells; gone in {:.2} s",
            whole / 1000,
            indexed / 1000,
            pan * 100.0,
            slow.longest_wait.as_secs_f64(),
            same as f64 * 100.0 / expected.len() as f64,
            pressed.elapsed().as_secs_f64(),
        );
    }
}
