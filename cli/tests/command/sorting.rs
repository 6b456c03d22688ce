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
    b"K", b"k", b"m", b"G", b"jan", b"FEB", b"~", b".gz", b"inf", b"0x",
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
    let key = "-k[1-3](\\.[1-3])?[bfr]?[dghiMnV]?(,[1-4](\\.[0-3])?[br]?n?)?|\\+[0-2](\\.[0-2])?[bnV]?( -[0-3](\\.[0-2])?r?)?";
    let separator = prop::option::of(select(vec!["-t:", "-t ", "-t=", "-t\\0", "-t.", "-t\t"]));
    let flags = "-n -n -r -u -u -s -s -f -b -z -g -h -M -V -d -i --sort=version --sort=g --sort=human-numeric --sort=month \
                 --parallel=1 --parallel=3 --batch-size=2 --compress-program=gzip";
    let letters = prop::collection::vec(select(flags.split(' ').collect::<Vec<_>>()), 0..4);
    (prop::collection::vec(key, 0..3), separator, letters).prop_map(|(keys, separator, letters)| {
        letters
            .into_iter()
            .chain(separator)
            .chain(keys.iter().flat_map(|key| key.split(' ')))
            .map(String::from)
            .collect()
    })
}

fn run_with(mut command: Command, input: &[u8]) -> Output {
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // It may stop reading early, or write before it has read all.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

fn has_gnu_sort() -> bool {
    Command::new("sort").arg("--version").output().is_ok_and(|output| output.stdout.starts_with(b"sort (GNU"))
}

#[test]
fn it_gives_the_bytes_and_the_status_of_gnu_sort() {
    if !has_gnu_sort() {
        return eprintln!("skipped: GNU sort is not installed");
    }
    let cases = std::env::var("ARAM_SORT_CASES").map_or(400, |cases| cases.parse().unwrap());
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    };
    let ways = "a|a|a --omega 1|a --omega 1000|-|a b|b - a|-c a|-C a|--check=quiet a|-m a b|-m b -|--files0-from=list";
    let ways = select(ways.split('|').collect::<Vec<_>>());
    let dir = TestDir::with(&[("b", "5 b\n-0:a"), ("list", "b\0a\0")]);
    proptest!(config, |(text in text(), flags in flags(), way in ways)| {
        fs::write(dir.path("a"), &text).unwrap();
        let (mut ours, mut gnu) = (dir.command(&format!("sort -S 64K {way}")), Command::new("sort"));
        gnu.args(way.split(" --omega").next().unwrap().split(' ')).env("LC_ALL", "C").current_dir(dir.path(""));
        ours.args(&flags);
        gnu.args(&flags);
        let input = if way.split(' ').any(|word| word == "-") { &text[..] } else { &[] };
        let (ours, gnu) = (run_with(ours, input), run_with(gnu, input));
        let message = String::from_utf8_lossy(&ours.stderr);
        // GNU sort rounds the numbers of -g, and we do not.
        let has_floats = flags.iter().any(|flag| flag.ends_with("=g") || !flag.starts_with("--") && flag.contains('g'));
        let is_rounded = |digits: &[u8]| digits.iter().all(|&byte| byte.is_ascii_hexdigit() || b".x".contains(&byte));
        if has_floats && ours.stdout != gnu.stdout {
            prop_assume!(!text.windows(13).any(is_rounded));
        }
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
        ("-S 64K --omega 1 -T nowhere a", "nowhere"),
        ("-nh a", "-h and -n cannot be used together"),
        ("--parallel=0 a", "--parallel"),
        ("-C a", "a check cannot be used with -o"),
        ("-S 64K --compress-program=false --omega 1 a", "false"),
        ("-o other a", "two different files"),
        ("-k1,1x a", "none of the letters"),
        ("-t ab a", "one byte"),
        ("--csv --column k open.csv", "inside a quoted cell"),
        ("--csv --column key open.csv", "no column `key`: the header has `k`"),
        ("--csv --column k open.csv a", "another header"),
    ] {
        dir.assert_fails(&format!("sort -o out {arguments}"), 2, cause);
        assert!(dir.read("out") == "old" && fs::read_dir(dir.path("")).unwrap().count() == 4);
    }
    dir.assert_fails("sort -c long", 1, "long:3: disorder: a");
    dir.assert_fails("sort a -o a.zst", 2, "only as .gz");
}

/// The output of `aram sort`, and its statistics.
fn sorted_with_stats(dir: &TestDir, flags: &str) -> (String, String) {
    let output = dir.command(&format!("sort --stats {flags}")).output().unwrap();
    let [sorted, stats] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{stats}");
    (sorted, stats)
}

#[test]
fn lines_may_be_longer_than_the_memory_and_one_costs_no_write() {
    for (long_lines, len) in [(1, 300_000), (1, 2000), (9, 70_000), (40, 2000)] {
        let mut lines: Vec<_> = (0..20_000).map(|line| format!("{} {line}", line * 7919 % 1000)).collect();
        (0..long_lines).for_each(|line| lines[19_999 - line * 499] += &"x".repeat(len));
        let dir = TestDir::with(&[("a", &lines.join("\n"))]);
        dir.run("sort -s -k9 a -o a.gz");
        lines.sort_by_key(|line| line.split(' ').next().unwrap().to_owned());
        for file in ["a", "a.gz"] {
            let (sorted, stats) = sorted_with_stats(&dir, &format!("-S 100K -s -k1,1 {file}"));
            assert!(sorted == lines.join("\n") + "\n", "{long_lines} of {len} in {file}");
            assert!(file != "a" || long_lines > 1 || stats.contains("no temporary file"), "{stats}");
        }
    }
}

#[test]
fn threads_change_neither_the_bytes_nor_the_plan() {
    let line =
        |i: u64| format!("{} {:x} and some more text", i % 7, i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 46);
    let mut lines: Vec<_> = (0..800_000).map(|i| format!("{} {i}", line(i))).collect();
    lines[400_000] += &"x".repeat(1 << 20);
    let dir = TestDir::with(&[("a", &lines[..500_000].join("\n")), ("b", &lines[500_000..].join("\n"))]);
    lines.sort_by(|a, b| a.split(' ').take(2).cmp(b.split(' ').take(2)));
    for memory in ["17M", "200M"] {
        let [one, two] = [1, 2].map(|threads| {
            sorted_with_stats(&dir, &format!("-s -k1,2 -S {memory} --parallel={threads} a b"))
        });
        assert!(one.0 == lines.join("\n") + "\n" && one.0 == two.0, "{memory}");
        assert!(
            one.1.lines().next() == two.1.lines().next() && two.1.ends_with(" 0 of temporary files\n"),
            "{}",
            two.1
        );
    }
}

#[test]
fn a_merge_of_inputs_writes_only_its_output_and_runs_are_compressed_when_that_pays() {
    let (text, sorted) = lines(300_000);
    let dir = TestDir::with(&[("a", &text), ("sorted", &sorted)]);
    let (merged, stats) = sorted_with_stats(&dir, "-mu -S 64K -T nowhere sorted sorted sorted");
    assert!(merged == sorted && stats.ends_with(" 0 of temporary files\n"), "{stats}");
    dir.run("sort -s -k9 a -o a.gz");
    for (flags, is_compressed) in
        [("", false), ("--omega 64", true), ("-o out.gz", true), ("-o out.gz --omega 1", false)]
    {
        let (output, stats) = sorted_with_stats(&dir, format!("-S 5M a.gz {flags}").trim());
        let temporary: usize = stats.rsplit(' ').nth(3).unwrap().replace(',', "").parse().unwrap();
        assert!(
            if is_compressed { (1..text.len() / 4).contains(&temporary) } else { temporary == text.len() },
            "{stats}"
        );
        assert!(if output.is_empty() { dir.run("sort -m out.gz") } else { output } == sorted);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_merge_needs_few_addresses_and_few_open_files() {
    let (text, sorted) = lines(3_000_000);
    let dir = TestDir::with(&[("a", &text)]);
    let script = format!("ulimit -v 70000; ulimit -n 30; cat a | {} sort -S 2M", env!("CARGO_BIN_EXE_aram"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(dir.path("")).output().unwrap();
    assert!(output.stdout == sorted.as_bytes(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_shuffle_keeps_equal_keys_together_and_follows_its_source() {
    let text: String = (0..300).map(|line| format!("{} {line}\n", line % 100)).collect();
    let dir =
        TestDir::with(&[("a", &text), ("one", "a source of randomness"), ("other", "another source of it")]);
    let shuffled = [
        "--random-source one -k1,1R",
        "--random-source one -R -k1,1",
        "--random-source other -k1,1R",
        "--sort=random -k1,1",
    ]
    .map(|flags| dir.run(&format!("sort a {flags}")));
    assert!(shuffled[0] == shuffled[1] && shuffled[0] != shuffled[2] && shuffled[0] != shuffled[3]);
    for lines in shuffled.map(|text| text.lines().map(str::to_owned).collect::<Vec<_>>()) {
        assert_eq!(
            lines
                .chunk_by(|a, b| a.split(' ').next() == b.split(' ').next())
                .map(<[_]>::len)
                .collect::<Vec<_>>(),
            [3; 100]
        );
    }
}

/// The flags, the table, the order of its lines when sorted, and what a warning says.
#[rustfmt::skip]
const TABLES: &[(&str, &str, &[usize], &str)] = &[
    ("-nu --column p", "p\n1e-3\n4e-08\n+5\n−5\n0.0010\n", &[0, 4, 2, 1, 3], ""),
    ("--column p:n", "p,q\n\"1,200.50\",a\n980,b\n\"15,000\",c\n", &[0, 2, 1, 3], ""),
    ("--column p:nr", "q;p\na;2,75\nb;1.000,5\nc;2,8\n", &[0, 2, 3, 1], ""),
    ("--column p:n", "p,q\n\"1,200\",a\n5,b\n", &[0, 2, 1], "say with --decimal"),
    ("--column p:n --decimal comma", "p,q\n5,b\n\"1,200\",a\n", &[0, 2, 1], ""),
    ("-nu --column p", "p\n9007199254740993\n9007199254740992\n", &[0, 2, 1], ""),
    ("-n --column p", "p\n3\nNA\n-2\n$5\n", &[0, 4, 2, 3, 1], "there are 2, and the first is `NA` in line 3"),
    ("--column route,step:nr", "route,step\nb,1\na,2\na,10\n", &[0, 3, 2, 1], ""),
    ("--column a:n,a,b", "a:n,\"a,b\",a\n2,1,1\n10,2,1\n10,1,2\n", &[0, 3, 2, 1], ""),
    ("--column id", "ID,id\na,2\nb,1\n", &[0, 2, 1], ""),
    ("--column qty:n", "id, QTY \n\"a,\", \"10\"\nb, 9\n", &[0, 2, 1], ""),
    ("--column 1", "Stock report\n\nid,qty\n2,5\n1,9\n", &[0, 1, 2, 4, 3], "taken to be line 3"),
    ("--column 1", "a,b,\nz,y,x\nc,d,e\n", &[0, 2, 1], ""),
    ("--column tags", "tags\nc;d\na;b\n", &[0, 2, 1], ""),
    ("--column x", "\"x\",\"y\"\n\"r1\",\"b\",\"a\"\n\"r2\",\"a\",\"b\"\n", &[0, 2, 1], ""),
    ("--column 2:n --header no", "a|10\nb|9\n", &[1, 0], ""),
    ("--column 1", "url\nb/x;y\na/x;z\n", &[0, 2, 1], ""),
    ("--column 1", "n\nb;1\na;2\n", &[0, 2, 1], ""),
    ("--column 1", "name,\nzoe,x\nbob,y\n", &[0, 2, 1], ""),
    ("--column 1", "# name,city\nzoe,x\nbob,y\n", &[0, 2, 1], ""),
    ("--column sales", "Sales\nregion;sales\nb;2\na;1\n", &[0, 1, 3, 2], "taken to be line 2"),
    ("--column city", "\"total\n(USD, net)\",city\n5,Rome\n6,Oslo\n", &[0, 1, 3, 2], ""),
    ("--column id", "id;t\n2;\"a\nb\"\n1;\"c\nd\"\n", &[0, 3, 4, 1, 2], ""),
    ("--column id", "id,t\r2,\"a\nb\"\r1,c\r", &[0, 3, 1, 2], ""),
    ("--column id", "id\tt\n2\t\"a\n\tb\"\n1\t\"c\nd\te\nf\"\n", &[0, 3, 4, 5, 1, 2], ""),
    ("--column 2 --header no", "c\nb,2\na,1\n", &[0, 2, 1], ""),
    ("--column id", "id,v\rc,1\ra,2\r", &[0, 2, 1], ""),
    ("-t \\t --column n", "w\tn\n\"zoo\t5\nmid\t3\nend\"\t1\n", &[0, 3, 2, 1], ""),
    ("--column n", "n\tw\n2\t\"two\nlines\"\n1\tone\n", &[0, 3, 1, 2], ""),
    ("--column id", "id,t\n3,\"a\n2,b\n1,c\"\n0,d\n", &[0, 4, 1, 2, 3], "quotes join lines"),
];

#[test]
fn tables_are_read_as_people_save_them() {
    for &(flags, table, order, warning) in TABLES {
        let (dir, lines) =
            (TestDir::with(&[("t", table)]), table.split_inclusive(['\n', '\r']).collect::<Vec<_>>());
        for (file, input) in [("t", ""), ("-", table)] {
            let output = run_with(dir.command(&format!("sort --csv {flags} {file}")), input.as_bytes());
            let [sorted, message] =
                [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
            assert_eq!(
                sorted,
                order.iter().map(|&line| lines[line]).collect::<String>(),
                "{flags}: {message}"
            );
            assert!(
                message.contains(warning) && message.is_empty() == warning.is_empty(),
                "{flags}: {message}"
            );
        }
    }
}

#[test]
fn a_table_of_the_wrong_shape_is_refused_with_the_line() {
    let rows = "1,b\n".repeat(50_000);
    for (table, cause) in [
        (format!("id,t\n0,\"x\ny\"\n{rows}1,b,c\n"), "line 50004: expected 2 cells, but found 3"),
        (format!("id,t\n1,\"a\n{rows}2,b\"\n"), "line 2: a quote is not closed within 100 lines"),
        (format!("id,t\n{rows}1,\"a\n"), "line 50002: a quote is never closed"),
        ("id,t\n3,\"a\n1,\"c\"\n".into(), "line 2: a quote is closed only in a later line"),
        ("id,t\n1,a\n2,\0\n".into(), "line 3 has a zero byte"),
        ("id,name\n3,Smith, Al\n2,Jones, Bob\n".into(), "line 2: expected 2 cells"),
        ("PK\x03\x04".into(), "zip"),
    ] {
        let dir = TestDir::with(&[("t", &table)]);
        for flags in ["", "-S 64K ", "-c ", "-m "] {
            dir.assert_fails(
                &format!("sort --csv --column id {flags}t{}", if flags == "-c " { "" } else { " -o out" }),
                2,
                cause,
            );
        }
    }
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
