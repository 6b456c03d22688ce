//! Random writes as a log, and then one pass over the target.
//!
//! The target is filled a window at a time in small memory, by a scan of the log. If there are so many
//! windows that the scans would cost more than writing the log again, the log is first distributed by
//! index, in as many rounds as pay.
//!
//! For a log of L pages and w windows, it writes the target once and L pages a round, the log itself
//! included, and reads about L · min(w, ω) pages a round.

use alloc::format;

use aram_core::{Array, Element, Error, Memory, Slice, Small, WORD_BYTES};
use aram_macros::{Element, aram};

use super::{Buckets, Reader, appender::Tail, buffer_len, until_page_end};

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Entry<T> {
    index: u32,
    value: T,
}

/// Collects `target[index] = value` in any order, and then writes each page of the target once.
pub struct Scatter<T: Element, M: Memory> {
    log: Array<Entry<T>, M>,
    tail: Tail<Entry<T>, M>,
    target_len: usize,
}

impl<T: Element, M: Memory> Scatter<T, M> {
    /// Room for `capacity` writes to a target of `target_len` elements. Room that is not used costs
    /// nothing. Until the end it holds one buffer of small memory.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] for a target of more than 2³² elements, or a memory's refusal.
    pub fn new(memory: &M, target_len: usize, capacity: usize) -> Result<Self, Error> {
        if u32::try_from(target_len.saturating_sub(1)).is_err() {
            return Err(Error::invalid_input(format!(
                "a scatter's target may have 2^32 elements, not {target_len}"
            )));
        }
        let log = memory.zeroed(capacity)?.named("scatter log");
        Ok(Self { tail: Tail::new(&log, buffer_len::<Entry<T>>(memory.model()))?, log, target_len })
    }

    /// Records `target[index] = value`. Of two values for one index, the later wins.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the index is out of bounds, or the capacity is used up.
    #[inline]
    pub fn push(&mut self, index: usize, value: T) -> Result<(), Error> {
        if index >= self.target_len || self.tail.len() == self.log.len() {
            return Err(self.refusal(index));
        }
        self.tail.push(&mut self.log, Entry { index: index as u32, value });
        Ok(())
    }

    #[cold]
    fn refusal(&self, index: usize) -> Error {
        Error::invalid_input(if index >= self.target_len {
            format!("index {index} is outside a target of {} elements", self.target_len)
        } else {
            format!("the scatter has room for {} writes", self.log.len())
        })
    }

    /// Writes all of `target`: the values recorded, and `unset` elsewhere. It takes all the small memory
    /// that is free.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if `target` has another length, or a memory's refusal.
    pub fn write_to(self, target: &mut Slice<T, M>, unset: T) -> Result<(), Error> {
        let Self { mut log, mut tail, target_len } = self;
        if target.len() != target_len {
            return Err(Error::invalid_input(format!(
                "the target has {} elements, not {target_len}",
                target.len()
            )));
        }
        tail.flush(&mut log);
        log.truncate(tail.len());
        drop(tail);
        write(&log, target, 0, unset)
    }
}

/// Writes `target`, whose first element has the index `first`, from the entries for it.
fn write<T: Element, M: Memory>(
    log: &Slice<Entry<T>, M>,
    target: &mut Slice<T, M>,
    first: usize,
    unset: T,
) -> Result<(), Error> {
    let (memory, size) = (target.memory().clone(), size_of::<T>().max(1));
    let (model, free) = (memory.model(), memory.small_free() * WORD_BYTES);
    let buffer_bytes = buffer_len::<Entry<T>>(model) * size_of::<Entry<T>>();
    let room = free.saturating_sub(buffer_bytes.min(log.len() * size_of::<Entry<T>>())) / size;
    let window =
        if room < buffer_len::<T>(model) { room.max(1) } else { room - room % buffer_len::<T>(model) };
    let windows = target.len().div_ceil(window);
    // A round reads the log twice and writes it once, and a bucket needs a buffer and two counters.
    let round = 2 + model.omega() as usize;
    let buckets = (free.saturating_sub(buffer_bytes) / (buffer_bytes + 2 * size_of::<usize>())).min(windows);
    if buckets < 2 || windows <= round.saturating_add(windows.div_ceil(buckets)) {
        return write_windows(log, target, first, window, unset);
    }
    let span = windows.div_ceil(buckets) * window;
    let sorted = distribute(log, buckets, |entry| (entry.index as usize - first) / span)?;
    let mut start = 0;
    for low in (0..target.len()).step_by(span) {
        let high = target.len().min(low + span);
        let len = sorted.view(start..).partition_point(|entry| (entry.index as usize) < first + high);
        write(&sorted.view(start..start + len), &mut target.view_mut(low..high), first + low, unset)?;
        start += len;
    }
    Ok(())
}

#[aram]
fn write_windows<T: Element, M: Memory>(
    log: &Slice<Entry<T>, M>,
    target: &mut Slice<T, M>,
    first: usize,
    window: usize,
    unset: T,
) -> Result<(), Error> {
    let mut values: Small<T, M> = target.memory().small(window.min(target.len()))?;
    let mut low = 0;
    while low < target.len() {
        let rest = target.view(low..);
        let len = if rest.len() <= window { rest.len() } else { until_page_end(&rest, window) };
        values.view_mut(..len).fill(unset);
        for Entry { index, value } in Reader::new(log)? {
            let offset = (index as usize).wrapping_sub(first + low);
            if offset < len {
                values[offset] = value;
            }
        }
        target.view_mut(low..low + len).copy_from(&values.view(..len));
        low += len;
    }
    Ok(())
}

/// The entries in order of `bucket_of`, and otherwise as they were.
#[aram]
fn distribute<E: Element, M: Memory>(
    entries: &Slice<E, M>,
    buckets: usize,
    bucket_of: impl Fn(&E) -> usize,
) -> Result<Array<E, M>, Error> {
    let mut sizes = entries.memory().small::<usize>(buckets)?;
    Reader::new(entries)?.for_each(|entry| sizes[bucket_of(&entry)] += 1);
    let mut sorted = Buckets::new(entries.memory(), sizes)?;
    Reader::new(entries)?.for_each(|entry| sorted.push(bucket_of(&entry), entry));
    Ok(sorted.finish())
}
