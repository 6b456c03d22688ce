//! An edge list on its side, as PyTorch Geometric keeps one: a row of tails, a row of heads, and perhaps one of weights.

use anyhow::{Result, ensure};

use super::ArcList;
use super::edge_list::Builder;
use crate::spelling::Spelling;
use crate::{Direction, Lines, Number, ReadOptions};

fn cells(row: &str) -> impl Iterator<Item = &str> {
    row.split([' ', '\t', ',', ';']).filter(|cell| !cell.is_empty())
}

pub fn read(lines: &mut Lines, direction: Direction, options: &ReadOptions) -> Result<ArcList> {
    let mut rows = Vec::<String>::new();
    lines.for_each(|text| {
        if options.is_data(text) {
            ensure!(
                rows.len() < 3,
                "an edge index has rows of tails, heads and weights, but this is a fourth"
            );
            let (len, first) = (cells(text).count(), rows.first().map(|first| cells(first).count()));
            ensure!(
                first.is_none_or(|first| first == len),
                "the rows of an edge index are equally long, but this has {len}"
            );
            rows.push(text.to_owned());
        }
        Ok(())
    })?;
    let [tails, heads, weights @ ..] = &rows[..] else {
        return Err(lines.error_at_end("expected a row of tails and a row of heads"));
    };
    let (mut builder, mut spelling) = (Builder::new(direction, options)?, Spelling::standard(None));
    let mut weights = weights.iter().flat_map(|row| cells(row));
    let read = cells(tails).zip(cells(heads)).try_for_each(|(tail, head)| {
        let weight =
            weights.next().map_or(Ok(Number::Integer(1)), |cell| spelling.number(cell, "a weight"))?;
        builder.ends(tail, head).and_then(|ends| builder.arcs.push(ends, weight))
    });
    read.map_err(|cause| lines.error_at_end(cause))?;
    Ok(builder.finish())
}
