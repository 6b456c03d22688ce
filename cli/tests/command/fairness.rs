//! Verdicts that could flatter.

use crate::Desk;

#[test]
fn a_baseline_does_not_pay_for_scratch_that_it_freed() {
    let compared = Desk::with(&[]).json("compare edit-distance --generate random:300 --algo tiled");
    let cached = compared.as_array().unwrap().iter().filter(|run| run["backend"] == "cached");
    assert!(cached.map(|run| run["cost"]["writes"].as_u64()).eq([Some(0); 2]));
}

#[test]
fn no_ratio_mixes_units_or_gives_m_twice() {
    let desk = Desk::with(&[]);
    let verdict = |options: &str| {
        desk.run(&format!("compare sort --generate random:9999 -M 4096 --algo multiway {options}"))
    };
    assert!(
        verdict("--line 4096").contains("do not compare") && verdict("--backend cached").contains("M twice")
    );
    assert!(verdict("--page 4096").contains("times the Q of textbook"));
    let paged = desk.json("sweep sort --generate random:9999 -M 4096 --algo auto --page 8,512");
    let settings = paged
        .as_array()
        .unwrap()
        .iter()
        .map(|run| (run["backend"].as_str().unwrap(), run["page_bytes"].as_u64().unwrap()));
    assert!(settings.eq([("paged", 8), ("paged", 8), ("paged", 512), ("paged", 512)]));
}
