//! `aram trace`.

use std::fs;

use crate::TestDir;

const RUN: &str = "run sssp --generate grid:30 --algo textbook -M 256";

#[test]
fn replays_and_exports_agree_and_write_back_freed_arrays() {
    let dir = TestDir::with(&[]);
    dir.run(&format!("{RUN} --trace trace"));
    let cache = "--line 64 --ways 4 --policy clean-first";
    let (cached, replayed) = (
        dir.json(&format!("{RUN} --backend cached {cache}")),
        dir.json(&format!("trace replay trace {cache}")),
    );
    for (format, read, write) in
        [("ramulator", "LD ", "ST "), ("dramsim3", " READ ", " WRITE "), ("nvmain", " R ", " W ")]
    {
        let exported = dir.run(&format!("trace export trace --format {format} {cache}"));
        for (key, word) in [("reads", read), ("writes", write)] {
            assert_eq!(replayed[key], exported.matches(word).count(), "{key} in {format}");
        }
    }
    // Hardware does not know that the heap was freed. A search that keeps no scratch shows no such gap.
    assert_eq!(cached["cost"]["reads"], replayed["reads"]);
    assert!(cached["cost"]["writes"].as_u64() < replayed["writes"].as_u64());
    let phased = "run sssp --generate grid:30 --algo phased -M 256";
    dir.run(&format!("{phased} --trace trace"));
    let cached = dir.json(&format!("{phased} --backend cached {cache}"));
    assert_eq!(cached["cost"]["writes"], dir.json(&format!("trace replay trace {cache}"))["writes"]);
}

#[test]
fn a_partition_adds_up_to_the_run() {
    let dir = TestDir::with(&[]);
    let run = dir.json(&format!("{RUN} --trace trace"));
    let partition = dir.json("trace partition trace");
    let writes =
        partition["subcomputations"].as_array().unwrap().iter().map(|part| part["writes"].as_u64().unwrap());
    assert_eq!(run["cost"]["writes"], writes.sum::<u64>());
}

#[test]
fn a_cut_trace_fails_and_exports_nothing() {
    let dir = TestDir::with(&[]);
    dir.run(&format!("{RUN} --trace trace"));
    let whole = fs::read(dir.path("trace")).unwrap();
    fs::write(dir.path("trace"), &whole[..whole.len() - 9]).unwrap();
    dir.assert_fails("trace summary trace", 1, "were readable");
    dir.assert_fails("trace export trace --format dinero --output out", 1, "were readable");
    assert!(!dir.path("out").exists());
}

#[test]
fn a_diff_shows_what_rose_and_holds_it_to_a_limit() {
    let dir = TestDir::with(&[]);
    dir.run("run sort --generate random:3000 -M 64 --algo multiway --trace old");
    dir.run("run sort --generate random:3000 -M 64 --algo textbook --trace new");
    let found = dir.json("trace diff old new");
    let (old, new) = (found["old_q"].as_i64().unwrap(), found["new_q"].as_i64().unwrap());
    for rows in ["arrays", "phases", "lines"].map(|key| found[key].as_array().unwrap()) {
        assert_eq!(
            rows.iter()
                .map(|row| row["new_q"].as_i64().unwrap() - row["old_q"].as_i64().unwrap())
                .sum::<i64>(),
            new - old
        );
    }
    let status =
        |arguments: &str| dir.command(&format!("trace diff {arguments}")).output().unwrap().status.code();
    let percent = 100 * (new - old) / old;
    let limits = [("old new", percent - 1), ("old new", percent + 1), ("new old", 0), ("old old", 0)];
    assert_eq!(
        limits.map(|(files, limit)| status(&format!("{files} --limit-percent {limit}"))),
        [1, 0, 0, 0].map(Some)
    );
}

#[test]
fn a_profile_in_pages_adds_up_and_has_a_flame_graph() {
    let dir = TestDir::with(&[]);
    let found = dir.json("run bfs --generate random:5000,20000 --algo textbook --page 4096 -M 2048 --profile --flamegraph out.svg");
    for (rows, key) in
        ["arrays", "phases", "lines"].into_iter().flat_map(|rows| [(rows, "reads"), (rows, "writes")])
    {
        let pages = found["profile"][rows]
            .as_array()
            .unwrap()
            .iter()
            .map(|row| row[format!("page_{key}")].as_u64().unwrap());
        assert_eq!(pages.sum::<u64>(), found["cost"][key]);
    }
    assert!(dir.read("out.svg").contains("bfs"));
}
