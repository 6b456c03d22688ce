//! The FFT against rustfft.

use std::any::type_name;

use aram::{
    Memory,
    fft::{self, Complex, Direction},
};
use rand::RngExt;
use rustfft::{FftNum, FftPlanner};

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

pub fn draw(race: &mut Race) {
    for (name, is_planned, longest) in [("fft-planned", true, 10_000_000), ("fft-once", false, 2_000_000)] {
        race.problem(name, 12, |draw, problem| {
            let size = draw.size(10..=longest);
            let len = match draw.pick(&["a power of two", "smooth", "any"]) {
                "a power of two" => 1 << size.ilog2(),
                "smooth" => (size..).find(|&len| is_smooth(len)).unwrap(),
                _ => size,
            };
            match draw.pick(&[32, 64]) {
                32 => problem.add(&Fft::<f32>::new(draw, len, is_planned)),
                _ => problem.add(&Fft::<f64>::new(draw, len, is_planned)),
            }
        });
    }
}

pub fn add_to(suite: &mut Suite) {
    for len in [1 << 14, 44_100, 1 << 20] {
        suite.add(&Fft::<f64>::new(&mut Draw::fixed(), len, true));
    }
}

/// Whether no prime factor is above 7.
fn is_smooth(len: usize) -> bool {
    len == 1
        || [2, 3, 5, 7]
            .iter()
            .find(|&&prime| len.is_multiple_of(prime))
            .is_some_and(|prime| is_smooth(len / prime))
}

pub trait Real: fft::Float + FftNum + From<f32> + Into<f64> {}

impl Real for f32 {}
impl Real for f64 {}

/// If it is planned, both sides plan off the clock. The peer's scratch space is made there too; ours is not.
pub struct Fft<T> {
    signal: Vec<Complex<T>>,
    is_planned: bool,
}

impl<T: Real> Fft<T> {
    pub fn new(draw: &mut Draw, len: usize, is_planned: bool) -> Self {
        let mut real = || <T as From<f32>>::from(draw.rng.random_range(-1.0..1.0));
        Self { signal: (0..len).map(|_| Complex::new(real(), real())).collect(), is_planned }
    }
}

impl<T: Real> Workload for Fft<T> {
    fn name(&self) -> String {
        let how = if self.is_planned { "planned" } else { "once" };
        format!("fft-{how}, {} complex {}", self.signal.len(), type_name::<T>())
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        // A copy, so that the output's pages are mapped before the clock starts, as the peer's are.
        let [input, mut output] = [(); 2].map(|()| memory.array_from(&self.signal).unwrap());
        if self.is_planned {
            let plan = fft::Plan::new(memory, input.len(), Direction::Forward).unwrap();
            timed(stopwatch, || plan.run(&input, &mut output).unwrap());
        } else {
            timed(stopwatch, || fft::auto(&input, &mut output, Direction::Forward).unwrap());
        }
        check_spectrum(output.iter())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let new_plan = || FftPlanner::new().plan_fft_forward(self.signal.len());
        let plan = self.is_planned.then(new_plan);
        vec![Peer::new("rustfft", move |stopwatch| {
            let mut values = self.signal.clone();
            if let Some(plan) = &plan {
                let mut scratch = vec![values[0]; plan.get_inplace_scratch_len()];
                timed(stopwatch, || plan.process_with_scratch(&mut values, &mut scratch));
            } else {
                timed(stopwatch, || new_plan().process(&mut values));
            }
            check_spectrum(values.into_iter())
        })]
    }
}

/// A sum that changes if a value is wrong or out of place. Its terms are positive, so that none cancel.
fn check_spectrum<T: Real>(spectrum: impl Iterator<Item = Complex<T>>) -> Vec<Check> {
    let term = |(k, value): (usize, Complex<T>)| {
        (value.re.into() + 2.0 * value.im.into()).abs() * (k % 1021 + 1) as f64
    };
    let sum = spectrum.enumerate().map(term).sum();
    vec![if size_of::<T>() == 4 { Check::Single(sum) } else { Check::Real(sum) }]
}
