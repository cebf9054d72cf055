//! The editor of an iterated function system, beside its live picture.

mod overlay;
mod sidebar;

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::keymap::Action;
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::text_input::TextInput;
use crate::app::widgets::theme::Theme;
use crate::base::Sign::{self, Minus, Plus};
use crate::kinds::ifs::design::{Design, Edit, Notation, Selection, Space};
use crate::picture::{self, Annotations};
use crate::scene::{Assignment, Scene, SceneAction, SceneError, StepSize};

/// What a key does in the workbench.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditTool {
    Make(Edit),
    /// These four act along the chosen axis.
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
    /// Prompt for a picture file as the value of this setting.
    Picture(&'static str),
}

const fn make(edit: Edit) -> PanelAction {
    PanelAction::Tool(EditTool::Make(edit))
}

const fn binding(hint: &'static str, keys: &'static [(&'static str, PanelAction)]) -> PanelBinding {
    PanelBinding { keys, hint }
}

#[rustfmt::skip]
pub const CONTROLS: &[PanelBinding] = &[
    binding("choose", &[("tab", PanelAction::Select(Plus))]),
    binding("move", &[
        ("left h", make(Edit::Move(0, Minus))), ("down j", make(Edit::Move(1, Minus))),
        ("up k", make(Edit::Move(1, Plus))), ("right l", make(Edit::Move(0, Plus))),
    ]),
    binding("scale", &[("s", make(Edit::Scale(Minus))), ("S", make(Edit::Scale(Plus)))]),
    binding("turn", &[("(", PanelAction::Tool(EditTool::Turn(Plus))), (")", PanelAction::Tool(EditTool::Turn(Minus)))]),
    binding("add", &[("a", make(Edit::Add))]),
    binding("mutate", &[("n", PanelAction::Tool(EditTool::Mutate))]),
    binding("save", &[("w ctrl-s", PanelAction::Tool(EditTool::Save))]),
    binding("copy", &[("c", make(Edit::Copy))]),
    binding("depth", &[("pgup", make(Edit::Move(2, Minus))), ("pgdn", make(Edit::Move(2, Plus)))]),
    binding("delete", &[("d delete", make(Edit::Delete))]),
    binding("stretch", &[("x", PanelAction::Tool(EditTool::Stretch(Minus))), ("X", PanelAction::Tool(EditTool::Stretch(Plus)))]),
    binding("shear", &[("z", PanelAction::Tool(EditTool::Shear(Minus))), ("Z", PanelAction::Tool(EditTool::Shear(Plus)))]),
    binding("reflect", &[("M", PanelAction::Tool(EditTool::Reflect))]),
    binding("axis", &[("y", PanelAction::Tool(EditTool::Axis))]),
    binding("weight", &[("<", make(Edit::Weigh(Minus))), (">", make(Edit::Weigh(Plus)))]),
    binding("fine", &[("/", PanelAction::Tool(EditTool::Fine))]),
    binding("type", &[("enter", PanelAction::Tool(EditTool::Type(Notation::Matrix)))]),
    binding("polar", &[("r", PanelAction::Tool(EditTool::Type(Notation::Polar)))]),
    binding("corners", &[("t", PanelAction::Tool(EditTool::Corners))]),
    binding("new", &[("N", PanelAction::Tool(EditTool::Clear))]),
    binding("refit", &[("f", PanelAction::Tool(EditTool::Refit))]),
    binding("picture", &[("b", PanelAction::Tool(EditTool::Picture("start")))]),
    binding("collage", &[("B", PanelAction::Tool(EditTool::Picture("target")))]),
    binding("back", &[("shift-tab", PanelAction::Select(Minus))]),
    PanelBinding::CLOSE,
];
const TYPING: &[PanelBinding] = &[
    binding("set", &[("enter", PanelAction::Accept)]),
    binding("cancel", &[("esc", PanelAction::Cancel)]),
];

/// A design that cannot be drawn, kept so that it can be corrected.
struct InvalidDesign {
    design: Design,
    /// The last valid scene. The design is dropped once the current scene has different maps.
    last_valid: Scene,
    reason: String,
}

pub struct Workbench {
    chosen: Selection,
    axis: usize,
    step_size: StepSize,
    invalid: Option<InvalidDesign>,
    typing: Option<(Notation, TextInput)>,
    /// Why the last key did nothing.
    key_error: Option<String>,
    mutations: u64,
}

impl Default for Workbench {
    fn default() -> Self {
        Self {
            chosen: Selection::Map(0),
            axis: 0,
            step_size: StepSize::Normal,
            invalid: None,
            typing: None,
            key_error: None,
            mutations: 0,
        }
    }
}

fn assignments(words: &[&str]) -> Vec<Assignment> {
    words.iter().filter_map(|word| word.parse().ok()).collect()
}

impl Workbench {
    fn invalid(&self, scene: &Scene) -> Option<&InvalidDesign> {
        self.invalid.as_ref().filter(|invalid| {
            crate::kinds::ifs::design_of(&invalid.last_valid) == crate::kinds::ifs::design_of(scene)
        })
    }

    /// The design that is being edited, and the part of it that is chosen.
    fn selection(&self, scene: &Scene) -> Option<(Design, Selection)> {
        let design = self
            .invalid(scene)
            .map(|invalid| invalid.design.clone())
            .or_else(|| crate::kinds::ifs::design_of(scene))?;
        let chosen = match (self.chosen, design.count(self.chosen)) {
            (_, 0) => Selection::Map(0),
            (part, count) => part.at(part.index().min(count - 1)),
        };
        Some((design, chosen))
    }

    /// Applies a valid design to the scene. An invalid one is kept for correction, and the picture
    /// stays as it is.
    fn offer(&mut self, design: Design, scene: &Scene) -> Outcome {
        match scene.with(&design.assignments()) {
            Ok(scene) => {
                self.invalid = None;
                Outcome::Change(scene)
            }
            Err(error) => {
                self.invalid = Some(InvalidDesign {
                    design,
                    last_valid: scene.clone(),
                    reason: error.to_string(),
                });
                Outcome::Stay
            }
        }
    }

    fn apply_tool(
        &mut self,
        tool: EditTool,
        design: &Design,
        scene: &Scene,
    ) -> Result<Outcome, SceneError> {
        let (axis, is_plane) =
            (self.axis % design.space.dimensions(), design.space == Space::Plane);
        let edit = match tool {
            _ if !applies_in(tool, design.space) => return Ok(Outcome::Stay),
            EditTool::Make(edit) => edit,
            EditTool::Stretch(sign) => Edit::Stretch(axis, sign),
            EditTool::Turn(sign) => Edit::Turn(if is_plane { 2 } else { axis }, sign),
            EditTool::Shear(sign) => Edit::Shear(axis, sign),
            EditTool::Reflect => Edit::Reflect(axis),
            EditTool::Mutate => {
                self.mutations += 1;
                return Ok(self.offer(design.mutated(self.mutations), scene));
            }
            EditTool::Clear => {
                (self.chosen, self.invalid) = (Selection::Map(0), None);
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
            EditTool::Refit => {
                return scene.with(&assignments(&["frame=auto"])).map(Outcome::Change);
            }
            EditTool::Save => return Ok(Outcome::Type(PromptCommand::Save.opening())),
            EditTool::Picture(name) => return Ok(Outcome::Type(format!("{name}="))),
            EditTool::Axis | EditTool::Fine | EditTool::Type(_) | EditTool::Corners => {
                return self.adjust(tool, design).map(|()| Outcome::Stay);
            }
        };
        let (edited, chosen) = design.edited(self.chosen, edit, self.step_size)?;
        self.chosen = chosen;
        Ok(self.offer(edited, scene))
    }

    /// Applies a tool that changes the editor's own state, and not the design.
    fn adjust(&mut self, tool: EditTool, design: &Design) -> Result<(), SceneError> {
        match (tool, self.chosen) {
            (EditTool::Axis, _) => self.axis = Plus.around(self.axis, design.space.dimensions()),
            (EditTool::Fine, _) => {
                self.step_size =
                    if self.step_size == StepSize::Fine { StepSize::Normal } else { StepSize::Fine }
            }
            (EditTool::Type(notation), part) => {
                self.typing =
                    Some((notation, TextInput::new(design.numbers(part, notation).join(" "))));
            }
            (_, Selection::Corner(_)) => self.chosen = Selection::Map(0),
            _ => self.chosen = design.first_corner()?,
        }
        Ok(())
    }

    fn type_key(
        &mut self,
        KeyPress { key, action }: KeyPress,
        design: &Design,
        scene: &Scene,
    ) -> Result<Outcome, SceneError> {
        match (&mut self.typing, action) {
            (Some((notation, field)), Some(PanelAction::Accept)) => {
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

/// Whether a tool does anything in this number of dimensions.
fn applies_in(tool: EditTool, space: Space) -> bool {
    match tool {
        EditTool::Make(Edit::Move(axis, _)) => axis < space.dimensions(),
        EditTool::Type(Notation::Polar) | EditTool::Picture(_) => space == Space::Plane,
        _ => true,
    }
}

impl Panel for Workbench {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(40)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        if self.typing.is_some() { TYPING } else { CONTROLS }
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        let scene = context.scene;
        let Some((design, chosen)) = self.selection(scene) else { return Outcome::CloseAndPass };
        (self.chosen, self.key_error) = (chosen, None);
        let outcome = match (press.action, context.setup.keymap.action(press.key)) {
            _ if self.typing.is_some() => self.type_key(press, &design, scene),
            (Some(PanelAction::Tool(tool)), _) => self.apply_tool(tool, &design, scene),
            (Some(PanelAction::Select(sign)), _) => {
                self.chosen = chosen.at(sign.around(chosen.index(), design.count(chosen)));
                Ok(Outcome::Stay)
            }
            (_, Some(Action::Undo)) if self.invalid(scene).is_some() => {
                self.invalid = None;
                Ok(Outcome::Stay)
            }
            (_, Some(Action::Scene(SceneAction::Edit))) => Ok(Outcome::Close),
            _ => Ok(Outcome::Pass),
        };
        outcome.unwrap_or_else(|error| {
            self.key_error = Some(error.to_string());
            Outcome::Stay
        })
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        let Some((_, field)) = &mut self.typing else { return Outcome::Pass };
        field.insert(text);
        Outcome::Stay
    }

    fn annotations(
        &self,
        context: &PanelContext<'_>,
        frame: picture::Frame,
    ) -> Option<Annotations> {
        self.selection(context.scene)
            .map(|(design, chosen)| overlay::of(&design, chosen, context.scene, frame))
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        sidebar::draw(self, frame, area, context.scene, theme);
    }
}
