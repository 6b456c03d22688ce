//! Files that the command writes. Each appears whole, or not at all.

use std::fmt::Display;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempPath;

use crate::terminal::printable;
use crate::usage;

/// A file being written beside its destination, which it replaces on [`commit`](Self::commit).
pub struct PendingFile {
    file: File,
    /// `None` for a pipe or a device, which is written directly.
    draft: Option<Draft>,
    destination: PathBuf,
    pub is_stdout: bool,
    is_compressed: bool,
}

type Filler<'a> = dyn FnOnce(&mut dyn Write) -> Result<()> + 'a;
type Recorder<'a> = dyn FnOnce(&mut Records<'_>) -> Result<()> + 'a;

enum Draft {
    Named(TempPath),
    /// It is given a name only when it is complete.
    Unnamed,
}

impl PendingFile {
    pub fn create(path: &Path) -> Result<Self> {
        Self::try_create(path, |_| None).with_context(|| format!("cannot write {}", path.display()))
    }

    /// The same, but where the system allows it not even a kill leaves a draft behind. It cannot be vacated.
    pub fn create_unnamed(path: &Path) -> Result<Self> {
        Self::try_create(path, unnamed::create_in).with_context(|| format!("cannot write {}", path.display()))
    }

    fn try_create(path: &Path, unnamed_in: fn(&Path) -> Option<File>) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // A link and its target may each name a compression.
        let names = [Some(path.to_owned()), fs::read_link(path).ok()];
        let ends_in = |wanted: &str| {
            names.iter().flatten().any(|name| name.extension().is_some_and(|end| end == wanted))
        };
        if let Some(other) = ["zst", "xz", "bz2"].into_iter().find(|end| ends_in(end)) {
            return Err(io::Error::other(format!(
                "aram compresses only as .gz, so pipe the output to a program for .{other}"
            )));
        }
        let is_compressed = ends_in("gz");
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
                is_compressed,
            });
        }
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            let file = File::options().write(true).open(path)?;
            return Ok(Self {
                file,
                draft: None,
                destination: path.to_owned(),
                is_stdout: false,
                is_compressed,
            });
        }
        // Through a symbolic link, not over it.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        drop(hold_off_writers(&destination)?);
        let directory = destination.parent().unwrap_or(&destination);
        let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
        let (file, draft) = match unnamed_in(directory) {
            Some(file) => (file, Draft::Unnamed),
            None => draft_in(directory, create).map(|(file, path)| (file, Draft::Named(path)))?,
        };
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self { file, draft: Some(draft), destination, is_stdout: false, is_compressed })
    }

    pub fn writer(&self) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(BufWriter::new(self.file.try_clone()?)))
    }

    /// Removes the draft and returns its path, at which the caller makes another. `None` if there is no draft.
    pub fn vacate(&self) -> Option<&Path> {
        let Some(Draft::Named(draft)) = &self.draft else { return None };
        fs::remove_file(draft).is_ok().then_some(draft)
    }

    pub fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Lets `write` fill the file, which is compressed if its name ends in `.gz`.
    pub fn fill(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        self.fill_by(Box::new(write))
    }

    /// Fills it with CSV records.
    pub fn fill_with_records(&self, write: Box<Recorder<'_>>) -> Result<()> {
        self.fill(|sink| Records::write_to(sink, self.is_terminal(), write))
    }

    /// Not generic, so that it is compiled once.
    fn fill_by(&self, write: Box<Filler<'_>>) -> Result<()> {
        let mut writer = self.writer()?;
        let written = if self.is_compressed {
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
        let committed = self.file.sync_all().and_then(|()| {
            let link = |name: &Path| unnamed::link(&self.file, name);
            let draft = match draft {
                Draft::Named(draft) => draft,
                // A link cannot replace a file, but a rename can.
                Draft::Unnamed if link(&self.destination).is_ok() => return Ok(()),
                Draft::Unnamed => draft_in(self.destination.parent().unwrap_or(&self.destination), link)?.1,
            };
            // Windows cannot replace a file that is open, by us or by a writer.
            let _held = hold_off_writers(&self.destination)?.filter(|_| cfg!(unix));
            Ok(draft.persist(&self.destination)?)
        });
        // The new name is durable only once its directory is. One that cannot be read cannot be synced.
        let directory =
            self.destination.parent().and_then(|directory| File::open(directory).ok()).filter(|_| cfg!(unix));
        let committed = committed.and_then(|()| directory.map_or(Ok(()), |directory| directory.sync_all()));
        committed.with_context(|| format!("cannot write {}", self.destination.display()))
    }
}

/// Lets `make` make a file under a fresh name, which is removed unless it is persisted.
fn draft_in<T>(directory: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".aram-").make_in(directory, make)?.into_parts())
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` if the file system has no such files, or there is no `/proc` to name one by.
    pub fn create_in(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666)).ok()?;
        Path::new("/proc/self/fd").is_dir().then(|| file.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::{fs::File, io, path::Path};

    pub fn create_in(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Locks the file at `path`, if there is one, as a reader does. A writer's commits would be lost with a file that
/// was replaced under it.
fn hold_off_writers(path: &Path) -> io::Result<Option<File>> {
    let Ok(file) = File::open(path) else { return Ok(None) };
    match file.try_lock_shared() {
        Err(TryLockError::WouldBlock) => {
            Err(io::Error::new(io::ErrorKind::ResourceBusy, "a writer has it open"))
        }
        // Where files cannot be locked, no store can be open.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(Some(file)),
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
    sink: &'a mut dyn Write,
    field: String,
    line: String,
    is_terminal: bool,
}

impl Records<'_> {
    /// Lets `write` add records to `sink`. For a terminal, control characters are escaped.
    pub fn write_to(
        sink: &mut dyn Write,
        is_terminal: bool,
        write: impl FnOnce(&mut Records<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut sink = BufWriter::new(sink);
        write(&mut Records { sink: &mut sink, field: String::new(), line: String::new(), is_terminal })?;
        Ok(sink.flush()?)
    }

    /// Writes one record. Text that a spreadsheet would run as a formula gets a `'` in front, and text that one
    /// might split, at a semicolon or a tab too, gets quotes.
    pub fn write(&mut self, fields: &[&dyn Display]) -> Result<()> {
        self.line.clear();
        for (position, field) in fields.iter().enumerate() {
            self.field.clear();
            std::fmt::write(&mut self.field, format_args!("{field}"))?;
            if self.field.starts_with(['=', '+', '-', '@', '\t', '\r']) && self.field.parse::<f64>().is_err()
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
