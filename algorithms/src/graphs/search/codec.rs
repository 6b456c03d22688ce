//! An offer as the three fields of a queue's entry, each in as few bits as the graph allows.

use core::ops::RangeInclusive;

use super::Offer;
use crate::graphs::{Fields, bits_for};
use crate::prelude::*;

#[derive(Clone, Copy)]
pub(crate) struct Codec {
    /// Of the key, the vertex and the parent.
    pub widths: [u32; 3],
    least_rank: u64,
}

impl Codec {
    pub(crate) fn new(ranks: RangeInclusive<u64>, vertices: usize, parents: bool) -> Self {
        let (least_rank, vertex) = (*ranks.start(), bits_for(vertices.saturating_sub(1) as u64));
        Self {
            widths: [bits_for(ranks.end() - least_rank), vertex, if parents { vertex } else { 0 }],
            least_rank,
        }
    }

    pub(crate) fn without_parents(self) -> Self {
        Self { widths: [self.widths[0], self.widths[1], 0], ..self }
    }

    #[inline(always)]
    pub(crate) fn encode<K: Weight>(self, Offer { vertex, key, parent }: Offer<K>) -> Fields {
        [key.rank() - self.least_rank, vertex as u64, if self.widths[2] > 0 { parent as u64 } else { 0 }]
    }

    pub(crate) fn decode<K: Weight>(self, [rank, vertex, parent]: Fields) -> Offer<K> {
        Offer { vertex: vertex as usize, key: K::from_rank(rank + self.least_rank), parent: parent as usize }
    }
}
