//! The sorts by name, and how `auto` tries them.

use core::iter;

use super::selection::EqualKeys;
use super::{
    Order, Shape, checked, external, merge, multiway, network, packed, sample, selection, textbook, tree,
};
use crate::planner::first_with_room;
use crate::planner::sorts::cheapest;
use crate::prelude::*;

// Each name is both a module and its function, to which the variants' docs link.

algorithms! {
    Textbook: textbook = "textbook", "O(ωn log n)";
    Tree: tree = "tree", "O(n(ω + log n))";
    Multiway: multiway = "multiway", "O(ωn log n / log M)";
    Packed: packed = "packed", "O(ωn log n / log M)";
    Sample: sample = "sample", "O(ωn log n / log M)";
    Selection: selection = "selection", "O(n(ω + n/M))";
    Network: network = "network", "O(ωn log² n / log M)";
    External: external = "external", "O(ωn log n / log(ωM))";
}

impl Algorithm {
    /// Whether equal elements keep their order.
    pub const fn is_stable(self) -> bool {
        matches!(self, Self::Tree | Self::Packed | Self::Selection)
    }
}

/// Sorts by the cheapest algorithm, or by the next cheapest that finds room. They ask for it early.
pub(super) fn sort_by_cheapest<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(Algorithm, ())> {
    let mut tried = 0;
    let mut by_price = iter::from_fn(|| {
        let (algorithm, _) = cheapest(Shape::of(input), tried)?;
        tried |= 1 << algorithm as u32;
        Some(algorithm)
    });
    first_with_room(by_price.next().unwrap_or(Algorithm::Textbook), by_price, |algorithm| {
        run_candidate(algorithm, input, output, EqualKeys::Any, order)
    })
}

pub(super) fn dispatch<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    checked(input, output, |output| match algorithm {
        Algorithm::Network => network::Network::bitonic(input.len()).evaluate(input, output, order),
        _ => run_candidate(algorithm, input, output, EqualKeys::InOrder, order),
    })
}

/// Any algorithm but the network, whose code `auto` is thus spared.
fn run_candidate<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    equal_keys: EqualKeys,
    order: &mut impl Order<T>,
) -> Result<()> {
    match algorithm {
        Algorithm::Textbook | Algorithm::Network => textbook::sort(input, output, order),
        Algorithm::Tree => tree::sort(input, output, order),
        Algorithm::Multiway => merge::sort("multiway", multiway::plan, input, output, order),
        Algorithm::Packed => packed::sort(input, output, order),
        Algorithm::Sample => sample::sort(input, output, order),
        Algorithm::Selection => selection::sort(input, output, equal_keys, order),
        Algorithm::External => merge::sort("external", external::plan, input, output, order),
    }
}
