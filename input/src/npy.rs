//! NumPy's `.npy`, turned into rows of text so that the table reader serves it too.

use std::io::{self, Cursor, Read, Write};

use anyhow::{Context, Result, bail, ensure};

use crate::numbers::NumberType;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MOST_HEADER_BYTES: u32 = 1 << 16;
/// With as many fields as a header holds, one value then takes at most 20 MiB.
const MOST_PADDING_BYTES: usize = 1 << 12;

#[derive(Clone, Copy, Debug)]
struct Scalar {
    /// NumPy's letter for it. `V` is padding.
    kind: char,
    bytes: usize,
    is_big_endian: bool,
}

/// What the header says.
#[derive(Clone, Debug)]
pub struct Header {
    /// Rows and columns of values.
    pub(crate) shape: [u64; 2],
    /// The scalars of one value: two if it is complex, and one for each field if it is structured.
    scalars: Vec<Scalar>,
    /// What those are called, if they are not one plain number.
    pub(crate) names: Option<Vec<String>>,
    is_fortran: bool,
    /// Where the values start.
    pub(crate) bytes: usize,
}

impl Header {
    pub(crate) fn read(source: &mut impl Read) -> Result<Self> {
        let mut start = [0; 12];
        source.read_exact(&mut start[..10])?;
        ensure!(start.starts_with(MAGIC), "it is no .npy file");
        let start_bytes = if start[6] > 1 { 12 } else { 10 };
        source.read_exact(&mut start[10..start_bytes])?;
        let len = u32::from_le_bytes(start.as_chunks().0[2]);
        ensure!(len <= MOST_HEADER_BYTES, "its .npy header is longer than {MOST_HEADER_BYTES} bytes");
        let mut text = vec![0; len as usize];
        source.read_exact(&mut text)?;
        let text = if start[6] < 3 {
            text.into_iter().map(char::from).collect()
        } else {
            String::from_utf8_lossy(&text).into_owned()
        };
        let (text, strings) = without_spaces(&text);
        let field = |key: &str, end: &str| {
            text.split_once(key).and_then(|(_, rest)| rest.split_once(end)).map(|(value, _)| value)
        };

        let (scalars, names) = match field("'descr':[(", ")]") {
            Some(fields) => fields_of(fields, &strings).context(
                "this structured .npy has a field that is no single number: save the fields that are, or a plain array",
            )?,
            None => {
                let advice = "this .npy file holds no plain numbers: save an array of integers, floats or complex numbers";
                let scalars = field("'descr':'", "'").and_then(scalars_of).filter(|it| it[0].kind != 'V').context(advice)?;
                let names = (scalars.len() == 2).then(|| vec!["re".into(), "im".into()]);
                (scalars, names)
            }
        };
        let sizes = field("'shape':(", ")").context("its .npy header has no shape")?.split_terminator(',');
        let shape = match sizes
            .map(|size| size.trim_end_matches('L').parse())
            .collect::<Result<Vec<u64>, _>>()?[..]
        {
            [] => [1, 1],
            [rows] => [rows, 1],
            [rows, columns] => [rows, columns],
            ref more => bail!("this .npy array has {} dimensions: reshape it to one or two", more.len()),
        };
        let header = Self {
            shape,
            scalars,
            names,
            is_fortran: text.contains("'fortran_order':True"),
            bytes: start_bytes + len as usize,
        };
        let bytes =
            shape[0].checked_mul(shape[1]).and_then(|values| values.checked_mul(header.value_bytes() as u64));
        bytes.and_then(|bytes| usize::try_from(bytes).ok()).context("its .npy shape is too large")?;
        Ok(header)
    }

    fn value_bytes(&self) -> usize {
        self.scalars.iter().map(|scalar| scalar.bytes).sum()
    }

    /// Whether the values are complex numbers.
    pub fn is_complex(&self) -> bool {
        self.names.as_ref().is_some_and(|names| names == &["re", "im"])
    }

    /// The type of the values, if they are one column of this machine's own 64-bit numbers.
    pub(crate) fn native_type(&self) -> Option<NumberType> {
        let &[Scalar { kind, bytes: 8, is_big_endian }] = &self.scalars[..] else { return None };
        let is_plain =
            self.names.is_none() && self.shape[1] == 1 && is_big_endian == cfg!(target_endian = "big");
        let known = [('i', NumberType::I64), ('u', NumberType::U64), ('f', NumberType::F64)];
        known.into_iter().find(|&(letter, _)| letter == kind && is_plain).map(|(_, number_type)| number_type)
    }

    /// The values that follow it in `source`, as lines of numbers, one for each row.
    pub(crate) fn rows(&self, mut source: Box<dyn Read>) -> Result<Rows> {
        let [rows, columns] = self.shape;
        if self.is_fortran && columns > 1 && rows > 1 {
            source = Box::new(Cursor::new(transposed(
                source,
                rows as usize,
                columns as usize,
                self.value_bytes(),
            )?));
        }
        Ok(Rows { source, header: self.clone(), done: 0, text: Cursor::default() })
    }
}

pub struct Rows {
    source: Box<dyn Read>,
    header: Header,
    /// The values that have been read.
    done: u64,
    text: Cursor<Vec<u8>>,
}

/// The scalars of a value whose type is `descr`.
fn scalars_of(descr: &str) -> Option<Vec<Scalar>> {
    let mut letters = descr.chars();
    let (order, kind, bytes) = (letters.next()?, letters.next()?, letters.as_str().parse::<usize>().ok()?);
    let scalar = |kind, bytes| Scalar { kind, bytes, is_big_endian: order == '>' };
    match (kind, bytes) {
        ('i' | 'u', 1 | 2 | 4 | 8) | ('b', 1) | ('f', 2 | 4 | 8) | ('V', 1..=MOST_PADDING_BYTES) => {
            Some(vec![scalar(kind, bytes)])
        }
        ('c', 8 | 16) => Some(vec![scalar('f', bytes / 2); 2]),
        _ => None,
    }
}

/// A Python literal with no spaces, and its strings that are not plain words. Each of those is replaced by `'#N'`.
fn without_spaces(literal: &str) -> (String, Vec<String>) {
    let (mut text, mut strings, mut letters) = (String::new(), Vec::new(), literal.chars());
    while let Some(first) = letters.next() {
        if first != '\'' && first != '"' {
            text.extend((!first.is_whitespace()).then_some(first));
            continue;
        }
        let mut string = String::new();
        while let Some(letter) = letters.next().filter(|&letter| letter != first) {
            string.extend(if letter == '\\' { unescaped(&mut letters) } else { Some(letter) });
        }
        if !string.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"<>|=_".contains(&byte)) {
            let number = format!("#{}", strings.len());
            strings.push(std::mem::replace(&mut string, number));
        }
        text.extend(["'", &string, "'"]);
    }
    (text, strings)
}

/// The character that follows a backslash.
fn unescaped(letters: &mut std::str::Chars<'_>) -> Option<char> {
    let digits = match letters.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        other => {
            return Some(
                [('t', '\t'), ('n', '\n'), ('r', '\r')]
                    .into_iter()
                    .find(|it| it.0 == other)
                    .map_or(other, |it| it.1),
            );
        }
    };
    char::from_u32(u32::from_str_radix(&letters.take(digits).collect::<String>(), 16).ok()?)
}

/// The scalars and the names in `'a','<i4'),('#0','<f8'`, where `#0` is the first of the `strings`.
fn fields_of(fields: &str, strings: &[String]) -> Option<(Vec<Scalar>, Option<Vec<String>>)> {
    let (mut scalars, mut names) = (Vec::new(), Vec::new());
    for field in fields.split("),(") {
        let (name, descr) = field.strip_prefix('\'')?.strip_suffix('\'')?.split_once("','")?;
        let &[scalar] = &scalars_of(descr)?[..] else { return None };
        (scalar.kind != 'V' || name.is_empty()).then_some(())?;
        let name = name
            .strip_prefix('#')
            .map_or(Some(name), |number| Some(strings.get(number.parse::<usize>().ok()?)?))?;
        names.extend((scalar.kind != 'V').then(|| name.to_owned()));
        scalars.push(scalar);
    }
    (!names.is_empty()).then_some((scalars, Some(names)))
}

fn transposed(mut source: impl Read, rows: usize, columns: usize, value_bytes: usize) -> Result<Vec<u8>> {
    let (len, mut stored, mut turned) =
        ((rows * columns).saturating_mul(value_bytes), Vec::new(), Vec::new());
    source.by_ref().take(len as u64).read_to_end(&mut stored)?;
    read_rest(source)?;
    ensure!(stored.len() == len, "the file is cut or damaged: it has fewer values than its shape says");
    turned.try_reserve_exact(len)?;
    for index in 0..rows * columns {
        turned.extend(&stored[(index % columns * rows + index / columns) * value_bytes..][..value_bytes]);
    }
    Ok(turned)
}

/// A compressed file has its checksum at the end.
fn read_rest(mut source: impl Read) -> io::Result<()> {
    io::copy(&mut source, &mut io::sink()).map(drop)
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
        const BATCH_BYTES: usize = 32 << 10;
        if self.text.position() == self.text.get_ref().len() as u64 {
            let ([rows, columns], size) = (self.header.shape, self.header.value_bytes());
            let count = (rows * columns - self.done).min(BATCH_BYTES.div_ceil(size) as u64) as usize;
            let (mut bytes, mut text) = (vec![0; count * size], Vec::new());
            self.source.read_exact(&mut bytes).map_err(|cause| match cause.kind() {
                io::ErrorKind::UnexpectedEof => io::Error::other("it has fewer values than its shape says"),
                _ => cause,
            })?;
            if count == 0 {
                read_rest(&mut self.source)?;
            }
            for mut value in bytes.chunks_mut(size) {
                for scalar in &self.header.scalars {
                    let bytes = value.split_off_mut(..scalar.bytes).expect("a value is its scalars");
                    if scalar.kind != 'V' {
                        scalar.write(bytes, &mut text)?;
                        text.push(b' ');
                    }
                }
                self.done += 1;
                if self.done.is_multiple_of(columns) {
                    text.pop();
                    text.push(b'\n');
                }
            }
            self.text = Cursor::new(text);
        }
        self.text.read(buffer)
    }
}
