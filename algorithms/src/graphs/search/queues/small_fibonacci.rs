//! The paper's own [`Bounded`] queue: a Fibonacci heap over slots, and a hash table that finds a
//! vertex's slot. A full queue keeps its lesser half, and is rebuilt in linear time. An offer takes O(1)
//! amortised, expected steps.

use core::mem::replace;

use aram_core::SmallMemory;

use super::bounded::UNBOUNDED;
use super::{Bounded, Entry, FibonacciHeap, Least, Queue, fibonacci_heap};
use crate::graphs::known::hash;
use crate::layer::plain;
use crate::prelude::*;

const END: usize = u32::MAX as usize;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Slot {
    rank: u64,
    vertex: u32,
    parent: u32,
    /// The next slot in its bucket's chain, or in the chain of free ones.
    next: u32,
}

impl Slot {
    fn entry(&self) -> Entry {
        Entry { rank: self.rank, vertex: self.vertex as usize }
    }
}

pub(crate) struct SmallFibonacci<M: Memory> {
    heap: FibonacciHeap<u64, SmallMemory<M>>,
    slots: Small<Slot, M>,
    buckets: Small<u32, M>,
    free: usize,
    bound: Entry,
}

#[aram]
impl<M: Memory> SmallFibonacci<M> {
    /// The largest queue that fits, given at least 17 free words.
    pub(crate) fn new(memory: &M, vertices: usize) -> Result<Self> {
        let bytes = free_bytes(memory);
        let slot_bytes = size_of::<Slot>() + size_of::<u32>();
        let mut len = (bytes / (slot_bytes + fibonacci_heap::node_bytes::<u64>())).min(vertices + 1).max(2);
        while len * slot_bytes + fibonacci_heap::bytes::<u64>(len) > bytes && len > 2 {
            len -= 1;
        }
        let heap = FibonacciHeap::new(&SmallMemory::new(memory), len)?;
        let (slots, buckets) = (memory.small(len)?, memory.small(len)?);
        let mut queue = Self { heap, slots, buckets, free: END, bound: UNBOUNDED };
        queue.rebuild(0);
        Ok(queue)
    }

    /// Makes the heap and the chains anew, from the first `kept` slots.
    fn rebuild(&mut self, kept: usize) {
        self.heap.clear();
        self.buckets.fill(END as u32);
        self.free = END;
        for slot in kept..self.slots.len() {
            self.slots[slot].next = replace(&mut self.free, slot) as u32;
        }
        (0..kept).for_each(|slot| self.enter(slot));
    }

    fn enter(&mut self, slot: usize) {
        let Entry { rank, vertex } = self.slots[slot].entry();
        let bucket = hash(vertex, self.buckets.len());
        self.slots[slot].next = self.buckets[bucket];
        self.buckets[bucket] = slot as u32;
        self.heap.add(slot, rank);
    }

    /// The slot of `vertex` or else [`END`], and the one before it in its chain.
    fn find(&self, vertex: usize) -> (usize, usize) {
        let (mut slot, mut before) = (self.buckets[hash(vertex, self.buckets.len())] as usize, END);
        while slot != END && self.slots[slot].vertex as usize != vertex {
            (slot, before) = (self.slots[slot].next as usize, slot);
        }
        (slot, before)
    }

    fn halve(&mut self) {
        let (kept, mut comparisons) = (self.slots.len() / 2, 0);
        let bound = plain::select(self.slots.as_mut_slice(), kept - 1, |a, b| {
            comparisons += 1;
            a.entry().cmp(&b.entry())
        });
        self.bound = bound.entry();
        self.slots.memory().charge_small(2 * comparisons * words_of::<Slot>());
        self.rebuild(kept);
    }
}

#[aram]
impl<M: Memory> Bounded for SmallFibonacci<M> {
    fn bound(&self) -> Entry {
        self.bound
    }

    fn lift_bound(&mut self) -> bool {
        replace(&mut self.bound, UNBOUNDED) != UNBOUNDED
    }

    fn holds(&self, vertex: usize) -> bool {
        self.find(vertex).0 != END
    }

    fn offer(&mut self, entry: Entry, parent: usize) {
        if entry > self.bound {
            return;
        }
        let (slot, _) = self.find(entry.vertex);
        if slot != END {
            if entry.rank < self.slots[slot].rank {
                self.slots[slot].rank = entry.rank;
                self.slots[slot].parent = parent as u32;
                self.heap.lower(slot, entry.rank);
            }
        } else if self.free == END {
            self.halve();
            self.offer(entry, parent);
        } else {
            let slot = self.free;
            self.free = self.slots[slot].next as usize;
            self.slots[slot] =
                Slot { rank: entry.rank, vertex: entry.vertex as u32, parent: parent as u32, next: 0 };
            self.enter(slot);
        }
    }

    fn begin_pop(&mut self) -> Option<Least> {
        let (slot, _) = self.heap.pop()?;
        let held = self.slots[slot];
        Some(Least { entry: held.entry(), parent: held.parent as usize, slot })
    }

    fn finish_pop(&mut self, Least { entry, slot, .. }: Least) {
        let (bucket, after) = (hash(entry.vertex, self.buckets.len()), self.slots[slot].next);
        match self.find(entry.vertex) {
            (_, END) => self.buckets[bucket] = after,
            (_, before) => self.slots[before].next = after,
        }
        self.slots[slot].next = replace(&mut self.free, slot) as u32;
        self.heap.reset(slot);
    }
}
