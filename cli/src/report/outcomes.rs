//! The forms in which runs are reported.

use aram::WORD_BYTES;
use serde_json::{Map, Value, json};

use super::grid::{Cell, Grid, with_commas};
use crate::run::{Backend, Outcome};

impl Outcome {
    /// Q, wide enough for any ω.
    pub fn q(&self) -> Option<u128> {
        let counts = self.measurement.counts?;
        Some(u128::from(counts.reads) + u128::from(self.model.omega()) * u128::from(counts.writes))
    }

    fn time(&self) -> Option<u128> {
        Some(self.q()? + u128::from(self.measurement.counts?.small_accesses))
    }

    /// The algorithm, marked if it ran behind a cache.
    pub fn label(&self) -> String {
        let cached = if self.backend == Backend::Cached { " (cached)" } else { "" };
        format!("{}{cached}", self.solution.algorithm)
    }

    pub fn to_json(&self) -> Value {
        let cost = self.measurement.counts.map(|counts| {
            json!({"reads": counts.reads, "writes": counts.writes, "q": self.q(), "time": self.time(), "small_peak": counts.small_peak})
        });
        let mut object = json!({
            "problem": self.problem,
            "algorithm": self.solution.algorithm,
            "backend": self.backend.name(),
            "small_memory": self.model.small_words(),
            "omega": self.model.omega(),
            "page_bytes": self.model.page_bytes(),
            "input": self.input,
            "answer": self.solution.answer,
            "cost": cost,
            "seconds": self.measurement.seconds,
        });
        if let Some(bytes) = self.measurement.device_write_bytes {
            object["device_write_bytes"] = json!(bytes);
        }
        if let Some(bytes) = self.measurement.load_write_bytes {
            object["load_write_bytes"] = json!(bytes);
        }
        if let Some((q, binds)) = self.solution.lower_bound {
            object["lower_bound"] = json!({"q": q, "binds": binds});
        }
        object
    }
}

/// `n = 3,353, m = 8,870`.
pub fn inline(object: &Value) -> String {
    let shown =
        |value: &Value| value.as_u64().map_or_else(|| plain(value), |count| with_commas(count.into()));
    let pairs =
        object.as_object().into_iter().flatten().map(|(key, value)| format!("{key} = {}", shown(value)));
    pairs.collect::<Vec<_>>().join(", ")
}

fn plain(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// A row for each run, with the columns that some run fills. `varied` adds the model and the size.
pub fn summary(outcomes: &[Outcome], varied: bool) -> Grid {
    type Column = (&'static str, fn(&Outcome) -> Option<Cell>);
    let setting: [Column; 4] = [
        ("input", |run| Some(Cell::text(inline(&run.input)))),
        ("M", |run| Some(Cell::count(run.model.small_words() as u64))),
        ("ω", |run| Some(Cell::count(run.model.omega()))),
        ("page", |run| {
            Some(run.model.page_bytes())
                .filter(|&bytes| bytes > WORD_BYTES)
                .map(|bytes| Cell::count(bytes as u64))
        }),
    ];
    let figures: [Column; 12] = [
        ("algorithm", |run| Some(Cell::text(run.solution.algorithm))),
        ("backend", |run| Some(Cell::text(run.backend.name()))),
        ("unit", |run| (run.unit_bytes > WORD_BYTES).then(|| Cell::text(format!("{} B", run.unit_bytes)))),
        ("reads", |run| Some(Cell::count(run.measurement.counts?.reads))),
        ("writes", |run| Some(Cell::count(run.measurement.counts?.writes))),
        ("Q", |run| run.q().map(Cell::Count)),
        ("Q / bound", |run| {
            let (bound, _) = run.solution.lower_bound.filter(|&(bound, _)| bound > 0.0)?;
            Some(Cell::Figure(format!("{:.2}", run.q()? as f64 / bound)))
        }),
        ("T", |run| run.time().map(Cell::Count)),
        ("small peak", |run| Some(Cell::count(run.measurement.counts?.small_peak as u64))),
        ("device bytes", |run| run.measurement.device_write_bytes.map(Cell::count)),
        ("loading", |run| run.measurement.load_write_bytes.map(Cell::count)),
        ("seconds", |run| Some(Cell::Figure(format!("{:.3}", run.measurement.seconds)))),
    ];
    let columns: Vec<&Column> = (setting.iter().filter(|_| varied).chain(&figures))
        .filter(|(_, cell)| outcomes.iter().any(|run| cell(run).is_some()))
        .collect();
    let mut grid = Grid::new(&columns.iter().map(|(heading, _)| *heading).collect::<Vec<_>>());
    for run in outcomes {
        grid.rows
            .push(columns.iter().map(|(_, cell)| cell(run).unwrap_or(Cell::Figure("-".into()))).collect());
    }
    grid
}

/// Every field of the JSON as a column: those of `cost` by their own names, others as `answer.reached`.
pub fn flattened(outcomes: &[Outcome]) -> Grid {
    let flatten = |run: &Outcome| {
        let mut object = run.to_json();
        if object["cost"].is_null() {
            object["cost"] =
                json!({"reads": null, "writes": null, "q": null, "time": null, "small_peak": null});
        }
        let mut fields = Map::new();
        for (key, value) in object.as_object().into_iter().flatten() {
            let prefix = if key == "cost" { String::new() } else { format!("{key}.") };
            match value.as_object() {
                Some(inner) => {
                    fields.extend(inner.iter().map(|(key, value)| (format!("{prefix}{key}"), value.clone())))
                }
                None => fields.extend([(key.clone(), value.clone())]),
            }
        }
        fields
    };
    let rows: Vec<_> = outcomes.iter().map(flatten).collect();
    let headings: indexmap::IndexSet<&String> = rows.iter().flat_map(Map::keys).collect();
    let cells = |row: &Map<_, _>| {
        headings.iter().map(|&key| Cell::Text(row.get(key).map(plain).unwrap_or_default())).collect()
    };
    Grid {
        rows: rows.iter().map(cells).collect(),
        headings: headings.iter().map(|&key| key.clone()).collect(),
    }
}
