//! A table that narrows the search for an integer key's bucket, on even data to one comparison.

use aram_core::SmallMemory;

use crate::prelude::*;
use crate::sort::Order;

const CELLS_PER_BUCKET: usize = 2;

/// Cuts the ranks between the first splitter and the last into equal cells.
pub(super) struct Guide<M: Memory> {
    scale: Scale,
    /// For each cell, the first of `span` buckets among which its keys belong.
    starts: Small<u32, M>,
    /// A power of two.
    pub span: usize,
}

#[derive(Clone, Copy)]
struct Scale {
    least: u64,
    width: u64,
    /// Cells to a rank, as a fraction of 2⁶⁴.
    density: u64,
}

impl Scale {
    #[inline(always)]
    fn cell(self, rank: u64) -> usize {
        let offset = rank.saturating_sub(self.least).min(self.width);
        ((u128::from(offset) * u128::from(self.density)) >> 64) as usize
    }
}

#[aram]
impl<M: Memory> Guide<M> {
    /// `None` if the keys have no [rank](Order::rank), or small memory has no room.
    pub fn new<T: Element>(
        memory: &M,
        splitters: &Slice<T, SmallMemory<M>>,
        order: &impl Order<T>,
    ) -> Option<Self> {
        let (buckets, rank) = (splitters.len() + 1, |index: usize| order.rank(&splitters.get(index)?));
        let (least, cells) = (rank(0)?, CELLS_PER_BUCKET * buckets);
        let width = rank(buckets - 2)? - least;
        let density = u64::try_from(((cells as u128) << 64) / (u128::from(width) + 1)).unwrap_or(u64::MAX);
        let (scale, mut starts) = (Scale { least, width, density }, memory.small::<u32>(cells).ok()?);
        for index in 0..splitters.len() {
            starts[scale.cell(rank(index)?)] += 1;
        }
        let span = (starts.iter().max()? as usize + 1).next_power_of_two();
        let (mut below, last_start) = (0, u32::try_from(buckets - span).ok()?);
        for cell in 0..cells {
            (starts[cell], below) = (last_start.min(below), below + starts[cell]);
        }
        Some(Self { scale, starts, span })
    }

    /// The first bucket that a key of this rank may belong to.
    pub fn start(&self, rank: u64) -> usize {
        self.starts.as_slice()[self.scale.cell(rank)] as usize
    }
}
