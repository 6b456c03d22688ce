//! Arrays on `Ram` against the same loops on plain slices: `cargo bench --bench overhead`.
//!
//! Criterion times each kernel, and callgrind, if it is installed, counts its instructions.

mod kernels;

use std::{
    env, fs,
    hint::black_box,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use aram::prelude::*;
use criterion::Criterion;
use kernels::{Node, OnArrays, OnSlices};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const LEN: usize = 1 << 16;
/// The forms on arrays, in the order of `kernels::ALL`.
const FORMS: [&str; 2] = ["#[aram]", "#[aram(slices)]"];
/// The most instructions for each of a plain slice's: in the geometric mean under `#[aram]`, where std's
/// adapters cannot see through our iterators, and on any kernel under `#[aram(slices)]`.
const MOST_RATIOS: [f64; 2] = [1.15, 1.01];
/// Tells a child under callgrind which kernel to run, and on what.
const CHILD: &str = "ARAM_OVERHEAD_KERNEL";

type Outcome = (Duration, (Vec<u64>, Vec<Node>));

/// Callgrind counts inside this function alone.
#[inline(never)]
fn counted_region(work: &mut dyn FnMut()) -> Duration {
    let start = Instant::now();
    black_box(work)();
    start.elapsed()
}

/// Both forms touch their arrays in the same order first, so that they start with the same caches.
fn on_slices(kernel: OnSlices, keys: &[u64]) -> Outcome {
    let (keys, mut words, mut nodes) = (keys.to_vec(), vec![0; LEN], vec![Node::default(); LEN]);
    black_box(&mut nodes).fill(Node::default());
    black_box(&mut words).fill(0);
    (counted_region(&mut || black_box(kernel)(&keys, &mut words, &mut nodes)), (words, nodes))
}

fn on_arrays(kernel: OnArrays, keys: &[u64]) -> Outcome {
    let memory = Ram::default();
    let keys = memory.array_from(keys).unwrap();
    let (mut words, mut nodes) = (memory.zeroed(LEN).unwrap(), memory.zeroed(LEN).unwrap());
    black_box(&mut nodes).fill(Node::default());
    black_box(&mut words).fill(0);
    let time = counted_region(&mut || black_box(kernel)(&keys, &mut words, &mut nodes));
    (time, (words.to_vec(), nodes.to_vec()))
}

fn instructions(name: &str, form: &str) -> Option<u64> {
    let report = tempfile::NamedTempFile::new().unwrap();
    let status = Command::new("valgrind")
        .args([
            "--tool=callgrind",
            "--toggle-collect=*counted_region*",
            &format!("--callgrind-out-file={}", report.path().display()),
        ])
        .arg(env::current_exe().unwrap())
        .env(CHILD, format!("{name} {form}"))
        .stderr(Stdio::null())
        .status()
        .ok()?;
    assert!(status.success(), "callgrind failed");
    let total = fs::read_to_string(report)
        .unwrap()
        .lines()
        .find_map(|line| line.strip_prefix("totals: ")?.parse().ok());
    Some(total.filter(|&total| total > 1000).expect("callgrind did not find the kernel"))
}

fn main() {
    let keys: Vec<u64> = Xoshiro256PlusPlus::seed_from_u64(1).random_iter().take(LEN).collect();
    if let Ok(task) = env::var(CHILD) {
        let (name, form) = task.split_once(' ').unwrap();
        let &(_, plain, ours) = kernels::ALL.iter().find(|kernel| kernel.0 == name).unwrap();
        return drop(match FORMS.iter().position(|it| *it == form) {
            Some(form) => on_arrays(ours[form], &keys),
            None => on_slices(plain, &keys),
        });
    }

    let quick = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = quick.sample_size(20).configure_from_args();
    for &(name, plain, ours) in kernels::ALL {
        let mut group = criterion.benchmark_group(name);
        group.bench_function("slices", |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| on_slices(plain, &keys).0).sum())
        });
        for (form, kernel) in FORMS.into_iter().zip(ours) {
            assert!(on_slices(plain, &keys).1 == on_arrays(kernel, &keys).1, "{name}: the results differ");
            group.bench_function(form, |bencher| {
                bencher.iter_custom(|runs| (0..runs).map(|_| on_arrays(kernel, &keys).0).sum())
            });
        }
    }

    println!("\n{:<18}{:>14}{:>18}{:>18}", "instructions", "slices", FORMS[0], FORMS[1]);
    let (mut log_sum, mut worst) = (0.0, 0.0f64);
    for &(name, ..) in kernels::ALL {
        let Some(plain) = instructions(name, "slices") else {
            return println!("not counted: install valgrind");
        };
        let ratios = FORMS.map(|form| instructions(name, form).unwrap() as f64 / plain as f64);
        println!("{name:<18}{plain:>14}{:>18.4}{:>18.4}", ratios[0], ratios[1]);
        (log_sum, worst) = (log_sum + ratios[0].ln(), worst.max(ratios[1]));
    }
    let mean = (log_sum / kernels::ALL.len() as f64).exp();
    println!("geometric mean under {}: {mean:.4}; worst under {}: {worst:.4}", FORMS[0], FORMS[1]);
    assert!(mean <= MOST_RATIOS[0] && worst <= MOST_RATIOS[1], "too many instructions");
}
