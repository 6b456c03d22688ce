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
    assert_wrapper_conforms(Cached::new);
    assert_wrapper_conforms(Profiling::new);
    assert_wrapper_conforms(|inner| Tracing::new(inner, io::sink()));
}

#[test]
fn stacks() {
    assert_backend_conforms(|model| Counting::new(mmap(model)));
    assert_wrapper_conforms(|inner| {
        let config = CacheConfig::new(inner.model()).line_bytes(64).ways(4);
        Tracing::new(Cached::with_config(Counting::new(inner), config).unwrap(), io::sink())
    });
}

#[derive(Clone)]
struct Faulty<M> {
    inner: M,
    hides_bulk: bool,
}

impl<M: Memory> Memory for Faulty<M> {
    fn context(&self) -> &Context {
        self.inner.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        match self.hides_bulk || layout.size() != 7 {
            true => self.inner.allocate(layout),
            false => Ok(Block::new([1; 7])),
        }
    }

    fn observe(&self, event: Event<'_>) {
        if !(self.hides_bulk && matches!(event, Event::Read(access) if access.values() > 1)) {
            self.inner.observe(event);
        }
    }
}

#[test]
fn faulty_backends_fail() {
    let fails = |hides_bulk| panic_message(|| assert_wrapper_conforms(|inner| Faulty { inner, hides_bulk }));
    assert!(fails(true).contains("must pass every event on"));
    assert!(fails(false).contains("must read as zeroes"));
    assert!(panic_message(|| assert_backend_conforms(|_| Ram::default())).contains("model"));
}
