//! Reads the frames of a trace, and checks them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use aram_core::{Error, Model};

use super::Record;
use super::decoder::Decoder;
use super::format::{MAGIC, MOST_FRAME_BYTES, VERSION, tag};
use crate::leb128::take_numbers;

/// The records of a trace, in order and in constant memory.
///
/// A trace that is cut or corrupt yields its intact frames and then an [`Error::InvalidFile`],
/// which says how much was readable.
pub struct Reader {
    name: String,
    source: Box<dyn Read>,
    frame: Vec<u8>,
    position: usize,
    /// The bytes of the header and of all intact frames so far.
    intact_bytes: u64,
    decoder: Decoder,
    model: Model,
    done: bool,
}

impl Reader {
    /// Opens a trace file.
    ///
    /// # Errors
    /// [`Error::Storage`] if it cannot be opened; otherwise as for [`new`](Self::new).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| Error::storage(format!("open {name}"), cause))?;
        Self::start(name, Box::new(file))
    }

    /// Reads a trace from a stream.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if it is no trace, or of a newer version.
    pub fn new(source: impl Read + 'static) -> Result<Self, Error> {
        Self::start("the trace".into(), Box::new(source))
    }

    /// The model that the traced computation ran in.
    pub fn model(&self) -> Model {
        self.model
    }

    fn start(name: String, source: Box<dyn Read>) -> Result<Self, Error> {
        let mut reader = Self {
            name,
            source,
            frame: Vec::new(),
            position: 0,
            intact_bytes: 0,
            decoder: Decoder::default(),
            model: Model::default(),
            done: false,
        };
        let whole = reader.fill(MAGIC.len() + 4)?;
        if !reader.frame.iter().zip(MAGIC).all(|(found, magic)| found == magic) {
            return Err(reader.invalid("it is not an aram trace".into()));
        }
        if !whole {
            return Err(reader.broken("cut"));
        }
        let version = u32::from_le_bytes(reader.frame[MAGIC.len()..].as_chunks().0[0]);
        if version != VERSION {
            return Err(reader.invalid(format!(
                "it has format version {version}, and this aram reads no newer than {VERSION}"
            )));
        }
        reader.intact_bytes = reader.frame.len() as u64;
        reader.next_frame()?;
        let mut bytes = &reader.frame[..];
        let model = match take_numbers(&mut bytes) {
            Some([tag::MODEL, words, omega]) => {
                usize::try_from(words).ok().and_then(|words| Model::new(words, omega).ok())
            }
            _ => None,
        };
        reader.position = reader.frame.len() - bytes.len();
        reader.model = model.ok_or_else(|| reader.broken("corrupt"))?;
        Ok(reader)
    }

    /// Replaces the frame by the next `count` bytes, and says whether there were as many.
    fn fill(&mut self, count: usize) -> Result<bool, Error> {
        self.frame.clear();
        let read = self.source.by_ref().take(count as u64).read_to_end(&mut self.frame);
        Ok(read.map_err(|cause| Error::storage(format!("read {}", self.name), cause))? == count)
    }

    fn next_frame(&mut self) -> Result<(), Error> {
        if !self.fill(8)? {
            return Err(self.broken("cut"));
        }
        let [len, checksum] =
            std::array::from_fn(|field| u32::from_le_bytes(self.frame.as_chunks().0[field]));
        if len as usize > MOST_FRAME_BYTES {
            return Err(self.broken("corrupt"));
        }
        if !self.fill(len as usize)? {
            return Err(self.broken("cut"));
        }
        if crc32fast::hash(&self.frame) != checksum {
            return Err(self.broken("corrupt"));
        }
        self.position = 0;
        self.intact_bytes += 8 + u64::from(len);
        Ok(())
    }

    #[inline]
    fn next_record(&mut self) -> Result<Record, Error> {
        loop {
            while self.position == self.frame.len() {
                self.next_frame()?;
            }
            let mut bytes = &self.frame[self.position..];
            let decoded = self.decoder.decode(&mut bytes);
            self.position = self.frame.len() - bytes.len();
            match decoded {
                None => return Err(self.broken("corrupt")),
                Some(Some(Record::End(_))) if self.position < self.frame.len() || self.fill(1)? => {
                    return Err(self.broken("followed by other data"));
                }
                Some(Some(record)) => return Ok(record),
                Some(None) => {}
            }
        }
    }

    fn invalid(&self, reason: String) -> Error {
        Error::InvalidFile { file: self.name.clone(), reason }
    }

    #[cold]
    fn broken(&self, how: &str) -> Error {
        let (bytes, accesses) = (self.intact_bytes, self.decoder.accesses);
        self.invalid(format!("it is {how}: the first {bytes} bytes, with {accesses} accesses, were readable"))
    }
}

impl Iterator for Reader {
    type Item = Result<Record, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let record = (!self.done).then(|| self.next_record())?;
        self.done = matches!(record, Err(_) | Ok(Record::End(_)));
        Some(record)
    }
}

aram_core::__summarised!([] Reader, |it| name: it.name);
