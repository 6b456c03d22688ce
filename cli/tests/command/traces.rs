//! `aram trace`.

use std::fs;

use crate::Desk;

const RUN: &str = "run sssp --generate grid:30 --algo textbook -M 256";

#[test]
fn replays_and_exports_agree_and_write_back_freed_arrays() {
    let desk = Desk::with(&[]);
    desk.run(&format!("{RUN} --trace trace"));
    let cache = "--line 64 --ways 4 --policy clean-first";
    let (cached, replayed) = (
        desk.json(&format!("{RUN} --backend cached {cache}")),
        desk.json(&format!("trace replay trace {cache}")),
    );
    for (format, read, write) in
        [("ramulator", "LD ", "ST "), ("dramsim3", " READ ", " WRITE "), ("nvmain", " R ", " W ")]
    {
        let exported = desk.run(&format!("trace export trace --format {format} {cache}"));
        for (key, word) in [("reads", read), ("writes", write)] {
            assert_eq!(replayed[key], exported.matches(word).count(), "{key} in {format}");
        }
    }
    // Hardware does not know that the heap was freed. A search that keeps no scratch shows no such gap.
    assert_eq!(cached["cost"]["reads"], replayed["reads"]);
    assert!(cached["cost"]["writes"].as_u64() < replayed["writes"].as_u64());
    let phased = "run sssp --generate grid:30 --algo phased -M 256";
    desk.run(&format!("{phased} --trace trace"));
    let cached = desk.json(&format!("{phased} --backend cached {cache}"));
    assert_eq!(cached["cost"]["writes"], desk.json(&format!("trace replay trace {cache}"))["writes"]);
}

#[test]
fn a_partition_adds_up_to_the_run() {
    let desk = Desk::with(&[]);
    let run = desk.json(&format!("{RUN} --trace trace"));
    let partition = desk.json("trace partition trace");
    let writes =
        partition["subcomputations"].as_array().unwrap().iter().map(|part| part["writes"].as_u64().unwrap());
    assert_eq!(run["cost"]["writes"], writes.sum::<u64>());
}

#[test]
fn a_cut_trace_fails_and_exports_nothing() {
    let desk = Desk::with(&[]);
    desk.run(&format!("{RUN} --trace trace"));
    let whole = fs::read(desk.path("trace")).unwrap();
    fs::write(desk.path("trace"), &whole[..whole.len() - 9]).unwrap();
    desk.assert_fails("trace summary trace", 1, "were readable");
    desk.assert_fails("trace export trace --format dinero --output out", 1, "were readable");
    assert!(!desk.path("out").exists());
}
