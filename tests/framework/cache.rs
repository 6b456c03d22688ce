//! The cache simulator against a plain reference model.

use aram::{AccessKind, Cache, CacheConfig, Eviction, prelude::*};
use proptest::prelude::*;

use crate::support::{model, seeded};

/// Each set is a list of (line, dirty), oldest first.
struct Reference {
    sets: Vec<Vec<(u64, bool)>>,
    ways: usize,
    line_bytes: u64,
    clean_first: bool,
    transfers: Vec<(AccessKind, u64)>,
}

impl Reference {
    fn access(&mut self, write: bool, address: u64, bytes: u64) {
        for line in address / self.line_bytes..=(address + bytes - 1) / self.line_bytes {
            let set = line as usize % self.sets.len();
            let set = &mut self.sets[set];
            if let Some(position) = set.iter().position(|entry| entry.0 == line) {
                let (_, dirty) = set.remove(position);
                set.push((line, dirty || write));
                continue;
            }
            if set.len() == self.ways {
                let clean = set.iter().position(|entry| !entry.1).filter(|_| self.clean_first);
                if let (victim, true) = set.remove(clean.unwrap_or(0)) {
                    self.transfers.push((AccessKind::Write, victim * self.line_bytes));
                }
            }
            let covered =
                address <= line * self.line_bytes && (line + 1) * self.line_bytes <= address + bytes;
            if !(write && covered) {
                self.transfers.push((AccessKind::Read, line * self.line_bytes));
            }
            set.push((line, write));
        }
    }

    fn flush(&mut self) {
        let mut dirty: Vec<u64> = self
            .sets
            .iter_mut()
            .flat_map(std::mem::take)
            .filter(|entry| entry.1)
            .map(|entry| entry.0)
            .collect();
        dirty.sort();
        self.transfers.extend(dirty.iter().map(|line| (AccessKind::Write, line * self.line_bytes)));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn transfers_are_those_of_the_reference(
        sets in 1..6usize,
        ways in prop::sample::select(vec![1, 2, 3, 8, 16, 17, 40]),
        line_bytes in prop::sample::select(vec![8, 16, 64]),
        clean_first: bool,
        runs in prop::collection::vec((any::<bool>(), 0..1000u64, prop::sample::select(vec![1, 4, 8, 12, 16, 72]), 1..5usize), 0..400),
    ) {
        let eviction = if clean_first { Eviction::CleanFirst } else { Eviction::Lru };
        let bytes = sets * ways * line_bytes;
        let config = CacheConfig::new(model(bytes / 8, 1)).line_bytes(line_bytes).ways(ways).eviction(eviction);
        let (mut cache, mut transfers) = (Cache::new(config).unwrap(), Vec::new());
        let mut reference = Reference { sets: vec![Vec::new(); sets], ways, line_bytes: line_bytes as u64, clean_first, transfers: Vec::new() };
        for (write, position, size, values) in runs {
            let address = position * bytes as u64 / 1000 * 4 / 2;
            let kind = if write { AccessKind::Write } else { AccessKind::Read };
            match values {
                1 => cache.access(kind, address, size, |line| transfers.push((line.kind, line.address))),
                _ => cache.access_run(kind, address, size, values, |line| transfers.push((line.kind, line.address))),
            }
            (0..values).for_each(|value| reference.access(write, address + (value * size) as u64, size as u64));
        }
        cache.flush(|line| transfers.push((line.kind, line.address)));
        reference.flush();
        let fills = transfers.iter().filter(|transfer| transfer.0 == AccessKind::Read).count();
        prop_assert_eq!((cache.counts().reads as usize, cache.counts().writes as usize), (fills, transfers.len() - fills));
        prop_assert_eq!(transfers, reference.transfers);
    }
}

#[test]
fn a_measurement_starts_cold_and_ends_flushed() {
    let memory = Cached::new(Ram::new(model(64, 10)));
    let mut values = memory.array_from(&[1u64; 10]).unwrap();
    let ((), counts) = memory.measure(|| (0..4).for_each(|_| values.view_mut(..6).reverse()));
    assert_eq!((counts.reads, counts.writes), (6, 6));
}

#[test]
fn shapes_that_do_not_divide_are_errors() {
    let config = CacheConfig::new(model(24, 1));
    for bad in
        [config.line_bytes(0), config.line_bytes(24), config.line_bytes(128), config.ways(0), config.ways(5)]
    {
        assert!(Cache::new(bad).is_err(), "{bad:?}");
    }
}
