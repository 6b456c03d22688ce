//! Runs the function that its argument names. Two numbers after a line are the words that it reads and writes.
//!
//! `black_box` keeps each access one instruction, whatever the optimiser would make of its loop.

#![allow(unsafe_code)]

use std::{
    collections::BTreeMap,
    env, fs,
    hint::black_box,
    process::{self, Command},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    thread,
};

fn zeroes(len: usize) -> Vec<u64> {
    let values = vec![0; len]; // allocates
    black_box(values)
}

fn main() {
    match &*env::args().nth(1).unwrap_or_default() {
        "kernels" => kernels(),
        "std_code" => std_code(),
        "threads" => threads(),
        "processes" => processes(),
        "scatter" => scatter(),
        "churn" => churn(),
        ending => ends(ending),
    }
}

fn kernels() {
    static TABLE: [AtomicU64; 1000] = [const { AtomicU64::new(0) }; _];
    static COUNTER: AtomicU64 = AtomicU64::new(0);
    let (mut values, mut others) = (zeroes(100_000), zeroes(100_000));
    values.iter_mut().for_each(|value| *black_box(value) = 1); // 0 100000
    others.copy_from_slice(black_box(&values)); // 100000 100000
    black_box(&mut others)[500] = 0; // 0 1
    black_box(black_box(&values) == black_box(&others)); // 1002 0
    black_box(&mut values).copy_within(..50_000, 1); // 50000 50000
    black_box(&mut others).fill(0); // 0 100000
    black_box(&mut others).truncate(30_000);
    black_box(&mut others).shrink_to_fit(); // 0 0
    black_box(&mut others).reserve(1); // 30000 30000
    let (mut bytes, mut structs) = (black_box(vec![0u8; 200_003]), black_box(vec![[0u64; 5]; 10]));
    black_box(&mut bytes[3..]).fill(1); // 0 25000
    (0..7).for_each(|i| *black_box(&mut bytes[i]) += 1); // 7 7
    (1..10).for_each(|i| black_box(&mut structs[..])[i] = black_box([i as u64; 5])); // 0 45
    TABLE.iter().for_each(|entry| black_box(entry).store(1, Relaxed)); // 0 1000
    black_box(&COUNTER).store(1, Relaxed); // 0 0
    let mut file = fs::File::open("/dev/zero").unwrap();
    std::io::Read::read_exact(&mut file, &mut bytes[..8000]).unwrap(); // 0 1000
    fs::write("/dev/null", &bytes[..16_000]).unwrap(); // 2000 0
    black_box((values, others, structs));
    println!("done");
}

/// The same function of std is called from several lines, and one calls back.
fn std_code() {
    let mut lists = [zeroes(1000), zeroes(2000), zeroes(4000)];
    let ([first, second, third], mut calls) = (black_box(&mut lists), black_box(Box::new(0u64)));
    for _ in 0..3 {
        second.sort_unstable(); // second
        third.sort_unstable(); // third
    }
    first.sort_unstable_by(|a, b| {
        *black_box(&mut *calls) += 1; // 999 999
        a.cmp(b)
    });
    let text = black_box("a".repeat(8000));
    black_box(text.clone()); // 1000 1000
    black_box(text.clone()); // 1000 1000
}

fn threads() {
    let (mut values, mut on_stack) = (zeroes(400_000), [0; 1000]);
    thread::scope(|scope| {
        for part in values.chunks_mut(100_000) {
            scope.spawn(move || {
                part.iter_mut().for_each(|value| *black_box(value) = 1); // 0 400000
            });
        }
        let borrowed = &mut on_stack;
        scope.spawn(move || {
            borrowed.iter_mut().for_each(|value| *black_box(value) = 1); // 0 0
        });
    });
}

fn processes() {
    unsafe extern "C" {
        safe fn fork() -> i32;
        safe fn wait(status: &mut i32) -> i32;
        safe fn _exit(status: i32) -> !;
    }
    let mut values = zeroes(50_000);
    values.iter_mut().for_each(|value| *black_box(value) = 1); // 0 50000
    if fork() == 0 {
        values[..40_000].iter_mut().for_each(|value| *black_box(value) = 1); // 0 40000
        _exit(0);
    }
    wait(&mut 0);
    values[..100].iter_mut().for_each(|value| *black_box(value) = 1); // 0 100
    // An emulator cannot start another program of its kind.
    if cfg!(target_arch = "x86_64") {
        Command::new(env::current_exe().unwrap()).arg("exit").status().unwrap();
    }
}

fn ends(how: &str) {
    let mut values = zeroes(70_000);
    values.iter_mut().for_each(|value| *black_box(value) = 1); // 0 70000
    match how {
        "exit" => process::exit(3),
        "abort" => process::abort(),
        _ => panic!("as asked"),
    }
}

/// Many small blocks, touched in no order.
fn scatter() {
    let mut map = BTreeMap::new();
    for index in 0..20_000u64 {
        map.insert(index.wrapping_mul(0x9e37_79b9_7f4a_7c15), index.to_string());
    }
    black_box(map);
}

/// Writes 160 MB, but never holds more than a megabyte.
fn churn() {
    for round in 1..=160 {
        black_box(&mut zeroes(1 << 17)).fill(round);
    }
    // The peak of this process, and of the command.
    #[cfg(unix)]
    for process in [process::id(), std::os::unix::process::parent_id()] {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
        println!("{}", status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap());
    }
}
