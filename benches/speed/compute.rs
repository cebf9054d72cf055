//! Whole `render` commands against the plain way to compute the same.

use std::hint::black_box;
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::measure::{in_turns, median};
use crate::support::Home;

const SEAHORSE: &str = "mandelbrot center=-0.7436438870371587,0.131825904205312 radius=2e-6 iterations=5000 bailout=2 --size 1280x720";

fn render(home: &Home, line: &str) -> impl Fn() {
    move || drop(home.output(&format!("render {line} --force")))
}

fn plain_escape() {
    let pitch = 4e-6 / 720.0;
    for (column, row) in
        (0..720).flat_map(|row| (0..1280).map(move |column| (f64::from(column), f64::from(row))))
    {
        let cx = -0.743_643_887_037_158_7 + pitch * (column - 639.5);
        let cy = 0.131_825_904_205_312 + pitch * (359.5 - row);
        let mut x = 0.0;
        let mut y = 0.0;
        let mut dwell = 0;
        while dwell < 5000 && x * x + y * y <= 4.0 {
            (x, y, dwell) = (x * x - y * y + cx, 2.0 * x * y + cy, dwell + 1);
        }
        black_box(dwell);
    }
}

pub fn escape() {
    let home = Home::new();
    let lines = ["csv --threads 1", "csv --threads 2", "png --threads 1", "png --threads 2"]
        .map(|end| format!("{SEAHORSE} -o a.{end}"));
    let [csv_one, csv_two, png_one, png_two] = lines.each_ref().map(|line| render(&home, line));
    let [plain, csv_one, csv_two, png_one, png_two] =
        in_turns(5, [&plain_escape, &csv_one, &csv_two, &png_one, &png_two]);
    println!("  plain loop        {:.3} s of CPU", plain.cpu);
    for (name, one, two) in [("CSV", csv_one, csv_two), ("PNG", png_one, png_two)] {
        let share = plain.cpu / two.cpu;
        let gain = one.wall / two.wall;
        println!(
            "  render to {name}     {:.3} s of CPU, 1/{share:.1} of the plain loop; two threads {gain:.2} times one",
            two.cpu
        );
    }
}

pub fn formula() {
    let home = Home::new();
    let line = SEAHORSE.replace("mandelbrot", "formula code=z=0:z=z*z+pixel,|z|<=4")
        + " --threads 1 -o a.csv";
    let [plain, own] = in_turns(3, [&plain_escape, &render(&home, &line)]);
    println!(
        "  z=z*z+pixel       {:.3} s of CPU, {:.1} times as fast as the plain loop",
        own.cpu,
        plain.cpu / own.cpu
    );
}

/// The iterations that `plain_escape` takes.
const PLAIN_ITERATIONS: f64 = 1.4475e9;

/// The deep presets, or the files that `PLACES` lists.
pub fn deep() {
    let home = Home::new();
    let [plain] = in_turns(1, [&plain_escape]);
    let rate = PLAIN_ITERATIONS / plain.cpu;
    println!("  the plain loop does {:.3} G iterations a second", rate / 1e9);
    for place in crate::deep_places() {
        let line = format!("{place} --size 320x180 --threads 2 -o a.csv");
        let [own] = in_turns(5, [&render(&home, &line)]);
        let name = place.rsplit('/').next().unwrap();
        println!(
            "  {name:12} {:.3} s of CPU, the time of {:.0} million plain iterations",
            own.cpu,
            own.cpu * rate / 1e6
        );
    }
}

/// A minibrot of period 8,736, with millions of iterations.
const LONG_PERIOD: &str = "mandala radius=5e-63 iterations=20000000 --size 640x360 -o a.csv";

/// Large pictures, a film and a long period, against the build that `BASELINE` names, or else the plain loop.
pub fn large() {
    let home = Home::new();
    let baseline = std::env::var("BASELINE").ok();
    let stills = ["seahorse", "minibrot", "elephant", "crown", "target", "landscape", "clouds"];
    let film = "mandelbrot center=-0.5442120782349258336085689512,0.6663801544315592767832468729 radius=1e-20 --frames 400 --size 320x180 -o a.gif";
    for line in stills
        .map(|name| format!("{name} --size 1600x960 -o a.png"))
        .into_iter()
        .chain([film, LONG_PERIOD].map(str::to_owned))
    {
        let other = || match &baseline {
            Some(program) => assert!(
                home.command(program)
                    .arg("render")
                    .args(line.split(' '))
                    .arg("--force")
                    .output()
                    .unwrap()
                    .status
                    .success()
            ),
            None => plain_escape(),
        };
        let [other, own] = in_turns(1, [&other, &render(&home, &line)]);
        println!(
            "  {:12} {:.2} s of CPU, {:.2} of the baseline",
            line.split(' ').next().unwrap(),
            own.cpu,
            own.cpu / other.cpu
        );
    }
}

const POINTS: u32 = 100_000_000;

fn plain_walker(maps: &[[f64; 7]], [left, top, pitch]: [f64; 3]) {
    let mut stream = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut hits = vec![0u32; 400 * 200];
    let (mut x, mut y) = (0.0, 0.0);
    for _ in 0..POINTS {
        let mut lot: f64 = stream.random();
        let is_picked = |map: &&[f64; 7]| {
            lot -= map[6];
            lot < 0.0
        };
        let [a, b, c, d, e, f, _] = maps.iter().find(is_picked).unwrap_or(&maps[0]);
        (x, y) = (a * x + b * y + e, c * x + d * y + f);
        let (column, row) = ((x - left) * (1.0 / pitch), (top - y) * (1.0 / pitch));
        if (0.0..400.0).contains(&column) && (0.0..200.0).contains(&row) {
            hits[row as usize * 400 + column as usize] += 1;
        }
    }
    black_box(hits);
}

pub fn chaos() {
    let fern = vec![
        [0.0, 0.0, 0.0, 0.16, 0.0, 0.0, 0.01],
        [0.85, 0.04, -0.04, 0.85, 0.0, 1.6, 0.85],
        [0.2, -0.26, 0.23, 0.22, 0.0, 1.6, 0.07],
        [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44, 0.07],
    ];
    let sierpinski = [[0.0, 0.0], [0.5, 0.0], [0.25, 0.5]]
        .map(|[e, f]| [0.5, 0.0, 0.0, 0.5, e, f, 1.0 / 3.0])
        .to_vec();
    let home = Home::new();
    for (name, maps, corner) in
        [("fern", fern, [-10.0, 10.2, 0.052]), ("sierpinski", sierpinski, [-0.5, 1.02, 0.0052])]
    {
        let line =
            format!("{name} method=chaos points={POINTS} --size 400x200 --threads 1 -o a.csv");
        let [plain, own] =
            in_turns(5, [&|| plain_walker(black_box(&maps), corner), &render(&home, &line)]);
        println!(
            "  {name:10}  {:.0} million points a second on one core, {:.2} times a plain walker",
            f64::from(POINTS) / own.cpu / 1e6,
            plain.cpu / own.cpu
        );
    }
}

/// A million points of each strange attractor, against as many of the fern.
pub fn attractors() {
    let home = Home::new();
    let line = |name: &str| format!("{name} points=1000000 --size 400x200 -o a.png");
    for name in ["henon", "clifford", "lorenz", "rossler"] {
        let [fern, own] = in_turns(9, [&render(&home, &line("fern")), &render(&home, &line(name))]);
        println!(
            "  {name:10}  {:.0} ms, {:.1} times the fern",
            own.wall * 1e3,
            own.wall / fern.wall
        );
    }
}

pub fn steps() {
    let fern = selfsame::Scene::open("fern").unwrap().with("method", "steps").unwrap();
    let scenes = ["20", "60", "1000"].map(|step| fern.with("step", step).unwrap());
    let [twenty, sixty, thousand] =
        scenes.each_ref().map(|scene| move || drop(scene.render(400, 196)));
    let [twenty, sixty, thousand] = in_turns(9, [&twenty, &sixty, &thousand]).map(|cost| cost.wall);
    println!(
        "  fern, step 20  {:.1} ms; step 60 takes {:.2} times that, and step 1000 {:.2} times",
        twenty * 1e3,
        sixty / twenty,
        thousand / twenty
    );
}

const PEER: &str = "\
import time
from stochastic.processes.continuous import FractionalBrownianMotion
start = time.perf_counter()
FractionalBrownianMotion(hurst=0.7).sample(2**20)
print(time.perf_counter() - start)";

/// The peer runs in the Python that `PYTHON` names, if it has `stochastic`.
pub fn fbm() {
    let home = Home::new();
    let python = std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned());
    let peer = || {
        String::from_utf8(Command::new(&python).args(["-c", PEER]).output().ok()?.stdout)
            .ok()?
            .trim()
            .parse::<f64>()
            .ok()
    };
    let line = "fbm samples=1048576 --size 400x200 -o a.png";
    let (own, peer): (Vec<f64>, Vec<Option<f64>>) =
        (0..7).map(|_| (in_turns(1, [&render(&home, line)])[0].wall, peer())).unzip();
    let own = median(own);
    match peer.into_iter().collect::<Option<Vec<f64>>>().map(median) {
        Some(peer) => println!(
            "  2^20 samples  {own:.3} s, {:.2} of the time of stochastic's first call ({peer:.3} s)",
            own / peer
        ),
        None => println!("  2^20 samples  {own:.3} s; {python} has no stochastic to compare with"),
    }
}
