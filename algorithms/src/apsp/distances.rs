//! The result.

use std::{fmt, marker::PhantomData};

use aram_core::{Error, Memory};

use super::length::{Length, is_real};
use crate::{
    graph::{Ranked, Weight},
    matrix::Matrix,
};

/// The distance from every vertex to every other, at one word each.
pub struct Distances<W: Weight, M: Memory> {
    lengths: Lengths<M>,
    weight: PhantomData<W>,
}

enum Lengths<M: Memory> {
    Floats(Matrix<f64, M>),
    Integers(Matrix<i64, M>),
}

impl<W: Weight, M: Memory> Distances<W, M> {
    pub(super) fn from_floats(lengths: Matrix<f64, M>, longest: f64) -> Result<Self, Error> {
        check_range::<W>(lengths.entries().iter().filter(|length| length.is_finite()), longest)?;
        Ok(Self { lengths: Lengths::Floats(lengths), weight: PhantomData })
    }

    pub(super) fn from_integers(lengths: Matrix<i64, M>, longest: f64) -> Result<Self, Error> {
        let finite = lengths.entries().iter().filter(|&length| length < i64::INFINITE);
        check_range::<W>(finite.map(|length| length as f64), longest)?;
        Ok(Self { lengths: Lengths::Integers(lengths), weight: PhantomData })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        match &self.lengths {
            Lengths::Floats(lengths) => lengths.rows(),
            Lengths::Integers(lengths) => lengths.rows(),
        }
    }

    /// The distance, or `None` if there is no path.
    ///
    /// # Panics
    /// If either vertex is not in the graph.
    #[inline]
    #[track_caller]
    pub fn get(&self, from: usize, to: usize) -> Option<W> {
        // Ranks are the one conversion to `W` that every weight has.
        let whole = |length: i64| W::from_rank(W::zero().rank().wrapping_add_signed(length));
        match &self.lengths {
            Lengths::Floats(lengths) => {
                Some(lengths.get(from, to)).filter(|length| length.is_finite()).map(|length| {
                    if is_real::<W>() { W::from_rank(length.rank()) } else { whole(length as i64) }
                })
            }
            Lengths::Integers(lengths) => {
                Some(lengths.get(from, to)).filter(|&length| length < i64::INFINITE).map(whole)
            }
        }
    }

    /// Each `(from, to, distance)` for different vertices joined by a path, row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, W)> + Clone {
        let n = self.vertex_count();
        (0..n).flat_map(move |from| {
            (0..n).filter(move |&to| to != from).filter_map(move |to| Some((from, to, self.get(from, to)?)))
        })
    }
}

/// Reads the lengths only if `longest` leaves room for one that `W` cannot hold.
fn check_range<W: Weight>(mut lengths: impl Iterator<Item = f64>, longest: f64) -> Result<(), Error> {
    let [least, greatest] = [W::min_value(), W::max_value()].map(|limit| limit.to_f64().unwrap_or(0.0));
    if longest <= greatest || lengths.all(|length| (least..=greatest).contains(&length)) {
        return Ok(());
    }
    Err(Error::Overflow { what: "a distance" })
}

/// Lists the [`pairs`](Distances::pairs), and so reads them.
impl<W: Weight, M: Memory> fmt::Debug for Distances<W, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.pairs()).finish()
    }
}
