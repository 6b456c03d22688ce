use aram::{Error, SmallMemory, collections::Vector, prelude::*};
use proptest::prelude::*;

use crate::support::{
    self,
    memory::{TestMemory, counting},
};

type Words = Vector<u64, TestMemory>;

proptest! {
    #![proptest_config(support::seeded(100))]

    #[test]
    fn it_agrees_with_vec(steps in prop::collection::vec((0..24u8, 0..6u64, 0..100usize), 0..200)) {
        let (mut vector, mut oracle) = (Words::new(&counting(1, 1)).unwrap(), Vec::new());
        for (kind, value, place) in steps {
            let at = place % (oracle.len() + 1);
            match kind {
                0 => assert_eq!(vector.pop(), oracle.pop()),
                1 => assert_eq!(vector.pop_if(|&last| last < value), oracle.pop_if(|last| *last < value)),
                2 => (vector.insert(at, value).unwrap(), oracle.insert(at, value)).1,
                3 if at < oracle.len() => assert_eq!(vector.remove(at), oracle.remove(at)),
                4 if at < oracle.len() => assert_eq!(vector.swap_remove(at), oracle.swap_remove(at)),
                5 => (vector.truncate(place), oracle.truncate(place)).1,
                6 => (vector.resize(place, value).unwrap(), oracle.resize(place, value)).1,
                7 => (vector.extend(0..value).unwrap(), oracle.extend(0..value)).1,
                8 => (vector.extend_from_slice(&[value, 1]).unwrap(), oracle.extend([value, 1])).1,
                9 => (vector.retain(|&other| other != value), oracle.retain(|&other| other != value)).1,
                10 => (vector.dedup(), oracle.dedup()).1,
                11 => (vector.dedup_by_key(|value| value / 2), oracle.dedup_by_key(|value| *value / 2)).1,
                12 => assert_eq!(vector.drain(at / 2..at).next_back(), oracle.drain(at / 2..at).next_back()),
                13 => assert!(vector.drain(at..).eq(oracle.drain(at..))),
                14 => {
                    let mut rest = vector.split_off(at).unwrap();
                    rest.append(&mut vector).unwrap();
                    assert!(vector.is_empty());
                    vector = rest;
                    oracle.rotate_left(at);
                }
                15 => {
                    vector.shrink_to_fit().unwrap();
                    assert_eq!(vector.capacity(), oracle.len());
                }
                _ => (vector.push(value).unwrap(), oracle.push(value)).1,
            }
            assert_eq!(vector, oracle);
        }
        assert_eq!(format!("{:?}", vector.clone()), format!("{oracle:?}"));
    }
}

#[test]
fn each_method_costs_what_the_manual_says() {
    // Reads and writes on the vector 0, 1, …, 9, which has room for 20.
    let cost = |method: fn(&mut Words)| {
        let memory = counting(1, 1);
        let mut vector = Words::with_capacity(&memory, 20).unwrap();
        vector.extend(0..10).unwrap();
        let ((), counts) = memory.measure(|| method(&mut vector));
        (counts.reads, counts.writes)
    };
    assert_eq!(cost(|v| v.push(1).unwrap()), (0, 1));
    assert_eq!(cost(|v| _ = (v.pop(), v.pop_if(|_| false))), (2, 0));
    assert_eq!(cost(|v| (v.truncate(5), v.clear(), v.reserve(20).unwrap()).0), (0, 0));
    assert_eq!(cost(|v| v.insert(3, 1).unwrap()), (7, 8));
    assert_eq!(cost(|v| _ = v.remove(3)), (7, 6));
    assert_eq!(cost(|v| _ = v.swap_remove(3)), (2, 1));
    assert_eq!(cost(|v| _ = v.drain(2..6).next()), (1 + 4, 4));
    assert_eq!(cost(|v| v.resize(14, 1).unwrap()), (0, 4));
    assert_eq!(cost(|v| v.extend(0..4).and(v.extend_from_slice(&[1, 2])).unwrap()), (0, 6));
    assert_eq!(cost(|v| v.split_off(6).and_then(|mut rest| v.append(&mut rest)).unwrap()), (4 + 4, 4 + 4));
    assert_eq!(cost(|v| v.retain(|&value| value != 7)), (10, 2));
    assert_eq!(cost(|v| v.dedup()), (10, 0));
    assert_eq!(cost(|v| v.reserve(11).unwrap()), (10, 10));
    assert_eq!(cost(|v| v.shrink_to_fit().unwrap()), (10, 10));
    assert_eq!(cost(|v| assert!(v.clone() == *v)), (10 + 2 * 10, 10));
}

#[test]
fn growth_writes_a_word_at_most_three_times() {
    let memory = counting(1, 1);
    let mut vector = Words::new(&memory).unwrap();
    for len in 1..5000 {
        vector.push(len).unwrap();
        assert!(memory.counts().writes < 3 * len);
    }
}

#[test]
#[aram]
fn it_is_indexed_like_a_slice_and_survives_a_refusal() {
    let mut vector = Vector::from(SmallMemory::new(&counting(5, 1)).array_from(&[1u64, 2, 3]).unwrap());
    vector[0] += vector[2];
    vector[1] = vector[vector.len() - 1];
    assert!(matches!(vector.push(4), Err(Error::SmallMemoryExhausted { .. })));
    assert!(vector.reserve(usize::MAX).is_err());
    assert_eq!(Array::from(vector).to_vec(), [4, 3, 3]);
}

#[test]
fn on_ram_it_grows_where_it_lies_and_shows_no_stale_bytes() {
    let ram = Ram::default();
    for start in [Vec::new(), vec![[7u8; 3]; 5], Vec::with_capacity(100)] {
        let mut oracle = start.clone();
        let mut vector = Vector::from(ram.array_from_vec(start));
        for round in 0..60u8 {
            // Freed memory that is not zero, for the next growth to find.
            drop(std::hint::black_box(vec![0xffu8; 6 * oracle.len()]));
            let more = vec![[round; 3]; usize::from(round) * usize::from(round) % 1999];
            vector.extend_from_slice(&more).unwrap();
            vector.push([1, 2, round]).unwrap();
            oracle.extend(more.into_iter().chain([[1, 2, round]]));
        }
        let mut array = Array::from(vector);
        array.set_len(array.capacity());
        oracle.resize(array.len(), [0; 3]);
        assert!(array.into_vec() == oracle);
    }
    let mut units = Vector::new(&ram).unwrap();
    units.extend([(); 1000]).unwrap();
    assert_eq!(units.len(), 1000);
}
