//! Evaluating many layers in each pass over the keys.
//!
//! A bitonic layer joins wires that differ in one bit, or in all bits from one down. So layers that
//! name b bits between them split the wires into closed blocks of 2ᵇ, and so do the first merges of
//! either family. The later odd-even layers form chains with no closed blocks, but b of them reach
//! only 2ᵇ wires along a chain, and a sliding window evaluates those.

use core::iter::successors;

use aram_core::SmallMemory;

use super::layer::{Family, Layer};
use crate::prelude::*;
use crate::sort::{Order, Shape};

/// Runs two keys or more through all the layers of a network.
pub(super) fn evaluate<T: Element, M: Memory>(
    network: impl Iterator<Item = Layer> + Clone,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let bits = Shape::of(input).room(0).max(2).ilog2().min((input.len() - 1).ilog2() + 1);
    let mut buffer = input.memory().small(1 << bits)?;
    let (mut done, depth) = (0, network.clone().count());
    while done < depth {
        let rest = network.clone().skip(done);
        let slides = done > 0 && rest.clone().any(|layer| layer.family == Family::OddEvenMerge);
        let layers = rest.clone().take(pass_len(rest, bits, slides));
        if slides {
            slide(output, layers.clone(), &mut buffer, order);
        } else {
            evaluate_blocks((done == 0).then_some(input), output, layers.clone(), &mut buffer, order);
        }
        done += layers.count();
        input.memory().progress(done, depth);
    }
    Ok(())
}

/// How many of `layers` name at most `bits` bits. A sliding pass also ends with its merge.
fn pass_len(layers: impl Iterator<Item = Layer>, bits: u32, slides: bool) -> usize {
    let mut named = 0usize;
    let fits = |layer: &Layer| {
        let merge_ended = named & 1 == 1;
        named |= layer.distance;
        named.count_ones() <= bits && !(slides && merge_ended)
    };
    layers.take_while(fits).count()
}

/// The numbers made of bits in `mask`, ascending.
fn subsets(mask: usize) -> impl Iterator<Item = usize> + Clone {
    successors(Some(0usize), move |subset| Some(subset.wrapping_sub(mask) & mask).filter(|&next| next != 0))
}

/// Loads each closed block from `source`, or else from `keys`, and stores it in `keys`.
#[aram]
fn evaluate_blocks<T: Element, M: Memory>(
    source: Option<&Slice<T, M>>,
    keys: &mut Slice<T, M>,
    layers: impl Iterator<Item = Layer> + Clone,
    buffer: &mut Slice<T, SmallMemory<M>>,
    order: &mut impl Order<T>,
) {
    let wires = keys.len();
    let named = layers.clone().fold(0, |named, layer| named | layer.distance);
    // A mirroring layer also flips the unnamed bits below its own, which is the highest.
    let top = 1 << named.ilog2();
    let mirrored = layers.clone().any(|layer| layer.mirrors() && layer.half == top);
    let twist = if mirrored { (top - 1) & !named } else { 0 };
    for base in subsets(!named).take_while(|&base| base < wires) {
        // These ascend, so the missing wires come last.
        let block = subsets(named)
            .map(|bits| (base | bits) ^ if bits & top == 0 { 0 } else { twist })
            .take_while(|&wire| wire < wires);
        let mut len = 0;
        for wire in block.clone() {
            buffer[len] = source.unwrap_or(keys)[wire];
            len += 1;
        }
        for layer in layers.clone() {
            let comparators = evaluate_layer(&mut buffer.as_mut_slice()[..len], layer.among(named), order);
            buffer.memory().charge_small(4 * comparators * words_of::<T>());
        }
        for (index, wire) in block.enumerate() {
            keys[wire] = buffer[index];
        }
    }
}

/// Returns the number of comparators.
fn evaluate_layer<T: Copy>(keys: &mut [T], layer: Layer, order: &mut impl Order<T>) -> usize {
    let mut comparators = 0;
    for (lower, upper) in layer.comparators(keys.len()) {
        (keys[lower], keys[upper]) = ordered(keys[lower], keys[upper], order);
        comparators += 1;
    }
    comparators
}

/// Evaluates successive layers of one odd-even merge along each chain of wires that they join.
#[aram]
fn slide<T: Element, M: Memory>(
    keys: &mut Slice<T, M>,
    layers: impl Iterator<Item = Layer> + Clone,
    window: &mut Slice<T, SmallMemory<M>>,
    order: &mut impl Order<T>,
) {
    let Some(stride) = layers.clone().last().map(|layer| layer.distance) else { return };
    let Some(first) = layers.clone().next().map(|layer| layer.among(!(stride - 1))) else { return };
    let (lag, wrap) = (2 * first.distance - 1, window.len() - 1);
    for start in 0..stride {
        let len = (keys.len() - start).div_ceil(stride);
        for front in 0..len + lag {
            if front < len {
                window[front & wrap] = keys[start + front * stride];
            }
            // Each layer trails the one before by that one's distance, where its results are final.
            let (mut layer, mut behind) = (first, 0);
            while layer.distance > 0 && behind <= front {
                let upper = front - behind;
                if let Some(lower) = layer.below(upper).filter(|_| upper < len) {
                    (window[lower & wrap], window[upper & wrap]) =
                        ordered(window[lower & wrap], window[upper & wrap], order);
                }
                behind += layer.distance;
                layer.distance /= 2;
            }
            if front >= lag {
                keys[start + (front - lag) * stride] = window[(front - lag) & wrap];
            }
        }
    }
}

fn ordered<T: Copy>(lower: T, upper: T, order: &mut impl Order<T>) -> (T, T) {
    select_unpredictable(order.less(&upper, &lower), (upper, lower), (lower, upper))
}
