//! The orders in which points are inserted. Each is an array of sorted one-word keys, with a point's
//! position in the low bits, so that of equal points the first comes first.

use super::{Point, Sites, hilbert};
use crate::geometry::{Bounds, small_keys};
use crate::layer::scramble;
use crate::prelude::*;

/// A round has 2³ times the points of the one before. Each round rewrites nearly every triangle,
/// so few rounds save writes.
const GROWTH_BITS: u32 = 3;
const ROUND_BITS: u32 = 4;
/// More points than this in one cell of the curve get a finer curve of their own.
const CROWD: usize = 32;
/// How often that can happen to a point. Each time costs it another sort.
const REFINEMENTS: usize = 2;

/// An order stays in small memory if it takes no more than this share, which leaves room for the mesh.
const KEPT_SHARE: usize = 10;

/// Sorts its first argument into its second.
pub(super) type Sort<M> = fn(&Slice<u64, M>, &mut Slice<u64, M>) -> Result<()>;

pub(super) struct Order<M: Memory> {
    keys: Scratch<u64, M>,
    index_mask: u64,
}

impl<M: Memory> Order<M> {
    pub fn random(sites: &Sites<M>, sort: Sort<M>) -> Result<Self> {
        let mut sorter = Sorter::new(sites.points, sort)?;
        let keys = sorter.order_by(hash, small_keys::room(sites.points.memory()))?;
        Ok(Self { keys, index_mask: sorter.index_mask })
    }

    /// The biased randomised order of Amenta, Choi and Rote: random rounds of growing size, each
    /// along a Hilbert curve. It is sorted in small memory if it fits in `room` bytes.
    pub fn biased(sites: &Sites<M>, sort: Sort<M>, room: usize) -> Result<Self> {
        let (memory, mut sorter) = (sites.points.memory(), Sorter::new(sites.points, sort)?);
        let (keys, index_mask) =
            (sorter.order_by(|point| biased_rank(point, sites.bounds), room)?, sorter.index_mask);
        if let Scratch::Small(small) = &keys
            && small.len() * size_of::<u64>() <= room / KEPT_SHARE
            && small.as_slice().windows(CROWD + 1).all(|cell| (cell[0] ^ cell[CROWD]) > index_mask)
        {
            return Ok(Self { keys, index_mask });
        }
        let mut keys = keys.into_large(memory, "insertion order", |_| true)?;
        memory.phase("refine", || sorter.refine(&mut keys, REFINEMENTS))?;
        Ok(Self { keys: Scratch::Large(keys), index_mask })
    }

    /// The positions of the points.
    pub fn iter(&self) -> impl Iterator<Item = u32> {
        (0..self.keys.len()).map(|rank| (self.keys.get(rank) & self.index_mask) as u32)
    }
}

struct Sorter<'a, M: Memory> {
    points: &'a Slice<Point, M>,
    sort: Sort<M>,
    unsorted: Array<u64, M>,
    index_mask: u64,
}

#[aram]
impl<'a, M: Memory> Sorter<'a, M> {
    fn new(points: &'a Slice<Point, M>, sort: Sort<M>) -> Result<Self> {
        let unsorted = points.memory().zeroed(points.len())?.named("insertion keys");
        Ok(Self { points, sort, unsorted, index_mask: points.len().next_power_of_two() as u64 - 1 })
    }

    fn order_by(&mut self, rank: impl Fn(Point) -> u64, room: usize) -> Result<Scratch<u64, M>> {
        let (memory, mask) = (self.points.memory(), self.index_mask);
        let unsorted =
            self.points.iter().zip(0..).map(|(point, index)| rank(point) & !mask | index).enumerate();
        let mut keys = Scratch::new(memory, "insertion order", self.points.len(), room)?;
        match &mut keys {
            Scratch::Small(keys) => {
                unsorted.for_each(|(index, key)| keys.set(index, key));
                memory.phase("sort", || small_keys::sort(keys, &|a, b| a.cmp(&b)));
            }
            Scratch::Large(keys) => {
                unsorted.for_each(|(index, key)| self.unsorted.set(index, key));
                memory.phase("sort", || (self.sort)(&self.unsorted, keys))?;
            }
        }
        Ok(keys)
    }

    /// Reorders each crowded cell within its own bounds, so that clusters and outliers cost no locality.
    fn refine(&mut self, keys: &mut Slice<u64, M>, depth: usize) -> Result<()> {
        let (mask, mut settled, mut probe) = (self.index_mask, 0, 0);
        while depth > 0 && probe + CROWD < keys.len() {
            // A cell with twice a crowd cannot slip between the probes.
            let cell = keys[probe] | mask;
            let in_cell = |key: &u64| key | mask == cell;
            if !in_cell(&keys[probe + CROWD]) {
                probe += CROWD;
                continue;
            }
            let start = probe - keys.view(settled..probe).iter().rev().take_while(in_cell).count();
            let end = probe + keys.view(probe..).iter().take_while(in_cell).count();
            self.spread(&mut keys.view_mut(start..end), depth)?;
            (settled, probe) = (end, end);
        }
        Ok(())
    }

    fn spread(&mut self, crowd: &mut Slice<u64, M>, depth: usize) -> Result<()> {
        let indices = crowd.iter().map(|key| (key & self.index_mask) as usize);
        let bounds = indices.clone().map(|index| self.points[index]).fold(Bounds::EMPTY, Bounds::including);
        if bounds.half_sides() == [0.0; 2] {
            return Ok(());
        }
        for (position, index) in indices.enumerate() {
            self.unsorted[position] =
                curve_rank(self.points[index], bounds) & !self.index_mask | index as u64;
        }
        (self.sort)(&self.unsorted.view(..crowd.len()), crowd)?;
        self.refine(crowd, depth - 1)
    }
}

/// The round, above the position on the curve.
#[inline]
fn biased_rank(point: Point, bounds: Bounds) -> u64 {
    let last_round = (1 << ROUND_BITS) - 1;
    let round = last_round - (hash(point).leading_zeros() / GROWTH_BITS).min(last_round);
    u64::from(round) << (u64::BITS - ROUND_BITS) | curve_rank(point, bounds) >> ROUND_BITS
}

#[inline]
fn curve_rank(point: Point, bounds: Bounds) -> u64 {
    let [half_width, half_height] = bounds.half_sides();
    let [x, y] = [0, 1].map(|axis| bounds.slab(point, axis, half_width.max(half_height)));
    hilbert::position(x, y) << (u64::BITS - hilbert::BITS)
}

/// The source of randomness: the mixer on each coordinate in turn. Adding zero turns −0 into 0.
fn hash(point: Point) -> u64 {
    point.into_iter().fold(0, |state, coordinate| scramble(state ^ (coordinate + 0.0).to_bits()))
}
