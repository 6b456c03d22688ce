//! Files that the command writes. Each appears whole, or not at all.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, BufWriter, IsTerminal, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use flate2::{Compression, write::GzEncoder};
use tempfile::TempPath;

use crate::{terminal::printable, usage};

/// A file being written beside its destination, which it replaces on [`commit`](Self::commit).
pub struct PendingFile {
    file: File,
    /// `None` for a pipe or a device, which is written directly.
    draft: Option<TempPath>,
    destination: PathBuf,
    pub is_stdout: bool,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::try_create(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn try_create(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // Standard output may be a file too, which must not be replaced under the report.
        if let Ok(stdout) = same_file::Handle::stdout()
            && (path == "-"
                || path.is_file() && same_file::Handle::from_path(path).is_ok_and(|handle| handle == stdout))
        {
            return Ok(Self {
                file: stdout.as_file().try_clone()?,
                draft: None,
                destination: path.to_owned(),
                is_stdout: true,
            });
        }
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self { file, draft: None, destination: path.to_owned(), is_stdout: false });
        }
        // Through a symbolic link, not over it.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let directory = destination.parent().unwrap_or(&destination);
        let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
        let (file, draft) =
            tempfile::Builder::new().prefix(".aram-").make_in(directory, create)?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { file, draft: Some(draft), destination, is_stdout: false })
    }

    pub fn writer(&self) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(BufWriter::new(self.file.try_clone()?)))
    }

    /// Removes the draft and returns its path, at which the caller makes another. `None` if there is no draft.
    pub fn vacate(&self) -> Option<&Path> {
        self.draft.as_deref().filter(|draft| fs::remove_file(draft).is_ok())
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Lets `write` fill the file, which is compressed if its name ends in `.gz`.
    pub fn fill(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let mut writer = self.writer()?;
        let written = if self.destination.extension().is_some_and(|extension| extension == "gz") {
            let mut encoder = GzEncoder::new(&mut writer, Compression::default());
            write(&mut encoder).and_then(|()| Ok(encoder.try_finish()?))
        } else {
            write(&mut writer)
        };
        let written = written.and_then(|()| Ok(writer.flush()?));
        written.with_context(|| format!("cannot write {}", self.destination.display()))
    }

    pub fn commit(self) -> Result<()> {
        let Some(draft) = self.draft else { return Ok(()) };
        let committed = self.file.sync_all().and_then(|()| Ok(draft.persist(&self.destination)?));
        // The new name is durable only once its directory is. One that cannot be read cannot be synced.
        let directory =
            self.destination.parent().and_then(|directory| File::open(directory).ok()).filter(|_| cfg!(unix));
        let committed = committed.and_then(|()| directory.map_or(Ok(()), |directory| directory.sync_all()));
        committed.with_context(|| format!("cannot write {}", self.destination.display()))
    }
}

/// Refuses outputs that are an input, or one another, by any name.
pub fn check_distinct(inputs: &[PathBuf], outputs: &[&Path]) -> Result<()> {
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?))
    };
    for (position, &output) in outputs.iter().enumerate() {
        let handle = output.is_file().then(|| same_file::Handle::from_path(output).ok()).flatten();
        let is_output = |other: &Path| match other.to_str() {
            Some("-") => handle.is_some() && handle == same_file::Handle::stdin().ok(),
            _ => handle.is_some() && other.is_file() && handle == same_file::Handle::from_path(other).ok(),
        };
        if inputs.iter().any(|input| is_output(input)) {
            bail!("{} is an input, and will not be overwritten", output.display());
        }
        let is_special = output.exists() && !output.is_file();
        let is_twin = |other: &&Path| {
            is_output(other) || resolved(other).is_some_and(|other| Some(other) == resolved(output))
        };
        if !is_special && outputs[..position].iter().any(is_twin) {
            bail!(usage(format!("{} is named for two outputs", output.display())));
        }
    }
    Ok(())
}

/// CSV records, one a line.
pub struct Records<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    field: String,
    is_terminal: bool,
}

impl<'a> Records<'a> {
    /// Lets `write` add records to `sink`. For a terminal, control characters are escaped.
    pub fn write_to(
        sink: &'a mut dyn Write,
        is_terminal: bool,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut records = Self {
            writer: csv::WriterBuilder::new().flexible(true).from_writer(sink),
            field: String::new(),
            is_terminal,
        };
        write(&mut records)?;
        Ok(records.writer.flush()?)
    }

    /// Writes one record. Text that a spreadsheet would run as a formula gets a `'` in front.
    pub fn write(&mut self, fields: &[&dyn Display]) -> Result<()> {
        for field in fields {
            self.field.clear();
            std::fmt::write(&mut self.field, format_args!("{field}"))?;
            if self.field.starts_with(['=', '+', '-', '@', '\t', '\r']) && self.field.parse::<f64>().is_err()
            {
                self.field.insert(0, '\'');
            }
            let field = if self.is_terminal { printable(&self.field) } else { self.field.as_str().into() };
            self.writer.write_field(&*field).map_err(io_error)?;
        }
        Ok(self.writer.write_record(None::<&[u8]>).map_err(io_error)?)
    }
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
