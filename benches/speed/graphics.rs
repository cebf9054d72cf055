//! Real pixels at 160x48 cells of 10x20, as a terminal sees them.

use std::time::{Duration, Instant};

use memchr::memmem;

use crate::explorer::answers;
use crate::measure::{median, peak_megabytes, processor_seconds};
use crate::silence::WaitForSilence;
use crate::support::images::{ImageScreen, KITTY, KITTY_EDITING, NEW_KITTY, PLAIN, SIXEL, detail};
use crate::support::tmux::Tmux;
use crate::support::{Home, PROGRAM, Setup, Terminal};

const SIZE: (u16, u16) = (160, 48);
const RIGHT: &str = "\x1b[C";
const DOWN: &str = "\x1b[B";
const END_FRAME: &[u8] = b"\x1b[?2026l";
const PROTOCOLS: [(&str, [&str; 2]); 2] = [("kitty", KITTY_EDITING), ("sixel", SIXEL)];

fn window(replies: [&'static str; 2]) -> Setup<'static> {
    Setup { size: SIZE, replies, variables: &[("COLORTERM", "truecolor")], ..Setup::default() }
}

fn hold(terminal: &mut Terminal, keys: &[&str], seconds: usize) {
    for key in keys.iter().cycle().take(30 * seconds) {
        terminal.send(key).run_for(Duration::from_millis(33));
    }
}

fn contains(bytes: &[u8], needle: &[u8]) -> bool {
    memmem::find(bytes, needle).is_some()
}

/// When the screen first had nine tenths of its final detail. It is decoded afterwards, so that
/// decoding takes no time from the program.
fn sharp_at(terminal: &Terminal) -> Instant {
    let rows = u32::from(SIZE.1) - 1;
    let last = detail(&ImageScreen::new(SIZE).follow(&terminal.written).picture(rows).unwrap());
    let mut screen = ImageScreen::new(SIZE);
    let mut frames = terminal.times.iter().zip(&terminal.lengths);
    let sharp = frames.find(|&(_, &length)| {
        let written = &terminal.written[..length];
        written.ends_with(END_FRAME)
            && screen.follow(written).picture(rows).is_some_and(|shown| detail(&shown) > 0.9 * last)
    });
    *sharp.unwrap().0
}

/// The first picture and the response to keys, beside a terminal without images.
pub fn start() {
    let home = Home::new();
    for (name, replies) in [("cells", PLAIN)].into_iter().chain(PROTOCOLS) {
        let started = Instant::now();
        let mut terminal = Terminal::explore_in(&home, "seahorse", window(replies));
        terminal.until("a picture", |terminal| terminal.written.len() > 4000);
        print!(
            "  {name}: first picture {} ms",
            (*terminal.times.last().unwrap() - started).as_millis()
        );
        let finished = *terminal.wait_for_rest().times.last().unwrap() - started;
        if replies != PLAIN {
            print!(", sharp {:.2} s", (sharp_at(&terminal) - started).as_secs_f64());
        }
        let times = answers(&mut terminal, &["+", RIGHT, "-", DOWN]);
        let worst = times.iter().copied().fold(0.0, f64::max);
        let busy = processor_seconds(terminal.wait_for_rest().id());
        let is_silent = terminal.is_silent_for(Duration::from_secs(2));
        println!(
            ", finished {:.2} s; a key {:.1} ms, at worst {worst:.1}; at rest {:.2} s of CPU and {}; {} MB",
            finished.as_secs_f64(),
            median(times),
            processor_seconds(terminal.id()) - busy,
            if is_silent { "no bytes" } else { "SOME BYTES" },
            peak_megabytes(terminal.id()),
        );
    }
    let scenes = ["fern", "landscape", "planet", "menger"];
    let sizes = scenes
        .map(|scene| (scene, SIZE))
        .into_iter()
        .chain(["mandelbrot", "fern", "landscape"].map(|scene| (scene, (384, 108))));
    for (scene, size) in sizes {
        let started = Instant::now();
        let mut terminal = Terminal::explore_in(&home, scene, Setup { size, ..window(KITTY) });
        let finished = *terminal.wait_for_rest().times.last().unwrap() - started;
        terminal.send(RIGHT).wait_for_rest();
        println!(
            "  {scene} in {size:?} cells: finished {:.1} s; {} MB",
            finished.as_secs_f64(),
            peak_megabytes(terminal.id())
        );
    }
}

/// Frames a second, and the longest pause between two, under a held key and in animations.
pub fn motion() {
    let home = Home::new();
    let slow = |replies: [&'static str; 2]| Setup {
        speed: 125e3,
        round_trip: Duration::from_millis(100),
        ..window(replies)
    };
    let links = [
        ("kitty", window(KITTY)),
        ("sixel", window(SIXEL)),
        ("kitty at 1 Mbit/s", slow(KITTY_EDITING)),
        ("the same, no edits", slow(KITTY)),
    ];
    // A held zoom would stop at a void, so it heads for the middle of a spiral.
    let spiral = "mandelbrot center=-0.77568377,0.13646737 radius=0.01";
    for (scene, keys, link_count) in [
        (spiral, &["+"][..], 4),
        ("spirals", &["-"], 4),
        ("seahorse", &[DOWN], 4),
        ("spirals", &[], 4),
        ("fern center=2.6556,9.9585 radius=1", &["+"], 4),
        ("dragon", &["("], 2),
        ("julia", &[], 2),
        ("fbm", &["[", "[", "]", "]"], 2),
        ("menger", &[RIGHT], 2),
        ("landscape", &[RIGHT], 2),
        ("planet", &[RIGHT], 2),
        ("clouds", &[RIGHT], 2),
    ] {
        let name = scene.split(' ').next().unwrap();
        let key = keys.first().map_or("playing", |&key| if key.len() > 1 { "arrow" } else { key });
        println!("  {name}, {key}");
        for (name, setup) in &links[..link_count] {
            let mut terminal = Terminal::explore_in(&home, scene, *setup);
            terminal.wait_for_rest().send(if keys.is_empty() { " " } else { "" });
            let keys = if keys.is_empty() { &[""] } else { keys };
            hold(&mut terminal, keys, 1);
            let before = terminal.written.len();
            let started = Instant::now();
            hold(&mut terminal, keys, 3);
            let seconds = started.elapsed().as_secs_f64();
            let times = frame_times(&terminal, before);
            let pause = times.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or_default();
            let sent = &terminal.written[before..];
            println!(
                "    {name:18} {:2.0} a second, longest pause {:3} ms, {:4.1} MB/s, {} MB{}",
                times.len() as f64 / seconds,
                pause.as_millis(),
                sent.len() as f64 / seconds / 1e6,
                peak_megabytes(terminal.id()),
                if contains(sent, "▄".as_bytes()) { ", WITH GLYPHS" } else { "" }
            );
        }
    }
}

/// When each frame with an image or a placement was written, from the byte `start` on. The view changes every
/// 25 ms at most, so one counts in each such period, and further ones only add sharper tiles.
fn frame_times(terminal: &Terminal, mut start: usize) -> Vec<Instant> {
    let written = &terminal.written;
    let ends: Vec<usize> =
        memmem::find_iter(&written[start..], END_FRAME).map(|at| start + at).collect();
    let draws = |&end: &usize| {
        let frame = &written[std::mem::replace(&mut start, end)..end];
        contains(frame, b"_Ga=p") || contains(frame, b"\x1bP0")
    };
    let time =
        |end: usize| terminal.times[terminal.lengths.partition_point(|&length| length <= end)];
    let mut times: Vec<Instant> = ends.into_iter().filter(draws).map(time).collect();
    times.dedup_by_key(|time| (*time - terminal.times[0]).as_millis() / 25);
    times
}

/// The bytes of a pan, and a link of 1 Mbit/s with a round trip of 100 ms.
pub fn link() {
    let home = Home::new();
    for (name, replies) in PROTOCOLS {
        for (link, speed, round_trip) in [("fast", f64::INFINITY, 0), ("1 Mbit/s", 125e3, 100)] {
            let setup =
                Setup { speed, round_trip: Duration::from_millis(round_trip), ..window(replies) };
            let started = Instant::now();
            let mut terminal = Terminal::start(&home, &[PROGRAM, "seahorse"], setup);
            let finished = *terminal.wait_for_rest().times.last().unwrap() - started;
            let mut cost = |keys: &str| {
                let before = terminal.written.len();
                (terminal.send(keys).wait_for_rest().written.len() - before) as f64
            };
            // A redraw sends the finished picture once, with no drafts.
            let whole = cost("\x0c");
            // Sixel cannot move an image, so one pan is enough.
            let keys =
                &["h", "k", "h", "k", "h", "j", "h", "j"][..if replies == SIXEL { 1 } else { 8 }];
            let pans: Vec<f64> = keys.iter().map(|key| 100.0 * cost(key) / whole).collect();
            print!(
                "  {name}, {link}: finished {:.1} s; picture {:.0} kB; a pan {:.0}%, at worst {:.0}%",
                finished.as_secs_f64(),
                whole / 1e3,
                median(pans.clone()),
                pans.into_iter().fold(0.0, f64::max)
            );
            // Each burst of keys comes while tiles are on their way.
            for _ in 0..3 {
                terminal.send("+").run_for(Duration::from_secs(4));
                hold(&mut terminal, &[RIGHT, DOWN, "+", "-"], 1);
            }
            terminal.run_for(Duration::from_secs(4));
            let pressed = Instant::now();
            terminal.send("q").ended();
            let wait = terminal.longest_wait.as_secs_f64();
            let quit = pressed.elapsed().as_secs_f64();
            println!("; longest wait {wait:.2} s; gone in {quit:.2} s");
        }
    }
}

/// The same link beyond a real tmux, beside the bare terminal.
pub fn tmux() {
    let slow = Setup {
        size: (100, 30),
        speed: 125e3,
        round_trip: Duration::from_millis(100),
        variables: &[("COLORTERM", "truecolor"), ("SSH_CONNECTION", "192.0.2.1 1 192.0.2.2 22")],
        ..window(KITTY)
    };
    let tmux = Tmux::new("set -g allow-passthrough on");
    for name in ["kitty", "kitty beyond tmux"] {
        let started = Instant::now();
        let mut terminal = match name {
            "kitty" => Terminal::start(&tmux.0, &[PROGRAM, "seahorse"], slow),
            _ => {
                tmux.client(&["new", PROGRAM, "seahorse"], Setup { replies: NEW_KITTY, ..slow })
                    .terminal
            }
        };
        let finished = *terminal.wait_for_rest().times.last().unwrap() - started;
        print!(
            "  {name}: finished {:.1} s, {} kB",
            finished.as_secs_f64(),
            terminal.written.len() / 1000
        );
        // Each key comes while tiles are on their way, and counts until its status shows.
        let mut times = Vec::new();
        for key in ["+", "-"].into_iter().cycle().take(12) {
            let status = |terminal: &Terminal| {
                terminal
                    .text()
                    .split_once('×')
                    .map(|(_, rest)| rest.chars().take(3).collect::<String>())
            };
            let before = status(&terminal);
            let pressed = Instant::now();
            terminal.send(key).until("the status", |terminal| status(terminal) != before);
            times.push(pressed.elapsed().as_secs_f64());
            terminal.run_for(Duration::from_millis(2500));
        }
        hold(&mut terminal, &[RIGHT, DOWN, "+", "-"], 2);
        terminal.send(" ").run_for(Duration::from_secs(15));
        let pressed = Instant::now();
        terminal.send("q").ended();
        println!(
            "; a key {:.2} s, at worst {:.2}; longest wait {:.2} s; gone in {:.2} s",
            median(times.clone()),
            times.into_iter().fold(0.0, f64::max),
            terminal.longest_wait.as_secs_f64(),
            pressed.elapsed().as_secs_f64()
        );
    }
}
