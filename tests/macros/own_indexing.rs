//! Containers and elements with an `Index` or a `Deref` of their own.

#![forbid(unsafe_code)]

use std::ops::{Deref, DerefMut, Index, IndexMut};

use aram::{Counts, prelude::*};

use crate::support::counting;

type Counter = Counting<Ram>;

fn pair(counts: Counts) -> (u64, u64) {
    (counts.reads, counts.writes)
}

/// Rows of any length. Finding one costs two reads.
struct Rows<T: Element> {
    starts: Array<usize, Counter>,
    data: Array<T, Counter>,
}

impl<T: Element> Index<usize> for Rows<T> {
    type Output = Slice<T, Counter>;

    fn index(&self, row: usize) -> &Self::Output {
        &self.data[self.starts[row]..self.starts[row + 1]]
    }
}

impl<T: Element> IndexMut<usize> for Rows<T> {
    fn index_mut(&mut self, row: usize) -> &mut Self::Output {
        &mut self.data[self.starts[row]..self.starts[row + 1]]
    }
}

#[test]
#[aram]
fn a_container_is_indexed_once_in_a_compound_assignment() {
    fn check<T: Element + std::ops::AddAssign>(one: fn() -> T) {
        let memory = counting(8, 10);
        let mut rows =
            Rows { starts: memory.array_from(&[0, 2, 4]).unwrap(), data: memory.zeroed::<T>(4).unwrap() };
        assert_eq!(pair(memory.measure(|| rows[1][0] += one()).1), (3, 1));
        assert_eq!(pair(memory.measure(|| rows[1][0] += rows[0][1]).1), (6, 1));
    }
    check(|| 1u64);
    let memory = counting(8, 10);
    let mut rows =
        Rows { starts: memory.array_from(&[0, 2]).unwrap(), data: memory.zeroed::<u64>(2).unwrap() };
    assert_eq!(pair(memory.measure(|| rows[0][0] += rows[0][1].pow(2)).1), (6, 1));
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Bucket {
    used: u64,
    slots: [u64; 3],
}

impl Index<usize> for Bucket {
    type Output = u64;

    fn index(&self, slot: usize) -> &u64 {
        &self.slots[..self.used as usize][slot]
    }
}

impl IndexMut<usize> for Bucket {
    fn index_mut(&mut self, slot: usize) -> &mut u64 {
        self.used = 3;
        &mut self.slots[slot]
    }
}

/// Counts the mutable borrows of its bucket.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Versioned {
    version: u64,
    bucket: Bucket,
}

impl Deref for Versioned {
    type Target = Bucket;

    fn deref(&self) -> &Bucket {
        &self.bucket
    }
}

impl DerefMut for Versioned {
    fn deref_mut(&mut self) -> &mut Bucket {
        self.version += 1;
        &mut self.bucket
    }
}

macro_rules! costs {
    ($a:ident $($access:expr => $cost:expr;)*) => {$({
        #[aram]
        fn on_array($a: &mut Slice<Versioned, Counter>) {
            let _ = $access;
        }
        #[aram(slices)]
        fn on_slice($a: &mut [Versioned]) {
            let _ = $access;
        }
        for access in [on_array, on_slice] {
            let memory = counting(8, 10);
            let mut array = memory.array_from(&[Versioned { version: 0, bucket: Bucket { used: 1, slots: [0; 3] } }]).unwrap();
            assert_eq!(pair(memory.measure(|| access(&mut array)).1), $cost, "{}", stringify!($access));
        }
    })*};
}

#[test]
fn an_element_whose_own_code_may_touch_more_is_charged_whole() {
    costs! { a
        a[0].bucket[0] = 7 => (0, 5);
        a[0].bucket[0] += 7 => (5, 5);
        a[0].bucket[0] + 1 => (5, 0);
        a[0].slots[1] = 7 => (0, 5);
        a[0].bucket.slots[1] = 7 => (0, 1);
        a[0].version += 1 => (1, 1);
    }
}

#[test]
#[aram]
fn a_len_of_the_users_reads_the_row() {
    trait Name {
        fn len(&self) -> usize;
    }
    impl Name for [u8; 16] {
        fn len(&self) -> usize {
            self.iter().take_while(|&&byte| byte != 0).count()
        }
    }
    let memory = counting(8, 10);
    let names = memory.array_from(&[*b"abc\0\0\0\0\0\0\0\0\0\0\0\0\0"]).unwrap();
    let (found, counts) = memory.measure(|| (names[0].len(), names[0].is_empty(), names[0][1..].len()));
    assert_eq!((found, counts.reads), ((3, false, 15), 2));
}
