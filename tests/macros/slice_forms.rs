//! Bodies under `#[aram(slices)]` agree with the same bodies without it, and cost what they touch.

#![allow(
    unsafe_code,
    clippy::all,
    clippy::undocumented_unsafe_blocks,
    reason = "the bodies are ways that people write"
)]

use aram::prelude::*;

/// Not under the attribute.
fn clamp(x: &mut u64) {
    if *x > 2 {
        *x = 2;
    }
}

/// Each row has the reads and the writes of its body on the input.
macro_rules! forms {
    ($a:ident: $element:ty = $input:expr; $(($reads:literal, $writes:literal) $body:block)*) => {$({
        fn plain($a: &mut [$element]) -> u64 $body
        #[aram(slices)]
        fn counted($a: &mut [$element]) -> u64 $body

        let (mut expected, mut own, replay) = ($input, $input, $crate::effects::Replay::default());
        let memory = Counting::new(replay.clone());
        let (result, mut array) = (plain(&mut expected), memory.array_from(&own).unwrap());
        assert_eq!((counted(&mut own[..]), own), (result, expected), "{}", stringify!($body));
        let (found, counts) = memory.measure(|| counted(&mut array));
        assert_eq!((found, &array.to_vec()[..]), (result, &expected[..]), "{}", stringify!($body));
        assert_eq!((counts.reads, counts.writes), ($reads, $writes), "{}", stringify!($body));
        assert!(replay.agrees_with(&array), "{}", stringify!($body));
    })*};
}

pub(crate) use forms;

#[test]
fn each_form_has_its_value_and_its_counts() {
    forms! { a: u64 = [3, 1, 0, 8];
        (5, 4) { for x in a.iter_mut() { *x += 1; } a[0] }
        (5, 2) { let (l, r) = a.split_at_mut(a.len() / 2); for (x, y) in l.iter_mut().zip(r.iter()) { *x ^= *y; } a[0] }
        (1, 3) { let (_, r) = a.split_at_mut(1); for x in r { *x = 7; } a[1] }
        (2, 1) { let x = &mut a[1]; if *x < 9 { *x = 9; } a[1] }
        (1, 1) { std::mem::replace(&mut a[0], 5) }
        (2, 1) { fn bump(x: &mut u64) { *x += 1; } bump(&mut a[2]); a[2] }
        (2, 1) { use std::ops::AddAssign; a[0].add_assign(3); a[0] }
        (1, 1) { if let Some(x) = a.get_mut(1) { *x = 4; } a[1] }
        (1, 1) { *a.last_mut().unwrap() = 3; a[a.len() - 1] }
        (4, 0) { let mut s = 0; for x in a.iter() { s ^= *x; } s }
        (3, 0) { a.iter().position(|x| *x == 0).unwrap_or(0) as u64 }
        (4, 0) { a.iter().map(|&x| x / 2).sum() }
        (4, 0) { fn half(x: &u64) -> u64 { *x / 2 } let mut s = 0; for x in a.iter() { s += half(x); } s }
        (1, 0) { *a.last().unwrap() }
        (1, 0) { a.get(1).copied().unwrap_or(0) }
        (2, 0) { a.get(..2).map_or(0, |s| s[0] ^ s[1]) }
        (1, 0) { unsafe { *a.get_unchecked(0) } }
        (2, 1) { unsafe { *a.get_unchecked_mut(0) |= 1; } a[0] }
        (5, 4) { let (l, r) = a.split_at_mut(2); l.copy_from_slice(&r[..2]); let t = &r[..2]; l.copy_from_slice(t); a[0] }
        (3, 2) { for c in a.chunks_exact_mut(2) { c[0] = c[1]; } a[0] }
        (2, 1) { let (l, r) = a.split_at_mut(1); l[0] = r[0]; a[0] }
        (1, 0) { let mut last = &a[..2]; for c in a.chunks_exact(2) { last = c; } last[0] }
        (2, 0) { let w: [u64; 2] = a[..2].try_into().unwrap(); w[0] ^ w[1] }
        (2, 0) { let mut t = [0u64; 2]; let s = &a[..2]; t.copy_from_slice(s); t[0] ^ t[1] }
        (4, 2) { for x in a.iter_mut() { if *x > 2 { *x = 2; } } 0 }
        (4, 2) { a.iter_mut().filter(|x| **x > 2).for_each(|x| *x = 0); 0 }
        (3, 6) { for (i, x) in a.iter_mut().enumerate().skip(1) { *x = i as u64; *x <<= 1; } 0 }
        (8, 2) { for x in &mut *a { clamp(x); clamp(x); } 0 }
        (6, 3) { for x in &mut a[1..] { *x = x.wrapping_mul(3) ^ x.rotate_left(1); } 0 }
        (2, 2) { let (l, r) = a.split_at_mut(2); std::mem::swap(&mut l[0], &mut r[1]); 0 }
        (4, 4) { let (l, r) = a.split_at_mut(2); for (x, y) in l.iter_mut().zip(r) { std::mem::swap(x, y); } 0 }
        (4, 4) { let (l, r) = a.split_at_mut(2); for (x, y) in l.iter_mut().zip(r) { (*x, *y) = (*y, *x); } 0 }
        (1, 1) { std::mem::replace(&mut a[0], 3) }
        (1, 2) { let mut all: Vec<&mut u64> = a.iter_mut().collect(); *all[2] = 4; *all[0] += 1; 0 }
        (0, 1) { match a.get_mut(9) { Some(x) => *x = 1, None => a[0] = 2 } 0 }
        (3, 2) { let (first, rest) = a.split_first_mut().unwrap(); *first += rest[0]; rest[2] = *first; 0 }
        (3, 0) { let mut rest: &[u64] = &[]; if a.len() > 1 { rest = &a[1..]; } rest.iter().sum() }
        (3, 0) { let sum = |part: &[u64]| part.iter().sum::<u64>(); sum(&a[..1]) + sum(&a[2..]) }
        (5, 0) { let mut copy = Vec::new(); copy.extend_from_slice(a); copy.extend(&a[..1]); copy.len() as u64 }
        (5, 0) { u64::from(a[..2] == [3, 2]) + u64::from(a.starts_with(&[3])) + u64::from(a[..1] < a[1..]) }
        (6, 0) { a.windows(2).filter(|pair| pair[0] < pair[1]).count() as u64 }
        (4, 0) { a.split(|&x| x == 1).map(|part| part.len() as u64).max().unwrap() }
        (6, 10) { a.swap(0, 3); a.reverse(); a.fill(1); 0 }
        (6, 6) { a.rotate_left(1); a.copy_within(1..3, 0); 0 }
        (0, 2) { let mut it = a.chunks_exact_mut(3); for c in &mut it { c[2] = 1; } it.into_remainder()[0] = 5; 0 }
        (4, 0) { let mut own = [0u64; 4]; for (o, x) in own.iter_mut().zip(a.iter()) { *o += x; } own[1] += 1; own[1] }
        (3, 0) { assert!(a[0] == 3, "{a:?}"); format!("{:?}", &a[2..]).len() as u64 }
        (3, 0) { let mut rest = &a[..]; while let [first, others @ ..] = rest { if *first == 0 { break; } rest = others; } rest.len() as u64 }
        (2, 0) { match a[1..] { [] => 0, [x] => x, [x, _, y] => x + y, [_, x, ..] => x } }
        (2, 2) { if let [first, _, rest @ ..] = a { *first = rest[0]; rest[1] += 1; } a.len() as u64 }
        (2, 0) { a.chunks(2).map(|pair| { let &[x, _] = pair else { return 0 }; x }).sum() }
        (2, 0) { let pair = <[u64; 2]>::try_from(&a[2..]).unwrap(); let [x, y] = pair; x + y }
        (2, 2) { fn twice(part: &mut [u64]) { part[0] *= 2; } twice(a); twice(&mut a[1..]); twice(&mut [1]); 0 }
    }
}
