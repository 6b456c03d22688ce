//! The sorts by name, and the choice among them.

use core::{array, iter};

use aram_core::{Element, Error, Memory, Slice};

// Each name is both a module and its function, to which the variants' docs link.
use super::{
    external, merge::MergePlan, multiway, network, order::Order, packed, sample, selection, selection::Ties,
    shape::Shape, textbook, tree,
};
use crate::layer::{cheapest_in_time, room::first_with_room};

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
/// One that is predicted to be three times as slow as another is taken only if it saves a third of its Q.
/// [`Algorithm::Sample`] is much the fastest, and so is preferred when within 5% of the least.
pub fn choose<T: Element, M: Memory>(input: &Slice<T, M>) -> Algorithm {
    cheapest(Shape::of(input), 0).map_or(Algorithm::Textbook, |(algorithm, _)| algorithm)
}

/// The Q of a key, and about how many nanoseconds it takes on a large input. `None` if M is too small, or it
/// is no candidate.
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
        // Without pages, `packed` saves as many writes with fewer reads.
        Algorithm::External if !shape.machine.has_pages() => return None,
        Algorithm::External => merging(external::plan(shape))?,
    };
    Some((shape.q(transfers), time))
}

/// The choice among the algorithms that have no bit in `tried`, and its predicted Q a key.
pub(super) fn cheapest(shape: Shape, tried: u32) -> Option<(Algorithm, f64)> {
    if shape.fits() && tried == 0 {
        // It sorts such an input in small memory.
        return Some((Algorithm::Multiway, shape.q(shape.copy(shape.len.max(1)))));
    }
    let prices: [_; Algorithm::ALL.len()] = array::from_fn(|index| {
        let (algorithm, (q, time)) =
            (Algorithm::ALL[index], (tried >> index & 1 == 0).then(|| price(Algorithm::ALL[index], shape))??);
        let favoured = if algorithm == Algorithm::Sample { q / sample::ALLOWANCE } else { q };
        Some(((algorithm, q), (favoured, shape.seconds(time))))
    });
    cheapest_in_time(prices.iter().flatten().copied())
}

/// Sorts by the cheapest algorithm, or by the next cheapest that finds room. They ask for it early.
pub(super) fn sort_by_cheapest<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let mut tried = 0;
    let mut by_price = iter::from_fn(|| {
        let (algorithm, _) = cheapest(Shape::of(input), tried)?;
        tried |= 1 << algorithm as u32;
        Some(algorithm)
    });
    first_with_room(by_price.next().unwrap_or(Algorithm::Textbook), by_price, |algorithm| {
        run_candidate(algorithm, input, output, Ties::Any, order)
    })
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
        Some(_) => run_candidate(algorithm, input, output, Ties::InOrder, order),
    }
}

/// Any algorithm but the network, whose code `auto` is thus spared.
fn run_candidate<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    ties: Ties,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    match algorithm {
        Algorithm::Textbook | Algorithm::Network => textbook::sort(input, output, order),
        Algorithm::Tree => tree::sort(input, output, order),
        Algorithm::Multiway => multiway::sort(input, output, order),
        Algorithm::Packed => packed::sort(input, output, order),
        Algorithm::Sample => sample::sort(input, output, order),
        Algorithm::Selection => selection::sort(input, output, ties, order),
        Algorithm::External => external::sort(input, output, order),
    }
}
