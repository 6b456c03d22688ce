//! NumPy's `.npy`, turned into rows of text so that the table reader serves it too.

use std::io::{self, Cursor, Read, Write};

use anyhow::{Context, Result, bail, ensure};

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MOST_HEADER_BYTES: u32 = 1 << 16;

#[derive(Clone, Copy)]
struct Scalar {
    kind: char,
    bytes: usize,
    is_big_endian: bool,
}

/// Reads as lines of numbers, one for each row.
pub struct Rows {
    source: Box<dyn Read>,
    scalar: Scalar,
    /// Scalars in a row, in all, and done.
    width: u64,
    count: u64,
    done: u64,
    text: Cursor<Vec<u8>>,
}

/// The rows, and whether each value is complex, and so takes two columns.
pub fn open(mut source: Box<dyn Read>) -> Result<(Rows, bool)> {
    let mut start = [0; 12];
    source.read_exact(&mut start[..10])?;
    if start[6] > 1 {
        source.read_exact(&mut start[10..])?;
    }
    let len = u32::from_le_bytes(start.as_chunks().0[2]);
    ensure!(len <= MOST_HEADER_BYTES, "its .npy header is longer than {MOST_HEADER_BYTES} bytes");
    let mut header = vec![0; len as usize];
    source.read_exact(&mut header)?;
    let header: String = String::from_utf8_lossy(&header).split_whitespace().collect();
    let field = |key: &str, end: char| {
        header.split_once(key).and_then(|(_, rest)| rest.split_once(end)).map(|(value, _)| value)
    };

    let advice =
        "this .npy file holds no plain numbers: save an array of integers, floats or complex numbers";
    let (scalar, parts) = field("'descr':'", '\'').and_then(scalar_of).context(advice)?;
    let sizes = field("'shape':(", ')').context("its .npy header has no shape")?.split_terminator(',');
    let (rows, columns) =
        match sizes.map(|size| size.trim_end_matches('L').parse()).collect::<Result<Vec<u64>, _>>()?[..] {
            [] => (1, 1),
            [rows] => (rows, 1),
            [rows, columns] => (rows, columns),
            ref more => bail!("this .npy array has {} dimensions: reshape it to one or two", more.len()),
        };
    let count = rows
        .checked_mul(columns)
        .and_then(|values| values.checked_mul(parts))
        .context("its .npy shape is too large")?;
    if header.contains("'fortran_order':True") && columns > 1 && rows > 1 {
        source = Box::new(Cursor::new(transposed(
            source,
            rows as usize,
            columns as usize,
            parts as usize * scalar.bytes,
        )?));
    }
    Ok((
        Rows {
            source,
            scalar,
            width: columns.saturating_mul(parts),
            count,
            done: 0,
            text: Cursor::default(),
        },
        parts == 2,
    ))
}

/// The scalar that `descr` names, and how many make a value.
fn scalar_of(descr: &str) -> Option<(Scalar, u64)> {
    let mut letters = descr.chars();
    let (order, kind, bytes) = (letters.next()?, letters.next()?, letters.as_str().parse::<usize>().ok()?);
    let scalar = |kind, bytes| Scalar { kind, bytes, is_big_endian: order == '>' };
    match (kind, bytes) {
        ('i' | 'u', 1 | 2 | 4 | 8) | ('b', 1) | ('f', 2 | 4 | 8) => Some((scalar(kind, bytes), 1)),
        ('c', 8 | 16) => Some((scalar('f', bytes / 2), 2)),
        _ => None,
    }
}

fn transposed(source: impl Read, rows: usize, columns: usize, value_bytes: usize) -> Result<Vec<u8>> {
    let (len, mut stored, mut turned) =
        ((rows * columns).saturating_mul(value_bytes), Vec::new(), Vec::new());
    source.take(len as u64).read_to_end(&mut stored)?;
    ensure!(stored.len() == len, "the file is cut or damaged: it has fewer values than its shape says");
    turned.try_reserve_exact(len)?;
    for index in 0..rows * columns {
        turned.extend(&stored[(index % columns * rows + index / columns) * value_bytes..][..value_bytes]);
    }
    Ok(turned)
}

impl Scalar {
    fn write(self, bytes: &mut [u8], out: &mut Vec<u8>) -> io::Result<()> {
        if self.is_big_endian {
            bytes.reverse();
        }
        let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let spare = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            ('f', 8) => write!(out, "{:?}", f64::from_bits(bits)),
            ('f', 4) => write!(out, "{:?}", f64::from(f32::from_bits(bits as u32))),
            ('f', _) => write!(out, "{:?}", half(bits)),
            ('i', _) => write!(out, "{}", (bits << spare).cast_signed() >> spare),
            _ => write!(out, "{bits}"),
        }
    }
}

fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64 / 1024.0);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const BATCH: u64 = 4096;
        if self.text.position() == self.text.get_ref().len() as u64 {
            let (mut bytes, mut text) =
                (vec![0; BATCH.min(self.count - self.done) as usize * self.scalar.bytes], Vec::new());
            self.source
                .read_exact(&mut bytes)
                .map_err(|_| io::Error::other("it has fewer values than its shape says"))?;
            for scalar in bytes.chunks_mut(self.scalar.bytes) {
                self.scalar.write(scalar, &mut text)?;
                self.done += 1;
                text.push(if self.done.is_multiple_of(self.width) { b'\n' } else { b' ' });
            }
            self.text = Cursor::new(text);
        }
        self.text.read(buffer)
    }
}
