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
