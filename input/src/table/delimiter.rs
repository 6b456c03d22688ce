//! Works out what separates a table's cells.

use super::cells::Cells;
use crate::lines::Line;
use crate::spelling::is_number;
use crate::{DecimalMark, ReadOptions, Separator};

/// The cells of a row that is complete and well formed.
pub fn split(row: &str, delimiter: Separator) -> Option<Cells> {
    let mut cells = Cells::default();
    cells.split(row, delimiter).ok()?.then_some(cells)
}

/// The first delimiter that most rows have. The first row may be a title, and has no say.
pub fn delimiter_of(sample: &[Line], options: &ReadOptions) -> Separator {
    let body = &sample[sample.len().saturating_sub(1).min(1)..];
    let mostly =
        |test: &dyn Fn(&str) -> bool| 2 * body.iter().filter(|line| test(&line.text)).count() > body.len();
    let splits_at = |separator| {
        mostly(&|row| {
            split(row.trim(), Separator::Character(separator))
                .map_or_else(|| has_unquoted(row, separator), |cells| cells.len() > 1)
        })
    };
    let spaced_numbers = |row: &str| {
        split(row, Separator::Spaces).is_some_and(|cells| {
            cells.len() > 1
                && cells.iter().all(|cell| is_number(cell) && !cell.starts_with(',') && !cell.ends_with(','))
        })
    };
    // A header such as `first x<tab>first y` shows that only tabs separate.
    let has_tabbed_names = sample.iter().any(|line| {
        line.text.contains('\t') && line.text.trim().contains(' ') && !spaced_numbers(&line.text)
    });
    let width = |row: &str, separator| {
        split(row.trim(), Separator::Character(separator)).map_or(0, |cells| cells.len())
    };
    // A semicolon may stand in a note. Then another separator gives every row as many cells, and more numbers.
    let numbers = |row: &str, separator| {
        split(row, Separator::Character(separator))
            .map_or(0, |cells| cells.iter().filter(|cell| is_number(cell)).count())
    };
    let beats_semicolon = |separator| {
        let first = sample.first().map_or("", |line| &line.text);
        let is_even =
            width(first, separator) > 1 && mostly(&|row| width(row, separator) == width(first, separator));
        let is_only_one_in_header = !first.contains(';') && sample.len() > 1;
        is_even
            && (is_only_one_in_header
                || mostly(&|row| {
                    numbers(row, ';') == 0
                        && !row.contains(";\t")
                        && (separator == '\t' || numbers(row, separator) > 0)
                }))
    };
    if splits_at(';') && !beats_semicolon('\t') && !beats_semicolon(',') {
        Separator::Character(';')
    } else if mostly(&spaced_numbers) && !has_tabbed_names && !has_empty_tab_cell(body) {
        // Tabs and spaces may be mixed, and any commas are decimal marks.
        Separator::Spaces
    } else if splits_at('\t') && !mostly(&|row| row.contains(",\t")) {
        Separator::Character('\t')
    } else if splits_at(',') && options.decimal_mark != Some(DecimalMark::Comma) {
        Separator::Character(',')
    } else if splits_at('|') {
        Separator::Character('|')
    } else if mostly(&|row| split(row, Separator::Spaces).is_some_and(|cells| cells.len() > 1)) {
        Separator::Spaces
    } else if mostly(&|row| row.contains("::")) {
        // The empty columns between the colons are left out, as any others are.
        Separator::Character(':')
    } else {
        // One column, whose name may hold spaces.
        Separator::Character('\t')
    }
}

/// Whether `separator` occurs outside every pair of quotes.
fn has_unquoted(row: &str, separator: char) -> bool {
    row.split('"').step_by(2).chain(row.rsplit('"').next()).any(|part| part.contains(separator))
}

/// Whether tabs are strict separators here: every row has as many, and some cell is empty.
fn has_empty_tab_cell(rows: &[Line]) -> bool {
    let tabs = |line: &Line| line.text.matches('\t').count();
    let words = |line: &Line| line.text.split_whitespace().count();
    rows.windows(2).all(|pair| tabs(&pair[0]) == tabs(&pair[1]))
        && rows.windows(2).any(|pair| words(&pair[0]) != words(&pair[1]))
        && rows.iter().any(|line| tabs(line) > 0)
}
