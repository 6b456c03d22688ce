//! `#[aram(slices)]`: its signatures, its callers, and its elements.

#![forbid(unsafe_code)]

use std::{ops::AddAssign, rc::Rc};

use aram::{Stored, collections::Vector, prelude::*, store::Store};
use proptest::prelude::*;

use crate::support::counting;

type Counter = Counting<Ram>;

fn cost<R>(memory: &Counter, work: impl FnOnce() -> R) -> (R, u64, u64) {
    let (result, counts) = memory.measure(work);
    (result, counts.reads, counts.writes)
}

#[aram(slices)]
fn add<T: AddAssign + Clone>(sums: &mut [T], terms: &[T]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term.clone();
    }
}

#[test]
fn callers_pass_what_they_did() {
    let (mut own, mut boxed): (_, Box<[u8]>) = (vec![1u8, 2], Box::new([0; 2]));
    add(&mut own, b"\x01\x01");
    add(&mut boxed, &own);
    add(&mut Box::new([0; 2]), &&own[..]);
    add::<u8>(&mut own[1..], &Rc::<[u8]>::from(&*boxed));
    add(&mut own, &[]);
    let pointer: fn(&mut [u8], &[u8]) = add;
    pointer(&mut own, &[1]);
    assert_eq!((own, &*boxed), (vec![3, 5], &[2, 3][..]));
}

#[test]
fn plain_elements_need_not_be_copy() {
    #[aram(slices)]
    fn join<T: for<'a> AddAssign<&'a str>>(texts: &mut [T], names: &mut [String], times: &[u64]) {
        for (i, &time) in times.iter().enumerate() {
            texts[i] += &"x".repeat(time as usize);
            names[i].push('!');
        }
        texts.rotate_left(1);
    }
    let (memory, mut texts, mut names) =
        (counting(8, 10), [String::new(), "a".into()], vec![String::new(); 2]);
    let times = memory.array_from(&[2, 1]).unwrap();
    assert_eq!(cost(&memory, || join(&mut texts, &mut names, &times)), ((), 2, 0));
    assert_eq!((texts, names.concat()), (["ax".into(), "xx".into()], "!!".into()));
}

#[test]
fn every_kind_of_array_is_counted_in_its_own_memory() {
    let (first, second, folder) = (counting(8, 10), counting(8, 10), tempfile::tempdir().unwrap());
    let mut array = first.array_from(&[1u64, 2]).unwrap();
    let (mut own, terms) = ([0u64; 2], second.array_from(&[1, 1]).unwrap());
    let mut stored = Stored::create(&first, folder.path().join("stored"), 2).unwrap();
    let mut vector = Vector::from(first.zeroed(2).unwrap());
    let work = || {
        add(&mut array, &terms);
        add(&mut array.view_mut(1..), &terms[1..]);
        add(&mut first.lend_mut(&mut own), &second.lend(&[5, 5]));
        add(&mut stored, &[7]);
        add(&mut vector, &Ram::default().array_from(&[1]).unwrap());
        add(&mut [0], &stored);
    };
    assert_eq!(cost(&second, || cost(&first, work)), (((), 8, 7), 5, 0));
    assert_eq!((array.to_vec(), own, stored[0]), (vec![2, 4], [5, 5], 7));
}

#[test]
fn a_store_keeps_what_was_written_through_references() {
    #[aram(slices)]
    fn scatter(rows: &mut [[u64; 1024]]) {
        rows[0][900] = 1;
        rows[1].iter_mut().step_by(512).for_each(|x| *x = 2);
        _ = std::mem::replace(&mut rows[2][0], 3);
        rows[3][600..].fill(4);
    }
    let folder = tempfile::tempdir().unwrap();
    let (path, mut expected) = (folder.path().join("store"), [[0; 1024]; 4]);
    let store = Store::create(Ram::default(), &path).unwrap();
    let mut rows = store.add("rows", store.zeroed(4).unwrap()).unwrap();
    store.commit(&[&rows]).unwrap();
    scatter(&mut rows);
    scatter(&mut expected);
    store.commit(&[&rows]).unwrap();
    drop((rows, store));
    assert!(
        *Store::open(Ram::default(), &path).unwrap().get::<Array<[u64; 1024], _>>("rows").unwrap()
            == expected
    );
}

#[derive(Clone, Copy, Debug, Default, Element, PartialEq)]
#[repr(C, packed)]
struct Particle {
    position: [f64; 2],
    speed: f64,
    hits: u64,
}

impl Particle {
    fn bounce(&mut self) {
        if self.position[0] > 1.0 {
            self.speed = -self.speed;
        }
    }
}

#[aram(slices)]
mod motion {
    use super::Particle;

    pub struct Clock(pub f64);

    impl Clock {
        pub fn step(&mut self, particles: &mut [Particle]) {
            self.0 += 1.0;
            for particle in particles.iter_mut() {
                particle.position[0] += particle.speed * self.0;
            }
            Self::hit(&mut particles[1..]);
        }

        fn hit(particles: &mut [Particle]) {
            particles[0].hits = particles[0].hits.max(1);
        }
    }

    pub fn bounce(particles: &mut [Particle]) {
        for particle in particles {
            particle.bounce();
        }
    }
}

#[test]
fn a_field_costs_itself_and_a_method_its_element() {
    let memory = counting(8, 10);
    let mut own = [0.5, 2.0].map(|speed| Particle { speed, ..Particle::default() });
    let mut particles = memory.array_from(&own).unwrap();
    assert_eq!(cost(&memory, || motion::Clock(0.0).step(&mut particles)), ((), 5, 3));
    assert_eq!(cost(&memory, || motion::bounce(&mut particles)), ((), 8, 4));
    motion::Clock(0.0).step(&mut own);
    motion::bounce(&mut own);
    assert_eq!(particles, own);
}

#[test]
fn any_copy_type_is_counted_in_ram() {
    #[aram(slices)]
    fn sieve(is_prime: &mut [bool], factors: &mut [Option<(u8, u64)>]) {
        for i in 2..is_prime.len() {
            if is_prime[i] {
                for multiple in is_prime.iter_mut().step_by(i).skip(2) {
                    *multiple = false;
                }
                factors[0].get_or_insert((1, i as u64));
            }
        }
    }
    let (memory, mut is_prime, mut factors) = (counting(8, 10), [true; 7], [None]);
    let work = || sieve(&mut memory.lend_any_mut(&mut is_prime), &mut memory.lend_any_mut(&mut factors));
    assert_eq!(cost(&memory, work), ((), 5 + 3 * 3, 3 + 3 * 3));
    assert_eq!((&is_prime[2..], factors), (&[true, true, false, true, false][..], [Some((1, 2))]));
}

#[aram(slices)]
fn after_zero(values: &mut [u32]) -> Option<(usize, &mut [u32])> {
    let zero = values.iter().position(|&x| x == 0)?;
    Some((zero, &mut values[zero + 1..]))
}

#[aram(slices)]
fn longer<'a, T>(first: &'a [T], second: &'a [T]) -> &'a [T] {
    if first.len() == second.len() {
        return &[];
    }
    if first.len() > second.len() { first } else { second }
}

#[aram(slices)]
fn least<T: Ord>(values: &mut [T]) -> Option<&mut T> {
    values.iter_mut().min()
}

#[test]
#[aram]
fn a_part_that_is_returned_is_still_counted() {
    #[aram(slices)]
    fn nested(values: &mut [u32]) {
        if let Some((_, rest)) = after_zero(values) {
            *least(rest).unwrap() = 9;
        }
    }
    let (memory, mut own) = (counting(8, 10), [1, 0, 3, 2]);
    let (mut values, other) = (memory.array_from(&own).unwrap(), memory.array_from(&[7]).unwrap());
    let rest: &mut [u32] = after_zero(&mut own).unwrap().1;
    assert_eq!(longer(&*rest, &vec![1]), [3, 2]);
    assert_eq!(cost(&memory, || after_zero(&mut values).unwrap().1[0] += 1), ((), 3, 1));
    assert_eq!(cost(&memory, || nested(&mut values)), ((), 4, 1));
    assert_eq!(cost(&memory, || (longer(&other, &values)[3], longer(&other, &other).len())), ((9, 0), 1, 0));
}

#[test]
fn what_must_exist_once_is_not_copied() {
    #[aram(slices)]
    fn calls(mut values: &[u64], (step, _): (u64, u8)) -> u64 {
        use std::sync::atomic::{AtomicU64, Ordering};
        static CALLS: AtomicU64 = AtomicU64::new(0);
        values = &values[1..];
        CALLS.fetch_add(step, Ordering::Relaxed) + values[0]
    }
    assert_eq!(calls(&[0, 0], (1, 0)), 0);
    assert_eq!(calls(&counting(8, 10).zeroed(2).unwrap(), (1, 0)), 1);
}

#[test]
fn a_profile_names_the_lines_and_sees_the_bytes() {
    #[aram(slices)]
    fn touch(rows: &mut [[u64; 2]]) -> u32 {
        let row = &mut rows[0];
        row[0] = 1;
        let _sum = row[1] + 1;
        _ = std::mem::replace(&mut row[1], 7);
        rows[1][0] += 0;
        let [[_, _], ..] = &rows[..] else { return 0 };
        vec![].extend_from_slice(&rows[1..]);
        line!()
    }
    let memory = Profiling::new(Ram::default());
    let last = touch(&mut memory.lend_mut(&mut [[1, 6], [0, 0]]));
    let profile = memory.profile();
    let on_line = |before: u32| {
        let entry =
            profile.lines().iter().find(|it| it.name.ends_with(&format!("slices.rs:{}", last - before)));
        entry.map(|it| (it.reads, it.writes, it.unchanged_writes))
    };
    let expected = [(0, 1, 1), (1, 0, 0), (1, 1, 0), (1, 1, 1), (2, 0, 0), (2, 0, 0)];
    assert_eq!([6, 5, 4, 3, 2, 1].map(on_line), expected.map(Some), "{profile}");
}

#[aram(slices)]
fn reorder(values: &mut [[u8; 2]], method: u8, at: usize) -> usize {
    match method {
        0 => values.sort_by_key(|pair| pair[0]),
        1 => values.sort_unstable(),
        2 if at < values.len() => return usize::from(values.select_nth_unstable(at).1[0]),
        3 if at <= values.len() => values.rotate_right(at),
        4 => return values.partition_point(|pair| pair[0] < 2),
        _ => values.reverse(),
    }
    0
}

proptest! {
    #![proptest_config(crate::support::seeded(300))]

    #[test]
    fn methods_that_reorder_agree_with_std(mut own in prop::collection::vec([0..4u8, 0..9], 0..40), method in 0..6u8, at in 0..40usize) {
        let mut array = counting(8, 10).array_from(&own).unwrap();
        prop_assert_eq!(reorder(&mut array, method, at), reorder(&mut own, method, at));
        if method == 2 {
            prop_assert_eq!(array.get(at), own.get(at).copied());
            reorder(&mut array, 1, 0);
            own.sort_unstable();
        }
        prop_assert_eq!(array.to_vec(), own);
    }
}
