//! Where the sorted records go.

use std::io::Write;

use aram::{Error, Memory};

use super::long_lines::LongLines;
use super::order::Keys;
use super::scratch::Scratch;
use crate::terminal::printable;

const BUFFER_BYTES: usize = 256 << 10;

pub struct Sink<'a> {
    writer: &'a mut dyn Write,
    long_lines: &'a LongLines,
    is_terminal: bool,
    memory: &'a Scratch,
    buffer: Vec<u8>,
    written: u64,
    expected: u64,
}

impl<'a> Sink<'a> {
    pub fn new(writer: &'a mut dyn Write, keys: &'a Keys, is_terminal: bool, memory: &'a Scratch) -> Self {
        Self {
            writer,
            long_lines: &keys.long_lines,
            is_terminal,
            memory,
            buffer: Vec::with_capacity(BUFFER_BYTES),
            written: 0,
            expected: 0,
        }
    }

    /// About so many bytes will come.
    pub fn expect(&mut self, bytes: u64) {
        self.expected = bytes;
    }

    /// Writes the bytes above a table's rows.
    pub fn push_top(&mut self, top: &[u8]) -> Result<(), Error> {
        let end = self.long_lines.end;
        for line in top.split_inclusive(|&byte| byte == end) {
            let text = line.strip_suffix(&[end]);
            self.push_slowly(text.unwrap_or(line))?;
            self.buffer.extend(text.map(|_| end));
        }
        Ok(())
    }

    /// Writes a record and its end.
    #[inline]
    pub fn push(&mut self, record: &[u8]) -> Result<(), Error> {
        let record = self.long_lines.resolve(record);
        if self.buffer.len() + record.len() >= BUFFER_BYTES || self.is_terminal {
            self.push_slowly(record)?;
        } else {
            self.buffer.extend_from_slice(record);
        }
        self.buffer.push(self.long_lines.end);
        Ok(())
    }

    #[cold]
    fn push_slowly(&mut self, record: &[u8]) -> Result<(), Error> {
        if self.buffer.len() + record.len() >= BUFFER_BYTES {
            self.flush()?;
        }
        if self.is_terminal {
            // As elsewhere in the command, text cannot steer the terminal. Tabs and CSV's line ends do no harm.
            let text = String::from_utf8_lossy(record.strip_suffix(b"\r").unwrap_or(record));
            self.buffer.extend(text.split('\t').map(printable).collect::<Vec<_>>().join("\t").bytes());
        } else if record.len() < BUFFER_BYTES {
            self.buffer.extend_from_slice(record);
        } else {
            self.write(record)?;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Error> {
        let mut buffer = std::mem::take(&mut self.buffer);
        self.write(&buffer)?;
        buffer.clear();
        self.buffer = buffer;
        Ok(())
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.is_terminal {
            self.memory.hide_progress();
        } else if self.expected > 0 && self.memory.traffic().1 > 0 {
            // Passes tell their own progress, but the last merge does not.
            self.memory.progress((self.written >> 10) as usize, (self.expected >> 10) as usize);
        }
        self.written += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(|cause| Error::storage("write the output", cause))
    }

    /// Returns the bytes written.
    pub fn finish(&mut self) -> Result<u64, Error> {
        self.flush().map(|()| self.written)
    }
}
