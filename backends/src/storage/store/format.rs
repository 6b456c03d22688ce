//! The bytes of a store. `docs/formats.md` gives the layout.

use std::ops::Range;

use super::disk::{PAGE_BYTES, Page};

pub const MAGIC: &[u8; 8] = b"ARAMSTO\n";
const VERSION: u32 = 1;
pub const ROOT_COPIES: u64 = 2;
const CHECKSUM_BYTES: usize = 4;
const CHECKSUMS_IN_A_PAGE: u64 = (PAGE_BYTES / CHECKSUM_BYTES) as u64;
/// Changes this close together are logged as one, since each costs about this much to describe.
const LEAST_GAP: usize = 4;

/// Zero for a page of zeroes, so that an array which was never written needs no checksums written.
pub fn page_checksum(page: &Page) -> u32 {
    const OF_ZEROES: u32 = 0xc71c_0011;
    crc32fast::hash(page) ^ OF_ZEROES
}

/// Where a log starts, or goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub page: u64,
    pub sequence: u64,
}

/// The first page of the file, and the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root {
    /// Random, so that no data can pass for a record.
    pub salt: u64,
    pub log: Link,
}

impl Root {
    pub fn encode(&self) -> Page {
        let fields = [u64::from(cfg!(target_endian = "big")), self.salt, self.log.page, self.log.sequence];
        let mut page = framed(&[
            &MAGIC[..],
            &VERSION.to_le_bytes(),
            &[0; 4],
            fields.map(u64::to_le_bytes).as_flattened(),
        ]);
        let checksum = crc32fast::hash(&page);
        page[12..16].copy_from_slice(&checksum.to_le_bytes());
        page
    }

    pub fn decode(mut page: Page) -> Result<Self, String> {
        if !page.starts_with(MAGIC) {
            return Err("it is not a store".into());
        }
        let [version, checksum] = std::array::from_fn(|i| u32::from_le_bytes(page[8..].as_chunks().0[i]));
        let [big_endian, salt, first, sequence] =
            std::array::from_fn(|i| u64::from_le_bytes(page[16..].as_chunks().0[i]));
        page[12..16].fill(0);
        if version > VERSION {
            Err(format!("it has format version {version}, newer than the {VERSION} that this aram reads"))
        } else if crc32fast::hash(&page) != checksum {
            Err("its header is damaged".into())
        } else if big_endian != u64::from(cfg!(target_endian = "big")) {
            Err("it was written on a machine with the other byte order".into())
        } else {
            Ok(Self { salt, log: Link { page: first, sequence } })
        }
    }
}

fn framed(pieces: &[&[u8]]) -> Page {
    let (mut page, bytes) = ([0; PAGE_BYTES], pieces.concat());
    page[..bytes.len()].copy_from_slice(&bytes);
    page
}

/// The start of a record's first page.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub sequence: u64,
    pub next_page: u64,
    /// The length of the body, and the page at which it goes on if the first does not hold it.
    pub len: u64,
    pub overflow_page: u64,
}

impl Frame {
    const BYTES: usize = 48;
    /// How much of the body the first page holds.
    pub const ROOM: usize = PAGE_BYTES - Self::BYTES;

    pub fn overflow_pages(len: u64) -> u64 {
        len.saturating_sub(Self::ROOM as u64).div_ceil(PAGE_BYTES as u64)
    }

    fn checksum(&self, salt: u64, body: &[u8]) -> u64 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(
            [salt, self.sequence, self.next_page, self.len, self.overflow_page]
                .map(u64::to_le_bytes)
                .as_flattened(),
        );
        hasher.update(body);
        hasher.finalize().into()
    }

    pub fn first_page(&self, salt: u64, body: &[u8]) -> Page {
        let fields =
            [salt, self.sequence, self.next_page, self.len, self.overflow_page, self.checksum(salt, body)];
        framed(&[fields.map(u64::to_le_bytes).as_flattened(), &body[..body.len().min(Self::ROOM)]])
    }

    /// The frame in `page` and the part of the body that follows it, if it is the one expected.
    pub fn decode(page: &Page, salt: u64, expected: u64) -> Option<(Self, &[u8])> {
        let [found, sequence, next_page, len, overflow_page] =
            std::array::from_fn(|i| u64::from_le_bytes(page.as_chunks().0[i]));
        let frame = Self { sequence, next_page, len, overflow_page };
        ((found, sequence) == (salt, expected))
            .then(|| (frame, &page[Self::BYTES..][..len.min(Self::ROOM as u64) as usize]))
    }

    pub fn vouches_for(&self, page: &Page, salt: u64, body: &[u8]) -> bool {
        page[Self::BYTES - 8..Self::BYTES] == self.checksum(salt, body).to_le_bytes()
    }
}

/// The pages of one array: its bytes, and then a checksum for each page of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub first: u64,
    pub bytes: u64,
    /// The sequence number of the commit that made it. Older changes to its pages were another's.
    pub born: u64,
}

impl Extent {
    pub fn data_pages(&self) -> u64 {
        self.bytes.div_ceil(PAGE_BYTES as u64)
    }

    pub fn pages(&self) -> Range<u64> {
        self.first
            ..self.first.saturating_add(self.data_pages() + self.data_pages().div_ceil(CHECKSUMS_IN_A_PAGE))
    }

    /// The page and the bytes of it that hold the checksum of data page `index`.
    pub fn checksum_of(&self, index: u64) -> (u64, Range<usize>) {
        let start = (index % CHECKSUMS_IN_A_PAGE) as usize * CHECKSUM_BYTES;
        (self.first + self.data_pages() + index / CHECKSUMS_IN_A_PAGE, start..start + CHECKSUM_BYTES)
    }
}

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
}

/// One step of a record's body.
pub enum Step<'a> {
    Put(&'a str, Record),
    Remove(&'a str),
    /// A page, and its changed bytes with their offsets.
    Change(u64, Vec<(usize, &'a [u8])>),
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
        for &ArrayRecord { extent: Extent { first, bytes, born }, len, capacity } in &record.arrays {
            [first, bytes, born, len, capacity].into_iter().for_each(|number| self.number(number));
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
        let mut differing = (0..PAGE_BYTES).filter(|&at| before[at] != after[at]).peekable();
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

/// The steps of a body, or `None` if it is malformed.
pub fn steps(body: &[u8]) -> Option<Vec<Step<'_>>> {
    let (mut reader, mut steps) = (Reader(body), Vec::new());
    while !reader.0.is_empty() {
        steps.push(reader.step()?);
    }
    Some(steps)
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let len = self.number()?.try_into().ok()?;
        self.0.split_off(..len)
    }

    fn text(&mut self) -> Option<&'a str> {
        str::from_utf8(self.bytes()?).ok()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn step(&mut self) -> Option<Step<'a>> {
        match self.number()? {
            PUT => {
                let (name, layout, numbers) =
                    (self.text()?, self.text()?.to_owned(), self.list(Self::number)?);
                let arrays = self.list(|this| {
                    let extent =
                        Extent { first: this.number()?, bytes: this.number()?, born: this.number()? };
                    Some(ArrayRecord { extent, len: this.number()?, capacity: this.number()? })
                })?;
                Some(Step::Put(name, Record { layout, numbers, arrays }))
            }
            REMOVE => Some(Step::Remove(self.text()?)),
            CHANGE => {
                let (page, mut changes, mut done) = (self.number()?, Vec::new(), 0usize);
                while let bytes @ [_, ..] = self.bytes()? {
                    let start = done.checked_add(self.number()?.try_into().ok()?)?;
                    done = start.checked_add(bytes.len()).filter(|&end| end <= PAGE_BYTES)?;
                    changes.push((start, bytes));
                }
                Some(Step::Change(page, changes))
            }
            _ => None,
        }
    }
}
