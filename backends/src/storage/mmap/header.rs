//! The header of a stored array. `docs/formats.md` gives the layout.

use std::cmp::Ordering;
use std::io::Read;

use aram_core::Element;

pub const MAGIC: &[u8; 8] = b"ARAMARR\n";
const VERSION: u32 = 1;
const FIXED_BYTES: usize = 40;
/// Where the checksum of the other bytes stands.
const CHECKSUM: std::ops::Range<usize> = 12..16;
const MOST_LAYOUT_BYTES: usize = 1 << 20;
const DATA_ALIGNMENT: usize = 4096;

const FLUSHED: u32 = 1;
const BIG_ENDIAN: u32 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub flushed: bool,
    pub big_endian: bool,
    pub element_bytes: u64,
    pub len: u64,
    pub layout: String,
}

impl Header {
    pub fn new<T: Element>(len: usize) -> Self {
        let mut layout = String::new();
        T::describe(&mut layout);
        Self {
            flushed: false,
            big_endian: cfg!(target_endian = "big"),
            element_bytes: size_of::<T>() as u64,
            len: len as u64,
            layout,
        }
    }

    pub fn data_offset(&self) -> usize {
        (FIXED_BYTES + self.layout.len()).next_multiple_of(DATA_ALIGNMENT)
    }

    /// The size of the whole file.
    pub fn file_bytes(&self) -> u128 {
        self.data_offset() as u128 + u128::from(self.len) * u128::from(self.element_bytes)
    }

    pub fn encode(&self) -> Vec<u8> {
        let flags = (u32::from(self.flushed) * FLUSHED) | (u32::from(self.big_endian) * BIG_ENDIAN);
        let mut bytes = MAGIC.to_vec();
        bytes.extend(
            [VERSION, 0, flags, self.layout.len() as u32].iter().flat_map(|field| field.to_le_bytes()),
        );
        bytes.extend([self.element_bytes, self.len].iter().flat_map(|field| field.to_le_bytes()));
        bytes.extend(self.layout.as_bytes());
        let checksum = crc32fast::hash(&bytes);
        bytes[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// Reads a header, or says what is wrong with it.
    pub fn decode(mut file: impl Read) -> Result<Self, String> {
        let mut bytes = Vec::new();
        let mut read = |bytes: &mut Vec<u8>, count: usize| {
            file.by_ref().take(count as u64).read_to_end(bytes).map_err(|cause| cause.to_string())
        };
        let whole = read(&mut bytes, FIXED_BYTES)? == FIXED_BYTES;
        if bytes.iter().all(|&byte| byte == 0) {
            return Err("it has no header: it is not a stored array, or it was never flushed".into());
        }
        if !bytes.iter().zip(MAGIC).all(|(found, magic)| found == magic) {
            return Err("it is not a stored array".into());
        }
        let truncated = || "it is truncated within its header".to_owned();
        if !whole {
            return Err(truncated());
        }
        let [version, checksum, flags, layout_bytes] =
            std::array::from_fn(|i| u32::from_le_bytes(bytes[8..].as_chunks().0[i]));
        let [element_bytes, len] = std::array::from_fn(|i| u64::from_le_bytes(bytes[24..].as_chunks().0[i]));
        if version > VERSION {
            return Err(format!(
                "it has format version {version}, newer than the {VERSION} that this aram reads"
            ));
        }
        let layout_bytes = MOST_LAYOUT_BYTES.min(layout_bytes as usize);
        if read(&mut bytes, layout_bytes)? < layout_bytes {
            return Err(truncated());
        }
        bytes[CHECKSUM].fill(0);
        if crc32fast::hash(&bytes) != checksum {
            return Err("its header is damaged".into());
        }
        let layout = String::from_utf8_lossy(&bytes[FIXED_BYTES..]).into_owned();
        Ok(Self {
            flushed: flags & FLUSHED != 0,
            big_endian: flags & BIG_ENDIAN != 0,
            element_bytes,
            len,
            layout,
        })
    }

    pub fn check_flushed(&self) -> Result<(), String> {
        self.flushed
            .then_some(())
            .ok_or_else(|| "it was never flushed, so its contents are not to be trusted".into())
    }

    /// Says why the elements are not `T`s.
    pub fn check_type<T: Element>(&self) -> Result<(), String> {
        let wanted = Self::new::<T>(0);
        if self.big_endian != wanted.big_endian {
            Err("it was written on a machine with the other byte order".into())
        } else if (&self.layout, self.element_bytes) != (&wanted.layout, wanted.element_bytes) {
            Err(format!("its elements are {:?}, not {:?}", self.layout, wanted.layout))
        } else {
            Ok(())
        }
    }

    /// Says why a file of `file_bytes` bytes cannot have this header.
    pub fn check_size(&self, file_bytes: u64) -> Result<(), String> {
        let needed = self.file_bytes();
        match u128::from(file_bytes).cmp(&needed) {
            Ordering::Less => Err(format!(
                "it is truncated: {} elements need {needed} bytes, but it has {file_bytes}",
                self.len
            )),
            Ordering::Greater => {
                Err(format!("it has {file_bytes} bytes, more than the {needed} that its header accounts for"))
            }
            Ordering::Equal => Ok(()),
        }
    }
}
