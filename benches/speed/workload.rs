//! What a family of algorithms gives the speed suite.

use std::time::{Duration, Instant};

use aram::Memory;

/// Figures that sum a result up. Ours and each peer's must agree: integers exactly, reals to 1e-9.
#[derive(Clone, Copy, Debug)]
pub enum Check {
    Exact(u64),
    Real(f64),
    /// A real that was computed in `f32`, and must agree to 1e-4.
    Single(f64),
}

/// One run: the time of the work alone, and the checks of its result.
pub type Sample = (Duration, Vec<Check>);

/// Times the part of a run that is compared.
pub type Stopwatch<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

pub type Contender<'a> = &'a dyn Fn(Stopwatch) -> Vec<Check>;

pub struct Peer<'a> {
    pub name: &'static str,
    pub run: Box<dyn Fn(Stopwatch) -> Vec<Check> + 'a>,
}

impl<'a> Peer<'a> {
    pub fn new(name: &'static str, run: impl Fn(Stopwatch) -> Vec<Check> + 'a) -> Self {
        Self { name, run: Box::new(run) }
    }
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
        (Check::Single(a), Check::Single(b)) => (a - b).abs() <= 1e-4 * a.abs().max(b.abs()),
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

/// Depends on every value and on their order.
pub fn digest(values: impl Iterator<Item = u64>) -> Check {
    Check::Exact(
        values.fold(0, |digest, value| (digest ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)),
    )
}

pub fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// Runs a peer's loops compiled for AVX2, if the processor has it. Mark the closure `#[inline(always)]`.
#[allow(unsafe_code)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(work) };
    }
    work()
}
