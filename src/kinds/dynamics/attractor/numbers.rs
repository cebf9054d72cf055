//! An attractor's orbit as numbers: to measure, and to export.

use super::{Attractor, render};
use crate::fractal::dynamics::attractor::State;
use crate::kinds::dynamics::{DEFAULT_ROWS, DynamicsError, MOST_ROWS};
use crate::measure::{Data, Dataset};
use crate::scene::measuring::MeasureMode;
use crate::scene::{Exports, Geometry, Job, MeasureInput, Numbers, RenderError, SceneError};

/// A flow is measured at every this many steps.
const MEASURED_STRIDE: usize = 16;

impl Geometry for Attractor {
    fn measure_input(&self, job: &mut Job<'_>) -> Result<MeasureInput, RenderError> {
        self.check_chaos()?;
        let limit = Self { points: 8_000_000.into(), ..self.clone() };
        Ok(MeasureInput::of(
            if self.is_flow() { "its shadow" } else { "its attractor" },
            render::hits(&limit, job)?,
        ))
    }

    fn measures(&self) -> &'static [MeasureMode] {
        &[MeasureMode::Correlation, MeasureMode::Boxes, MeasureMode::Lacunarity]
    }

    fn points(&self) -> Result<Option<Dataset>, RenderError> {
        self.check_chaos()?;
        let (stride, axes) =
            if self.is_flow() { (MEASURED_STRIDE, &[0, 2, 1][..]) } else { (1, &[0, 1][..]) };
        let states: Vec<State> = self.orbit().step_by(stride).take(DEFAULT_ROWS as usize).collect();
        let columns =
            axes.iter().map(|&axis| states.iter().map(|state| state[axis]).collect()).collect();
        Ok(Some(Dataset { theory: self.known_dimension(), ..Data::points(columns).into() }))
    }
}

impl Exports for Attractor {
    fn numbers(&self, job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let rows = self.points.unwrap_or(DEFAULT_ROWS);
        if rows > MOST_ROWS {
            return Err(SceneError::about("points", DynamicsError::TooManyRows).into());
        }
        let states: Vec<State> = self.orbit().take(rows as usize).collect();
        self.warn_unless_chaotic(job);
        let column = |axis: usize| states.iter().map(|state| state[axis]).collect();
        let (x, y) = (("x", column(0)), ("y", column(1)));
        if !self.is_flow() {
            return Ok(Numbers::Iterates(vec![x, y]));
        }
        let per_unit = self.dynamics.equations.time_step().recip();
        let times = (0..rows).map(|row| row as f64 / per_unit).collect();
        Ok(Numbers::Table(vec![("t", times), x, y, ("z", column(2))]))
    }
}
