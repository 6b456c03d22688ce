//! The keys of `-k`: how they are written, and where they lie in a line. Nothing here reads a file.

use super::csv::Column;

pub const LETTERS: &str = "bdfghiMnRrV";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeySpec {
    pub place: Place,
    pub letters: Letters,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// With no end, up to that of the line.
    Fields { start: Position, end: Option<Position> },
    /// A cell of a CSV row.
    Column(Column),
}

impl Place {
    pub const WHOLE_LINE: Self = Self::Fields { start: Position { fields: 0, bytes: 0 }, end: None };
}

/// After so many fields, and then so many bytes. An end with no bytes is the end of the next field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    fields: usize,
    bytes: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Letters {
    /// Whether blanks are skipped before the bytes of the start, and those of the end, are counted.
    pub start_blanks: bool,
    pub end_blanks: bool,
    pub folds: bool,
    pub compared: Compared,
    pub meaning: Meaning,
    pub reverses: bool,
}

/// The bytes of a key that take part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Compared {
    #[default]
    All,
    Printable,
    Dictionary,
}

/// What a key is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Meaning {
    #[default]
    Text,
    Number,
    Float,
    Size,
    Month,
    Version,
    Random,
}

impl Letters {
    pub fn parse(text: &str) -> Result<Self, String> {
        if let Some(other) = text.chars().find(|&letter| !LETTERS.contains(letter)) {
            return Err(format!("{other:?} is none of the letters {LETTERS}"));
        }
        let mut groups = ["g", "h", "M", "n", "diRV"]
            .into_iter()
            .filter_map(|group| group.chars().find(|&letter| text.contains(letter)));
        if let (Some(first), Some(second)) = (groups.next(), groups.next()) {
            return Err(format!("the orders -{first} and -{second} cannot be used together"));
        }
        fn first_of<T: Default>(text: &str, choices: impl IntoIterator<Item = (char, T)>) -> T {
            choices.into_iter().find(|&(letter, _)| text.contains(letter)).unwrap_or_default().1
        }
        use Meaning::{Float, Month, Number, Random, Size, Version};
        Ok(Self {
            start_blanks: text.contains('b'),
            end_blanks: text.contains('b'),
            folds: text.contains('f'),
            compared: first_of(text, [('d', Compared::Dictionary), ('i', Compared::Printable)]),
            meaning: first_of(
                text,
                [('n', Number), ('g', Float), ('h', Size), ('M', Month), ('R', Random), ('V', Version)],
            ),
            reverses: text.contains('r'),
        })
    }
}

impl KeySpec {
    /// Reads `FIELD[.CHAR][LETTERS][,FIELD[.CHAR][LETTERS]]`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (start, end) = text.split_once(',').map_or((text, None), |(start, end)| (start, Some(end)));
        let (fields, first, start_letters) = position(start)?;
        let bytes = first.unwrap_or(1).checked_sub(1).ok_or("characters are numbered from 1")?;
        let end = end.map(position).transpose()?;
        let end_letters = end.map_or("", |(.., letters)| letters);
        let end = end.map(|(fields, last, _)| Position { fields, bytes: last.unwrap_or(0) });
        let (start_blanks, end_blanks) = (start_letters.contains('b'), end_letters.contains('b'));
        Ok(Self {
            place: Place::Fields { start: Position { fields, bytes }, end },
            letters: Letters {
                start_blanks,
                end_blanks,
                ..Letters::parse(&[start_letters, end_letters].concat())?
            },
        })
    }
}

/// The fields before a position, its character, and its letters.
fn position(text: &str) -> Result<(usize, Option<usize>, &str), String> {
    let (field, rest) = count(text).ok_or("expected the number of a field")?;
    let fields = field.checked_sub(1).ok_or("fields are numbered from 1")?;
    let Some(rest) = rest.strip_prefix('.') else { return Ok((fields, None, rest)) };
    let (character, letters) = count(rest).ok_or("expected a number after the point")?;
    Ok((fields, Some(character), letters))
}

/// The number that `text` starts with, and the rest. One that is too large is past every line's end anyway.
pub fn count(text: &str) -> Option<(usize, &str)> {
    let text = text.trim_ascii_start();
    let text = text.strip_prefix('+').unwrap_or(text);
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then(|| (digits.parse().unwrap_or(usize::MAX), rest))
}

/// A line end is a blank too, which matters where lines end with a zero byte.
#[inline(always)]
pub fn without_blanks(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\n')).count()..]
}

/// What follows the field that starts `bytes`, from its separator on. With none, a field is some blanks and
/// then what is not blank.
#[inline(always)]
fn after_field(bytes: &[u8], separator: Option<u8>) -> &[u8] {
    let bytes = if separator.is_some() { bytes } else { without_blanks(bytes) };
    let end = match separator {
        Some(separator) => find([separator], bytes),
        None => find(*b" \t\n", bytes),
    };
    &bytes[end..]
}

/// The position of the first of the bytes `sought`, or else the length. Fields are too short for `memchr` to
/// pay for its call, and too uneven for a loop over bytes, whose end the processor cannot predict.
#[inline(always)]
pub fn find<const N: usize>(sought: [u8; N], bytes: &[u8]) -> usize {
    const ONES: u128 = u128::MAX / 255;
    let (chunks, rest) = bytes.as_chunks::<16>();
    for (index, chunk) in chunks.iter().enumerate() {
        // Subtracting one borrows first at the lowest byte that is zero.
        let zeroes = |word: u128| word.wrapping_sub(ONES) & !word & ONES << 7;
        let found = sought
            .iter()
            .fold(0, |found, &byte| found | zeroes(u128::from_le_bytes(*chunk) ^ (ONES * u128::from(byte))));
        if found != 0 {
            return 16 * index + found.trailing_zeros() as usize / 8;
        }
    }
    bytes.len() - rest.len() + rest.iter().take_while(|byte| !sought.contains(byte)).count()
}

#[inline(always)]
fn after_fields(mut bytes: &[u8], fields: usize, separator: Option<u8>) -> &[u8] {
    for _ in 0..fields {
        if bytes.is_empty() {
            break;
        }
        bytes = after_bytes(after_field(bytes, separator), separator.is_some().into(), false);
    }
    bytes
}

#[inline(always)]
fn after_bytes(bytes: &[u8], count: usize, skips_blanks: bool) -> &[u8] {
    let bytes = if skips_blanks { without_blanks(bytes) } else { bytes };
    &bytes[count.min(bytes.len())..]
}

/// The part of `line` from `start` to `end`. Counting bytes may lead past the end of a field.
#[inline(always)]
pub fn locate(
    line: &[u8],
    (start, end): (Position, Option<Position>),
    letters: Letters,
    separator: Option<u8>,
) -> &[u8] {
    let field = after_fields(line, start.fields, separator);
    let from = after_bytes(field, start.bytes, letters.start_blanks);
    let Some(end) = end else { return from };
    let field = match end.fields.checked_sub(start.fields) {
        Some(more) => after_fields(field, more, separator),
        None => after_fields(line, end.fields, separator),
    };
    let rest = match end.bytes {
        0 => after_field(field, separator),
        bytes => after_bytes(field, bytes, letters.end_blanks),
    };
    &from[..from.len().saturating_sub(rest.len())]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key_of<'a>(spec: &str, line: &'a [u8], separator: Option<u8>) -> Option<&'a [u8]> {
        let Ok(KeySpec { place: Place::Fields { start, end }, letters }) = KeySpec::parse(spec) else {
            return None;
        };
        Some(locate(line, (start, end), letters, separator))
    }

    #[test]
    fn keys_lie_where_they_say() {
        let line = b"ab  cd:e fg";
        for (spec, expected) in
            [("2", "  cd:e fg"), ("2,2", "  cd:e"), ("2b,2.2b", "cd"), ("1.2,1.4", "b  "), ("3,2", "")]
        {
            assert_eq!(key_of(spec, line, None), Some(expected.as_bytes()), "{spec}");
        }
        assert_eq!(key_of("2,99999999999999999999999", line, Some(b':')), Some(&b"e fg"[..]));
        for bad in ["", "0", "1.0", "1,0", "1.", "1,", "a", "1x", "1gn", "1,2,3", "-1"] {
            assert!(KeySpec::parse(bad).is_err(), "{bad}");
        }
    }
}
