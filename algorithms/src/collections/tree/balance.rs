//! Bottom-up rebalancing. Each step changes a node's links in registers and then writes them once.

use super::link::starting_at;
use super::{Link, Links, Path, Side, Tree};
use crate::prelude::*;

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    /// The child on `side`, and then the other.
    #[inline(always)]
    fn children(&self, node: Link, side: Side) -> Links {
        starting_at(self.links(node), side)
    }

    #[inline(always)]
    fn set_children(&mut self, node: Link, side: Side, children: Links) {
        self.set_links(node, starting_at(children, side));
    }

    /// Puts `subtree` where `path` leads.
    #[inline(always)]
    pub(super) fn hang(&mut self, path: &mut Path, subtree: Link) {
        let Some((parent, side)) = path.last(self) else { return self.root = subtree };
        self.set_children(parent, side, [subtree, self.children(parent, side)[1]]);
    }

    /// Hangs a red `child`, and repairs a red parent.
    #[inline]
    pub(super) fn hang_red(&mut self, path: &mut Path, mut child: Link) {
        while let Some((parent, side)) = path.pop(self) {
            let [_, sibling] = self.children(parent, side);
            if !parent.is_red() {
                return self.set_children(parent, side, [child, sibling]);
            }
            let (grandparent, outer) = path.pop(self).expect("the root is black");
            let [_, uncle] = self.children(grandparent, outer);
            if uncle.is_red() {
                self.set_children(parent, side, [child, sibling]);
                self.set_children(grandparent, outer, [parent.black(), uncle.black()]);
                child = grandparent.red();
                continue;
            }
            let (top, moved) = if side == outer {
                self.set_children(parent, outer, [child, grandparent.red()]);
                (parent, sibling)
            } else {
                let [near, far] = self.children(child, outer);
                self.set_children(child, outer, [parent, grandparent.red()]);
                self.set_children(parent, outer, [sibling, near]);
                (child, far)
            };
            self.set_children(grandparent, outer, [moved, uncle]);
            return self.hang(path, top.black());
        }
        self.root = child.black();
    }

    /// Hangs a black subtree whose paths are one black node `short`, and makes up for it.
    #[inline]
    pub(super) fn hang_short(&mut self, path: &mut Path, mut short: Link) {
        while let Some((mut parent, side)) = path.pop(self) {
            let [_, mut sibling] = self.children(parent, side);
            if sibling.is_red() {
                // Rotating a red sibling above the parent leaves a black one.
                let [near, far] = self.children(sibling, side);
                parent = parent.red();
                self.set_children(sibling, side, [parent, far]);
                self.hang(path, sibling.black());
                path.push(sibling.black(), side);
                sibling = near;
            }
            let [near, far] = self.children(sibling, side);
            let (top, moved) = if far.is_red() {
                self.set_children(sibling, side, [parent.black(), far.black()]);
                (sibling, near)
            } else if near.is_red() {
                let [nearer, farther] = self.children(near, side);
                self.set_children(near, side, [parent.black(), sibling]);
                self.set_children(sibling, side, [farther, far]);
                (near, nearer)
            } else {
                self.set_children(parent, side, [short, sibling.red()]);
                if parent.is_red() {
                    return self.hang(path, parent.black());
                }
                short = parent;
                continue;
            };
            self.set_children(parent, side, [short, moved]);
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
