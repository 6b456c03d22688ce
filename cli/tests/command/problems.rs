//! What holds for every problem and algorithm, and the errors of a run.

use serde_json::{Value, json};

use crate::{ROADS, TestDir};

/// Each problem, with an input that is several times the small memory.
fn problems(dir: &TestDir) -> Vec<(String, Vec<String>)> {
    let listing = dir.json("list");
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let described = listing.as_array().unwrap().iter().map(|about| {
        let (problem, generator) = (text(&about["problem"]), text(&about["generators"][0]));
        let generator = if problem == "toposort" { "dag" } else { generator.split(':').next().unwrap() };
        let size = if ["apsp", "gap-alignment", "optimal-bst", "matrix-chain"].contains(&&*problem) {
            40
        } else {
            600
        };
        let algorithms =
            about["algorithms"].as_array().unwrap().iter().map(|algorithm| text(&algorithm["name"]));
        (format!("{problem} --generate {generator}:{size} -M 256"), algorithms.collect())
    });
    described.collect()
}

#[test]
fn counting_the_trace_and_the_profile_agree_for_every_algorithm() {
    let dir = TestDir::with(&[]);
    for (problem, algorithms) in problems(&dir) {
        for algorithm in algorithms {
            let run = format!("run {problem} --algo {algorithm}");
            let (counted, traced) = (dir.json(&run), dir.json(&format!("{run} --trace trace --profile")));
            assert_eq!((&counted["answer"], &counted["cost"]), (&traced["answer"], &traced["cost"]), "{run}");
            for totals in [&traced["profile"], &dir.json("trace summary trace")] {
                for (key, expected) in counted["cost"].as_object().unwrap() {
                    assert_eq!(&totals[key], expected, "{key} of {run}");
                }
            }
        }
    }
}

#[test]
fn every_problem_compares_and_has_an_auto() {
    let dir = TestDir::with(&[]);
    for (problem, algorithms) in problems(&dir) {
        let (compared, auto) = (
            dir.json(&format!("compare {problem}")),
            dir.json(&format!("run {problem} --backend mmap --output out")),
        );
        let baseline = &compared[algorithms.len()];
        assert_eq!(
            (&baseline["algorithm"], &baseline["backend"]),
            (&json!("textbook"), &json!("cached")),
            "{problem}"
        );
        assert!(
            algorithms.iter().any(|name| auto["algorithm"] == **name) && !dir.read("out").is_empty(),
            "{problem}"
        );
    }
}

#[test]
fn all_backends_give_one_answer() {
    let dir = TestDir::with(&[ROADS]);
    for backend in ["counting", "ram", "mmap", "tracing", "cached", "mmap --resident 1M"] {
        let run = dir.json(&format!("run sssp roads.gr --algo phased --backend {backend}"));
        assert_eq!(run["answer"], json!({"reached": 3, "distance_sum": 10, "distance_max": 5}));
        assert_eq!(run["cost"].is_null(), backend == "ram" || backend.starts_with("mmap"));
    }
}

#[test]
fn bad_input_is_status_1_and_bad_usage_2() {
    let huge = format!("p sp 4 3\na 1 2 {0}\na 2 3 {0}\na 3 4 {0}\n", i64::MAX);
    let dir = TestDir::with(&[
        ROADS,
        ("negative", "x y 1\ny z -2\n"),
        ("nan", "x y NaN\n"),
        ("huge", &huge),
        ("bad", "p sp 2 1\na 1 two 3\n"),
    ]);
    let cases = [
        ("run sssp negative", 1, "from y to z is negative"),
        ("run sssp nan", 1, "NaN"),
        ("run sssp huge", 1, "overflows"),
        ("run sssp bad", 1, "bad, line 2: expected a vertex"),
        ("run sssp absent", 1, "cannot open absent"),
        ("run sssp roads.gr --source 5", 1, "no vertex `5`"),
        ("run sssp roads.gr --algo phased -M 1", 1, "at least M ="),
        ("run sssp roads.gr --omega 0", 2, "must be at least 1"),
        ("run sssp roads.gr --omega 1,2", 2, "aram sweep"),
        ("run sssp roads.gr --algo fast", 2, "textbook"),
        ("run sssp roads.gr --line 64", 2, "--backend cached"),
        ("run sssp --generate maze:9", 2, "grid"),
        ("run sssp", 2, "--generate"),
        ("run tsp roads.gr", 2, "sssp"),
    ];
    for (arguments, status, cause) in cases {
        dir.assert_fails(arguments, status, cause);
    }
}

#[test]
fn the_demo_prints_commands_that_reproduce_it() {
    let dir = TestDir::with(&[]);
    let demo = dir.run("demo");
    let command = demo.lines().find_map(|line| line.strip_prefix("$ aram ")).unwrap();
    assert!(demo.contains(dir.run(command).lines().last().unwrap()));
}
