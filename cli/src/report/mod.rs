//! What a command prints: an aligned table, JSON, CSV, or a page.

pub mod outcomes;
pub mod profile;

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use anyhow::Result;
pub use aram::__report::{Cell, Grid, Part, with_commas};
use serde_json::Value;

use crate::args::ReportArgs;
use crate::output::PendingFile;
use crate::records::{RecordArgs, Records};

/// One report, in all of its forms.
#[derive(Default)]
pub struct Report {
    pub title: String,
    pub parts: Vec<Part>,
    pub json: Value,
    pub csv: Grid,
}

/// Where a report goes. It is opened before the work, so that a bad path fails at once.
pub struct Destination<'a> {
    args: &'a ReportArgs,
    page: Option<PendingFile>,
    stdout_is_taken: bool,
}

impl<'a> Destination<'a> {
    pub fn open(args: &'a ReportArgs) -> Result<Self> {
        let page = args.html.as_deref().map(PendingFile::create).transpose()?;
        Ok(Self { args, stdout_is_taken: page.as_ref().is_some_and(|page| page.is_stdout), page })
    }

    /// Moves the report to standard error if `file` has standard output.
    pub fn beside(mut self, file: &Option<PendingFile>) -> Self {
        self.stdout_is_taken |= file.as_ref().is_some_and(|file| file.is_stdout);
        self
    }

    pub fn deliver(self, report: &Report) -> Result<()> {
        if let Some(page) = self.page {
            page.write(&aram::__report::page(&report.title, &report.parts))?;
            page.commit()?;
        }
        let stream: &mut dyn Write = if self.stdout_is_taken { &mut io::stderr() } else { &mut io::stdout() };
        let mut out = io::BufWriter::new(stream);
        if self.args.json {
            writeln!(out, "{:#}", report.json)?;
        } else if self.args.csv {
            write_csv(&report.csv, &mut out)?;
        } else {
            report.write_text(&mut out)?;
        }
        Ok(out.flush()?)
    }
}

impl Report {
    pub fn write_text(&self, out: &mut dyn Write) -> Result<()> {
        let mut text = String::new();
        aram::__report::write_text(&self.title, &self.parts, &mut text)?;
        Ok(out.write_all(text.as_bytes())?)
    }
}

fn write_csv(grid: &Grid, out: &mut dyn Write) -> Result<()> {
    Records::write_to(out, io::stdout().is_terminal(), RecordArgs::default(), |records| {
        records.write_names(&grid.headings)?;
        grid.rows.iter().try_for_each(|row| {
            let fields = row.iter().map(|cell| match cell {
                Cell::Text(text) | Cell::Figure(text) => text as &dyn Display,
                Cell::Count(count) => count,
            });
            records.write(&fields.collect::<Vec<_>>())
        })
    })
}
