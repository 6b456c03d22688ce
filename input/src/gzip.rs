//! Unpacks gzip, whose files may have many members, and zeroes after the last, as tapes and some archivers leave.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// It is `None` at the end.
pub struct Reader<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Reader<R> {
    pub fn new(source: R) -> Self {
        Self(Some(GzDecoder::new(source)))
    }
}

impl<R: BufRead> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let len = member.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            let mut source = self.0.take().expect("it has just been read").into_inner();
            if source.fill_buf()?.first().is_some_and(|&byte| byte != 0) {
                *self = Self::new(source);
            } else if source.bytes().find(|byte| !matches!(byte, Ok(0))).transpose()?.is_some() {
                return Err(io::Error::other("other bytes follow its gzip stream"));
            }
        }
        Ok(0)
    }
}
