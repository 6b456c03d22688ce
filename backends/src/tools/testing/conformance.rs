//! What every backend must do.

use aram_core::{Error, Memory, Model};
use aram_macros::{Element, aram};

use super::Probe;
use crate::Ram;

const SMALL_WORDS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Element)]
#[repr(C, align(64))]
struct Wide {
    key: u64,
    rest: [u64; 7],
}

fn model() -> Model {
    Model::new(SMALL_WORDS, 7).expect("both are positive")
}

/// Runs the conformance suite on the backend that `create` makes for a model.
///
/// It checks that the backend reports that model and enforces its budget; that its arrays start
/// as zeroes, are aligned, keep what is written and do not overlap; and that an absurd size is an
/// error. For a backend that wraps another, use [`assert_wrapper_conforms`].
///
/// ```
/// aram::testing::assert_backend_conforms(aram::Ram::new);
/// ```
///
/// # Panics
/// At the first check that fails.
pub fn assert_backend_conforms<M: Memory>(mut create: impl FnMut(Model) -> M) {
    let memory = create(model());
    assert_eq!(memory.model(), model(), "the backend must report the model that it was made for");
    // The second round gets whatever the first one freed.
    for _ in 0..2 {
        check_storage(&memory).expect("the backend must give blocks of the size and alignment asked for");
    }
    assert_eq!(exercise(&memory).ok(), exercise(&Ram::new(model())).ok(), "results must be those of `Ram`");
    assert!(memory.zeroed::<u64>(usize::MAX / 32).is_err(), "an absurd size must be an error");

    let all = memory.small::<u64>(SMALL_WORDS).expect("all of the budget must be free");
    let refused = memory.clone().small::<u8>(1);
    assert!(matches!(refused, Err(Error::SmallMemoryExhausted { .. })), "clones must share one budget");
    assert_eq!(create(model()).small_free(), SMALL_WORDS, "two memories must not share a budget");
    drop(all);
    assert_eq!(memory.small_free(), SMALL_WORDS, "a dropped array must return its share of the budget");
}

/// Runs [`assert_backend_conforms`] on the wrapper that `wrap` makes, and checks that it shares
/// the context of the backend it wraps, and passes every allocation and event on to it.
///
/// ```
/// aram::testing::assert_wrapper_conforms(aram::Counting::new);
/// ```
///
/// # Panics
/// At the first check that fails.
pub fn assert_wrapper_conforms<M: Memory>(mut wrap: impl FnMut(Probe) -> M) {
    assert_backend_conforms(|model| wrap(Probe::new(model)));
    let [bare, wrapped] = [(); 2].map(|()| Probe::new(model()));
    let wrapper = wrap(wrapped.clone());
    let held = [&wrapped, &bare].map(|probe| probe.small::<u64>(1));
    assert!(wrapper.small_free() < SMALL_WORDS, "a wrapper must return the context of the backend it wraps");
    drop(held);
    assert_eq!(exercise(&wrapper).ok(), exercise(&bare).ok(), "results must not change");
    let (seen, expected) = (wrapped.calls(), bare.calls());
    if let Some(at) = (0..seen.len().max(expected.len())).find(|&at| seen.get(at) != expected.get(at)) {
        let [seen, expected] =
            [&seen, &expected].map(|calls| calls.get(at).map_or("nothing", String::as_str));
        panic!("a wrapper must pass every event on: the inner backend got {seen} in place of {expected}");
    }
}

fn check_storage<M: Memory>(memory: &M) -> Result<(), Error> {
    let mut arrays = Vec::new();
    for (len, mark) in [0, 1, 7, 64, 4095, 4097, 512 << 10].into_iter().zip(1u8..) {
        let mut array = memory.zeroed::<u8>(len)?;
        assert!(array.to_vec().iter().all(|&byte| byte == 0), "a new array must read as zeroes");
        array.copy_from_slice(&vec![mark; len]);
        arrays.push((array, vec![mark; len]));
        let mut wide = memory.zeroed::<Wide>(len.min(3))?;
        wide.fill(Wide { key: u64::MAX, rest: [u64::MAX; 7] });
    }
    assert!(
        arrays.iter().all(|(array, written)| array.to_vec() == *written),
        "arrays must keep their own contents"
    );
    Ok(())
}

/// Makes every kind of event, and returns the values that result.
#[aram]
fn exercise<M: Memory>(memory: &M) -> Result<Vec<u64>, Error> {
    let mut words = memory.array_from_fn(300, |i| (i * i) as u64)?.named("words");
    let mut rows = memory.zeroed::<Wide>(4)?.named("rows");
    memory.phase("elements", || {
        for i in 0..rows.len() {
            rows[i].key = words[7 * i];
            rows[i].rest[i] += rows[i].key;
        }
        rows.swap(0, 3);
        memory.progress(1, 2);
    });
    memory.phase("bulk", || {
        let mut block = memory.small::<u64>(100)?;
        block.copy_from(&words.view(50..150));
        block.reverse();
        let (mut low, high) = words.split_at_mut(100);
        low.copy_from(&high.view(100..));
        words.view_mut(200..).copy_from(&block);
        Ok::<(), Error>(())
    })?;
    Ok(words.iter().chain(rows.iter().flat_map(|row| row.rest)).collect())
}
