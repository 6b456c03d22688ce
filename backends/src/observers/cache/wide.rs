//! Sets of any size: a hash table finds a line, and linked lists order the lines by last use.

use rustc_hash::FxHashMap;

use super::{Eviction, Outcome};

/// Each set has one circular list of clean lines and one of dirty lines, so that either policy
/// finds its victim in constant time. Nodes `2·set` and `2·set + 1` are their sentinels.
#[derive(Debug)]
pub struct WideSets {
    nodes: Vec<Node>,
    node_of: FxHashMap<u64, usize>,
    /// Nodes whose lines were discarded.
    spare: Vec<usize>,
    occupied: Vec<usize>,
    ways: usize,
    clock: u64,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    line: u64,
    dirty: bool,
    last_use: u64,
    newer: usize,
    older: usize,
}

impl Node {
    /// A sentinel's last use is in the future, so an empty list never has the oldest line.
    fn alone(index: usize) -> Self {
        Self { line: 0, dirty: false, last_use: u64::MAX, newer: index, older: index }
    }
}

impl WideSets {
    pub fn new(sets: usize, ways: usize) -> Self {
        let nodes = (0..2 * sets).map(Node::alone).collect();
        Self {
            nodes,
            node_of: FxHashMap::default(),
            spare: Vec::new(),
            occupied: vec![0; sets],
            ways,
            clock: 0,
        }
    }

    pub fn touch(&mut self, set: usize, line: u64, dirty: bool, eviction: Eviction) -> Outcome {
        if let Some(&node) = self.node_of.get(&line) {
            let was_dirty = self.unlink(node).dirty;
            self.link(node, set, line, dirty || was_dirty);
            return Outcome::Hit;
        }
        let mut written_back = None;
        let node = if self.occupied[set] < self.ways {
            self.occupied[set] += 1;
            self.spare.pop().unwrap_or_else(|| {
                self.nodes.push(Node::alone(self.nodes.len()));
                self.nodes.len() - 1
            })
        } else {
            let node = self.victim(set, eviction);
            let evicted = self.unlink(node);
            self.node_of.remove(&evicted.line);
            written_back = evicted.dirty.then_some(evicted.line);
            node
        };
        self.node_of.insert(line, node);
        self.link(node, set, line, dirty);
        Outcome::Miss { written_back }
    }

    pub fn is_dirty(&self, line: u64) -> bool {
        self.node_of.get(&line).is_some_and(|&node| self.nodes[node].dirty)
    }

    pub fn discard(&mut self, set: usize, line: u64) {
        if let Some(node) = self.node_of.remove(&line) {
            self.unlink(node);
            self.nodes[node] = Node::alone(node);
            self.spare.push(node);
            self.occupied[set] -= 1;
        }
    }

    /// Empties every set, and returns the lines that were dirty.
    pub fn drain(&mut self) -> Vec<u64> {
        let dirty = self.nodes.iter().filter(|node| node.dirty).map(|node| node.line).collect();
        *self = Self::new(self.occupied.len(), self.ways);
        dirty
    }

    fn victim(&self, set: usize, eviction: Eviction) -> usize {
        let (clean, dirty) = (self.nodes[2 * set].newer, self.nodes[2 * set + 1].newer);
        let evict_clean = match eviction {
            Eviction::Lru => self.nodes[clean].last_use < self.nodes[dirty].last_use,
            Eviction::CleanFirst => clean != 2 * set,
        };
        if evict_clean { clean } else { dirty }
    }

    fn unlink(&mut self, index: usize) -> Node {
        let node = self.nodes[index];
        self.nodes[node.newer].older = node.older;
        self.nodes[node.older].newer = node.newer;
        node
    }

    fn link(&mut self, index: usize, set: usize, line: u64, dirty: bool) {
        let sentinel = 2 * set + usize::from(dirty);
        let newest = std::mem::replace(&mut self.nodes[sentinel].older, index);
        self.nodes[newest].newer = index;
        self.clock += 1;
        self.nodes[index] = Node { line, dirty, last_use: self.clock, newer: sentinel, older: newest };
    }
}
