//! A convolution in three passes, where two transforms and a product would take five.
//!
//! The last pass of a transform leaves in its tile just the values that the first pass of the inverse
//! needs, if both have the same radix. So the spectrum is multiplied there, and is never written.

use alloc::boxed::Box;

use super::*;

pub(crate) struct Fused {
    pub cost: f64,
    /// The middle one is planned as the first pass of the inverse.
    passes: [Pass; 3],
}

impl Fused {
    /// `None` unless two passes transform `len` values, with two tiles in small memory at once.
    pub fn new(len: usize, limits: Limits) -> Option<Box<Self>> {
        let &[outer, inner] = &radices(len, 2, 1.0)[..] else { return None };
        let half = Limits { room: limits.room / 2, ..limits };
        let pass = |radix, finished, limits: Limits| {
            let stage = Stage { len, radix, finished };
            let shape =
                Shape::cheapest(stage, limits, false).filter(|shape| shape.lanes == LanesHold::Columns);
            Some(Pass::new(stage, shape?, limits))
        };
        let passes = [pass(outer, 1, limits)?, pass(inner, 1, half)?, pass(outer, inner, limits)?];
        let response = half.pages((passes[1].shape.width * LANES).min(outer), outer, LANES);
        let cost = len as f64 * (response + passes.iter().map(|pass| pass.shape.cost).sum::<f64>());
        Some(Box::new(Self { cost, passes }))
    }

    /// Convolves `signal`, where it lies, with the filter that has this `response`.
    pub fn run<T: Float, M: Memory>(
        &self,
        memory: &M,
        signal: &mut dyn Target<T>,
        response: &dyn Source<T>,
    ) -> Result<()> {
        let [first, middle, last] = &self.passes;
        let mut scratch = memory.zeroed::<Complex<T>>(first.stage.len)?.named("fft scratch");
        run_pass(memory, first, Some(signal), &mut scratch, Direction::Forward, Tables::NONE)?;
        let mut tiles = memory.small(2 * middle.shape.height * middle.shape.width)?;
        memory.phase("fft pass", || filter(middle, &scratch, response, signal, tiles.as_mut_slice()));
        memory.charge_small(middle.small_accesses().saturating_mul(2 * words_of::<Complex<T>>()));
        drop((tiles, scratch));
        run_pass(memory, last, None, signal, Direction::Inverse, Tables::NONE)
    }
}

fn filter<T: Float>(
    pass: &Pass,
    source: &dyn Source<T>,
    response: &dyn Source<T>,
    target: &mut dyn Target<T>,
    tiles: &mut [Lanes<T>],
) {
    let Shape { radix, width, .. } = pass.shape;
    let (columns, [_, on_store]) = (pass.stage.len / radix, Direction::Inverse.factors(radix));
    for first in (0..columns).step_by(width * LANES) {
        let columns = first..columns.min(first + width * LANES);
        let len = columns.len().div_ceil(LANES) * radix;
        let (spectrum, product) = tiles[..2 * len].split_at_mut(len);
        pass.load_columns(source, columns.clone(), 0, Factors::none(), spectrum);
        pass.levels.transform(spectrum, &[]);
        pass.load_columns(response, columns.clone(), 0, Factors::none(), product);
        vectorised!(|simd| multiply(simd, product, spectrum, &pass.levels, radix));
        pass.transform(product, &[], None, |lane| (first + lane, 0));
        pass.store_columns(product, columns, 0, on_store, target);
    }
}

/// Multiplies by `spectrum`, whose rows are as `levels` left them, and conjugates for the inverse.
#[inline(always)]
fn multiply<T: Float, S: Simd>(
    simd: S,
    product: &mut [Lanes<T>],
    spectrum: &[Lanes<T>],
    levels: &Levels,
    height: usize,
) {
    let mut order = levels.outputs();
    for (product, spectrum) in product.chunks_exact_mut(height).zip(spectrum.chunks_exact(height)) {
        for vector in product {
            vector.multiply(simd, &spectrum[order.advance()]);
            vector.conjugate();
        }
    }
}
