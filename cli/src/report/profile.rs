//! The forms in which a profile is reported.

use std::path::PathBuf;

use anyhow::{Context, Result};
use aram::profile::{Entry, Profile, Wear, Width};
use serde_json::{Value, json};

use super::{Cell, Grid, Part};
use crate::output::PendingFile;

/// The rows of each table that people see; JSON and CSV have them all.
const SHOWN_ROWS: usize = 12;

#[derive(Debug, clap::Args)]
pub struct FlameGraphArgs {
    /// Draw the cost by call stack, as an SVG flame graph
    #[arg(long, value_name = "FILE")]
    pub flamegraph: Option<PathBuf>,
    /// What the flame graph's widths show
    #[arg(long, value_name = "WHAT", value_parser = ["q", "writes"], default_value = "q", requires = "flamegraph")]
    flamegraph_of: String,
}

impl FlameGraphArgs {
    pub fn draw(&self, profile: &Profile, subject: &str, file: &PendingFile) -> Result<()> {
        let (width, what) =
            if self.flamegraph_of == "q" { (Width::Cost, "Q") } else { (Width::Writes, "writes") };
        let unit = if profile.page_bytes().is_some() { "pages" } else { "words" };
        let image = profile.flame_graph(&format!("{subject}: {what} in {unit}"), width);
        file.write(&image.context("the run has no cost to draw a flame graph of")?)
    }
}

pub fn breakdowns(profile: &Profile) -> [(&'static str, &[Entry]); 3] {
    [("array", profile.arrays()), ("phase", profile.phases()), ("line", profile.lines())]
}

fn cells(entry: &Entry, profile: &Profile) -> impl Iterator<Item = Cell> {
    let figures = [entry.reads, entry.writes, entry.unchanged_writes, entry.cost(profile.model().omega())];
    std::iter::once(Cell::text(&entry.name)).chain(figures.map(Cell::count))
}

fn page_cells(entry: &Entry, profile: &Profile) -> [Cell; 4] {
    let full = profile.fullness(entry).map_or(String::new(), |share| format!("{:.1}%", 100.0 * share));
    [
        Cell::count(entry.page_reads),
        Cell::count(entry.page_writes),
        Cell::Figure(full),
        Cell::count(entry.page_cost(profile.model().omega())),
    ]
}

pub fn parts(profile: &Profile) -> Vec<Part> {
    tables(profile, &breakdowns(profile), "--csv and --json")
}

/// A table for each of `breakdowns`, and the wear. `full_forms` names the options that give every row.
pub fn tables(profile: &Profile, breakdowns: &[(&str, &[Entry])], full_forms: &str) -> Vec<Part> {
    let mut parts = Vec::new();
    for &(what, entries) in breakdowns {
        let shown = entries.iter().take(SHOWN_ROWS);
        let mut grid;
        if profile.page_bytes().is_some() {
            grid = Grid::new(&[
                what,
                "words read",
                "words written",
                "pages read",
                "pages written",
                "full",
                "Q in pages",
            ]);
            grid.rows = shown
                .map(|entry| cells(entry, profile).take(3).chain(page_cells(entry, profile)).collect())
                .collect();
        } else {
            grid = Grid::new(&[what, "words read", "words written", "unchanged", "Q in words"]);
            grid.rows = shown.map(|entry| cells(entry, profile).collect()).collect();
        }
        parts.push(Part::Table(grid));
        if entries.len() > SHOWN_ROWS {
            parts.push(Part::Note(format!(
                "{} cheaper {what}s are in {full_forms}.",
                entries.len() - SHOWN_ROWS
            )));
        }
    }
    parts.extend(profile.page_bytes().map(|bytes| {
        Part::Note(format!(
            "A page is {bytes} bytes. \"full\" is how much of a page had been stored to when it was written back."
        ))
    }));
    parts.extend(profile.wear().map(|wear| Part::Note(wear.to_string())));
    parts
}

pub fn to_grid(profile: &Profile) -> Grid {
    let mut grid = Grid::new(&["by", "name", "reads", "writes", "unchanged_writes", "q"]);
    let has_pages = profile.page_bytes().is_some();
    grid.headings.extend(
        ["page_reads", "page_writes", "page_bytes_written"]
            .map(String::from)
            .into_iter()
            .filter(|_| has_pages),
    );
    for (what, entries) in breakdowns(profile) {
        grid.rows.extend(entries.iter().map(|entry| {
            let pages = [entry.page_reads, entry.page_writes, entry.page_bytes_written].map(Cell::count);
            std::iter::once(Cell::text(what))
                .chain(cells(entry, profile))
                .chain(pages.into_iter().filter(|_| has_pages))
                .collect()
        }));
    }
    grid
}

pub fn to_json(profile: &Profile) -> Value {
    let (totals, omega) = (profile.totals(), profile.model().omega());
    let mut object = json!({
        "small_memory": profile.model().small_words(),
        "omega": omega,
        "reads": totals.reads,
        "writes": totals.writes,
        "unchanged_writes": profile.unchanged_writes(),
        "q": totals.cost(omega),
        "time": totals.time(omega),
        "small_peak": totals.small_peak,
    });
    let with_pages = |mut object: Value, entry: &Entry| {
        if profile.page_bytes().is_some() {
            (object["page_reads"], object["page_writes"]) =
                (json!(entry.page_reads), json!(entry.page_writes));
            object["page_fullness"] = json!(profile.fullness(entry));
        }
        object
    };
    for (what, entries) in breakdowns(profile) {
        let entries = entries.iter().map(|entry @ Entry { name, reads, writes, unchanged_writes, .. }| {
            with_pages(json!({"name": name, "reads": reads, "writes": writes, "unchanged_writes": unchanged_writes, "q": entry.cost(omega)}), entry)
        });
        object[format!("{what}s")] = entries.collect();
    }
    object["wear"] = json!(profile.wear().map(|Wear { words, mean, median, percentile_99, most, array, offset, .. }| {
        json!({"words": words, "mean": mean, "median": median, "percentile_99": percentile_99, "most": most, "array": array, "offset": offset})
    }));
    with_pages(object, profile.sum())
}
