//! Fredman and Tarjan's heap, in any memory: O(1) amortised accesses to insert or lower a key,
//! and O(log n) to pop. About as many of them are writes as reads.
//!
//! The roots that the last pop linked stay in its table of one root for each degree, in small
//! memory. Newer roots wait in a list for the next pop.

use super::Queue;
use crate::prelude::*;

/// Enough for the table of any graph.
pub(crate) const SMALL_WORDS: usize = 24;

/// A tree of degree d has at least as many nodes as the Fibonacci number F(d + 2).
fn degrees(nodes: usize) -> usize {
    let least_sizes = core::iter::successors(Some((1u64, 2)), |&(size, next)| Some((next, size + next)));
    least_sizes.take_while(|&(size, _)| size <= nodes as u64).count()
}

pub(super) const fn node_bytes<K>() -> usize {
    size_of::<Node<K>>()
}

/// The size of a heap with its table.
pub(super) fn bytes<K>(nodes: usize) -> usize {
    nodes * node_bytes::<K>() + degrees(nodes) * size_of::<u32>()
}

/// Vertex `v` is node `v + 1`, so that a fresh node is a tree of its own. Node 0 takes no room.
const NIL: usize = 0;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Node<K> {
    key: K,
    place: Place,
    family: Family,
    /// The sibling before; meaningless in a root or a first child.
    previous: u32,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Place {
    parent: u32,
    /// The next sibling, or the next waiting root.
    next: u32,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Family {
    first_child: u32,
    degree: u16,
    /// 1 if the node has lost a child since it became one.
    bereaved: u16,
}

pub(crate) struct FibonacciHeap<K: Weight, M: Memory> {
    nodes: Array<Node<K>, M>,
    by_degree: Small<u32, M>,
    /// One bit for each entry of `by_degree` that holds a root.
    occupied: u64,
    waiting: usize,
}

#[aram]
impl<K: Weight, M: Memory> FibonacciHeap<K, M> {
    pub(crate) fn new(memory: &M, vertices: usize) -> Result<Self> {
        let nodes = memory.zeroed(vertices)?.named("Fibonacci heap");
        Ok(Self { nodes, by_degree: memory.small(degrees(vertices))?, occupied: 0, waiting: NIL })
    }

    pub(super) fn clear(&mut self) {
        (0..self.nodes.len()).for_each(|vertex| self.reset(vertex));
        (self.occupied, self.waiting) = (0, NIL);
    }

    /// Lets a vertex that was popped be added again.
    pub(super) fn reset(&mut self, vertex: usize) {
        self.nodes[vertex].family = Family { first_child: NIL as u32, degree: 0, bereaved: 0 };
    }

    pub(super) fn add(&mut self, vertex: usize, key: K) {
        self.nodes[vertex].key = key;
        self.add_root(vertex + 1);
    }

    pub(super) fn lower(&mut self, vertex: usize, key: K) {
        self.nodes[vertex].key = key;
        let place = self.nodes[vertex].place;
        if place.parent as usize != NIL && key < { self.nodes[place.parent as usize - 1].key } {
            self.cut(vertex + 1, place);
        }
    }

    fn add_root(&mut self, node: usize) {
        self.nodes[node - 1].place = Place { parent: NIL as u32, next: self.waiting as u32 };
        self.waiting = node;
    }

    /// Enters a tree in the table, linking it with those of equal degree. Returns its final root.
    fn consolidate(&mut self, mut root: usize) -> usize {
        let mut degree = self.nodes[root - 1].family.degree as usize;
        while self.occupied >> degree & 1 == 1 {
            self.occupied ^= 1 << degree;
            root = self.link(root, self.by_degree[degree] as usize);
            degree += 1;
        }
        self.by_degree[degree] = root as u32;
        self.occupied |= 1 << degree;
        root
    }

    /// Makes the root of greater key the first child of the other, which it returns.
    fn link(&mut self, a: usize, b: usize) -> usize {
        let (key_a, key_b) = (self.nodes[a - 1].key, self.nodes[b - 1].key);
        let (parent, child) = if key_a < key_b { (a, b) } else { (b, a) };
        let Family { first_child, degree, .. } = self.nodes[parent - 1].family;
        self.nodes[child - 1].place = Place { parent: parent as u32, next: first_child };
        if self.nodes[child - 1].family.bereaved == 1 {
            self.nodes[child - 1].family.bereaved = 0;
        }
        if first_child as usize != NIL {
            self.nodes[first_child as usize - 1].previous = child as u32;
        }
        self.nodes[parent - 1].family = Family { first_child: child as u32, degree: degree + 1, bereaved: 0 };
        parent
    }

    /// Makes `node` a root, and then each ancestor that thereby loses its second child.
    fn cut(&mut self, mut node: usize, mut place: Place) {
        loop {
            let parent = place.parent as usize;
            let Family { mut first_child, degree, bereaved } = self.nodes[parent - 1].family;
            if first_child as usize == node {
                first_child = place.next;
            } else {
                let previous = self.nodes[node - 1].previous;
                self.nodes[previous as usize - 1].place.next = place.next;
                if place.next as usize != NIL {
                    self.nodes[place.next as usize - 1].previous = previous;
                }
            }
            self.nodes[parent - 1].family = Family { first_child, degree: degree - 1, bereaved: 1 };
            self.add_root(node);

            (node, place) = (parent, self.nodes[parent - 1].place);
            if place.parent as usize == NIL {
                // Its entry in the table, if it has one, is now under the wrong degree.
                if self.occupied >> degree & 1 == 1 && self.by_degree[degree as usize] as usize == node {
                    self.occupied ^= 1 << degree;
                    self.add_root(node);
                }
                return;
            }
            if bereaved == 0 {
                return;
            }
        }
    }
}

#[aram]
impl<K: Weight, M: Memory> Queue<K> for FibonacciHeap<K, M> {
    fn update(&mut self, vertex: usize, old: Option<K>, key: K) -> Result<()> {
        if old.is_some() {
            self.lower(vertex, key)
        } else {
            self.add(vertex, key)
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<(usize, K)> {
        while self.waiting != NIL {
            let root = self.waiting;
            self.waiting = self.nodes[root - 1].place.next as usize;
            self.consolidate(root);
        }
        let (degree, least, key) = (0..self.by_degree.len())
            .filter(|degree| self.occupied >> degree & 1 == 1)
            .map(|degree| (degree, self.by_degree[degree] as usize))
            .map(|(degree, root)| (degree, root, self.nodes[root - 1].key))
            .min_by_key(|&(.., key)| key.rank())?;
        self.occupied ^= 1 << degree;

        let mut child = self.nodes[least - 1].family.first_child as usize;
        while child != NIL {
            let next = self.nodes[child - 1].place.next as usize;
            if self.consolidate(child) == child {
                self.nodes[child - 1].place.parent = NIL as u32;
            }
            child = next;
        }
        Some((least - 1, key))
    }
}
