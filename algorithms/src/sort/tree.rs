//! The paper's sort: insert every key into a red-black tree, and read them off in order.
//!
//! Q = O(n (log n + ω)) with no small memory, which is below the bound for sorting networks.

use super::{Natural, Order, checked};
use crate::collections::tree::Tree;
use crate::layer::report_progress;
use crate::prelude::*;

/// Sorts `input` into `output` through a red-black tree. It is stable.
///
/// For n keys of w words it writes about n(2w + 3) words on random keys and n(2w + 5) on sorted
/// ones, and reads O(wn log n). It needs no small memory, n < 2³¹, and n(w + 1) words of scratch.
///
/// # Errors
/// As for [`run`](super::run).
pub fn tree<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| sort(input, output, &mut Natural))
}

/// Out of line, so that `auto` holds its large frame of the stack only if it runs.
#[inline(never)]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let memory = input.memory();
    let mut tree = Tree::with_capacity(memory, input.len())?;
    memory.phase("insert", || {
        input.iter().try_for_each(|key| {
            report_progress(memory, tree.len(), input.len());
            tree.insert_last(key, (), |a, b| order.less(a, b))
        })
    })?;
    memory.phase("read off", || {
        tree.entries().keys().enumerate().for_each(|(rank, key)| output.set(rank, key))
    });
    Ok(())
}
