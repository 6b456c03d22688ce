//! Union-find by size, without path compression: a find only reads, and a union writes two words.
//! The same two writes splice the components' circular lists of members.

use crate::prelude::*;

/// All zeroes is a vertex on its own.
#[derive(Clone, Copy, Element)]
#[repr(C)]
pub(super) struct Node {
    /// [`CHILD`] and the parent, or in a root the number of other members.
    up: u32,
    /// The next member, xor this one.
    next: u32,
}

const CHILD: u32 = 1 << 31;
/// The size of a retired component. No graph has so many vertices.
const RETIRED: u32 = CHILD - 1;

impl Node {
    fn parent(self) -> Option<usize> {
        (self.up & CHILD != 0).then_some((self.up ^ CHILD) as usize)
    }

    /// Whether this is the root of a component, not retired, of fewer than `size` vertices.
    pub(super) fn is_root_below(self, size: u32) -> bool {
        self.up < (size - 1).min(RETIRED)
    }

    /// The member after `vertex`, whose node this is.
    pub(super) fn after(self, vertex: usize) -> usize {
        self.next as usize ^ vertex
    }
}

/// A vertex with its node, which need not be read again.
pub(super) type Root = (usize, Node);

pub(super) struct Components<M: Memory> {
    nodes: Array<Node, M>,
}

#[aram]
impl<M: Memory> Components<M> {
    pub(super) fn new(memory: &M, vertices: usize) -> Result<Self> {
        Ok(Self { nodes: memory.zeroed(vertices)?.named("components") })
    }

    #[inline(always)]
    pub(super) fn node(&self, vertex: usize) -> Node {
        self.nodes[vertex]
    }

    #[inline(always)]
    pub(super) fn find(&self, mut vertex: usize) -> Root {
        loop {
            let node = self.nodes[vertex];
            match node.parent() {
                Some(parent) => vertex = parent,
                None => return (vertex, node),
            }
        }
    }

    /// The root of `vertex`, unless it is `known`, whose node is then not read.
    #[inline(always)]
    pub(super) fn find_other(&self, mut vertex: usize, known: usize) -> Option<Root> {
        while vertex != known {
            let node = self.nodes[vertex];
            match node.parent() {
                Some(parent) => vertex = parent,
                None => return Some((vertex, node)),
            }
        }
        None
    }

    #[inline]
    pub(super) fn unite(&mut self, a: Root, b: Root) {
        let ((child, lesser), (root, greater)) = if a.1.up <= b.1.up { (a, b) } else { (b, a) };
        self.nodes[child] = Node { up: CHILD | root as u32, next: (greater.after(root) ^ child) as u32 };
        self.nodes[root] = Node { up: greater.up + lesser.up + 1, next: (lesser.after(child) ^ root) as u32 };
    }

    /// Makes one component of `members`, each so far on its own, at one write each.
    pub(super) fn gather(&mut self, mut members: impl Iterator<Item = usize>) {
        let Some(root) = members.next() else { return };
        let (mut last, mut others) = (root, 0);
        for member in members {
            self.nodes[member] = Node { up: CHILD | root as u32, next: (last ^ member) as u32 };
            (last, others) = (member, others + 1);
        }
        self.nodes[root] = Node { up: others, next: (last ^ root) as u32 };
    }

    pub(super) fn prefetch(&self, vertex: usize) {
        self.nodes.prefetch(vertex..vertex + 1);
    }

    /// Marks a component that no edge leaves.
    pub(super) fn retire(&mut self, root: usize) {
        self.nodes[root].up = RETIRED;
    }

    /// Points `vertex` straight at its root, if it does not already. Returns its node.
    #[inline]
    pub(super) fn shortcut(&mut self, vertex: usize) -> Node {
        let node = self.nodes[vertex];
        if let Some(parent) = node.parent() {
            let (root, _) = self.find(parent);
            if root != parent {
                self.nodes[vertex].up = CHILD | root as u32;
            }
        }
        node
    }
}
