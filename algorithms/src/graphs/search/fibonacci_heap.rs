//! Fredman and Tarjan's heap, in large memory: O(1) amortised accesses to insert or lower a key,
//! and O(log n) to pop. About as many of them are writes as reads.
//!
//! The roots that the last pop linked stay in its table of one root for each degree, in small
//! memory. Newer roots wait in a list for the next pop.

use aram_core::{Array, Error, Memory, Small};
use aram_macros::{Element, aram};

use super::Queue;
use crate::graph::Weight;

/// A tree of degree d has at least φᵈ nodes, and φ⁴⁸ is more than any graph has vertices.
const DEGREES: usize = 48;
pub(super) const SMALL_WORDS: usize = DEGREES / 2;

/// Vertex `v` is node `v + 1`, so that a fresh node is a tree of its own.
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
    pub(crate) fn new(algorithm: &'static str, memory: &M, vertices: usize) -> Result<Self, Error> {
        memory.require_small(algorithm, SMALL_WORDS)?;
        let nodes = memory.zeroed(vertices + 1)?.named("Fibonacci heap");
        Ok(Self { nodes, by_degree: memory.small(DEGREES)?, occupied: 0, waiting: NIL })
    }

    fn add_root(&mut self, node: usize) {
        self.nodes[node].place = Place { parent: NIL as u32, next: self.waiting as u32 };
        self.waiting = node;
    }

    /// Enters a tree in the table, linking it with those of equal degree. Returns its final root.
    fn consolidate(&mut self, mut root: usize) -> usize {
        let mut degree = self.nodes[root].family.degree as usize;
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
        let (key_a, key_b) = (self.nodes[a].key, self.nodes[b].key);
        let (parent, child) = if key_a < key_b { (a, b) } else { (b, a) };
        let Family { first_child, degree, .. } = self.nodes[parent].family;
        self.nodes[child].place = Place { parent: parent as u32, next: first_child };
        if self.nodes[child].family.bereaved == 1 {
            self.nodes[child].family.bereaved = 0;
        }
        if first_child as usize != NIL {
            self.nodes[first_child as usize].previous = child as u32;
        }
        self.nodes[parent].family = Family { first_child: child as u32, degree: degree + 1, bereaved: 0 };
        parent
    }

    /// Makes `node` a root, and then each ancestor that thereby loses its second child.
    fn cut(&mut self, mut node: usize, mut place: Place) {
        loop {
            let parent = place.parent as usize;
            let Family { mut first_child, degree, bereaved } = self.nodes[parent].family;
            if first_child as usize == node {
                first_child = place.next;
            } else {
                let previous = self.nodes[node].previous;
                self.nodes[previous as usize].place.next = place.next;
                if place.next as usize != NIL {
                    self.nodes[place.next as usize].previous = previous;
                }
            }
            self.nodes[parent].family = Family { first_child, degree: degree - 1, bereaved: 1 };
            self.add_root(node);

            (node, place) = (parent, self.nodes[parent].place);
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
    fn insert(&mut self, vertex: usize, key: K) -> Result<(), Error> {
        self.nodes[vertex + 1].key = key;
        self.add_root(vertex + 1);
        Ok(())
    }

    fn decrease(&mut self, vertex: usize, _: K, key: K) -> Result<(), Error> {
        self.nodes[vertex + 1].key = key;
        let place = self.nodes[vertex + 1].place;
        if place.parent as usize != NIL && key < { self.nodes[place.parent as usize].key } {
            self.cut(vertex + 1, place);
        }
        Ok(())
    }

    fn pop(&mut self) -> Option<(usize, K)> {
        while self.waiting != NIL {
            let root = self.waiting;
            self.waiting = self.nodes[root].place.next as usize;
            self.consolidate(root);
        }
        let (degree, least, key) = (0..DEGREES)
            .filter(|degree| self.occupied >> degree & 1 == 1)
            .map(|degree| (degree, self.by_degree[degree] as usize))
            .map(|(degree, root)| (degree, root, self.nodes[root].key))
            .min_by_key(|&(.., key)| key.rank())?;
        self.occupied ^= 1 << degree;

        let mut child = self.nodes[least].family.first_child as usize;
        while child != NIL {
            let next = self.nodes[child].place.next as usize;
            if self.consolidate(child) == child {
                self.nodes[child].place.parent = NIL as u32;
            }
            child = next;
        }
        Some((least - 1, key))
    }
}
