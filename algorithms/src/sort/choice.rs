//! The sorts by name, and the choice among them.

use core::array;

use aram_core::{Element, Error, Memory, Slice};

// Each name is both a module and its function, to which the variants' docs link.
use super::{
    external, merge::MergePlan, multiway, network, order::Order, packed, sample, selection, shape::Shape,
    textbook, tree,
};
use crate::layer::cheapest_in_time;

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
/// To save under a third of Q, it never takes one that is predicted to be three times as slow as another.
/// [`Algorithm::Sample`] is much the fastest, and so is preferred when within 5% of the least.
pub fn choose<T: Element, M: Memory>(input: &Slice<T, M>) -> Algorithm {
    cheapest(Shape::of(input), 0).0
}

/// The Q of a key, and about how many nanoseconds it takes on a large input. `None` if M is too small.
fn price(algorithm: Algorithm, shape: Shape) -> Option<(f64, usize)> {
    let levels = shape.len.ilog2() as usize;
    let merging = |plan: Option<MergePlan>| plan.map(|plan| (plan.cost(shape), plan.time(shape)));
    let (transfers, time) = match algorithm {
        Algorithm::Textbook => (textbook::cost(shape), 4 * levels),
        Algorithm::Tree => (tree::cost(shape)?, 20 * levels),
        Algorithm::Multiway => merging(multiway::plan(shape))?,
        Algorithm::Packed => (packed::cost(shape)?, 5 * levels),
        Algorithm::Sample => (sample::cost(shape)?, 15),
        Algorithm::Selection => (selection::cost(shape)?, selection::time(shape)),
        // A network makes more passes than a merge does.
        Algorithm::Network => return None,
        // Where a page is a word, `packed` saves the writes that this does for fewer reads.
        Algorithm::External if !shape.machine.has_pages() => return None,
        Algorithm::External => merging(external::plan(shape))?,
    };
    Some((shape.q(transfers), time))
}

/// The choice among the algorithms that have no bit in `failed`, and its predicted Q a key.
pub(super) fn cheapest(shape: Shape, failed: u32) -> (Algorithm, f64) {
    if shape.fits() {
        let algorithm = if failed == 0 { Algorithm::Multiway } else { Algorithm::Textbook };
        return (algorithm, shape.q(shape.copy(shape.len.max(1))));
    }
    let prices: [_; Algorithm::ALL.len()] = array::from_fn(|index| {
        let (algorithm, (q, time)) = (
            Algorithm::ALL[index],
            (failed >> index & 1 == 0).then(|| price(Algorithm::ALL[index], shape))??,
        );
        let favoured = if algorithm == Algorithm::Sample { q / sample::ALLOWANCE } else { q };
        Some(((algorithm, q), (favoured, shape.seconds(time))))
    });
    cheapest_in_time(prices.iter().flatten().copied()).expect("quicksort needs no room")
}

/// No memory says how much room it has, so each algorithm is tried until one finds enough. They ask early.
pub(super) fn cheapest_that_fits<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let mut failed = 0;
    loop {
        let algorithm = cheapest(Shape::of(input), failed).0;
        match run_candidate(algorithm, input, output, false, order) {
            Err(
                Error::OutOfMemory { .. }
                | Error::Storage { .. }
                | Error::SmallMemoryExhausted { .. }
                | Error::SmallMemoryTooSmall { .. },
            ) => failed |= 1 << algorithm as u32,
            outcome => return outcome,
        }
    }
}

pub(super) fn dispatch<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    match Shape::checked(input, output)? {
        None => Ok(()),
        Some(_) if algorithm == Algorithm::Network => {
            network::Network::bitonic(input.len()).evaluate(input, output, order)
        }
        Some(_) => run_candidate(algorithm, input, output, true, order),
    }
}

/// Any algorithm but the network, whose code `auto` is thus spared.
fn run_candidate<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    keeps_ties: bool,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    match algorithm {
        Algorithm::Textbook | Algorithm::Network => textbook::sort(input, output, order),
        Algorithm::Tree => tree::sort(input, output, order),
        Algorithm::Multiway => multiway::sort(input, output, order),
        Algorithm::Packed => packed::sort(input, output, order),
        Algorithm::Sample => sample::sort(input, output, order),
        Algorithm::Selection => selection::sort(input, output, keeps_ties, order),
        Algorithm::External => external::sort(input, output, order),
    }
}
