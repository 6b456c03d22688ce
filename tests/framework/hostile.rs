//! Safe code that tries to break the core. Each test is meant to be run under valgrind too.

#![forbid(unsafe_code)]

use std::{alloc::Layout, cell::Cell, rc::Rc};

use aram::{Block, Context, Error, Event, prelude::*};

use crate::panic_message;

/// Hands out blocks of `bytes` whatever is asked, and panics at the event that `fuse` counts down to.
#[derive(Clone, Default)]
struct Hostile {
    context: Context,
    bytes: usize,
    offset: usize,
    fuse: Rc<Cell<u32>>,
}

struct Shifted(Vec<u8>, usize);

impl AsMut<[u8]> for Shifted {
    fn as_mut(&mut self) -> &mut [u8] {
        &mut self.0[self.1..]
    }
}

impl Memory for Hostile {
    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, _: Layout) -> Result<Block, Error> {
        Ok(Block::new(Shifted(vec![0; self.bytes], self.offset)))
    }

    fn observe(&self, _: Event<'_>) {
        assert_ne!(self.fuse.replace(self.fuse.get().saturating_sub(1)), 1, "the fuse blew");
    }
}

#[test]
fn short_and_misaligned_blocks_are_refused() {
    assert!(Hostile { bytes: 15, ..Hostile::default() }.zeroed::<u64>(2).is_err());
    assert!(Hostile { bytes: 64, offset: 1, ..Hostile::default() }.zeroed::<u64>(2).is_err());
    let mut roomy = Hostile { bytes: 64, ..Hostile::default() }.zeroed::<u64>(2).unwrap();
    assert!(panic_message(|| roomy.set_len(3)).contains("capacity"));
}

#[test]
#[aram]
fn a_panic_at_any_event_frees_each_array_once() {
    let work = |memory: &Hostile| {
        let (mut rows, mut own) = (memory.zeroed::<[u64; 2]>(4).unwrap(), [1u64; 2]);
        rows[1..][0][1] += memory.lend_mut(&mut own)[0];
        rows.clone().swap(0, 1);
    };
    let memory = Hostile { bytes: 64, ..Hostile::default() };
    memory.fuse.set(1000);
    work(&memory);
    for fuse in 1..=1000 - memory.fuse.get() {
        memory.fuse.set(fuse);
        assert!(panic_message(|| work(&memory)).contains("the fuse blew"));
        assert_eq!(Rc::strong_count(&memory.fuse), 1, "an array outlived event {fuse}");
    }
}

#[test]
fn forgetting_a_borrower_leaves_its_owner_whole() {
    let (ram, mut own) = (Ram::default(), vec![1u64, 2, 3]);
    let mut array = ram.array_from(&own).unwrap();
    let _ = std::mem::ManuallyDrop::new(ram.lend_mut(&mut own));
    let _ = std::mem::ManuallyDrop::new(array.split_at_mut(1));
    own.push(4);
    array[1..][1..].fill(9);
    assert_eq!((own, array.into_vec()), (vec![1, 2, 3, 4], vec![1, 2, 9]));
}

#[test]
#[aram]
fn an_element_that_points_elsewhere_is_never_read_or_written_there() {
    #[derive(Clone, Copy, Element)]
    #[repr(transparent)]
    struct Decoy(u8);

    impl std::ops::Index<usize> for Decoy {
        type Output = [u64; 9];

        fn index(&self, _: usize) -> &[u64; 9] {
            &[7; 9]
        }
    }

    impl std::ops::IndexMut<usize> for Decoy {
        fn index_mut(&mut self, _: usize) -> &mut [u64; 9] {
            unreachable!("the store is refused first")
        }
    }

    let memory = crate::support::counting(8, 10);
    let mut decoys = memory.zeroed::<Decoy>(1).unwrap();
    assert_eq!((decoys[0][0][8], memory.counts().reads), (7, 1));
    assert!(panic_message(|| decoys[0][0] = [0; 9]).contains("outside the array element"));
}
