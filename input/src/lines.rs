//! Lines of text from a file, whatever its compression, encoding and line ends.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::format::{self, SIGNATURE_BYTES};
use crate::{ON_OPEN, gzip, npy, zstd};

/// A whole chromosome may stand on one line.
const LONGEST_LINE_BYTES: usize = 256 << 20;
/// A header of xz or zstd may ask for a dictionary of any size; `xz -9` needs 65 MiB.
const UNPACKING_KIB: u32 = 1 << 20;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const XZ_MAGIC: &[u8] = b"\xfd7zXZ\0";
const BUFFER_BYTES: usize = 64 << 10;
/// How much is read ahead to judge a file, and how much of a line is looked at.
const SAMPLE_BYTES: usize = 8 << 20;
const SAMPLE_LINE_BYTES: usize = 2 << 20;

/// One line, without its end.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub number: u64,
    pub text: String,
}

/// The lines of one file.
pub struct Lines {
    name: String,
    reader: BufReader<Box<dyn Read>>,
    lines_read: u64,
    after_carriage_return: bool,
    /// Whether the text is Windows-1252, once a line has shown it.
    is_legacy: Option<bool>,
    put_back: VecDeque<Line>,
    npy: Option<npy::Header>,
    /// Whether brackets around a whole line are dropped.
    drops_brackets: bool,
}

impl Lines {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, size, source): (_, _, Box<dyn Read>) = if path == Path::new("-") {
            ("standard input".to_owned(), None, Box::new(io::stdin()))
        } else {
            let name = path.display().to_string();
            let file = File::open(path).with_context(|| format!("cannot open {name}"))?;
            let size =
                file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
            (name, size, Box::new(file))
        };
        let source = match ON_OPEN.get() {
            Some(wrap) => wrap(&name, size, source),
            None => source,
        };
        Self::new(&name, source)
    }

    /// The lines of `source`, which messages call `name`.
    pub fn new(name: &str, source: impl Read + 'static) -> Result<Self> {
        let (text, npy) =
            decompress(Box::new(source)).and_then(decode).with_context(|| format!("cannot read {name}"))?;
        Ok(Self {
            name: name.to_owned(),
            reader: BufReader::with_capacity(BUFFER_BYTES, text),
            lines_read: 0,
            after_carriage_return: false,
            is_legacy: None,
            put_back: VecDeque::new(),
            npy,
            drops_brackets: false,
        })
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The header, if the lines are the rows of a `.npy` file.
    pub fn npy(&self) -> Option<&npy::Header> {
        self.npy.as_ref()
    }

    /// Drops the brackets of rows such as `(1, 2),`, if the first lines that `is_data` accepts are all so.
    pub(crate) fn drop_brackets(&mut self, is_data: impl Fn(&str) -> bool) -> Result<()> {
        let top = self.peek(20, is_data)?;
        self.drops_brackets = !top.is_empty() && top.iter().all(|line| inside_brackets(&line.text).is_some());
        Ok(())
    }

    /// Reads the next line into `line`, or returns `false` at the end.
    #[inline]
    pub(crate) fn read(&mut self, line: &mut Line) -> Result<bool> {
        if let Some(next) = self.put_back.pop_front() {
            *line = next;
        } else if !self.read_plain(line) && !self.read_any(line)? {
            return Ok(false);
        }
        if self.drops_brackets
            && let Some(inside) = inside_brackets(&line.text)
        {
            line.text = inside.to_owned();
        }
        Ok(true)
    }

    fn read_any(&mut self, line: &mut Line) -> Result<bool> {
        let mut bytes = std::mem::take(&mut line.text).into_bytes();
        bytes.clear();
        if !self.read_bytes(&mut bytes).map_err(|cause| self.error_at(self.lines_read + 1, cause))? {
            return Ok(false);
        }
        self.lines_read += 1;
        line.number = self.lines_read;
        line.text = self.decode_line(bytes)?;
        // Joined files have a mark in the middle; DOS tools end a file with Ctrl-Z.
        if line.text.starts_with('\u{feff}') || line.text.ends_with('\x1a') {
            line.text = line.text.trim_start_matches('\u{feff}').trim_end_matches('\x1a').to_owned();
        }
        Ok(true)
    }

    /// Reads a line of ASCII that lies whole in the buffer, as most do.
    #[inline]
    fn read_plain(&mut self, line: &mut Line) -> bool {
        let buffer = self.reader.buffer();
        let Some(end) = buffer.iter().position(|byte| !matches!(byte, b' '..=b'~' | b'\t')) else {
            return false;
        };
        let ending = match buffer[end..] {
            [b'\n', ..] if !self.after_carriage_return => 1,
            [b'\r', b'\n', ..] if !self.after_carriage_return => 2,
            _ => return false,
        };
        let Ok(text) = str::from_utf8(&buffer[..end]) else { return false };
        text.clone_into(&mut line.text);
        self.reader.consume(end + ending);
        self.lines_read += 1;
        line.number = self.lines_read;
        true
    }

    /// The first `count` lines that `wanted` accepts, which are still to be read afterwards. Of a file with
    /// long lines it gives fewer, and only their starts.
    pub(crate) fn peek(&mut self, count: usize, wanted: impl Fn(&str) -> bool) -> Result<Vec<Line>> {
        self.peek_for(count, &wanted)
    }

    /// Not generic, so that it is compiled once.
    fn peek_for(&mut self, count: usize, wanted: &dyn Fn(&str) -> bool) -> Result<Vec<Line>> {
        const MOST_LINES: usize = 1 << 20;
        let (mut seen, mut found, mut line) = (VecDeque::new(), Vec::new(), Line::default());
        let mut bytes = 0;
        while found.len() < count
            && seen.len() < MOST_LINES
            && bytes < SAMPLE_BYTES
            && self.read(&mut line)?
        {
            bytes += line.text.len();
            let start = &line.text[..line.text.floor_char_boundary(SAMPLE_LINE_BYTES)];
            if wanted(start) {
                found.push(Line { number: line.number, text: start.to_owned() });
            }
            seen.push_back(std::mem::take(&mut line));
        }
        seen.append(&mut self.put_back);
        self.put_back = seen;
        Ok(found)
    }

    /// Whether a [`peek`](Self::peek) has reached the end of the file.
    pub(crate) fn is_all_peeked(&mut self) -> bool {
        self.reader
            .fill_buf()
            .is_ok_and(|rest| rest.is_empty() || rest == b"\n" && self.after_carriage_return)
    }

    /// Refuses a text in a format that `recognise` names, unless the user has said what it is.
    pub(crate) fn refuse(&mut self, recognise: fn(&[&str]) -> Option<String>, way_out: &str) -> Result<()> {
        let top = self.peek(10, |text| {
            !text.trim().is_empty() && !text.starts_with(['#', '%']) && !text.starts_with("//")
        })?;
        let starts: Vec<_> =
            top.iter().map(|line| &line.text[..line.text.floor_char_boundary(1000)]).collect();
        match recognise(&starts) {
            Some(what) => Err(self.error_at(
                top[0].number,
                format!("the file is {what}; if it is not, pass --format {way_out}"),
            )),
            None => Ok(()),
        }
    }

    /// Hands each line to `visit`, and adds the file and line to its error.
    pub(crate) fn for_each(&mut self, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
        let mut line = Line::default();
        while self.read(&mut line)? {
            visit(&line.text).map_err(|cause| self.error_at(line.number, cause))?;
        }
        Ok(())
    }

    pub(crate) fn error_at(&self, line: u64, cause: impl Display) -> Error {
        anyhow!("{}, line {line}: {cause}", self.name)
    }

    /// An error about what the file as a whole lacks.
    pub(crate) fn error_at_end(&self, cause: impl Display) -> Error {
        match self.lines_read {
            0 => anyhow!("{}: the file is empty: {cause}", self.name),
            last => self.error_at(last, cause),
        }
    }

    /// Gives an [`error_at_end`](Self::error_at_end) unless the condition `holds`.
    pub(crate) fn require(&self, holds: bool, cause: impl Display) -> Result<()> {
        if holds { Ok(()) } else { Err(self.error_at_end(cause)) }
    }

    /// Refuses a file in which fewer of `what` were `found` than its `header` has `stated`.
    pub(crate) fn require_all(&self, header: &str, stated: usize, what: &str, found: usize) -> Result<()> {
        self.require(
            found >= stated,
            format!("{header} says {stated} {what}, but the file ends after {found}"),
        )
    }

    /// Text that is not UTF-8 is Windows-1252, unless the file has shown that it is UTF-8.
    fn decode_line(&mut self, bytes: Vec<u8>) -> Result<String> {
        let (text, legacy) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (as_text(error.as_bytes()).into_owned(), true),
        };
        let is_comment = text.starts_with(['#', '%']) || text.starts_with("c ");
        if !text.is_ascii() && !is_comment && *self.is_legacy.get_or_insert(legacy) != legacy {
            return Err(self
                .error_at(self.lines_read, "the file mixes UTF-8 with another encoding: save it as UTF-8"));
        }
        Ok(text)
    }

    fn read_bytes(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        loop {
            let buffer =
                self.reader.fill_buf().map_err(|cause| anyhow!("the file is cut or damaged: {cause}"))?;
            let Some(&first) = buffer.first() else { return Ok(!bytes.is_empty()) };
            if std::mem::take(&mut self.after_carriage_return) && first == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
            let taken = end.unwrap_or(buffer.len());
            if bytes.len() + taken > LONGEST_LINE_BYTES {
                bail!("the line is longer than the limit of {LONGEST_LINE_BYTES} bytes");
            }
            bytes.try_reserve(taken).context("memory ran out within this line")?;
            bytes.extend_from_slice(&buffer[..taken]);
            let terminator = end.map(|end| buffer[end]);
            self.reader.consume(taken + usize::from(end.is_some()));
            match terminator {
                Some(0) => bail!("expected text, but found a zero byte"),
                Some(terminator) => {
                    self.after_carriage_return = terminator == b'\r';
                    return Ok(true);
                }
                None => {}
            }
        }
    }
}

/// The cells of a tuple or a list as Python prints one.
fn inside_brackets(text: &str) -> Option<&str> {
    let text = text.trim().trim_end_matches(',');
    let inside = [('(', ')'), ('[', ']')]
        .iter()
        .find_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close))?;
    (inside.contains([',', ' ']) && !inside.contains(['(', ')', '[', ']'])).then_some(inside)
}

/// The first bytes of `source`, and a reader that still yields them.
fn sniff(mut source: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    source.by_ref().take(SIGNATURE_BYTES as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

/// Unpacks gzip, xz and zstd, and passes anything else through.
pub fn decompress(source: Box<dyn Read>) -> Result<Box<dyn Read>> {
    let (start, source) = sniff(source)?;
    Ok(if start.starts_with(GZIP_MAGIC) {
        Box::new(gzip::Reader::new(BufReader::with_capacity(BUFFER_BYTES, source)))
    } else if start.starts_with(XZ_MAGIC) {
        Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(source), true, UNPACKING_KIB))
    } else if zstd::is_announced(&start) {
        Box::new(zstd::Reader::new(BufReader::new(source), u64::from(UNPACKING_KIB) << 10))
    } else {
        source
    })
}

/// `bytes` as UTF-8 if they are that, and otherwise as Windows-1252.
pub fn as_text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Whether [`decompress`] unpacks a source with this start.
pub fn is_compressed(start: &[u8]) -> bool {
    start.starts_with(GZIP_MAGIC) || start.starts_with(XZ_MAGIC) || zstd::is_announced(start)
}

/// Turns UTF-16 and `.npy` into UTF-8. Other bytes pass, to be judged line by line.
fn decode(source: Box<dyn Read>) -> Result<(Box<dyn Read>, Option<npy::Header>)> {
    let (start, mut source) = sniff(source)?;
    if start.starts_with(npy::MAGIC) {
        let header = npy::Header::read(&mut source)?;
        return Ok((Box::new(header.rows(source)?), Some(header)));
    }
    format::refuse_binary(&start)?;
    let unmarked = match start[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let text =
        DecodeReaderBytesBuilder::new().encoding(unmarked).utf8_passthru(true).strip_bom(true).build(source);
    Ok((Box::new(text), None))
}
