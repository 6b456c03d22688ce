//! Plain files, as one input that can be read again.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use aram::sort::records::{self, Source, Summary};
use aram::{Error, Memory, WORD_BYTES};
use same_file::Handle;

use super::csv::Header;
use super::framing::{Framing, explain_push, too_long};
use super::order::Keys;
use super::scratch::Scratch;
use super::sink::Sink;
use super::stream::{Stream, name_of, refuse_other_compression};

struct Part {
    path: PathBuf,
    /// Where its records start in the file, and where they start and end in the whole input.
    offset: u64,
    start: u64,
    end: u64,
}

/// They are as long as they were when they were opened. One at a time is open, so they may be many.
pub struct Files {
    framing: Framing,
    parts: Vec<Part>,
    open: Option<(usize, File)>,
    pub header: Header,
    pub bytes_read: u64,
    /// A line that does not end within a buffer of so many bytes is refused.
    longest: usize,
    /// Whether the last read ended in an error.
    has_failed: bool,
}

fn open(path: &Path) -> io::Result<File> {
    if path == "-" { Handle::stdin()?.as_file().try_clone() } else { File::open(path) }
}

/// Where a file stands and where it ends, if it can be read again and again.
fn extent(path: &Path) -> Result<Option<(u64, u64)>> {
    // Opening a named pipe would take it from the reader that is to come.
    if path != "-" && !path.metadata()?.is_file() {
        return Ok(None);
    }
    let mut file = open(path)?;
    let size = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
    let (Some(size), Ok(offset)) = (size, file.stream_position()) else { return Ok(None) };
    let mut bytes_at = |position, len| {
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(position))
            .and_then(|_| (&file).take(len).read_to_end(&mut bytes))
            .map(|_| bytes)
    };
    // The kernel's own files claim sizes that they do not have.
    let (start, has_size) =
        (bytes_at(offset, 16)?, bytes_at(size.saturating_sub(1), 2)?.len() as u64 == size.min(1));
    file.seek(SeekFrom::Start(offset))?;
    refuse_other_compression(&start, "it")?;
    // Passes write to standard output before they have read all.
    let is_stdout =
        Handle::stdout().is_ok_and(|stdout| Handle::from_file(file).is_ok_and(|file| file == stdout));
    Ok((has_size && !crate::input::is_compressed(&start) && !is_stdout).then_some((offset.min(size), size)))
}

impl Files {
    /// `None` unless every input is a plain file. Nothing has been taken from any then.
    pub fn open(paths: &[PathBuf], framing: Framing) -> Result<Option<Self>> {
        let cannot_read = |path| format!("cannot read {}", name_of(path));
        let extents: Vec<_> = paths
            .iter()
            .map(|path| extent(path).with_context(|| cannot_read(path)))
            .collect::<Result<_>>()?;
        if extents.contains(&None) || paths.iter().filter(|&path| path == "-").count() > 1 {
            return Ok(None);
        }
        let mut files = Self {
            framing,
            parts: Vec::new(),
            open: None,
            header: Header::default(),
            bytes_read: 0,
            longest: usize::MAX,
            has_failed: false,
        };
        for (path, (offset, size)) in paths.iter().zip(extents.into_iter().flatten()) {
            let file = open(path).with_context(|| cannot_read(path))?.take(size - offset);
            let header =
                Stream::new(name_of(path), Box::new(file)).take_header(framing, &mut files.header)? as u64;
            let (offset, start) = (offset + header, files.size());
            files.parts.push(Part { path: path.clone(), offset, start, end: start + size - offset });
            files.bytes_read += header;
        }
        Ok(Some(files))
    }

    /// Sorts the records into `sink`.
    pub fn sort(&mut self, memory: &Scratch, keys: &Keys, sink: &mut Sink<'_>) -> Result<Summary> {
        // This is the largest buffer that the library reads into.
        self.longest = memory.small_free() * WORD_BYTES / 7;
        match records::by_passes(memory, self, keys, |record| sink.push(record)) {
            // Reading refuses a long line before the library does, which leaves it one reason to object.
            Err(Error::InvalidInput { .. }) if !self.has_failed => {
                bail!("an input changed while it was being sorted")
            }
            sorted => Ok(sorted?),
        }
    }

    fn read_exact(&mut self, index: usize, position: u64, buffer: &mut [u8]) -> io::Result<()> {
        let Part { path, offset, start, .. } = &self.parts[index];
        let file = match &mut self.open {
            Some((open, file)) if *open == index => file,
            other => &mut other.insert((index, open(path)?)).1,
        };
        self.bytes_read += buffer.len() as u64;
        file.seek(SeekFrom::Start(offset + position - start))?;
        file.read_exact(buffer).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("it changed while it was being sorted"),
            _ => cause,
        })
    }
}

impl Source for Files {
    fn size(&self) -> u64 {
        self.parts.last().map_or(0, |part| part.end)
    }

    #[inline(always)]
    fn read(
        &mut self,
        position: u64,
        buffer: &mut [u8],
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        self.has_failed = true;
        let index = self.parts.partition_point(|part| part.end <= position);
        let end = self.parts[index].end;
        let len = (end - position).min(buffer.len() as u64) as usize;
        let (bytes, name) = (&mut buffer[..len], |files: &Self| name_of(&files.parts[index].path));
        self.read_exact(index, position, bytes)
            .map_err(|cause| Error::storage(format!("read {}", name(self)), cause))?;
        let used = self.framing.split(
            bytes,
            #[inline(always)]
            |record| visit(record),
        );
        let explain = |error| explain_push(error, self.longest);
        let used = used.map_err(explain)?;
        let next = if position + (len as u64) < end {
            position + used as u64
        } else {
            let last = self.framing.last(&bytes[used..], &self.header, &name(self))?;
            last.iter().try_for_each(|last| visit(last)).map_err(explain)?;
            end
        };
        if next == position && len >= self.longest {
            return Err(too_long(self.longest));
        }
        self.has_failed = false;
        Ok(next)
    }
}
