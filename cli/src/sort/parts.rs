//! Plain files, as the parts of one input that can be read at any place, by any thread.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use aram::Error;
use same_file::Handle;

use super::stream::{BLOCK_BYTES, Inputs, Opener, name_of, refuse_other_compression};

pub struct Part {
    path: PathBuf,
    pub name: String,
    /// The bytes of the file that are input, and where its records start among them.
    extent: (u64, u64),
    top_len: u64,
    pub first_line: u64,
    /// Where its records start and end in the whole input.
    pub start: u64,
    pub end: u64,
}

/// They are as long as they were when they were opened. A reader has one open at a time, so they may be many.
pub struct Parts(Vec<Part>);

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

impl Part {
    fn opener<'a>(&'a self, inputs: &'a Inputs<'a>) -> Opener<'a> {
        Box::new(move |block_bytes| {
            let (offset, size) = self.extent;
            let file = open(&self.path).and_then(|mut file| file.seek(SeekFrom::Start(offset)).map(|_| file));
            let file = file.with_context(|| format!("cannot read {}", self.name))?;
            inputs.begin(self.name.clone(), Box::new(file.take(size - offset)), block_bytes)
        })
    }
}

impl Parts {
    /// `None` unless every input is a plain file. Nothing has been taken from any then.
    pub fn open(paths: &[PathBuf], inputs: &Inputs<'_>) -> Result<Option<Self>> {
        let extent = |path: &PathBuf| extent(path).with_context(|| format!("cannot read {}", name_of(path)));
        let extents: Vec<_> = paths.iter().map(extent).collect::<Result<_>>()?;
        if extents.contains(&None) || paths.iter().filter(|&path| path == "-").count() > 1 {
            return Ok(None);
        }
        let mut parts = Self(Vec::new());
        for (path, extent) in paths.iter().zip(extents.into_iter().flatten()) {
            let (path, name, start) = (path.clone(), name_of(path), parts.size());
            let mut part = Part { path, name, extent, top_len: 0, first_line: 1, start, end: start };
            if inputs.are_tables() {
                let read = inputs.bytes_read.get();
                let top = part.opener(inputs)(BLOCK_BYTES)?.start();
                (part.top_len, part.first_line) = top;
                inputs.bytes_read.set(read + part.top_len);
            }
            parts.0.push(Part { end: start + extent.1 - extent.0 - part.top_len, ..part });
        }
        Ok(Some(parts))
    }

    pub fn size(&self) -> u64 {
        self.0.last().map_or(0, |part| part.end)
    }

    pub fn openers<'a>(&'a self, inputs: &'a Inputs<'a>) -> Vec<Opener<'a>> {
        self.0.iter().map(|part| part.opener(inputs)).collect()
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { parts: self, open: None }
    }
}

pub struct Reader<'a> {
    parts: &'a Parts,
    open: Option<(u64, File)>,
}

impl<'a> Reader<'a> {
    pub fn part_at(&self, position: u64) -> &'a Part {
        &self.parts.0[self.parts.0.partition_point(|part| part.end <= position)]
    }

    /// Fills `buffer` with bytes of one part.
    pub fn read(&mut self, position: u64, buffer: &mut [u8]) -> Result<(), Error> {
        let part = self.part_at(position);
        let mut read = || {
            let file = match &mut self.open {
                Some((start, file)) if *start == part.start => file,
                other => &mut other.insert((part.start, open(&part.path)?)).1,
            };
            read_at(file, part.extent.0 + part.top_len + position - part.start, buffer)
        };
        read().map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => changed(),
            _ => Error::storage(format!("read {}", part.name), cause),
        })
    }
}

/// Standard input has one position for all threads, so this must not use it.
fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset);
    #[cfg(windows)]
    buffer.chunks_mut(1 << 30).zip((offset..).step_by(1 << 30)).try_for_each(|(chunk, offset)| {
        let len = std::os::windows::fs::FileExt::seek_read(file, chunk, offset)?;
        if len == chunk.len() { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    })
}

pub fn changed() -> Error {
    Error::invalid_input("an input changed while it was being sorted")
}
