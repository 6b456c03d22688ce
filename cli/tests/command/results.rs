//! The forms of `--output`, and `--target`.

use serde_json::json;

use crate::{ROADS, TestDir};

#[test]
fn a_header_unreached_vertices_and_verbatim_labels_are_there_if_asked_for() {
    let dir = TestDir::with(&[ROADS, ("people.csv", "source,target\n@ann,bo\n")]);
    for (arguments, expected) in [
        ("sssp roads.gr --output-header", "label,distance\n1,0\n2,5\n3,5\n"),
        (
            "sssp roads.gr --output-header --output-unreached --set paths=true",
            "label,distance,parent\n1,0,\n2,5,1\n3,5,2\n4,,\n",
        ),
        ("bfs roads.gr --source 2 --output-unreached", "1,\n2,0\n3,1\n4,\n"),
        ("dfs roads.gr --source 3 --output-unreached", "1,,\n2,,\n3,0,\n4,,\n"),
        ("apsp people.csv --output-unreached --output-verbatim", "@ann,bo,1\nbo,@ann,\n"),
        ("toposort people.csv", "'@ann\nbo\n"),
        ("bcc roads.gr --set rows=articulation --output-header", "label\n1\n"),
    ] {
        let output = dir.run(&format!("run {arguments} --output -"));
        let lines =
            output.split_inclusive('\n').filter(|line| !["@ann,@ann,0\n", "bo,bo,0\n"].contains(line));
        assert_eq!(lines.collect::<String>(), expected, "{arguments}");
    }
    dir.assert_fails("run bcc roads.gr --set rows=all", 2, "expected edge, articulation or bridge");
}

#[test]
fn every_algorithm_gives_the_same_path_to_a_target() {
    let dir = TestDir::with(&[ROADS, ("cycle.txt", "a b 0\nb a 0\nb c 0.1\nc b 0\nc d 0.2\na d 0.5\n")]);
    for (arguments, distance, path) in [
        ("sssp roads.gr --target 3", json!(5), json!(["1", "2", "3"])),
        ("bfs roads.gr --target 3", json!(1), json!(["1", "3"])),
        ("sssp roads.gr --target 1", json!(0), json!(["1"])),
        ("bfs roads.gr --target 4", json!(null), json!(null)),
        ("sssp cycle.txt --target d", json!(0.1 + 0.2), json!(["a", "b", "c", "d"])),
    ] {
        for run in dir.json(&format!("compare {arguments}")).as_array().unwrap() {
            assert_eq!(
                (&run["answer"]["target_distance"], &run["answer"]["path"]),
                (&distance, &path),
                "{arguments}"
            );
        }
    }
    assert!(dir.run("run sssp roads.gr --target 3").contains(r#"path = ["1","2","3"]"#));
    dir.assert_fails("run bfs roads.gr --target 9", 1, "9");
}
