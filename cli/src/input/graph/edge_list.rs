//! Edge lists and CSV: two labels and perhaps a weight in each row.

use anyhow::Result;
use indexmap::IndexSet;

use super::{ArcList, Labels, check_complete, composed};
use crate::input::{Lines, Number, ReadOptions, table::Table};

const WEIGHT: &str = "a weight (--column FROM,TO reads none)";

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let stated = lines.peek(10, |_| true)?.iter().find_map(|line| snap_edge_count(&line.text));
    let mut table = Table::new(lines, options)?;
    table.require_clear_header()?;
    let mut columns = table.chosen(options)?;
    if columns.is_empty() {
        columns = usual_columns(&table)?;
    }
    let (ends, weight) = match columns[..] {
        [from, to] => ([from, to], None),
        [from, to, weight] => ([from, to], Some(weight)),
        [] => return Err(lines.error_at_end("expected a graph, but there are no arcs")),
        _ => {
            return Err(
                table.error_about_columns("expected two or three columns, as in --column FROM,TO[,WEIGHT]")
            );
        }
    };

    let mut names = IndexSet::<Box<str>>::new();
    let mut arcs = ArcList::new(Labels::Numbered(0), false, options)?;
    table.for_each(|row| {
        options.admit(arcs.len() + 1, "arcs")?;
        let mut vertex = |column| -> Result<u32> {
            let name = &*composed(row.label(column)?);
            let vertex = names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.into()).0);
            options.admit(names.len(), "vertices").map(|_| vertex as u32)
        };
        let ends = [vertex(ends[0])?, vertex(ends[1])?];
        arcs.push(ends, weight.map_or(Ok(Number::Integer(1)), |column| row.number(column, WEIGHT))?)
    })?;
    arcs.labels = Labels::Named(names);
    check_complete(arcs, stated.unwrap_or(0), lines)
}

/// The first two or three columns, unless the header says otherwise.
fn usual_columns(table: &Table) -> Result<Vec<usize>> {
    let all: Vec<usize> = table.columns().collect();
    let mut columns = table.named_ends().map_or_else(|| all.iter().copied().take(2).collect(), Vec::from);
    let next = all.iter().copied().find(|column| !columns.contains(column));
    let weight = table.named("weight").or(next);
    let is_weight_unclear =
        table.named("weight").is_none() && weight.is_some_and(|at| Some(&at) != all.get(2));
    if is_weight_unclear || weight.is_some_and(|weight| columns.contains(&weight)) {
        return Err(table.error_about_columns("say which columns to read, with --column FROM,TO[,WEIGHT]"));
    }
    columns.extend(weight);
    Ok(columns)
}

/// The count in a SNAP file's `# Nodes: 7115 Edges: 103689`.
fn snap_edge_count(text: &str) -> Option<usize> {
    match text.strip_prefix('#')?.split_whitespace().collect::<Vec<_>>()[..] {
        ["Nodes:", _, "Edges:", edges] => edges.parse().ok(),
        _ => None,
    }
}
