//! What a command prints: an aligned table, JSON, CSV, or a page.

pub mod grid;
mod html;
pub mod outcomes;
pub mod profile;

use std::io::{self, Write};

use anyhow::Result;
use grid::Grid;
use serde_json::Value;

use crate::{args::ReportArgs, output::PendingFile, terminal::printable};

/// One report, in all of its forms.
#[derive(Default)]
pub struct Report {
    pub title: String,
    pub parts: Vec<Part>,
    pub json: Value,
    pub csv: Grid,
}

pub enum Part {
    Note(String),
    Table(Grid),
    /// An `<svg>` element, which only a page shows.
    Figure(String),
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
            page.fill(|out| html::write(report, out))?;
            page.commit()?;
        }
        let stream: &mut dyn Write = if self.stdout_is_taken { &mut io::stderr() } else { &mut io::stdout() };
        let mut out = io::BufWriter::new(stream);
        if self.args.json {
            writeln!(out, "{:#}", report.json)?;
        } else if self.args.csv {
            report.csv.write_csv(&mut out)?;
        } else {
            report.write_text(&mut out)?;
        }
        Ok(out.flush()?)
    }
}

impl Report {
    pub fn write_text(&self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "{}", printable(&self.title))?;
        let mut after_table = false;
        for part in &self.parts {
            match part {
                Part::Note(text) => {
                    writeln!(out, "{}{}", if after_table { "\n" } else { "" }, printable(text))?
                }
                Part::Table(grid) => {
                    writeln!(out)?;
                    grid.write_aligned(out)?;
                }
                Part::Figure(_) => continue,
            }
            after_table = matches!(part, Part::Table(_));
        }
        Ok(())
    }
}
