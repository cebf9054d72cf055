//! The keys of a formula. Only the parameters and functions that it uses get any.

use super::setting::FunctionType;
use super::{FormulaFractal, METHOD, Parameter};
use crate::base::Sign;
use crate::kinds::escape::actions;
use crate::kinds::escape::controls::{for_inset, for_picture, for_view, return_to, steered};
use crate::render::escape::EscapeTime;
use crate::scene::SceneAction::{Flip, Method, SecondParameter, ThirdParameter};
use crate::scene::{ActionContext, Controls, Direction, Editor, StepSize};

pub fn declare(scene: &FormulaFractal, controls: &mut Controls<FormulaFractal>) {
    controls.edit("edit", Editor::Code).hint(0);
    controls.next_preset(actions::FORMULA, "next formula").hint(1);
    for_view(controls);
    for_picture(&scene.plane, controls);
    if scene.has_julia_sets {
        for_inset(scene, controls);
        controls
            .press_with(Flip, if scene.c.is_some() { "parameters" } else { "Julia" }, flip)
            .hint(6);
    }
    if let Some(parameter) = scene.steered() {
        let labels = ["move p1", "move p2", "move p3", "move p4", "move p5"];
        controls
            .steer(
                if let Parameter::P(index) = parameter { labels[index] } else { "move c" },
                steer,
            )
            .hint(2);
    }
    if scene.used_parameters().len() > 1 {
        controls.turn(SecondParameter, "parameter", choose_parameter).hint(8);
    }
    if scene.code.calls_chosen(0) {
        controls.adjust(ThirdParameter, "fn1", FunctionType, |it| &mut it.functions[0]).hint(3);
    }
    if scene.code.is_expression() {
        controls.press(Method, "method", |it| {
            it.method = METHOD.next(it.method, Sign::Plus);
            it.plane.view = it.whole_view();
        });
    }
}

fn steer(scene: &mut FormulaFractal, direction: Direction, step_size: StepSize) {
    let value = match scene.steered() {
        Some(Parameter::P(index)) => Some(&mut scene.parameters[index]),
        _ => scene.c.as_mut(),
    };
    if let Some(value) = value {
        *value = steered(value, &scene.plane.view, direction, step_size);
    }
}

fn choose_parameter(scene: &mut FormulaFractal, sign: Sign) {
    let used = scene.used_parameters();
    let at = used.iter().position(|&parameter| parameter == scene.steer).unwrap_or(0);
    scene.steer = used[sign.around(at, used.len())];
}

/// Goes to the Julia set of the centre, or back to where this Julia set's c lies.
fn flip(scene: &mut FormulaFractal, context: &ActionContext<'_>) {
    let Some(c) = scene.c.take() else {
        *scene = scene.whole(Some(scene.plane.view.center.clone()));
        return;
    };
    let left = context
        .counterpart
        .and_then(|counterpart| counterpart.downcast::<FormulaFractal>())
        .filter(|counterpart| counterpart.c.is_none() && counterpart.code == scene.code);
    return_to(&mut scene.plane, c, left.map(|left| &left.plane));
}
