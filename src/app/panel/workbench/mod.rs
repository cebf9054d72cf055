//! The editor of an iterated function system, beside its live picture.

mod fitting;
mod overlay;
mod pointer;
mod sidebar;

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::{Handles, KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext, Preview};
use crate::app::keymap::Action;
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::ScrolledList;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign::{self, Minus, Plus};
use crate::display::theme::Theme;
use crate::fit::{FitMode, FitOptions, LiveFit};
use crate::kinds::ifs::design::{Design, Edit, MapNotation, Selection, Space};
use crate::picture::{self, Annotations, Point};
use crate::scene::{Assignment, RenderStats, Scene, SceneAction, SceneError, StepSize};
use fitting::RunningFit;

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
    Type(MapNotation),
    Corners,
    Mutate,
    Clear,
    Reframe,
    Fit,
    Improve,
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
    binding("fit", &[("A", PanelAction::Tool(EditTool::Fit))]),
    binding("improve", &[("I", PanelAction::Tool(EditTool::Improve))]),
    binding("mutate", &[("n", PanelAction::Tool(EditTool::Mutate))]),
    binding("save file", &[("w ctrl-s", PanelAction::Tool(EditTool::Save))]),
    binding("copy", &[("c", make(Edit::Copy))]),
    binding("depth", &[("pgup", make(Edit::Move(2, Minus))), ("pgdn", make(Edit::Move(2, Plus)))]),
    binding("delete", &[("d delete", make(Edit::Delete))]),
    binding("stretch", &[("x", PanelAction::Tool(EditTool::Stretch(Minus))), ("X", PanelAction::Tool(EditTool::Stretch(Plus)))]),
    binding("shear", &[("z", PanelAction::Tool(EditTool::Shear(Minus))), ("Z", PanelAction::Tool(EditTool::Shear(Plus)))]),
    binding("reflect", &[("M", PanelAction::Tool(EditTool::Reflect))]),
    binding("axis", &[("y", PanelAction::Tool(EditTool::Axis))]),
    binding("weight", &[("<", make(Edit::Weigh(Minus))), (">", make(Edit::Weigh(Plus)))]),
    binding("fine", &[("/", PanelAction::Tool(EditTool::Fine))]),
    binding("type", &[("enter", PanelAction::Tool(EditTool::Type(MapNotation::Matrix)))]),
    binding("polar", &[("r", PanelAction::Tool(EditTool::Type(MapNotation::Polar)))]),
    binding("corners", &[("t", PanelAction::Tool(EditTool::Corners))]),
    binding("new", &[("N", PanelAction::Tool(EditTool::Clear))]),
    binding("frame", &[("f", PanelAction::Tool(EditTool::Reframe))]),
    binding("start picture", &[("b", PanelAction::Tool(EditTool::Picture("start")))]),
    binding("target picture", &[("B", PanelAction::Tool(EditTool::Picture("target")))]),
    binding("back", &[("shift-tab", PanelAction::Select(Minus))]),
    PanelBinding::CLOSE,
];
const TYPING: &[PanelBinding] = &[
    binding("set", &[("enter", PanelAction::Accept)]),
    binding("cancel", &[("esc", PanelAction::Cancel)]),
];

const FITTING: &[PanelBinding] = &[binding("or any key: stop", &[("esc", PanelAction::Cancel)])];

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
    typing: Option<(MapNotation, TextInput)>,
    /// Why the last key did nothing.
    key_error: Option<String>,
    /// How many mutations and fits there have been, so that each has another seed.
    mutations: u64,
    fits: u64,
    running_fit: Option<RunningFit>,
    /// How the last fit ended, until the next key.
    fit_result: Option<String>,
    rows: ScrolledList,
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
            fits: 0,
            running_fit: None,
            fit_result: None,
            rows: ScrolledList::default(),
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
        let axis = self.axis % design.space.dimensions();
        let is_plane = design.space == Space::Plane;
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
                self.chosen = Selection::Map(0);
                self.invalid = None;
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
            EditTool::Reframe => {
                return scene.with(&assignments(&["frame=auto"])).map(Outcome::Change);
            }
            EditTool::Fit | EditTool::Improve => return self.start_fit(tool, scene),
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

    /// Without a target, it asks for one first.
    fn start_fit(&mut self, tool: EditTool, scene: &Scene) -> Result<Outcome, SceneError> {
        if !LiveFit::has_target(scene) {
            self.fit_result = Some("Name a picture, and press the key again.".to_owned());
            return Ok(Outcome::Type("target=".to_owned()));
        }
        self.fits += 1;
        let options = FitOptions { seed: self.fits, ..FitOptions::DEFAULT };
        let mode = if tool == EditTool::Fit { FitMode::Search(options) } else { FitMode::Improve };
        self.running_fit = Some(RunningFit::start(scene, mode)?);
        self.invalid = None;
        Ok(Outcome::Stay)
    }

    /// Ends the fit, if one runs, and gives its best scene.
    fn end_fit(&mut self) -> Option<Scene> {
        let fit = self.running_fit.take()?;
        self.fit_result = fit.best_so_far();
        Some(fit.result())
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
        EditTool::Type(MapNotation::Polar)
        | EditTool::Picture(_)
        | EditTool::Fit
        | EditTool::Improve => space == Space::Plane,
        _ => true,
    }
}

impl Panel for Workbench {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(40)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        match (&self.typing, &self.running_fit) {
            (Some(_), _) => TYPING,
            (_, Some(_)) => FITTING,
            _ => CONTROLS,
        }
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        if self.running_fit.is_some() && context.is_for_terminal(press.key) {
            return Outcome::Pass;
        }
        if let Some(fitted) = self.end_fit() {
            return Outcome::Change(fitted);
        }
        let scene = context.scene;
        let Some((design, chosen)) = self.selection(scene) else { return Outcome::CloseAndPass };
        self.chosen = chosen;
        self.key_error = None;
        self.fit_result = None;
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
        let Some((_, field)) = &mut self.typing else {
            return self.end_fit().map_or(Outcome::Pass, Outcome::Change);
        };
        field.insert(text);
        Outcome::Stay
    }

    fn annotations(
        &self,
        context: &PanelContext<'_>,
        frame: picture::Frame,
    ) -> Option<Annotations> {
        let scene = self.preview().map_or(context.scene, |preview| preview.scene);
        self.selection(scene).map(|(design, chosen)| overlay::of(&design, chosen, scene, frame))
    }

    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        if let Some((_, chosen)) = self.selection(context.scene) {
            self.chosen = self.rows.item_at(position).map_or(chosen, |index| chosen.at(index));
        }
        Outcome::Stay
    }

    fn handles(&mut self) -> Option<&mut dyn Handles> {
        Some(self)
    }

    fn preview(&self) -> Option<Preview<'_>> {
        self.running_fit.as_ref().map(RunningFit::preview)
    }

    fn advance(
        &mut self,
        now: Instant,
        _frame: picture::Frame,
        _stats: &RenderStats,
    ) -> Option<Scene> {
        if self.running_fit.as_mut()?.advance(now) { self.end_fit() } else { None }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        sidebar::draw(
            self,
            frame,
            area,
            self.preview().map_or(context.scene, |preview| preview.scene),
            theme,
        );
    }
}

impl Handles for Workbench {
    fn grab(&mut self, pixel: Point, frame: picture::Frame, context: &PanelContext<'_>) -> bool {
        let found = self.selection(context.scene).and_then(|(design, chosen)| {
            pointer::part_at(&design, chosen, pixel, context.scene, frame)
        });
        self.chosen = found.unwrap_or(self.chosen);
        found.is_some()
    }

    fn drag(&self, by: Point, frame: picture::Frame, context: &PanelContext<'_>) -> Option<Scene> {
        let (design, chosen) = self.selection(context.scene)?;
        context
            .scene
            .with(&pointer::dragged(&design, chosen, by, context.scene, frame)?.assignments())
            .ok()
    }
}
