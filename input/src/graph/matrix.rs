//! An adjacency matrix as a table: entry (i, j) is the weight of an arc from i to j, or 0 for none.

use anyhow::{Result, ensure};

use super::{ArcList, Labels, Names};
use crate::table::Table;
use crate::{Direction, Layout, ReadOptions, quoted};

pub fn read(mut table: Table, direction: Direction, options: &ReadOptions) -> Result<(ArcList, Layout)> {
    let (is_labelled, mut names) = (table.has_row_names(), Names::default());
    let columns: Vec<usize> = (usize::from(is_labelled)..table.width()).collect();
    if table.layout.header_line.is_some() {
        columns.iter().try_for_each(|&column| names.number(table.name(column)).map(drop))?;
    }
    let labels =
        if names.len() == columns.len() { Labels::Named(names) } else { Labels::Numbered(columns.len()) };
    let (mut arcs, mut rows) = (ArcList::new(labels, direction != Direction::Directed, options)?, 0);
    table.for_each(|row| {
        ensure!(rows < columns.len(), "a matrix must be square, but this one has more than {rows} rows");
        if is_labelled && matches!(arcs.labels, Labels::Named(_)) {
            let (label, expected) = (row.label(0)?, arcs.labels.of(rows));
            ensure!(
                arcs.labels.vertex(label).ok() == Some(rows),
                "expected the row {}, but found {}",
                quoted(&expected),
                quoted(label)
            );
        }
        for (to, &column) in columns.iter().enumerate() {
            let weight = row.number(column, "a weight")?;
            if weight.to_f64() != 0.0 {
                options.admit(arcs.len() + 1, "arcs")?;
                arcs.push([rows as u32, to as u32], weight)?;
            }
        }
        rows += 1;
        Ok(())
    })?;
    let problem = format!("a matrix must be square, but this one is {rows} by {}", columns.len());
    table.lines.require(rows >= columns.len(), problem)?;
    Ok((arcs, table.layout))
}
