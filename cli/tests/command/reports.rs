//! JSON, CSV and sweeps.

use crate::{ROADS, TestDir};

#[test]
fn json_has_the_documented_fields() {
    let run = TestDir::with(&[ROADS]).json("run sssp roads.gr -M 4096 --omega 7");
    let keys = |object: &serde_json::Value| {
        object.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        keys(&run),
        "problem algorithm backend small_memory omega input answer cost seconds page_bytes read_as process_write_bytes"
    );
    assert_eq!(keys(&run["cost"]), "reads writes q time small_peak");
    let figure = |key: &str| run["cost"][key].as_u64().unwrap();
    assert_eq!(figure("q"), figure("reads") + 7 * figure("writes"));
}

#[test]
fn a_sweep_covers_every_combination() {
    let dir = TestDir::with(&[]);
    let sweep = "sweep sssp --generate random:N --sizes 100,200 -M 128,256 --omega 1,10,100 --algo phased";
    assert_eq!(dir.json(sweep).as_array().unwrap().len(), 2 * 2 * 3 * 2);
    let alone =
        dir.json("run sssp --generate random:200 -M 256 --omega 100 --algo textbook --backend cached");
    assert_eq!(dir.json(sweep)[23]["cost"], alone["cost"]);
    let csv = dir.run(&format!("{sweep} --csv --html page"));
    assert!(
        csv.starts_with("problem,algorithm,backend,small_memory,omega,input.n,") && csv.lines().count() == 25,
        "{csv}"
    );
    // Charts along ω, M and n, and a map for each of two algorithms.
    assert_eq!(dir.read("page").matches("<svg").count(), 4 + 6 + 6 + 2);
}

#[test]
fn a_sweep_says_where_the_winner_changes() {
    let table =
        TestDir::with(&[]).run("sweep sssp --generate random:3000 -M 512 --omega 1,1000 --algo phased");
    assert!(table.contains("phased overtakes textbook (cached) near ω ="), "{table}");
}
