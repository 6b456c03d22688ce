//! The collections against those of the standard library.

use std::collections::BTreeMap;

use aram::{Memory, collections::OrderedMap};
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, random_keys, timed},
};

pub fn add_to(suite: &mut Suite) {
    suite.add(&InsertAndLookUp { log_len: 20 });
}

/// Both maps start empty and grow. The look-ups come in another order than the insertions.
struct InsertAndLookUp {
    log_len: u32,
}

impl InsertAndLookUp {
    fn keys(&self) -> [Vec<u64>; 2] {
        let mut sought = random_keys(self.log_len);
        sought.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(0));
        [random_keys(self.log_len), sought]
    }
}

impl Workload for InsertAndLookUp {
    fn name(&self) -> String {
        format!("ordered-map/2^{}", self.log_len)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let ([inserted, sought], mut map) = (self.keys(), OrderedMap::new(memory).unwrap());
        vec![timed(stopwatch, || {
            for (position, &key) in (0..).zip(&inserted) {
                map.insert(key, position).unwrap();
            }
            digest(sought.iter().filter_map(|key| map.get(key)))
        })]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let standard = |stopwatch: Stopwatch| {
            let ([inserted, sought], mut map) = (self.keys(), BTreeMap::new());
            vec![timed(stopwatch, || {
                for (position, &key) in (0..).zip(&inserted) {
                    map.insert(key, position);
                }
                digest(sought.iter().filter_map(|key| map.get(key).copied()))
            })]
        };
        vec![Peer { name: "BTreeMap", run: Box::new(standard) }]
    }
}
