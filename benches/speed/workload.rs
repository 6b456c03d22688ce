//! What a family of algorithms gives the speed suite.

use std::time::{Duration, Instant};

use aram::Memory;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// Figures that sum a result up. Ours and each peer's must agree: integers exactly, reals to 1e-9.
#[derive(Clone, Copy, Debug)]
pub enum Check {
    Exact(u64),
    Real(f64),
}

/// One run: the time of the work alone, and the checks of its result.
pub type Sample = (Duration, Vec<Check>);

/// Times the part of a run that is compared. On `Counting` it also counts that part.
pub type Stopwatch<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

pub struct Peer<'a> {
    pub name: &'static str,
    pub run: Box<dyn Fn(Stopwatch) -> Vec<Check> + 'a>,
}

/// One input, with our algorithm and its peers. Each run prepares its input, does the work inside
/// one call of [`timed`], and then checks the result.
pub trait Workload {
    fn name(&self) -> String;
    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check>;
    fn peers(&self) -> Vec<Peer<'_>>;
}

/// Runs `work` under `stopwatch`.
pub fn timed<R>(stopwatch: Stopwatch, work: impl FnOnce() -> R) -> R {
    let (mut work, mut result) = (Some(work), None);
    stopwatch(&mut || result = work.take().map(|work| std::hint::black_box(work())));
    result.expect("a stopwatch runs its work once")
}

pub fn sample(run: &dyn Fn(Stopwatch) -> Vec<Check>) -> Sample {
    let mut time = Duration::ZERO;
    let checks = run(&mut |work| {
        let start = Instant::now();
        work();
        time += start.elapsed();
    });
    (time, checks)
}

pub fn assert_agree(what: &str, ours: &[Check], theirs: &[Check]) {
    let agree = |pair: (&Check, &Check)| match pair {
        (Check::Exact(a), Check::Exact(b)) => a == b,
        (Check::Real(a), Check::Real(b)) => (a - b).abs() <= 1e-9 * a.abs().max(b.abs()),
        _ => false,
    };
    let same = !ours.is_empty() && ours.len() == theirs.len() && ours.iter().zip(theirs).all(agree);
    assert!(same, "{what}: we found {ours:?}, but it found {theirs:?}");
}

/// The contents of a public data file under `$ARAM_DATA`, or `None` if that is unset.
pub fn data_file(path: &str) -> Option<String> {
    let path = std::path::Path::new(&std::env::var_os("ARAM_DATA")?).join(path);
    Some(std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display())))
}

pub fn random_keys(log_len: u32) -> Vec<u64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(log_len.into());
    (0..1 << log_len).map(|_| rng.random()).collect()
}

/// Depends on every value and on their order.
pub fn digest(values: impl Iterator<Item = u64>) -> Check {
    Check::Exact(
        values.fold(0, |digest, value| (digest ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)),
    )
}
