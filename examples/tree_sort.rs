//! The paper's sort: insert every key into a red-black tree, and read them off in order.
//!
//! Finding a key's place takes O(log n) reads and no write. Rebalancing takes O(1) writes, amortised, as long as
//! a link or a colour is written only when it changes. So Q = O(n (log n + ω)), with no small memory.

use aram::{Error, prelude::*};

/// Node 0 stands for no node, and is black.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Node {
    key: u64,
    children: [u32; 2],
    is_red: u64,
}

/// Puts the node `new` in the subtree of `top`, and returns that subtree's root.
#[aram]
fn insert<M: Memory>(nodes: &mut Slice<Node, M>, top: usize, new: usize, key: u64) -> usize {
    if top == 0 {
        return new;
    }
    let side = usize::from(key >= nodes[top].key);
    let (old, uncle) = (nodes[top].children[side] as usize, nodes[top].children[1 - side] as usize);
    let mut child = insert(nodes, old, new, key);
    if child != old {
        nodes[top].children[side] = child as u32;
    }
    let is_red = |node: usize| nodes[node].is_red == 1;
    let [outer, inner] = [side, 1 - side].map(|side| nodes[child].children[side] as usize);
    if !is_red(child) || !is_red(outer) && !is_red(inner) {
        return top;
    }
    // A red node has a red child. Either the red moves up, or one or two rotations end the matter.
    if is_red(uncle) {
        (nodes[child].is_red, nodes[uncle].is_red, nodes[top].is_red) = (0, 0, 1);
        return top;
    } else if is_red(inner) {
        child = rotate(nodes, child, inner, 1 - side);
    }
    (nodes[child].is_red, nodes[top].is_red) = (0, 1);
    rotate(nodes, top, child, side)
}

/// Lifts `child`, which is on that `side` of `top`, above it.
#[aram]
fn rotate<M: Memory>(nodes: &mut Slice<Node, M>, top: usize, child: usize, side: usize) -> usize {
    nodes[top].children[side] = nodes[child].children[1 - side];
    nodes[child].children[1 - side] = top as u32;
    child
}

#[aram]
fn read_off<M: Memory>(nodes: &Slice<Node, M>, top: usize, output: &mut Slice<u64, M>, rank: usize) -> usize {
    if top == 0 {
        return rank;
    }
    let rank = read_off(nodes, nodes[top].children[0] as usize, output, rank);
    output[rank] = nodes[top].key;
    read_off(nodes, nodes[top].children[1] as usize, output, rank + 1)
}

#[aram]
fn tree_sort<M: Memory>(input: &Slice<u64, M>, output: &mut Slice<u64, M>) -> Result<(), Error> {
    let (mut nodes, mut root) = (input.memory().zeroed::<Node>(input.len() + 1)?, 0);
    for (new, key) in (1..).zip(input) {
        (nodes[new].key, nodes[new].is_red) = (key, 1);
        root = insert(&mut nodes, root, new, key);
        if nodes[root].is_red == 1 {
            nodes[root].is_red = 0;
        }
    }
    read_off(&nodes, root, output, 0);
    Ok(())
}

fn scrambled(i: usize) -> u64 {
    (i as u64 * i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40
}

fn main() -> Result<(), Error> {
    let memory = Counting::new(Ram::default());
    for n in [1000, 100_000] {
        let (input, mut output) = (memory.array_from_fn(n, scrambled)?, memory.zeroed(n)?);
        let (result, counts) = memory.measure(|| tree_sort(&input, &mut output));
        result?;
        println!("{n} keys: {} reads and {} writes a key", counts.reads / n as u64, counts.writes / n as u64);
    }
    Ok(())
}

#[test]
fn agrees_with_the_library_and_writes_a_constant_a_key() -> Result<(), Error> {
    let patterns: [fn(usize) -> u64; 4] = [scrambled, |i| i as u64, |i| !i as u64, |i| i as u64 % 3];
    for (n, key) in [0, 1, 2, 100, 30_000].into_iter().flat_map(|n| patterns.map(|key| (n, key))) {
        let memory = Counting::new(Ram::default());
        let (input, mut output, mut expected) =
            (memory.array_from_fn(n, key)?, memory.zeroed(n)?, memory.zeroed(n)?);
        let (result, counts) = memory.measure(|| tree_sort(&input, &mut output));
        result.and(aram::sort::tree(&input, &mut expected))?;
        assert_eq!(output, expected);
        let (n, levels) = (n as u64, u64::from((n + 1).ilog2()));
        assert!(counts.writes <= 13 * n && counts.reads <= 16 * n * levels, "{n}: {counts:?}");
    }
    Ok(())
}
