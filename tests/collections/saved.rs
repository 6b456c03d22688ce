//! The collections as a store sees them, through a memory that records what is written.

use std::{
    alloc::Layout,
    cell::RefCell,
    collections::BTreeMap,
    hash::RandomState,
    panic::{AssertUnwindSafe, catch_unwind},
    rc::Rc,
};

use aram::{
    Block, Context, Error, Event, Parts, Persistent, SavedParts,
    collections::{HashMap, HashSet, OrderedMap, OrderedSet, PriorityQueue, Vector},
    prelude::*,
};
use rand::RngExt;

use crate::support;

/// The address and contents of each array.
type Arrays = BTreeMap<u64, (u64, Vec<u8>)>;

#[derive(Clone, Default)]
struct Recorder(Context, Rc<RefCell<Arrays>>);

impl Memory for Recorder {
    fn context(&self) -> &Context {
        &self.0
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        Block::heap(layout)
    }

    fn observe(&self, event: Event<'_>) {
        let mut arrays = self.1.borrow_mut();
        if let Event::Allocated { array, address, bytes, .. } = event {
            arrays.insert(array, (address, vec![0; bytes as usize]));
        } else if let Event::Write(access) = event
            && !access.after().is_empty()
        {
            let (address, bytes) = arrays.get_mut(&access.array()).unwrap();
            let start = (access.address() - *address) as usize;
            bytes[start..][..access.after().len()].copy_from_slice(access.after());
        }
    }
}

#[derive(Clone)]
struct Image {
    memory: Recorder,
    numbers: Vec<u64>,
    arrays: Vec<(usize, Vec<u8>)>,
}

impl Image {
    fn of(structure: &impl Persistent<Recorder>, memory: &Recorder) -> Self {
        let mut parts = Parts::default();
        structure.save(&mut parts);
        let arrays = parts.arrays.iter().map(|array| (array.1, memory.1.borrow()[&array.0].1.clone()));
        Self { memory: Recorder::default(), arrays: arrays.collect(), numbers: parts.numbers }
    }

    fn open<P: Persistent<Recorder>>(mut self) -> Result<P, Error> {
        let structure = P::restore(&mut self)?;
        let written = self.memory.1.borrow().values().any(|array| array.1.iter().any(|&byte| byte != 0));
        assert!(self.numbers.is_empty() && self.arrays.is_empty() && !written);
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

    let (memory, mut rng) = (Recorder::default(), support::rng(1));
    let mut original = new(&memory).unwrap();
    for _ in 0..30 {
        let mut reopened: P = Image::of(&original, &memory).open().unwrap();
        for key in (0..20).map(|_| rng.random_range(0..64)) {
            assert_eq!(step(&mut reopened, key), step(&mut original, key));
        }
    }

    let noticed = (0..300).filter(|round| {
        let mut image = Image::of(&original, &memory);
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
    let memory = Recorder::default();
    let image = Image::of(&HashSet::<u64, _>::new(&memory).unwrap(), &memory);
    let error = image.open::<HashSet<u64, _, RandomState>>().unwrap_err();
    assert!(error.to_string().contains("another hasher"), "{error}");
}
