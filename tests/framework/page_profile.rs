//! Profiles, budgets and flame graphs in pages.

use aram::{
    CacheConfig, Counts, Eviction, Region,
    compare::Comparison,
    prelude::*,
    profile::{Profile, Width},
    testing::Budget,
};
use proptest::prelude::*;

use crate::{
    panic_message,
    support::{model, seeded},
};

fn paged() -> Profiling<Paged<Ram>> {
    Profiling::with_stacks(Paged::new(Ram::new(model(1024, 10).with_page_bytes(4096).unwrap())))
}

/// Each step is what to do, to which array, where, and how much.
fn run<M: Memory>(memory: &M, steps: &[(u8, usize, usize, usize)]) {
    let (mut own, mut small) = ([0; 150], Vec::new());
    let mut arrays = [(); 3].map(|()| memory.zeroed::<[u8; 12]>(100).unwrap());
    for &(action, array, at, len) in steps {
        let (array, range) = (&mut arrays[array], at..(at + len).min(100));
        match action {
            0 | 1 => array.set(at, [1; 12]),
            2 => _ = array[at],
            3 => array.view_mut(range.clone()).copy_from_slice(&vec![[2; 12]; range.len()]),
            4 => _ = array.view(range).to_vec(),
            5 => *array = memory.zeroed(100).unwrap().named(&len.to_string()),
            6 => small.extend(memory.small::<u64>(len).ok()),
            7 => _ = small.pop(),
            _ => memory.phase("lent", || memory.lend_mut(&mut own).view_mut(..len).fill(3u64)),
        }
    }
    // Otherwise their dirty pages would all be dropped.
    std::mem::forget(arrays.into_iter().next());
}

fn assert_adds_up(profile: &Profile, counts: Counts) {
    for entries in [profile.lines(), profile.arrays(), profile.phases()] {
        let sum = entries
            .iter()
            .fold((0, 0), |(reads, writes), it| (reads + it.page_reads, writes + it.page_writes));
        assert_eq!(sum, (counts.reads, counts.writes));
        assert!(
            entries.iter().filter_map(|entry| profile.fullness(entry)).all(|full| full > 0.0 && full <= 1.0)
        );
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn rows_add_up_to_what_the_cache_counts(
        steps in prop::collection::vec((0..9u8, 0..3usize, 0..100usize, 0..70usize), 0..80),
        (page, ways, flags) in (3..9u32, 0..3usize, 0..4u8),
    ) {
        let ram = Ram::new(model(128, 10).with_page_bytes(1 << page).unwrap());
        let memory = Profiling::new(Paged::new(ram.clone()));
        let ((_, counts), profile) = memory.measure(|| memory.inner().measure(|| run(&memory, &steps)));
        assert_adds_up(&profile, counts);

        let eviction = [Eviction::Lru, Eviction::CleanFirst][usize::from(flags & 1)];
        let config = CacheConfig::new(ram.model()).line_bytes(1 << page).eviction(eviction).discard_freed(flags > 1);
        let config = if ways == 0 { config } else { config.ways(ways) };
        let memory = Profiling::new(Counting::new(Cached::with_config(ram, config).unwrap()));
        let (((), profile), counts) = memory.inner().inner().measure(|| memory.measure(|| run(&memory, &steps)));
        assert_adds_up(&profile, counts);
    }
}

#[aram]
#[inline(never)]
fn put<M: Memory>(array: &mut Slice<u64, M>, at: usize) {
    array[at] = 1;
}

#[inline(never)]
fn in_order<M: Memory>(array: &mut Slice<u64, M>) {
    (0..2048).for_each(|i| put(array, i));
    std::hint::black_box(array);
}

#[inline(never)]
fn scattered<M: Memory>(array: &mut Slice<u64, M>) {
    (0..2048).for_each(|i| put(array, i % 4 * 512 + i / 4));
    std::hint::black_box(array);
}

#[test]
fn scattered_writes_get_the_blame_and_so_do_their_callers() {
    let memory = paged();
    let [mut queue, mut marks] = ["queue", "marks"].map(|name| memory.zeroed(2048).unwrap().named(name));
    let ((), profile) = memory.measure(|| {
        in_order(&mut queue);
        scattered(&mut marks);
    });
    let rows: Vec<_> =
        profile.arrays().iter().map(|it| (&*it.name, it.page_writes, profile.fullness(it))).collect();
    assert_eq!(rows, [("marks", 2048, Some(1.0 / 512.0)), ("queue", 4, Some(1.0))]);
    let image = profile.flame_graph("<writes>", Width::Writes).unwrap();
    for part in ["scattered (2,048 pages written", "in_order (4 pages written", "&lt;writes&gt;"] {
        assert!(image.contains(part), "{part}");
    }
}

#[test]
fn budgets_hold_pages_and_recorded_costs() {
    let memory = paged();
    let mut array = memory.zeroed(2048).unwrap();
    let budget = Budget::new().page_reads(4).page_writes(4).recorded("in_order", 5);
    budget.assert(&memory, || in_order(&mut array));
    assert!(
        panic_message(|| budget.assert(&memory, || scattered(&mut array))).contains("pages written = 2048")
    );
    if std::env::var_os("ARAM_RECORD").is_none() {
        let message =
            panic_message(|| Budget::new().recorded("in_order", 5).assert(&memory, || scattered(&mut array)));
        assert!(
            message.contains("page_writes rose from 4 to 2048") && message.contains("page_profile.rs:"),
            "{message}"
        );
        assert!(
            panic_message(|| Budget::new().recorded("none", 5).assert(&memory, || ()))
                .contains("ARAM_RECORD=1")
        );
    }
    assert!(
        panic_message(|| budget.assert(&Profiling::new(Ram::default()), || ())).contains("around `Paged`")
    );
}

#[test]
fn a_comparison_takes_its_own_agreement_and_shows_the_difference() {
    let compare = || {
        let answer = |last: f64| {
            move |trial: &aram::compare::Trial| Ok(trial.measure(|| [vec![0.5; 200], vec![last]].concat()))
        };
        Comparison::new("reals").add("first", answer(0.3)).add("second", answer(0.1 + 0.2))
    };
    let reason =
        |comparison: Comparison<Vec<f64>>| comparison.run(model(8, 2)).err().map(|error| error.to_string());
    assert!(reason(compare()).unwrap().contains("0.5, 0.30000000000000004]"));
    assert_eq!(reason(compare().agree_when(|a, b| a.len() == b.len())), None);
    assert_eq!(reason(compare().items_agree_when(|a: &f64, b| (a - b).abs() < 1e-9)), None);
    assert!(reason(compare().items_agree_when(f64::eq)).unwrap().contains("first gives 0.3 as item 200"));
}

#[test]
fn a_region_wears_its_cells_and_clears_only_what_may_be_read() {
    let memory = Profiling::new(Region::new(model(8, 10), vec![7u8; 4096].leak()));
    let ((), profile) =
        memory.measure(|| (1..=1000u64).for_each(|i| drop(memory.array_from_fn(4, |_| i).unwrap())));
    assert_eq!(
        (profile.wear().unwrap().most, profile.totals().writes, profile.totals().reads),
        (1000, 4000, 0)
    );
    let [first, _second] = [(); 2].map(|()| memory.zeroed::<u8>(1024).unwrap());
    assert!(first.iter().all(|byte| byte == 0));
    drop(first);
    assert_eq!((memory.inner().free_bytes(), memory.inner().longest_free_bytes()), (3072, 2048));
    assert!(memory.uncleared::<u8>(2049).unwrap_err().to_string().contains("large memory"));
}
