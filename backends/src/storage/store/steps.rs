//! The body of a record: steps that name structures, and that change pages.

use super::disk::{PAGE_BYTES, Page};
use super::format::Extent;
use crate::leb128::{MOST_NUMBER_BYTES, put_number, take_bytes, take_number, take_numbers, take_text};

/// Changes this close together are logged as one, since each costs about this much to describe.
const LEAST_GAP: usize = 4;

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
        let numbers = 5 + self.numbers.len() + 6 * self.arrays.len();
        (name.len() + self.layout.len() + MOST_NUMBER_BYTES * numbers) as u64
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
pub fn apply(mut changes: &[u8], page: &mut Page) {
    let mut change = |start: usize, bytes: &[u8]| page[start..][..bytes.len()].copy_from_slice(bytes);
    while take_changes(&mut changes, &mut change).is_some() {}
}

const PUT: u64 = 0;
const REMOVE: u64 = 1;
const CHANGE: u64 = 2;

#[derive(Default)]
pub struct Body(pub Vec<u8>);

impl Body {
    fn number(&mut self, number: u64) {
        let mut bytes = [0; MOST_NUMBER_BYTES];
        let len = put_number(&mut bytes, number);
        self.0.extend(&bytes[..len]);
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
pub fn steps(mut body: &[u8], has_digests: bool) -> Option<Vec<Step<'_>>> {
    std::iter::from_fn(|| (!body.is_empty()).then(|| take_step(&mut body, has_digests))).collect()
}

fn take_step<'a>(body: &mut &'a [u8], has_digests: bool) -> Option<Step<'a>> {
    match take_number(body)? {
        PUT => {
            let (name, layout) = (take_text(body)?, take_text(body)?.to_owned());
            let numbers = take_list(body, take_number)?;
            let arrays = take_list(body, |body| {
                let [first, bytes, born, len, capacity] = take_numbers(body)?;
                let digest = if has_digests { take_number(body)? } else { 0 };
                Some(ArrayRecord { extent: Extent { first, bytes, born }, len, capacity, digest })
            })?;
            Some(Step::Put(name, Record { layout, numbers, arrays }))
        }
        REMOVE => Some(Step::Remove(take_text(body)?)),
        CHANGE => {
            let (page, start) = (take_number(body)?, *body);
            take_changes(body, |_, _| {})?;
            Some(Step::Change(page, &start[..start.len() - body.len()]))
        }
        _ => None,
    }
}

fn take_list<T>(body: &mut &[u8], item: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    (0..take_number(body)?).map(|_| item(body)).collect()
}

/// Gives `visit` each run of changed bytes of one step, and its offset.
fn take_changes(body: &mut &[u8], mut visit: impl FnMut(usize, &[u8])) -> Option<()> {
    let mut done = 0usize;
    while let bytes @ [_, ..] = take_bytes(body)? {
        let start = done.checked_add(take_number(body)?.try_into().ok()?)?;
        done = start.checked_add(bytes.len()).filter(|&end| end <= PAGE_BYTES)?;
        visit(start, bytes);
    }
    Some(())
}
