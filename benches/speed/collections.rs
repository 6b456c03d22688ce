//! The collections against those of the standard library, and against hashbrown.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    iter,
};

use aram::{
    Memory,
    collections::{BufferedMap, BufferedQueue, HashMap, OrderedMap},
};
use foldhash::fast::FixedState;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, random_keys, timed},
};

pub fn add_to(suite: &mut Suite) {
    for map in [Map::Ordered, Map::Buffered, Map::Hash] {
        suite.add(&InsertAndLookUp { map, log_len: 20 });
    }
    suite.add(&PushAndPop { log_len: 19 });
}

enum Map {
    Ordered,
    Buffered,
    Hash,
}

/// Both maps start empty and grow. The look-ups come in another order than the insertions.
struct InsertAndLookUp {
    map: Map,
    log_len: u32,
}

impl InsertAndLookUp {
    fn run<T>(
        &self,
        stopwatch: Stopwatch,
        mut map: T,
        insert: impl Fn(&mut T, u64, u64),
        get: impl Fn(&mut T, &u64) -> Option<u64>,
    ) -> Vec<Check> {
        let (inserted, mut sought) = (random_keys(self.log_len), random_keys(self.log_len));
        sought.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
        vec![timed(stopwatch, || {
            (0..).zip(&inserted).for_each(|(position, &key)| insert(&mut map, key, position));
            digest(sought.iter().filter_map(|key| get(&mut map, key)))
        })]
    }
}

impl Workload for InsertAndLookUp {
    fn name(&self) -> String {
        let map = match self.map {
            Map::Ordered => "ordered",
            Map::Buffered => "buffered",
            Map::Hash => "hash",
        };
        format!("{map}-map/2^{}", self.log_len)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        match self.map {
            Map::Ordered => self.run(
                stopwatch,
                OrderedMap::new(memory).unwrap(),
                |map, key, value| _ = map.insert(key, value).unwrap(),
                |map, key| map.get(key),
            ),
            Map::Buffered => self.run(
                stopwatch,
                BufferedMap::new(memory).unwrap(),
                |map, key, value| map.insert(key, value).unwrap(),
                |map, key| map.get(key),
            ),
            Map::Hash => self.run(
                stopwatch,
                HashMap::with_hasher(memory, FixedState::default()).unwrap(),
                |map, key, value| _ = map.insert(key, value).unwrap(),
                |map, key| map.get(key),
            ),
        }
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let hashed = |stopwatch: Stopwatch| {
            let map = hashbrown::HashMap::with_hasher(FixedState::default());
            self.run(
                stopwatch,
                map,
                |map, key, value| _ = map.insert(key, value),
                |map, key| map.get(key).copied(),
            )
        };
        let ordered = |stopwatch: Stopwatch| {
            let map = BTreeMap::new();
            self.run(
                stopwatch,
                map,
                |map, key, value| _ = map.insert(key, value),
                |map, key| map.get(key).copied(),
            )
        };
        vec![match self.map {
            Map::Hash => Peer { name: "hashbrown", run: Box::new(hashed) },
            _ => Peer { name: "BTreeMap", run: Box::new(ordered) },
        }]
    }
}

/// Both queues start empty, take every key, and give them all back.
struct PushAndPop {
    log_len: u32,
}

impl Workload for PushAndPop {
    fn name(&self) -> String {
        format!("priority-queue/2^{}", self.log_len)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let keys = random_keys(self.log_len);
        vec![timed(stopwatch, || {
            let mut queue = BufferedQueue::new(memory).unwrap();
            keys.iter().for_each(|&key| queue.push(key).unwrap());
            digest(iter::from_fn(|| queue.pop()))
        })]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let standard = |stopwatch: Stopwatch| {
            let keys = random_keys(self.log_len);
            vec![timed(stopwatch, || {
                let mut heap = BinaryHeap::new();
                keys.iter().for_each(|&key| heap.push(Reverse(key)));
                digest(iter::from_fn(|| heap.pop().map(|Reverse(key)| key)))
            })]
        };
        vec![Peer { name: "BinaryHeap", run: Box::new(standard) }]
    }
}
