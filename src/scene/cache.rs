//! What one job keeps for the next. It makes rendering faster, and never changes a file or a number.

use std::any::{Any, TypeId};
use std::collections::HashMap;

/// One value of each type. A value holds all that it depends on, so that its user can tell whether it
/// is still valid.
#[derive(Default)]
pub struct Cache {
    values: HashMap<TypeId, Box<dyn Any + Send>>,
    /// The name of the kind that the values were made for.
    kind: &'static str,
}

impl Cache {
    /// Frees what another kind has left, so that memory does not add up over a session.
    pub(super) fn reserve_for(&mut self, kind: &'static str) {
        if self.kind != kind {
            *self = Self { kind, values: HashMap::new() };
        }
    }

    pub(super) fn take<T: Any>(&mut self) -> Option<T> {
        Some(*self.values.remove(&TypeId::of::<T>())?.downcast().ok()?)
    }

    pub(super) fn put<T: Any + Send>(&mut self, value: Option<T>) {
        self.values.extend(value.map(|value| (TypeId::of::<T>(), Box::new(value) as _)));
    }

    /// Runs `work` on the value cached for `key`, calling `make` first if the key has changed.
    pub fn memoized<K: PartialEq + Send + 'static, T: Send + 'static, R, E>(
        &mut self,
        key: K,
        make: impl FnOnce(&K) -> Result<T, E>,
        work: impl FnOnce(&mut T) -> R,
    ) -> Result<R, E> {
        let known = self.take::<(K, T)>().filter(|(known, _)| *known == key);
        let mut value = known.map_or_else(|| make(&key), |(_, value)| Ok(value))?;
        let result = work(&mut value);
        self.put(Some((key, value)));
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_of_two_types_are_both_kept_until_the_kind_changes() {
        let mut cache = Cache::default();
        cache.put(Some(1u8));
        cache.put(Some('a'));
        assert_eq!(cache.take(), Some(1u8));
        cache.reserve_for("other");
        assert_eq!(cache.take::<char>(), None);
    }
}
