//! The sorts by name, and the choice among them.

use aram_core::{Element, Error, Memory, Slice};

// Each name is both a module and its function, to which the variants' docs link.
use super::{
    external, multiway, network, order::Order, packed, sample, selection, shape::Shape, textbook, tree,
};
use crate::layer;

algorithms! {
    Textbook: textbook = "textbook",
    Tree: tree = "tree",
    Multiway: multiway = "multiway",
    Packed: packed = "packed",
    Sample: sample = "sample",
    Selection: selection = "selection",
    Network: network = "network",
    External: external = "external",
}

impl Algorithm {
    /// Whether equal elements keep their order.
    pub const fn is_stable(self) -> bool {
        matches!(self, Self::Tree | Self::Packed | Self::Selection)
    }
}

/// The algorithm with the least predicted Q on random keys, given ω, the page size and the free small
/// memory. It reads nothing.
///
/// [`Algorithm::Sample`] is much the fastest, and so is preferred when within 5% of the least.
pub fn choose<T: Element, M: Memory>(input: &Slice<T, M>) -> Algorithm {
    cheapest(Shape::of(input)).0
}

/// The choice, and its predicted Q a key.
pub(super) fn cheapest(shape: Shape) -> (Algorithm, f64) {
    if shape.fits() {
        return (Algorithm::Multiway, shape.q(shape.copy(shape.len.max(1))));
    }
    // No network is a candidate: it makes more passes than a merge does.
    let candidates = [
        (Algorithm::Textbook, Some(textbook::cost(shape))),
        (Algorithm::Tree, tree::cost(shape)),
        (Algorithm::Multiway, multiway::plan(shape).map(|plan| plan.cost(shape))),
        (Algorithm::Packed, packed::cost(shape)),
        (Algorithm::Selection, selection::cost(shape)),
        // Where a page is a word, `packed` saves more writes.
        (
            Algorithm::External,
            shape.machine.has_pages().then(|| external::plan(shape)).flatten().map(|plan| plan.cost(shape)),
        ),
    ];
    let priced = candidates.into_iter().filter_map(|(algorithm, cost)| Some((algorithm, shape.q(cost?))));
    let best = layer::cheapest(priced).expect("quicksort needs no room");
    match sample::cost(shape).map(|cost| shape.q(cost)) {
        Some(q) if q <= sample::ALLOWANCE * best.1 => (Algorithm::Sample, q),
        _ => best,
    }
}

pub(super) fn dispatch<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    if Shape::checked(input, output)?.is_none() {
        return Ok(());
    }
    match algorithm {
        Algorithm::Textbook => textbook::sort(input, output, order),
        Algorithm::Tree => tree::sort(input, output, order),
        Algorithm::Multiway => multiway::sort(input, output, order),
        Algorithm::Packed => packed::sort(input, output, order),
        Algorithm::Sample => sample::sort(input, output, order),
        Algorithm::Selection => selection::sort(input, output, order),
        Algorithm::Network => network::Network::bitonic(input.len()).evaluate(input, output, order),
        Algorithm::External => external::sort(input, output, order),
    }
}
