//! Lines and cells that hold no data.

const MISSING_VALUES: &[&str] = &["nan", "na", "n/a", "null", "none", "-", "?"];

/// Whether a line is empty, an empty row of a spreadsheet, or Excel's note of the separator.
#[inline]
pub fn is_blank(text: &str) -> bool {
    let empty_quotes =
        || text.contains([',', ';']) && text.split([',', ';']).all(|cell| cell.trim() == "\"\"");
    text.chars().all(|c| c.is_whitespace() || c == ',' || c == ';')
        || text.starts_with('"') && empty_quotes()
        || text.len() == "sep=;".len() && text.starts_with("sep=")
}

/// Whether `text` starts with what a spreadsheet of any language leaves in a cell, such as `#DIV/0!`.
pub fn opens_with_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let cell = rest.split([',', ';', '\t', ' ', '|']).next().unwrap_or_default();
    let is_shouted = |name: &str| {
        name.chars().any(char::is_uppercase) && name.chars().all(|c| c.is_uppercase() || "/0_.¡¿".contains(c))
    };
    ["N/A", "N/D", "N/B", "NV", "GETTING_DATA"].contains(&cell)
        || cell.strip_suffix(['!', '?']).is_some_and(is_shouted)
}

/// Whether `cell` is what programs write in place of a value.
pub fn marks_missing(cell: &str) -> bool {
    opens_with_spreadsheet_error(cell)
        || MISSING_VALUES.iter().any(|marker| cell.eq_ignore_ascii_case(marker))
}

pub fn is_c_comment(text: &str) -> bool {
    text.split_whitespace().next() == Some("c")
}
