//! A triangulation that grows by Bowyer and Watson's insertion, and finds a point by walking to it.

use super::triangle::triangle;
use super::{
    Corner, Edge, GHOST, Order, Point, Side, Sites, Triangle, Triangles, Triangulation, first_triangles,
    side_from_ghost,
};
use crate::prelude::*;

/// Room for the triangles and ghosts of all the sites.
pub(super) fn slots<M: Memory>(sites: &Sites<M>) -> Result<Array<Triangle, M>> {
    Ok(sites.points.memory().zeroed(2 * sites.points.len())?.named("triangles"))
}

/// Inserts the sites in `order`. Gives up, with `None`, once the walks have crossed more than n sides
/// plus `steps_per_point` for each point so far.
pub(super) fn triangulate<M: Memory>(
    sites: &Sites<M>,
    order: &Order<M>,
    mut store: impl Triangles<M>,
    steps_per_point: usize,
) -> Option<Triangulation<M>> {
    let (memory, len) = (sites.points.memory(), sites.points.len());
    let Some(first) = sites.first_triangle(order.iter()) else {
        return Some(Triangulation { triangles: store.finish(0) });
    };
    first_triangles(first).into_iter().enumerate().for_each(|(slot, triangle)| store.put(slot, triangle));
    let mut mesh = Mesh { sites, store, len: 4, recent: Edge::new(0, 0), steps: 0 };
    for (done, index) in order.iter().enumerate() {
        let corner = mesh.store.corner(sites, index);
        if let Some(edge) = mesh.locate(corner.point) {
            mesh.insert(corner, edge);
        }
        if done % 1024 == 0 {
            memory.progress(done, len);
        }
        if mesh.steps > steps_per_point.saturating_mul(done).saturating_add(len) {
            return None;
        }
    }
    let len = mesh.remove_ghosts();
    Some(Triangulation { triangles: mesh.store.finish(len) })
}

struct Mesh<'a, M, S> {
    sites: &'a Sites<'a, M>,
    store: S,
    /// The slots in use.
    len: usize,
    /// A side of a real triangle at the last point inserted.
    recent: Edge,
    /// The sides that all walks have crossed.
    steps: usize,
}

impl<M: Memory, S: Triangles<M>> Mesh<'_, M, S> {
    /// A side of a triangle that conflicts with `point`, or `None` if it is a corner already.
    ///
    /// The walk crosses any side that has the point beyond it. In a Delaunay triangulation that ends.
    #[inline(always)]
    fn locate(&mut self, point: Point) -> Option<Edge> {
        let sites = self.sites;
        let is_beyond = |from: Point, to: Point| sites.predicates.orientation(from, to, point) < 0.0;
        let (mut edge, first) = (self.recent, self.store.side(self.recent));
        let second = self.store.side(edge.next());
        let mut from = self.store.corner(sites, first.from).point;
        let mut to = self.store.corner(sites, second.from).point;
        if is_beyond(from, to) {
            (edge, from, to) = (first.twin, to, from);
        }
        loop {
            let last = self.store.side(edge.previous());
            if last.from == GHOST {
                return Some(edge);
            }
            let apex = self.store.corner(sites, last.from).point;
            if is_beyond(to, apex) {
                (edge, from) = (self.store.side(edge.next()).twin, apex);
            } else if is_beyond(apex, from) {
                (edge, to) = (last.twin, apex);
            } else {
                return (point != from && point != to && point != apex).then_some(edge);
            }
            self.steps += 1;
        }
    }

    /// Replaces the triangles that conflict with `new`, of which `edge` names one, by a fan around it.
    ///
    /// The fan starts as three triangles, and is finished one by one, anticlockwise. If the triangle
    /// beyond the current one conflicts too, its slot joins the fan. Those that wait are linked
    /// through their own sides, so there is no stack.
    #[inline(always)]
    fn insert(&mut self, new: Corner, edge: Edge) {
        let (sites, store) = (self.sites, &mut self.store);
        let in_fan = |outer: Side, to: u32, next: usize, previous: usize| {
            triangle([outer.from, to, new.index], [outer.twin, Edge::new(next, 2), Edge::new(previous, 1)])
        };
        let (first, second, third) = (edge.triangle(), self.len, self.len + 1);
        let [ab, bc, ca] = store.sides_from(edge);
        store.put(second, in_fan(bc, ca.from, third, first));
        store.put(third, in_fan(ca, ab.from, first, second));
        self.len += 2;

        let (mut previous, mut slot, mut next) = (third, first, second);
        let (mut from, mut to, mut beyond) =
            (store.corner(sites, ab.from), store.corner(sites, bc.from), ab.twin);
        loop {
            let far_side = store.side(beyond.previous());
            let apex = store.corner(sites, far_side.from);
            if sites.conflicts([to, from, apex], new.point) {
                let near_side = store.side(beyond.next());
                store.put(beyond.triangle(), in_fan(far_side, to.index, next, slot));
                (to, next, beyond) = (apex, beyond.triangle(), near_side.twin);
                continue;
            }
            store.set_twin(beyond, Edge::new(slot, 0));
            store.put(slot, in_fan(Side { from: from.index, twin: beyond }, to.index, next, previous));
            if from.index != GHOST && to.index != GHOST {
                self.recent = Edge::new(slot, 2);
            }
            if next == first {
                return store.set_twin(Edge::new(first, 2), Edge::new(slot, 1));
            }
            let (outer, spoke) = (store.side(Edge::new(next, 0)), store.side(Edge::new(next, 1)));
            (previous, slot, next) = (slot, next, spoke.twin.triangle());
            (from, to, beyond) = (to, store.corner(sites, spoke.from), outer.twin);
        }
    }

    /// Moves the last real triangles into the slots of ghosts, and returns how many are real.
    fn remove_ghosts(&mut self) -> usize {
        let store = &mut self.store;
        let ghost_at = |store: &mut S, slot| {
            side_from_ghost(store.sides_from(Edge::new(slot, 0))).map(|side| Edge::new(slot, side))
        };
        let next_ghost = |store: &mut S, from_infinity: Edge| store.side(from_infinity).twin.next();
        let first = (0..self.len).rev().find_map(|slot| ghost_at(store, slot)).expect("a hull has sides");
        let ring = core::iter::successors(Some(first), |&ghost| {
            Some(next_ghost(store, ghost)).filter(|&next| next != first)
        });
        let real = self.len - ring.count();

        let (mut ghost, mut last) = (first, self.len);
        for _ in real..self.len {
            let (slot, inner) = (ghost.triangle(), store.side(ghost.next()).twin);
            store.set_twin(inner, Edge::NONE);
            ghost = next_ghost(store, ghost);
            if slot < real {
                last =
                    (real..last).rfind(|&slot| ghost_at(store, slot).is_none()).expect("one is out of place");
                let moved = store.sides_from(Edge::new(last, 0));
                store.put(slot, moved);
                for side in (0..3).filter(|&side| moved[side].twin != Edge::NONE) {
                    store.set_twin(moved[side].twin, Edge::new(slot, side));
                }
            }
        }
        real
    }
}
