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

#[aram(slices)]
fn churn(rows: &mut [[u64; 2]], own: &mut [String], between: &dyn Fn()) {
    for row in rows.iter_mut() {
        row[1] += 1;
        between();
        _ = std::mem::replace(&mut row[0], 7);
    }
    let _ = std::mem::ManuallyDrop::new(rows.iter_mut().next());
    rows.rotate_left(1);
    rows.sort_by_key(|row| row[0]);
    own[0].push('x');
}

#[test]
fn a_panic_at_any_event_of_a_counted_call_leaves_no_observer_behind() {
    let memory = Hostile::default();
    let (mut rows, mut own) = (vec![[1, 2]; 3], [String::new()]);
    for fuse in 2..40 {
        let mut lent = memory.lend_mut(&mut rows);
        memory.fuse.set(fuse);
        let work = std::panic::AssertUnwindSafe(|| churn(&mut lent, &mut own, &|| ()));
        _ = std::panic::catch_unwind(work);
        memory.fuse.set(0);
        drop(lent);
        // The same addresses again, as plain data in a call that is counted.
        memory.fuse.set(1);
        let other = crate::support::counting(8, 10);
        copy(&mut rows, &other.array_from(&[[1, 2]; 3]).unwrap());
        assert_eq!((memory.fuse.replace(0), other.counts().reads), (1, 6));
    }
}

#[aram(slices)]
fn copy<T: Copy>(target: &mut [T], source: &[T]) {
    target.iter_mut().zip(source).for_each(|(target, value)| *target = *value);
}

#[test]
fn a_forgotten_loan_is_not_heard_of_again() {
    let (memory, mut own) = (crate::support::counting(8, 10), vec![(1u8, 2u64); 2]);
    let _ = std::mem::ManuallyDrop::new(memory.lend_any_mut(&mut own));
    copy(&mut own, &memory.lend_any(&[(3, 4); 2]));
    assert_eq!((own[1], memory.counts().reads, memory.counts().writes), ((3, 4), 4, 0));
}

#[test]
fn each_thread_counts_its_own_calls() {
    let (memory, shared) = (crate::support::counting(8, 10), [5u64; 4]);
    let elsewhere = || {
        let count = || {
            let other = crate::support::counting(8, 10);
            copy(&mut other.zeroed(4).unwrap(), &shared);
            assert_eq!((other.counts().reads, other.counts().writes), (0, 4));
        };
        std::thread::scope(|scope| scope.spawn(count).join().unwrap());
    };
    #[aram(slices)]
    fn sum_around(values: &[u64], between: &dyn Fn()) -> u64 {
        values.iter().inspect(|_| between()).sum()
    }
    assert_eq!(sum_around(&memory.lend(&shared), &elsewhere), 20);
    assert_eq!((memory.counts().reads, memory.counts().writes), (4, 0));
}
