//! A coast or an island, made by displacing the midpoint of every side at random.

use std::f64::consts::TAU;
use std::time::Duration;

use crate::base::{Decimal, Progress, Sign};
use crate::fractal::curve::{Pen, Stroke};
use crate::fractal::noise::RandomCoast;
use crate::kinds::family;
use crate::measure::{self, Data, Measure, Method};
use crate::picture::marks::Layer;
use crate::picture::{self, Bounds, ExactPoint, Frame, Grid, PixelMode, Point, Ramp, Raster, View};
use crate::render::plotter::{self, Plotter, StrokeSample};
use crate::render::recorder::VectorRecorder;
use crate::scene::SceneAction::{Flip, PrimaryParameter, Rewind, SecondParameter};
use crate::scene::planar::{self, Placement};
use crate::scene::setting::{Choice, Count, Setting, SettingType, SteppedReal};
use crate::scene::{
    ActionContext, Animation, AutoView, Controls, Exports, Fact, Footprint, Geometry, Job, Kind,
    KindInfo, MeasureInput, Numbers, RenderError, RenderStats, Rendering, SceneError, Search,
    SearchResult, Tick, TickResult, Viewport,
};

const SHAPE: Choice<CoastShape> =
    Choice(&[("island", CoastShape::Island), ("segment", CoastShape::Segment)]);
const STEP: Count = Count::linear(0, 16);
const BETA: SteppedReal = SteppedReal::new(1.5, 3.0, 0.05);
const SPREAD: SteppedReal = SteppedReal::new(0.0, 0.5, 0.02);
/// The positions of the colours on the ramp.
const LAND: f32 = 0.43;
const SHORE: f32 = 0.62;
/// The view is fitted to the coast at this level, so it does not move as levels are added.
const FITTED_LEVEL: u64 = 6;
/// The number of sides drawn between checks for cancellation.
const SIDES_AT_A_TIME: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum CoastShape {
    Island,
    Segment,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Coastline {
    shape: CoastShape,
    coast: RandomCoast,
    placement: Placement,
}

impl Default for Coastline {
    fn default() -> Self {
        Self {
            shape: CoastShape::Island,
            coast: RandomCoast { beta: 2.0, spread: 0.24, levels: 9, seed: 1 },
            placement: Placement::default(),
        }
    }
}

impl Coastline {
    fn points(&self, levels: u64) -> Vec<Point> {
        let corner = |at: u8| (TAU * f64::from(at % 6) / 6.0).sin_cos();
        let corners = match self.shape {
            CoastShape::Island => {
                (0..=6).map(corner).map(|(sin, cos)| Point::new(1.6 * cos, sin)).collect()
            }
            CoastShape::Segment => vec![Point::zeros(), Point::x()],
        };
        RandomCoast { levels, ..self.coast }.bend(corners)
    }

    fn bounds(&self) -> Bounds {
        let bounds = Bounds::around(self.points(FITTED_LEVEL));
        Bounds::about(bounds.center(), bounds.size() * 0.515)
    }

    fn plot(
        &self,
        points: &[Point],
        job: &Job<'_>,
        supersampling: usize,
    ) -> Result<Grid<StrokeSample>, RenderError> {
        let view = self.placement.view(self.auto_view(job.frame));
        let pen = Plotter::new(&view, job.frame, supersampling, |_: &Stroke| 0);
        let mut pen = if self.shape == CoastShape::Island { pen.filling() } else { pen };
        for part in (0..points.len()).step_by(SIDES_AT_A_TIME) {
            job.cancel.check()?;
            pen.line(&points[part..points.len().min(part + SIDES_AT_A_TIME + 1)]);
        }
        Ok(pen.finish())
    }

    fn stats(points: &[Point]) -> RenderStats {
        let coast = Data::Lines(vec![points.to_vec()]).into();
        let measured = measure::estimate(&coast, &Method::of(Measure::Ruler), Progress::default())
            .ok()
            .filter(|_| points.len() > 100)
            .and_then(|estimate| Some(estimate.answer()?.value));
        let length = picture::sides(points).sum();
        let mut facts =
            vec![Fact::count("segments", points.len() as u64 - 1), Fact::number("length", length)];
        facts.extend(measured.map(|dimension| Fact::number("ruler_dimension", dimension)));
        RenderStats {
            facts,
            remark: measured.map(|dimension| format!("measured D = {dimension:.2}")),
            ..RenderStats::default()
        }
    }
}

impl Kind for Coastline {
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "coastline",
            title: "Coastline",
            family: family::NOISE,
            pixel_mode: PixelMode::Dots,
            footprint: Footprint::STROKES,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        let RandomCoast { beta, spread, levels, seed } = &mut self.coast;
        let mut settings = vec![
            Setting::new(
                "beta",
                beta,
                BETA,
                "Above 2 the bends get milder with each level, and below 2 sharper.",
            ),
            Setting::new(
                "spread",
                spread,
                SPREAD,
                "How far the first midpoints are displaced, as a fraction of the side's length.",
            ),
            Setting::new("step", levels, STEP, "How many times every side is bent."),
            Setting::new("shape", &mut self.shape, SHAPE, "The shape at step 0."),
            Setting::seed(seed),
        ];
        settings.extend(self.placement.settings());
        settings
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Auto(self)
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls.play("build").hint(1);
        controls.adjust(PrimaryParameter, "β", BETA, |it| &mut it.coast.beta).hint(2);
        controls.adjust(SecondParameter, "spread", SPREAD, |it| &mut it.coast.spread).hint(3);
        controls.reseed("new seed").hint(4);
        controls
            .press(Flip, SHAPE.next_name(self.shape), |it| {
                it.shape = SHAPE.next(it.shape, Sign::Plus);
                it.placement = Placement::default();
            })
            .hint(5);
        controls.zoom().hint(6);
        controls
            .steer("step", |it, direction, _| STEP.nudge(&mut it.coast.levels, direction.sign()));
        controls.press(Rewind, "restart", |it| it.coast.levels = 0);
        controls.search("shore");
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
        let RandomCoast { beta, spread, levels, .. } = self.coast;
        let mut status =
            vec![format!("β = {beta:.2}"), format!("spread {spread}"), format!("level {levels}")];
        status.extend(self.placement.magnification(self.bounds()));
        status
    }

    fn facts(&self, _frame: Frame, stats: &RenderStats) -> Vec<Fact> {
        let nominal =
            Fact::number("nominal_dimension", (5.0 - self.coast.beta) / 2.0).by("(5 − β)/2");
        stats.facts.iter().cloned().chain([nominal]).collect()
    }

    fn render(&self, ramp: &Ramp, job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let points = self.points(self.coast.levels);
        let marks = self.plot(&points, job, plotter::supersampling(job.frame))?;
        let drawing = Raster::figure(
            plotter::pixels(&marks, job.frame, ramp.at(LAND), |_| ramp.at(SHORE)),
            ramp.backdrop(),
        )
        .into();
        let stats = job.cache.memoized(
            (self.shape, self.coast),
            |_| Ok::<_, RenderError>(Self::stats(&points)),
            |stats| stats.clone(),
        )?;
        Ok(Rendering {
            drawing,
            stats: RenderStats { is_lost: plotter::stats(&marks).is_lost, ..stats },
        })
    }

    fn check_frame(&self, frame: Frame) -> Result<(), SceneError> {
        self.placement.check_floats("A coastline", self.bounds(), frame)
    }

    fn has_same_subject(&self, other: &Self) -> bool {
        self.shape == other.shape
    }

    fn analyze(&self, _job: &mut Job<'_>) -> Result<RenderStats, RenderError> {
        Ok(Self::stats(&self.points(self.coast.levels)))
    }

    fn geometry(&self) -> Option<&dyn Geometry> {
        Some(self)
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl AutoView for Coastline {
    fn auto_view(&self, frame: Frame) -> View {
        planar::view_of(self.bounds(), frame)
    }

    fn placement(&mut self) -> &mut Placement {
        &mut self.placement
    }
}

impl Animation for Coastline {
    fn cue(&mut self, _context: &ActionContext<'_>) {
        if self.coast.levels >= Self::default().coast.levels {
            self.coast.levels = 0;
        }
    }

    fn tick(&mut self, _sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        Ok((self.coast.levels < Self::default().coast.levels).then(|| {
            self.coast.levels += 1;
            Tick::after(Duration::from_millis(700))
        }))
    }
}

impl Search for Coastline {
    /// Finds the nearest corner, since a corner stays in place as levels are added.
    fn search(&self, job: &mut Job<'_>) -> Result<SearchResult, RenderError> {
        let view = self.placement.view(self.auto_view(job.frame));
        let middle = view.center.to_point();
        let corners = self.points(self.coast.levels).into_iter();
        let nearest = corners
            .min_by(|a, b| (a - middle).norm().total_cmp(&(b - middle).norm()))
            .unwrap_or(middle);
        let along = |part: f64| Decimal::from_float_exp(part.into(), 12);
        let center = ExactPoint { x: along(nearest.x), y: along(nearest.y) };
        Ok(SearchResult {
            view: View { center, ..view },
            description: "on the shore".to_owned(),
            settings: Vec::new(),
        })
    }
}

impl Geometry for Coastline {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        let marks = self.plot(&self.points(self.coast.levels), job, 1)?;
        Ok(MeasureInput::of("its coast", marks.map(|mark| matches!(mark, StrokeSample::Stroke(_)))))
    }

    fn curve(&self, _job: &Job<'_>) -> Result<Option<Vec<Point>>, RenderError> {
        Ok(Some(self.points(self.coast.levels)))
    }
}

impl Exports for Coastline {
    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let (x, y) = self.points(self.coast.levels).iter().map(|point| (point.x, point.y)).unzip();
        Ok(Numbers::Table(vec![("x", x), ("y", y)]))
    }

    fn layers(&self, ramp: &Ramp, job: &Job<'_>) -> Result<Option<Vec<Layer>>, RenderError> {
        let mut pen = VectorRecorder::new(
            &self.placement.view(self.auto_view(job.frame)),
            job.frame,
            |_: &Stroke| 0,
        );
        pen.line(&self.points(self.coast.levels));
        Ok(pen
            .finish((self.shape == CoastShape::Island).then(|| ramp.at(LAND)), |_| ramp.at(SHORE)))
    }
}
