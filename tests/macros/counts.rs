//! The first promise of `#[aram]`: every access is counted exactly once.

use std::ops::AddAssign;

use aram::prelude::*;

use crate::support::counting;

#[derive(Clone, Copy, Debug, Default, PartialEq, Element)]
#[repr(C)]
struct Row {
    id: u64,
    wide: Halves,
    cells: [u64; 4],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Element)]
#[repr(transparent)]
struct Halves([u64; 2]);

type Words = Array<u64, Counting<Ram>>;

/// Runs the body under `#[aram]` on words `a` = 0..8 and rows `r`, and checks reads and writes.
macro_rules! costs {
    ($name:ident, $expected:expr, |$a:ident, $r:ident| $body:expr) => {
        #[test]
        #[aram]
        fn $name() {
            let memory = counting(64, 10);
            let $a: &mut Words = &mut memory.array_from_fn(8, |i| i as u64).unwrap();
            let $r = &mut memory.zeroed::<Row>(4).unwrap();
            let (_, counts) = memory.measure(|| $body);
            assert_eq!((counts.reads, counts.writes), $expected);
        }
    };
}

costs!(read, (1, 0), |a, _r| a[3]);
costs!(write, (0, 1), |a, _r| a[3] = 1);
costs!(compound, (1, 1), |a, _r| a[3] <<= 1);
costs!(nested_index, (3, 1), |a, _r| a[a[a[1] as usize] as usize] = a[2]);
costs!(nested_compound, (3, 1), |a, _r| a[a[1] as usize] += a[2]);
costs!(destructuring, (2, 2), |a, _r| (a[0], _, [a[1], ..]) = (a[1], 5, [a[0], 1, 2]));
costs!(struct_destructuring, (0, 1), |a, _r| Row { id: a[0], .. } = Row::default());
costs!(whole_element, (7, 7), |_a, r| r[0] = r[1]);
costs!(field, (2, 1), |_a, r| r[0].id += r[1].id);
costs!(wide_field, (2, 2), |_a, r| r[0].wide = r[1].wide);
costs!(nested_field, (1, 1), |_a, r| r[0].wide.0[1] = r[1].wide.0[0]);
costs!(inner_index, (4, 4), |_a, r| for j in 0..4 {
    r[0].cells[3 - j] = r[1].cells[j]
});
costs!(computed_inner_index, (2, 0), |a, r| r[0].cells[a[1] as usize]);
costs!(parenthesised, (1, 1), |_a, r| (r[0]).id = (r[1]).id);
costs!(receiver, (1, 0), |_a, r| r[0].id.count_ones());
costs!(scrutinee, (1, 0), |_a, r| match r[0].id {
    0 => 1,
    other => other,
});
costs!(reference, (1, 0), |_a, r| Some(&r[0].id).is_some());
costs!(in_assert, (3, 0), |a, r| {
    assert!(r[0].id < a[1]);
    assert_eq!(r[1].id, 0, "{}", r[2].id)
});
costs!(in_format, (2, 0), |a, r| format!("{} {x}", r[0].id, x = a[1]));
costs!(in_vec_and_matches, (3, 0), |_a, r| (vec![r[0].id; 3], matches!(r[0].id, 0 if r[1].id == 0)));
costs!(in_closure, (3, 3), |a, _r| (0..3).for_each(|i| a[i] += 1));
costs!(through_alias_and_view, (1, 2), |a, _r| {
    let b = &mut *a;
    b[0] = 1;
    b.view_mut(2..)[1] += 1
});
costs!(through_containers, (2, 2), |a, r| {
    let (mut x, y) = (vec![a], [(r,)]);
    x[0][1] += 1;
    y[0].0[1].id += 1
});

#[test]
#[aram]
fn indices_are_evaluated_once() {
    let memory = counting(64, 10);
    let mut arrays = vec![memory.zeroed::<Row>(8).unwrap(), memory.zeroed(8).unwrap()];
    let mut calls = 0;
    let mut next = || {
        calls += 1;
        calls
    };
    arrays[next()][next()].cells[next()] += 5;
    assert_eq!((calls, arrays[1][2].cells), (3, [0, 0, 0, 5]));
}

struct Stack<M: Memory> {
    items: Array<u64, M>,
    len: usize,
}

#[aram]
impl<M: Memory> Stack<M> {
    fn push(&mut self, item: u64) {
        self.items[self.len] = item;
        self.len += 1;
    }

    #[aram]
    fn double_top(&mut self) {
        self.items[self.top()] *= 2;
    }

    fn top(&self) -> usize {
        self.len - 1
    }
}

#[test]
fn impl_blocks_are_rewritten_once() {
    let memory = counting(64, 10);
    let mut stack = Stack { items: memory.zeroed(2).unwrap(), len: 0 };
    let ((), counts) = memory.measure(|| {
        stack.push(21);
        stack.double_top();
    });
    assert_eq!((counts.reads, counts.writes, stack.items[0]), (1, 2, 42));
}

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Pair<A, B>(A, B);

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Tile<T, const N: usize>([T; N]);

#[test]
fn a_generic_element_describes_its_layout() {
    let mut layout = String::new();
    Tile::<Pair<u8, f32>, 3>::describe(&mut layout);
    assert_eq!(layout, "{0:[{0:u8,1:f32};3]}");
}

#[aram]
fn accumulate<T: Element + AddAssign, M: Memory>(pairs: &mut Slice<Pair<u8, T>, M>, sums: &mut Slice<T, M>) {
    pairs[0].1 = pairs[1].1;
    sums[0] += pairs[0].1;
    sums[1] += sums[0];
}

#[test]
fn generic_and_packed_elements() {
    let memory = counting(64, 10);
    let mut pairs = memory.array_from(&[Pair(1, 2.0), Pair(3, 4.0)]).unwrap();
    let mut sums = memory.array_from(&[1.0, 1.0]).unwrap();
    let ((), counts) = memory.measure(|| accumulate(&mut pairs, &mut sums));
    assert_eq!((counts.reads, counts.writes, sums.to_vec()), (5, 3, vec![5.0, 6.0]));
}

#[test]
#[aram]
fn small_arrays_add_to_time_alone() {
    let memory = counting(64, 10);
    let (mut small, large) = (memory.small::<u64>(4).unwrap(), memory.zeroed::<u64>(4).unwrap());
    let ((), counts) = memory.measure(|| {
        small.copy_from(&large);
        small[0] += 1;
    });
    assert_eq!((counts.cost(10), counts.time(10), counts.small_peak), (4, 10, 4));
}

macro_rules! scale {
    ($name:ident, $index:expr, $factor:expr) => {
        #[aram]
        fn $name<M: Memory>(a: &mut Slice<u64, M>) {
            let (element, operand0) = (1, 100);
            a[$index * 2] = $factor * a[element] + operand0;
            a[a[0] as usize] = operand0;
            assert_eq!($index * 2, 4);
        }
    };
}
scale!(scale_from_macro_rules, 1 + 1, 2 + 3);

#[test]
fn precedence_and_hygiene_survive_macro_rules() {
    let mut a = Ram::default().array_from(&[0, 7, 0, 0, 0]).unwrap();
    scale_from_macro_rules(&mut a);
    assert_eq!(a.to_vec(), [100, 7, 0, 0, 135]);
}

costs!(row_length, (0, 0), |_a, r| (r[0].cells.len(), r[1].wide.0.is_empty()));
costs!(part_of_a_row, (2, 0), |_a, r| r[0].cells[1..3].iter().sum::<u64>());
costs!(inner_call, (3, 1), |a, r| r[0].cells[usize::from(a[1] > 0)] += r[1].cells[[2].len()]);
costs!(index_of_inferred_type, (1, 2), |a, _r| (a[3u8.into()] = 1, a[4u8.into()] += 1));
costs!(ranges, (3, 4), |a, _r| {
    let range = 2..6;
    a[range][1..=2].fill(7);
    a[4..][0] += 1;
    let mut rest = &a[..];
    while rest.len() > 2 {
        rest = &rest[1..];
    }
    let sum: u64 = rest.iter().sum();
    let head = &mut a[..1];
    head[0] = sum;
});
costs!(copy_of_a_range, (5, 2), |a, _r| {
    let (mut low, high) = a.split_at_mut(4);
    low[..2].copy_from_slice(&high[1..3]);
    [0; 3].copy_from_slice(&high[1..]);
});
costs!(reference_patterns, (8 + 6, 0), |a, _r| {
    let mut sum = 0;
    for &x in a.iter() {
        sum += x;
    }
    for (i, (&x, &y)) in a[1..4].iter().zip(&a[..3]).enumerate().rev() {
        sum += i as u64 * x * y;
    }
    assert_eq!(sum, 28 + 2 + 12);
});

#[test]
#[aram]
fn a_row_costs_its_entry_whatever_the_index() {
    let memory = counting(64, 10);
    let (mut best, weight) = (memory.zeroed::<[u64; 1000]>(11).unwrap(), [10; 11]);
    let ((), counts) = memory.measure(|| {
        for i in 1..best.len() {
            for w in weight[i]..best[0].len() {
                best[i][w] = best[i - 1][w].max(best[i - 1][w - weight[i]] + 1);
            }
        }
        best[0][usize::from(3u8)] = 1;
    });
    assert_eq!((counts.reads, counts.writes, best[10][999]), (19_800, 9_901, 10));
}

#[test]
#[aram]
fn a_table_costs_one_access_an_entry() {
    let memory = counting(64, 10);
    let mut table = memory.table::<Row>(3, 2).unwrap();
    let ((), counts) = memory.measure(|| {
        table[2][1].id = 5;
        table[(1, 0)].cells[3] += table[(2, 1)].id;
        table[0][0].id = table[1][0].cells[table[0].len() + 1];
    });
    assert_eq!((counts.reads, counts.writes, table.entries()[0].id), (3, 3, 5));
    assert!(std::panic::catch_unwind(|| Ram::default().table::<u8>(3, 2).unwrap()[(0, 2)]).is_err());
}
