//! Every action with its name and its keys. The help, the search, the status line, the configuration
//! and the docs read this.

use super::action::Action::{self, Pan, Place, Scene as InScene, ZoomBy};
use crate::app::prompt_command::PromptCommand;
use crate::base::Sign::{Minus, Plus};
use crate::kinds::escape_actions as escape;
use crate::scene::Direction::{Down, Left, Right, Up};
use crate::scene::StepSize::{Fine, Normal};
use crate::scene::{Scene, SceneAction};

/// A heading of the help, and its rows.
pub struct Group {
    pub heading: &'static str,
    pub bindings: &'static [Binding],
}

/// Actions that do one thing and share a row of the help, such as the four ways to pan.
pub struct Binding {
    /// Its label in the status line. A scene gives its own labels for scene actions.
    hint: &'static str,
    /// `{}` stands for the hint.
    help: &'static str,
    pub actions: &'static [NamedAction],
}

pub struct NamedAction {
    /// In the configuration, and after `:`.
    pub name: &'static str,
    pub action: Action,
    /// Its default keys, with a space between two.
    pub keys: &'static str,
    /// What tells it from the others of its binding.
    pub way: &'static str,
}

const fn binding(
    hint: &'static str,
    help: &'static str,
    actions: &'static [NamedAction],
) -> Binding {
    Binding { hint, help, actions }
}

const fn way(
    name: &'static str,
    action: Action,
    keys: &'static str,
    way: &'static str,
) -> NamedAction {
    NamedAction { name, action, keys, way }
}

const fn one(name: &'static str, action: Action, keys: &'static str) -> NamedAction {
    way(name, action, keys, "")
}

#[rustfmt::skip]
const MOVING: &[Binding] = &[
    binding("pan", "{}", &[
        way("left", Pan(Left, Normal), "left h", "left"),
        way("down", Pan(Down, Normal), "down j", "down"),
        way("up", Pan(Up, Normal), "up k", "up"),
        way("right", Pan(Right, Normal), "right l", "right"),
    ]),
    binding("pan", "{} a little", &[
        way("nudge-left", Pan(Left, Fine), "H shift-left", "left"),
        way("nudge-down", Pan(Down, Fine), "J shift-down", "down"),
        way("nudge-up", Pan(Up, Fine), "K shift-up", "up"),
        way("nudge-right", Pan(Right, Fine), "L shift-right", "right"),
    ]),
    binding("zoom", "zoom", &[
        way("zoom-in", InScene(SceneAction::Zoom(Plus)), "+ =", "in"),
        way("zoom-out", InScene(SceneAction::Zoom(Minus)), "- _", "out"),
    ]),
    binding("zoom by 16", "{}", &[
        way("leap-in", ZoomBy(Plus, 4), "*", "in"),
        way("leap-out", ZoomBy(Minus, 4), "/", "out"),
    ]),
    binding("zoom by a million", "{}", &[
        way("plunge-in", ZoomBy(Plus, 20), "}", "in"),
        way("plunge-out", ZoomBy(Minus, 20), "{", "out"),
    ]),
    binding("find", "fly to a {}", &[one("find", InScene(SceneAction::Search), "f")]),
    binding("rotate", "rotate", &[
        way("rotate-left", InScene(SceneAction::Rotate(Minus)), "(", "left"),
        way("rotate-right", InScene(SceneAction::Rotate(Plus)), ")", "right"),
    ]),
    binding("mirror", "mirror", &[one("mirror", InScene(SceneAction::Mirror), "M")]),
    binding("places", "places", &[
        way("back", Place(Minus), "R ctrl-o", "back"),
        way("forward", Place(Plus), "N", "forward"),
    ]),
    binding("map", "a map of where you are", &[one("map", Action::Map, "V")]),
];

#[rustfmt::skip]
const FRACTAL: &[Binding] = &[
    binding("play", "{} or pause", &[one("play", InScene(SceneAction::Play), "space")]),
    binding("the dial", "{}", &[
        way("dial-down", InScene(SceneAction::PrimaryParameter(Minus)), "[ ,", "down"),
        way("dial-up", InScene(SceneAction::PrimaryParameter(Plus)), "] .", "up"),
    ]),
    binding("put the dial back", "{}", &[one("rewind", InScene(SceneAction::Rewind), "0")]),
    binding("the second dial", "{}", &[
        way("fewer", InScene(SceneAction::SecondParameter(Minus)), "<", "down"),
        way("more", InScene(SceneAction::SecondParameter(Plus)), ">", "up"),
    ]),
    binding("the third dial", "{}", &[
        way("bend-down", InScene(SceneAction::ThirdParameter(Minus)), "b", "down"),
        way("bend-up", InScene(SceneAction::ThirdParameter(Plus)), "B", "up"),
    ]),
    binding("the other side", "{}, and back", &[one("flip", InScene(SceneAction::Flip), "enter")]),
    binding("move c", "{}", &[
        way("steer-up", InScene(SceneAction::Steer(Up, Normal)), "w", "up"),
        way("steer-left", InScene(SceneAction::Steer(Left, Normal)), "a", "left"),
        way("steer-down", InScene(SceneAction::Steer(Down, Normal)), "s", "down"),
        way("steer-right", InScene(SceneAction::Steer(Right, Normal)), "d", "right"),
    ]),
    binding("move c", "{} finely", &[
        way("trim-up", InScene(SceneAction::Steer(Up, Fine)), "W", "up"),
        way("trim-left", InScene(SceneAction::Steer(Left, Fine)), "A", "left"),
        way("trim-down", InScene(SceneAction::Steer(Down, Fine)), "S", "down"),
        way("trim-right", InScene(SceneAction::Steer(Right, Fine)), "D", "right"),
    ]),
    binding("edit", "edit maps, rules, code", &[one("edit", InScene(SceneAction::Edit), "e")]),
    binding("measure", "measure it, or stop", &[one("measure", InScene(SceneAction::Measure), "#")]),
    binding("view", "next view: {}", &[one("view", InScene(SceneAction::View), "z")]),
    binding("start", "next start shape", &[one("start", InScene(SceneAction::Start), "t")]),
    binding("formula", "next formula", &[one("formula", InScene(escape::FORMULA), "x")]),
    binding("method", "next {}", &[one("method", InScene(SceneAction::Method), "m")]),
    binding("new seed", "{}", &[one("seed", InScene(SceneAction::Reseed), "n")]),
    binding("compare", "{}", &[one("compare", InScene(SceneAction::Compare), "v")]),
    binding("orbit", "the centre's orbit", &[one("orbit", InScene(escape::ORBIT), "O")]),
    binding("settings", "settings and facts", &[one("settings", Action::Settings, "i")]),
];

#[rustfmt::skip]
const COLORS: &[Binding] = &[
    binding("colours", "edit colours and palette", &[one("colors", Action::Colors, "X")]),
    binding("palette", "palette", &[
        way("palette", Action::Palette(Plus), "p", "next"),
        way("palette-back", Action::Palette(Minus), "P", "previous"),
    ]),
    binding("colour", "next colouring", &[one("coloring", InScene(SceneAction::Coloring), "c")]),
    binding("inside", "colour the inside", &[one("inside", InScene(escape::INSIDE), "C")]),
    binding("relief", "relief on or off", &[one("relief", InScene(escape::RELIEF), "7")]),
    binding("shift", "shift colours", &[
        way("offset-down", InScene(escape::offset(Minus)), "1", "down"),
        way("offset-up", InScene(escape::offset(Plus)), "2", "up"),
    ]),
    binding("density", "colour density", &[
        way("density-down", InScene(escape::density(Minus)), "3", "down"),
        way("density-up", InScene(escape::density(Plus)), "4", "up"),
    ]),
    binding("cycle", "cycle the colours", &[one("cycle", InScene(escape::CYCLE), "5")]),
    binding("hold", "hold the colours", &[one("hold", InScene(escape::HOLD), "6")]),
];

#[rustfmt::skip]
const SCENES: &[Binding] = &[
    binding("search", "search for anything", &[one("command", Action::Prompt, ":")]),
    binding("open", "open the gallery", &[one("open", Action::Gallery, "o")]),
    binding("next", "next kind of fractal", &[one("next", Action::Tab(Plus), "tab")]),
    binding("previous", "previous kind", &[one("previous", Action::Tab(Minus), "shift-tab")]),
    binding("undo", "undo", &[one("undo", Action::Undo, "u")]),
    binding("redo", "redo", &[one("redo", Action::Redo, "U ctrl-r")]),
    binding("reset", "reset the scene", &[one("reset", Action::Reset, "r")]),
    binding("page", "back to the page", &[one("return", Action::Return, "backspace")]),
];

#[rustfmt::skip]
const SHARING: &[Binding] = &[
    binding("export", "save a picture or video", &[one("export", Action::Ask(PromptCommand::Save), "E")]),
    binding("video", "export a video", &[one("video", Action::ExportVideo, "")]),
    binding("bookmark", "bookmark the scene", &[one("bookmark", Action::Ask(PromptCommand::Bookmark), "F")]),
    binding("keep", "save this palette by name", &[one("keep-palette", Action::Ask(PromptCommand::KeepPalette), "")]),
    binding("copy", "copy its command", &[one("copy", Action::Copy, "y")]),
];

#[rustfmt::skip]
const TERMINAL: &[Binding] = &[
    binding("glyphs", "blocks or braille", &[one("glyphs", Action::Glyphs, "g")]),
    binding("pixels", "real pixels or cells", &[one("graphics", Action::Graphics, "G")]),
    binding("terminal", "preferences and test card", &[one("terminal", Action::Terminal, "T")]),
    binding("redraw", "draw the screen anew", &[one("redraw", Action::Redraw, "ctrl-l")]),
    binding("suspend", "suspend", &[one("suspend", Action::Suspend, "ctrl-z")]),
    binding("help", "help", &[one("help", Action::Help, "?")]),
    binding("quit", "quit", &[one("quit", Action::Quit, "q")]),
];

pub const GROUPS: &[Group] = &[
    Group { heading: "Moving", bindings: MOVING },
    Group { heading: "The fractal", bindings: FRACTAL },
    Group { heading: "Colours", bindings: COLORS },
    Group { heading: "Scenes", bindings: SCENES },
    Group { heading: "Saving and sharing", bindings: SHARING },
    Group { heading: "The terminal", bindings: TERMINAL },
];

impl Binding {
    pub fn all() -> impl Iterator<Item = &'static Self> {
        GROUPS.iter().flat_map(|group| group.bindings)
    }

    pub fn of(action: Action) -> Option<&'static Self> {
        Self::all().find(|binding| binding.actions.iter().any(|named| named.action == action))
    }

    /// The first of its actions, which stands for all.
    pub fn action(&self) -> Action {
        self.actions[0].action
    }

    /// Its label in `scene`, or `None` if it does nothing there. Without a scene, its general
    /// label.
    pub fn hint(&self, scene: Option<&Scene>) -> Option<&'static str> {
        match (self.action(), scene) {
            (InScene(scene_action), Some(scene)) => scene.label(scene_action),
            (ZoomBy(_, halvings), Some(scene)) if scene.has_camera() => scene
                .label(SceneAction::Zoom(Plus))
                .and(Some(if halvings > 4 { "zoom fully" } else { "zoom quickly" })),
            (ZoomBy(sign, _), Some(scene)) => {
                scene.label(SceneAction::Zoom(sign)).and(Some(self.hint))
            }
            (Pan(..), Some(scene)) => scene.pan_label(),
            (Action::Map, Some(scene)) => scene.whole().and(Some(self.hint)),
            _ => Some(self.hint),
        }
    }

    /// What its keys do. Four ways are plain from the keys, and are left out.
    pub fn help(&self, scene: Option<&Scene>) -> Option<String> {
        self.help_for(if self.actions.len() > 2 { &[] } else { self.actions }, scene)
    }

    /// What these of its actions do.
    pub fn help_for(&self, actions: &[NamedAction], scene: Option<&Scene>) -> Option<String> {
        let help = self.help.replace("{}", self.hint(scene)?);
        let ways = actions.iter().map(|named| named.way).collect::<Vec<_>>().join(", ");
        Some(if ways.is_empty() { help } else { format!("{help}: {ways}") })
    }
}
