//! Undo and redo, over whole values.

use std::collections::VecDeque;

/// The most undo steps that are kept.
const MAX_STEPS: usize = 1000;

#[derive(Debug)]
pub struct History<T> {
    past: VecDeque<T>,
    present: T,
    future: Vec<T>,
}

impl<T: PartialEq> History<T> {
    pub fn new(present: T) -> Self {
        Self { past: VecDeque::new(), present, future: Vec::new() }
    }

    pub fn present(&self) -> &T {
        &self.present
    }

    pub fn present_mut(&mut self) -> &mut T {
        &mut self.present
    }

    /// The earlier values, the latest first.
    pub fn past(&self) -> impl Iterator<Item = &T> {
        self.past.iter().rev()
    }

    /// The number of the present value, from 1, and how many there are.
    pub fn position(&self) -> (usize, usize) {
        (self.past.len() + 1, self.past.len() + 1 + self.future.len())
    }

    /// Adds an undo step, unless nothing changes.
    pub fn push(&mut self, next: T) {
        if next != self.present {
            self.past.push_back(std::mem::replace(&mut self.present, next));
            self.past.drain(..self.past.len().saturating_sub(MAX_STEPS));
            self.future.clear();
        }
    }

    /// Replaces the present value without adding an undo step.
    pub fn amend(&mut self, next: T) {
        self.present = next;
        self.future.clear();
    }

    /// `None` if there is nothing to undo.
    pub fn undo(&mut self) -> Option<()> {
        self.future.push(std::mem::replace(&mut self.present, self.past.pop_back()?));
        Some(())
    }

    /// `None` if there is nothing to redo.
    pub fn redo(&mut self) -> Option<()> {
        self.past.push_back(std::mem::replace(&mut self.present, self.future.pop()?));
        Some(())
    }
}
