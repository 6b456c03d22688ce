//! Sorting and selection against those of the standard library, and against a radix sort.

use std::{alloc::Layout, any::type_name, cmp::Ordering};

use aram::{Block, Context, Error, Event, prelude::*, sort};
use voracious_radix_sort::RadixSort;

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, timed},
};

#[derive(Clone, Copy)]
pub enum Job {
    /// `sort::auto`, whose time includes allocating the output. The peers need none.
    Auto,
    Unstable,
    Stable,
    Median,
}

pub const JOBS: [(&str, Job); 4] = [
    ("sort", Job::Auto),
    ("sort-unstable", Job::Unstable),
    ("sort-stable", Job::Stable),
    ("select-nth", Job::Median),
];

pub fn draw(race: &mut Race) {
    for job in JOBS {
        race.problem(job.0, 7, |draw, problem| {
            let len = draw.size(10..=20_000_000);
            let keys = draw.keys(len);
            match draw.pick(&["u64", "u32", "f64", "record"]) {
                "u64" => problem.add(&Sorting::<u64>::new(job, keys)),
                "u32" => problem.add(&Sorting::<u32>::new(job, keys)),
                "f64" => problem.add(&Sorting::<f64>::new(job, keys)),
                _ => problem.add(&Sorting::<Record>::new(job, keys)),
            }
        });
    }
}

pub fn add_to(suite: &mut Suite) {
    let uniform = || Sorting::<u64>::new(JOBS[0], ("uniform", Draw::fixed().keys_of("uniform", 1 << 20)));
    suite.add(&uniform());
    suite.add(&InPages(uniform()));
}

/// A key and its payload.
type Record = [u64; 2];

/// The methods that take an order are given `compare`, unless the type has one of its own.
pub trait Key: Element {
    const RADIX_SORT: Option<fn(&mut [Self])> = None;

    fn new(bits: u64) -> Self;
    fn bits(self) -> u64;
    fn compare(&self, other: &Self) -> Ordering;

    fn auto<M: Memory>(input: &Slice<Self, M>, output: &mut Slice<Self, M>) -> Result<(), Error> {
        sort::auto_by(input, output, Self::compare)
    }

    fn sort<M: Memory>(values: &mut Slice<Self, M>, is_stable: bool) {
        if is_stable { values.sort_by(Self::compare) } else { values.sort_unstable_by(Self::compare) }
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Key for $integer {
            const RADIX_SORT: Option<fn(&mut [Self])> = Some(|keys| keys.voracious_sort());

            fn new(bits: u64) -> Self {
                bits as Self
            }

            fn bits(self) -> u64 {
                self.into()
            }

            fn compare(&self, other: &Self) -> Ordering {
                self.cmp(other)
            }

            fn auto<M: Memory>(input: &Slice<Self, M>, output: &mut Slice<Self, M>) -> Result<(), Error> {
                sort::auto(input, output)
            }

            fn sort<M: Memory>(values: &mut Slice<Self, M>, is_stable: bool) {
                if is_stable { values.sort() } else { values.sort_unstable() }
            }
        }
    )*};
}

integers!(u32 u64);

impl Key for f64 {
    const RADIX_SORT: Option<fn(&mut [Self])> = Some(|keys| keys.voracious_sort());

    fn new(bits: u64) -> Self {
        bits.cast_signed() as f64
    }

    fn bits(self) -> u64 {
        self.to_bits()
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.total_cmp(other)
    }
}

impl Key for Record {
    fn new(bits: u64) -> Self {
        [bits, !bits]
    }

    fn bits(self) -> u64 {
        self[1]
    }

    fn compare(&self, other: &Self) -> Ordering {
        self[0].cmp(&other[0])
    }
}

pub struct Sorting<K> {
    name: String,
    job: Job,
    keys: Vec<K>,
}

impl<K: Key> Sorting<K> {
    pub fn new((problem, job): (&str, Job), (shape, keys): (&str, Vec<u64>)) -> Self {
        let name = format!("{problem}/{} {}, {shape}", keys.len(), type_name::<K>());
        Self { name, job, keys: keys.into_iter().map(K::new).collect() }
    }

    fn check(&self, result: &[K]) -> Vec<Check> {
        let ordered = if matches!(self.job, Job::Median) { &result[result.len() / 2..][..1] } else { result };
        vec![digest(ordered.iter().map(|key| key.bits()))]
    }

    fn peer(&self, name: &'static str, sort: fn(&mut [K])) -> Peer<'_> {
        Peer::new(name, move |stopwatch| {
            let mut keys = self.keys.clone();
            timed(stopwatch, || sort(&mut keys));
            self.check(&keys)
        })
    }
}

impl<K: Key> Workload for Sorting<K> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let (mut keys, len) = (memory.array_from(&self.keys).unwrap(), self.keys.len());
        let output = timed(stopwatch, || {
            match self.job {
                Job::Auto => {
                    let mut output = memory.zeroed(len).unwrap();
                    return K::auto(&keys, &mut output).ok().map(|()| output);
                }
                Job::Unstable | Job::Stable => K::sort(&mut keys, matches!(self.job, Job::Stable)),
                Job::Median => _ = keys.select_nth_unstable_by(len / 2, K::compare),
            }
            None
        });
        self.check(&output.unwrap_or(keys).to_vec())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let standard = match self.job {
            Job::Auto | Job::Unstable => self.peer("sort_unstable", |keys| keys.sort_unstable_by(K::compare)),
            Job::Stable => self.peer("sort", |keys| keys.sort_by(K::compare)),
            Job::Median => self.peer("select_nth_unstable", |keys| {
                _ = keys.select_nth_unstable_by(keys.len() / 2, K::compare)
            }),
        };
        let radix = K::RADIX_SORT.filter(|_| matches!(self.job, Job::Auto | Job::Unstable));
        [standard].into_iter().chain(radix.map(|sort| self.peer("voracious_radix_sort", sort))).collect()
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
