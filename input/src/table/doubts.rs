//! First rows that are read as data, but might as well be a header.

use super::cells::Cells;
use crate::Separator;
use crate::spelling::is_number;

/// What the first of `rows` could be instead.
pub fn other_reading(rows: &[Cells], separator: Separator) -> Option<&'static str> {
    let [first, second, ..] = rows else { return None };
    let recurs = |name: &str| rows[1..].iter().any(|row| row.iter().any(|cell| cell == name));
    let is_alone = || first.width() == 2 && !first.iter().any(recurs);
    // pandas gives every real a decimal point, so a bare 0 above them stands out.
    let is_above_reals =
        || rows.len() > 3 && rows[1..].iter().all(|row| row.width() == 1 && row.get(0).contains('.'));
    let is_csv = separator == Separator::Character(',');
    if counts_from_zero(first.iter()) && (is_csv && (first.width() > 2 || is_alone()) || is_above_reals()) {
        Some("the numbers that pandas gives to unnamed columns")
    } else if are_years(first) && !are_years(second) {
        Some("a header of years")
    } else if !first.iter().any(is_number)
        && is_alone()
        && stem(first).is_some_and(|name| stem(second) != Some(name))
    {
        Some("a header")
    } else {
        None
    }
}

pub fn counts_from_zero<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut cells = cells.enumerate().peekable();
    cells.peek().is_some() && cells.all(|(number, cell)| cell == number.to_string())
}

/// Whether the numbers in `row` are two or more years at even steps.
fn are_years(row: &Cells) -> bool {
    let year = |cell: &str| cell.parse::<i32>().ok().filter(|year| (1800..2200).contains(year));
    let Some(years) = row.iter().filter(|cell| is_number(cell)).map(year).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let step = |pair: &[i32]| pair[1] - pair[0];
    years.len() > 1
        && (1..=10).contains(&step(&years).abs())
        && years.windows(2).all(|pair| step(pair) == step(&years))
}

/// The word that the first two cells share but for their last letter, as `gene1` and `gene2` do.
fn stem(row: &Cells) -> Option<&str> {
    let [first, second] = [0, 1].map(|column| row.get(column).strip_suffix(|_| true));
    first.filter(|stem| first == second && stem.len() > 1 && !stem.ends_with(|c: char| c.is_ascii_digit()))
}
