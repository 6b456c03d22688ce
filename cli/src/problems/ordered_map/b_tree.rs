//! The baseline: a B⁺-tree with nodes about the size of `BTreeMap`'s. It splits full nodes on the
//! way down and, as many databases do, never merges them, which only saves it writes.

use aram::{Array, Element, Error, Memory, aram};

use super::Map;

const WIDTH: usize = 12;

/// In a leaf a slot is a value. Above, it is a child with no key below the slot's key; the first
/// key of such a node is never searched.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Node {
    len: usize,
    /// The next node of its level, or 0, which is always the first leaf.
    next: usize,
    keys: [u64; WIDTH],
    slots: [u64; WIDTH],
}

pub struct BTree<M: Memory> {
    nodes: Array<Node, M>,
    used: usize,
    root: usize,
    /// The levels above the leaves.
    height: usize,
}

#[aram]
impl<M: Memory> BTree<M> {
    /// A tree with room for this many insertions.
    pub fn with_capacity(memory: &M, insertions: usize) -> Result<Self, Error> {
        // A split takes half a node of insertions, or of splits below; and each may add a root.
        let nodes = memory.zeroed(insertions / (WIDTH / 2 - 1) + 64)?.named("B-tree nodes");
        Ok(Self { nodes, used: 1, root: 0, height: 0 })
    }

    /// Where `key` is, or would go, among the keys of `node` from `low` on.
    fn search(&self, node: usize, mut low: usize, key: u64) -> Result<usize, usize> {
        let mut high = self.nodes[node].len;
        while low < high {
            let middle = low.midpoint(high);
            match self.nodes[node].keys[middle] {
                other if other < key => low = middle + 1,
                other if other > key => high = middle,
                _ => return Ok(middle),
            }
        }
        Err(low)
    }

    /// The slot of an inner node that leads to `key`, and the child in it.
    fn child(&self, node: usize, key: u64) -> (usize, usize) {
        let at = self.search(node, 1, key).unwrap_or_else(|after| after - 1);
        (at, self.nodes[node].slots[at] as usize)
    }

    fn leaf(&self, key: u64) -> usize {
        (0..self.height).fold(self.root, |node, _| self.child(node, key).1)
    }

    fn copy(&mut self, (source, from): (usize, usize), (target, to): (usize, usize)) {
        self.nodes[target].keys[to] = self.nodes[source].keys[from];
        self.nodes[target].slots[to] = self.nodes[source].slots[from];
    }

    fn put(&mut self, node: usize, at: usize, key: u64, slot: u64) {
        let len = self.nodes[node].len;
        (at..len).rev().for_each(|from| self.copy((node, from), (node, from + 1)));
        self.nodes[node].keys[at] = key;
        self.nodes[node].slots[at] = slot;
        self.nodes[node].len = len + 1;
    }

    fn allocate(&mut self) -> usize {
        self.used += 1;
        self.used - 1
    }

    /// Splits `full`, which is in slot `at` of `parent`, and returns the half that leads to `key`.
    fn split(&mut self, parent: usize, (at, full): (usize, usize), key: u64) -> usize {
        let (upper, half) = (self.allocate(), WIDTH / 2);
        (0..half).for_each(|to| self.copy((full, half + to), (upper, to)));
        (self.nodes[upper].len, self.nodes[upper].next) = (half, self.nodes[full].next);
        (self.nodes[full].len, self.nodes[full].next) = (half, upper);
        let least = self.nodes[upper].keys[0];
        self.put(parent, at + 1, least, upper as u64);
        if key < least { full } else { upper }
    }
}

#[aram]
impl<M: Memory> Map for BTree<M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<bool, Error> {
        if self.nodes[self.root].len == WIDTH {
            let root = self.allocate();
            self.put(root, 0, 0, self.root as u64);
            (self.root, self.height) = (root, self.height + 1);
        }
        let leaf = (0..self.height).fold(self.root, |node, _| {
            let (at, child) = self.child(node, key);
            if self.nodes[child].len == WIDTH { self.split(node, (at, child), key) } else { child }
        });
        let place = self.search(leaf, 0, key);
        match place {
            Ok(at) => self.nodes[leaf].slots[at] = value,
            Err(at) => self.put(leaf, at, key, value),
        }
        Ok(place.is_err())
    }

    fn get(&self, key: u64) -> Option<u64> {
        let leaf = self.leaf(key);
        self.search(leaf, 0, key).ok().map(|at| self.nodes[leaf].slots[at])
    }

    fn remove(&mut self, key: u64) {
        let leaf = self.leaf(key);
        if let Ok(at) = self.search(leaf, 0, key) {
            let len = self.nodes[leaf].len;
            (at + 1..len).for_each(|from| self.copy((leaf, from), (leaf, from - 1)));
            self.nodes[leaf].len = len - 1;
        }
    }

    fn entries(&self) -> impl Iterator<Item = (u64, u64)> {
        std::iter::successors(Some(self.nodes[0]), |leaf| (leaf.next != 0).then(|| self.nodes[leaf.next]))
            .flat_map(|leaf| leaf.keys.into_iter().zip(leaf.slots).take(leaf.len))
    }
}
