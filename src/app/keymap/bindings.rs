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
    /// Other words by which a search finds it.
    pub keywords: &'static str,
    pub actions: &'static [NamedAction],
}

pub struct NamedAction {
    /// In the configuration, and after `:`.
    pub name: &'static str,
    pub action: Action,
    /// Its default keys, with a space between two.
    pub keys: &'static str,
    /// What tells it from the others of its binding.
    pub variant: &'static str,
}

const fn binding(
    hint: &'static str,
    help: &'static str,
    actions: &'static [NamedAction],
) -> Binding {
    Binding { hint, help, keywords: "", actions }
}

const fn variant(
    name: &'static str,
    action: Action,
    keys: &'static str,
    variant: &'static str,
) -> NamedAction {
    NamedAction { name, action, keys, variant }
}

const fn one(name: &'static str, action: Action, keys: &'static str) -> NamedAction {
    variant(name, action, keys, "")
}

#[rustfmt::skip]
const MOVING: &[Binding] = &[
    binding("pan", "{}", &[
        variant("left", Pan(Left, Normal), "left h", "left"),
        variant("down", Pan(Down, Normal), "down j", "down"),
        variant("up", Pan(Up, Normal), "up k", "up"),
        variant("right", Pan(Right, Normal), "right l", "right"),
    ]).also("move scroll"),
    binding("pan", "{} a little", &[
        variant("nudge-left", Pan(Left, Fine), "H shift-left", "left"),
        variant("nudge-down", Pan(Down, Fine), "J shift-down", "down"),
        variant("nudge-up", Pan(Up, Fine), "K shift-up", "up"),
        variant("nudge-right", Pan(Right, Fine), "L shift-right", "right"),
    ]),
    binding("zoom", "zoom", &[
        variant("zoom-in", InScene(SceneAction::Zoom(Plus)), "+ =", "in"),
        variant("zoom-out", InScene(SceneAction::Zoom(Minus)), "- _", "out"),
    ]).also("magnify closer"),
    binding("zoom by 16", "{}", &[
        variant("leap-in", ZoomBy(Plus, 4), "*", "in"),
        variant("leap-out", ZoomBy(Minus, 4), "/", "out"),
    ]),
    binding("zoom by a million", "{}", &[
        variant("plunge-in", ZoomBy(Plus, 20), "}", "in"),
        variant("plunge-out", ZoomBy(Minus, 20), "{", "out"),
    ]),
    binding("find", "fly to a {}", &[one("find", InScene(SceneAction::Search), "f")]),
    binding("rotate", "rotate", &[
        variant("rotate-left", InScene(SceneAction::Rotate(Minus)), "(", "left"),
        variant("rotate-right", InScene(SceneAction::Rotate(Plus)), ")", "right"),
    ]),
    binding("mirror", "mirror", &[one("mirror", InScene(SceneAction::Mirror), "M")]),
    binding("places", "places", &[
        variant("back", Place(Minus), "R ctrl-o", "back"),
        variant("forward", Place(Plus), "N", "forward"),
    ]).also("history previous"),
    binding("map", "a map of where you are", &[one("map", Action::Map, "V")]).also("overview minimap"),
];

#[rustfmt::skip]
const FRACTAL: &[Binding] = &[
    binding("play", "{} or pause", &[one("play", InScene(SceneAction::Play), "space")]).also("animate start stop"),
    binding("the dial", "{}", &[
        variant("dial-down", InScene(SceneAction::PrimaryParameter(Minus)), "[ ,", "down"),
        variant("dial-up", InScene(SceneAction::PrimaryParameter(Plus)), "] .", "up"),
    ]),
    binding("put the dial back", "{}", &[one("rewind", InScene(SceneAction::Rewind), "0")]),
    binding("the second dial", "{}", &[
        variant("fewer", InScene(SceneAction::SecondParameter(Minus)), "<", "down"),
        variant("more", InScene(SceneAction::SecondParameter(Plus)), ">", "up"),
    ]),
    binding("the third dial", "{}", &[
        variant("bend-down", InScene(SceneAction::ThirdParameter(Minus)), "b", "down"),
        variant("bend-up", InScene(SceneAction::ThirdParameter(Plus)), "B", "up"),
    ]),
    binding("the other side", "{}, and back", &[one("flip", InScene(SceneAction::Flip), "enter")]),
    binding("move c", "{}", &[
        variant("steer-up", InScene(SceneAction::Steer(Up, Normal)), "w", "up"),
        variant("steer-left", InScene(SceneAction::Steer(Left, Normal)), "a", "left"),
        variant("steer-down", InScene(SceneAction::Steer(Down, Normal)), "s", "down"),
        variant("steer-right", InScene(SceneAction::Steer(Right, Normal)), "d", "right"),
    ]),
    binding("move c", "{} finely", &[
        variant("trim-up", InScene(SceneAction::Steer(Up, Fine)), "W", "up"),
        variant("trim-left", InScene(SceneAction::Steer(Left, Fine)), "A", "left"),
        variant("trim-down", InScene(SceneAction::Steer(Down, Fine)), "S", "down"),
        variant("trim-right", InScene(SceneAction::Steer(Right, Fine)), "D", "right"),
    ]),
    binding("edit", "edit maps, rules, code", &[one("edit", InScene(SceneAction::Edit), "e")]),
    binding("measure", "measure it, or stop", &[one("measure", InScene(SceneAction::Measure), "#")]).also("dimension"),
    binding("view", "next view: {}", &[one("view", InScene(SceneAction::View), "z")]),
    binding("start", "next start shape", &[one("start", InScene(SceneAction::Start), "t")]),
    binding("formula", "next formula", &[one("formula", InScene(escape::FORMULA), "x")]),
    binding("method", "next {}", &[one("method", InScene(SceneAction::Method), "m")]),
    binding("new seed", "{}", &[one("seed", InScene(SceneAction::Reseed), "n")]).also("random"),
    binding("compare", "{}", &[one("compare", InScene(SceneAction::Compare), "v")]),
    binding("orbit", "the centre's orbit", &[one("orbit", InScene(escape::ORBIT), "O")]),
    binding("settings", "settings and facts", &[one("settings", Action::Settings, "i")]).also("options parameters coordinates info"),
];

#[rustfmt::skip]
const COLORS: &[Binding] = &[
    binding("colours", "edit colours and palette", &[one("colors", Action::Colors, "X")]).also("gradient hue brighter darker contrast random looks"),
    binding("palette", "palette", &[
        variant("palette", Action::Palette(Plus), "p", "next"),
        variant("palette-back", Action::Palette(Minus), "P", "previous"),
    ]).also("rainbow theme"),
    binding("colour", "next colouring", &[one("coloring", InScene(SceneAction::Coloring), "c")]),
    binding("inside", "colour the inside", &[one("inside", InScene(escape::INSIDE), "C")]),
    binding("relief", "relief on or off", &[one("relief", InScene(escape::RELIEF), "7")]).also("shadow shading emboss light"),
    binding("shift", "shift colours", &[
        variant("offset-down", InScene(escape::offset(Minus)), "1", "down"),
        variant("offset-up", InScene(escape::offset(Plus)), "2", "up"),
    ]),
    binding("density", "colour density", &[
        variant("density-down", InScene(escape::density(Minus)), "3", "down"),
        variant("density-up", InScene(escape::density(Plus)), "4", "up"),
    ]),
    binding("cycle", "cycle the colours", &[one("cycle", InScene(escape::CYCLE), "5")]).also("cycling animate"),
    binding("hold", "hold the colours", &[one("hold", InScene(escape::HOLD), "6")]),
];

#[rustfmt::skip]
const SCENES: &[Binding] = &[
    binding("search", "search for anything", &[one("command", Action::Prompt, ":")]),
    binding("open", "open the gallery", &[one("open", Action::Gallery, "o")]).also("presets examples bookmarks recent rename delete"),
    binding("next", "next kind of fractal", &[one("next", Action::Tab(Plus), "tab")]),
    binding("previous", "previous kind", &[one("previous", Action::Tab(Minus), "shift-tab")]),
    binding("undo", "undo", &[one("undo", Action::Undo, "u")]),
    binding("redo", "redo", &[one("redo", Action::Redo, "U ctrl-r")]),
    binding("reset", "reset the scene", &[one("reset", Action::Reset, "r")]).also("home restart"),
    binding("page", "back to the page", &[one("return", Action::Return, "backspace")]),
];

#[rustfmt::skip]
const SHARING: &[Binding] = &[
    binding("export", "save a picture or video", &[one("export", Action::Ask(PromptCommand::Save), "E")]).also("screenshot image wallpaper png svg csv file"),
    binding("video", "export a video", &[one("video", Action::ExportVideo, "")]).also("movie film animation record gif mp4 webm"),
    binding("bookmark", "bookmark the scene", &[one("bookmark", Action::Ask(PromptCommand::Bookmark), "F")]).also("favourite favorite"),
    binding("keep", "save this palette", &[one("keep-palette", Action::Ask(PromptCommand::KeepPalette), "")]),
    binding("copy", "copy its command", &[one("copy", Action::Copy, "y")]).also("share link clipboard"),
];

#[rustfmt::skip]
const TERMINAL: &[Binding] = &[
    binding("glyphs", "blocks or braille", &[one("glyphs", Action::Glyphs, "g")]),
    binding("pixels", "real pixels or cells", &[one("graphics", Action::Graphics, "G")]).also("quality sharper resolution sixel kitty"),
    binding("terminal", "preferences and test card", &[one("terminal", Action::Terminal, "T")]).also("options configuration mouse"),
    binding("redraw", "draw the screen anew", &[one("redraw", Action::Redraw, "ctrl-l")]),
    binding("suspend", "suspend", &[one("suspend", Action::Suspend, "ctrl-z")]),
    binding("help", "help", &[one("help", Action::Help, "?")]).also("keys shortcuts"),
    binding("quit", "quit", &[one("quit", Action::Quit, "q")]).also("exit leave close"),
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
    const fn also(self, keywords: &'static str) -> Self {
        Self { keywords, ..self }
    }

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
        let variants = actions.iter().map(|named| named.variant).collect::<Vec<_>>().join(", ");
        Some(if variants.is_empty() { help } else { format!("{help}: {variants}") })
    }
}
