//! The third promise of `#[aram]`: ordinary Rust keeps its meaning, and draws no warning.

#![deny(warnings)]

use std::{
    cell::RefCell,
    collections::HashMap,
    num::Wrapping,
    ops::{Index, IndexMut},
    rc::Rc,
};

use aram::aram;

/// Compiles the body with and without the attribute, and compares what the two return.
macro_rules! same {
    ($name:ident $body:block) => {
        #[test]
        fn $name() {
            #[aram]
            fn rewritten() -> impl std::fmt::Debug $body
            fn original() -> impl std::fmt::Debug $body
            assert_eq!(format!("{:?}", rewritten()), format!("{:?}", original()));
        }
    };
}

#[derive(Clone, Debug, Default)]
struct Person {
    name: String,
    age: u32,
}

#[derive(Default)]
struct Log(RefCell<Vec<&'static str>>);

impl Log {
    fn note<T>(&self, step: &'static str, value: T) -> T {
        self.0.borrow_mut().push(step);
        value
    }
}

struct Logged<'a, T>(&'a Log, T);

impl<T> Index<u8> for Logged<'_, T> {
    type Output = T;
    fn index(&self, _: u8) -> &T {
        self.0.note("index", &self.1)
    }
}

impl<T> IndexMut<u8> for Logged<'_, T> {
    fn index_mut(&mut self, _: u8) -> &mut T {
        self.0.note("index_mut", &mut self.1)
    }
}

same!(evaluation_order {
    let log = Log::default();
    let mut grid = Logged(&log, Logged(&log, (1, Wrapping(1))));
    grid[log.note("i", 0)][log.note("j", 0)].0 = log.note("value", 2);
    grid[log.note("i", 0)][log.note("j", 0)].0 += log.note("value", 2);
    grid[log.note("i", 0)][log.note("j", 0)].1 += log.note("value", Wrapping(2));
    log.note("base", &mut grid)[log.note("i", 0)][0].0 -= 1;
    (grid[log.note("a", 0)][0].0, grid[log.note("b", 0)][0].1) = log.note("both", (grid[0][0].0, Wrapping(0)));
    (grid.1.1, log.0.take())
});

same!(receivers_and_patterns {
    let mut people = vec![Person::default(); 2];
    people[0].name.push('x');
    people[1].name += "y";
    let Person { ref mut age, .. } = people[1];
    *age += 1;
    std::mem::take(&mut people[0].age);
    (people[0].name.len(), people[1].name[..1].to_owned(), people)
});

same!(slices_borrow_field_by_field {
    let pairs: &mut [(u8, u8)] = &mut [(1, 2), (0, 0)];
    let first = &mut pairs[0].0;
    pairs[0].1 += 1;
    *first = pairs[0].1;
    pairs[pairs.len() - 1].0 = 9;
    let mut sums = [Wrapping(1), Wrapping(2)];
    sums[0] += sums[1];
    (pairs.to_vec(), sums)
});

same!(maps_strings_and_smart_pointers {
    let people = HashMap::from([("ada".to_owned(), Person { name: "Ada".into(), age: 36 })]);
    let shared: Rc<[(u8, u8)]> = Rc::new([(1, 2)]);
    let cell = RefCell::new(vec![vec![0; 2]; 2]);
    cell.borrow_mut()[1][0] = shared[0].1;
    cell.borrow_mut()[1][..].reverse();
    (people["ada"].age, people[&"ADA".to_lowercase()].name[1..].len(), cell.take())
});

same!(coercions_and_reborrows {
    let mut shown: Vec<Box<dyn std::fmt::Debug>> = vec![Box::new(0), Box::new(0)];
    shown[0] = if shown.is_empty() { Box::new(1) } else { Box::new("one") };
    let mut number = 1;
    let mut holders = vec![(&mut number,)];
    u8::clone_from(holders[0].0, &2);
    *holders[0].0 += 1;
    let mut steps = [(|| number += 1,)];
    (steps[0].0)();
    (shown, number)
});

same!(temporaries_and_moved_keys {
    struct ByName(Person);
    impl Index<String> for ByName {
        type Output = Person;
        fn index(&self, _: String) -> &Person {
            &self.0
        }
    }
    let (tables, key) = ([ByName(Person::default())], String::new());
    let extended = &std::iter::repeat_n((1, 2), 2).collect::<Vec<_>>()[1].1;
    (tables[0][key].age, *extended)
});

same!(constants {
    const PAIRS: [(usize, usize); 1] = [(2, 3)];
    const fn second() -> usize {
        PAIRS[0].1
    }
    let table: [u8; PAIRS[0].0] = [0; PAIRS[0].0];
    (table, const { PAIRS[0].0 }, second())
});

same!(assertion_messages {
    let pairs = std::hint::black_box([(1, 2)]);
    let failure = std::panic::catch_unwind(|| assert!(pairs[0].0 > 1)).unwrap_err();
    failure.downcast_ref::<&str>().copied()
});

same!(operands_that_name_their_container {
    type Function = Box<dyn Fn(u32) -> u32>;
    let slots: &mut [Option<Function>] = &mut [None];
    slots[slots.len() - 1] = Some(Box::new(|x| x.pow(2)));

    let (mut other, mut number) = (0, 0);
    let x = &mut number;
    let mut borrows = [&mut other];
    borrows[borrows.len() - 1] = x;
    *borrows[0] += 1;
    *x += 1;

    let (mut sums, mut i) = ([Wrapping(0); 3], 0);
    sums[i + sums.len() - 3] += { i += 1; Wrapping(i) };

    let (name, mut names) = (RefCell::new(String::from("ab")), [""; 1]);
    names[names.len() - 1] = { let _ = names; "" };
    (slots[0].as_ref().unwrap()(3), number, sums, name, names)
});

same!(a_temporary_outlives_its_store {
    let name = RefCell::new(String::from("ab"));
    let mut names = [""; 1];
    let view = &mut names;
    view[view.len() - 1] = name.borrow().as_str();
    name.take()
});

same!(packed_fields {
    #[repr(C, packed)]
    struct At { row: usize, column: usize, steps: [[u32; 2]; 2] }
    let (grid, mut at) = ([vec![7u8]], At { row: 0, column: 0, steps: [[0; 2]; 2] });
    at.steps[1][at.row] = 3;
    at.steps[1][0] += 1;
    (grid[at.row][at.column], { at.steps[1][0] })
});

same!(closures_keep_their_types_and_captures {
    struct Two { left: Vec<(u8, u8)>, right: Vec<(u8, u8)> }
    fn seconds(pairs: &[(u8, u8)]) -> impl Fn(usize) -> u8 {
        |i| pairs[i].1
    }
    fn setter(rows: &mut [[u8; 2]]) -> impl FnMut(usize) {
        |i| rows[i][1] = 1
    }
    let mut two = Two { left: vec![(1, 2)], right: vec![(3, 4)] };
    let mut bump = |i: usize| two.left[i].0 += 1;
    two.right[0].0 = 9;
    bump(0);
    let (mut rows, mut only) = ([[0; 2]], [None]);
    setter(&mut rows)(0);
    only[0] = Some(|| 5);
    let second = seconds(&two.left)(0);
    (second, two.left, two.right, rows, only[0].unwrap()())
});

same!(keys_are_coerced_and_keep_their_temporaries {
    struct Names;
    impl Index<&str> for Names {
        type Output = (u8,);
        fn index(&self, _: &str) -> &(u8,) {
            &(1,)
        }
    }
    let maps = [HashMap::from([("a".to_owned(), (2,))])];
    (Names[&"A".to_lowercase()].0, maps[0][&"A".to_lowercase()].0, maps[0]["A".to_lowercase().as_str()])
});

same!(statics_constants_and_configured_code {
    const TABLE: [[u8; 2]; 1] = [[1, 2]];
    static mut SCRATCH: [[u8; 2]; 1] = [[0; 2]];
    let row = std::hint::black_box(0);
    #[cfg(any())]
    let missing = TABLE[row][0];
    let picked = match row {
        #[cfg(any())]
        0 => TABLE[row][0],
        _ => TABLE[row][1] + [[3]][row][0],
    };
    // SAFETY: nothing else uses the static.
    #[allow(unsafe_code)]
    let kept = unsafe {
        SCRATCH[row][1] = picked;
        SCRATCH[row][1] += 1;
        SCRATCH[row][1]
    };
    (picked, kept)
});

mod under_forbid {
    #![forbid(unused, unreachable_code, unused_imports, unsafe_code)]

    #[test]
    #[aram::aram]
    fn nothing_needs_an_allow() {
        let a: &mut [[u64; 1]] = &mut [[0]];
        a[0][0] = 1;
        a[0][0] += a[0][0];
        assert_eq!(a[0][0], 2);
    }
}
