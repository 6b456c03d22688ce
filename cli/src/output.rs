//! Files that the command writes. Each appears whole, or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use aram::Replacement;
use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;

use crate::usage;

/// A file being written, which replaces its destination on [`commit`](Self::commit).
pub struct PendingFile {
    file: File,
    /// `None` for a pipe or a device, which is written directly.
    replacement: Option<Replacement>,
    path: PathBuf,
    pub is_stdout: bool,
    pub is_compressed: bool,
}

/// Writes the contents of a file.
pub type Filler<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::try_create(path).with_context(|| format!("cannot write {}", path.display()))
    }

    fn try_create(path: &Path) -> Result<Self> {
        // A link and its target may each name a compression.
        let names = [Some(path.to_owned()), fs::read_link(path).ok()];
        let ends_in = |wanted: &str| {
            names.iter().flatten().any(|name| name.extension().is_some_and(|end| end == wanted))
        };
        if let Some(other) = ["zst", "xz", "bz2"].into_iter().find(|end| ends_in(end)) {
            bail!("aram compresses only as .gz, so pipe the output to a program for .{other}");
        }
        // Standard output may be a file too, which must not be replaced under the report.
        let is_named = |stdout: &Handle| {
            path == "-" || path.is_file() && Handle::from_path(path).is_ok_and(|file| file == *stdout)
        };
        let stdout = Handle::stdout().ok().filter(is_named);
        let (file, replacement) = match &stdout {
            Some(stdout) => (stdout.as_file().try_clone()?, None),
            None if path.exists() && !path.is_file() => (File::options().write(true).open(path)?, None),
            None => Replacement::new(path).and_then(|it| Ok((it.file().try_clone()?, Some(it))))?,
        };
        Ok(Self {
            file,
            replacement,
            path: path.to_owned(),
            is_stdout: stdout.is_some(),
            is_compressed: ends_in("gz"),
        })
    }

    pub fn writer(&self) -> io::Result<Box<dyn Write>> {
        let file = self.file.try_clone()?;
        let may_close = Handle::from_file(file.try_clone()?).ok() == Handle::stdout().ok();
        Ok(Box::new(BufWriter::new(Writer { file, may_close })))
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Lets `write` fill the file, which is compressed if its name ends in `.gz`.
    pub fn fill(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.fill_by(Box::new(write))
    }

    /// Fills the file with `text`.
    pub fn write(&self, text: &str) -> Result<()> {
        self.fill(|out| Ok(out.write_all(text.as_bytes())?))
    }

    /// Not generic, so that it is compiled once.
    fn fill_by(&self, write: Filler<'_>) -> Result<()> {
        let mut writer = self.writer()?;
        let written = if self.is_compressed {
            let mut encoder = GzEncoder::new(&mut writer, Compression::default());
            write(&mut encoder).and_then(|()| Ok(encoder.try_finish()?))
        } else {
            write(&mut writer)
        };
        let written = written.and_then(|()| Ok(writer.flush()?));
        written.with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub fn commit(self) -> Result<()> {
        let committed = self.replacement.map_or(Ok(()), Replacement::commit);
        committed.with_context(|| format!("cannot write {}", self.path.display()))
    }
}

/// Only standard output may be closed early, as `head` does. Any other pipe has then lost the result.
struct Writer {
    file: File,
    may_close: bool,
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::BrokenPipe if !self.may_close => {
                io::Error::other("the pipe was closed before the end")
            }
            _ => cause,
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Refuses outputs that are an input, or one another, by any name.
pub fn check_distinct(inputs: &[PathBuf], outputs: &[&Path]) -> Result<()> {
    let resolved = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?))
    };
    for (position, &output) in outputs.iter().enumerate() {
        let handle = output.is_file().then(|| Handle::from_path(output).ok()).flatten();
        let is_output = |other: &Path| match other.to_str() {
            Some("-") => handle.is_some() && handle == Handle::stdin().ok(),
            _ => handle.is_some() && other.is_file() && handle == Handle::from_path(other).ok(),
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
