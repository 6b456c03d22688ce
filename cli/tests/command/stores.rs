//! Stored graphs, and the commands that examine our files.

use std::fs;

use crate::{ROADS, TestDir};

#[test]
fn every_graph_problem_takes_a_store_in_place_of_the_file() {
    let named = ("named.csv", "from,to,weight\nKöln,b,0.5\nb,\"c,d\",2\nKöln,\"c,d\",9\n");
    let (heavy, signed) = (("heavy", "1 2 5000000000\n2 3 1\n"), ("signed", "1 2 -4\n2 3 1\n1 3 0\n"));
    let dir = TestDir::with(&[ROADS, named, heavy, signed]);
    for (file, _) in [ROADS, named, heavy, signed] {
        dir.run(&format!("store graph {file} --output store"));
        for problem in
            ["sssp", "sssp --undirected", "bfs", "dfs", "toposort", "scc", "bcc", "components", "mst", "apsp"]
        {
            let [direct, stored] = [file, "store"]
                .map(|input| dir.command(&format!("run {problem} {input} --output -")).output().unwrap());
            assert_eq!(
                (direct.status, &direct.stdout),
                (stored.status, &stored.stdout),
                "{problem} on {file}"
            );
        }
    }
}

#[test]
fn a_run_on_a_store_builds_nothing() {
    let dir = TestDir::with(&[]);
    dir.run("store graph --generate random:2000 --output store");
    let before = fs::read(dir.path("store")).unwrap();
    for problem in ["sssp", "bfs", "scc", "bcc", "mst"] {
        let loaded = &dir.json(&format!("run {problem} store --dir ."))["load_write_bytes"];
        assert!(loaded.as_u64().is_none_or(|bytes| bytes < 20_000), "{problem} wrote {loaded}");
    }
    assert!(before == fs::read(dir.path("store")).unwrap());
}

#[test]
fn a_store_holds_the_forms_that_are_named_and_serves_the_others() {
    let dir = TestDir::with(&[ROADS]);
    for ram in ["1G", "0"] {
        dir.run(&format!("store graph roads.gr --output store --forms scc --ram {ram}"));
        let held = dir.run("info store");
        assert!(
            held.contains("directed u8") && !held.contains("undirected") && !held.contains("directed u32"),
            "{held}"
        );
        assert_eq!(dir.json("run mst store")["answer"], dir.json("run mst roads.gr")["answer"]);
    }
}

#[test]
fn a_store_that_a_writer_holds_is_not_replaced() {
    let dir = TestDir::with(&[ROADS]);
    let writer = aram::store::Store::create(aram::Ram::default(), dir.path("store")).unwrap();
    for command in ["store graph roads.gr", "run bfs roads.gr"] {
        dir.assert_fails(&format!("{command} --output store"), 1, "a writer has it open");
    }
    drop(writer);
    let _reader = aram::store::Snapshot::open(dir.path("store")).unwrap();
    if cfg!(unix) {
        dir.run("store graph roads.gr --output store");
    }
}

#[test]
fn verify_finds_damage_and_info_says_what_is_there() {
    let dir = TestDir::with(&[ROADS]);
    dir.run("store graph roads.gr --output store");
    dir.run("run sssp roads.gr --trace trace");
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/array-v1.bin"), dir.path("array"))
        .unwrap();
    assert!(dir.run("info store").contains("directed u32") && dir.run("info trace").contains("omega = 10"));
    assert_eq!(dir.json("info array")["kind"], "stored array");
    dir.assert_fails("verify roads.gr", 1, "is no store");
    for (file, cause) in
        [("store", "\"weights\" is damaged among elements 0 to 3"), ("trace", "corrupt"), ("array", "header")]
    {
        dir.run(&format!("verify {file}"));
        let mut bytes = fs::read(dir.path(file)).unwrap();
        let weights = [5u64, 0, 9, 1].map(u64::to_le_bytes).concat();
        let at = bytes.windows(32).position(|window| window == weights).unwrap_or(33);
        bytes[at] ^= 1;
        fs::write(dir.path(file), bytes).unwrap();
        dir.assert_fails(&format!("verify {file}"), 1, cause);
    }
    dir.assert_fails("run bfs store", 1, "is damaged");
}

#[test]
#[cfg(unix)]
fn a_file_size_limit_is_an_error_and_leaves_no_draft() {
    let dir = TestDir::with(&[]);
    for option in ["--output", "--trace"] {
        let script =
            format!("ulimit -f 1; exec \"$0\" run sort --generate random:9999 --algo tree {option} out");
        let mut command = std::process::Command::new("sh");
        let output = command
            .args(["-c", &script, env!("CARGO_BIN_EXE_aram")])
            .current_dir(dir.path(""))
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), fs::read_dir(dir.path("")).unwrap().count()),
            (Some(1), 0),
            "{output:?}"
        );
    }
}
