//! Times drawn cases against their peers, and gives each problem one vote.

use std::{
    env,
    hash::BuildHasher,
    time::{Duration, Instant},
};

use aram::{Model, Ram};

use crate::{
    draw::Draw,
    workload::{Contender, Stopwatch, Workload, assert_agree, geometric_mean, sample},
};

/// Contenders take turns for this long, so that a change in the machine's speed hits them alike.
const TURNS_FOR: Duration = Duration::from_millis(100);
/// They take at least so many turns, unless that is too long for a whole run to stay short.
const LEAST_TURNS: usize = 3;
const NO_TURN_AFTER: Duration = Duration::from_secs(1);

/// The clock cannot tell shorter times apart.
const TICK: Duration = Duration::from_nanos(10);

pub struct Race {
    seed: u64,
    filter: String,
    model: Model,
    /// The time that reading the clock adds to a sample.
    clock: Duration,
    problems: Vec<Problem>,
}

/// Each case's time over that of its fastest peer, and its name.
pub struct Problem {
    name: &'static str,
    model: Model,
    clock: Duration,
    ratios: Vec<(f64, String)>,
}

impl Race {
    /// Takes a part of the problems' names from the command line.
    pub fn from_args() -> Self {
        let seed = env::var("ARAM_SEED").map_or(0, |seed| seed.parse().expect("ARAM_SEED is a number"));
        let filter = env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
        let idle = |watch: Stopwatch| (watch(&mut || ()), Vec::new()).1;
        let clock = (0..1000).map(|_| sample(&idle).0).min().unwrap_or_default();
        println!("| Case | Fastest peer | Ours, µs | Peer's, µs | Ratio |\n|---|---|--:|--:|--:|");
        // An M that holds everything, and writes as cheap as reads.
        let plain_ram = env::var_os("ARAM_PLAIN").map(|_| Model::new(1 << 32, 1).unwrap());
        Self { seed, filter, model: plain_ram.unwrap_or_default(), clock, problems: Vec::new() }
    }

    /// Draws `cases` cases of one problem. They depend only on the seed and on the problem's name.
    pub fn problem(
        &mut self,
        name: &'static str,
        cases: usize,
        mut case: impl FnMut(&mut Draw, &mut Problem),
    ) {
        if name.contains(&self.filter) {
            let mut problem = Problem { name, model: self.model, clock: self.clock, ratios: Vec::new() };
            for index in 0..cases {
                let seed = foldhash::quality::FixedState::with_seed(self.seed).hash_one((name, index as u64));
                case(&mut Draw::new(seed, index, cases), &mut problem);
            }
            self.problems.push(problem);
        }
    }

    /// Prints the table of `docs/performance.md`.
    pub fn report(&self) {
        println!("\n| Problem | Cases | Geometric mean | Worst | Worst case |\n|---|--:|--:|--:|---|");
        for problem in &self.problems {
            let (worst, case) = worst(&problem.ratios);
            let (name, cases, vote) = (problem.name, problem.ratios.len(), problem.vote());
            println!("| `{name}` | {cases} | {vote:.2} | {worst:.2} | {case} |");
        }
        let mut votes: Vec<_> = self.problems.iter().map(Problem::vote).collect();
        assert!(!votes.is_empty(), "no problem matches ARAM_FAMILY and {:?}", self.filter);
        votes.sort_by(f64::total_cmp);
        let median = (votes[(votes.len() - 1) / 2] * votes[votes.len() / 2]).sqrt();
        let cases = || self.problems.iter().flat_map(|problem| &problem.ratios);
        let (worst, case) = worst(cases());
        println!(
            "\nSeed {}, {} problems: geometric mean {:.2}, median {median:.2}. {} of {} cases are above 2, and the \
             worst is {worst:.2}, on {case}.",
            self.seed,
            votes.len(),
            geometric_mean(votes.iter().copied()),
            cases().filter(|case| case.0 > 2.0).count(),
            cases().count(),
        );
    }
}

impl Problem {
    /// Times one case on `Ram`.
    pub fn add(&mut self, workload: &impl Workload) {
        let (name, peers) = (workload.name(), workload.peers());
        let ours = |watch: Stopwatch| workload.ours(&Ram::new(self.model), watch);
        let contenders: Vec<Contender> = [&ours as Contender]
            .into_iter()
            .chain(peers.iter().map(|peer| &*peer.run as Contender))
            .collect();
        let micros = |time: Duration| 1e6 * time.saturating_sub(self.clock).max(TICK).as_secs_f64();
        let times: Vec<_> = least_times(&name, &contenders).into_iter().map(micros).collect();
        let (peer, theirs) = peers.iter().zip(&times[1..]).min_by(|a, b| a.1.total_cmp(b.1)).expect("a peer");
        let ratio = times[0] / theirs;
        println!("| {name} | {} | {:.2} | {theirs:.2} | {ratio:.2} |", peer.name, times[0]);
        self.ratios.push((ratio, name));
    }

    fn vote(&self) -> f64 {
        geometric_mean(self.ratios.iter().map(|case| case.0))
    }
}

fn worst<'a>(cases: impl IntoIterator<Item = &'a (f64, String)>) -> &'a (f64, String) {
    cases.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).expect("a problem has cases")
}

/// Each contender's least time, since other work on the machine only adds. Every result is checked against ours.
fn least_times(name: &str, contenders: &[Contender]) -> Vec<Duration> {
    let (start, mut least, mut turns) = (Instant::now(), vec![Duration::MAX; contenders.len()], 0);
    while start.elapsed() < if turns < LEAST_TURNS { NO_TURN_AFTER } else { TURNS_FOR } {
        let samples: Vec<_> = contenders.iter().map(|&run| sample(run)).collect();
        for (least, (time, checks)) in least.iter_mut().zip(&samples) {
            assert_agree(name, &samples[0].1, checks);
            *least = (*least).min(*time);
        }
        turns += 1;
    }
    least
}
