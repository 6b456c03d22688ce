//! The order of a table's numbers, the limits of cgroups, and a file that changes while it is sorted.

use std::{fs, io, path::Path};

use aram::sort::records::Order;
use clap::Parser;
use proptest::{prelude::*, test_runner::RngSeed};

use super::{Args, Files, Inputs, Parts, Scratch, Sink, limits};

fn args(flags: &str) -> Args {
    let crate::Command::Sort(args) =
        crate::Command::parse_from(["aram", "sort"].into_iter().chain(flags.split(' ')))
    else {
        panic!("it is a sort");
    };
    args
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(2000) })]

    /// With so few digits, floats are exact enough to judge. The exponents lie on both sides of the far ones.
    #[test]
    fn cells_compare_as_their_floats_do(cells in ["[-+]?[019]{1,3}(\\.[019]{0,12})?(e-?(1|5[6-9]|6[0-3]|200))?|-?inf"; 2]) {
        let args = args("--csv --column 1:n");
        let inputs = Inputs::new(&args);
        inputs.begin("test".into(), Box::new(&b"x\n"[..]), 64).unwrap();
        let [a, b] = cells.each_ref().map(|cell| cell.parse::<f64>().unwrap());
        let keys = super::order::Keys { compares_whole: false, ..args.keys(&inputs, 0).unwrap() };
        prop_assert_eq!(Some((&keys).compare(cells[0].as_bytes(), cells[1].as_bytes())), a.partial_cmp(&b));
    }
}

#[test]
fn the_least_limit_of_a_cgroup_and_those_above_it_counts() {
    let root = tempfile::tempdir().unwrap();
    for (file, limit) in [
        ("a/memory.max", "500"),
        ("a/b/memory.max", "max"),
        ("c/memory.max", "1"),
        ("memory/d/memory.limit_in_bytes", "70"),
    ] {
        let path = root.path().join(file);
        fs::create_dir_all(path.parent().unwrap())
            .and_then(|()| fs::write(&path, format!("{limit}\n")))
            .unwrap();
    }
    for (cgroups, limit) in
        [("0::/a/b\n", Some(500)), ("0::/\n", None), ("5:cpu:/c\n4:blkio,memory:/d/e\n0::/a\n", Some(70))]
    {
        assert_eq!(limits::cgroup_limit(cgroups, root.path()), limit, "{cgroups}");
    }
}

/// An output that replaces the first byte of an input whenever it is written to.
struct ChangesInput<'a>(&'a Path);

impl io::Write for ChangesInput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        fs::File::options().write(true).open(self.0)?.write_all(b"9").map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_change_between_passes_is_named() {
    for (lines, bytes, threads) in [(20_000, 100 << 10, 1), (1_000_000, 17 << 20, 2)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let text: String =
            (0..lines).map(|line: u64| format!("{:09} and some text\n", line * 7919 % lines)).collect();
        fs::write(&file, text).unwrap();
        let args = args(&format!("--parallel={threads}"));
        let inputs = Inputs::new(&args);
        let (parts, keys) = (
            Parts::open(&[file.path().into()], &inputs).unwrap().unwrap(),
            args.keys(&inputs, bytes).unwrap(),
        );
        let (memory, mut output) = (Scratch::new(bytes, 100, &[]).unwrap(), ChangesInput(file.path()));
        let mut sink = Sink::new(&mut output, &keys, false, &memory);
        let error = Files::new(&parts, &inputs, &keys, &memory).sort(&memory, &mut sink).unwrap_err();
        assert_eq!(error.to_string(), "an input changed while it was being sorted");
    }
}
