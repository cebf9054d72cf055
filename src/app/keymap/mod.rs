//! Which key asks for which action, after the user's rebinding.

mod action;
mod bindings;

pub use action::Action;
pub use bindings::{Binding, GROUPS, NamedAction};

use crate::base::text::{quoted, suggestion};
use crate::scene::Literal;
use crate::term::Key;

/// The key that quits everywhere. It cannot be rebound.
pub const INTERRUPT: Key = Key::Ctrl('c');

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
    // Two keys would read as a word or a number, unless they are arrows or one letter.
    let is_word = matches!(rests[..], [a, b] if a.is_ascii() && !a.eq_ignore_ascii_case(b));
    let is_tight = is_tight && !is_word;
    prefix.to_owned() + &rests.join(if is_tight { "" } else { " " })
}

fn all_actions() -> impl Iterator<Item = &'static NamedAction> {
    Binding::all().flat_map(|binding| binding.actions)
}

#[derive(Debug, thiserror::Error)]
pub enum KeymapError {
    #[error("no action is called {}.{}", quoted(.0), suggestion(.0, all_actions().map(|named| named.name)).unwrap_or_default())]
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
                .flat_map(|named| keys(named.keys).map(|key| (key, named.action)))
                .collect(),
        )
    }
}

impl Keymap {
    /// A letter of another layout acts by its place on the keyboard, unless it is bound itself.
    pub fn action(&self, key: Key) -> Option<Action> {
        let bound = key.meanings().find_map(|key| self.0.iter().find(|bound| bound.0 == key));
        bound.map(|&(_, action)| action)
    }

    /// The keymap less some keys.
    pub fn without(&self, is_taken: impl Fn(Key) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|&(key, _)| !is_taken(key)).collect())
    }

    /// The first key of each of these actions. It is empty if they have none.
    pub fn spelling(&self, actions: &[NamedAction]) -> String {
        self.spellings(actions).into_iter().next().unwrap_or_default()
    }

    /// The alternative keys for these actions: the first key of each, then the second, and so on.
    pub fn spellings(&self, actions: &[NamedAction]) -> Vec<String> {
        let nth = |action: Action, rank: usize| {
            self.0.iter().filter(|bound| bound.1 == action).nth(rank).map(|bound| bound.0)
        };
        let sets = (0..).map(|rank| {
            actions.iter().filter_map(|named| nth(named.action, rank)).collect::<Vec<_>>()
        });
        sets.take_while(|keys| !keys.is_empty()).map(|keys| spelled(&keys)).collect()
    }

    /// Gives the action called `name` these keys and no others, whatever they did before.
    pub fn rebind(&mut self, name: &str, keys: &Literal) -> Result<(), KeymapError> {
        let Some(&NamedAction { action, .. }) = all_actions().find(|named| named.name == name)
        else {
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
        for &NamedAction { action, keys, .. } in all_actions() {
            for name in keys.split_whitespace() {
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
        assert_eq!(keymap.spellings(GROUPS[0].bindings[0].actions), ["←↓↑→", "jkl"]);
        assert_eq!(
            keymap.rebind("udno", &Literal::text("z")).unwrap_err().to_string(),
            "no action is called `udno`. Did you mean `undo`?"
        );
    }
}
