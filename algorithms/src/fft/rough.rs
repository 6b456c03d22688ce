//! The last level of a tile whose height has a rough part: Bluestein's convolution within small memory, on every lane
//! at once. It takes O(log r) time a value for a rough part r, where sums take O(r), and adds nothing to Q.

use super::roots::chirp;
use super::*;

/// The vectors that convolving `len` rows takes beside the tile.
pub(super) fn vectors(len: usize) -> usize {
    let padded = padded_len(len);
    if len > 1 { 2 * padded + padded.div_ceil(LANES) + len.div_ceil(LANES) } else { 0 }
}

pub(crate) struct Convolver<'a, T: Float> {
    len: usize,
    /// Those of the padded length.
    levels: Levels,
    signal: &'a mut [Lanes<T>],
    product: &'a mut [Lanes<T>],
    /// These two are the same for all lanes, so each of their vectors holds the values of eight rows.
    response: &'a [Lanes<T>],
    chirp: &'a [Lanes<T>],
}

impl<'a, T: Float> Convolver<'a, T> {
    /// For transforms of `len` rows, in so many [`vectors`].
    pub fn new(len: usize, room: &'a mut [Lanes<T>]) -> Self {
        let (padded, zero) = (padded_len(len), Complex::new(T::zero(), T::zero()));
        let (levels, (signal, room)) = (Levels::new(padded), room.split_at_mut(padded));
        let (product, room) = room.split_at_mut(padded);
        let (response, chirps) = room.split_at_mut(padded.div_ceil(LANES));
        for (index, vector) in chirps.iter_mut().enumerate() {
            *vector = Lanes::from_fn(|lane| rounded(chirp(index * LANES + lane, len)));
        }
        for (row, vector) in signal.iter_mut().enumerate() {
            let offset = row.min(padded - row);
            *vector = Lanes::splat(if offset < len { entry(chirps, offset).conj() } else { zero });
        }
        levels.transform(signal, &[]);
        let (mut order, share) = (levels.outputs(), Factors::both(1.0 / padded as f64));
        response.fill_with(|| Lanes::from_fn(|_| share.scale(signal[order.advance()].lane(0))));
        Self { len, levels, signal, product, response, chirp: chirps }
    }

    /// Transforms each `len` rows of `tile`.
    pub fn transform(&mut self, tile: &mut [Lanes<T>]) {
        for rows in tile.chunks_exact_mut(self.len) {
            let (head, padding) = self.signal.split_at_mut(self.len);
            multiply(head, rows, None, self.chirp, [false; 2]);
            padding.fill(Lanes::zero());
            self.levels.transform(self.signal, &[]);
            // The inverse transform is the forward one between two conjugations.
            multiply(self.product, self.signal, Some(&self.levels), self.response, [false, true]);
            self.levels.transform(self.product, &[]);
            multiply(rows, self.product, Some(&self.levels), self.chirp, [true, false]);
        }
    }
}

#[inline(always)]
fn entry<T: Float>(table: &[Lanes<T>], row: usize) -> Complex<T> {
    table[row / LANES].lane(row % LANES)
}

/// Fills `target` with the rows of `source`, which are as `levels` left them, times those of `table`. It `conjugates`
/// before, or after.
fn multiply<T: Float>(
    target: &mut [Lanes<T>],
    source: &[Lanes<T>],
    levels: Option<&Levels>,
    table: &[Lanes<T>],
    conjugates: [bool; 2],
) {
    let mut order = levels.map(Levels::outputs);
    vectorised!(|simd| for (row, vector) in target.iter_mut().enumerate() {
        *vector = source[if let Some(order) = &mut order { order.advance() } else { row }];
        if conjugates[0] {
            vector.conjugate();
        }
        vector.multiply(simd, &Lanes::splat(entry(table, row)));
        if conjugates[1] {
            vector.conjugate();
        }
    });
}
