//! Every key, declared once. The help, the status line, the configuration and the docs read this.

use super::prompt_command::PromptCommand;
use crate::base::Sign::{self, Minus, Plus};
use crate::base::text::{quoted, suggestion};
use crate::kinds::escape_actions;
use crate::scene::Direction::{self, Down, Left, Right, Up};
use crate::scene::StepSize::{self, Fine, Normal};
use crate::scene::{Literal, Scene, SceneAction};
use crate::term::Key;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Pan(Direction, StepSize),
    /// Zoom by this power of two.
    ZoomBy(Sign, u32),
    Scene(SceneAction),
    Palette(Sign),
    Glyphs,
    /// Switch between real pixels and cells.
    Graphics,
    Tab(Sign),
    Undo,
    Redo,
    Reset,
    /// Go back to the page of the last tour or lesson.
    Return,
    Gallery,
    Settings,
    Terminal,
    Prompt,
    /// Open the command line with this command in it.
    Ask(PromptCommand),
    Copy,
    Help,
    Redraw,
    Suspend,
    Quit,
}

/// Actions that fraction a line of help, such as the four ways to pan.
pub struct Binding {
    /// Its label in the status line. A scene gives its own labels for scene actions.
    hint: &'static str,
    /// `{}` stands for the hint.
    help: &'static str,
    /// Each action, with its name in the configuration and its default keys.
    pub actions: &'static [(&'static str, Action, &'static str)],
}

const fn binding(
    hint: &'static str,
    help: &'static str,
    actions: &'static [(&'static str, Action, &'static str)],
) -> Binding {
    Binding { hint, help, actions }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    binding("pan", "{}", &[
        ("left", Action::Pan(Left, Normal), "left h"),
        ("down", Action::Pan(Down, Normal), "down j"),
        ("up", Action::Pan(Up, Normal), "up k"),
        ("right", Action::Pan(Right, Normal), "right l"),
    ]),
    binding("pan", "{} a little", &[
        ("nudge-left", Action::Pan(Left, Fine), "H shift-left"),
        ("nudge-down", Action::Pan(Down, Fine), "J shift-down"),
        ("nudge-up", Action::Pan(Up, Fine), "K shift-up"),
        ("nudge-right", Action::Pan(Right, Fine), "L shift-right"),
    ]),
    binding("zoom", "zoom in, out", &[
        ("zoom-in", Action::Scene(SceneAction::Zoom(Plus)), "+ ="),
        ("zoom-out", Action::Scene(SceneAction::Zoom(Minus)), "- _"),
    ]),
    binding("zoom by 16", "{}", &[
        ("leap-in", Action::ZoomBy(Plus, 4), "*"),
        ("leap-out", Action::ZoomBy(Minus, 4), "/"),
    ]),
    binding("zoom by a million", "{}", &[
        ("plunge-in", Action::ZoomBy(Plus, 20), "}"),
        ("plunge-out", Action::ZoomBy(Minus, 20), "{"),
    ]),
    binding("the dial", "{}: down, up", &[
        ("dial-down", Action::Scene(SceneAction::PrimaryParameter(Minus)), "[ ,"),
        ("dial-up", Action::Scene(SceneAction::PrimaryParameter(Plus)), "] ."),
    ]),
    binding("put the dial back", "{}", &[("rewind", Action::Scene(SceneAction::Rewind), "0")]),
    binding("play", "{} or pause", &[("play", Action::Scene(SceneAction::Play), "space")]),
    binding("the other side", "{}, and back", &[("flip", Action::Scene(SceneAction::Flip), "enter")]),
    binding("find", "fly to a {}", &[("find", Action::Scene(SceneAction::Search), "f")]),
    binding("move c", "{}", &[
        ("steer-up", Action::Scene(SceneAction::Steer(Up, Normal)), "w"),
        ("steer-left", Action::Scene(SceneAction::Steer(Left, Normal)), "a"),
        ("steer-down", Action::Scene(SceneAction::Steer(Down, Normal)), "s"),
        ("steer-right", Action::Scene(SceneAction::Steer(Right, Normal)), "d"),
    ]),
    binding("move c", "{} finely", &[
        ("trim-up", Action::Scene(SceneAction::Steer(Up, Fine)), "W"),
        ("trim-left", Action::Scene(SceneAction::Steer(Left, Fine)), "A"),
        ("trim-down", Action::Scene(SceneAction::Steer(Down, Fine)), "S"),
        ("trim-right", Action::Scene(SceneAction::Steer(Right, Fine)), "D"),
    ]),
    binding("edit", "edit maps, rules, code", &[("edit", Action::Scene(SceneAction::Edit), "e")]),
    binding("measure", "measure it, or stop", &[("measure", Action::Scene(SceneAction::Measure), "#")]),
    binding("view", "next view: {}", &[("view", Action::Scene(SceneAction::View), "z")]),
    binding("start", "next start shape", &[("start", Action::Scene(SceneAction::Start), "t")]),
    binding("colour", "next colouring", &[("coloring", Action::Scene(SceneAction::Coloring), "c")]),
    binding("colours", "shift colours, relief", &[
        ("offset-down", Action::Scene(escape_actions::offset(Minus)), "1"),
        ("offset-up", Action::Scene(escape_actions::offset(Plus)), "2"),
        ("density-down", Action::Scene(escape_actions::density(Minus)), "3"),
        ("density-up", Action::Scene(escape_actions::density(Plus)), "4"),
        ("cycle", Action::Scene(escape_actions::CYCLE), "5"),
        ("hold", Action::Scene(escape_actions::HOLD), "6"),
        ("relief", Action::Scene(escape_actions::RELIEF), "7"),
    ]),
    binding("inside", "colour the inside", &[("inside", Action::Scene(escape_actions::INSIDE), "C")]),
    binding("orbit", "the centre's orbit", &[("orbit", Action::Scene(escape_actions::ORBIT), "O")]),
    binding("formula", "next formula", &[("formula", Action::Scene(escape_actions::FORMULA), "x")]),
    binding("rotate", "rotate, mirror", &[
        ("rotate-left", Action::Scene(SceneAction::Rotate(Minus)), "("),
        ("rotate-right", Action::Scene(SceneAction::Rotate(Plus)), ")"),
        ("mirror", Action::Scene(SceneAction::Mirror), "M"),
    ]),
    binding("method", "next {}", &[("method", Action::Scene(SceneAction::Method), "m")]),
    binding("new seed", "{}", &[("seed", Action::Scene(SceneAction::Reseed), "n")]),
    binding("compare", "{}", &[("compare", Action::Scene(SceneAction::Compare), "v")]),
    binding("the second dial", "{}: down, up", &[
        ("fewer", Action::Scene(SceneAction::SecondParameter(Minus)), "<"),
        ("more", Action::Scene(SceneAction::SecondParameter(Plus)), ">"),
    ]),
    binding("the third dial", "{}: down, up", &[
        ("bend-down", Action::Scene(SceneAction::ThirdParameter(Minus)), "b"),
        ("bend-up", Action::Scene(SceneAction::ThirdParameter(Plus)), "B"),
    ]),
    binding("palette", "next, previous palette", &[
        ("palette", Action::Palette(Plus), "p"),
        ("palette-back", Action::Palette(Minus), "P"),
    ]),
    binding("glyphs", "blocks or braille", &[("glyphs", Action::Glyphs, "g")]),
    binding("pixels", "real pixels or cells", &[("graphics", Action::Graphics, "G")]),
    binding("next", "next kind of fractal", &[("next", Action::Tab(Plus), "tab")]),
    binding("previous", "previous kind", &[("previous", Action::Tab(Minus), "shift-tab")]),
    binding("open", "open the gallery", &[("open", Action::Gallery, "o")]),
    binding("settings", "settings and facts", &[("settings", Action::Settings, "i")]),
    binding("command", "type KEY=VALUE or a name", &[("command", Action::Prompt, ":")]),
    binding("export", "export to a file", &[("export", Action::Ask(PromptCommand::Save), "E")]),
    binding("bookmark", "bookmark the scene", &[("bookmark", Action::Ask(PromptCommand::Bookmark), "F")]),
    binding("copy", "copy its command", &[("copy", Action::Copy, "y")]),
    binding("terminal", "terminal and test card", &[("terminal", Action::Terminal, "T")]),
    binding("undo", "undo, redo", &[("undo", Action::Undo, "u"), ("redo", Action::Redo, "U ctrl-r")]),
    binding("reset", "reset the scene", &[("reset", Action::Reset, "r")]),
    binding("page", "back to the page", &[("return", Action::Return, "backspace")]),
    binding("redraw", "draw the screen anew", &[("redraw", Action::Redraw, "ctrl-l")]),
    binding("suspend", "suspend", &[("suspend", Action::Suspend, "ctrl-z")]),
    binding("help", "help", &[("help", Action::Help, "?")]),
    binding("quit", "quit", &[("quit", Action::Quit, "q")]),
];

/// The key that quits everywhere. It cannot be rebound.
pub const INTERRUPT: Key = Key::Ctrl('c');

impl Binding {
    pub fn of(action: Action) -> Option<&'static Self> {
        BINDINGS.iter().find(|binding| binding.actions.iter().any(|entry| entry.1 == action))
    }

    /// The first of its actions, which stands for all.
    pub fn action(&self) -> Action {
        self.actions[0].1
    }

    /// Its label in `scene`, or `None` if it does nothing there. Without a scene, its general
    /// label.
    pub fn hint(&self, scene: Option<&Scene>) -> Option<&'static str> {
        match (self.action(), scene) {
            (Action::Scene(scene_action), Some(scene)) => scene.label(scene_action),
            (Action::ZoomBy(_, halvings), Some(scene)) if scene.has_camera() => scene
                .label(SceneAction::Zoom(Plus))
                .and(Some(if halvings > 4 { "zoom all the way" } else { "zoom quickly" })),
            (Action::ZoomBy(sign, _), Some(scene)) => {
                scene.label(SceneAction::Zoom(sign)).and(Some(self.hint))
            }
            (Action::Pan(..), Some(scene)) => scene.pan_label(),
            _ => Some(self.hint),
        }
    }

    pub fn help(&self, scene: Option<&Scene>) -> Option<String> {
        Some(self.help.replace("{}", self.hint(scene)?))
    }
}

/// Parses a list of key names separated by spaces.
pub fn keys(names: &str) -> impl Iterator<Item = Key> {
    names.split(' ').filter_map(Key::named)
}

/// Writes a group of keys compactly: `←↓↑→`, `wasd`, `[ ]`, `shift-←↓↑→`.
pub fn spelled(keys: &[Key]) -> String {
    let names: Vec<String> = keys.iter().map(|key| key.symbol()).collect();
    let prefix = if names.iter().all(|name| name.starts_with("shift-")) { "shift-" } else { "" };
    let rests: Vec<&str> = names.iter().map(|name| &name[prefix.len()..]).collect();
    let is_tight = rests
        .iter()
        .all(|rest| rest.parse::<char>().is_ok_and(|character| !character.is_ascii_punctuation()));
    prefix.to_owned() + &rests.join(if is_tight { "" } else { " " })
}

/// Every action, with its name in the configuration and its default keys.
fn all_actions() -> impl Iterator<Item = &'static (&'static str, Action, &'static str)> {
    BINDINGS.iter().flat_map(|binding| binding.actions)
}

#[derive(Debug, thiserror::Error)]
pub enum KeymapError {
    #[error("no action is called {}.{}", quoted(.0), suggestion(.0, all_actions().map(|action| action.0)).unwrap_or_default())]
    UnknownAction(String),
    #[error("{} cannot be rebound.", quoted(.0))]
    Reserved(String),
    #[error("{} is not a key. Write one such as x, ctrl-x, space or shift-left.", quoted(.0))]
    NotAKey(String),
}

/// The action of each key, after the user's rebinding.
#[derive(Clone, Debug)]
pub struct Keymap(Vec<(Key, Action)>);

impl Default for Keymap {
    fn default() -> Self {
        Self(
            all_actions()
                .flat_map(|&(_, action, names)| keys(names).map(move |key| (key, action)))
                .collect(),
        )
    }
}

impl Keymap {
    pub fn action(&self, key: Key) -> Option<Action> {
        self.0.iter().find(|&&(bound, _)| bound == key).map(|&(_, action)| action)
    }

    /// The keymap less some keys.
    pub fn without(&self, is_taken: impl Fn(Key) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|&(key, _)| !is_taken(key)).collect())
    }

    /// The alternative keys for a binding: the first key of each action, then the second, and so
    /// on.
    pub fn spellings(&self, binding: &Binding) -> Vec<String> {
        let nth = |action: Action, rank: usize| {
            self.0.iter().filter(|bound| bound.1 == action).nth(rank).map(|bound| bound.0)
        };
        let sets = (0..).map(|rank| {
            binding.actions.iter().filter_map(|entry| nth(entry.1, rank)).collect::<Vec<_>>()
        });
        sets.take_while(|keys| !keys.is_empty()).map(|keys| spelled(&keys)).collect()
    }

    /// Gives the action called `name` these keys and no others, whatever they did before.
    pub fn rebind(&mut self, name: &str, keys: &Literal) -> Result<(), KeymapError> {
        let Some(&(_, action, _)) = all_actions().find(|entry| entry.0 == name) else {
            return Err(KeymapError::UnknownAction(name.to_owned()));
        };
        let names =
            if let Literal::List(names) = keys { &names[..] } else { std::slice::from_ref(keys) };
        let key = |name: String| match Key::named(&name) {
            Some(INTERRUPT | Key::Esc) => Err(KeymapError::Reserved(name)),
            Some(key) => Ok(key),
            None => Err(KeymapError::NotAKey(name)),
        };
        let keys: Vec<Key> =
            names.iter().map(Literal::to_string).map(key).collect::<Result<_, _>>()?;
        self.0.retain(|(key, bound)| *bound != action && !keys.contains(key));
        self.0.extend(keys.into_iter().map(|key| (key, action)));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_declared_key_exists_and_has_one_meaning() {
        let keymap = Keymap::default();
        for &(_, action, names) in BINDINGS.iter().flat_map(|binding| binding.actions) {
            for name in names.split(' ') {
                assert_eq!(keymap.action(Key::named(name).unwrap()), Some(action), "{name}");
            }
        }
    }

    #[test]
    fn rebinding_takes_a_key_from_its_old_action() {
        let mut keymap = Keymap::default();
        keymap.rebind("undo", &Literal::text("h")).unwrap();
        assert_eq!(
            ['h', 'u'].map(|character| keymap.action(Key::Char(character))),
            [Some(Action::Undo), None]
        );
        assert_eq!(keymap.spellings(&BINDINGS[0]), ["←↓↑→", "jkl"]);
        assert_eq!(
            keymap.rebind("udno", &Literal::text("z")).unwrap_err().to_string(),
            "no action is called `udno`. Did you mean `undo`?"
        );
    }
}
