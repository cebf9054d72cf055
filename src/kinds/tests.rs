//! What must hold for every kind, checked through its controls and without a terminal.

use super::*;
use crate::base::Sign::{self, Minus, Plus};
use crate::picture::{Drawing, Frame, Offset, Point};
use crate::scene::{ActionContext, Direction, Job, RenderStats, SceneAction, StepSize};

const MAPS: &str = "maps=.5,0,0,.5,0,0;.5,0,0,.5,.5,0;.5,0,0,.5,0,.5";
const SOLID_MAPS: &str = "maps=.5,0,0,0,.5,0,0,0,.5,0,0,0;.5,0,0,0,.5,0,0,0,.5,.5,.5,.5";

fn frame() -> Frame {
    Frame::square(48, 32)
}

fn scene(line: &str) -> Scene {
    let (kind, settings) = line.split_once(' ').unwrap_or((line, ""));
    let assignments: Vec<_> =
        settings.split_whitespace().map(|word| word.parse().unwrap()).collect();
    new_scene(kind, &assignments).unwrap()
}

/// Every kind, and each state in which a kind has other controls.
pub fn scenes() -> Vec<Scene> {
    let with_required = |name: &str| match name {
        "ifs" => format!("ifs {MAPS}"),
        "solid" => format!("solid {SOLID_MAPS}"),
        "lsystem" => "lsystem axiom=F rules=F=F+F-F-F+F step=2".to_owned(),
        name => name.to_owned(),
    };
    let states = [
        "julia method=backward points=1000".to_owned(),
        "mandelbrot formula=ship animate=cycle".to_owned(),
        "formula code=fn1(z)*c+p2 c=1,0.3".to_owned(),
        "formula code=z^3-1 method=newton".to_owned(),
        "formula code=c*z*(1-z) method=lyapunov p1=0.5 center=3,3".to_owned(),
        format!("ifs {MAPS} method=chaos points=1000"),
        format!("ifs {MAPS} method=detail"),
        format!("ifs {MAPS} compare=true"),
        format!("ifs {MAPS} measure=box"),
        format!("solid {SOLID_MAPS} method=chaos points=1000"),
        "tree randomness=0.5".to_owned(),
        "fbm method=midpoint hurst=0.7 step=3".to_owned(),
        "landscape show=contours".to_owned(),
        "planet show=map".to_owned(),
        "lorenz show=cloud".to_owned(),
    ];
    names().map(with_required).chain(states).map(|line| scene(&line)).collect()
}

pub fn in_context<R>(scene: &Scene, work: impl FnOnce(&ActionContext<'_>) -> R) -> R {
    work(&ActionContext::new(frame(), &RenderStats::default(), scene))
}

fn performed(scene: &Scene, action: SceneAction) -> Result<Scene, SceneError> {
    in_context(scene, |context| scene.performed(action, context))
}

fn value(scene: &Scene, name: &str) -> String {
    scene.entries().into_iter().find(|entry| entry.name == name).unwrap().shown
}

#[test]
fn no_action_and_no_rank_is_declared_twice() {
    for scene in scenes() {
        let controls = scene.controls();
        for (index, control) in controls.iter().enumerate() {
            let clashes = |other: &crate::scene::Control| {
                other.handles(control.action)
                    || (other.rank.is_some() && other.rank == control.rank)
            };
            assert!(!controls[..index].iter().any(clashes), "{}: {}", scene.title(), control.label);
        }
    }
}

#[test]
fn every_control_changes_the_scene_to_one_that_its_settings_describe() {
    for scene in scenes() {
        for control in scene.controls() {
            // The explorer handles the first three, rewinding may change nothing, and
            // holding needs a picture.
            if matches!(
                control.action,
                SceneAction::Play
                    | SceneAction::Search
                    | SceneAction::Edit
                    | SceneAction::Rewind
                    | escape_actions::HOLD
            ) || scene.opens_next_preset(control.action)
            {
                continue;
            }
            let changed = performed(&scene, control.action).unwrap();
            assert_ne!(changed, scene, "{}", control.label);
            let entries = changed.entries().into_iter();
            let settings: Vec<_> =
                entries.map(|entry| Assignment::new(entry.name, entry.value)).collect();
            assert_eq!(
                new_scene(changed.info().name, &settings).unwrap(),
                changed,
                "{}",
                control.label
            );
        }
    }
}

#[test]
fn an_action_that_a_scene_does_not_offer_changes_nothing() {
    let sheet = scene(&format!("ifs {MAPS} compare=true"));
    for action in [SceneAction::Zoom(Plus), SceneAction::Reseed, SceneAction::Mirror] {
        assert_eq!((sheet.label(action), &performed(&sheet, action).unwrap()), (None, &sheet));
    }
}

#[test]
fn a_zoom_or_a_pan_and_its_opposite_cancel() {
    for scene in scenes().iter().filter(|scene| scene.view(frame()).is_some()) {
        let zoom = |scene: &Scene, sign: Sign| performed(scene, SceneAction::Zoom(sign)).unwrap();
        let pan = |scene: &Scene, x: i32| scene.panned(Offset { x, y: -x }, frame()).unwrap();
        assert!(zoom(scene, Plus).view(frame()) != scene.view(frame()));
        assert_eq!(zoom(&zoom(scene, Plus), Minus), *scene);
        assert_eq!(pan(&pan(scene, 5), -5), *scene);
        assert!(pan(scene, 5).shows_same_as(scene));
    }
}

#[test]
fn every_kind_renders_something_and_has_numbers() {
    for scene in scenes() {
        let drawing = Job::standalone(frame(), &(), |job| scene.render(job)).unwrap().drawing;
        let (raster, chart) = match drawing {
            Drawing::Raster(raster, _) => (Some(raster), None),
            Drawing::Chart(chart) => (None, Some(chart)),
            Drawing::Beside(raster, _, chart) => (Some(raster), Some(chart)),
        };
        // A chart's curves are drawn alone, since its axes would show without them.
        let curves = chart.iter().flat_map(|chart| {
            chart.plots.iter().map(|plot| chart.curves(plot, frame(), Point::repeat(0.5)))
        });
        let pictures: Vec<_> =
            raster.into_iter().chain(curves).map(|raster| raster.rgb()).collect();
        let has_ink = |rgb: &Vec<u8>| rgb.chunks(3).any(|pixel| pixel != &rgb[..3]);
        assert!(!pictures.is_empty() && pictures.iter().all(has_ink), "{}", scene.title());
        Job::standalone(frame(), &(), |job| scene.numbers(job)).unwrap();
    }
}

#[test]
fn a_count_that_is_auto_stays_so_until_a_key_steps_from_its_number() {
    let tree = scene("tree step=auto");
    let number =
        |frame: Frame| tree.facts(frame, &RenderStats::default())[0].data.as_u64().unwrap();
    assert!(number(Frame::square(2000, 2000)) > number(frame()));
    assert_eq!(value(&performed(&tree, SceneAction::Zoom(Plus)).unwrap(), "step"), "auto");
    for stepped in
        [performed(&tree, SceneAction::PrimaryParameter(Plus)), tree.turned("step", Plus, frame())]
    {
        assert_eq!(value(&stepped.unwrap(), "step"), (number(frame()) + 1).to_string());
    }
}

#[test]
fn measuring_replaces_the_controls_and_leaves_the_fractal_as_it_was() {
    for scene in scenes().into_iter().filter(|scene| value(scene, "measure") == "off") {
        let measured = performed(&scene, SceneAction::Measure).unwrap();
        let finer = performed(&measured, SceneAction::PrimaryParameter(Plus)).unwrap();
        let is_attractor = ["henon", "clifford", "lorenz", "rossler"].contains(&scene.info().name);
        assert_eq!(
            [value(&finer, "measure"), value(&finer, "fineness")],
            [if is_attractor { "correlation" } else { "box" }, "5"]
        );
        assert_eq!((finer.pan_label(), finer.label(SceneAction::Zoom(Plus))), (None, None));
        assert!(finer.fractal() == scene.fractal());
        assert_eq!(performed(&measured, SceneAction::Measure).unwrap(), scene);
    }
}

#[test]
fn a_key_cannot_take_a_scene_past_what_its_settings_accept() {
    let right = SceneAction::Steer(Direction::Right, StepSize::Normal);
    for (line, action, setting) in [
        ("julia c=100,0", right, "c"),
        ("mandelbrot center=200,0", SceneAction::Flip, "c"),
        ("planet distance=1.2", SceneAction::Zoom(Plus), "distance"),
        ("fbm samples=16777216", SceneAction::SecondParameter(Plus), "samples"),
    ] {
        assert_eq!(performed(&scene(line), action).unwrap_err().setting.as_deref(), Some(setting));
    }
}

#[test]
fn a_key_that_changes_h_leaves_a_method_that_has_only_one() {
    let turned = performed(&scene("fbm method=walk"), SceneAction::PrimaryParameter(Plus)).unwrap();
    assert_eq!([value(&turned, "hurst"), value(&turned, "method")], ["0.55", "circulant"]);
}

#[test]
fn a_missing_kind_or_setting_is_named() {
    let message = |kind: &str| new_scene(kind, &[]).unwrap_err().to_string();
    assert_eq!(message("ifs"), "a scene of kind ifs needs `maps`.");
    assert_eq!(message("plannet"), "no kind of scene is called `plannet`. Did you mean `planet`?");
}
