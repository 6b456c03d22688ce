//! The paper's FFT, in layers of log(ωM) levels that are each written once. `aram::fft::layered` is the tuned form.

use std::f32::consts::PI;

use aram::{Error, fft::Complex, prelude::*};

/// One word.
type Value = Complex<f32>;

/// The vertex at `level` + 1 in row `i` of the butterfly network, from its two inputs.
fn butterfly(level: u32, i: usize, low: Value, high: Value) -> Value {
    low + Value::cis(-PI * (i % (2 << level)) as f32 / (1 << level) as f32) * high
}

/// The vertex at `level` in row `i`, recomputed from those at `stored`. It writes nothing.
#[aram]
fn vertex<M: Memory>(values: &Slice<Value, M>, stored: u32, level: u32, i: usize) -> Value {
    if level == 0 {
        return values[i.reverse_bits() >> (usize::BITS - values.len().ilog2())];
    } else if level == stored {
        return values[i];
    }
    let [low, high] =
        [i & !(1 << (level - 1)), i | 1 << (level - 1)].map(|i| vertex(values, stored, level - 1, i));
    butterfly(level - 1, i, low, high)
}

/// The transform of `signal`, whose length is a power of two above 1. M is at least 2.
#[aram]
fn layered_fft<M: Memory>(signal: &Slice<Value, M>) -> Result<Array<Value, M>, Error> {
    let (memory, n) = (signal.memory(), signal.len());
    let (log_m, log_omega) = (memory.small_free().ilog2(), memory.model().omega().ilog2());
    let mut written: Option<Array<Value, M>> = None;
    for first in (0..n.ilog2()).step_by((log_m + log_omega) as usize) {
        // The layer's last log M levels fall into networks that fit in small memory.
        let last = n.ilog2().min(first + log_m + log_omega);
        let middle = last.saturating_sub(log_m).max(first);
        let (mut block, mut layer) = (memory.small(1 << (last - middle))?, memory.zeroed(n)?);
        for base in (0..n).filter(|i| i % (1 << last) < 1 << middle) {
            let row = |k: usize| base + (k << middle);
            // Each of a network's inputs costs up to ω reads, which is no more than writing it would.
            for k in 0..block.len() {
                block[k] = vertex(written.as_deref().unwrap_or(signal), first, middle, row(k));
            }
            for (level, step) in (middle..last).map(|level| (level, 1 << (level - middle))) {
                for k in (0..block.len()).filter(|k| k & step == 0) {
                    let (low, high) = (block[k], block[k + step]);
                    block[k] = butterfly(level, row(k), low, high);
                    block[k + step] = butterfly(level, row(k + step), low, high);
                }
            }
            for k in 0..block.len() {
                layer[row(k)] = block[k];
            }
        }
        written = Some(layer);
    }
    Ok(written.expect("there is a level"))
}

fn main() -> Result<(), Error> {
    for omega in [1, 4, 256] {
        let memory = Counting::new(Ram::new(Model::new(16, omega)?));
        let signal = memory.array_from_fn(4096, |j| Value::from((j % 8) as f32))?;
        let (spectrum, counts) = memory.measure(|| layered_fft(&signal));
        println!(
            "ω = {omega}: bin 512 is {:.0}, {} reads, {} writes",
            spectrum?[512], counts.reads, counts.writes
        );
    }
    Ok(())
}

#[test]
fn agrees_with_the_library_at_one_write_a_layer() -> Result<(), Error> {
    for (n, words, omega, layers) in [(2, 8, 1, 1), (1024, 8, 1, 4), (1024, 8, 4, 2), (1024, 16, 64, 1)] {
        let memory = Counting::new(Ram::new(Model::new(words, omega)?));
        let signal = memory.array_from_fn(n, |j| Value::new((j * j % 13) as f32, (j % 5) as f32))?;
        let (spectrum, counts) = memory.measure(|| layered_fft(&signal));
        let mut tuned = memory.zeroed(n)?;
        aram::fft::layered(&signal, &mut tuned, aram::fft::Direction::Forward)?;
        assert!(spectrum?.iter().zip(&tuned).all(|(ours, tuned)| (ours - tuned).norm() < 0.01));
        assert_eq!(counts.writes, layers * n as u64);
        assert!(counts.reads <= omega * counts.writes, "{counts:?}");
    }
    Ok(())
}
