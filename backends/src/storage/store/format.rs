//! The root, the frames of the log, and the pages of an array. `docs/formats.md` gives the layout.

use std::ops::Range;

use super::disk::{PAGE_BYTES, Page};

pub const MAGIC: &[u8; 8] = b"ARAMSTO\n";
const VERSION: u32 = 2;
pub const ROOT_COPIES: u64 = 2;
/// So many fit with the rest of a root in its first sector, which a power cut cannot tear.
pub const MOST_SEGMENTS: usize = 26;
const CHECKSUM_BYTES: usize = 4;
const CHECKSUMS_IN_A_PAGE: u64 = (PAGE_BYTES / CHECKSUM_BYTES) as u64;

/// Zero for a page of zeroes, so that an array which was never written needs no checksums written.
pub fn page_checksum(page: &Page) -> u32 {
    const OF_ZEROES: u32 = 0xc71c_0011;
    crc32fast::hash(page) ^ OF_ZEROES
}

/// What page `index` of an array adds to the array's digest, which is the sum over its pages. The catalog holds
/// that, so a page that agrees with its checksum is still found out if both are lost, stale or another array's.
pub fn digest_term(index: u64, checksum: u32) -> u64 {
    /// The finaliser of SplitMix64.
    fn mix(mut bits: u64) -> u64 {
        bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ bits >> 31
    }
    if checksum == 0 { 0 } else { mix(mix(index) ^ u64::from(checksum)) }
}

/// The first page of the file, and the second.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Root {
    /// It rises with each root that is written.
    pub generation: u64,
    /// Random at first, and new for each log, so that neither data nor an old record can pass for a record.
    pub salt: u64,
    /// Where the record lies that lists every name, as they were when the log began.
    pub catalog: Range<u64>,
    /// The runs of pages that make up the log.
    pub segments: Vec<Range<u64>>,
}

/// A root of any version.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyRoot {
    /// The salt, and the page and the sequence number of the first record.
    Version1([u64; 3]),
    Current(Root),
}

impl Root {
    pub fn encode(&self) -> Page {
        let fields =
            [u64::from(cfg!(target_endian = "big")), self.salt, self.generation, self.segments.len() as u64];
        let runs = std::iter::once(&self.catalog).chain(&self.segments).flat_map(|run| [run.start, run.end]);
        let mut page = [0; PAGE_BYTES];
        page[..8].copy_from_slice(MAGIC);
        page[8..12].copy_from_slice(&VERSION.to_le_bytes());
        for (place, field) in page[16..].as_chunks_mut().0.iter_mut().zip(fields.into_iter().chain(runs)) {
            *place = field.to_le_bytes();
        }
        let checksum = crc32fast::hash(&page);
        page[12..16].copy_from_slice(&checksum.to_le_bytes());
        page
    }
}

impl AnyRoot {
    pub fn decode(mut page: Page) -> Result<Self, String> {
        if !page.starts_with(MAGIC) {
            return Err("it is not a store".into());
        }
        let [version, checksum] = std::array::from_fn(|i| u32::from_le_bytes(page[8..].as_chunks().0[i]));
        page[12..16].fill(0);
        let field = |i: usize| u64::from_le_bytes(page[16..].as_chunks().0[i]);
        let run = |i: usize| field(4 + 2 * i)..field(5 + 2 * i);
        if version > VERSION {
            Err(format!("it has format version {version}, newer than the {VERSION} that this aram reads"))
        } else if crc32fast::hash(&page) != checksum || version == VERSION && field(3) > MOST_SEGMENTS as u64
        {
            Err("its header is damaged".into())
        } else if field(0) != u64::from(cfg!(target_endian = "big")) {
            Err("it was written on a machine with the other byte order".into())
        } else if version < VERSION {
            Ok(Self::Version1([1, 2, 3].map(field)))
        } else {
            let segments = (1..=field(3) as usize).map(run).collect();
            Ok(Self::Current(Root { salt: field(1), generation: field(2), catalog: run(0), segments }))
        }
    }

    /// Of two copies, the one for which this is greater counts.
    pub fn age(&self) -> (u32, u64) {
        match self {
            Self::Version1([.., sequence]) => (1, *sequence),
            Self::Current(root) => (VERSION, root.generation),
        }
    }
}

/// What comes before the body of a record.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub sequence: u64,
    pub len: u64,
    checksum: u64,
}

impl Frame {
    pub const BYTES: usize = 32;
    /// Records start at multiples of this.
    pub const ALIGNMENT: usize = 8;

    fn checksum(salt: u64, sequence: u64, body: &[u8]) -> u64 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update([salt, sequence, body.len() as u64].map(u64::to_le_bytes).as_flattened());
        hasher.update(body);
        hasher.finalize().into()
    }

    /// The size of a record whose body has `len` bytes.
    pub fn record_bytes(len: u64) -> u64 {
        len.saturating_add((Self::BYTES + Self::ALIGNMENT - 1) as u64) & !(Self::ALIGNMENT as u64 - 1)
    }

    pub fn encode(salt: u64, sequence: u64, body: &[u8]) -> [[u8; 8]; 4] {
        [salt, sequence, body.len() as u64, Self::checksum(salt, sequence, body)].map(u64::to_le_bytes)
    }

    /// The frame at the start of `bytes`, if it has this salt.
    pub fn decode(bytes: &[u8], salt: u64) -> Option<Self> {
        let [found, sequence, len, checksum] = bytes.as_chunks().0.first_chunk()?.map(u64::from_le_bytes);
        (found == salt).then_some(Self { sequence, len, checksum })
    }

    pub fn vouches_for(&self, salt: u64, body: &[u8]) -> bool {
        self.error_in(salt, body) == 0
    }

    /// The bits in which the checksum of `body` differs from this one.
    pub fn error_in(&self, salt: u64, body: &[u8]) -> u64 {
        self.checksum ^ Self::checksum(salt, self.sequence, body)
    }
}

/// The pages of one array: its bytes, and then a checksum for each page of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub first: u64,
    pub bytes: u64,
    /// The sequence number of the commit that made it, which tells it from others that lay there.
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
