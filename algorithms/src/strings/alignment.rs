//! An edit script, packed 21 steps to a word.

use core::iter;

use crate::prelude::*;

/// Two bits for the edit, and [`OPENS_GAP`].
const STEP_BITS: usize = 3;
const STEPS_PER_WORD: usize = 64 / STEP_BITS;
/// Keeps a gap apart from one of the same kind just before it.
const OPENS_GAP: u64 = 4;
const EDITS: [Edit; 4] = [Edit::Keep, Edit::Substitute, Edit::Insert, Edit::Delete];

/// One step in turning the first string into the second. These four are all there can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edit {
    /// The next letters of the two strings are paired, and equal.
    Keep,
    /// The next letters of the two strings are paired, and differ.
    Substitute,
    /// The next letter of the second string is added.
    Insert,
    /// The next letter of the first string is dropped.
    Delete,
}

impl Edit {
    /// Its letter in a CIGAR string whose reference is the first string: `=`, `X`, `I` or `D`.
    pub const fn symbol(self) -> char {
        match self {
            Self::Keep => '=',
            Self::Substitute => 'X',
            Self::Insert => 'I',
            Self::Delete => 'D',
        }
    }

    pub(crate) fn pairing<T: PartialEq>(first: T, second: T) -> Self {
        if first == second { Self::Keep } else { Self::Substitute }
    }
}

/// A cheapest way to turn one string into another. It lives in large memory, 21 edits to a word.
pub struct Alignment<C, M: Memory> {
    cost: C,
    /// The last step comes first, as tracebacks find them.
    words: Array<u64, M>,
    len: usize,
}

impl<C: Cost, M: Memory> Alignment<C, M> {
    /// The total cost of the edits.
    pub fn cost(&self) -> C {
        self.cost
    }

    /// The edit script, from the start of the strings.
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        self.steps().map(edit_of)
    }

    /// The script as runs of one edit, with their lengths. Gaps that were priced apart stay apart.
    pub fn runs(&self) -> impl Iterator<Item = (Edit, usize)> {
        let mut steps = self.steps().peekable();
        iter::from_fn(move || {
            let edit = edit_of(steps.next()?);
            Some((edit, 1 + iter::from_fn(|| steps.next_if_eq(&(edit as u64))).count()))
        })
    }

    /// The runs as a CIGAR string such as `3=1X2I`, with the first string as the reference.
    pub fn cigar(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.runs().try_for_each(|(edit, len)| write!(f, "{len}{}", edit.symbol())))
    }

    /// The letters that are kept: a subsequence common to both strings.
    ///
    /// # Panics
    /// If `first` is shorter than the first string that was aligned.
    pub fn common<T: Element>(&self, first: &Slice<T, M>) -> impl Iterator<Item = T> {
        let consumed = self.edits().filter(|&edit| edit != Edit::Insert);
        consumed.enumerate().filter(|&(_, edit)| edit == Edit::Keep).map(|(index, _)| first[index])
    }

    fn steps(&self) -> impl Iterator<Item = u64> {
        (0..self.len.div_ceil(STEPS_PER_WORD)).rev().flat_map(|index| {
            let word = self.words[index];
            let steps = STEPS_PER_WORD.min(self.len - index * STEPS_PER_WORD);
            (0..steps).rev().map(move |step| word >> (step * STEP_BITS) & ((1 << STEP_BITS) - 1))
        })
    }
}

impl<C: Cost, M: Memory> fmt::Debug for Alignment<C, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Alignment({} at cost {:?})", self.cigar(), self.cost)
    }
}

fn edit_of(step: u64) -> Edit {
    EDITS[(step & !OPENS_GAP) as usize]
}

/// An [`Alignment`] being written, from its last edit to its first.
pub(crate) struct Script<M: Memory> {
    words: Array<u64, M>,
    len: usize,
    pending: u64,
}

impl<M: Memory> Script<M> {
    /// Room for aligning strings of this many letters together.
    pub fn new(memory: &M, letters: usize) -> Result<Self> {
        Ok(Self {
            words: memory.uncleared(letters.div_ceil(STEPS_PER_WORD))?.named("alignment"),
            len: 0,
            pending: 0,
        })
    }

    pub fn prepend(&mut self, edit: Edit) {
        self.prepend_step(edit as u64);
    }

    pub fn prepend_gap(&mut self, edit: Edit, len: usize) {
        (1..len).for_each(|_| self.prepend(edit));
        self.prepend_step(edit as u64 | OPENS_GAP);
    }

    pub fn finish<C>(mut self, cost: C) -> Alignment<C, M> {
        if !self.len.is_multiple_of(STEPS_PER_WORD) {
            self.words.set(self.len / STEPS_PER_WORD, self.pending);
        }
        Alignment { cost, words: self.words, len: self.len }
    }

    fn prepend_step(&mut self, step: u64) {
        self.pending |= step << (self.len % STEPS_PER_WORD * STEP_BITS);
        self.len += 1;
        if self.len.is_multiple_of(STEPS_PER_WORD) {
            self.words.set(self.len / STEPS_PER_WORD - 1, core::mem::take(&mut self.pending));
        }
    }
}
