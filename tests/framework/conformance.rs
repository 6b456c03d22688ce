//! The conformance suite, on every backend, on stacks, and on backends that are wrong.

use std::{alloc::Layout, io};

use aram::{
    Block, CacheConfig, Context, Error, Event, Resident,
    prelude::*,
    testing::{assert_backend_conforms, assert_wrapper_conforms},
};

use crate::panic_message;

fn mmap(model: Model) -> Mmap {
    Mmap::temporary(model).unwrap()
}

#[test]
fn storage_backends() {
    assert_backend_conforms(Ram::new);
    assert_backend_conforms(mmap);
    assert_backend_conforms(|model| Resident::new(mmap(model), 2 << 20).unwrap());
}

#[test]
fn wrappers() {
    assert_wrapper_conforms(Counting::new);
    assert_wrapper_conforms(aram::Dynamic::new);
    assert_wrapper_conforms(Cached::new);
    assert_wrapper_conforms(Profiling::new);
    assert_wrapper_conforms(|inner| Tracing::new(inner, io::sink()));
}

#[test]
fn an_uncounted_dynamic_memory_still_serves_an_observer() {
    assert_wrapper_conforms(aram::Dynamic::uncounted);
    let memory = aram::Dynamic::uncounted(Ram::default());
    assert_eq!(memory.measure(|| memory.array_from(&[1u64, 2]).unwrap()).1.writes, 0);
}

#[test]
fn stacks() {
    assert_backend_conforms(|model| Counting::new(mmap(model)));
    assert_wrapper_conforms(|inner| {
        let config = CacheConfig::new(inner.model()).line_bytes(64).ways(4);
        Tracing::new(Cached::with_config(Counting::new(inner), config).unwrap(), io::sink())
    });
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    HidesBulkReads,
    HidesFrees,
    HidesProgress,
    BypassesStorage,
    GivesDirtyBytes,
}

#[derive(Clone)]
struct Faulty<M>(M, Fault);

impl<M: Memory> Memory for Faulty<M> {
    fn context(&self) -> &Context {
        self.0.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        match self.1 {
            Fault::GivesDirtyBytes if layout.size() == 7 => Ok(Block::new([1; 7])),
            Fault::BypassesStorage => Block::heap(layout),
            _ => self.0.allocate(layout),
        }
    }

    fn observe(&self, event: Event<'_>) {
        match (self.1, event) {
            (Fault::HidesBulkReads, Event::Read(access)) if access.values() > 1 => {}
            (Fault::HidesFrees, Event::Freed { .. }) | (Fault::HidesProgress, Event::Progress { .. }) => {}
            _ => self.0.observe(event),
        }
    }
}

#[test]
fn faulty_backends_fail() {
    for (fault, cause) in [
        (Fault::HidesBulkReads, "in place of a read of 100 × 8 bytes"),
        (Fault::HidesFrees, "in place of Freed"),
        (Fault::HidesProgress, "in place of Progress"),
        (Fault::BypassesStorage, "in place of an allocation"),
        (Fault::GivesDirtyBytes, "must read as zeroes"),
    ] {
        let message = panic_message(|| assert_wrapper_conforms(|inner| Faulty(inner, fault)));
        assert!(message.contains(cause), "{message}");
    }
    assert!(panic_message(|| assert_backend_conforms(|_| Ram::default())).contains("model"));
}

#[test]
fn a_region_reuses_its_bytes_whatever_they_held() {
    let region = |model| aram::Region::new(model, &mut vec![0xa5u8; 600_000].leak()[1..]);
    aram::testing::assert_backend_conforms(region);
    let memory = aram::Counting::new(region(aram::Model::default()));
    let (first, counts) = memory.measure(|| memory.zeroed::<u8>(400_001).unwrap());
    assert_eq!((counts.reads, counts.writes), (50_001, 50_001));
    assert!(matches!(memory.zeroed::<u8>(200_000), Err(aram::Error::OutOfMemory { .. })));
    drop(first);
    assert_eq!(memory.measure(|| memory.zeroed::<u64>(50_000).unwrap()).1.writes, 0);
}
