//! Crossovers and charts.

use aram::{prelude::*, sweep::Curves};

#[test]
fn every_change_of_winner_is_found_between_two_samples() {
    let mut curves = Curves::new("ω");
    for omega in [1, 101] {
        for (name, reads, writes) in
            [("never", 5000, 100), ("eager", 0, 100), ("middle", 500, 50), ("lazy", 3000, 0)]
        {
            curves.add(name, omega, reads + omega * writes);
        }
        curves.add_bound("bound", omega, 1.0);
    }
    let found: Vec<_> = curves
        .crossovers()
        .into_iter()
        .map(|at| (at.before, at.after, at.at.round(), at.cost.round()))
        .collect();
    assert_eq!(
        found,
        [("eager".into(), "middle".into(), 10.0, 1000.0), ("middle".into(), "lazy".into(), 50.0, 3000.0)]
    );
}

#[test]
fn a_crossing_exactly_at_a_sample_is_found_once() {
    let mut curves = Curves::new("ω");
    for omega in [1, 10, 100] {
        curves.add("eager", omega, 2 * omega);
        curves.add("lazy", omega, 10 + omega);
    }
    assert_eq!(curves.crossovers().iter().map(|crossover| crossover.at).collect::<Vec<_>>(), [10.0]);
}

#[test]
fn counts_cross_where_their_costs_meet() {
    let memory = Counting::new(Ram::default());
    let mut values = memory.zeroed::<u64>(30).unwrap();
    let (reading, writing) =
        (memory.measure(|| values.to_vec()).1, memory.measure(|| values.view_mut(..4).fill(1)).1);
    assert_eq!(
        (reading.crossover(&writing), writing.crossover(&reading), reading.crossover(&reading)),
        (Some(7.5), Some(7.5), None)
    );
}

#[test]
fn names_stay_text_and_odd_data_draws() {
    let mut curves = Curves::new("<i>");
    assert!(!curves.to_svg("empty").contains("NaN"));
    curves.add("<script>&\x1b", 0, 0);
    curves.add("<script>&\x1b", 1, u64::MAX);
    let svg = curves.to_svg("</svg>");
    assert!(
        svg.contains("&lt;script&gt;&amp;")
            && !svg.contains(['\x1b'])
            && !svg.contains("<i>")
            && !svg.contains("NaN"),
        "{svg}"
    );
    assert_eq!(svg.matches("</svg>").count(), 1);
}
