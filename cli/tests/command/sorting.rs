//! `aram sort`. With `ARAM_SORT_CASES=N`, the comparison with GNU sort tries N cases.

use std::{
    fs,
    io::Write,
    process::{Command, Output, Stdio},
};

use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use crate::TestDir;

/// Pieces of lines that lie at the edges of what a field, a number and a letter are.
#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b" ", b" ", b"  ", b"\t", b":", b":", b"=", b"\r", b"\0", b"\xff", b"\xc3\xa9", b"a", b"A", b"b", b"Z", b"_", b"0", b"00", b"1",
    b"5", b"9", b"10", b"-", b"-", b"+", b".", b".", b",", b"e3", b"1234567890123", b"\n", &[b'7'; 59], &[b'x'; 63],
];

fn text() -> impl Strategy<Value = Vec<u8>> {
    let line = prop::collection::vec(select(PIECES), 0..9).prop_map(|pieces| pieces.concat());
    // Repeats with a changed end make an input that does not fit, and is full of ties.
    (prop::collection::vec(line, 0..60), select(vec![1, 1, 1, 300]), any::<bool>()).prop_map(
        |(lines, times, is_ended)| {
            let repeat = |time: usize| {
                lines.iter().map(move |line| [line, PIECES[time % PIECES.len()], b"\n"].concat())
            };
            let mut text: Vec<u8> = (0..times).flat_map(repeat).flatten().collect();
            text.truncate(text.len().saturating_sub(usize::from(!is_ended)));
            text
        },
    )
}

fn flags() -> impl Strategy<Value = Vec<String>> {
    let key = "-k[1-3](\\.[1-3])?[bfnr]{0,2}(,[1-4](\\.[0-3])?[bnr]?)?";
    let separator = prop::option::of(select(vec!["-t:", "-t ", "-t=", "-t\\0", "-t.", "-t\t"]));
    let letters = prop::collection::vec(select(vec!["-n", "-n", "-r", "-u", "-s", "-f", "-b", "-z"]), 0..4);
    (prop::collection::vec(key, 0..3), separator, letters).prop_map(|(keys, separator, letters)| {
        letters.into_iter().chain(separator).map(String::from).chain(keys).collect()
    })
}

fn run_with(mut command: Command, input: &[u8]) -> Output {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It may stop reading early.
    let _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

fn has_gnu_sort() -> bool {
    Command::new("sort").arg("--version").output().is_ok_and(|output| output.stdout.starts_with(b"sort (GNU"))
}

#[test]
fn it_gives_the_bytes_and_the_status_of_gnu_sort() {
    if !has_gnu_sort() {
        return eprintln!("skipped: GNU sort is not installed");
    }
    let cases = std::env::var("ARAM_SORT_CASES").map_or(150, |cases| cases.parse().unwrap());
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    };
    let ways = select(vec!["a", "a", "a --omega 1", "a --omega 1000", "-", "a b", "b - a", "-c a"]);
    let dir = TestDir::with(&[("b", "5 b\n-0:a")]);
    proptest!(config, |(text in text(), flags in flags(), way in ways)| {
        fs::write(dir.path("a"), &text).unwrap();
        let (mut ours, mut gnu) = (dir.command(&format!("sort -S 64K {way}")), Command::new("sort"));
        gnu.args(way.split(" --omega").next().unwrap().split(' ')).env("LC_ALL", "C").current_dir(dir.path(""));
        ours.args(&flags);
        gnu.args(&flags);
        let input = if way.contains("- ") || way == "-" { &text[..] } else { &[] };
        let (ours, gnu) = (run_with(ours, input), run_with(gnu, input));
        let message = String::from_utf8_lossy(&ours.stderr);
        // With -z, a text with no zero byte is one line.
        prop_assume!(!message.contains("a line is longer"));
        prop_assert!(ours.stdout == gnu.stdout && ours.status.code() == gnu.status.code(), "{message}");
    });
}

fn lines(count: u64) -> (String, String) {
    let line = |i| format!("{i:09} and some text\n");
    ((0..count).map(|i| line(i * 7919 % count)).collect(), (0..count).map(line).collect())
}

/// GNU sort does so on x86 alone, which is why the comparison above leaves this byte out.
#[test]
fn a_number_goes_on_past_the_byte_128() {
    let dir = TestDir::with(&[]);
    let output = run_with(dir.command("sort -n"), b"0\x801\x802.5\n12\n13\n");
    assert_eq!(output.stdout, b"12\n0\x801\x802.5\n13\n");
}

#[test]
fn it_tells_its_plan_and_may_replace_its_input() {
    let (text, sorted) = lines(20_000);
    let dir = TestDir::with(&[]);
    for (flags, plan, temporary) in [
        ("-T nowhere", "in memory", "0"),
        ("-S 100K -T nowhere", "passes over the input", "0"),
        ("-S 100K --omega 1 -T .", "a merge of 7 runs", "480,000"),
    ] {
        fs::write(dir.path("a"), &text).unwrap();
        let output = dir.command(&format!("sort a -o a --stats {flags}")).output().unwrap();
        let stats = String::from_utf8_lossy(&output.stderr);
        assert!(
            stats.contains(plan) && stats.contains(&format!("480,000 of output, {temporary} of")),
            "{stats}"
        );
        assert!(dir.read("a") == sorted && fs::read_dir(dir.path("")).unwrap().count() == 1);
    }
    dir.run("sort -r a -o a.gz");
    assert!(dir.run("sort -S 64K a.gz") == sorted);
    std::fs::write(dir.path("b.zst"), b"\x28\xb5\x2f\xfd\x20\x04\x21\0\0b\na\n").unwrap();
    assert_eq!(dir.run("sort b.zst"), "a\nb\n");
}

#[test]
fn a_failure_has_status_2_and_leaves_the_output_as_it_was() {
    let long = format!("b\n{}\na\n", "x".repeat(20_000));
    let dir =
        TestDir::with(&[("a", &lines(20_000).0), ("long", &long), ("out", "old"), ("open.csv", "k\n\"1\n")]);
    for (arguments, cause) in [
        ("a missing", "cannot read missing"),
        ("-S 64K long", "give more with -S"),
        ("-S 64K --omega 1 -T nowhere a", "nowhere"),
        ("-M a", "GNU sort's -M"),
        ("-nh a", "GNU sort's -h"),
        ("--parallel=2 a", "GNU sort's --parallel"),
        ("-C a", "GNU sort's -C"),
        ("-o other a", "two different files"),
        ("-k1,1V a", "letter V"),
        ("-t ab a", "one byte"),
        ("--csv --column k open.csv", "inside a quoted cell"),
        ("--csv --column key open.csv", "no column `key`: the header has `k`"),
        ("--csv --column k open.csv a", "another header"),
    ] {
        dir.assert_fails(&format!("sort -o out {arguments}"), 2, cause);
        assert!(dir.read("out") == "old" && fs::read_dir(dir.path("")).unwrap().count() == 4);
    }
    dir.assert_fails("sort -c long", 1, "long:3: disorder: a");
    assert_eq!(dir.run("sort -S 160K long").len(), long.len());
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_leaves_nothing_behind() {
    let dir = TestDir::with(&[("out", "old")]);
    let mut child = dir.command("sort -S 64K -T . -o out").stdin(Stdio::piped()).spawn().unwrap();
    // This is many times what the pipe holds, so runs have been written by the time that it returns.
    child.stdin.as_mut().unwrap().write_all(lines(50_000).0.as_bytes()).unwrap();
    child.kill().and(child.wait()).unwrap();
    assert!(dir.read("out") == "old" && fs::read_dir(dir.path("")).unwrap().count() == 1);
}

#[test]
fn csv_rows_keep_their_bytes() {
    let header = "\u{feff}\"the, name\",age\r\n";
    let rows =
        ["\"Lee, \"\"Al\"\"\",9\r\n", "\"Bo\r\nb\",\"10\"\r\n", "5\" nail,10\r\n", "\"5\"\" nail\",-1\r\n"];
    let table = |order: &[usize]| order.iter().fold(header.to_owned(), |table, &row| table + rows[row]);
    let dir = TestDir::with(&[("t.csv", table(&[0, 1, 2, 3]).trim_end()), ("empty.csv", "")]);
    for (flags, order) in [
        ("--column age", &[3, 1, 2, 0][..]),
        ("--column age -n", &[3, 0, 1, 2]),
        ("--column age -nr", &[2, 1, 0, 3]),
        ("--column age -nrs", &[1, 2, 0, 3]),
        ("--column 1 -u", &[2, 1, 0]),
        ("--column 1,age", &[3, 2, 1, 0]),
        ("--column 2 -n empty.csv t.csv", &[3, 3, 0, 0, 1, 1, 2, 2]),
    ] {
        assert_eq!(dir.run(&format!("sort --csv {flags} t.csv")), table(order), "{flags}");
        let piped = run_with(dir.command(&format!("sort --csv {flags} -")), dir.read("t.csv").as_bytes());
        assert_eq!(piped.stdout, table(order).as_bytes(), "{flags}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(20) })]

    #[test]
    fn csv_that_does_not_fit_is_ordered_as_its_values_are(
        values in prop::collection::vec(["[ab]{0,3}", "[ab]{0,3}|[a\",\n]{0,5}|\"x{70}[ab]"], 1..40),
        omega in select(vec![1, 100]),
    ) {
        let mut rows: Vec<_> = (0..9000).map(|row| (&values[row * row % values.len()], row.to_string())).collect();
        let table = |rows: &[(&[String; 2], String)]| {
            let mut writer = csv::Writer::from_writer(b"a,b,row\n".to_vec());
            rows.iter().for_each(|([a, b], row)| writer.write_record([a, b, row]).unwrap());
            String::from_utf8(writer.into_inner().unwrap()).unwrap()
        };
        let dir = TestDir::with(&[("t.csv", &table(&rows))]);
        rows.sort_by_key(|([a, b], _)| (b, a));
        let sorted = dir.run(&format!("sort --csv --column b,a -s -S 64K --omega {omega} t.csv"));
        prop_assert!(sorted == table(&rows));
    }
}
