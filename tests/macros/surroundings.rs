//! The attribute among other macros and traits, and on code that touches no array.

#![forbid(unsafe_code)]

use std::{cell::RefCell, collections::HashMap, rc::Rc};

use aram::aram;

fn value<const N: usize>() -> usize {
    N
}

macro_rules! kind_of {
    ($literal:literal) => {
        "literal"
    };
    ($expression:expr) => {
        "expression"
    };
}

macro_rules! doubled {
    ($tree:tt) => {
        $tree * 2
    };
}

macro_rules! same {
    ($expression:expr) => {
        $expression
    };
}

macro_rules! fragments {
    (#[$attribute:meta] $name:ident, $sum:expr, $ty:ty, $literal:literal, $function:expr, $choice:expr) => {
        #[test]
        #[$attribute]
        #[allow(deprecated, reason = "the outer function has no slice to count")]
        fn $name() {
            #[$attribute]
            fn check(a: &[usize]) {
                assert_eq!((value::<{ $sum * 2 }>(), Vec::<[u8; $sum * 2]>::from([[0; _]])[0].len()), (6, 6));
                assert_eq!((doubled!($sum), same!($sum * 2), a[0] + $sum * 2), (6, 6, 6));
                assert_eq!(
                    [stringify!($sum), stringify!($ty), kind_of!($literal)],
                    ["1 + 2", "&str", "literal"]
                );
                assert_eq!($function(), 1);
                let four = $choice * 2;
                assert_eq!(four, 4);
            }
            check(&[0]);
        }
    };
}

const PAIR: (fn() -> u8, u8) = (|| 1, 0);
fragments!(
    #[aram]
    fragments_keep_their_values,
    1 + 2,
    &str,
    -2,
    PAIR.0,
    if PAIR.1 == 0 { 2 } else { 3 }
);
fragments!(
    #[aram(slices)]
    and_under_slices,
    1 + 2,
    &str,
    -2,
    PAIR.0,
    if PAIR.1 == 0 { 2 } else { 3 }
);

#[test]
#[aram]
fn the_users_method_names_are_not_ours() {
    #[allow(dead_code)]
    trait Everywhere: Sized {
        fn plain(&self) {}
        fn kind(self) {}
        fn measured(self) {}
        fn changed(self) {}
        fn reference(self) {}
        fn updated(self) {}
        fn load(self) {}
        fn store(self) {}
    }
    impl<T> Everywhere for T {}
    let (mut rows, mut tail) = ([[1u8, 2]], Vec::new());
    rows[0][1] += rows[0].len() as u8;
    rows[0].reverse();
    tail.extend_from_slice(&rows[0][..1]);
    for &byte in &tail {
        assert_eq!(byte, 4);
    }
}

#[test]
#[aram]
fn a_mutable_key_is_borrowed_again() {
    let maps = [HashMap::from([(1, (2,)), (3, (4,))])];
    for key in &mut [1] {
        let map = &maps[0];
        *key += map[key].0;
        *key += maps[0][key].0;
        assert_eq!(*key, 7);
    }
}

#[test]
#[aram]
fn a_temporary_lives_to_the_end_of_its_statement() {
    let (cell, mut values) = (RefCell::new(0), [0]);
    let is_held = || cell.try_borrow_mut().is_err();
    assert!((values[*cell.borrow()] = 1, is_held()).1);
    assert!((values[0] = *cell.borrow(), is_held()).1);
    assert!((values[*cell.borrow()] += 2, is_held()).1);
    assert_eq!((values, is_held()), ([2], false));
}

#[test]
#[aram]
#[allow(non_snake_case)]
fn a_variable_with_a_capital_is_captured_by_its_fields() {
    let token = Rc::new(());
    let A = (vec![[1u8]], token.clone());
    let corner = move || A.0[0][0];
    assert_eq!(corner(), 1);
    drop(corner);
    assert_eq!(Rc::strong_count(&token), 2);
}
