//! The four systems: their names, their parameters, and what is known of their attractors.

use crate::base::Sign;
use crate::fractal::dynamics::attractor::Equations;
use crate::scene::SceneAction::{self, PrimaryParameter, SecondParameter, ThirdParameter};
use crate::scene::setting::SteppedReal;
use ParameterKeys::{Pair, Steer};

/// The keys that turn a parameter.
#[derive(Clone, Copy, Debug)]
pub enum ParameterKeys {
    Pair(fn(Sign) -> SceneAction),
    /// `a` and `d` turn this one, and `w` and `s` the next.
    Steer,
    None,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub symbol: &'static str,
    pub default: f64,
    pub range: SteppedReal,
    pub keys: ParameterKeys,
    pub help: &'static str,
}

#[derive(Debug)]
pub struct AttractorModel {
    pub equations: Equations,
    pub name: &'static str,
    pub title: &'static str,
    pub parameters: &'static [Parameter],
    /// The published correlation dimension, for the usual parameters.
    pub correlation_dimension: Option<f64>,
    /// The steps in one tick of an animation.
    pub steps_per_tick: u64,
}

const fn parameter(
    name: &'static str,
    symbol: &'static str,
    default: f64,
    [least, most, step]: [f64; 3],
    keys: ParameterKeys,
    help: &'static str,
) -> Parameter {
    Parameter { name, symbol, default, range: SteppedReal::new(least, most, step), keys, help }
}

#[rustfmt::skip]
pub const HENON: AttractorModel = AttractorModel {
    equations: Equations::Henon,
    name: "henon",
    title: "Hénon attractor",
    parameters: &[
        parameter("a", "a", 1.4, [-1.0, 3.0, 0.01], Pair(PrimaryParameter), "How sharply it folds: x′ = 1 − ax² + y."),
        parameter("b", "b", 0.3, [-1.0, 1.0, 0.01], Pair(SecondParameter), "How much area it keeps: y′ = bx."),
    ],
    correlation_dimension: Some(1.21),
    steps_per_tick: 1,
};

#[rustfmt::skip]
pub const CLIFFORD: AttractorModel = AttractorModel {
    equations: Equations::Clifford,
    name: "clifford",
    title: "Clifford attractor",
    parameters: &[
        parameter("a", "a", -1.4, [-5.0, 5.0, 0.02], Pair(PrimaryParameter), "The frequency in x′ = sin ay + c cos ax."),
        parameter("b", "b", 1.6, [-5.0, 5.0, 0.02], Pair(SecondParameter), "The frequency in y′ = sin bx + d cos by."),
        parameter("c", "c", 1.0, [-5.0, 5.0, 0.05], Steer, "The weight of the cosine in x′."),
        parameter("d", "d", 0.7, [-5.0, 5.0, 0.05], ParameterKeys::None, "The weight of the cosine in y′."),
    ],
    correlation_dimension: None,
    steps_per_tick: 1,
};

#[rustfmt::skip]
pub const LORENZ: AttractorModel = AttractorModel {
    equations: Equations::Lorenz,
    name: "lorenz",
    title: "Lorenz attractor",
    parameters: &[
        parameter("sigma", "σ", 10.0, [0.0, 50.0, 0.5], Pair(SecondParameter), "The Prandtl number: ẋ = σ(y − x)."),
        parameter("rho", "ρ", 28.0, [0.0, 250.0, 1.0], Pair(PrimaryParameter), "The Rayleigh number, which drives it: ẏ = x(ρ − z) − y."),
        parameter("beta", "β", 8.0 / 3.0, [0.0, 20.0, 1.0 / 6.0], Pair(ThirdParameter), "The shape of the rolls: ż = xy − βz."),
    ],
    correlation_dimension: Some(2.05),
    steps_per_tick: 7,
};

#[rustfmt::skip]
pub const ROSSLER: AttractorModel = AttractorModel {
    equations: Equations::Rossler,
    name: "rossler",
    title: "Rössler attractor",
    parameters: &[
        parameter("a", "a", 0.2, [0.0, 1.0, 0.01], Pair(SecondParameter), "How fast it spirals out: ẋ = −y − z, ẏ = x + ay."),
        parameter("b", "b", 0.2, [0.0, 4.0, 0.05], Pair(ThirdParameter), "The constant in ż = b + z(x − c)."),
        parameter("c", "c", 5.7, [0.0, 20.0, 0.1], Pair(PrimaryParameter), "The x from which it folds over."),
    ],
    correlation_dimension: Some(1.99),
    steps_per_tick: 14,
};
