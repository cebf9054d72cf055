//! The density of many points: of the chaos game, of a strange attractor, or of a bifurcation diagram.

use std::ops::Range;

use rayon::prelude::*;

use crate::base::Cancelled;
use crate::base::text::grouped;
use crate::fractal::hits::{HitCell, Hits, OWN_PIXELS};
use crate::picture::{Frame, Grid, Pixel, PixelMode, Ramp, Raster, Rgb, coverage};
use crate::scene::{Job, RenderObserver, RenderStats};

/// Each thread takes about this many points between checks for cancellation and drafts.
const BATCH_POINTS: u64 = 1 << 19;

/// A number of points that can be counted bit by bit, into a tally such as a grid of hits or a depth buffer.
pub struct PointSource<K, F> {
    /// All that the points depend on but their number.
    pub key: K,
    pub total: u64,
    /// How many of them to count at a time.
    pub batch: u64,
    /// Adds the points with these numbers to the tally.
    pub count: F,
}

/// The tally so far. A request for more points continues from it.
struct TallyCache<K, T> {
    key: (K, Frame),
    points: u64,
    tally: T,
}

/// A batch that keeps all threads busy for a few milliseconds.
pub fn default_batch(frame: Frame) -> u64 {
    let threads = rayon::current_num_threads();
    (BATCH_POINTS * threads as u64).max(8 * OWN_PIXELS.min(frame.area() * threads) as u64)
}

impl<K: Clone + PartialEq + Send + 'static, F> PointSource<K, F> {
    /// Counts all points into a grid, and calls `on_draft` whenever a draft is due.
    pub fn accumulate<C: HitCell + Sync + 'static, R>(
        self,
        job: &mut Job<'_>,
        on_draft: impl Fn(&Grid<C>, &dyn RenderObserver),
        on_finish: impl FnOnce(&Grid<C>) -> R,
    ) -> Result<R, Cancelled>
    where
        F: Fn(Range<u64>, &mut Grid<C>) -> Result<(), Cancelled>,
    {
        let Frame { width, height, .. } = job.frame;
        self.accumulate_into(
            || Grid::par_filled(width, height, C::default()),
            job,
            on_draft,
            on_finish,
        )
    }

    /// Counts all points into a tally that is not kept.
    pub fn add_to<T>(self, tally: &mut T, job: &Job<'_>) -> Result<(), Cancelled>
    where
        F: Fn(Range<u64>, &mut T) -> Result<(), Cancelled>,
    {
        self.resume(&mut 0, tally, job, |_, _| {})
    }

    fn resume<T>(
        &self,
        points: &mut u64,
        tally: &mut T,
        job: &Job<'_>,
        on_draft: impl Fn(&T, &dyn RenderObserver),
    ) -> Result<(), Cancelled>
    where
        F: Fn(Range<u64>, &mut T) -> Result<(), Cancelled>,
    {
        while *points < self.total {
            job.cancel.check()?;
            if *points > 0 && job.observer.wants_draft() {
                on_draft(tally, job.observer);
            }
            let end = (*points + self.batch).min(self.total);
            (self.count)(*points..end, tally)?;
            *points = end;
            job.progress.report(end as f64 / self.total as f64);
        }
        Ok(())
    }

    /// `accumulate` for any tally, given an `empty` one.
    pub fn accumulate_into<T: Send + 'static, R>(
        self,
        empty: impl FnOnce() -> T,
        job: &mut Job<'_>,
        on_draft: impl Fn(&T, &dyn RenderObserver),
        on_finish: impl FnOnce(&T) -> R,
    ) -> Result<R, Cancelled>
    where
        F: Fn(Range<u64>, &mut T) -> Result<(), Cancelled>,
    {
        job.cached(|kept: &mut Option<TallyCache<K, T>>, job| {
            let key = (self.key.clone(), job.frame);
            let older =
                kept.take().filter(|cached| cached.key == key && cached.points <= self.total);
            let cached =
                kept.insert(older.unwrap_or_else(|| TallyCache { key, points: 0, tally: empty() }));
            self.resume(&mut cached.points, &mut cached.tally, job, on_draft)?;
            Ok(on_finish(&cached.tally))
        })
    }
}

/// Says so if few of `total` points, or none, have landed in view.
pub fn stats(hits: &Grid<Hits>, total: u64) -> RenderStats {
    let landed: u64 =
        hits.cells().par_iter().with_min_len(1 << 16).map(|pixel| u64::from(pixel.count)).sum();
    let is_sparse = landed < 2000 && landed < total / 50;
    if landed == 0 {
        RenderStats::lost()
    } else {
        RenderStats::with_remark(is_sparse.then(|| format!("{} in view", grouped(landed))))
    }
}

/// The logarithms of percentiles among the pixels that are hit. They are rounded to halves, so that
/// most pans change no colours.
fn log_percentiles(hits: &Grid<Hits>, percents: [usize; 2]) -> [f32; 2] {
    /// Twice the logarithm of the largest count is below this.
    const LEVELS: usize = 48;
    let of_part = |part: &[Hits]| {
        let mut pixels = [0; LEVELS];
        for pixel in part.iter().filter(|pixel| pixel.count > 0) {
            pixels[((pixel.count as f32).ln() * 2.0).round() as usize] += 1;
        }
        pixels
    };
    let sum = |a: [usize; LEVELS], b: [usize; LEVELS]| std::array::from_fn(|at| a[at] + b[at]);
    let pixels = hits.cells().par_chunks(1 << 14).map(of_part).reduce(|| [0; LEVELS], sum);
    percents.map(|percent| {
        let rank = pixels.iter().sum::<usize>() * percent / 100;
        let level = (0..LEVELS).find(|&level| pixels[..=level].iter().sum::<usize>() > rank);
        level.unwrap_or(0) as f32 / 2.0
    })
}

/// Colour shows the hits on a log scale or, given the number of `classes`, the classes of the points.
pub fn raster(hits: &Grid<Hits>, classes: Option<usize>, ramp: &Ramp, frame: Frame) -> Raster {
    // The colour scale spans a factor of at least eight, so that a uniform density looks uniform.
    let [high, low] = log_percentiles(hits, [99, 10]);
    let span = (high - low).max(8f32.ln());
    let pixels = Grid::from_par_fn(hits.width(), hits.height(), |x, y| {
        let Hits { count, classes: bits } = hits[(x, y)];
        if count == 0 {
            return Pixel::BLANK;
        }
        let level = (1.0 - (high - (count as f32).ln()) / span).clamp(0.0, 1.0);
        let color = classes.map_or(ramp.glow(level), |classes| {
            let visiting = (0..classes.min(32)).filter(|class| bits >> class & 1 == 1);
            Rgb::mean(visiting.map(|class| ramp.accent(class, classes.min(32)))).unwrap_or_default()
        });
        // Fade pixels with far fewer hits than their neighbours, or they would thicken the
        // attractor and close the gaps in a fern.
        let (sum, near) = hits
            .around(x, y, 1)
            .fold((0.0, 0.0), |(sum, near), other| (sum + other.count as f32, near + 1.0));
        // Two standard deviations are added, so that sampling noise makes no holes.
        let fraction = (count as f32 + 2.0 * (count as f32).sqrt()) / (sum / near);
        let ink = match frame.pixel_mode {
            PixelMode::Dots => f32::from(fraction > 0.7),
            PixelMode::Solid => fraction.min(1.0).powi(2) * (0.75 + 0.25 * level),
        };
        Pixel::new(color, (ink * 255.0) as u8)
    });
    Raster::figure(coverage::haloed(pixels, frame), ramp.backdrop())
}
