//! The forms in which a profile is reported.

use aram::profile::{Entry, Profile, Wear};
use serde_json::{Value, json};

use super::{Cell, Grid, Part};

/// The rows of each table that people see; JSON and CSV have them all.
const SHOWN_ROWS: usize = 12;

fn breakdowns(profile: &Profile) -> [(&'static str, &[Entry]); 3] {
    [("array", profile.arrays()), ("phase", profile.phases()), ("line", profile.lines())]
}

fn cells(entry: &Entry, profile: &Profile) -> impl Iterator<Item = Cell> {
    let figures = [entry.reads, entry.writes, entry.unchanged_writes, entry.cost(profile.model().omega())];
    std::iter::once(Cell::text(&entry.name)).chain(figures.map(Cell::count))
}

pub fn parts(profile: &Profile) -> Vec<Part> {
    let mut parts = Vec::new();
    for (what, entries) in breakdowns(profile) {
        let mut grid = Grid::new(&[what, "reads", "writes", "unchanged", "Q"]);
        grid.rows = entries.iter().take(SHOWN_ROWS).map(|entry| cells(entry, profile).collect()).collect();
        parts.push(Part::Table(grid));
        if entries.len() > SHOWN_ROWS {
            parts.push(Part::Note(format!(
                "{} cheaper {what}s are in --csv and --json.",
                entries.len() - SHOWN_ROWS
            )));
        }
    }
    parts.extend(profile.wear().map(|wear| Part::Note(wear.to_string())));
    parts
}

pub fn to_grid(profile: &Profile) -> Grid {
    let mut grid = Grid::new(&["by", "name", "reads", "writes", "unchanged_writes", "q"]);
    for (what, entries) in breakdowns(profile) {
        grid.rows.extend(
            entries
                .iter()
                .map(|entry| std::iter::once(Cell::text(what)).chain(cells(entry, profile)).collect()),
        );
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
    for (what, entries) in breakdowns(profile) {
        let entries = entries.iter().map(|entry @ Entry { name, reads, writes, unchanged_writes, .. }| {
            json!({"name": name, "reads": reads, "writes": writes, "unchanged_writes": unchanged_writes, "q": entry.cost(omega)})
        });
        object[format!("{what}s")] = entries.collect();
    }
    object["wear"] = json!(profile.wear().map(|Wear { words, mean, median, percentile_99, most, array, offset, .. }| {
        json!({"words": words, "mean": mean, "median": median, "percentile_99": percentile_99, "most": most, "array": array, "offset": offset})
    }));
    object
}
