//! The numbers of `-n`: blanks, a minus sign, digits, a point and digits. What is none is zero. They are
//! compared as they are written, so none is too long.

use std::borrow::Cow;
use std::cmp::Ordering;

use aram::sort::records::KeyBuffer;

use super::key::without_blanks;

/// The first byte of zero's key. That of another number is further off by the length of its whole part.
const ZERO: u64 = 0x80;
const MOST_WHOLE_DIGITS: usize = 120;
const FIRST_WORD_DIGITS: usize = 14;

/// GNU sort passes over this byte in the whole part: on x86 it is its mark for "no thousands separator".
const SKIPPED: u8 = 0x80;

/// Its digits have no zeroes at either end that could be left out.
pub struct Number<'a> {
    is_negative: bool,
    whole: Cow<'a, [u8]>,
    fraction: &'a [u8],
}

#[inline(always)]
fn split_digits(bytes: &[u8]) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

#[cold]
fn without_skipped(bytes: &[u8]) -> (Cow<'_, [u8]>, &[u8]) {
    let len = bytes.iter().take_while(|&&byte| byte.is_ascii_digit() || byte == SKIPPED).count();
    let digits = bytes[..len].iter().copied().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    (digits.collect(), &bytes[len..])
}

impl<'a> Number<'a> {
    #[inline(always)]
    pub fn at_start_of(text: &'a [u8]) -> Self {
        let text = without_blanks(text);
        let unsigned = &text[usize::from(text.first() == Some(&b'-'))..];
        let (whole, rest) =
            split_digits(&unsigned[unsigned.iter().take_while(|&&byte| byte == b'0').count()..]);
        let (whole, rest) =
            if rest.first() == Some(&SKIPPED) { without_skipped(unsigned) } else { (whole.into(), rest) };
        let mut fraction = rest.strip_prefix(b".").map_or(&[][..], |rest| split_digits(rest).0);
        while let Some(shorter) = fraction.strip_suffix(b"0") {
            fraction = shorter;
        }
        Self { is_negative: unsigned.len() < text.len() && whole.len() + fraction.len() > 0, whole, fraction }
    }

    pub fn compare(self, other: Self) -> Ordering {
        let [own, others] =
            [&self, &other].map(|number| (number.whole.len(), &*number.whole, number.fraction));
        let by_magnitude = own.cmp(&others);
        other.is_negative.cmp(&self.is_negative).then(if self.is_negative {
            by_magnitude.reverse()
        } else {
            by_magnitude
        })
    }

    /// Bytes that compare as the number does, and whether they are all of them. The first is for the length
    /// of the whole part. Then each digit takes four bits, as one more than it is, and zeroes fill a word. A
    /// negative number has the complement, so those zeroes put it after longer ones that start alike.
    #[inline(always)]
    pub fn key(self, buffer: &mut KeyBuffer) -> (&[u8], bool) {
        let Self { is_negative, whole, fraction } = self;
        let (words, flip) = (buffer.as_chunks_mut::<8>().0, u64::from(is_negative).wrapping_neg());
        let append = |word: u64, digit: &u8| word << 4 | u64::from(digit - b'0' + 1);
        let (digits, length) =
            (whole.len() + fraction.len(), ZERO + whole.len().min(MOST_WHOLE_DIGITS) as u64);
        if digits < FIRST_WORD_DIGITS {
            let word = fraction.iter().fold(whole.iter().fold(length, append), append);
            words[0] = (word << (4 * (FIRST_WORD_DIGITS - digits)) ^ flip).to_be_bytes();
            return (&buffer[..8], true);
        }
        // Past the longest length that the first byte tells, digits would mislead.
        let told = if whole.len() < MOST_WHOLE_DIGITS { digits } else { 0 };
        let len = ((2 + told) / 16 + 1).min(words.len());
        let mut all = whole.iter().chain(fraction).take(told);
        for (index, bytes) in words[..len].iter_mut().enumerate() {
            let (start, room) = if index == 0 { (length, FIRST_WORD_DIGITS) } else { (0, 16) };
            let word =
                (0..room).fold(start, |word, _| all.next().map_or(word << 4, |digit| append(word, digit)));
            *bytes = (word ^ flip).to_be_bytes();
        }
        (&buffer[..8 * len], told > 0 && 2 + told < 16 * len)
    }
}
