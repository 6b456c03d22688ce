//! Turns the text of a key into bytes that compare, as slices do, in the order that its letters ask for.
//!
//! Sorting and comparing both use these bytes, so they cannot disagree.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::key::{Compared, KeySpec, Letters, Meaning, Place, without_blanks};
use super::number::Number;
use super::version;

const MONTHS: [&[u8]; 12] =
    [b"JAN", b"FEB", b"MAR", b"APR", b"MAY", b"JUN", b"JUL", b"AUG", b"SEP", b"OCT", b"NOV", b"DEC"];
const UNITS: &[u8] = b"KMGTPEZYRQ";

/// Bytes, of which only those are kept that there is room for.
#[derive(Debug)]
pub struct Collated<'a> {
    room: &'a mut [u8],
    /// How many there are in all.
    pub len: usize,
}

impl<'a> Collated<'a> {
    #[inline(always)]
    pub fn push(&mut self, bytes: &[u8]) {
        match self.room.get_mut(self.len..self.len + bytes.len()) {
            Some(room) => room.copy_from_slice(bytes),
            None => self.room.iter_mut().skip(self.len).zip(bytes).for_each(|(room, byte)| *room = *byte),
        }
        self.len += bytes.len();
    }

    pub fn is_whole(&self) -> bool {
        self.len <= self.room.len()
    }

    pub fn bytes(&self) -> &[u8] {
        &self.room[..self.len.min(self.room.len())]
    }

    pub fn into_bytes(self) -> &'a [u8] {
        &self.room[..self.len.min(self.room.len())]
    }
}

impl Letters {
    /// Whether a key's own bytes order it.
    #[inline(always)]
    pub fn is_plain(self) -> bool {
        self.meaning == Meaning::Text && self.compared == Compared::All && !self.folds
    }

    /// The bytes of `text` that are compared, as they are compared.
    fn select(self, text: &[u8]) -> impl Iterator<Item = u8> {
        let is_compared = move |byte: &u8| match self.compared {
            Compared::All => true,
            Compared::Printable => matches!(byte, b' '..=b'~'),
            Compared::Dictionary => byte.is_ascii_alphanumeric() || b" \t\n".contains(byte),
        };
        text.iter()
            .copied()
            .filter(is_compared)
            .map(move |byte| if self.folds { byte.to_ascii_uppercase() } else { byte })
    }
}

#[inline(always)]
pub fn collate<'a>(key: &KeySpec, text: &[u8], seed: u128, room: &'a mut [u8]) -> Collated<'a> {
    let mut collated = Collated { room, len: 0 };
    match (key.letters.meaning, key.place) {
        (Meaning::Number | Meaning::Float, Place::Column(column)) => {
            column.marks.collate(text, &mut collated)
        }
        (Meaning::Number, _) => Number::at_start_of(without_blanks(text)).0.collate(&mut collated),
        _ => collate_other(key.letters, text, seed, &mut collated),
    }
    collated
}

fn collate_other(letters: Letters, text: &[u8], seed: u128, collated: &mut Collated<'_>) {
    match letters.meaning {
        Meaning::Text if letters.compared == Compared::All => {
            collated.push(text);
            if letters.folds {
                let kept = collated.bytes().len();
                collated.room[..kept].make_ascii_uppercase();
            }
        }
        Meaning::Text => letters.select(text).for_each(|byte| collated.push(&[byte])),
        Meaning::Number | Meaning::Float => Number::collate_float(text, collated),
        Meaning::Size => {
            // The unit decides before the digits do, so 2000K is less than 1M.
            let (number, rest) = Number::at_start_of(without_blanks(text));
            let unit = letters.select(rest).next().map(|unit| if unit == b'k' { b'K' } else { unit });
            let rank = UNITS.iter().position(|&other| Some(other) == unit).map_or(0, |rank| rank as i8 + 1);
            collated.push(&[0x80u8.wrapping_add_signed(rank * number.sign())]);
            number.collate(collated);
        }
        Meaning::Month => {
            let name = without_blanks(text).get(..3).unwrap_or_default();
            let month = MONTHS.iter().position(|month| month.eq_ignore_ascii_case(name));
            collated.push(&[month.map_or(0, |month| month as u8 + 1)]);
        }
        Meaning::Version if letters.compared == Compared::All && !letters.folds => {
            version::collate(text, collated)
        }
        Meaning::Version => version::collate(&letters.select(text).collect::<Vec<_>>(), collated),
        Meaning::Random => {
            let (text, mut hasher) = (letters.select(text).collect::<Vec<_>>(), DefaultHasher::new());
            (seed, &text).hash(&mut hasher);
            collated.push(&hasher.finish().to_be_bytes());
            collated.push(&text);
        }
    }
}
