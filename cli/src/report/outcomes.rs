//! The forms in which runs are reported.

use aram::__report::Run;
use serde_json::{Map, Value, json};

use super::{Cell, Grid, with_commas};
use crate::run::Outcome;

impl Outcome {
    /// What the library's tables, verdicts and charts need to know.
    pub fn to_run(&self) -> Run {
        let measurement = &self.measurement;
        Run {
            algorithm: self.solution.algorithm.to_owned(),
            backend: self.backend.name(),
            machine: self.machine,
            model: self.model,
            input: inline(&self.input),
            size: self.input["n"].as_u64().unwrap_or(0),
            shape: String::new(),
            counts: measurement.counts,
            lower_bound: self.solution.lower_bound.map(|(q, _)| q),
            extra: vec![
                ("device bytes", measurement.device_write_bytes.map(Cell::count)),
                ("by loading", measurement.load_write_bytes.map(Cell::count)),
                (
                    "by the process",
                    measurement.device_write_bytes.and(measurement.process_write_bytes).map(Cell::count),
                ),
                ("seconds", Some(Cell::Figure(format!("{:.3}", measurement.seconds)))),
            ],
        }
    }

    pub fn to_json(&self) -> Value {
        let run = self.to_run();
        let cost = self.measurement.counts.map(|counts| {
            json!({"reads": counts.reads, "writes": counts.writes, "q": run.q(), "time": run.time(), "small_peak": counts.small_peak})
        });
        let mut object = json!({
            "problem": self.problem,
            "algorithm": self.solution.algorithm,
            "backend": self.backend.name(),
            "small_memory": self.model.small_words(),
            "omega": self.model.omega(),
            "input": self.input,
            "answer": self.solution.answer,
            "cost": cost,
            "seconds": self.measurement.seconds,
        });
        if let Some(bytes) = self.measurement.device_write_bytes {
            object["device_write_bytes"] = json!(bytes);
        }
        if let Some((q, binds)) = self.solution.lower_bound {
            object["lower_bound"] = json!({"q": q, "binds": binds});
        }
        // New keys come last, so that the columns of CSV keep their places.
        object["page_bytes"] = json!(self.model.page_bytes());
        if let Some(bytes) = self.measurement.load_write_bytes {
            object["load_write_bytes"] = json!(bytes);
        }
        if let Some((first, others)) = self.read_as.split_first() {
            object["read_as"] = first.to_json();
            if let Some(second) = others.first() {
                object["read_as"]["second"] = second.to_json();
            }
        }
        if let Some(bytes) = self.measurement.process_write_bytes {
            object["process_write_bytes"] = json!(bytes);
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

pub fn runs(outcomes: &[Outcome]) -> Vec<Run> {
    outcomes.iter().map(Outcome::to_run).collect()
}

/// Every field of the JSON as a column: those of `cost` by their own names, others as `answer.reached`.
pub fn flattened(outcomes: &[Outcome]) -> Grid {
    let flatten = |run: &Outcome| {
        let mut object = run.to_json();
        if !run.read_as.is_empty() {
            object["read_as"] =
                run.read_as.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ").into();
        }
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
