//! Checks an edge list once it is read. A layout that parses but means something else shows in the result: in
//! heads that never lead on, in a column that is no data, or in a first row that describes the others.

use std::collections::HashSet;

use super::ArcList;
use super::stated::Stated;
use crate::table::{Table, names};
use crate::{Direction, Number, ReadOptions, quoted};

/// Fewer arcs than this show no pattern.
const LEAST_ARCS: usize = 4;
const LEAST_NUMBERED_TRIPLES: usize = 20;
/// Seconds since 1970, from 1985 to 2096.
const UNIX_TIMES: std::ops::Range<f64> = 5e8..4e9;

pub struct Reading<'a> {
    pub table: &'a Table<'a>,
    pub arcs: &'a ArcList,
    /// The tail, the head and any weight.
    pub columns: &'a [usize],
    pub stated: &'a Stated,
    pub options: &'a ReadOptions,
}

impl Reading<'_> {
    /// Warns of the first doubt about the shape or the columns, since one mistake often has several symptoms.
    pub fn check(&self) {
        let Self { table, options, .. } = self;
        let of_columns = || {
            let is_open = options.columns.is_empty() && options.format.is_none();
            is_open.then(|| {
                self.other_shape()
                    .or_else(|| self.relation_as_head())
                    .or_else(|| self.other_ends())
                    .or_else(|| self.other_weight())
            })?
        };
        for doubt in [self.first_row(), self.punctuation().or_else(of_columns)].into_iter().flatten() {
            table.warn(doubt);
        }
        let end_names = [0, 1].map(|end| table.name(self.columns[end]));
        if let Some(line) =
            self.stated.bipartite_line.filter(|_| options.direction.is_none() && self.leads_on())
        {
            let doubt = "the graph is called bipartite, but a label in both columns is read as one vertex: for two, pass --bipartite";
            options.findings.warn(table.lines.error_at(line, doubt));
        } else if options.direction.is_none()
            && table.layout.direction != Some(Direction::Bipartite)
            && names::are_two_kinds(end_names)
            && self.leads_on()
        {
            let [first, second] = end_names.map(quoted);
            table.warn(format!(
                "an id that is in both {first} and {second} is read as one vertex: for two pass --bipartite, or else --directed"
            ));
        }
    }

    fn has_header(&self) -> bool {
        self.table.columns().any(|column| !self.table.name(column).is_empty())
    }

    /// Whether some head is a tail. Vertices are numbered as they appear, so it is seldom far to look.
    fn leads_on(&self) -> bool {
        let mut roles = vec![0u8; self.arcs.labels.len()];
        self.arcs.ends.items().iter().any(|ends| {
            [(ends[0], 1), (ends[1], 2)].into_iter().any(|(vertex, role)| {
                roles[vertex as usize] |= role;
                roles[vertex as usize] == 3
            })
        })
    }

    /// The share of the first rows whose cell in `head` is also in `tail`.
    fn overlap(&self, tail: usize, head: usize) -> f64 {
        let tails: HashSet<&str> = self.table.sampled(tail).collect();
        let shared = self.table.sampled(head).filter(|cell| tails.contains(cell)).count();
        shared as f64 / self.table.sampled(head).count() as f64
    }

    fn is_constant(&self, column: usize) -> bool {
        let mut cells = self.table.sampled(column);
        cells.next().is_some_and(|first| cells.all(|cell| cell == first))
    }

    fn counts_rows(&self, column: usize) -> bool {
        let counts_from =
            |first: usize| self.table.sampled(column).zip(first..).all(|(cell, row)| cell.parse() == Ok(row));
        self.arcs.len() > LEAST_ARCS && (counts_from(0) || counts_from(1))
    }

    fn first_row(&self) -> Option<String> {
        let first: Vec<usize> =
            self.table.first_row().map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
        let (vertices, others) = (self.arcs.labels.len(), self.arcs.len().saturating_sub(1));
        let is_sizes = match first[..] {
            [n, m] => m == others && n + 2 >= vertices && n > 2,
            [rows, columns, m] => m == others && rows == columns && rows + 1 >= vertices,
            _ => false,
        };
        let doubt = "this is read as an arc, but could be a line of sizes: settle it with --header yes or --header no";
        (is_sizes && self.options.header.is_none() && self.table.layout.header_line.is_none())
            .then(|| doubt.into())
    }

    fn punctuation(&self) -> Option<String> {
        let is_stray = |label: &&str| {
            let count = |marks: [char; 3]| label.matches(marks).count();
            let is_unbalanced = count(['(', '[', '{']) != count([')', ']', '}']);
            label.ends_with([',', ';', ':']) && label.len() > 1 || is_unbalanced
        };
        let column = self.columns[..2].iter().find(|&&column| {
            2 * self.table.sampled(column).filter(is_stray).count() > self.table.sampled(column).count()
        })?;
        let label =
            self.table.sampled(*column).find(is_stray).filter(|_| self.options.separator.is_none())?;
        Some(format!(
            "labels such as {} carry a bracket or a comma, so the same vertex may have two labels: remove the \
             marks, or pass --separator {} if they belong",
            quoted(label),
            self.table.layout.separator?
        ))
    }

    fn other_shape(&self) -> Option<String> {
        let (rows, width) = (self.arcs.len(), self.table.width());
        let other = if self.table.looks_square(rows) {
            "an adjacency matrix: settle it with --format matrix"
        } else if (2..=3).contains(&rows) && width > rows + 1 && !self.has_header() {
            "transposed, with the tails in one row and the heads in the next: settle it with --format edge-index"
        } else {
            return None;
        };
        Some(format!("this is read as an edge list, but could be {other} or --format table"))
    }

    /// Triples have a relation between two ids: a word between numbers, or one of a few small numbers.
    fn relation_as_head(&self) -> Option<String> {
        let &[tail, head, third] = self.columns else { return None };
        let greatest = |column| {
            self.table
                .sampled(column)
                .try_fold(0, |greatest: u64, cell| Some(greatest.max(cell.parse().ok()?)))
        };
        let (tails, thirds) = (greatest(tail)?, greatest(third)?);
        let is_relation = match greatest(head) {
            Some(heads) => {
                self.arcs.len() > LEAST_NUMBERED_TRIPLES
                    && heads < tails / 4
                    && tails / 2 < thirds
                    && thirds / 2 < tails
            }
            None => !self.table.is_numeric(head) && !self.leads_on(),
        };
        let is_open =
            self.table.named_ends().is_none() && self.options.direction != Some(Direction::Bipartite);
        let [tail, head, third] = [tail, head, third].map(|column| column + 1);
        (is_relation && is_open).then(|| {
            format!(
                "column {head} could be a relation between two ids: settle it with --column {tail},{third} or --column {tail},{head},{third}"
            )
        })
    }

    fn other_ends(&self) -> Option<String> {
        let (tail, head) = (self.columns[0], self.columns[1]);
        let is_bipartite = self.options.direction_given(self.stated.direction) == Direction::Bipartite;
        if self.arcs.len() < LEAST_ARCS || self.table.named_ends().is_some() || is_bipartite {
            return None;
        }
        let columns: Vec<usize> = self.table.columns().take(6).collect();
        let pairs =
            columns.iter().flat_map(|&a| columns.iter().filter(move |&&b| a < b).map(move |&b| (a, b)));
        let rivals =
            pairs.filter(|&(a, b)| (a, b) != (tail, head) && !self.is_constant(a) && !self.is_constant(b));
        let rival = || {
            let scored =
                rivals.clone().map(|(a, b)| (self.overlap(a, b), a, b)).filter(|it| it.0 >= 1.0 / 3.0);
            scored.filter(|&(_, a, _)| !self.counts_rows(a)).min_by(|x, y| y.0.total_cmp(&x.0))
        };
        let (symptom, rival) = if !self.leads_on() {
            ("no head is ever a tail", rival())
        } else if self.is_constant(head) || self.is_constant(tail) {
            ("one end is always the same", Some(rival()?))
        } else if self.counts_rows(tail) && !self.has_header() {
            // A path or a tree may list one arc for each vertex in turn.
            (
                "the first column counts the rows",
                Some(rival().filter(|&(score, a, _)| a == head && score > self.overlap(tail, head))?),
            )
        } else {
            return None;
        };
        let numbers = |columns: &[usize]| {
            columns.iter().map(|column| (column + 1).to_string()).collect::<Vec<_>>().join(",")
        };
        let as_read = numbers(self.columns);
        match rival {
            Some((_, a, b)) => {
                let weight =
                    columns.iter().copied().find(|&column| column > b && self.table.is_numeric(column));
                let better = numbers(&[a, b].into_iter().chain(weight).collect::<Vec<_>>());
                Some(format!(
                    "{symptom}, so the ends may be other columns: settle it with --column {better} or --column {as_read}"
                ))
            }
            // A star is no mistake.
            None if self.is_constant(tail) || self.is_constant(head) || self.options.direction.is_some() => {
                None
            }
            None => Some(format!(
                "{symptom}: if the two columns are two sets of vertices pass --bipartite, or else --column {as_read}"
            )),
        }
    }

    fn other_weight(&self) -> Option<String> {
        let (&[tail, head, weight], false) = (self.columns, self.has_header() || self.stated.is_konect)
        else {
            return None;
        };
        let is_time = |arc| match self.arcs.weights.get(arc) {
            Number::Integer(value) => {
                [1.0, 1e3].iter().any(|unit| UNIX_TIMES.contains(&(value as f64 / unit)))
            }
            Number::Real(value) => UNIX_TIMES.contains(&value),
        };
        let symptom = if self.arcs.len() > 1 && (0..self.arcs.len()).all(is_time) {
            "the weights look like Unix times"
        } else if self.counts_rows(weight) && self.arcs.len() > 2 * LEAST_ARCS {
            "the weights count the rows"
        } else if self.table.columns().count() > 3 {
            "no header says what the columns after the third are, and they are left out"
        } else {
            return None;
        };
        let [tail, head, weight] = [tail, head, weight].map(|column| column + 1);
        Some(format!(
            "{symptom}: say what the weight is, with --column {tail},{head} for none or --column {tail},{head},{weight}"
        ))
    }
}
