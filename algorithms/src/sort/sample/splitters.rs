//! The splitters, and a search among them that finds a key's bucket without a branch.

use super::guide::Guide;
use crate::layer::{report_progress, scramble};
use crate::prelude::*;
use crate::sort::{Order, small};

pub(super) const FLAG_BYTES: usize = size_of::<u8>();
/// Keys that are sought together, so that the processor overlaps their comparisons.
const LANES: usize = 8;

/// Bucket b takes the keys above splitter b − 1, up to and including splitter b. If two splitters
/// are equal, the bucket between them would be empty: it takes the keys equal to them instead, and
/// needs no sorting however many they are.
pub(super) struct Splitters<T: Element, M: Memory> {
    /// One fewer than the buckets, which are a power of two.
    sorted: Small<T, M>,
    /// For each bucket, 1 if its splitter equals the next. Empty if none does.
    tied: Small<u8, M>,
}

#[aram]
impl<T: Element, M: Memory> Splitters<T, M> {
    pub fn draw(
        input: &Slice<T, M>,
        buckets: usize,
        oversampling: usize,
        order: &mut impl Order<T>,
    ) -> Result<Self> {
        let memory = input.memory();
        let (mut sorted, mut sample) = (memory.small(buckets - 1)?, memory.small(buckets * oversampling)?);
        // One key from each of equal stretches, at an offset that no periodic input can follow.
        for index in 0..sample.len() {
            let bound = |index: usize| {
                (index as u64 * (input.len() % sample.len()) as u64 / sample.len() as u64) as usize
                    + index * (input.len() / sample.len())
            };
            let (start, end) = (bound(index), bound(index + 1));
            sample[index] = input[start + (scramble(index as u64) % (end - start) as u64) as usize];
        }
        small::sort(&mut sample, order);
        for bucket in 0..buckets - 1 {
            sorted[bucket] = sample[(bucket + 1) * oversampling - 1];
        }
        drop(sample);
        let (mut tied, mut any) = (memory.small(buckets)?, false);
        for bucket in 0..buckets - 2 {
            if !order.less(&sorted[bucket], &sorted[bucket + 1]) {
                (tied[bucket], any) = (1, true);
            }
        }
        tied.truncate(if any { buckets } else { 0 });
        Ok(Self { sorted, tied })
    }

    #[inline(always)]
    pub fn holds_equal_keys(&self, bucket: usize) -> bool {
        self.tied.as_slice().get(bucket.wrapping_sub(1)) == Some(&1)
    }

    /// Emits every position in turn, with the bucket of its key.
    #[inline]
    pub fn classify(
        &self,
        input: &Slice<T, M>,
        order: &mut impl Order<T>,
        mut emit: impl FnMut(usize, usize),
    ) {
        let guide = if SAVES_CODE { None } else { Guide::new(input.memory(), &self.sorted, order) };
        let whole = if SAVES_CODE { 0 } else { input.len() - input.len() % LANES };
        for start in (0..whole).step_by(LANES) {
            let block = input.view(start..start + LANES);
            let buckets = self.buckets_of::<LANES>(&core::array::from_fn(|lane| block[lane]), &guide, order);
            for (position, bucket) in (start..).zip(buckets) {
                emit(position, bucket);
            }
            report_progress(input.memory(), start, input.len());
        }
        for position in whole..input.len() {
            emit(position, self.buckets_of(&[input[position]], &guide, order)[0]);
        }
        let steps = self.span(&guide).ilog2() as usize;
        input.memory().charge_small(input.len() * (steps * words_of::<T>() + usize::from(guide.is_some())));
    }

    /// The buckets that a search must tell apart.
    fn span(&self, guide: &Option<Guide<M>>) -> usize {
        guide.as_ref().map_or(self.sorted.len() + 1, |guide| guide.span)
    }

    #[inline(always)]
    fn buckets_of<const N: usize>(
        &self,
        keys: &[T; N],
        guide: &Option<Guide<M>>,
        order: &mut impl Order<T>,
    ) -> [usize; N] {
        let (sorted, tied, mut buckets) = (self.sorted.as_slice(), self.tied.as_slice(), [0; N]);
        if let Some(guide) = guide {
            for (bucket, key) in buckets.iter_mut().zip(keys) {
                *bucket = order.rank(key).map_or(0, |rank| guide.start(rank));
            }
        }
        let mut step = self.span(guide) / 2;
        while step > 0 {
            let probes = &sorted[step - 1..];
            for (bucket, key) in buckets.iter_mut().zip(keys) {
                *bucket = select_unpredictable(order.less(&probes[*bucket], key), *bucket + step, *bucket);
            }
            step /= 2;
        }
        if !tied.is_empty() {
            for (bucket, key) in buckets.iter_mut().zip(keys) {
                *bucket += usize::from(tied[*bucket] == 1 && !order.less(key, &sorted[*bucket]));
            }
        }
        buckets
    }
}
