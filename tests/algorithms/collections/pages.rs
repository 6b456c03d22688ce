//! The methods of `Slice` and of the collections, each within a bound in pages, from four pages of M up.

use aram::{
    collections::{BufferedMap, BufferedQueue, HashMap, OrderedMap, PriorityQueue, Vector},
    prelude::*,
};
use rand::RngExt;

use crate::support::{memory::TestMemory, model, rng};

/// Twelve bytes, so that some straddle pages.
type Key = [u32; 3];
type Keys = Slice<Key, TestMemory>;
type GrowingKeys = Vector<Key, TestMemory>;

struct Trial {
    memory: TestMemory,
    keys: Vec<Key>,
    /// Those that the keys fill.
    pages: f64,
    /// The rounds of a binary merge sort, its runs included.
    rounds: f64,
}

fn for_each_trial(check: impl Fn(&Trial)) {
    for (page_bytes, small_pages) in [(64, 4), (64, 40), (512, 5), (4096, 4), (4096, 8)] {
        for distinct in [3, u32::MAX] {
            let (mut rng, len) = (rng(5), 15_000);
            let model = model(small_pages * page_bytes / 8, 10).with_page_bytes(page_bytes).unwrap();
            let keys = (0..len).map(|_| [rng.random_range(0..distinct), 1, 2]).collect();
            let pages = (size_of::<Key>() * len).div_ceil(page_bytes) as f64;
            let rounds = (pages / small_pages as f64).log2().ceil() + 2.0;
            check(&Trial { memory: TestMemory::paged(Ram::new(model)), keys, pages, rounds });
        }
    }
}

impl Trial {
    fn array(&self) -> Array<Key, TestMemory> {
        self.memory.array_from(&self.keys).unwrap()
    }

    /// At most so many reads and writes for each of `units`, and a few for the ends of arrays.
    fn bound<R>(&self, name: &str, units: f64, [reads, writes]: [f64; 2], work: impl FnOnce() -> R) {
        let counts = self.memory.measure(work).1;
        let found = [counts.reads, counts.writes].map(|count| count.saturating_sub(4) as f64 / units);
        assert!(found[0] <= reads && found[1] <= writes, "{name} in {:?}: {found:?}", self.memory.model());
    }

    fn per_page<R>(&self, name: &str, most: [f64; 2], work: impl FnOnce() -> R) {
        self.bound(name, self.pages, most, work);
    }

    fn per_key(&self, name: &str, most: [f64; 2], mut work: impl FnMut(Key)) {
        self.bound(name, self.keys.len() as f64, most, || self.keys.iter().for_each(|&key| work(key)));
    }
}

#[test]
fn slices() {
    for_each_trial(|trial| {
        let (len, mut other) = (trial.keys.len(), trial.array());
        let check = |name, most, work: &mut dyn FnMut(&mut Keys)| {
            let mut keys = trial.array();
            trial.per_page(name, most, || work(&mut keys));
        };
        check("==", [2.0, 0.0], &mut |keys| assert!(*keys == *other));
        check("contains", [1.0, 0.0], &mut |keys| assert!(!keys.contains(&[0; 3])));
        check("windows", [1.0, 0.0], &mut |keys| assert!(keys.windows(3).all(|it| it[0][1] < it[2][2])));
        check("fill", [1.0, 1.0], &mut |keys| keys.fill([7; 3]));
        check("for_each_mut", [1.0, 1.0], &mut |keys| keys.for_each_mut(|key| key[1] += 1));
        check("reverse", [1.0, 1.0], &mut |keys| keys.reverse());
        check("to_array", [2.0, 1.0], &mut |keys| other = keys.to_array().unwrap());
        check("copy_from", [2.0, 1.0], &mut |keys| keys.copy_from(&other));
        check("swap_with_slice", [2.0, 2.0], &mut |keys| keys.swap_with_slice(&mut other));
        for at in [0, 1, 777, len / 2, len - 1] {
            check("copy_within", [2.0, 1.0], &mut |keys| keys.copy_within(at.., 0));
            check("copy_within", [2.0, 1.0], &mut |keys| keys.copy_within(..len - at, at));
            check("rotate_left", [2.0, 2.0], &mut |keys| keys.rotate_left(at));
            check("select_nth_unstable", [16.0, 2.0], &mut |keys| _ = keys.select_nth_unstable(at));
        }
        let sorting = [10.0 * trial.rounds, trial.rounds];
        check("sort", sorting, &mut |keys| keys.sort());
        check("sort_unstable", sorting, &mut |keys| keys.sort_unstable());
        check("sort_unstable_by", sorting, &mut |keys| keys.sort_unstable_by(|a, b| b.cmp(a)));
    });
}

#[test]
fn vectors() {
    for_each_trial(|trial| {
        let (len, mut other) = (trial.keys.len(), Vector::from(trial.array()));
        let check = |name, most, work: &mut dyn FnMut(&mut GrowingKeys)| {
            let mut keys = Vector::from(trial.array());
            trial.per_page(name, most, || work(&mut keys));
        };
        // Each of these first copies a full vector.
        check("push", [3.0, 2.0], &mut |keys| (0..len).for_each(|_| keys.push([1; 3]).unwrap()));
        check("resize", [3.0, 2.0], &mut |keys| keys.resize(2 * len, [1; 3]).unwrap());
        check("append", [4.0, 2.0], &mut |keys| keys.append(&mut other).unwrap());
        check("insert", [3.0, 2.0], &mut |keys| keys.insert(1, [1; 3]).unwrap());
        check("remove", [1.0, 1.0], &mut |keys| _ = keys.remove(1));
        check("drain", [2.0, 1.0], &mut |keys| keys.drain(5..len / 3).for_each(drop));
        check("retain", [2.0, 1.0], &mut |keys| keys.retain(|key| key[0] % 3 > 0));
        check("dedup", [2.0, 1.0], &mut |keys| keys.dedup());
        check("split_off", [2.0, 1.0], &mut |keys| other = keys.split_off(9).unwrap());
    });
}

#[test]
fn hash_maps() {
    for_each_trial(|trial| {
        let mut map = HashMap::new(&trial.memory).unwrap();
        trial.per_key("insert", [4.0, 2.5], |key| _ = map.insert(key, key[0]));
        trial.per_key("get", [2.0, 0.0], |key| assert!(map.contains_key(&key)));
        // A slot is 16 bytes, and at least 5 in 16 are taken.
        trial.per_page("iter", [4.5, 0.0], || map.iter().fold(0, |sum, (_, value)| sum ^ value));
        trial.per_page("reserve", [14.0, 9.0], || map.reserve(map.capacity()).unwrap());
        trial.per_page("retain", [9.0, 9.0], || map.retain(|_, value| value % 2 == 0));
        trial.per_key("remove", [2.0, 1.0], |key| _ = map.remove(&key));
        trial.per_page("clear", [9.0, 9.0], || map.clear());
    });
}

#[test]
fn trees() {
    for_each_trial(|trial| {
        // A node may straddle two pages.
        let depth = 2.5 * (trial.keys.len() as f64).log2();
        let (mut map, mut queue) =
            (OrderedMap::new(&trial.memory).unwrap(), PriorityQueue::new(&trial.memory).unwrap());
        trial.per_key("insert", [depth, 8.0], |key| _ = map.insert(key, key[0]));
        trial.per_key("get", [depth, 0.0], |key| assert!(map.contains_key(&key)));
        trial.bound("iter", trial.keys.len() as f64, [3.0, 0.0], || {
            map.iter().fold(0, |sum, (_, value)| sum ^ value)
        });
        trial.bound("reserve", trial.keys.len() as f64, [6.0, 2.5], || map.reserve(map.capacity()).unwrap());
        trial.per_key("remove", [depth, 8.0], |key| _ = map.remove(&key));
        trial.per_key("push", [depth, 8.0], |key| queue.push(key).unwrap());
        trial.per_key("pop", [depth, 8.0], |_| _ = queue.pop());
    });
}

#[test]
fn buffered_collections() {
    for_each_trial(|trial| {
        // The least buffers take more than a few short pages.
        if trial.memory.model().small_words() < 320 {
            return;
        }
        let merging = [20.0 * trial.rounds, 2.0 * trial.rounds];
        let mut queue = BufferedQueue::new(&trial.memory).unwrap();
        trial.per_page("push", merging, || trial.keys.iter().for_each(|&key| queue.push(key).unwrap()));
        trial.per_page("pop", [20.0, 0.0], || while queue.pop().is_some() {});
        drop(queue);
        let mut map = BufferedMap::new(&trial.memory).unwrap();
        trial.per_page("insert", merging, || {
            trial.keys.iter().for_each(|&key| map.insert(key, key[0]).unwrap())
        });
        trial.per_page("iter", [20.0, 0.0], || map.iter().count());
        trial.per_key("get", [2.0 * trial.pages.log2(), 0.5], |key| assert!(map.contains_key(&key)));
    });
}
