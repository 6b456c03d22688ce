//! `aram demo`: a tour on built-in, seeded inputs.

use std::io::{self, Write};

use anyhow::{Error, Result};
use aram::__report::verdict;

use super::compare::compare;
use super::side_by_side;
use crate::args::model;
use crate::problems;
use crate::report::Part;
use crate::report::outcomes::runs;
use crate::request::Request;
use crate::run::{Backend, BackendOptions, Extras, Job};

const OPENING: &str = "\
On persistent memory and flash, a write costs ω times a read. With M words of small memory for
free, a run costs Q = reads + ω × writes. Every count below is measured, and the algorithms of each
table gave the same answer. `textbook` on `cached` spends its M words on an LRU cache.";

const CLOSING: &str =
    "Next: `aram list` shows every problem, and `aram compare sssp FILE` takes your own graph.";

struct Stop {
    lesson: &'static str,
    problem: &'static str,
    spec: &'static str,
    algorithms: &'static [&'static str],
    small_words: usize,
    omega: usize,
}

const TOUR: &[Stop] = &[
    Stop {
        lesson: "Shortest paths. Phased Dijkstra keeps its queue in small memory, and writes each distance once.",
        problem: "sssp",
        spec: "random:16384",
        algorithms: &["textbook", "phased", "spilling"],
        small_words: 4096,
        omega: 100,
    },
    Stop {
        lesson: "On a grid with cheap writes, though, the heap fits the cache, so there is little to gain.",
        problem: "sssp",
        spec: "grid:256x256",
        algorithms: &["textbook", "phased", "spilling"],
        small_words: 4096,
        omega: 2,
    },
    Stop {
        lesson: "Sorting. `packed` writes each run's permutation, several indices to a word, in place of the run.",
        problem: "sort",
        spec: "random:131072",
        algorithms: &["textbook", "tree", "multiway", "packed", "network"],
        small_words: 4096,
        omega: 10,
    },
    Stop {
        lesson: "The FFT. `layered` recomputes values to save passes, which pays when writes are dear.",
        problem: "fft",
        spec: "random:65536",
        algorithms: &["blocked", "layered"],
        small_words: 160,
        omega: 64,
    },
    Stop {
        lesson: "Edit distance. The path sketch beats the best tiling, for any costs; unit costs allow more.",
        problem: "edit-distance",
        spec: "mutated:2000",
        algorithms: &["tiled", "sketch", "bit-parallel"],
        small_words: 256,
        omega: 1000,
    },
];

pub fn execute() -> Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{OPENING}")?;
    for &Stop { lesson, problem, spec, algorithms, small_words, omega } in TOUR {
        let request =
            Request { spec: Some(spec.parse().map_err(Error::msg)?), seed: 1, ..Request::default() };
        let found = problems::find(problem)?;
        let instance = (found.load)(&request)?;
        let job = Job::auto(found, &*instance, &[], Backend::Counting, model(small_words, omega)?);
        let asked: Vec<String> = algorithms.iter().map(|&name| name.into()).collect();
        let outcomes = compare(job, &asked, &BackendOptions::default(), Extras::default(), &[])?;
        let mut report = side_by_side(&request, &outcomes);
        report.title = format!(
            "$ aram compare {problem} --generate {spec} --algo {} -M {small_words} --omega {omega}",
            asked.join(",")
        );
        report.parts.extend(verdict(&runs(&outcomes), found.baseline).map(Part::Note));
        writeln!(out, "\n\n{lesson}\n")?;
        report.write_text(&mut out)?;
    }
    Ok(writeln!(out, "\n{CLOSING}")?)
}
