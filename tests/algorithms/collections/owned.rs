//! Iteration by value, against that by reference.

use aram::collections::{
    BufferedMap, BufferedQueue, HashMap, HashSet, OrderedMap, OrderedSet, PriorityQueue, Vector,
};
use aram::{Error, Memory};

use crate::support::memory::counting;

#[test]
fn it_yields_what_iter_does_and_writes_nothing() -> Result<(), Error> {
    for len in [0, 1, 3000u64] {
        let (memory, keys) = (counting(4096, 10), (0..len).map(|i| i * 7919 % 1009));
        macro_rules! check {
            ($new:expr, |$it:ident, $key:ident| $add:expr) => {{
                let mut $it = $new;
                keys.clone().try_for_each(|$key| $add.map(drop))?;
                let expected: Vec<_> = $it.iter().collect();
                let (found, counts) = memory.measure(|| Vec::from_iter($it));
                assert!(found == expected && counts.writes == 0, "{}", stringify!($new));
            }};
        }
        check!(Vector::new(&memory)?, |it, key| it.push(key));
        check!(HashMap::new(&memory)?, |it, key| it.insert(key, !key));
        check!(HashSet::new(&memory)?, |it, key| it.insert(key));
        check!(OrderedMap::new(&memory)?, |it, key| it.insert(key, !key));
        check!(OrderedSet::new(&memory)?, |it, key| it.insert(key));
        check!(PriorityQueue::new(&memory)?, |it, key| it.push(key));
        check!(BufferedMap::with_small_words(&memory, 300)?, |it, key| it
            .insert(key, !key)
            .and(it.remove(&(key / 3))));

        let (mut queue, mut sorted) =
            (BufferedQueue::with_small_words(&memory, 300)?, Vec::from_iter(keys.clone()));
        keys.clone().try_for_each(|key| queue.push(key))?;
        sorted.sort();
        assert!(queue.into_iter().eq(sorted));
    }
    Ok(())
}

#[test]
fn an_array_reads_only_what_it_yields() {
    let memory = counting(1, 10);
    let mut values = memory.array_from(&[0u64, 1, 2, 3, 4, 5]).unwrap().into_iter();
    let (found, counts) = memory.measure(|| [values.nth(2), values.next_back(), values.next()]);
    assert_eq!((found, values.len(), counts.reads), ([2, 5, 3].map(Some), 1, 3));
}
