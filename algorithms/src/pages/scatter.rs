//! Random writes as a log, and then one pass over the target.
//!
//! The target is filled a window at a time in small memory, by a scan of the log. If there are so many
//! windows that the scans would cost more than writing the log again, the log is first distributed by
//! index, in as many rounds as pay.
//!
//! For a log of L pages and w windows, it writes the target once and L pages a round, the log itself
//! included, and reads about L · min(w, ω) pages a round.

use super::Reader;
use super::appender::Tail;
use crate::layer::{Distributed, Keyed, fill_by_windows, most_buckets};
use crate::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Entry<T> {
    index: u32,
    value: T,
}

impl<T: Element> Keyed for Entry<T> {
    fn key(self) -> usize {
        self.index as usize
    }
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
    pub fn new(memory: &M, target_len: usize, capacity: usize) -> Result<Self> {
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
    pub fn push(&mut self, index: usize, value: T) -> Result<()> {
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
    pub fn write_to(self, target: &mut Slice<T, M>, unset: T) -> Result<()> {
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
) -> Result<()> {
    let (machine, page) = (Machine::of(log.memory()), buffer_len::<T>(log.memory().model()));
    let reader_bytes = buffer_len::<Entry<T>>(machine.model).min(log.len()) * size_of::<Entry<T>>();
    let room = machine.free_bytes.saturating_sub(reader_bytes) / size_of::<T>().max(1);
    let window = if room < page { room.max(1) } else { room - room % page };
    let windows = target.len().div_ceil(window);
    // A round reads the log twice and writes it once.
    let (round, buckets) = ((machine.omega() + 2.0) as usize, most_buckets::<Entry<T>>(machine).min(windows));
    if buckets < 2 || windows <= round.saturating_add(windows.div_ceil(buckets)) {
        return fill_by_windows(target, window, |start, values| {
            values.fill(unset);
            for Entry { index, value } in Reader::new(log)? {
                let offset = (index as usize).wrapping_sub(first + start);
                if offset < values.len() {
                    values.set(offset, value);
                }
            }
            Ok(())
        });
    }
    let sorted = Distributed::of(log, first..first + target.len(), (windows.div_ceil(buckets) * window, 0))?;
    sorted.buckets().try_for_each(|(indices, bucket)| {
        write(&bucket, &mut target.view_mut(indices.start - first..indices.end - first), indices.start, unset)
    })
}

summarised!([T: Element, M: Memory] Scatter<T, M>, |it| target_len: it.target_len);
