//! Input that is read once, in order: pipes, compressed files, and the files of a merge.

use std::cell::{Cell, OnceCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::args::Args;
use super::framing::Framing;
use super::relay::ReadAhead;
use super::table::{Table, Top};
use crate::input::decompress;
use crate::terminal;

pub const BLOCK_BYTES: usize = 128 << 10;
/// A first row that is longer has most likely opened a quote that never closes.
const LONGEST_HEADER: usize = 16 << 20;

/// Opens a stream that reads so many bytes at a time.
pub type Opener<'a> = Box<dyn FnOnce(usize) -> Result<Stream<'a>> + 'a>;

pub fn name_of(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

/// Its lines would be sorted without complaint, and be nonsense.
pub fn refuse_other_compression(start: &[u8], name: &str) -> Result<()> {
    let is_bzip2 = start.starts_with(b"BZh") && start.get(4..10) == Some(b"1AY&SY");
    ensure!(!is_bzip2, "{name} is compressed by bzip2: unpack it into a pipe");
    Ok(())
}

/// What the user's inputs have in common.
pub struct Inputs<'a> {
    args: &'a Args,
    table: OnceCell<Table>,
    pub bytes_read: Cell<u64>,
}

impl<'a> Inputs<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, table: OnceCell::new(), bytes_read: Cell::new(0) }
    }

    pub fn are_tables(&self) -> bool {
        self.args.csv
    }

    /// With `--csv` there is one as soon as an input that is not empty has been opened.
    pub fn table(&self) -> Option<&Table> {
        self.table.get()
    }

    pub fn framing(&self) -> Framing {
        let end = if self.args.zero_terminated { 0 } else { b'\n' };
        self.table().map_or(Framing::Lines { end }, |table| Framing::Rows(table.csv()))
    }

    /// An opener for each path. Those that are needed to find a table's header are opened at once.
    pub fn openers(&'a self, paths: Vec<PathBuf>, reads_ahead: bool) -> Result<Vec<Opener<'a>>> {
        let opener = |path: PathBuf| -> Result<Opener<'a>> {
            if !self.args.csv || self.table().is_some() {
                return Ok(Box::new(move |block_bytes| self.open(&path, reads_ahead, block_bytes)));
            }
            let stream = self.open(&path, reads_ahead, BLOCK_BYTES)?;
            Ok(Box::new(|_| Ok(stream)))
        };
        paths.into_iter().map(opener).collect()
    }

    fn open(&'a self, path: &Path, reads_ahead: bool, block_bytes: usize) -> Result<Stream<'a>> {
        let name = name_of(path);
        let mut source: Box<dyn Read + Send> = match path == "-" {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(path).with_context(|| format!("cannot open {name}"))?),
        };
        // A bar would be drawn over what is being typed, or over those of the other files of a merge.
        if !(self.args.merge || path == "-" && io::stdin().is_terminal()) {
            source = Box::new(terminal::show_reading(&name, None, source));
        }
        let reader = match reads_ahead {
            true => Box::new(ReadAhead::new(|| decompress(source))?),
            false => decompress(source).with_context(|| format!("cannot read {name}"))?,
        };
        self.begin(name, reader, block_bytes)
    }

    /// The records of `reader`, below any header.
    pub fn begin(&'a self, name: String, reader: Box<dyn Read>, block_bytes: usize) -> Result<Stream<'a>> {
        let first_bytes = if self.args.csv { BLOCK_BYTES } else { block_bytes };
        let mut stream =
            Stream { inputs: Some(self), ..Stream::new(name, reader, self.framing(), first_bytes) };
        stream.read_more()?;
        refuse_other_compression(&stream.bytes, &stream.name)?;
        if self.args.csv && !stream.bytes.is_empty() {
            self.take_top(&mut stream)?;
        }
        Ok(Stream { framing: self.framing(), simplified: self.framing(), block_bytes, ..stream })
    }

    fn take_top(&self, stream: &mut Stream<'_>) -> Result<()> {
        let separator = self.args.separator()?.or(self.table().map(|table| table.csv().separator));
        let top = loop {
            let top = Top::of(&stream.bytes, stream.has_ended, separator, self.args);
            if let Some(top) = top.with_context(|| format!("cannot read {}", stream.name))? {
                break top;
            }
            ensure!(
                stream.bytes.len() <= LONGEST_HEADER,
                "in {}, the header does not end: a quote may not be closed",
                stream.name
            );
            stream.read_more()?;
        };
        stream.next = top.len;
        match self.table() {
            Some(table) => table.accept(&top, &stream.name)?,
            None => _ = self.table.set(Table::new(top, &stream.bytes, &stream.name, self.args)?),
        }
        stream.next_line +=
            memchr::memchr_iter(self.framing().end(), &stream.bytes[..stream.next]).count() as u64;
        Ok(())
    }
}

/// The records of one file.
pub struct Stream<'a> {
    name: String,
    reader: Box<dyn Read>,
    framing: Framing,
    /// `None` for a temporary file, whose rows have been checked.
    inputs: Option<&'a Inputs<'a>>,
    block_bytes: usize,
    /// What has been read, from about the present record on, where that lies, and where the next one starts.
    bytes: Vec<u8>,
    record: Range<usize>,
    next: usize,
    line: u64,
    next_line: u64,
    /// That of what has been read.
    simplified: Framing,
    has_ended: bool,
}

impl Stream<'_> {
    pub fn new(name: String, reader: Box<dyn Read>, framing: Framing, block_bytes: usize) -> Self {
        let (bytes, record) = (Vec::new(), 0..0);
        Self {
            name,
            reader,
            framing,
            inputs: None,
            block_bytes,
            bytes,
            record,
            next: 0,
            line: 0,
            next_line: 1,
            simplified: framing,
            has_ended: false,
        }
    }

    /// Before the first record: the bytes above it, and its line.
    pub fn start(&self) -> (u64, u64) {
        (self.next as u64, self.next_line)
    }

    pub fn record(&self) -> &[u8] {
        &self.bytes[self.record.clone()]
    }

    /// The line in which the record starts.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Goes to the next record, and says whether there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        let table = self.inputs.and_then(Inputs::table);
        let len = loop {
            let rest = &self.bytes[self.next..];
            match self.simplified.record_len(rest, self.has_ended) {
                Some(len) => break len,
                None if self.has_ended && rest.is_empty() => return Ok(false),
                None if self.has_ended => {
                    let end = table.map_or(&[][..], |table| table.end_for(rest));
                    let len = rest.len() + end.len();
                    self.bytes.extend(end.iter().chain(&[self.framing.end()]));
                    break len;
                }
                None => {
                    table.map_or(Ok(()), |table| table.check_start(rest, (&self.name, self.next_line)))?;
                    self.read_more()?;
                }
            }
        };
        (self.record, self.next, self.line) =
            (self.next..self.next + len, self.next + len + 1, self.next_line);
        self.next_line += table
            .map_or(Ok(1), |table| table.check(self.record(), self.simplified, (&self.name, self.line)))?;
        Ok(true)
    }

    /// Reads a block, or half as much again as is pending, so that a long record is searched only a few times.
    #[cold]
    fn read_more(&mut self) -> Result<()> {
        self.bytes.drain(..std::mem::take(&mut self.next));
        let wanted = self.block_bytes.max(self.bytes.len() / 2);
        self.bytes.shrink_to(2 * (self.bytes.len() + wanted));
        let reserved = self.bytes.try_reserve_exact(wanted).map_err(io::Error::from);
        let read =
            reserved.and_then(|()| self.reader.by_ref().take(wanted as u64).read_to_end(&mut self.bytes));
        let read = read.with_context(|| format!("cannot read {}", self.name))?;
        self.inputs.inspect(|inputs| inputs.bytes_read.update(|bytes| bytes + read as u64));
        self.has_ended = read < wanted;
        self.simplified = self.framing.simplified(&self.bytes, self.has_ended);
        Ok(())
    }
}
