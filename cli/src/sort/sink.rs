//! Where the sorted records go.

use std::io::Write;

use aram::{Error, Memory};

use super::scratch::Scratch;
use crate::terminal::printable;

const BUFFER_BYTES: usize = 256 << 10;

pub struct Sink<'a> {
    writer: &'a mut dyn Write,
    end: u8,
    is_terminal: bool,
    memory: &'a Scratch,
    buffer: Vec<u8>,
    written: u64,
    expected: u64,
}

impl<'a> Sink<'a> {
    /// Each record is followed by `end`.
    pub fn new(writer: &'a mut dyn Write, end: u8, is_terminal: bool, memory: &'a Scratch) -> Self {
        Self {
            writer,
            end,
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

    #[inline]
    pub fn push(&mut self, record: &[u8]) -> Result<(), Error> {
        if self.buffer.len() + record.len() >= BUFFER_BYTES || self.is_terminal {
            self.push_slowly(record)?;
        } else {
            self.buffer.extend_from_slice(record);
        }
        self.buffer.push(self.end);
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
        } else if self.memory.traffic().1 > 0 {
            // Passes tell their own progress, but the last merge does not.
            self.memory.progress((self.written >> 10) as usize, (self.expected >> 10) as usize);
        }
        self.written += bytes.len() as u64;
        self.writer.write_all(bytes).map_err(|cause| Error::storage("write the output", cause))
    }

    /// Returns the bytes written.
    pub fn finish(mut self) -> Result<u64, Error> {
        self.flush().map(|()| self.written)
    }
}
