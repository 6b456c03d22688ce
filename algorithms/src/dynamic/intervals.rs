//! The recurrence behind matrix chains and search trees. Over points 0 to n,
//!
//! cost(i, j) = min over i < k < j of cost(i, k) + cost(k, j) + join(i, k, j),
//!
//! and neighbouring points cost nothing.

use crate::prelude::*;

/// What the recurrence knows of a point.
pub(crate) trait Point: Element {
    type Cost: Cost;

    /// The cost of joining the intervals on either side of `middle`.
    fn join(start: Self, middle: Self, end: Self) -> Self::Cost;
}

/// The points of a recurrence: the input itself, or a copy that is in small memory if the table is.
pub(super) enum Points<'a, P: Point, M: Memory> {
    Given(&'a Slice<P, M>),
    Made(Scratch<P, M>),
}

impl<P: Point, M: Memory> Points<'_, P, M> {
    pub fn len(&self) -> usize {
        match self {
            Self::Given(points) => points.len(),
            Self::Made(points) => points.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> P {
        match self {
            Self::Given(points) => points[index],
            Self::Made(points) => points.get(index),
        }
    }

    /// Fills `target` with the points from `start` on.
    pub fn read(&self, start: usize, target: &mut [P]) {
        match self {
            Self::Given(points) => points.view(start..start + target.len()).copy_to_slice(target),
            Self::Made(points) => points.read(start, target),
        }
    }
}

/// The size of the table and the points together.
pub(crate) fn table_bytes<P: Point>(points: usize) -> usize {
    pairs(points).saturating_mul(size_of::<P::Cost>()).saturating_add(points * size_of::<P>())
}

pub(crate) fn pairs(points: usize) -> usize {
    points.saturating_sub(1).saturating_mul(points.saturating_sub(2)) / 2
}

/// The cost of each pair of points that are not neighbours, row after row.
pub(super) struct Table<C: Cost, M: Memory> {
    costs: Scratch<C, M>,
    points: usize,
}

impl<C: Cost, M: Memory> Table<C, M> {
    /// It is in small memory if it fits in `room` bytes.
    pub fn new(memory: &M, points: usize, room: usize) -> Result<Self> {
        if u32::try_from(points).is_err() {
            return Err(Error::invalid_input("the table of intervals takes fewer than 2^32 points"));
        }
        Ok(Self { costs: Scratch::new(memory, "costs", pairs(points), room)?, points })
    }

    /// An array for the solution, which `fill` writes in any order. A table in small memory may leave no cache of
    /// pages, so the solution is then made beside it, and written in one piece.
    pub fn solution<T: Element>(
        &self,
        memory: &M,
        (name, len): (&str, usize),
        fill: impl FnOnce(&mut Scratch<T, M>),
    ) -> Result<Array<T, M>> {
        let machine = Machine::of(memory);
        let is_held = machine.has_pages() && matches!(self.costs, Scratch::Small(_));
        let mut solution = Scratch::new(memory, name, len, if is_held { machine.free_bytes } else { 0 })?;
        fill(&mut solution);
        match solution {
            Scratch::Large(solution) => Ok(solution),
            Scratch::Small(held) => {
                let mut solution = memory.zeroed(len)?.named(name);
                solution.copy_from(&held);
                Ok(solution)
            }
        }
    }

    #[inline]
    pub fn cost(&self, i: usize, j: usize) -> C {
        if j == i + 1 { C::ZERO } else { self.costs.get(self.index(i, j)) }
    }

    /// Sets the cost of `i` to `j` ≥ `i` + 2.
    #[inline]
    pub fn set(&mut self, i: usize, j: usize, cost: C) {
        self.costs.set(self.index(i, j), cost);
    }

    /// Fills `costs` with those of `i` to the points from `j` > `i` on.
    pub fn read_row(&self, i: usize, j: usize, costs: &mut [C]) {
        let (neighbour, stored) = costs.split_at_mut(costs.len().min(usize::from(j == i + 1)));
        neighbour.fill(C::ZERO);
        if !stored.is_empty() {
            self.costs.read(self.index(i, j + neighbour.len()), stored);
        }
    }

    /// Takes the costs of `i` to the points from `j` on, and sets those that the table has.
    pub fn write_row(&mut self, i: usize, j: usize, costs: &[C]) {
        let first = j.max(i + 2);
        if first - j < costs.len() {
            self.costs.write(self.index(i, first), &costs[first - j..]);
        }
    }

    fn index(&self, i: usize, j: usize) -> usize {
        i * (2 * self.points - 3 - i) / 2 + (j - i - 2)
    }

    /// The least cost of `i` to `j` over the splits in `middles`, and the first split to attain it.
    pub fn best<P: Point<Cost = C>>(
        &self,
        points: &Points<P, M>,
        i: usize,
        j: usize,
        middles: Range<usize>,
    ) -> (C, usize) {
        let (start, end) = (points.get(i), points.get(j));
        let mut best = (C::INFINITE, middles.start);
        for k in middles {
            let cost = self.cost(i, k).plus(self.cost(k, j)).plus(P::join(start, points.get(k), end));
            if cost < best.0 {
                best = (cost, k);
            }
        }
        best
    }
}
