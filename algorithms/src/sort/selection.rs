//! Multi-pass selection: the sort that writes nothing but its output.
//!
//! Each round reads the whole input and keeps the least keys not yet written, as many as small memory holds.
//! Ties go by position, so one key marks how far the output has come. Most of the time would go on keys that
//! are kept and then pushed out, so where there is room a sample tells each round which to pass over.

use super::small::{self, TAG_BYTES, Tagged};
use super::{Natural, Order, Shape, bits, checked};
use crate::layer::mix::below;
use crate::layer::{heap, plain, scramble};
use crate::prelude::*;

pub(crate) const MAX_LEN: usize = u32::MAX as usize;
/// Sample keys a round. With fewer the guesses are too loose to help, and more are no use.
const SAMPLED: core::ops::RangeInclusive<usize> = 64..=4096;
/// The sample reads at most this share of the pages, and at least so many pages a round.
const SAMPLED_SHARE: usize = 64;
const LEAST_SAMPLED_PAGES: usize = 8;
/// Of a batch of this length or more, only the greatest eighth is a heap, which then stays in the caches.
const LEAST_SPLIT_BATCH: usize = 4096;

/// Sorts `input` into `output` by multi-pass selection. It is stable.
///
/// For n keys of w words it writes exactly wn words and reads wn⌈n/b⌉, where b = M/(w + 0.5). So it
/// is the cheapest when n/M is small beside ω. If the rounds leave room, it also reads a sample of up to n/64
/// keys, which makes it several times faster, and at worst costs one more round. It needs M ≥ w + 1, n < 2³²,
/// and no scratch. If a page is more than a word, it leaves one page of M to cache them.
///
/// # Errors
/// As for [`run`](super::run), or if it finds that the order is not total.
pub fn selection<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| sort(input, output, EqualKeys::InOrder, &mut Natural))
}

/// How equal keys come out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EqualKeys {
    InOrder,
    /// This is faster.
    Any,
}

/// The small memory that a round leaves free, to cache the page that it is reading or writing.
pub(crate) fn cache_bytes(shape: Shape) -> usize {
    let (free, page) = (shape.machine.free_bytes, shape.machine.page_bytes());
    if shape.machine.has_pages() && free >= 2 * page.max(shape.key_bytes + TAG_BYTES) { page } else { 0 }
}

/// The most keys that one round can pick.
pub(crate) fn batch_len(shape: Shape) -> usize {
    shape.whole_pages(shape.within(shape.machine.free_bytes - cache_bytes(shape)).room(TAG_BYTES))
}

#[derive(Clone, Copy)]
pub(crate) struct Rounds {
    pub count: usize,
    pub batch: usize,
    /// The sample is so many stretches of so many keys. There may be none.
    pub stretches: usize,
    stretch_len: usize,
}

impl Rounds {
    /// The sample takes only the room that equal rounds leave over.
    pub fn new(shape: Shape) -> Option<Self> {
        let most = Some(batch_len(shape).min(shape.len)).filter(|&most| most > 0 && shape.len <= MAX_LEN)?;
        let count = shape.len.div_ceil(most);
        let batch = shape.len.div_ceil(count).next_multiple_of(shape.page_keys);
        let sampled = most
            .saturating_sub(batch)
            .min(count.saturating_mul(*SAMPLED.end()))
            .min(shape.len / SAMPLED_SHARE);
        let stretches = sampled.min(shape.len / shape.page_keys / SAMPLED_SHARE);
        Some(if sampled / count >= *SAMPLED.start() && stretches / count >= LEAST_SAMPLED_PAGES {
            Self { count, batch, stretches, stretch_len: (sampled / stretches).min(shape.page_keys) }
        } else {
            Self { count, batch: most, stretches: 0, stretch_len: 0 }
        })
    }
}

#[aram]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    equal_keys: EqualKeys,
    order: &mut impl Order<T>,
) -> Result<()> {
    let (memory, n) = (input.memory(), input.len());
    let shape = Shape::of(input);
    shape.require(memory, "selection", (1, TAG_BYTES))?;
    let rounds =
        Rounds::new(shape).ok_or_else(|| Error::invalid_input("selection sorts under 2^32 elements"))?;
    let (mut buffer, mut sample) = (memory.small(rounds.batch)?, draw(input, rounds, order)?);
    // An order that is not total could pick one element twice. Marking each would take writes, so
    // the positions picked are checked against all positions by a hash.
    let mut unpicked = (0..n as u64).map(scramble).fold(0, u64::wrapping_add);
    let (mut done, mut last) = (0, None);
    while done < n {
        let mut least = buffer.view_mut(..rounds.batch.min(n - done));
        let guess = (n - done > least.len()).then(|| guess(&sample, rounds, last, order)).flatten();
        let len = select(input, (last, guess), &mut least, order);
        if len < least.len() {
            guess.ok_or_else(inconsistent)?;
            sample.truncate(0);
        }
        let mut picked = least.view_mut(..len);
        unpicked =
            picked.iter().fold(unpicked, |sum, tagged| sum.wrapping_sub(scramble(tagged.position.into())));
        last = write(&mut picked, &mut output.view_mut(done..done + len), equal_keys, order).or(last);
        done += len;
        memory.progress(done, n);
    }
    if unpicked == 0 { Ok(()) } else { Err(inconsistent()) }
}

fn inconsistent() -> Error {
    Error::invalid_input("the comparison is not a total order")
}

/// A sorted sample: a stretch from each of equal parts of the input, at an offset that no periodic input follows.
#[aram]
fn draw<T: Element, M: Memory>(
    input: &Slice<T, M>,
    rounds: Rounds,
    order: &mut impl Order<T>,
) -> Result<Small<Tagged<T>, M>> {
    let mut sample = input.memory().small(rounds.stretches * rounds.stretch_len)?;
    for index in 0..sample.len() {
        let (stretch, part) = (index / rounds.stretch_len, input.len() / rounds.stretches);
        let start =
            stretch * part + below(scramble(stretch as u64), part / rounds.stretch_len) * rounds.stretch_len;
        let position = start + index % rounds.stretch_len;
        sample[index] = Tagged { key: input[position], position: position as u32 };
    }
    small::sort_tagged(&mut sample, order);
    Ok(sample)
}

/// A key that is very likely past the next batch, and not far past.
fn guess<T: Element, M: Memory>(
    sample: &SmallSlice<Tagged<T>, M>,
    Rounds { count, stretch_len, .. }: Rounds,
    last: Option<Tagged<T>>,
    order: &mut impl Order<T>,
) -> Option<T> {
    let first = sample
        .as_slice()
        .partition_point(|tagged| last.is_some_and(|last| tagged.compare(last, order).is_le()));
    // Three standard deviations, and two stretches, since the keys of one are alike if the input has any order.
    let share = sample.len().div_ceil(count);
    // An exact square root would link a table of 512 bytes into firmware.
    let deviation = 1 << share.next_power_of_two().ilog2().div_ceil(2);
    sample.get(first + share + 3 * deviation + 2 * stretch_len).map(|tagged| tagged.key)
}

/// Fills `least` with the least keys that are after `last` and not above `guess`. Returns how many there were.
fn select<T: Element, M: Memory>(
    input: &Slice<T, M>,
    (last, guess): (Option<Tagged<T>>, Option<T>),
    least: &mut SmallSlice<Tagged<T>, M>,
    order: &mut impl Order<T>,
) -> usize {
    let (kept, mut len, mut replaced, mut ceiling) = (least.as_mut_slice(), 0, 0, guess);
    for (position, key) in (0..=u32::MAX).zip(input) {
        let is_done = last.is_some_and(|last| order.less(&key, &{ last.key }));
        let is_far = plain::either(is_done, ceiling.is_some_and(|ceiling| order.less(&ceiling, &key)));
        if is_far || last.is_some_and(|last| position <= last.position && !order.less(&{ last.key }, &key)) {
            continue;
        }
        if len < kept.len() {
            (kept[len], len) = (Tagged { key, position }, len + 1);
            ceiling = if len == kept.len() { Some(offer(kept, None, order)) } else { ceiling };
        } else if ceiling.is_some_and(|greatest| order.less(&key, &greatest)) {
            (ceiling, replaced) = (Some(offer(kept, Some(Tagged { key, position }), order)), replaced + 1);
        }
    }
    input.memory().charge_small(
        heap::steps(len).saturating_mul(replaced).saturating_add(4 * len) * words_of::<Tagged<T>>(),
    );
    len
}

/// Puts `new` in place of the greatest of a full batch, or with none arranges the batch for that. Returns the
/// greatest key. The end of the batch is a heap, and the key before it is the greatest of the others.
fn offer<T: Copy>(kept: &mut [Tagged<T>], new: Option<Tagged<T>>, order: &mut impl Order<T>) -> T {
    let start = if SAVES_CODE || kept.len() < LEAST_SPLIT_BATCH { 0 } else { kept.len() - kept.len() / 8 };
    if let Some(new) = new {
        let heap = &mut kept[start..];
        heap::sift_down(heap, 0..heap.len(), new, |a, b| a.compare(*b, order).is_gt());
    }
    if new.is_none() || start > 0 && kept[start].compare(kept[start - 1], order).is_lt() {
        if !SAVES_CODE && start > 0 {
            plain::select(kept, start - 1, |a, b| a.compare(*b, order));
        }
        heap::build(&mut kept[start..], |a, b| a.compare(*b, order).is_gt());
    }
    kept[start].key
}

/// Writes the keys `picked` in order, and returns the last.
fn write<T: Element, M: Memory>(
    picked: &mut SmallSlice<Tagged<T>, M>,
    output: &mut Slice<T, M>,
    equal_keys: EqualKeys,
    order: &mut impl Order<T>,
) -> Option<Tagged<T>> {
    if !SAVES_CODE && (equal_keys == EqualKeys::Any || order.equals_are_identical()) {
        let last = picked.as_slice().iter().copied().max_by(|a, b| a.compare(*b, order));
        if let Some(keys) = bits::pack_starts(picked.as_mut_slice()) {
            order.sort(keys);
            // One by one, as below, so that a cache counts the same.
            keys.iter().enumerate().for_each(|(rank, &key)| output.set(rank, key));
            output.memory().charge_small(
                small::sorting_words::<Tagged<T>>(keys.len()) + keys.len() * words_of::<Tagged<T>>(),
            );
            return last;
        }
    }
    small::sort_tagged(picked, order);
    picked.iter().enumerate().for_each(|(rank, tagged)| output.set(rank, tagged.key));
    picked.as_slice().last().copied()
}
