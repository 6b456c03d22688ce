//! The settled vertices. With the result they are all the state that a search needs, so one strategy
//! can take over from another.

use num_traits::Zero;

use super::{Marks, Offer, Report, Search};
use crate::graph::LazyArc;
use crate::graphs::{Known, known};
use crate::prelude::*;

/// Of the least small memory that a search needs, the words that a region may take. The rest is its queue's.
const OWN_WORDS: usize = 7;
/// The marks take one word in so many.
const MARKS_SHARE: usize = 32;

/// Of the arcs that their weight rules out, one in so many has its head read to estimate the exits.
const SAMPLE: u64 = 16;

pub(crate) struct Region<M: Memory> {
    pub known: Known<M>,
    /// A block is marked while an arc may lead from one of its settled vertices to an unsettled one.
    pub marks: Marks<M>,
    /// The rank of the last key settled.
    pub front: u64,
    pub len: usize,
}

/// Takes an arc that leaves the region, and returns the greatest rank that it still wants.
pub(crate) type Taker<'a, S, K, M> = dyn FnMut(&mut S, &mut Known<M>, Offer<K>) -> Result<u64> + 'a;

impl<M: Memory> Region<M> {
    /// An empty region, for the algorithm `name`, which needs `least` free words in all.
    pub(crate) fn new(name: &'static str, memory: &M, vertices: usize, least: usize) -> Result<Self> {
        let mark_words = memory.require_small(name, least)?.div_ceil(MARKS_SHARE);
        Self::with_marks(memory, vertices, least, mark_words)
    }

    /// The same with one word of marks, for a search that scans it at most once.
    pub(crate) fn coarse(name: &'static str, memory: &M, vertices: usize, least: usize) -> Result<Self> {
        memory.require_small(name, least)?;
        Self::with_marks(memory, vertices, least, 1)
    }

    fn with_marks(memory: &M, vertices: usize, least: usize, mark_words: usize) -> Result<Self> {
        let queue_words = least - OWN_WORDS;
        let words = known::words(Machine::of(memory), vertices, queue_words + mark_words);
        let known = Known::within(memory, vertices, words)?;
        Ok(Self { known, marks: Marks::new(memory, vertices, mark_words)?, front: 0, len: 0 })
    }

    /// The region of the vertices that are `known`, all of them, of which the last had a key of the rank `front`.
    pub(crate) fn of(memory: &M, vertices: usize, known: Known<M>, front: u64) -> Result<Self> {
        let marks = Marks::new(memory, vertices, memory.small_free().div_ceil(MARKS_SHARE))?;
        let mut region = Self { known, marks, front, len: 0 };
        for vertex in 0..vertices {
            if region.known.has(vertex) {
                region.add(vertex, front);
            }
        }
        Ok(region)
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, vertex: usize, rank: u64) {
        self.known.add(vertex);
        self.marks.mark(vertex);
        (self.front, self.len) = (rank, self.len + 1);
    }

    /// Whether `vertex` is settled, given that the result holds no tentative key.
    pub(crate) fn has<W: Weight>(&self, search: &impl Search<W, M>, vertex: usize) -> bool {
        self.known.has(vertex) || !self.known.is_exact() && search.stored_key(vertex).is_some()
    }

    pub(crate) fn next_root<W: Weight>(&self, search: &mut impl Search<W, M>) -> Option<usize> {
        loop {
            let root = search.next_root()?;
            if self.len == 0 || !self.has(search, root) {
                return Some(root);
            }
        }
    }

    /// Offers `take` each arc from a settled vertex to an unsettled one, if its key is within the bound that `take`
    /// last returned. `take` may store tentative keys. It reports about what it read, and about how many arcs lead out.
    ///
    /// The scan reads as little as it can. It skips the unmarked blocks, the vertices so far behind the front that
    /// no arc of theirs can pass it, and the heads of arcs whose key is more than `take` still wants.
    pub(crate) fn scan<W: Weight, S: Search<W, M>>(
        &mut self,
        graph: &Graph<W, M>,
        search: &mut S,
        take: &mut Taker<'_, S, S::Key, M>,
    ) -> Result<Report> {
        let exact = self.known.is_exact();
        let head_is_free = exact && LazyArc::<W, M>::IS_ONE_WORD;
        let head_reads = u64::from(!LazyArc::<W, M>::IS_ONE_WORD) + u64::from(!exact);
        // If keys only grow, an arc whose key ranks below the front ends at a settled vertex, and a stored key above
        // it is tentative.
        let (stale_below, final_up_to) = if S::MONOTONE { (self.front, self.front) } else { (0, u64::MAX) };
        let final_key =
            |search: &S, vertex| search.stored_key(vertex).filter(|key| key.rank() <= final_up_to);
        let (mut scan, mut bound, mut from, mut ruled_out) = (Report::default(), u64::MAX, 0, 0);
        while let Some(block) = self.marks.take_from(from) {
            from = block.end;
            for tail in block {
                if exact && !self.known.has(tail) {
                    continue;
                }
                let needs_key = S::MONOTONE || !exact;
                scan.reads += u64::from(needs_key);
                let tail_key = if needs_key { final_key(search, tail) } else { Some(Zero::zero()) };
                let Some(tail_key) = tail_key else { continue };
                if search.greatest_offer(graph, tail_key).is_some_and(|key| key.rank() < stale_below) {
                    continue;
                }
                // Whether an arc of this tail may still lead out of the region.
                let (arcs, mut open) = (graph.span(tail), false);
                scan.reads += 1 + arcs.len() as u64;
                for position in arcs {
                    let arc = graph.arc(position);
                    let Some(key) = search.key(tail, tail_key, &arc) else { continue };
                    // Most arcs are judged by their weight alone.
                    let unwanted = key.rank() > bound && !head_is_free;
                    ruled_out += u64::from(unwanted);
                    open |= unwanted;
                    if key.rank() < stale_below || unwanted && ruled_out % SAMPLE != 0 {
                        continue;
                    }
                    let head = arc.head();
                    scan.reads += head_reads;
                    if self.known.has(head) || !exact && final_key(search, head).is_some() {
                        continue;
                    }
                    (open, scan.waiting) = (true, scan.waiting + if unwanted { SAMPLE } else { 1 });
                    if key.rank() <= bound {
                        bound = take(search, &mut self.known, Offer { vertex: head, key, parent: tail })?;
                    }
                }
                if open {
                    self.marks.mark(tail);
                }
            }
        }
        Ok(scan)
    }
}
