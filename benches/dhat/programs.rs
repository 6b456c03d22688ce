//! `programs NAME` runs one program. With `counting` after that, it does so under `aram::instrument`.

use std::{
    collections::{BTreeMap, BinaryHeap, HashMap},
    env,
    hash::{BuildHasherDefault, DefaultHasher},
    hint::black_box,
    iter,
};

use aram::{Counting, Ram};
use rustfft::{FftPlanner, num_complex::Complex};

const KEYS: usize = 1 << 20;

fn main() {
    let name = env::args().nth(1).expect("the name of a program");
    if env::args().nth(2).is_some() {
        let memory = Counting::new(Ram::default());
        aram::instrument(&memory, || run(&name)).unwrap();
        println!("{:?}", memory.counts());
    } else {
        run(&name);
    }
}

fn run(name: &str) {
    let xorshift = |key: &u64| {
        let key = key ^ key << 13;
        let key = key ^ key >> 7;
        Some(key ^ key << 17)
    };
    let mut keys = Vec::with_capacity(KEYS);
    keys.extend(iter::successors(Some(88_172_645_463_325_252), xorshift).take(KEYS));
    match name {
        "sorts" => sorts(keys),
        "heap" => heap(&keys),
        "tree" => tree(&keys),
        "words" => words(&keys),
        "table" => table(&keys[..4096], &keys[4096..8192]),
        "paths" => paths(&keys),
        "fft" => fft(&keys),
        _ => panic!("there is no program {name}"),
    }
}

fn sorts(keys: Vec<u64>) {
    let (mut unstable, mut stable) = (keys.clone(), keys);
    unstable.sort_unstable();
    stable.sort();
    assert!(unstable == stable);
}

fn heap(keys: &[u64]) {
    let mut heap = BinaryHeap::new();
    keys.iter().for_each(|&key| heap.push(key));
    while let Some(key) = heap.pop() {
        black_box(key);
    }
}

fn tree(keys: &[u64]) {
    let mut map = BTreeMap::new();
    keys.iter().for_each(|&key| _ = map.insert(key, key));
    keys.iter().for_each(|key| _ = black_box(map.get(key)));
}

fn words(keys: &[u64]) {
    let mut counts = HashMap::<String, u32, BuildHasherDefault<DefaultHasher>>::default();
    for &key in keys {
        let word =
            (0..4 + key % 8).map(|place| char::from(b'a' + (key >> (8 + 2 * place) & 3) as u8)).collect();
        *counts.entry(word).or_default() += 1;
    }
    black_box(counts);
}

/// The edit distance of two strings of four letters, in a table of rows.
fn table(a: &[u64], b: &[u64]) {
    let mut costs = vec![vec![0u32; b.len() + 1]; a.len() + 1];
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let substitution = costs[i - 1][j - 1] + u32::from(a[i - 1] % 4 != b[j - 1] % 4);
            costs[i][j] = (costs[i - 1][j] + 1).min(costs[i][j - 1] + 1).min(substitution);
        }
    }
    black_box(costs);
}

fn paths(keys: &[u64]) {
    let arc = |&key: &u64| ((key >> 47) as u32, (key >> 30) as u32 % (1 << 17), key % 1000);
    let graph = petgraph::Graph::<(), u64>::from_edges(keys.iter().map(arc));
    black_box(petgraph::algo::dijkstra(&graph, 0.into(), None, |edge| *edge.weight()));
}

fn fft(keys: &[u64]) {
    let mut values: Vec<_> = keys.iter().map(|&key| Complex::new(key as f64, 0.0)).collect();
    FftPlanner::new().plan_fft_forward(values.len()).process(&mut values);
    black_box(values);
}
