//! A tree in a store: its two arrays, and four numbers.

use aram_core::{Parts, SavedParts};

use super::{Link, Tree};
use crate::collections::number;
use crate::prelude::*;

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    pub fn save(&self, parts: &mut Parts) {
        parts.array(&self.nodes);
        parts.array(&self.values);
        for number in [self.untouched as u64, self.len as u64, self.root.0.into(), self.free.0.into()] {
            parts.number(number);
        }
    }

    pub fn restore(parts: &mut impl SavedParts<M>) -> Result<Self> {
        let (nodes, values) = (parts.array()?, parts.array()?);
        if nodes.len() != values.len() || nodes.len() > Link::MAX_NODES {
            return Err(Error::invalid_input("the arrays of a tree do not match"));
        }
        let untouched = number(parts, "the number of a tree's used nodes", nodes.len())?;
        let len = number(parts, "a tree's length", untouched)?;
        let mut link = |what| number(parts, what, 2 * untouched + 1).map(|bits| Link(bits as u32));
        let (root, free) = (link("the link to a tree's root")?, link("the link to a tree's free nodes")?);
        if root.is_red() || root.is_nil() != (len == 0) || free.is_nil() != (len == untouched) {
            return Err(Error::invalid_input("the links of a tree contradict its length"));
        }
        Ok(Self { nodes, values, root, free, untouched, len, finger: None })
    }
}
