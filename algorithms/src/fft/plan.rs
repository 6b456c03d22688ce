//! How a transform is cut into passes, and what they cost.

use aram_core::{Error, Memory, Slice, words_of};

use super::{
    Complex, Direction, Float, bluestein,
    factors::{MAX_ROUGH_PART, divisors, prime_factors, rough_part},
    lanes::{LANES, Lanes},
    pass::Pass,
};
use crate::simd::Simd;

/// A tile of whole columns is at most this many vectors wide: enough to stream from memory.
const MAX_COLUMN_VECTORS: usize = 4;
/// A tile of residues costs a multiplication an input for each vector of its width, so it is wider
/// than this only to hold a rough part.
const MAX_RESIDUE_VECTORS: usize = 4;

/// What a plan is made for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Machine {
    /// How many [`Lanes`] fit in the free small memory.
    vectors: usize,
    pub omega: u64,
    pub simd: Simd,
}

impl Machine {
    pub fn of<T: Float>(memory: &impl Memory, algorithm: &'static str) -> Result<Self, Error> {
        let vectors = memory.require_small(algorithm, words_of::<Lanes<T>>())? / words_of::<Lanes<T>>();
        Ok(Self { vectors, omega: memory.model().omega(), simd: Simd::detect() })
    }
}

/// How a pass lays its transforms of `radix` values out in a tile of `height` × `width` vectors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub radix: usize,
    pub height: usize,
    pub width: usize,
    pub lanes: LanesHold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LanesHold {
    /// A whole transform each.
    Columns,
    /// Parts of one transform: the outputs that leave one residue modulo `radix / height` each.
    Residues,
}

impl Shape {
    fn new(radix: usize, len: usize, vectors: usize) -> Self {
        let (columns, rough) = (len / radix, rough_part(radix));
        if rough == 1 && radix <= vectors && columns >= LANES {
            let width = (vectors / radix).min(columns.div_ceil(LANES)).min(MAX_COLUMN_VECTORS);
            return Self { radix, height: radix, width, lanes: LanesHold::Columns };
        }
        let widest = MAX_RESIDUE_VECTORS.max(rough.div_ceil(LANES));
        let all_residues = |height: usize| (radix / height).div_ceil(LANES);
        divisors(radix / rough)
            .filter(|&height| height <= vectors)
            .map(|height| {
                let width = all_residues(height).min(vectors / height).min(widest);
                Self { radix, height, width, lanes: LanesHold::Residues }
            })
            .min_by_key(|shape| (shape.sweeps(), all_residues(shape.height), shape.height))
            .expect("a height of one always fits")
    }

    pub fn residues(self) -> usize {
        self.radix / self.height
    }

    /// How often the pass reads each value. More than once is recomputation.
    pub fn sweeps(self) -> usize {
        self.residues().div_ceil(self.width * LANES)
    }
}

/// The shapes of `passes` passes whose radices multiply to `len` and are about equal.
fn shapes(len: usize, passes: usize, vectors: usize) -> impl Iterator<Item = Shape> {
    let mut radices = [1; usize::BITS as usize];
    for prime in prime_factors(len) {
        *radices[..passes].iter_mut().min().expect("there is a pass") *= prime;
    }
    radices.into_iter().take(passes).map(move |radix| Shape::new(radix, len, vectors))
}

/// A way to transform some length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    /// Q, in values.
    pub cost: u128,
    machine: Machine,
    passes: usize,
    /// Whether the passes are those of Bluestein's longer transforms.
    convolves: bool,
}

impl Schedule {
    /// The schedule with the least Q; without `recompute`, of those that read each value once a pass.
    pub fn cheapest(len: usize, machine: Machine, recompute: bool) -> Self {
        let padded = Self::direct(bluestein::padded_len(len), machine, recompute);
        let padded = padded.expect("the factors of a padded length fit in one vector");
        let cost = bluestein::cost(len, padded.cost, machine.omega);
        let direct = Self::direct(len, machine, recompute).filter(|direct| direct.cost <= cost);
        direct.unwrap_or(Self { cost, convolves: true, ..padded })
    }

    fn direct(len: usize, machine: Machine, recompute: bool) -> Option<Self> {
        if len == 0 {
            return Some(Self { cost: 0, machine, passes: 0, convolves: false });
        }
        if rough_part(len) > MAX_ROUGH_PART {
            return None;
        }
        let mut best: Option<Self> = None;
        for passes in 1..=prime_factors(len).count().max(1) {
            let sweeps: usize = shapes(len, passes, machine.vectors).map(Shape::sweeps).sum();
            let cost = len as u128 * (sweeps as u128 + passes as u128 * u128::from(machine.omega));
            if (recompute || sweeps == passes) && best.is_none_or(|best| cost < best.cost) {
                best = Some(Self { cost, machine, passes, convolves: false });
            }
            if sweeps == passes {
                break;
            }
        }
        best
    }

    pub fn run<T: Float, M: Memory>(
        self,
        input: &Slice<Complex<T>, M>,
        output: &mut Slice<Complex<T>, M>,
        direction: Direction,
    ) -> Result<(), Error> {
        if self.convolves {
            return bluestein::transform(input, output, direction, |from, to, way| {
                self.run_passes(from, to, way)
            });
        }
        self.run_passes(input, output, direction)
    }

    /// The passes alternate between `output` and scratch space, so as to end in `output`.
    fn run_passes<T: Float, M: Memory>(
        self,
        input: &Slice<Complex<T>, M>,
        output: &mut Slice<Complex<T>, M>,
        direction: Direction,
    ) -> Result<(), Error> {
        let (memory, len) = (input.memory(), input.len());
        let shapes = || shapes(len, self.passes, self.machine.vectors);
        // The last pass writes where it reads, so it can stay in place unless it reads again.
        let ends_in_place = self.passes > 1 && shapes().last().is_some_and(|last| last.sweeps() == 1);
        let moves = self.passes - usize::from(ends_in_place);
        let mut scratch = memory.zeroed(if moves > 1 { len } else { 0 })?.named("fft scratch");

        let mut finished = 1;
        for (index, shape) in shapes().enumerate() {
            let (source, target): (Option<&Slice<_, M>>, &mut Slice<_, M>) = match moves - index {
                0 => (None, output),
                left if left % 2 == 1 => (Some(if index == 0 { input } else { &scratch }), output),
                _ => (Some(if index == 0 { input } else { output }), &mut scratch),
            };
            let pass = Pass { shape, len, finished, direction, simd: self.machine.simd };
            memory.phase("fft pass", || pass.run(source, target))?;
            memory.progress(index + 1, self.passes);
            finished *= shape.radix;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use aram_core::Model;

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let memory = aram_backends::Ram::new(Model::new(2048, 20).unwrap());
        for len in [64, 2820, 4096, 30030] {
            let input =
                memory.array_from_fn(len, |j| Complex::new((j as f64).sin(), (j % 7) as f64)).unwrap();
            let mut outputs = Simd::available().map(|simd| {
                let machine = Machine { simd, ..Machine::of::<f64>(&memory, "test").unwrap() };
                let mut output = memory.zeroed(len).unwrap();
                Schedule::cheapest(len, machine, true).run(&input, &mut output, Direction::Forward).unwrap();
                output.to_vec()
            });
            let portable = outputs.next().unwrap();
            assert!((portable[0] - input.iter().sum::<Complex<f64>>()).norm() < 1e-8);
            assert!(outputs.all(|output| output == portable), "length {len}");
        }
    }
}
