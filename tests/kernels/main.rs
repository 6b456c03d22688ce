//! Prints a digest of each kernel's answer, and its counts. `.ci/aarch64` compares that with the host's.
//!
//! Usage: `kernels [NAME]`. With a name it runs that kernel alone, and `none` runs nothing.

use std::env;

use aram::edit_distance::{self, Weights};
use aram::fft::{self, Complex, Direction};
use aram::gap_alignment::{self, ByLength};
use aram::matrix::{self, Matrix, MinPlus, PlusTimes};
use aram::prelude::*;
use aram::{Error, lcs, sort};

type Counted = Counting<Ram>;
type Kernel = fn(&Counted) -> Result<u64, Error>;

const KERNELS: [(&str, Kernel); 14] = [
    ("sort-u64", |memory| sorted(memory, 100_000, |key| key, |key| key)),
    ("sort-u32", |memory| sorted(memory, 20_000, |key| key as u32, u64::from)),
    ("select", |memory| {
        let mut keys = memory.array_from_fn(50_000, noise)?;
        keys.select_nth_unstable(20_000);
        Ok(digest(&keys))
    }),
    ("fft-f32", |memory| spectrum::<f32>(memory, 1 << 14)),
    ("fft-f64", |memory| spectrum::<f64>(memory, 44_100)),
    ("fft-rough", |memory| spectrum::<f64>(memory, 18 * 509)),
    ("fft-prime", |memory| spectrum::<f64>(memory, 2707)),
    ("edit-distance", |memory| {
        edit_distance::bit_parallel(&dna(memory, 5000, 0)?, &dna(memory, 5000, 1)?, &Weights::UNIT)
    }),
    ("lcs", |memory| Ok(lcs::auto(&dna(memory, 5000, 0)?, &dna(memory, 5000, 1)?)? as u64)),
    ("weighted-distance", |memory| {
        Ok(edit_distance::auto(&dna(memory, 700, 0)?, &dna(memory, 700, 1)?, &Weights::new(2u32, 2, 3))?
            .into())
    }),
    ("alignment", |memory| {
        let alignment = edit_distance::align(&dna(memory, 2000, 0)?, &dna(memory, 2000, 1)?, &Weights::UNIT)?;
        Ok(digest(alignment.edits().map(|edit| edit as u64)))
    }),
    ("gap-alignment", |memory| {
        let costs = ByLength::new(3u32, |len: usize| 4 + len.ilog2());
        Ok(gap_alignment::auto(&dna(memory, 90, 0)?, &dna(memory, 90, 1)?, &costs)?.cost().into())
    }),
    ("product", |memory| square(memory, &PlusTimes::<f32>::new())),
    ("min-plus", |memory| square(memory, &MinPlus::<f32>::new())),
];

fn main() -> Result<(), Error> {
    let wanted = env::args().nth(1);
    for (name, kernel) in
        KERNELS.into_iter().filter(|(name, _)| wanted.as_ref().is_none_or(|wanted| wanted == name))
    {
        let memory = Counting::new(Ram::default());
        let (answer, counts) = memory.measure(|| kernel(&memory));
        println!("{name}: {:#x}, {counts:?}", answer?);
    }
    Ok(())
}

fn noise(index: usize) -> u64 {
    (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

fn real(index: usize) -> f32 {
    (noise(index) >> 40) as f32 / (1 << 24) as f32
}

fn digest(values: impl IntoIterator<Item = u64>) -> u64 {
    values
        .into_iter()
        .fold(0, |digest: u64, value| (digest.rotate_left(5) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

fn dna(memory: &Counted, len: usize, seed: usize) -> Result<Array<u8, Counted>, Error> {
    memory.array_from_fn(len, |index| (noise(seed * len + index) >> 62) as u8)
}

fn sorted<T: Element + Ord>(
    memory: &Counted,
    len: usize,
    key: impl Fn(u64) -> T,
    bits: impl Fn(T) -> u64,
) -> Result<u64, Error> {
    let mut output = memory.zeroed(len)?;
    sort::auto(&memory.array_from_fn(len, |index| key(noise(index)))?, &mut output)?;
    Ok(digest(output.iter().map(bits)))
}

fn spectrum<T: fft::Float + From<f32> + Into<f64>>(memory: &Counted, len: usize) -> Result<u64, Error> {
    let signal =
        memory.array_from_fn(len, |index| Complex::<T>::new(real(index).into(), real(len + index).into()))?;
    let mut output = memory.zeroed(len)?;
    fft::auto(&signal, &mut output, Direction::Forward)?;
    Ok(digest(
        output.iter().map(|value| value.re.into().to_bits() ^ value.im.into().to_bits().rotate_left(32)),
    ))
}

fn square(memory: &Counted, semiring: &impl matrix::Semiring<Value = f32>) -> Result<u64, Error> {
    let matrix = Matrix::from_fn(memory, 150, 150, |row, column| real(150 * row + column))?;
    Ok(digest(
        matrix::product(&matrix, &matrix, semiring)?.entries().iter().map(|entry| entry.to_bits().into()),
    ))
}
