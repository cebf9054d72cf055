//! The editor of an iterated function system, beside its live picture.

mod sheet;
mod sketch;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::field::Field;
use super::{Control, Move, Outcome, Panel, Situation};
use crate::app::keymap::Action;
use crate::app::order::Order;
use crate::app::view::Dock;
use crate::app::view::theme::Theme;
use crate::base::Sign::{self, Minus, Plus};
use crate::picture::{self, Sketch};
use crate::scene::design::{Design, Edit, Notation, Part, Space};
use crate::scene::{Assignment, Scene, SceneError, Stride, Verb};
use crate::term::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Make(Edit),
    /// These four go by the chosen axis.
    Stretch(Sign),
    Turn(Sign),
    Shear(Sign),
    Reflect,
    Axis,
    Fine,
    Type(Notation),
    Corners,
    Mutate,
    Clear,
    Refit,
    Save,
    /// Ask for a picture as the setting of this name.
    Picture(&'static str),
}

const fn make(edit: Edit) -> Move {
    Move::Tool(Tool::Make(edit))
}

const fn control(hint: &'static str, moves: &'static [(&'static str, Move)]) -> Control {
    Control { moves, hint }
}

#[rustfmt::skip]
pub const CONTROLS: &[Control] = &[
    control("choose", &[("tab", Move::Select(Plus))]),
    control("move", &[
        ("left h", make(Edit::Move(0, Minus))), ("down j", make(Edit::Move(1, Minus))),
        ("up k", make(Edit::Move(1, Plus))), ("right l", make(Edit::Move(0, Plus))),
    ]),
    control("scale", &[("s", make(Edit::Scale(Minus))), ("S", make(Edit::Scale(Plus)))]),
    control("turn", &[("(", Move::Tool(Tool::Turn(Plus))), (")", Move::Tool(Tool::Turn(Minus)))]),
    control("add", &[("a", make(Edit::Add))]),
    control("mutate", &[("n", Move::Tool(Tool::Mutate))]),
    control("save", &[("w ctrl-s", Move::Tool(Tool::Save))]),
    control("copy", &[("c", make(Edit::Copy))]),
    control("depth", &[("pgup", make(Edit::Move(2, Minus))), ("pgdn", make(Edit::Move(2, Plus)))]),
    control("delete", &[("d delete", make(Edit::Delete))]),
    control("stretch", &[("x", Move::Tool(Tool::Stretch(Minus))), ("X", Move::Tool(Tool::Stretch(Plus)))]),
    control("shear", &[("z", Move::Tool(Tool::Shear(Minus))), ("Z", Move::Tool(Tool::Shear(Plus)))]),
    control("reflect", &[("M", Move::Tool(Tool::Reflect))]),
    control("axis", &[("y", Move::Tool(Tool::Axis))]),
    control("weight", &[("<", make(Edit::Weigh(Minus))), (">", make(Edit::Weigh(Plus)))]),
    control("fine", &[("/", Move::Tool(Tool::Fine))]),
    control("type", &[("enter", Move::Tool(Tool::Type(Notation::Matrix)))]),
    control("polar", &[("r", Move::Tool(Tool::Type(Notation::Polar)))]),
    control("corners", &[("t", Move::Tool(Tool::Corners))]),
    control("new", &[("N", Move::Tool(Tool::Clear))]),
    control("refit", &[("f", Move::Tool(Tool::Refit))]),
    control("picture", &[("b", Move::Tool(Tool::Picture("start")))]),
    control("collage", &[("B", Move::Tool(Tool::Picture("target")))]),
    control("back", &[("shift-tab", Move::Select(Minus))]),
    Control::CLOSE,
];
const TYPING: &[Control] =
    &[control("set", &[("enter", Move::Accept)]), control("cancel", &[("esc", Move::Cancel)])];

/// A design that cannot be drawn, kept so that it can be mended.
struct Draft {
    design: Design,
    /// The last good scene. Once that has been left, so has the draft.
    beside: Scene,
    reason: String,
}

pub struct Workbench {
    chosen: Part,
    axis: usize,
    stride: Stride,
    draft: Option<Draft>,
    typing: Option<(Notation, Field)>,
    /// Why the last key did nothing.
    refusal: Option<String>,
    mutations: u64,
}

impl Default for Workbench {
    fn default() -> Self {
        Self {
            chosen: Part::Map(0),
            axis: 0,
            stride: Stride::Normal,
            draft: None,
            typing: None,
            refusal: None,
            mutations: 0,
        }
    }
}

fn assignments(words: &[&str]) -> Vec<Assignment> {
    words.iter().filter_map(|word| word.parse().ok()).collect()
}

impl Workbench {
    fn draft(&self, scene: &Scene) -> Option<&Draft> {
        self.draft.as_ref().filter(|draft| draft.beside.design() == scene.design())
    }

    /// What lies on the bench, and the part of it that is chosen.
    fn work(&self, scene: &Scene) -> Option<(Design, Part)> {
        let design =
            self.draft(scene).map(|draft| draft.design.clone()).or_else(|| scene.design())?;
        let chosen = match (self.chosen, design.count(self.chosen)) {
            (_, 0) => Part::Map(0),
            (part, count) => part.at(part.index().min(count - 1)),
        };
        Some((design, chosen))
    }

    /// The picture follows a good design, and stays as it is for a bad one.
    fn offer(&mut self, design: Design, scene: &Scene) -> Outcome {
        match scene.with(&design.assignments()) {
            Ok(scene) => {
                self.draft = None;
                Outcome::Change(scene)
            }
            Err(error) => {
                self.draft =
                    Some(Draft { design, beside: scene.clone(), reason: error.to_string() });
                Outcome::Stay
            }
        }
    }

    fn wield(&mut self, tool: Tool, design: &Design, scene: &Scene) -> Result<Outcome, SceneError> {
        let (axis, is_plane) =
            (self.axis % design.space.dimensions(), design.space == Space::Plane);
        let edit = match tool {
            _ if !is_at_home(tool, design.space) => return Ok(Outcome::Stay),
            Tool::Make(edit) => edit,
            Tool::Stretch(way) => Edit::Stretch(axis, way),
            Tool::Turn(way) => Edit::Turn(if is_plane { 2 } else { axis }, way),
            Tool::Shear(way) => Edit::Shear(axis, way),
            Tool::Reflect => Edit::Reflect(axis),
            Tool::Mutate => {
                self.mutations += 1;
                return Ok(self.offer(design.mutated(self.mutations), scene));
            }
            Tool::Clear => {
                (self.chosen, self.draft) = (Part::Map(0), None);
                let fresh = if is_plane {
                    &["start=square", "target=none", "center=auto", "radius=auto"][..]
                } else {
                    &["start=box"]
                };
                let words = [fresh, &["method=steps", "step=1"]].concat();
                return scene
                    .with(
                        &[Design::blank(design.space).assignments(), assignments(&words)].concat(),
                    )
                    .map(Outcome::Change);
            }
            Tool::Refit => return scene.with(&assignments(&["frame=auto"])).map(Outcome::Change),
            Tool::Save => return Ok(Outcome::Type(Order::Save.opening())),
            Tool::Picture(name) => return Ok(Outcome::Type(format!("{name}="))),
            Tool::Axis | Tool::Fine | Tool::Type(_) | Tool::Corners => {
                return self.adjust(tool, design).map(|()| Outcome::Stay);
            }
        };
        let (edited, chosen) = design.edited(self.chosen, edit, self.stride)?;
        self.chosen = chosen;
        Ok(self.offer(edited, scene))
    }

    /// For the tools that change the bench, and not what lies on it.
    fn adjust(&mut self, tool: Tool, design: &Design) -> Result<(), SceneError> {
        match (tool, self.chosen) {
            (Tool::Axis, _) => self.axis = Plus.around(self.axis, design.space.dimensions()),
            (Tool::Fine, _) => {
                self.stride =
                    if self.stride == Stride::Fine { Stride::Normal } else { Stride::Fine }
            }
            (Tool::Type(notation), part) => {
                self.typing =
                    Some((notation, Field::new(design.numbers(part, notation).join(" "))));
            }
            (_, Part::Corner(_)) => self.chosen = Part::Map(0),
            _ if design.corners().is_empty() => {
                return Err(SceneError::new("The start is a picture, which has no corners."));
            }
            _ => self.chosen = Part::Corner(0),
        }
        Ok(())
    }

    fn type_key(
        &mut self,
        key: Key,
        meant: Option<Move>,
        design: &Design,
        scene: &Scene,
    ) -> Result<Outcome, SceneError> {
        match (&mut self.typing, meant) {
            (Some((notation, field)), Some(Move::Accept)) => {
                let typed = design.typed(self.chosen, *notation, field.text())?;
                self.typing = None;
                return Ok(self.offer(typed, scene));
            }
            (Some((_, field)), None) => drop(field.edit(key)),
            _ => self.typing = None,
        }
        Ok(Outcome::Stay)
    }
}

/// Whether a tool does anything in the plane, or in space.
fn is_at_home(tool: Tool, space: Space) -> bool {
    match tool {
        Tool::Make(Edit::Move(axis, _)) => axis < space.dimensions(),
        Tool::Type(Notation::Polar) | Tool::Picture(_) => space == Space::Plane,
        _ => true,
    }
}

impl Panel for Workbench {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(40)
    }

    fn controls(&self) -> &'static [Control] {
        if self.typing.is_some() { TYPING } else { CONTROLS }
    }

    fn handle(&mut self, key: Key, meant: Option<Move>, situation: &Situation<'_>) -> Outcome {
        let scene = situation.scene;
        let Some((design, chosen)) = self.work(scene) else { return Outcome::CloseAndPass };
        (self.chosen, self.refusal) = (chosen, None);
        let outcome = match (meant, situation.setup.keymap.action(key)) {
            _ if self.typing.is_some() => self.type_key(key, meant, &design, scene),
            (Some(Move::Tool(tool)), _) => self.wield(tool, &design, scene),
            (Some(Move::Select(way)), _) => {
                self.chosen = chosen.at(way.around(chosen.index(), design.count(chosen)));
                Ok(Outcome::Stay)
            }
            (_, Some(Action::Undo)) if self.draft(scene).is_some() => {
                self.draft = None;
                Ok(Outcome::Stay)
            }
            (_, Some(Action::Scene(Verb::Edit))) => Ok(Outcome::Close),
            _ => Ok(Outcome::Pass),
        };
        outcome.unwrap_or_else(|error| {
            self.refusal = Some(error.to_string());
            Outcome::Stay
        })
    }

    fn paste(&mut self, text: &str, _situation: &Situation<'_>) -> Outcome {
        let Some((_, field)) = &mut self.typing else { return Outcome::Pass };
        field.insert(text);
        Outcome::Stay
    }

    fn sketch(&self, situation: &Situation<'_>, frame: picture::Frame) -> Option<Sketch> {
        self.work(situation.scene)
            .map(|(design, chosen)| sketch::of(&design, chosen, situation.scene, frame))
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, situation: &Situation<'_>, theme: &Theme) {
        sheet::draw(self, frame, area, situation.scene, theme);
    }
}
