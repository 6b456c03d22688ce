//! Files as common tools write them, and what the command says of how it read them.

use std::{
    fs,
    io::{BufRead, BufReader, Read},
    path::Path,
    process::Stdio,
};

use serde_json::{Value, json};

use crate::{Desk, ROADS};

impl Desk {
    /// The JSON of a run, if it succeeded, and its standard error.
    fn attempt(&self, arguments: &str) -> (Option<Value>, String) {
        let output = self.command(&format!("run {arguments} --json")).output().unwrap();
        (serde_json::from_slice(&output.stdout).ok(), String::from_utf8(output.stderr).unwrap())
    }
}

/// The options that a warning names, for each file that can be read in two ways.
const SETTLED_BY: &[(&str, &str)] = &[
    ("k05a.txt", "--format matrix"),
    ("k06b.txt", "--header yes"),
    ("k07a.csv", "--header yes"),
    ("k07c.csv", "--header yes"),
    ("k08a.txt", "--header yes"),
    ("k10a.txt", "--comment none"),
];

#[test]
fn each_file_gives_its_answer_or_names_the_cause() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/inputs");
    let (cases, desk): (Vec<Value>, _) =
        (serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap(), Desk::with(&[]));
    for case in cases {
        let file = case["file"].as_str().unwrap();
        fs::copy(folder.join(file), desk.path(file)).unwrap();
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
        let (found, said) = desk.attempt(&arguments.join(" "));
        let names_cause = case["cause"].as_str().is_some_and(|cause| said.contains(cause));
        assert!(is_right(&found) && said.is_empty() || names_cause, "{file}: {found:?} {said}");
        if let Some((_, options)) = SETTLED_BY.iter().find(|(settled, _)| *settled == file) {
            let (settled, quiet) = desk.attempt(&format!("{} {options}", arguments.join(" ")));
            assert!(
                found.is_some() && said.contains(options) && is_right(&settled) && quiet.is_empty(),
                "{file}: {settled:?} {quiet}"
            );
        }
    }
}

#[test]
fn a_report_shows_the_layout_and_options_override_it() {
    let desk = Desk::with(&[("streets", "# Undirected\nu;v;key;length\n1;2;0;4\n! note\n3;2;0;5\n")]);
    assert!(desk.run("run sssp streets --comment #!").contains(
        "read:   table, separator semicolon, header in line 2, from = `u`, to = `v`, weight = `length`, undirected, lines skipped: 2\n"
    ));
    let found =
        desk.json("run sssp streets --comment #! --directed --column 2,1 --separator ; --format table");
    assert_eq!(
        (&found["read_as"]["direction"], &found["read_as"]["columns"]["from"]),
        (&json!("directed"), &json!({"number": 2, "name": "v"}))
    );
    desk.assert_fails("run sssp streets --format fasta", 2, "choose from table");
}

#[test]
fn options_that_mislead_draw_a_warning_and_still_run() {
    let desk = Desk::with(&[ROADS]);
    for (arguments, warning) in [
        ("sort --generate random:9 --source 1", "--source does not apply"),
        ("sssp roads.gr --header yes", "--header does not apply"),
        ("sssp roads.gr -M 1MiB", "pass -M 131072"),
        ("sssp --generate random:10,000", "is random:10,0"),
        ("sssp roads.gr --backend ram --dir .", "--dir applies"),
    ] {
        let (found, said) = desk.attempt(arguments);
        assert!(found.is_some() && said.contains(warning), "{arguments}: {said}");
    }
    let (found, said) = desk.attempt("sssp roads.gr -M 4k --undirected --source 2 --resident 64MB");
    assert_eq!((&found.unwrap()["small_memory"], &*said), (&json!(4096), ""));
}

#[test]
fn output_is_compressed_by_its_name() {
    let (desk, mut text) = (Desk::with(&[ROADS]), String::new());
    desk.run("run sssp roads.gr --output out.gz");
    flate2::read::GzDecoder::new(fs::File::open(desk.path("out.gz")).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!(text, "1,0\n2,5\n3,5\n");
}

#[test]
fn a_row_that_is_too_wide_is_refused() {
    let desk = Desk::with(&[("wide", &"a,".repeat(3_000_000))]);
    desk.assert_fails("run sssp wide", 1, "limit of 65536 columns");
}

#[test]
fn a_job_of_hours_says_so_when_it_starts() {
    let desk = Desk::with(&[]);
    let mut child =
        desk.command("run diamond --generate grid:9999999").stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(said.contains("1e14 steps") && said.contains("hours"), "{said}");
}
