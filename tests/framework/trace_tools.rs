//! Exports, partitions and maps.

use aram::{
    CacheConfig,
    prelude::*,
    trace::{self, Format},
};
use rand::RngExt;

use crate::{
    Tape,
    support::{model, rng},
};

fn traced(work: impl FnOnce(&Tracing<Ram>)) -> Tape {
    let tape = Tape::default();
    let memory = Tracing::new(Ram::new(model(64, 4)), tape.clone());
    work(&memory);
    memory.finish().unwrap();
    tape
}

#[test]
fn each_export_is_in_its_simulators_syntax() {
    let tape = traced(|memory| {
        let mut values = memory.zeroed::<u128>(100).unwrap();
        values.set(11, values.view(1..3).to_vec()[0]);
    });
    let export = |format| {
        let mut text = Vec::new();
        trace::export(tape.reader(), format, &mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let (cache, data) = (CacheConfig::new(model(64, 4)).line_bytes(64), "0".repeat(128));
    assert_eq!(export(Format::Dinero), "r 10 10\nr 20 10\nw b0 10\n");
    assert_eq!(export(Format::Ramulator(cache)), "LD 0x0\nLD 0x80\nST 0x80\n");
    assert_eq!(export(Format::Dramsim3(cache)), "0x0 READ 0\n0x80 READ 1\n0x80 WRITE 2\n");
    assert_eq!(
        export(Format::Nvmain(cache)),
        format!("NVMV0\n0 R 0x0 {data} 0\n1 R 0x80 {data} 0\n2 W 0x80 {data} 0\n")
    );
}

#[test]
fn outputs_are_the_writes_that_matter_later() {
    let mut kept = None;
    let tape = traced(|memory| {
        let (mut scratch, mut result) = (memory.zeroed::<u64>(2).unwrap(), memory.zeroed::<u64>(1).unwrap());
        scratch.fill(1);
        result.set(0, scratch[0] + scratch[0]);
        result.set(0, result[0]);
        kept = Some(result);
    });
    let parts = trace::partition(tape.reader(), model(2, 4)).unwrap();
    let figures: Vec<_> =
        parts.iter().map(|part| (part.reads, part.writes, part.inputs, part.outputs)).collect();
    assert_eq!(figures, [(0, 2, 0, 1), (3, 2, 1, 1)]);
}

#[test]
fn a_sort_obeys_the_partition_lemma() {
    let tape = traced(|memory| {
        let mut rng = rng(3);
        aram::sort::textbook(
            &memory.array_from_fn(3000, |_| rng.random::<u64>()).unwrap(),
            &mut memory.zeroed(3000).unwrap(),
        )
        .unwrap();
    });
    let parts = trace::partition(tape.reader(), model(64, 4)).unwrap();
    let costs: Vec<u64> = parts.iter().map(|part| part.reads + 4 * part.writes).collect();
    assert!(costs[..costs.len() - 1].iter().all(|cost| (256..260).contains(cost)));
    assert!(parts.iter().all(|part| part.inputs <= 256 && part.outputs <= 64));
    assert_eq!(
        costs.iter().sum::<u64>(),
        aram::profile::Profile::of_trace(tape.reader()).unwrap().totals().cost(4)
    );
}

#[test]
fn a_map_shows_names_as_text() {
    let tape = traced(|memory| memory.zeroed::<u64>(100_000).unwrap().named("<b>&").fill(1));
    let svg = trace::access_map(tape.reader(), "<i>").unwrap();
    assert!(svg.contains("&lt;b&gt;&amp;") && svg.contains("100k accesses") && !svg.contains("<i>"), "{svg}");
    assert!(!trace::access_map(traced(|_| ()).reader(), "").unwrap().contains("NaN"));
}
