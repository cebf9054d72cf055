//! How well `fit` finds the maps of pictures that are drawn here, by a plain chaos game and by formulas.

use std::f64::consts::TAU;

use image::{GrayImage, Luma};
use nalgebra::{Matrix2, Rotation2, Vector2};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::measure::in_turns;
use crate::support::Home;

const SIDE: usize = 256;
/// The fit was tuned on other pictures than this seed's.
const SEED: u64 = 2027;
const RANDOM_PICTURES: usize = 16;

type Point = Vector2<f64>;
/// `a b c d e f`, and perhaps a weight.
type Row = Vec<f64>;

fn orbit(rows: &[Row], count: usize) -> Vec<Point> {
    let weight = |row: &Row| {
        row.get(6).copied().unwrap_or((row[0] * row[3] - row[1] * row[2]).abs().max(0.005))
    };
    let total = rows.iter().map(weight).sum::<f64>();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut point = Point::zeros();
    let hop = || {
        let mut lot = random.random::<f64>() * total;
        let is_picked = |row: &&Row| {
            lot -= weight(row);
            lot < 0.0
        };
        let row = rows.iter().find(is_picked).unwrap_or(&rows[0]);
        point = Matrix2::from_row_slice(&row[..4]) * point + Point::new(row[4], row[5]);
        point
    };
    std::iter::repeat_with(hop).skip(200).take(count).collect()
}

/// The points in the unit square, with a margin.
fn framed(points: &[Point]) -> Vec<Point> {
    let (low, high) = points
        .iter()
        .fold((points[0], points[0]), |(low, high), point| (low.inf(point), high.sup(point)));
    points
        .iter()
        .map(|point| ((point - (low + high) / 2.0) / (high - low).max() * 0.93).add_scalar(0.5))
        .collect()
}

/// The pixels that the points hit, in a square with this corner and side.
fn hits(points: &[Point], corner: Point, side: f64) -> Vec<bool> {
    let mut cells = vec![false; SIDE * SIDE];
    for at in points
        .iter()
        .map(|point| (point - corner) / side * SIDE as f64)
        .filter(|at| at.min() >= 0.0 && at.max() < SIDE as f64)
    {
        cells[(SIDE - 1 - at.y as usize) * SIDE + at.x as usize] = true;
    }
    cells
}

fn overlap(a: &[bool], b: &[bool]) -> f64 {
    let count = |is_counted: fn(bool, bool) -> bool| {
        a.iter().zip(b).filter(|&(&a, &b)| is_counted(a, b)).count() as f64
    };
    count(|a, b| a && b) / count(|a, b| a || b)
}

/// The maps that `fit` finds, the overlap of the scene that it writes, and its CPU time.
fn fitted(home: &Home, ink: &[bool], options: &str) -> (Vec<Row>, f64, f64) {
    let shade = |x: u32, y: u32| Luma([if ink[y as usize * SIDE + x as usize] { 0 } else { 255 }]);
    GrayImage::from_fn(SIDE as u32, SIDE as u32, shade).save(home.path("ink.png")).unwrap();
    let [cost] = in_turns(
        1,
        [&|| {
            home.write(
                "fit.json",
                home.output(&format!("fit ink.png -o fit.toml --force --json {options}")),
            );
        }],
    );
    let json: serde_json::Value = serde_json::from_str(&home.read("fit.json")).unwrap();
    let drawn: Vec<bool> = home
        .numbers(&format!("fit.toml --size {SIDE}x{SIDE}"))
        .concat()
        .iter()
        .map(|&hits| hits > 0.0)
        .collect();
    (serde_json::from_value(json["maps"].clone()).unwrap(), overlap(ink, &drawn), cost.cpu)
}

fn random_rows(count: usize, random: &mut Xoshiro256PlusPlus) -> Vec<Row> {
    let largest = 0.95 / (count as f64).powf(0.33);
    let mut row = || {
        let [first, second] = [(); 2].map(|()| Rotation2::new(random.random_range(0.0..TAU)));
        let [along, across] = [0.6, 0.4].map(|least| largest * random.random_range(least..1.0));
        let linear = first
            * Matrix2::new(along, 0.0, 0.0, if random.random() { across } else { -across })
            * second;
        vec![
            linear.m11,
            linear.m12,
            linear.m21,
            linear.m22,
            random.random_range(-1.0..1.0),
            random.random_range(-1.0..1.0),
        ]
    };
    (0..count).map(|_| row()).collect()
}

fn random_attractors(home: &Home) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let result = |index: usize| {
        let ink = hits(
            &framed(&orbit(&random_rows(2 + index % 4, &mut random), 1_000_000)),
            Point::zeros(),
            1.0,
        );
        let (rows, overlap, cpu) = fitted(home, &ink, "");
        (rows.len() == 2 + index % 4, overlap, cpu)
    };
    let results: Vec<(bool, f64, f64)> = (0..RANDOM_PICTURES).map(result).collect();
    println!(
        "  {RANDOM_PICTURES} random attractors: mean overlap {:.3}, least {:.3}, {} of 0.85 or more, {} with the true number of maps; at most {:.1} s of CPU",
        results.iter().map(|result| result.1).sum::<f64>() / RANDOM_PICTURES as f64,
        results.iter().map(|result| result.1).fold(1.0, f64::min),
        results.iter().filter(|result| result.1 >= 0.85).count(),
        results.iter().filter(|result| result.0).count(),
        results.iter().map(|result| result.2).fold(0.0, f64::max),
    );
}

fn classics(home: &Home) {
    for name in ["sierpinski", "carpet", "koch", "vicsek", "dragon", "fern"] {
        let number = |cell: &serde_json::Value| {
            let quotient = || {
                cell.as_str()?
                    .split_once('/')
                    .map(|(a, b)| a.parse::<f64>().unwrap() / b.parse::<f64>().unwrap())
            };
            cell.as_f64().or_else(quotient).unwrap()
        };
        let rows =
            home.json(&format!("info {name}"))["settings"]["maps"].as_array().unwrap().clone();
        let rows: Vec<Row> =
            rows.iter().map(|row| row.as_array().unwrap().iter().map(number).collect()).collect();
        let points = framed(&orbit(&rows, 8_000_000));
        let (found, whole, cpu) =
            fitted(home, &hits(&points[..1_000_000], Point::zeros(), 1.0), "");
        let own = orbit(&found, 8_000_000);
        // At eight times the size, thin lines miss each other by a pixel, so they are compared in blocks of 4x4.
        let zoomed = |center: &Point| {
            let [a, b] = [&points, &own].map(|points| {
                let within: Vec<Point> = points
                    .iter()
                    .filter(|point| (*point - center).amax() < 1.0 / 16.0)
                    .copied()
                    .collect();
                hits(&within, center.add_scalar(-0.25), 0.5)
            });
            overlap(&a, &b)
        };
        let zoomed = points.iter().step_by(999_983).take(8).map(zoomed).sum::<f64>() / 8.0;
        println!(
            "  {name:12} {} maps, overlap {whole:.3}, and {zoomed:.2} at eight times the size; {cpu:.1} s of CPU",
            found.len()
        );
    }
}

fn silhouettes(home: &Home) {
    let shape = |is_ink: &dyn Fn(f64, f64) -> bool| -> Vec<bool> {
        let along = |at: usize| (at as f64 + 0.5) / SIDE as f64 * 2.0 - 1.0;
        (0..SIDE * SIDE).map(|at| is_ink(along(at % SIDE), -along(at / SIDE))).collect()
    };
    let oak = shape(&|x, y| {
        x.abs() < (0.5 + 0.13 * (15.0 * y - 7.0 * x.abs()).sin()) * (0.8 - y * y).max(0.0).sqrt()
            || (x.abs() < 0.02 && (-0.97..0.0).contains(&y))
    });
    let character = shape(&|x, y| {
        ((0.55..0.9).contains(&x.hypot(y)) && !(x > 0.0 && (0.05..0.45).contains(&y)))
            || (x > 0.1 && x.hypot(y) < 0.9 && (-0.22..0.05).contains(&y))
    });
    let heights =
        home.numbers(&format!("landscape seed=11 hurst=0.75 --size {SIDE}x{SIDE}")).concat();
    let bowl = shape(&|x, y| x.hypot(y) < 0.97);
    let middle = heights[SIDE * SIDE / 2 + SIDE / 2];
    let rim = |at: usize| ((at % SIDE) as f64 - 128.0).hypot((at / SIDE) as f64 - 128.0) / 128.0;
    let island: Vec<bool> = (0..SIDE * SIDE)
        .map(|at| bowl[at] && heights[at] - middle + 0.4 > 0.9 * rim(at).powi(2))
        .collect();
    for (name, ink) in [("an oak leaf", oak), ("the letter G", character), ("an island", island)] {
        let (_, overlap, cpu) = fitted(home, &ink, "--maps 16");
        println!("  {name:12} 16 maps, overlap {overlap:.3}; {cpu:.1} s of CPU");
    }
}

pub fn run() {
    let home = Home::new();
    random_attractors(&home);
    classics(&home);
    silhouettes(&home);
}
