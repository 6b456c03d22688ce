//! Results as CSV.

use std::fmt::Display;
use std::io::{BufWriter, Write};

use anyhow::Result;

use crate::terminal::printable;

#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct RecordArgs {
    /// Name the columns of --output in a first line
    #[arg(long, requires = "output")]
    pub output_header: bool,
    /// List the vertices that were not reached too, with empty cells
    #[arg(long, requires = "output")]
    pub output_unreached: bool,
    /// Put no ' before labels such as @ann, which a spreadsheet would run as a formula
    #[arg(long, requires = "output")]
    output_verbatim: bool,
}

/// A cell that is empty if it has no value.
pub struct Optional<T>(pub Option<T>);

impl<T: Display> Display for Optional<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}

/// CSV records, one a line.
pub struct Records<'a> {
    sink: &'a mut dyn Write,
    field: String,
    line: String,
    is_terminal: bool,
    pub form: RecordArgs,
}

impl Records<'_> {
    /// Lets `write` add records to `sink`. For a terminal, control characters are escaped.
    pub fn write_to(
        sink: &mut dyn Write,
        is_terminal: bool,
        form: RecordArgs,
        write: impl FnOnce(&mut Records<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut sink = BufWriter::new(sink);
        write(&mut Records {
            sink: &mut sink,
            field: String::new(),
            line: String::new(),
            is_terminal,
            form,
        })?;
        Ok(sink.flush()?)
    }

    pub fn write_names(&mut self, names: &[impl Display]) -> Result<()> {
        self.write(&names.iter().map(|name| name as &dyn Display).collect::<Vec<_>>())
    }

    /// Writes one record. Text that a spreadsheet would run as a formula gets a `'` in front, and text that one
    /// might split, at a semicolon or a tab too, gets quotes.
    pub fn write(&mut self, fields: &[&dyn Display]) -> Result<()> {
        self.line.clear();
        for (position, field) in fields.iter().enumerate() {
            self.field.clear();
            std::fmt::write(&mut self.field, format_args!("{field}"))?;
            if !self.form.output_verbatim
                && self.field.starts_with(['=', '+', '-', '@', '\t', '\r'])
                && self.field.parse::<f64>().is_err()
            {
                self.field.insert(0, '\'');
            }
            let field = if self.is_terminal { printable(&self.field) } else { self.field.as_str().into() };
            self.line.extend((position > 0).then_some(','));
            if field.contains([',', ';', '\t', '"', '\r', '\n']) || field.is_empty() && fields.len() == 1 {
                self.line.extend(["\"", &field.replace('"', "\"\""), "\""]);
            } else {
                self.line.push_str(&field);
            }
        }
        self.line.push('\n');
        Ok(self.sink.write_all(self.line.as_bytes())?)
    }
}
