//! The collections against those of the standard library, and against hashbrown.

use std::{
    any::type_name,
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    hash::Hash,
    iter,
};

use aram::{
    Element, Memory,
    collections::{BufferedMap, BufferedQueue, HashMap, OrderedMap, PriorityQueue, Vector},
};
use foldhash::fast::FixedState;
use rand::seq::SliceRandom;

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, timed},
};

/// A range scan takes so many entries, and starts at one key in so many.
const SCANNED: usize = 100;

/// Every collection starts empty and grows, on the clock unless this says otherwise.
#[derive(Clone, Copy)]
pub enum Job {
    /// Push every key, and read them all.
    Vector,
    /// Insert every key, and look each up in another order.
    HashMap,
    OrderedMap,
    BufferedMap,
    /// Count how often each key comes.
    Count,
    /// Scan ranges of a map that is built off the clock.
    Ranges,
    /// Push every key, and pop them all.
    PriorityQueue,
    BufferedQueue,
}

/// Each problem, and the most keys that it is drawn with.
pub const JOBS: [(&str, Job, usize); 8] = [
    ("vector", Job::Vector, 50_000_000),
    ("hash-map", Job::HashMap, 10_000_000),
    ("hash-count", Job::Count, 20_000_000),
    ("ordered-map", Job::OrderedMap, 2_000_000),
    ("ordered-map-ranges", Job::Ranges, 2_000_000),
    ("buffered-map", Job::BufferedMap, 2_000_000),
    ("priority-queue", Job::PriorityQueue, 2_000_000),
    ("buffered-queue", Job::BufferedQueue, 10_000_000),
];

pub fn draw(race: &mut Race) {
    for (name, job, most) in JOBS {
        race.problem(name, 7, |draw, problem| {
            let len = draw.size(10..=most);
            let keys = draw.keys(len);
            match draw.pick(&[32, 64]) {
                32 => problem.add(&Keys::new(draw, (name, job), keys, |key| key as u32)),
                _ => problem.add(&Keys::new(draw, (name, job), keys, |key| key)),
            }
        });
    }
}

pub fn add_to(suite: &mut Suite) {
    for (name, job, _) in JOBS {
        if matches!(job, Job::HashMap | Job::OrderedMap | Job::BufferedMap | Job::BufferedQueue) {
            let draw = &mut Draw::fixed();
            let keys = ("uniform", draw.keys_of("uniform", 1 << 20));
            suite.add(&Keys::new(draw, (name, job), keys, |key| key));
        }
    }
}

pub trait Key: Element + Ord + Hash + Into<u64> {}

impl<K: Element + Ord + Hash + Into<u64>> Key for K {}

pub struct Keys<K> {
    name: String,
    job: Job,
    keys: Vec<K>,
    /// The same keys in another order, if the job looks them up.
    sought: Vec<K>,
}

impl<K: Key> Keys<K> {
    pub fn new(
        draw: &mut Draw,
        (name, job): (&str, Job),
        (shape, keys): (&str, Vec<u64>),
        cut: fn(u64) -> K,
    ) -> Self {
        let keys: Vec<K> = keys.into_iter().map(cut).collect();
        let seeks = matches!(job, Job::HashMap | Job::OrderedMap | Job::BufferedMap | Job::Ranges);
        let mut sought = if seeks { keys.clone() } else { Vec::new() };
        sought.shuffle(&mut draw.rng);
        Self { name: format!("{name}, {} {}, {shape}", keys.len(), type_name::<K>()), job, keys, sought }
    }

    fn fill<T, R>(&self, mut collection: T, add: impl Fn(&mut T, K, u64) -> R) -> T {
        (0..).zip(&self.keys).for_each(|(position, &key)| _ = add(&mut collection, key, position));
        collection
    }

    fn look_up<T>(&self, mut map: T, get: impl Fn(&mut T, &K) -> Option<u64>) -> Check {
        digest(self.sought.iter().filter_map(|key| get(&mut map, key)))
    }

    fn scan<I: Iterator<Item = u64>>(&self, values_from: impl Fn(K) -> I) -> Check {
        digest(self.sought.iter().step_by(SCANNED).map(|&key| values_from(key).take(SCANNED).sum()))
    }
}

fn drain<T, K: Key>(mut queue: T, pop: impl Fn(&mut T) -> Option<K>) -> Check {
    digest(iter::from_fn(|| pop(&mut queue)).map(K::into))
}

/// Does not depend on the order.
fn total<K: Key>(counts: impl Iterator<Item = (K, u64)>) -> Check {
    Check::Exact(counts.fold(0, |total, (key, count)| total.wrapping_add(key.into().wrapping_mul(count))))
}

impl<K: Key> Workload for Keys<K> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let hashed = || HashMap::with_hasher(memory, FixedState::default()).unwrap();
        let ordered =
            || self.fill(OrderedMap::new(memory).unwrap(), |map, key, value| map.insert(key, value).unwrap());
        vec![match self.job {
            Job::Vector => timed(stopwatch, || {
                let vector =
                    self.fill(Vector::new(memory).unwrap(), |vector, key, _| vector.push(key).unwrap());
                total(vector.iter().map(|key| (key, 1)))
            }),
            Job::HashMap => timed(stopwatch, || {
                let map = self.fill(hashed(), |map, key, value| map.insert(key, value).unwrap());
                self.look_up(map, |map, key| map.get(key))
            }),
            Job::Count => {
                let count = |map: &mut HashMap<K, u64, M, _>, key, _| {
                    map.update(key, |count| count.unwrap_or(0) + 1).unwrap()
                };
                total(timed(stopwatch, || self.fill(hashed(), count)).iter())
            }
            Job::OrderedMap => timed(stopwatch, || self.look_up(ordered(), |map, key| map.get(key))),
            Job::Ranges => {
                let map = ordered();
                timed(stopwatch, || self.scan(|key| map.range(key..).map(|entry| entry.1)))
            }
            Job::BufferedMap => timed(stopwatch, || {
                let map = self.fill(BufferedMap::new(memory).unwrap(), |map, key, value| {
                    map.insert(key, value).unwrap()
                });
                self.look_up(map, BufferedMap::get)
            }),
            Job::PriorityQueue => timed(stopwatch, || {
                let queue =
                    self.fill(PriorityQueue::new(memory).unwrap(), |queue, key, _| queue.push(key).unwrap());
                drain(queue, PriorityQueue::pop)
            }),
            Job::BufferedQueue => timed(stopwatch, || {
                let queue =
                    self.fill(BufferedQueue::new(memory).unwrap(), |queue, key, _| queue.push(key).unwrap());
                drain(queue, BufferedQueue::pop)
            }),
        }]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let hashed = || hashbrown::HashMap::with_hasher(FixedState::default());
        let ordered = || self.fill(BTreeMap::new(), BTreeMap::insert);
        vec![match self.job {
            Job::Vector => Peer::new("Vec", |stopwatch| {
                let vector = || self.fill(Vec::new(), |vector, key, _| vector.push(key));
                vec![timed(stopwatch, || total(vector().into_iter().map(|key| (key, 1))))]
            }),
            Job::HashMap => Peer::new("hashbrown", move |stopwatch| {
                let map = || self.fill(hashed(), hashbrown::HashMap::insert);
                vec![timed(stopwatch, || self.look_up(map(), |map, key| map.get(key).copied()))]
            }),
            Job::Count => Peer::new("hashbrown", move |stopwatch| {
                let map = || self.fill(hashed(), |map, key, _| *map.entry(key).or_default() += 1);
                vec![total(timed(stopwatch, map).into_iter())]
            }),
            Job::OrderedMap | Job::BufferedMap => Peer::new("BTreeMap", move |stopwatch| {
                vec![timed(stopwatch, || self.look_up(ordered(), |map, key| map.get(key).copied()))]
            }),
            Job::Ranges => Peer::new("BTreeMap", move |stopwatch| {
                let map = ordered();
                vec![timed(stopwatch, || self.scan(|key| map.range(key..).map(|entry| *entry.1)))]
            }),
            Job::PriorityQueue | Job::BufferedQueue => Peer::new("BinaryHeap", |stopwatch| {
                let heap = || self.fill(BinaryHeap::new(), |heap, key, _| heap.push(Reverse(key)));
                vec![timed(stopwatch, || drain(heap(), |heap| heap.pop().map(|Reverse(key)| key)))]
            }),
        }]
    }
}
