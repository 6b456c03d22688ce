//! Multi-pass selection: the sort that writes nothing but its output.
//!
//! Each pass reads the whole input and keeps the least keys not yet written, as many as small
//! memory holds. Ties go by position, so one key marks how far the output has come.

use aram_core::{Element, Error, Memory, Slice, SmallMemory};
use aram_macros::aram;

use super::{
    Algorithm, Order,
    choice::{Cost, Shape},
    scramble,
    small::{self, TAG_BYTES, Tagged},
};

const MAX_LEN: usize = u32::MAX as usize;

/// Sorts `input` into `output` by multi-pass selection. It is stable.
///
/// For n keys of w words it writes exactly wn words and reads at most wn⌈n/b⌉, where
/// b = ⅞ M/(w + 0.5). So it is the cheapest when n/M is small beside ω. It needs M ≥ 2w + 1,
/// n < 2³², and no scratch.
///
/// # Errors
/// As for [`run`](super::run), or if it finds that the order is not total.
pub fn selection<T: Element + Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<(), Error> {
    super::run(Algorithm::Selection, input, output)
}

/// What a full buffer is cut back to. The slack makes cutting O(1) a key, amortised.
fn batch(capacity: usize) -> usize {
    capacity - (capacity / 8).max(1)
}

pub(super) fn cost(shape: Shape) -> Option<Cost> {
    let capacity = shape.room(TAG_BYTES);
    (capacity >= 2 && shape.len <= MAX_LEN).then(|| {
        // A pass ends with the buffer anywhere between a batch and full.
        let passes = 1 + (2 * shape.len.saturating_sub(capacity)).div_ceil(capacity + batch(capacity));
        Cost { reads: passes as f64 * shape.key_words, writes: shape.key_words }
    })
}

#[aram]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let (memory, n) = (input.memory(), input.len());
    if n > MAX_LEN {
        return Err(Error::invalid_input(format!("selection sorts at most {MAX_LEN} elements, not {n}")));
    }
    let shape = Shape::requiring(input, Algorithm::Selection, (2, TAG_BYTES))?;
    let mut buffer = memory.small(shape.room(TAG_BYTES).min(n.max(2)))?;
    let inconsistent = || Error::invalid_input("the comparison is not a total order");
    // An order that is not total could pick one element twice. Marking each would take writes, so
    // the positions picked are checked against all positions by a hash.
    let mut unpicked = (0..n as u64).map(scramble).fold(0, u64::wrapping_add);
    let (mut done, mut last) = (0, None);
    while done < n {
        let found = select(input, last, &mut buffer, order);
        if found == 0 || found > n - done {
            return Err(inconsistent());
        }
        let mut least = buffer.view_mut(..found);
        small::sort_tagged(&mut least, order);
        for tagged in &least {
            output[done] = tagged.key;
            unpicked = unpicked.wrapping_sub(scramble(tagged.position.into()));
            (done, last) = (done + 1, Some(tagged));
        }
        memory.progress(done, n);
    }
    if unpicked == 0 { Ok(()) } else { Err(inconsistent()) }
}

/// Collects the least keys after `last`, and returns how many: all of them, or at least a batch.
#[aram]
fn select<T: Element, M: Memory>(
    input: &Slice<T, M>,
    last: Option<Tagged<T>>,
    buffer: &mut Slice<Tagged<T>, SmallMemory<M>>,
    order: &mut impl Order<T>,
) -> usize {
    let (mut found, mut limit) = (0, None);
    for (position, key) in (0..=u32::MAX).zip(input) {
        let tagged = Tagged { key, position };
        if limit.is_some_and(|limit| tagged.compare(limit, order).is_gt())
            || last.is_some_and(|last| tagged.compare(last, order).is_le())
        {
            continue;
        }
        if found == buffer.len() {
            found = batch(found);
            let greatest = small::keep_least(buffer, found, order);
            limit = Some(greatest);
            if tagged.compare(greatest, order).is_gt() {
                continue;
            }
        }
        buffer[found] = tagged;
        found += 1;
    }
    found
}
