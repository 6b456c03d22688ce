//! The baseline: a B⁺-tree whose node is a page, or about the size of `BTreeMap`'s if that is more. It
//! splits full nodes on the way down and, as many databases do, never merges them, which only saves it
//! writes.

use std::iter;

use aram::{Array, Error, Memory, WORD_BYTES, aram};

use crate::problems::maps::Map;

/// The pairs in a node, where pages do not decide.
const LEAST_NODE: usize = 13;
/// A node is a page only if the cache holds this many, since entries are shifted one by one.
const LEAST_CACHED_PAGES: usize = 2;

/// A node's first pair is its length, and the next node of its level, or 0.
const LEN: usize = 0;
const NEXT: usize = 1;
/// The others are entries. In a leaf a slot is a value. Above, it is a child with no key below the
/// entry's key; the first key of such a node is never searched.
const KEY: usize = 0;
const SLOT: usize = 1;

/// A node is named by the index of its first pair. The first leaf is always node 0.
pub struct BTree<M: Memory> {
    pairs: Array<[u64; 2], M>,
    /// The entries in a full node.
    width: usize,
    used: usize,
    root: usize,
    /// The levels above the leaves.
    height: usize,
    len: usize,
}

#[aram]
impl<M: Memory> BTree<M> {
    /// A tree with room for this many insertions.
    pub fn with_capacity(memory: &M, insertions: usize) -> Result<Self, Error> {
        let page_words = memory.model().page_bytes() / WORD_BYTES;
        let is_cached = memory.small_free() / page_words >= LEAST_CACHED_PAGES;
        let width = if is_cached { LEAST_NODE.max(page_words / 2) } else { LEAST_NODE } - 1;
        // A split takes half a node of insertions on average, or of splits below; and each level may add a root, and
        // a node at its end.
        let nodes = insertions / (width / 2 - 1) + 2 * insertions.max(1).ilog(width / 2) as usize + 5;
        let pairs = memory.zeroed(nodes * (width + 1))?.named("B-tree nodes");
        Ok(Self { pairs, width, used: width + 1, root: 0, height: 0, len: 0 })
    }

    /// The index after the last entry of `node`.
    fn end(&self, node: usize) -> usize {
        node + 1 + self.pairs[node][LEN] as usize
    }

    fn is_full(&self, node: usize) -> bool {
        self.pairs[node][LEN] as usize == self.width
    }

    /// Where `key` is, or would go, among the entries `low..high`.
    fn search(&self, mut low: usize, mut high: usize, key: u64) -> Result<usize, usize> {
        while low < high {
            let middle = low.midpoint(high);
            match self.pairs[middle][KEY] {
                other if other < key => low = middle + 1,
                other if other > key => high = middle,
                _ => return Ok(middle),
            }
        }
        Err(low)
    }

    /// The entry of an inner node that leads to `key`, and the child in it.
    fn child(&self, node: usize, key: u64) -> (usize, usize) {
        let at = self.search(node + 2, self.end(node), key).unwrap_or_else(|after| after - 1);
        (at, self.pairs[at][SLOT] as usize)
    }

    fn leaf(&self, key: u64) -> usize {
        (0..self.height).fold(self.root, |node, _| self.child(node, key).1)
    }

    fn put(&mut self, node: usize, at: usize, entry: [u64; 2]) {
        let end = self.end(node);
        self.pairs.copy_within(at..end, at + 1);
        self.pairs[at] = entry;
        self.pairs[node][LEN] = (end - node) as u64;
    }

    fn allocate(&mut self) -> usize {
        self.used += self.width + 1;
        self.used - self.width - 1
    }

    /// Splits `full`, which is in entry `at` of `parent`, and returns the part that leads to `key`.
    fn split(&mut self, parent: usize, (at, full): (usize, usize), key: u64) -> usize {
        let (upper, next) = (self.allocate(), self.pairs[full][NEXT]);
        // Keys that come in order would otherwise leave every node half empty.
        let kept = match (full, next) {
            (_, 0) if key > self.pairs[full + self.width][KEY] => self.width - 1,
            (0, _) if key < self.pairs[full + 1][KEY] => 1,
            _ => self.width / 2,
        };
        self.pairs.copy_within(full + 1 + kept..full + 1 + self.width, upper + 1);
        self.pairs[upper] = [(self.width - kept) as u64, next];
        self.pairs[full] = [kept as u64, upper as u64];
        let least = self.pairs[upper + 1][KEY];
        self.put(parent, at + 1, [least, upper as u64]);
        if key < least { full } else { upper }
    }
}

#[aram]
impl<M: Memory> Map for BTree<M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error> {
        if self.is_full(self.root) {
            let root = self.allocate();
            self.put(root, root + 1, [0, self.root as u64]);
            (self.root, self.height) = (root, self.height + 1);
        }
        let leaf = (0..self.height).fold(self.root, |node, _| {
            let (at, child) = self.child(node, key);
            if self.is_full(child) { self.split(node, (at, child), key) } else { child }
        });
        match self.search(leaf + 1, self.end(leaf), key) {
            Ok(at) => self.pairs[at][SLOT] = value,
            Err(at) => {
                self.put(leaf, at, [key, value]);
                self.len += 1;
            }
        }
        Ok(())
    }

    fn get(&mut self, key: u64) -> Option<u64> {
        let leaf = self.leaf(key);
        self.search(leaf + 1, self.end(leaf), key).ok().map(|at| self.pairs[at][SLOT])
    }

    fn remove(&mut self, key: u64) -> Result<(), Error> {
        let leaf = self.leaf(key);
        let end = self.end(leaf);
        if let Ok(at) = self.search(leaf + 1, end, key) {
            self.pairs.copy_within(at + 1..end, at);
            self.pairs[leaf][LEN] = (end - leaf - 2) as u64;
            self.len -= 1;
        }
        Ok(())
    }

    fn count(&mut self) -> usize {
        self.len
    }

    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)> {
        iter::successors(Some(0), |&leaf| Some(self.pairs[leaf][NEXT] as usize).filter(|&next| next != 0))
            .flat_map(|leaf| self.pairs.view(leaf + 1..self.end(leaf)))
            .map(|[key, value]| (key, value))
    }
}
