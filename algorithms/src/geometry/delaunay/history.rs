//! Randomised incremental insertion that finds each point through the triangles destroyed before it,
//! after Boissonnat and Teillaud. It makes O(n) expected triangles and never reuses one; a search
//! reads O(log n) expected, and writes nothing.
//!
//! An insertion destroys a *cavity* of triangles, which form a tree. They keep their links to each
//! other, and each outer side is linked to the new triangle built on it. If a later point conflicts
//! with a triangle of the cavity, then going round the conflicting part of the tree meets a new
//! triangle that it conflicts with too. So a search follows one path, with no stack and no marks.

use super::triangle::triangle;
use super::{
    Corner, Edge, Order, Point, Side, Sites, Triangle, Triangles, Triangulation, first_triangles,
    side_from_ghost,
};
use crate::prelude::*;
use crate::sort;

/// The Delaunay triangulation of `points`, at about the same cost however they lie.
///
/// - Reads: O(n log n) expected.
/// - Writes: Sort(n) and about 45n expected.
/// - Small memory: whatever is free, for the sort.
/// - Scratch: about 26n words.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn history<M: Memory>(points: &Slice<Point, M>) -> Result<Triangulation<M>> {
    let (memory, sites) = (points.memory(), Sites::new(points)?);
    let order = Order::random(&sites, sort::auto)?;
    let Some(first) = sites.first_triangle(order.iter()) else { return Triangulation::empty(memory) };
    let mut history = History::new(&sites, first)?;
    memory.phase("insert", || {
        order.iter().enumerate().try_for_each(|(done, index)| {
            if done % 1024 == 0 {
                memory.progress(done, points.len());
            }
            let corner = sites.corner(index);
            history.locate(corner.point).map_or(Ok(()), |slot| history.insert(corner, slot))
        })
    })?;
    memory.phase("collect", || history.collect())
}

/// The fate of a triangle until [`History::collect`] numbers it.
const ALIVE: u32 = 0;
const DESTROYED: u32 = u32::MAX;

struct History<'a, M: Memory> {
    sites: &'a Sites<'a, M>,
    triangles: Array<Triangle, M>,
    fates: Array<u32, M>,
    len: usize,
}

#[aram]
impl<'a, M: Memory> History<'a, M> {
    fn with_capacity(sites: &'a Sites<'a, M>, capacity: usize) -> Result<Self> {
        let memory = sites.points.memory();
        let triangles = memory.zeroed(capacity)?.named("history");
        Ok(Self { sites, triangles, fates: memory.zeroed(capacity)?.named("fates"), len: 0 })
    }

    fn new(sites: &'a Sites<'a, M>, first: [u32; 3]) -> Result<Self> {
        // An insertion makes fewer than six triangles on average.
        let mut history = Self::with_capacity(sites, 7 * sites.points.len())?;
        first_triangles(first).into_iter().try_for_each(|triangle| history.push(triangle))?;
        Ok(history)
    }

    fn push(&mut self, triangle: Triangle) -> Result<()> {
        if self.len == Edge::MAX_TRIANGLES {
            return Err(Error::Overflow { what: "the number of triangles in the history" });
        }
        if self.len == self.triangles.len() {
            let mut larger = Self::with_capacity(self.sites, 2 * self.len)?;
            larger.triangles.view_mut(..self.len).copy_from(&self.triangles);
            larger.fates.view_mut(..self.len).copy_from(&self.fates);
            (self.triangles, self.fates) = (larger.triangles, larger.fates);
        }
        self.triangles[self.len] = triangle;
        self.len += 1;
        Ok(())
    }

    fn corners(&self, slot: usize) -> [Corner; 3] {
        let sides = self.triangles[slot];
        sides.map(|side| self.sites.corner(side.from))
    }

    /// A live triangle that conflicts with `point`, or `None` if it is a corner already.
    fn locate(&mut self, point: Point) -> Option<usize> {
        let root = (0..4).find(|&slot| self.sites.conflicts(self.corners(slot), point))?;
        let mut edge = Edge::new(root, 0);
        while self.fates[edge.triangle()] == DESTROYED {
            edge = loop {
                let across = self.triangles.side(edge).twin;
                let corners @ [_, _, creator] = self.corners(across.triangle());
                if creator.point == point {
                    return None;
                }
                if self.sites.conflicts(corners, point) {
                    break across.next();
                }
                edge = edge.next();
            };
        }
        Some(edge.triangle())
    }

    /// Goes round the cavity that contains `slot`, and joins each of its outer sides to `new`.
    fn insert(&mut self, new: Corner, slot: usize) -> Result<()> {
        let (start, first) = (Edge::new(slot, 0), self.len);
        self.fates[slot] = DESTROYED;
        let mut edge = start;
        loop {
            let Side { from, twin: across } = self.triangles.side(edge);
            if self.fates[across.triangle()] == DESTROYED {
                edge = across.next();
            } else if self.sites.conflicts(self.corners(across.triangle()), new.point) {
                self.fates[across.triangle()] = DESTROYED;
                edge = across.next();
            } else {
                let (slot, to) = (self.len, self.triangles.side(across).from);
                self.push(triangle(
                    [from, to, new.index],
                    [across, Edge::new(slot + 1, 2), Edge::new(slot - 1, 1)],
                ))?;
                self.triangles.set_twin(across, Edge::new(slot, 0));
                self.triangles.set_twin(edge, Edge::new(slot, 0));
                edge = edge.next();
            }
            if edge == start {
                let (opening, closing) = (Edge::new(first, 2), Edge::new(self.len - 1, 1));
                self.triangles.set_twin(opening, closing);
                self.triangles.set_twin(closing, opening);
                return Ok(());
            }
        }
    }

    /// Numbers the live, real triangles from one, and copies them out.
    fn collect(mut self) -> Result<Triangulation<M>> {
        let mut count = 0;
        for slot in 0..self.len {
            if self.fates[slot] == ALIVE && side_from_ghost(self.triangles[slot]).is_none() {
                count += 1;
                self.fates[slot] = count;
            }
        }
        let number = |slot: usize| match self.fates[slot] {
            ALIVE | DESTROYED => None,
            number => Some(number as usize - 1),
        };
        let mut triangles = self.fates.memory().zeroed(count as usize)?.named("triangles");
        for (slot, position) in (0..self.len).filter_map(|slot| Some((slot, number(slot)?))) {
            let sides = self.triangles[slot];
            triangles[position] = sides.map(|Side { from, twin }| Side {
                from,
                twin: number(twin.triangle()).map_or(Edge::NONE, |across| Edge::new(across, twin.side())),
            });
        }
        Ok(Triangulation { triangles })
    }
}
