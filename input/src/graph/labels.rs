//! What a file calls its vertices.

use std::borrow::Cow;
use std::hash::BuildHasher;

use anyhow::{Context, Result, anyhow};
use foldhash::fast::RandomState;
use hashbrown::HashTable;
use unicode_normalization::UnicodeNormalization;

use crate::quoted;

/// The labels of a graph's vertices.
pub enum Labels {
    /// The numbers from 1 to this.
    Numbered(usize),
    /// Any text, in order of first appearance.
    Named(Names),
}

/// Distinct texts, numbered from 0, in one allocation.
#[derive(Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
    hasher: RandomState,
    /// One more than the number of each name that is a small whole number, which saves hashing it again.
    by_value: Vec<u32>,
}

/// `by_value` grows to at most this many entries a name, and a few.
const SPARSENESS: usize = 8;
const LEAST_VALUES: usize = 1 << 20;

impl Labels {
    /// The number of vertices.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(count) => *count,
            Self::Named(names) => names.len(),
        }
    }

    /// The label of `vertex`.
    pub fn of(&self, vertex: usize) -> Cow<'_, str> {
        match self {
            Self::Numbered(_) => (vertex + 1).to_string().into(),
            Self::Named(names) => name(&names.text, &names.ends, vertex as u32).into(),
        }
    }

    /// The vertex that has `label`.
    pub fn vertex(&self, label: &str) -> Result<usize> {
        let found = match self {
            Self::Numbered(count) => {
                label.parse::<usize>().ok().and_then(|id| id.checked_sub(1)).filter(|vertex| vertex < count)
            }
            Self::Named(names) => names
                .find(&composed(label))
                .or_else(|| names.find(&whole_float(label)?))
                .map(|vertex| vertex as usize),
        };
        found.ok_or_else(|| {
            let known = match self {
                Self::Numbered(count) => format!("they are numbered 1 to {count}"),
                _ if self.len() == 0 => "it has none at all".into(),
                _ => format!("its first is {}", quoted(&self.of(0))),
            };
            anyhow!("the graph has no vertex {}: {known}", quoted(label))
        })
    }
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of `label`, which is new if it has not been seen.
    #[inline]
    pub(crate) fn number(&mut self, label: &str) -> Result<u32> {
        let value = small_value(label);
        match value.and_then(|value| self.by_value.get(value)) {
            Some(&known @ 1..) => Ok(known - 1),
            _ => match whole_float(label) {
                Some(whole) => self.number(&whole),
                None => self.find_or_add(&composed(label), value),
            },
        }
    }

    fn find(&self, label: &str) -> Option<u32> {
        self.table
            .find(self.hasher.hash_one(label), |&known| name(&self.text, &self.ends, known) == label)
            .copied()
    }

    fn find_or_add(&mut self, label: &str, value: Option<usize>) -> Result<u32> {
        let count = self.len();
        let number = self
            .find(label)
            .or_else(|| self.add(label))
            .with_context(|| format!("memory ran out after {count} labels"))?;
        if let Some(value) = value.filter(|&value| value < LEAST_VALUES + SPARSENESS * count)
            && self.by_value.try_reserve((value + 1).saturating_sub(self.by_value.len())).is_ok()
        {
            self.by_value.resize(self.by_value.len().max(value + 1), 0);
            self.by_value[value] = number + 1;
        }
        Ok(number)
    }

    fn add(&mut self, label: &str) -> Option<u32> {
        let Self { text, ends, table, hasher, .. } = self;
        text.try_reserve(label.len()).and(ends.try_reserve(1)).ok()?;
        text.push_str(label);
        ends.push(text.len());
        let (number, hash) = (ends.len() as u32 - 1, |&known: &u32| hasher.hash_one(name(text, ends, known)));
        table.try_reserve(1, hash).ok()?;
        table.insert_unique(hash(&number), number, hash);
        Some(number)
    }
}

fn name<'a>(text: &'a str, ends: &[usize], number: u32) -> &'a str {
    &text[number.checked_sub(1).map_or(0, |previous| ends[previous as usize])..ends[number as usize]]
}

/// The value of `label`, if it is the one plain spelling of a small whole number.
#[inline]
fn small_value(label: &str) -> Option<usize> {
    let is_plain = matches!(label.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) && label.len() < 10;
    is_plain.then(|| label.parse().ok())?
}

/// The integer that `label` was before pandas or NumPy wrote it as a float, such as `2.0` or `2.00e+00`.
#[inline]
fn whole_float(label: &str) -> Option<String> {
    let is_float = label.ends_with(|c: char| c.is_ascii_digit()) && label.contains('.');
    let digits = label.strip_prefix('-').unwrap_or(label).as_bytes();
    if !is_float || !matches!(digits, [b'1'..=b'9', ..] | [b'0', b'.', ..]) {
        return None;
    }
    // A plain fraction is judged by its digits, since a float may round it to a whole.
    match label.split_once('.')? {
        (whole, zeroes) if zeroes.bytes().all(|byte| byte == b'0') => {
            whole.parse::<i64>().ok().map(|_| whole.to_owned())
        }
        (_, rest) if rest.contains("e+") => label
            .parse::<f64>()
            .ok()
            .filter(|it| it.fract() == 0.0 && it.abs() < 9e15)
            .map(|it| (it as i64).to_string()),
        _ => None,
    }
}

/// A label in Unicode's form C, so that `ö` is the same whether it was saved as one character or two.
fn composed(label: &str) -> Cow<'_, str> {
    if label.is_ascii() { label.into() } else { label.nfc().collect() }
}
