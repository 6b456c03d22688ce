//! The tables and pages of [`compare`](crate::compare) and of the command. No part of the API.

#![allow(missing_docs, reason = "the module is hidden from the docs")]

mod charts;
mod grid;
mod html;
mod runs;

use std::borrow::Cow;
use std::fmt;

pub use charts::{Chart, charts};
pub use grid::{Cell, Grid, with_commas};
pub use html::page;
pub use runs::{Machine, Run, table, verdict};

#[expect(missing_debug_implementations, reason = "no part of the API")]
pub enum Part {
    Note(String),
    Table(Grid),
    /// An `<svg>` element, which only a page shows.
    Figure(String),
}

/// A report for a terminal.
pub fn write_text(title: &str, parts: &[Part], out: &mut dyn fmt::Write) -> fmt::Result {
    writeln!(out, "{}", printable(title))?;
    let mut after_table = false;
    for part in parts {
        match part {
            Part::Note(text) => writeln!(out, "{}{}", if after_table { "\n" } else { "" }, printable(text))?,
            Part::Table(grid) => write!(out, "\n{grid}")?,
            Part::Figure(_) => continue,
        }
        after_table = matches!(part, Part::Table(_));
    }
    Ok(())
}

/// `text` with control and direction-changing characters escaped, so that it stays text.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|c| if is_unsafe(c) { c.escape_default().collect() } else { c.to_string() }).collect()
}
