//! What the runtime, the library and the command agree on. All three compile this file.

/// The environment variable that names the command's socket.
pub const SOCKET_VARIABLE: &core::ffi::CStr = c"ARAM_PROFILE_SOCKET";

/// The functions of the C library that the runtime wraps.
pub const WRAPPED: &str = "malloc calloc realloc posix_memalign free memcpy memmove memset memcmp bcmp \
                           read pread64 write pwrite64 mprotect pthread_create";

/// A longer access is recorded in pieces.
pub const PIECE_BYTES: usize = 64 << 10;

/// A *site* is the number of a place in the source. These are the descriptions of the first few.
pub const FIXED_SITES: [&str; 3] = ["(no line of the workspace)", "(not from malloc)", "(a backtrace)"];
/// The site of code that lies outside the user's workspace.
pub const FOREIGN_SITE: u32 = 0;
/// The site of memory that was mapped, or came from an allocator of the program's own.
pub const MAPPED_SITE: u32 = 1;
/// The site of std's reading of debug information. What it allocates counts as small memory, or the backtrace of one
/// panic would outweigh most programs.
pub const BACKTRACE_SITE: u32 = 2;

/// What a [`Record`] tells of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u16)]
pub enum Kind {
    /// A load, or the source of a copy.
    Read,
    /// A store, or the target of a copy.
    Write,
    /// An array is about to be touched for the first time. `offset` is its size, and `site` is where it was allocated.
    Allocated,
    /// An array has been freed, and its number may be used again.
    Freed,
    /// `offset` words have been read. Only a listener that wants no more than totals gets this.
    WordsRead,
    /// Likewise for writes.
    WordsWritten,
}

/// One event. An *array* is a large block of the heap, or a slab that holds small blocks.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Record {
    /// What happened.
    pub kind: Kind,
    /// The words of a write that stored what was there already.
    pub unchanged_words: u16,
    /// Where in the source it happened.
    pub site: u32,
    /// The array's number in this process.
    pub array: u32,
    /// The size of the access: at most a word more than [`PIECE_BYTES`].
    pub bytes: u32,
    /// Where in the array the access starts.
    pub offset: u64,
}

impl Record {
    /// A read of nothing, for the fields that a kind does not use.
    pub const EMPTY: Self =
        Self { kind: Kind::Read, unchanged_words: 0, site: 0, array: 0, bytes: 0, offset: 0 };

    /// The record that a program left in these bytes, unless they are none.
    #[inline]
    pub fn from_bytes(bytes: &[u8; size_of::<Self>()]) -> Option<Self> {
        let &[head, sizes, offset] = bytes.as_chunks().0 else { return None };
        let [head, sizes, offset] = [head, sizes, offset].map(u64::from_le_bytes);
        Some(Self {
            kind: *[Kind::Read, Kind::Write, Kind::Allocated, Kind::Freed].get(head as u16 as usize)?,
            unchanged_words: (head >> 16) as u16,
            site: (head >> 32) as u32,
            array: sizes as u32,
            bytes: (sizes >> 32) as u32,
            offset,
        })
    }
}

/// A file that a process has mapped, and the command empties. So a process that is killed loses no record.
#[derive(Debug)]
#[repr(C)]
pub struct SharedBuffer {
    /// How many records it holds.
    pub len: u64,
    /// How many words went to `aram::instrument` instead.
    pub diverted: u64,
    /// Enough that the two switches of task for each buffer cost little, and few enough for the processor's cache.
    pub records: [Record; 1 << 15],
}

/// What a process asks of the command. A request is its number, a length and that many bytes. A reply is a length and
/// that many bytes. All numbers are 64-bit and little-endian.
///
/// Addresses are those of the program's file. A site is given as its number, followed by its description.
pub mod request {
    /// Given the path of the program, the path of a new [`SharedBuffer`](super::SharedBuffer).
    pub const OPEN: u64 = 0;
    /// The start and the size of each static that counts as large memory.
    pub const STATICS: u64 = 1;
    /// Given an address in code or the start of such a static, its site.
    pub const SITE: u64 = 2;
    /// Given the sites of a call stack, the innermost first, one site for all of it.
    pub const STACK: u64 = 3;
    /// To empty the buffer, which is full.
    pub const DRAIN: u64 = 4;
    /// Whether it wants call stacks.
    pub const WANTS_STACKS: u64 = 5;
}

/// Tells memories apart, but not a memory from a wrapper of it.
pub type MemoryId = usize;

/// Gives a listener some records.
pub type Deliver = unsafe extern "C" fn(listener: *mut (), records: *const Record, len: usize);

/// What the runtime offers the library in the same process. The functions of this crate's root explain each part.
#[derive(Debug)]
#[repr(C)]
#[expect(missing_docs, reason = "the functions that call them have the docs")]
pub struct Interface {
    /// Returns whether the thread was not paused already.
    pub pause: extern "C" fn() -> bool,
    pub resume: extern "C" fn(),
    pub set_self_reporting: extern "C" fn(MemoryId, start: usize, end: usize, reports: bool),
    pub record_stacks: extern "C" fn(),
    pub describe: extern "C" fn(site: u32, text: &mut &'static str),
    pub is_counted: extern "C" fn(address: usize) -> bool,
    /// Returns whether the hooks are running. If so, the listener must live until `end`.
    pub begin: unsafe extern "C" fn(MemoryId, only_adds: bool, Deliver, listener: *mut ()) -> bool,
    /// Ends the thread's innermost listener. Returns whether threads that were started meanwhile touched large memory.
    pub end: unsafe extern "C" fn() -> bool,
}
