//! Batcher's sorting networks, evaluated in blocks that fit small memory, and the paper's lower
//! bound for every network.

mod evaluate;
mod layer;

use super::{Natural, Order, Shape, check_lengths};
use crate::prelude::*;
use layer::{Family, Layer};

/// Sorts `input` into `output` with [`Network::bitonic`]. It is not stable.
///
/// It is here to be measured against [`network_lower_bound`]: [`Network::apply`] gives its cost.
///
/// # Errors
/// As for [`run`](super::run).
pub fn network<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    Network::bitonic(input.len()).apply(input, output)
}

/// The least Q at which any sorting network can be evaluated on `len` one-word keys:
/// ¼ ω n log n / log((1 + ω) M), with the constants of the paper's proof.
///
/// The proof needs n > e², so this is 0 below 8. It does not bind sorts whose accesses depend on
/// the keys, such as [`tree`](super::tree()), whose writes a key do not grow with n.
///
/// ```
/// let bound = aram::sort::network_lower_bound(1 << 20, aram::Model::new(128, 7)?);
/// assert_eq!(bound, 3.5 * (1 << 20) as f64);
/// # Ok::<(), aram::Error>(())
/// ```
pub fn network_lower_bound(len: usize, model: Model) -> f64 {
    let (n, omega, small) = (len as f64, model.omega() as f64, model.small_words() as f64);
    if len < 8 { 0.0 } else { omega * n * n.log2() / (4.0 * ((1.0 + omega) * small).log2()) }
}

/// A sorting network on any number of wires. Its comparators are computed, not stored.
///
/// Each comparator leaves the lesser key on its lower wire. So the network for n wires is the one
/// for the next power of two, less the comparators that touch a missing wire.
///
/// ```
/// use aram::{prelude::*, sort::Network};
///
/// let network = Network::odd_even_merge(4);
/// assert!(network.comparators().eq([(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]));
///
/// let memory = Ram::default();
/// let mut sorted = memory.zeroed(4)?;
/// network.apply(&memory.array_from(&[3, 1, 4, 1])?, &mut sorted)?;
/// assert_eq!(sorted.to_vec(), [1, 1, 3, 4]);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Network {
    family: Family,
    wires: usize,
}

impl Network {
    /// The bitonic sorter: n k(k + 1)/4 comparators for n = 2ᵏ wires.
    pub const fn bitonic(wires: usize) -> Self {
        Self { family: Family::Bitonic, wires }
    }

    /// The odd-even merge sorter: n (k² − k + 4)/4 − 1 comparators for n = 2ᵏ wires. That is fewer
    /// than the bitonic sorter has, but they take more passes to evaluate.
    pub const fn odd_even_merge(wires: usize) -> Self {
        Self { family: Family::OddEvenMerge, wires }
    }

    /// The number of keys that it sorts.
    pub const fn wires(self) -> usize {
        self.wires
    }

    /// The number of layers: k(k + 1)/2 for k = ⌈log n⌉. No two comparators of a layer share a wire.
    pub fn depth(self) -> usize {
        self.layers().count()
    }

    /// Every comparator as its lower and upper wire, layer by layer.
    pub fn comparators(self) -> impl Iterator<Item = (usize, usize)> {
        self.layers().flat_map(move |layer| layer.comparators(self.wires))
    }

    /// Runs `input` through the network into `output`. Which words it touches does not depend on
    /// the keys.
    ///
    /// Each pass reads and writes every key once, and evaluates as many layers as 2ᵇ keys of small
    /// memory allow. For 2ᵏ wires the bitonic sorter takes about 1 + (k² − b²)/2b passes, and the
    /// odd-even one 1 + Σ ⌈s/b⌉ over b < s ≤ k. It needs room for two keys, and no scratch.
    ///
    /// # Errors
    /// If a length is not the number of wires, or M is too small.
    pub fn apply<T: Element + Ord, M: Memory>(
        self,
        input: &Slice<T, M>,
        output: &mut Slice<T, M>,
    ) -> Result<()> {
        self.evaluate(input, output, &mut Natural)
    }

    /// Like [`apply`](Self::apply), in the order of `compare`.
    ///
    /// # Errors
    /// As for [`apply`](Self::apply).
    pub fn apply_by<T: Element, M: Memory>(
        self,
        input: &Slice<T, M>,
        output: &mut Slice<T, M>,
        mut compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Result<()> {
        self.evaluate(input, output, &mut compare)
    }

    pub(super) fn evaluate<T: Element, M: Memory>(
        self,
        input: &Slice<T, M>,
        output: &mut Slice<T, M>,
        order: &mut impl Order<T>,
    ) -> Result<()> {
        check_lengths(input.len(), output.len())?;
        if input.len() != self.wires {
            let (wires, len) = (self.wires, input.len());
            return Err(Error::invalid_input(format!(
                "a network of {wires} wires cannot sort {len} elements"
            )));
        }
        if self.wires < 2 {
            output.copy_from(input);
            return Ok(());
        }
        Shape::of(input).require(input.memory(), "network", (2, 0))?;
        evaluate::evaluate(self.layers(), input, output, order)
    }

    fn layers(self) -> impl Iterator<Item = Layer> + Clone {
        core::iter::successors(Some(Layer::first(self.family)), |layer| layer.next())
            .take_while(move |layer| layer.half < self.wires)
    }
}
