//! The fair machine against a plain model of it, and comparisons on it.

use aram::{CacheConfig, compare::Comparison, prelude::*};
use proptest::prelude::*;

use crate::support::{model, seeded};

const LEN: usize = 50;

/// The cached (array, page, dirty), oldest first.
#[derive(Default)]
struct Reference {
    pages: Vec<(usize, usize, bool)>,
    reads: u64,
    writes: u64,
}

impl Reference {
    fn touch(&mut self, (array, page): (usize, usize), dirty: bool, covered: bool) {
        let known =
            self.pages.iter().position(|it| (it.0, it.1) == (array, page)).map(|at| self.pages.remove(at));
        self.reads += u64::from(known.is_none() && !(dirty && covered));
        self.pages.push((array, page, dirty || known.is_some_and(|it| it.2)));
    }

    fn shrink(&mut self, capacity: usize) {
        while self.pages.len() > capacity {
            self.writes += u64::from(self.pages.remove(0).2);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn counts_are_those_of_a_plain_model(
        (words, log_page) in (1..40usize, 0..4u32),
        steps in prop::collection::vec((0..8u8, 0..3usize, 0..LEN, 1..20usize), 0..100),
    ) {
        let page = 1 << log_page;
        let memory = Paged::new(Ram::new(model(words, 10).with_page_bytes(8 * page).unwrap()));
        let mut arrays = [(); 3].map(|()| memory.zeroed::<u64>(LEN).unwrap());
        let (mut small, mut reference) = (None, Reference::default());
        for (step, array, start, len) in steps {
            let end = LEN.min(start + if step < 4 { 1 } else { len });
            match step {
                6 => {
                    arrays[array] = memory.zeroed(LEN).unwrap();
                    reference.pages.retain(|it| it.0 != array);
                }
                7 => {
                    drop(small.take());
                    small = memory.small::<u64>(len).ok();
                }
                _ if step % 2 == 0 => drop(arrays[array][start..end].to_vec()),
                _ => arrays[array][start..end].copy_from_slice(&vec![1; end - start]),
            }
            let capacity = memory.small_free() / page;
            for touched in (start / page..end.div_ceil(page)).filter(|_| step < 6) {
                let covered = start <= touched * page && end >= LEN.min((touched + 1) * page);
                reference.touch((array, touched), step % 2 == 1, covered);
                reference.shrink(capacity);
            }
            reference.shrink(capacity);
        }
        memory.flush();
        reference.shrink(0);
        prop_assert_eq!((memory.counts().reads, memory.counts().writes), (reference.reads, reference.writes));
    }
}

#[test]
fn scratch_is_dropped_unwritten_but_lent_data_is_not() {
    let (memory, mut own) = (Paged::new(Ram::new(model(64, 10))), [0u64; 5]);
    assert_eq!(memory.measure(|| memory.zeroed::<u64>(5).unwrap().fill(1)).1.writes, 0);
    assert_eq!(memory.measure(|| memory.lend_mut(&mut own).fill(1)).1.writes, 5);
    aram::testing::assert_wrapper_conforms(Paged::new);
    aram::testing::assert_wrapper_conforms(aram::SyncCounting::new);
}

#[test]
fn a_cache_drops_freed_lines_if_asked_and_counts_its_hits() {
    for (discards, ways, writes) in [(false, 64, 7), (true, 64, 2), (false, 4, 7), (true, 4, 2)] {
        let config = CacheConfig::new(model(64, 10)).ways(ways).discard_freed(discards);
        let memory = Cached::with_config(Ram::default(), config).unwrap();
        let (_, counts) = memory.measure(|| {
            let result = memory.array_from(&[1u64, 2]).unwrap();
            memory.array_from(&[0u64; 5]).unwrap().fill(result[0]);
            result
        });
        assert_eq!((counts.writes, counts.small_accesses), (writes, 6));
    }
}

#[test]
fn a_comparison_finds_crossovers_and_wrong_answers() {
    let run = |reads: usize, writes: usize, answer: u8| {
        move |trial: &aram::compare::Trial| {
            let mut words = trial.memory().zeroed::<u64>(1000)?;
            trial.measure(|| (words[..reads].to_vec(), words[1000 - writes..].fill(1)));
            Ok(answer)
        }
    };
    let comparison = Comparison::new("<two>").add("eager", run(100, 50, 1)).add("lazy", run(900, 10, 1));
    let results = comparison.sweep([1, 100].map(|omega| model(8, omega))).unwrap();
    let (axis, crossover) = &results.crossovers()[0];
    assert_eq!((*axis, crossover.at, &*crossover.after), ("ω", 20.0, "lazy"));
    assert!(results.to_html().contains("<h1>&lt;two&gt;</h1>") && results.to_html().contains("<svg"));
    assert!(
        comparison.run(model(8, 100)).unwrap().to_string().contains("lazy costs 0.37 times the Q of eager")
    );

    let error = comparison.add("wrong", run(0, 0, 2)).run(model(8, 1)).unwrap_err();
    assert_eq!(error.to_string(), "the answers differ: eager gives 1, but wrong gives 2");
    assert!(Comparison::new("").add("idle", |_| Ok(())).run(model(8, 1)).is_err());
}
