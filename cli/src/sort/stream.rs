//! Inputs that are read once, in order: pipes, compressed files, and any mixture with those.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::vec;

use anyhow::{Context, Result, bail, ensure};
use aram::Error;

use super::csv::{self, Header};
use super::framing::Framing;
use super::relay::ReadAhead;
use crate::input::decompress;
use crate::terminal;

const BLOCK_BYTES: usize = 128 << 10;
/// A first row that is longer has most likely opened a quote that never closes.
const LONGEST_HEADER: usize = 16 << 20;

pub fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub struct Stream {
    name: String,
    reader: Box<dyn Read>,
    /// Bytes that have been read, and are in no record yet.
    pending: Vec<u8>,
    has_ended: bool,
}

impl Stream {
    pub fn new(name: String, reader: Box<dyn Read>) -> Self {
        Self { name, reader, pending: Vec::new(), has_ended: false }
    }

    fn open(path: &Path) -> Result<Self> {
        let name = name_of(path);
        let source: Box<dyn Read + Send> = match path == "-" {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).with_context(|| format!("cannot open {name}"))?),
        };
        // A bar would be drawn over what is being typed.
        let source = if path == "-" && io::IsTerminal::is_terminal(&io::stdin()) {
            source
        } else {
            Box::new(terminal::show_reading(&name, None, source))
        };
        let mut stream = Self::new(name.clone(), Box::new(ReadAhead::new(|| decompress(source))?));
        stream.read_more(usize::MAX)?;
        refuse_other_compression(&stream.pending, &name)?;
        Ok(stream)
    }

    /// Reads a block, or as much again as is pending, so that a long record is searched only a few times.
    /// At most `longest` bytes may be pending.
    fn read_more(&mut self, longest: usize) -> Result<()> {
        let wanted = BLOCK_BYTES.max(self.pending.len().min(longest - self.pending.len()));
        let reserved = self.pending.try_reserve_exact(wanted).map_err(io::Error::from);
        let read =
            reserved.and_then(|()| self.reader.by_ref().take(wanted as u64).read_to_end(&mut self.pending));
        self.has_ended = read.with_context(|| format!("cannot read {}", self.name))? < wanted;
        Ok(())
    }

    /// Gives a table's first row to `header`, and returns the bytes that it took.
    pub fn take_header(&mut self, framing: Framing, header: &mut Header) -> Result<usize> {
        let Framing::Csv { separator } = framing else { return Ok(0) };
        let len = loop {
            match csv::row_len(&self.pending, separator) {
                Ok(len) => break len,
                Err(_) if !self.has_ended => {
                    ensure!(
                        self.pending.len() <= LONGEST_HEADER,
                        "in {}, a record is longer than {LONGEST_HEADER} bytes",
                        self.name
                    );
                    self.read_more(LONGEST_HEADER)?;
                }
                Err(_) if framing.last(&self.pending, header, &self.name)?.is_some() => {
                    break self.pending.len();
                }
                Err(_) => return Ok(0),
            }
        };
        header.accept(&self.pending[..len], separator, &self.name)?;
        Ok(self.pending.drain(..self.pending.len().min(len + 1)).len())
    }
}

/// Its lines would be sorted without complaint, and be nonsense.
pub fn refuse_other_compression(start: &[u8], name: &str) -> Result<()> {
    if start.starts_with(b"BZh") && start.get(4..10) == Some(b"1AY&SY") {
        bail!("{name} is compressed by bzip2: unpack it into a pipe");
    }
    Ok(())
}

/// Each is opened only when those before it have ended.
pub struct Streams {
    framing: Framing,
    current: Option<Stream>,
    later: vec::IntoIter<PathBuf>,
    pub header: Header,
    pub bytes_read: u64,
}

impl Streams {
    /// Reads as far as the header, if there is one.
    pub fn open(paths: Vec<PathBuf>, framing: Framing) -> Result<Self> {
        let mut streams = Self {
            framing,
            current: None,
            later: paths.into_iter(),
            header: Header::default(),
            bytes_read: 0,
        };
        streams.advance()?;
        while matches!(framing, Framing::Csv { .. })
            && streams.header.row().is_none()
            && streams.current.is_some()
        {
            streams.advance()?;
        }
        Ok(streams)
    }

    fn advance(&mut self) -> Result<()> {
        self.current = None;
        if let Some(path) = self.later.next() {
            self.bytes_read +=
                self.current.insert(Stream::open(&path)?).take_header(self.framing, &mut self.header)? as u64;
        }
        Ok(())
    }

    /// Shows `visit` each record. One that is not within `longest` bytes may be refused.
    pub fn for_each(
        &mut self,
        longest: usize,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<()> {
        while let Some(stream) = &mut self.current {
            let used = self.framing.split(&stream.pending, &mut visit)?;
            self.bytes_read += stream.pending.drain(..used).len() as u64;
            if stream.has_ended {
                self.framing
                    .last(&stream.pending, &self.header, &stream.name)?
                    .iter()
                    .try_for_each(|last| visit(last))?;
                self.bytes_read += stream.pending.len() as u64;
                self.advance()?;
            } else if stream.pending.len() > longest {
                bail!("in {}, a line is longer than {longest} bytes: give more with -S", stream.name);
            } else {
                stream.read_more(longest)?;
            }
        }
        Ok(())
    }
}
