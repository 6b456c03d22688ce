//! A sample of the records, from which each pass guesses where a batch will be full.

use super::{Batch, Order, footprint};
use crate::layer::mix;
use crate::prelude::*;

pub struct Sample<M: Memory> {
    records: Batch<M>,
    /// About one record in so many is taken, after `gap` more have passed.
    stride: usize,
    gap: usize,
    draws: u64,
}

impl<M: Memory> Sample<M> {
    /// A sample in `bytes`, of an input of `size` bytes.
    pub fn new(memory: &M, bytes: usize, size: u64) -> Result<Self> {
        let stride = usize::try_from(size / bytes.max(1) as u64).unwrap_or(usize::MAX / 4).max(1);
        Ok(Self { records: Batch::new(memory, bytes)?, stride: stride + stride / 2, gap: 0, draws: 0 })
    }

    /// Is shown each record of the input in turn.
    #[inline(always)]
    pub fn offer(&mut self, record: &[u8]) {
        match self.gap.checked_sub(1) {
            Some(gap) => self.gap = gap,
            None => self.take(record),
        }
    }

    #[cold]
    fn take(&mut self, record: &[u8]) {
        // A record that would crowd out the others is left out, and the guesses are the worse for it.
        if 4 * footprint(record.len()) <= self.records.capacity() && !self.records.push(record) {
            let mut keeps = false;
            self.records.retain(|_, _| {
                keeps = !keeps;
                keeps
            });
            self.stride = self.stride.saturating_mul(2);
        }
        // The gaps vary, so that no periodic input can follow them.
        self.draws += 1;
        self.gap = mix::below(mix::scramble(self.draws), self.stride.saturating_mul(2) - 1);
    }

    pub fn sort(&mut self, order: &impl Order) {
        self.records.sort(order);
    }

    /// Of a sorted sample: the record after `part` of its `parts`.
    pub fn quantile(&self, part: usize, parts: usize) -> Option<&[u8]> {
        (self.records.count() > 0).then(|| self.records.ranked(self.records.count() * part / parts))
    }

    /// Of a sorted sample: the record at which about `wanted` of the `total` footprint of the input lies
    /// after `low`. `None` if less than that is left.
    pub fn guess(&self, low: Option<&[u8]>, wanted: u64, total: u64, order: &impl Order) -> Option<&[u8]> {
        let first =
            self.records.partition_point(|record| low.is_some_and(|low| order.compare(record, low).is_le()));
        let mut left = u128::from(wanted) * self.records.filled() as u128 / u128::from(total.max(1));
        (first..self.records.count()).map(|rank| self.records.ranked(rank)).find(|record| {
            left = left.saturating_sub(footprint(record.len()) as u128);
            left == 0
        })
    }
}
