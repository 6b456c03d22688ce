//! Random writes by whole pages: log entries in buckets of consecutive keys, and then fill each bucket's
//! part of the target a window at a time in small memory.

use crate::pages::{Buckets, Reader};
use crate::prelude::*;

/// An entry that belongs somewhere.
pub trait Keyed: Element {
    fn key(self) -> usize;
}

/// Shows every entry to its argument. It is called twice, and must show the same entries.
pub type Feed<'a, E> = dyn FnMut(&mut dyn FnMut(E) -> Result<()>) -> Result<()> + 'a;

pub fn passes_differ() -> Error {
    Error::invalid_input("the source changed between the two passes over it")
}

/// The buckets that there is room for beside a reader. Each takes a buffer and two counters.
pub fn most_buckets<E>(machine: Machine) -> usize {
    let buffer_bytes = buffer_len::<E>(machine.model) * size_of::<E>();
    machine.free_bytes.saturating_sub(buffer_bytes) / (buffer_bytes + 2 * size_of::<u64>())
}

/// Entries by bucket, and within one in the order given.
pub struct Distributed<E: Element, M: Memory> {
    entries: Array<E, M>,
    keys: Range<usize>,
    /// The keys in a bucket.
    width: usize,
}

#[aram]
impl<E: Keyed, M: Memory> Distributed<E, M> {
    /// Counts the entries for each `width` of `keys`, and then writes each once. Buckets are joined in
    /// pairs until they average `least_len` entries.
    pub fn new(
        memory: &M,
        keys: Range<usize>,
        (mut width, least_len): (usize, usize),
        feed: &mut Feed<'_, E>,
    ) -> Result<Self> {
        let mut sizes = memory.small::<usize>(keys.len().div_ceil(width))?;
        feed(&mut |entry| {
            sizes[(entry.key() - keys.start) / width] += 1;
            Ok(())
        })?;
        let len: usize = sizes.iter().sum();
        while sizes.len() > 2 && sizes.len() * least_len > len {
            for pair in 0..sizes.len().div_ceil(2) {
                sizes[pair] = sizes[2 * pair] + sizes.get(2 * pair + 1).unwrap_or(0);
            }
            sizes.truncate(sizes.len().div_ceil(2));
            width *= 2;
        }
        let mut entries = memory.uncleared(len)?.named("buckets");
        let mut buckets = Buckets::new(&mut entries, sizes)?;
        feed(&mut |entry| buckets.push((entry.key() - keys.start) / width, entry))?;
        buckets.finish();
        Ok(Self { entries, keys, width })
    }

    /// The same, of entries that are in large memory already.
    pub fn of(entries: &Slice<E, M>, keys: Range<usize>, sizes: (usize, usize)) -> Result<Self> {
        Self::new(entries.memory(), keys, sizes, &mut |visit| Reader::new(entries)?.try_for_each(visit))
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The keys and the entries of each bucket. Its end is found by bisection, so that no small memory is held.
    pub fn buckets(&self) -> impl Iterator<Item = (Range<usize>, View<'_, E, M>)> {
        let mut end = 0;
        self.keys.clone().step_by(self.width).map(move |low| {
            let (keys, start) = (low..self.keys.end.min(low + self.width), end);
            end += self.entries.view(start..).partition_point(|entry| entry.key() < keys.end);
            (keys, self.entries.view(start..end))
        })
    }
}

/// Writes `target` in pieces of up to `window` elements that end with a page. `fill` is told where each
/// piece starts, and makes it in small memory.
pub fn fill_by_windows<T: Element, M: Memory>(
    target: &mut Slice<T, M>,
    window: usize,
    mut fill: impl FnMut(usize, &mut SmallSlice<T, M>) -> Result<()>,
) -> Result<()> {
    let (mut held, mut start) = (target.memory().small(window.min(target.len()))?, 0);
    while start < target.len() {
        let mut piece = held.view_mut(..until_page_end(&target.view(start..), window));
        fill(start, &mut piece)?;
        target.view_mut(start..start + piece.len()).copy_from(&piece);
        start += piece.len();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use aram_backends::Paged;
    use aram_core::{Model, Ram};

    use super::*;
    use crate::layer::mix::scramble;

    impl Keyed for [u32; 2] {
        fn key(self) -> usize {
            self[0] as usize
        }
    }

    #[test]
    fn buckets_keep_the_order_given_and_write_a_page_about_once() {
        let memory = Paged::new(Ram::new(Model::new(512, 10).unwrap().with_page_bytes(256).unwrap()));
        let log = memory.array_from_fn(3200, |i| [100 + scramble(i as u64) as u32 % 950, i as u32]).unwrap();
        assert_eq!(most_buckets::<[u32; 2]>(Machine::of(&memory)), 14);
        for (least_len, buckets) in [(0, 14), (1000, 2)] {
            let (sorted, counts) =
                memory.measure(|| Distributed::of(&log, 100..1050, (68, least_len)).unwrap());
            assert!(counts.writes <= 100 + buckets, "{counts:?}");
            assert_eq!((sorted.len(), sorted.buckets().count() as u64), (3200, buckets));
            for (keys, bucket) in sorted.buckets() {
                assert!(bucket.iter().eq(log.iter().filter(|entry| keys.contains(&entry.key()))));
            }
        }
    }

    #[test]
    fn windows_end_with_pages() {
        let memory = Paged::new(Ram::new(Model::new(80, 10).unwrap().with_page_bytes(256).unwrap()));
        let mut target = memory.zeroed::<u64>(320).unwrap();
        let number = |start, piece: &mut SmallSlice<u64, _>| {
            (0..piece.len()).for_each(|index| piece.set(index, (start + index) as u64));
            Ok(())
        };
        assert_eq!(memory.measure(|| fill_by_windows(&mut target.view_mut(5..), 80, number)).1.writes, 10);
        assert!(target.iter().skip(5).eq(0..315));
    }
}
