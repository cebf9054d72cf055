//! Paints an escape-time picture: in ever finer passes for the screen, or in bands for a file.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::bench::{Bench, Plan, drafted, on_bench, orbit_so_far, report_orbit};
use super::samples::{Pass, Recipe, Samples};
use super::shade::Shades;
use super::{Escape, overlay};
use crate::base::{Cancel, Cancelled};
use crate::fractal::escape::{BATCH, Lens};
use crate::picture::{Drawing, Frame, Grid, Medium, Overlay, Pixel, Ramp, Raster, Texture};
use crate::scene::{Findings, Job, Painting, Watcher};

/// A picture that nobody watches is made in bands of this many pixels, to bound its memory.
const BAND_PIXELS: usize = 1 << 13;
/// The least time that a sketch is given.
const SKETCH_TIME: Duration = Duration::from_millis(3);
/// A survey that has taken this long says how its reference orbit is getting on.
const LONG_SURVEY: Duration = Duration::from_millis(200);

struct Painter<'a> {
    scene: &'a Escape,
    recipe: Recipe,
    overlay: Overlay,
    ramp: &'a Ramp,
    cancel: &'a Cancel,
    watcher: &'a dyn Watcher,
}

pub fn picture(scene: &Escape, ramp: &Ramp, job: &mut Job<'_>) -> Result<Painting, Cancelled> {
    let (frame, cancel, watcher) = (job.frame, job.cancel, job.watcher);
    let overlay = overlay::of(scene, ramp, frame, cancel)?;
    on_bench(scene, job, |bench| {
        let recipe = Recipe {
            dynamics: bench.site.dynamics.clone(),
            frame,
            coloring: scene.coloring,
            interior: scene.inside,
        };
        let painter = Painter { scene, recipe, overlay, ramp, cancel, watcher };
        if watcher.next_draft().is_none() && !watcher.wants_facts() && frame.medium == Medium::Solid
        {
            painter.in_bands(bench)
        } else {
            painter.in_passes(bench)
        }
    })
}

impl Painter<'_> {
    fn in_passes(&self, bench: &mut Bench) -> Result<Painting, Cancelled> {
        let (frame, started) = (self.recipe.frame, Instant::now());
        let mut samples = Samples::new(self.recipe.clone(), &self.scene.view, 0..frame.height);
        if let Some(older) = bench.samples.take() {
            samples.inherit(&older);
        }
        let sketch = |bench: &mut Bench, plan: Plan| {
            if self.watcher.wants_draft() {
                self.sketch(&bench.lens, &mut samples, plan, started)
            } else {
                Ok(())
            }
        };
        let painting = bench.plan(self.scene, frame, self.cancel, sketch).and_then(|plan| {
            self.refine(&bench.lens, &mut samples, plan)?;
            let shades = Shades::of(&samples, plan.tone, plan.limit);
            let mut findings =
                Findings { lure: shades.lure(), ..bench.findings(self.scene, plan, self.cancel)? };
            findings.is_lost = findings.lure.is_none();
            if findings.is_lost {
                findings.remark.get_or_insert_with(|| "no detail in view".to_owned());
            }
            Ok(self.painting(shades.raster(self.ramp), &bench.lens, findings))
        });
        bench.samples = Some(samples);
        painting
    }

    fn refine(&self, lens: &Lens, samples: &mut Samples, plan: Plan) -> Result<(), Cancelled> {
        for (pass, (before, share)) in
            Pass::ALL.into_iter().zip([(0.0, 0.02), (0.02, 0.04), (0.06, 0.14), (0.2, 0.8)])
        {
            let missing = samples.missing(pass, plan.limit);
            let mut done = 0;
            while done < missing.len() {
                if self.watcher.wants_draft() && (done > 0 || pass != Pass::ALL[0]) {
                    self.watcher.progress(before + share * done as f64 / missing.len() as f64);
                    self.draft(lens, samples, plan, drafted(self.scene, plan));
                }
                done += samples.compute(
                    lens,
                    &missing[done..],
                    plan.batch,
                    plan.limit,
                    self.watcher.next_draft(),
                    self.cancel,
                )?;
            }
        }
        Ok(())
    }

    /// Shows the points that escape early while a long survey goes on.
    fn sketch(
        &self,
        lens: &Lens,
        samples: &mut Samples,
        plan: Plan,
        started: Instant,
    ) -> Result<(), Cancelled> {
        let until = Instant::now() + SKETCH_TIME.max(started.elapsed() / 4);
        for pass in [Pass::Centers(4), Pass::Centers(2), Pass::Centers(1)]
            .into_iter()
            .filter(|_| !plan.tone.is_blank())
        {
            let deadline = Some(until).filter(|_| pass != Pass::ALL[0]);
            if deadline.is_none_or(|until| Instant::now() < until) {
                samples.compute(
                    lens,
                    &samples.missing(pass, plan.limit),
                    plan.batch,
                    plan.limit,
                    deadline,
                    self.cancel,
                )?;
            }
        }
        let remark = orbit_so_far(lens).filter(|_| started.elapsed() > LONG_SURVEY);
        self.draft(lens, samples, plan, Findings::remarking(remark));
        Ok(())
    }

    fn in_bands(&self, bench: &mut Bench) -> Result<Painting, Cancelled> {
        let frame @ Frame { width, height, .. } = self.recipe.frame;
        let plan = bench.plan(self.scene, frame, self.cancel, |bench, _| {
            report_orbit(&bench.lens, self.watcher);
            Ok(())
        })?;
        let mut pixels = Grid::filled(width, height, Pixel::BLANK);
        let (rows, done) = (BAND_PIXELS.div_ceil(width.max(1)), AtomicUsize::new(0));
        pixels.cells_mut().par_chunks_mut(rows * width.max(1)).enumerate().try_for_each(
            |(band, pixels)| {
                let mut samples = Samples::new(
                    self.recipe.clone(),
                    &self.scene.view,
                    band * rows..band * rows + pixels.len() / width,
                );
                for pass in [Pass::Centers(1), Pass::Rest] {
                    samples.compute(
                        &bench.lens,
                        &samples.missing(pass, plan.limit),
                        BATCH,
                        plan.limit,
                        None,
                        self.cancel,
                    )?;
                }
                pixels.copy_from_slice(
                    Shades::of(&samples, plan.tone, plan.limit).raster(self.ramp).pixels.cells(),
                );
                self.watcher.progress(
                    (done.fetch_add(rows, Ordering::Relaxed) + rows) as f64 / height as f64,
                );
                Ok(())
            },
        )?;
        Ok(self.painting(
            Raster { pixels, texture: Texture::Field, backdrop: self.ramp.backdrop() },
            &bench.lens,
            drafted(self.scene, plan),
        ))
    }

    fn draft(&self, lens: &Lens, samples: &Samples, plan: Plan, findings: Findings) {
        self.watcher.draft(self.painting(
            Shades::of(samples, plan.tone, plan.limit).raster(self.ramp),
            lens,
            findings,
        ));
    }

    fn painting(&self, mut raster: Raster, lens: &Lens, findings: Findings) -> Painting {
        overlay::draw_orbit(self.scene, lens, self.ramp, self.recipe.frame, &mut raster);
        Painting { drawing: Drawing::Raster(raster, self.overlay.clone()), findings }
    }
}
