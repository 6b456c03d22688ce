//! Multi-pass selection: the sort that writes nothing but its output.
//!
//! Each pass reads the whole input and keeps the least keys not yet written, as many as small
//! memory holds. Ties go by position, so one key marks how far the output has come.

use alloc::format;

use aram_core::{Element, Error, Memory, Slice, SmallMemory};
use aram_macros::aram;

use super::{
    order::{Natural, Order},
    shape::Shape,
    small::{self, TAG_BYTES, Tagged},
};
use crate::layer::{Transfers, heap::sift_down, mix::scramble};

pub(super) const MAX_LEN: usize = u32::MAX as usize;

/// Sorts `input` into `output` by multi-pass selection. It is stable.
///
/// For n keys of w words it writes exactly wn words and reads wn⌈n/b⌉, where b = M/(w + 0.5). So it
/// is the cheapest when n/M is small beside ω. It needs M ≥ w + 1, n < 2³², and no scratch. If a page
/// is more than a word, it leaves one page of M to cache them.
///
/// # Errors
/// As for [`run`](super::run), or if it finds that the order is not total.
pub fn selection<T: Element + Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<(), Error> {
    sort(input, output, &mut Natural)
}

/// The small memory that a round leaves free, to cache the page that it is reading or writing.
fn cache_bytes(shape: Shape) -> usize {
    let has_room =
        shape.machine.free_bytes >= 2 * shape.machine.page_bytes().max(shape.key_bytes + TAG_BYTES);
    if shape.machine.has_pages() && has_room { shape.machine.page_bytes() } else { 0 }
}

/// The keys that one round picks.
pub(super) fn batch_len(shape: Shape) -> usize {
    shape.whole_pages(shape.within(shape.machine.free_bytes - cache_bytes(shape)).room(TAG_BYTES))
}

pub(super) fn cost(shape: Shape) -> Option<Transfers> {
    let batch = batch_len(shape);
    (batch > 0 && shape.len <= MAX_LEN).then(|| {
        let rounds = shape.len.div_ceil(batch) as f64;
        if cache_bytes(shape) == 0 {
            return shape.read(1) * rounds + shape.write(1);
        }
        // The cache reads each page of the output before it takes the first key.
        let pages = shape.write(batch).writes;
        shape.read(shape.len) * rounds + Transfers { reads: pages, writes: pages }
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
    let Some(shape) = Shape::checked(input, output)? else { return Ok(()) };
    shape.require(memory, "selection", (1, TAG_BYTES))?;
    let batch = batch_len(shape).min(n);
    let mut buffer = memory.small(batch)?;
    let inconsistent = || Error::invalid_input("the comparison is not a total order");
    // An order that is not total could pick one element twice. Marking each would take writes, so
    // the positions picked are checked against all positions by a hash.
    let mut unpicked = (0..n as u64).map(scramble).fold(0, u64::wrapping_add);
    let (mut done, mut last) = (0, None);
    while done < n {
        let mut least = buffer.view_mut(..batch.min(n - done));
        if !select(input, last, &mut least, order) {
            return Err(inconsistent());
        }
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

/// Fills `least` with the least keys after `last`, and says whether there were enough.
#[aram]
fn select<T: Element, M: Memory>(
    input: &Slice<T, M>,
    last: Option<Tagged<T>>,
    least: &mut Slice<Tagged<T>, SmallMemory<M>>,
    order: &mut impl Order<T>,
) -> bool {
    // It fills from the back, and becomes a heap with the greatest on top as it does.
    let mut vacant = least.len();
    for (position, key) in (0..=u32::MAX).zip(input) {
        let tagged = Tagged { key, position };
        let is_wanted = (vacant > 0 || tagged.compare(least[0], order).is_lt())
            && last.is_none_or(|last| tagged.compare(last, order).is_gt());
        if is_wanted {
            vacant = vacant.saturating_sub(1);
            sift_down(least, vacant, tagged, |a, b| a.compare(*b, order).is_gt());
        }
    }
    vacant == 0
}
