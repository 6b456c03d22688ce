//! Sorting against `sort_unstable` and a radix sort.

use std::alloc::Layout;

use aram::{Block, Context, Error, Event, prelude::*, sort};
use voracious_radix_sort::RadixSort;

use crate::{
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, random_keys, timed},
};

pub fn draw(race: &mut Race) {
    race.problem("sort", 1, |_, problem| {
        problem.add(&Sorting { name: "sort/2^20", keys: || random_keys(20) })
    });
}

pub fn add_to(suite: &mut Suite) {
    add::<u64>(suite, "sort/2^20", || random_keys(20));
    add::<u64>(suite, "sort/2^24", || random_keys(24));
    add::<u64>(suite, "sort/2^20, nearly sorted", nearly_sorted);
    add::<u64>(suite, "sort/2^20, 16 distinct", || from_random(|key| key % 16 * 0x0123_4567_89ab_cdef));
    add::<u32>(suite, "sort/2^20, u32", || from_random(|key| key as u32));
    add::<f64>(suite, "sort/2^20, f64", || from_random(|key| key.cast_signed() as f64 / 1e18));
    add::<Record>(suite, "sort/2^20, records by key", || from_random(|key| [key, !key]));
    suite.add(&InPages(Sorting { name: "sort/2^20", keys: || random_keys(20) }));
}

fn add<K: Key>(suite: &mut Suite, name: &'static str, keys: fn() -> Vec<K>) {
    suite.add(&Sorting { name, keys });
}

fn from_random<K>(key: fn(u64) -> K) -> Vec<K> {
    random_keys(20).into_iter().map(key).collect()
}

/// One key in fifty is out of place.
fn nearly_sorted() -> Vec<u64> {
    let (mut keys, places) = (random_keys(20), from_random(|key| key as usize % (1 << 20)));
    keys.sort_unstable();
    places.chunks(2).take(places.len() / 100).for_each(|pair| keys.swap(pair[0], pair[1]));
    keys
}

/// A key and its payload.
type Record = [u64; 2];

type PeerSort<K> = (&'static str, fn(&mut [K]));

trait Key: Element {
    const PEERS: &[PeerSort<Self>];
    fn sort<M: Memory>(input: &Slice<Self, M>, output: &mut Slice<Self, M>) -> Result<(), Error>;
    fn bits(self) -> u64;
}

macro_rules! keys {
    ($($key:ty: $ours:expr, $bits:expr, $($peer:literal = $theirs:expr),+;)*) => {$(
        impl Key for $key {
            const PEERS: &[PeerSort<Self>] = &[$(($peer, $theirs)),+];

            fn sort<M: Memory>(input: &Slice<Self, M>, output: &mut Slice<Self, M>) -> Result<(), Error> {
                $ours(input, output)
            }

            fn bits(self) -> u64 {
                $bits(self)
            }
        }
    )*};
}

keys! {
    u64: sort::auto, u64::from,
        "sort_unstable" = |keys| keys.sort_unstable(),
        "voracious_radix_sort" = |keys| keys.voracious_sort();
    u32: sort::auto, u64::from,
        "sort_unstable" = |keys| keys.sort_unstable(),
        "voracious_radix_sort" = |keys| keys.voracious_sort();
    f64: |input, output| sort::auto_by(input, output, f64::total_cmp), f64::to_bits,
        "sort_unstable" = |keys| keys.sort_unstable_by(f64::total_cmp),
        "voracious_radix_sort" = |keys| keys.voracious_sort();
    Record: |input, output| sort::auto_by_key(input, output, |record: &Record| record[0]), |record: Record| record[1],
        "sort_unstable" = |records| records.sort_unstable_by_key(|record| record[0]);
}

struct Sorting<K> {
    name: &'static str,
    keys: fn() -> Vec<K>,
}

impl<K: Key> Workload for Sorting<K> {
    fn name(&self) -> String {
        self.name.to_owned()
    }

    /// The time includes allocating the output, which the peers do not need.
    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let input = memory.array_from(&(self.keys)()).unwrap();
        let sorted = timed(stopwatch, || {
            let mut output = memory.zeroed(input.len()).unwrap();
            K::sort(&input, &mut output).unwrap();
            output
        });
        vec![digest(sorted.iter().map(K::bits))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let peer = |&(name, sort): &PeerSort<K>| {
            let run = move |stopwatch: Stopwatch| {
                let mut keys = (self.keys)();
                timed(stopwatch, || sort(&mut keys));
                vec![digest(keys.into_iter().map(K::bits))]
            };
            Peer { name, run: Box::new(run) }
        };
        K::PEERS.iter().map(peer).collect()
    }
}

/// The same work under a model with pages of 4 KiB, for which `auto` picks other algorithms.
pub struct InPages<W>(pub W);

impl<W: Workload> Workload for InPages<W> {
    fn name(&self) -> String {
        format!("{}, 4 KiB pages", self.0.name())
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let context = Context::new(memory.model().with_page_bytes(4096).unwrap());
        self.0.ours(&Remodelled { inner: memory.clone(), context }, stopwatch)
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        self.0.peers()
    }
}

#[derive(Clone)]
struct Remodelled<M> {
    inner: M,
    context: Context,
}

impl<M: Memory> Memory for Remodelled<M> {
    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.inner.allocate(layout)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        self.inner.observe(event);
    }
}
