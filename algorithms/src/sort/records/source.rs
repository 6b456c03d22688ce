//! Input that can be read again.

use super::{Receipt, Sieve};
use crate::prelude::*;

/// Bytes that hold records one after another, and can be read from the start of any.
pub trait Source {
    /// The number of bytes.
    fn size(&self) -> u64;

    /// Fills `buffer`, or its start, with the bytes from `position` on, and shows `visit` each record that
    /// lies whole in it. Returns the position after the last of them, which is `position` itself only if the
    /// first record does not fit.
    ///
    /// # Errors
    /// Those of `visit`, and whatever keeps it from reading.
    fn read(
        &mut self,
        position: u64,
        buffer: &mut [u8],
        visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<u64>;

    /// Makes a later pass in a way of its own, such as on several threads, or else does nothing and returns
    /// `false`. It does the same on all passes over one `stretch` of bytes.
    ///
    /// It shows `visit`, in order, the records that `sieve` keeps, each with its receipt.
    ///
    /// # Errors
    /// Whatever keeps it from reading, and if the records are not those that [`read`](Self::read) gave.
    fn sift(
        &mut self,
        stretch: Range<u64>,
        sieve: Sieve<'_>,
        visit: impl FnMut(&[u8], Receipt),
    ) -> Result<bool> {
        let _ = (stretch, sieve, visit);
        Ok(false)
    }
}

/// The records of an array of bytes, each ended by one byte that is no part of it. The last may lack that.
pub struct Lines<'a, M: Memory> {
    bytes: &'a Slice<u8, M>,
    end: u8,
}

impl<'a, M: Memory> Lines<'a, M> {
    /// The records of `bytes` that `end` ends.
    pub fn new(bytes: &'a Slice<u8, M>, end: u8) -> Self {
        Self { bytes, end }
    }
}

impl<M: Memory> Source for Lines<'_, M> {
    fn size(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn read(
        &mut self,
        position: u64,
        buffer: &mut [u8],
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<u64> {
        let rest = self.bytes.view(position as usize..);
        let len = buffer.len().min(rest.len());
        rest.view(..len).copy_to_slice(&mut buffer[..len]);
        let mut used = 0;
        for line in buffer[..len].split_inclusive(|&byte| byte == self.end) {
            match line.strip_suffix(&[self.end]) {
                Some(record) => visit(record)?,
                None if len == rest.len() => visit(line)?,
                None => break,
            }
            used += line.len();
        }
        Ok(position + used as u64)
    }
}

/// Gives the length, and reads nothing.
impl<M: Memory> fmt::Debug for Lines<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").field("size", &self.size()).field("end", &self.end).finish()
    }
}
