//! Changing many elements. Each costs what it does on a `Slice`.

use core::ops::{Bound, RangeBounds};
use core::panic::Location;
use core::slice;

use super::Counted;
use crate::argument::{AsMutSlice, Origins};
use crate::report::{self, Before, read, write};

/// A bulk write is reported in pieces of this size, so that a backend which limits dirty pages can act
/// between them.
const PIECE_BYTES: usize = 64 * 1024;

impl<T> Counted<T> {
    #[track_caller]
    pub fn swap(&mut self, i: usize, j: usize) {
        let line = Location::caller();
        if i == j {
            let element = slice::from_ref(&self.elements[i]);
            (0..2).for_each(|_| _ = report::read_all(element, line));
            return (0..2).for_each(|_| report::copying(element, element, line));
        }
        let _ = (&self.elements[i], &self.elements[j]);
        let [first, second] = self.elements.get_disjoint_mut([i, j]).expect("they differ, and are in bounds");
        report::swap(first, second, line);
    }

    #[track_caller]
    pub fn reverse(&mut self) {
        for front in 0..self.len() / 2 {
            self.swap(front, self.len() - 1 - front);
        }
    }

    #[track_caller]
    pub fn fill_with(&mut self, mut value: impl FnMut() -> T) {
        for element in &mut self.elements {
            write(element, Location::caller(), |element| *element = value());
        }
    }

    #[track_caller]
    pub fn swap_with_slice(&mut self, other: &mut (impl AsMutSlice<T> + ?Sized)) {
        let ((other, origin), line) = (other.__aram_open_mut(), Location::caller());
        assert!(self.len() == other.len(), "destination and source slices have different lengths");
        let pairs = self.elements.iter_mut().zip(other);
        (origin, ()).register(|| pairs.for_each(|(ours, theirs)| report::swap(ours, theirs, line)));
    }

    /// It follows the cycles of the permutation, and so reads and writes each element once.
    #[track_caller]
    pub fn rotate_left(&mut self, count: usize) {
        let (elements, line) = (&mut self.elements, Location::caller());
        let (len, whole) = (elements.len(), 0..size_of::<T>());
        assert!(count <= len, "cannot rotate {len} elements by {count}");
        let (mut start, mut moved) = (0, if count == 0 || count == len { len } else { 0 });
        while moved < len {
            // A `T` cannot be held aside, so the first of the cycle travels in the hole.
            let (mut hole, mut before) = (start, Before::<T>::of(read(&elements[start], line), 0));
            loop {
                moved += 1;
                let next = if hole < len - count { hole + count } else { hole - (len - count) };
                if next == start {
                    break;
                }
                let next_before = Before::of(read(&elements[next], line), 0);
                elements.swap(hole, next);
                before.written(&elements[hole], &whole, line);
                (hole, before) = (next, next_before);
            }
            before.written(&elements[hole], &whole, line);
            start += 1;
        }
    }

    #[track_caller]
    pub fn rotate_right(&mut self, count: usize) {
        assert!(count <= self.len(), "cannot rotate {} elements by {count}", self.len());
        self.rotate_left(self.len() - count);
    }
}

impl<T: Clone> Counted<T> {
    #[track_caller]
    pub fn fill(&mut self, value: T) {
        self.fill_with(|| value.clone());
    }

    #[track_caller]
    pub fn clone_from_slice(&mut self, source: &[T]) {
        assert!(self.len() == source.len(), "destination and source slices have different lengths");
        for (target, value) in self.elements.iter_mut().zip(source) {
            write(target, Location::caller(), |target| target.clone_from(value));
        }
    }
}

impl<T: Copy> Counted<T> {
    /// The attribute has read a counted `source` already.
    #[track_caller]
    pub fn copy_from_slice(&mut self, source: &[T]) {
        if self.len() != source.len() {
            return self.elements.copy_from_slice(source);
        }
        let piece = PIECE_BYTES.div_ceil(size_of::<T>().max(1));
        for (target, values) in self.elements.chunks_mut(piece).zip(source.chunks(piece)) {
            report::copying(target, values, Location::caller());
            target.copy_from_slice(values);
        }
    }

    #[track_caller]
    pub fn copy_within(&mut self, source: impl RangeBounds<usize>, target: usize) {
        let start = source.start_bound().cloned();
        let len = self.elements[(start, source.end_bound().cloned())].len();
        let start = self.len() - self.elements[(start, Bound::Unbounded)].len();
        assert!(target <= self.len() - len, "dest is out of bounds");
        for step in 0..len {
            let offset = if target <= start { step } else { len - 1 - step };
            let value = self[start + offset];
            write(&mut self.elements[target + offset], Location::caller(), |element| *element = value);
        }
    }
}

impl Counted<u8> {
    #[track_caller]
    pub fn make_ascii_lowercase(&mut self) {
        self.change_each(u8::make_ascii_lowercase);
    }

    #[track_caller]
    pub fn make_ascii_uppercase(&mut self) {
        self.change_each(u8::make_ascii_uppercase);
    }

    #[track_caller]
    fn change_each(&mut self, change: fn(&mut u8)) {
        for byte in &mut self.elements {
            read(byte, Location::caller());
            write(byte, Location::caller(), change);
        }
    }
}
