//! Edits, dials and spins at 200x50, and how time and memory grow with the work.

use std::time::{Duration, Instant};

use crate::explorer::large;
use crate::measure::{in_turns, median, megabytes};
use crate::silence::WaitForSilence;
use crate::support::{Home, Terminal};

/// Milliseconds from a key to the last byte of the picture that it leads to.
pub fn redraw() {
    let home = Home::new();
    let edit = "\x1b[C \x1b[D";
    let collage = "carpet target=target.png";
    home.output("render snowflake fill=true -o target.png");
    let mut baseline = None;
    for (scene, opening, keys) in [
        ("fbm", "", "p P"),
        ("sierpinski", "e", edit),
        ("fern", "e", edit),
        ("fern method=steps", "e", edit),
        (collage, "e", edit),
        ("menger", "e", edit),
        ("landscape", "", "[ ]"),
        ("landscape show=map", "", "[ ]"),
        ("landscape", "", edit),
    ] {
        let mut terminal = Terminal::explore_in(&home, scene, large());
        terminal.send(opening).wait_for_silence();
        let time = median(keys.split(' ').cycle().take(11).map(|key| {
            let sent = Instant::now();
            terminal.send(key).run_for(Duration::from_millis(300));
            (*terminal.times.last().unwrap() - sent).as_secs_f64() * 1e3
        }));
        let key = if keys == edit { "an arrow" } else { keys };
        println!(
            "  {scene:26} {opening:1} {key:9} {time:.0} ms, {:.1} times a chart's new palette",
            time / *baseline.get_or_insert(time)
        );
    }
}

/// Each beat of a spin turns by a degree and a half, and waits for its picture.
pub fn spin() {
    const SECONDS: u64 = 3;
    let home = Home::new();
    let mut baseline = None;
    for scene in ["tetrahedron step=0", "menger step=4", "planet", "landscape", "clouds"] {
        let mut terminal = Terminal::explore_in(&home, &format!("{scene} yaw=170"), large());
        terminal.wait_for_silence().send("K ").run_for(Duration::from_secs(SECONDS));
        terminal.send("q").ended();
        let yaw = home.json("info state/selfsame/last.toml")["settings"]["yaw"].as_f64().unwrap();
        let rate = (170.0 - yaw) / 1.5 / SECONDS as f64;
        println!(
            "  {scene:20} {rate:.1} frames a second, {:.2} of a single tetrahedron's",
            rate / *baseline.get_or_insert(rate)
        );
    }
}

pub fn scaling() {
    let home = Home::new();
    let render = |words: String| format!("render {words} --force");
    for scene in ["menger step=4", "menger step=60", "fern method=steps step=60", "hilbert step=30"]
    {
        let [small, big] =
            ["400x300", "1265x949"].map(|size| render(format!("{scene} --size {size} -o a.png")));
        let [small, big] =
            in_turns(3, [&|| drop(home.output(&small)), &|| drop(home.output(&big))]);
        println!(
            "  {scene:26} ten times the pixels take {:.1} times as long",
            big.wall / small.wall
        );
    }
    for scene in ["menger", "carpet", "hilbert"] {
        let [low, high] =
            [8, 60].map(|step| megabytes(&home, &render(format!("{scene} step={step} -o a.png"))));
        println!("  {scene:26} {low} MB at step 8, {high} MB at step 60");
    }
    let [small, big] = [512, 2048]
        .map(|side| render(format!("landscape hurst=0.9 --size {side}x{side} -o a.csv")));
    let times = in_turns(3, [&|| drop(home.output(&small)), &|| drop(home.output(&big))]);
    let ratio = times[1].wall / times[0].wall;
    let memory = megabytes(&home, &big);
    println!(
        "  a landscape of 2048x2048: {:.1} s and {memory} MB; {ratio:.1} times 512x512, where n log n is 19.6",
        times[1].wall
    );
    let [short, long] = [30, 300].map(|frames| {
        megabytes(&home, &render(format!("menger --frames {frames} --size 320x180 -o a.gif")))
    });
    println!("  a film: {short} MB for 30 frames, {long} MB for 300");
}
