//! Works out what separates a table's cells.

use super::cells::{Cells, Delimiter};
use crate::input::{DecimalMark, ReadOptions, lines::Line, spelling::is_number};

/// The cells of a row that is complete and well formed.
pub fn split(row: &str, delimiter: Delimiter) -> Option<Cells> {
    let mut cells = Cells::default();
    cells.split(row, delimiter).ok()?.then_some(cells)
}

/// The first delimiter that most rows have. The first row may be a title, and has no say.
pub fn delimiter_of(sample: &[Line], options: &ReadOptions) -> Delimiter {
    let body = &sample[sample.len().saturating_sub(1).min(1)..];
    let mostly =
        |test: &dyn Fn(&str) -> bool| 2 * body.iter().filter(|line| test(&line.text)).count() > body.len();
    let splits_at = |separator| {
        mostly(&|row| {
            split(row.trim(), Delimiter::Character(separator))
                .map_or_else(|| has_unquoted(row, separator), |cells| cells.len() > 1)
        })
    };
    let spaced_numbers = |row: &str| {
        split(row, Delimiter::Spaces).is_some_and(|cells| {
            cells.len() > 1
                && cells.iter().all(|cell| is_number(cell) && !cell.starts_with(',') && !cell.ends_with(','))
        })
    };
    // A header such as `first x<tab>first y` shows that only tabs separate.
    let has_tabbed_names = sample.iter().any(|line| {
        line.text.contains('\t') && line.text.trim().contains(' ') && !spaced_numbers(&line.text)
    });
    if splits_at(';') {
        Delimiter::Character(';')
    } else if mostly(&spaced_numbers) && !has_tabbed_names && !has_empty_tab_cell(body) {
        // Tabs and spaces may be mixed, and any commas are decimal marks.
        Delimiter::Spaces
    } else if splits_at('\t') && !mostly(&|row| row.contains(",\t")) {
        Delimiter::Character('\t')
    } else if splits_at(',') && options.decimal_mark != Some(DecimalMark::Comma) {
        Delimiter::Character(',')
    } else if splits_at('|') {
        Delimiter::Character('|')
    } else if mostly(&|row| split(row, Delimiter::Spaces).is_some_and(|cells| cells.len() > 1)) {
        Delimiter::Spaces
    } else {
        // One column, whose name may hold spaces.
        Delimiter::Character('\t')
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
