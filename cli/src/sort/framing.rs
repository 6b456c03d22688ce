//! How bytes are cut into records.

use aram::Error;

use super::csv::{self, Header};

/// Ends are found so many at a time, and lines are searched so many bytes at a time.
const BATCH: usize = 256;
const CHUNK_BYTES: usize = 64;

type Ends = [usize; BATCH + CHUNK_BYTES];

#[derive(Clone, Copy)]
pub enum Framing {
    Lines {
        end: u8,
    },
    /// A row's carriage return is part of it.
    Csv {
        separator: u8,
    },
}

impl Framing {
    /// The byte after each record.
    pub fn end(self) -> u8 {
        match self {
            Self::Lines { end } => end,
            Self::Csv { .. } => b'\n',
        }
    }

    /// Shows `visit` each record that ends within `bytes`, and returns how many bytes those take.
    #[inline(always)]
    pub fn split(
        self,
        bytes: &[u8],
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (mut start, mut searched, mut ends) = (0, 0, [0; BATCH + CHUNK_BYTES]);
        while searched < bytes.len() {
            let count;
            (count, searched) = match self {
                Self::Lines { end } => line_ends(bytes, searched, end, &mut ends),
                Self::Csv { separator } => row_ends(bytes, searched, separator, &mut ends),
            };
            for &end in &ends[..count] {
                visit(&bytes[start..end])?;
                start = end + 1;
            }
        }
        Ok(start)
    }

    /// The record that is left at the end of the input `name`, if any. A row is given the header's line end.
    pub fn last(self, rest: &[u8], header: &Header, name: &str) -> Result<Option<Vec<u8>>, Error> {
        if let Self::Csv { separator } = self
            && csv::row_len(rest, separator) == Err(true)
        {
            return Err(Error::invalid_input(format!("{name} ends inside a quoted cell")));
        }
        let end: &[u8] = if header.has_carriage_return() && !rest.ends_with(b"\r") { b"\r" } else { b"" };
        Ok((!rest.is_empty()).then(|| [rest, end].concat()))
    }
}

/// The error for a line of more than `longest` bytes.
#[cold]
pub fn too_long(longest: usize) -> Error {
    Error::invalid_input(format!(
        "a line is longer than {longest} bytes, the most that this memory can sort: give more with -S"
    ))
}

/// Words an error of the library's sorter, which finds a record invalid only if it is too long.
pub fn explain_push(error: Error, longest: usize) -> Error {
    if matches!(error, Error::InvalidInput { .. }) { too_long(longest) } else { error }
}

/// Finds a batch of `ends` from `at` on. Returns their number, and how far it has searched.
///
/// Every pass does this for every line. A call of `memchr` for each takes three times as long, since it
/// cannot start until the last has ended.
fn line_ends(bytes: &[u8], mut at: usize, end: u8, ends: &mut Ends) -> (usize, usize) {
    let mut count = 0;
    while count < BATCH && at < bytes.len() {
        let mut found = match bytes[at..].first_chunk::<CHUNK_BYTES>() {
            Some(chunk) => matches(chunk, end),
            None => bytes[at..].iter().rfold(0, |found, &byte| found << 1 | u64::from(byte == end)),
        };
        // Four are written whether or not there are so many, which spares a branch that cannot be predicted.
        let total = count + found.count_ones() as usize;
        loop {
            for end in &mut ends[count..count + 4] {
                (*end, found) = (at + found.trailing_zeros() as usize, found & found.wrapping_sub(1));
            }
            count += 4;
            if found == 0 {
                break;
            }
        }
        (count, at) = (total, at + CHUNK_BYTES);
    }
    (count, at)
}

/// A bit for each byte that is `sought`.
#[inline(always)]
fn matches(chunk: &[u8; CHUNK_BYTES], sought: u8) -> u64 {
    let flags = chunk.map(|byte| u8::from(byte == sought));
    // The multiplication gathers the lowest bits of eight bytes in the top one.
    let gather = |&flags| u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rfold(0, |found, flags| found << 8 | gather(flags))
}

/// The same for rows. With no quotes they are lines.
fn row_ends(bytes: &[u8], mut at: usize, separator: u8, ends: &mut Ends) -> (usize, usize) {
    let near = &bytes[..bytes.len().min(at + BATCH * CHUNK_BYTES / 4)];
    let unquoted = memchr::memchr(b'"', &near[at..]).map_or(near, |len| &near[..at + len]);
    let (count, _) = line_ends(unquoted, at, b'\n', ends);
    if count >= BATCH / 16 {
        return (count, ends[count - 1] + 1);
    }
    for (count, end) in ends.iter_mut().enumerate() {
        let Ok(len) = csv::row_len(&bytes[at..], separator) else { return (count, bytes.len()) };
        (*end, at) = (at + len, at + len + 1);
    }
    (ends.len(), at)
}
