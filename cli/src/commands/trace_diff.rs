//! `aram trace diff`: what has changed between two traces.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use aram::profile::Profile;
use serde_json::{Value, json};

use super::trace::open;
use crate::args::ReportArgs;
use crate::output::check_distinct;
use crate::report::profile::breakdowns;
use crate::report::{Cell, Destination, Grid, Part, Report, with_commas};
use crate::terminal::warn;
use crate::usage;

/// The rows of each table that people see; JSON and CSV have them all.
const SHOWN_ROWS: usize = 12;

#[derive(Debug, clap::Args)]
pub struct Args {
    old: PathBuf,
    new: PathBuf,
    /// Exit with 1 if Q has risen by more than this
    #[arg(long, value_name = "P")]
    limit_percent: Option<f64>,
    #[command(flatten)]
    report: ReportArgs,
}

pub fn execute(Args { old, new, limit_percent, report: form }: &Args) -> Result<()> {
    ensure!(limit_percent.is_none_or(|limit| limit >= 0.0), usage("--limit-percent must not be negative"));
    check_distinct(&[old.clone(), new.clone()], form.html.as_deref().as_slice())?;
    let destination = Destination::open(form)?;
    let profiles = [Profile::of_trace(open(old)?)?, Profile::of_trace(open(new)?)?];
    let omega = profiles[1].model().omega();
    if profiles[0].model() != profiles[1].model() {
        warn(format!("the traces were made in different models; both are priced at ω = {omega}"));
    }
    let [before, after] = profiles.each_ref().map(|profile| profile.totals().cost(omega));
    let percent = if before == after { 0.0 } else { 100.0 * (after as f64 - before as f64) / before as f64 };
    let summary = format!(
        "Q in words went from {} to {}: {percent:+.2}%",
        with_commas(before.into()),
        with_commas(after.into())
    );
    let mut report = Report {
        title: format!("trace {} against {}", new.display(), old.display()),
        parts: vec![Part::Note(summary.clone())],
        json: json!({"omega": omega, "old_q": before, "new_q": after, "percent": Some(percent).filter(|it| it.is_finite())}),
        csv: Grid::new(&[
            "by",
            "name",
            "old_reads",
            "new_reads",
            "old_writes",
            "new_writes",
            "old_q",
            "new_q",
        ]),
    };
    for [(what, old), (_, new)] in
        breakdowns(&profiles[0]).into_iter().zip(breakdowns(&profiles[1])).map(<[_; 2]>::from)
    {
        // Reads, writes and Q, each as it was and as it is.
        let mut rows = BTreeMap::<&str, [[u64; 2]; 3]>::new();
        for (side, entry) in old.iter().map(|entry| (0, entry)).chain(new.iter().map(|entry| (1, entry))) {
            let [reads, writes, cost] = rows.entry(&entry.name).or_default();
            (reads[side], writes[side], cost[side]) = (entry.reads, entry.writes, entry.cost(omega));
        }
        let mut rows: Vec<_> =
            rows.into_iter().filter(|(_, figures)| figures.iter().any(|[old, new]| old != new)).collect();
        rows.sort_by_key(|&(_, [.., [old, new]])| i128::from(old) - i128::from(new));
        let cells = |(name, figures): &(&str, [[u64; 2]; 3])| {
            std::iter::once(Cell::text(name))
                .chain(figures.as_flattened().iter().map(|&figure| Cell::count(figure)))
                .collect::<Vec<_>>()
        };
        let mut grid = Grid::new(&[what, "words read", "now", "words written", "now", "Q in words", "now"]);
        grid.rows = rows.iter().take(SHOWN_ROWS).map(cells).collect();
        report.parts.extend((!rows.is_empty()).then_some(Part::Table(grid)));
        report
            .csv
            .rows
            .extend(rows.iter().map(|row| std::iter::once(Cell::text(what)).chain(cells(row)).collect()));
        let objects = rows.iter().map(|(name, figures)| {
            let figures = report.csv.headings[2..]
                .iter()
                .zip(figures.as_flattened())
                .map(|(key, figure)| (&**key, json!(figure)));
            std::iter::once(("name", json!(name))).chain(figures).collect::<Value>()
        });
        report.json[format!("{what}s")] = objects.collect();
    }
    destination.deliver(&report)?;
    let passed = limit_percent.filter(|&limit| percent > limit);
    ensure!(passed.is_none(), "{summary}, which is past the limit of {}%", passed.unwrap_or_default());
    Ok(())
}
