//! The density of many points: of the chaos game, of a strange attractor, or of a bifurcation diagram.

use std::ops::Range;

use crate::base::Cancelled;
use crate::base::text::grouped;
use crate::fractal::hits::Hits;
use crate::picture::{Frame, Grid, Pixel, PixelMode, Ramp, Raster, Rgb, coverage};
use crate::scene::{Job, RenderObserver, RenderStats};

/// Each thread takes about this many points between checks for cancellation and drafts.
const BATCH_POINTS: u64 = 1 << 19;

/// A number of points that can be counted bit by bit.
pub struct PointSource<K, F> {
    /// All that the points depend on but their number.
    pub key: K,
    pub total: u64,
    /// How many of them to count at a time.
    pub batch: u64,
    /// Adds the points with these numbers to the hits.
    pub count: F,
}

/// The hit counts so far. A request for more points continues from them.
struct HitCache<K> {
    key: (K, Frame),
    points: u64,
    hits: Grid<Hits>,
}

/// A batch that keeps all threads busy for a few milliseconds.
pub fn usual_batch(frame: Frame) -> u64 {
    BATCH_POINTS.max(8 * frame.area() as u64) * rayon::current_num_threads() as u64
}

impl<K: PartialEq + Send + 'static, F: Fn(Range<u64>, &mut Grid<Hits>) -> Result<(), Cancelled>>
    PointSource<K, F>
{
    /// Counts all points, and calls `on_draft` whenever a draft is due.
    pub fn accumulate<R>(
        self,
        job: &mut Job<'_>,
        on_draft: impl Fn(&Grid<Hits>, &dyn RenderObserver),
        on_finish: impl FnOnce(&Grid<Hits>) -> R,
    ) -> Result<R, Cancelled> {
        let Job { frame, cancel, observer, progress, .. } = *job;
        let Self { key, total, batch, count } = self;
        job.cache.with(|kept: &mut Option<HitCache<K>>| {
            let key = (key, frame);
            let older = kept.take().filter(|cached| cached.key == key && cached.points <= total);
            let cached = kept.insert(older.unwrap_or_else(|| HitCache {
                key,
                points: 0,
                hits: Grid::filled(frame.width, frame.height, Hits::default()),
            }));
            while cached.points < total {
                cancel.check()?;
                if cached.points > 0 && observer.wants_draft() {
                    on_draft(&cached.hits, observer);
                }
                let end = (cached.points + batch).min(total);
                count(cached.points..end, &mut cached.hits)?;
                cached.points = end;
                progress.report(end as f64 / total as f64);
            }
            Ok(on_finish(&cached.hits))
        })
    }
}

/// Says so if few of `total` points, or none, have landed in view.
pub fn stats(hits: &Grid<Hits>, total: u64) -> RenderStats {
    let landed: u64 = hits.cells().iter().map(|pixel| u64::from(pixel.count)).sum();
    let is_sparse = landed < 2000 && landed < total / 50;
    if landed == 0 {
        RenderStats::lost()
    } else {
        RenderStats::with_remark(is_sparse.then(|| format!("{} in view", grouped(landed))))
    }
}

/// Colour shows the hits on a log scale or, given the number of `classes`, the classes of the points.
pub fn raster(hits: &Grid<Hits>, classes: Option<usize>, ramp: &Ramp, frame: Frame) -> Raster {
    let mut counts: Vec<u32> =
        hits.cells().iter().map(|pixel| pixel.count).filter(|&count| count > 0).collect();
    let mut level_at = |percent: usize| match counts.len() {
        0 => 0.0,
        len => (*counts.select_nth_unstable(len * percent / 100).1 as f32).ln(),
    };
    // The colour scale spans a factor of at least eight, so that a uniform density looks uniform.
    // Its ends are rounded coarsely, so that most pans change no colours.
    let [high, low] = [99, 10].map(|percent| (level_at(percent) * 2.0).round() / 2.0);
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
        let share = (count as f32 + 2.0 * (count as f32).sqrt()) / (sum / near);
        let ink = match frame.pixel_mode {
            PixelMode::Dots => f32::from(share > 0.7),
            PixelMode::Solid => share.min(1.0).powi(2) * (0.75 + 0.25 * level),
        };
        Pixel::new(color, (ink * 255.0) as u8)
    });
    Raster::figure(coverage::haloed(pixels, frame), ramp.backdrop())
}
