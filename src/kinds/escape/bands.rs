//! Renders a picture that has too many samples to keep. They are computed for a band of rows at a
//! time, and only each pixel's shade is kept.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::cache::RenderPlan;
use super::interpolation;
use super::samples::{Pass, SampleGrid, SampleKey};
use super::shade::{ColorRange, Shade};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::PlaneSampler;
use crate::picture::{DraftLevel, Grid, View};

/// A band has about this many pixels.
const BAND_PIXELS: usize = 1 << 13;

/// The shades computed so far. They are cached between jobs, so a pan computes only the newly
/// exposed strip, and a new palette nothing.
pub struct BandedPicture {
    key: (SampleKey, ColorRange, u32),
    view: View,
    pub shades: Grid<Shade>,
}

impl BandedPicture {
    /// Takes over the pixels of `older`, if the two differ only by a pan.
    pub fn new(sample_key: SampleKey, view: &View, plan: RenderPlan, older: Option<Self>) -> Self {
        let (frame, key) = (sample_key.frame, (sample_key, plan.color_range, plan.limit));
        let inherited = older.filter(|older| older.key == key).and_then(|older| {
            Some(older.shades.panned(view.pan_from(&older.view, frame)?, Shade::UNKNOWN))
        });
        let blank = || Grid::filled(frame.width, frame.height, Shade::UNKNOWN);
        Self { key, view: view.clone(), shades: inherited.unwrap_or_else(blank) }
    }

    /// Works on a pass, from the middle band outwards, and reports the share of it that is done. No
    /// band starts after `until`, once one has been computed. Returns whether the pass is complete.
    pub fn refine(
        &mut self,
        pass: Pass,
        until: Option<Instant>,
        work: &BandWork<'_>,
        progress: impl Fn(f64) + Sync,
    ) -> Result<bool, Cancelled> {
        let (width, key, view) = (self.shades.width().max(1), &self.key, &self.view);
        // The squares of the coarse pass must not cross from one band to the next.
        // A band's last rows cannot be interpolated, so it gets more rows where others can.
        let pixels =
            if key.0.is_sparing() && pass.spacing() == 1 { 4 * BAND_PIXELS } else { BAND_PIXELS };
        let rows = pixels.div_ceil(width).next_multiple_of(Pass::ALL[0].spacing());
        let mut bands: Vec<_> =
            self.shades.cells_mut().chunks_mut(rows * width).enumerate().collect();
        let (count, visited, computed) = (bands.len(), AtomicUsize::new(0), AtomicUsize::new(0));
        bands.sort_by_key(|(index, _)| index.abs_diff(count / 2));
        let is_in_time = || {
            computed.load(Ordering::Relaxed) == 0
                || until.is_none_or(|until| Instant::now() < until)
        };
        bands.into_iter().take_while(|_| is_in_time()).par_bridge().try_for_each(
            |(index, shades)| {
                let due = due_pixels(shades, width, pass);
                if !due.is_empty() {
                    let rows = index * rows..index * rows + shades.len() / width;
                    work.shade(SampleGrid::new(key.0.clone(), view, rows), &due, pass, shades)?;
                    computed.fetch_add(1, Ordering::Relaxed);
                }
                progress((visited.fetch_add(1, Ordering::Relaxed) + 1) as f64 / count as f64);
                Ok(())
            },
        )?;
        Ok(visited.into_inner() == count)
    }
}

/// Whether a pass would improve this shade.
fn is_due(shade: Shade, pass: Pass) -> bool {
    shade.draft_level
        > match pass {
            Pass::Centers(spacing) => DraftLevel::of_block(spacing),
            Pass::Rest => DraftLevel::FINISHED,
        }
}

fn due_pixels(shades: &[Shade], width: usize, pass: Pass) -> Vec<(usize, usize)> {
    let rows = (0..shades.len() / width).step_by(pass.spacing());
    let pixels = rows.flat_map(|y| (0..width).step_by(pass.spacing()).map(move |x| (x, y)));
    pixels.filter(|&(x, y)| is_due(shades[y * width + x], pass)).collect()
}

/// What computing a band needs.
pub struct BandWork<'a> {
    pub sampler: &'a PlaneSampler,
    pub plan: RenderPlan,
    pub cancel: &'a Cancel,
}

impl BandWork<'_> {
    /// Computes the `due` pixels of a band. In a coarse pass, each also fills its square.
    fn shade(
        &self,
        mut samples: SampleGrid,
        due: &[(usize, usize)],
        pass: Pass,
        shades: &mut [Shade],
    ) -> Result<(), Cancelled> {
        let RenderPlan { limit, batch, color_range, .. } = self.plan;
        let key = &samples.sample_key;
        let (width, side) = (samples.width(), pass.spacing());
        let compute = |samples: &mut SampleGrid, stage: Pass| {
            let missing = samples.missing_of(due.iter().copied(), stage, limit);
            samples.compute(self.sampler, &missing, batch, limit, None, self.cancel)
        };
        if side == 1 && key.is_sparing() && interpolation::is_possible(key) {
            let is_due = |x: usize, y: usize| is_due(shades[y * width + x], pass);
            interpolation::fill_centers(
                &mut samples,
                is_due,
                self.sampler,
                self.plan,
                self.cancel,
            )?;
        } else {
            compute(&mut samples, Pass::Centers(1))?;
        }
        // A pixel's centre decides whether it needs the rest of its samples.
        if pass == Pass::Rest {
            compute(&mut samples, pass)?;
        }
        for &(x, y) in due {
            let own =
                Shade::of(samples.of_pixel(x, y), color_range, limit, &samples.sample_key.shading);
            let own = own.unwrap_or(Shade::UNKNOWN);
            for row in shades.chunks_mut(width).skip(y).take(side).filter(|_| side > 1) {
                for shade in row[x..].iter_mut().take(side) {
                    if shade.draft_level > DraftLevel::of_block(side) {
                        *shade = own.spread(side);
                    }
                }
            }
            shades[y * width + x] = own;
        }
        Ok(())
    }
}
