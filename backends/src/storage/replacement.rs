//! New contents for any file, which take its place only when they are whole.

use std::fs::{File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use super::draft::{Draft, is_mount_point, link_targets};
use super::file::{self, Locked};

/// New contents for a plain file, which need not exist. They are written to a draft, and until
/// [`commit`](Self::commit) the file stays as it was.
///
/// The draft is renamed over the file, through any symbolic links, and gets its owner, group, mode, ACL and extended
/// attributes. What cannot be kept is never widened. Other hard links keep the old contents.
///
/// Some files must stay the same file: a mount point, one that is named by a descriptor as in `/dev/fd/3`, one that is
/// under another program's exclusive lock, and one whose directory forbids a rename. The draft is copied into those
/// once room has been reserved. If that is cut short, the draft stays behind as `.aram-…`, beside the file or in the
/// temporary directory.
///
/// ```
/// use std::io::Write;
///
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("totals.csv");
/// let replacement = aram::Replacement::new(&path)?;
/// writeln!(replacement.file(), "total,12")?;
/// replacement.commit()?;
/// assert_eq!(std::fs::read_to_string(path)?, "total,12\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Replacement {
    file: Locked,
    draft: Draft,
    path: PathBuf,
    /// Whether no rename can work.
    is_in_place: bool,
}

impl Replacement {
    /// Starts a draft for the file at `path`.
    ///
    /// # Errors
    /// If the file could be neither replaced nor written, or it is a store or a stored array that a writer has open.
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        let mut paths = link_targets(path.as_ref())?;
        let is_descriptor = |path: &PathBuf| {
            let directory = path.parent().and_then(|directory| directory.canonicalize().ok());
            directory
                .is_some_and(|directory| directory.starts_with("/proc") || directory == Path::new("/dev/fd"))
        };
        let descriptor = paths.iter().position(is_descriptor);
        let path = paths.swap_remove(descriptor.unwrap_or(paths.len() - 1));
        let Some(old) = open(&path)? else {
            return Draft::create(&path, false).map(|(file, draft)| Self {
                file,
                draft,
                path,
                is_in_place: false,
            });
        };
        let is_locked = is_locked_by_other(&old, false)?;
        let beside = if descriptor.is_some() { None } else { Some(Draft::create(&path, true)) };
        let (is_in_place, (file, draft)) = match beside {
            Some(Ok(made)) => {
                (is_locked || is_mount_point(&old) || is_protected(&old, &made.0, &path)?, made)
            }
            Some(Err(cause))
                if !matches!(cause.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) =>
            {
                return Err(cause);
            }
            _ => {
                let name = format!("{:x}", RandomState::new().hash_one(()));
                (true, Draft::create(&std::env::temp_dir().join(name), true)?)
            }
        };
        if is_in_place {
            File::options().write(true).open(&path)?;
        }
        Ok(Self { file, draft, path, is_in_place })
    }

    /// The draft.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Puts the draft in the place of the file, durably.
    ///
    /// # Errors
    /// Those of the system, and as for [`new`](Self::new).
    pub fn commit(mut self) -> io::Result<()> {
        self.file.sync_all()?;
        let Some(old) = open(&self.path)? else { return self.draft.name(&self.file) };
        if is_locked_by_other(&old, self.is_in_place)? || self.is_in_place {
            return self.copy_in_place();
        }
        self.draft.replace(&old, &self.file)?;
        file::sync_name(&self.path, &self.file)
    }

    /// Lets `make` create the contents, at a path that only this user can reach, and commits those.
    ///
    /// # Errors
    /// Those of `make`, and as for [`commit`](Self::commit).
    pub fn commit_with<E: From<io::Error>>(self, make: impl FnOnce(&Path) -> Result<(), E>) -> Result<(), E> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let mut directory = builder.prefix(".aram-").tempdir_in(self.draft.directory())?;
        let made = directory.path().join("draft");
        make(&made)?;
        let (file, draft) = (file::open(&made, true)?, Draft::at(&made, &self.path)?);
        let committed = Self { file, draft, ..self }.commit();
        // A copy that was cut short has kept its draft.
        directory.disable_cleanup(made.exists());
        Ok(committed?)
    }

    fn copy_in_place(mut self) -> io::Result<()> {
        let (mut target, len) = (File::options().write(true).open(&self.path)?, self.file.metadata()?.len());
        let old_len = target.metadata()?.len();
        // Whatever happens while the file is neither old nor new, the new contents must survive.
        let kept = self.draft.hide(&self.file)?;
        file::reserve(&target, old_len.min(len)..len).inspect_err(|_| drop(target.set_len(old_len)))?;
        let mut copy = || {
            (&*self.file).rewind()?;
            io::copy(&mut &*self.file, &mut target)?;
            target.set_len(len).and_then(|()| target.sync_all())
        };
        copy().map_err(|cause| {
            kept.disable_cleanup(true);
            io::Error::new(cause.kind(), format!("{cause}; the new contents are in {}", kept.display()))
        })
    }
}

/// The file at `path`, if there is one, opened in whichever way it allows.
fn open(path: &Path) -> io::Result<Option<File>> {
    match File::open(path).or_else(|_| File::options().write(true).open(path)) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
        Ok(file) if !file.metadata()?.is_file() => Err(io::Error::other("it is no plain file")),
        opened => opened.map(Some),
    }
}

/// Whether another program has `old` under an exclusive lock, as `flock` does. A store or a stored array is locked
/// instead: its writer's commits would be lost, and if it is to be `overwritten`, its readers' mappings would change.
fn is_locked_by_other(old: &File, overwritten: bool) -> io::Result<bool> {
    let mut magic = [0; 8];
    let is_ours = file::read_at(old, 0, &mut magic).is_ok()
        && [super::mmap::MAGIC, super::store::MAGIC].contains(&&magic);
    match if is_ours && overwritten { old.try_lock() } else { old.try_lock_shared() } {
        Err(TryLockError::WouldBlock) if is_ours => {
            Err(io::Error::new(ErrorKind::ResourceBusy, "a writer has it open, or a reader"))
        }
        // Where files cannot be locked, no store can be open.
        outcome => Ok(matches!(outcome, Err(TryLockError::WouldBlock))),
    }
}

/// Whether a sticky directory, such as `/tmp`, keeps the owner of `draft` from renaming a file over `old`.
fn is_protected(old: &File, draft: &File, path: &Path) -> io::Result<bool> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        const STICKY: u32 = 0o1000;
        let directory = path.parent().unwrap_or(path).metadata()?;
        Ok(directory.mode() & STICKY != 0
            && ![0, directory.uid(), old.metadata()?.uid()].contains(&draft.metadata()?.uid()))
    }
    #[cfg(not(unix))]
    {
        let _ = (old, draft, path);
        Ok(false)
    }
}
