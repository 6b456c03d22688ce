//! Runs fixed workloads on every backend, or under criterion or callgrind, as `ARAM_PARTS` asks.

use std::{
    env,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use aram::{CacheConfig, Paged, prelude::*};
use criterion::{Criterion, SamplingMode};

use crate::{
    warm::Warm,
    workload::{Contender, Stopwatch, Workload, assert_agree, geometric_mean, sample},
};

/// Contenders take turns for this long, so that a change in the machine's speed hits them alike.
const TURNS_FOR: Duration = Duration::from_secs(3);
const LEAST_TURNS: usize = 3;
/// The parts of the suite to run.
const PARTS: &str = "ARAM_PARTS";
const BACKEND_HEADINGS: [&str; 6] = ["Counting", "Tracing", "Cached", "Paged", "Mmap, warm", "Mmap, cold"];

pub struct Suite {
    criterion: Criterion,
    filter: String,
    parts: String,
    backend_rows: Vec<(String, [f64; 6])>,
    callgrind_rows: Vec<String>,
}

impl Suite {
    /// Takes a part of the workloads' names from the command line.
    pub fn from_args() -> Self {
        let quick = Criterion::default()
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(2));
        Self {
            criterion: quick.sample_size(10).configure_from_args(),
            filter: env::args().nth(1).filter(|argument| !argument.starts_with('-')).unwrap_or_default(),
            parts: env::var(PARTS).unwrap_or_default(),
            backend_rows: Vec::new(),
            callgrind_rows: Vec::new(),
        }
    }

    pub fn add(&mut self, workload: &impl Workload) {
        if !workload.name().contains(&self.filter) {
            return;
        }
        for part in self.parts.clone().split(',') {
            match part {
                "criterion" => self.time_with_criterion(workload),
                "backends" => self.compare_backends(workload),
                "callgrind" => self.compare_with_callgrind(workload),
                "once" => println!(
                    "{} {}",
                    workload.name(),
                    sample(&|watch| workload.ours(&Ram::default(), watch)).0.as_secs_f64()
                ),
                other => panic!("{PARTS} has no part {other:?}"),
            }
        }
    }

    fn time_with_criterion(&mut self, workload: &impl Workload) {
        let (ours, peers) = (|watch: Stopwatch| workload.ours(&Ram::default(), watch), workload.peers());
        let expected = sample(&ours).1;
        let mut group = self.criterion.benchmark_group(workload.name());
        group.sampling_mode(SamplingMode::Flat);
        for (name, run) in peers
            .iter()
            .map(|peer| (peer.name, &*peer.run as Contender))
            .chain([("aram", &ours as Contender)])
        {
            let checked = |_| {
                let (time, checks) = sample(run);
                assert_agree(name, &expected, &checks);
                time
            };
            group.bench_function(name, |bencher| bencher.iter_custom(|runs| (0..runs).map(checked).sum()));
        }
    }

    fn compare_backends(&mut self, workload: &impl Workload) {
        let mmap = || Mmap::temporary_in(Model::default(), env!("CARGO_TARGET_TMPDIR")).unwrap();
        let trace_file = || tempfile::tempfile_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let (warm_ram, warm_mmap) = (Warm::new(Ram::default()), Warm::new(mmap()));
        workload.ours(&warm_ram, &mut |work| work());
        workload.ours(&warm_mmap, &mut |work| work());
        let contenders: [Contender; 8] = [
            &|watch| workload.ours(&Ram::default(), watch),
            &|watch| workload.ours(&Counting::new(Ram::default()), watch),
            &|watch| workload.ours(&Tracing::new(Ram::default(), trace_file()), watch),
            &|watch| workload.ours(&cached(), watch),
            &|watch| workload.ours(&Paged::new(Ram::default()), watch),
            &|watch| workload.ours(&mmap(), watch),
            &|watch| (warm_ram.prepare(), workload.ours(&warm_ram, watch)).1,
            &|watch| (warm_mmap.prepare(), workload.ours(&warm_mmap, watch)).1,
        ];
        let [ram, counting, tracing, cached, paged, cold, warm_ram, warm_mmap] =
            median_times(&workload.name(), &contenders)[..]
        else {
            unreachable!("there is a time for each contender")
        };
        self.backend_rows.push((
            workload.name(),
            [counting / ram, tracing / ram, cached / ram, paged / ram, warm_mmap / warm_ram, cold / ram],
        ));
    }

    fn compare_with_callgrind(&mut self, workload: &impl Workload) {
        let name = workload.name();
        let ours = median_times(&name, &[&|watch| workload.ours(&cached(), watch)])[0];
        // The cache of `cached`, as callgrind's last level.
        let options =
            ["--tool=callgrind", "--simulate-wb=yes", "--LL=524288,8,64", "--callgrind-out-file=/dev/null"];
        let mut valgrind = Command::new("valgrind");
        valgrind
            .args(options)
            .arg(env::current_exe().unwrap())
            .arg(&name)
            .env(PARTS, "once")
            .stderr(Stdio::null());
        let output = String::from_utf8(valgrind.output().expect("valgrind is not installed").stdout).unwrap();
        let theirs: f64 = output
            .lines()
            .find_map(|line| line.strip_prefix(&format!("{name} "))?.parse().ok())
            .expect("callgrind failed");
        self.callgrind_rows.push(format!(
            "| {name} | {:.1} | {:.0} | {:.1} |",
            1e3 * ours,
            1e3 * theirs,
            theirs / ours
        ));
    }

    /// Prints the tables of `docs/performance.md`.
    pub fn report(&self) {
        let row = |name: &str, ratios: [f64; 6]| {
            format!("| {name} | {} |", ratios.map(|ratio| format!("{ratio:.2}")).join(" | "))
        };
        let mut backend_rows: Vec<_> =
            self.backend_rows.iter().map(|(name, ratios)| row(name, *ratios)).collect();
        let mean = |column: usize| geometric_mean(self.backend_rows.iter().map(|(_, ratios)| ratios[column]));
        backend_rows
            .extend((backend_rows.len() > 1).then(|| row("Geometric mean", std::array::from_fn(mean))));
        print_table(&BACKEND_HEADINGS, &backend_rows);
        print_table(&["Cached, ms", "callgrind, ms", "Times faster"], &self.callgrind_rows);
    }
}

fn cached() -> Cached<Ram> {
    Cached::with_config(Ram::default(), CacheConfig::new(Model::default()).line_bytes(64).ways(8)).unwrap()
}

/// Each contender's median time in seconds. Every result is checked against the first one's.
fn median_times(name: &str, contenders: &[Contender]) -> Vec<f64> {
    let (start, mut times) = (Instant::now(), vec![Vec::new(); contenders.len()]);
    while times[0].len() < LEAST_TURNS || start.elapsed() < TURNS_FOR {
        let samples: Vec<_> = contenders.iter().map(|&run| sample(run)).collect();
        for (times, (time, checks)) in times.iter_mut().zip(&samples) {
            assert_agree(name, &samples[0].1, checks);
            times.push(*time);
        }
    }
    let median = |mut times: Vec<Duration>| {
        times.sort();
        times[times.len() / 2].as_secs_f64()
    };
    times.into_iter().map(median).collect()
}

fn print_table(headings: &[&str], rows: &[String]) {
    if !rows.is_empty() {
        println!(
            "\n| Work | {} |\n{}|\n{}",
            headings.join(" | "),
            "|---".repeat(headings.len() + 1),
            rows.join("\n")
        );
    }
}
