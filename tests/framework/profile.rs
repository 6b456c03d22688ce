//! Profiles.

use aram::{prelude::*, profile::Entry};

fn figures(entries: &[Entry]) -> Vec<(&str, u64, u64, u64)> {
    entries.iter().map(|entry| (&*entry.name, entry.reads, entry.writes, entry.unchanged_writes)).collect()
}

#[test]
#[aram]
fn costs_go_to_their_line_array_and_phase() {
    let memory = Profiling::new(Ram::default());
    let values = memory.array_from_fn(100, |i| i as u64 % 2).unwrap().named("values");
    let first = line!();
    let ((), profile) = memory.measure(|| {
        let mut sums = memory.zeroed::<u64>(4).unwrap().named("sums");
        for i in 0..100 {
            let value = values[i];
            memory.phase("outer", || memory.phase("inner", || sums[2] += value));
        }
        memory.phase("outer", || sums.copy_from_slice(&[0, 1, 50, 0]));
    });
    let line = |offset| format!("{}:{}", file!(), first + offset);
    assert_eq!(
        figures(profile.lines()),
        [(&*line(5), 100, 100, 50), (&line(4), 100, 0, 0), (&line(7), 0, 4, 3)]
    );
    assert_eq!(figures(profile.arrays()), [("sums", 100, 104, 53), ("values", 100, 0, 0)]);
    assert_eq!(
        figures(profile.phases()),
        [("outer/inner", 100, 100, 50), ("(no phase)", 100, 0, 0), ("outer", 0, 4, 3)]
    );
    let wear = profile.wear().unwrap();
    assert_eq!((wear.words, wear.mean, wear.median, wear.percentile_99), (4, 26.0, 1, 101));
    assert_eq!((wear.most, &*wear.array, wear.offset), (101, "sums", 16));
}

#[test]
fn narrow_values_wear_the_word_that_they_share() {
    let memory = Profiling::new(Ram::default());
    let _bytes = memory.array_from(&[1u8; 12]).unwrap().named("named late");
    let profile = memory.profile();
    let wear = profile.wear().unwrap();
    assert_eq!((wear.words, wear.most, &*wear.array), (2, 8, "named late"));
}

#[test]
fn the_wear_of_a_freed_array_stays_in_the_profile() {
    let memory = Profiling::new(Ram::default());
    let [mut before, mut freed, mut after] = [3, 1000, 5].map(|len| memory.zeroed::<u64>(len).unwrap());
    (0..4).for_each(|_| freed.fill(1));
    before.fill(1);
    after.fill(1);
    let live = memory.profile();
    drop(freed);
    assert_eq!(memory.profile(), live);
    after.fill(2);
    let wear = memory.profile().wear().cloned().unwrap();
    assert_eq!((wear.words, wear.mean, wear.most), (1008, 4013.0 / 1008.0, 4));
}

#[test]
fn without_hooks_a_closure_is_refused_and_not_run() {
    let error = aram::instrument(&Counting::new(Ram::default()), || panic!("it ran")).unwrap_err();
    assert!(error.to_string().contains("`aram profile test`"), "{error}");
}

#[test]
fn counts_and_profiles_survive_serde_and_a_model_is_checked() {
    let memory = aram::Profiling::new(aram::Ram::new(aram::Model::new(64, 7).unwrap()));
    let (_, profile) = memory.measure(|| memory.phase("fill", || memory.array_from(&[1u64, 2]).map(drop)));
    let text = serde_json::to_string(&profile).unwrap();
    assert_eq!(serde_json::from_str::<aram::profile::Profile>(&text).unwrap(), profile);
    assert_eq!(serde_json::to_value(profile.totals()).unwrap()["writes"], 2);
    let error = serde_json::from_str::<aram::profile::Profile>(&text.replace("\"omega\":7", "\"omega\":0"))
        .unwrap_err();
    assert!(error.to_string().contains("must be at least 1"), "{error}");
}
