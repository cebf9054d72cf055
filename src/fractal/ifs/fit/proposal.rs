//! Guesses a map that covers some of the open ink, by a race among many random starts.

use std::f64::consts::TAU;

use nalgebra::{Matrix2, Rotation2};
use rand::{Rng, RngExt};

use super::collage::Collage;
use super::register::OpenSample;
use super::target::{MOST_CONTRACTION, Moments, Target};
use crate::fractal::ifs::Affine;
use crate::picture::Point;

/// One stage of a race.
struct Heat {
    entrants: usize,
    samples: usize,
    steps: usize,
    /// Its tolerance, in pixels, unless the collage's own is larger.
    tolerance: f64,
}

const HEATS: [Heat; 3] = [
    Heat { entrants: 64, samples: 48, steps: 4, tolerance: 8.0 },
    Heat { entrants: 20, samples: 96, steps: 5, tolerance: 3.0 },
    Heat { entrants: 5, samples: 256, steps: 5, tolerance: 0.0 },
];
/// A start's shape and place differ from its footprint's by about this fraction.
const JITTER: f64 = 0.2;
const SIMILARITY_FRACTION: f64 = 0.3;
/// The fraction of the races for a large copy that are among maps near the identity.
const CREEPING_FRACTION: f64 = 0.35;

/// The best map found, or `None` if no ink is open. `known` are maps that have done well before.
pub fn best_map(
    collage: &Collage<'_>,
    known: &[Affine],
    removed: &[Affine],
    random: &mut impl Rng,
) -> Option<Affine> {
    let target = collage.target;
    let open = collage.open(None);
    if open.is_empty() {
        return None;
    }
    let region = region(target, &open, collage.criteria.tolerance, random);
    let footprint = match removed {
        [] => region,
        _ if random.random_bool(0.5) => region,
        [.., last] if random.random_bool(0.5) => footprint(target, &[*last]),
        _ => footprint(target, removed),
    };
    // A small copy's errors are small, so it needs a tighter tolerance.
    let size = (footprint.spread.norm() / target.moments.spread.norm() * 2.0).clamp(0.2, 1.5);
    let extent = target.moments.spread.norm() / 70.0;
    let is_creeping = size > 1.0 && random.random_bool(CREEPING_FRACTION);
    let mut start =
        || if is_creeping { creeping(target, random) } else { posed(target, footprint, random) };
    let mut entrants: Vec<Affine> = (0..HEATS[0].entrants).map(|_| start()).collect();
    for (stage, heat) in HEATS.iter().enumerate() {
        entrants.truncate(heat.entrants);
        if stage + 1 == HEATS.len() {
            entrants.extend(best_derived(collage, &open, known, random));
        }
        let tolerance = (heat.tolerance * size * extent).max(collage.criteria.tolerance);
        let registration = collage.registration(&open, heat.samples, tolerance);
        let mut results: Vec<(Affine, f64)> =
            entrants.iter().map(|map| registration.run(map, heat.steps)).collect();
        results.sort_by(|a, b| b.1.total_cmp(&a.1));
        entrants = results.into_iter().map(|(map, _)| map).collect();
    }
    entrants.first().copied()
}

/// The moments of the open samples round a random one of them.
fn region(target: &Target, open: &[OpenSample], tolerance: f64, random: &mut impl Rng) -> Moments {
    let least = tolerance * if random.random_bool(0.6) { 1.5 } else { 4.0 };
    let mut points: Vec<Point> =
        open.iter().filter(|open| open.error > least).map(|open| open.sample.point).collect();
    if points.is_empty() {
        points = open.iter().map(|open| open.sample.point).collect();
    }
    let center = points[random.random_range(0..points.len())];
    let squeeze = Matrix2::new(random.random_range(0.5..1.0), 0.0, 0.0, 1.0) * turn(random);
    let metric = if random.random_bool(0.5) { squeeze * target.whitening.linear } else { squeeze };
    let count = ((points.len() as f64 * random.random_range(0.25..1.1f64).powi(2)) as usize)
        .clamp(1, points.len());
    points.select_nth_unstable_by_key(count - 1, |point| {
        (metric * (point - center)).norm_squared().to_bits()
    });
    Moments::of(&points[..count])
}

/// The moments of these maps' copies together.
fn footprint(target: &Target, maps: &[Affine]) -> Moments {
    let samples = &target.samples[target.samples.len().saturating_sub(64)..];
    Moments::of(
        &maps
            .iter()
            .flat_map(|map| samples.iter().map(|sample| map.apply(sample.point)))
            .collect::<Vec<_>>(),
    )
}

/// A random rotation or reflection.
fn turn(random: &mut impl Rng) -> Matrix2<f64> {
    let (sin, cos) = random.random_range(0.0..TAU).sin_cos();
    let flip = if random.random_bool(0.5) { 1.0 } else { -1.0 };
    Matrix2::new(cos, -sin * flip, sin, cos * flip)
}

/// A map whose copy has about these moments, in a random pose. Some are similarities, which people
/// prefer when they make a fractal.
fn posed(target: &Target, footprint: Moments, random: &mut impl Rng) -> Affine {
    let mut jitter = || random.random_range(-1.0..1.0) * JITTER;
    let distortion = Matrix2::from_fn(|_, _| jitter()) + Matrix2::identity() * (1.05 + jitter());
    let center = footprint.mean + footprint.spread * Point::from_fn(|_, _| 2.0 * jitter());
    let mut linear = footprint.spread * distortion * turn(random) * target.whitening.linear;
    if random.random_bool(SIMILARITY_FRACTION) {
        linear = turn(random) * linear.determinant().abs().sqrt();
    }
    target.contracting(&target.placed(linear, center))
}

/// A map that moves the ink only a little, as that of a fern's frond or a spiral does. Its fixed point is
/// at a tip, which the first samples are, or else anywhere.
fn creeping(target: &Target, random: &mut impl Rng) -> Affine {
    let among = target.samples.len().min(if random.random_bool(0.7) { 6 } else { 200 });
    let angle = random.random_range(-1.0..1.0f64).powi(3);
    let linear = Rotation2::new(angle).into_inner() * random.random_range(0.7..MOST_CONTRACTION);
    Affine::about(target.samples[random.random_range(0..among)].point, linear)
}

/// A map that gives this one if it is applied `times` times, or nearly so. `None` for one that mirrors.
pub fn root(map: &Affine, times: u32) -> Option<Affine> {
    let linear = map.linear;
    let power = f64::from(times).recip();
    let angle = (linear.m21 - linear.m12).atan2(linear.m11 + linear.m22);
    let scale = Some(map.determinant()).filter(|&area| area > 0.0)?.sqrt();
    let distortion = Rotation2::new(-angle) * linear / scale - Matrix2::identity();
    let root = Rotation2::new(angle * power)
        * (Matrix2::identity() + distortion * power)
        * scale.powf(power);
    Some(Affine::about(map.fixed_point()?, root))
        .filter(|root| root.contraction() < MOST_CONTRACTION)
}

/// The best few of the known maps and their quotients. A copy of a copy lies on the ink just as well,
/// and is found as often. Dividing it by one factor gives the other.
fn best_derived(
    collage: &Collage<'_>,
    open: &[OpenSample],
    known: &[Affine],
    random: &mut impl Rng,
) -> Vec<Affine> {
    let known = [known, &collage.maps()].concat();
    if known.is_empty() {
        return known;
    }
    let registration = collage.registration(open, 64, collage.criteria.tolerance.max(2.5));
    let derived = (0..96).filter_map(|_| {
        let [a, b, c] = [(); 3].map(|()| known[random.random_range(0..known.len())]);
        let map = match random.random_range(0..8) {
            0 => a,
            1..=3 => a.after(&b.inverse()?),
            4..=6 => b.inverse()?.after(&a),
            _ => a.after(&b.inverse()?).after(&c),
        };
        (map.contraction() < MOST_CONTRACTION).then(|| registration.run(&map, 0))
    });
    let mut results: Vec<(Affine, f64)> = derived.collect();
    results.sort_by(|a, b| b.1.total_cmp(&a.1));
    results.dedup();
    results.into_iter().take(2).map(|(map, _)| map).collect()
}
