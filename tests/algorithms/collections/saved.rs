//! The collections as a store sees them, whole and damaged.

use std::{
    alloc::Layout,
    hash::RandomState,
    panic::{AssertUnwindSafe, catch_unwind},
};

use aram::{
    Block, Error, Parts, Persistent, SavedParts,
    collections::{HashMap, HashSet, OrderedMap, OrderedSet, PriorityQueue, Vector},
    prelude::*,
};
use rand::RngExt;

use crate::support;
use crate::support::memory::TestMemory;

type Recorder = TestMemory;

#[derive(Clone)]
struct Image {
    memory: Recorder,
    numbers: Vec<u64>,
    arrays: Vec<(usize, Vec<u8>)>,
}

impl Image {
    fn of(structure: &impl Persistent<Recorder>) -> Self {
        let (mut numbers, mut arrays) = (Vec::new(), Vec::new());
        structure.save(&mut Parts::__new(&mut numbers, &mut |array| {
            arrays.push((array.len, array.bytes.to_vec()))
        }));
        Self { memory: Recorder::new(Ram::default()), numbers, arrays }
    }

    fn open<P: Persistent<Recorder>>(mut self) -> Result<P, Error> {
        let structure = P::restore(&mut self)?;
        assert!(self.numbers.is_empty() && self.arrays.is_empty() && self.memory.counts().writes == 0);
        Ok(structure)
    }
}

impl SavedParts<Recorder> for Image {
    fn memory(&self) -> &Recorder {
        &self.memory
    }

    fn number(&mut self) -> Result<u64, Error> {
        Ok(self.numbers.remove(0))
    }

    fn array<T: Element>(&mut self) -> Result<Array<T, Recorder>, Error> {
        let (len, bytes) = self.arrays.remove(0);
        let mut block = Block::heap(Layout::from_size_align(bytes.len(), 8).unwrap())?;
        block.as_mut().copy_from_slice(&bytes);
        Array::from_block(&self.memory, block, len)
    }
}

/// `step` updates a structure with a key, and returns a digest of all that it then holds. A reopened
/// structure must go on as the original does, and a damaged one must stop.
fn check<P: Persistent<Recorder>>(
    layout: &str,
    new: fn(&Recorder) -> Result<P, Error>,
    step: fn(&mut P, u64) -> u64,
) {
    let mut described = String::new();
    P::describe(&mut described);
    assert_eq!(described, layout);

    let (memory, mut rng) = (Recorder::new(Ram::default()), support::rng(1));
    let mut original = new(&memory).unwrap();
    for _ in 0..30 {
        let mut reopened: P = Image::of(&original).open().unwrap();
        for key in (0..20).map(|_| rng.random_range(0..64)) {
            assert_eq!(step(&mut reopened, key), step(&mut original, key));
        }
    }

    let noticed = (0..300).filter(|round| {
        let mut image = Image::of(&original);
        if round % 4 == 0 && !image.numbers.is_empty() {
            let which = rng.random_range(0..image.numbers.len());
            image.numbers[which] ^= 1 << rng.random_range(0..7);
        }
        // Small words make links that stay in bounds, and so cycles.
        for word in image.arrays[0].1.chunks_mut(4) {
            if rng.random_range(0..100) < round / 3 {
                word[0] = rng.random_range(0..64);
            }
        }
        let use_it = || image.open().map(|mut damaged| (0..64).for_each(|key| _ = step(&mut damaged, key)));
        !matches!(catch_unwind(AssertUnwindSafe(use_it)), Ok(Ok(())))
    });
    assert_eq!(noticed.count() > 0, !layout.starts_with("vector"));
}

fn digest(values: impl Iterator<Item = u64>) -> u64 {
    values.fold(0, |digest, value| digest.wrapping_mul(31).wrapping_add(value))
}

/// Removes the key if it is there, and inserts it otherwise.
macro_rules! toggle {
    (map) => {
        |map, key| {
            if map.remove(&key).is_none() {
                map.insert(key, key as u32 + 1).unwrap();
            }
            digest(map.iter().map(|(key, value)| key ^ u64::from(value)))
        }
    };
    (set) => {
        |set, key| {
            if !set.remove(&key) {
                set.insert(key).unwrap();
            }
            digest(set.iter())
        }
    };
}

#[test]
fn every_collection_reopens_and_no_damage_makes_one_hang() {
    check("ordered-map<u64,u32>", OrderedMap::new, toggle!(map));
    check("ordered-set<u64>", OrderedSet::new, toggle!(set));
    check("hash-map<u64,u32>", HashMap::new, toggle!(map));
    check("hash-set<u64>", HashSet::new, toggle!(set));
    check("priority-queue<u64>", PriorityQueue::new, |queue, key| {
        if key % 3 == 0 {
            _ = queue.pop()
        } else {
            queue.push(key).unwrap()
        }
        digest(queue.iter())
    });
    check("vector<u64>", Vector::new, |vector, key| {
        if key % 3 == 0 {
            _ = vector.pop()
        } else {
            vector.push(key).unwrap()
        }
        digest(vector.iter())
    });
}

#[test]
fn a_hash_set_refuses_another_hasher() {
    let memory = Recorder::new(Ram::default());
    let image = Image::of(&HashSet::<u64, _>::new(&memory).unwrap());
    let error = image.open::<HashSet<u64, _, RandomState>>().unwrap_err();
    assert!(error.to_string().contains("another hasher"), "{error}");
}
