//! Sorting against `sort_unstable`, and the ordered map against `BTreeMap`, on random `u64` keys.

use std::collections::BTreeMap;

use aram::{Memory, collections::OrderedMap, sort};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

pub fn add_to(suite: &mut Suite) {
    suite.add(&Sorting { log_len: 20 });
    suite.add(&Sorting { log_len: 24 });
    suite.add(&InsertAndLookUp { log_len: 20 });
}

fn random_keys(log_len: u32) -> Vec<u64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(log_len.into());
    (0..1 << log_len).map(|_| rng.random()).collect()
}

/// Depends on every value and on their order.
fn digest(values: impl Iterator<Item = u64>) -> Check {
    Check::Exact(
        values.fold(0, |digest, value| (digest ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)),
    )
}

struct Sorting {
    log_len: u32,
}

impl Workload for Sorting {
    fn name(&self) -> String {
        format!("sort/2^{}", self.log_len)
    }

    /// The time includes allocating the output, which the peer does not need.
    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let input = memory.array_from(&random_keys(self.log_len)).unwrap();
        let sorted = timed(stopwatch, || {
            let mut output = memory.zeroed(input.len()).unwrap();
            sort::auto(&input, &mut output).unwrap();
            output
        });
        vec![digest(sorted.iter())]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let standard = |stopwatch: Stopwatch| {
            let mut keys = random_keys(self.log_len);
            timed(stopwatch, || keys.sort_unstable());
            vec![digest(keys.into_iter())]
        };
        vec![Peer { name: "sort_unstable", target: 1.5, run: Box::new(standard) }]
    }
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
        vec![Peer { name: "BTreeMap", target: 2.0, run: Box::new(standard) }]
    }
}
