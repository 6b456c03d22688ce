//! Measured runs side by side: their table, and a verdict that is fair or withheld.

use aram_core::{Model, WORD_BYTES};

use super::{Cell, Grid, with_commas};
use crate::Counts;

/// What stood between an algorithm and large memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Uncached,
    Cached { line_bytes: usize },
    Paged,
}

#[derive(Clone, Debug)]
pub struct Run {
    pub algorithm: String,
    pub backend: &'static str,
    pub machine: Machine,
    pub model: Model,
    /// The input's sizes as text, its size n, and the name of its shape.
    pub input: String,
    pub size: u64,
    pub shape: String,
    pub counts: Option<Counts>,
    /// On Q, in words.
    pub lower_bound: Option<f64>,
    /// Further columns of the table.
    pub extra: Vec<(&'static str, Option<Cell>)>,
}

impl Run {
    /// What one read or write moves.
    pub fn unit_bytes(&self) -> usize {
        match self.machine {
            Machine::Uncached => WORD_BYTES,
            Machine::Cached { line_bytes } => line_bytes,
            Machine::Paged => self.model.page_bytes(),
        }
    }

    /// Q, wide enough for any ω.
    pub fn q(&self) -> Option<u128> {
        let counts = self.counts?;
        Some(u128::from(counts.reads) + u128::from(self.model.omega()) * u128::from(counts.writes))
    }

    pub fn time(&self) -> Option<u128> {
        Some(self.q()? + u128::from(self.counts?.small_accesses))
    }

    /// The algorithm, marked if it ran behind a cache that others may lack.
    pub fn label(&self) -> String {
        let cached = if matches!(self.machine, Machine::Cached { .. }) { " (cached)" } else { "" };
        format!("{}{cached}", self.algorithm)
    }
}

/// A row for each run, with the columns that some run fills. `varied` adds the model and the input.
pub fn table(runs: &[Run], varied: bool) -> Grid {
    let row = |run: &Run| {
        let beyond_word = |bytes: usize| (bytes > WORD_BYTES).then(|| Cell::count(bytes as u64));
        let setting = [
            ("input", (!run.input.is_empty()).then(|| Cell::text(&run.input))),
            ("M", Some(Cell::count(run.model.small_words() as u64))),
            ("ω", Some(Cell::count(run.model.omega()))),
            ("page", beyond_word(run.model.page_bytes())),
        ];
        let over_bound = run.q().zip(run.lower_bound.filter(|&bound| bound > 0.0));
        let figures = [
            ("algorithm", Some(Cell::text(&run.algorithm))),
            ("backend", Some(Cell::text(run.backend))),
            ("unit, bytes", beyond_word(run.unit_bytes())),
            ("reads", run.counts.map(|counts| Cell::count(counts.reads))),
            ("writes", run.counts.map(|counts| Cell::count(counts.writes))),
            ("Q", run.q().map(Cell::Count)),
            ("Q / bound", over_bound.map(|(q, bound)| Cell::Figure(format!("{:.2}", q as f64 / bound)))),
            ("T", run.time().map(Cell::Count)),
            ("small peak", run.counts.map(|counts| Cell::count(counts.small_peak as u64))),
        ];
        setting.into_iter().filter(|_| varied).chain(figures).chain(run.extra.clone()).collect::<Vec<_>>()
    };
    let rows: Vec<_> = runs.iter().map(row).collect();
    let width = rows.first().map_or(0, Vec::len);
    let filled: Vec<usize> =
        (0..width).filter(|&column| rows.iter().any(|row| row[column].1.is_some())).collect();
    let cell = |cell: &Option<Cell>| cell.clone().unwrap_or(Cell::Figure("-".into()));
    Grid {
        headings: filled.iter().map(|&column| rows[0][column].0.to_owned()).collect(),
        rows: rows.iter().map(|row| filled.iter().map(|&column| cell(&row[column].1)).collect()).collect(),
    }
}

/// The cheapest of the other `runs` against the algorithm `name` behind a cache.
pub fn verdict(runs: &[Run], name: &str) -> Option<String> {
    let baseline = runs.iter().find(|run| run.machine != Machine::Uncached && run.algorithm == name)?;
    let rivals = runs.iter().filter(|run| !["textbook", name].contains(&&*run.algorithm));
    let (q, best) = rivals.filter_map(|run| Some((run.q()?, run))).min_by_key(|&(q, _)| q)?;
    let (label, bytes) = (best.label(), baseline.unit_bytes());
    if best.unit_bytes() != bytes {
        return Some(format!(
            "Words and lines of {bytes} bytes do not compare: --page {bytes} counts every run in pages."
        ));
    }
    if matches!(best.machine, Machine::Cached { .. }) && best.counts?.small_peak > 0 {
        return Some(format!(
            "{label} has both a cache and small arrays, which is M twice: --backend paged is fair."
        ));
    }
    let ratio = q as f64 / baseline.q().filter(|&q| q > 0)? as f64;
    let share = match ratio > 0.0 && ratio < 0.02 {
        true => format!("1/{}", with_commas((1.0 / ratio) as u128)),
        false => format!("{ratio:.2}"),
    };
    Some(format!("{label} costs {share} times the Q of {name} behind a cache of M words."))
}
