//! Edge lists and CSV: two labels and perhaps a weight in each row.

use anyhow::{Result, bail};

use super::sanity::Reading;
use super::stated::Stated;
use super::{ArcList, Labels, Names};
use crate::table::{Table, names};
use crate::{Direction, Layout, Number, ReadOptions, Separator, quoted};

const WEIGHT: &str = "a weight (--column FROM,TO reads none)";
const SPACED_WEIGHT: &str =
    "a weight (a label with a space in it needs quotes; --column FROM,TO reads no weight)";
const RAGGED: &str = "; for an adjacency list pass --format adjacency, for METIS --format metis, and put a label with a space in quotes";

/// Numbers the vertices as their labels appear.
pub struct Builder<'a> {
    pub arcs: ArcList,
    names: Names,
    is_bipartite: bool,
    options: &'a ReadOptions,
}

impl<'a> Builder<'a> {
    pub fn new(direction: Direction, options: &'a ReadOptions) -> Result<Self> {
        let arcs = ArcList::new(Labels::Numbered(0), direction != Direction::Directed, options)?;
        Ok(Self { arcs, names: Names::default(), is_bipartite: direction == Direction::Bipartite, options })
    }

    #[inline]
    pub fn ends(&mut self, from: &str, to: &str) -> Result<[u32; 2]> {
        let ends = match self.is_bipartite {
            true => [self.names.number(from)?, self.names.number(&format!("{to}'"))?],
            false => [self.names.number(from)?, self.names.number(to)?],
        };
        self.options.admit(self.arcs.len() + 1, "arcs")?;
        self.options.admit(self.names.len(), "vertices").map(|_| ends)
    }

    /// Adds a vertex that may have no arcs.
    pub fn vertex(&mut self, label: &str) -> Result<()> {
        self.names.number(label)?;
        self.options.admit(self.names.len(), "vertices").map(drop)
    }

    pub fn finish(self) -> ArcList {
        ArcList { labels: Labels::Named(self.names), ..self.arcs }
    }
}

pub fn read(mut table: Table, stated: &Stated, options: &ReadOptions) -> Result<(ArcList, Layout)> {
    table.require_clear_header()?;
    let mut columns = table.chosen()?;
    if columns.is_empty() {
        columns = usual_columns(&table)?;
    }
    match columns.len() {
        0 => return Err(table.lines.error_at_end("expected a graph, but there are no arcs")),
        2 | 3 => table.assign(&["from", "to", "weight"], &columns),
        _ => {
            return Err(
                table.error_about_columns("expected two or three columns, as in --column FROM,TO[,WEIGHT]")
            );
        }
    }
    // Gephi gives each row's direction in a column.
    let states_direction = |&column: &usize| {
        !columns.contains(&column) && table.sampled(column).all(|cell| direction_in(cell).is_some())
    };
    let found = table.columns().find(states_direction);
    if let Some(column) = found.filter(|_| options.direction.is_none()) {
        table.assign(&["direction"], &[column]);
    }
    let [weight, kind] = ["weight", "direction"].map(|role| table.layout.column(role));
    let stated_by_rows = kind.map(|_| Direction::Undirected);
    let direction = options.direction_given(stated_by_rows.or(stated.direction));

    let what = if table.layout.separator == Some(Separator::Spaces) { SPACED_WEIGHT } else { WEIGHT };
    table.ragged_advice = RAGGED;
    let mut builder = Builder::new(direction, options)?;
    table.for_each(|row| {
        let ends = builder.ends(row.label(columns[0])?, row.label(columns[1])?)?;
        let weight = weight.map_or(Ok(Number::Integer(1)), |column| row.number(column, what))?;
        let Some(kind) = kind else { return builder.arcs.push(ends, weight) };
        match direction_in(row.label(kind)?) {
            Some(Direction::Directed) => builder.arcs.make_directed()?,
            Some(_) if !builder.arcs.undirected => builder.arcs.push([ends[1], ends[0]], weight)?,
            Some(_) => {}
            None => bail!("expected `Directed` or `Undirected`, but found {}", quoted(row.label(kind)?)),
        }
        builder.arcs.push(ends, weight)
    })?;
    let arcs = builder.finish();
    table.layout.direction = Some(if arcs.undirected { direction } else { Direction::Directed });
    Reading { table: &table, arcs: &arcs, columns: &columns, stated, options }.check();
    table.lines.require_all("the header", stated.arcs.unwrap_or(0), "arcs", arcs.len())?;
    Ok((arcs, table.layout))
}

fn direction_in(cell: &str) -> Option<Direction> {
    let known = [("directed", Direction::Directed), ("undirected", Direction::Undirected)];
    known.into_iter().find(|(name, _)| cell.eq_ignore_ascii_case(name)).map(|(_, direction)| direction)
}

/// The columns that the header names as ends and weight, or else the first two or three.
fn usual_columns(table: &Table) -> Result<Vec<usize>> {
    let all: Vec<usize> = table.columns().collect();
    let is_weight = |&column: &usize| names::weight_rank(table.name(column)).is_some();
    let positional = || {
        // `id,a,b` may number the edges, but `id,parent,km` numbers a vertex.
        if all.len() == 3 && table.name(all[0]).eq_ignore_ascii_case("id") {
            if !is_weight(&all[2]) {
                table.warn("`id` is read as the tail: if it numbers the edges, pass --column FROM,TO");
            }
            return all[..2].to_vec();
        }
        let unnamed: Vec<_> = all
            .iter()
            .copied()
            .filter(|it| !is_weight(it) && !names::numbers_rows(table.name(*it)))
            .collect();
        (if unnamed.len() >= 2 { &unnamed } else { &all }).iter().copied().take(2).collect()
    };
    let mut columns = table.named_ends().map_or_else(positional, Vec::from);
    let others = all.iter().copied().filter(|column| !columns.contains(column));
    let (mut candidates, unfit): (Vec<_>, Vec<_>) =
        others.partition(|&column| !names::is_no_weight(table.name(column)));
    if candidates.iter().any(is_weight) {
        candidates.retain(is_weight);
        candidates.sort_by_key(|&column| names::weight_rank(table.name(column)));
    } else if candidates.first().is_some_and(|&first| first < columns[1]) {
        return Err(table.error_about_columns("say which columns to read, with --column FROM,TO[,WEIGHT]"));
    }
    let name = |column: usize| quoted(table.name(column));
    let rival =
        candidates.iter().skip(1).find(|&&column| table.is_numeric(column) && !table.name(column).is_empty());
    match (
        candidates.first(),
        rival,
        unfit.iter().find(|&&column| names::may_be_duration(table.name(column))),
    ) {
        (Some(&taken), Some(&rival), _) if names::weight_rank(table.name(taken)) != Some(0) => {
            table.warn(format!(
                "the weight is {}, but {} could be: choose with --column FROM,TO,WEIGHT",
                name(taken),
                name(rival)
            ));
        }
        (None, _, Some(&time)) => {
            table.warn(format!(
                "{} is named as a time, so every weight is 1: to use it, pass --column FROM,TO,WEIGHT",
                name(time)
            ));
        }
        _ => {}
    }
    columns.extend(candidates.first());
    Ok(columns)
}
