//! Lines of text from a file, whatever its compression, encoding and line ends.

use std::{
    collections::VecDeque,
    fmt::Display,
    fs::File,
    io::{self, BufRead, BufReader, Cursor, Read},
    path::Path,
};

use anyhow::{Context, Error, Result, anyhow, bail};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::terminal;

/// A whole chromosome may stand on one line.
const LONGEST_LINE_BYTES: usize = 256 << 20;
/// An xz header may ask for a dictionary of any size; `xz -9` needs 65 MiB.
const XZ_MEMORY_KIB: u32 = 1 << 20;
const BUFFER_BYTES: usize = 64 << 10;

const UNSUPPORTED: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive or a spreadsheet: unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel file: save it as CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it, or use gzip or xz"),
    (b"BZh9", "compressed with bzip2: unpack it, or use gzip or xz"),
    (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text: save it as UTF-8"),
];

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
        let bar = terminal::progress_bar(&format!("reading {name}"), size, "{bytes}");
        Self::new(&name, bar.wrap_read(source))
    }

    pub fn new(name: &str, source: impl Read + 'static) -> Result<Self> {
        let text =
            decompress(Box::new(source)).and_then(decode).with_context(|| format!("cannot read {name}"))?;
        Ok(Self {
            name: name.to_owned(),
            reader: BufReader::with_capacity(BUFFER_BYTES, text),
            lines_read: 0,
            after_carriage_return: false,
            is_legacy: None,
            put_back: VecDeque::new(),
        })
    }

    /// Reads the next line into `line`, or returns `false` at the end.
    pub fn read(&mut self, line: &mut Line) -> Result<bool> {
        if let Some(next) = self.put_back.pop_front() {
            *line = next;
            return Ok(true);
        }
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

    /// The first `count` lines that `wanted` accepts, which are still to be read afterwards.
    pub fn peek(&mut self, count: usize, wanted: impl Fn(&str) -> bool) -> Result<Vec<Line>> {
        const MOST_LINES: usize = 1 << 20;
        let (mut seen, mut found, mut line) = (VecDeque::new(), Vec::new(), Line::default());
        while found.len() < count && seen.len() < MOST_LINES && self.read(&mut line)? {
            if wanted(&line.text) {
                found.push(line.clone());
            }
            seen.push_back(std::mem::take(&mut line));
        }
        seen.append(&mut self.put_back);
        self.put_back = seen;
        Ok(found)
    }

    /// Hands each line to `visit`, and adds the file and line to its error.
    pub fn for_each(&mut self, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
        let mut line = Line::default();
        while self.read(&mut line)? {
            visit(&line.text).map_err(|cause| self.error_at(line.number, cause))?;
        }
        Ok(())
    }

    pub fn error_at(&self, line: u64, cause: impl Display) -> Error {
        anyhow!("{}, line {line}: {cause}", self.name)
    }

    /// An error about what the file as a whole lacks.
    pub fn error_at_end(&self, cause: impl Display) -> Error {
        match self.lines_read {
            0 => anyhow!("{}: the file is empty: {cause}", self.name),
            last => self.error_at(last, cause),
        }
    }

    /// Text that is not UTF-8 is Windows-1252, unless the file has shown that it is UTF-8.
    fn decode_line(&mut self, bytes: Vec<u8>) -> Result<String> {
        let (text, legacy) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true),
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
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r' | 0));
            let taken = end.unwrap_or(buffer.len());
            if bytes.len() + taken > LONGEST_LINE_BYTES {
                bail!("the line is longer than the limit of {LONGEST_LINE_BYTES} bytes");
            }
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

/// The first bytes of `source`, and a reader that still yields them.
fn sniff(mut source: Box<dyn Read>) -> Result<(Vec<u8>, Box<dyn Read>)> {
    let mut start = Vec::new();
    source.by_ref().take(8).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(source))))
}

fn decompress(source: Box<dyn Read>) -> Result<Box<dyn Read>> {
    let (start, source) = sniff(source)?;
    Ok(if start.starts_with(b"\x1f\x8b") {
        Box::new(flate2::read::MultiGzDecoder::new(source))
    } else if start.starts_with(b"\xfd7zXZ\0") {
        Box::new(lzma_rust2::XzReader::new_mem_limit(BufReader::new(source), true, XZ_MEMORY_KIB))
    } else {
        source
    })
}

/// Turns UTF-16 into UTF-8. Other bytes pass, to be judged line by line.
fn decode(source: Box<dyn Read>) -> Result<Box<dyn Read>> {
    let (start, source) = sniff(source)?;
    if let Some((_, what)) = UNSUPPORTED.iter().find(|(magic, _)| start.starts_with(magic)) {
        bail!("the file is {what}");
    }
    let unmarked = match start[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    Ok(Box::new(
        DecodeReaderBytesBuilder::new().encoding(unmarked).utf8_passthru(true).strip_bom(true).build(source),
    ))
}
