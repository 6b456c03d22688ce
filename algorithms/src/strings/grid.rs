//! The implicit grid whose shortest path is the edit distance.
//!
//! The shorter string runs down and the longer one across. Node (i, j) follows i letters of the
//! one and j of the other, so a range of letters `i..j` spans the nodes `i..=j`.

use core::cell::Cell;

use super::{Alignment, Costs, Edit, Script};
use crate::cost::Validator;
use crate::layer::Window;
use crate::prelude::*;

/// Progress is reported about once in this many nodes.
const NODES_PER_REPORT: usize = 1 << 22;

/// Part of a string, read forwards or backwards.
pub(crate) struct Text<'a, T, M> {
    string: &'a Slice<T, M>,
    /// A copy of the string in small memory, or nothing.
    held: &'a [T],
    start: usize,
    len: usize,
    reversed: bool,
}

impl<T, M> Clone for Text<'_, T, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, M> Copy for Text<'_, T, M> {}

impl<'a, T: Element, M: Memory> Text<'a, T, M> {
    pub fn new(string: &'a Slice<T, M>) -> Self {
        Self { string, held: &[], start: 0, len: string.len(), reversed: false }
    }

    pub fn len(self) -> usize {
        self.len
    }

    #[inline(always)]
    #[track_caller]
    pub fn at(self, index: usize) -> T {
        let Some(&letter) = self.held.get(self.position(index)) else {
            return self.string[self.position(index)];
        };
        self.string.memory().charge_small(words_of::<T>());
        letter
    }

    fn position(self, index: usize) -> usize {
        self.start + if self.reversed { self.len - 1 - index } else { index }
    }

    pub fn part(self, range: Range<usize>) -> Self {
        let skipped = if self.reversed { self.len - range.end } else { range.start };
        Self { start: self.start + skipped, len: range.len(), ..self }
    }

    pub fn halves(self) -> (Self, Self) {
        (self.part(0..self.len / 2), self.part(self.len / 2..self.len))
    }

    /// The same letters, from a copy of them in small memory.
    pub fn holding(self, held: &'a [T]) -> Self {
        Self { held, start: 0, reversed: false, ..self }
    }

    pub fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    pub fn letters(self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        (0..self.len).map(move |index| self.at(index))
    }
}

/// Parts of one string, read through a window in small memory.
pub(super) struct Letters<'a, T: Element, M: Memory> {
    pub text: Text<'a, T, M>,
    window: Window<'a, T, M>,
}

impl<'a, T: Element, M: Memory> Letters<'a, T, M> {
    pub fn new(text: Text<'a, T, M>, capacity: usize) -> Result<Self> {
        Ok(Self { text, window: Window::new(text.string, if text.held.is_empty() { capacity } else { 0 })? })
    }

    #[inline(always)]
    #[track_caller]
    pub fn at(&mut self, index: usize) -> T {
        if self.text.held.is_empty() {
            self.window.at(self.text.position(index))
        } else {
            self.text.at(index)
        }
    }

    /// Fills `target` with a function of the letters from `start` on.
    #[inline(always)]
    #[track_caller]
    pub fn map_into<U>(&mut self, start: usize, target: &mut [U], mut map: impl FnMut(T) -> U) {
        let first = self.text.start + start;
        match self.window.held(first..first + target.len()).filter(|_| !self.text.reversed) {
            Some(letters) => {
                self.text.string.memory().charge_small(letters.len() * words_of::<T>());
                for (place, &letter) in target.iter_mut().zip(letters) {
                    *place = map(letter);
                }
            }
            None => {
                for (place, index) in target.iter_mut().zip(start..) {
                    *place = map(self.at(index));
                }
            }
        }
    }

    /// The whole string, if the window has room for it.
    pub fn whole(&mut self) -> Option<&[T]> {
        self.window.whole()
    }

    /// Asks the window to keep the letters from `index` on, in a text that runs forwards.
    pub fn keep_from(&mut self, index: usize) {
        self.window.keep_from(self.text.start + index);
    }

    /// Whether going back to the string's start would read it again.
    pub fn has_left_start(&self) -> bool {
        self.window.has_left_start()
    }
}

/// Two strings, and the weights of the edges between their nodes.
pub(crate) struct Grid<'a, T, K, M> {
    pub down: Text<'a, T, M>,
    pub across: Text<'a, T, M>,
    pub costs: &'a K,
    /// Whether the second string runs down.
    pub transposed: bool,
    validator: Validator,
    nodes_done: Cell<usize>,
    nodes_expected: Cell<usize>,
}

impl<'a, T: Element, K: Costs<T>, M: Memory> Grid<'a, T, K, M> {
    pub fn new(a: &'a Slice<T, M>, b: &'a Slice<T, M>, costs: &'a K) -> Self {
        let transposed = a.len() > b.len();
        let (down, across) = if transposed { (b, a) } else { (a, b) };
        Self {
            down: Text::new(down),
            across: Text::new(across),
            costs,
            transposed,
            validator: Validator::default(),
            nodes_done: Cell::new(0),
            nodes_expected: Cell::new(a.len().saturating_mul(b.len())),
        }
    }

    /// The same grid, which takes its letters from copies of the two strings in small memory.
    pub fn holding(mut self, a: &'a [T], b: &'a [T]) -> Self {
        (self.down.held, self.across.held) = if self.transposed { (b, a) } else { (a, b) };
        self
    }

    pub fn memory(&self) -> &'a M {
        self.down.string.memory()
    }

    /// The weight of a vertical edge.
    #[inline(always)]
    pub fn step_down(&self, letter: T) -> K::Cost {
        self.validator.check(if self.transposed {
            self.costs.insert(letter)
        } else {
            self.costs.delete(letter)
        })
    }

    /// The weight of a horizontal edge.
    #[inline(always)]
    pub fn step_across(&self, letter: T) -> K::Cost {
        self.validator.check(if self.transposed {
            self.costs.delete(letter)
        } else {
            self.costs.insert(letter)
        })
    }

    /// The weight of a diagonal edge.
    #[inline(always)]
    pub fn step_diagonally(&self, down: T, across: T) -> K::Cost {
        let (from, to) = if self.transposed { (across, down) } else { (down, across) };
        self.validator.check(self.costs.substitute(from, to))
    }

    /// Returns `distance`, unless it has overflowed or an edge had an invalid weight.
    pub fn accept(&self, distance: K::Cost) -> Result<K::Cost> {
        self.validator.accept(distance, "the edit distance")
    }

    /// Makes room in the progress reports for a traceback, which may visit every node again.
    pub fn expect_traceback(&self) {
        self.nodes_expected.set(self.nodes_expected.get().saturating_mul(2));
    }

    /// Notes that `nodes` more are done.
    #[inline]
    pub fn progress(&self, nodes: usize) {
        let before = self.nodes_done.get();
        let (done, expected) = (before.saturating_add(nodes), self.nodes_expected.get());
        self.nodes_done.set(done);
        if done / NODES_PER_REPORT != before / NODES_PER_REPORT {
            self.memory().progress(done.min(expected), expected);
        }
    }
}

/// A path through a grid, recorded from its end back to its start.
pub(super) struct Path<'a, T, K: Costs<T>, M: Memory> {
    pub grid: &'a Grid<'a, T, K, M>,
    script: Script<M>,
    cost: K::Cost,
}

impl<'a, T: Element + PartialEq, K: Costs<T>, M: Memory> Path<'a, T, K, M> {
    pub fn new(grid: &'a Grid<'a, T, K, M>) -> Result<Self> {
        let script = Script::new(grid.memory(), grid.down.len() + grid.across.len())?;
        Ok(Self { grid, script, cost: K::Cost::ZERO })
    }

    pub fn prepend_down(&mut self, letter: T) {
        self.prepend(
            if self.grid.transposed { Edit::Insert } else { Edit::Delete },
            self.grid.step_down(letter),
        );
    }

    pub fn prepend_across(&mut self, letter: T) {
        self.prepend(
            if self.grid.transposed { Edit::Delete } else { Edit::Insert },
            self.grid.step_across(letter),
        );
    }

    pub fn prepend_diagonal(&mut self, down: T, across: T) {
        self.prepend(Edit::pairing(down, across), self.grid.step_diagonally(down, across));
    }

    pub fn finish(self) -> Result<Alignment<K::Cost, M>> {
        Ok(self.script.finish(self.grid.accept(self.cost)?))
    }

    fn prepend(&mut self, edit: Edit, cost: K::Cost) {
        self.script.prepend(edit);
        self.cost = self.cost.plus(cost);
    }
}
