//! Tells a graph's format from its first lines.

use anyhow::Result;

use super::{adjacency, dimacs, metis, networkx};
use crate::lines::Line;
use crate::spelling::words;
use crate::{Format, Lines, ReadOptions, format, matrix_market};

const SAMPLE_LINES: usize = 1000;

pub fn detect(lines: &mut Lines, options: &ReadOptions) -> Result<Format> {
    if let Some(array) = lines.npy() {
        let is_index = array.shape[0] == 2 && array.shape[1] > 3 && options.columns.is_empty();
        return Ok(if is_index { Format::EdgeIndex } else { Format::Table });
    }
    if matrix_market::is_announced(lines)? {
        return Ok(Format::MatrixMarket);
    }
    if lines.peek(2, |text| !dimacs::is_comment(text))?.iter().any(|line| dimacs::is_typical(&line.text)) {
        return Ok(Format::Dimacs);
    }
    let data = lines.peek(20, |text| options.is_data(text))?;
    if data.first().is_some_and(|line| networkx::split(&line.text).is_some()) {
        return Ok(Format::Networkx);
    }
    lines.refuse(format::foreign_text, "table")?;
    let is_open = options.columns.is_empty() && options.header.is_none();
    let top = lines.peek(SAMPLE_LINES, |text| !text.trim().is_empty())?;
    // networkx opens an adjacency list with its command line, the time, and the graph's name.
    let is_of_networkx = top.get(1).is_some_and(|line| line.text.starts_with("# GMT "));
    let has_colons =
        data.len() > 1 && data.iter().all(|line| adjacency::split_at_colon(&line.text).is_some());
    if is_of_networkx || is_open && has_colons {
        return Ok(Format::Adjacency);
    }
    if is_lgl(&top) && options.comment.is_none() {
        let advice = "the file is igraph's LGL: save it with `write_ncol`; if it is not, pass --format table";
        return Err(lines.error_at(top[0].number, advice));
    }
    let sample = lines.peek(SAMPLE_LINES, |text| !metis::is_comment(text))?;
    match metis::fits(&sample, sample.len() < SAMPLE_LINES && lines.is_all_peeked()).filter(|_| is_open) {
        Some(true) => return Ok(Format::Metis),
        Some(false) => {
            let doubt = "this is read as an edge list, but could be METIS: settle it with --format metis or --format table";
            options.findings.warn(lines.error_at(sample[0].number, doubt));
        }
        None => {}
    }
    Ok(Format::Table)
}

/// In LGL a line `# NAME` is followed by that vertex's neighbours, each with its weight or alone.
fn is_lgl(top: &[Line]) -> bool {
    let tail_of = |line: &Line| line.text.strip_prefix("# ").map(|name| name.trim().to_owned());
    let (tails, rows): (Vec<_>, Vec<_>) = top.iter().partition(|line| line.text.starts_with('#'));
    let is_listed = |name: &String| rows.iter().any(|row| words(&row.text).next() == Some(name));
    let Some(names) = tails.iter().map(|line| tail_of(line)).collect::<Option<Vec<_>>>() else {
        return false;
    };
    top.first().and_then(tail_of).is_some()
        && rows.first().is_some_and(|first| tails.iter().any(|tail| tail.number > first.number))
        && names.iter().all(|name| words(name).count() == 1)
        && rows.iter().all(|row| words(&row.text).count() <= 2)
        && names.iter().any(is_listed)
}
