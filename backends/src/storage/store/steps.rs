//! The body of a record: steps that name structures, and that change pages.

use super::disk::{PAGE_BYTES, Page};
use super::format::Extent;

/// Changes this close together are logged as one, since each costs about this much to describe.
const LEAST_GAP: usize = 4;
/// The most that a number takes.
const NUMBER_BYTES: usize = 10;

/// What a name stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub layout: String,
    pub numbers: Vec<u64>,
    pub arrays: Vec<ArrayRecord>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ArrayRecord {
    pub extent: Extent,
    pub len: u64,
    pub capacity: u64,
    /// See [`digest_term`](super::format::digest_term).
    pub digest: u64,
}

impl Record {
    /// The most bytes that the step takes which gives it `name`, whatever its numbers become.
    pub fn most_bytes(&self, name: &str) -> u64 {
        (name.len() + self.layout.len() + NUMBER_BYTES * (5 + self.numbers.len() + 6 * self.arrays.len()))
            as u64
    }
}

/// One step of a record's body.
pub enum Step<'a> {
    Put(&'a str, Record),
    Remove(&'a str),
    /// A page, and its changed bytes, for [`apply`].
    Change(u64, &'a [u8]),
}

/// Makes in `page` the changes of some steps, one after another. They were checked when they were read.
pub fn apply(changes: &[u8], page: &mut Page) {
    let mut reader = Reader { bytes: changes, has_digests: true };
    while reader.changes(|start, bytes| page[start..][..bytes.len()].copy_from_slice(bytes)).is_some() {}
}

const PUT: u64 = 0;
const REMOVE: u64 = 1;
const CHANGE: u64 = 2;

#[derive(Default)]
pub struct Body(pub Vec<u8>);

impl Body {
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.0.extend(bytes);
    }

    pub fn put(&mut self, name: &str, record: &Record) {
        self.number(PUT);
        self.bytes(name.as_bytes());
        self.bytes(record.layout.as_bytes());
        self.number(record.numbers.len() as u64);
        record.numbers.iter().for_each(|&number| self.number(number));
        self.number(record.arrays.len() as u64);
        for &ArrayRecord { extent: Extent { first, bytes, born }, len, capacity, digest } in &record.arrays {
            [first, bytes, born, len, capacity, digest].into_iter().for_each(|number| self.number(number));
        }
    }

    pub fn remove(&mut self, name: &str) {
        self.number(REMOVE);
        self.bytes(name.as_bytes());
    }

    /// Logs the bytes in which `after` differs from `before`.
    pub fn change(&mut self, page: u64, before: &Page, after: &Page) {
        self.number(CHANGE);
        self.number(page);
        // By words first, since most of a page is usually as it was.
        let words = before.as_chunks::<8>().0.iter().zip(after.as_chunks::<8>().0).enumerate();
        let bytes = words.filter(|(_, (old, new))| old != new).flat_map(|(word, _)| 8 * word..8 * word + 8);
        let mut differing = bytes.filter(|&at| before[at] != after[at]).peekable();
        let mut done = 0;
        while let Some(start) = differing.next() {
            let mut end = start + 1;
            while let Some(next) = differing.next_if(|&next| next < end + LEAST_GAP) {
                end = next + 1;
            }
            self.bytes(&after[start..end]);
            self.number((start - done) as u64);
            done = end;
        }
        self.bytes(&[]);
    }
}

/// The steps of a body, or `None` if it is malformed. Those of version 1 have no digests.
pub fn steps(body: &[u8], has_digests: bool) -> Option<Vec<Step<'_>>> {
    let (mut reader, mut steps) = (Reader { bytes: body, has_digests }, Vec::new());
    while !reader.bytes.is_empty() {
        steps.push(reader.step()?);
    }
    Some(steps)
}

struct Reader<'a> {
    bytes: &'a [u8],
    has_digests: bool,
}

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *self.bytes.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let len = self.number()?.try_into().ok()?;
        self.bytes.split_off(..len)
    }

    fn text(&mut self) -> Option<&'a str> {
        str::from_utf8(self.bytes()?).ok()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    /// Gives `visit` each run of changed bytes of one step, and its offset.
    fn changes(&mut self, mut visit: impl FnMut(usize, &[u8])) -> Option<()> {
        let mut done = 0usize;
        while let bytes @ [_, ..] = self.bytes()? {
            let start = done.checked_add(self.number()?.try_into().ok()?)?;
            done = start.checked_add(bytes.len()).filter(|&end| end <= PAGE_BYTES)?;
            visit(start, bytes);
        }
        Some(())
    }

    fn step(&mut self) -> Option<Step<'a>> {
        match self.number()? {
            PUT => {
                let (name, layout, numbers) =
                    (self.text()?, self.text()?.to_owned(), self.list(Self::number)?);
                let arrays = self.list(|this| {
                    let extent =
                        Extent { first: this.number()?, bytes: this.number()?, born: this.number()? };
                    let (len, capacity) = (this.number()?, this.number()?);
                    Some(ArrayRecord {
                        extent,
                        len,
                        capacity,
                        digest: if this.has_digests { this.number()? } else { 0 },
                    })
                })?;
                Some(Step::Put(name, Record { layout, numbers, arrays }))
            }
            REMOVE => Some(Step::Remove(self.text()?)),
            CHANGE => {
                let (page, start) = (self.number()?, self.bytes);
                self.changes(|_, _| {})?;
                Some(Step::Change(page, &start[..start.len() - self.bytes.len()]))
            }
            _ => None,
        }
    }
}
