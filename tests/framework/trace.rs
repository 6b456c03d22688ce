//! Writing traces, and reading them back whole, cut or corrupt.

use std::io::{self, Cursor};

use aram::{
    AccessKind, Error,
    prelude::*,
    profile::Profile,
    trace::{Reader, Record},
};
use proptest::prelude::*;
use rand::RngExt;

use crate::{
    Tape,
    support::{audit::peak_heap, model, rng, seeded},
};

fn read_all(bytes: Vec<u8>) -> Result<Vec<Record>, Error> {
    Reader::new(Cursor::new(bytes))?.collect()
}

/// A trace of three frames.
fn scattered_writes() -> Vec<u8> {
    let (tape, mut rng) = (Tape::default(), rng(1));
    let mut values = Tracing::new(Ram::default(), tape.clone()).zeroed::<u64>(1 << 16).unwrap();
    (0..40_000).for_each(|i| values.set(rng.random_range(0..1 << 16), i));
    drop(values);
    tape.bytes()
}

#[test]
#[aram]
fn an_access_keeps_its_array_address_size_and_line() {
    let tape = Tape::default();
    let memory = Tracing::new(Ram::new(model(99, 3)), tape.clone());
    memory.pause();
    let (bytes, mut pairs) = (memory.array_from(&[1u8; 3]).unwrap(), memory.zeroed::<[u32; 2]>(4).unwrap());
    memory.resume();
    pairs[2][1] = bytes[1].into();
    let line = line!() - 1;
    memory.finish().unwrap();

    assert_eq!(tape.reader().model(), model(99, 3));
    let accesses = tape.reader().filter_map(|record| match record.unwrap() {
        Record::Access(access) => Some((
            access.kind,
            access.array,
            access.address,
            access.value_bytes,
            access.file().to_owned(),
            access.line,
        )),
        _ => None,
    });
    let expected = [
        (AccessKind::Read, 0, 1, 1, file!().into(), line),
        (AccessKind::Write, 1, 64 + 20, 4, file!().into(), line),
    ];
    assert_eq!(accesses.collect::<Vec<_>>(), expected);
}

#[test]
fn writing_and_summarising_take_constant_memory() {
    let directory = tempfile::tempdir().unwrap();
    let peaks = [20_000, 200_000].map(|n| {
        let (path, storage) = (directory.path().join("trace"), Mmap::temporary(Model::default()).unwrap());
        let (_, writing) = peak_heap(|| {
            let memory = Tracing::create(storage, &path).unwrap();
            let mut rng = rng(2);
            aram::sort::textbook(
                &memory.array_from_fn(n, |_| rng.random::<u64>()).unwrap(),
                &mut memory.zeroed(n).unwrap(),
            )
            .unwrap();
            memory.finish().unwrap()
        });
        let (profile, reading) = peak_heap(|| Profile::of_trace(Reader::open(&path).unwrap()).unwrap());
        assert!(path.metadata().unwrap().len() <= 4 * profile.totals().cost(1));
        writing.max(reading)
    });
    assert!(peaks.iter().all(|&peak| peak < 256 << 10), "{peaks:?}");
}

#[test]
fn a_cut_trace_says_how_much_was_readable() {
    let whole = scattered_writes();
    let cut = whole[..whole.len() - 1].to_vec();
    let readable = Reader::new(Cursor::new(cut.clone()))
        .unwrap()
        .filter(|record| matches!(record, Ok(Record::Access(_))))
        .count();
    let message = read_all(cut).unwrap_err().to_string();
    assert!((30_000..40_000).contains(&readable));
    assert!(message.contains("cut") && message.contains(&format!("with {readable} accesses")), "{message}");
}

#[test]
fn other_files_are_told_apart() {
    let whole = scattered_writes();
    let message = |bytes: &[&[u8]]| read_all(bytes.concat()).unwrap_err().to_string();
    assert!(message(&[b"p sp 1 0"]).contains("not an aram trace"));
    assert!(message(&[&whole[..8], &[2, 0, 0, 0], &whole[12..]]).contains("version 2"));
    assert!(message(&[&whole, &whole]).contains("followed by other data"));
}

#[test]
fn a_failing_sink_is_reported() {
    let memory = Tracing::new(Ram::default(), Cursor::new([0; 20]));
    memory.zeroed::<u64>(100_000).unwrap().fill(1);
    let Err(Error::Storage { cause, .. }) = memory.finish() else { panic!("the sink was full") };
    assert_eq!(cause.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::WriteZero);
}

#[test]
fn any_cut_or_flipped_bit_is_an_error() {
    let whole = scattered_writes();
    let positions = prop_oneof![0..40usize, 0..whole.len()];
    proptest!(seeded(100), |(position in positions, bit in 0..8u8)| {
        prop_assert!(read_all(whole[..position].to_vec()).is_err());
        let mut flipped = whole.clone();
        flipped[position] ^= 1u8 << bit;
        prop_assert!(read_all(flipped).is_err());
    });
}

#[test]
fn format_version_1_opens() {
    let fixture = include_bytes!("../fixtures/trace-v1.bin");
    let profile = Profile::of_trace_with_wear(Reader::new(&fixture[..]).unwrap()).unwrap();
    let (totals, wear) = (profile.totals(), profile.wear().unwrap());
    assert_eq!(
        (profile.model(), totals.reads, totals.writes, totals.small_accesses, totals.small_peak),
        (model(64, 7), 6, 15, 4, 4)
    );
    assert_eq!(
        (&*profile.arrays()[0].name, &*profile.phases()[0].name, profile.unchanged_writes()),
        ("values", "fill", 2)
    );
    assert_eq!((wear.most, wear.offset), (3, 0));
}
