//! Verdicts that could flatter.

use crate::TestDir;

#[test]
fn a_baseline_does_not_pay_for_scratch_that_it_freed() {
    let compared = TestDir::with(&[]).json("compare edit-distance --generate random:300 --algo tiled");
    let cached = compared.as_array().unwrap().iter().filter(|run| run["backend"] == "cached");
    assert!(cached.map(|run| run["cost"]["writes"].as_u64()).eq([Some(0); 2]));
}

#[test]
fn no_ratio_mixes_units_or_gives_m_twice() {
    let dir = TestDir::with(&[]);
    let verdict = |options: &str| {
        dir.run(&format!("compare sort --generate random:9999 -M 4096 --algo multiway {options}"))
    };
    assert!(
        verdict("--line 4096").contains("do not compare") && verdict("--backend cached").contains("M twice")
    );
    assert!(verdict("--page 4096").contains("times the Q of textbook"));
    let paged = dir.json("sweep sort --generate random:9999 -M 4096 --algo auto --page 8,512");
    let settings = paged
        .as_array()
        .unwrap()
        .iter()
        .map(|run| (run["backend"].as_str().unwrap(), run["page_bytes"].as_u64().unwrap()));
    assert!(settings.eq([("paged", 8), ("paged", 8), ("paged", 512), ("paged", 512)]));
}

#[test]
fn with_pages_the_verdict_is_against_what_an_expert_would_write() {
    let dir = TestDir::with(&[]);
    // A quarter of the sizes in the manual: 32 bits a vertex are two thirds of M, or for a forest an eighth.
    for (problem, words, expert) in [
        ("bfs", 12_288, "scans"),
        ("sssp", 12_288, "scans"),
        ("mst", 65_536, "scans"),
        ("dfs", 12_288, "logged"),
    ] {
        let command = format!("compare {problem} --generate random:2^14 -M {words} --page 1024 --algo auto");
        let runs = dir.json(&command);
        let q = |run: &serde_json::Value| run["cost"]["q"].as_u64().unwrap();
        let theirs = runs.as_array().unwrap().iter().find(|run| run["algorithm"] == expert).unwrap();
        assert!(4 * q(&runs[0]) <= 5 * q(theirs), "{runs}");
        assert!(dir.run(&command).contains(&format!("times the Q of {expert}, the best conventional")));
    }
    assert!(
        dir.run("compare sort --generate random:9999 -M 4096 --page 512 --algo tree")
            .contains("Q of external, the best")
    );
}

#[test]
fn a_conventional_baseline_gives_the_whole_answer_or_is_left_out() {
    let dir = TestDir::with(&[]);
    for (problem, baseline) in [("bfs", "scans"), ("sssp", "scans"), ("dfs", "logged")] {
        for spec in ["random:300,500", "path:400"] {
            let [ours, theirs] = ["auto", baseline]
                .map(|name| dir.run(&format!("run {problem} --generate {spec} --algo {name} --output -")));
            assert_eq!(ours, theirs, "{problem} on {spec}");
        }
    }
    assert!(!dir.run("compare sssp --generate grid:20x20 --page 4096 -M 256").contains("scans"));
}
