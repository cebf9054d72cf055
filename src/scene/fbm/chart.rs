//! Charts the paths, or their increments, over the stretch of time in view.

use super::{Fbm, Show};
use crate::base::Cancelled;
use crate::fractal::noise::Motion;
use crate::picture::{Axis, Chart, Drawing, Plot, Ramp, Series, Tint};
use crate::scene::{Job, Painting};

const COMPARED: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// More lines than this are a smear.
const MOST_SHOWN: usize = 64;

/// The paths at each exponent, kept so that a pan or a zoom makes nothing anew.
struct Made {
    recipe: (Vec<Motion>, usize),
    paths: Vec<Vec<Vec<f64>>>,
}

pub fn paint(scene: &Fbm, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Cancelled> {
    let exponents = if scene.compare { &COMPARED[..] } else { &[scene.hurst] };
    let motions: Vec<Motion> =
        exponents.iter().map(|&hurst| Motion { hurst, ..scene.motion() }).collect();
    let recipe = (motions, (scene.paths as usize).min(MOST_SHOWN));
    let (cancel, watcher, columns) = (job.cancel, job.watcher, job.frame.width);
    job.cache.with(|kept: &mut Option<Made>| {
        let made = if let Some(made) = kept.take().filter(|made| made.recipe == recipe) {
            made
        } else {
            let make = |(index, motion): (usize, &Motion)| {
                watcher.progress(index as f64 / exponents.len() as f64);
                motion.paths(recipe.1, cancel)
            };
            Made { paths: recipe.0.iter().enumerate().map(make).collect::<Result<_, _>>()?, recipe }
        };
        Ok(Drawing::Chart(chart(scene, kept.insert(made), ramp, columns)).into())
    })
}

fn chart(scene: &Fbm, made: &Made, ramp: &Ramp, columns: usize) -> Chart {
    let (time, reach) = (scene.time.to_f64(), scene.span.to_f64() / 2.0);
    let x = Axis::new("t", time - reach, time + reach);
    let plots =
        made.recipe.0.iter().zip(&made.paths).enumerate().map(|(index, (motion, paths))| {
            let tint = |path: usize| match (paths.len(), scene.compare) {
                (1, false) => Tint::ByHeight,
                (1, true) => Tint::Flat(ramp.accent(index, COMPARED.len())),
                (count, _) => Tint::Flat(ramp.accent(path % 8, count.min(8))),
            };
            let series: Vec<Series> = paths
                .iter()
                .enumerate()
                .map(|(path, heights)| series(scene, heights, &x, columns, tint(path)))
                .collect();
            let symbol = if scene.show == Show::Path { "X(t)" } else { "ΔX(t)" };
            let name =
                if scene.compare { format!("H = {}", motion.hurst) } else { symbol.to_owned() };
            Plot { x: x.clone(), y: Axis::holding(name, &series), series }
        });
    Chart { plots: plots.collect(), ramp: ramp.clone() }
}

fn series(scene: &Fbm, heights: &[f64], x: &Axis, columns: usize, tint: Tint) -> Series {
    let samples = scene.samples as f64;
    let first = ((x.low * samples).floor() as usize).min(heights.len() - 2);
    let shown =
        &heights[first..=((x.high * samples).ceil() as usize).clamp(first + 1, heights.len() - 1)];
    match scene.show {
        Show::Path => Series::thinned(shown, |at| (first + at) as f64 / samples, 2 * columns, tint),
        Show::Increments => {
            let increments: Vec<f64> = shown.windows(2).map(|pair| pair[1] - pair[0]).collect();
            Series::thinned(
                &increments,
                |at| ((first + at) as f64 + 0.5) / samples,
                2 * columns,
                tint,
            )
        }
    }
}
