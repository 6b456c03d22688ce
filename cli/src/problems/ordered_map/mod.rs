//! An ordered map under the loads of [`maps`]. `--output` has `key,position` for the entries that remain.

mod b_tree;

use aram::collections::{BufferedMap, OrderedMap, Structure, choose_map};

use super::keys::Keys;
use super::maps::{self, Map, exercise};
use crate::problems::prelude::*;
use b_tree::BTree;

pub struct Dictionary;

impl Problem for Dictionary {
    const NAME: &str = "ordered-map";
    const SUMMARY: &str = "Insert every key, look each up, and remove every second one";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(n(ωB + log n)) for nodes of B keys"),
        ("tree", "O(n(ω + log n))"),
        ("buffered", "O(n(ω log n / log M + log n))"),
    ];

    type Input = Keys;

    fn solve(keys: &Keys, name: &str, run: &Run) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let algorithm = maps::resolve(name, choose_map::<u64, u64>(memory, n));
        let answer = match algorithm {
            Structure::Buffered => exercise(keys, run, || BufferedMap::new(memory)),
            Structure::Tree => exercise(keys, run, || OrderedMap::with_capacity(memory, n)),
            _ => exercise(keys, run, || BTree::with_capacity(memory, n)),
        }?;
        Ok(Solution::new(algorithm.name(), answer))
    }
}

impl<M: Memory> Map for OrderedMap<u64, u64, M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error> {
        self.insert(key, value).map(drop)
    }

    fn get(&mut self, key: u64) -> Option<u64> {
        Self::get(self, &key)
    }

    fn remove(&mut self, key: u64) -> Result<(), Error> {
        self.remove(&key);
        Ok(())
    }

    fn count(&mut self) -> usize {
        self.len()
    }

    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)> {
        self.iter()
    }
}

impl<M: Memory> Map for BufferedMap<u64, u64, M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error> {
        self.insert(key, value)
    }

    fn get(&mut self, key: u64) -> Option<u64> {
        self.get(&key)
    }

    fn remove(&mut self, key: u64) -> Result<(), Error> {
        self.remove(&key)
    }

    fn count(&mut self) -> usize {
        self.iter().count()
    }

    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)> {
        self.iter()
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.flush()
    }
}
