//! The keys of the Mandelbrot set, its relatives and their Julia sets.

use super::{EscapeMethod, FORMULA, INSIDE, METHOD, POINTS, POWER, Polynomial};
use crate::base::Sign;
use crate::fractal::escape::Folding;
use crate::kinds::escape::actions;
use crate::kinds::escape::controls::{for_inset, for_picture, for_view, return_to, steered};
use crate::render::escape::EscapeTime;
use crate::scene::SceneAction::{Flip, Method, Rewind, SecondParameter};
use crate::scene::setting::SettingType;
use crate::scene::{ActionContext, Controls, Steering};

pub fn declare(scene: &Polynomial, controls: &mut Controls<Polynomial>) {
    for_view(controls);
    for_inset(scene, controls);
    if scene.c.is_some() {
        controls
            .steer("move c", |it, direction, step_size| {
                it.c = it.c.as_ref().map(|c| steered(c, &it.plane.view, direction, step_size));
            })
            .hint(2);
        controls.press_with(Flip, "Mandelbrot", flip).hint(3);
        if scene.folding == Folding::None {
            controls.cycle(Method, "method", METHOD, |it| &mut it.method);
        }
    } else {
        controls.press_with(Flip, "Julia", flip).hint(6);
        controls.search("minibrot").hint(8);
    }
    if scene.method == EscapeMethod::Escape {
        for_picture(&scene.plane, controls);
        controls.cycle(actions::INSIDE, "inside", INSIDE, |it| &mut it.inside).announce();
        controls.press(actions::FORMULA, "formula", |it| {
            set_formula(it, FORMULA.next(it.folding, Sign::Plus), it.power);
        });
    } else {
        controls.play_with("play", Steering::Stats).hint(1);
        controls
            .adjust_count("points", POINTS, Polynomial::point_count, |it| &mut it.points)
            .hint(10);
        controls
            .press(Rewind, "restart", |it| it.points = 0.into())
            .hint(scene.plane.iterations.map(|_| 4));
    }
    controls.turn(SecondParameter, "power", |it, sign| {
        set_formula(it, it.folding, POWER.turn(&it.power, sign).unwrap_or(it.power));
    });
}

/// Changes the formula and shows the new set whole, since the old view would probably miss it.
fn set_formula(scene: &mut Polynomial, folding: Folding, power: u64) {
    if (folding, power) == (scene.folding, scene.power) {
        return;
    }
    if folding != scene.folding && scene.c.is_none() {
        // The Burning Ship is conventionally mirrored, so that it looks like a ship.
        scene.plane.view.orientation.is_mirrored = folding == Folding::Ship;
    }
    scene.folding = folding;
    scene.power = power;
    scene.follow_formula(&[]);
    scene.plane.view = scene.whole_view();
}

/// Goes to the Julia set of the centre, or back to where this Julia set's c lies.
fn flip(scene: &mut Polynomial, context: &ActionContext<'_>) {
    let Some(c) = scene.c.clone() else {
        *scene = scene.whole(Some(scene.plane.view.center.clone()));
        return;
    };
    let left = context
        .counterpart
        .and_then(|counterpart| counterpart.downcast::<Polynomial>())
        .filter(|counterpart| counterpart.c.is_none() && counterpart.formula() == scene.formula());
    *scene = Polynomial { points: Polynomial::mandelbrot().points, ..scene.whole(None) };
    return_to(&mut scene.plane, c, left.map(|left| &left.plane));
}
