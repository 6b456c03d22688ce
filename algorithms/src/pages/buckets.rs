//! Distribution: one pass counts the elements of each bucket, and a second writes each through a page of buffer.

use super::Reader;
use crate::layer::passes_differ;
use crate::prelude::*;

/// Copies `input` to `output` in order of `bucket_of`, which gives a number below `buckets`. Within a bucket the
/// elements keep their order. It returns where each bucket ends in `output`.
///
/// It reads the input twice, and calls `bucket_of` twice for each element. It writes each page of the output once, or
/// once for each bucket that has a part of it. Each bucket takes a page of small memory: see [`most_buckets`].
///
/// ```
/// use aram::{pages, prelude::*};
///
/// let memory = Ram::default();
/// let (numbers, mut by_remainder) = (memory.array_from(&[5, 3, 4, 6, 8])?, memory.zeroed(5)?);
/// let ends = pages::distribute(&numbers, &mut by_remainder, 3, |number| number % 3)?;
/// assert_eq!((by_remainder.to_vec(), ends.to_vec()), (vec![3, 6, 4, 5, 8], vec![2, 3, 5]));
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// [`Error::SmallMemoryTooSmall`] if the buckets do not fit. [`Error::InvalidInput`] if the lengths differ, a bucket is
/// out of range, or the two passes give a bucket different sizes.
#[aram]
pub fn distribute<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    buckets: usize,
    mut bucket_of: impl FnMut(&T) -> usize,
) -> Result<Small<usize, M>> {
    let (memory, len) = (input.memory(), input.len());
    if len != output.len() {
        return Err(Error::invalid_input(format!(
            "{len} elements cannot fill an output of {}",
            output.len()
        )));
    }
    let bytes = bucket_bytes::<T>(memory).saturating_mul(buckets).saturating_add(buffer_bytes::<T>(memory));
    memory.require_small("a distribution into so many buckets", bytes.div_ceil(WORD_BYTES))?;
    let mut checked = |element: &T| match bucket_of(element) {
        bucket if bucket < buckets => Ok(bucket),
        bucket => Err(Error::invalid_input(format!("there is no bucket {bucket} among {buckets}"))),
    };
    let mut sizes = memory.small::<usize>(buckets)?;
    for element in Reader::new(input)? {
        let bucket = checked(&element)?;
        sizes[bucket] += 1;
    }
    let mut ends = memory.small(buckets)?;
    for bucket in 0..buckets {
        ends[bucket] = sizes[bucket] + ends.get(bucket.wrapping_sub(1)).unwrap_or(0);
    }
    let mut filling = Buckets::new(output, sizes)?;
    Reader::new(input)?.try_for_each(|element| filling.push(checked(&element)?, element))?;
    if filling.finish() == ends { Ok(ends) } else { Err(passes_differ()) }
}

/// The most buckets that [`distribute`] has room for in the small memory that is free now.
pub fn most_buckets<T>(memory: &impl Memory) -> usize {
    free_bytes(memory).saturating_sub(buffer_bytes::<T>(memory)) / bucket_bytes::<T>(memory)
}

fn buffer_bytes<T>(memory: &impl Memory) -> usize {
    buffer_len::<T>(memory.model()) * size_of::<T>()
}

/// Its buffer, its end, and how far it has been filled and written.
fn bucket_bytes<T>(memory: &impl Memory) -> usize {
    buffer_bytes::<T>(memory) + 3 * size_of::<usize>()
}

/// The consecutive buckets of one array, filled in any order a page at a time.
pub(crate) struct Buckets<'a, E: Element, M: Memory> {
    entries: &'a mut Slice<E, M>,
    /// A bucket's buffer mirrors the stretch of `width` entries in which its next one lies.
    buffers: Small<E, M>,
    width: usize,
    /// The entries that the first stretch lacks, so that the others start on a page.
    skipped: usize,
    written: Small<usize, M>,
    next: Small<usize, M>,
}

#[aram]
impl<'a, E: Element, M: Memory> Buckets<'a, E, M> {
    /// Buckets that will each be given exactly so many entries.
    pub fn new(entries: &'a mut Slice<E, M>, sizes: Small<usize, M>) -> Result<Self> {
        let memory = entries.memory();
        let (mut written, mut next, mut start) = (memory.small::<usize>(sizes.len())?, sizes, 0);
        for bucket in 0..next.len() {
            (written[bucket], next[bucket], start) = (start, start, start + next[bucket]);
        }
        let width = buffer_len::<E>(memory.model());
        let (buffers, skipped) = (memory.small(next.len() * width)?, width - until_page_end(entries, width));
        Ok(Self { entries, buffers, width, skipped, written, next })
    }

    #[inline]
    pub fn push(&mut self, bucket: usize, entry: E) -> Result<()> {
        let position = self.next[bucket];
        if position == self.entries.len() {
            return Err(passes_differ());
        }
        let offset = (self.skipped + position) % self.width;
        self.buffers[bucket * self.width + offset] = entry;
        self.next[bucket] = position + 1;
        if offset + 1 == self.width {
            self.flush(bucket);
        }
        Ok(())
    }

    fn flush(&mut self, bucket: usize) {
        let (start, end) = (self.written[bucket], self.next[bucket]);
        let held = self.buffers.view(bucket * self.width + (self.skipped + start) % self.width..);
        self.entries.view_mut(start..end).copy_from(&held.view(..end - start));
        self.written[bucket] = end;
    }

    /// Returns where each bucket ends.
    pub fn finish(mut self) -> Small<usize, M> {
        (0..self.next.len()).for_each(|bucket| self.flush(bucket));
        self.next
    }
}
