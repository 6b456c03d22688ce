//! A table of text and numbers, for a terminal, a CSV file or a page.

use std::fmt::{self, Display};

use super::printable;

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Count(u128),
    /// A figure that is already formatted.
    Figure(String),
}

impl Cell {
    pub fn text(text: impl Display) -> Self {
        Self::Text(text.to_string())
    }

    pub fn count(count: impl Into<u128>) -> Self {
        Self::Count(count.into())
    }

    pub fn is_text(&self) -> bool {
        matches!(self, Self::Text(_))
    }

    /// The cell as people read it.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) | Self::Figure(text) => printable(text).into_owned(),
            Self::Count(count) => with_commas(*count),
        }
    }
}

pub fn with_commas(count: u128) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", with_commas(thousands), count % 1000),
    }
}

#[derive(Debug, Default)]
pub struct Grid {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Grid {
    pub fn new(headings: &[&str]) -> Self {
        Self { headings: headings.iter().map(|&heading| heading.to_owned()).collect(), rows: Vec::new() }
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.rows.first().is_none_or(|row| row[column].is_text())
    }
}

/// With its columns aligned.
impl Display for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body = self.rows.iter().map(|row| row.iter().map(Cell::shown).collect());
        let rows: Vec<Vec<String>> = std::iter::once(self.headings.clone()).chain(body).collect();
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(100);
        let widths: Vec<usize> = (0..self.headings.len()).map(width).collect();
        for row in &rows {
            let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
                match self.is_text(column) {
                    true => format!("{cell:<width$}"),
                    false => format!("{cell:>width$}"),
                }
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
