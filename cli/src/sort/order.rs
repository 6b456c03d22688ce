//! The order that the flags describe: each key in turn, and at last the whole line.

use std::borrow::Cow;
use std::cmp::Ordering;

use aram::sort::records::{Key, KeyBuffer, Order, Ties};

use super::csv;
use super::key::{KeySpec, Place, locate, without_blanks};
use super::number::Number;

#[derive(Debug)]
pub struct Keys {
    pub keys: Vec<KeySpec>,
    pub separator: Option<u8>,
    /// Whether lines with equal keys go by all their bytes.
    pub compares_whole: bool,
    pub reverses_whole: bool,
    pub is_distinct: bool,
}

impl Keys {
    /// It is a copy only for a CSV cell with quotes inside.
    #[inline(always)]
    fn text<'a>(&self, key: &KeySpec, line: &'a [u8]) -> Cow<'a, [u8]> {
        match key.place {
            Place::Fields { start, end } => locate(line, (start, end), key.letters, self.separator).into(),
            Place::Column(column) => match csv::cell(line, self.separator.unwrap_or(b','), column) {
                Cow::Borrowed(cell) if key.letters.start_blanks => without_blanks(cell).into(),
                Cow::Owned(cell) if key.letters.start_blanks => without_blanks(&cell).to_vec().into(),
                cell => cell,
            },
        }
    }

    fn compare_keys(&self, a: &[u8], b: &[u8]) -> Ordering {
        let mut orders = self.keys.iter().map(|key| {
            let (a, b) = (self.text(key, a), self.text(key, b));
            let order = if key.letters.is_numeric {
                Number::at_start_of(&a).compare(Number::at_start_of(&b))
            } else if key.letters.folds {
                a.iter().map(u8::to_ascii_uppercase).cmp(b.iter().map(u8::to_ascii_uppercase))
            } else {
                a.cmp(&b)
            };
            if key.letters.reverses { order.reverse() } else { order }
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn key_bytes<'a>(
        &self,
        key: &KeySpec,
        line: &'a [u8],
        buffer: &'a mut KeyBuffer,
    ) -> Option<(&'a [u8], bool)> {
        let text = self.text(key, line);
        if key.letters.is_numeric {
            return Some(Number::at_start_of(&text).key(buffer));
        } else if let (Cow::Borrowed(text), false) = (&text, key.letters.folds) {
            return Some((text, true));
        }
        let len = text.len().min(buffer.len());
        let copy = &mut buffer[..len];
        copy.copy_from_slice(&text[..len]);
        if key.letters.folds {
            copy.make_ascii_uppercase();
        }
        // Unless they are folded, other lines' keys are never cut, and so this one must not be.
        (key.letters.folds || len == text.len()).then_some((copy, len == text.len()))
    }
}

impl Order for &Keys {
    #[inline]
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let by_keys = if self.keys.is_empty() { Ordering::Equal } else { self.compare_keys(a, b) };
        match (by_keys, self.compares_whole, self.reverses_whole) {
            (Ordering::Equal, true, false) => a.cmp(b),
            (Ordering::Equal, true, true) => b.cmp(a),
            _ => by_keys,
        }
    }

    #[inline(always)]
    fn key<'a>(&self, level: usize, line: &'a [u8], buffer: &'a mut KeyBuffer) -> Option<Key<'a>> {
        match self.keys.get(level) {
            Some(key) => {
                let (bytes, is_whole) = self.key_bytes(key, line, buffer)?;
                let is_last = level + 1 == self.keys.len() && !self.compares_whole;
                let ties = if is_last { Ties::Equal } else { Ties::NextLevel };
                Some(Key {
                    bytes,
                    descends: key.letters.reverses,
                    ties: if is_whole { ties } else { Ties::Compare },
                })
            }
            None => Some(Key { bytes: line, descends: self.reverses_whole, ties: Ties::Equal }),
        }
    }

    fn is_distinct(&self) -> bool {
        self.is_distinct
    }
}
