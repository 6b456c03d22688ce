//! Bottom-up rebalancing. Each step changes a node's links in registers and then writes them once.

use super::{Link, Path, Tree};
use crate::prelude::*;

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    /// Puts `subtree` where `path` leads.
    #[inline]
    pub(super) fn hang(&mut self, path: &mut Path, subtree: Link) {
        let Some((parent, side)) = path.last(self) else { return self.root = subtree };
        let mut links = self.links(parent);
        links[side] = subtree;
        self.set_links(parent, links);
    }

    /// Hangs a red `child`, and repairs a red parent.
    pub(super) fn hang_red(&mut self, path: &mut Path, mut child: Link) {
        while let Some((parent, side)) = path.pop(self) {
            let mut lower = self.links(parent);
            lower[side] = child;
            if !parent.is_red() {
                return self.set_links(parent, lower);
            }
            let (grandparent, outer) = path.pop(self).expect("the root is black");
            let (mut upper, inner) = (self.links(grandparent), 1 - outer);
            if upper[inner].is_red() {
                self.set_links(parent, lower);
                self.set_links(grandparent, upper.map(Link::black));
                child = grandparent.red();
                continue;
            }
            let top = if side == outer {
                (upper[outer], lower[inner]) = (lower[inner], grandparent.red());
                parent
            } else {
                let mut middle = self.links(child);
                (lower[inner], upper[outer]) = (middle[outer], middle[inner]);
                (middle[outer], middle[inner]) = (parent, grandparent.red());
                self.set_links(child, middle);
                child
            };
            self.set_links(parent, lower);
            self.set_links(grandparent, upper);
            return self.hang(path, top.black());
        }
        self.root = child.black();
    }

    /// Hangs a black subtree whose paths are one black node `short`, and makes up for it.
    pub(super) fn hang_short(&mut self, path: &mut Path, mut short: Link) {
        while let Some((mut parent, near)) = path.pop(self) {
            let (mut upper, far) = (self.links(parent), 1 - near);
            upper[near] = short;
            if upper[far].is_red() {
                // Rotating a red sibling above the parent leaves a black one.
                let (sibling, mut links) = (upper[far].black(), self.links(upper[far]));
                parent = parent.red();
                (upper[far], links[near]) = (links[near], parent);
                self.set_links(sibling, links);
                self.hang(path, sibling);
                path.push(sibling, near);
            }
            let (sibling, mut lower) = (upper[far], self.links(upper[far]));
            let top = if lower[far].is_red() {
                (upper[far], lower[near], lower[far]) = (lower[near], parent.black(), lower[far].black());
                sibling
            } else if lower[near].is_red() {
                let (nephew, mut middle) = (lower[near], self.links(lower[near]));
                (upper[far], lower[near]) = (middle[near], middle[far]);
                (middle[near], middle[far]) = (parent.black(), sibling);
                self.set_links(nephew, middle);
                nephew
            } else {
                upper[far] = sibling.red();
                self.set_links(parent, upper);
                if parent.is_red() {
                    return self.hang(path, parent.black());
                }
                short = parent;
                continue;
            };
            self.set_links(sibling, lower);
            self.set_links(parent, upper);
            return self.hang(path, top.coloured_like(parent));
        }
        self.root = short;
    }
}

#[cfg(test)]
mod tests {
    use std::alloc::Layout;

    use aram_core::{Block, Context, Element, Error, Event, Memory};

    use super::{Link, Tree};

    #[derive(Clone)]
    struct Heap(Context);

    impl Memory for Heap {
        fn context(&self) -> &Context {
            &self.0
        }

        fn allocate(&self, layout: Layout) -> Result<Block, Error> {
            Block::heap(layout)
        }

        fn observe(&self, _: Event<'_>) {}
    }

    fn black_height<K: Element, M: Memory>(tree: &Tree<K, (), M>, node: Link) -> usize {
        if node.is_nil() {
            return 0;
        }
        let links = tree.links(node);
        assert!(!(node.is_red() && links.iter().any(|child| child.is_red())), "a red node has a red child");
        let [left, right] = links.map(|child| black_height(tree, child));
        assert_eq!(left, right);
        left + usize::from(!node.is_red())
    }

    #[test]
    fn the_colour_rules_hold_after_every_update() {
        let mut tree = Tree::<u32, (), _>::with_capacity(&Heap(Context::default()), 0).unwrap();
        let ascending = 0..1000;
        let scattered = (0..4000u32).map(|i| i.wrapping_mul(i).wrapping_mul(2_654_435_761) >> 22);
        for key in ascending.clone().chain(scattered).chain(ascending) {
            match tree.search(|other| key.cmp(other)) {
                (None, mut path) => tree.insert_at(&mut path, key, ()).unwrap(),
                found => assert_eq!(tree.remove(found), Some((key, ()))),
            }
            assert!(!tree.root.is_red());
            black_height(&tree, tree.root);
        }
    }
}
