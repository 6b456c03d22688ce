//! Numbers as keys. They are ordered by their digits as written, so none is too long and none is rounded.
//!
//! A number's first byte is for its sign and its exponent. Then each digit takes four bits, as one more than it is,
//! and zeroes fill a word. A negative number has the complement, so those zeroes put it after longer ones that start alike.

use super::collation::Collated;
use crate::input::{DecimalMark, as_text};

/// First bytes. What is no number is before all that are.
const NO_NUMBER: u8 = 0;
const NAN: u8 = 1;
const ZERO: u8 = 0x80;
const INFINITY: u8 = 0xfb;
/// An exponent is added to this. One that is as far off as the other is given in a word of its own.
const EXPONENT_ZERO: i64 = 0xbe;
const FAR_EXPONENT: i64 = 60;
const FIRST_WORD_DIGITS: usize = 14;

/// GNU sort passes over this byte in the whole part: on x86 it is its mark for "no thousands separator".
const SKIPPED: u8 = 0x80;

/// A number as it is written.
#[derive(Debug)]
pub struct Number<'a> {
    is_negative: bool,
    whole: &'a [u8],
    fraction: &'a [u8],
    exponent: i64,
    /// The last 16 digits, at four bits each, or zero if bytes are skipped among them.
    packed: u64,
}

#[inline(always)]
fn split_while(bytes: &[u8], holds: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| holds(byte)).count())
}

/// The digits that `bytes` start with, which are appended to `packed`, and the rest.
#[inline(always)]
fn split_digits<'a>(bytes: &'a [u8], packed: &mut u64) -> (&'a [u8], &'a [u8]) {
    let digits = bytes.iter().map(|byte| byte.wrapping_sub(b'0')).take_while(|&digit| digit < 10);
    bytes.split_at(digits.inspect(|&digit| *packed = *packed << 4 | u64::from(digit)).count())
}

/// Whether a sign says minus, and what follows any.
#[inline(always)]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    (text.first() == Some(&b'-'), &text[usize::from(matches!(text, [b'-' | b'+', ..]))..])
}

/// The exponent that `text` starts with, after this `letter`, and the rest.
#[inline(always)]
fn split_exponent(text: &[u8], letter: u8) -> (i64, &[u8]) {
    let Some((_, signed)) = text.split_first().filter(|(first, _)| first.eq_ignore_ascii_case(&letter))
    else {
        return (0, text);
    };
    let (is_negative, unsigned) = split_sign(signed);
    let (digits, rest) = split_while(unsigned, u8::is_ascii_digit);
    let size = digits.iter().fold(0, |size: i64, digit| (10 * size + i64::from(digit - b'0')).min(1 << 59));
    (if is_negative { -size } else { size }, if digits.is_empty() { text } else { rest })
}

impl<'a> Number<'a> {
    /// Digits, a `mark` and digits, and the rest.
    #[inline(always)]
    fn unsigned(is_negative: bool, text: &'a [u8], mark: u8) -> (Self, &'a [u8]) {
        let mut packed = 0;
        let (whole, rest) = split_digits(text, &mut packed);
        let (fraction, rest) =
            rest.strip_prefix(&[mark]).map_or((&[][..], rest), |rest| split_digits(rest, &mut packed));
        (Self { is_negative, whole, fraction, exponent: 0, packed }, rest)
    }

    /// The number of `-n`, and the rest: a minus sign, digits, a point and digits. What is none is zero.
    #[inline(always)]
    pub fn at_start_of(text: &'a [u8]) -> (Self, &'a [u8]) {
        let is_negative = text.first() == Some(&b'-');
        let unsigned = &text[usize::from(is_negative)..];
        let (number, rest) = Self::unsigned(is_negative, unsigned, b'.');
        if rest.first() != Some(&SKIPPED) || number.whole.len() + rest.len() < unsigned.len() {
            return (number, rest);
        }
        let (whole, rest) = split_while(unsigned, |&byte| byte.is_ascii_digit() || byte == SKIPPED);
        let (number, rest) = Self::unsigned(is_negative, rest, b'.');
        (Self { whole, packed: 0, ..number }, rest)
    }

    /// The same with either sign, and any exponent. It must have a digit.
    #[inline(always)]
    fn with_exponent(text: &'a [u8], mark: u8) -> Option<(Self, &'a [u8])> {
        let (is_negative, unsigned) = split_sign(text);
        unsigned.strip_prefix(&[mark]).unwrap_or(unsigned).first().filter(|first| first.is_ascii_digit())?;
        let (number, rest) = Self::unsigned(is_negative, unsigned, mark);
        let (exponent, rest) = split_exponent(rest, b'e');
        Some((Self { exponent, ..number }, rest))
    }

    pub fn sign(&self) -> i8 {
        let is_zero = !self.whole.iter().chain(self.fraction).any(|digit| (b'1'..=b'9').contains(digit));
        i8::from(!is_zero) * if self.is_negative { -1 } else { 1 }
    }

    /// A short number takes no branch that depends on its digits.
    #[inline(always)]
    pub fn collate(&self, collated: &mut Collated<'_>) {
        let zeroes = self.packed.leading_zeros() / 4;
        let exponent = self.exponent + 16 - i64::from(zeroes) - self.fraction.len() as i64;
        if self.whole.len() + self.fraction.len() >= FIRST_WORD_DIGITS
            || self.packed == 0
            || exponent.abs() >= FAR_EXPONENT
        {
            return self.collate_any(collated);
        }
        let digits = self.packed << (4 * zeroes);
        let ones = (u64::MAX / 15) << (digits.trailing_zeros() / 4 * 4);
        self.push(((EXPONENT_ZERO + exponent) as u64) << 56 | (digits + ones) >> 8, collated);
    }

    #[inline(always)]
    fn push(&self, word: u64, collated: &mut Collated<'_>) {
        collated.push(&(word ^ u64::from(self.is_negative).wrapping_neg()).to_be_bytes());
    }

    fn collate_any(&self, collated: &mut Collated<'_>) {
        let all = || {
            self.whole.iter().chain(self.fraction).filter(|&&byte| byte != SKIPPED).map(|digit| digit - b'0')
        };
        let Some(zeroes) = all().position(|digit| digit > 0) else { return collated.push(&[ZERO]) };
        let (count, last_zeroes) = (all().count(), all().rev().take_while(|&digit| digit == 0).count());
        let exponent = self.exponent + (count - zeroes) as i64 - self.fraction.len() as i64;
        let first = (EXPONENT_ZERO + exponent.clamp(-FAR_EXPONENT, FAR_EXPONENT)) as u64;
        let mut digits = all().take(count - last_zeroes).skip(zeroes).map(|digit| u64::from(digit) + 1);
        let mut word = |start, room| (0..room).fold(start, |word, _| word << 4 | digits.next().unwrap_or(0));
        let mut last = if exponent.abs() < FAR_EXPONENT {
            word(first, FIRST_WORD_DIGITS)
        } else {
            self.push(first << 56, collated);
            self.push(exponent.cast_unsigned() ^ 1 << 63, collated);
            word(0, 16)
        };
        self.push(last, collated);
        while last & 0xf != 0 {
            last = word(0, 16);
            self.push(last, collated);
        }
    }

    /// The order of `-g`, which reads the start of `text` as C's `strtod` does.
    pub fn collate_float(text: &[u8], collated: &mut Collated<'_>) {
        let text = split_while(text, |byte| matches!(byte, b' ' | b'\t'..=b'\r')).1;
        let (is_negative, unsigned) = split_sign(text);
        let starts_with =
            |word: &[u8]| unsigned.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        if starts_with(b"0x") {
            let value = hexadecimal(&unsigned[2..]) * if is_negative { -1.0 } else { 1.0 };
            Self::collate_float(format!("{value:e}").as_bytes(), collated);
        } else if let Some((number, _)) = Number::with_exponent(text, b'.') {
            number.collate(collated);
        } else if starts_with(b"inf") {
            collated.push(&[if is_negative { !INFINITY } else { INFINITY }]);
        } else {
            collated.push(&[if starts_with(b"nan") { NAN + u8::from(is_negative) } else { NO_NUMBER }]);
        }
    }
}

/// The value of hexadecimal digits with any point, and any exponent of two after a `p`.
fn hexadecimal(text: &[u8]) -> f64 {
    let (whole, rest) = split_while(text, u8::is_ascii_hexdigit);
    let (fraction, rest) =
        rest.strip_prefix(b".").map_or((&[][..], rest), |rest| split_while(rest, u8::is_ascii_hexdigit));
    let digits = whole.iter().chain(fraction).filter_map(|&digit| char::from(digit).to_digit(16));
    let exponent = split_exponent(rest, b'p').0 - 4 * fraction.len() as i64;
    digits.fold(0.0, |value, digit| 16.0 * value + f64::from(digit)) * (exponent as f64).exp2().min(f64::MAX)
}

/// The decimal mark of a table's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Marks {
    /// What the user has said, or the first rows have shown. Otherwise each cell may have either.
    pub known: Option<DecimalMark>,
    pub usual: DecimalMark,
}

impl Marks {
    /// `cell`, if it is a number with no groups of thousands, as most are.
    #[inline(always)]
    pub fn plain(self, cell: &[u8]) -> Option<Number<'_>> {
        let mark = self.known.unwrap_or(self.usual).signs().0;
        Number::with_exponent(cell, mark as u8).filter(|(_, rest)| rest.is_empty()).map(|(number, _)| number)
    }

    /// `cell` as Rust spells a float, if it is a number.
    pub fn respell(self, cell: &[u8]) -> Option<String> {
        let text = as_text(cell);
        let usual = if text.contains(',') { self.usual } else { DecimalMark::Point };
        let mark = self.known.or_else(|| DecimalMark::shown_by(text.trim())).unwrap_or(usual);
        mark.respell(text.trim()).filter(|number| !number.parse().is_ok_and(f64::is_nan))
    }

    /// Cells that are no numbers come first, by their text.
    #[inline(always)]
    pub fn collate(self, cell: &[u8], collated: &mut Collated<'_>) {
        if let Some(number) = self.plain(cell) {
            number.collate(collated);
        } else if let Some(text) = self.respell(cell) {
            Number::collate_float(text.as_bytes(), collated);
        } else {
            collated.push(&[NO_NUMBER]);
            collated.push(cell);
        }
    }
}
