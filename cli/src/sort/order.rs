//! The order that the flags ask for, as the library's sorts take it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::OnceLock;

use aram::sort::records::{Key, KeyBuffer, Order, Ties};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::collation::{Collated, collate};
use super::key::{KeySpec, Place, locate, without_blanks};
use super::long_lines::LongLines;

#[derive(Debug)]
pub struct Keys {
    pub keys: Vec<KeySpec>,
    pub separator: Option<u8>,
    /// It decides the order of `-R`.
    pub seed: u128,
    /// Whether lines with equal keys go by all their bytes.
    pub compares_whole: bool,
    pub reverses_whole: bool,
    pub is_distinct: bool,
    pub long_lines: LongLines,
    pub threads: Threads,
}

/// They are started when there is first work for them.
#[derive(Debug)]
pub struct Threads {
    pub count: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    pub fn new(count: usize) -> Self {
        Self { count, pool: OnceLock::new() }
    }

    /// `None` if there is only one, or the system gives no more.
    pub fn pool(&self) -> Option<&ThreadPool> {
        let start = || ThreadPoolBuilder::new().num_threads(self.count).build().ok();
        self.pool.get_or_init(|| (self.count > 1).then(start).flatten()).as_ref()
    }
}

impl Keys {
    /// It is a copy only for a CSV cell with quotes inside.
    #[inline(always)]
    fn text<'a>(&self, key: &KeySpec, line: &'a [u8]) -> Cow<'a, [u8]> {
        match key.place {
            Place::Fields { start, end } => locate(line, (start, end), key.letters, self.separator).into(),
            Place::Column(column) => match column.cell(line) {
                Cow::Borrowed(cell) if key.letters.start_blanks => without_blanks(cell).into(),
                Cow::Owned(cell) if key.letters.start_blanks => without_blanks(&cell).to_vec().into(),
                cell => cell,
            },
        }
    }

    fn compare_by(&self, key: &KeySpec, a: &[u8], b: &[u8]) -> Ordering {
        let (a, b) = (self.text(key, a), self.text(key, b));
        if key.letters.is_plain() {
            return a.cmp(&b);
        }
        let collated = |text, room| collate(key, text, self.seed, room);
        let (mut room, mut other_room): (KeyBuffer, KeyBuffer) = ([0; _], [0; _]);
        let (first, second) = (collated(&a, &mut room), collated(&b, &mut other_room));
        if first.bytes() != second.bytes() || first.is_whole() && second.is_whole() {
            return first.bytes().cmp(second.bytes());
        }
        let whole = |text, cut: Collated<'_>| {
            let mut room = vec![0; cut.len];
            collate(key, text, self.seed, &mut room);
            room
        };
        whole(&a, first).cmp(&whole(&b, second))
    }

    /// The bytes that order `line` by `key`, and whether they are all of them.
    fn key_bytes<'a>(
        &self,
        key: &KeySpec,
        line: &'a [u8],
        buffer: &'a mut KeyBuffer,
    ) -> Option<(&'a [u8], bool)> {
        let collated = match self.text(key, line) {
            Cow::Borrowed(text) if key.letters.is_plain() => return Some((text, true)),
            text => collate(key, &text, self.seed, buffer),
        };
        // Other lines' plain keys are never cut, and so this one must not be.
        let is_whole = collated.is_whole();
        (is_whole || !key.letters.is_plain()).then(|| (collated.into_bytes(), is_whole))
    }
}

impl Order for &Keys {
    #[inline]
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let (a, b) = (self.long_lines.resolve(a), self.long_lines.resolve(b));
        for key in &self.keys {
            let order = self.compare_by(key, a, b);
            if order.is_ne() {
                return if key.letters.reverses { order.reverse() } else { order };
            }
        }
        match (self.compares_whole, self.reverses_whole) {
            (true, false) => a.cmp(b),
            (true, true) => b.cmp(a),
            (false, _) => Ordering::Equal,
        }
    }

    #[inline(always)]
    fn key<'a>(&self, level: usize, line: &'a [u8], buffer: &'a mut KeyBuffer) -> Option<Key<'a>> {
        let line = self.long_lines.resolve(line);
        let Some(key) = self.keys.get(level) else {
            return Some(Key { bytes: line, descends: self.reverses_whole, ties: Ties::Equal });
        };
        let (bytes, is_whole) = self.key_bytes(key, line, buffer)?;
        let is_last = level + 1 == self.keys.len() && !self.compares_whole;
        let ties = if is_last { Ties::Equal } else { Ties::NextLevel };
        Some(Key { bytes, descends: key.letters.reverses, ties: if is_whole { ties } else { Ties::Compare } })
    }

    fn is_distinct(&self) -> bool {
        self.is_distinct
    }

    fn share_work<T: Send>(&self, parts: &mut [T], work: impl Fn(&Self, &mut T) + Sync) {
        let work = &work;
        match self.threads.pool() {
            Some(pool) => {
                pool.scope(|scope| parts.iter_mut().for_each(|part| scope.spawn(move |_| work(self, part))))
            }
            None => parts.iter_mut().for_each(|part| work(self, part)),
        }
    }
}
