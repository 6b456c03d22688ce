//! Locking, reserving and syncing files, as each system's documentation says to.

use std::fs::{File, TryLockError};
use std::io;
use std::ops::{Deref, Range};
use std::path::Path;

/// The unit in which space is reserved by writing, where the system cannot reserve it.
const BLOCK_BYTES: u64 = 4096;

/// The process that made something. A forked child has a copy of it, and must leave what it stands for alone.
#[derive(Clone, Copy, Debug)]
pub struct Process(u32);

impl Process {
    pub fn current() -> Self {
        // Only there can a process fork, and some other targets have no numbers for them.
        Self(if cfg!(unix) { std::process::id() } else { 0 })
    }

    pub fn is_current(self) -> bool {
        self.0 == Self::current().0
    }
}

/// A file that is locked against other users of aram.
#[derive(Debug)]
pub struct Locked(File, Process);

impl Locked {
    /// Locks a file that was just created.
    pub fn new(file: File) -> io::Result<Self> {
        file.lock().map(|()| Self(file, Process::current()))
    }

    /// Whether it was opened by the process that this one was forked from.
    pub fn is_inherited(&self) -> bool {
        !self.1.is_current()
    }
}

impl Deref for Locked {
    type Target = File;

    fn deref(&self) -> &File {
        &self.0
    }
}

impl Drop for Locked {
    fn drop(&mut self) {
        // Closing would not release the lock while a forked child still had the descriptor.
        if !self.is_inherited() {
            let _ = self.0.unlock();
        }
    }
}

/// Opens and locks a file, for one writer or for any number of readers.
pub fn open(path: &Path, writable: bool) -> io::Result<Locked> {
    loop {
        let file = File::options().read(true).write(writable).open(path)?;
        match if writable { file.try_lock() } else { file.try_lock_shared() } {
            // Its last holder may have put another file in its place.
            Ok(()) if is_at(&file, path)? => return Ok(Locked(file, Process::current())),
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(io::Error::new(
                    io::ErrorKind::ResourceBusy,
                    "it is in use, and a writer must have it alone",
                ));
            }
            Err(TryLockError::Error(cause)) => return Err(cause),
        }
    }
}

#[cfg(unix)]
pub fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let (opened, named) = (file.metadata()?, path.metadata()?);
    Ok((opened.dev(), opened.ino()) == (named.dev(), named.ino()))
}

#[cfg(not(unix))]
pub fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// Makes it durable that `file` has the name `path`, where the system can.
pub fn sync_name(path: &Path, file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    if cfg!(not(unix)) {
        // Windows cannot sync a directory, but syncs a file's name with the file.
        return file.sync_all();
    }
    let path = std::path::absolute(path)?;
    match File::open(path.parent().unwrap_or(&path)).and_then(|directory| directory.sync_all()) {
        Err(cause) if matches!(cause.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        outcome => outcome,
    }
}

#[cfg(unix)]
pub fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(unix)]
pub fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(not(unix))]
pub use seeking::{read_at, write_at};

#[cfg(not(unix))]
mod seeking {
    use std::{
        fs::File,
        io::{self, Read, Seek, SeekFrom, Write},
        sync::Mutex,
    };

    /// Threads that share a file share its position.
    static POSITION: Mutex<()> = Mutex::new(());

    pub fn read_at(mut file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        let _held = POSITION.lock();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes))
    }

    pub fn write_at(mut file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let _held = POSITION.lock();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes))
    }
}

/// Gives `bytes` of `file` blocks on the disk, and extends it if need be: touching a hole in a mapping on a
/// full disk would raise SIGBUS.
pub fn reserve(file: &File, bytes: Range<u64>) -> io::Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    let len = file.metadata()?.len();
    let is_sparse = check_room(file, bytes.clone())?;
    #[cfg(any(target_os = "linux", target_os = "android", target_os = "freebsd"))]
    {
        use rustix::{fs::FallocateFlags, io::Errno};
        let allocate =
            || rustix::fs::fallocate(file, FallocateFlags::empty(), bytes.start, bytes.end - bytes.start);
        match rustix::io::retry_on_intr(allocate) {
            Err(Errno::OPNOTSUPP | Errno::INVAL | Errno::NOSYS) => {}
            outcome => return Ok(outcome?),
        }
    }
    #[cfg(target_vendor = "apple")]
    if bytes.start >= len && extend_reserved(file, bytes.end - len) {
        return file.set_len(bytes.end);
    }
    let start = if is_sparse { bytes.start } else { bytes.start.max(len) };
    reserve_by_writing(file, start..bytes.end, len)
}

/// Whether `bytes` could be reserved past the end of `file`. rustix's `fallocate` would ask for the whole new
/// length, on top of what the file has.
#[cfg(target_vendor = "apple")]
#[allow(unsafe_code)]
fn extend_reserved(file: &File, bytes: u64) -> bool {
    let Ok(fst_length) = bytes.try_into() else { return false };
    let (fst_flags, fst_posmode) = (libc::F_ALLOCATEALL, libc::F_PEOFPOSMODE);
    let mut request = libc::fstore_t { fst_flags, fst_posmode, fst_offset: 0, fst_length, fst_bytesalloc: 0 };
    // SAFETY: the descriptor is open, and this command takes a pointer to such a request.
    unsafe { libc::fcntl(std::os::fd::AsRawFd::as_raw_fd(file), libc::F_PREALLOCATE, &raw mut request) != -1 }
}

/// Like [`reserve`] for bytes within the file, and does nothing unless it is sparse.
pub fn fill_holes(file: &File, bytes: Range<u64>) -> io::Result<()> {
    if has_holes(file, &bytes)? { reserve(file, bytes) } else { Ok(()) }
}

/// Refuses to map holes that could not be read. A file system in RAM needs room even for that, and raises SIGBUS if
/// it has none.
pub fn check_holes(file: &File, bytes: Range<u64>) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        const TMPFS_MAGIC: rustix::fs::FsWord = 0x0102_1994;
        if has_holes(file, &bytes)? && rustix::fs::fstatfs(file)?.f_type == TMPFS_MAGIC {
            let metadata = file.metadata()?;
            let holes =
                metadata.len().saturating_sub(std::os::unix::fs::MetadataExt::blocks(&metadata) * 512);
            return require_free(file, holes.min(bytes.end - bytes.start));
        }
    }
    let _ = (file, bytes);
    Ok(())
}

fn has_holes(file: &File, bytes: &Range<u64>) -> io::Result<bool> {
    let metadata = file.metadata()?;
    #[cfg(unix)]
    let held = std::os::unix::fs::MetadataExt::blocks(&metadata) * 512;
    #[cfg(not(unix))]
    let held = metadata.len();
    #[cfg(target_os = "linux")]
    if held < metadata.len()
        && let Ok(hole) = rustix::fs::seek(file, rustix::fs::SeekFrom::Hole(bytes.start))
    {
        return Ok(hole < bytes.end);
    }
    Ok(held < metadata.len() && !bytes.is_empty())
}

/// Writes each block that reads as zeroes, since any such may be a hole.
fn reserve_by_writing(file: &File, bytes: Range<u64>, len: u64) -> io::Result<()> {
    for start in bytes.clone().step_by(BLOCK_BYTES as usize) {
        let mut block = [0; BLOCK_BYTES as usize];
        let block = &mut block[..BLOCK_BYTES.min(bytes.end - start) as usize];
        let present = len.saturating_sub(start).min(block.len() as u64) as usize;
        read_at(file, start, &mut block[..present])?;
        if present < block.len() || block.iter().all(|&byte| byte == 0) {
            write_at(file, start, block)?;
        }
    }
    Ok(())
}

/// Refuses what cannot fit. Returns whether the file may have holes.
#[cfg(unix)]
fn check_room(file: &File, bytes: Range<u64>) -> io::Result<bool> {
    check_size_limit(bytes.end)?;
    let metadata = file.metadata()?;
    let held = std::os::unix::fs::MetadataExt::blocks(&metadata) * 512;
    // A doomed request would fill the disk for everyone before it failed.
    require_free(file, (bytes.end - bytes.start).min(bytes.end.saturating_sub(held)))?;
    Ok(held < metadata.len())
}

#[cfg(unix)]
fn require_free(file: &File, bytes: u64) -> io::Result<()> {
    let disk = rustix::io::retry_on_intr(|| rustix::fs::fstatvfs(file))?;
    let free = disk.f_bavail.saturating_mul(disk.f_frsize);
    if disk.f_blocks > 0 && bytes > free {
        return Err(io::Error::new(io::ErrorKind::StorageFull, format!("the disk has {free} bytes free")));
    }
    Ok(())
}

#[cfg(not(unix))]
fn check_room(_: &File, _: Range<u64>) -> io::Result<bool> {
    Ok(false)
}

/// Passing the process's limit would raise SIGXFSZ rather than fail.
pub fn check_size_limit(bytes: u64) -> io::Result<()> {
    #[cfg(unix)]
    let limit = rustix::process::getrlimit(rustix::process::Resource::Fsize).current;
    #[cfg(not(unix))]
    let limit = None::<u64>;
    match limit.filter(|&limit| bytes > limit) {
        Some(limit) => {
            Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("the file-size limit is {limit} bytes")))
        }
        None => Ok(()),
    }
}

/// What `ulimit -d` allows of heap and of private writable mappings, if it sets a limit.
pub fn data_limit() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::Data).current;
    #[cfg(not(target_os = "linux"))]
    None
}

/// Like [`reserve`], and makes the bytes read as zeroes. They are whole blocks.
pub fn reserve_zeroes(file: &File, bytes: Range<u64>) -> io::Result<()> {
    let used = bytes.start..bytes.end.min(file.metadata()?.len());
    reserve(file, bytes)?;
    #[cfg(target_os = "linux")]
    if used.is_empty()
        || rustix::fs::fallocate(
            file,
            rustix::fs::FallocateFlags::ZERO_RANGE,
            used.start,
            used.end - used.start,
        )
        .is_ok()
    {
        return Ok(());
    }
    for start in used.step_by(BLOCK_BYTES as usize) {
        let mut block = [0; BLOCK_BYTES as usize];
        read_at(file, start, &mut block)?;
        if block != [0; BLOCK_BYTES as usize] {
            write_at(file, start, &[0; BLOCK_BYTES as usize])?;
        }
    }
    Ok(())
}

/// Drops the file's cached pages, and turns read-ahead off. Whoever read or copied it before may have left large
/// folios in Linux's cache, and one of those is written whole for a single changed byte.
pub fn prepare_for_small_writes(file: &File) -> io::Result<()> {
    // Only clean pages can be dropped.
    file.sync_data()?;
    #[cfg(target_os = "linux")]
    for advice in [rustix::fs::Advice::DontNeed, rustix::fs::Advice::Random] {
        rustix::fs::fadvise(file, 0, None, advice)?;
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn writing_fills_holes_and_keeps_the_contents() {
        let file = tempfile::tempfile().unwrap();
        write_at(&file, 100_000, b"kept").unwrap();
        reserve_by_writing(&file, 0..200_000, 100_004).unwrap();
        let (mut found, metadata) = ([0; 4], file.metadata().unwrap());
        read_at(&file, 100_000, &mut found).unwrap();
        assert!(&found == b"kept" && metadata.len() == 200_000 && metadata.blocks() * 512 >= 200_000);
    }
}
