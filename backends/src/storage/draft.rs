//! A new file that gets its name only when it is whole, and is no more open to others than the file it stands for.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::file::{self, Locked};

/// A file on its way to a name. If it is dropped, nothing is left of it.
///
/// On Linux it has no name meanwhile, so that not even a kill leaves it behind. Elsewhere, and for a moment before a
/// rename, it has a hidden name that follows from its destination. The next draft for that destination removes it.
#[derive(Debug)]
pub struct Draft {
    destination: PathBuf,
    hidden: Option<TempPath>,
}

impl Draft {
    /// A locked, empty file. If it `is_private`, only its owner can open it until it is given other access.
    pub fn create(destination: &Path, is_private: bool) -> io::Result<(Locked, Self)> {
        let mut draft = Self {
            destination: link_targets(destination)?.pop().expect("it has the path itself"),
            hidden: None,
        };
        let (hidden, mode) = (draft.hidden_path(), if is_private { 0o600 } else { 0o666 });
        // One that is locked belongs to a process that still runs.
        if let Ok(_left_over) = file::open(&hidden, true) {
            fs::remove_file(&hidden)?;
        }
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        let file = match unnamed::create_in(draft.directory(), mode) {
            Some(file) => file,
            None => {
                let file = options.read(true).write(true).create_new(true).open(&hidden)?;
                draft.hidden = Some(TempPath::try_from_path(hidden)?);
                file
            }
        };
        Ok((Locked::new(file)?, draft))
    }

    pub fn directory(&self) -> &Path {
        self.destination.parent().unwrap_or(&self.destination)
    }

    fn hidden_path(&self) -> PathBuf {
        let name = self.destination.file_name().unwrap_or_default().as_encoded_bytes();
        self.destination.with_file_name(format!(".aram-{:08x}", crc32fast::hash(name)))
    }

    /// The same, for a file that is to replace `old`. It is refused at once if no rename could.
    pub fn create_for(old: &File, destination: &Path) -> io::Result<(Locked, Self)> {
        if is_mount_point(old) {
            return Err(io::Error::other(
                "it is a mount point, which no file can replace: mount its directory",
            ));
        }
        Self::create(destination, true)
    }

    /// The draft that is at `path`.
    pub fn at(path: &Path, destination: &Path) -> io::Result<Self> {
        Ok(Self { destination: destination.into(), hidden: Some(TempPath::try_from_path(path)?) })
    }

    /// Gives `file` its name durably, unless another has that.
    pub fn name(self, file: &File) -> io::Result<()> {
        match self.hidden {
            None => unnamed::link(file, &self.destination)?,
            Some(hidden) => hidden.persist_noclobber(&self.destination)?,
        }
        file::sync_name(&self.destination, file)
    }

    /// Gives `file` its hidden name, if it has none yet, and returns that.
    pub fn hide(&mut self, file: &File) -> io::Result<&mut TempPath> {
        let path = self.hidden_path();
        if self.hidden.is_none() {
            unnamed::link(file, &path)?;
            self.hidden = Some(TempPath::try_from_path(path)?);
        }
        Ok(self.hidden.as_mut().expect("it has just been named"))
    }

    /// Puts `new` in the place of `old`, with its owner and its permissions. It is durable once [`file::sync_name`]
    /// has returned.
    pub fn replace(&mut self, old: &File, new: &File) -> io::Result<()> {
        if !file::is_at(old, &self.destination)? {
            return Err(io::Error::other("another file has taken its name"));
        }
        copy_access(old, new)?;
        // A link cannot replace a file, but a rename can. On Windows only std's can while that file is open.
        let destination = self.destination.clone();
        let hidden = self.hide(new)?;
        fs::rename(&hidden, destination)?;
        // The name may be another draft's by now.
        hidden.disable_cleanup(true);
        Ok(())
    }
}

/// `path`, and each path that symbolic links lead to from there. The last need not exist.
pub fn link_targets(path: &Path) -> io::Result<Vec<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let target = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let paths: Vec<_> =
        std::iter::successors(Some(std::path::absolute(path)?), target).take(MOST_LINKS + 1).collect();
    if paths.len() > MOST_LINKS { Err(io::Error::other("its symbolic links form a loop")) } else { Ok(paths) }
}

/// Whether `file` is mounted by itself, as `docker -v file:file` does it.
pub fn is_mount_point(file: &File) -> bool {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, StatxAttributes, StatxFlags, statx};
        statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::empty())
            .is_ok_and(|status| status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
    }
    #[cfg(not(target_os = "linux"))]
    {
        let _ = file;
        false
    }
}

/// Gives `copy` the owner, group, mode, ACL and extended attributes of `source`. What cannot be kept is never widened.
#[cfg(unix)]
pub fn copy_access(source: &File, copy: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    const SET_USER: u32 = 0o4000;
    const SET_GROUP: u32 = 0o2000;

    let wanted = source.metadata()?;
    // Only root can give a file away, but an owner can choose any group of their own.
    let _ = fchown(copy, Some(wanted.uid()), Some(wanted.gid()))
        .or_else(|_| fchown(copy, None, Some(wanted.gid())));
    let (found, mut mode) = (copy.metadata()?, wanted.mode() & 0o7777);
    if found.uid() != wanted.uid() {
        mode &= !SET_USER;
    }
    // Without its ACL or under another group, the other bits would apply to other people.
    if !copy_attributes(source, copy, found.gid() == wanted.gid()) {
        mode &= !(SET_GROUP | 0o077);
    } else if found.gid() != wanted.gid() {
        let of_everyone = mode & mode >> 3 & 0o7;
        mode = mode & !(SET_GROUP | 0o077) | of_everyone << 3 | of_everyone;
    }
    copy.set_permissions(fs::Permissions::from_mode(mode))?;
    copy.sync_all()
}

#[cfg(not(unix))]
pub fn copy_access(source: &File, copy: &File) -> io::Result<()> {
    copy.set_permissions(source.metadata()?.permissions())
}

/// Copies the extended attributes that it may, and the ACL only `with_acl`. Returns whether the ACLs are then equal.
#[cfg(target_os = "linux")]
fn copy_attributes(source: &File, copy: &File, with_acl: bool) -> bool {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
    const ACL: &[u8] = b"system.posix_acl_access";
    /// Linux allows no longer value, and no longer list of names.
    const MOST_BYTES: usize = 1 << 16;

    let value_of = |file: &File, name: &[u8]| {
        let mut value = vec![0; MOST_BYTES];
        fgetxattr(file, name, &mut value).ok().map(|len| value[..len].to_vec())
    };
    // The copy may have inherited one from its directory.
    let _ = fremovexattr(copy, ACL);
    let mut names = vec![0; MOST_BYTES];
    let len = flistxattr(source, &mut names).unwrap_or(0);
    for name in names[..len].split(|&byte| byte == 0).filter(|&name| with_acl || name != ACL) {
        if let Some(value) = value_of(source, name) {
            let _ = fsetxattr(copy, name, &value, XattrFlags::empty());
        }
    }
    value_of(source, ACL) == value_of(copy, ACL)
}

#[cfg(all(unix, not(target_os = "linux")))]
fn copy_attributes(_: &File, _: &File, _: bool) -> bool {
    true
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::{fs::File, io, os::fd::AsRawFd, path::Path};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` if the file system has no such files, or there is no `/proc` to name one by.
    pub fn create_in(directory: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = rustix::fs::open(directory, flags, Mode::from_raw_mode(mode)).ok()?;
        Path::new("/proc/self/fd").is_dir().then(|| file.into())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let descriptor = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::io::retry_on_intr(|| {
            rustix::fs::linkat(CWD, &descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)
        })?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::{fs::File, io, path::Path};

    pub fn create_in(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
