//! A backend of your own: it counts the bits that writes flip, which is what wears phase-change
//! memory and costs it energy.

use std::{alloc::Layout, cell::Cell, rc::Rc};

use aram::{Block, Context, Error, Event, prelude::*, sort};

#[derive(Clone)]
struct BitFlips<M> {
    inner: M,
    /// Shared, since every array keeps a clone of its memory.
    flips: Rc<Cell<u64>>,
}

impl<M> BitFlips<M> {
    fn new(inner: M) -> Self {
        Self { inner, flips: Rc::default() }
    }
}

impl<M: Memory> Memory for BitFlips<M> {
    fn context(&self) -> &Context {
        self.inner.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.inner.allocate(layout)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        if let Event::Write(write) = event {
            let flips = write
                .before()
                .iter()
                .zip(write.after())
                .map(|(old, new)| u64::from((old ^ new).count_ones()));
            self.flips.set(self.flips.get() + flips.sum::<u64>());
        }
        self.inner.observe(event);
    }
}

fn main() -> Result<(), Error> {
    let memory = BitFlips::new(Ram::new(Model::new(1024, 10)?));
    let keys = memory.array_from_fn(20_000, |i| (i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))?;
    for algorithm in [sort::Algorithm::Textbook, sort::Algorithm::Packed] {
        memory.flips.set(0);
        sort::run(algorithm, &keys, &mut memory.zeroed(keys.len())?)?;
        println!("{}: {} bits flipped", algorithm.name(), memory.flips.get());
    }
    Ok(())
}

#[test]
fn it_conforms_and_counts() {
    aram::testing::assert_wrapper_conforms(BitFlips::new);
    let memory = BitFlips::new(Ram::default());
    memory.array_from(&[0b111u8]).unwrap().set(0, 0b101);
    assert_eq!(memory.flips.get(), 4);
    main().unwrap();
}
