//! The FFT against rustfft.

use aram::{
    Memory,
    fft::{self, Complex, Direction},
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

pub fn add_to(suite: &mut Suite) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    suite.add(&Fft((0..1 << 20).map(|_| Complex::new(rng.random(), rng.random())).collect()));
}

struct Fft(Vec<Complex<f64>>);

impl Workload for Fft {
    fn name(&self) -> String {
        "fft, 2^20 complex f64".to_owned()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        // A copy, so that the output's pages are mapped before the clock starts, as the peer's are.
        let [input, mut output] = [(); 2].map(|()| memory.array_from(&self.0).unwrap());
        timed(stopwatch, || fft::auto(&input, &mut output, Direction::Forward).unwrap());
        check_spectrum(&output.to_vec())
    }

    /// The peer's plan, twiddle factors and scratch space are made off the clock; ours are not.
    fn peers(&self) -> Vec<Peer<'_>> {
        let plan = rustfft::FftPlanner::new().plan_fft_forward(self.0.len());
        let run = move |stopwatch: Stopwatch| {
            let (mut values, mut scratch) =
                (self.0.clone(), vec![Complex::ONE; plan.get_inplace_scratch_len()]);
            timed(stopwatch, || plan.process_with_scratch(&mut values, &mut scratch));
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
