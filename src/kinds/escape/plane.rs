//! The settings that every escape-time kind has.

use super::dive_state::{DiveState, KeptDiveState};
use super::scheme::{ColorScheme, EscapeColoring};
use super::shading::Shading;
use crate::base::Decimal;
use crate::fractal::escape::{IterationProbe, Region};
use crate::picture::{ExactPoint, Frame, Orientation, PixelMode, View};
use crate::scene::planar;
use crate::scene::setting::{Choice, Count, Flag, OrAuto, Real, Setting};

pub const MOST_ITERATIONS: u64 = 2_000_000_000;
pub const ITERATIONS: Count = Count::geometric(1, MOST_ITERATIONS, &[1, 2, 5], 10);
pub const BAILOUT: Real =
    Real { least: 2.0, most: 1e12, stops: &[2.0, 4.0, 16.0, 256.0, 65_536.0] };
pub const USUAL_BAILOUT: f64 = BAILOUT.least;
pub const ANIMATE: Choice<EscapeAnimation> =
    Choice(&[("dive", EscapeAnimation::Dive), ("cycle", EscapeAnimation::Cycle)]);
/// The radius that shows a whole set.
pub const WHOLE: f64 = 1.25;
/// A pixel must be this many times the smallest representable distance, or its samples coincide.
pub const FINEST_PIXEL: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EscapeAnimation {
    Dive,
    Cycle,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plane {
    pub view: View,
    pub iterations: Option<u64>,
    pub scheme: ColorScheme,
    pub animation: EscapeAnimation,
    pub orbit: bool,
    pub inset: bool,
    pub kept_dive_state: KeptDiveState,
}

/// A point given in hundredths.
pub fn hundredths(x: i64, y: i64) -> ExactPoint {
    ExactPoint { x: Decimal::new(x, -2), y: Decimal::new(y, -2) }
}

impl Plane {
    pub fn new(center: ExactPoint, radius: f64) -> Self {
        Self {
            view: View::upright(center, radius.into()),
            iterations: None,
            scheme: ColorScheme::default(),
            animation: EscapeAnimation::Dive,
            orbit: false,
            inset: false,
            kept_dive_state: KeptDiveState::default(),
        }
    }

    /// Its settings, with a kind's `own` among them, where a reader looks first.
    pub fn settings<'a>(
        &'a mut self,
        own: impl IntoIterator<Item = Setting<'a>>,
    ) -> Vec<Setting<'a>> {
        let mut settings = vec![
            planar::center(&mut self.view.center, planar::CENTER),
            planar::radius(&mut self.view.radius, planar::RADIUS),
            Setting::new(
                "iterations",
                &mut self.iterations,
                OrAuto(ITERATIONS),
                "How many iterations a point gets before it counts as inside.",
            ),
        ];
        settings.extend(own);
        settings.extend(planar::orientation(&mut self.view.orientation));
        settings.extend(self.scheme.settings());
        settings.extend([
            Setting::new(
                "animate",
                &mut self.animation,
                ANIMATE,
                "What playing and films do: zoom in, or cycle the colours.",
            ),
            Setting::new("orbit", &mut self.orbit, Flag, "Draw the orbit of the centre."),
            Setting::new(
                "inset",
                &mut self.inset,
                Flag,
                "Show the centre's Julia set, or where c lies, in a corner.",
            ),
        ]);
        settings
    }

    /// The state of the dive that has led to this view, if one has.
    pub fn dive_state(&self) -> Option<&DiveState> {
        self.kept_dive_state.0.as_ref().filter(|dive_state| dive_state.view == self.view)
    }

    /// A view from afar, turned and mirrored like this one. A stretch suits only the place that it
    /// was chosen for.
    pub fn view_of(&self, center: ExactPoint, radius: f64) -> View {
        let orientation =
            Orientation { stretch: 1.0, stretch_degrees: 0.0, ..self.view.orientation };
        View { center, radius: radius.into(), orientation }
    }

    /// The region of the plane that rendering a frame samples.
    pub fn region<D>(&self, frame: Frame, dynamics: D) -> Region<D> {
        let (corner, longest) = (frame.room().norm() / 2.0, self.view.orientation.longest_step());
        // The probe's centre lies up to 0.6 radii from the view's.
        let probed = (IterationProbe::REACH + 0.6) * frame.shorter_side() / 2.0;
        Region {
            dynamics,
            center: self.view.center.clone(),
            pitch: self.view.pitch(frame),
            reach: corner.max(probed) * longest,
            spacing: longest.recip(),
        }
    }

    /// Dots trace the boundary by its distance, which no pattern may disturb.
    pub fn shading(&self, frame: Frame, bailout: f64) -> Shading {
        match self.scheme.coloring {
            EscapeColoring::Bands => Shading::Bands,
            _ if frame.pixel_mode == PixelMode::Dots => Shading::Smooth,
            EscapeColoring::Smooth => Shading::Smooth,
            EscapeColoring::Stripes => Shading::Stripes,
            EscapeColoring::Trap => Shading::Trap(self.scheme.trap),
            EscapeColoring::Decomposition => Shading::Decomposition,
            EscapeColoring::Indexed => Shading::Indexed(self.scheme.rules.clone(), bailout),
        }
    }
}
