//! The first look at a set of points: whether they are valid, and where they lie.

use super::{Point, Predicates, is_moderate};
use crate::prelude::*;

#[derive(Clone, Copy, Debug)]
pub(super) struct Survey {
    pub bounds: Bounds,
    pub predicates: Predicates,
}

impl Survey {
    /// Begins a survey of `len` points, of which the caller can number `most`.
    pub fn new(len: usize, most: usize) -> Result<Self> {
        if len > most {
            return Err(Error::invalid_input(format!("{len} points are more than the limit of {most}")));
        }
        Ok(Self { bounds: Bounds::EMPTY, predicates: Predicates { all_moderate: true } })
    }

    /// Reads every point once.
    pub fn of<M: Memory>(points: &Slice<Point, M>, most: usize) -> Result<Self> {
        let mut survey = Self::new(points.len(), most)?;
        points.iter().enumerate().try_for_each(|(index, point)| survey.add(index, point))?;
        Ok(survey)
    }

    #[inline]
    pub fn add(&mut self, index: usize, point: Point) -> Result<()> {
        if !is_moderate(point) {
            if let Some(bad) = point.into_iter().find(|coordinate| !coordinate.is_finite()) {
                return Err(Error::InvalidPoint {
                    index,
                    reason: if bad.is_nan() { "NaN" } else { "infinite" },
                });
            }
            self.predicates.all_moderate = false;
        }
        self.bounds = self.bounds.including(point);
        Ok(())
    }
}

/// A bounding box. It only guides the order of work, so rounding here cannot change a result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    #[inline]
    pub fn including(self, [x, y]: Point) -> Self {
        let Self { low, high } = self;
        Self { low: [low[0].min(x), low[1].min(y)], high: [high[0].max(x), high[1].max(y)] }
    }

    /// Half the width and half the height, which cannot overflow.
    pub fn half_sides(self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis] / 2.0 - self.low[axis] / 2.0)
    }

    /// Which of 2³² slabs across `axis` holds `point`, if they start at the box and cover twice
    /// `half_side`. It never decreases as the coordinate grows.
    #[inline]
    pub fn slab(self, point: Point, axis: usize, half_side: f64) -> u32 {
        ((point[axis] / 2.0 - self.low[axis] / 2.0) / half_side * f64::from(u32::MAX)) as u32
    }
}
