//! The two ways to transform a length through small memory.

use alloc::boxed::Box;

use super::bluestein::Convolution;
use super::*;

#[expect(clippy::large_enum_variant, reason = "a short transform should not wait for an allocation")]
pub(crate) enum Schedule {
    Direct(Passes),
    Convolved(Box<Convolution>),
}

impl Schedule {
    /// The schedule with the least Q for a `len` above zero; without `recompute`, of those that read each
    /// value once a pass.
    pub fn cheapest(len: usize, limits: Limits, recompute: bool) -> Self {
        // Planning takes a few words of the heap, which are small memory to the hooks too.
        aram_hooks::paused(|| match Passes::cheapest(len, limits, recompute) {
            Some(passes) if passes.fit() => Self::Direct(passes),
            passes => {
                let convolution = Convolution::cheapest(len, limits, recompute);
                let passes = passes.filter(|passes| passes.cost <= convolution.cost);
                passes.map_or(Self::Convolved(convolution), Self::Direct)
            }
        })
    }

    pub fn cost(&self) -> f64 {
        match self {
            Self::Direct(passes) => passes.cost,
            Self::Convolved(convolution) => convolution.cost,
        }
    }

    /// In passes over one value.
    pub fn time(&self) -> f64 {
        match self {
            Self::Direct(passes) => passes.time(),
            Self::Convolved(convolution) => convolution.time(),
        }
    }

    pub fn run<T: Float, M: Memory>(
        &self,
        input: &Slice<Complex<T>, M>,
        mut output: &mut Slice<Complex<T>, M>,
        direction: Direction,
    ) -> Result<()> {
        let memory = input.memory();
        match self {
            Self::Direct(passes) => passes.run(memory, Some(&input), &mut output, direction, Tables::NONE),
            Self::Convolved(convolution) => {
                let filter = convolution.filter(memory, None)?;
                convolution.run(memory, &filter, &input, &mut output, direction, Tables::NONE)
            }
        }
    }
}

/// Plans and runs `algorithm`.
pub(super) fn transform<T: Float, M: Memory>(
    algorithm: &'static str,
    recompute: bool,
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<()> {
    check_lengths(input.len(), output.len())?;
    let limits = Limits::requiring::<T>(input.memory(), algorithm)?;
    if input.is_empty() {
        return Ok(());
    }
    Schedule::cheapest(input.len(), limits, recompute).run(input, output, direction)
}

#[cfg(test)]
mod tests {
    use aram_core::Model;

    use super::*;
    use crate::simd::tests::on_every_level;

    #[test]
    fn every_instruction_set_gives_the_same_bits() {
        let memory = aram_backends::Ram::new(Model::new(2048, 20).unwrap());
        for len in [64, 521, 2820, 4096, 30030] {
            let input =
                memory.array_from_fn(len, |j| Complex::new((j as f64).sin(), (j % 7) as f64)).unwrap();
            let mut first = None;
            on_every_level(|level| {
                let mut output = memory.zeroed(len).unwrap();
                transform("", true, &input, &mut output, Direction::Forward).unwrap();
                assert!((output[0] - input.iter().sum::<Complex<f64>>()).norm() < 1e-8);
                assert!(output == *first.get_or_insert(output.to_vec()), "length {len} on {level:?}");
            });
        }
    }
}
