//! The FFT against rustfft.

use aram::{
    Memory,
    fft::{self, Complex, Direction},
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::{
    sorting::InPages,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

/// A short transform is repeated until it has had this many values, so that the clock can time it.
const LEAST_VALUES: usize = 1 << 18;

pub fn add_to(suite: &mut Suite) {
    let sizes = [
        ("2^10", 1 << 10),
        ("2^14", 1 << 14),
        ("44,100", 44_100),
        ("100,003", 100_003),
        ("2^17", 1 << 17),
        ("2^20", 1 << 20),
    ];
    for (size, len) in sizes {
        suite.add(&Fft::new(size, len));
    }
    suite.add(&InPages(Fft::new("2^20", 1 << 20)));
}

/// Both sides plan off the clock. The peer's scratch space is made there too; ours is not.
struct Fft {
    size: &'static str,
    signal: Vec<Complex<f64>>,
    repeats: usize,
}

impl Fft {
    fn new(size: &'static str, len: usize) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let signal = (0..len).map(|_| Complex::new(rng.random(), rng.random())).collect();
        Self { size, signal, repeats: (LEAST_VALUES / len).max(1) }
    }
}

impl Workload for Fft {
    fn name(&self) -> String {
        let repeats = if self.repeats > 1 { format!(", {} times", self.repeats) } else { String::new() };
        format!("fft, {} complex f64{repeats}", self.size)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        // A copy, so that the output's pages are mapped before the clock starts, as the peer's are.
        let [input, mut output] = [(); 2].map(|()| memory.array_from(&self.signal).unwrap());
        let plan = fft::Plan::new(memory, input.len(), Direction::Forward).unwrap();
        timed(stopwatch, || (0..self.repeats).for_each(|_| plan.run(&input, &mut output).unwrap()));
        check_spectrum(&output.to_vec())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let plan = rustfft::FftPlanner::new().plan_fft_forward(self.signal.len());
        let run = move |stopwatch: Stopwatch| {
            let (mut values, mut scratch) =
                (self.signal.clone(), vec![Complex::ONE; plan.get_inplace_scratch_len()]);
            let mut zeroes = std::hint::black_box(vec![Complex::ZERO; values.len()]);
            // It works in place, where repeats would overflow: all but one get zeroes, which take as long.
            timed(stopwatch, || {
                plan.process_with_scratch(&mut values, &mut scratch);
                (1..self.repeats).for_each(|_| plan.process_with_scratch(&mut zeroes, &mut scratch));
            });
            check_spectrum(&values)
        };
        vec![Peer { name: "rustfft", run: Box::new(run) }]
    }
}

/// Sums that change if a value is wrong or out of place.
fn check_spectrum(spectrum: &[Complex<f64>]) -> Vec<Check> {
    let weighted = spectrum.iter().enumerate().map(|(k, value)| value * (k % 1021 + 1) as f64);
    let sum: Complex<f64> = weighted.sum();
    vec![Check::Real(sum.re), Check::Real(sum.im)]
}
