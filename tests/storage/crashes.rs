//! Children that are killed at many points.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::Path,
    time::Duration,
};

use aram::{Stored, prelude::*};
use rand::RngExt;

use crate::{child, directory, memory, path_from_parent, support::rng};

const BLOCK: usize = 700;
const BLOCKS: usize = 400;

/// Fills one block after another, and announces each flush.
fn write_blocks(path: &Path) {
    println!("\nflushed 0");
    let mut stored = Stored::create(&memory(), path, BLOCK * BLOCKS).unwrap();
    for block in 0..BLOCKS {
        (block * BLOCK..(block + 1) * BLOCK).for_each(|i| stored.set(i, i as u64 + 1));
        stored.flush().unwrap();
        println!("flushed {}", block + 1);
    }
}

#[test]
fn what_was_flushed_survives_a_kill() {
    if let Some(path) = path_from_parent() {
        return write_blocks(&path);
    }
    let (directory, mut rng) = (directory(), rng(4));
    for round in 0..60 {
        let path = directory.path().join(round.to_string());
        let mut child = child("crashes::what_was_flushed_survives_a_kill", ":", &path).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut flushes =
            lines.filter_map(|line| line.unwrap().strip_prefix("flushed ")?.parse::<usize>().ok());
        let seen = flushes.nth(round % 6).unwrap();
        std::thread::sleep(Duration::from_micros(rng.random_range(0..1500)));
        child.kill().unwrap();
        child.wait().unwrap();
        let flushed = flushes.last().unwrap_or(seen);

        match Stored::<u64, _>::open(&memory(), &path) {
            Ok(stored) => {
                let intact = |(i, value)| value == i as u64 + 1 || i >= flushed * BLOCK && value == 0;
                assert!(stored.iter().enumerate().all(intact), "after {flushed} flushes");
            }
            Err(error) => assert!(
                flushed == 0 && (!path.exists() || error.to_string().contains("never flushed")),
                "{error}"
            ),
        }
    }
}

#[test]
fn temporary_arrays_leave_no_files_after_a_kill() {
    if let Some(path) = path_from_parent() {
        let memory = Mmap::temporary_in(Model::default(), path).unwrap();
        let _arrays = [10, 1 << 20].map(|len| memory.array_from_fn(len, |i| i).unwrap());
        println!("\nallocated");
        return std::thread::sleep(Duration::from_secs(60));
    }
    let directory = directory();
    let mut child = child("crashes::temporary_arrays_leave_no_files_after_a_kill", ":", directory.path())
        .spawn()
        .unwrap();
    assert!(BufReader::new(child.stdout.take().unwrap()).lines().any(|line| line.unwrap() == "allocated"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 0);
}
