//! One module for each subcommand.

pub mod compare;
pub mod demo;
pub mod inspect;
pub mod list;
pub mod run;
pub mod store;
pub mod sweep;
pub mod trace;
mod trace_diff;

use std::io::{self, Write};

use anyhow::Result;

use crate::report::outcomes::{flattened, inline, runs};
use crate::report::{Part, Report, with_commas};
use crate::request::Request;
use crate::run::Outcome;

fn print(text: &str) -> Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// How each file was read, in a line.
fn read_notes(outcome: &Outcome) -> impl Iterator<Item = Part> {
    outcome.read_as.iter().map(|layout| Part::Note(format!("read:   {layout}")))
}

/// `sssp on rome99.gr`.
fn title(problem: &str, request: &Request) -> String {
    let files = request.files.iter().map(|file| file.display().to_string());
    let inputs: Vec<_> = files.chain(request.spec.iter().map(ToString::to_string)).collect();
    format!("{problem} on {}", inputs.join(" and "))
}

/// The report of runs that share an input and a model. There is at least one.
fn side_by_side(request: &Request, outcomes: &[Outcome]) -> Report {
    let first = &outcomes[0];
    let page_bytes = first.model.page_bytes();
    let pages =
        if page_bytes > aram::WORD_BYTES { format!(", pages of {page_bytes} bytes") } else { String::new() };
    let mut parts: Vec<_> = read_notes(first).collect();
    parts.extend([
        Part::Note(format!("input:  {}", inline(&first.input))),
        Part::Note(format!(
            "model:  M = {}, ω = {}{pages}",
            with_commas(first.model.small_words() as u128),
            first.model.omega()
        )),
        Part::Note(format!("answer: {}", inline(&first.solution.answer))),
    ]);
    if let Some((bound, binds)) = outcomes.iter().find_map(|run| run.solution.lower_bound) {
        parts.push(Part::Note(format!("bound:  Q ≥ {} for {binds}", with_commas(bound as u128))));
    }
    parts.push(Part::Table(aram::__report::table(&runs(outcomes), false)));
    parts.extend(outcomes.iter().find_map(|run| run.solution.drawing.clone()).map(Part::Figure));
    Report {
        title: title(first.problem, request),
        parts,
        json: outcomes.iter().map(Outcome::to_json).collect(),
        csv: flattened(outcomes),
    }
}
