//! How triangles are stored.
//!
//! While points are being inserted, every side of the hull carries a *ghost* triangle whose third
//! corner is at infinity. So every side has a twin, and a point outside the hull is no special case.

use crate::prelude::*;

/// The corner at infinity.
pub(super) const GHOST: u32 = u32::MAX;

/// Three sides, anticlockwise.
pub(super) type Triangle = [Side; 3];

#[derive(Clone, Copy, Debug, Element)]
#[repr(C)]
pub(super) struct Side {
    /// The position in the input of the corner where it starts.
    pub from: u32,
    /// The same side in the neighbouring triangle, where it runs the other way.
    pub twin: Edge,
}

/// Names a side of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Element)]
#[repr(transparent)]
pub(super) struct Edge(u32);

impl Edge {
    pub const NONE: Self = Self(u32::MAX);
    pub const MAX_TRIANGLES: usize = 1 << 30;

    pub fn new(triangle: usize, side: usize) -> Self {
        Self((4 * triangle + side) as u32)
    }

    pub fn triangle(self) -> usize {
        self.0 as usize / 4
    }

    pub fn side(self) -> usize {
        self.0 as usize % 4
    }

    /// The side that starts where this one ends.
    pub fn next(self) -> Self {
        Self(if self.side() == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    pub fn previous(self) -> Self {
        Self(if self.side() == 0 { self.0 + 2 } else { self.0 - 1 })
    }
}

pub(super) fn triangle([a, b, c]: [u32; 3], [ab, bc, ca]: [Edge; 3]) -> Triangle {
    [Side { from: a, twin: ab }, Side { from: b, twin: bc }, Side { from: c, twin: ca }]
}

/// The side of a ghost triangle that starts at infinity; `None` for a real triangle.
pub(super) fn side_from_ghost(triangle: Triangle) -> Option<usize> {
    triangle.iter().position(|side| side.from == GHOST)
}

/// The triangulation of three anticlockwise corners: one triangle, and then its ghosts.
pub(super) fn first_triangles(corners: [u32; 3]) -> [Triangle; 4] {
    let ghost = |side: usize| {
        let (next, previous) = ((side + 1) % 3, (side + 2) % 3);
        let twins = [Edge::new(0, side), Edge::new(1 + previous, 2), Edge::new(1 + next, 1)];
        triangle([corners[next], corners[side], GHOST], twins)
    };
    [triangle(corners, [1, 2, 3].map(|ghost| Edge::new(ghost, 0))), ghost(0), ghost(1), ghost(2)]
}
