//! Remembers the last few results of a slow, pure function.

use std::collections::VecDeque;
use std::sync::{Mutex, PoisonError};

const KEPT: usize = 24;

pub struct Memo<Key, Value>(Mutex<VecDeque<(Key, Value)>>);

impl<Key: PartialEq, Value: Clone> Memo<Key, Value> {
    pub const fn new() -> Self {
        Self(Mutex::new(VecDeque::new()))
    }

    /// No lock is held while `work` runs, so two threads may both do it once.
    pub fn get(&self, key: Key, work: impl FnOnce(&Key) -> Value) -> Value {
        let recent = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = {
            let mut recent = recent();
            recent
                .iter()
                .position(|(own, _)| *own == key)
                .and_then(|at| recent.remove(at))
                .map(|entry| {
                    let value = entry.1.clone();
                    recent.push_front(entry);
                    value
                })
        };
        known.unwrap_or_else(|| {
            let value = work(&key);
            let mut recent = recent();
            recent.truncate(KEPT - 1);
            recent.push_front((key, value.clone()));
            value
        })
    }
}
