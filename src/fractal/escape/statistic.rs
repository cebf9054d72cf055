//! What a colouring needs to know of a whole orbit, gathered one point at a time.

use num_complex::Complex64;

/// Each step multiplies the weight of the earlier ones by this. A mean over all steps would fade
/// with depth, and could not do without the steps that perturbation skips.
const MEMORY: f64 = 0.86;
/// A point of an orbit in a trap gives half of its light at this distance.
const TRAP_WIDTH: f64 = 0.09;
/// Fractint looks for a cycle after this fraction of the limit.
const PERIOD_AFTER: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    /// The mean of sin(5·arg z).
    Stripes,
    /// The nearest approach to a shape.
    Trap(TrapShape),
    /// All that Fractint's colourings read.
    Fractint(OrbitWatch),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrapShape {
    /// The two axes.
    Cross,
    /// The unit circle.
    Circle,
    Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrbitWatch {
    /// What counts as near an axis, and as a small |z|².
    pub proximity: f64,
    /// The first step that is looked at.
    pub first: u32,
    pub limit: u32,
    /// An orbit that returns within this distance has a period.
    pub tolerance: f64,
    /// Whether the last point or the period of a bounded orbit is read.
    pub reads_end: bool,
}

/// The axis that an orbit came near.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CrossedAxis {
    Imaginary,
    Real,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OrbitTally {
    /// The level of stripes or of a trap, from 0 to 1: before the last step, and after it.
    levels: [f64; 2],
    /// The last point that did not escape.
    pub last: Complex64,
    /// The least |z|², and its step.
    pub least: Option<(f64, u32)>,
    /// The last |z|² that was below the proximity.
    pub small: f64,
    pub length: f64,
    pub crossed: Option<CrossedAxis>,
    checkpoint: Complex64,
    pub period: Option<u32>,
}

impl OrbitTally {
    pub fn new(first: Complex64) -> Self {
        Self { last: first, ..Self::default() }
    }

    /// The level at the moment of escape, which is `fraction` of the way through the last step.
    pub fn level(&self, fraction: f64) -> f64 {
        self.levels[0] + (self.levels[1] - self.levels[0]) * fraction.clamp(0.0, 1.0)
    }
}

impl Statistic {
    /// The steps before an escape that still show in a level.
    pub const REMEMBERED: u32 = 48;

    /// Whether a bounded orbit must run to the limit, even if it is known to be periodic.
    pub fn needs_whole_orbit(self) -> bool {
        matches!(self, Self::Fractint(watch) if watch.reads_end)
    }

    /// Whether only the last steps of an escaping orbit matter.
    pub fn forgets(self) -> bool {
        !matches!(self, Self::Fractint(_))
    }

    #[inline]
    pub fn observe(self, tally: &mut OrbitTally, z: Complex64, step: u32, has_escaped: bool) {
        let size = z.norm_sqr();
        let level = tally.levels[1];
        let next = match self {
            Self::Fractint(_) if has_escaped => return,
            Self::Fractint(watch) => return watch.observe(tally, z, step),
            Self::Stripes => {
                let height = z.im / size.sqrt();
                let wave = height * (5.0 + height * height * (16.0 * height * height - 20.0));
                level * MEMORY + wave * (1.0 - MEMORY)
            }
            Self::Trap(shape) => {
                let distance = match shape {
                    TrapShape::Cross => z.re.abs().min(z.im.abs()),
                    TrapShape::Circle => (size.sqrt() - 1.0).abs(),
                    TrapShape::Origin => size.sqrt() / 4.0,
                };
                (level * MEMORY).max(TRAP_WIDTH / (TRAP_WIDTH + distance))
            }
        };
        tally.levels = [level, if next.is_nan() { level } else { next }];
    }
}

impl OrbitWatch {
    fn observe(self, tally: &mut OrbitTally, z: Complex64, step: u32) {
        let before = std::mem::replace(&mut tally.last, z);
        if step < self.first {
            return;
        }
        let size = z.norm_sqr();
        tally.length += (z - before).norm_sqr().sqrt();
        if tally.least.is_none_or(|(least, _)| size < least) {
            tally.least = Some((size, step));
        }
        if size < self.proximity {
            tally.small = size;
        }
        let near =
            |part: f64, axis: CrossedAxis| (part.abs() < self.proximity.abs()).then_some(axis);
        tally.crossed =
            tally.crossed.or(near(z.re, CrossedAxis::Imaginary)).or(near(z.im, CrossedAxis::Real));
        match step.checked_sub((f64::from(self.limit) * PERIOD_AFTER) as u32) {
            None | Some(0) => tally.checkpoint = z,
            Some(steps) if (z - tally.checkpoint).l1_norm() < self.tolerance => {
                tally.period.get_or_insert(steps);
            }
            Some(_) => {}
        }
    }
}
