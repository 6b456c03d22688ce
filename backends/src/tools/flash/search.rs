//! A workload under every power cut, or every short sequence of them.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use aram_core::{Error, Memory};
use fastrand::Rng;

use super::{Cut, Flash};

type Step<'a, F, State> = Box<dyn Fn(&mut F, &mut State) -> Result<(), String> + 'a>;

/// A test of power-fail safety.
///
/// For a sequence of cuts it starts with a new chip and a default `State`, in which the workload notes what has
/// been promised. It runs the workload once for each cut, as a device would after each reset, and once more to
/// its end. After each run the power is back, and the check must pass.
pub struct PowerCuts<'a, F, State> {
    new_flash: Box<dyn Fn() -> Result<F, Error> + 'a>,
    workload: Step<'a, F, State>,
    check: Step<'a, F, State>,
}

/// A sequence of cuts that fails. It prints as the call that replays it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The cuts; none if the workload fails by itself.
    pub cuts: Vec<Cut>,
    /// What went wrong.
    pub reason: String,
}

impl<'a, M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool, const R: usize, State: Default>
    PowerCuts<'a, Flash<M, W, E, MULTIWRITE, R>, State>
{
    /// Both `workload` and `check` must be deterministic. Each fails by an error or a panic, but the workload
    /// may end in any way once the power is off. A broken rule of the flash is always a failure.
    pub fn new<A: fmt::Debug, B: fmt::Debug>(
        new_flash: impl Fn() -> Result<Flash<M, W, E, MULTIWRITE, R>, Error> + 'a,
        workload: impl Fn(&mut Flash<M, W, E, MULTIWRITE, R>, &mut State) -> Result<(), A> + 'a,
        check: impl Fn(&mut Flash<M, W, E, MULTIWRITE, R>, &mut State) -> Result<(), B> + 'a,
    ) -> Self {
        Self {
            new_flash: Box::new(new_flash),
            workload: Box::new(move |flash, state| {
                workload(flash, state).map_err(|error| format!("{error:?}"))
            }),
            check: Box::new(move |flash, state| check(flash, state).map_err(|error| format!("{error:?}"))),
        }
    }

    /// Tries every sequence of up to `most_cuts` cuts, each at any byte and with any of the first `seeds` seeds,
    /// and returns their number. For a workload of b bytes there are about (b · seeds)^cuts.
    ///
    /// # Errors
    /// The first of the shortest sequences that fail.
    pub fn search(&self, most_cuts: usize, seeds: u64) -> Result<u64, Failure> {
        let mut tried = 0;
        for cuts in 0..=most_cuts {
            tried = self.extend(&mut Vec::new(), cuts, seeds.max(1), &mut Err)?;
        }
        Ok(tried)
    }

    /// Runs one sequence.
    ///
    /// # Errors
    /// If it fails.
    pub fn replay(&self, cuts: &[Cut]) -> Result<(), Failure> {
        self.run(cuts).map(drop)
    }

    /// Like [`search`](Self::search), but goes on after a failure. Returns the first of each kind, shortest first.
    /// Two are of a kind if their reasons differ only in numbers.
    pub fn failures(&self, most_cuts: usize, seeds: u64) -> Vec<Failure> {
        let mut found = Vec::new();
        for cuts in 0..=most_cuts {
            let _ = self
                .extend(&mut Vec::new(), cuts, seeds.max(1), &mut |failure| Ok(keep(&mut found, failure)));
        }
        found
    }

    /// Like [`failures`](Self::failures), for a workload with too many sequences: it draws `trials` of them, with any
    /// seeds. The same `seed` draws the same ones.
    pub fn sample(&self, most_cuts: usize, trials: u64, seed: u64) -> Vec<Failure> {
        let (mut rng, mut found) = (Rng::with_seed(seed), Vec::new());
        let uncut = self.run(&[]);
        for _ in 0..trials {
            let (mut cuts, mut outcome) = (Vec::new(), uncut.clone());
            while let Ok(bytes @ 1..) = outcome
                && cuts.len() < most_cuts
            {
                // A seed of 0 is a kind of its own, as odd and even ones are.
                cuts.push(Cut {
                    after_bytes: rng.u64(..bytes),
                    seed: if rng.u8(..3) == 0 { 0 } else { rng.u64(1..1000) },
                });
                outcome = self.run(&cuts);
            }
            outcome.unwrap_or_else(|failure| keep(&mut found, failure));
        }
        found.sort_by_key(|failure| failure.cuts.len());
        found
    }

    /// Tries `cuts` and its continuations, and returns their number. `failed` says whether a failure ends that.
    fn extend(
        &self,
        cuts: &mut Vec<Cut>,
        more: usize,
        seeds: u64,
        failed: &mut impl FnMut(Failure) -> Result<u64, Failure>,
    ) -> Result<u64, Failure> {
        let (bytes, mut tried) = (self.run(cuts).or_else(&mut *failed)?, 1);
        for after_bytes in (0..bytes).take_while(|_| more > 0) {
            for seed in 0..seeds {
                cuts.push(Cut { after_bytes, seed });
                tried += self.extend(cuts, more - 1, seeds, failed)?;
                cuts.pop();
            }
        }
        Ok(tried)
    }

    /// Returns the bytes that the last run wrote or erased.
    fn run(&self, cuts: &[Cut]) -> Result<u64, Failure> {
        let failure = |reason| Failure { cuts: cuts.to_vec(), reason };
        let mut flash = (self.new_flash)().map_err(|error| failure(error.to_string()))?;
        let (mut state, mut bytes) = (State::default(), 0);
        for (run, cut) in cuts.iter().map(Some).chain([None]).enumerate() {
            flash.take_usage();
            flash.power().borrow_mut().drawn = 0;
            cut.inspect(|&&cut| flash.cut_power(cut));
            let worked = caught(|| (self.workload)(&mut flash, &mut state));
            let was_cut = flash.restore_power();
            bytes = flash.power().borrow().drawn;
            let worked =
                worked.or_else(
                    |reason| if was_cut { Ok(()) } else { Err(format!("the workload failed: {reason}")) },
                );
            let checked = worked.and_then(|()| {
                caught(|| (self.check)(&mut flash, &mut state))
                    .map_err(|reason| format!("the check failed: {reason}"))
            });
            let broken_rule = flash.power().borrow().broken_rule;
            broken_rule
                .map_or(checked, |rule| Err(rule.to_string()))
                .map_err(|reason| failure(format!("after run {}, {reason}", run + 1)))?;
        }
        Ok(bytes)
    }
}

/// Adds `failure` if it is the first or the shortest of its kind. Returns the bytes at which to cut further: none.
fn keep(found: &mut Vec<Failure>, failure: Failure) -> u64 {
    let kind = |failure: &Failure| {
        let words = failure.reason.split(|c: char| !c.is_alphanumeric());
        words.filter(|word| !word.starts_with(|c: char| c.is_ascii_digit())).collect::<String>()
    };
    match found.iter_mut().find(|known| kind(known) == kind(&failure)) {
        Some(known) if known.cuts.len() > failure.cuts.len() => *known = failure,
        Some(_) => {}
        None => found.push(failure),
    }
    0
}

aram_core::__summarised!([F, State] PowerCuts<'_, F, State>);

fn caught(step: impl FnOnce() -> Result<(), String>) -> Result<(), String> {
    catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(|panic| {
        let text =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(text.unwrap_or("a panic").to_owned())
    })
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; to see it again, call `replay(&{:?})`", self.reason, self.cuts)
    }
}

/// As `Display`, so that `unwrap` prints the replay.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
