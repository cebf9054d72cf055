//! Remembers the latest results of a pure function, so that a value need not carry what follows from it.

use std::sync::{Mutex, PoisonError};

/// This many results are kept.
const CAPACITY: usize = 32;

/// Arguments and their results, the most recently used last.
pub struct Memo<K, V>(Mutex<Vec<(K, V)>>);

impl<K: Clone + PartialEq, V: Clone> Memo<K, V> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    /// The result for `key`. Other threads do not wait while it is computed.
    pub fn get(&self, key: &K, compute: impl FnOnce() -> V) -> V {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut entries = lock();
        if let Some(index) = entries.iter().rposition(|(known, _)| known == key) {
            let value = entries[index].1.clone();
            entries[index..].rotate_left(1);
            return value;
        }
        drop(entries);
        let value = compute();
        let mut entries = lock();
        if entries.len() == CAPACITY {
            entries.remove(0);
        }
        entries.push((key.clone(), value.clone()));
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_result_that_was_used_longest_ago_is_forgotten_first() {
        let memo = Memo::new();
        for key in (0..CAPACITY).chain([0, CAPACITY]) {
            memo.get(&key, || "first");
        }
        assert_eq!([0, 1].map(|key| memo.get(&key, || "again")), ["first", "again"]);
    }
}
