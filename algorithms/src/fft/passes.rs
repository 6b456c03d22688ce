//! How a transform is cut into passes.

use alloc::vec;
use alloc::vec::Vec;

use super::*;
use crate::simd::apart;

/// Where nothing counts it, a tile of up to so many vectors is on the stack: allocating it would take as long as the
/// pass. It was planned to fit the free small memory. A microcontroller has no such stack to spare.
const STACK_VECTORS: usize = if cfg!(target_os = "none") { 0 } else { 32 };

/// Passes whose radices multiply to `len`, and are about equal.
pub(crate) struct Passes {
    pub len: usize,
    pub cost: f64,
    pub limits: Limits,
    /// Most transforms have no other, so it is kept ready.
    pub first: Pass,
    later: Vec<Shape>,
}

impl Passes {
    /// Those with the least Q; without `recompute`, of those that read each value once a pass.
    pub fn cheapest(len: usize, limits: Limits, recompute: bool) -> Option<Self> {
        if rough_part(len) > MAX_ROUGH_PART {
            return None;
        }
        let mut best: Option<(f64, Vec<Shape>)> = None;
        let least_pass = (1.0 + limits.writing(1.0)) / limits.page as f64;
        for passes in 1..=len.ilog2().max(1) as usize {
            if best.as_ref().is_some_and(|(least, _)| *least <= passes as f64 * least_pass) {
                break;
            }
            // The first pass writes whole pages at any width, and so may best differ from the others.
            let skews: &[f64] =
                if limits.page > 1 && passes > 1 { &[1.0, 0.5, 0.25, 2.0, 4.0] } else { &[1.0] };
            for shapes in skews.iter().filter_map(|&skew| shapes(len, passes, skew, limits, recompute)) {
                let cost = shapes.iter().map(|shape| shape.cost).sum();
                if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                    best = Some((cost, shapes));
                }
            }
        }
        let (cost, mut later) = best?;
        let shape = later.remove(0);
        let first = Pass::new(Stage { len, radix: shape.radix, finished: 1 }, shape, limits);
        Some(Self { len, cost: cost * len as f64, limits, first, later })
    }

    /// In passes over one value.
    pub fn time(&self) -> f64 {
        self.len as f64 * self.later.iter().fold(self.first.shape.time(), |time, shape| time + shape.time())
    }

    pub fn is_single(&self) -> bool {
        self.later.is_empty()
    }

    /// Whether the whole transform is in the tile at once. It can then work in place.
    pub fn fit(&self) -> bool {
        self.is_single() && self.first.shape.sweeps == 1
    }

    /// The passes alternate between `output` and scratch space, so as to end in `output`. Without an
    /// `input` they must [`fit`](Self::fit).
    pub fn run<T: Float, M: Memory>(
        &self,
        memory: &M,
        input: Option<&dyn Source<T>>,
        output: &mut dyn Target<T>,
        direction: Direction,
        tables: Tables<T>,
    ) -> Result<()> {
        let passes = 1 + self.later.len();
        let Some(last) = self.later.last() else {
            return run_pass(memory, &self.first, input, output, direction, tables);
        };
        // The last pass writes where it reads, so it can stay in place unless it reads again.
        let moves = passes - usize::from(last.sweeps == 1);
        let mut scratch =
            memory.zeroed::<Complex<T>>(if moves > 1 { self.len } else { 0 })?.named("fft scratch");
        let mut finished = 1;
        for (index, &shape) in [self.first.shape].iter().chain(&self.later).enumerate() {
            let (source, target): (&dyn Source<T>, &mut dyn Target<T>) = match moves - index {
                left if left == 0 || left % 2 == 1 => (&scratch, output),
                _ => (output, &mut scratch),
            };
            let source = if index == 0 { input } else { (index < moves).then_some(source) };
            let pass = Pass::new(Stage { len: self.len, radix: shape.radix, finished }, shape, self.limits);
            run_pass(memory, &pass, source, target, direction, tables)?;
            memory.progress(index + 1, passes);
            finished *= shape.radix;
        }
        Ok(())
    }
}

pub(super) fn run_pass<T: Float, M: Memory>(
    memory: &M,
    pass: &Pass,
    source: Option<&dyn Source<T>>,
    target: &mut dyn Target<T>,
    direction: Direction,
    tables: Tables<T>,
) -> Result<()> {
    let len = pass.shape.vectors();
    let mut run = |tile: &mut [Lanes<T>]| {
        memory.phase("fft pass", || pass.run(source, target, direction, tables, tile))
    };
    if !M::OBSERVES && len <= STACK_VECTORS {
        apart(|| run(&mut [Lanes::zero(); STACK_VECTORS][..len]));
    } else {
        run(memory.small(len)?.as_mut_slice());
    }
    memory.charge_small(pass.small_accesses().saturating_mul(words_of::<Complex<T>>()));
    Ok(())
}

/// Factors of `len`, of which the first is about `skew` times each of the others.
pub(crate) fn radices(len: usize, passes: usize, skew: f64) -> Vec<usize> {
    let mut radices = vec![1; passes];
    for prime in prime_factors(len) {
        let size = |pass: usize| radices[pass] as f64 / if pass == 0 { skew } else { 1.0 };
        let least = (0..passes).min_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(0);
        radices[least] *= prime;
    }
    radices
}

fn shapes(len: usize, passes: usize, skew: f64, limits: Limits, recompute: bool) -> Option<Vec<Shape>> {
    let mut finished = 1;
    let shape = |&radix: &usize| {
        let stage = Stage { len, radix, finished };
        finished *= radix;
        Shape::cheapest(stage, limits, recompute).filter(|_| radix > 1 || len == 1)
    };
    radices(len, passes, skew).iter().map(shape).collect()
}
