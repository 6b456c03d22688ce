//! Files as common tools write them, and what the command says of how it read them.

use std::{
    fs,
    io::{BufRead, BufReader, Read},
    path::Path,
    process::Stdio,
};

use serde_json::{Value, json};

use crate::{ROADS, TestDir};

impl TestDir {
    /// The JSON of a run, if it succeeded, and its standard error.
    fn attempt(&self, arguments: &str) -> (Option<Value>, String) {
        let output = self.command(&format!("run {arguments} --json")).output().unwrap();
        (serde_json::from_slice(&output.stdout).ok(), String::from_utf8(output.stderr).unwrap())
    }
}

/// The options that `message` offers with their values, such as `--column 1,3`.
fn advice_in(message: &str) -> Vec<String> {
    let words: Vec<_> = message
        .split_whitespace()
        .map(|word| word.trim_end_matches([',', ';', ')']).trim_matches('\''))
        .collect();
    let offers = words.windows(2).filter(|pair| {
        pair[0].starts_with("--") && !pair[1].contains(char::is_uppercase) && pair[1] != "does"
    });
    offers.map(|pair| if pair[0] == "--bipartite" { pair[0].into() } else { pair.join(" ") }).collect()
}

#[test]
fn each_file_gives_its_answer_or_names_the_cause() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs");
    let (cases, dir): (Vec<Value>, _) =
        (serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap(), TestDir::with(&[]));
    for file in fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name()) {
        fs::copy(folder.join(&file), dir.0.path().join(&file)).unwrap();
    }
    for case in cases {
        let file = case["file"].as_str().unwrap();
        let arguments: Vec<_> = case["args"]
            .as_array()
            .unwrap()
            .iter()
            .map(|word| word.as_str().unwrap().replace("{}", file))
            .collect();
        let is_right = |found: &Option<Value>| {
            let (Some(found), Some(expected)) = (found, case["answer"].as_object()) else { return false };
            expected.iter().all(|(key, value)| {
                (found["answer"][key].as_f64().unwrap() - value.as_f64().unwrap()).abs() < 1e-9
            })
        };
        let (found, said) = dir.attempt(&arguments.join(" "));
        let names_cause = case["cause"].as_str().is_some_and(|cause| said.contains(cause));
        assert!(is_right(&found) && said.is_empty() || names_cause, "{file}: {found:?} {said}");
        // Whatever is advised is accepted, and some of it gives the right answer with no more said.
        let tried: Vec<_> = advice_in(&said)
            .iter()
            .map(|advice| dir.attempt(&format!("{} {advice}", arguments.join(" "))))
            .collect();
        assert!(
            tried.iter().all(|(_, again)| *again != said && !again.contains("does not apply")),
            "{file}: {said} {tried:?}"
        );
        let is_foreign = said.contains("if it is not, pass");
        if case["answer"].is_object() && !tried.is_empty() && !is_foreign {
            assert!(
                tried.iter().any(|(found, again)| is_right(found) && again.is_empty()),
                "{file}: {said} {tried:?}"
            );
        }
    }
}

#[test]
fn metis_is_known_at_any_size() {
    for (n, code) in [(8, ""), (998, " 0"), (1000, " 0"), (1000, ""), (5000, " 0"), (5000, "")] {
        // A ring with a chord across from each vertex.
        let rows =
            (0..n).map(|v| format!("{} {} {}\n", (v + 1) % n + 1, (v + n - 1) % n + 1, (v + n / 2) % n + 1));
        let dir =
            TestDir::with(&[("ring", &(format!("{n} {}{code}\n", 3 * n / 2) + &rows.collect::<String>()))]);
        let (found, said) = dir.attempt("bfs ring");
        assert_eq!((&found.unwrap()["answer"]["reached"], &*said), (&json!(n), ""), "{n}{code}");
    }
}

#[test]
fn zstd_is_read_frame_by_frame_and_checked() {
    use ruzstd::encoding::{CompressionLevel, compress_to_vec};
    let frames = ["1 2\n2 ", "3\n"].map(|text| compress_to_vec(text.as_bytes(), CompressionLevel::Fastest));
    let (dir, mut packed) =
        (TestDir::with(&[]), [&b"\x50\x2a\x4d\x18\x01\0\0\0x"[..], &frames[0], &frames[1]].concat());
    fs::write(dir.path("packed"), &packed).unwrap();
    assert_eq!(dir.json("run bfs packed")["answer"]["reached"], 3);
    *packed.last_mut().unwrap() ^= 1;
    fs::write(dir.path("packed"), &packed).unwrap();
    dir.assert_fails("run bfs packed", 1, "checksum");
}

#[test]
fn a_cell_with_a_semicolon_stays_one_cell() {
    let dir = TestDir::with(&[("arcs", "from,to\n\"x;=1+1\",\"say \"\"y\"\"\"\n")]);
    dir.run("run bfs arcs --output out");
    assert_eq!(dir.read("out"), "\"x;=1+1\",0\n\"say \"\"y\"\"\",1\n");
}

#[test]
fn input_is_written_at_most_once() {
    const LEN: i64 = 1 << 18;
    let dir = TestDir(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
    let header =
        format!("{:<117}\n", format!("{{'descr': '<i8', 'fortran_order': False, 'shape': ({LEN},), }}"));
    for (least, copies) in [(0, 0), (-9, 1)] {
        let values = || (0..LEN).map(|i| i * 7919 % LEN + least);
        let bytes = b"\x93NUMPY\x01\0\x76\0"
            .iter()
            .copied()
            .chain(header.bytes())
            .chain(values().flat_map(i64::to_le_bytes));
        fs::write(dir.path("npy"), bytes.collect::<Vec<_>>()).unwrap();
        fs::write(dir.path("text"), values().map(|value| format!("{value}\n")).collect::<String>()).unwrap();
        for (file, copies) in [("npy", copies), ("text", 1)] {
            let found = dir.json(&format!("run sort {file} --dir . -M 1M"));
            assert_eq!(found["answer"], json!({"count": LEN, "min": least, "max": LEN - 1 + least}));
            let [process, run] =
                ["process_write_bytes", "device_write_bytes"].map(|key| found[key].as_i64().unwrap_or(0));
            // A file system in RAM counts nothing.
            assert!(run == 0 || (process - run - copies * 8 * LEN).abs() < LEN, "{file}: {found}");
        }
    }
}

#[test]
fn a_report_shows_the_layout_and_options_override_it() {
    let dir = TestDir::with(&[("streets", "# Undirected\nu;v;key;length\n1;2;0;4\n! note\n3;2;0;5\n")]);
    assert!(dir.run("run sssp streets --comment #!").contains(
        "read:   table, separator semicolon, header in line 2, from = `u`, to = `v`, weight = `length`, undirected, lines skipped: 2\n"
    ));
    let found =
        dir.json("run sssp streets --comment #! --directed --column 2,1 --separator ; --format table");
    assert_eq!(
        (&found["read_as"]["direction"], &found["read_as"]["columns"]["from"]),
        (&json!("directed"), &json!({"number": 2, "name": "v"}))
    );
    dir.assert_fails("run sssp streets --format fasta", 2, "choose from table");
}

#[test]
fn options_that_mislead_draw_a_warning_and_still_run() {
    let dir = TestDir::with(&[ROADS]);
    for (arguments, warning) in [
        ("sort --generate random:9 --source 1", "--source does not apply"),
        ("sssp roads.gr --header yes", "--header does not apply"),
        ("sssp roads.gr -M 1MiB", "pass -M 131072"),
        ("sssp --generate random:10,000", "is random:10,0"),
        ("sssp roads.gr --backend ram --dir .", "--dir applies"),
    ] {
        let (found, said) = dir.attempt(arguments);
        assert!(found.is_some() && said.contains(warning), "{arguments}: {said}");
    }
    let (found, said) = dir.attempt("sssp roads.gr -M 4k --undirected --source 2 --resident 64MB");
    assert_eq!((&found.unwrap()["small_memory"], &*said), (&json!(4096), ""));
}

#[test]
fn output_is_compressed_by_its_name() {
    let (dir, mut text) = (TestDir::with(&[ROADS]), String::new());
    dir.run("run sssp roads.gr --output out.gz");
    flate2::read::GzDecoder::new(fs::File::open(dir.path("out.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!(text, "1,0\n2,5\n3,5\n");
}

#[test]
fn a_row_that_is_too_wide_is_refused() {
    let dir = TestDir::with(&[("wide", &"a,".repeat(3_000_000))]);
    dir.assert_fails("run sssp wide", 1, "limit of 65536 columns");
}

#[test]
fn a_job_of_hours_says_so_when_it_starts() {
    let dir = TestDir::with(&[]);
    let mut child =
        dir.command("run diamond --generate grid:9999999").stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(said.contains("1e14 steps") && said.contains("hours"), "{said}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).and_then(|()| encoder.finish()).unwrap()
}

fn npy(header: &[u8], values: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header, values].concat()
}

#[test]
fn every_reader_reaches_the_checksum_of_a_compressed_file() {
    let (dir, padding) = (TestDir::with(&[]), "\n".repeat(100_000));
    let array = |order: &str, shape: &str| {
        let header = format!("{{'descr': '<i4', 'fortran_order': {order}, 'shape': {shape}, }}");
        npy(header.as_bytes(), &[1, 0, 0, 0].repeat(60_000))
    };
    for (problem, bytes) in [
        ("sort", array("False", "(60000,)")),
        ("sort --column 1", array("True", "(30000, 2)")),
        ("sort", format!("3\n1\n{padding}").into()),
        ("bfs", format!("{}{padding}", ROADS.1).into()),
        ("bfs", format!("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n{padding}").into()),
        ("bfs --format metis", format!("2 1\n2\n1\n{padding}").into()),
        ("lcs --record 1,2", format!(">a\nAC\n>b\nGT\n>c\nA\n{padding}").into()),
    ] {
        let mut packed = gzip(&bytes);
        fs::write(dir.path("f"), [&packed[..], &[0; 700]].concat()).unwrap();
        dir.run(&format!("run {problem} f"));
        fs::write(dir.path("f"), [&packed[..], &[0, 1]].concat()).unwrap();
        dir.assert_fails(&format!("run {problem} f"), 1, "other bytes follow");
        *packed.iter_mut().nth_back(5).unwrap() ^= 1;
        fs::write(dir.path("f"), packed).unwrap();
        dir.assert_fails(&format!("run {problem} f"), 1, "checksum");
    }
}

#[test]
fn a_zstd_frame_must_have_its_size_and_no_reserved_bit() {
    let dir = TestDir::with(&[]);
    for (header, cause) in
        [(b"\x20\x09", "another size"), (b"\x20\x03", "cannot read"), (b"\x28\x04", "reserved bit")]
    {
        fs::write(dir.path("f"), [b"\x28\xb5\x2f\xfd", &header[..], b"\x21\0\0b\na\n"].concat()).unwrap();
        dir.assert_fails("sort f", 2, cause);
    }
}

#[test]
fn the_fields_of_a_structured_array_keep_their_names() {
    let header = b"{'descr': [('unit price', '|u1'), ('', '|V40'), ('gr\xf6\xdfe', '|u1'), (\"it's (a), b\", '|u1'), ('', '|V3')], \
                   'fortran_order': False, 'shape': (1,), }";
    let dir = TestDir::with(&[]);
    fs::write(dir.path("f"), npy(header, &[&[7], &[0; 40][..], &[8, 9, 0, 0, 0]].concat())).unwrap();
    for (name, value) in [("unit price", "7\n"), ("größe", "8\n"), ("3", "9\n")] {
        let output = dir.command("run sort f --output - --column").arg(name).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), value, "{output:?}");
    }
}

#[test]
fn advice_on_an_edge_list_leads_to_the_graph_that_was_meant() {
    let numbered: String = (0..30).map(|id| format!("{} {} {}\n", 100 + id, id % 3, 101 + id)).collect();
    for (text, advice, vertices) in [
        ("ts,head,tail,relation_type\n1650000000,0,1,0\n1650000007,1,6,1\n", "", 3),
        ("5\tborn_in\t8\n8\tpart_of\t9\n7\tborn_in\t8\n", "--column 1,3", 4),
        (&numbered, "--column 1,3", 31),
        ("user_id,item_id,timestamp\n0,0,0.0\n1,1,36.0\n1,2,77.0\n", "--bipartite", 5),
        ("1::2::5\n2::3::3\n3::1::4\n2::4::4\n", "", 4),
    ] {
        let dir = TestDir::with(&[("f", text)]);
        let [plain, advised] =
            ["", advice].map(|flags| dir.command(&format!("run bfs f --json {flags}")).output().unwrap());
        assert!(String::from_utf8_lossy(&plain.stderr).contains(advice), "{plain:?}");
        let report: Value = serde_json::from_slice(&advised.stdout).unwrap();
        assert!(report["input"]["n"] == vertices && advised.stderr.is_empty(), "{advised:?}");
    }
}
