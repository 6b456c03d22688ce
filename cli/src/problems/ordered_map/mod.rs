//! An ordered map under three loads in turn: map each key to its position, look each up, and
//! remove every second one. `--output` has `key,position` for the entries that remain.

mod b_tree;

use anyhow::Result;
use aram::{Error, Memory, collections::OrderedMap};
use b_tree::BTree;
use serde_json::{Value, json};

use super::keys::{self, Keys};
use crate::{
    problem::{About, Problem, Solution},
    request::Request,
    run::Run,
};

pub struct Dictionary;

trait Map {
    /// Says whether the key is new.
    fn insert(&mut self, key: u64, value: u64) -> Result<bool, Error>;
    fn get(&self, key: u64) -> Option<u64>;
    fn remove(&mut self, key: u64);
    fn entries(&self) -> impl Iterator<Item = (u64, u64)>;
}

impl<M: Memory> Map for OrderedMap<u64, u64, M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<bool, Error> {
        Ok(self.insert(key, value)?.is_none())
    }

    fn get(&self, key: u64) -> Option<u64> {
        self.get(&key)
    }

    fn remove(&mut self, key: u64) {
        self.remove(&key);
    }

    fn entries(&self) -> impl Iterator<Item = (u64, u64)> {
        self.iter()
    }
}

impl Problem for Dictionary {
    const ABOUT: About = About {
        name: "ordered-map",
        summary: "Insert every key, look each up, and remove every second one",
        algorithms: &[("textbook", "O(n(ωB + log n)) for nodes of B keys"), ("tree", "O(n(ω + log n))")],
        generators: keys::GENERATORS,
        settings: &[],
    };

    type Input = Keys;

    fn load(request: &Request) -> Result<Keys> {
        Keys::load(request)
    }

    fn describe(keys: &Keys) -> Value {
        keys.describe()
    }

    fn solve<M: Memory>(keys: &Keys, name: &str, run: &Run<M>) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        // On random keys the tree reads about as much and writes under half, so `auto` takes it.
        let (algorithm, answer) = if name != "textbook" {
            ("tree", exercise(OrderedMap::with_capacity(memory, n)?, keys, run)?)
        } else {
            ("textbook", exercise(BTree::with_capacity(memory, n)?, keys, run)?)
        };
        Ok(Solution { algorithm, answer, ..Solution::default() })
    }
}

fn exercise<M: Memory>(mut map: impl Map, keys: &Keys, run: &Run<M>) -> Result<Value> {
    let (memory, input) = (run.memory(), keys.place(run.memory())?);
    let (distinct, position_sum) = run.measure(|| {
        let insert =
            |distinct, (position, key)| Ok::<_, Error>(distinct + u64::from(map.insert(key, position)?));
        let distinct = memory.phase("insert", || (0..).zip(&input).try_fold(0, insert))?;
        let sum: u64 = memory.phase("look up", || input.iter().filter_map(|key| map.get(key)).sum());
        memory.phase("remove", || input.iter().step_by(2).for_each(|key| map.remove(key)));
        Ok::<_, Error>((distinct, sum))
    })?;
    run.output(|records| {
        map.entries().try_for_each(|(key, position)| records.write(&[&keys.number(key), &position]))
    })?;
    Ok(json!({ "distinct": distinct, "position_sum": position_sum, "remaining": map.entries().count() }))
}
